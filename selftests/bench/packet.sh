# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What a packet costs, beyond one that the stock path drops for its unknown label.

# cost DEV FRAME
cost()
{
	local median

	probe flood "$(at "$1")" "$2" >"$TMP/samples"
	read -r _ _ median _ <"$TMP/samples"
	echo "$median"
}

# frame DEV LABEL|to-N: a whole IP packet, which a router can forward as such. Unlabelled, it is for 192.0.2.N.
frame()
{
	local type=8847 label='' host=2

	[[ $2 == to-* ]] && type=0800 host=${2#to-} || printf -v label %05x140 "$2"
	printf '%s %s 4500002e 00004000 4011%04x c0000201 c00002%02x %052d' "$(ethernet "$1" "$type")" \
		"$label" $((0xb6bd - host)) "$host" 0
}

# forwarded SUBJECT CASE DEV LABEL|to-N
forwarded()
{
	local before each

	read_json ip -n "$NS-r" -j -s link show r-out
	before=${field[stats64.tx.packets]}
	each=$(cost "$3" "$(frame "$3" "$4")")
	read_json ip -n "$NS-r" -j -s link show r-out
	expect_fields "stats64.tx.packets>=$((before + 20000))"
	single "$1" "$2" packet ns $((each - dropped))
}

# each_way SUBJECT
each_way()
{
	forwarded "$1" "swap" t-r 101
	forwarded "$1" "swap with counters" t-r 102
	forwarded "$1" "pop" t-r 111
	forwarded "$1" "push at a head-end" t-r-3 to-4
	forwarded "$1" "kernel action" t-r 103
	forwarded "$1" "pop to a local path" t-r 104
	forwarded "$1" "stock swap on a port" t-r 100
	forwarded "$1" "stock pop to lo on a port" t-r 105
	forwarded "$1" "IPv4 on a port" t-r to-2
	forwarded "$1" "stock swap on another interface" t-r-3 100
	mp r trigger set t fail
	forwarded "$1" "swap on a backup" t-r 101
	mp r trigger set t clear
	mp r group set g clear
}

# No tc filter anywhere: one would switch on code that a port also does.
packet_network()
{
	local one="via inet 192.0.2.130 dev r-out" other="via inet 192.0.2.131 dev r-out"

	topology t-r t-r-3 r-d
	ip_batch r <<-EOF
		link add r-out up type dummy
		address add 192.0.2.129/29 dev r-out
		route add 192.0.2.2 via 192.0.2.130
		route add 192.0.2.3 encap mpls 200 via 192.0.2.130
		route add 192.0.2.5 nexthop encap mpls 207 via 192.0.2.130 nexthop encap mpls 208 via 192.0.2.131
	EOF
	ip_batch r -M <<-EOF
		route add 100 as 200 $one
		route add 103 as 203 $one
		route add 105 dev lo
		route add 106 $one
		route add 107 nexthop as 207 $one nexthop as 208 $other
	EOF
	dropped=$(cost t-r "$(frame t-r 99)")
}

# The routes that the network has of itself.
each_route()
{
	forwarded "$1" "swap" t-r 100
	forwarded "$1" "pop" t-r 106
	forwarded "$1" "swap, ECMP" t-r 107
	forwarded "$1" "push" t-r-3 to-3
	forwarded "$1" "push, ECMP" t-r-3 to-5
	forwarded "$1" "IPv4" t-r-3 to-2
}

bench_packet()
{
	local dropped

	packet_network
	each_route stock

	configure r <<-EOF
		port add r-t
		trigger add t manual
		path add w dev r-out via 192.0.2.130 trigger t
		path add b dev r-out via 192.0.2.130
		path add here local
		group add g working w backup b
		group add here working here
		lsp add 101 group g as 201
		lsp add 102 group g as 202 counters
		lsp add 103 group g kernel on b as 203 route dev r-out via 192.0.2.130 as 203
		lsp add 104 group here pop
		lsp add 111 group g pop
		lsp add dev lsp0 group g as 200
	EOF
	ip -n "$NS-r" route add 192.0.2.4 dev lsp0
	each_way "$US"
	start_oam r
	each_way "with mplsprot-oam"
}

# IP comes in by an interface that takes no labels, as a customer's would, and then by a port.
bench_packet_sync()
{
	local dropped

	packet_network
	on r sysctl -qw net.mpls.conf.r-t-3.input=0
	sync_file r <<-EOF
		ingress on
		neighbour dev r-out via 192.0.2.130 bypass dev r-d via ${ip4[d-r]} push 9000
		neighbour dev r-out via 192.0.2.131 bypass dev r-d via ${ip4[d-r]} push 9001
	EOF
	start_sync r
	await_log r "with a backup"
	await_state r ingress "length>=2"
	pause 1000
	each_route mplsprot-sync
	forwarded mplsprot-sync "push, from a port" t-r to-3
}

bench_packet_bpf()
{
	local dropped

	packet_network
	probe bpf "$(at r-t)" 101 "$(at r-out)" 201 "020000000001 020000000002"
	forwarded tc-BPF swap t-r 101
}
