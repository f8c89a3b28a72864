#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# Frames of every shape and size at a transit router, b. Its hook sees them
# before the checks that the stock path makes.
#
#   a --- b --- c    east, the working path
#         +---- d    bypass, under labels 9000/9001

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

setup()
{
	topology a-b b-c b-d
	configure b <<-EOF
		port add b-a
		path add east dev b-c via ${ip4[c-b]}
		path add bypass dev b-d via ${ip4[d-b]} push 9000/9001
		group add g working east backup bypass
		lsp add 100 group g as 200
		lsp add 101 group g pop
	EOF
	listen c-b d-b
}

# set_mtu MTU LINK...
set_mtu()
{
	local dev

	for dev in "${@:2}"; do
		peer_of "$dev"
		ip -n "$NS-${dev%%-*}" link set "$dev" mtu "$1"
		ip -n "$NS-${PEER%%-*}" link set "$PEER" mtu "$1"
	done
}

test_frames_for_other_hosts_are_ignored()
{
	ip -n "$NS-b" link set b-a promisc on
	send a-b flow ours labels 100 also flow theirs to 02:00:00:00:ff:ff \
		also flow broadcast to ff:ff:ff:ff:ff:ff also flow multicast to 01:00:5e:80:00:64
	collect
	expect_route ours "c-b 200"
	expect_lost theirs broadcast multicast
}

test_tagged_frames_belong_to_their_vlan()
{
	ip_batch b <<<"link add link b-a name v10 up type vlan id 10"
	on b sysctl -qw net.mpls.conf.v10.input=1
	ip_batch b -M <<<"route add 100 as 900 via inet ${ip4[c-b]}"
	send a-b labels 100 flow upper vlan 10 also flow unknown vlan 11 \
		also flow priority vlan 0xa000
	mp b port add v10
	send a-b labels 100 flow port vlan 10
	collect
	expect_route upper "c-b 900"
	expect_lost unknown
	expect_route priority "c-b 200"
	expect_route port "c-b 200"
}

test_path_on_a_vlan()
{
	ip_batch b <<-EOF
		link add link b-c name v20 up type vlan id 20
		address add 192.0.2.129/30 dev v20
	EOF
	ip_batch c <<-EOF
		link add link c-b name v20 up type vlan id 20
		address add 192.0.2.130/30 dev v20
	EOF
	mp b path replace east dev v20 via 192.0.2.130
	await_state b "path east" hop.resolved=true
	send a-b labels 100
	collect
	expect_route main "c-b vlan:20 200"
}

# The tap on the port holds a clone of each packet, and reads it only afterwards.
test_clones_are_not_written_to()
{
	local flow

	mp b group set g force
	mp b lsp add 102 group g as 202 on east pop
	listen b-a d-b c-b
	send a-b flow push labels 102:0:10
	mp b group set g clear
	send a-b flow swap labels 100:0:10 also flow pop labels 101:0:10
	collect
	expect_flow push duplicated=5 "on.b-a 102:0:10 ipv4:64=5" "on.d-b 9000/9001/202=5"
	expect_flow swap duplicated=5 "on.b-a 100:0:10 ipv4:64=5" "on.c-b 200=5"
	expect_flow pop duplicated=5 "on.b-a 101:0:10 ipv4:64=5" "on.c-b ipv4:9=5"
}

# pktgen hands in one skb again and again, and keeps a reference to it.
test_shared_skbs_are_not_written_to()
{
	modprobe -q pktgen || skip "the kernel has no pktgen"
	start_capture out match "$MPLS_FRAME" c-b
	on b bash -e <<-EOF
		cd /proc/net/pktgen
		echo add_device b-a >kpktgend_0
		for setting in "xmit_mode netif_receive" "count 8" "burst 4" "pkt_size 100" \
			"mpls 0006400a" "dst 192.0.2.2" "dst_mac ${mac[b-a]}" "src_mac ${mac[a-b]}"; do
			echo "\$setting" >b-a
		done
		echo start >pgctrl
	EOF
	stop_capture out
	expect_eq "The number of frames" "${#frames[@]}" 8
	expect_decoded out mpls mpls.label=200 mpls.ttl=9 ip.dst=192.0.2.2
}

# Of a frame longer than a page, AF_PACKET puts all after the Ethernet header in
# fragments.
test_non_linear_skbs()
{
	set_mtu 9000 a-b b-c b-d
	send a-b size 8000 flow swap labels 100:0:10 also flow null labels 0/100 \
		also flow pop4 labels 101:0:10 also flow pop6 ipv6 also flow deep labels 101/7000
	mp b group set g force
	send a-b size 8000 flow push labels 100
	collect
	expect_wire swap "c-b 200:0:9 ipv4:64"
	expect_route null "c-b 200"
	expect_wire pop4 "c-b ipv4:9"
	expect_wire pop6 "c-b ipv6:9"
	expect_route deep "c-b 7000"
	expect_route push "d-b 9000/9001/200"
}

