#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "mplsprot metrics" says what the wire shows. install/run.sh has promtool judge its format.
#
#   a --- b --- c    working
#         +---- d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

declare -A sample=()

# scrape ROUTER: fill "sample". The series mplsprot_x{a="1",b="2"} has the key x/1/2.
scrape()
{
	local key value

	mp "$1" metrics >"$TMP/metrics"
	sed -nE 's/\{[a-z]+="|",[a-z]+="/\//g; s/"\} / /; s/^mplsprot_//p' "$TMP/metrics" >"$TMP/samples"
	sample=()
	while read -r key value; do
		[[ -z ${sample[$key]-} ]] || fail "There are two samples of $key"
		sample[$key]=$value
	done <"$TMP/samples"
}

# expect_samples ROUTER CONDITION...
expect_samples()
{
	local _why

	scrape "$1"
	_holds sample "${@:2}" || fail "$_why" "$(<"$TMP/samples")"
}

test_sharing_ingresses_and_clashes()
{
	topology a-b a-b-2
	configure a <<-EOF
		trigger add t bfd dev a-b via ${ip4[b-a]} udp
		path add p dev a-b via ${ip4[b-a]}
		path add q local
		path add r local
		path add s local drained
		group add g working q working r working s backup p
		ingress add i dev a-b-2 via ${ip4[b-a-2]} group g pop carrier-delay 1min
	EOF
	expect_samples a group_path_active/g/{q,r}/working=1 group_path_active/g/s/working=0 \
		group_path_active/g/p/backup=0 path_drained/s=1 bfd_clash/t=0 ingress_delaying/i=0

	send a udp "${ip4[b-a]}" port 3784 count 1
	carrier_off a-b-2
	await_state a "ingress i" delaying=true
	expect_samples a bfd_clash/t=1 dropped_packets_total/bfd-clash=1 ingress_delaying/i=1
}

test_counts_traffic_and_switches()
{
	local time

	topology a-b b-c b-d
	protect manual "wtr 1min"
	mp b lsp replace 100 group g as 200 counters
	mp b lsp add 101 group g drop
	mp b notify add n trigger t to dev b-a via "${ip4[a-b]}" label 100
	await_state b "path bypass" hop.resolved=true
	listen c-b d-b
	send a-b labels 100 count 7 also flow dropped labels 101 count 3
	collect
	expect_flow main "on.$WORKING=7"
	expect_lost dropped
	expect_samples b lsps=2 port_up/b-a=1 group_lsps/g=2 group_state/g/normal=1 \
		group_state/g/protecting=0 group_protected/g=1 group_switches_total/g=0 \
		group_path_active/g/east/working=1 group_path_active/g/bypass/backup=0 \
		path_packets_total/east=7 path_bytes_total/east=$((7 * 104)) path_resolved/bypass=1 \
		path_packets_total/bypass=0 dropped_packets_total/action=3 dropped_packets_total/ttl=0 \
		trigger_info/t/manual=1 trigger_failed/t=0 notify_failed/n=0 path_drained/east=0 \
		"lsp_packets_total/101=(absent)" "group_last_switch_timestamp_seconds/g=(absent)"

	moves_to d-b fail_under_traffic
	collect
	expect_samples b group_state/g/normal=0 group_state/g/protecting=1 group_protected/g=0 \
		group_alarm/g=0 group_switches_total/g=1 group_path_active/g/east/working=0 \
		group_path_active/g/bypass/backup=1 path_failed/east=1 path_failed/bypass=0 \
		trigger_failed/t=1 trigger_changes_total/t=1 path_changes_total/east=1 \
		notify_failed/n=1 notify_changes_total/n=1 \
		"path_packets_total/east=$((7 + ${seen[main.on.$WORKING]}))" \
		"path_packets_total/bypass=${seen[main.on.$BACKUP]}" \
		"path_bytes_total/bypass=$((${seen[main.on.$BACKUP]} * 108))" \
		"lsp_packets_total/100=$((7 + ${seen[main.sent]}))" \
		"lsp_bytes_total/100=$(((7 + ${seen[main.sent]}) * 104))"
	printf -v time %.6f "${sample[group_last_switch_timestamp_seconds/g]}"
	expect_between "The time of the switch" "${time/./}" "$BEGAN" "$ENDED"

	carrier_off b-d
	await_state b "group g" alarm=true
	expect_samples b group_alarm/g=1 group_state/g/failed=1
}

