#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Which path a group selects, and when. One flow runs through each case, and loses nothing.
#
#   a --- b --- c    east, the working path, with triggers t and t2
#         +---- d    bypass, with trigger u; and far, with trigger v

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

FAR="d-b 9001/9002/201"
DELAY=$((200 * SLOW))

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# begin GROUP-OPTIONS
begin()
{
	local action=

	[[ $* != *far* ]] || action="on far as 201"
	ip -n "$NS-b" link set b-d mtu 1508
	configure b <<-EOF
		port add b-a
		trigger add t manual
		trigger add t2 manual
		trigger add u manual
		trigger add v manual
		path add east dev b-c via ${ip4[c-b]} trigger t trigger t2
		path add bypass dev b-d via ${ip4[d-b]} push 9000 trigger u
		path add far dev b-d via ${ip6[d-b]} push 9001/9002 trigger v
		group add g working east backup bypass $*
		lsp add 100 group g as 200 $action
	EOF
	flow_on c-b
}

# step DEV TRIGGER|g WORD [CONDITION]...: after that `set`, the flow comes in at DEV.
step()
{
	local object=trigger

	[[ $2 != g ]] || object=group
	moves_to "$1" mp b "$object" set "$2" "$3"
	(($# == 3)) || expect_state b "group g" "${@:4}"
}

refused()
{
	expect_status 2 "$2" mp b group set g "$1"
}

went()
{
	collect
	expect_route main "$@"
}

test_hold_off()
{
	begin hold-off ${DELAY}ms wtr 0
	step c-b t fail state=hold-off alarm=false
	step c-b t clear state=normal
	pause $((DELAY * 3 / 2))
	step d-b t fail state=protecting switch.cause=set-fail switch.source=t
	went "$WORKING" "$BACKUP"
	expect_switch_after 1 "$DELAY"
}

test_hold_off_delays_a_loss_of_carrier()
{
	topology b-e
	begin hold-off ${DELAY}ms
	mp b trigger replace t carrier dev b-e
	moves_to d-b ip -n "$NS-b" link set b-e down
	went "$WORKING" "$BACKUP"
	expect_switch_after 1 "$DELAY"
}

test_wait_to_restore_starts_again_after_a_relapse()
{
	begin wtr ${DELAY}ms
	step d-b t fail
	step d-b t clear state=wait-to-restore "remaining>=1" "remaining<=${DELAY}000"
	step d-b t fail state=protecting
	pause $((DELAY / 2))
	step c-b t clear state=normal switch.cause=wtr-expired
	went "$WORKING" "$BACKUP" "$WORKING"
	expect_switch_after 2 "$DELAY"
}

test_default_is_five_minutes_unless_the_backup_fails()
{
	begin
	step d-b t fail
	step d-b t clear state=wait-to-restore "remaining>=295000000" "remaining<=300000000"
	step c-b u fail state=normal
	went "$WORKING" "$BACKUP" "$WORKING"
	expect_switch_after 2 0
}

test_non_revertive()
{
	begin non-revertive
	step d-b t fail
	step d-b t clear state=do-not-revert
	collect
	expect_route main "$WORKING" "$BACKUP"
	pause 310000
	flow_on d-b
	step c-b u fail state=normal
	step c-b u clear
	went "$BACKUP" "$WORKING"
}

test_clear_ends_waiting()
{
	begin
	step d-b t fail
	step d-b g clear state=protecting
	step d-b t clear
	step c-b g clear state=normal switch.cause=clear
	mp b group replace g working east backup bypass non-revertive
	step d-b t fail
	step d-b t clear
	step c-b g clear state=normal
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_backups_in_order_of_preference()
{
	begin backup far wtr 0
	step d-b t fail
	step d-b u fail active=far
	step d-b u clear
	step c-b t clear
	step c-b u fail
	step d-b t fail
	went "$WORKING" "$BACKUP" "$FAR" "$BACKUP" "$WORKING" "$FAR"
}

test_working_path_is_the_last_hope()
{
	begin
	step d-b t fail alarm=false
	step c-b u fail state=failed alarm=true
	step d-b u clear state=protecting alarm=false
	step c-b u fail
	step c-b t clear state=normal alarm=false
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_faults_are_a_set()
{
	begin wtr 0
	step d-b t fail
	step d-b t fail
	step d-b t2 fail
	step d-b t clear
	step d-b t clear
	step c-b t2 clear

	step d-b t fail
	step d-b t2 fail
	step d-b t2 clear
	mp b trigger set t2 clear
	ip -n "$NS-b" link set b-c down
	step d-b t clear
	moves_to c-b ip -n "$NS-b" link set b-c up
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_lockout_outranks_all()
{
	begin
	step d-b g force
	step c-b g lockout state=lockout switch.cause=lockout
	refused force "under lockout"
	refused manual "under lockout"
	step c-b t fail state=lockout alarm=true
	step d-b g clear state=protecting
	step c-b g lockout
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_force_outranks_a_failed_backup()
{
	begin
	step d-b g force state=forced switch.cause=force
	refused manual "under force"
	step d-b u fail state=forced alarm=true
	step c-b g clear state=normal
	step d-b g force
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP"
}

test_a_failure_outranks_manual()
{
	begin wtr 0
	step d-b g manual state=manual switch.cause=manual
	step c-b u fail
	refused manual "every backup"
	step c-b u clear state=normal

	step d-b g manual
	step d-b t fail state=protecting
	refused manual "working path"
	step c-b t clear state=normal
	went "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_manual_outranks_wait_to_restore()
{
	begin wtr ${DELAY}ms
	step d-b t fail
	step d-b t clear
	step d-b g manual
	pause $((DELAY * 3 / 2))
	step d-b g force state=forced
	step c-b g clear
	went "$WORKING" "$BACKUP" "$WORKING"
	expect_switch_after 2 0
}

# So many are settled in batches. Every tenth has a hold-off, and so no standby to go to.
test_a_thousand_groups_follow_one_fis()
{
	local i state

	protect "fis in 800"
	for ((i = 1000; i < 2000; i++)); do
		echo "path add p$i dev b-c via ${ip4[c-b]} trigger t"
		echo "group add g$i working p$i backup bypass wtr 0 hold-off $((i % 10 == 9))ms"
		echo "lsp add $i group g$i as 200"
	done >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"

	# No request is made meanwhile, as that would wait for the backlog.
	for state in "01 $BACKUP" "02 $WORKING"; do
		send a-b flow fis labels 800/13 hex "10007ff8 10${state%% *} 0000"
		pause $((50 * SLOW * SLOW))
		send a-b labels 1000 also flow standby labels 1998 also flow none labels 1999
		collect
		for i in main standby none; do
			expect_route "$i" "${state#* }"
		done
	done
	expect_state b "group g1999" state=normal switch.count=2 switch.cause=frs switch.source=t
}

test_replacing_a_group_keeps_its_state()
{
	begin
	step d-b t fail
	step d-b t clear
	moves_to d-b mp b group replace g working east backup far backup bypass wtr 10min
	expect_state b "group g" active=bypass state=wait-to-restore
	step d-b g force
	moves_to d-b mp b group replace g working east backup far
	expect_state b "group g" active=far state=forced
	step c-b g clear
	moves_to d-b mp b group replace g working bypass backup east
	went "$WORKING" "$BACKUP" "d-b 9001/9002/200" "$WORKING" "$BACKUP"
}

test_replacing_a_path_or_a_binding()
{
	begin wtr 0
	moves_to c-b mp b path replace east dev b-c via "${ip4[c-b]}" push 50 trigger t
	moves_to c-b mp b lsp replace 100 group g as 300 on bypass as 301
	step d-b t fail
	moves_to c-b mp b path replace bypass dev b-c via "${ll6[c-b]}" push 60
	moves_to c-b mp b path replace east dev b-c via "${ip4[c-b]}"
	mp b group add h working far
	moves_to d-b mp b lsp replace 100 group h as 201
	went "$WORKING" "c-b 50/200" "c-b 50/300" "d-b 9000/301" "c-b 60/301" "c-b 300" "$FAR"
}

run_tests "$@"
