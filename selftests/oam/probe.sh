#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: newest
# Probes prove a path from end to end. Only b has anything of the module's.
#
#   a --- b ----------- c    working, as 200
#         +-- d -- e ---+    bypass, as 9000 and then 9001
#         +-- f --------+    second, as 9100

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

HOME4=192.0.2.200
HOME6=2001:db8::200
FAST="interval $((20 * SLOW))ms"
BY_BYPASS="c-e 200"
BY_SECOND="c-f 200"

# c sends the probes back over the link that the backups protect.
setup()
{
	topology a-b b-c b-d d-e e-c b-f f-c
	ip_batch b <<-EOF
		address add $HOME4/32 dev lo
		address add $HOME6/128 dev lo nodad
	EOF
	ip_batch c <<-EOF
		route add $HOME4/32 via ${ip4[b-c]}
		route add $HOME6/128 via ${ip6[b-c]}
	EOF
	ip_batch d -M <<<"route add 9000 as 9001 via inet ${ip4[e-d]}"
	mend_bypass
	ip_batch f -M <<<"route add 9100 via inet ${ip4[c-f]}"
	listen c-b c-e c-f
}

mend_bypass()
{
	ip_batch e -M <<<"route add 9001 via inet ${ip4[c-e]}"
}

break_bypass()
{
	ip_batch e -M <<<"route del 9001"
}

