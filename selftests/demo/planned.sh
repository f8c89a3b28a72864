#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: planned.sh KINDS ARGUMENT...
#
# Build the network that mplsprot-plan plans from the arguments, and cause each failure of
# those kinds in turn.

# shellcheck source=selftests/demo/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/networks/planned.sh
source "$SELFTESTS/networks/planned.sh"

KINDS=$1
ARGUMENTS=("${@:2}")

main()
{
	build_planned "${ARGUMENTS[@]}"
	cat "$TMP/plan.warnings"
	say "${plan[routers.length]} routers, ${plan[links.length]} links and ${plan[lsps.length]} LSPs. Each failure is silent, and BFD has to find it." \
		"An outage is the packets lost times the time between two, $((PERIOD / 1000)).$((PERIOD % 1000 / 100)) ms, and may be out by that much."
	try_failures "$KINDS"
	((WRONG == 0)) || fail "" "In $WRONG cases an LSP did not do as the plan predicted."
	say "All $TRIED failures went as the plan predicted."
}

run_demo main
