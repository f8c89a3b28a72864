#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Continuity check and connectivity verification (RFC 6428).
#
#               x          x has an LSP of its own, which b can misroute
#               |
#   h --- a --- b --- c --- z
#         +-----------+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

INTERVAL=$((20000 * SLOW))
CC_FRAME="*0000df??10000022*"
CV_FRAME="*0000df??10000023*"

build_network()
{
	# The examples' addresses follow from this order.
	topology a-b b-c a-c h-a c-z x-b
	ip_batch b -M <<-EOF
		route add 101 as 101 via inet ${ip4[c-b]}
		route add 102 as 102 via inet ${ip4[a-b]}
	EOF
	configure_example cccv a
	configure_example cccv c
	await_sound a c
}

# expect_cv LABELS TLV: of the decoded lines, a second apart.
expect_cv()
{
	local line time last=

	for line in "${decoded[@]}"; do
		[[ $line == *" $1 "* ]] || continue
		expect_eq "A CV message" "${line#* }" "$1 0x0023 0x03 0 0 3 24 $2"
		time=${line%% *}
		time=$((10#${time/./} / 1000))
		[[ -z $last ]] || expect_between "The time between CV messages" $((time - last)) \
			$((1000000 - LATE)) $((1000000 + LATE))
		last=$time
	done
	[[ $last ]] || fail "There was no CV message under $1"
}

test_misconnected_lsp()
{
	local last saved

	build_network
	start_capture cv match "$CV_FRAME" count 4 c-b c-a
	await_capture cv
	decode cv "bfd && !_ws.malformed" frame.time_relative mpls.label pwach.channel_type bfd.sta \
		bfd.flags.{p,f} bfd.detect_time_multiplier bfd.message_length \
		bfd.mep.{type,len,global.id,node.id,tunnel.no,lsp.no,interface.no}
	expect_cv 101,13 "1 12 64496 192.0.2.1 7 1 "
	expect_cv 13 "0 12 64496 192.0.2.1   2"

	# The stranger differs from a in its tunnel number alone.
	configure x <<-EOF
		trigger add lsp bfd dev x-b via ${ip4[b-x]} push 501 in 502 \
			mep 64496:192.0.2.1:9:1 peer-mep 64496:192.0.2.3:8:1
	EOF
	listen z-c
	start_flow h-a labels 100 interval $((20000 * SLOW))
	await_flow main z-c

	# Its LSP leaks into ours, whose own packets still come.
	start_capture told match "*0000dfff1000002229[46]*" count 1 a-b
	ip -n "$NS-b" -M route add 501 as 101 via inet "${ip4[c-b]}"
	await_capture told
	expect_decoded told bfd mpls.label=102,13 pwach.channel_type=0x0022 bfd.sta=0x01 bfd.diag=0x09
	await_state a "group c" active=link
	expect_state a "trigger lsp" failed=true misconnected=false bfd.remote_diag=9
	expect_state c "trigger lsp" failed=true misconnected=true change.cause=misconnected

	# Its data is not delivered, and the defect lasts for as long as it is heard.
	send x-b flow stray labels 501
	pause 4000
	expect_state c "trigger lsp" failed=true misconnected=true bfd.state=down
	start_capture stray match "*0000dfff10000023*00090001" c-b
	pause 1100
	ip -n "$NS-b" -M route del 501
	stop_capture stray
	last=${frames[-1]%% *}

	pause 2400
	await_state a "group c" active=lsp
	expect_state c "trigger lsp" failed=false misconnected=false
	expect_between "The time to recover, in ms," $(((${field[change.time]} - last) / 1000000)) \
		3500 $((5500 + 20 * SLOW))
	await_flow main z-c
	collect
	expect_flow main "route=z-c 301, z-c 302, z-c 301" "lost<=1"
	expect_lost stray
	read_drops c
	expect_between "The drops as misconnected" "${drops[misconnected]-}" 5 100

	saved=$(mp a save)
	expect_match "What is saved" "$saved" "*mep 64496:192.0.2.1:7:1 peer-mep 64496:192.0.2.3:8:1*"
	expect_match "What is saved" "$saved" "*mep 64496:192.0.2.1:2 peer-mep 64496:192.0.2.3:5*"
	configure a </dev/null
	configure a <<<"$saved"
	WAIT=10000 await_sound a c
}

# link_end DEV INTERFACE PEER-INTERFACE
link_end()
{
	peer_of "$1"
	configure "${1%%-*}" <<-EOF
		port add $1
		trigger add t bfd dev $1 via ${ip4[$PEER]} interval ${INTERVAL}us \
			mep 0:192.0.2.1:$2 peer-mep 0:192.0.2.1:$3
	EOF
}

test_miswired_link()
{
	topology a-b
	start_capture start match "$CC_FRAME" b-a
	link_end a-b 1 2
	link_end b-a 2 1
	await_up t a b
	stop_capture start

	# Section 3.7.1: both intervals are a second until a Poll in the Up state changes them.
	transcribe
	expect_match "The first packet" "${said[0]}" "in down diag 0 1000000/1000000x3"
	expect_match "The start" "${said[*]}" "*in up+poll diag 0 $INTERVAL/${INTERVAL}x3*"
	[[ ${said[*]} != *@(down|init)?(+poll|+final)" diag "?" 1000000/${INTERVAL}x"* ]] ||
		fail "It asked for speed before it was Up:" "${said[@]}"

	link_end b-a 3 1
	WAIT=1100 await_state a "trigger t" failed=true misconnected=true bfd.diag=9
	await_state b "trigger t" failed=true misconnected=false bfd.remote_diag=9
	link_end a-b 1 3
	pause 3000
	await_up t a b
}

# The label is popped before the end, and the session announces a bypass to b.
test_bypass_with_its_last_label_popped()
{
	local session="bfd in 3 interval ${INTERVAL}us"

	topology a-b b-c
	ip_batch b -M <<-EOF
		route add 101 via inet ${ip4[c-b]}
		route add 102 via inet ${ip4[a-b]}
	EOF
	configure b <<-EOF
		port add b-a
		trigger add used alert in 101
	EOF
	configure a <<-EOF
		port add a-b
		trigger add t $session dev a-b via ${ip4[b-a]} push 101 \
			mep 0:192.0.2.1:1:1 peer-mep 0:192.0.2.3:1:1
		trigger add cut manual
		path add here local trigger cut
		path add bypass dev a-b via ${ip4[b-a]} push 101 trigger t
		group add g working here backup bypass announce t
	EOF
	session+=" dev c-b via ${ip4[b-c]} push 102 peer-mep 0:192.0.2.1:1:1"
	configure c <<-EOF
		port add c-b
		trigger add t $session mep 0:192.0.2.3:1:1
	EOF
	await_up t a c
	expect_state c "trigger t" bfd.remote_diag=31
	mp a trigger set cut fail
	await_state b "trigger used" failed=true change.cause=alert

	# shellcheck disable=SC2086
	mp c trigger replace t $session mep 0:192.0.2.3:1:2
	await_state a "trigger t" failed=true misconnected=true
	await_state b "trigger used" failed=false change.cause=alert-cleared
}

OURS=0001000c0000fbf0c000020200010001
THEIRS=0001000c0000fbf0c000020300010001

# say "CHANNEL STATE [FIELD=VALUE]... [+HEX]"...: from c, back to back, under $UNDER.
say()
{
	local -A channels=([plain]=07 [cc]=22 [cv]=23)
	local -a flows=() words
	local message

	for message; do
		read -ra words <<<"${message%+*}"
		bfd_hex "${words[@]:1}"
		[[ $message != *+* ]] || HEX+=${message#*+}
		flows+=(also hex "100000${channels[${words[0]}]}$HEX")
	done
	send c-b labels "${UNDER:-101}/13" "${flows[@]:1}"
}

# The test plays the peer of t, which it brings Up, and of a session beside it.
start_sessions()
{
	topology b-c
	configure b <<-EOF
		port add b-c
		trigger add t bfd dev b-c via ${ip4[c-b]} push 102 in 101 interval 100ms \
			mep 64496:192.0.2.2:1:1 peer-mep 64496:192.0.2.3:1:1
		trigger add other bfd dev b-c via ${ip4[c-b]} push 202 in 201 \
			mep 64496:192.0.2.2:2:1 peer-mep 64496:192.0.2.3:2:1
	EOF
	show b trigger t
	DISCR=${field[bfd.discr]}
	say "cc init"
	expect_state b "trigger t" bfd.state=up
}

# expect_defect MESSAGE: it fails t as misconnected, for 3.5 s whatever else comes.
expect_defect()
{
	say "$1" "cc down" "cc init"
	UNDER=101
	pause 2500
	say "cc init"
	expect_state b "trigger t" failed=true misconnected=true bfd.state=down bfd.diag=9
	pause 1100
	say "cc init"
	expect_state b "trigger t" failed=false misconnected=false bfd.state=up
}

# Section 3.7.2
test_signs_of_misconnection()
{
	start_sessions
	expect_defect "cv up +$OURS"
	expect_defect "cv up your=0 +0000${THEIRS:4}"
	expect_defect "cv up your=$((DISCR ^ 1)) +$THEIRS"
	expect_state b "trigger other" misconnected=false

	# Our peer's messages under another session's label: it is that LSP that is wrong.
	UNDER=201 say "cv up +$THEIRS"
	expect_state b "trigger other" failed=true misconnected=true
}

test_what_is_ignored()
{
	start_sessions
	start_capture answers match "*00066eff$CC_FRAME" c-b

	# Sections 3.2 and 3.6: a CV message's state, diagnostic and Poll mean nothing.
	say "cv down diag=9 flags=$POLL +$THEIRS" "cv admin-down +${THEIRS}0000"
	pause 200
	expect_drops b
	say "plain down" "cc down my=8 your=0" "cv up version=2 +$OURS" "cv up +${OURS:0:30}" \
		"cv up" "cv up +00000000000000000000"
	expect_drops b bfd-no-session=2 bfd-malformed=4
	expect_state b "trigger t" bfd.state=up bfd.remote_diag=0 misconnected=false unmonitored=false
	stop_capture answers
	transcribe
	expect_match "What b said" "${said[*]}" "in up*"
	expect_said "*final*"

	# Section 3.3: but it does show continuity.
	say "cc up flags=$FINAL tx=1000000"
	pause 2000
	say "cv up +$THEIRS"
	pause 2000
	expect_state b "trigger t" bfd.state=up
	await_state b "trigger t" failed=true change.cause=bfd-timeout
}

# RFC 5586, section 4.2.1, leaves the GAL's TTL to the sender.
test_link_peer_with_a_high_ttl()
{
	topology b-c
	link_end b-c 1 2
	show b trigger t
	DISCR=${field[bfd.discr]}
	bfd_hex init
	send c-b labels 13:7:255 hex "10000022$HEX" also hex "10000023${HEX}0000000c00000000c000020100000002"
	expect_state b "trigger t" bfd.state=up bfd.rx_packets=2
	send c-b labels 13:7:255 hex "10000023${HEX}0000000c00000000c000020100000003"
	expect_state b "trigger t" misconnected=true
}

# RFC 5880, section 6.8.7
test_peer_stops_periodic_packets()
{
	start_sessions
	say "cc up flags=$FINAL rx=0"
	start_capture ours match "*00066eff*" c-b
	pause 2100
	stop_capture ours
	expect_eq "What b sent" "${frames[*]}" ""

	start_capture ours match "*00066eff$CV_FRAME" count 1 c-b
	say "cc up"
	await_capture ours
}

# Sections 3.2 and 3.7.5
test_link_down_indication()
{
	start_sessions
	say "cc up flags=$FINAL tx=1000000"
	send c-b labels 101/13 hex "10000058 1001000100" also hex "10000058 1001030100"
	expect_state b "trigger t" bfd.state=up

	start_capture told match "*00066eff0000dfff10000022??[46]*" c-b
	send c-b labels 101/13 hex "10000058 1001020100"
	expect_state b "trigger t" failed=true change.cause=ais

	# The diagnostic outlasts the detection time.
	pause 4500
	stop_capture told
	expect_between "The number of packets" "${#frames[@]}" 5 8
	expect_decoded told bfd bfd.sta=0x01 bfd.diag=0x05
	say "cc down tx=1000000"
	expect_state b "trigger t" bfd.state=init
	await_state b "trigger t" bfd.state=down bfd.diag=5
	say "cc init"
	expect_state b "trigger t" failed=false
}

test_refusals()
{
	local hop="dev=a-b via4=192.0.2.2" id=hex:${OURS:8}
	local new="trigger_new name=t type=@bfd" meps="mep=$id peer_mep=hex:${THEIRS:8}"

	require_command rawnl
	topology a-b
	harmless <<-EOF
		$new hop{ $hop } mep=$id => EINVAL*MEP*
		$new hop{ $hop } peer_mep=$id => EINVAL*MEP*
		$new hop{ $hop } ^mep=${id}00 peer_mep=$id => ERANGE at-mark*
		$new hop{ $hop } mep=$id peer_mep=$id => EINVAL*different*
		$new hop{ $hop } mep=$id peer_mep=hex:000000010000000000000001 => EINVAL*0.0.0.0
		$new hop{ $hop } $meps udp => EINVAL*
		$new hop{ $hop } $meps multiplier=u8:4 => EINVAL*multiplier*
		$new hop{ $hop push=100/ } in=101 $meps idle_diag=u8:9 => EINVAL*9*
	EOF
}

run_tests "$@"
