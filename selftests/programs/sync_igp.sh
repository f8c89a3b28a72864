#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync with "frr" on router r, with routes from "ip" and a script in place of ospfd.
# The router e is only in the topology. Label 100 is for it, and 102 for b.
#
#   a --- r --- b ... e
#         |\--- c ... :
#         +---- d ....:

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/lib/ospfd.sh
source "$SELFTESTS/lib/ospfd.sh"

FAR=192.0.2.5

setup()
{
	topology a-r r-b r-c r-d
	B="via inet ${ip4[b-r]} dev r-b" C="via inet ${ip4[c-r]} dev r-c" D="via inet ${ip4[d-r]} dev r-d"
	FACILITY="neighbour dev r-b via ${ip4[b-r]} bypass dev r-d via ${ip4[d-r]} push 9000"
	advertise r-b:10 r-c:10 r-d:10 b-e:10 c-e:15 d-e:18
	routes "add 100 as 200 $B"
	listen b-r c-r d-r
}

test_backups_come_from_the_topology()
{
	routes "add 102 $B" "add 150 as 250/251 $B" "add 151 as 251 via inet ${ip4[a-r]}"
	follow frr
	await_verdicts r 100=protected 102=protected 150=protected 151=not-in-frr
	expect_match "Label 100" "${field[0.fec]} ${field[0.protects]}" "$FAR/32 node"
	expect_match "Label 102" "${field[1.fec]} ${field[1.protects]}" "192.0.2.2/32 link"
	expect_match "Label 151" "${field[3.gap]} ${field[3.fix]}" 'not-in-igp *"interface r-a"*'
	expect_status 0 "coverage: 3 of 4 against the loss of a link, 1 of 3 against" msync r list

	carrier_off r-b
	send_labels 100 102 150
	expect_route 100 "c-r 300"
	expect_route 102 "c-r 300/502"
	expect_route 150 "c-r 300/502/250/251"
}

test_a_gap_has_its_remedy()
{
	WITHOUT_SEGMENTS=c advertise r-b:10 r-c:10 b-e:10 c-e:15
	sync_file r <<<frr
	expect_status 0 "100  no-backup: *192.0.2.3, which has no segments*fix: on 192.0.2.3*segment-routing on*opaque" \
		msync r list
	advertise r-b:10 r-c:10 b-e:10
	expect_status 0 "100  no-backup: the IGP knows no way round r-b" msync r list
}

# Nobody here forwards a probe.
test_a_backup_that_no_probe_comes_back_by_is_no_protection()
{
	ip -n "$NS-r" address add 192.0.2.1 dev lo
	follow frr "probe interval 100ms"
	await_verdicts r 100=degraded
	expect_match "The warning" "$(<"$TMP/r.list")" "*is unverified*net.mpls.conf.lo.input*"
}

# As BGP's do, the routes stay for a while after the IGP has given the neighbour up.
test_ip_routes_are_protected()
{
	ip -n "$NS-a" route add default via "${ip4[r-a]}"
	ip_batch r <<-EOF
		nexthop add id 1 encap mpls 200/77 via ${ip4[b-r]} dev r-b
		route add 203.0.113.1 nhid 1
		route add 203.0.113.2 via ${ip4[b-r]}
	EOF
	follow "frr poll 200ms" "linger $((2 * SLOW))s" "hold 0" "neighbour dev r-b via ${ip4[b-r]}"
	await_state r ingress length=4
	carrier_off r-b
	advertise r-c:10 r-d:10 b-e:10 c-e:15 d-e:18
	routes "replace 100 as 300 $C"
	await_state r ingress length=5
	send a flow vpn udp 203.0.113.1 also flow plain udp 203.0.113.2
	collect
	expect_route vpn "c-r 300/77"
	expect_route plain "c-r 300/502"
	await_state r ingress length=4

	sync_file r <<<$'frr\ningress off'
	signal_job sync-r HUP
	await_state r ingress length=0
}

# A tunnel to b would not outlive b.
test_an_ip_route_with_one_of_several_next_hops_gets_the_others()
{
	advertise r-b:10 r-c:10 r-d:10 b-e:10 c-e:10 d-e:18
	routes "replace 100 nexthop as 200 $B nexthop as 300 $C"
	ip_batch r <<-EOF
		route add 203.0.113.1 encap mpls 200/77 via ${ip4[b-r]}
		route add 203.0.113.2 encap mpls 300/78 via ${ip4[c-r]}
	EOF
	ip -n "$NS-a" route add default via "${ip4[r-a]}"
	follow frr
	await_verdicts r 100=protected
	send a flow one udp 203.0.113.1 also flow two udp 203.0.113.2
	collect
	expect_route one "b-r 200/77"
	expect_route two "c-r 300/78"
	carrier_off r-b
	send a udp 203.0.113.1
	collect
	expect_route main "c-r 300/77"
}

test_an_ingress_outlasts_a_reroute_without_a_failure()
{
	ip -n "$NS-a" route add default via "${ip4[r-a]}"
	ip -n "$NS-r" route add 203.0.113.1 encap mpls 200/77 via "${ip4[b-r]}"
	follow frr
	await_state r ingress length=4
	routes "del 100"
	await_state r lsp length=0
	carrier_off r-b
	send a udp 203.0.113.1
	collect
	expect_route main "c-r 300/77"
}

