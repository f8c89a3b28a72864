#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --wall-clock --one-thread --taps --nics virtio_net:2 --nics e1000e:2
# Real drivers with their offloads, and virtio-net's two queues. Nothing here is timed.
#
#   a === b --- c    working, a veth
#         +==== d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

# d's addresses, which b reaches by a head-end, an ingress that keeps a label, and one that has none.
BY_HEADEND=192.0.2.2
BY_LABEL=2001:db8::3
BY_IP=192.0.2.4
BYTES=200000
# On the wall clock, a deadline is only there to end a test that has failed.
WAIT=30000

tcp_network()
{
	topology b-c
	NIC=$1 topology a-b b-d
	configure b <<-EOF
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add west dev b-d via ${ip4[d-b]}
		group add g working east backup west
		lsp add dev lsp0 group g as 300
		ingress add label dev b-c via ${ip4[c-b]} label 200 group g as 301
		ingress add ip dev b-c via ${ip4[c-b]} group g pop
	EOF
	configure d <<-EOF
		port add d-b
		path add here local
		group add here working here
		lsp add 300 group here pop
		lsp add 301 group here pop
	EOF
	ip_batch a <<-EOF
		route add default via ${ip4[b-a]} mtu 1496
		route add default via ${ip6[b-a]} mtu 1496
	EOF
	ip_batch b <<-EOF
		route add $BY_HEADEND dev lsp0
		route add $BY_LABEL encap mpls 200 via ::ffff:${ip4[c-b]} dev b-c onlink
		route add $BY_IP via ${ip4[c-b]}
	EOF
	ip_batch d <<-EOF
		address add $BY_HEADEND dev lo
		address add $BY_LABEL dev lo nodad
		address add $BY_IP dev lo
		route add default via ${ip4[b-d]}
		route add default via ${ip6[b-d]}
	EOF
	await_state b "group g" unprotected=false
	mp b trigger set t fail
}

# A tap sees a frame as the driver gets it, or as GRO has left it.
watch_for_gso()
{
	start_capture "$1" both match "$GSO_FRAME" count 1 "$1"
}

# stream ADDR: a's driver gets it unsegmented, b gets it joined, and d gets it whole.
stream()
{
	watch_for_gso a-b
	watch_for_gso b-a
	start_tcp a d "$1" bytes "$BYTES"
	join_tcp
	expect_eq "The bytes" "${seen[tcp.bytes]}" "$BYTES"
	await_capture a-b
	await_capture b-a
}

