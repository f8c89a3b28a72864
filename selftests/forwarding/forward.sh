#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# What a transit router, b, does to labelled packets.
#
#   a --- b --- c    east, the working path
#         +---- d    bypass, under label 9000

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# Configure b with the lines on standard input and with these.
bind_labels()
{
	local lines

	IFS= read -rd '' lines || true
	configure b <<-EOF
		port add b-a
		path add east dev b-c via ${ip4[c-b]}
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		path add here local
		group add g working east backup bypass
		group add here working here
		$lines
	EOF
}

# Give b an address to deliver to, and a route through c.
route_ip()
{
	ip_batch b <<-EOF
		address add 192.0.2.200/32 dev lo
		address add 2001:db8::200/128 dev lo nodad
		route add 192.0.2.2/32 via ${ip4[c-b]}
		route add 2001:db8::2/128 via ${ip6[c-b]}
	EOF
}

test_swap()
{
	bind_labels <<-EOF
		lsp add 100 group g as 200
		lsp add 101 group g as 201/202/203
	EOF
	start_capture out match "*8847000c8*" count 1 c-b
	send a-b flow ipv4 labels 100:0:10 ttl 33 \
		also flow ipv6 ipv6 \
		also flow raw raw \
		also flow short size 28 \
		also flow deep labels 100:0:10/7000:2:20/7001:3:30 ipv4 size 100 \
		also flow many labels 101:0:10
	collect
	expect_wire ipv4 "c-b 200:0:9 ipv4:33"
	expect_wire ipv6 "c-b 200:0:9 ipv6:33"
	expect_wire raw "c-b 200:0:9 raw"
	expect_wire short "c-b 200:0:9 raw"
	expect_wire deep "c-b 200:0:9/7000:2:20/7001:3:30 ipv4:33"
	expect_wire many "c-b 201:0:9/202:0:9/203:0:9 ipv4:33"
	await_capture out
	expect_decoded out mpls "eth.src=${mac[b-c]}" "eth.dst=${mac[c-b]}" mpls.label=200 \
		mpls.bottom=1 mpls.ttl=9 ip.checksum.status=1 udp.checksum.status=1
	expect_drops b
}

test_whole_label_space()
{
	bind_labels <<-EOF
		lsp add 16 group g as 1048575
		lsp add 1048575 group g as 16
		lsp add 524288 group g as 524287
	EOF
	send a-b flow least labels 16 also flow most labels 1048575 also flow middle labels 524288 \
		also flow above labels 17 also flow below labels 1048574 also flow alias labels 524304
	collect
	expect_route least "c-b 1048575"
	expect_route most "c-b 16"
	expect_route middle "c-b 524287"
	expect_lost above below alias
}

test_pop()
{
	bind_labels <<<"lsp add 100 group g pop"
	send a-b flow ipv4 labels 100:0:10 \
		also flow ipv6 ipv6 \
		also flow raw raw \
		also flow labelled labels 100:0:10/7000:2:20 \
		also flow labelled-ip ipv4
	collect
	expect_wire ipv4 "c-b ipv4:9"
	expect_wire ipv6 "c-b ipv6:9"
	expect_wire labelled "c-b 7000:2:20 raw"
	expect_wire labelled-ip "c-b 7000:2:20 ipv4:64"
	expect_lost raw
	expect_drops b payload=5
}

test_explicit_null()
{
	bind_labels <<-EOF
		lsp add 100 group g as 0
		lsp add 102 group g as 2
		lsp add 103 group g as 203
	EOF
	send a-b flow out4 labels 100:5:10 also flow in4 labels 0/103 \
		also flow out6 labels 102:5:10 ipv6 also flow in6 labels 2/103
	collect
	expect_wire out4 "c-b 0:5:9 ipv4:64"
	expect_wire out6 "c-b 2:5:9 ipv6:64"
	expect_route in4 "c-b 203"
	expect_route in6 "c-b 203"
}