test_a_route_that_zebra_deletes_and_adds_loses_nothing()
{
	follow frr
	await_state r lsp length=1
	start_flow a-r labels 100
	routes "del 100"
	pause 50
	routes "add 100 as 200 $B"
	await_flow main b-r
	collect
	expect_flow main lost=0
	routes "del 100"
	await_state r lsp length=0
}

test_a_change_of_topology_is_polled()
{
	follow "frr poll 500ms"
	await_state r lsp length=1
	advertise r-b:10 r-c:10 r-d:10 b-e:10 c-e:19 d-e:18
	await_state r lsp "branch.0.group=*@r-d:*"
	carrier_off r-b
	send_labels 100
	expect_route 100 "d-r 400"
}

test_a_backup_in_use_lingers_while_it_leads_somewhere()
{
	follow "frr poll 200ms" "$FACILITY" "linger 60min"
	await_state r lsp branch.0.action.length=2
	carrier_off r-b

	advertise r-c:10 r-d:10 b-e:10 c-e:15 d-e:18
	await_log r "0 with a backup, 1 without"
	send_labels 100
	expect_route 100 "c-r 300"
	advertise r-c:10 r-d:10 b-e:10 d-e:18
	await_state r lsp branch.0.action.length=1
	send_labels 100
	expect_route 100 "d-r 9000/200"

	# Its own file counts, even while FRR is silent.
	stop_job sync-r
	vtysh_does "exit 1"
	follow frr "${FACILITY/9000/9001}"
	await_state r lsp "branch.0.group=*/9001"
	send_labels 100
	expect_route 100 "d-r 9001/200"
}

test_a_repair_is_held_for_a_time()
{
	follow frr "probe off" "hold $((2 * SLOW))s"
	await_state r lsp length=1
	carrier_off r-b
	routes "replace 100 as 400 $D"
	await_verdicts r 100=held
	send_labels 100
	expect_route 100 "c-r 300"
	await_state r lsp "branch.0.group=sync:r-d:*"
	send_labels 100
	expect_route 100 "d-r 400"
}

# d reaches e through r, and is r's next hop once b has died.
test_ip_routes_are_held_too()
{
	advertise r-b:10 r-d:10 b-e:10 d-e:40
	ip -n "$NS-a" route add default via "${ip4[r-a]}"
	follow "frr poll 200ms" "probe off" "hold $((3 * SLOW))s" "linger 60min"
	await_state r ingress length=4
	carrier_off r-b
	advertise r-d:10 b-e:10 d-e:40
	await_verdicts r 100=lingering
	ip -n "$NS-r" route add 203.0.113.1 encap mpls 400/77 via "${ip4[d-r]}"
	send a udp 203.0.113.1
	collect
	expect_route main "d-r 25/77"

	routes "replace 100 as 400 $D"
	await_verdicts r 100=held
	send a udp 203.0.113.1
	collect
	expect_route main "d-r 25/77"

	await_state r lsp "branch.0.group=sync:r-d:*"
	send a udp 203.0.113.1
	collect
	expect_route main "d-r 400/77"
	wait_for 1000 holds_no_ip_route
}

holds_no_ip_route()
{
	_why=$(mp r ingress list)
	[[ $_why == *sync:r-d:* && $_why != *:hold* ]]
}

test_a_new_route_settles_for_a_time()
{
	follow frr "probe off" "settle $((2 * SLOW))s"
	await_state r lsp length=1
	routes "replace 100 as 400 $D"
	await_verdicts r 100=settling
	send_labels 100
	expect_route 100 "d-r 400"
	send d-r labels 100
	collect
	expect_route main "b-r 200"
	await_state r lsp "branch.0.group=sync:r-d:*"
}

test_nothing_settles_without_the_daemon()
{
	follow frr "probe off" "settle 60min"
	await_state r lsp length=1
	routes "replace 100 as 400 $D"
	await_verdicts r 100=settling
	stop_job sync-r
	await_verdicts r 100=not-installed
}

test_a_second_failure_ends_the_hold()
{
	follow "frr poll 200ms" "probe off" "hold 60min"
	await_state r lsp length=1
	carrier_off r-b
	routes "replace 100 as 400 $D"
	await_verdicts r 100=held
	advertise r-d:10 b-e:10 c-e:15 d-e:18
	await_state r lsp "branch.0.group=sync:r-d:*"
}

test_a_bypass_has_to_prove_itself_anew()
{
	follow frr
	await_state r lsp length=1 reprove=false
	sync_file r <<<"frr"$'\n'"$FACILITY"
	signal_job sync-r HUP
	await_state r lsp reprove=true
}

test_next_hops_on_one_device_need_a_backup()
{
	routes "replace 100 nexthop as 200 $B nexthop as 200 via inet6 ${ll6[b-r]} dev r-b"
	follow "detect carrier"
	await_verdicts r 100=degraded
	sync_file r <<<frr
	signal_job sync-r HUP
	await_verdicts r 100=protected
	carrier_off r-b
	send_labels 100
	expect_route 100 "c-r 300"
}

