#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1 newest
# Paths follow their devices and their neighbours.
#
#   a --- b --- c    working
#         +---- d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

set_link()
{
	ip -n "$NS-b" link set dev "$@"
}

# Asking for the one device by name would make the kernel deliver its event.
is_reported_down()
{
	[[ $(ip -n "$NS-b" -o link show) =~ \ $1:\ [^\\]*state\ DOWN ]]
}

# The kernel delays a dummy device's link events, as it does a physical port's.
add_dummies()
{
	ip_batch b <<-EOF
		link add decoy up type dummy
		link add port up type dummy
		link add vlan link port up type vlan id 5
	EOF
}

# Let c see what b sends on DEV.
mirror()
{
	tc -n "$NS-b" -batch - <<-EOF
		qdisc add dev $1 clsact
		filter add dev $1 egress protocol mpls_uc matchall action mirred egress mirror dev b-c
	EOF
}

beats_the_link_event()
{
	local lost_at

	# After one event, the next is held back for a second.
	set_link decoy carrier off
	wait_for 1500 is_reported_down decoy
	flow_on c-b
	moves_to d-b set_link port carrier off
	lost_at=$ENDED
	! is_reported_down port || fail "The kernel did not delay the event"
	expect_state b "group g" switch.cause=carrier-lost

	moves_to c-b set_link port carrier on
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"
	expect_flow main "run.0.last<=$((lost_at * 1000))"
	expect_drops b
}

test_delayed_carrier_loss()
{
	add_dummies
	mirror port
	protect "" "wtr 0" "dev port via 192.0.2.2"
	beats_the_link_event
}

test_delayed_carrier_loss_under_a_vlan()
{
	add_dummies
	mirror vlan
	protect "" "wtr 0" "dev vlan via 192.0.2.2"
	beats_the_link_event
}

# over_stack COMMAND...: these make the device "top", which stands on "port".
over_stack()
{
	add_dummies
	printf '%s\n' "link del vlan" "$@" "link set top arp off up" | ip_batch b
	mirror top
	protect "" "wtr 0" "dev top via 192.0.2.2"
	await_state b "path east" failed=false
	beats_the_link_event
}

test_delayed_carrier_loss_under_a_macvlan()
{
	over_stack "link add top link port type macvlan"
}

test_delayed_carrier_loss_under_an_ipvlan()
{
	add_dummies
	ip -n "$NS-b" link add top link port up type ipvlan mode l2
	mirror top
	protect "carrier dev top"
	beats_the_link_event
}

test_delayed_carrier_loss_under_macsec()
{
	add_dummies
	ip -n "$NS-b" link add top link port up type macsec
	mirror top
	protect "carrier dev top"
	beats_the_link_event
}

test_delayed_carrier_loss_under_a_bridge()
{
	over_stack "link add top type bridge" "link set port master top"
}

test_delayed_carrier_loss_under_a_vlan_on_a_bridge()
{
	over_stack "link add bridge up type bridge" "link set port master bridge" \
		"link add top link bridge type vlan id 5"
}

test_delayed_carrier_loss_in_another_namespace()
{
	add_dummies
	ip -n "$NS-b" link add top link port netns "$NS-a" type macvlan
	ip -n "$NS-a" link set top up
	configure a <<-EOF
		trigger add t carrier dev top
		notify add n trigger t to dev a-b via ${ip4[b-a]} label 200
	EOF
	protect "fis dev b-a from ${ip4[a-b]} label 200"
	set_link decoy carrier off
	wait_for 1500 is_reported_down decoy
	flow_on c-b
	moves_to d-b set_link port carrier off
	! is_reported_down port || fail "The kernel did not delay the event"
	moves_to c-b set_link port carrier on
}

test_bridge_keeps_carrier_while_any_member_has()
{
	add_dummies
	ip_batch b <<-EOF
		link del vlan
		link add top arp off up type bridge
		link add spare up type dummy
		link set port master top
		link set spare master top
	EOF
	protect "carrier dev top"
	flow_on c-b
	moves_to c-b set_link port carrier off
	moves_to c-b set_link port carrier on
	moves_to c-b ip -n "$NS-b" link del spare
	expect_state b "trigger t" failed=false change.count=0
	moves_to d-b set_link port carrier off
}

test_delayed_carrier_loss_on_a_watched_device()
{
	add_dummies
	protect "carrier dev port"
	beats_the_link_event
}

test_delayed_carrier_loss_on_the_first_backup_too()
{
	add_dummies
	protect "carrier dev port"
	mp b path add near dev vlan via 192.0.2.2
	mp b group replace g working east backup near backup bypass wtr 0
	beats_the_link_event
}

# told_after POLL: set TOLD to the µs from a loss of carrier to the FIS, with no traffic.
told_after()
{
	mp b net set carrier-poll "$1"
	set_link decoy carrier off
	wait_for 1500 is_reported_down decoy
	start_capture fis match "*10007ff81001*" count 1 a-b
	set_link port carrier off
	now
	await_capture fis
	TOLD=$((${frames[0]%% *} / 1000 - NOW))
	set_link port carrier on
	set_link decoy carrier on
	await_state b "notify up" failed=false
}

