#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: measure.sh BENCHMARK...
#
# Run where the module is loaded. Prints each figure as a line of JSON.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfdd.sh
source "$SELFTESTS/lib/bfdd.sh"
# shellcheck source=selftests/lib/oam.sh
source "$SELFTESTS/lib/oam.sh"
# shellcheck source=selftests/networks/stories.sh
source "$SELFTESTS/networks/stories.sh"
for part in lib peers switch outage chain packet bfd hold frr sync drivers; do
	# shellcheck source=/dev/null
	source "$SELFTESTS/bench/$part.sh"
done

prepare
echo "{\"clock\": \"${MPROT_CLOCK:-wall clock of this machine}\", \"kernel\": \"$(uname -r)\"}"
status=0
for BENCHMARK; do
	isolated "$BENCHMARK" "bench_$BENCHMARK" </dev/null
	# shellcheck disable=SC2181 # In a condition, its failed commands would not end it.
	(($? == 0)) || status=1
	# Namespaces are taken down in the background.
	pause 2000
done
exit "$status"