# labelled_stream ADDR LABEL: neither driver offloads under a label, so b's kernel has to
# segment it and finish the checksums.
labelled_stream()
{
	start_capture wire match "$MPLS_FRAME" count 40 d-b
	stream "$1"
	await_capture wire
	decode wire tcp mpls.label tcp.checksum.status frame.len
	expect_eq "The labels and checksums" "$(printf '%s\n' "${decoded[@]% *}" | sort -u)" "$2 1"
	expect_eq "The longest frame" "$(printf '%s\n' "${decoded[@]##* }" | sort -n | tail -n 1)" 1514
}

# With no label it stays unsegmented, and its checksum unfinished, as far as b's driver.
plain_stream()
{
	watch_for_gso b-d
	stream "$BY_IP"
	await_capture b-d
	expect_decoded b-d "tcp.checksum != tcp.checksum_calculated" "ip.dst=$BY_IP"
}

each_stream()
{
	labelled_stream "$BY_HEADEND" 300
	labelled_stream "$BY_LABEL" 301
	plain_stream
	expect_drops b
	expect_drops d
	# TCP would have made up for them.
	# shellcheck disable=SC2016
	expect_eq "The bad checksums" "$(on d awk '/^Tcp: [0-9]/ { print $NF }' /proc/net/snmp)" 0
}

test_virtio_carries_tcp_with_offloads()
{
	tcp_network virtio_net
	# The host hands a's frames over unsegmented.
	on b ethtool -K b-a gro off rx-gro-hw on
	each_stream

	# Now it segments them, and the guest's own GRO joins them.
	on b ethtool -K b-a gro on rx-gro-hw off
	defer_interrupts b-a 2000
	labelled_stream "$BY_HEADEND" 300
}

# expect_counted DEV COUNTER
expect_counted()
{
	expect_between "$2 of $1" "$(nic_counter "$1" "$2")" 1 "$BYTES"
}

test_e1000e_carries_tcp_with_offloads()
{
	tcp_network e1000e
	defer_interrupts b-a 2000
	each_stream
	expect_counted a-b tx_tcp_seg_good
	expect_counted b-a rx_csum_offload_good
	expect_counted b-d tx_tcp_seg_good
}

# pin_queues DEV: queue N interrupts CPU N alone. Without RPS, a packet's CPU then tells its queue.
pin_queues()
{
	local device irq name

	device=$(ip netns exec "$NS-${1%%-*}" readlink "/sys/class/net/$1/device")
	awk -v name="${device##*/}-input." 'index($NF, name) == 1 { print $1 + 0, $NF }' /proc/interrupts \
		>"$TMP/irqs"
	expect_eq "The queues of $1" "$(wc -l <"$TMP/irqs")" 2
	while read -r irq name; do
		echo "${name##*.}" >"/proc/irq/$irq/smp_affinity_list"
	done <"$TMP/irqs"
}

count_by_cpu()
{
	local cpu

	for cpu in 0 1; do
		cat <<-EOF
			add rule netdev t c meta cpu $cpu ether type 0x8847 @nh,0,20 100 counter comment data$cpu
			add rule netdev t c meta cpu $cpu ether type 0x8847 @nh,0,20 13 counter comment link$cpu
			add rule netdev t c meta cpu $cpu udp dport 3784 counter comment udp$cpu
		EOF
	done >"$TMP/rules"
	on b nft -f - <<-EOF
		add table netdev t
		add chain netdev t c { type filter hook ingress device b-a priority 0; }
		$(<"$TMP/rules")
	EOF
}

# Fills "arrived".
came_to_both_cpus()
{
	local line

	on b nft list table netdev t >"$TMP/counters"
	while read -r line; do
		[[ ! $line =~ packets\ ([0-9]+).*\"(.*)\" ]] || arrived[${BASH_REMATCH[2]}]=${BASH_REMATCH[1]}
	done <"$TMP/counters"
	_holds arrived {data,link,udp}{0,1}">=5"
}

# A tap delivers a flow to the queue that last sent the reverse flow, and takes all labelled frames
# for one flow. So b sends such frames, to nobody, from each CPU in turn.
toss_between_queues()
{
	local port cpu shell=$BASHPID

	overhear 1 b-a "????????????????????????0800*0ec80020*"
	port=${frames[0]##* }
	port=$((16#${port:68:4}))
	for cpu in 0 1; do
		taskset -pc "$cpu" "$shell" >/dev/null
		start_flow b-a to 02:00:00:00:00:99 interval $((23000 + 6000 * cpu)) flow toss labels 99 \
			also labels none src "${ip4[b-a]}" dst "${ip4[a-b]}" sport 3784 port "$port"
	done
	taskset -pc 0,1 "$shell" >/dev/null
}

# sessions DEV: which outlast ten seconds of silence.
sessions()
{
	peer_of "$1"
	cat <<-EOF
		port add $1
		trigger add link bfd dev $1 via ${ip4[$PEER]} interval 40ms multiplier 250
		trigger add udp bfd dev $1 via ${ip4[$PEER]} udp interval 40ms multiplier 250
	EOF
}

test_virtio_receives_on_two_queues()
{
	local -A arrived=()
	local kind

	NIC=virtio_net topology a-b b-d
	pin_queues b-a
	count_by_cpu
	configure b <<-EOF
		$(sessions b-a)
		path add west dev b-d via ${ip4[d-b]}
		group add g working west
		lsp add 100 group g as 200
	EOF
	configure a < <(sessions a-b)
	await_state b "path west" hop.resolved=true
	for kind in link udp; do
		await_state b "trigger $kind" bfd.state=up bfd.tx_interval=40000
	done

	listen d-b
	toss_between_queues
	start_flow a-b labels 100 interval 10000
	wait_for 30000 came_to_both_cpus
	QUIET=1000 collect
	# Two queues do not keep order.
	expect_flow main "route=d-b 200" lost=0

	for kind in link udp; do
		expect_state b "trigger $kind" bfd.state=up "change.count<=1" \
			"bfd.rx_packets>=$((${arrived[${kind}0]} + ${arrived[${kind}1]}))"
	done
	expect_drops b
}

# A stall of the host may cause more switches than these, so only the order is checked.
test_virtio_with_two_queues_switches_and_reverts()
{
	local how

	topology a-b b-d
	NIC=virtio_net topology b-c
	protect "bfd dev b-c via ${ip4[c-b]} interval 100ms multiplier 5"
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval 100ms multiplier 5
	EOF
	listen c-b d-b
	start_flow a-b labels 100 interval 10000
	for how in silent carrier; do
		await_up t b c
		await_flow main c-b
		moves_to d-b break_nics "$how" b-c
		mend_nics "$how" b-c
	done
	await_flow main c-b
}

run_tests "$@"
