#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "mplsprot apply" on a router, b, that carries traffic.
#
#   a --- b --- c    east, the working path
#         +---- d    bypass, under label 9000
#         +---- e    north, which replaces east

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

WAITING="mplsprot: waiting for another mplsprot*"

setup()
{
	topology a-b b-c b-d b-e
	ip -n "$NS-b" link set b-d mtu 1504
	COMMON="port add b-a
		trigger add t manual
		path add bypass dev b-d via ${ip4[d-b]} push 9000"
	EAST="$COMMON
		path add east dev b-c via ${ip4[c-b]} trigger t
		group add g working east backup bypass"
	NORTH="$COMMON
		path add north dev b-e via ${ip4[e-b]} trigger t
		group add g working north backup bypass"
	FILE=$TMP/wanted
}

# bindings FIRST LAST ACTION
bindings()
{
	seq "$1" "$2" | sed "s/.*/lsp add & group g $3/"
}

# Steps are far enough apart for packets to meet every state between them.
apply_slowly()
{
	strace -qo /dev/null -e inject=sendmsg:delay_enter=$((5000 * SLOW)) \
		mplsprot -n "$NS-b" apply "$FILE"
}

# Set REQUESTS to the number that apply makes before it changes anything.
count_reads()
{
	strace -qo "$TMP/trace" -e sendmsg mplsprot -n "$NS-b" diff "$FILE" >/dev/null
	REQUESTS=$(grep -c ^sendmsg "$TMP/trace")
}

expect_saved()
{
	expect_eq "The configuration" "$(mp b save | sort)" "$(mplsprot check - <<<"$1" | sort)"
}

test_equal_to_the_file()
{
	local text="lsp add 101 group g as 201 on bypass as 301
		$NORTH"

	configure b <<-EOF
		$EAST
		net set fis-port 2000
		port add b-c
		lsp add 100 group g as 200
		lsp add dev head group g as 200
		notify add n group g to dev b-a via ${ip4[a-b]} label 100
	EOF
	read_json mp b -j apply - <<<"$text"
	expect_fields added=2 replaced=2 deleted=5
	expect_saved "$text"
	expect_status 1 "does not exist" ip -n "$NS-b" link show head

	listen c-b d-b e-b
	send a-b flow old labels 100 also flow new labels 101
	collect
	expect_lost old
	expect_route new "e-b 201"

	expect_status 0 "warning: /dev/null defines nothing" mp b apply /dev/null
	expect_saved ""
}

test_whole_file_is_checked_first()
{
	configure b <<<"$EAST"
	printf '%s\n' "port add b-c" "lsp add 100 group g as 3" "" "port ad b-d" >"$FILE"
	expect_status 1 "$FILE:2: label 3 *$FILE:4: expected add" mp b apply "$FILE"
	printf '%s\n' "port add b-c" "lsp add 100 group g pop" >"$FILE"
	expect_status 1 "$FILE:2: group g is not defined" mp b apply "$FILE"
	expect_status 1 "cannot read $TMP/none" mp b apply "$TMP/none"
	expect_status 1 "Is a directory" mp b apply "$TMP"
	expect_saved "$EAST"
}

test_unchanged_is_undisturbed()
{
	local generation remaining

	configure b <<<"$EAST"$'\nlsp add 100 group g as 200 counters'
	mp b trigger set t fail
	mp b trigger set t clear
	listen c-b d-b
	start_flow a-b labels 100
	show b net
	generation=${field[generation]}
	pause 1000
	show b group g
	remaining=${field[remaining]}

	configure b <<-EOF
		LSP ADD 0100 COUNTERS GROUP g AS 200
		$EAST wtr 300s hold-off 0
	EOF
	expect_state b net "generation=$generation"
	configure b <<<"$EAST"$'\nlsp add 100 group g as 200 counters\nlsp add 101 group g pop'
	expect_state b "group g" state=wait-to-restore "remaining<=$remaining" switch.count=1
	collect
	expect_route main "d-b 9000/200"
	expect_state b "lsp 100" "stats.packets=${seen[main.sent]}"
}

