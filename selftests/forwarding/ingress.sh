#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Ingresses: the IP routes of b, which lead to c, with labels and without.
# also on: 6.1 newest
#
#   a --- b --- c
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

FAR=192.0.2.9
FAR6=2001:db8::9

setup()
{
	topology a-b b-c b-d
	printf 'route add default via %s\n' "${ip4[b-a]}" "${ip6[b-a]}" | ip_batch a
	configure b <<-EOF
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add alternate dev b-d via ${ip4[d-b]}
		path add tunnel dev b-d via ${ip4[d-b]} push 9000
		group add far working east backup alternate wtr 0
		group add near working east backup tunnel wtr 0
		ingress add far dev b-c via ${ip4[c-b]} label 200 group far as 300 carrier-delay 1s
		ingress add near dev b-c via ${ip4[c-b]} group near pop
	EOF
	await_state b "group far" unprotected=false
	listen c-b d-b
}

# use_routes LABELS: by a nexthop object, as a routing daemon has them.
use_routes()
{
	ip_batch b <<-EOF
		nexthop replace id 1 ${1:+encap mpls $1} via ${ip4[c-b]} dev b-c
		route replace $FAR nhid 1
	EOF
}

# expect_switch ORIGIN BEFORE AFTER [FLOW-WORD]...
expect_switch()
{
	start_flow "$1" udp "$FAR" "${@:4}"
	await_flow main c-b
	mp b trigger set t fail
	await_flow main d-b
	mp b trigger set t clear
	await_flow main c-b
	collect
	expect_wire main "c-b $2" "d-b $3" "c-b $2"
}

test_the_top_label_chooses()
{
	use_routes 200/77
	expect_switch a "200:0:63/77:0:63 ipv4:63" "300:0:63/77:0:63 ipv4:63"
	expect_switch b "200:0:64/77:0:64 ipv4:64" "300:0:64/77:0:64 ipv4:64"
	use_routes 77
	expect_switch a "77:0:63 ipv4:63" "9000:0:63/77:0:63 ipv4:63"
	use_routes ""
	expect_switch a "ipv4:63" "9000:0:63 ipv4:63"
	expect_save_restores b
}

# calmly COMMAND...: once the module has found that nothing on b-c needs a look-up, and after it has again.
calmly()
{
	pause $((200 * SLOW))
	"$@"
	send a udp "$FAR"
	pause $((200 * SLOW))
	send a udp "$FAR" seq 5
	collect
}

test_every_change_ends_the_calm()
{
	use_routes 200
	calmly mp b trigger set t fail
	expect_route main "d-b 300"
	calmly mp b trigger set t clear
	expect_route main "c-b 200"
	calmly mp b path replace east dev b-c via "${ip4[c-b]}" push 50 trigger t
	expect_route main "c-b 50/300"
	calmly mp b path replace east dev b-c via "${ip4[c-b]}" trigger t
	expect_route main "c-b 200"

	mp b group add away working alternate
	use_routes 201
	calmly mp b ingress add away dev b-c via "${ip4[c-b]}" label 201 group away as 301
	expect_route main "d-b 301"
	mp b ingress del away
	use_routes 200
	calmly carrier_off b-c
	expect_route main "d-b 300"
}

test_labels_get_the_ttl_of_their_route()
{
	use_routes "200 ttl 9"
	expect_switch a "200:0:9 ipv4:63" "300:0:9 ipv4:63"
	use_routes 200
	on b sysctl -qw net.mpls.ip_ttl_propagate=0 net.mpls.default_ttl=99
	expect_switch a "200:0:99 ipv4:63" "300:0:99 ipv4:63"
}

test_ipv6_in_a_vrf()
{
	# A VRF that goes with its namespace cannot bring up a veth whose peer has gone, and says so.
	defer ip -n "$NS-b" link del red
	ip_batch b <<-EOF
		link add red type vrf table 10
		link set red up
		link set b-a master red
		address replace ${ll6[b-a]}/64 dev b-a nodad
		route add $FAR6 encap mpls 200/78 via ::ffff:${ip4[c-b]} dev b-c onlink table 10
		route add $FAR encap mpls 200/77 via ${ip4[c-b]} dev b-c table 10
	EOF
	expect_switch a "200:0:63/77:0:63 ipv4:63" "300:0:63/77:0:63 ipv4:63"
	expect_switch b:red "200:0:64/77:0:64 ipv4:64" "300:0:64/77:0:64 ipv4:64"
	FAR=$FAR6 expect_switch a "200:0:63/78:0:63 ipv6:63" "300:0:63/78:0:63 ipv6:63"

	mp b path add east6 dev b-c via "${ll6[c-b]}" trigger t
	mp b group add far6 working east6 backup alternate wtr 0
	mp b ingress add far6 dev b-c via "${ll6[c-b]}" label 206 group far6 as 306
	ip -n "$NS-b" route replace "$FAR6" encap mpls 206/78 via "${ll6[c-b]}" dev b-c table 10
	await_state b "path east6" hop.resolved=true
	FAR=$FAR6 expect_switch a "206:0:63/78:0:63 ipv6:63" "306:0:63/78:0:63 ipv6:63"
}

