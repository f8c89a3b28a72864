#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --wall-clock --one-thread --timeout 900
# also on: 6.12-rt
# Everything changes at once, under traffic and flapping triggers. The kernel's log is the
# judge of most of it; afterwards b must still switch.
#
#   a --- b --- c
#         +---- d     z takes devices off b's hands.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

# The fewest rounds that each worker must finish.
ROUNDS=${ROUNDS:-3}
PACE="interval $((20 * SLOW))ms"
KEY="auth hmac-sha256 key"

# everything VARIANT: each kind of object. Between variants 1 and 2 most of them change.
everything()
{
	local i one=c two=d

	(($1 == 1)) || one=d two=c
	cat <<-EOF
		port add b-a
		port add b-c
		port add b-d
		trigger add t manual
		trigger add link bfd dev b-$one via ${ip4[$one-b]} $PACE
		trigger add udp bfd dev b-$two via ${ip6[$two-b]} udp $PACE
		trigger add lsp bfd dev b-d via ${ip4[d-b]} push 900 in 90$1 $PACE
		trigger add carrier carrier dev b-$two
		trigger add fis fis in 800
		trigger add ais ais in 800
		trigger add claim claim in 800
		trigger add alert alert in 800
		trigger add traffic traffic timeout $((10 * SLOW * $1))ms
		trigger add probe probe dev b-$one via ${ip4[$one-b]} from ${ip4[b-$one]} $PACE
		trigger add degrade degrade dev b-$two via ${ip4[$two-b]} window $((10 * SLOW))s $KEY $1
		trigger add far bfd via ${ip4[$one-b]} udp multihop $PACE
		trigger add again probe dev b-$two via ${ip4[$two-b]} from ${ip4[b-$two]} $PACE
		path add one dev b-$one via ${ip4[$one-b]} trigger t trigger link trigger fis trigger alert trigger probe
		path add two dev b-$two via ${ip6[$two-b]} push 9000 trigger carrier trigger ais trigger degrade damping ${1}0ms
		path add shared$1 dev b-d via ${ip4[d-b]} trigger claim exclusive
		path add plain dev b-$two via ${ip4[$two-b]} trigger again $( (($1 == 1)) || echo drained)
		path add here local trigger traffic
		group add g working one backup two wtr 0 announce lsp
		group add psc working one backup two wtr 0 psc in 80$((2 - $1))
		group add both working one backup two duplicate sequence 16
		group add merge working here backup one merge sequence 16 window $((64 * $1))
		group add here working here
		group add extra working shared$1
		group add spread working one $( (($1 == 1)) && echo working || echo backup) plain backup two wtr 0
		lsp add 100 group g as 20$1 counters
		lsp add 101 group psc as 200
		lsp add 102 group both as 200 group here as 100 group extra as 300
		lsp add 103 from merge here group g as 200
		lsp add 104 group g1 as 200
		lsp add 105 group g kernel on two as 205 route dev b-c via ${ip4[c-b]} as 205 linger ${1}ms hold ${1}s reprove
		lsp add 107 group spread as 207
		lsp add dev head group both as 400 group here as 100 group here as 10$((4 + $1))
		ingress add labelled dev b-c via ${ip4[c-b]} label 208 group g as 30$1 carrier-delay ${1}00ms
		ingress add holding dev b-c via ${ip4[c-b]} label 208 hold-with 10$1 group g as 30$1
		ingress add one dev b-$one via ${ip4[$one-b]} group spread pop carrier-delay 1s
		ingress add two dev b-$two via ${ip4[$two-b]} group spread pop
		notify add fis path one group g to dev b-a via ${ip4[a-b]} label 10$1 $PACE
		notify add ais group psc to dev b-$two via ${ip4[$two-b]} push 700 ais $KEY $1
		notify add claim path shared$1 to dev b-a via ${ip4[a-b]} push 700 claim $PACE
	EOF
	# More than are settled at a time.
	for ((i = 1; i <= 20 + 20 * $1; i++)); do
		echo "group add g$i working one backup $( ((i % 8)) && echo two || echo "shared$1") wtr 0 priority $i"
	done
}

