#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A link protected by a facility bypass is cut, and BFD has to find out.

# shellcheck source=selftests/demo/lib.sh
source "$(dirname "$0")/../lib.sh"

SPACING=$((50 * SLOW))
INTERVAL=$((3300 * SLOW))
# The GAL and an ACH, then BFD's first two bytes: version 1, any diagnostic, Down.
BFD_DOWN="${MPLS_FRAME%\*}0000d???10000007[23]?[4-7]*"

build_network()
{
	topology a-b b-w w-c b-d d-c
	ip_batch w <<-EOF
		link add wire up type bridge
		link set w-b master wire
		link set w-c master wire
	EOF
	ip_batch b <<-EOF
		address add 192.0.2.129/30 dev b-w
		link set b-d mtu 1504
	EOF
	ip_batch c <<<"address add 192.0.2.130/30 dev c-w"
	ip_batch d -M <<<"route add 9000 via inet ${ip4[c-d]}"
	ip_batch d <<-EOF
		link set d-b mtu 1504
		neighbour replace ${ip4[c-d]} lladdr ${mac[c-d]} dev d-c
	EOF

	configure b <<-EOF
		port add b-a
		port add b-w
		trigger add east-bfd bfd dev b-w via 192.0.2.130 interval ${INTERVAL}us
		path add east dev b-w via 192.0.2.130 trigger east-bfd
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add east working east backup bypass wtr 1s
		lsp add 100 group east as 200
	EOF
	configure c <<-EOF
		port add c-w
		trigger add west-bfd bfd dev c-w via 192.0.2.129 interval ${INTERVAL}us
	EOF
	await_state b "trigger east-bfd" bfd.state=up bfd.detection_time=$((3 * INTERVAL))
}

cut_under_traffic()
{
	local cut detected switched

	listen c-w d-b
	start_capture down match "$BFD_DOWN" count 1 w-b
	start_flow a-b labels 100 interval "$SPACING"
	await_flow main c-w 200
	ip -n "$NS-w" link set wire down
	await_flow main d-b 200
	collect
	await_capture down
	expect_flow main "route=c-w 200, d-b 9000/200" reordered=0

	cut=${seen[main.run.0.last]}
	detected=${frames[0]%% *}
	switched=${seen[main.run.1.first]}
	say "Measured on the links, with a packet every $SPACING us:" ""
	duration "Detection time" $((detected - cut)) "last packet across w, to b's BFD Down"
	duration "Switch time" $((switched - detected)) \
		"from there to the first on the bypass; at most, as it waits for a packet"
	duration "Outage" $((switched - cut)) "both together"
	figure "Packets lost" "${seen[main.lost]}" "of ${seen[main.sent]}; none duplicated or reordered"
}

mend_under_traffic()
{
	listen c-w c-d
	start_flow a-b labels 100
	await_flow main c-d
	ip -n "$NS-w" link set wire up
	WAIT=10000 await_flow main c-w
	collect
	expect_flow main "route=c-d 200, c-w 200"
	say "The link is mended, and after a wait-to-restore of 1 s the traffic returns to it:" ""
	figure "Packets lost" "${seen[main.lost]}" "of ${seen[main.sent]}"
}

main()
{
	say "        100       200           w is a switch. When it stops forwarding," \
		"     a ----- b --- w --- c      neither b nor c loses carrier." \
		"             |           |" \
		"             +---- d ----+      The bypass, under label 9000."
	build_network
	say "b's configuration:" "" "$(sed 's/^/  /' "$TMP/b.conf")"

	say "Cutting the link at w, under traffic."
	cut_under_traffic
	say "What b says:" ""
	mp b show | sed 's/^./  &/'
	mend_under_traffic
}

run_demo main
