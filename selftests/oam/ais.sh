#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The alarm indication signal (RFC 6427), on the network of
# draft-lang-ccamp-recovery-01, section 2.2.3.
#
#            a --- b           e --- f
#           /       \         /       \
#   h --- i           c ===== d         t --- z
#           \       /         \       /
#            j --- k           l --- m

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

AIS_FRAME="*0000dfff10000058*"
FM=(mplstp_oam.{version,message.type,flag_l,flag_r,refresh.timer,total.tlv.len,node_id,if_num})

# transit WEST ROUTER EAST LABEL: stock routes for LABEL eastwards, and the next westwards.
transit()
{
	ip_batch "$2" -M <<-EOF
		route add $4 as $4 via inet ${ip4[$3-$2]}
		route add $(($4 + 1)) as $(($4 + 1)) via inet ${ip4[$1-$2]}
	EOF
}

build_network()
{
	local router

	# The examples' addresses follow from this order.
	topology i-a a-b b-c c-d c-d-2 d-e e-f f-t i-j j-k k-c d-l l-m m-t h-i t-z
	transit i a b 101
	transit a b c 101
	transit d e f 101
	transit e f t 101
	transit i j k 201
	transit j k c 201
	transit d l m 201
	transit l m t 201
	ip_batch c -M <<-EOF
		route add 102 as 102 via inet ${ip4[b-c]}
		route add 202 as 202 via inet ${ip4[k-c]}
	EOF
	ip_batch d -M <<-EOF
		route add 101 as 101 via inet ${ip4[e-d]}
		route add 201 as 201 via inet ${ip4[l-d]}
	EOF
	for router in a b c d i t; do
		configure_example ais "$router"
	done
	await_sound a b
}

start_flows()
{
	local -a flows=()

	add_flow east h-i 100
	add_flow west z-t 200
	start_flow h interval $((10000 * SLOW)) "${flows[@]}"
}

# await_ends EAST-DEV WEST-DEV
await_ends()
{
	await_flow east "$1"
	await_flow west "$2"
}

# expect_heard MESSAGE...: the ends heard these since the capture began, in any order.
expect_heard()
{
	local line

	stop_capture ais
	decode ais "mplstp_oam.message.type && !_ws.malformed" mpls.label pwach.channel_type "${FM[@]}"
	expect_eq "The number of well-formed messages" "${#decoded[@]}" "${#frames[@]}"
	expect_eq "The messages" "$(printf '%s\n' "${decoded[@]}" | sort -u)" \
		"$(printf '%s\n' "$@" | sort)"
}

test_both_ends_hear_of_a_fault()
{
	local from_a="102,13 0x0058 0x10 1 1 %d 1 16 192.0.2.1 2"
	local from_b="101,13 0x0058 0x10 1 1 %d 1 16 192.0.2.2 1"

	build_network
	listen t-f t-m i-a i-j
	start_capture ais match "$AIS_FRAME" t-f t-m i-a i-j z-t h-i
	start_flows
	await_ends t-f i-a

	# The span repairs itself, so that is nothing to tell the ends of.
	carrier_off c-d
	await_ends t-f i-a
	expect_state i "group lsp" active=primary

	cut_link a-b
	await_ends t-m i-j
	expect_state i "group lsp" active=secondary switch.cause=ais
	expect_state t "group lsp" active=secondary switch.cause=ais
	mend_link a-b
	await_ends t-f i-a
	expect_state t "trigger primary" failed=false change.cause=ais-cleared
	collect
	# Of BFD's 60 ms, and one packet that the span may have lost.
	expect_flow east "route=t-f 101, t-m 201, t-f 101" "lost<=9"
	expect_flow west "route=i-a 102, i-j 202, i-a 102" "lost<=9"
	expect_heard {"${from_a/\%d/0}","${from_a/\%d/1}"} {"${from_b/\%d/0}","${from_b/\%d/1}"}

	# Without the span neither LSP is left. The last withdrawal has yet to be repeated.
	pause 2000
	start_capture ais match "$AIS_FRAME" t-f t-m i-a i-j
	carrier_off c-d-2
	await_state i "group lsp" state=failed alarm=true
	await_state t "group lsp" state=failed alarm=true
	expect_heard {102,202}",13 0x0058 0x10 1 1 0 1 16 192.0.2.3 3" \
		{101,201}",13 0x0058 0x10 1 1 0 1 16 192.0.2.4 3"

	carrier_on c-d
	await_state i "group lsp" state=normal
	listen z-t h-i
	start_flows
	await_ends z-t h-i
	collect
	expect_route east "z-t 100"
	expect_route west "h-i 200"
}

