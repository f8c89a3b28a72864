#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a neighbour can make b do. The test plays c, beside c's own BFD session.
#
#   a --- b --- c    b-c is a port; whatever b passes on goes to a
#         +---- d    b-d is none

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

# Each of these pairs says something and takes it back. The first word is the label.
ALERT=(700 "10800007 20c00318 00000007 00000008 00002710 00002710 00000000"
	   "10800007 29c00318 00000007 00000008 00002710 00002710 00000000")
FIS=(701 "10007ff8 10010000" "10007ff8 10020000")
AIS=(702 "10000058 1001021400" "10000058 1001031400")
CLAIM=(703 "10007ff8 10030000 03ff0000 00000001 00010000"
	   "10007ff8 10030000 00000000 00000000 00010000")
PSC=(704 "10000024 72800101 00000000" "10000024 42800000 00000000")

setup()
{
	local to_a to_c i

	topology a-b b-c b-d
	to_a="dev b-a via ${ip4[a-b]}" to_c="dev b-c via ${ip4[c-b]}"
	configure b <<-EOF
		port add b-c
		path add up $to_a
		group add plain working up
		lsp add 100 group plain as 200

		trigger add peer bfd $to_c push 500 in 600 interval $((10 * SLOW))ms
		group add peer working up announce peer
		$(for i in {1..8}; do echo "trigger add idle$i bfd $to_c push 51$i in 61$i"; done)
		trigger add sound manual
		notify add sound trigger sound to $to_c push 520 duration 0

		trigger add alert alert in ${ALERT[0]}
		trigger add herald bfd $to_a push 800 in 900
		path add alerted $to_a trigger alert
		group add alert working alerted backup up wtr 0 announce herald

		trigger add fis fis in ${FIS[0]}
		notify add fis trigger fis to $to_a push 801 duration 0
		trigger add ais ais in ${AIS[0]}
		notify add ais trigger ais to $to_a push 802 ais

		trigger add claim claim in ${CLAIM[0]}
		path add shared $to_a trigger claim exclusive
		group add claim working up backup shared
		notify add claim path shared to $to_a push 803 claim duration 0

		path add spare $to_a push 804
		group add psc working up backup spare psc in ${PSC[0]}
	EOF
	mp b group set claim force
}

# say_everything DEV
say_everything()
{
	bfd_hex down
	send "$1" labels 100 also count 1 flow control labels 600/13 hex "10000007$HEX" \
		also labels "${ALERT[0]}/13" hex "${ALERT[1]}" \
		also labels "${FIS[0]}/13" hex "${FIS[1]}" \
		also labels "${AIS[0]}/13" hex "${AIS[1]}" \
		also labels "${CLAIM[0]}/13" hex "${CLAIM[1]}" \
		also labels "${PSC[0]}/13" hex "${PSC[1]}" \
		also labels 13:7:1 hex "10000007$HEX"
	collect
}

# expect_heard BFD-STATE FAILED HOLDER ACTIVE
expect_heard()
{
	local name

	expect_state b "trigger peer" "bfd.state=$1"
	for name in alert fis ais; do
		expect_state b "trigger $name" "failed=$2"
	done
	expect_state b "group claim" "active=$3"
	expect_state b "group psc" "active=$4"
}

stock_counters()
{
	read_json ip -n "$NS-b" -j stats show dev b-d group afstats subgroup mpls
}

test_only_ports_are_believed()
{
	listen a-b
	say_everything d-b
	expect_lost main
	stock_counters
	expect_fields mpls_stats.rx.noroute=12

	on b sysctl -qw net.mpls.conf.b-d.input=0
	say_everything d-b
	expect_lost main
	stock_counters
	expect_fields mpls_stats.rx.dropped=12
	expect_heard down false shared up
	expect_drops b

	mp b port add b-d
	say_everything d-b
	expect_route main "a-b 200"
	expect_heard init true up spare
}

