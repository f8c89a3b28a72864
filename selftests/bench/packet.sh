# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What a packet costs, beyond one that the stock path drops for its unknown label.

# cost DEV LABEL
cost()
{
	local median

	probe flood "$(at "$1")" "$(data_frame "$1" "$2")" >"$TMP/samples"
	read -r _ _ median _ <"$TMP/samples"
	echo "$median"
}

# forwarded SUBJECT CASE DEV LABEL
forwarded()
{
	local before each

	read_json ip -n "$NS-r" -j -s link show r-out
	before=${field[stats64.tx.packets]}
	each=$(cost "$3" "$4")
	read_json ip -n "$NS-r" -j -s link show r-out
	expect_fields "stats64.tx.packets>=$((before + 20000))"
	single "$1" "$2" packet ns $((each - dropped))
}

bench_packet()
{
	local dropped

	# No tc filter anywhere: one would switch on code that a port also does.
	topology t-r t-r-3
	ip_batch r <<-EOF
		link add r-out up type dummy
		address add 192.0.2.129/30 dev r-out
	EOF
	ip_batch r -M <<<"route add 100 as 200 via inet 192.0.2.130 dev r-out"
	dropped=$(cost t-r 99)
	forwarded stock "swap" t-r 100

	configure r <<-EOF
		port add r-t
		trigger add t manual
		path add w dev r-out via 192.0.2.130 trigger t
		path add b dev r-out via 192.0.2.130
		group add g working w backup b
		lsp add 101 group g as 201
	EOF
	forwarded "$US" "protected swap" t-r 101
	forwarded "$US" "stock swap on a port" t-r 100
	forwarded "$US" "stock swap on another interface" t-r-3 100
	mp r trigger set t fail
	forwarded "$US" "protected swap on a backup" t-r 101
}
