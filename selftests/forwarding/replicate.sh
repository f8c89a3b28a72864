#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Bindings with several branches: P2MP, bud nodes and MP2MP.
#
#   a --- b --- c
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/multicast.sh
source "$SELFTESTS/networks/multicast.sh"

BASE=

setup()
{
	topology a-b b-c b-d
	BASE="port add b-a
		port add b-c
		port add b-d
		trigger add t manual
		path add a dev b-a via ${ip4[a-b]}
		path add c dev b-c via ${ip4[c-b]} trigger t
		path add d dev b-d via ${ip6[d-b]}
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		path add here local
		group add a working a
		group add c working c backup bypass wtr 0
		group add d working d
		group add here working here"
}

# bind_labels LINE...: b has these, and no other bindings.
bind_labels()
{
	local IFS=$'\n'

	configure b <<<"$BASE$IFS$*"
}

# fan_out COUNT: label 100 has so many branches to c, as 1001 and up, each with its own
# group. The one of 1002 is protected.
fan_out()
{
	local groups='' i

	BRANCHES="group g1 as 1001 group c as 1002"
	for ((i = 1; i <= $1; i++)); do
		groups+="path add p$i dev b-c via ${ip4[c-b]}"$'\n'"group add g$i working p$i"$'\n'
		((i <= 2)) || BRANCHES+=" group g$i as $((1000 + i))"
	done
	bind_labels "$groups" "lsp add 100 $BRANCHES"
}

test_every_branch_gets_one_copy()
{
	local -a conditions=()
	local i

	fan_out 256
	expect_save_restores b
	# shellcheck disable=SC2086
	expect_status 1 256 mp b lsp replace 100 $BRANCHES group d as 2000

	mp b trigger set t fail
	listen c-b d-b
	send a-b labels 100:5:10 size 1400 count 3
	collect
	for i in 1001 {1003..1256}; do
		conditions+=("on.c-b $i:5:9 ipv4:64=3")
	done
	expect_flow main "${conditions[@]}" "on.d-b 9000/1002=3" duplicated=$((3 * 255))
	expect_drops b
}

read_free_memory()
{
	{ read -r _ && read -r _ FREE _; } </proc/meminfo
}

# queue_copies SIZE COUNT: set COST to the bytes of memory that each copy takes.
queue_copies()
{
	local before

	read_free_memory
	before=$FREE
	send a-b labels 100 size "$1" count "$2"
	read_free_memory
	COST=$(((before - FREE) * 1024 / ($2 * 64)))
}

# Copies wait in a queue. Long ones must not fill much more memory than short ones. A
# frame of up to a page comes in one piece, and a longer one in fragments.
test_copies_share_their_payload()
{
	local count=100 short size

	ip_batch a <<<"link set a-b mtu 9000"
	ip_batch b <<<$'link set b-a mtu 9000\nlink set b-c mtu 9000'
	fan_out 64
	await_state b "path c" hop.resolved=true
	on b ip neighbour change "${ip4[c-b]}" dev b-c nud permanent
	tc -n "$NS-b" qdisc add dev b-c root netem delay 200s limit 100000

	queue_copies 100 $count
	short=$COST
	for size in 3900 8000; do
		queue_copies $size $count
		echo "A copy of $size bytes takes $COST bytes of memory, and one of 100 takes $short"
		((COST - short < size / 4)) || fail "That is not shared"
	done
	read_json tc -n "$NS-b" -j -s qdisc show dev b-c
	expect_fields "qlen>=$((3 * count * 64))"
}

test_branches_come_and_go_unnoticed()
{
	local i

	bind_labels "lsp add 100 group c as 200 counters"
	listen apart c-b d-b
	start_flow a-b labels 100 size 1400 interval $((200 * SLOW))
	for i in 1 2; do
		mp b lsp replace 100 group d as 30$i group c as 200 counters
		await_flow main@d d-b
		mp b lsp replace 100 group c as 200 counters
		await_flow main@c c-b
	done
	collect
	expect_route main@c "c-b 200"
	expect_flow main@d "route=d-b 301, d-b 302" "lost>=10"
	expect_state b "lsp 100" "stats.packets=${seen[main@c.sent]}"
}

# Each copy is rewritten in its own way, up to the IP header, and none sees another's.
test_bud_node()
{
	local size

	bind_labels "lsp add 100 group c pop group here pop group d as 300/301 group a pop inner push 400"
	ip_batch a <<<"link set a-b mtu 9000"
	ip_batch b <<<$'link set b-a mtu 9000\nlink set b-c mtu 9000\nlink set b-d mtu 9000'
	ip_batch c <<<"link set c-b mtu 9000"
	ip_batch d <<<"link set d-b mtu 9000"
	join_groups b-a
	listen apart b:udp:9 a-b c-b d-b

	for size in 100 1400 8000; do
		send a-b labels 100:0:10 size $size flow v4 dst $GROUP4 also flow v6 ipv6 dst $GROUP6
		collect
		expect_wire v4@a "a-b 400:0:9 ipv4:64"
		expect_wire v4@b "udp:9 ipv4:9"
		expect_wire v6@b "udp:9 ipv6:9"
		expect_wire v4@c "c-b ipv4:9"
		expect_wire v6@c "c-b ipv6:9"
		expect_wire v6@d "d-b 300:0:9/301:0:9 ipv6:64"
	done
	expect_drops b
}

