#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Facility backup on a ring of ten, with and without the U-turn.
#
#   l1 --- l2 --- l3 --- l4 --- l5
#   |                           |
#   l10 -- l9 --- l8 -X- l7 --- l6

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/ring.sh
source "$SELFTESTS/networks/ring.sh"

COUNT=50
ALL="p1 p2 p3 p4"

# expect_crossings LSP DEV=TIMES...: each packet came in there so often, and left the ring.
expect_crossings()
{
	local lsp=$1 want
	shift

	count_crossings "$lsp" "$COUNT" "${@%=*}"
	expect_route "$lsp" "${RING_EXIT[$lsp]}"
	for want; do
		expect_eq "The count of $lsp at ${want%=*}" "${crossed[${want%=*}]}" \
			$((${want#*=} * COUNT))
	done
}

# under_traffic STATE MOST-LOST COMMAND...: run it under traffic, until the PLRs are in that state.
under_traffic()
{
	local state=$1 most=$2 lsp
	shift 2

	ring_flows start_flow "$ALL" interval $((5000 * SLOW))
	"$@"
	await_state l8 "group l7" "state=$state"
	await_state l7 "group l8" "state=$state"
	await_flow p1 h-l6
	collect
	for lsp in p1 p2 p3; do
		expect_flow "$lsp" "route=${RING_EXIT[$lsp]}" "lost<=$most" reordered=0
	done
	expect_route p4 "${RING_EXIT[p4]}"
}

# expect_last_hops "DEV LABELS"...: of P1, P2 and P3 within the ring.
expect_last_hops()
{
	listen l6-l5 l6-l7 l9-l8 l9-l10
	ring_flows send "p1 p2 p3"
	collect
	expect_flow p1 "on.$1=5" "duplicated>=0"
	expect_flow p2 "on.$2=5" "duplicated>=0"
	expect_flow p3 "on.$3=5" "duplicated>=0"
	listen h-l6 h-l9
}

# fail_and_repair CUT MEND MOST-LOST
fail_and_repair()
{
	build_ring off
	listen h-l6 h-l9
	expect_crossings p1 l8-l9=1 l9-l8=0 l3-l2=0

	under_traffic protecting "$3" "$1" l8-l7
	expect_crossings p1 l8-l9=1 l9-l8=1 l3-l2=1
	expect_crossings p2 l7-l6=1 l6-l7=1
	expect_crossings p3 l9-l10=1 l10-l9=1
	under_traffic normal 0 "$2" l8-l7

	ring_alerts on
	expect_crossings p1 l8-l9=1 l9-l8=0 l3-l2=0
	under_traffic protecting "$3" "$1" l8-l7
	expect_crossings p1 l8-l9=0 l9-l8=0 l3-l2=1
	expect_crossings p2 l7-l6=0 l6-l7=0
	expect_crossings p3 l9-l10=0 l10-l9=0
	expect_last_hops "l6-l5 1306/106" "l9-l10 1409/209" "l6-l5 1306/306"

	under_traffic normal 0 "$2" l8-l7
	expect_crossings p1 l8-l9=1 l9-l8=0 l3-l2=0
	expect_last_hops "l6-l7 106" "l9-l8 209" "l6-l7 306"
}

test_loss_of_carrier()
{
	fail_and_repair carrier_off carrier_on 1
}

# A packet goes every 5 ms. BFD takes 30 ms, and the two directions are cut in turn.
test_silent_cut()
{
	fail_and_repair cut_link mend_link 9
}

test_shaped_links_lose_only_without_alerts()
{
	local count=400

	build_ring off
	shape_ring
	listen h-l6 h-l9
	load_ring "$count"
	expect_route p1 "${RING_EXIT[p1]}"
	expect_route p2 "${RING_EXIT[p2]}"

	cut_link l8-l7
	await_state l8 "group l7" active=b1
	await_state l7 "group l8" active=b2
	load_ring "$count"
	echo "Without alerts P1 lost ${seen[p1.lost]} of $count, and P2 ${seen[p2.lost]}"
	# A load of 1.2 loses a sixth, less what the queues hold.
	expect_between "The loss" $((${seen[p1.lost]} + ${seen[p2.lost]})) $((count / 5)) $((count / 2))
	expect_state l8 "trigger b1" bfd.state=up change.count=1

	ring_alerts on
	load_ring "$count"
	expect_route p1 "${RING_EXIT[p1]}"
	expect_route p2 "${RING_EXIT[p2]}"
}

run_tests "$@"
