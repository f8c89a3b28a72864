#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1 newest
# Which packets the module hands up to mplsprot-oam, and how many. icmp.sh has the answers.
#
#   a --- r --- c      r-c has an MTU of 1000
#   x ----+            r-x is no port

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/oam.sh
source "$SELFTESTS/lib/oam.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

ECHO4=(ipv4 dst 127.0.0.1 port 3503 ttl 1)
ECHO6=(ipv6 dst ::ffff:127.1.2.3 port 3503 ttl 1)

setup()
{
	topology a-r r-c x-r
	ip_batch r <<-EOF
		link set r-c mtu 1000
		link add red up type vrf table 10
	EOF
	ip_batch r -M <<-EOF
		route add 200 as 201 via inet ${ip4[c-r]}
		route add 210 dev lo
		route add 220 dev red
		route add 230 via inet ${ip4[c-r]}
		route add 130 as 131/132 via inet ${ip4[c-r]}
	EOF
	configure r <<-EOF
		port add r-a
		path add out dev r-c via ${ip4[c-r]}
		path add here local
		group add out working out
		group add here working here
		lsp add 100 group out as 101
		lsp add 110 group here pop
		lsp add 120 group here as 100
		lsp add 130 group out kernel
	EOF
}

# send_stacks ORIGIN "STACK..." WORD...: a packet under each.
send_stacks()
{
	local -a flows=()
	local stack

	for stack in $2; do
		flows+=(also labels "$stack" seq $((${#flows[@]} / 5)))
	done
	send "$1" count 1 "${@:3}" "${flows[@]:1}"
}

# expect_received TIME-EXCEEDED TOO-BIG ECHO
expect_received()
{
	expect_oam r "time_exceeded.received=$1" "too_big.received=$2" "echo.received=$3"
}

test_expired_packets()
{
	local stacks="100:0:1 100:0:0 200:0:1 999:0:1 130:0:1 0:0:1 0:0:1/100 0/100:0:1"
	stacks+=" 110/100:0:1 110/200:0:1 210/200:0:1 210/210/999:0:1"

	start_oam r
	send_stacks a-r "$stacks"
	send_stacks a-r "$stacks" ipv6
	expect_received 24 0 0
	expect_drops r ttl=24

	# Only the labels that this router looks at count, and only over IP.
	listen c-r
	send_stacks a-r "100:0:2/7000:0:1 200:0:2/7000:0:1 230:0:2/7000:0:1"
	send a-r flow other count 1 labels 100:0:1 raw
	collect
	expect_flow main received=3
	expect_received 24 0 0
}

test_ipv6_may_be_padded_only_to_ethernets_least_size()
{
	local header

	printf -v header "60000000 00003b40 20010db8 %024d 20010db8 %024d" 1 2
	start_oam r
	send a-r labels 100:0:1 hex "$header 0000"
	expect_received 1 0 0
	send a-r labels 100:0:1 hex "$header $(printf %020d 0)"
	expect_drops r ttl=2
	expect_received 1 0 0
}

test_too_big_packets()
{
	start_oam r
	listen c-r
	send_stacks a-r "100 200 110/100 210/200 120" size 996
	send a-r count 1 seq 5 labels 130 size 992 also seq 6 labels 230 size 1000
	collect
	expect_flow main received=7 'reordered>=0'
	expect_received 0 0 0

	send_stacks a-r "100 200 110/100 210/200 120" size 997
	send_stacks a-r 130 size 993
	send_stacks a-r 230 size 1001
	collect
	expect_lost main
	expect_received 0 7 0
}

test_too_big_follows_routes_and_mtus()
{
	start_oam r
	ip -n "$NS-r" -M route replace 200 as 201/202/203 via inet "${ip4[c-r]}"
	send_stacks a-r 200 size 989
	expect_received 0 1 0

	ip -n "$NS-r" link set r-c mtu 900
	pause 20
	send_stacks a-r 200 size 889
	expect_received 0 2 0

	ip -n "$NS-r" link set r-c mtu 1500
	send_stacks a-r 200 size 1400
	expect_received 0 2 0
}

test_echo_requests_that_end_here()
{
	local stacks="none 0 2 1/100 0/1/999 110 210 220 0/110 110/110/110 110/210/220 210/110"
	stacks+=" 100:0:1 200:0:1 999:0:1 110/220:0:1"

	start_oam r
	send_stacks a-r "$stacks" "${ECHO4[@]}"
	expect_received 0 0 16
	send_stacks a-r "$stacks" "${ECHO6[@]}"
	expect_received 0 0 32
	expect_drops r
}

# A veth leaves a socket's checksum undone. Reply mode 1 asks for no reply.
test_an_offloaded_checksum_is_finished()
{
	on a net.ipv4.conf.a-r.route_localnet=1 ip -batch - <<-EOF
		address flush dev lo
		route add 127.0.0.1 encap mpls 110 via ${ip4[r-a]}
	EOF
	start_oam r
	send a udp 127.0.0.1 port 3503 hex "00010000 01010000 00000001 00000001 $(printf %032d 0)"
	expect_oam r echo.received=1 echo.no_reply=1
}

test_other_packets_go_their_way()
{
	ip -n "$NS-r" route add 192.0.2.0/24 via "${ip4[c-r]}"
	start_oam r
	listen c-r
	send_stacks a-r "100 200 230 130 110/100 210/200" flow transit "${ECHO4[@]}"
	send_stacks a-r "none 0 110 210" flow ip port 3503
	send_stacks a-r "none 110 210 1/100" flow loopback dst 127.0.0.1 port 3504
	collect
	expect_flow transit received=6 'reordered>=0'
	expect_flow ip received=4 'reordered>=0'
	expect_received 0 0 0
}

test_only_from_ports()
{
	start_oam r
	send_stacks x-r "200:0:1 210/200:0:1"
	send_stacks x-r 200 size 1200
	send_stacks x-r "none 0 210" "${ECHO4[@]}"
	mp r port add lo
	send r udp 127.0.0.1 port 3503 count 1
	expect_received 0 0 0

	mp r port add r-x
	send_stacks x-r "200:0:1 210/200:0:1"
	send_stacks x-r "none 0 210" "${ECHO4[@]}"
	expect_received 2 0 3
}

test_member_of_a_bridge()
{
	ip_batch r <<-EOF
		link add name br up address ${mac[r-a]} type bridge
		link set r-a master br
	EOF
	mp r port add br
	start_oam r
	send_stacks a-r "none 110" "${ECHO4[@]}"
	send_stacks a-r "100:0:1 200:0:1"
	expect_received 2 0 2
}

test_error_goes_on_from_a_member_whose_bridge_is_no_port()
{
	ip_batch r <<-EOF
		link add name br up address ${mac[r-a]} type bridge
		link set r-a master br
	EOF
	start_oam r
	start_capture error count 1 match "$MPLS_FRAME" c-r
	on r net.mpls.conf.br.input=1 true
	send_stacks a-r 200:0:1/500
	await_capture error
	expect_match "What went on" "${frames[0]}" "*8847000c90fe001f41ff45c0*"
}

test_echo_request_on_a_standby_path()
{
	mp r path add one local
	mp r path add two local
	mp r group add tail working one backup two
	mp r lsp add 300 from tail two group here pop
	start_oam r
	send_stacks a-r 300 "${ECHO4[@]}"
	send_stacks a-r 300
	expect_received 0 0 1
	expect_drops r standby=1
}

test_a_flood_starves_no_other_source()
{
	oam_file r <<<$'rate 20\nsource-rate 1'
	start_oam r
	send a-r labels 100:0:1 count 200 interval 100
	expect_oam r time_exceeded.received=200 'time_exceeded.over_source_rate>=189' \
		'time_exceeded.over_source_rate<=190' time_exceeded.over_rate=0

	# Each may share the first one's rate by chance, but not all of them.
	pause 500
	send a-r labels 100:0:1 count 1 src 192.0.2.11 also src 192.0.2.12 also src 192.0.2.13 \
		also src 192.0.2.14
	expect_oam r time_exceeded.received=204 'time_exceeded.sent_down_lsp>=13'
}

test_a_flood_starves_no_other_kind()
{
	local -a flows=()
	local host

	oam_file r <<<$'rate 1\nsource-rate 1000'
	start_oam r
	for host in {11..20}; do
		flows+=(also src "192.0.2.$host")
	done
	send a-r labels 100:0:1 count 5 "${flows[@]:1}"
	send_stacks a-r 100 size 1200
	send_stacks a-r 110 "${ECHO4[@]}"
	expect_oam r time_exceeded.over_rate=40 time_exceeded.sent_down_lsp=10 \
		too_big.sent_down_lsp=1 echo.received=1 echo.over_rate=0

	oam_file r <<<$'rate 1000\nsource-rate 1000'
	signal_job oam-r HUP
	await_oam_log r "up to 1000 packets"
	wait_for 15000 eval 'send_stacks a-r 100:0:1; _oam_counts r "time_exceeded.sent_down_lsp>=11"'
	send a-r labels 100:0:1 count 50
	expect_oam r 'time_exceeded.sent_down_lsp>=61'
}

test_a_full_socket_is_counted()
{
	oam_file r <<<$'rate 100000\nsource-rate 100000'
	start_oam r
	signal_job oam-r STOP
	send a-r labels 100 size 1400 fragmentable count 5000 interval 20
	signal_job oam-r CONT
	expect_oam r too_big.received=5000 'too_big.lost>=1'
	expect_oam r "too_big.may_fragment=$((5000 - ${field[too_big.lost]}))"
}

test_sources_are_checked()
{
	oam_file r <<-EOF
		allow time-exceeded 192.0.2.0/25 2001:db8::1
		allow too-big none
		allow echo 198.51.100.0/24
	EOF
	start_oam r
	send a-r count 1 labels 100:0:1 src 192.0.2.127 also src 192.0.2.128 also src 127.0.0.1 \
		also src 224.0.0.1 also ipv6 src 2001:db8::1 dst 2001:db8::2 also src 2001:db8::3
	send_stacks a-r 100 size 1200
	send_stacks a-r 110 "${ECHO4[@]}"
	expect_oam r time_exceeded.sent_down_lsp=2 time_exceeded.not_allowed=2 \
		time_exceeded.bad_source=2 too_big.not_allowed=1 echo.not_allowed=1
	expect_status 0 "too-big: received 1 not-allowed 1" on r mplsprot-oam show

	oam_file r <<<"allow too-big 192.0.2.1/8"
	signal_job oam-r HUP
	await_oam_log r "keeping the previous configuration"
	send_stacks a-r 100 size 1200
	expect_oam r too_big.not_allowed=2

	oam_file r </dev/null
	signal_job oam-r HUP
	await_oam_log r "again"
	send_stacks a-r 100 size 1200
	expect_oam r too_big.not_allowed=2 too_big.sent_down_lsp=1
}

test_only_while_someone_listens()
{
	start_oam r
	send_stacks a-r 200:0:1
	expect_received 1 0 0
	stop_job oam-r KILL
	expect_status 2 "no mplsprot-oam answers in this network namespace" on r mplsprot-oam show

	# Now it is stock MPLS that drops it.
	pause 200
	send_stacks a-r 200:0:1
	expect_drops r ttl=1

	# With no file at all.
	spawn_on r oam-r mplsprot-oam run 2>"$TMP/r.oam.log"
	await_oam_log r "answering up to 1000 packets a second of each kind, 100 from one source"
	send_stacks a-r 200:0:1
	expect_received 1 0 0
}

test_one_privileged_listener()
{
	exchange "${NOBODY[@]}" <<-EOF
		punt_listen => EPERM*
		punt_inject ifindex=1 packet=hex:00064140 => EPERM*
		punt_get => ENOTCONN: no program listens for packets*
	EOF
	exchange <<-EOF
		punt_listen rate=0 => ERANGE*
		punt_listen source_rate=100001 => ERANGE*
		punt_inject ifindex=1 => EINVAL: a packet and its device's index are required
		punt_inject ifindex=77 packet=hex:00064140 => ENODEV: no device has the index 77
		punt_listen => OK*
		punt_listen rate=5 => OK*
		! echo punt_listen | rawnl >$TMP/second => *
		punt_get => OK messages=1*
	EOF
	expect_match "A second listener's answer" "$(<"$TMP/second")" "EBUSY: another program already listens*"
	exchange <<<"punt_get => ENOTCONN*"

	start_oam a
	exchange <<<"punt_listen => EBUSY*"
	expect_status 2 "another mplsprot-oam is running" on a mplsprot-oam run
}

run_tests "$@"
