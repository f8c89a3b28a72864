#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync on router r, with routes from "ip".
#
#   a --- r --- b
#         |\--- c
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

INTERVAL=$((10 * SLOW))ms

setup()
{
	topology a-r r-b r-c r-d
	B="via inet ${ip4[b-r]} dev r-b" C="via inet ${ip4[c-r]} dev r-c"
	NEIGHBOUR="neighbour dev r-b via ${ip4[b-r]}"
	FACILITY="$NEIGHBOUR bypass dev r-d via ${ip4[d-r]} push 9000"
	listen b-r c-r d-r
}

test_facility_follows_routes()
{
	ip -n "$NS-r" link add red up type vrf table 10
	routes "add 100 as 200 $B" "add 101 $B" "add 102 as 202/302 $B" "add 103 as 203 $C" \
		"add 104 dev lo" "add 105 as 205 via link ${mac[b-r]} dev r-b" "add 106 dev red"
	follow "$FACILITY"
	await_verdicts r 100=protected 101=protected 102=protected 103=no-bypass 104=local \
		105=no-address 106=local
	expect_status 0 "103  no-bypass: its neighbour has no bypass*3 protected, 2 not" msync r list
	send_labels 100 101
	expect_route 100 "b-r 200"
	expect_flow 101 devices=b-r lost=0

	routes "add 110 as 210 $B" "replace 100 as 400 $B" "del 102"
	await_verdicts r 100=protected 101=protected 103=no-bypass 104=local 105=no-address \
		106=local 110=protected
	await_state r lsp length=3

	carrier_off r-b
	send_labels 100 101 102 103 110
	send a-r labels 104/110
	expect_route 100 "d-r 9000/400"
	expect_route 101 "d-r 9000"
	expect_lost 102
	expect_route 103 "c-r 203"
	expect_route 110 "d-r 9000/210"
	collect
	expect_route main "d-r 9000/210"
}

test_old_backup_ends_with_its_route()
{
	routes "add 100 as 200 $B" "add 101 as 201 $B" "add 102 as 202 $B"
	follow "$FACILITY" "linger $((2 * SLOW))s"
	await_state r lsp length=3
	carrier_off r-b

	routes "replace 100 as 300 $C" "del 101" "del 102"
	await_verdicts r 100=no-bypass 101=lingering 102=lingering
	routes "add 102 as 302 $C"
	await_state r lsp length=1
	send_labels 100 101 102
	expect_route 100 "c-r 300"
	expect_route 101 "d-r 9000/201"
	expect_route 102 "c-r 302"

	await_state r group length=0
	send_labels 101
	expect_lost 101
}

test_overrun_is_made_good()
{
	local count=9000

	routes "add 100 as 200 $B"
	follow "$FACILITY"
	await_state r lsp length=1
	signal_job sync-r STOP
	for _ in 1 2; do
		seq 1000 $((999 + count)) | sed "s/.*/route replace & as & $B/"
	done | ip_batch r -M
	routes "del 100"
	signal_job sync-r CONT

	await_log r "route events were lost"
	await_log r "labels: $count with a backup, 0 without"
	carrier_off r-b
	send_labels 100 9999
	expect_lost 100
	expect_route 9999 "d-r 9000/9999"
}

# Eight flows with label 100, which differ in their hash.
spread()
{
	local -a flows=()
	local i

	for i in {1..8}; do
		flows+=(also flow "f$i" dst "192.0.2.$i")
	done
	send a-r labels 100 "${flows[@]:1}"
	collect
}

# Each flow as "NAME DEV LABEL".
ways()
{
	local flow

	for flow in f{1..8}; do
		echo "$flow ${seen[$flow.route]}"
	done
}

test_several_next_hops_share_the_load()
{
	local stock

	routes "add 100 nexthop as 300 $C nexthop as 400 via inet ${ip4[d-r]} nexthop as 200 $B"
	spread
	stock=$(ways)
	expect_eq "The ways that stock takes" "$(cut -d' ' -f2- <<<"$stock" | sort -u)" \
		$'b-r 200\nc-r 300\nd-r 400'
	follow "detect carrier"
	await_verdicts r 100=protected
	spread
	expect_eq "The ways" "$(ways)" "$stock"

	carrier_off r-c
	spread
	expect_match "The ways" "$(ways)" "${stock//c-r 300/[bd]-r [24]00}"
}

