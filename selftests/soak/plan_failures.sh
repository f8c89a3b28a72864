#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The networks of tools/examples/plan/ do as their plans predict, under every single failure.
# vm: --timeout 900

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/planned.sh
source "$SELFTESTS/networks/planned.sh"

test_every_scheme()
{
	build_planned "$PLANS"/swiss.{dot,lsps}
	try_failures link node risk >"$TMP/table"
	((WRONG == 0)) || fail "$(<"$TMP/table")"
	expect_eq "The failures tried" "$TRIED" 21
}

# Bypasses run against the LSPs here, so most switches are on an alert.
test_mesh_on_two_rings()
{
	echo "graph { a -- b -- c -- d -- e -- a; c -- f -- e }" >"$TMP/rings.dot"
	build_planned "$TMP/rings.dot" --mesh
	grep -q ' alert in ' "$TMP/plan/a.conf"
	try_failures link node >"$TMP/table"
	((WRONG == 0)) || fail "$(<"$TMP/table")"
	expect_eq "The failures tried" "$TRIED" 13
}

# The bypass of b falls with the link, and that of the link must take over as fast.
test_risk_shared_with_a_bypass()
{
	echo "graph { a -- b [srlg=s]; b -- c; a -- x -- b; a -- y; y -- c [cost=2, srlg=s] }" >"$TMP/dot"
	build_planned "$TMP/dot" - <<<"lsp p from a to c"
	try_failures risk >"$TMP/table"
	expect_match "The table" "$WRONG $(<"$TMP/table")" "0 *risk s*<= * ms  p"$'\n*'
}

run_tests "$@"
