#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync on router r probes its bypass. The probes return over the link that it protects.
#
#   a --- r ----------- b    the route, as 200
#         +-- d -- e ---+    the bypass, as 9000 and then 9001

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

LOOPBACK=192.0.2.200
FAST="probe interval $((50 * SLOW))ms"
BFD="bfd interval $((10 * SLOW))ms"

setup()
{
	topology a-r r-b r-d d-e e-b
	BYPASS=sync:r-d:${ip4[d-r]}/9000
	FACILITY="neighbour dev r-b via ${ip4[b-r]} bypass dev r-d via ${ip4[d-r]} push 9000"
	routes "add 100 as 200 via inet ${ip4[b-r]} dev r-b"
	ip_batch r <<<"link set r-d mtu 1508"
	ip_batch b <<<"route add $LOOPBACK/32 via ${ip4[r-b]}"
	ip_batch d -M <<<"route add 9000 as 9001 via inet ${ip4[e-d]}"
	mend_bypass
	listen b-r b-e
}

mend_bypass()
{
	ip_batch e -M <<<"route add 9001 via inet ${ip4[b-e]}"
}

break_bypass()
{
	ip_batch e -M <<<"route del 9001"
}

# follow LINE...: start the daemon with these.
follow()
{
	printf '%s\n' "$@" | sync_file r
	start_sync r
}

reload()
{
	printf '%s\n' "$@" | sync_file r
	signal_job sync-r HUP
}

has_trigger()
{
	_why=$(mp r trigger show "$1" 2>&1)
}

# await_trigger NAME CONDITION...: it may not be there yet.
await_trigger()
{
	wait_for 5000 has_trigger "$1"
	WAIT=6000 await_state r "trigger $1" "${@:2}"
}

await_probe()
{
	await_trigger "$BYPASS" "$@"
}

# expect_told STATE PROTECTED GLOB: from the file, from the daemon, as text and as JSON.
expect_told()
{
	local listed

	listed=$(msync r list all 2>&1)
	expect_match "The list" "$listed" "*spare: $1"$'\n'"$3"
	expect_eq "What the daemon says" "$(on r mplsprot-sync status all 2>&1)" "$listed"
	read_json on r mplsprot-sync -j status all 2>/dev/null
	expect_fields "0.spare=$1" "0.protected=$2"
}

test_list_tells_three_states_apart()
{
	break_bypass
	follow "$FACILITY" "$FAST"
	await_probe change.cause=probe-unanswered
	expect_told unverified true "*spares: 0 verified, 1 unverified, 0 failed
labels: 1 protected, 0 not
*warning: bypass $BYPASS is unverified*route to ${ip4[r-b]}*"
	expect_eq "The labels that are not protected" "$(msync r -j list 2>/dev/null)" "[]"

	mend_bypass
	await_probe probe.state=verified
	expect_told verified true "*spares: 1 verified, 0 unverified, 0 failed
labels: 1 protected, 0 not"

	break_bypass
	await_probe probe.state=failed
	expect_told failed false "*spares: 0 verified, 0 unverified, 1 failed
labels: 0 protected, 1 not
*warning: bypass $BYPASS has failed*"

	reload "$FACILITY" "probe off"
	await_state r trigger length=2
	expect_eq "The list without probes" "$(msync r list 2>&1)" "labels: 1 protected, 0 not"
}

await_armed()
{
	await_trigger "sync:r-b:${ip4[b-r]}" bfd.state=up "bfd.detection_time=$((30000 * SLOW))"
	await_verdicts r 100=protected
	await_state r group state=normal
}

# cut_and_mend COMMAND...: sets LOST to what a silent cut costs that lasts while that runs.
cut_and_mend()
{
	await_armed
	start_flow a-r labels 100 interval $((2000 * SLOW))
	await_flow main b-r
	cut_link b-r
	await_flow main b-e
	"$@"
	await_flow main b-e
	mend_link r-b
	WAIT=10000 await_flow main b-r 100
	await_state r group state=normal
	collect
	expect_flow main "route=b-r 200, b-e 200, b-r 200" "gap<=$((34000000 * SLOW + 1000 * LATE))"
	LOST=${seen[main.lost]}
}

# With the default probes. A cut may fall anywhere in BFD's interval, which is five packets.
test_broken_bypass_shows_before_the_cut_and_probes_cost_no_packet()
{
	local without

	ip_batch r <<<"address add $LOOPBACK/32 dev lo"
	configure b <<<"port add b-r"$'\n'"trigger add t $BFD dev b-r via ${ip4[r-b]}"
	follow "$FACILITY detect $BFD" "wtr 0" "probe off"
	cut_and_mend true
	without=$LOST

	reload "$FACILITY detect $BFD" "wtr 0"
	await_probe probe.state=verified "from4=$LOOPBACK" interval=1000000
	break_bypass
	await_probe probe.state=failed
	expect_status 0 "100  degraded: path $BYPASS has failed*probe-lost*0 protected, 1 not" msync r list
	mend_bypass
	await_probe probe.state=verified

	cut_and_mend await_probe probe.state=failed
	expect_between "The loss with probes" "$LOST" 1 $((without + 5))
	await_probe probe.state=verified
}

test_failure_outlasts_the_daemon_and_the_routes()
{
	local generation

	follow "$FACILITY" "$FAST"
	await_probe probe.state=verified
	break_bypass
	await_probe probe.state=failed
	stop_job sync-r KILL
	show r net
	generation=${field[generation]}

	# Nor does a better address end it.
	ip_batch r <<<"address add $LOOPBACK/32 dev lo"
	msync r once
	expect_state r net "generation=$generation"
	follow "$FACILITY" "probe interval $((60 * SLOW))ms"
	await_probe "interval=$((60000 * SLOW))" probe.state=failed

	routes "del 100"
	await_state r path length=0
	routes "add 100 as 200 via inet ${ip4[b-r]} dev r-b"
	await_verdicts r 100=degraded

	mend_bypass
	await_probe probe.state=verified "from4=$LOOPBACK"
}

# Traffic is on the bypass throughout, while its probe comes, changes and goes.
test_probe_follows_the_addresses()
{
	local lacking="bypass $BYPASS/2 is not probed, as neither the loopback nor r-b has a routable IPv6"

	BYPASS+=/2
	ip_batch r <<<"address flush dev r-b to 2001:db8::/32"$'\n'"address add $LOOPBACK/32 dev lo"
	ip_batch b <<<"route add 2001:db8::/64 via ${ll6[r-b]} dev b-r"
	follow "$FACILITY/2" "$FAST"
	await_log r "$lacking"
	await_verdicts r 100=protected
	mp r group set "${field[0.group]}" force
	expect_status 0 "$lacking" msync r list
	start_flow a-r labels 100 interval $((5000 * SLOW))
	await_flow main b-e

	ip_batch r <<<"address add 2001:db8::201/128 dev r-b nodad"
	await_probe probe.state=verified from6=2001:db8::201
	ip_batch r <<<"address add 2001:db8::200/128 dev lo nodad"
	await_probe probe.state=verified from6=2001:db8::200
	ip_batch r <<<"address del 2001:db8::201/128 dev r-b"$'\n'"address del 2001:db8::200/128 dev lo"
	await_state r trigger length=2
	await_flow main b-e
	collect
	expect_route main "b-e 2/200"
	expect_eq "The warnings in the log" "$(grep -c "$lacking" "$TMP/r.log")" 2
}

run_tests "$@"