test_protects_while_dead_and_returns_without_loss()
{
	local generation

	routes "add 100 as 200 $B" "add 101 as 201 $B"
	configure b <<<"port add b-r
		trigger add r bfd dev b-r via ${ip4[r-b]} interval $INTERVAL"
	follow "$FACILITY detect bfd interval $INTERVAL"
	await_state b "trigger r" bfd.state=up "bfd.detection_time=$((30000 * SLOW))"
	stop_job sync-r KILL

	start_flow a-r labels 100
	await_flow main b-r
	cut_link b-r
	await_flow main d-r
	collect
	expect_flow main "route=b-r 200, d-r 9000/200" "gap<=$((33000000 * SLOW + 1000 * LATE))"

	show r net
	generation=${field[generation]}
	start_flow a-r labels 100
	msync r once
	expect_state r net "generation=$generation"
	routes "del 101" "add 102 as 202 $B"
	sync_file r <<<"$FACILITY detect bfd interval $INTERVAL"$'\nlinger 0'
	start_sync r
	await_verdicts r 100=degraded 102=degraded
	stop_job sync-r
	await_flow main d-r
	collect
	expect_route main "d-r 9000/200"
}

answer_bfd()
{
	configure b <<<"port add b-r"$'\n'"trigger add t bfd dev b-r via ${ip4[r-b]} interval 20ms"
}

test_leaves_the_operators_objects_alone()
{
	local own

	own="port add r-a
port add r-b
trigger add mine bfd dev r-b via ${ip4[b-r]}
path add east dev r-c via ${ip4[c-r]}
group add g working east
lsp add 101 group g as 555"
	routes "add 100 as 200 $B" "add 101 as 201 $B"
	configure r <<<"$own"
	answer_bfd
	follow "$FACILITY detect bfd"
	await_verdicts r 100=protected 101=foreign
	expect_state r "path sync:r-b:${ip4[b-r]}" trigger=mine
	expect_eq "What is saved" "$(mp r save)" "$own"
	expect_eq "What apply would do" "$(mp r diff "$TMP/r.conf")" ""

	mp r lsp del 100
	mp r lsp del 101
	mp r port del r-b
	await_verdicts r 100=protected 101=protected
	expect_state r "port r-b" owner=1
	configure r <<<"$own"
	await_verdicts r 100=protected 101=foreign

	expect_status 2 "another mplsprot-sync is running" msync r flush
	stop_job sync-r
	msync r flush
	expect_state r lsp length=1
	# Label 101 may arrive on any port, so those stay until the operator's file says otherwise.
	expect_eq "What is left" "$(mp r save | grep -vxE 'port add (lo|r-c|r-d)')" "$own"
	expect_state r port length=5
	configure r <<<"$own"
	expect_state r port length=2
	send_labels 100 101
	expect_route 100 "b-r 200"
	expect_route 101 "c-r 555"
}

test_one_session_for_both_addresses()
{
	local router

	routes "add 100 as 200 $B" "add 101 as 201 via inet6 ${ll6[b-r]} dev r-b"
	ip -n "$NS-b" -M route add 100 via inet6 "${ll6[r-b]}" dev b-r
	for router in b d; do
		sync_file "$router" <<-EOF
			detect bfd interval $INTERVAL
			neighbour dev $router-r via ${ip4[r-$router]}
		EOF
		start_sync "$router"
	done
	follow "$FACILITY" "${FACILITY/${ip4[b-r]}/${ll6[b-r]}}" "detect bfd interval $INTERVAL"
	await_state r lsp length=2
	WAIT=10000 await_state r "path sync:r-b:${ll6[b-r]}" "trigger=sync:r-b:${ip4[b-r]}"
	await_state r trigger length=3 {0,1}.bfd.state=up 2.type=probe
	expect_state b trigger length=1

	cut_link r-b
	await_state r group {0,1}.state=protecting
	# By now the neighbour's link address is forgotten.
	pause $((20000 * SLOW))
	routes "add 102 as 202 via inet6 ${ll6[b-r]} dev r-b"
	await_state r lsp length=3
	send_labels 100 101 102
	expect_route 100 "d-r 9000/200"
	expect_route 101 "d-r 9000/201"
	expect_route 102 "d-r 9000/202"

	# Nor does the failure end when nothing leads to the IPv4 address any more.
	stop_job sync-r
	routes "del 100" "add 103 as 203 via inet6 ${ll6[b-r]} dev r-b"
	follow "${FACILITY/${ip4[b-r]}/${ll6[b-r]}}" "detect bfd interval $INTERVAL" "linger 0"
	await_verdicts r 101=degraded 102=degraded 103=degraded
	expect_state r "path sync:r-b:${ll6[b-r]}" failed=true
}

