#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Traffic neither goes to a path that is known to be bad, nor stays on one.
#
#   a --- b --- c    working
#         +---- d    backups

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((10 * SLOW))ms
NOBODY=192.0.2.99

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# c runs the other end of b's session, or with "off" ends it.
far_end()
{
	local session="trigger add t bfd dev c-b via ${ip4[b-c]} interval $INTERVAL"

	[[ ${1-} != off ]] || session=
	configure c <<<"port add c-b"$'\n'"$session"
}

# What b sends is lost. c says Down, and then AdminDown.
lose_one_way_and_stop_watching()
{
	protect "bfd dev b-c via ${ip4[c-b]} interval $INTERVAL" "wtr 10s"
	far_end
	await_up t b c
	silence b-c
	await_state b "group g" active=bypass
	far_end off
	await_state b "trigger t" unmonitored=true failed=true

	start_flow a-b labels 100 interval 100000
	pause 15000
	expect_state b "group g" state=protecting
}

test_end_of_monitoring_is_no_repair()
{
	lose_one_way_and_stop_watching
	expect_status 0 "trigger t has failed, *trigger set t clear" mp b show

	unsilence b-c
	far_end
	await_state b "group g" state=wait-to-restore
	WAIT=15000 await_flow main c-b
	collect
	expect_route main "$BACKUP" "$WORKING"
	expect_protected b
}

test_operator_clears_a_failure_that_nobody_watches()
{
	lose_one_way_and_stop_watching
	unsilence b-c
	expect_refusal "own detector" b trigger set t fail
	mp b trigger set t clear
	WAIT=15000 await_flow main c-b
	collect
	expect_route main "$BACKUP" "$WORKING"
	expect_protected b "unmonitored"

	far_end
	await_up t b c
	expect_refusal "own detector" b trigger set t clear
	expect_protected b
}

test_session_that_was_never_up_protects_nothing()
{
	protect "bfd dev b-c via ${ip4[c-b]} interval $INTERVAL"
	expect_protected b "trigger t"
	far_end
	await_up t b c
	await_state b "group g" active=east
	expect_protected b
	flow_on c-b
	moves_to d-b cut_link b-c
	moves_to c-b mend_link b-c
}

# with_backups PATH...: "mute" leads to an address that nobody has.
with_backups()
{
	protect manual
	mp b path add mute dev b-d via "$NOBODY" push 9001
	# shellcheck disable=SC2046
	mp b group replace g working east $(printf 'backup %s ' "$@") wtr 0 2>/dev/null
}

answer()
{
	ip -n "$NS-d" address add "$NOBODY/32" dev d-b
}

test_backup_that_does_not_answer_is_passed_over()
{
	with_backups mute bypass
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	expect_state b "group g" active=bypass state=protecting unprotected=true alarm=false

	await_state b "path mute" failed=true change.cause=unresolved
	answer
	await_state b "group g" active=mute switch.cause=resolved unprotected=false
	await_flow main d-b
	moves_to c-b mp b trigger set t clear
	collect
	expect_route main "$WORKING" "$BACKUP" "d-b 9001/200" "$WORKING"
}

# preempts_in_place_of PATH: which is free, but would not deliver.
preempts_in_place_of()
{
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 exclusive
	mp b path add gone dev b-c via "${ip4[c-b]}" push 9002
	mp b group add weak working gone backup bypass
	mp b group set weak force
	mp b group replace g working east backup "$1" backup bypass priority 1 wtr 0 2>/dev/null
	expect_protected b
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	collect
	expect_route main "$WORKING" "$BACKUP"
}

test_backup_that_does_not_answer_is_not_to_spare()
{
	with_backups bypass
	preempts_in_place_of mute
}

test_backup_without_labels_is_not_to_spare()
{
	protect manual
	ip -n "$NS-b" link add tunnel up type wireguard
	mp b path add tunnel dev tunnel via 192.0.2.2
	preempts_in_place_of tunnel
}

