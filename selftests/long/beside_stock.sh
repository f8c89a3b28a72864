#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A random network is built twice: of routers r0, r1... with mplsprot-sync, and of routers
# s0, s1... without. Both go through the same failures, and the first must never deliver less.
# No probe has a way back here. SEED chooses other networks.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/networks/twin_faults.sh
source "$SELFTESTS/networks/twin_faults.sh"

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

	build_twins "$1"
	arm_with_sync 1s
	compare "at first" all
	[[ -z ${2-} ]] || signal_daemons "$2"
	for kind in silent carrier one-way node; do
		pick_link
		live_through "$kind"
	done
	expect_some_saved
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
