#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A binding that was made for a stock route applies only while the label has that route.
#
#   a --- r --- b
#         |\--- c    the bypass to b
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

setup()
{
	topology a-r r-b r-c r-d
	B="via inet ${ip4[b-r]} dev r-b" D="via inet ${ip4[d-r]} dev r-d"
	sync_file r <<<"neighbour dev r-b via ${ip4[b-r]} bypass dev r-c via ${ip4[c-r]} push 9000"
	listen b-r c-r d-r
}

# expect_way LABEL "DEV LABELS" | lost
expect_way()
{
	send a-r labels "$1"
	collect
	if [[ $2 == lost ]]; then
		expect_lost main
	else
		expect_route main "$2"
	fi
}

# The IGP has moved label 100 to d, unknown to mplsprot-sync. Then b fails, and comes back.
new_route_wins()
{
	routes "replace 100 as 400 $D"
	expect_state r "lsp 100" stale=true
	expect_protected r "label 100 *another route*route dev r-d via ${ip4[d-r]} as 400"
	expect_status 0 "stale*r-d" mp r lsp get 100

	start_flow a-r labels 100
	carrier_off r-b
	await_flow main d-r
	carrier_on r-b
	await_flow main d-r
	collect
	expect_route main "d-r 400"
}

test_after_once()
{
	routes "add 100 as 200 $B"
	msync r once
	expect_protected r
	expect_status 0 "warning: mplsprot-sync is not running" mp r show
	new_route_wins

	# It holds again if its own route comes back.
	routes "replace 100 as 200 $B"
	carrier_off r-b
	expect_way 100 "c-r 9000/200"
}

test_while_stopped_and_dead()
{
	routes "add 100 as 200 $B"
	start_sync r
	await_verdicts r 100=protected
	expect_eq "The warnings" "$(mp r show | grep -c mplsprot-sync)" 0
	expect_match "The metrics" "$(mp r metrics)" '*mplsprot_daemon_up{owner="sync"} 1*'

	signal_job sync-r STOP
	new_route_wins
	pause 6000
	expect_status 0 "warning: mplsprot-sync has not been heard for" mp r show

	stop_job sync-r KILL
	expect_status 0 "warning: mplsprot-sync is not running" mp r show
	expect_status 0 "mplsprot-sync is not running*100  no-bypass" msync r status
	expect_match "The metrics" "$(mp r metrics)" '*mplsprot_daemon_up{owner="sync"} 0*'
}

# tie LABEL WORDS...: bind it by hand.
tie()
{
	[[ -e $TMP/r.conf ]] || configure r <<-EOF
		port add r-a
		trigger add t manual
		path add east dev r-b via ${ip4[b-r]} trigger t
		path add bypass dev r-c via ${ip4[c-r]} push 9000
		group add g working east backup bypass wtr 0
	EOF
	mp r lsp replace "$1" group g kernel on bypass as 200 "${@:2}" 2>"$TMP/said"
}

test_writer_that_is_behind()
{
	routes "add 100 as 400 $D"
	tie 100 route dev r-b via "${ip4[b-r]}" as 200
	tie 101 route dev r-b via "${ip4[b-r]}" as 200
	expect_match "What it says" "$(<"$TMP/said")" "*does not apply until label 101 has that route*"
	mp r trigger set t fail
	expect_way 100 "d-r 400"
	expect_way 101 lost

	routes "add 101 as 200 $B"
	expect_way 101 "c-r 9000/200"
	expect_save_restores r
}

test_every_part_of_the_route_counts()
{
	local other

	routes "add 100 nexthop as 200 $B nexthop as 400/401 $D"
	tie 100 route dev r-d via "${ip4[d-r]}" as 400/401 route dev r-b via "${ip4[b-r]}" as 200
	expect_state r "lsp 100" stale=false
	[[ $(<"$TMP/said") != *"does not apply"* ]] || fail "$(<"$TMP/said")"

	for other in "as 200 $B" "nexthop as 200 $B nexthop as 401/400 $D" \
		"nexthop as 200 $B nexthop as 400/401 ${D/r-d/r-c}" \
		"nexthop as 200 via inet6 ${ip6[b-r]} dev r-b nexthop as 400/401 $D" \
		"ttl-propagate disabled nexthop as 200 $B nexthop as 400/401 $D"; do
		routes "replace 100 $other"
		expect_state r "lsp 100" stale=true
	done

	routes "replace 100 nexthop as 400/401 $D nexthop as 200 $B"
	expect_state r "lsp 100" stale=false
	ip_batch r <<<$'link set r-d down\nlink set r-d name south up'
	expect_state r "lsp 100" stale=true
	ip -n "$NS-r" link property add dev south altname r-d
	expect_state r "lsp 100" stale=false
	on r sysctl -qw net.mpls.platform_labels=50
	expect_state r "lsp 100" stale=true
}