test_silent_stranger_keeps_no_session_back()
{
	routes "add 100 as 200 via inet6 ${ll6[b-r]} dev r-b"
	follow "${FACILITY/${ip4[b-r]}/${ll6[b-r]}}" "neighbour dev r-b via 192.0.2.9" "detect bfd"
	await_state r lsp length=1
	WAIT=10000 await_state r "path sync:r-b:${ll6[b-r]}" "trigger=sync:r-b:${ll6[b-r]}"
}

test_reload_and_rename()
{
	routes "add 100 as 200 $B"
	follow "$FACILITY"
	await_state r lsp length=1
	carrier_off r-b
	start_flow a-r labels 100
	await_flow main d-r

	sync_file r <<<"$FACILITY push"
	signal_job sync-r HUP
	await_log r "keeping the previous configuration"
	sync_file r <<<"$NEIGHBOUR bypass dev r-c via ${ip4[c-r]} push 9001/9002"
	signal_job sync-r HUP
	await_flow main c-r
	collect
	expect_route main "d-r 9000/200" "c-r 9001/9002/200"

	ip_batch r <<<$'link set r-b down\nlink set r-b name east up'
	await_verdicts r 100=no-bypass
	await_state r "port east" owner=1
}

test_impossible_bypass_spares_the_others()
{
	routes "add 100 as 200 $B" "add 101 as 301 $C"
	follow "$FACILITY" "neighbour dev r-c via ${ip4[c-r]} bypass dev r-d via ff02::1 push 9000"
	await_verdicts r 100=protected 101=no-bypass
}

test_refusal_spares_the_rest()
{
	local limit=/sys/module/mpls_protect/parameters/max_rate

	defer eval "echo $(<"$limit") >$limit"
	echo 200 >"$limit"
	routes "add 100 as 200 $B" "add 101 as 301 $C"
	answer_bfd
	follow "$FACILITY detect bfd interval 3.3ms" \
		"neighbour dev r-c via ${ip4[c-r]} ${FACILITY#"$NEIGHBOUR"}"
	await_verdicts r 100=not-installed 101=protected

	echo 1000000 >"$limit"
	WAIT=10000 await_verdicts r 100=protected 101=protected
	expect_eq "The complaints" "$(grep -c "cannot add trigger sync:r-b.*max_rate" "$TMP/r.log")" 1
}

test_shares_ports_and_sessions()
{
	local session="trigger add mine bfd dev r-b via ${ip4[b-r]}" discr

	routes "add 100 as 200 $B"
	configure r <<<"port add r-b"$'\n'"$session"
	answer_bfd
	follow "$FACILITY detect bfd"
	await_verdicts r 100=protected
	expect_state r "port r-b" owners.0=0 owners.1=1
	expect_state r "trigger mine" owners.0=0 owners.1=1
	discr=${field[bfd.discr]}

	# Each leaves in turn, and takes nothing from the other.
	configure r </dev/null
	await_state r "trigger mine" owner=1 interval=10000
	expect_state r trigger length=3 "bfd.discr=$discr" bfd.state=up
	await_verdicts r 100=protected
	stop_job sync-r
	configure r <<<"$session"
	mp r port add r-b
	expect_status 0 "" msync r flush
	expect_eq "What is left" "$(mp r save)" "port add r-b"$'\n'"$session"
	expect_state r port length=1
	expect_state r trigger length=1 "bfd.discr=$discr" bfd.state=up
}

test_flush_leaves_what_others_rely_on()
{
	local session=sync:r-b:${ip4[b-r]}

	routes "add 100 as 200 $B"
	answer_bfd
	sync_file r <<<"$FACILITY detect bfd"
	msync r once
	mp r path add east dev r-b via "${ip4[b-r]}" trigger "$session"
	mp r group add g working east
	expect_status 0 "trigger $session stays*port r-b stays*operator" msync r flush
	expect_state r port length=1 dev=r-b
	await_state r trigger length=1 bfd.state=up

	# A binding may be using any port, and not only those of its owner.
	configure r </dev/null
	msync r once
	configure r <<<"port add r-d
		path add p dev r-c via ${ip4[c-r]}
		group add g working p
		lsp add 101 group g as 555"
	expect_status 0 "port r-a stays*add it to your file" msync r flush
	expect_state r trigger length=0
	send_labels 101
	expect_route 101 "c-r 555"
}

