#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# As long/beside_stock.sh, but probes come back by the IGP's routes. So a fault also stops the
# probes of sound bypasses, and a bypass that is broken is known to be. SEED chooses other networks.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/networks/twin_faults.sh
source "$SELFTESTS/networks/twin_faults.sh"

WAY_BACK=on

is_verified()
{
	_why=$(mp "$1" trigger show)
	[[ $_why == *" verified"* && $_why != *@(unverified|failed)* ]]
}

await_all_verified()
{
	local router

	for router in "${ROUTERS[@]}"; do
		wait_for 10000 is_verified "r$router"
	done
}

# exercise NUMBER PROBE-INTERVAL
exercise()
{
	local kind

	build_twins "$1"
	arm_with_sync "$2"
	for kind in silent carrier one-way node; do
		await_all_verified
		pick_link
		live_through "$kind"
	done
	await_all_verified
	expect_some_saved
}

test_with_the_default_probes()
{
	exercise 2 1s
}

test_with_probes_that_stop_before_the_routes_change()
{
	exercise 3 $((50 * SLOW))ms
}

# Where only the other direction is cut, stock still delivers what the bypass would lose.
test_with_a_bypass_that_broke_earlier()
{
	local kind

	build_twins 4
	arm_with_sync $((200 * SLOW))ms
	for kind in one-way silent one-way carrier; do
		await_all_verified
		pick_link
		bypass_route del "$TO" "$FROM"
		pause $((2000 * SLOW))
		compare "with the bypass from r$TO to r$FROM broken" all
		live_through "$kind" unprotected
		bypass_route add "$TO" "$FROM"
	done
	await_all_verified
	expect_some_saved
}

run_tests "$@"
