#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Objects that another program keeps, beside the operator's.
#
#   a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

BRANCH="branch{ group=g action{ type=@pop } }"
OBJECTS=("port a-b" "trigger t" "path p" "group g" "lsp 100" "notify n" "ingress i")

# requests OWNER ANSWER [FLAG]...: to make one of everything.
requests()
{
	local owner=owner=u8:$1 flags=${*:3}

	cat <<-EOF
		port_new $flags dev=a-b $owner => $2
		trigger_new $flags name=t type=@manual $owner => $2
		path_new $flags name=p local trigger=t $owner => $2
		group_new $flags name=g path=p $owner => $2
		lsp_new $flags binding{ label=100 $BRANCH $owner } => $2
		notify_new $flags name=n source{ kind=@trigger name=t } \
			target{ hop{ dev=a-b via4=${ip4[b-a]} } label=100 } $owner => $2
		ingress_new $flags name=i hop{ dev=a-b via4=${ip4[b-a]} } $BRANCH $owner => $2
	EOF
}

# deletions OWNER ANSWER
deletions()
{
	cat <<-EOF
		ingress_del name=i owner=u8:$1 => $2
		notify_del name=n owner=u8:$1 => $2
		lsp_del binding{ label=100 owner=u8:$1 } => $2
		group_del name=g owner=u8:$1 => $2
		path_del name=p owner=u8:$1 => $2
		trigger_del name=t owner=u8:$1 => $2
		port_del dev=a-b owner=u8:$1 => $2
	EOF
}

expect_owner()
{
	local object

	for object in "${OBJECTS[@]}"; do
		expect_state a "$object" "owner=$1"
	done
}

setup()
{
	require_command rawnl
	topology a-b
	exchange < <(requests 200 "OK*")
}

test_programs_cannot_take_each_others()
{
	harmless < <(
		requests 201 "EACCES*: * has another owner"
		requests 0 "EACCES*: * has another owner"
		deletions 201 "EACCES*: * has another owner"
		deletions 0 "EACCES*: * has another owner"
		requests 200 "EEXIST*: * exists already" +excl
		requests 200 "OK*"
	)
	expect_owner 200

	exchange < <(requests 201 "OK*" +replace)
	expect_owner 201
	exchange < <(deletions 201 "OK*")
	expect_state a path length=0
}

test_apply_and_save_leave_them_alone()
{
	local own="path add mine local"

	configure a <<<"$own"
	expect_eq "What is saved" "$(mp a save)" "$own"
	expect_eq "The difference" "$(mp a diff /dev/null)" "path del mine"
	configure a </dev/null
	expect_owner 200
}

test_known_owner_has_a_name_in_text()
{
	local object

	expect_status 0 "owner 200" mp a path show p
	exchange < <(requests 1 "OK*" +replace)
	for object in "${OBJECTS[@]}"; do
		expect_status 0 "owner sync" mp a "${object% *}" show "${object#* }"
	done
	expect_owner 1
}

test_operator_has_the_last_word()
{
	local generation

	show a net
	generation=${field[generation]}
	mp a trigger replace t manual
	expect_state a net "generation!=$generation"
	configure a <<-EOF
		trigger add t manual
		port add a-b
	EOF
	expect_eq "What is saved" "$(mp a save)" $'port add a-b\ntrigger add t manual'

	mp a lsp del 100
	expect_state a lsp length=0
	expect_refusal "in use by" a apply /dev/null
}

test_operator_shares_a_port()
{
	mp a port add a-b
	expect_status 0 "owners operator,200" mp a port show a-b
	expect_state a "port a-b" owners.length=2 owners.0=0 owners.1=200
	expect_refusal "exists already" a port add a-b
	expect_status 0 "port a-b stays" mp a port del a-b
	expect_state a "port a-b" owner=200 "owners.length=(absent)"

	configure a <<<"port add a-b"
	expect_state a "port a-b" owners.length=2
	configure a </dev/null
	expect_state a "port a-b" owner=200

	# An apply that fails leaves again.
	exchange <<<"port_new dev=a-b owner=u8:201 share => OK*"
	printf '%s\n' "port add a-b" "lsp add dev lo group g pop" "group add g working q" \
		"path add q local" >"$TMP/bad.conf"
	expect_status 2 "the previous configuration is back" mp a apply "$TMP/bad.conf"
	expect_state a "port a-b" owners.length=2 owners.0=200 owners.1=201

	mp a port del a-b
	expect_state a port length=0
}

# share_session: the trigger s, of the owners 200 and 201.
share_session()
{
	SESSION="bfd dev a-b via ${ip4[b-a]}"
	exchange <<-EOF
		trigger_new name=s type=@bfd hop{ dev=a-b via4=${ip4[b-a]} } owner=u8:200 => OK*
		trigger_new name=s owner=u8:201 share => OK*
	EOF
}

test_failed_apply_restores_every_owner_of_a_session()
{
	local settings interval

	share_session
	show a trigger s
	interval=${field[interval]}
	for settings in "$SESSION" "$SESSION interval 70ms"; do
		printf '%s\n' "trigger add s $settings" "lsp add dev lo group h pop" \
			"group add h working q" "path add q local" >"$TMP/bad.conf"
		expect_status 2 "the previous configuration is back" mp a apply "$TMP/bad.conf"
		expect_state a "trigger s" owners.length=2 owners.0=200 owners.1=201 "interval=$interval"
	done
}

test_shared_session_keeps_its_name()
{
	local generation

	share_session
	configure a <<<"trigger add s $SESSION"
	show a net
	generation=${field[generation]}
	echo "trigger add new $SESSION" >"$TMP/new.conf"
	expect_status 2 "trigger s cannot pass to another name*owner 200" mp a apply "$TMP/new.conf"
	expect_state a net "generation=$generation"

	# Nor can the operator start a second one, and "diff" knows that.
	configure a </dev/null
	exchange <<<"trigger_del name=s owner=u8:201 => OK*"
	expect_status 2 "owner 200 has it: to share it, use that name" mp a diff "$TMP/new.conf"
	# shellcheck disable=SC2086
	expect_refusal "use that trigger" a trigger add new $SESSION
}

# The other owners' paths would be watching something else.
test_shared_session_keeps_its_neighbour()
{
	local other why="must stay the same BFD session*owner 200"

	share_session
	configure a <<<"trigger add s $SESSION"
	for other in manual "$SESSION udp" "bfd dev a-b via 192.0.2.9" "bfd dev lo via ${ip4[b-a]}"; do
		# shellcheck disable=SC2086
		expect_refusal "$why" a trigger replace s $other
		echo "trigger add s $other" >"$TMP/other.conf"
		expect_refusal "$why" a apply "$TMP/other.conf"
	done
	# shellcheck disable=SC2086
	mp a trigger replace s $SESSION interval 70ms
	expect_state a "trigger s" owners.length=3 interval=70000
}

run_tests "$@"