test_only_a_repair_under_way_lingers()
{
	local label

	for label in 100 101 102; do
		routes "add $label as 200 $B"
		tie "$label" route dev r-b via "${ip4[b-r]}" as 200 linger $((3 * SLOW))s
	done
	routes "del 100"
	# This takes the other two routes with it.
	ip -n "$NS-r" link del r-b
	listen c-r d-r
	tie 102 route dev r-b via "${ip4[b-r]}" as 200 linger 60min
	expect_way 100 lost
	expect_way 101 "c-r 9000/200"

	pause $((3000 * SLOW))
	expect_way 101 lost
	expect_way 102 "c-r 9000/200"
	routes "add 102 as 400 $D" "del 102"
	expect_way 102 lost
}

test_a_group_that_has_returned_does_not_linger()
{
	routes "add 100 as 200 $B"
	tie 100 route dev r-b via "${ip4[b-r]}" as 200
	mp r lsp replace 100 group g as 200 route dev r-b via "${ip4[b-r]}" as 200 linger 60min
	mp r trigger set t fail
	routes "del 100"
	expect_way 100 "c-r 9000/200"
	mp r trigger set t clear
	expect_way 100 lost
}

test_it_takes_nothing_where_its_route_would_not()
{
	routes "add 100 as 200 $B"
	tie 100 route dev r-b via "${ip4[b-r]}" as 200
	mp r lsp replace 100 group g as 200 route dev r-b via "${ip4[b-r]}" as 200
	mp r lsp add 101 group g as 201
	mp r path add here local
	mp r group add here working here
	mp r lsp add 102 group here pop
	expect_way 102/100 "b-r 200"

	on r sysctl -qw net.mpls.conf.r-a.input=0
	pause $((20 * SLOW))
	expect_way 100 lost
	expect_way 0/100 lost
	expect_way 102/100 lost
	expect_way 101 "b-r 201"
	mp r trigger set t fail
	expect_way 100 lost

	on r sysctl -qw net.mpls.conf.r-a.input=1
	pause $((20 * SLOW))
	expect_way 100 "c-r 9000/200"
}

test_many_routes_are_read_before_the_request_ends()
{
	seq 1000 5999 | sed "s/.*/route add & as 200 $B/" | ip_batch r -M
	tie 5999 route dev r-b via "${ip4[b-r]}" as 201
	tie 5998 route dev r-b via "${ip4[b-r]}" as 200
	mp r trigger set t fail
	expect_way 5999 "b-r 200"
	expect_way 5998 "c-r 9000/200"
}

test_ttl_follows_the_route()
{
	local -a flows=(labels 100:0:250 flow plain also labels 101:0:250 flow off
		also labels 102:0:250 flow six ipv6 also labels 103:0:250 flow tunnel ipv4)

	echo "neighbour dev r-d via ${ip4[d-r]} bypass dev r-c via ${ip4[c-r]}" >>"$TMP/r.sync"
	routes "add 100 $D" "add 101 ttl-propagate disabled $D" "add 102 ttl-propagate disabled $D" \
		"add 103 ttl-propagate disabled $B"
	msync r once
	send a-r "${flows[@]}"
	collect
	expect_wire plain "d-r ipv4:249"
	expect_wire off "d-r ipv4:63"
	expect_wire tunnel "b-r ipv4:63"

	carrier_off r-b
	carrier_off r-d
	send a-r "${flows[@]}"
	collect
	expect_wire plain "c-r ipv4:249"
	expect_wire off "c-r ipv4:63"
	expect_wire six "c-r ipv6:63"
	expect_wire tunnel "c-r 9000:0:64 ipv4:64"

	on r sysctl -qw net.mpls.ip_ttl_propagate=0
	routes "replace 101 ttl-propagate enabled $D"
	msync r once
	send a-r "${flows[@]}"
	collect
	expect_wire plain "c-r ipv4:63"
	expect_wire off "c-r ipv4:249"

	# The sysctl counts likewise, and a low TTL still gets through the tunnel.
	routes "replace 103 $B"
	msync r once
	send a-r labels 103:0:250 flow high also flow low ttl 2
	collect
	expect_wire high "c-r 9000:0:64 ipv4:64"
	expect_wire low "c-r 9000:0:16 ipv4:2"
}

