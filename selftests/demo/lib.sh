# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the demo's scenarios share, on top of the tests' library.

# shellcheck source=selftests/lib.sh
source "${BASH_SOURCE[0]%/*}/../lib.sh"

say()
{
	printf '%s\n' "" "$@"
}

# figure NAME VALUE MEANING
figure()
{
	printf '  %-16s %10s   %s\n' "$@"
}

# duration NAME NANOSECONDS MEANING
duration()
{
	local text

	if (($2 < 1000000)); then
		printf -v text '%d.%d us' $(($2 / 1000)) $(($2 % 1000 / 100))
	else
		printf -v text '%d.%02d ms' $(($2 / 1000000)) $(($2 % 1000000 / 10000))
	fi
	figure "$1" "$text" "$3"
}

# run_demo FUNCTION
run_demo()
{
	prepare
	isolated demo "$1"
	# shellcheck disable=SC2181 # In a condition, its failed commands would not end it.
	(($? == 0)) || exit 1
	say "Clock: ${MPROT_CLOCK:-the wall clock of this machine}. Linux $(uname -r)."
}