test_other_routes_are_left_alone()
{
	mp b ingress del near
	use_routes 201
	mp b trigger set t fail
	send a udp "$FAR"
	collect
	expect_route main "c-b 201"
}

has_route()
{
	[[ $(ip -n "$NS-b" route show "$FAR") ]]
}

has_no_route()
{
	! has_route
}

test_routes_outlast_the_carrier_while_they_are_used()
{
	use_routes 200/77
	ip -n "$NS-b" link add link b-c name vlan up type vlan id 5
	start_flow a udp "$FAR"
	await_flow main c-b
	carrier_off b-c
	pause 2500
	expect_state b "ingress far" delaying=true
	expect_match "The VLAN" "$(ip -n "$NS-b" -br link show vlan)" "*NO-CARRIER*"
	collect
	expect_flow main "route=c-b 200/77, d-b 300/77" "lost<=$(refused_by b-c)"

	wait_for 1500 has_no_route
	expect_state b "ingress far" delaying=false
}

test_only_nexthop_objects_wait()
{
	local -a flows=()
	local i

	use_routes 200
	ip -n "$NS-b" -M route add 500 nexthop as 501 via inet "${ip4[c-b]}" nexthop as 502 via inet "${ip4[d-b]}"
	carrier_off b-c
	await_state b "ingress far" delaying=true
	for ((i = 10; i < 26; i++)); do
		flows+=(also flow "f$i" labels 500 src "192.0.2.$i" count 1)
	done
	send a-b "${flows[@]:1}"
	collect
	for ((i = 10; i < 26; i++)); do
		expect_route "f$i" "d-b 502"
	done
	expect_eq "The neighbours" "$(ip -4 -n "$NS-b" neigh show dev b-c nud reachable)" ""
	has_route || fail "The route has gone"
}

test_any_device_may_stand_on_one_that_delays()
{
	use_routes 200
	ip -n "$NS-b" link add link b-c name guest up type ipvlan mode l2
	carrier_off b-c
	await_state b "ingress far" delaying=true
	expect_match "The ipvlan" "$(ip -n "$NS-b" -br link show guest)" "*NO-CARRIER*"
	has_route || fail "The route has gone"
}

test_without_a_delay_the_kernel_deletes_them()
{
	use_routes 200/77
	mp b ingress replace far dev b-c via "${ip4[c-b]}" label 200 group far as 300
	carrier_off b-c
	wait_for 100 has_no_route
}

test_the_delay_ends_with_its_cause()
{
	mp b ingress replace far dev b-c via "${ip4[c-b]}" label 200 group far as 300 carrier-delay 100s
	use_routes 200
	carrier_off b-c
	await_state b "ingress far" delaying=true
	carrier_on b-c
	await_state b "ingress far" delaying=false
	has_route || fail "The route has gone"

	carrier_off b-c
	await_state b "ingress far" delaying=true
	mp b ingress del far
	wait_for 500 has_no_route

	mp b ingress add far dev b-c via "${ip4[c-b]}" label 200 group far as 300 carrier-delay 100s
	carrier_on b-c
	await_state b "path east" failed=false
	carrier_off b-c
	await_state b "ingress far" delaying=true
	ip -n "$NS-b" link del b-c
	expect_state b "ingress far" delaying=false
}

