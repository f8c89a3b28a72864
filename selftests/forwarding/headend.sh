#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1 newest
# Head-end devices: what b routes into lsp0 enters a protected LSP to c, which
# has 192.0.2.2 and 2001:db8::2.
#
#   a --- b ------- c    east, the working path
#         +--- d ---+    bypass, under label 9000

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

setup()
{
	topology a-b b-c b-d d-c
	configure b <<-EOF
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass wtr 0
		lsp add dev lsp0 group g as 200 counters
	EOF
	ip_batch b <<-EOF
		route add 192.0.2.2/32 dev lsp0 src ${ip4[b-c]}
		route add 2001:db8::2/128 dev lsp0 src ${ip6[b-c]}
	EOF
}

# Let a and b talk with c. The answers come back as plain IP.
complete_network()
{
	ip_batch a <<-EOF
		route add default via ${ip4[b-a]}
		route add default via ${ip6[b-a]}
	EOF
	ip_batch c <<-EOF
		address add 192.0.2.2/32 dev lo
		address add 2001:db8::2/128 dev lo nodad
		route add default via ${ip4[b-c]}
		route add default via ${ip6[b-c]}
	EOF
	ip_batch c -M <<-EOF
		route add 200 dev lo
		route add 500 dev lo
	EOF
	ip_batch d -M <<<"route add 9000 via inet ${ip4[c-d]}"
	# A stock router that has yet to resolve its next hop now and then loses TCP's first burst.
	ip -n "$NS-d" neighbour replace "${ip4[c-d]}" lladdr "${mac[c-d]}" dev d-c
}

expect_mtu()
{
	read_json ip -n "$NS-b" -j link show lsp0
	expect_fields "mtu=$1"
}

await_mtu()
{
	await_state b "lsp dev lsp0" "mtu=$1"
	expect_mtu "$1"
}

test_device()
{
	read_json ip -n "$NS-b" -j link show lsp0
	expect_fields "flags=*POINTOPOINT*" "flags=* UP *" "flags=*LOWER_UP*" "address=(absent)"
	expect_status 1 "does not exist" ip -n "$NS-c" link show lsp0
	mp b lsp del dev lsp0
	expect_status 1 "does not exist" ip -n "$NS-b" link show lsp0
}

test_ip_routes_enter()
{
	listen c-b d-b
	send a-b flow through4 ttl 10 tos 0xb8 also flow through6 ipv6
	send b flow own4 udp 192.0.2.2 ttl 10 also flow own6 udp 2001:db8::2
	collect
	expect_wire through4 "c-b 200:0:9 ipv4:9"
	expect_wire through6 "c-b 200:0:9 ipv6:9"
	expect_wire own4 "c-b 200:0:10 ipv4:10"
	expect_wire own6 "c-b 200:0:10 ipv6:10"
	expect_drops b
}

# send_both NAME: by IPv4 and by IPv6.
send_both()
{
	send a-b flow "${1}4" also flow "${1}6" ipv6
}

# Without counters, packets skip the device's own transmit path for as long as nothing is on it.
test_whatever_is_on_the_device_sees_every_packet()
{
	mp b lsp replace dev lsp0 group g as 200
	await_state b "path east" hop.resolved=true
	listen c-b
	send_both bare
	read_json ip -n "$NS-b" -j -s link show lsp0
	expect_fields stats64.tx.packets=10 stats64.tx.bytes=1000

	start_capture seen both b:lsp0
	send_both captured
	stop_capture seen
	expect_eq "The packets captured" "${#frames[@]}" 10

	tc -n "$NS-b" qdisc add dev lsp0 root netem loss 100%
	send_both queued
	tc -n "$NS-b" -batch - <<-EOF
		qdisc del dev lsp0 root
		qdisc add dev lsp0 clsact
		filter add dev lsp0 egress matchall action drop
	EOF
	send_both filtered
	tc -n "$NS-b" qdisc del dev lsp0 clsact
	on b nft "table netdev t { chain c { type filter hook egress device lsp0 priority 0; policy drop; }; }"
	send_both firewalled
	collect
	expect_wire bare4 "c-b 200:0:63 ipv4:63"
	expect_wire bare6 "c-b 200:0:63 ipv6:63"
	expect_route captured4 "c-b 200"
	expect_lost {queued,filtered,firewalled}{4,6}
}