test_bypass_stack()
{
	bind_labels <<-EOF
		lsp add 100 group g as 200
		lsp add 101 group g as 201 on bypass as 301/302
		lsp add 102 group g pop
		lsp add 103 group g as 203 on bypass pop
	EOF
	mp b group set g force
	send a-b flow link labels 100:0:10 \
		also flow node labels 101:0:10 \
		also flow popped labels 102:0:10 \
		also flow popped-raw raw \
		also flow popped-deep labels 102:0:10/7000:2:20 \
		also flow last-hop labels 103:0:10 ipv6
	collect
	expect_wire link "d-b 9000:0:9/200:0:9 ipv4:64"
	expect_wire node "d-b 9000:0:9/301:0:9/302:0:9 ipv4:64"
	expect_wire popped "d-b 9000:0:9 ipv4:64"
	expect_wire popped-raw "d-b 9000:0:9 raw"
	expect_wire popped-deep "d-b 9000:0:9/7000:2:20 raw"
	expect_wire last-hop "d-b 9000:0:9 ipv6:64"

	mp b group set g clear
	send a-b flow node labels 101 also flow last-hop labels 103
	collect
	expect_route node "c-b 201"
	expect_route last-hop "c-b 203"
}

test_deepest_stack()
{
	local outer inner

	printf -v outer %s/ {1001..1016}
	printf -v inner %s/ {2001..2016}
	bind_labels <<-EOF
		path add deep dev b-c via ${ip4[c-b]} push ${outer%/}
		group add deep working deep
		lsp add 100 group deep as ${inner%/}
	EOF
	send a-b labels 100/7000
	collect
	expect_route main "c-b $outer${inner}7000"
}

test_ipv6_next_hops()
{
	bind_labels <<-EOF
		path add global dev b-c via ${ip6[c-b]}
		path add link-local dev b-d via ${ll6[d-b]}
		group add global working global
		group add link-local working link-local
		lsp add 100 group global as 200
		lsp add 101 group link-local as 201
		lsp add 102 group link-local pop
	EOF
	await_state b "path global" hop.resolved=true
	await_state b "path link-local" hop.resolved=true
	start_capture c match "${mac[c-b]//:/}${mac[b-c]//:/}8847*" count 5 c-b
	start_capture d match "${mac[d-b]//:/}${mac[b-d]//:/}0800*" count 5 d-b
	send a-b flow global labels 100 also flow link-local labels 101 also flow popped labels 102
	collect
	expect_route global "c-b 200"
	expect_route link-local "d-b 201"
	expect_route popped "d-b ipv4"
	await_capture c
	await_capture d
}

test_drop()
{
	bind_labels <<-EOF
		lsp add 100 group g drop
		lsp add 101 group g as 201 on bypass drop
	EOF
	ip_batch b -M <<<"route add 100 as 900 via inet ${ip4[c-b]}"
	send a-b flow always labels 100 also flow working labels 101
	mp b group set g force
	send a-b flow backup labels 101
	collect
	expect_route working "c-b 201"
	expect_lost always backup
	expect_drops b action=10
}

test_kernel()
{
	bind_labels <<<"lsp add 100 group g kernel on bypass as 300"
	ip_batch b -M <<<"route add 100 as 900 via inet ${ip4[c-b]}"
	start_flow a-b labels 100:5:10
	await_flow main c-b
	mp b group set g force
	await_flow main d-b
	mp b group set g clear
	await_flow main c-b
	ip_batch b -M <<<"route replace 100 as 901 via inet ${ip4[c-b]}"
	await_flow main c-b
	collect
	# That the class is zeroed is the stock path's signature.
	expect_wire main "c-b 900:0:9 ipv4:64" "d-b 9000:5:9/300:5:9 ipv4:64" \
		"c-b 900:0:9 ipv4:64" "c-b 901:0:9 ipv4:64"
}

test_local()
{
	bind_labels <<-EOF
		lsp add 100 group here pop
		lsp add 101 group g as 201
	EOF
	route_ip
	ip_batch b -M <<<"route add 102 as 902 via inet ${ip4[d-b]}"
	listen c-b d-b b:udp:9
	send a-b flow binding labels 100/101 \
		also flow twice labels 100/100/101 \
		also flow stock labels 100/102 \
		also flow routed4 labels 100 \
		also flow routed6 ipv6 \
		also flow socket6 dst 2001:db8::200 \
		also flow socket4 ipv4 dst 192.0.2.200
	collect
	expect_route binding "c-b 201"
	expect_route twice "c-b 201"
	expect_route stock "d-b 902"
	expect_route routed4 "c-b ipv4"
	expect_route routed6 "c-b ipv6"
	expect_route socket4 "udp:9 ipv4"
	expect_route socket6 "udp:9 ipv6"
	expect_drops b
}

