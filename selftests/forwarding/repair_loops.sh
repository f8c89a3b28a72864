#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Both neighbours of b have a bypass to it, round a ring and through each other. When b
# itself fails, each repairs the other's repair. The smallest ring is a triangle.
#
#   h --- r0 ---- b ---- rN
#          +- r1 - ... -+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

PACKETS=20

# ring N [LABEL]: label 100 goes from h to b. The bypasses, 9000 and 9001, are stock routes.
# Their last hop pops them, or swaps them for LABEL.
ring()
{
	local i

	LAST=r$1
	topology h-r0 r0-b "$LAST-b"
	for ((i = 0; i < $1; i++)); do
		topology "r$i-r$((i + 1))"
	done
	for ((i = 1; i < $1; i++)); do
		ip_batch "r$i" -M <<-EOF
			route add 9000 as 9000 via inet ${ip4[r$((i + 1))-r$i]}
			route add 9001 as 9001 via inet ${ip4[r$((i - 1))-r$i]}
		EOF
	done

	repairer r0 r1 9000 9001 "${2-}"
	repairer "$LAST" "r$(($1 - 1))" 9001 9000 "${2-}"
	listen r1-r0
}

# repairer ROUTER NEXT OWN-BYPASS OTHERS-BYPASS [LABEL]
repairer()
{
	ip_batch "$1" -M <<-EOF
		route add 100 as 200 via inet ${ip4[b-$1]}
		route add $4 ${5:+as $5} via inet ${ip4[b-$1]}
	EOF
	# No probe would come back here, and nothing waits to restore on such a bypass.
	sync_file "$1" <<-EOF
		neighbour dev $1-b via ${ip4[b-$1]} bypass dev $1-$2 via ${ip4[$2-$1]} push $3
		wtr 60min
		probe off
	EOF
	msync "$1" once
}

# One packet may go round four times before its label is kept off the backup.
expect_no_storm()
{
	send h-r0 labels 100:0:255 count "$PACKETS"
	collect
	expect_between "The packets that r0 has put on its bypass" \
		$((${seen[main.received]} + ${seen[main.duplicated]})) 1 $((PACKETS + 4 * SLOW))
}

b_dies()
{
	carrier_off r0-b
	carrier_off "$LAST-b"
	expect_no_storm
	expect_eq "Whether a router has counted the loop" \
		"$(mp r0 group show | cat - <(mp "$LAST" group show) | grep -cm 1 looped)" 1
}

# Both routers would wait on their backups, each of which leads into the other's.
b_dies_and_returns()
{
	b_dies
	carrier_on "$LAST-b"
	carrier_on r0-b
	pause $((300 * SLOW))
	listen b-r0 "b-$LAST"
	send h-r0 labels 100:0:255 count "$PACKETS"
	collect
	expect_flow main lost=0
	expect_eq "The routers whose wait the loop has ended" \
		"$(mp r0 group show | cat - <(mp "$LAST" group show) | grep -c 'switch.*repair-loop')" 1
}

test_triangle()
{
	ring 1
	b_dies_and_returns
}

test_ring_of_any_size()
{
	RANDOM=${SEED:-1}
	ring $((2 + RANDOM % 4))
	b_dies_and_returns
}

test_stack_that_grows_with_each_round()
{
	ring 2 9100
	b_dies_and_returns
}

