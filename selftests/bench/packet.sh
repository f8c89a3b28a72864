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

# frame DEV LABEL|none: a whole IP packet, which a router can forward as such.
frame()
{
	local type=8847 label=

	[[ $2 == none ]] && type=0800 || printf -v label %05x140 "$2"
	printf '%s %s 4500002e 00004000 4011b6bb c0000201 c0000202 %052d' "$(ethernet "$1" "$type")" \
		"$label" 0
}

# forwarded SUBJECT CASE DEV LABEL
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
	forwarded "$1" "protected swap" t-r 101
	forwarded "$1" "protected swap with counters" t-r 102
	forwarded "$1" "protected stock swap" t-r 103
	forwarded "$1" "pop to a local path" t-r 104
	forwarded "$1" "stock swap on a port" t-r 100
	forwarded "$1" "stock pop to lo on a port" t-r 105
	forwarded "$1" "IPv4 on a port" t-r none
	forwarded "$1" "stock swap on another interface" t-r-3 100
	mp r trigger set t fail
	forwarded "$1" "protected swap on a backup" t-r 101
	mp r trigger set t clear
	mp r group set g clear
}

bench_packet()
{
	local dropped

	# No tc filter anywhere: one would switch on code that a port also does.
	topology t-r t-r-3
	ip_batch r <<-EOF
		link add r-out up type dummy
		address add 192.0.2.129/30 dev r-out
		route add 192.0.2.2 via 192.0.2.130
	EOF
	ip_batch r -M <<-EOF
		route add 100 as 200 via inet 192.0.2.130 dev r-out
		route add 103 as 203 via inet 192.0.2.130 dev r-out
		route add 105 dev lo
	EOF
	dropped=$(cost t-r "$(frame t-r 99)")
	forwarded stock "swap" t-r 100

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
	EOF
	each_way "$US"
	start_oam r
	each_way "with mplsprot-oam"
}
