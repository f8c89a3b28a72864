#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# With probes too, a planned network does as predicted under every single failure.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/planned.sh
source "$SELFTESTS/networks/planned.sh"

# Settling waits until every probe has come back. They are fast, so that each failure outlasts them.
test_every_scheme_with_probes()
{
	build_planned "$PLANS"/swiss.{dot,lsps} --probes --probe-interval $((100 * SLOW))ms
	grep -q 'probe_state{.*state="verified"} 1' "$TMP/metrics"
	try_failures link node risk >"$TMP/table"
	((WRONG == 0)) || fail "$(<"$TMP/table")"
	expect_eq "The failures tried" "$TRIED" 21
}

run_tests "$@"
