#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# End-to-end protection with two trees: Figure 7 of draft-zhao-mpls-mldp-protections-00.
#
#          +--- r1 ---+--- leaf1     red through r1,
#   root --+          X              blue through r2
#          +--- r2 ---+--- leaf2

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/multicast.sh
source "$SELFTESTS/networks/multicast.sh"

LINKS="leaf1-r1 leaf2-r1 leaf1-r2 leaf2-r2"
RED=("leaf1-r1 101" "leaf2-r1 102")
BLUE=("leaf1-r2 201" "leaf2-r2 202")

# build_trees VARIANT
build_trees()
{
	local router

	topology root-r1 root-r2 r1-leaf1 r1-leaf2 r2-leaf1 r2-leaf2
	configure_example p2mp-trees r1
	configure_example p2mp-trees r2
	for router in root leaf1 leaf2; do
		configure_example "p2mp-trees/$1" "$router"
	done
	route_groups root
	# shellcheck disable=SC2086
	join_groups $LINKS
}

# await_trees CONDITION ROUTER...
await_trees()
{
	local router

	for router in "${@:2}"; do
		await_state "$router" "group trees" "$1"
	done
}

test_1to1_root_detects()
{
	build_trees 1to1-root
	await_sound root leaf1 leaf2
	expect_copies root "$LINKS" "${RED[@]}"

	start_streams root
	cut_link r1-leaf1
	await_trees active=blue root
	end_streams
	expect_repaired leaf1
	expect_whole leaf2
	expect_copies root "$LINKS" "${BLUE[@]}"

	start_streams root
	mend_link r1-leaf1
	await_trees state=normal root
	end_streams
	expect_whole leaf1 leaf2
	expect_copies root "$LINKS" "${RED[@]}"
}

# A tree that is not fed looks broken. So the red one is probed, with a group nobody joins.
test_1to1_leaf_detects()
{
	build_trees 1to1-leaf
	await_trees active=blue root
	spawn probe traffic send netns "$NS-root" dev probe udp 233.252.0.2 forever interval "$PACE"
	await_trees state=normal root

	start_streams root
	silence r1-leaf2
	await_state root "group trees" active=blue switch.cause=fis switch.source=leaf2
	end_streams
	expect_whole leaf1
	expect_repaired leaf2

	start_streams root
	unsilence r1-leaf2
	await_trees state=normal root
	end_streams
	expect_whole leaf1 leaf2
}

test_1plus1_root_detects()
{
	build_trees 1plus1-root
	await_sound root leaf1 leaf2
	expect_copies root "$LINKS" "${RED[@]}" "${BLUE[@]}"

	start_streams root
	kill_router r1-leaf1 r1-leaf2 r1-root
	await_trees active=blue leaf1 leaf2
	end_streams
	expect_repaired leaf1 leaf2

	start_streams root
	unsilence r1-leaf1 r1-leaf2 r1-root
	await_trees state=normal leaf1 leaf2
	end_streams
	expect_whole leaf1 leaf2
}

test_1plus1_leaf_detects()
{
	build_trees 1plus1-leaf
	expect_save_restores leaf1
	# No leaf needs a way back.
	start_capture upstream match "$MPLS_FRAME" r1-leaf1 r1-leaf2 r2-leaf1 r2-leaf2

	start_streams root
	await_trees state=normal leaf1 leaf2
	silence r1-leaf1
	await_state leaf1 "group trees" active=blue switch.cause=traffic-lost
	expect_state leaf2 "group trees" state=normal
	end_streams
	expect_repaired leaf1
	expect_whole leaf2
	# The trigger waits for its timeout, and at most a quarter longer.
	expect_leaf leaf1 "gap>=$((30000000 * SLOW))" "gap<=$((37500000 * SLOW + 2000 * PACE + 1000 * LATE))"

	# After a pause in the stream each leaf takes it up again from a tree that works.
	await_trees state=failed leaf1 leaf2
	start_streams root
	expect_state leaf1 "group trees" active=blue
	unsilence r1-leaf1
	await_trees state=normal leaf1 leaf2
	silence root-r2
	await_state leaf1 "trigger blue" failed=true
	end_streams
	expect_whole leaf1 leaf2

	expect_status 1 4ms mp leaf1 trigger replace red traffic timeout 3ms
	expect_refusal "in use by lsp 101" leaf1 group del trees

	stop_capture upstream
	expect_eq "The number of labelled frames from the leaves" "${#frames[@]}" 0
}

run_tests "$@"
