#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Each kind of trigger moves a flow to the backup and back. devices.sh has more on carrier.
#
#   a --- b --- c    working
#         +---- d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

FIS=1001
FRS=1002

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

expect_round_trip()
{
	collect
	expect_wire main "c-b 200:0:63 ipv4:64" "d-b 9000:0:63/200:0:63 ipv4:64" \
		"c-b 200:0:63 ipv4:64"
}

expect_cause()
{
	expect_state b "group g" switch.cause="$1" switch.source="${2:-t}"
}

test_manual()
{
	protect manual
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	expect_cause set-fail
	moves_to c-b mp b trigger set t clear
	expect_round_trip
}

test_carrier()
{
	topology b-e
	protect "carrier dev b-e"
	flow_on c-b
	moves_to d-b carrier_off b-e
	expect_cause carrier-lost
	moves_to c-b carrier_on b-e
	expect_round_trip
}

# survives_a_cut B-OPTIONS C-OPTIONS
survives_a_cut()
{
	local interval=$((3300 * SLOW))

	protect "bfd dev b-c via ${ip4[c-b]} $1 interval ${interval}us"
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} $2 interval ${interval}us
	EOF
	await_up t b c

	# Both ways end within one request, so that the loss is all due to detection.
	flow_on c-b
	moves_to d-b on b nft "add table netdev cut;
		add chain netdev cut rx { type filter hook ingress device b-c priority 0; policy drop; };
		add chain netdev cut tx { type filter hook egress device b-c priority 0; policy drop; }"
	collect
	expect_flow main route="$WORKING, $BACKUP" reordered=0 "lost>=1" \
		"gap<=$(((3 * interval + 2000 * SLOW + LATE) * 1000))"
	expect_cause bfd-timeout

	flow_on d-b
	moves_to c-b on b nft delete table netdev cut
	collect
	expect_route main "$BACKUP" "$WORKING"
}

test_bfd_on_the_link()
{
	survives_a_cut "" ""
}

test_bfd_on_an_lsp()
{
	survives_a_cut "push 500 in 600" "push 600 in 500"
}

test_bfd_over_udp()
{
	survives_a_cut udp udp
}

# transit ACH-FLAGS STATE [FIELD=VALUE]...: a BFD packet on the bypass that crosses b.
transit()
{
	bfd_hex "$2" your=8 "${@:3}"
	send a-b labels 700:7/13:7 hex "10${1}0007$HEX"
}

watch_a_bypass()
{
	ip -n "$NS-b" -M route add 700 as 701 via inet "${ip4[d-b]}"
	protect "alert in 700"
}

test_alert()
{
	watch_a_bypass
	start_capture onward match "????????????????????????8847002bd*" count 6 d-b
	flow_on c-b
	transit 00 up
	transit 80 up diag=9
	await_flow main c-b
	moves_to d-b transit 80 up
	expect_cause alert
	transit 00 up diag=9
	await_flow main d-b
	moves_to c-b transit 80 up diag=9
	expect_round_trip

	transit 80 up
	await_capture onward
	expect_match "The alert beyond b" "${frames[5]}" "*8847002bd?3f0000df4010800007$HEX"
	expect_traffic "$BACKUP"
	transit 80 down
	expect_traffic "$WORKING"
}

test_alert_that_is_not_repeated_lapses()
{
	watch_a_bypass
	flow_on c-b
	moves_to d-b transit 80 up tx=3300 multiplier=1
	await_flow main c-b
	expect_round_trip
	expect_switch_after 2 $((350 * 33 / 10))
}

# tell TYPE LABEL...: from c, by the way in WAY.
tell()
{
	local hex label

	printf -v hex %s%04x "$1" $(($# - 1))
	for label in "${@:2}"; do
		printf -v hex %s%05x000 "$hex" "$label"
	done
	send "${WAY[@]}" hex "$hex"
}

# fis_over_udp B-ADDRESS C-ADDRESS B-ADDRESS-FOR-D
fis_over_udp()
{
	local fis=${FIS}0001000c8000

	WAY=(c udp "$1" sport 1021 port 1021 ttl 255)
	protect "fis dev b-c from $2 label 200"
	flow_on c-b
	tell "$FIS" 201
	send "${WAY[@]}" hex "2${fis:1}" also hex "${FIS}0002000c8000" also ttl 254 hex "$fis"
	send d udp "$3" sport 1021 port 1021 ttl 255 hex "$fis"
	expect_drops b fis-no-trigger=2 fis-malformed=2 udp-ttl=1
	await_flow main c-b

	moves_to d-b tell "$FIS" 199 200 201
	expect_cause fis
	tell "$FRS" 201
	await_flow main d-b
	moves_to c-b tell "$FRS" 200
	expect_round_trip
}

test_fis_over_ipv4()
{
	fis_over_udp "${ip4[b-c]}" "${ip4[c-b]}" "${ip4[b-d]}"
}

test_fis_over_ipv6()
{
	fis_over_udp "${ip6[b-c]}" "${ip6[c-b]}" "${ip6[b-d]}"
}

test_fis_under_a_label()
{
	protect "fis in 800"
	flow_on c-b
	send c-b labels 801/13 hex "10007ff8${FIS}0000" also labels 800/13 hex "10007ff9${FIS}0000"
	await_flow main c-b
	moves_to d-b send c-b labels 800/13 hex "10007ff8${FIS}0000"
	expect_cause fis
	moves_to c-b send c-b labels 800/13 hex "10007ff8${FRS}0000"
	expect_round_trip
}

# While the link was down, a FIS for a fault beyond it could not have come.
test_repaired_link_waits_for_word_from_downstream()
{
	topology b-e
	protect "fis in 800"
	mp b trigger add link carrier dev b-e
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t trigger link

	carrier_off b-e
	flow_on d-b
	moves_to c-b carrier_on b-e
	collect
	expect_route main "$BACKUP" "$WORKING"
	expect_switch_after 1 3000

	carrier_off b-e
	carrier_on b-e
	expect_traffic "$BACKUP"
	send c-b labels 800/13 hex "10007ff8${FRS}0000"
	expect_traffic "$WORKING"
}

test_tracepoints()
{
	local tracer=/sys/kernel/tracing/instances/$NS

	[[ -d ${tracer%/*} ]] || skip "tracefs is not mounted"
	protect manual
	mkdir "$tracer"
	defer rmdir "$tracer"
	echo 1 >"$tracer/events/mpls_protect/enable"
	mp b trigger set t fail
	mp b trigger set t clear
	expect_eq "The trace" "$(grep -o 'mprot_[a-z]*: .*' "$tracer/trace")" "$(
		cat <<-EOF
			mprot_trigger: name=t failed=1 cause=set-fail
			mprot_switch: group=g from=east to=bypass cause=set-fail
			mprot_trigger: name=t failed=0 cause=set-clear
			mprot_switch: group=g from=bypass to=east cause=set-clear
		EOF
	)"

	# The third flag of a line gives the context: "s" or "H" while a softirq runs.
	mp b trigger replace t fis in 800
	: >"$tracer/trace"
	send a-b flow fis labels 800/13 hex "10007ff8 10010000"
	expect_match "The trace" "$(grep mprot_switch "$tracer/trace")" "*] ??[sH]* to=bypass cause=fis"
}

run_tests "$@"
