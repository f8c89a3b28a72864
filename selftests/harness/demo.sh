#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The demo's scenarios run, and what they print adds up.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

# read_figure NAME [NTH]: set FIGURE to a count, or to a time in units of 10 us.
read_figure()
{
	local -a lines

	mapfile -t lines < <(grep "^  $1  " "$TMP/said")
	[[ ${lines[${2:-0}]-} =~ \ ([0-9]+)(\.([0-9]+)\ (us|ms))?\ \ \  ]] ||
		fail "The demo printed no \"$1\":" "$(<"$TMP/said")"
	case ${BASH_REMATCH[4]} in
	ms) FIGURE=$((10#${BASH_REMATCH[1]}${BASH_REMATCH[3]})) ;;
	us) FIGURE=$((BASH_REMATCH[1] / 10)) ;;
	*) FIGURE=${BASH_REMATCH[1]} ;;
	esac
}

test_bypass()
{
	local detection outage

	"$SELFTESTS/demo/scenarios/bypass.sh" >"$TMP/said" 2>&1 || fail "$(<"$TMP/said")"
	expect_match "The last line" "$(tail -n 1 "$TMP/said")" "Clock: *clock*"

	# BFD cannot know before two intervals have passed.
	read_figure "Detection time"
	detection=$FIGURE
	read_figure "Outage"
	outage=$FIGURE
	expect_between "The detection time" "$detection" $((650 * SLOW)) "$outage"
	read_figure "Switch time"
	expect_between "Detection and switch" $((detection + FIGURE)) $((outage - 2)) "$outage"
	read_figure "Packets lost"
	expect_between "The loss on the cut" "$FIGURE" 1 $((outage / 5 / SLOW + 10))
	read_figure "Packets lost" 1
	expect_eq "The loss on the way back" "$FIGURE" 0
}

test_ring()
{
	"$SELFTESTS/demo/scenarios/ring.sh" >"$TMP/said" 2>&1 || fail "$(<"$TMP/said")"
	read_figure "P1, L8 to L9" 1
	expect_eq "The packets that turn back without alerts" "$FIGURE" 50
	read_figure "P1, L8 to L9" 2
	expect_eq "The packets that turn back with alerts" "$FIGURE" 0
}

test_tree()
{
	"$SELFTESTS/demo/scenarios/tree.sh" >"$TMP/said" 2>&1 || fail "$(<"$TMP/said")"
	expect_match "What it says" "$(<"$TMP/said")" "*n2 to n1*FIS 102*n7-n6 607, then n7-n5 507*"
}

run_tests "$@"
