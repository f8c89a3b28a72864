#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# BFD between two routers that run the module.
#
#   b --- c --- e    e is there only for the LSPs that c switches

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((10000 * SLOW))

setup()
{
	topology b-c
}

# sessions DEV KIND[:OPTIONS]...: give DEV's router a trigger named after each KIND.
sessions()
{
	local dev=$1 spec kind options
	local -A how

	peer_of "$dev"
	how=(
		[link]="${ip4[$PEER]}" [lsp]="${ip4[$PEER]} push 500/600 in 600"
		[udp4]="${ip4[$PEER]} udp" [udp6]="${ip6[$PEER]} udp" [local]="${ll6[$PEER]} udp"
	)
	[[ $dev == b-c ]] || how[lsp]="${ip4[$PEER]} push 600 in 600"
	for spec in "${@:2}"; do
		kind=${spec%%:*} options="interval ${INTERVAL}us"
		[[ $spec != *:* ]] || options=${spec#*:}
		echo "trigger add $kind bfd dev $dev via ${how[$kind]} $options"
	done >"$TMP/sessions"
	echo "port add $dev" >>"$TMP/sessions"
	[[ $dev == b-c ]] || printf '%s\n' "path add here local" "group add here working here" \
		"lsp add 500 group here pop" >>"$TMP/sessions"
	configure "${dev%%-*}" <"$TMP/sessions"
}

# pair KIND [B-OPTIONS [C-OPTIONS]]
pair()
{
	sessions b-c "$1${2:+:$2}"
	sessions c-b "$1${3:+:$3}"
	await_up "$1" b c
}

test_handshake()
{
	local fast="diag 0 $INTERVAL/${INTERVAL}x3" slow="diag 0 1000000/${INTERVAL}x3"

	sessions b-c link
	await_state b "trigger link" hop.resolved=true
	start_capture all both match "$LINK_BFD" b-c
	sessions c-b link
	await_up link b c
	pause $((50 * SLOW))
	stop_capture all
	transcribe

	first_said "in down $slow"
	first_said "out init $slow"
	first_said "in up+poll $fast"
	first_said "out up+final $fast"
	first_said "out up+poll $fast"
	first_said "in up+final $fast"
	expect_said "*+poll+final*"
	expect_match "The last packet" "${said[-1]}" "* up $fast"
}

# One way only is cut, so that b's packets show when it noticed, and c learns it from them.
detects_a_cut()
{
	pair "$1" "interval $((3300 * SLOW))us" "interval $((3300 * SLOW))us"
	start_capture all both match "$ANY_BFD" b-c
	pause $((5 * SLOW))
	silence c-b
	await_state c "trigger $1" failed=true change.cause=bfd-peer-down bfd.remote_diag=1
	stop_capture all
	transcribe
	expect_detection $((9900 * SLOW))
	expect_state b "trigger $1" failed=true change.cause=bfd-timeout bfd.state=down

	unsilence c-b
	await_up "$1" b c
}

test_link_detects_a_cut()
{
	detects_a_cut link
}

test_lsp_detects_a_cut()
{
	detects_a_cut lsp
}

test_udp_ipv4_detects_a_cut()
{
	detects_a_cut udp4
}

test_udp_ipv6_detects_a_cut()
{
	detects_a_cut udp6
}

test_udp_link_local_detects_a_cut()
{
	detects_a_cut local
}

# With its label popped by c, the LSP's session reaches b just as the link's does.
test_popped_lsp_beside_a_link_session()
{
	topology c-e
	ip_batch c -M <<-EOF
		route add 500 via inet ${ip4[e-c]}
		route add 600 via inet ${ip4[b-c]}
	EOF
	configure b <<-EOF
		port add b-c
		trigger add lsp bfd dev b-c via ${ip4[c-b]} push 500 in 3 interval ${INTERVAL}us
		trigger add link bfd dev b-c via ${ip4[c-b]} interval ${INTERVAL}us
	EOF
	configure e <<-EOF
		port add e-c
		trigger add lsp bfd dev e-c via ${ip4[c-e]} push 600 in 3 interval ${INTERVAL}us
	EOF
	await_up lsp b e
	expect_state b "trigger link" bfd.state=down bfd.rx_packets=0
	sessions c-b link
	mp c lsp del 500
	await_up link b c

	silence e-c
	await_state b "trigger lsp" failed=true
	unsilence e-c
	await_up lsp b e
	expect_state b "trigger link" bfd.state=up "change.count<=1"
}

test_tshark_agrees()
{
	local kind line ours="interval $((2 * INTERVAL))us multiplier 5"
	local -a kinds=(link lsp udp4 udp6 local) fields
	local -A wrapping=(
		[link]="13 7 1 1 0x0007" [lsp]="500,600,13 7,7,7 0,0,1 255,255,255 0x0007"
		[udp4]="${ip4[b-c]} ${ip4[c-b]} 255 48 1 3784 1"
		[udp6]="${ip6[b-c]} ${ip6[c-b]} 255 48 3784 1"
		[local]="${ll6[b-c]} ${ll6[c-b]} 255 48 3784 1"
	) expected=() found=()

	sessions b-c "${kinds[@]/%/:$ours}"
	sessions c-b "${kinds[@]}"
	for kind in "${kinds[@]}"; do
		await_up "$kind" c b
		printf -v line '%s 1 0x00 0x03 0 0 1 0 0 0 5 24 0x%08x 0x%08x %d %d 0' \
			"${wrapping[$kind]}" "${field[bfd.discr]}" "${field[bfd.remote_discr]}" \
			$((2 * INTERVAL)) $((2 * INTERVAL))
		expected[$line]=$kind
	done
	pause $((50 * SLOW))
	overhear 15 c-b

	decode overheard 'bfd && !_ws.malformed && !(udp.srcport < 49152)' \
		mpls.{label,exp,bottom,ttl} pwach.channel_type ip.{src,dst,ttl,dsfield.dscp} \
		ip.checksum.status ipv6.{src,dst,hlim,tclass.dscp} udp.{dstport,checksum.status} \
		bfd.{version,diag,sta} bfd.flags.{p,f,c,a,d,m} bfd.detect_time_multiplier \
		bfd.message_length bfd.{my,your}_discriminator bfd.desired_min_tx_interval \
		bfd.required_min_{rx,echo}_interval
	expect_eq "The number of sound packets" "${#decoded[@]}" 15
	for line in "${decoded[@]}"; do
		read -ra fields <<<"$line"
		kind=${expected[${fields[*]}]-}
		[[ $kind ]] || fail "tshark reads" "${fields[*]}" "and not one of" "${!expected[@]}"
		found[$kind]=1
	done
	expect_eq "The number of sessions seen" "${#found[@]}" "${#kinds[@]}"
}

test_jitter_at_the_least_interval()
{
	local interval=$((3300 * SLOW))

	pair link "interval ${interval}us" "interval ${interval}us"
	pause $((20 * SLOW))
	overhear 200 c-b
	expect_gaps $((interval * 3 / 4)) "$interval"
	((SPREAD > interval / 6)) || fail "The gaps differ by only $SPREAD µs"
	expect_state c "trigger link" bfd.state=up "change.count<=1"
}

test_jitter_with_multiplier_1()
{
	local interval=$((5 * INTERVAL))

	pair link "interval ${interval}us multiplier 1"
	pause $((200 * SLOW))
	overhear 100 c-b
	expect_gaps $((interval * 3 / 4)) $((interval * 9 / 10))
	((SPREAD > interval / 10)) || fail "The gaps differ by only $SPREAD µs"
	expect_state c "trigger link" bfd.state=up "change.count<=1"
}

# A burst of softirq work wakes ksoftirqd, and a real-time task then keeps that off the CPU.
test_real_time_task_delays_nothing()
{
	local -a copies

	read -ra copies <<<"$(printf 'group here as 300 %.0s' {1..16})"
	pair link
	ip -n "$NS-b" -M route add 300 as 300 via inet "${ip4[c-b]}"
	ip -n "$NS-c" -M route add 300 as 300 via inet "${ip4[b-c]}"
	mp c lsp add 100 "${copies[@]}"
	start_capture all match "$LINK_BFD" c-b
	# shellcheck disable=SC2016
	chrt -f 99 bash -c '"$@" && end=$((${EPOCHREALTIME/./} + $0)) &&
		while ((${EPOCHREALTIME/./} < end)); do :; done' $((10 * INTERVAL)) \
		traffic send netns "$NS-b" dev b-c to "${mac[c-b]}" labels 100:0:255 count 1 >/dev/null
	pause $((50 * SLOW))
	stop_capture all
	expect_gaps 0 $((2 * INTERVAL))
	expect_state c "trigger link" bfd.state=up "change.count<=1"
}

test_replace_is_hitless()
{
	local step interval multiplier discr

	pair link
	discr=${field[bfd.remote_discr]}
	start_capture not-up both match "*10000007??[0-9ab]???18*" b-c
	for step in "$((20 * INTERVAL)) 3" "$((3300 * SLOW)) 2" "$((5 * INTERVAL)) 4"; do
		read -r interval multiplier <<<"$step"
		mp b trigger replace link bfd dev b-c via "${ip4[c-b]}" \
			interval "${interval}us" multiplier "$multiplier"
		pause $((700 * SLOW))
		overhear 5 c-b
		transcribe
		expect_said "*" "in up diag 0 $interval/${interval}x$multiplier"
		expect_eq "The discriminator" "${packet[my]}" "$discr"
		interval=$((interval > INTERVAL ? interval : INTERVAL))
		expect_gaps $((interval * 3 / 4)) "$interval"
	done
	stop_capture not-up
	expect_eq "What was sent in another state than Up" "${frames[*]}" ""
}

test_delete_sends_admin_down()
{
	pair udp6
	# Only UDP: b's stack quotes c's next packet in an ICMP error.
	start_capture all match "????????????????????????86dd????????????11$ANY_BFD" c-b
	mp b trigger del udp6
	pause $((100 * SLOW))
	stop_capture all
	transcribe
	expect_match "The last packet" "${said[-1]}" "in admin-down diag 7 *"
	expect_state c "trigger udp6" failed=false unmonitored=true bfd.state=down \
		change.cause=bfd-peer-admin-down
}

run_tests "$@"
