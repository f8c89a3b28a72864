#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A repair that is held after its route has changed (RFC 8333). The new route leads to e.
#
#   a --- b --- c
#         +---- d
#         +---- e

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

# use_binding WORD...
use_binding()
{
	mp b lsp replace 100 group g as 200 on east kernel route dev b-c via "${ip4[c-b]}" as 200 "$@"
}

reroute()
{
	ip -n "$NS-b" -M route replace 100 as "${1:-400}" via inet "${ip4[e-b]}"
}

setup()
{
	topology a-b b-c b-d b-e
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	ip -n "$NS-b" address add 192.0.2.1 dev lo
	ip -n "$NS-d" -M route add 9000 via inet "${ip4[b-d]}"
	configure b <<-EOF
		port add b-a
		trigger add t manual
		trigger add u manual
		trigger add p probe dev b-d via ${ip4[d-b]} push 9000 from 192.0.2.1
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000 trigger u trigger p
		group add g working east backup bypass
	EOF
	await_state b "path bypass" probe=verified
	listen c-b d-b e-b
}

# expect_way_from LINK ROUTE
expect_way_from()
{
	send "$1" labels 100
	collect
	expect_route main "$2"
}

expect_way()
{
	expect_way_from a-b "$1"
}

test_the_hold_is_bounded()
{
	use_binding hold 1s linger 10s
	mp b trigger set t fail
	start_flow a-b labels 100
	ip -n "$NS-b" -M route del 100
	pause 300
	now
	reroute
	expect_state b "lsp 100" held=true stale=false
	pause 500
	reroute 401
	await_flow main e-b
	collect
	expect_route main "d-b 9000/200" "e-b 401"
	# It is counted in jiffies, of which the first has already begun.
	expect_between "The hold, in ms" $(((${seen[main.run.1.first]} / 1000 - NOW) / 1000)) 990 $((1100 * SLOW))
	expect_state b "lsp 100" held=false stale=true
	expect_save_restores b
}

test_a_deleted_route_is_bridged_for_a_time()
{
	use_binding bridge 1s
	start_flow a-b labels 100
	await_flow main c-b
	ip -n "$NS-b" -M route del 100
	pause 100
	reroute
	await_flow main e-b
	collect
	expect_flow main "route=c-b 200, e-b 400" lost=0

	ip -n "$NS-b" -M route replace 100 as 200 via inet "${ip4[c-b]}"
	ip -n "$NS-b" -M route del 100
	await_state b "lsp 100" stale=true
	send a-b labels 100
	collect
	expect_lost main
}

# What e sends shows that it still counts on b's old route.
test_what_a_new_next_hop_sends_back_goes_the_old_way()
{
	mp b port add b-e
	use_binding settle 100s
	expect_save_restores b
	reroute
	expect_state b "lsp 100" stale=true
	expect_way "e-b 400"
	expect_way_from e-b "c-b 200"

	ip -n "$NS-b" -M route del 100
	expect_way "c-b 200"
	reroute 401
	expect_way "e-b 401"
	mp b trigger set t fail
	expect_way_from e-b "d-b 9000/200"
}

test_settling_is_bounded()
{
	mp b port add b-e
	use_binding settle 1s
	reroute
	pause 600
	reroute 401
	pause $((400 + 100 * SLOW))
	expect_way_from e-b "e-b 401"
}

# On one device, a packet that comes back looks like any other.
test_nothing_settles_on_the_device_of_the_old_route()
{
	mp b port add b-c
	use_binding settle 100s
	ip -n "$NS-b" -M route replace 100 as 201 via inet "${ip4[c-b]}"
	expect_way_from c-b "c-b 201"
}

# The module has been asking for e while the link was cut, and its next try is most of a second away.
test_a_new_route_does_not_wait_for_the_next_solicitation()
{
	local via

	use_binding
	silence e-b
	ip -n "$NS-b" neigh flush dev b-e
	mp b path add south dev b-e via "${ip4[e-b]}"
	mp b path add south6 dev b-e via "${ll6[e-b]}"
	pause 100
	unsilence e-b
	reroute
	pause 20
	for via in "${ip4[e-b]}" "${ll6[e-b]}"; do
		expect_match "The entry" "$(ip -n "$NS-b" neigh show "$via")" "*REACHABLE*"
	done
}

# b's own route has moved to e, as a daemon's does just before the label's.
use_ip_route()
{
	ip -n "$NS-b" route add 203.0.113.1 encap mpls 400/77 via "${ip4[e-b]}"
	mp b ingress add holding dev b-e via "${ip4[e-b]}" label 400 hold-with 100 group g as 200
}

expect_ip_way()
{
	send b udp 203.0.113.1
	collect
	expect_route main "$1"
}

test_an_ip_route_is_held_with_the_label()
{
	use_binding hold $((2 * SLOW))s
	use_ip_route
	expect_save_restores b
	expect_ip_way "e-b 400/77"
	mp b trigger set t fail
	expect_ip_way "d-b 9000/200/77"
	expect_state b "ingress holding" holding=true
	reroute
	expect_ip_way "d-b 9000/200/77"
	await_state b "ingress holding" holding=false
	expect_ip_way "e-b 400/77"
}

