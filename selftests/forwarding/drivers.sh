#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --nics virtio_net:2 --nics e1000e:2
# Real drivers, on the instruction clock: labels, BFD under interrupt moderation, and faults.
# offloads.sh has what needs taps, and so the wall clock.
#
#   a --- b --- c    working, as 200
#         +---- d    backup, as 9000/200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

KINDS=(link udp4 udp6)
MS=1000000

# expect_each_way SWAPPED POPPED PUSHED: the drivers copy short frames, and not long ones.
expect_each_way()
{
	local size

	for size in 100 1492; do
		send a-b size "$size" flow swap labels 100 also flow pop labels 101
		send a size "$size" flow push udp 192.0.2.2
		collect
		expect_wire swap "c-b $1"
		expect_wire pop "c-b $2"
		expect_wire push "c-b $3"
	done
}

# Here the backup is a tunnel over the same link, as NICs are slow to set up.
labels()
{
	NIC=$1 topology a-b b-c
	configure b <<-EOF
		port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add tunnel dev b-c via ${ip4[c-b]} push 9000
		group add g working east backup tunnel
		lsp add 100 group g as 200
		lsp add 101 group g pop
		lsp add dev lsp0 group g as 300
	EOF
	ip -n "$NS-a" route add default via "${ip4[b-a]}"
	ip -n "$NS-b" route add 192.0.2.2 dev lsp0
	await_state b "path tunnel" hop.resolved=true
	listen c-b

	expect_each_way "200:0:63 ipv4:64" "ipv4:63" "300:0:63 ipv4:63"
	mp b trigger set t fail
	expect_each_way "9000:0:63/200:0:63 ipv4:64" "9000:0:63 ipv4:64" "9000:0:63/300:0:63 ipv4:63"
	expect_drops b
}

test_virtio_swaps_pops_and_pushes()
{
	labels virtio_net
}

test_e1000e_swaps_pops_and_pushes()
{
	labels e1000e
}

# sessions DEV: one of each kind, which outlasts 33 ms of silence.
sessions()
{
	peer_of "$1"
	configure "${1%%-*}" <<-EOF
		port add $1
		trigger add link bfd dev $1 via ${ip4[$PEER]} interval 3.3ms multiplier 10
		trigger add udp4 bfd dev $1 via ${ip4[$PEER]} udp interval 3.3ms multiplier 10
		trigger add udp6 bfd dev $1 via ${ip6[$PEER]} udp interval 3.3ms multiplier 10
	EOF
}

start_sessions()
{
	local kind

	NIC=$1 topology b-c
	on b ethtool -K b-c gro on rx-udp-gro-forwarding on
	sessions b-c
	sessions c-b
	for kind in "${KINDS[@]}"; do
		await_up "$kind" b c
	done
}

# expect_moderated: b-c hands over what it has received only every 8 ms, GRO joins the datagrams
# of a session, and yet b takes in every packet.
expect_moderated()
{
	local kind
	local -A sent

	start_capture link match "$LINK_BFD" count 40 b-c
	await_capture link
	expect_between "The longest wait for BFD, in µs," "$(longest_silence link)" 7000 20000
	# To port 3784, and longer than the 0x20 bytes that one packet makes.
	overhear 1 b-c "????????????????????????0800*0ec800[3-9a-f]*"
	overhear 1 b-c "????????????????????????86dd*0ec800[3-9a-f]*"

	for kind in "${KINDS[@]}"; do
		expect_state c "trigger $kind" bfd.state=up "change.count<=1" "bfd.tx_packets>=40"
		sent[$kind]=${field[bfd.tx_packets]}
	done
	# GRO holds a datagram over one more poll.
	pause 20
	for kind in "${KINDS[@]}"; do
		expect_state b "trigger $kind" bfd.state=up "change.count<=1" "bfd.rx_packets>=${sent[$kind]}"
	done
	expect_drops b
}

test_virtio_keeps_bfd_up_under_moderation()
{
	start_sessions virtio_net
	defer_interrupts b-c 8000
	expect_moderated
}

test_e1000e_keeps_bfd_up_under_moderation()
{
	start_sessions e1000e
	defer_interrupts b-c 8000
	expect_moderated
	defer_interrupts b-c 0
	throttle_interrupts b-c 8000
	expect_moderated
}

# there_and_back silent|carrier CAUSE MS: the fault costs so long at most, and its repair nothing.
there_and_back()
{
	await_state b "group g" unprotected=false active=east
	listen c-b d-b
	flow_on c-b
	moves_to d-b break_nics "$1" b-c
	expect_state b "group g" active=bypass "switch.cause=$2"
	collect
	expect_flow main "route=$WORKING, $BACKUP" reordered=0 "gap<=$(($3 * MS))" "lost<=$3"

	start_flow a-b labels 100 interval 5000
	await_flow main d-b
	moves_to c-b mend_nics "$1" b-c
	collect
	expect_route main "$BACKUP" "$WORKING"
}

carrier_changes()
{
	ip netns exec "$NS-b" cat /sys/class/net/b-c/carrier_changes
}

# faults DRIVER MS: a link down, which nothing but the driver can tell of, and a silent cut.
faults()
{
	local changes

	topology a-b b-d
	INTX=1 NIC=$1 topology b-c
	protect "" "wtr 100ms"
	there_and_back carrier carrier-lost "$2"

	await_link b-c
	changes=$(carrier_changes)
	protect "bfd dev b-c via ${ip4[c-b]} interval 3.3ms"
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval 3.3ms
	EOF
	await_up t b c
	there_and_back silent bfd-timeout 12
	expect_eq "The changes of carrier" "$(carrier_changes)" "$changes"
}

test_virtio_switches_and_reverts()
{
	faults virtio_net 3
}

# Its interrupt only sets a timer, which takes up to two ticks.
test_e1000e_switches_and_reverts()
{
	faults e1000e 11
}

run_tests "$@"