fail_under_traffic()
{
	flow_on c-b
	mp b trigger set t fail
}

test_bfd_in_seconds()
{
	local -A on_wire=([in]=0 [out]=0) before=()
	local frame way

	topology b-c
	start_capture bfd both match "$MPLS_FRAME" b-c
	configure b <<<"port add b-c
		trigger add t bfd dev b-c via ${ip4[c-b]} interval $((3300 * SLOW))us"
	configure c <<<"port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval 1.05s multiplier 20"
	await_state b "trigger t" bfd.state=up bfd.detection_time=21000000
	expect_samples b bfd_state/t/up=1 bfd_state/t/down=0 bfd_unmonitored/t=0 \
		bfd_misconnected/t=0 bfd_transmit_interval_seconds/t=1.05 \
		bfd_detection_time_seconds/t=21

	# From here on b only sends, so its two counters part.
	mp c trigger del t
	await_state b "trigger t" unmonitored=true
	pause 3000
	expect_samples b bfd_state/t/up=0 bfd_state/t/down=1 bfd_unmonitored/t=1
	before=([in]=${sample[bfd_received_packets_total/t]} [out]=${sample[bfd_sent_packets_total/t]})
	stop_capture bfd
	scrape b
	for frame in "${frames[@]}"; do
		read -r _ _ way _ <<<"$frame"
		((++on_wire[$way]))
	done
	expect_eq "BFD packets received" "${before[in]}" "${on_wire[in]}"
	expect_between "BFD packets on the wire" "${on_wire[out]}" "${before[out]}" \
		"${sample[bfd_sent_packets_total/t]}"
}

test_merge_and_head_end()
{
	topology a-b a-b-2 b-c
	configure a <<-EOF
		path add one dev a-b via ${ip4[b-a]}
		path add two dev a-b-2 via ${ip4[b-a-2]}
		group add g working one backup two duplicate sequence 16
		lsp add dev 100 group g as 101 on two as 102 counters
	EOF
	configure b <<-EOF
		port add b-a
		port add b-a-2
		path add one dev b-a via ${ip4[a-b]}
		path add two dev b-a-2 via ${ip4[a-b-2]}
		group add g working one backup two merge sequence 16
		path add out dev b-c via ${ip4[c-b]}
		group add out working out
		lsp add 101 from g one group out as 200
		lsp add 102 from g two group out as 200
	EOF
	ip -n "$NS-a" route add 192.0.2.2 dev 100
	await_state a "path two" hop.resolved=true
	listen c-b
	send a udp 192.0.2.2 count 4
	silence a-b-2
	send a udp 192.0.2.2 flow half count 6
	collect
	expect_route main "c-b 200"
	expect_route half "c-b 200"
	expect_samples b merge_delivered_packets_total/g=10 merge_lost_packets_total/g=0 \
		merge_missed_packets_total/g/one=0 merge_missed_packets_total/g/two=6 \
		dropped_packets_total/duplicate=4
	expect_status 0 'mplsprot_lsp_packets_total{dev="100"} 10' mp a metrics
}

test_any_name_and_any_user()
{
	local want='mplsprot_port_up{dev="a\"\\x5c\\xff"} 0'

	topology a
	configure a <<<'port add a"\x5c\xff'
	expect_status 2 "run as root" on a setpriv --reuid 65534 mplsprot port add lo
	on a setpriv --reuid 65534 mplsprot metrics >"$TMP/metrics"
	expect_eq "The port's sample" "$(grep ^mplsprot_port_up "$TMP/metrics")" "$want"
	expect_samples a denied_requests_total=1
	expect_status 1 'Try "mplsprot metrics help"' mp a metrics now
}

run_tests "$@"
