#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# BFD across routers (RFC 5883), and a BFD daemon that runs a session of ours a second time.
# also on: 6.1 newest
#
#   a --- b --- c

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfdd.sh
source "$SELFTESTS/lib/bfdd.sh"

INTERVAL=$((20 * SLOW))

setup()
{
	topology a-b b-c
	printf 'route add default via %s\n' "${ip4[b-a]}" "${ip6[b-a]}" | ip_batch a
	printf 'route add default via %s\n' "${ip4[b-c]}" "${ip6[b-c]}" | ip_batch c
}

# session ROUTER NAME WORD...
session()
{
	mp "$1" trigger replace "$2" bfd udp multihop interval "${INTERVAL}ms" "${@:3}"
}

test_both_families_on_the_wire()
{
	session a v4 via "${ip4[c-b]}"
	session c v4 via "${ip4[a-b]}" src "${ip4[c-b]}"
	session a v6 via "${ip6[c-b]}" src "${ip6[a-b]}"
	session c v6 via "${ip6[a-b]}"
	await_state a "trigger v4" bfd.state=up "bfd.remote_min_tx=${INTERVAL}000" bfd.remote_multiplier=3
	await_state a "trigger v6" bfd.state=up
	start_capture bfd c-b
	pause $((3 * INTERVAL))
	stop_capture bfd
	expect_decoded bfd "ip && bfd" udp.dstport=4784 ip.ttl=254 ip.dsfield.dscp=48 "ip.src=${ip4[a-b]}"
	expect_decoded bfd "ipv6 && bfd" udp.dstport=4784 ipv6.hlim=254 "ipv6.src=${ip6[a-b]}"

	cut_link b-c
	await_state a "trigger v4" failed=true change.cause=bfd-timeout
	await_state a "trigger v6" failed=true
	mend_link b-c
	await_state a "trigger v4" failed=false
	expect_save_restores a
}

test_with_bfdd()
{
	start_bfdd c "${ip4[c-b]} multihop" "${ip4[a-b]}" "$INTERVAL" 3
	session a t via "${ip4[c-b]}"
	WAIT=20000 await_state a "trigger t" bfd.state=up
	cut_link b-c
	await_state a "trigger t" failed=true
	wait_for 5000 bfdd_has_failed
}

bfdd_has_failed()
{
	(($(bfdd_changes c "up -> down")))
}

test_sessions_differ_by_their_addresses_and_vrf()
{
	ip -n "$NS-a" address add 192.0.2.1 dev lo
	ip -n "$NS-b" route add 192.0.2.1 via "${ip4[a-b]}"
	session a one via "${ip4[c-b]}" src "${ip4[a-b]}"
	session a two via "${ip4[c-b]}" src 192.0.2.1
	expect_refusal "already runs BFD between those addresses" a trigger add three bfd udp multihop \
		via "${ip4[c-b]}"

	defer ip -n "$NS-c" link del red
	ip_batch c <<-EOF
		link add red type vrf table 10
		link set red up
		link set c-b master red
		route add default via ${ip4[b-c]} vrf red
	EOF
	session c outside via 192.0.2.1
	session c inside via 192.0.2.1 dev red
	await_state a "trigger two" bfd.state=up
	expect_state a "trigger one" bfd.state=down
	expect_state c "trigger inside" bfd.state=up
	expect_state c "trigger outside" bfd.rx_packets=0
}

test_another_pair_of_addresses_is_left_to_the_host()
{
	ip -n "$NS-a" address add 192.0.2.1 dev lo
	ip -n "$NS-b" route add 192.0.2.1 via "${ip4[a-b]}"
	session a t via "${ip4[c-b]}" src 192.0.2.1
	listen a:udp:4784
	send c udp "${ip4[a-b]}" port 4784
	collect
	expect_flow main received=5

	send a udp "${ip4[c-b]}" port 4784
	expect_state a "trigger t" clash=false
	expect_drops a
}

test_a_second_multihop_session_fails_nothing()
{
	local -n ip
	local down="2040 0318 00000009 00000000 000f4240 000f4240 00000000"

	for ip in ip4 ip6; do
		session a t via "${ip[c-b]}"
		session c "${!ip}" via "${ip[a-b]}"
		await_state c "trigger ${!ip}" bfd.state=up
		send a udp "${ip[c-b]}" port 4784 hex "$down"
		expect_state c "trigger ${!ip}" bfd.state=up change.count=1
		expect_state a "trigger t" clash=true
	done
}

test_the_least_ttl()
{
	session a t via "${ip4[c-b]}" min-ttl 255
	session c t via "${ip4[a-b]}"
	await_state c "trigger t" bfd.state=init
	expect_state a "trigger t" bfd.rx_packets=0
	session a t via "${ip4[c-b]}" min-ttl 254
	await_state a "trigger t" bfd.state=up
}

test_refusals()
{
	expect_status 1 'applies only with "udp"' mp a trigger add t bfd via 192.0.2.1 multihop
	expect_status 1 'applies only with "multihop"' mp a trigger add t bfd dev a-b via 192.0.2.1 udp min-ttl 9
	expect_status 1 "link-local" mp a trigger add t bfd via fe80::1 udp multihop
}

test_a_second_session_is_named_and_fails_nothing()
{
	mp a trigger add t bfd dev a-b via "${ip4[b-a]}" udp interval "${INTERVAL}ms"
	mp b trigger add t bfd dev b-a via "${ip4[a-b]}" udp interval "${INTERVAL}ms"
	await_state b "trigger t" bfd.state=up
	start_bfdd a "${ip4[a-b]}" "${ip4[b-a]}" "$INTERVAL" 3
	WAIT=20000 await_state a "trigger t" clash=true
	pause 3000
	expect_state b "trigger t" bfd.state=up change.count=1
	expect_status 0 "another program on this router" mp a show

	stop_job bfdd-a KILL
	WAIT=7000 await_state a "trigger t" clash=false
}

run_tests "$@"