# Set SENT to the packets that have left b.
count_sent()
{
	local dev packets

	SENT=0
	on b cat /proc/net/dev >"$TMP/counters"
	while read -r dev _ _ _ _ _ _ _ _ _ packets _; do
		[[ $dev != b-* ]] || SENT=$((SENT + packets))
	done <"$TMP/counters"
}

# flood WHAT LEAST MOST LABEL HEX HEX: 1000 packets, the two in turn, bring so many
# out of b. Up to 100 more are what it sends anyway.
flood()
{
	local before

	count_sent
	before=$SENT
	send c-b count 500 interval $((200 * SLOW)) labels "$4/13" hex "$5" also hex "$6"
	pause $((20 * SLOW))
	count_sent
	expect_between "The count of packets that a flood of $1 brought out" \
		$((SENT - before)) "$2" $(($3 + 100 * SLOW))
}

# flood_bfd WHAT LEAST MOST "STATE [FIELD=VALUE]..." "STATE [FIELD=VALUE]..."
# shellcheck disable=SC2086
flood_bfd()
{
	local first

	bfd_hex $4
	first=$HEX
	bfd_hex $5
	flood "$1" "$2" "$3" 600 "10000007$first" "10000007$HEX"
}

test_floods_are_not_amplified_logged_or_harmful()
{
	local pace="interval $((10 * SLOW))ms" lines

	# shellcheck disable=SC2086
	mp b trigger add real bfd dev b-c via "${ip4[c-b]}" $pace
	configure c <<-EOF
		port add c-b
		trigger add real bfd dev c-b via ${ip4[b-c]} $pace
	EOF
	await_up real b c
	show b trigger peer
	DISCR=${field[bfd.discr]}
	start_capture not-up both match "${LINK_BFD%\*}??[0-9ab]*" b-c
	lines=$(dmesg | wc -l)

	flood_bfd "bad packets" 0 0 "down flags=$POLL your=$((DISCR ^ 1))" "down version=2"
	expect_drops b bfd-no-session=500 bfd-malformed=500
	flood_bfd Polls 1000 1000 "init flags=$POLL" "up flags=$POLL"
	# These last 10 intervals. Once in each, coming Up makes the link's 9 other users speak.
	flood_bfd "changes of state" 1000 1100 down init
	flood_bfd "Polls that change the state" 1000 1100 "down flags=$POLL" "init flags=$POLL"
	flood alerts 1000 1000 "${ALERT[@]}"
	flood PSC 1000 1000 "${PSC[@]}"
	# These are passed on at a pace of b's own.
	flood FIS 20 50 "${FIS[@]}"
	flood AIS 80 $((200 * SLOW)) "${AIS[@]}"
	flood claims 80 $((200 * SLOW)) "${CLAIM[@]}"

	stop_capture not-up
	expect_eq "What the real session sent in another state than Up" "${frames[*]}" ""
	expect_between "The count of new lines in the log" $(($(dmesg | wc -l) - lines)) 0 5
}

test_odd_names_stay_text_wherever_they_appear()
{
	local odd=$'"}\\#\e' head=$'$(x)\',' name

	for name in "$odd" via; do
		ip -n "$NS-a" link add name "$name" up type dummy
	done
	mp a port add via
	mp a path add odd dev "$odd" via 192.0.2.2
	mp a path add keyword dev via via 192.0.2.2
	mp a trigger add odd carrier dev "$odd"
	mp a notify add odd trigger odd to dev "$odd" via 192.0.2.2 push 100
	mp a group add g working odd backup keyword
	mp a lsp add dev "$head" group g as 200
	ip -n "$NS-a" link set dev "$odd" down

	show a group g
	expect_eq "The source of the switch" "${field[switch.source]}" "$odd"
	show a lsp
	expect_eq "The head-end" "${field[dev]}" "$head"
	[[ $(mp a show && mp a save) != *$'\e'* ]] || fail "An escape reaches the terminal"
	expect_save_restores a
	show a path odd
	expect_eq "The restored path's device" "${field[hop.dev]}" "$odd"
}

run_tests "$@"
