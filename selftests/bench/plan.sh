#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [TOPOLOGY=FILE] plan.sh
#
# Time mplsprot-plan on a full mesh, on the build machine. Prints each figure as a line of JSON.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"
# shellcheck source=selftests/bench/lib.sh
source "$TOP/selftests/bench/lib.sh"

# shellcheck disable=SC2034
BENCHMARK=plan
TRIALS=5

# A ring of 197 routers with 48 chords: a large carrier's size.
make_topology()
{
	local i

	RANDOM=1
	echo "graph {"
	for ((i = 0; i < 197; i++)); do
		echo "r$i -- r$(((i + 1) % 197))"
	done
	for ((i = 0; i < 48; i++)); do
		echo "r$((4 * i)) -- r$(((4 * i + 3 + RANDOM % 30) % 197))"
	done
	echo "}"
}

# summarise CASE METRIC UNIT COLUMN SCALE
summarise()
{
	local -a values

	mapfile -t values < <(awk "{ printf \"%.0f\\n\", \$$4 * $5 }" "$work/trials" | sort -n)
	figure mplsprot-plan "$1" "$2" "$3" "$TRIALS" "${values[TRIALS / 2]}" "${values[-1]}"{,}
}

need_packages time
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
[[ ${TOPOLOGY-} ]] || make_topology >"$work/made.dot"

echo "{\"clock\": \"wall clock of this machine\", \"kernel\": \"$(uname -r)\"}"
for scheme in node 1:1 1+1 shared; do
	: >"$work/trials"
	for ((trial = 0; trial < TRIALS; trial++)); do
		rm -rf "$work/out"
		/usr/bin/time -ao "$work/trials" -f '%e %M' "$BUILD/tools/mplsprot-plan" --mesh \
			--protect "$scheme" -o "$work/out" "${TOPOLOGY:-$work/made.dot}" \
			>"$work/report" 2>"$work/errors" || die "$(<"$work/errors")"
	done
	read -r _ _ _ _ lsps _ <"$work/report"
	summarise "$scheme, $lsps LSPs" time ns 1 1e9
	summarise "$scheme, $lsps LSPs" memory MiB 2 "1 / 1024"
done