test_daemon_leaves_what_others_rely_on()
{
	local session=sync:r-b:${ip4[b-r]} discr ports

	on r sysctl -qw net.mpls.conf.r-b.input=0
	answer_bfd
	follow "$FACILITY detect bfd"
	await_log r "labels: 0"
	await_state r "trigger $session" bfd.state=up
	discr=${field[bfd.discr]}
	mp r path add east dev r-b via "${ip4[b-r]}" trigger "$session"
	sync_file r <<<"${FACILITY/"$NEIGHBOUR"/neighbour dev r-c via ${ip4[c-r]}}"
	signal_job sync-r HUP
	await_log r "port r-b stays"
	expect_state r "trigger $session" "owner=(absent)" "bfd.discr=$discr" bfd.state=up

	mp r group add g working east
	mp r lsp add 101 group g as 555
	on r sysctl -qw net.mpls.conf.r-a.input=0
	await_log r "port r-a stays"
	send_labels 101
	expect_route 101 "b-r 555"

	# No label arrives on a device that has gone.
	ip -n "$NS-r" link add spare type dummy
	on r sysctl -qw net.mpls.conf.spare.input=1
	await_state r "port spare" owner=1
	show r port
	ports=${field[length]}
	ip -n "$NS-r" link del spare
	await_state r port "length=$((ports - 1))"

	stop_job sync-r
	on r sysctl -qw net.mpls.conf.r-d.input=0
	expect_status 0 "port r-d stays" msync r once
}

test_tells_what_it_cannot_do_as_the_file_says()
{
	local overruled="trigger mine has another owner, whose interval" missing="names device r-x"

	routes "add 100 as 200 $B"
	configure r <<<"trigger add mine bfd dev r-b via ${ip4[b-r]} interval 1s"
	sync_file r <<<"$FACILITY detect bfd"$'\n'"neighbour dev r-x via 192.0.2.9"
	expect_status 0 "$missing*$overruled" msync r once
	expect_status 0 "$missing*$overruled" msync r list
	start_sync r
	await_log r "$missing"
	await_log r "$overruled"

	configure r <<<"trigger add mine bfd dev r-b via ${ip4[b-r]}"
	expect_eq "The warnings once both agree" "$(msync r list 2>&1 | sed -n "/$overruled/p")" ""
}

test_tells_when_a_force_ends_with_its_group()
{
	routes "add 100 as 200 $B"
	follow "$FACILITY"
	await_verdicts r 100=protected
	mp r group set "${field[0.group]}" force
	sync_file r <<<"${FACILITY/9000/9001}"
	signal_job sync-r HUP
	await_log r 'has no labels left, and its "force" goes with it'
}

test_status_needs_no_file()
{
	local listed

	routes "add 100 as 200 $B" "add 101 as 201 $C" "add 102 dev lo"
	follow "$FACILITY"
	await_verdicts r 100=protected 101=no-bypass 102=local
	listed=$(msync r list 2>/dev/null)
	expect_eq "The status" "$(on r mplsprot-sync status 2>/dev/null)" "$listed"
	expect_eq "What is shown" "$(on r mplsprot-sync -j show all 2>/dev/null)" \
		"$(msync r -j list all 2>/dev/null)"

	signal_job sync-r STOP
	expect_status 0 "cannot ask the running mplsprot-sync*timed out*1 protected" \
		on r mplsprot-sync status

	stop_job sync-r KILL
	expect_status 0 "is not running*100  protected*101  not-installed: it has no binding*1 not" \
		on r mplsprot-sync status all
	expect_eq "Warnings of a daemon that is gone" \
		"$(on r mplsprot-sync status 2>&1 | sed -n '/cannot ask/p')" ""
	routes "replace 100 as 300 $B"
	expect_status 0 "100  defeated: label 100 has another route" on r mplsprot-sync status
	expect_status 1 "cannot read /etc/mplsprot-sync.conf" on r mplsprot-sync list
}

test_lingering_ends_with_the_repair()
{
	routes "add 100 as 200 $B"
	follow "$FACILITY" "linger 60min" "wtr 0"
	await_state r lsp length=1
	carrier_off r-b
	routes "del 100"
	await_log r "0 with a backup, 1 without"
	expect_state r lsp length=1
	carrier_on r-b
	await_state r lsp length=0
}

test_ends_when_the_module_goes()
{
	local status=0

	routes "add 100 as 200 $B"
	follow "$FACILITY"
	await_state r lsp length=1
	defer modprobe mpls_protect
	rmmod mpls_protect
	await_log r "the module was unloaded"
	join_job sync-r || status=$?
	expect_eq "Its status" "$status" 2
}

run_tests "$@"