# backups "PATH..." [TRIGGER [POLICY]]: both backups have probes. TRIGGER describes t, of the working path.
backups()
{
	configure b <<-EOF
		port add b-a
		port add b-c
		trigger add t ${2:-manual}
		trigger add p probe dev b-d via ${ip4[d-b]} push 9000 from ${FROM:-$HOME4} ${PACE-$FAST}
		trigger add q probe dev b-f via ${ip4[f-b]} push 9100 from $HOME4 ${PACE-$FAST}
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000 trigger p
		path add second dev b-f via ${ip4[f-b]} push 9100 trigger q
		group add g working east backup ${1// / backup } ${3:-wtr 0}
		lsp add 100 group g as 200
	EOF
}

# expect_told STATE: every way of looking says that of the bypass.
expect_told()
{
	local metrics

	expect_state b "trigger p" "probe.state=$1"
	expect_state b "path bypass" "probe=$1"
	read_json mp b -j show
	expect_fields "group.0.spare=$1"
	expect_status 0 "SPARE*g *normal *east  *$1 " mp b show
	metrics=$(mp b metrics)
	expect_match "The metrics" "$metrics" "*_probe_state{trigger=\"p\",state=\"$1\"} 1*"
	expect_match "The metrics" "$metrics" "*_path_probe_state{path=\"bypass\",state=\"$1\"} 1*"
	expect_match "The metrics" "$metrics" "*_group_spare_state{group=\"g\",state=\"$1\"} 1*"
}

test_three_states_are_told_apart()
{
	start_monitor monitor monitor
	break_bypass
	backups bypass
	await_line monitor "* trigger p ok probe unverified cause probe-unanswered*"
	expect_told unverified
	expect_protected b
	expect_status 0 "unverified: no probe*path bypass*trigger p is unverified*route to $HOME4" mp b show

	mend_bypass
	await_line monitor "* path bypass ok probe verified cause probe-back source p"
	expect_told verified

	break_bypass
	await_line monitor "* path bypass failed probe failed cause probe-lost source p"
	expect_told failed
	expect_protected b "path bypass has failed (trigger p: probe-lost)"

	mp b trigger set p clear
	expect_told unverified
	expect_drops b
}

test_format_on_the_wire()
{
	start_capture sent count 2 match "$MPLS_FRAME" d-b
	FROM=$HOME6 backups bypass
	await_capture sent
	expect_decoded sent udp mpls.label=9000 mpls.bottom=1 mpls.ttl=255 "ipv6.dst=$HOME6" \
		"ipv6.src=$HOME6" ipv6.hlim=255 ipv6.tclass.dscp=48 udp.dstport=8503 udp.length=16
	decode sent "udp.srcport >= 49152" udp.payload
	expect_eq "The second probe's session" "${decoded[1]}" "${decoded[0]}"
	await_state b "trigger p" probe.state=verified

	start_capture other count 1 match "${MPLS_FRAME%\*}????????45*" d-b
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from "$HOME4" src 192.0.2.77
	await_capture other
	expect_decoded other udp "ip.dst=$HOME4" ip.src=192.0.2.77 ip.ttl=255 ip.dsfield.dscp=48
	await_state b "trigger p" probe.state=verified
	expect_save_restores b
}

test_cut_avoids_a_backup_that_broke_two_hops_away()
{
	backups "bypass second"
	await_state b "path bypass" probe=verified
	flow_on c-b
	break_bypass
	await_state b "path bypass" failed=true
	expect_protected b
	moves_to c-f mp b trigger set t fail
	moves_to c-e mend_bypass
	moves_to c-b mp b trigger set t clear
	collect
	expect_route main "$WORKING" "$BY_SECOND" "$BY_BYPASS" "$WORKING"
}

eat_probes()
{
	on e nft -f - <<-EOF
		table netdev eat {
			chain in {
				type filter hook ingress device e-d priority 0
				ether type 0x8847 @nh,208,16 8503 drop
			}
		}
	EOF
}

test_unverified_path_is_usable_but_behind_a_verified_one()
{
	eat_probes
	backups "bypass second"
	await_state b "path second" probe=verified
	flow_on c-b
	moves_to c-f mp b trigger set t fail
	pause 1000
	expect_state b "path bypass" probe=unverified failed=false
	moves_to c-e mp b group replace g working east backup bypass
	collect
	expect_route main "$WORKING" "$BY_SECOND" "$BY_BYPASS"
}

test_working_path_is_left_only_when_its_first_probes_are_overdue()
{
	eat_probes
	PACE="interval 200ms" backups second
	await_state b "path second" probe=verified
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from "$HOME4" src 192.0.2.77
	mp b group replace g working bypass backup second wtr 0
	start_flow a-b labels 100 interval 20000
	await_flow main c-e
	pause 2000
	expect_state b "group g" active=bypass
	await_state b "group g" active=second switch.cause=probe-unanswered
	await_flow main c-f
	moves_to c-e on e nft delete table netdev eat
	collect
	expect_route main "$BY_BYPASS" "$BY_SECOND" "$BY_BYPASS"
}

watch_by_bfd()
{
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval $((10 * SLOW))ms
	EOF
	backups "$1" "bfd dev b-c via ${ip4[c-b]} interval $((10 * SLOW))ms"
	await_up t b c
	await_state b "path bypass" probe=verified
	await_state b "group g" active=east
}

test_backup_stays_in_use_when_the_cut_takes_its_probes_too()
{
	watch_by_bfd "bypass second"
	flow_on c-b
	moves_to c-e cut_link b-c
	await_state b "path bypass" probe=failed
	await_state b "path second" probe=failed
	expect_state b "group g" alarm=false unprotected=true
	collect

	flow_on_any
	ip_batch c <<<"route replace $HOME4/32 via ${ip4[e-c]}"
	ip_batch e <<<"route add $HOME4/32 via ${ip4[d-e]}"
	ip_batch d <<<"route add $HOME4/32 via ${ip4[b-d]}"
	await_state b "group g" active=bypass unprotected=false
	moves_to c-b mend_link b-c
	collect
	expect_flow main lost=0 "on.c-e>=1"
}

test_repair_is_waited_out_only_if_the_probes_come_back()
{
	local fault

	PACE="interval 200ms" backups bypass manual "wtr 3s"
	start_flow a-b labels 100 interval 20000
	await_flow main c-b
	for fault in : break_bypass; do
		await_state b "path bypass" probe=verified
		mp b trigger set t fail
		silence c-b
		await_state b "path bypass" probe=failed
		"$fault"
		mp b trigger set t clear
		moves_to c-b unsilence c-b
	done
	collect
	# Two probes are waited for, each up to an eighth late: 23 packets, beside the commands' time.
	expect_flow main "route=$WORKING, $BY_BYPASS, $WORKING, $BY_BYPASS, $WORKING" \
		"lost<=$((23 + 2 * SLOW))" "run.1.packets>=170"
	expect_state b "group g" switch.cause=probe-lost
}

test_repair_is_waited_out_though_the_working_paths_probes_are_late_too()
{
	PACE="interval 500ms" backups bypass manual non-revertive
	mp b trigger add w probe dev b-c via "${ip4[c-b]}" push 0 from "$HOME4" interval 500ms
	mp b path replace east dev b-c via "${ip4[c-b]}" trigger t trigger w
	await_state b "path east" probe=verified
	await_state b "path bypass" probe=verified
	mp b trigger set t fail
	silence c-b
	await_state b "path east" probe=failed
	await_state b "path bypass" probe=failed
	mp b trigger set t clear
	unsilence c-b
	await_state b "path east" probe=verified
	await_state b "group g" active=bypass state=do-not-revert
}

test_backup_that_breaks_long_after_the_cut_is_left()
{
	backups bypass
	await_state b "path bypass" probe=verified
	mp b trigger set t fail
	pause $((200 * SLOW))
	break_bypass
	await_state b "group g" state=failed alarm=true active=east
}

flow_on_any()
{
	start_flow a-b labels 100
	pause $((200 * SLOW))
}

# b still reaches c, as it would without us, though BFD has failed.
test_backup_that_broke_before_the_cut_is_not_used()
{
	watch_by_bfd bypass
	break_bypass
	await_state b "path bypass" probe=failed
	pause $((100 * SLOW))
	flow_on c-b
	silence c-b
	await_state b "group g" state=failed alarm=true
	await_flow main c-b
	collect
	expect_route main "$WORKING"
}

test_only_its_own_probe_verifies_a_path()
{
	break_bypass
	backups bypass
	start_capture sent count 1 match "$MPLS_FRAME" d-b
	await_capture sent
	local session=${frames[0]: -16} wrong

	printf -v wrong %x%s $((16#${session:0:1} ^ 1)) "${session:1}"
	send c udp "$HOME4" port 8503 hex "$wrong" also port 8504 hex "$session"
	expect_state b "trigger p" probe.state=unverified probe.rx_packets=0
	send c udp "$HOME4" port 8503 hex "$session"
	expect_state b "trigger p" probe.rx_packets=1
}

test_probe_that_goes_another_way_verifies_nothing()
{
	local hop

	backups bypass
	for hop in "b-d via ${ip4[d-b]} push 9555" "b-d via ${ip4[d-b]} push 9000/16" \
		"b-f via ${ip4[f-b]} push 9000"; do
		mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 trigger p
		await_state b "path bypass" probe=verified
		# shellcheck disable=SC2086
		mp b path replace bypass dev $hop trigger p
		expect_state b "path bypass" probe=unverified
	done
	expect_status 0 "path bypass stays unverified, as its probes go another way" mp b show
}

test_new_interval_keeps_what_is_known_and_new_labels_do_not()
{
	backups bypass
	await_state b "trigger p" probe.state=verified
	break_bypass
	await_state b "trigger p" probe.state=failed
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9000 from "$HOME4" interval 5s
	expect_state b "trigger p" probe.state=failed
	mp b trigger replace p probe dev b-d via "${ip4[d-b]}" push 9005 from "$HOME4"
	expect_state b "trigger p" probe.state=unverified interval=1000000
}

test_address_that_cannot_work_is_named()
{
	local probe=(trigger add x probe dev b-d via "${ip4[d-b]}")

	expect_status 1 '"from ADDR" is missing' mp b "${probe[@]}"
	expect_status 1 "no router would forward*127.0.0.1" mp b "${probe[@]}" from 127.0.0.1
	expect_status 1 "no router would forward*fe80::1" mp b "${probe[@]}" from fe80::1
	expect_status 1 "must both be IPv4" mp b "${probe[@]}" from "$HOME4" src "$HOME6"
	mp b "${probe[@]}" from 192.0.2.201
	expect_status 0 "trigger x sends from 192.0.2.201, which is not this router's" mp b show
}

run_tests "$@"
