#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A link of a loaded ring is cut: first with plain facility backup, then with alerts.

# shellcheck source=selftests/demo/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/ring.sh
source "$SELFTESTS/networks/ring.sh"

measure()
{
	count_crossings p1 50 l8-l9 l9-l8
	figure "P1, L9 to L8" "${crossed[l8-l9]}" "of 50 packets, by the link's counters"
	figure "P1, L8 to L9" "${crossed[l9-l8]}" "of the same"
	load_ring 400
	figure "Packets lost" $((${seen[p1.lost]} + ${seen[p2.lost]})) \
		"of 800, while P1 and P2 each send at 0.6 of a link's rate"
}

cut()
{
	cut_link l8-l7
	await_state l8 "group l7" active=b1
	await_state l7 "group l8" active=b2
}

main()
{
	say "$RING_PICTURE"
	build_ring off
	shape_ring
	listen h-l6 h-l9
	say "While the ring is whole:" ""
	measure

	cut
	say "L8-L7 is cut. With plain facility backup, P1 goes to L8 and turns back on B1:" ""
	measure

	mend_link l8-l7
	await_state l8 "group l7" state=normal
	await_state l7 "group l8" state=normal
	ring_alerts on
	cut
	say "The same cut with alerts. L9 hears of it on B1, and moves P1 to B3:" ""
	measure

	say "What L9 says:" ""
	mp l9 show | sed 's/^./  &/'
}

run_demo main
