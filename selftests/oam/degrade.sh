#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Traffic leaves a link that loses packets, but never for a worse one; and damping.
#
#   a --- b --- c    working, as 200
#         +---- d    backup, as 9000/200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

LM_FRAME="*0000d???1000000e*"
PSC_FRAME="*0000d???10000024*"
QUICK="loss 5% window $((SLOW))s"

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# answer ROUTER [OPTIONS]: it has the other end of b's measurement.
answer()
{
	configure "$1" <<-EOF
		port add $1-b
		trigger add t degrade dev $1-b via ${ip4[b-$1]} ${2-}
	EOF
}

# measure [OPTIONS [POLICY]]
measure()
{
	protect "degrade dev b-c via ${ip4[c-b]} ${1-}" "${2-}"
	answer c "${1-}"
	await_state b "trigger t" unsure=false
}

# Slowly, as these cases last long.
trickle_on()
{
	start_flow a-b labels 100 interval 20000
	await_flow main "$1"
}

test_five_percent_is_left_within_five_seconds_and_until_it_ends()
{
	measure
	trickle_on c-b
	pause 6000
	expect_state b "trigger t" failed=false measured.tx_loss=0 measured.rx_loss=0

	WAIT=6000 moves_to d-b lose b-c 5
	expect_state b "group g" switch.cause=loss-high "switch.time<=$(((ENDED + 5000000) * 1000))"
	pause 20000
	expect_state b "trigger t" failed=true "measured.tx_loss>=20000" "measured.tx_loss<=90000" \
		measured.rx_loss=0 measured.rx_lost=0
	expect_state c "trigger t" failed=true measured.tx_loss=0 "measured.rx_loss>=20000"
	expect_state b "path east" failed=false degraded=true
	expect_protected b "path east is degraded (trigger t: loss-high)"
	expect_status 0 "LOSS OUT*t  *1%  *[2-8]*%  *0%  *us" mp b show
	expect_status 0 'degrade_loss_ratio{trigger="t",direction="out"} 0.0[2-8]*"in"} 0' mp b metrics

	WAIT=8000 moves_to c-b lose b-c 0
	collect
	expect_flow main "route=$WORKING, $BACKUP, $WORKING"
	expect_state b "group g" switch.count=2 switch.cause=loss-low
}

test_clean_link_never_trips_and_its_delay_is_shown()
{
	tc -n "$NS-b" qdisc add dev b-c root netem delay 20ms 15ms
	tc -n "$NS-c" qdisc add dev c-b root netem delay 10ms
	measure
	pause 10000
	mp c trigger del t
	await_state b "trigger t" unmonitored=true failed=false
	pause 3000
	answer c
	await_state b "trigger t" unmonitored=false
	pause 10000
	# A message that has been overtaken counts as lost until it comes: two go in 10 ms.
	expect_state b "trigger t" failed=false "measured.delay>=25000" "measured.delay<=35000" \
		"measured.tx_packets>=3000" "measured.tx_lost<=8"
	expect_state b "group g" "switch.count=(absent)"
	expect_status 0 'degrade_delay_seconds{trigger="t"} 0.0[23]' mp b metrics
}

test_degraded_path_is_better_than_a_failed_one()
{
	measure "$QUICK"
	mp b trigger add far manual
	mp b port add b-d
	mp b trigger add u degrade dev b-d via "${ip4[d-b]}" loss 5% window "${SLOW}s"
	answer d "$QUICK"
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 trigger far trigger u
	mp b trigger set far fail
	trickle_on c-b

	lose c-b 25
	await_state b "path east" degraded=true
	expect_state b "group g" active=east alarm=false
	moves_to d-b mp b trigger set far clear
	lose d-b 25
	await_state b "path bypass" degraded=true
	expect_state b "group g" active=bypass
	expect_refusal "degraded, damped or drained" b group set g manual
	moves_to c-b mp b trigger set far fail
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"
}

test_degraded_path_is_left_only_once_the_backups_probes_come_back()
{
	measure "$QUICK"
	mp b trigger add p probe dev b-d via "${ip4[d-b]}" push 9000 from "${ip4[b-d]}" interval 100ms
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 trigger p
	lose c-b 25
	await_state b "path east" degraded=true
	expect_traffic "$WORKING"

	ip_batch d -M <<<"route add 9000 dev lo"
	await_state b "path bypass" probe=verified
	expect_traffic "$BACKUP"
}

