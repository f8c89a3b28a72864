#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync at a, as the data plane of a scripted bfdd. soak/sync_bfdd.sh has a real one.
#
#   a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

ADD=2 DELETE=3
MULTIHOP=1 ECHO=8 PASSIVE=32 SHUTDOWN=64
STATES=(admin-down down init up)
INTERVAL=$((10000 * SLOW))

setup()
{
	topology a-b
	SHARED=sync:a-b:${ip4[b-a]} OWN=sync:bfdd/a-b:${ip4[b-a]}
	SOCKET=$TMP/frr/bfdd_dplane.sock
	mkdir "$TMP/frr"
	declare -gA heard=()
}

spawn_bfdd()
{
	spawn_on a bfdd traffic bfdd "$SOCKET"
	read_job bfdd
}

expect_line()
{
	read_job bfdd
	expect_match "what bfdd got" "$REPLY" "$1"
}

# serve LINE...: of the file.
serve()
{
	spawn_bfdd
	printf '%s\n' "frr data-plane $SOCKET" "$@" | sync_file a
	start_sync a
	expect_line connected
}

# peer WORD...: b's end of the session.
peer()
{
	configure b <<-EOF
		port add b-a
		trigger add t bfd $* interval ${INTERVAL}us
	EOF
}

serve_on_the_gach()
{
	peer dev b-a via "${ip4[a-b]}"
	serve "detect bfd interval ${INTERVAL}us"
	session $ADD 1 "${ip4[b-a]}" a-b
	await_heard 1 up
}

say()
{
	echo "$1" >&"${_job_in[bfdd]}"
}