test_truncated_frames_are_counted()
{
	start_capture out match "${mac[c-b]//:/}????????????[08]8[04][07]*" c-b
	send a-b hex "00065140" \
		also hex "00065140 45000064 0000" \
		also hex "00065140 60000000 0000" \
		also hex "00065040 0006"
	send a-b labels 100 count 1
	collect
	stop_capture out
	expect_route main "c-b 200"
	expect_eq "The number of frames forwarded" "${#frames[@]}" 1
	expect_drops b truncated=4
}

# veth itself lets four more bytes through, so these limits are the module's.
test_mtu_edges()
{
	set_mtu 1600 a-b
	send a-b flow swap-fits labels 100 size 1496 also flow swap-over size 1497 \
		also flow pop-fits labels 101 size 1500 also flow pop-over size 1501
	mp b group set g force
	send a-b flow push-fits labels 100 size 1488 also flow push-over size 1489
	collect
	expect_route swap-fits "c-b 200"
	expect_route pop-fits "c-b ipv4"
	expect_route push-fits "d-b 9000/9001/200"
	expect_lost swap-over pop-over push-over
	expect_drops b mtu=15

	set_mtu 1501 b-d
	send a-b flow grown labels 100 size 1489 also flow over size 1490
	collect
	expect_route grown "d-b 9000/9001/200"
	expect_lost over
}

# route_tcp LABEL SIZE: a labels its packets, of up to SIZE, to c's 192.0.2.2 and
# 2001:db8::2. The answers come back as plain IP. The bypass ends at d, next to c.
route_tcp()
{
	topology d-c
	ip_batch a <<-EOF
		route add 192.0.2.2/32 encap mpls $1 via ${ip4[b-a]} mtu $(($2 + 4))
		route add 2001:db8::2/128 encap mpls $1 via ${ip6[b-a]} mtu $(($2 + 4))
	EOF
	ip_batch c <<-EOF
		address add 192.0.2.2/32 dev lo
		address add 2001:db8::2/128 dev lo nodad
		route add default via ${ip4[b-c]}
		route add default via ${ip6[b-c]}
	EOF
	ip_batch c -M <<<"route add 200 dev lo"
	ip_batch d -M <<-EOF
		route add 9000 dev lo
		route add 9001 via inet ${ip4[c-d]}
	EOF
	modprobe -q mpls_gso
	stop_job listener
}

# stream_through ADDR: without loss, and in packets that were still to be segmented.
stream_through()
{
	start_capture gso match "$GSO_FRAME" count 1 b-a
	start_tcp a c "$1" bytes 300000
	join_tcp
	await_capture gso
	expect_eq "The number of retransmissions" "${seen[tcp.retransmits]}" 0
}

test_gso_passes_whole()
{
	route_tcp 100 1488
	stream_through 192.0.2.2
	mp b group set g force
	stream_through 2001:db8::2
	expect_drops b
}

# segmented_by_b DEV ADDR LABELS LONGEST-FRAME
segmented_by_b()
{
	peer_of "$1"
	on b ethtool -K "$1" tx off sg off >/dev/null
	start_capture out count 40 "$PEER"
	stream_through "$2"
	await_capture out
	expect_decoded out "tcp.len > 0" "mpls.label=$3" tcp.checksum.status=1
	expect_decoded out "frame.len >= $4" "frame.len=$4"
}

test_gso_is_segmented_under_the_new_labels()
{
	route_tcp 100 1488
	segmented_by_b b-c 2001:db8::2 200 1506
	mp b group set g force
	segmented_by_b b-d 192.0.2.2 9000,9001,200 1514
	expect_drops b
}

test_gso_is_segmented_after_a_pop()
{
	route_tcp 101 1496
	segmented_by_b b-c 192.0.2.2 "" 1510
	segmented_by_b b-c 2001:db8::2 "" 1510
	expect_drops b
}

has_mtu_drops()
{
	read_drops b
	((${drops[mtu]-0}))
}

test_gso_segments_must_fit()
{
	route_tcp 100 1489
	mp b group set g force
	start_capture out match "$MPLS_FRAME" d-b
	start_tcp a c 192.0.2.2 bytes 100000
	wait_for 2000 has_mtu_drops
	stop_job tcp KILL
	stop_capture out
	expect_decoded out tcp tcp.len=0
}

run_tests "$@"
