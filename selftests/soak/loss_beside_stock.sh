#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A random network is built twice: of routers r0, r1... that measure each link's loss, and of
# routers s0, s1... that do not. A link of both loses 5 % one way, which no IGP notices. Then its
# bypass breaks too, and both are repaired. SEED chooses other networks.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/twin_faults.sh
source "$SELFTESTS/networks/twin_faults.sh"

WAY_BACK=on ONE_HOP=on

# file_of ROUTER: a group for each neighbour, and a binding for each label.
file_of()
{
	local near to link action

	echo "port add r$1-h"
	for near in ${NEIGHBOURS[$1]}; do
		link="dev r$1-r$near via ${ip4[r$near-r$1]}"
		cat <<-EOF
			port add r$1-r$near
			trigger add loss$near degrade $link
			trigger add probe$near probe ${BYPASS[$1-$near]} from 192.0.2.$((1 + $1)) interval 200ms
			path add link$near $link trigger loss$near
			path add bypass$near ${BYPASS[$1-$near]} trigger probe$near
			group add to$near working link$near backup bypass$near wtr 0
		EOF
	done
	for to in "${ROUTERS[@]}"; do
		((to != $1)) || continue
		_next_hops "$1" "$to"
		action="as $((100 + to))"
		((HOPS[0] != to)) || action=pop
		echo "lsp add $((100 + to)) group to${HOPS[0]} $action"
	done
}

# both_lose PERCENT: of all that goes from FROM to TO.
both_lose()
{
	lose "r$FROM-r$TO" "$1"
	lose "s$FROM-s$TO" "$1"
}

# measure STAGE [all]: with so many packets that 5 % of them are not 0 by chance.
measure()
{
	send r0 count 300 interval 10000 "${FLOWS[@]}"
	judge_loss "$@"
}

# With "all" the protected network loses nothing. Otherwise it may lose where the stock one does:
# 15 packets on average, and by chance up to three times that.
judge_loss()
{
	local pair most

	collect
	for pair in "${PAIRS[@]}"; do
		most=0
		[[ ${2-} == all ]] || ((${seen[s$pair.lost]} == 0)) || most=45
		((${seen[r$pair.lost]} <= most)) ||
			fail "$FAULT, $1: r${pair/-/ lost too much to r}" "The links: ${LINKS[*]}"
		expect_flow "r$pair"
		SAVED=$((SAVED + (${seen[r$pair.lost]} == 0 && ${seen[s$pair.lost]} > 0)))
	done
}

# exercise NUMBER
exercise()
{
	local router

	build_twins "$1"
	for router in "${ROUTERS[@]}"; do
		file_of "$router" | configure "r$router"
	done
	# Any link that traffic takes.
	pick_link
	_next_hops "$FROM" "$TO"
	TO=${HOPS[0]}
	FAULT="Loss from r$FROM to r$TO"
	await_state "r$FROM" "trigger loss$TO" measured.tx_loss=0
	await_state "r$FROM" "path bypass$TO" probe=verified
	measure "before it" all

	both_lose 5
	pause 5000
	measure "after five seconds" all
	expect_some_saved

	bypass_route del "$FROM" "$TO"
	pause 1000
	measure "with its bypass broken"
	bypass_route add "$FROM" "$TO"
	pause 1000
	measure "with its bypass mended" all

	both_lose 0
	start_flow r0 interval 50000 "${FLOWS[@]}"
	WAIT=10000 await_state "r$FROM" "group to$TO" state=normal
	pause 1000
	judge_loss "as it ends" all
}

test_one_network()
{
	exercise 5
}

test_another()
{
	exercise 6
}

run_tests "$@"