test_packet_that_is_too_large_for_the_backup_takes_the_degraded_path()
{
	measure "$QUICK"
	ip -n "$NS-b" link set b-d mtu 1400
	lose c-b 25
	await_state b "group g" active=bypass
	send a-b labels 100 also flow large size 1450
	collect
	expect_route main "$BACKUP"
	expect_route large "$WORKING"
}

test_silence_is_loss_but_a_peer_that_leaves_is_not()
{
	measure "$QUICK"
	silence c-b
	await_state b "trigger t" failed=true change.cause=loss-unanswered
	expect_traffic "$BACKUP"
	unsilence c-b
	await_state b "trigger t" failed=false
	expect_traffic "$WORKING"

	lose c-b 25
	await_state b "trigger t" failed=true
	lose c-b 0
	mp c trigger del t
	await_state b "trigger t" unmonitored=true failed=true
	mp b trigger set t clear
	pause 3000
	expect_traffic "$WORKING"
	expect_status 0 "trigger t is unmonitored: its peer has ended" mp b show
}

test_on_an_lsp_the_loss_may_be_hops_away_and_a_notify_tells_of_it()
{
	topology c-e
	ip_batch c -M <<-EOF
		route add 300 as 301 via inet ${ip4[e-c]}
		route add 400 as 401 via inet ${ip4[b-c]}
	EOF
	protect "degrade dev b-c via ${ip4[c-b]} push 300 in 401 $QUICK"
	mp b notify add n trigger t to dev b-a via "${ip4[a-b]}" label 100
	mp a trigger add up fis dev a-b from "${ip4[b-a]}" label 100
	configure e <<-EOF
		port add e-c
		trigger add t degrade dev e-c via ${ip4[c-e]} push 400 in 301 $QUICK
	EOF
	await_state b "trigger t" measured.tx_loss=0
	lose c-e 25
	await_state b "trigger t" failed=true measured.rx_loss=0
	await_state a "trigger up" failed=true
	expect_traffic "$BACKUP"
	lose c-e 0
	await_state a "trigger up" failed=false
	expect_save_restores b
}

test_messages_on_the_wire()
{
	answer c
	start_capture lm both count 6 match "$LM_FRAME" c-b
	measure
	await_capture lm
	expect_decoded lm "mpls_pm.flags.r == 0" mpls.label=13 mpls_pm.version=0 mpls_pm.length=82 \
		mpls_pm.ctrl.code=0x00 mpls_pm.dflags.x=1 mpls_pm.qtf=3 mpls_pm.ds=56 mpls_pm.counter2=0
	expect_decoded lm "mpls_pm.flags.r == 1" mpls_pm.ctrl.code=0x01 mpls_pm.rtf=3 mpls_pm.rptf=3
	decode lm "mpls_pm.flags.r == 0" mpls_pm.session.id mpls_pm.counter1
	local asked=${decoded[0]}

	decode lm "mpls_pm.flags.r == 1" mpls_pm.session.id mpls_pm.counter3
	expect_eq "What the response repeats" "${decoded[0]}" "$asked"
	expect_match "The intervals that are asked for, offered and chosen" "${frames[*]}" \
		"*020400000000*020400000001*02040000000a*"
}

test_strangers_queries_are_answered_or_refused()
{
	local zeros began least

	printf -v zeros %0128d 0
	protect "degrade dev b-c via ${ip4[c-b]}"
	start_capture lm count 2 match "${LM_FRAME%\*}08*" c-b
	send c-b labels 13:7:1 hex "1000000e 00000052 03000000 00000040 $zeros 020400000000" \
		also hex "1000000e 0000004e 03000000 00000080 $zeros 0300" offset 1000 \
		also hex "1000000e 0000004c 03000000" offset 2000
	await_capture lm
	expect_match "The answer about the interval" "${frames[0]}" "*08010052*020400000001"
	expect_match "The answer to a loopback request" "${frames[1]}" "*0817004c*"
	expect_drops b lm-malformed=1

	# It answers a burst of 128, and then two in each millisecond.
	now
	began=$NOW
	send c-b labels 13:7:1 hex "1000000e 0000004c 03000000 00000040 $zeros" count 400 interval 10
	now
	read_drops b
	least=$((272 - (NOW - began) / 500))
	# A debug kernel may be too slow to exceed that at all.
	((SLOW > 1 || least > 100)) || least=100
	expect_between "Queries beyond the rate" "${drops[lm-rate]}" "$least" 272
}

