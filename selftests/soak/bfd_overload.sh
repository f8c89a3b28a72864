#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --no-slab-debug -m 2G
# As many BFD sessions as max_rate admits, with both ends on one CPU, through a cut and its repair.
#
#   a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/bench/bfd.sh
source "$SELFTESTS/bench/bfd.sh"

SESSIONS=3200

setup()
{
	topology a-b
}

# expect_switches COUNT: by every group of both routers.
expect_switches()
{
	read_all group
	expect_eq "The switches" "$(total switch.count)" $((2 * SESSIONS * $1))
	expect_eq "The most of one group" "$(most switch.count)" "$1"
}

# During a cut the CPU has room, so the sessions come back faster than it can bear.
test_only_the_cut_switches_anything()
{
	local cut

	endpoints $((2 * SESSIONS)) 3300
	pause 1500
	expect_status 0 "cannot keep up with BFD" mp a show
	expect_switches 0

	for cut in 500 1200; do
		cut_link a-b
		pause "$cut"
		mend_link a-b
		pause 2000
	done
	expect_switches 4
}

run_tests "$@"
