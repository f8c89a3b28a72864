#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Ten thousand probes a second, which then all fail, beside BFD at its fastest.
#
#   a --- b    BFD
#   +---- c    pops the probes' label, and sends them back

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

COUNT=$((10000 / SLOW))
INTERVAL=$((3300 * SLOW))

setup()
{
	topology a-b a-c
	ip_batch c -M <<<"route add 900 dev lo"
	configure b <<-EOF
		port add b-a
		trigger add t bfd dev b-a via ${ip4[a-b]} interval ${INTERVAL}us
	EOF
	tee "$TMP/a.conf" <<-EOF | configure a
		port add a-b
		trigger add t bfd dev a-b via ${ip4[b-a]} interval ${INTERVAL}us
	EOF
	await_state a "trigger t" bfd.state=up "bfd.tx_interval=$INTERVAL"
}

test_they_do_not_disturb_bfd()
{
	local i longest

	awk -v count="$COUNT" -v rest="dev a-c via ${ip4[c-a]} push 900 from ${ip4[a-c]}" \
		'BEGIN { for (i = 0; i < count; i++) print "trigger add p" i " probe " rest }' >>"$TMP/a.conf"
	start_capture bfd match "$LINK_BFD" b-a
	mp a apply "$TMP/a.conf"
	pause 2500
	for i in 0 $((COUNT - 1)); do
		expect_state a "trigger p$i" probe.state=verified "probe.rx_packets>=3"
	done

	ip_batch c -M <<<"route del 900"
	pause 5000
	expect_eq "Probes that have failed" "$(mp a trigger show | grep -c 'state failed')" "$COUNT"
	stop_capture bfd
	longest=$(longest_silence bfd)
	expect_between "The longest silence of BFD" "$longest" $((INTERVAL / 2)) $((2 * INTERVAL))
	expect_state a "trigger t" bfd.state=up change.count=1
	expect_drops a
}

run_tests "$@"
