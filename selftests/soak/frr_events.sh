#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What else befalls an L3VPN of FRR 10 that mplsprot-sync protects.
# vm: --with frr10 --no-slab-debug -m 2G --timeout 3600
# A wire that is cut tells of each packet for its far end, and then that it has told too much.
# benign: net_ratelimit: [0-9]+ callbacks suppressed

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/stories.sh
source "$SELFTESTS/networks/stories.sh"

PROTECTED=yes IGP=isis LABELS=sr AFTERMATH=$((12000 * SLOW))
SITE=203.0.113.200

setup()
{
	use_l3vpn
}

test_the_module_needs_no_daemon()
{
	build_provider
	live_through_with_frr_stopped {silent,carrier}:{pe1-p1,p1-p3,p3}
}

expect_lossless()
{
	pause 1000
	read_losses
	expect_eq "What is lost $1" "$(describe_losses)" ""
}

test_restarts_and_drains_lose_nothing()
{
	local signal

	build_provider
	set_pace "$PACE"
	read_losses
	msync pe1 drain neighbour "$(loopback p1)"
	listen p1-pe1 p2-pe1
	for signal in TERM KILL; do
		stop_job sync-pe1 "$signal"
		pause 1000
		start_sync pe1
		pause 1000
	done
	send cpe1 udp "${ip4[cpe2-pe2]}"
	collect
	expect_flow main devices=p2-pe1
	msync pe1 undrain neighbour "$(loopback p1)"
	expect_lossless "to the drain and the restarts"
	has_all_adjacencies || fail "$_why"
}

# The site is behind p3 and p4, and nearer by p3. Nothing may keep the dead one's routes alive.
reaches_site_by()
{
	listen cp3-p3 cp4-p4
	send cpe1 udp "$SITE"
	collect
	_why="it arrives on: ${seen[main.devices]-}"
	[[ ${seen[main.devices]-} == "c$1-$1" ]]
}

test_bgp_leaves_a_dead_edge_router()
{
	local router how

	EDGES=(pe1 p3 p4)
	build_provider
	for router in p3 p4; do
		ip -n "$NS-$router" route add "$SITE" via "${ip4[c$router-$router]}" vrf red
	done
	for how in silent carrier; do
		wait_for 60000 reaches_site_by p3
		break_wires "$how" p3-p1 p3-p4 p3-pe2
		wait_for 1000 reaches_site_by p4
		mend_wires "$how" p3-p1 p3-p4 p3-pe2
	done
}

# Some flaps are over before the IGP has noticed, and some after it has converged.
test_protection_survives_flaps()
{
	local how i

	LABELS=ldp
	build_provider
	RANDOM=1
	for ((i = 0; i < 20; i++)); do
		how=silent
		((i % 2)) || how=carrier
		break_wires "$how" pe1-p1
		pause $((20 + RANDOM % 3 * (RANDOM % 2000)))
		mend_wires "$how" pe1-p1
		pause $((20 + RANDOM % 3000))
	done
	await_settled
	live_through silent pe1-p1
	expect_status 0 "sync:pe1-p1:${ip4[p1-pe1]}: *bfd-timeout" msync pe1 switches
}

test_the_demo()
{
	"$SELFTESTS/demo/scenarios/frr.sh" >"$TMP/said" 2>&1 || fail "$(<"$TMP/said")"
	expect_match "What it says" "$(<"$TMP/said")" "*uplink*[0-9] ms*[0-9] ms*core router*[0-9] ms*"
}

run_tests "$@"