# The checksum of what a socket sends is still to be made when the packet is copied.
test_head_end_copies_have_good_checksums()
{
	bind_labels "lsp add dev tv group c as 200 group d as 300"
	route_groups b
	on b ethtool -K b-c tx off sg off >/dev/null
	on b ethtool -K b-d tx off >/dev/null
	start_capture out match "$MPLS_FRAME" c-b d-b
	send b count 1 size 1400 udp $GROUP4 also udp $GROUP6 also size 100
	stop_capture out
	expect_decoded out udp "mpls.label=[23]00" udp.checksum.status=1
	expect_eq "The number of copies" "${#decoded[@]}" 6

	# TCP's packets are also still to be segmented. The stream lives on the copies.
	ip_batch b <<<"route add 192.0.2.2/32 dev tv"
	ip_batch c <<<"address add 192.0.2.2/32 dev lo"
	ip_batch c -M <<<"route add 200 dev lo"
	ip_batch c <<<"route add default via ${ip4[b-c]}"
	start_capture gso both match "$GSO_FRAME" count 1 b:tv
	start_tcp b c 192.0.2.2 bytes 200000
	join_tcp
	await_capture gso
	expect_eq "The number of retransmissions" "${seen[tcp.retransmits]}" 0
}

test_one_bad_branch_spares_the_others()
{
	bind_labels "lsp add 100 group c as 200 group d as 300/301 group a as 400" \
		"lsp add 101 group c drop group d drop" \
		"lsp add 102 group c kernel group d as 302 group here kernel"
	ip_batch b -M <<<"route add 102 as 202 via inet ${ip4[c-b]}"
	carrier_off b-a
	listen apart c-b d-b
	send c-b flow long labels 100 size 1496 also flow off labels 101 size 100 \
		also flow stock labels 102 also flow old labels 100:0:1 count 1
	collect
	expect_route long@c "c-b 200"
	expect_route stock@c "c-b 202"
	expect_route stock@d "d-b 302"
	expect_lost long@d off@c off@d old@c old@d
	expect_drops b mtu=5 no-carrier=5 action=5 ttl=3
}

test_local_branches_lead_to_other_bindings()
{
	bind_labels "lsp add dev tv group here as 100 group here as 101" \
		"lsp add 100 group c as 200" \
		"lsp add 101 group here as 102 group here as 103" \
		"lsp add 102 group d as 300" \
		"lsp add 103 group a as 400" \
		"lsp add 110 group here as 110 group here as 110"
	route_groups b
	listen apart a-b c-b d-b
	send b udp $GROUP4
	collect
	expect_route main@a "a-b 400"
	expect_route main@c "c-b 200"
	expect_route main@d "d-b 300"

	# This loop doubles the packet each time round, so its TTL would not end it.
	send a-b labels 110:0:255 count 1
	read_drops b
	expect_between "The number of copies that were dropped in it" "${drops[loop]}" 1 10000
}

test_copy_for_the_stock_route_meets_its_binding_once()
{
	bind_labels "lsp add 100 group here as 101 group here as 102" \
		"lsp add 101 group c kernel group d as 300" \
		"lsp add 102 group a as 400"
	ip_batch b -M <<<"route add 101 as 200 via inet ${ip4[c-b]}"
	ip -n "$NS-b" neighbour replace "${ip4[c-b]}" lladdr "${mac[c-b]}" dev b-c
	listen apart a-b c-b d-b
	send a-b labels 100
	collect
	expect_route main@a "a-b 400"
	expect_route main@c "c-b 200"
	expect_route main@d "d-b 300"
}

# Each neighbour sends a flow that has its name.
each_sends()
{
	send a-b flow a labels 100
	send c-b flow c labels 100
	send d-b flow d labels 100
	collect
}

test_mp2mp_sends_nothing_back()
{
	bind_labels "lsp add 100 group a as 400 group c as 200 group d as 300 split-horizon"
	expect_save_restores b
	expect_status 1 split-horizon mp b lsp add dev tv group c as 200 split-horizon
	await_state b "path d" hop.resolved=true
	listen apart a-b c-b d-b

	each_sends
	expect_lost a@a c@c d@d
	expect_route a@c "c-b 200"
	expect_route a@d "d-b 300"
	expect_route c@a "a-b 400"
	expect_route c@d "d-b 300"
	expect_route d@a "a-b 400"
	expect_route d@c "c-b 200"

	# Another router on a's link is not a.
	send a-b labels 100 from 02:00:00:00:ff:01
	collect
	expect_route main@a "a-b 400"

	# The neighbour is still known while its address is being resolved anew.
	ip_batch b <<<"neighbour flush dev b-a"
	send a-b labels 100
	collect
	expect_lost main@a

	# The branch to c goes through d now, but it still leads to c.
	mp b trigger set t fail
	each_sends
	expect_route d@d "d-b 9000/200"
	expect_route c@d "d-b 300"
	expect_lost a@a c@c

	# A backup without a tunnel is another link to the same neighbour.
	topology a-b-2
	mp b port add b-a-2
	mp b path add a2 dev b-a-2 via "${ip4[a-b-2]}"
	mp b group replace a working a backup a2
	send a-b-2 labels 100
	collect
	expect_lost main@a
	expect_flow main@d "on.d-b 300=5" duplicated=5
	expect_drops b
}

run_tests "$@"