# As FRR's loop-free alternates are: each is right for the link, and wrong for the router.
alternates()
{
	local here there

	topology h-r0 r0-b r1-b r0-r1
	for here in r0 r1; do
		there=r$((1 - ${here#r}))
		configure "$here" <<-EOF
			port add $here-$there
			trigger add t manual
			path add direct dev $here-b via ${ip4[b-$here]} trigger t
			path add alternate dev $here-$there via ${ip4[$there-$here]}
			group add g working direct backup alternate non-revertive
			lsp add 100 group g as 100
		EOF
	done
	mp r0 port add r0-h
	LAST=r1
	listen r1-r0
}

test_alternates_without_a_tunnel()
{
	alternates
	b_dies_and_returns
}

# Both still take b for dead, as they do until BFD has come up again.
test_router_that_is_back_unnoticed()
{
	alternates
	mp r0 trigger set t fail
	mp r1 trigger set t fail
	listen b-r0 b-r1
	send h-r0 labels 100 count "$PACKETS"
	collect
	expect_route main "b-r0 100"
	expect_state r0 "group g" state=protecting looped="$PACKETS"
	expect_match "The metrics" "$(mp r0 metrics)" "*group_looped_packets_total{group=\"g\"} $PACKETS*"

	# Likewise for a branch beside others.
	mp r0 group add other working alternate
	mp r0 lsp replace 100 group g as 100 group other drop
	send h-r0 labels 100
	collect
	expect_route main "b-r0 100"
}

# Three routers pass the repair round, and only r0 has its link back. A packet comes to it
# under another label than it will return with, so the other two have a round's start.
test_router_with_a_way_out_is_the_first_to_act()
{
	local link here

	topology h-r0 r0-b r1-b r2-b r0-r1 r1-r2 r2-r0
	for link in r0-r1 r1-r2 r2-r0; do
		here=${link%-*}
		repairer "$here" "${link#*-}" 9000 9000
		carrier_off "$here-b"
	done
	await_state r0 group 0.state=protecting
	carrier_on r0-b
	await_state r0 group 0.state=wait-to-restore
	pause $((300 * SLOW))

	listen b-r0
	send h-r0 labels 100:0:255 count "$PACKETS"
	collect
	expect_flow main lost=0
}

# r1 is mended first, so what r0 has seen of the loop is past when its own wait begins.
test_loop_that_is_over_ends_no_wait()
{
	alternates
	mp r0 trigger set t fail
	mp r1 trigger set t fail
	listen b-r0 b-r1
	start_flow h-r0 labels 100
	await_flow main b-r0
	mp r1 trigger set t clear
	mp r1 group set g clear
	mp r0 trigger set t clear
	await_flow main b-r1
	expect_state r0 "group g" state=do-not-revert
}

test_working_path_that_is_not_resolved_yet()
{
	alternates
	mp r0 trigger set t fail
	mp r1 trigger set t fail
	mp r0 lsp add 101 group g as 101
	ip -n "$NS-r1" -M route add 101 as 201 via inet "${ip4[b-r1]}"
	mp r0 path replace direct dev r0-b via 192.0.2.99
	listen b-r1
	send h-r0 labels 100 flow loops also labels 101 flow main offset $((10000 * SLOW))
	collect
	expect_route main "b-r1 201"
	expect_state r0 "group g" state=do-not-revert "looped>=1"
}

test_working_path_that_another_group_may_take()
{
	alternates
	mp r0 path replace direct dev r0-b via "${ip4[b-r0]}" trigger t exclusive
	mp r0 path add own dev r0-h via "${ip4[h-r0]}"
	mp r0 group add other working own backup direct
	mp r0 trigger set t fail
	mp r1 trigger set t fail
	listen b-r0
	send h-r0 labels 100
	collect
	expect_route main "b-r0 100"

	mp r0 group set other force 2>/dev/null
	send h-r0 labels 100
	collect
	expect_lost main
	expect_drops r0 preempted=5
}

# More packets are in the loop than can be watched.
test_busy_loop()
{
	ring 1
	tc -n "$NS-r1" qdisc add dev r1-r0 root netem delay 50ms limit 100000
	carrier_off r0-b
	carrier_off r1-b
	send h-r0 labels 100:0:255 count 4000 interval $((100 * SLOW))
	pause 1000
	show r0 path
	expect_between "The packets that r0 has put on its bypass" \
		$((${field[0.stats.packets]} + ${field[1.stats.packets]})) 4000 16000
}

# With alternates every prefix's label loops by itself. Label 99 does not, and its packets
# come first, so they fill whatever room there is for watching packets of any label.
test_thousands_of_labels_loop()
{
	local label labels=2000 router

	alternates
	for router in r0 r1; do
		{
			mp "$router" save
			for ((label = 1000; label < 1000 + labels; label++)); do
				echo "lsp add $label group g as $label"
			done
			echo "lsp add 99 group g as 98"
		} | configure "$router"
		mp "$router" trigger set t fail
	done
	ip -n "$NS-r1" -M route add 98 as 97 via inet "${ip4[b-r1]}"

	listen b-r1
	send h-r0 flow sound labels 99 count 4000 interval $((50 * SLOW)) \
		also flow main labels 1000:0:255 spread "$labels" offset $((100000 * SLOW))
	collect
	expect_route sound "b-r1 97"
	show r1 path alternate
	expect_between "The packets that r1 has sent back" "${field[stats.packets]}" "$labels" $((4 * 4000))
}

# In these two, each round pops the last label into a tunnel.
test_loop_that_propagates_the_ttl()
{
	ring 1
	ip -n "$NS-r0" -M route replace 9001 ttl-propagate enabled via inet "${ip4[b-r0]}"
	ip -n "$NS-r1" -M route replace 9000 ttl-propagate enabled via inet "${ip4[b-r1]}"
	ip -n "$NS-r0" -M route replace 100 via inet "${ip4[b-r0]}"
	msync r0 once
	msync r1 once
	b_dies
}

test_loop_that_hides_the_ttl()
{
	ring 1
	on r0 sysctl -qw net.mpls.ip_ttl_propagate=0
	on r1 sysctl -qw net.mpls.ip_ttl_propagate=0
	ip -n "$NS-r0" -M route replace 100 via inet "${ip4[b-r0]}"
	msync r0 once
	b_dies
}

# A bypass may lead back the way that a packet came, and a packet may come twice.
test_what_only_looks_like_a_loop()
{
	ring 1
	carrier_off r0-b
	listen b-r1
	send r1-r0 labels 100 flow back
	send h-r0 labels 100:0:60 also labels 100:0:58 also labels 100:0:60 also labels 100:0:58
	collect
	expect_route back "b-r1 200"
	expect_flow main received=5 duplicated=15
	expect_eq "The groups that counted a loop" "$(mp r0 group show | grep -c looped)" 0
}

# One prefix bounces between the two ends of the LSP, whose other traffic is sound.
test_routing_loop_bars_no_label()
{
	local ttl
	local -a rounds=()

	ring 1
	carrier_off r0-b
	listen b-r1
	for ttl in 60 56 52 48 44 40; do
		rounds+=(also labels "100:0:$ttl" ttl "$ttl")
	done
	send h-r0 flow bouncing "${rounds[@]:1}" also flow main offset 20000
	collect
	expect_route main "b-r1 200"
}

run_tests "$@"