test_idle_port_is_polled_for_those_upstream()
{
	add_dummies
	protect "" "wtr 0" "dev port via 192.0.2.2"
	mp b notify add up path east to dev b-a via "${ip4[a-b]}" push 500
	expect_state b net carrier_poll=800
	told_after 800us
	((TOLD < 1000 + LATE)) || fail "The FIS came after $TOLD µs"
	told_after 0
	((TOLD > 1000 + LATE)) || fail "Unpolled, the FIS came after $TOLD µs"
	expect_refusal "every 250 us at most" b net set carrier-poll 249us
}

test_device_set_down()
{
	protect ""
	flow_on c-b
	moves_to d-b set_link b-c down
	expect_state b "group g" switch.cause=admin-down switch.source=b-c
	moves_to c-b set_link b-c up
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"
}

# plug DEV: make its link anew.
plug()
{
	peer_of "$1"
	ip_batch "${1%%-*}" <<-EOF
		link add $1 address ${mac[$1]} up type veth peer name $PEER address ${mac[$PEER]} netns $NS-${PEER%%-*}
		address add ${ip4[$1]}/30 dev $1
	EOF
	ip_batch "${PEER%%-*}" <<-EOF
		address add ${ip4[$PEER]}/30 dev $PEER
		link set $PEER up
	EOF
}

# Deleting a device would hang if the module held on to it.
test_device_vanishes_and_returns()
{
	protect "bfd dev b-c via ${ip4[c-b]} udp"
	expect_traffic "$WORKING"
	listen d-b
	ip -n "$NS-b" link del b-c
	expect_traffic "$BACKUP"
	expect_state b "path east" failed=true hop.link=missing

	mp b group set g force
	plug b-c
	listen c-b d-b
	await_state b "path east" failed=false hop.resolved=true
	flow_on d-b
	moves_to c-b mp b group set g clear
	collect
	expect_route main "$BACKUP" "$WORKING"
}

test_port_vanishes_and_returns()
{
	protect ""
	ip -n "$NS-b" link del b-a
	expect_state b "port b-a" link=missing
	plug b-a
	await_state b "port b-a" link=up
	expect_traffic "$WORKING"
}

rename()
{
	ip_batch b <<-EOF
		link set dev $1 down
		link set dev $1 name $2
		link set dev $2 up
	EOF
}

test_device_is_known_by_name()
{
	protect ""
	flow_on c-b
	moves_to d-b rename b-c other
	expect_state b "path east" failed=true hop.link=missing
	moves_to c-b rename other b-c
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"

	rename b-a other
	send a-b labels 100
	collect
	expect_lost main
	rename other b-a
	expect_traffic "$WORKING"
}

test_device_visits_another_namespace()
{
	protect ""
	flow_on c-b
	moves_to d-b set_link b-c netns "$NS-d"
	ip -n "$NS-d" link set b-c netns "$NS-b"
	ip -n "$NS-b" address add "${ip4[b-c]}/30" dev b-c
	moves_to c-b set_link b-c up
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"
}

# knows ADDRESS MAC
knows()
{
	[[ $(ip -n "$NS-b" neigh show "$1" dev b-d) == *"lladdr $2 "* ]]
}

# keeps_the_backup_resolved ipv4|ipv6 ADDRESS
keeps_the_backup_resolved()
{
	local new=02:00:00:00:ff:01

	on b sysctl -qw "net.$1.neigh.b-d."{base_reachable_time_ms=500,delay_first_probe_time=1} \
		"net.$1.neigh.b-d.retrans_time_ms=100"
	protect manual
	mp b path replace bypass dev b-d via "$2" push 9000
	wait_for 1000 knows "$2" "${mac[d-b]}"
	ip -n "$NS-b" neigh flush dev b-d
	wait_for 2000 knows "$2" "${mac[d-b]}"

	# Unannounced, and once the kernel would have stopped probing of its own accord.
	pause 5000
	ip -n "$NS-d" link set d-b address "$new"
	wait_for 8000 knows "$2" "$new"

	# From here on d could answer no request.
	on b sysctl -qw "net.$1.neigh.b-d.delay_first_probe_time=60"
	silence d-b
	start_capture first match "$MPLS_FRAME" count 1 d-b
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	collect
	expect_route main "$WORKING" "$BACKUP"
	await_capture first
	expect_match "The first frame" "${frames[0]##* }" "${new//:/}*"
}

test_idle_ipv4_neighbour_is_kept_resolved()
{
	keeps_the_backup_resolved ipv4 "${ip4[d-b]}"
}

test_idle_ipv6_neighbour_is_kept_resolved()
{
	keeps_the_backup_resolved ipv6 "${ll6[d-b]}"
}

test_reversion_waits_for_the_neighbour()
{
	protect ""
	silence c-b
	set_link b-c down
	flow_on d-b
	set_link b-c up
	await_state b "path east" failed=false hop.resolved=false
	await_flow main d-b 200
	moves_to c-b unsilence c-b
	collect
	expect_route main "$BACKUP" "$WORKING"
	expect_flow main "run.1.first>=$((BEGAN * 1000))"
}

run_tests "$@"