# A veth would leave it unfinished too, but a NIC would look for it in the wrong place.
test_a_tunnels_checksum_is_finished_before_the_labels()
{
	mp b lsp replace dev lsp0 group g as 200
	ip_batch b <<-EOF
		link add gre up type gre remote 192.0.2.2 local ${ip4[b-c]}
		route add 192.0.2.9 dev gre src ${ip4[b-c]}
	EOF
	await_state b "path east" hop.resolved=true
	start_capture inner match "$MPLS_FRAME" count 5 c-b
	send b udp 192.0.2.9
	await_capture inner
	expect_decoded inner "gre && udp" udp.checksum.status=1
}

test_encap_routes_enter()
{
	ip_batch b <<-EOF
		route replace 192.0.2.2/32 encap mpls 500 dev lsp0
		route replace 2001:db8::2/128 encap mpls 500/501 dev lsp0
	EOF
	listen c-b d-b
	send a-b flow ipv4 ttl 10 also flow ipv6 ipv6
	mp b trigger set t fail
	send a-b flow ipv4 ttl 10 seq 5 also flow ipv6 ipv6
	collect
	expect_wire ipv4 "c-b 200:0:9/500:0:9 ipv4:9" "d-b 9000:0:9/200:0:9/500:0:9 ipv4:9"
	expect_route ipv6 "c-b 200/500/501" "d-b 9000/200/500/501"
}

test_labelled_packets_enter()
{
	ip_batch b -M <<<"route add 100 as 500 dev lsp0"
	listen c-b d-b
	send a-b flow routed labels 100:0:10
	collect
	expect_wire routed "c-b 200:0:9/500:0:9 ipv4:64"

	# Stock routes zero the class, so tc hands over the packet that keeps it.
	tc -n "$NS-b" -batch - <<-EOF
		qdisc add dev b-a clsact
		filter add dev b-a ingress protocol mpls_uc matchall action mirred egress redirect dev lsp0
	EOF
	send a-b flow classed labels 600:5:10
	collect
	expect_wire classed "c-b 200:5:10/600:5:10 ipv4:64"
}

test_ttl_as_by_stock()
{
	local propagate version

	ip_batch b <<-EOF
		route add 192.0.2.3/32 encap mpls 200 via ${ip4[c-b]}
		route add 2001:db8::3/128 encap mpls 200 via ${ip6[c-b]}
	EOF
	listen c-b
	for propagate in 1 0; do
		on b sysctl -qw net.mpls.ip_ttl_propagate=$propagate net.mpls.default_ttl=77
		send a-b ttl 10 flow ours4 also flow stock4 dst 192.0.2.3 \
			also flow ours6 ipv6 dst 2001:db8::2 also flow stock6 dst 2001:db8::3
		collect
		for version in 4 6; do
			expect_wire "stock$version" "c-b 200:0:$((propagate ? 9 : 77)) ipv$version:9"
			expect_wire "ours$version" "${seen[stock$version.wire]}"
		done
	done
}

test_pop_adds_no_label_of_its_own()
{
	mp b lsp replace dev lsp0 group g pop
	listen c-b d-b
	send a-b flow ipv4 ttl 10 also flow ipv6 ipv6
	mp b trigger set t fail
	send a-b flow ipv4 ttl 10 seq 5 also flow ipv6 ipv6
	collect
	expect_wire ipv4 "c-b ipv4:9" "d-b 9000:0:9 ipv4:9"
	expect_wire ipv6 "c-b ipv6:9" "d-b 9000:0:9 ipv6:9"
}

test_switch_and_replace_lose_nothing()
{
	listen c-b d-b
	start_flow a-b
	await_flow main c-b
	mp b trigger set t fail
	await_flow main d-b
	mp b lsp replace dev lsp0 group g as 201 on bypass as 301
	await_flow main d-b
	mp b trigger set t clear
	await_flow main c-b
	collect
	expect_route main "c-b 200" "d-b 9000/200" "d-b 9000/301" "c-b 201"
}