test_backup_whose_bfd_has_heard_nobody_is_passed_over()
{
	protect manual
	mp b port add b-d
	mp b trigger add far bfd dev b-d via "${ip4[d-b]}" interval "$INTERVAL"
	mp b path add unheard dev b-d via "${ip4[d-b]}" push 9001 trigger far
	mp b group replace g working east backup unheard wtr 0
	expect_state b "group g" unprotected=true
	expect_protected b "path unheard *trigger far has not heard"
	mp b group set g manual
	expect_traffic "d-b 9001/200"

	mp b group replace g working east backup unheard backup bypass wtr 0
	mp b trigger set t fail
	expect_traffic "$BACKUP"
	configure d <<<"port add d-b"$'\n'"trigger add far bfd dev d-b via ${ip4[b-d]} interval $INTERVAL"
	await_up far b d
	expect_traffic "d-b 9001/200"
}

test_wait_to_restore_loses_no_large_packet()
{
	local policy

	for policy in "wtr 60min" non-revertive; do
		protect manual "$policy"
		ip -n "$NS-b" link set b-d mtu 1500
		mp b trigger set t fail
		send a-b labels 100 size 1496
		collect
		expect_lost main

		mp b trigger set t clear
		send a-b labels 100 size 1492 also flow large size 1493
		collect
		expect_route main "$BACKUP"
		expect_route large "$WORKING"
		mp b group set g clear
	done
	expect_drops b mtu=10
}

test_backup_that_fails_with_the_working_path_protects_nothing()
{
	local shared="path bypass would fail whenever east"

	protect manual
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 trigger t
	expect_protected b "$shared"

	mp b trigger replace t bfd dev b-c via "${ip4[c-b]}" interval "$INTERVAL"
	far_end
	await_up t b c
	mp b path replace bypass dev b-c via "${ip4[c-b]}" push 9000 2>/dev/null
	expect_protected b "$shared"
	mp b path replace east dev b-c via "${ip4[c-b]}" 2>/dev/null
	expect_protected b "$shared"

	# A fault further on can be repaired over the same first link.
	mp b trigger add further manual
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger further 2>/dev/null
	expect_protected b
	ip -n "$NS-b" link add tagged link b-c up type vlan id 5
	mp b path replace bypass dev tagged via "${ip4[c-b]}" push 9000 2>/dev/null
	expect_status 0 "group g would not survive the loss of b-c" mp b show
}

test_commands_pass_it_over_too()
{
	with_backups mute bypass
	flow_on c-b
	moves_to d-b mp b group set g manual
	moves_to c-b mp b group set g clear
	moves_to d-b mp b group set g force
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING" "$BACKUP"
}

test_events_and_the_alarm_allow_for_readiness()
{
	protect manual
	start_monitor events monitor
	mp b path replace bypass dev b-d via "$NOBODY" push 9000
	await_line events "* group g normal active east unprotected *"
	expect_refusal "not resolved" b group set g manual
	mp b trigger set t fail
	await_line events "* group g * alarm *"

	answer
	await_state b "group g" active=bypass alarm=false
	expect_traffic "$BACKUP"
	mp b trigger set t clear
	expect_state b "group g" active=east unprotected=false
}

test_working_path_that_stops_answering_is_left()
{
	protect "" "wtr 1s"
	expect_traffic "$WORKING"
	cut_link b-c
	ip -n "$NS-b" neighbour flush dev b-c
	WAIT=6000 await_state b "group g" active=bypass switch.cause=unresolved switch.source=b-c

	start_flow a-b labels 100 interval 20000
	mend_link b-c
	await_flow main c-b
	collect
	expect_route main "$BACKUP" "$WORKING"
}