# far_end ROUTER
far_end()
{
	cat <<-EOF
		port add $1-b
		trigger add link bfd dev $1-b via ${ip4[b-$1]} $PACE
		trigger add udp bfd dev $1-b via ${ip6[b-$1]} udp $PACE
		trigger add far bfd via ${ip4[b-$1]} udp multihop $PACE
		trigger add degrade degrade dev $1-b via ${ip4[b-$1]} window $((10 * SLOW))s $KEY 1
		trigger add lsp bfd dev $1-b via ${ip4[b-$1]} push 901 in 900 $PACE
	EOF
}

setup()
{
	local message bfd="ff18 00000001 00000002 00002710 00002710 00000000"
	local -a signals=()

	topology a-b b-c b-d z
	everything 1 >"$TMP/1"
	everything 2 >"$TMP/2"
	far_end c | configure c
	far_end d | configure d
	configure b <"$TMP/1"

	# FIS, AIS, claims, alerts and PSC, each set and cleared.
	for message in "10007ff8 1001 0000" "10007ff8 1002 0000" \
		"10000058 10010201 00" "10000058 10010301 00" \
		"10007ff8 10030000 03ff0000 00000001 000003e8" "10007ff8 10030000 00000000 00000000 000003e8" \
		"10800007 20c0 $bfd" "10800007 29c0 $bfd" \
		"10000024 6a800101 00000000" "10000024 42800000 00000000"; do
		signals+=(also hex "$message" interval $(((11000 + 1100 * ${#signals[@]}) * SLOW)))
	done
	start_flow a-b flow signals labels 800/13 "${signals[@]:1}"
	start_flow a-b flow noise interval $((10000 * SLOW)) labels 100 also labels 101 also labels 102 size 600 \
		also labels 103 raw also labels 104 also labels 105 also labels 107 \
		also ipv4 labels 106:0:1
	spawn monitor bash -c "mplsprot -n $NS-b monitor >/dev/null 2>&1; exec sleep infinity"
}

# worker FUNCTION: run it over and over. Its commands may well be refused.
worker()
{
	set +eE
	trap - ERR EXIT
	until [[ -e $TMP/stop ]]; do
		"$1" >/dev/null 2>&1 </dev/null && echo
	done
}

# race FUNCTION...: until each has got through enough rounds.
race()
{
	local name i

	for name; do
		spawn "$name" worker "$name"
	done
	for name; do
		for ((i = 0; i < ROUNDS; i++)); do
			WAIT=200000 read_job "$name"
		done
	done
	: >"$TMP/stop"
	for name; do
		WAIT=200000 join_job "$name" || true
	done
	_stop_senders
}

applies()
{
	mp b apply "$TMP/2" && mp b apply "$TMP/1"
}

adds_and_deletes()
{
	mp b apply /dev/null && mp b apply "$TMP/1"
}

dumps()
{
	mp b -s show && mp b save
}

commands()
{
	mp b trigger set t fail && mp b group set g force && mp b trigger set t clear &&
		mp b group set g clear
}

enters_the_head_end()
{
	ip -n "$NS-b" route replace 192.0.2.0/24 dev head &&
		send b flow noise udp 192.0.2.2 count 20 size 3000
}

changes_routes()
{
	ip_batch b -M <<-EOF
		route replace 105 as 205 via inet ${ip4[c-b]} dev b-c
		route replace 106 nexthop as 206 via inet ${ip4[c-b]} nexthop via inet ${ip4[d-b]}
		route replace 105 as 305/306 via inet ${ip4[d-b]} dev b-d
		route delete 106
		route delete 105
		route add 105 as 205 via inet ${ip4[c-b]} dev b-c
	EOF
}

# By a nexthop object, which outlasts the carrier, and by a route with two next hops.
routes_ip()
{
	ip_batch b <<-EOF &&
		nexthop replace id 1 encap mpls 208 via ${ip4[c-b]} dev b-c
		route replace 192.0.2.128/26 nhid 1
		route replace 192.0.2.192/26 nexthop via ${ip4[c-b]} nexthop via ${ip4[d-b]}
	EOF
		send b flow noise count 5 udp 192.0.2.129 also udp 192.0.2.193 also udp 192.0.2.194 size 3000 \
			also udp "${ip4[c-b]}" port 4784 size 100
}

drops_a_carrier()
{
	ip -n "$NS-c" link set c-b down && pause 50 && restore c-b | ip_batch c && pause $((100 * SLOW))
}

# While it runs, the ports have another hook, and the module watches the routes.
listens()
{
	on b timeout $(((SLOW + 1) / 2)) mplsprot-oam run || (($? == 124))
}

# Each of these wants the receive handler of b-a.
shapes_and_stacks()
{
	ip -n "$NS-b" link add shaper up type ifb
	tc -n "$NS-b" -force -batch - <<-EOF
		qdisc add dev b-a clsact
		filter add dev b-a ingress matchall action mirred egress redirect dev shaper
	EOF
	ip_batch b -force <<-EOF
		link property add dev b-a altname west
		link add guest link b-a type macvlan
		link delete guest
	EOF
	mp b port add west
	tc -n "$NS-b" qdisc delete dev b-a clsact
	ip_batch b -force <<-EOF
		link add top up type bridge
		link set b-a master top
		link delete top
		link property del dev b-a altname west
	EOF
	ip -n "$NS-b" link delete shaper
}

# restore DEV
restore()
{
	echo "link set $1 up"
	echo "address replace ${ip4[$1]}/30 dev $1"
	echo "address replace ${ip6[$1]}/64 dev $1 nodad"
}

renames_and_moves()
{
	ip_batch b -force <<-EOF
		link set b-c down
		link set b-c name other
		link set other name b-c
		link set b-c netns $NS-z
		link set head down
		link set head name tail
		link delete tail
	EOF
	ip -n "$NS-z" link set b-c netns "$NS-b" && restore b-c | ip_batch b
}

deletes_a_device()
{
	ip_batch b <<-EOF && restore d-b | ip_batch d
		link delete b-d
		link add b-d address ${mac[b-d]} type veth peer name d-b address ${mac[d-b]} netns $NS-d
		$(restore b-d)
	EOF
}

# Its devices are dummies, whose carrier is polled.
deletes_a_namespace()
{
	unshare --net bash -c "ip -batch - <<-EOF && mplsprot apply $TMP/1 && ip link set b-c carrier off
		link add b-a up type dummy
		link add b-c up type dummy
		link add b-d up type dummy
	EOF"
}

reloads()
{
	rmmod mpls_protect && insmod /mpls_protect.ko && mp c apply "$TMP/c.conf" &&
		mp b apply "$TMP/1"
}

# A reference that was left would keep the devices from going.
expect_sound()
{
	configure b </dev/null
	listen c-b d-b
	protect manual
	await_state b "path east" hop.resolved=true
	await_state b "path bypass" hop.resolved=true
	expect_traffic "$WORKING"
	mp b trigger set t fail
	expect_traffic "$BACKUP"
	printf 'link delete %s\n' b-a b-c b-d | timeout $((20 * SLOW)) ip -n "$NS-b" -batch -
}

test_configuration()
{
	race applies adds_and_deletes dumps commands enters_the_head_end
	expect_sound
}

test_devices_and_namespaces()
{
	race applies renames_and_moves deletes_a_device deletes_a_namespace
	expect_sound
}

test_routes_and_handlers()
{
	race applies changes_routes shapes_and_stacks dumps listens
	expect_sound
}

test_ingresses()
{
	race applies adds_and_deletes commands routes_ip drops_a_carrier
	expect_sound
}

test_unloading()
{
	[[ ${MPROT_CLOCK-} ]] || skip "would empty every namespace of this machine"
	race reloads dumps deletes_a_namespace deletes_a_device changes_routes listens
	expect_sound
}

run_tests "$@"