# The tunnel would end at c, which may be what has failed.
test_another_next_hop_of_the_route_comes_first()
{
	local -a flows=()
	local i form

	mp b path add east6 dev b-c via "${ll6[c-b]}" trigger t
	mp b path add west6 dev b-d via "${ll6[d-b]}"
	configure b <<-EOF
		$(mp b save)
		group add west working alternate
		group add east6 working east6
		group add west6 working west6
		ingress add west dev b-d via ${ip4[d-b]} group west pop
		ingress add east6 dev b-c via ${ll6[c-b]} group east6 pop
		ingress add west6 dev b-d via ${ll6[d-b]} group west6 pop
	EOF
	ip_batch b <<-EOF
		nexthop add id 1 encap mpls 401 via ${ip4[c-b]} dev b-c
		nexthop add id 2 encap mpls 402 via ${ip4[d-b]} dev b-d
		nexthop add id 3 group 1/2
		nexthop add id 4 via ${ll6[c-b]} dev b-c
		nexthop add id 5 via ${ll6[d-b]} dev b-d
		nexthop add id 6 group 4/5
		route add 192.0.2.0/27 nhid 3
		route add 192.0.2.32/27 nexthop via ${ip4[c-b]} nexthop via ${ip4[d-b]}
		route add 2001:db8::100/120 nhid 6
		route add 2001:db8::200/120 nexthop via ${ll6[c-b]} dev b-c nexthop via ${ll6[d-b]} dev b-d
	EOF
	for ((i = 10; i < 20; i++)); do
		flows+=(also flow "a$i" udp "192.0.2.$i" also flow "b$i" udp "192.0.2.$((i + 32))"
			also flow "c$i" udp "2001:db8::1$i" also flow "d$i" udp "2001:db8::2$i")
	done
	await_state b "path west6" hop.resolved=true
	send a "${flows[@]:1}"
	collect
	for form in a b c d; do
		[[ $(for i in {10..19}; do echo "${seen[$form$i.devices]}"; done) == *c-b* ]] ||
			fail "No flow of $form takes b-c"
	done

	mp b trigger set t fail
	send a "${flows[@]:1}"
	collect
	for ((i = 10; i < 20; i++)); do
		expect_route "a$i" "d-b 402"
		expect_route "b$i" "d-b ipv4"
		expect_flow "c$i" devices=d-b
		expect_flow "d$i" devices=d-b
	done
}

test_a_narrow_backup_fragments_or_tells()
{
	use_routes 77
	ip -n "$NS-b" route add "$FAR6" encap mpls 77 via "::ffff:${ip4[c-b]}" dev b-c onlink
	ip -n "$NS-b" link set b-d mtu 1400
	mp b trigger set t fail
	start_capture pieces match "$MPLS_FRAME" count 2 d-b
	send a-b dst "$FAR" src "${ip4[a-b]}" size 1450 fragmentable count 1
	await_capture pieces
	expect_decoded pieces "ip.flags.mf == 1" "mpls.label=9000,77"

	send a udp "$FAR" size 1450 count 1 also udp "$FAR6"
	expect_match "The route" "$(ip -n "$NS-a" route get "$FAR")" "*mtu 1392*"
	expect_match "The route" "$(ip -n "$NS-a" route get "$FAR6")" "*mtu 1392*"
	expect_drops b mtu=2
}

# The far end is d itself. Its answers pass only if the flow has been tracked.
test_a_tracked_stream_begins_on_the_backup()
{
	use_routes 200
	ip_batch d <<-EOF
		address add $FAR dev lo
		route add default via ${ip4[b-d]}
	EOF
	ip -n "$NS-d" -M route add 300 dev lo
	on b nft -f - <<-EOF
		table ip t {
			chain c {
				type filter hook forward priority 0; policy drop;
				iifname b-a accept
				ct state established accept
			}
		}
	EOF
	mp b trigger set t fail
	start_tcp a d "$FAR" bytes 3000000
	join_tcp
	expect_eq "The bytes" "${seen[tcp.bytes]}" 3000000
}

test_a_drain_spares_the_neighbours_own_protocols()
{
	use_routes ""
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t drained
	send b udp "$FAR" also flow session ttl 255
	collect
	expect_route main "d-b 9000"
	expect_route session "c-b ipv4"
}

test_a_failed_member_keeps_no_packet_for_its_ttl()
{
	use_routes ""
	mp b group add both working alternate working east
	mp b ingress replace near dev b-c via "${ip4[c-b]}" group both pop
	mp b trigger set t fail
	send b udp "$FAR" ttl 255
	collect
	expect_route main "d-b ipv4"
}

test_refusals()
{
	expect_refusal "another ingress already has" b ingress add x dev b-c via "${ip4[c-b]}" label 200 \
		group near pop
	expect_refusal "in use by ingress far" b group del far
	expect_refusal "is not in group" b ingress add x dev b-c via "${ip4[c-b]}" label 201 group far \
		pop on tunnel pop
	expect_status 1 'neither "kernel" nor "inner"' mp b ingress add x dev b-c via 192.0.2.1 group far kernel
}

run_tests "$@"