test_new_path_and_labels_lose_nothing()
{
	configure b <<<"$EAST"$'\nlsp add 100 group g as 200\nlsp add 101 group g as 201'
	listen c-b d-b e-b
	start_flow a-b labels 100 also flow moved labels 101 also flow fresh labels 102
	await_flow main c-b
	cat >"$FILE" <<-EOF
		$NORTH
		group add h working north
		lsp add 100 group g as 300 on bypass as 200
		lsp add 101 group h as 301
		lsp add 102 group g as 302
	EOF
	apply_slowly
	await_flow fresh e-b
	collect
	expect_route main "c-b 200" "e-b 300"
	expect_route moved "c-b 201" "e-b 301"
	expect_flow fresh "route=e-b 302"
	expect_drops b
}

test_session_passes_to_another_name()
{
	local name

	configure c <<-EOF
		port add c-b
		trigger add peer bfd dev c-b via ${ip4[b-c]} interval $((10 * SLOW))ms
	EOF
	listen c-b d-b
	for name in old new; do
		cat >"$FILE" <<-EOF
			${EAST/trigger t/trigger $name}
			port add b-c
			trigger add $name bfd dev b-c via ${ip4[c-b]} interval $((10 * SLOW))ms
			lsp add 100 group g as 200
		EOF
		apply_slowly
		await_state b "trigger $name" bfd.state=up bfd.remote_state=up
		[[ $name == new ]] || start_flow a-b labels 100
	done
	expect_state b trigger length=2
	cut_link b-c
	await_state b "group g" active=bypass switch.count=1 switch.source=new
	await_flow main d-b
	collect
	expect_flow main "route=c-b 200, d-b 9000/200"
}

test_refusal_puts_back_what_was_there()
{
	local before=$EAST$'\n'"lsp add 100 group g as 200"$'\n'"lsp add 101 group g as 201"

	configure b <<<"$before"
	listen c-b d-b e-b
	start_flow a-b labels 100
	await_flow main c-b
	{
		echo "lsp add dev lo group g pop"
		echo "net set fis-port 2000"
		echo "$NORTH"
		echo "lsp add 100 group g as 300"
		bindings 1000 6000 pop
	} >"$FILE"
	expect_status 2 "$FILE:1: cannot add lsp dev lo: *previous configuration is back" apply_slowly
	await_flow main c-b
	collect
	expect_route main "c-b 200" "e-b 300" "c-b 200"
	expect_saved "$before"
}

test_signal_puts_back_what_was_there()
{
	configure b <<<"$EAST"
	{ echo "$NORTH" && bindings 100 110 pop; } >"$FILE"
	count_reads
	expect_status 2 "interrupted*previous configuration is back" \
		strace -qo /dev/null -e "inject=sendmsg:signal=TERM:when=$((REQUESTS + 2))" \
		mplsprot -n "$NS-b" apply "$FILE"
	expect_saved "$EAST"
}

# start NAME COMMAND...: a job whose errors are read with its output.
start()
{
	# shellcheck disable=SC2016
	spawn "$1" bash -c 'exec "$0" "$@" 2>&1' "${@:2}"
}

