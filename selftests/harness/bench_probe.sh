#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The benchmarks' tester measures what it should. bench/lib.sh draws the network.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/bench/lib.sh
source "$SELFTESTS/bench/lib.sh"

BENCHMARK=probe

setup()
{
	# shellcheck disable=SC2119
	three_links
	{ protection && bindings 1 g; } | configure r
	fis_fault t-r-2
}

test_finds_a_known_delay()
{
	local delay=$((20000000 * SLOW))

	mp r group replace g working w backup b wtr 0 hold-off $((delay / 1000))us
	read_json trials "$US" held 3 1
	expect_fields metric=switch unit=ns count=3 "median>=$delay" "median<=$((delay * 3 / 2))"
	expect_state r "group g" switch.count=6 state=normal
}

test_gives_no_figure_without_a_switch()
{
	mp r group set g lockout
	expect_status 1 "nothing came out at t-r-3" probe trials 1 \
		data "$(at t-r)" "$(data_frame t-r "$FIRST_LABEL")" \
		working "$(at t-r-2)" backup "$(at t-r-3)" "${FAULT[@]}"
}

run_tests "$@"