test_ttl_beyond_a_tunnel_is_as_on_the_route()
{
	local mode

	topology c-b
	listen b-r b-c
	routes "add 100 ttl-propagate disabled $B"
	msync r once
	send a-r labels 100:0:250
	collect
	expect_wire main "b-r ipv4:63"

	carrier_off r-b
	for mode in enabled disabled; do
		ip -n "$NS-c" -M route replace 9000 ttl-propagate "$mode" via inet "${ip4[b-c]}"
		send a-r labels 100:0:250
		collect
		expect_wire main "b-c ipv4:63"
	done
}

# An Ethernet pseudowire's frame to 45:... begins as IPv4 does.
test_payload_that_looks_like_ip_is_left_alone()
{
	local frame=450000000001024040404040080600010800060400010200000000020000

	on r sysctl -qw net.mpls.ip_ttl_propagate=0
	configure r <<-EOF
		port add r-a
		path add tunnel dev r-c via ${ip4[c-r]} push 9000
		group add g working tunnel
		lsp add 100 group g pop
	EOF
	start_capture wire match "$MPLS_FRAME" count 1 c-r
	send a-r labels 100 hex "$frame"
	await_capture wire
	expect_match "The frame" "${frames[0]}" "*$frame"
}

# Stock MPLS has no weights, so a next hop is repeated.
test_route_of_many_next_hops()
{
	routes "add 100 $(printf "nexthop as 200 $B %.0s" {1..20})"
	msync r once
	await_verdicts r 100=protected
	carrier_off r-b
	expect_way 100 "c-r 9000/200"
}

# r has the product and s has not. Both get the same random changes of routes and links,
# of which mplsprot-sync sees only some. What s delivers, r delivers the same way.
test_never_worse_than_stock()
{
	local -A down=()
	local -a ways=(b c d) flows=()
	local round router label way out compared=0 saved=0

	topology a-s s-b s-c s-d
	listen {b,c,d}-{r,s}
	sync_file r <<-EOF
		neighbour dev r-b via ${ip4[b-r]} bypass dev r-c via ${ip4[c-r]} push 9000
		neighbour dev r-c via ${ip4[c-r]} bypass dev r-d via ${ip4[d-r]} push 9001
		neighbour dev r-d via ${ip4[d-r]} bypass dev r-b via ${ip4[b-r]} push 9002
		wtr 0
	EOF

	RANDOM=${SEED:-1}
	for ((round = 0; round < 16; round++)); do
		for label in {100..105}; do
			((round == 0 || RANDOM % 3 == 0)) || continue
			way=${ways[RANDOM % 3]} out=$((200 + RANDOM % 2))
			for router in r s; do
				echo "route replace $label as $out via inet ${ip4[$way-$router]} dev $router-$way" \
					>>"$TMP/$router.routes"
			done
		done
		for router in r s; do
			ip_batch "$router" -M <"$TMP/$router.routes"
			: >"$TMP/$router.routes"
		done
		((round % 4)) || msync r once

		way=${ways[RANDOM % 3]}
		for router in r s; do
			if [[ ${down[$way]-} ]]; then
				carrier_on "$router-$way"
			else
				carrier_off "$router-$way"
			fi
		done
		[[ ${down[$way]-} ]] && down[$way]='' || down[$way]=yes
		pause $((50 * SLOW))

		for router in r s; do
			flows=()
			for label in {100..105}; do
				flows+=(also flow "$router$label" labels "$label" count 2)
			done
			send "a-$router" "${flows[@]:1}"
		done
		collect
		for label in {100..105}; do
			if ((${seen[s$label.received]})); then
				expect_route "r$label" "${seen[s$label.route]/-s/-r}"
				((++compared))
			elif ((${seen[r$label.received]})); then
				((++saved))
			fi
		done
	done
	echo "$compared flows went as without the module, and $saved that stock lost were repaired"
	((compared && saved)) || fail "This seed tests too little"
}

run_tests "$@"
