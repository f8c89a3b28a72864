#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# RFC 5880, rule by rule. Router b runs a session, and the test plays its peer c.
#
#   a --- b --- c
#         +---- d    a and d are there only in the cases with traffic

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((10000 * SLOW))
FAST=$INTERVAL/${INTERVAL}x3
SLOWLY=1000000/${INTERVAL}x3

setup()
{
	topology b-c
	SESSION="bfd dev b-c via ${ip4[c-b]}"
	WAY=(c-b labels 13:7:1)
	ACH=10000007
}

learn_discriminator()
{
	overhear 1 c-b
	read_bfd "${frames[0]}"
	DISCR=${packet[my]}
}

start_session()
{
	configure b <<-EOF
		port add b-c
		trigger add t $SESSION interval ${INTERVAL}us
	EOF
	learn_discriminator
}

# say "STATE [FIELD=VALUE]... [+HEX]"...: send these from c, back to back.
say()
{
	local words tail
	local -a flows=()

	for words; do
		tail=
		[[ $words != *+* ]] || tail=${words#*+}
		# shellcheck disable=SC2086
		bfd_hex ${words%+*}
		flows+=(also hex "$ACH$HEX$tail")
	done
	send "${WAY[@]}" "${flows[@]:1}"
}

# come_up [FIELD=VALUE]...: and put the Poll Sequence that this starts well behind.
come_up()
{
	say "init $*" "up flags=$FINAL $*" "up $*"{,,,,}
}

record()
{
	start_capture all both match "$ANY_BFD" b-c
}

play_back()
{
	stop_capture all
	transcribe
}

# Each step is what c says and what b must answer. All twelve pairs are among them.
test_state_machine()
{
	local line step
	local -a words=() want=() got=() steps=(
		"admin-down:down diag 0" "up:down diag 0" "down:init diag 0" "down:init diag 0"
		"admin-down:down diag 3" "down:init diag 3" "init:up diag 0" "init:up diag 0"
		"up:up diag 0" "down:down diag 3" "init:up diag 0" "admin-down:down diag 3"
		"down:init diag 3" "up:up diag 0"
	)

	for step in "${steps[@]}"; do
		words+=("${step%:*} flags=$POLL")
		want+=("${step#*:}")
	done
	start_session
	record
	say "${words[@]}"
	play_back
	for line in "${said[@]}"; do
		[[ $line =~ ^out\ ([a-z-]+)\+final(\ diag\ .) ]] || continue
		got+=("${BASH_REMATCH[1]}${BASH_REMATCH[2]}")
	done
	expect_eq "The answers" "${got[*]}" "${want[*]}"
}

# Section 6.8.6. A packet that got through would be answered with a Final.
checks_packets()
{
	local down="down flags=$POLL"
	local -a udp=()

	start_session
	come_up
	record
	say "$down version=0" "$down version=2" "$down length=23" "$down length=25" \
		"$down multiplier=0" "$down my=0" "down flags=$((POLL | MULTIPOINT))" \
		"down flags=$((POLL | AUTH)) length=25 +01" \
		"init flags=$POLL your=0" "up flags=$POLL your=0" \
		"$down your=$((DISCR ^ 1))" "down flags=$((POLL | AUTH)) length=28 +01040178"
	bfd_hex down "flags=$POLL"
	send "${WAY[@]}" hex "$ACH${HEX:0:46}"
	if [[ -z $ACH ]]; then
		send "${WAY[@]}" ttl 254 hex "$HEX" also ttl 1
		udp=(udp-ttl=2)
	fi
	pause $((20 * SLOW))
	play_back
	expect_said "out*" "out up diag 0 $FAST"
	expect_drops b bfd-malformed=11 bfd-no-session=1 bfd-auth=1 "${udp[@]}"
	expect_state b "trigger t" failed=false bfd.rx_packets=7

	# Without a flaw the same packet is taken, padded and with no discriminator of b's.
	record
	say "$down your=0 +0000"
	play_back
	first_said "out down+final diag 3 $SLOWLY"
}

test_receive_checks_on_a_link()
{
	checks_packets
}

test_receive_checks_on_an_lsp()
{
	SESSION+=" push 500 in 600"
	WAY=(c-b labels 600/13)
	checks_packets
}

test_receive_checks_on_udp_ipv4()
{
	SESSION+=" udp" ACH=
	WAY=(c udp "${ip4[b-c]}" sport 50000 port 3784 ttl 255)
	checks_packets
}

test_receive_checks_on_udp_ipv6()
{
	SESSION="bfd dev b-c via ${ip6[c-b]} udp" ACH=
	WAY=(c udp "${ip6[b-c]}" sport 50000 port 3784 ttl 255)
	checks_packets
}

test_only_its_own_way_counts()
{
	topology b-d
	start_session
	mp b port add b-d
	come_up
	start_capture all both match "$LINK_BFD" b-c
	bfd_hex down
	send d-b labels 13:7:1 hex "$ACH$HEX"
	send c udp "${ip4[b-c]}" port 3784 ttl 255 hex "$HEX"
	send "${WAY[@]}" hex "11000007$HEX" also hex "10000008$HEX"
	bfd_hex down your=0
	send "${WAY[@]}" from 02:00:00:00:ff:ff hex "$ACH$HEX"
	pause $((20 * SLOW))
	play_back
	expect_said "out*" "out up diag 0 $FAST"
	expect_drops b bfd-no-session=2 gach-malformed=1 gach-channel=1
}

test_bad_packets_keep_nothing_alive()
{
	start_session
	bfd_hex up multiplier=0
	start_flow "${WAY[@]}" hex "$ACH$HEX" interval "$INTERVAL"
	start_capture all both match "*10000007?????318*" b-c
	come_up tx=$((2 * INTERVAL))
	pause $((100 * SLOW))
	play_back
	expect_detection $((6 * INTERVAL))
}

test_slow_until_up()
{
	start_session
	overhear 12 c-b
	expect_gaps 750000 1000000
	transcribe
	expect_said "*" "in down diag 0 $SLOWLY"
	expect_eq "Your Discriminator" "${packet[your]}" 0

	say "down your=0"
	overhear 4 c-b
	expect_gaps 750000 1000000
	transcribe
	expect_said "*" "in init diag 0 $SLOWLY"
	expect_eq "Your Discriminator" "${packet[your]}" 7

	come_up tx="$INTERVAL"
	await_state b "trigger t" bfd.state=down
	overhear 4 c-b
	expect_gaps 750000 1000000
	read_bfd "${frames[0]}"
	expect_eq "Your Discriminator after a timeout" "${packet[your]}" 0
}

test_peer_sets_our_pace()
{
	start_session
	come_up rx=$((5 * INTERVAL))
	overhear 20 c-b
	expect_gaps $((15 * INTERVAL / 4)) $((5 * INTERVAL))

	say "up rx=1"
	overhear 20 c-b
	expect_gaps $((3 * INTERVAL / 4)) "$INTERVAL"
}

test_peer_stops_periodic_packets()
{
	local words

	start_session
	for words in rx=0 flags=$DEMAND; do
		come_up
		overhear 2 c-b
		say "up $words"
		record
		pause 2000
		play_back
		expect_said "out*"
	done
}

test_detection_time_is_negotiated()
{
	start_session
	record
	come_up tx=$((4 * INTERVAL)) multiplier=5
	pause $((250 * SLOW))
	play_back
	expect_detection $((20 * INTERVAL))

	record
	come_up tx=1 multiplier=7
	pause $((100 * SLOW))
	play_back
	expect_detection $((7 * INTERVAL))
}

test_slowing_down_waits_for_a_final()
{
	local slower=$((5 * INTERVAL))

	start_session
	come_up
	# shellcheck disable=SC2086
	mp b trigger replace t $SESSION interval ${slower}us
	say up
	overhear 10 c-b
	expect_gaps $((3 * INTERVAL / 4)) "$INTERVAL"
	transcribe
	expect_said "*" "in up+poll diag 0 $slower/${slower}x3"

	say "up flags=$FINAL"
	overhear 10 c-b
	expect_gaps $((3 * slower / 4)) "$slower"
	transcribe
	expect_said "*" "in up diag 0 $slower/${slower}x3"
}

# The peer slows down at once, and its Final is lost.
test_slowing_down_stretches_the_detection_time_at_once()
{
	start_session
	record
	come_up tx=1 multiplier=50
	# shellcheck disable=SC2086
	mp b trigger replace t $SESSION interval $((2 * INTERVAL))us
	pause $((1100 * SLOW))
	play_back
	expect_detection $((100 * INTERVAL))
}

test_late_final_confirms_no_later_change()
{
	start_session
	say init "up flags=$FINAL"
	# shellcheck disable=SC2086
	mp b trigger replace t $SESSION interval $((5 * INTERVAL))us
	say up "up flags=$FINAL" up
	overhear 10 c-b
	expect_gaps $((3 * INTERVAL / 4)) "$INTERVAL"
}

test_quicker_detection_waits_for_a_final()
{
	start_session
	come_up
	# shellcheck disable=SC2086
	mp b trigger replace t $SESSION interval $((INTERVAL / 2))us
	record
	say "up tx=1"
	pause $((50 * SLOW))
	play_back
	expect_detection $((3 * INTERVAL))
}

test_ten_seconds_to_come_up()
{
	topology a-b b-d
	listen c-b d-b
	protect manual
	start_flow a-b labels 100 interval 50000
	# shellcheck disable=SC2086
	WAIT=11000 moves_to d-b mp b trigger replace t $SESSION
	collect
	expect_route main "$WORKING" "$BACKUP"
	expect_between "The time of the switch" $((${seen[main.run.1.first]} / 1000 - BEGAN)) \
		10000000 $((ENDED - BEGAN + 10050000 + LATE))
	expect_state b "group g" switch.cause=bfd-never-up
}

test_admin_down_is_no_failure()
{
	topology a-b b-d
	listen c-b d-b
	protect "$SESSION"
	learn_discriminator
	come_up
	start_flow a-b labels 100 interval 100000
	say "admin-down diag=7 tx=$INTERVAL"
	pause 12000
	expect_state b "trigger t" failed=false unmonitored=true bfd.state=down

	# It is watched again once it is back, and AdminDown ends no failure.
	moves_to d-b come_up tx="$INTERVAL"
	expect_state b "trigger t" failed=true unmonitored=false
	say admin-down
	expect_state b "trigger t" failed=true unmonitored=true
	await_flow main d-b
	collect
	expect_route main "$WORKING" "$BACKUP"
}

test_unloading_sends_admin_down()
{
	[[ -e /mpls_protect.ko ]] || skip "only a guest's module may be unloaded"
	start_session
	come_up
	start_capture all match "$ANY_BFD" c-b
	defer modprobe mpls_protect
	rmmod mpls_protect
	play_back
	expect_match "The last packet" "${said[-1]}" "in admin-down diag 7 *"
	expect_eq "Its discriminators" "${packet[my]} ${packet[your]}" "$DISCR 7"
}

run_tests "$@"