test_local_cannot_loop()
{
	bind_labels <<<"lsp add 100 group here as 100"
	send a-b labels 100:0:255
	collect
	expect_lost main
	expect_drops b loop=5
}

# Send the same through bindings 10x and stock routes 110x, and compare.
compare_ttl_with_stock()
{
	local -A kinds=(
		[swap]="labels @0:0:10 ipv4"
		[push]="labels @1:0:10 ipv4"
		[pop4]="labels @2:0:10 ipv4"
		[pop6]="labels @2:0:10 ipv6"
		[pop-up]="labels @2:0:200 ipv4"
		[pop-last]="labels @2:0:2 ipv6"
		[pop-zero4]="labels @2:0:10 ipv4 ttl 0"
		[pop-zero6]="labels @2:0:10 ipv6 ttl 0"
		[pop-deep]="labels @2:0:10/7000:0:20 ipv4"
		[null]="labels 0:0:10/@0:0:20 ipv4"
		[routed4]="labels @3:0:10 ipv4"
		[routed6]="labels @3:0:10 ipv6"
		[socket4]="labels @3:0:10 ipv4 dst 192.0.2.200"
		[socket6]="labels @3:0:10 ipv6 dst 2001:db8::200"
		[next]="labels @3:0:10/@0:0:20 ipv4"
	)
	local kind words defaults flows=

	bind_labels <<-EOF
		group add bypass working bypass
		lsp add 100 group g as 200
		lsp add 101 group bypass as 201
		lsp add 102 group g pop
		lsp add 103 group here pop
	EOF
	ip_batch b -M <<-EOF
		route add 1100 as 200 via inet ${ip4[c-b]}
		route add 1101 as 9000/201 via inet ${ip4[d-b]}
		route add 1102 via inet ${ip4[c-b]}
		route add 1103 dev lo
	EOF
	route_ip
	on b sysctl -qw "net.mpls.ip_ttl_propagate=$1"

	for kind in "${!kinds[@]}"; do
		words=${kinds[$kind]}
		defaults="ttl 33 dst 192.0.2.2"
		[[ $words != *ipv6* ]] || defaults="ttl 33 dst 2001:db8::2"
		flows+=" also flow $kind $defaults ${words//@/10} also flow s-$kind ${words//@/110}"
	done
	listen c-b d-b b:udp:9
	# shellcheck disable=SC2086
	send a-b count 2 ${flows# also}
	collect
	for kind in "${!kinds[@]}"; do
		expect_wire "$kind" "${seen[s-$kind.wire]:-(the stock path lost it)}"
	done
}

test_ttl_propagated_as_by_stock()
{
	compare_ttl_with_stock 1
	expect_wire pop4 "c-b ipv4:9"
}

test_ttl_not_propagated_as_by_stock()
{
	compare_ttl_with_stock 0
	expect_wire pop4 "c-b ipv4:32"
}

test_ttl_expires()
{
	bind_labels <<-EOF
		lsp add 100 group g as 200
		lsp add 101 group g pop
		lsp add 102 group here pop
	EOF
	send a-b flow zero labels 100:0:0 also flow one labels 100:0:1 \
		also flow two labels 100:0:2 also flow most labels 100:0:255 \
		also flow pop labels 101:0:1 also flow local labels 102:0:1/100
	collect
	expect_lost zero one pop local
	expect_wire two "c-b 200:0:1 ipv4:64"
	expect_wire most "c-b 200:0:254 ipv4:64"
	expect_drops b ttl=20
}

test_traffic_class_is_kept()
{
	local -a flows=()
	local tc

	bind_labels <<<"lsp add 100 group g as 200/201"
	for tc in {0..7}; do
		flows+=(also flow "tc$tc" labels "100:$tc/7000:$((7 - tc))")
	done
	send a-b count 1 "${flows[@]:1}"
	mp b group set g force
	send a-b count 1 seq 1 "${flows[@]:1}"
	collect
	for tc in {0..7}; do
		expect_wire "tc$tc" "c-b 200:$tc:63/201:$tc:63/7000:$((7 - tc)):64 ipv4:64" \
			"d-b 9000:$tc:63/200:$tc:63/201:$tc:63/7000:$((7 - tc)):64 ipv4:64"
	done
}

test_unbound_labels_are_untouched()
{
	local -a flows=(flow label labels 101:5:10 also flow over labels 101:5:10/100
		also flow null labels 0:0:10 also flow under labels 0/101 also flow ip labels none)
	local -A before=()
	local flow

	ip_batch b -M <<<"route add 101 as 901 via inet ${ip4[c-b]}"
	route_ip
	send a-b "${flows[@]}"
	collect
	for flow in label over null under ip; do
		before[$flow]=${seen[$flow.wire]}
	done

	bind_labels <<<"lsp add 100 group g as 200"
	send a-b "${flows[@]}"
	collect
	for flow in "${!before[@]}"; do
		expect_wire "$flow" "${before[$flow]}"
	done
	expect_wire label "c-b 901:0:9 ipv4:64"
	expect_state b "path east" stats.packets=0
	expect_drops b
}

test_only_ports_take_packets()
{
	bind_labels <<<"lsp add 100 group g as 200"
	ip_batch b -M <<<"route add 100 as 900 via inet ${ip4[c-b]}"
	send d-b flow no-port labels 100
	send a-b flow port labels 100
	mp b lsp del 100
	send a-b flow unbound labels 100
	mp b lsp add 100 group g as 200
	on b sysctl -qw net.mpls.conf.b-a.input=0
	send a-b flow stock-off labels 100
	mp b port del b-a
	send a-b flow deleted labels 100
	collect
	expect_route no-port "c-b 900"
	expect_route port "c-b 200"
	expect_route unbound "c-b 900"
	expect_route stock-off "c-b 200"
	expect_lost deleted
}

test_counters()
{
	bind_labels <<-EOF
		lsp add 100 group g as 200 counters
		lsp add 101 group g as 201
	EOF
	send a-b labels 100 size 100 count 3 also flow other labels 101 size 200 count 4 \
		also flow expired labels 101:0:1
	mp b group set g force
	send a-b labels 100 size 100 count 2 seq 3
	collect
	expect_route main "c-b 200" "d-b 9000/200"
	expect_state b "path east" stats.packets=7 stats.bytes=$((3 * 104 + 4 * 204))
	expect_state b "path bypass" stats.packets=2 stats.bytes=$((2 * 108))
	expect_state b "lsp 100" counters=true stats.packets=5 stats.bytes=$((5 * 104))
	expect_state b "lsp 101" counters=false "stats.packets=(absent)"
}

test_failures_to_send_are_counted()
{
	bind_labels <<<"lsp add 100 group g as 200"
	await_state b "path east" hop.resolved=true
	on b tc qdisc add dev b-c root pfifo limit 0
	send a-b flow queue labels 100 count 3
	carrier_off b-c
	carrier_off b-d
	send a-b flow carrier labels 100 count 4
	collect
	expect_lost queue carrier
	expect_drops b transmit=3 no-carrier=4
}

test_namespaces_are_separate()
{
	topology c-e
	bind_labels <<<"lsp add 100 group g as 100"
	configure c <<-EOF
		port add c-b
		path add east dev c-e via ${ip4[e-c]}
		path add bypass dev c-e via ${ip4[e-c]} push 9001
		group add g working east backup bypass
		lsp add 100 group g as 300
		lsp add 101 group g as 301
	EOF
	listen e-c d-b
	start_flow a-b labels 100 also flow theirs labels 101
	await_flow main e-c
	mp c group set g force
	await_flow main e-c
	collect
	expect_route main "e-c 300" "e-c 9001/300"
	expect_lost theirs
	expect_state b "group g" active=east

	configure c </dev/null
	listen c-b
	send a-b labels 100 also flow expired labels 100:0:1
	collect
	expect_route main "c-b 100"
	expect_drops b ttl=5
	expect_drops c
}

run_tests "$@"
