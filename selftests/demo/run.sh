#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [KERNEL=SERIES] [VMFLAGS=...] run.sh [SCENARIO]

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"

cd "$TOP/selftests/demo/scenarios"
scenario=${1:-bypass}
known=(*.sh)
[[ -f $scenario.sh ]] || die "There is no scenario $scenario. There are: ${known[*]%.sh}"

read -ra flags <<<"${VMFLAGS-}"
note "Building, and booting a VM."
exec "$VM/run.sh" --no-slab-debug ${KERNEL:+-k "$KERNEL"} "${flags[@]}" "$scenario.sh"