test_counters_and_drops()
{
	listen c-b d-b
	# Keep the device's own IPv6 chatter out of the counts.
	on b sysctl -qw net.ipv6.conf.lsp0.disable_ipv6=1
	show b path east
	local packets=${field[stats.packets]} bytes=${field[stats.bytes]}
	show b lsp dev lsp0
	local entered=${field[stats.packets]}

	send a-b size 100
	expect_state b "path east" stats.packets=$((packets + 5)) stats.bytes=$((bytes + 5 * 104))
	expect_state b "lsp dev lsp0" stats.packets=$((entered + 5))
	mp b lsp replace dev lsp0 group g drop
	send a-b flow dropped
	collect
	expect_route main "c-b 200"
	expect_lost dropped
	expect_drops b action=5
}

test_mtu_allows_for_the_deepest_stack()
{
	expect_mtu 1492
	mp b lsp replace dev lsp0 group g as 200 on east as 200/201/202
	await_mtu 1488
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000/9001/9002
	await_mtu 1484
	ip -n "$NS-b" link set b-c mtu 1400
	await_mtu 1388
	mp b group replace g working bypass
	mp b lsp replace dev lsp0 group g as 200
	await_mtu 1484
	ip -n "$NS-b" link set b-d mtu 9000
	await_mtu 8984
}

test_senders_learn_the_mtu()
{
	complete_network
	mp b trigger set t fail
	listen d-b
	start_capture icmp a-b
	send a count 2 flow fits4 udp 192.0.2.2 size 1492 also flow fits6 udp 2001:db8::2
	collect
	expect_route fits4 "d-b 9000/200"
	expect_route fits6 "d-b 9000/200"

	send a count 2 flow over4 udp 192.0.2.2 size 1493 also flow over6 udp 2001:db8::2
	collect
	stop_capture icmp
	expect_flow over4 received=0 "refused>=1"
	expect_flow over6 received=0 "refused>=1"
	expect_decoded icmp "icmp.type == 3 && icmp.code == 4" icmp.mtu=1492
	expect_decoded icmp "icmpv6.type == 2" icmpv6.mtu=1492
}

test_mtu_follows_local_paths()
{
	mp b path add here local
	mp b group add here working here
	mp b lsp replace dev lsp0 group here as 300/500
	mp b lsp add 300 group here as 301 inner push 400
	mp b lsp add 301 group g as 200
	expect_mtu 1484

	complete_network
	mp b trigger set t fail
	listen d-b
	send a udp 192.0.2.2 size 1484
	collect
	expect_route main "d-b 9000/200/400/500"

	mp b lsp replace 301 group g pop
	expect_mtu 1488
	ip -n "$NS-b" link set b-d mtu 1400
	expect_mtu 1388
	mp b lsp replace 301 group here as 301
	mp b lsp replace 300 group here pop
	mp b lsp add 500 group here pop
	expect_mtu 65535
}

test_mtu_follows_stock_routes()
{
	on b sysctl -qw net.mpls.conf.lsp0.input=1
	ip -n "$NS-b" -M route add 300 as 200/201 via inet "${ip4[c-b]}"
	mp b path add here local
	mp b group add here working here
	mp b lsp replace dev lsp0 group here as 300
	expect_mtu 1492

	topology b-e
	ip -n "$NS-b" -M route replace 300 as 200/201/202 via inet "${ip4[e-b]}"
	await_mtu 1488
	ip -n "$NS-b" link set b-e mtu 1400
	await_mtu 1388
	listen e-b
	send b udp 192.0.2.2 size 1388
	collect
	expect_route main "e-b 200/201/202"

	# The first label is left to a route that ends it here.
	ip -n "$NS-b" -M route add 299 dev lo
	mp b lsp add 299 group here kernel 2>/dev/null
	mp b lsp replace dev lsp0 group here as 299/300
	expect_mtu 1388

	ip -n "$NS-b" link set b-e mtu 1280
	await_mtu 1280
	expect_status 0 "warning: lsp dev lsp0 drops IPv6 packets of over 1268 bytes" mp b show
}

