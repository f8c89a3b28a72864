#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Local protection of a multicast tree: Figure 1 of draft-zhao-mpls-mldp-protections-00.
#
#   s --- r1 --- r2 --- r4
#         |        \    |
#         r3 -------- r5

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/multicast.sh
source "$SELFTESTS/networks/multicast.sh"

LINKS="r2-r1 r3-r1 r4-r2 r5-r2 r5-r3 r4-r5"

setup()
{
	local router

	topology r1-r2 r1-r3 r2-r4 r2-r5 r3-r5 r4-r5 s-r1
	for router in s r1 r2 r3 r4 r5; do
		configure_example p2mp-local "$router"
	done
	route_groups s
	join_groups r4-r2 r4-r5 r5-r2 r5-r3
	await_sound r1 r2
}

expect_tree()
{
	expect_copies s "$LINKS" "r2-r1 102" "r4-r2 104" "r5-r2 105"
}

expect_detour()
{
	expect_copies s "$LINKS" "r3-r1 4003/104" "r5-r3 4005/104" "r4-r5 104" \
		"r3-r1 5003/105" "r5-r3 105"
}

expect_new_tree()
{
	expect_copies s "$LINKS" "r3-r1 203" "r5-r3 205" "r4-r5 204"
}

fail_link_and_mend_it()
{
	expect_tree

	start_streams s
	carrier_off r1-r2
	end_streams
	expect_leaf r4 "lost<=1"
	expect_leaf r5 "lost<=1"
	expect_detour

	start_streams s
	carrier_on r1-r2
	await_state r1 "group r2" state=normal
	end_streams
	expect_whole r4 r5
	expect_tree
}

fail_node()
{
	start_streams s
	kill_router r2-r4 r2-r5 r2-r1
	await_state r1 "group r2" active=detour
	end_streams
	expect_repaired r4 r5
	expect_detour
}

# The new tree is r1, r3, r5, r4. The delays keep packets under way at every step.
make_before_break()
{
	delay r1-r3 5
	delay r5-r4 5
	start_streams s
	mp r4 lsp add 204 group here pop
	mp r5 lsp add 205 group here pop group r4 as 204
	mp r3 lsp add 203 group r5 as 205
	mp r1 lsp replace 101 group r3 as 203
	await_streams
	mp r1 lsp del 901
	mp r4 lsp del 104
	mp r5 lsp del 105
	end_streams
	expect_whole r4 r5
	expect_new_tree
}

test_detour_then_new_tree()
{
	fail_link_and_mend_it
	fail_node
	make_before_break
}

# From the root to each leaf, which takes label 10N from the old tree.
number_packets()
{
	local n

	mp s group replace r1 working r1 duplicate sequence 28
	for n in 4 5; do
		mp "r$n" path add old local
		mp "r$n" path add new local
		mp "r$n" group add trees working old backup new merge sequence 28
		mp "r$n" lsp replace "10$n" from trees old group here pop
	done
}

# With numbered packets the trees may overlap, and each leaf moves when it likes.
test_leaves_move_one_at_a_time()
{
	number_packets
	carrier_off r1-r2
	delay r1-r3 5
	delay r5-r4 5

	start_streams s
	mp r3 lsp add 203 group r5 as 205
	mp r5 lsp add 305 from trees new group here pop
	mp r5 lsp add 205 group here as 305
	mp r1 lsp replace 901 group to-r4 as 104 group to-r5 as 105 group r3 as 203
	await_streams
	mp r1 lsp replace 901 group to-r4 as 104 group r3 as 203
	await_streams

	mp r4 lsp add 204 from trees new group here pop
	mp r5 lsp replace 205 group here as 305 group r4 as 204
	await_streams
	mp r1 lsp replace 101 group r3 as 203
	end_streams

	expect_whole r4 r5
	expect_drops r4 "duplicate>=5"
	expect_drops r5 "duplicate>=5"
	expect_new_tree
}

run_tests "$@"