# message TYPE DISCRIMINATOR PEER [DEV [FLAGS [SOURCE]]]: sets MESSAGE. Addresses are IPv4.
message()
{
	local source=${6:-0.0.0.0} dev=${4-} addresses timers name='' i

	for ((i = 0; i < ${#dev}; i++)); do
		printf -v name %s%02x "$name" "'${dev:i:1}"
	done
	# shellcheck disable=SC2086
	printf -v addresses %02x%02x%02x%02x%024d ${source//./ } 0 ${3//./ } 0
	printf -v timers %08x%08x%024dfe05 $((2 * INTERVAL)) $((2 * INTERVAL)) 0
	printf -v MESSAGE 0100%04x0000008c%08x%s%08x%s%012d%s%0*d "$1" "${5:-0}" "$addresses" "$2" \
		"$timers" 0 "$name" $((128 - ${#name})) 0
}

session()
{
	message "$@"
	say "$MESSAGE"
}

# Reads a message, and notes in "heard" the states that each session has been through.
hear()
{
	local discr state

	read_job bfdd
	[[ $REPLY == 01* ]] || fail "The connection was $REPLY"
	[[ $REPLY == 01000004* ]] || return 0
	discr=$((16#${REPLY:16:8})) state=${STATES[16#${REPLY:64:2}]}
	[[ ${heard[$discr]-} == *" $state" ]] || heard[$discr]+=" $state"
}

# await_heard DISCRIMINATOR STATE
await_heard()
{
	until [[ ${heard[$1]-} == *" $2" ]]; do
		hear
	done
}

# expect_heard DISCRIMINATOR GLOB: of all that came before the answer to an echo request.
expect_heard()
{
	say "0100000000070018 0000000000000000 0123456789abcdef"
	until hear && [[ $REPLY == 0100000100070018*0123456789abcdef ]]; do :; done
	expect_match "the states of session $1" "${heard[$1]# }" "$2"
}

has_no_trigger()
{
	! mp a trigger show "$1" &>/dev/null
}

# Prints the ID of each holder in a.
holders()
{
	local process

	for process in /proc/[0-9]*; do
		[[ ! $process/ns/net -ef /run/netns/$NS-a || $(<"$process/comm") != mplsprot-hold ]] ||
			echo "${process#/proc/}"
	done 2>/dev/null
}

has_holders()
{
	[[ $(holders | wc -l) == "$1" ]]
}

test_a_neighbour_has_one_verdict()
{
	local discr

	serve_on_the_gach
	expect_state a "trigger $SHARED" bfd.state=up "interval=$INTERVAL"
	discr=${field[bfd.discr]}
	say "010000050009000c 00000001"
	until hear && [[ $REPLY == 0100000600090050* ]]; do :; done
	expect_between "packets received" $((16#${REPLY:48:16})) 1 10000

	cut_link a-b
	await_heard 1 down
	session $DELETE 1 "${ip4[b-a]}" a-b
	pause 100
	session $ADD 2 "${ip4[b-a]}" a-b
	mend_link a-b
	await_heard 2 up
	expect_state a "trigger $SHARED" "bfd.discr=$discr"

	# RFC 5882, section 3.2
	mp b trigger del t
	await_heard 2 admin-down
	expect_heard 2 "down up admin-down"
}

test_a_busy_daemon_delays_no_verdict()
{
	local start

	require_command strace
	serve_on_the_gach
	# Of the main thread alone, which soon sends a heartbeat.
	spawn strace strace -qo /dev/null -e "inject=sendmsg:delay_enter=$((10 * SLOW))s" -p "${_job_pid[sync-a]}"
	pause 1500
	now
	start=$NOW
	cut_link a-b
	await_heard 1 down
	now
	expect_between microseconds $((NOW - start)) 0 $((20 * INTERVAL))
}

test_others_get_triggers_of_their_own()
{
	peer dev b-a via "${ip4[a-b]}" udp
	serve
	session $ADD 1 "${ip4[b-a]}" "" $((ECHO | PASSIVE))
	session $ADD 2 192.0.2.77
	await_heard 1 up
	expect_state a "trigger $OWN" udp=true "interval=$((2 * INTERVAL))" multiplier=5
	await_log a "${ip4[b-a]} sends no Echo packets"
	await_log a "${ip4[b-a]} is not passive"
	await_log a "192.0.2.77 stays down, as no single interface leads there"

	session $ADD 1 "${ip4[b-a]}" "" $SHUTDOWN
	await_heard 1 admin-down
	await_state b "trigger t" unmonitored=true failed=false
	session $ADD 1 "${ip4[b-a]}"
	await_heard 1 up

	session $DELETE 1 "${ip4[b-a]}"
	pause 2000
	expect_state a "trigger $OWN" bfd.state=up
}

test_multihop_outlives_its_session_for_a_while()
{
	local name=sync:bfdd/lo:${ip4[b-a]} discr

	INTERVAL=$((20 * INTERVAL))
	peer via "${ip4[a-b]}" udp multihop
	serve
	session $ADD 1 "${ip4[b-a]}" "" $MULTIHOP "${ip4[a-b]}"
	await_heard 1 up
	name+=/${ip4[a-b]}
	expect_state a "trigger $name" multihop=true min_ttl=254
	discr=${field[bfd.discr]}

	# As bgpd does when it loses its connection.
	session $DELETE 1 "${ip4[b-a]}" "" $MULTIHOP "${ip4[a-b]}"
	session $ADD 2 "${ip4[b-a]}" "" $MULTIHOP
	await_heard 2 up
	session $DELETE 2 "${ip4[b-a]}" "" $MULTIHOP
	pause 29000
	expect_state a "trigger $name" "bfd.discr=$discr"
	pause 1100
	wait_for 2000 has_no_trigger "$name"
}

test_restarts_keep_the_connection()
{
	local signal

	serve_on_the_gach
	for signal in TERM KILL; do
		stop_job sync-a "$signal"
		start_sync a
		pause 200
		wait_for 2000 has_holders 1
	done
	kill -KILL "$(holders)"
	wait_for 3000 has_holders 1

	# Half a message is read by one process, and the rest by another.
	message $ADD 2 "${ip4[b-a]}" "" $MULTIHOP
	say "${MESSAGE:0:100}"
	pause 50
	stop_job sync-a KILL
	say "${MESSAGE:100}"
	expect_heard 1 "down up"

	cut_link a-b
	await_heard 1 down
	mend_link a-b
	await_heard 1 up
	msync a once 2>/dev/null || true
	expect_state a "trigger sync:bfdd/lo:${ip4[b-a]}" multihop=true
	expect_heard 1 "down up down up"
}

test_flush_ends_the_holder()
{
	serve_on_the_gach
	stop_job sync-a
	msync a flush
	await_heard 1 admin-down
	wait_for 2000 has_holders 0
	expect_eq states "${heard[1]}" " down up admin-down"
}

test_finds_a_bfdd_that_comes_and_goes()
{
	sync_file a <<<frr
	start_sync a
	spawn_on a vty traffic answer "$TMP/frr/bfdd.vty" /dev/null
	spawn_bfdd
	expect_line connected
	stop_job bfdd KILL
	await_log a "it has closed the connection"
	wait_for 2000 has_holders 0

	spawn_bfdd
	expect_line connected
	say "0200000200000008"
	expect_line closed
	await_log a "malformed"
	expect_line connected

	sync_file a <<<"frr data-plane off"
	signal_job sync-a HUP
	expect_line closed
	wait_for 2000 has_holders 0
}

test_a_clash_is_named()
{
	peer dev b-a via "${ip4[a-b]}" udp
	sync_file a <<<"neighbour dev a-b via ${ip4[b-a]} detect bfd udp interval ${INTERVAL}us"
	start_sync a
	await_state b "trigger t" bfd.state=up
	send a udp "${ip4[b-a]}" port 3784 ttl 255 hex "20400318 00000001 00000000 000f4240 000f4240 00000000"
	await_log a "trigger $SHARED clashes with another program's BFD session"
	expect_status 0 "--dplaneaddr" msync a list
	expect_state b "trigger t" bfd.state=up change.cause=bfd-up
}

run_tests "$@"