test_narrow_backup_leaves_ipv6_alone()
{
	complete_network
	ip -n "$NS-b" link set b-d mtu 1280
	expect_mtu 1280
	expect_status 0 "warning: lsp dev lsp0: *IPv6*raise the MTU of b-d from 1280 to 1288" mp b show
	listen c-b d-b
	send a udp 2001:db8::2 size 1280
	collect
	expect_route main "c-b 200"

	# IPv4 is held to what fits the backup, by ICMP or in fragments.
	mp b trigger set t fail
	listen c:udp:9
	start_capture icmp a-b
	send a udp 192.0.2.2 count 2 flow fits size 1272 also flow over size 1273
	send a-b flow parted fragmentable src "${ip4[a-b]}" size 1280
	collect
	stop_capture icmp
	expect_flow fits received=2
	expect_flow over received=0 "refused>=1"
	expect_flow parted received=5
	expect_decoded icmp "icmp.type == 3 && icmp.code == 4" icmp.mtu=1272
	start_tcp b c 192.0.2.2 bytes 100000
	join_tcp

	ip -n "$NS-b" link set b-d mtu 1500
	expect_mtu 1492
	expect_match "The IPv6 routes" "$(ip -n "$NS-b" -6 route show dev lsp0)" "2001:db8::2 *"
}

test_no_solicitation_enters_after_ipv6_returns()
{
	on b sysctl -qw net.ipv6.conf.{all,default}.forwarding=0
	start_capture all match "$MPLS_FRAME" c-b
	ip -n "$NS-b" link set b-d mtu 1280
	ip -n "$NS-b" link set b-d mtu 1500
	pause 5000
	stop_capture all
	expect_eq "What entered by itself" "${#frames[@]}" 0

	start_capture all match "$MPLS_FRAME" c-b
	ip_batch b <<<$'link set lsp0 mtu 1000\nlink set lsp0 mtu 1400'
	send b udp 192.0.2.2
	pause 5000
	stop_capture all
	decode all "icmpv6.type == 133" frame.number
	expect_eq "The router solicitations" "${#decoded[@]}" 0
}

test_refusals()
{
	expect_status 1 "kernel" mp b lsp add dev lsp1 group g kernel
	expect_refusal "head-end" b port add lsp0
	expect_refusal "head-end" b path add loop dev lsp0 via 192.0.2.9
	expect_refusal "b-a" b lsp add dev b-a group g as 200
	expect_status 1 "does not exist" ip -n "$NS-b" link show lsp1
}

# await_gso DEV: a packet that is still to be segmented comes in there.
await_gso()
{
	start_capture gso match "$GSO_FRAME" count 1 "$1"
	await_capture gso
}

# stream_through_switchover FROM ADDR
stream_through_switchover()
{
	start_tcp "$1" c "$2" rate $((4000000 / SLOW))
	await_gso c-b
	mp b trigger set t fail
	await_gso d-b
	mp b trigger set t clear
	await_gso c-b
	stop_tcp
	expect_eq "The number of retransmissions" "${seen[tcp.retransmits]}" 0
	expect_drops b
}

test_tcp_through_a_switchover()
{
	complete_network
	expect_status 0 "tcp-segmentation-offload: on" on b ethtool -k lsp0
	stream_through_switchover b 192.0.2.2
	stream_through_switchover b 2001:db8::2
}

test_tcp_through_a_switchover_under_encap()
{
	complete_network
	ip_batch b <<-EOF
		route replace 192.0.2.2/32 encap mpls 500 dev lsp0 src ${ip4[b-c]}
		route replace 2001:db8::2/128 encap mpls 500 dev lsp0 src ${ip6[b-c]}
	EOF
	stream_through_switchover b 192.0.2.2
	stream_through_switchover b 2001:db8::2
}

test_forwarded_tcp_survives_a_silent_cut()
{
	complete_network
	start_tcp a c 192.0.2.2 rate $((4000000 / SLOW))
	await_gso c-b
	silence b-c
	mp b trigger set t fail
	await_gso d-b
	stop_tcp
	expect_between "The number of retransmissions" "${seen[tcp.retransmits]}" 1 10000
	expect_eq "The MTU that a learnt" "${seen[tcp.mtu]}" 1492
}

test_tcp_is_segmented_for_a_device_without_offloads()
{
	local address

	complete_network
	on b ethtool -K b-d tx off sg off >/dev/null
	mp b trigger set t fail
	for address in 192.0.2.2 2001:db8::2; do
		start_capture out count 40 d-b
		start_tcp b c "$address" bytes 200000
		join_tcp
		await_capture out
		expect_eq "The number of retransmissions" "${seen[tcp.retransmits]}" 0
		expect_decoded out tcp mpls.label=9000,200 tcp.checksum.status=1
		expect_decoded out "frame.len >= 1514" frame.len=1514
	done
}

run_tests "$@"
