#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Hitless 1+1: a numbers packets in RFC 8964's control word, and d merges the copies.
#
#   h --- a --- b --- c --- d --- h    north
#         +---- e --- f ----+          south

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

OUT="h-d ipv4"

# A head numbers this many packets before it wraps.
TO_WRAP=64

# By how many packets of a flow the south lags, once it is slow.
LAG=30

slow_south()
{
	delay e-f $((LAG * SLOW))
}

drain()
{
	QUIET=$((2 * LAG)) collect
}

restart_head()
{
	configure a </dev/null
	configure_example hitless a
}

# expect_words BITS: in "frames", each path has every number from the first to past the wrap.
expect_words()
{
	local -A next=([d-c]=-$TO_WRAP [d-f]=-$TO_WRAP)
	local frame dev hex want

	for frame in "${frames[@]}"; do
		dev=${frame#* } hex=${frame##* }
		dev=${dev%% *}
		printf -v want %08x45 $((next[$dev]++ & (1 << $1) - 1))
		expect_eq "What follows the label at $dev" "${hex:36:10}" "$want"
	done
	expect_eq "The next numbers" "${next[*]}" "2 2"
}

test_control_word()
{
	local bits

	build_hitless 28
	for bits in 28 16; do
		restart_head
		number_with "$bits"
		start_capture "wire$bits" match "$MPLS_FRAME" count $((2 * TO_WRAP + 4)) d-c d-f
		send h-a labels 100 count $((TO_WRAP + 2))
		await_capture "wire$bits"
		collect
		expect_route main "$OUT"
		expect_words "$bits"
	done

	# tshark knows the 16-bit word, as a pseudowire's.
	decode wire16 "mpls.label == 102 && mpls.bottom == 1" pweth.cw.sequence_number
	expect_eq "tshark's numbers" "${decoded[*]}" "$(seq -s ' ' $((65536 - TO_WRAP)) 65535) 0 1"

	# It lies beneath the whole stack, and the G-ACh has none.
	mp d path add out dev d-h via "${ip4[h-d]}"
	mp d group add out working out
	mp d lsp replace 101 from a north group out as 300
	mp d lsp replace 102 from a south group out as 300
	start_capture deep match "$MPLS_FRAME" count 3 d-c
	send h-a labels 100/500/600 count 1 ipv6 also flow raw labels 100 raw \
		also labels 100/13 hex 10007ffa
	await_capture deep
	collect
	expect_wire main "h-d 300:0:60/500:0:64/600:0:64 ipv6:64"
	expect_wire raw "h-d 300:0:60 raw"
	expect_match "The frames" "${frames[*]}" \
		"*001f4040002581400000000260*0006513d000000030f*0000d14010007ffa"

	send c-d labels 101 also flow wide hex "00010004 45" also flow short hex 0000
	collect
	expect_lost main
	expect_drops d control-word=6 truncated=1 duplicate=$((2 * TO_WRAP + 6))

	# Without a label, the next router would take the word for the start of an IP header.
	mp a lsp replace 100 group d as 101 on south pop
	send h-a labels 100
	collect
	expect_route main "h-d 300"
	expect_drops a control-word=5
}

# cut_under_traffic DEV: it is cut before the wrap, and mended after it.
cut_under_traffic()
{
	start_flow h-a labels 100
	silence "$1"
	await_flow main h-d $((TO_WRAP + LAG))
	unsilence "$1"
	await_flow main h-d $((LAG + 5))
	drain
	expect_flow main "route=$OUT" lost=0
}

test_silent_cuts_lose_nothing()
{
	local bits

	build_hitless 28
	slow_south
	for bits in 16 28; do
		restart_head
		number_with "$bits"
		cut_under_traffic b-c
		# The north overtook what only the south had.
		expect_flow main "reordered>=$((LAG - 5))"
		cut_under_traffic f-d
		expect_flow main reordered=0
		expect_state d "group a" merged.lost=0 merged.resyncs=0
	done
}

# send_without COUNT DEV...
send_without()
{
	silence "${@:2}"
	send h-a labels 100 count "$1"
	drain
	unsilence "${@:2}"
}

test_misses_are_counted_by_path()
{
	build_hitless 16
	slow_south
	send_without 7 a-b
	send_without 3 a-b a-e
	send_without 11 a-e
	expect_state d "group a" merged.delivered=18 merged.lost=3 \
		merged.missed.0.path=north merged.missed.0.packets=10 \
		merged.missed.1.path=south merged.missed.1.packets=14

	# A path that repeats itself makes up for nothing.
	tc -n "$NS-b" qdisc add dev b-c root netem duplicate 100%
	send h-a labels 100
	drain
	expect_route main "$OUT"
	expect_drops d duplicate=10

	mp d path add new local
	mp d group replace a working new backup south backup north merge sequence 16
	send h-a labels 100 count 2
	drain
	expect_state d "group a" merged.delivered=25 merged.missed.0.packets=2 \
		merged.missed.1.packets=14 merged.missed.2.packets=10
}

test_head_restarts()
{
	local resync=$((100 * SLOW))

	build_hitless 28 resync ${resync}ms
	slow_south
	send h-a labels 100 count 200
	drain

	restart_head
	pause "$resync"
	send h-a labels 100 count 200
	expect_state d "group a" merged.resyncs=1

	# So soon, its numbers pass for copies until nothing has been delivered for a while.
	restart_head
	send h-a flow soon labels 100 count 200
	drain
	expect_route main "$OUT"
	expect_flow soon "lost>=1" "lost<=100"
	send h-a labels 100
	drain
	expect_route main "$OUT"
	expect_state d "group a" merged.resyncs=2 merged.lost=0 merged.missed.1.packets=0

	# A tail that restarts takes up the numbers where they are.
	configure d </dev/null
	configure_example hitless d
	send h-a labels 100
	drain
	expect_route main "$OUT"
}

# The north loses ten packets, and goes on while the south is still bringing them.
lose_ten_in_the_north()
{
	silence a-b
	send h-a flow late labels 100 count 10 interval 0
	unsilence a-b
	send h-a labels 100 count 20 interval 0
	QUIET=300 collect
	expect_route main "$OUT"
}

test_window()
{
	local new="group_new +replace name=d path=north"

	build_hitless 28 window 25
	send h-a labels 100
	collect
	delay e-f $((200 * SLOW))
	lose_ten_in_the_north
	expect_flow late received=5
	expect_drops d stale=5 duplicate=25

	number_with 28 window 30 resync $((2 * SLOW))s
	lose_ten_in_the_north
	expect_route late "$OUT"
	expect_state d "group a" merged.lost=5
	expect_saved d "group add a working north backup south * window 30 resync $((2 * SLOW))s"
	expect_saved a "group add d working north backup south duplicate sequence 28"

	start_flow h-a labels 100 interval $((10000 * SLOW))
	await_flow main h-d 25
	number_with 28 window 16384
	await_flow main h-d 25
	number_with 28 window 100
	await_flow main h-d 25
	QUIET=300 collect
	expect_route main "$OUT"

	harmless <<-EOF
		$new duplicate ^sequence=u8:24 => EINVAL at-mark: sequence numbers have 16 or 28 bits
		$new ^sequence=u8:16 => EINVAL at-mark: sequence numbers are either to duplicate or to merge
		$new duplicate merge ^sequence=u8:16 => EINVAL at-mark: sequence numbers are either *
		$new merge => EINVAL: merging needs sequence numbers
		$new duplicate sequence=u8:16 ^window=64 => EINVAL at-mark: only a group that merges *
		$new merge sequence=u8:16 ^window=15 => ERANGE at-mark*
		$new merge sequence=u8:16 ^window=16385 => ERANGE at-mark*
		$new merge sequence=u8:16 ^resync=9999 => ERANGE at-mark*
	EOF
}

# stream_through_cut FROM ADDR GSO-TAP: packets that are still to be segmented pass that tap.
stream_through_cut()
{
	local frame longest=0

	start_capture gso both match "$GSO_FRAME" count 1 "$3"
	start_tcp "$1" d "$2" rate $((4000000 / SLOW))
	await_capture gso
	silence b-c
	start_capture full match "$MPLS_FRAME" count 50 d-f
	await_capture full
	stop_tcp
	unsilence b-c
	expect_eq "The number of retransmissions" "${seen[tcp.retransmits]}" 0
	for frame in "${frames[@]}"; do
		frame=${frame#* in }
		longest=$((${#frame} / 2 > longest ? ${#frame} / 2 : longest))
	done
	expect_eq "The longest frame" "$longest" 1514
}

test_tcp()
{
	build_hitless 28
	topology a-d
	ip_batch d <<-EOF
		address add 192.0.2.4/32 dev lo
		address add 2001:db8::4/128 dev lo nodad
	EOF
	ip_batch a <<-EOF
		route add 192.0.2.4 dev to-d src ${ip4[a-d]}
		route add 2001:db8::4 dev to-d src ${ip6[a-d]}
	EOF
	stream_through_cut a 192.0.2.4 a:to-d
	expect_eq "The MTU under a label and the word" "${seen[tcp.mtu]}" 1492
	stream_through_cut a 2001:db8::4 a:to-d

	ip -n "$NS-h" route add 192.0.2.4 encap mpls 100 via "${ip4[a-h]}" src "${ip4[h-d]}" mtu 1496
	stream_through_cut h 192.0.2.4 a-h
	expect_drops a
	expect_state d "group a" merged.lost=0 "merged.missed.0.packets>=100"
}

run_tests "$@"
