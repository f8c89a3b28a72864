#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A random network is built twice: of routers r0, r1... with mplsprot-sync, and of routers
# s0, s1... without. Both go through the same failures, from the cut to the convergence after
# the repair. At each stage every router sends to every other, and whatever the stock network
# delivers the protected one must deliver too. SEED chooses other networks.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/networks/twins.sh
source "$SELFTESTS/networks/twins.sh"

PACKETS=2

# judge STAGE [all]: with "all", the protected network must lose nothing.
judge()
{
	local pair

	collect
	for pair in "${PAIRS[@]}"; do
		[[ ${pair#*-} != "${UNKNOWN-}" ]] || continue
		if ((${seen[s$pair.received]})) || [[ ${2-} == all ]]; then
			((${seen[r$pair.lost]} == 0)) ||
				fail "$FAULT, $1: r${pair/-/ lost traffic to r}" "The links: ${LINKS[*]}"
		fi
		expect_flow "r$pair"
		SAVED=$((SAVED + (${seen[r$pair.received]} > ${seen[s$pair.received]})))
	done
}

compare()
{
	send r0 count "$PACKETS" "${FLOWS[@]}"
	judge "$@"
}

# converge STAGE [ROUTER]: one by one, in any order, so that for a while their routes disagree.
# Until all have a route to a router that has returned, an equal-cost next hop may lack one.
# Which flows take that hop is luck, and not the same luck in both networks.
converge()
{
	local -a order=("${ROUTERS[@]}")

	shuffle order
	find_distances
	install_routes "${order[@]::SIZE / 2}"
	UNKNOWN=${2-} compare "$1, halfway"
	install_routes "${order[@]:SIZE / 2}"
	compare "$1"
}

# fault KIND ROUTER NEIGHBOUR on|off
fault()
{
	local -A verbs=(
		[silent on]=cut_link [silent off]=mend_link [node on]=cut_link [node off]=mend_link
		[one-way on]=silence [one-way off]=unsilence
		[carrier on]=carrier_off [carrier off]=carrier_on
	)
	local far twin

	for far in ${NEIGHBOURS[$2]}; do
		[[ $1 == node || $far == "$3" ]] || continue
		for twin in r s; do
			"${verbs[$1 $4]}" "$twin$2-$twin$far"
		done
		BROKEN[$2-$far]=${4/off/} BROKEN[$far-$2]=${4/off/}
	done
}

# live_through KIND
live_through()
{
	local router=$((RANDOM % SIZE)) promised=all dead=''
	local -a near

	read -ra near <<<"${NEIGHBOURS[$router]}"
	shuffle near
	FAULT="A fault ($1) at r$router, towards r${near[0]}"
	# A bypass ends at the neighbour, so it is no help when that router fails.
	[[ $1 != node ]] || promised='' dead=$router

	fault "$1" "$router" "${near[0]}" on
	pause $((200 * SLOW))
	compare "before the routes change" "$promised"
	converge "as the routes change"

	fault "$1" "$router" "${near[0]}" off
	compare "just after the repair"
	converge "as the routes return" "$dead"
	start_flow r0 interval $((50000 * SLOW)) "${FLOWS[@]}"
	pause $((4000 * SLOW))
	judge "as BFD comes up and traffic reverts" all
}

signal_daemons()
{
	local router

	for router in "${ROUTERS[@]}"; do
		signal_job "sync-r$router" "$1"
	done
}

# exercise NUMBER [SIGNAL]: the daemons get that once they have armed the routers.
exercise()
{
	local kind

	RANDOM=$((${SEED:-1} * 10 + $1))
	SAVED=0 FAULT="No fault"
	build_twins $((5 + RANDOM % 2))
	compare "at first" all
	[[ -z ${2-} ]] || signal_daemons "$2"
	for kind in silent carrier one-way node; do
		live_through "$kind"
	done
	echo "Links ${LINKS[*]}: $SAVED flows that stock lost were delivered"
	((SAVED)) || fail "This seed tests too little"
}

test_with_the_daemons_running()
{
	exercise 0
}

test_with_the_daemons_stopped()
{
	exercise 1 STOP
}

run_tests "$@"