test_an_ip_route_is_held_only_where_the_label_would_be()
{
	use_ip_route
	mp b trigger set t fail
	expect_ip_way "e-b 400/77"
	use_binding
	expect_ip_way "e-b 400/77"
	mp b group add other working east backup bypass
	mp b lsp replace 100 group other as 200 route dev b-c via "${ip4[c-b]}" as 200 hold 100s
	expect_ip_way "e-b 400/77"
	use_binding hold 100s
	expect_ip_way "d-b 9000/200/77"

	ip -n "$NS-d" -M route del 9000
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from 192.0.2.1 src 192.0.2.7
	expect_ip_way "e-b 400/77"
}

test_a_hold_comes_before_the_ordinary_ingress()
{
	use_binding hold 100s
	use_ip_route
	mp b path add south dev b-e via "${ip4[e-b]}" drained
	mp b group add south working south backup bypass
	mp b ingress add ordinary dev b-e via "${ip4[e-b]}" label 400 group south as 444
	expect_ip_way "d-b 9000/444/77"
	mp b trigger set t fail
	expect_ip_way "d-b 9000/200/77"
	expect_refusal "another ingress already has" b ingress add x dev b-e via "${ip4[e-b]}" label 400 \
		hold-with 101 group g pop
}

test_only_a_repair_is_held()
{
	use_binding hold 100s
	reroute
	expect_way "e-b 400"
	mp b trigger set t fail
	expect_way "e-b 400"
}

test_it_ends_when_the_backup_fails()
{
	use_binding hold 100s
	mp b trigger set t fail
	reroute
	expect_way "d-b 9000/200"
	mp b trigger set u fail
	expect_way "e-b 400"
}

test_it_ends_when_the_route_returns()
{
	use_binding hold 100s
	mp b trigger set t fail
	reroute
	ip -n "$NS-b" -M route replace 100 as 200 via inet "${ip4[c-b]}"
	expect_state b "lsp 100" held=false stale=false
}

test_a_backup_that_was_never_proved_is_not_held()
{
	use_binding hold 100s
	ip -n "$NS-d" -M route del 9000
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from 192.0.2.1 src 192.0.2.7
	mp b trigger set t fail
	expect_way "d-b 9000/200"
	reroute
	expect_way "e-b 400"
}

test_nothing_waits_to_restore_on_a_backup_that_was_never_proved()
{
	use_binding
	mp b trigger set t fail
	mp b trigger set t clear
	expect_way "d-b 9000/200"
	ip -n "$NS-d" -M route del 9000
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from 192.0.2.1 src 192.0.2.7
	expect_way "c-b 200"
}

# The backup has broken together with the working path, as it would with the neighbour's death.
test_reprove_needs_a_probe_since_the_switch()
{
	use_binding hold 100s reprove
	ip -n "$NS-d" -M route del 9000
	mp b trigger set t fail
	reroute
	expect_way "e-b 400"
	expect_state b "path bypass" probe=verified

	ip -n "$NS-d" -M route add 9000 via inet "${ip4[b-d]}"
	await_state b "lsp 100" held=true
	expect_way "d-b 9000/200"
}

test_reprove_counts_from_a_failure_after_a_drain()
{
	use_binding hold 100s reprove
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t drained
	expect_way "d-b 9000/200"
	ip -n "$NS-d" -M route del 9000
	mp b trigger set t fail
	reroute
	expect_way "e-b 400"
}

test_it_ends_when_the_probes_stop()
{
	use_binding hold 100s
	mp b trigger set t fail
	reroute
	ip -n "$NS-d" -M route del 9000
	await_state b "path bypass" probe=failed
	expect_way "e-b 400"
}

test_reprove_takes_no_time_on_a_sound_backup()
{
	use_binding hold 100s reprove
	mp b trigger set t fail
	reroute
	expect_state b "lsp 100" held=true
}

# The member that is left is the group's active path before and after.
test_reprove_in_a_group_that_shares_load()
{
	mp b group replace g working bypass working east
	use_binding hold 100s reprove
	ip -n "$NS-d" -M route del 9000
	mp b trigger set t fail
	reroute
	expect_way "e-b 400"

	ip -n "$NS-d" -M route add 9000 via inet "${ip4[b-d]}"
	await_state b "lsp 100" held=true
}

# Each switch would put the regular probes off, and send at a rate that no quota has allowed.
test_switching_to_and_fro_keeps_no_probe_from_failing()
{
	local i

	use_binding hold 100s reprove
	mp b group replace g working east backup bypass wtr 0
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from 192.0.2.1 \
		interval $((100 * SLOW))ms
	ip -n "$NS-d" -M route del 9000
	for ((i = 0; i < 12; i++)); do
		mp b trigger set t fail
		pause $((50 * SLOW))
		mp b trigger set t clear
	done
	expect_state b "trigger p" failed=true "probe.tx_packets<=40"
}

run_tests "$@"
