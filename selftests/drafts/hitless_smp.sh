#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --wall-clock --one-thread
# also on: 6.1
# Hitless 1+1 on two CPUs: both number packets at a, and at d each takes one path's copies.
# No queue, window or timer is small enough for a stalled CPU to change the outcome.
#
#   h --- a --- b --- c --- d --- h    north
#         +---- e --- f ----+          south

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"

# From each CPU in a round.
COUNT=200

PATIENCE=60000

setup()
{
	local dev backlog=/proc/sys/net/core/netdev_max_backlog

	defer sysctl -qw "net.core.netdev_max_backlog=$(<"$backlog")"
	echo 100000 >"$backlog"

	build_hitless 28 window 16384 resync 60min
	ip netns exec "$NS-d" sh -c 'echo 1 >/sys/class/net/d-c/queues/rx-0/rps_cpus &&
		echo 2 >/sys/class/net/d-f/queues/rx-0/rps_cpus'

	# Packets that wait for a neighbour have only a short queue.
	for dev in a-b b-c c-d a-e e-f f-d d-h; do
		peer_of "$dev"
		ip -n "$NS-${dev%-*}" neigh replace "${ip4[$PEER]}" lladdr "${mac[$PEER]}" dev "$dev"
	done
	arrived=0
}

# IP counts a packet after the listener has been given it.
all_have_arrived()
{
	local -a counters

	on h cat /proc/net/snmp >"$TMP/snmp"
	{ read -r && read -ra counters; } <"$TMP/snmp"
	_why="h has received ${counters[3]} packets of $arrived"
	((counters[3] >= arrived))
}

# round [COMMAND...]: run it while both CPUs send.
round()
{
	local cpu

	for cpu in 0 1; do
		spawn "cpu$cpu" taskset -c "$cpu" traffic send netns "$NS-h" dev h-a to "${mac[a-h]}" \
			flow "cpu$cpu" labels 100 count "$COUNT" interval 0
	done
	"$@"
	join_job cpu0
	join_job cpu1
	arrived=$((arrived + 2 * COUNT))
	wait_for "$PATIENCE" all_have_arrived
	collect
	for cpu in cpu0 cpu1; do
		expect_eq "What $cpu had delivered, and duplicated," \
			"${seen[$cpu.received]} ${seen[$cpu.duplicated]}" "$COUNT 0"
	done
}

test_copies_race_and_paths_are_cut()
{
	local dev

	round
	round
	WAIT=$PATIENCE await_state d "group a" merged.missed.{0,1}.packets=0

	delay e-f 20
	for dev in a-b a-e; do
		round silence "$dev"
		round
		round unsilence "$dev"
	done
	round mp d group replace a working south backup north merge sequence 28 window 16000 \
		resync 60min

	expect_state d "group a" "merged.delivered=$arrived" merged.lost=0 merged.resyncs=0 \
		"merged.missed.0.packets>=$((2 * COUNT))" "merged.missed.1.packets>=$((2 * COUNT))"
	# Each CPU has counted its own share.
	expect_state a "path north" "stats.packets=$arrived"
}

run_tests "$@"
