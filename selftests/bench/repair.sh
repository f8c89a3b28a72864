#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [TOPOLOGY=FILE] repair.sh
#
# Time the search for one router's backups, on the build machine. Prints each figure as a line of JSON.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"
# shellcheck source=selftests/bench/lib.sh
source "$TOP/selftests/bench/lib.sh"

# shellcheck disable=SC2034
BENCHMARK=repair
PROGRAM=$BUILD/bench/repair

mkdir -p "$BUILD/bench"
build_quietly "The benchmark of backups" make -C "$TOP/selftests/bench/repair" O="$BUILD/bench"

echo "{\"clock\": \"processor time of this machine\", \"kernel\": \"$(uname -r)\"}"
for network in "${TOPOLOGY:-197}" 1000; do
	for labels in segments ldp targeted; do
		trials=$("$PROGRAM" "$labels" "$network") || die "Cannot time $network."
		mapfile -t times < <(sort -n <<<"$trials")
		count=${#times[@]}
		figure mplsprot-sync "$labels, ${network##*/}" time ns "$count" "${times[count / 2]}" \
			"${times[count * 99 / 100]}" "${times[-1]}"
	done
done
