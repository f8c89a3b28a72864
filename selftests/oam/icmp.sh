#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: newest
# mplsprot-oam's ICMP errors, as traceroute, TCP and tshark see them.
#
#   h --- a --- b --- c --- d --- z      The LSP runs from a to d. b has bindings, and c stock routes.
#               +--2--+                  The way back is an LSP too, so b and c have no route to h.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/oam.sh
source "$SELFTESTS/lib/oam.sh"

H4=198.51.100.0/30
H6=2001:db8:1::/64

setup()
{
	topology h-a a-b b-c c-d d-z b-c-2
	ip_batch h <<<"route add default via ${ip4[a-h]}"$'\n'"route add default via ${ip6[a-h]}"
	ip_batch z <<<"route add default via ${ip4[d-z]}"$'\n'"route add default via ${ip6[d-z]}"
	ip_batch b -M <<<"route add 402 as 401 via inet ${ip4[a-b]}"
	ip_batch c -M <<-EOF
		route add 200 as 300 via inet ${ip4[d-c]}
		route add 403 as 402 via inet ${ip4[b-c]}
		route add 900 dev lo
	EOF
	configure b <<-EOF
		port add b-a
		trigger add t manual
		path add direct dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-c-2 via ${ip4[c-b-2]} push 900
		group add g working direct backup bypass
		lsp add 100 group g as 200
	EOF
	configure c <<<$'port add c-b\nport add c-b-2'
	configure d <<<"port add d-c"
}

# edges [vrf]: a and d put the hosts' traffic into the LSPs. With "vrf" it is a VPN's, label 500.
edges()
{
	local router inner=${1:+/500} vrf=${1:+vrf red}

	for router in a-h d-z; do
		[[ -z $vrf ]] || ip_batch "${router%-*}" <<-EOF
			link add red up type vrf table 10
			link set $router master red
			address replace ${ip6[$router]}/64 dev $router nodad
			address replace ${ll6[$router]}/64 dev $router nodad
		EOF
		[[ -z $vrf ]] || ip -n "$NS-${router%-*}" -M route add 500 dev red
	done
	ip_batch a <<-EOF
		route add ${ip4[z-d]} $vrf encap mpls 100$inner via ${ip4[b-a]} dev a-b
		route add ${ip6[z-d]} $vrf encap mpls 100$inner via ${ip6[b-a]} dev a-b
	EOF
	ip_batch d <<-EOF
		route add $H4 $vrf encap mpls 403$inner via ${ip4[c-d]} dev d-c
		route add $H6 $vrf encap mpls 403$inner via ${ip6[c-d]} dev d-c
	EOF
	ip -n "$NS-a" -M route add 401 dev lo
	ip -n "$NS-d" -M route add 300 dev lo
}

# expect_trace ROUTER "OPTIONS AND ADDRESS" HOP...: each is an address and any extension.
expect_trace()
{
	local got

	# The first run resolves the neighbours.
	# shellcheck disable=SC2086
	on "$1" traceroute -n -q 1 -w 3 $2 -f 30 -m 30 >/dev/null
	# shellcheck disable=SC2086
	got=$(on "$1" traceroute -n -e -q 1 -N 1 -m 6 -w 3 $2 |
		awk 'NR > 1 { print $2 ($3 ~ /^</ ? " " $3 : "") }')
	[[ $got == "$(printf '%s\n' "${@:3}")" ]] ||
		fail "traceroute $2 gives:" "$got" "and not:" "${@:3}" "$(describe_core)"
}

# describe_core: for telling where a reply went missing.
describe_core()
{
	local router

	for router in b c d; do
		echo "$router:"
		on "$router" mplsprot-oam show
		mp "$router" -s show
		cat "$TMP/$router.oam.log"
	done 2>&1 || true
}

# expect_core_traced ip4|ip6 [OPTION]: to stock MPLS, popping to lo and routing on are two hops.
expect_core_traced()
{
	local -n ip=$1

	expect_trace h "${2-} ${ip[z-d]}" "${ip[a-h]}" "${ip[b-a]} <MPLS:L=100,E=0,S=1,T=1>" \
		"${ip[c-b]} <MPLS:L=200,E=0,S=1,T=1>" "${ip[d-c]} <MPLS:L=300,E=0,S=1,T=1>" \
		"${ip[d-c]}" "${ip[z-d]}"
}

test_traceroute_shows_every_hop()
{
	edges
	start_oam b c d
	expect_core_traced ip4
	expect_core_traced ip6
	expect_core_traced ip4 -I
	expect_oam b time_exceeded.sent_down_lsp=3 time_exceeded.sent_by_route=0
	expect_oam d time_exceeded.sent_down_lsp=0 time_exceeded.sent_by_route=3
}