# pause_apply N [WRAPPER]...: start one that stops just before its request N. Sets PAUSED.
pause_apply()
{
	local -a where=("${@:2}")

	(($# > 1)) || where=(nsenter "--net=/run/netns/$NS-b")
	: >"$TMP/trace"
	start apply strace -qo "$TMP/trace" -e sendmsg -e "inject=sendmsg:signal=STOP:when=$(($1 - 1))" \
		-f "${where[@]}" mplsprot apply "$FILE"
	wait_for 5000 grep -q "stopped by SIGSTOP" "$TMP/trace"
	read -r PAUSED _ < <(grep "stopped by SIGSTOP" "$TMP/trace")
}

# Sets STATUS.
resume_apply()
{
	kill -CONT "$PAUSED"
	STATUS=0
	join_job apply || STATUS=$?
}

# apply_paused N REQUEST: another program, which takes no lock, gets in before apply's request N.
apply_paused()
{
	pause_apply "$1"
	expect_status 0 OK on b rawnl <<<"$2"
	resume_apply
}

# start_waiting NAME COMMAND...
start_waiting()
{
	start "$@"
	read_job "$1"
	expect_match "What $1 says" "$REPLY" "$WAITING"
}

test_applies_at_once_take_turns()
{
	local job added=

	{ echo "$EAST" && bindings 1000 1499 pop; } >"$FILE"
	for job in one two three; do
		start $job strace -qo /dev/null -e inject=sendmsg:delay_enter=$((5000 * SLOW)) \
			mplsprot -n "$NS-b" -s apply "$FILE"
	done
	for job in one two three; do
		join_job $job || fail "${JOB_LINES[@]}"
		added+=$(printf '%s\n' "${JOB_LINES[@]}" | grep -o 'added [0-9]*')$'\n'
	done
	expect_eq "Their work" "$(printf %s "$added" | sort | paste -sd ,)" "added 0,added 0,added 505"
	expect_saved "$(<"$FILE")"
}

# Its flag would keep an older one that waits too from getting in, if the two kept in step.
test_younger_apply_waits_with_its_flag_down()
{
	echo "$EAST" >"$FILE"
	pause_apply 4
	start_waiting younger strace -qo "$TMP/binds" -e bind mplsprot -n "$NS-b" apply "$FILE"
	pause $((200 * SLOW))
	expect_eq "The times that it raised its flag" \
		"$(grep -c 'nl_groups=0x[0-9a-f]*[1-9a-f]' "$TMP/binds")" 1
	resume_apply
	join_job younger
	expect_saved "$EAST"
}

# The first is shut in as the systemd unit is, or more so.
test_undoing_spares_what_others_did_meanwhile()
{
	configure b <<<"$EAST"
	printf '%s\n' "$EAST" "lsp add 100 group g as 200" "lsp add dev lo group g pop" >"$FILE"
	count_reads
	# shellcheck disable=SC2016
	pause_apply $((REQUESTS + 2)) nsenter "--net=/run/netns/$NS-b" unshare --mount sh -c \
		'mount -t tmpfs -o ro none /run && mount -t proc none /proc && exec "$@"' - \
		setpriv --no-new-privs --bounding-set=-all,+net_admin,+dac_read_search
	expect_state b "lsp 100" branch.0.action.0.labels=200

	start_waiting single mplsprot -n "$NS-b" lsp replace 100 group g as 300
	start_waiting option mplsprot -n "$NS-b" net set fis-port 2000
	mp b group set g force
	configure a <<<"port add a-b"
	expect_eq "What another namespace's apply says" "$(<"$TMP/warnings")" ""

	resume_apply
	expect_match "The result" "$STATUS ${JOB_LINES[*]}" "2 *previous configuration is back"
	join_job single
	join_job option
	expect_saved "$EAST"$'\nlsp add 100 group g as 300\nnet set fis-port 2000'
}

# A stream of applies must not keep a command waiting for ever.
test_older_command_goes_before_the_next_apply()
{
	echo "$EAST" >"$FILE"
	# shellcheck disable=SC2016
	start single bash -c 'echo $$; kill -STOP $$; exec "$@"' - mplsprot -n "$NS-b" port add b-c
	read_job single
	wait_for 5000 grep -q "^State:.T" "/proc/$REPLY/status"
	pause_apply 3
	signal_job single CONT
	read_job single
	expect_match "What the command says" "$REPLY" "$WAITING"
	start_waiting next mplsprot -n "$NS-b" -s apply "$FILE"

	# It cannot run, yet it keeps its place.
	signal_job single STOP
	resume_apply
	pause $((100 * SLOW))
	signal_job single CONT
	join_job single
	join_job next
	expect_eq "What the next apply did" "${JOB_LINES[*]}" "applied: added 0 replaced 0 deleted 1"
}

test_killed_apply_in_a_user_namespace_leaves_no_lock()
{
	local tenant

	spawn tenant "${NOBODY[@]}" unshare --map-root-user --net sh -c 'echo $$; exec cat'
	read_job tenant
	tenant=$REPLY
	FILE=$(mktemp)
	defer rm "$FILE"
	chmod a+r "$FILE"
	echo "path add here local" >"$FILE"

	pause_apply 3 nsenter --target "$tenant" --user --net
	start_waiting inside nsenter --target "$tenant" --user --net mplsprot apply "$FILE"
	start_waiting outside mplsprot -n "/proc/$tenant/ns/net" apply "$FILE"
	kill -KILL "$PAUSED"
	stop_job apply
	join_job inside
	join_job outside
	expect_eq "What is saved" "$(mplsprot -n "/proc/$tenant/ns/net" save)" "path add here local"
}

test_user_cannot_hold_the_lock()
{
	local how

	FILE=$(mktemp)
	defer rm "$FILE"
	chmod a+r "$FILE"
	echo "$EAST" >"$FILE"

	# In the second it is root, but not over this network namespace.
	for how in env "unshare --map-root-user"; do
		# shellcheck disable=SC2086
		pause_apply 3 nsenter "--net=/run/netns/$NS-b" "${NOBODY[@]}" $how
		expect_eq "What root's apply says" \
			"$(timeout $((5 * SLOW)) mplsprot -n "$NS-b" apply - <<<"port add b-c" 2>&1)" ""
		resume_apply
		expect_match "The user's result" "$STATUS ${JOB_LINES[*]}" "2 *CAP_NET_ADMIN*"
		expect_saved "port add b-c"
	done
}

test_without_proc_it_warns_and_applies()
{
	echo "$EAST" >"$FILE"
	# shellcheck disable=SC2016
	expect_status 0 "warning: going on without the lock*cannot read /proc/" on b unshare --mount \
		sh -c 'mount -t tmpfs none /proc && exec mplsprot apply "$0"' "$FILE"
	expect_saved "$EAST"
}

test_refusal_in_bulk_names_its_line()
{
	local groups=$EAST$'\ngroup add h working east'

	configure b <<<"$groups"
	{ bindings 1000 1499 pop && echo "lsp add 1500 group h pop" && bindings 1501 1999 pop; } >"$FILE"
	echo "$groups" >>"$FILE"
	count_reads
	apply_paused $((REQUESTS + 1)) "group_del name=h"
	expect_match "The result" "$STATUS ${JOB_LINES[*]}" \
		"2 $FILE:501: cannot add lsp 1500: *nothing was changed"
	expect_saved "$EAST"
}

test_change_while_reading_is_noticed()
{
	configure b <<<"$EAST"
	echo "$EAST" >"$FILE"
	count_reads
	apply_paused $((REQUESTS - 1)) "port_new dev=b-c"
	expect_eq "The result" "$STATUS ${JOB_LINES[*]}" "0 "
	expect_saved "$EAST"
}

test_absent_device_is_awaited()
{
	cat >"$FILE" <<-EOF
		port add b-a
		path add late dev b-f via 192.0.2.2
		group add g working late
		lsp add 100 group g as 200
	EOF
	expect_status 0 "warning: path late waits for device b-f" mp b apply "$FILE"
	topology b-f
	ip -n "$NS-f" address add 192.0.2.2/24 dev f-b
	await_state b "path late" failed=false hop.resolved=true
	listen f-b
	send a-b labels 100
	collect
	expect_route main "f-b 200"
}

test_saved_file_restores_many_bindings()
{
	local count=$((10000 / SLOW))

	{
		echo "$EAST"
		bindings 16 $((15 + count)) "as & on bypass pop"
		bindings 1048575 1048575 "as 16"
	} >"$FILE"
	mp b apply "$FILE"
	mp b save >"$TMP/saved"
	mp b apply /dev/null 2>/dev/null
	expect_state b net lsps=0
	mp b apply "$TMP/saved"
	expect_state b net lsps=$((count + 1))
	expect_eq "What differs from the first file" "$(mp b diff "$FILE")" ""

	listen c-b
	send a-b flow first labels 16 also flow middle labels $((count / 2)) \
		also flow last labels 1048575
	collect
	expect_route first "c-b 16"
	expect_route middle "c-b $((count / 2))"
	expect_route last "c-b 16"
}

run_tests "$@"