# read_story [FIELD]...: set "story" to "SECONDS R-FLAG [FIELD]..." for each message, with
# the time since the one before.
read_story()
{
	local line time rest

	stop_capture ais
	decode ais mplstp_oam.message.type frame.time_delta mplstp_oam.flag_r "$@"
	story=
	for line in "${decoded[@]}"; do
		read -r time rest <<<"$line"
		time=$(((10#${time/./} + 50000000) / 100000000))
		story+="${story:+, }$((time / 10)).$((time % 10))s $rest"
	done
}

# Sections 5.1 and 5.2.
test_sending()
{
	local to story saved

	topology a-b
	to="to dev a-b via ${ip4[b-a]} push 900/101"
	start_capture ais match "$AIS_FRAME" b-a
	configure a <<-EOF
		trigger add t manual
		notify add n trigger t $to ais node-id 192.0.2.1 if-num 4294967295 refresh 4s
	EOF
	saved=$(mp a save)
	configure a </dev/null
	configure a <<<"$saved"
	expect_match "What is saved" "$saved" "*node-id 192.0.2.1 if-num 4294967295*"

	# Nothing before a fault; three a second apart, then by the refresh timer; three to end.
	pause 1500
	mp a trigger set t fail
	pause 10500
	mp a trigger set t clear
	pause 9000
	read_story
	expect_match "The messages" "$story" \
		"0.0s 0, 1.0s 0, 1.0s 0, 4.0s 0, 4.0s 0, 0.[5-9]s 1, 1.0s 1, 1.0s 1"
	expect_decoded ais mpls mpls.label=900,101,13 mpls.exp=7,7,7 mplstp_oam.flag_l=1 \
		mplstp_oam.refresh.timer=4 mplstp_oam.node_id=192.0.2.1 mplstp_oam.if_num=4294967295

	# A new fault ends the withdrawals. Without a node-id an address stands in.
	configure a <<-EOF
		trigger add t manual
		notify add n trigger t $to ais
	EOF
	start_capture ais match "$AIS_FRAME" b-a
	mp a trigger set t fail
	mp a trigger set t clear
	mp a trigger set t fail
	pause 3200
	mp a notify del n
	pause 1100
	read_story mplstp_oam.node_id
	expect_match "The messages" "${story// ${ip4[a-b]}/}" \
		"0.0s 0, 0.?s 1, 0.?s 0, 1.0s 0, 1.0s 0, 1.0s 0"

	# With no IPv4 address either, the node still is not 0 (RFC 6370, section 4).
	ip -n "$NS-a" -4 address flush dev a-b
	start_capture ais match "$AIS_FRAME" count 1 b-a
	mp a notify add n trigger t to dev a-b via "${ip6[b-a]}" push 101 ais
	await_capture ais
	expect_match "The message" "${frames[0]}" "*10000058100102011001087f000001*"
}

# tell MESSAGE...: each in hex, under label 101.
tell()
{
	local -a flows=()
	local message

	for message; do
		flows+=(also hex "10000058 $message")
	done
	send a-b labels 101/13 "${flows[@]:1}"
}

# Section 5.3.
test_receiving()
{
	local here="0108 c0000201 00000001" there="0108 c0000201 00000002" since

	topology a-b b-c b-d
	configure b <<-EOF
		port add b-a
		trigger add t ais in 101
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]}
		group add g working east backup bypass wtr 0
		lsp add 100 group g as 200
	EOF
	expect_match "What is saved" "$(mp b save)" "*trigger add t ais in 101*"
	listen c-b d-b

	# Without link-down; a lock report; an unknown type; another label's.
	tell "1001 00 01 00" "1002 02 01 00" "1003 02 01 00"
	send a-b labels 102/13 hex "10000058 1001 02 01 00"
	# Versions 0 and 2; refresh timers 0 and 21; a cut header; TLVs that do not fit.
	tell "0001 02 01 00" "2001 02 01 00" "1001 02 00 00" "1001 02 15 00" "1001 02 01" \
		"1001 02 01 0b $here" "1001 02 01 09 $here" "1001 02 01 06 0104 c0000201"
	expect_drops b ais-malformed=8 gach-channel=2
	expect_state b "trigger t" failed=false unsure=false change.count=0
	send a-b labels 100

	# With reserved bits and a Global_ID. Only the same interface can withdraw it.
	tell "1f01 fe 14 10 0204 0000fbf0 $here" "1001 03 14 0a $there" "1001 03 14 00"
	send a-b labels 100 seq 5
	tell "1001 03 14 0a $here"
	expect_state b "trigger t" failed=false change.cause=ais-cleared
	send a-b labels 100 seq 10
	collect
	expect_route main "c-b 200" "d-b 200" "c-b 200"

	# It lapses 3.5 refresh times after the last message.
	tell "1001 02 01 00"
	pause 2000
	start_capture last match "*10000058*" count 1 b-a
	tell "1001 02 02 00"
	await_capture last
	since=${frames[0]%% *}
	pause 6500
	await_state b "trigger t" failed=false change.cause=ais-timeout change.count=4
	expect_between "The time to lapse, in ms," $(((${field[change.time]} - since) / 1000000)) \
		6999 $((7000 + 20 * SLOW))
}

test_refusals()
{
	local hop="dev=a-b via4=192.0.2.2" new="notify_new name=n source{ kind=@trigger name=t }"
	local target="target{ hop{ $hop push=101/ } }"

	require_command rawnl
	topology a-b
	configure a <<<"trigger add t ais in 101"
	expect_refusal "follows its own detector" a trigger set t fail
	harmless <<-EOF
		trigger_new name=u type=@ais => EINVAL*incoming label*
		trigger_new name=u type=@ais in=3 => EINVAL*reserved
		$new target{ hop{ $hop } label=101 } ais => EINVAL*push*
		$new $target ais refresh=1500000 => EINVAL*seconds*
		$new $target ais refresh=21000000 => EINVAL*seconds*
		$new $target ais interval=10000 => EINVAL*
		$new $target ais claim => EINVAL*
		$new $target ais node_id=192.0.2.1 => EINVAL*
		$new $target ais if_num=1 => EINVAL*
		$new $target ais node_id=0.0.0.0 if_num=1 => EINVAL*
		$new $target node_id=192.0.2.1 if_num=1 => EINVAL*
	EOF
}

run_tests "$@"