# The core's own routes to those addresses lead elsewhere.
test_traceroute_inside_a_vrf()
{
	local family

	edges vrf
	ip_batch b <<-EOF
		link add out up type dummy
		route add default dev out
		route add ::/0 dev out
	EOF
	ip_batch c <<-EOF
		link add out up type dummy
		route add $H4 dev out
		route add $H6 dev out
	EOF
	start_oam b c d
	for family in ip4 ip6; do
		local -n ip=$family

		expect_trace h "${ip[z-d]}" "${ip[a-h]}" \
			"${ip[b-a]} <MPLS:L=100,E=0,S=0,T=1/L=500,E=0,S=1,T=1>" \
			"${ip[c-b]} <MPLS:L=200,E=0,S=0,T=1/L=500,E=0,S=1,T=2>" \
			"${ip[d-z]} <MPLS:L=300,E=0,S=0,T=1/L=500,E=0,S=1,T=3>" "${ip[z-d]}"
		unset -n ip
	done
	expect_trace a "-i red ${ip4[z-d]}" \
		"${ip4[b-a]} <MPLS:L=100,E=0,S=0,T=1/L=500,E=0,S=1,T=1>" \
		"${ip4[c-b]} <MPLS:L=200,E=0,S=0,T=1/L=500,E=0,S=1,T=2>" \
		"${ip4[d-z]} <MPLS:L=300,E=0,S=0,T=1/L=500,E=0,S=1,T=3>" "${ip4[z-d]}"
}

# The addresses take several messages, and change while the daemon is kept from reading the next.
test_the_first_error_is_sent_while_addresses_change()
{
	local i

	edges
	ip -n "$NS-b" link add many type dummy
	for ((i = 1; i <= 1500; i++)); do
		echo "address add 2001:db8:f::$i/128 dev many nodad"
	done | ip_batch b
	start_oam b
	spawn slow bash -c "exec strace -o /dev/null -e inject=recvmsg:delay_enter=20000 \
		-p ${_job_pid[oam-b]} 2>&1"
	read_job slow
	# shellcheck disable=SC2016
	spawn_on b churn bash -c 'for ((i = 1; ; i++)); do
		read -rt 0.1 || echo "address add 2001:db8:e::$i/128 dev many nodad"; done | ip -batch -'
	expect_trace h "-f 2 -m 2 ${ip4[z-d]}" "${ip4[b-a]} <MPLS:L=100,E=0,S=1,T=1>"
	await_oam_log b "they keep changing"
}

test_a_route_back_shows_where_an_lsp_breaks()
{
	edges
	ip -n "$NS-c" -M route del 200
	ip_batch b <<<"route add $H4 via ${ip4[a-b]}"$'\n'"route add $H6 via ${ip6[a-b]}"
	ip_batch c <<<"route add $H4 via ${ip4[b-c]}"
	start_oam b c
	expect_trace h "-m 4 -w 0.3 ${ip4[z-d]}" "${ip4[a-h]}" "${ip4[b-a]} <MPLS:L=100,E=0,S=1,T=1>" \
		"${ip4[c-b]} <MPLS:L=200,E=0,S=1,T=1>" "*"
	expect_trace h "-m 3 -w 0.3 -f 2 ${ip6[z-d]}" "${ip6[b-a]} <MPLS:L=100,E=0,S=1,T=1>" "*"
	expect_oam c time_exceeded.sent_by_route=1 time_exceeded.no_way_back=1
}

test_which_route_back_is_believed()
{
	ip -n "$NS-b" route add default via "${ip4[a-b]}"
	start_oam b
	send a-b count 1 labels 100:0:1
	expect_oam b time_exceeded.sent_down_lsp=1

	ip -n "$NS-b" route add 192.0.2.0/24 via "${ip4[a-b]}"
	send a-b count 1 labels 100:0:1 also labels 100:0:1/7/5000:0:0 also labels 100:0:1/500
	expect_oam b time_exceeded.sent_down_lsp=2 time_exceeded.sent_by_route=2

	oam_file b <<<"return lsp"
	signal_job oam-b HUP
	await_oam_log b again
	send a-b count 1 labels 100:0:1
	expect_oam b time_exceeded.sent_down_lsp=3 time_exceeded.sent_by_route=2
}

# The last label leads straight to the customer, who is no router.
test_vpn_label_at_its_edge()
{
	edges vrf
	ip_batch d <<<"route add $H4 via ${ip4[c-d]}"
	ip -n "$NS-d" -M route add 501 via inet "${ip4[z-d]}" dev d-z
	start_oam d
	start_capture back count 1 match "$MPLS_FRAME" c-d
	send c-d count 1 labels 501:0:1 src "${ip4[h-a]}"
	await_capture back
	expect_decoded back "icmp.type == 11" mpls.label=403,500 "ip.src=${ip4[d-z]},*" icmp.mpls.label=501
}

# expect_tcp_adapts ADDRESS MTU
expect_tcp_adapts()
{
	start_tcp h z "$1" bytes 300000
	join_tcp
	expect_eq "What TCP to $1 carried" "${seen[tcp.bytes]}" 300000
	expect_eq "Its path MTU" "${seen[tcp.mtu]}" "$2"
}

# widen DEV...: both ends of each take 1500 bytes under two labels.
widen()
{
	local dev

	for dev; do
		peer_of "$dev"
		ip -n "$NS-${dev%%-*}" link set "$dev" mtu 1508
		ip -n "$NS-${PEER%%-*}" link set "$PEER" mtu 1508
	done
}