test_an_unproved_repair_is_not_held()
{
	ip -n "$NS-r" address add 192.0.2.1 dev lo
	follow frr "hold 60min"
	await_state r lsp length=1
	carrier_off r-b
	routes "replace 100 as 400 $D"
	await_state r lsp "branch.0.group=sync:r-d:*"
	send_labels 100
	expect_route 100 "d-r 400"
}

test_a_drain_lasts()
{
	follow "frr poll 200ms" "wtr 60min"
	await_state r lsp length=1
	start_flow a-r labels 100
	await_flow main b-r
	expect_status 0 "" msync r drain neighbour 192.0.2.2
	await_flow main c-r

	advertise r-b:10 r-c:10 r-d:10 b-e:10 c-e:19 d-e:18
	await_flow main d-r
	stop_job sync-r
	start_sync r
	await_verdicts r 100=degraded
	expect_status 0 "neighbour 192.0.2.2" msync r drain
	expect_eq "The drains" "$(msync r -j drain)" '[{"neighbour":"192.0.2.2"}]'

	expect_status 0 "" msync r drain dev r-b
	expect_status 0 "" msync r undrain neighbor 192.0.2.2
	await_flow main d-r
	expect_status 0 "" msync r undrain dev r-b
	await_flow main b-r
	collect
	expect_flow main "route=b-r 200, c-r 300, d-r 400, b-r 200" lost=0

	expect_status 2 "dev r-b is not drained" msync r undrain dev r-b
	expect_status 2 "there is no device r-x" msync r drain dev r-x
	expect_status 2 "no path leads to a neighbour" msync r drain neighbour paris
	expect_status 1 'expected dev or neighbour, not "r-b"' msync r drain r-b
	msync r drain dev r-d
	await_state r lsp "branch.0.group=*@r-c:*"
	msync r drain dev r-c
	expect_status 0 "has nowhere else to go" msync r drain dev r-b
	stop_job sync-r
	expect_status 2 "is recorded, but has no effect" msync r undrain dev r-b
}

# All that a reboot leaves is the file.
test_a_drain_outlives_the_objects()
{
	follow frr
	await_state r lsp length=1
	msync r drain dev r-b
	stop_job sync-r
	msync r flush
	send_labels 100
	expect_route 100 "b-r 200"
	start_sync r
	await_verdicts r 100=degraded
	send_labels 100
	expect_route 100 "c-r 300"
}

test_switches_outlive_their_groups()
{
	local source

	follow "frr poll 200ms" "linger 0" "hold 0" "ingress off"
	await_state r lsp length=1
	signal_job sync-r STOP
	carrier_off r-b
	await_state r group change.cause=carrier-lost
	show r group
	source=${field[0.switch.source]}
	routes "replace 100 as 300 $C"
	signal_job sync-r CONT
	await_state r group length=1 "name=sync:r-c:*"
	stop_job sync-r
	expect_status 0 "sync:r-b:${ip4[b-r]}: 1, the last at * (carrier-lost" msync r switches
	read_json msync r -j switches
	expect_eq "The record" "${field[0.working]} ${field[0.count]} ${field[0.cause]} ${field[0.source]}" \
		"sync:r-b:${ip4[b-r]} 1 carrier-lost $source"

	carrier_on r-b
	routes "replace 100 as 200 $B"
	start_sync r
	await_state r group "name=sync:r-b:*" switch.count=1 switch.cause=carrier-lost
}

test_survives_frr_trouble()
{
	routes "add 102 $B"
	sync_file r <<<"frr poll 200ms"
	msync r once

	# Started anew, it knows only what the bindings say.
	vtysh_does "echo 'Exiting: failed to connect to any daemons.' >&2; exit 1"
	routes "replace 102 as 999 $B"
	start_sync r
	await_log r "failed to connect to any daemons. (status 1)"
	await_state r lsp length=1
	expect_state r ingress length=4
	vtysh_does "exec sleep 1000"
	WAIT=15000 await_log r "isisd did not answer"

	carrier_off r-b
	send_labels 100 102
	expect_route 100 "c-r 300"
	expect_lost 102
	vtysh_does "[[ \$2 == ospfd ]] && echo '% A warning' && cat $TMP/ospf"
	WAIT=15000 await_log r "can be read again"
}

test_topology_is_for_the_planner()
{
	mplsprot-sync topology >"$TMP/net.dot"
	expect_match "The topology" "$(<"$TMP/net.dot")" \
		'*"192.0.2.3" -- "192.0.2.5" ?cost=15, *address="203.0.113.35 203.0.113.53"*'
	expect_status 0 "5 routers, 6 links" mplsprot-plan --mesh "$TMP/net.dot"

	# shellcheck disable=SC2016
	vtysh_does 'echo "$2 is not running" >&2; exit 1'
	expect_status 2 "isisd: isisd is not running*ospfd: ospfd is not running" mplsprot-sync topology
}

run_tests "$@"
