#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1 newest
# BFD at its shortest interval: on time, whatever else the CPU does, and slower if it must be.
#
#   a --- b --- c    the sessions are between b and c

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((250 * SLOW * SLOW))

setup()
{
	topology a-b b-c
}

# sessions COUNT: one on the link, and the rest on LSPs. Each that fails switches a group, for good.
sessions()
{
	local dev i how

	for dev in b-c c-b; do
		peer_of "$dev"
		{
			echo "port add $dev"
			echo "path add spare local"
			for ((i = 0; i < $1; i++)); do
				((i)) && how="push $((100 + i)) in $((100 + i))" || how=
				echo "trigger add s$i bfd dev $dev via ${ip4[$PEER]} $how interval ${INTERVAL}us"
				echo "path add p$i local trigger s$i"
				echo "group add g$i working p$i backup spare non-revertive"
			done
		} | mp "${dev%%-*}" apply - 2>/dev/null
	done
}

await_full_rate()
{
	local router

	for router in b c; do
		await_state "$router" "trigger s0" bfd.state=up "bfd.tx_interval=$INTERVAL" \
			"bfd.detection_time=$((3 * INTERVAL))" "bfd.slowed_to=(absent)"
	done
}

expect_no_switch()
{
	local router

	for router in b c; do
		mp "$router" group show >"$TMP/groups"
		expect_eq "The groups that $router has switched" "$(grep -c "active spare" "$TMP/groups")" 0
	done
}

# stall RULES: one packet keeps the CPU in softirq, for some 20 instructions a rule.
stall()
{
	{
		echo "add table netdev stall"
		echo "add chain netdev stall long"
		echo "add chain netdev stall in { type filter hook ingress device b-a priority 0; }"
		printf 'add rule netdev stall long meta mark %d\n' {1..100}
		printf 'add rule netdev stall in ether type 0x8847 jump long\n%.0s' $(seq $(($1 / 100)))
	} | on b nft -f -
	send a-b labels 99 count 1
	on b nft delete table netdev stall
}

test_the_least_interval()
{
	sessions 1
	await_full_rate
	overhear 200 c-b
	LATE=$((INTERVAL / 5)) expect_gaps $((INTERVAL * 3 / 4)) "$INTERVAL"
	((SPREAD > INTERVAL / 8)) || fail "The gaps differ by only $SPREAD µs"
	expect_no_switch

	start_capture all both match "$LINK_BFD" b-c
	silence c-b
	await_state b "group g0" active=spare switch.cause=bfd-timeout
	stop_capture all
	frames=("${frames[@]: -50}")
	transcribe
	first_said "out down* diag 1 *"
	expect_between "The detection time" $((AT - HEARD)) $((3 * INTERVAL)) $((3 * INTERVAL + INTERVAL / 2))
}

# Both ends stall together, and each then finds its detection time over before it hears the other.
test_a_stall_of_its_own_fails_nothing_and_is_shown()
{
	sessions 1
	await_full_rate
	expect_state b "trigger s0" "bfd.tx_lateness<=$INTERVAL" "bfd.rx_lateness<=$INTERVAL"

	start_capture all match "$LINK_BFD" c-b
	stall $((20000 * SLOW))
	stop_capture all
	local silence
	silence=$(longest_silence all)
	((silence > 3 * INTERVAL)) || fail "A stall of $silence µs is too short to show anything"
	expect_no_switch
	expect_state b "trigger s0" "bfd.tx_lateness>=$((silence - 2 * INTERVAL))" "bfd.tx_lateness<=$silence"
	expect_state c "trigger s0" "bfd.rx_lateness>=$((silence - 2 * INTERVAL))" "bfd.rx_lateness<=$silence"

	mp b trigger replace s0 bfd dev b-c via "${ip4[c-b]}" interval 10ms
	expect_state b "trigger s0" "bfd.tx_lateness<=$INTERVAL" "bfd.rx_lateness<=$INTERVAL"
}

# A burst of softirq work is left to ksoftirqd, which a real-time task then keeps off the CPU.
test_ksoftirqd_is_not_waited_for()
{
	sessions 1
	await_full_rate
	ip -n "$NS-a" -M route add 300 as 300 via inet "${ip4[b-a]}"
	ip -n "$NS-b" -M route add 300 as 300 via inet "${ip4[a-b]}"
	start_capture all match "$LINK_BFD" c-b
	# shellcheck disable=SC2016
	chrt -f 99 bash -c '"$@" && end=$((${EPOCHREALTIME/./} + $0)) &&
		while ((${EPOCHREALTIME/./} < end)); do :; done' $((40 * INTERVAL)) \
		traffic send netns "$NS-a" dev a-b to "${mac[b-a]}" labels 300:0:255 count 20 interval 0 >/dev/null
	stop_capture all
	expect_between "The longest silence" "$(longest_silence all)" $((INTERVAL / 2)) $((3 * INTERVAL - 1))
	expect_no_switch
}

test_a_slip_of_the_interval_is_soon_undone()
{
	sessions 1
	await_full_rate
	mp b trigger replace s0 bfd dev b-c via "${ip4[c-b]}" interval 1min
	await_state b "trigger s0" bfd.tx_interval=60000000
	mp b trigger replace s0 bfd dev b-c via "${ip4[c-b]}" interval "${INTERVAL}us"
	await_full_rate
	expect_no_switch
}

# A session sends one frame again and again.
test_new_link_addresses_are_used_at_once()
{
	local ours=02:00:00:00:00:b1 theirs=02:00:00:00:00:c1

	sessions 1
	await_full_rate
	ip -n "$NS-b" neighbour replace "${ip4[c-b]}" lladdr "$theirs" dev b-c
	overhear 3 c-b
	expect_match "The frame" "${frames[2]##* }" "${theirs//:/}${mac[b-c]//:/}*"

	ip -n "$NS-b" neighbour replace "${ip4[c-b]}" lladdr "${mac[c-b]}" dev b-c
	await_full_rate
	ip -n "$NS-b" link set b-c address "$ours"
	overhear 3 c-b
	expect_match "The frame" "${frames[2]##* }" "${mac[c-b]//:/}${ours//:/}*"
}

# These would send a million packets a second.
test_overload_slows_sessions_down_and_switches_nothing()
{
	sessions 120
	WAIT=30000 await_state b "trigger s0" "bfd.slowed_to>=$((2 * INTERVAL))" "bfd.slowed_to<=$((40 * INTERVAL))" \
		"bfd.tx_interval>=$((2 * INTERVAL))" change.cause=bfd-overload
	expect_state c "trigger s0" "bfd.remote_min_tx>=$((2 * INTERVAL))" "bfd.remote_min_rx>=$((2 * INTERVAL))"
	expect_status 0 "cannot keep up with BFD, so trigger s" mp b show
	expect_no_switch

	sessions 1
	WAIT=10000 await_full_rate
	expect_fields change.cause=bfd-full-rate
	expect_no_switch
}

run_tests "$@"