test_path_mtu_across_a_backup()
{
	edges vrf
	widen a-b b-c c-d
	ip -n "$NS-b" link set b-c-2 mtu 1400
	start_oam b
	expect_tcp_adapts "${ip4[z-d]}" 1500

	start_tcp h z "${ip4[z-d]}" rate 1000000
	mp b trigger set t fail
	expect_oam b 'too_big.sent_down_lsp>=1'
	stop_tcp
	expect_eq "The path MTU of a stream that was running" "${seen[tcp.mtu]}" 1388
	expect_tcp_adapts "${ip6[z-d]}" 1388
}

test_path_mtu_across_a_stock_route()
{
	edges
	widen a-b b-c
	ip -n "$NS-c" link set c-d mtu 1300
	start_oam c
	expect_tcp_adapts "${ip4[z-d]}" 1296
	expect_tcp_adapts "${ip6[z-d]}" 1296
}

test_errors_on_the_wire()
{
	mp b path add here local
	mp b group add here working here
	mp b lsp add 110 group here pop
	ip -n "$NS-b" link set b-c mtu 1290
	start_oam b
	start_capture errors count 4 match "$MPLS_FRAME" c-b
	send a-b count 1 labels 110:3:9/100:5:1/500:0:7 also ipv6 \
		also labels 110:3:9/100:5:8/500:0:7 size 1400 also ipv4
	await_capture errors

	expect_decoded errors "icmp.type == 11" mpls.label=200,500 mpls.exp=5,0 mpls.ttl=254,255 \
		"ip.src=${ip4[b-a]},192.0.2.1" ip.dst=192.0.2.1,192.0.2.2 ip.checksum.status=1,1 \
		icmp.code=0 icmp.checksum.status=1 icmp.length=32 icmp.ext.checksum.status=1 \
		icmp.mpls.label=110,100,500 icmp.mpls.exp=3,5,0 icmp.mpls.s=0,0,1 icmp.mpls.ttl=9,1,7
	expect_decoded errors "icmp.type == 3" icmp.code=4 icmp.mtu=1282 icmp.checksum.status=1
	expect_decoded errors "icmpv6.type == 3" icmpv6.length=16 icmpv6.checksum.status=1 \
		icmp.mpls.label=110,100,500
	expect_decoded errors "icmpv6.type == 2" icmpv6.mtu=1282 'ipv6.plen=1240,*' icmpv6.checksum.status=1
}

test_some_packets_get_no_error()
{
	local v6="20010db8 00000000 00000000 00000001 20010db8 00000000 00000000 00000002"

	start_oam b
	start_capture errors match "$MPLS_FRAME" c-b
	send a-b count 1 labels 100:0:1 dst 224.0.0.9 also ipv6 src 2001:db8::1 dst ff0e::9 \
		also src fe80::1 dst 2001:db8::2
	# Ethernet frames for 60:00:00:00:00:08 and 60:00:00:00:12:34, as a pseudowire has them.
	send a-b labels 100:0:1/500 hex "60000000 00080200 00000001 88b5 $(printf %092d 1)" \
		also hex "60000000 12340200 00000001 88b5 $(printf %092d 1)"
	send a-b labels 100:0:1 hex "4500001c 00000000 4001f6dd c0000201 c0000202 0b00f4ff 00000000" \
		also hex "60000000 00083a40 $v6 01000000 00000000" \
		also hex "4500001c 00000001 4011f6cc c0000201 c0000202 00000000 00000000" \
		also hex "60000000 00102c40 $v6 11000008 00000001 00000000 00000000" \
		also hex "4500001c 00000000 40110000 c0000201 c0000202 00090009 00080000"
	ip -n "$NS-b" address add 203.0.113.1/24 dev b-c
	send a-b count 1 labels 100:0:1 dst 203.0.113.255
	ip -n "$NS-b" link set b-c mtu 1280
	send a-b count 1 labels 100 size 1400 fragmentable
	expect_oam b time_exceeded.multicast=3 time_exceeded.bad_source=1 time_exceeded.icmp_error=2 \
		time_exceeded.later_fragment=2 time_exceeded.bad_header=1 too_big.may_fragment=1
	stop_capture errors
	expect_eq "The number of errors" "${#frames[@]}" 0
}

test_source_address_follows_changes()
{
	start_oam b
	ip -n "$NS-b" -6 address flush scope global
	send a-b count 1 labels 100:0:1 ipv6
	expect_oam b time_exceeded.no_address=1

	ip_batch b <<-EOF
		address add 2001:db8::c/128 dev b-c nodad
		address add 2001:db8::b/128 dev lo nodad
	EOF
	pause 200
	start_capture errors count 1 match "$MPLS_FRAME" c-b
	send a-b count 1 labels 100:0:1 ipv6
	await_capture errors
	expect_match "The error" "${frames[0]}" "*3aff20010db800000000000000000000000b20010db8*"
}

run_tests "$@"