test_command_that_loses_traffic_says_so()
{
	protect manual
	expect_eq "What a harmless force says" "$(mp b group set g force 2>&1)" ""
	mp b group set g clear

	carrier_off b-d
	mp b group set g force 2>"$TMP/said"
	expect_match "What force says" "$(<"$TMP/said")" \
		"*warning: group g *loses*path bypass has failed (b-d: no-carrier)*"
	carrier_on b-d

	mp b trigger set t fail
	mp b group set g lockout 2>"$TMP/said"
	expect_match "What lockout says" "$(<"$TMP/said")" "*loses*path east has failed (trigger t*"
}

test_replace_applies_a_new_timeout()
{
	protect "traffic timeout 60min"
	flow_on c-b
	moves_to d-b mp b trigger replace t traffic timeout 10ms
	collect
	expect_route main "$WORKING" "$BACKUP"
	expect_switch_after 1 10

	# A longer one is no repair, but gives the next silence more time.
	mp b trigger replace t traffic timeout 5s
	expect_state b "trigger t" failed=true
	mp b lsp add 101 from g east group g drop
	send a-b labels 101
	pause 4000
	expect_state b "trigger t" failed=false
	await_state b "trigger t" failed=true
}

test_replace_applies_new_waits()
{
	local notify="n trigger t to dev b-a via ${ip4[a-b]} label 100"

	protect manual "hold-off 60min wtr 60min"
	# shellcheck disable=SC2086
	{
		mp b notify add $notify hold-off 60min wtr 60min
		flow_on c-b
		mp b trigger set t fail
		moves_to d-b mp b group replace g working east backup bypass hold-off 1ms wtr 60min
		mp b notify replace $notify hold-off 1ms wtr 60min
		expect_state b "notify n" failed=true

		mp b trigger set t clear
		moves_to c-b mp b group replace g working east backup bypass wtr 1ms
		mp b notify replace $notify wtr 1ms
		expect_state b "notify n" failed=false
	}
}

test_replace_applies_a_new_psc_refresh()
{
	protect "" "psc in 900 psc-refresh 60min"
	send a-b labels 900/13 hex "10000024 4280 0000 0000 0000"
	expect_state b "group g" psc.silent=false
	mp b group replace g working east backup bypass psc in 900 psc-refresh 1s
	WAIT=20000 await_state b "group g" psc.silent=true
}

# brief_fault PATH: a FIS, and an FRS before most of the groups have had their turn.
brief_fault()
{
	local i

	protect "fis in 800" "wtr 60min"
	for ((i = 1000; i < 3000; i++)); do
		[[ $1 == east ]] || echo "path add p$i dev b-c via ${ip4[c-b]} trigger t"
		echo "group add g$i working ${1/N/$i} backup bypass wtr $((i % 2 * 60))min"
	done >>"$TMP/b.conf"
	printf 'lsp add %s group g%s as 200\n' 2998 2998 2999 2999 >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"

	send a-b flow fis labels 800/13 hex "10007ff8 1001 0000" also flow frs hex "10007ff8 1002 0000"
	pause $((50 * SLOW * SLOW))
	send a-b labels 2999 also flow hasty labels 2998
	collect
	expect_route main "$BACKUP"
	expect_route hasty "$WORKING"
	expect_state b "group g2999" state=wait-to-restore switch.count=1 switch.cause=fis \
		change.cause=frs
	expect_state b "group g2998" state=normal switch.count=2 switch.cause=frs
	expect_eq "The groups that wait" "$(mp b group show | grep -c wait-to-restore)" 1001

	start_flow a-b labels 2999
	await_flow main d-b
	moves_to c-b mp b group set g2999 clear
	collect
	expect_route main "$BACKUP" "$WORKING"
}

test_brief_fault_in_a_backlog_of_groups()
{
	brief_fault east
}

test_brief_fault_in_a_backlog_of_paths()
{
	brief_fault pN
	expect_state b "path p2999" failed=false change.count=2 change.cause=frs
}

run_tests "$@"
