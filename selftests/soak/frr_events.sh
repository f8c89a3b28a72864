#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What else befalls a network of FRR 10 that mplsprot-sync protects.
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
	msync pe1 drain neighbour p1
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
	msync pe1 undrain neighbour p1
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
		# Just after a repair, IS-IS would hold its news back for up to a second.
		await_settled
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
	expect_between "The loss" "${TO_CUT[pe1 p1]-0}" 1 "$MOST_AT_CUT"
	expect_status 0 "sync:pe1-p1:${ip4[p1-pe1]}: *bfd-timeout" msync pe1 switches
}

# c reaches b through a, and goes on doing so for a second after a has turned to c.
test_a_slow_neighbour_makes_no_microloop()
{
	CORE=(a-b:10 a-c:10 c-b:30) EDGES=(a b)
	build_provider
	delay_spf c 1000
	live_through silent a-b

	echo "hold 0" >>"$TMP/a.sync"
	signal_job sync-a HUP
	await_settled
	cut_off silent a-b
	expect_between "Without the hold, the loss" "${TO_CUT[ca cb]-0}" 500 2500
}

# apply_fixes ROUTER: those that ask for targeted sessions, word for word.
apply_fixes()
{
	local pattern='^under "(.*)" and "(.*)": "(.*)" here, and "(.*)" on 192.0.2.(.*)$' i

	read_json msync "$1" -j list 2>/dev/null
	for ((i = 0; i < field[length]; i++)); do
		[[ ${field[$i.fix]-} =~ $pattern ]] || continue
		configure_frr "$1" ldpd "${BASH_REMATCH[@]:1:3}"
		configure_frr "${ROUTERS[BASH_REMATCH[5] - 1]}" ldpd "${BASH_REMATCH[@]:1:2}" "${BASH_REMATCH[4]}"
	done
}

# On a ring of five, a neighbour has only a remote alternate.
test_the_printed_fix_closes_the_gap()
{
	local router

	LABELS=ldp TARGETED=no CORE=({a-b,b-c,c-d,d-e,e-a}:10) EDGES=(a b)
	build_provider
	expect_status 0 "coverage: 2 of 4 against the loss of a link" msync a list
	for router in a b; do
		apply_fixes "$router"
	done
	for router in a b; do
		wait_for 30000 is_covered "$router"
	done
	await_settled
	live_through_with_frr_stopped silent:a-b
	expect_between "The loss" "${TO_CUT[ca cb]-0}" 1 "$MOST_AT_CUT"
}

is_covered()
{
	_why=$(msync "$1" list 2>&1)
	[[ $_why == *"coverage: 4 of 4 against the loss of a link"* ]]
}

test_the_demo()
{
	"$SELFTESTS/demo/scenarios/frr.sh" >"$TMP/said" 2>&1 || fail "$(<"$TMP/said")"
	expect_match "What it says" "$(<"$TMP/said")" "*uplink*[0-9] ms*[0-9] ms*core router*[0-9] ms*"
}

run_tests "$@"