test_one_measurement_for_each_neighbour_but_it_can_be_renamed()
{
	measure
	expect_refusal "trigger t already measures loss" b trigger add u degrade dev b-c via "${ip4[c-b]}"
	mp b trigger add session bfd dev b-c via "${ip4[c-b]}"
	mp b save | sed 's/ t / u /; s/ t$/ u/' >"$TMP/renamed"
	mp b apply "$TMP/renamed"
	await_state b "trigger u" unsure=false
	expect_state c "trigger t" failed=false
}

# The backup is a second link to c, which has no trigger on its own working path.
with_psc()
{
	topology b-c-2
	listen c-b c-b-2
	measure "$QUICK"
	mp b port add b-c-2
	mp b path replace bypass dev b-c-2 via "${ip4[c-b-2]}"
	mp b group replace g working east backup bypass wtr 0 psc in 900 push 900
	configure c <<-EOF
		port add c-b
		port add c-b-2
		trigger add t degrade dev c-b via ${ip4[b-c]} $QUICK
		path add w dev c-b via ${ip4[b-c]}
		path add p dev c-b-2 via ${ip4[b-c-2]}
		group add g working w backup p psc in 900 push 900
	EOF
	await_state b "group g" psc.silent=false
}

test_psc_takes_the_far_end_along()
{
	with_psc
	start_capture psc match "$PSC_FRAME" c-b-2
	lose b-c 25
	await_state c "group g" active=p psc.state=remote-working-degraded
	await_state b "group g" active=bypass psc.state=local-working-degraded
	stop_capture psc
	expect_decoded psc "mpls_psc.req == 7" mpls_psc.fpath=1
	lose b-c 0
	await_state c "group g" active=w psc.state=normal
}

test_psc_returns_to_the_degraded_path_when_the_backup_falls_silent()
{
	with_psc
	lose c-b 25
	await_state c "group g" active=p
	expect_traffic "c-b-2 200"
	cut_link b-c-2
	pause 17000
	await_state b "group g" active=east
	await_state c "group g" active=w
	expect_traffic "$WORKING"
	mend_link b-c-2
	WAIT=8000 await_state c "group g" active=p
	expect_traffic "c-b-2 200"
}

# RFC 6378 lets the far end ignore Signal Degrade (7), so No Request (0) has to end the lockout (14).
test_psc_withdraws_a_lockout_before_it_tells_of_degradation()
{
	with_psc
	mp b group set g lockout
	lose c-b 25
	await_state b "path east" degraded=true
	start_capture psc match "$PSC_FRAME" c-b-2
	pause 5000
	mp b group set g clear
	await_state c "group g" psc.state=remote-working-degraded
	stop_capture psc
	decode psc mpls_psc mpls_psc.req
	expect_eq "The requests" "$(printf '%s\n' "${decoded[@]}" | uniq)" $'14\n0\n7'
}

# flap WAIT-MS: after a failure, traffic is back on the working path so long after the repair.
flap()
{
	moves_to d-b mp b trigger set t fail
	WAIT=$((2 * $1 + 1000)) moves_to c-b mp b trigger set t clear
	expect_state b "group g" switch.cause=damping-over "switch.time>=$(((BEGAN + $1 * 1000) * 1000))" \
		"switch.time<=$(((ENDED + $1 * 1000 + 5000 * SLOW) * 1000))"
}

test_damping_doubles_up_to_its_limit_and_is_forgiven()
{
	protect manual
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t damping 500ms damping-max 3s
	trickle_on c-b
	flap 500
	flap 1000
	flap 2000
	flap 3000
	pause 3000
	flap 500
	collect
	expect_flow main lost=0
	expect_save_restores b
}

test_damped_path_serves_where_there_is_no_other()
{
	protect manual
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t damping 10min
	mp b trigger set t fail
	mp b trigger set t clear
	expect_state b "path east" failed=false "damped>=590000000" damping_max=3600000000
	expect_protected b "path east is damped"
	expect_traffic "$BACKUP"
	carrier_off b-d
	expect_traffic "$WORKING"

	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t
	expect_state b "path east" "damped=(absent)"
}

run_tests "$@"
