#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a PSL makes of faults that it is told about.
#
#   s --- a --- b --- c --- d --- e      The PSL is a, and the PML e.
#         +======== r ============+      The recovery path has a tree of its own.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"
# shellcheck source=selftests/networks/messages.sh
source "$SELFTESTS/networks/messages.sh"

WORKING="e-d 100"
RECOVERY="e-r 100"

# link ROUTER PEER: a trigger named after the peer.
link()
{
	echo "port add $1-$2"
	if [[ $detector == bfd ]]; then
		echo "trigger add $2 bfd dev $1-$2 via ${ip4[$2-$1]} interval $((20 * SLOW))ms"
	else
		echo "trigger add $2 carrier dev $1-$2"
	fi
}

# downstream ROUTER PEER: a path named after the peer.
downstream()
{
	link "$@"
	echo "trigger add fis-$2 fis dev $1-$2 from ${ip4[$2-$1]} label 100"
	echo "path add $2 dev $1-$2 via ${ip4[$2-$1]} trigger $2 trigger fis-$2"
}

# upstream ROUTER PEER SOURCE...
upstream()
{
	echo "notify add $2 ${*:3} to dev $1-$2 via ${ip4[$2-$1]} label 100 $timers"
}

# relay ROUTER UPSTREAM DOWNSTREAM
relay()
{
	{
		link "$1" "$2"
		downstream "$1" "$3"
		echo "group add g working $3"
		echo "lsp add 100 group g as 100"
		upstream "$1" "$2" path "$3"
	} >"$TMP/$1"
	mp "$1" apply "$TMP/$1"
}

# psl [GROUP-OPTION]...
psl()
{
	{
		echo "port add a-s"
		downstream a b
		downstream a r
		echo "group add g working b backup r ${*:-wtr 0}"
		echo "lsp add 100 group g as 100"
	} >"$TMP/a"
	mp a apply "$TMP/a"
}

# build bfd|carrier [NOTIFY-OPTION]...
build()
{
	detector=$1 timers=${*:2}

	topology s-a a-b b-c c-d d-e a-r r-e
	{
		link e d
		link e r
		echo "trigger add t manual"
		upstream e d trigger d trigger t
		upstream e r trigger r
	} | configure e
	relay d c e
	relay c b d
	relay b a c
	relay r a e
	psl
	await_sound b d r a
	listen e-d e-r
}

start()
{
	start_flow s-a labels 100 interval $((10000 * SLOW))
}

# switches COMMAND...: and stays so.
switches()
{
	start
	"$@"
	await_flow main e-r 20
	collect
	expect_flow main "route=$WORKING, $RECOVERY"
}

reverts()
{
	start
	"$@"
	await_flow main e-d 10
	collect
	expect_route main "$RECOVERY" "$WORKING"
}

# stays MS COMMAND...: on the recovery path, without even a moment's reversion.
stays()
{
	show a group g
	local count=${field[switch.count]}

	start_flow s-a labels 100 interval 100000
	"${@:2}"
	pause "$1"
	collect
	expect_route main "$RECOVERY"
	expect_state a "group g" "switch.count=$count"
}

node()
{
	"$1" b-c
	"$1" c-d
}

test_fault_in_either_direction_both_or_of_a_node()
{
	build bfd
	switches silence c-d
	reverts unsilence c-d
	switches silence d-c
	reverts unsilence d-c
	switches cut_link c-d
	reverts mend_link c-d
	switches node cut_link
	reverts node mend_link
	expect_state a "group g" switch.count=8 switch.cause=frs
}

# Section 6.1.2, with no liveness messages: a lower layer tells only the downstream end.
test_fault_that_only_the_downstream_end_sees()
{
	build carrier
	switches mp e trigger set t fail
	reverts mp e trigger set t clear
}

test_group_timers_are_t3_and_t3_prime()
{
	local t3=$((200 * SLOW)) back=$((400 * SLOW))

	build carrier
	psl hold-off "${t3}ms" wtr "${back}ms"
	start_flow s-a labels 100
	timed mp e trigger set t fail
	await_flow main e-r
	collect
	expect_route main "$WORKING" "$RECOVERY"
	expect_delay "the switch" "${seen[main.run.1.first]}" "$t3" 2

	start_flow s-a labels 100
	timed mp e trigger set t clear
	await_flow main e-d
	collect
	expect_route main "$RECOVERY" "$WORKING"
	expect_delay "the reversion" "${seen[main.run.1.first]}" "$back" 2
}

test_hold_off_rides_out_a_flap()
{
	build carrier hold-off $((500 * SLOW))ms
	start_capture heard match "*03fd03fd????????1001*" b-c a-b
	carrier_off c-d
	await_state c "path d" failed=true
	carrier_on c-d
	await_state c "path d" failed=false
	pause $((1000 * SLOW))
	stop_messages heard
	expect_eq "What was said upstream" "$story" ""
	switches carrier_off c-d
}

test_alarm_when_both_paths_are_down()
{
	build carrier
	mp a notify add alarm group g to dev a-s via "${ip4[s-a]}" label 100
	start_capture heard match "$FIS_UDP" s-a

	start
	carrier_off r-e
	await_state a "path r" failed=true change.cause=fis
	collect
	expect_route main "$WORKING"
	expect_state a "group g" alarm=false

	timed carrier_off c-d
	await_state a "group g" alarm=true state=failed active=b
	start
	carrier_on r-e
	await_flow main e-r
	collect
	expect_flow main "route=$RECOVERY"
	expect_state a "group g" alarm=false state=protecting
	reverts carrier_on c-d

	stop_messages heard
	expect_eq "What a said" "$story" "s-a FRS 100, s-a FIS 100, s-a FRS 100"
	first_message "s-a FIS 100"
	((times[FIRST] > BEGAN)) || fail "The alarm came before the second fault"
}

# two_faults CUT MEND LINK: the second, at d-e, arises while the first stops its FIS, and its
# burst is over before the repair.
two_faults()
{
	switches "$1" "$3"
	stays $((500 * SLOW)) "$1" d-e
	stays 4000 "$2" "$3"
	expect_state "${3%-*}" "trigger ${3#*-}" failed=false
	reverts "$2" d-e
}

test_two_faults_found_by_bfd()
{
	build bfd duration 100ms
	two_faults cut_link mend_link b-c
	two_faults cut_link mend_link a-b
}

test_two_faults_found_by_carrier()
{
	build carrier duration 100ms
	two_faults carrier_off carrier_on b-c
	two_faults carrier_off carrier_on a-b

	# In the other order, and repaired in either.
	switches carrier_off d-e
	stays 500 carrier_off b-c
	stays 4000 carrier_on b-c
	stays 500 carrier_off b-c
	stays 4000 carrier_on d-e
	reverts carrier_on b-c
}

test_refresh_makes_good_a_restart_or_total_loss()
{
	build carrier duration 100ms

	silence b-a
	mp e trigger set t fail
	pause 1500
	WAIT=1300 switches unsilence b-a

	configure a </dev/null
	psl
	start
	WAIT=1100 await_flow main e-r
	collect
	expect_flow main "route=*$RECOVERY"

	# A relay that restarts must not call the path sound meanwhile.
	stays 500 configure c </dev/null
	stays 4000 relay c b d

	silence b-a
	stays 1500 mp e trigger set t clear
	WAIT=1200 reverts unsilence b-a
}

run_tests "$@"
