#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [KERNEL=SERIES] [VMFLAGS=...] run.sh [SCENARIO]
#        TOPOLOGY=FILE [LSPS=FILE] [PROTECT=KIND] [FAIL="link node risk"] run.sh

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"

DEMO=$TOP/selftests/demo

choose_scenario()
{
	local -a known=("$DEMO"/scenarios/*.sh)

	known=("${known[@]##*/}")
	[[ -f $DEMO/scenarios/$1.sh ]] || die "There is no scenario $1. There are: ${known[*]%.sh}"
	command=("$DEMO/scenarios/$1.sh")
}

choose_planned()
{
	local -a inputs=("$TOPOLOGY" ${LSPS:+"$LSPS"}) options=(${PROTECT:+--protect "$PROTECT"})
	local file

	[[ ${FAIL:=link} =~ ^((link|node|risk)\ *)+$ ]] || die "FAIL takes link, node and risk, not: $FAIL"
	[[ ${LSPS-} ]] || options+=(--mesh)
	# What is wrong with the input shows without a boot.
	"$VM/build.sh"
	"$BUILD/tools/mplsprot-plan" "${options[@]}" -- "${inputs[@]}" 2>&1 >/dev/null |
		sed '/^warning: /d' >&2

	command=(--timeout 86400)
	for file in "${inputs[@]}"; do
		command+=(--file "$file")
		options+=("/tmp/${file##*/}")
	done
	command+=("$DEMO/planned.sh" "$FAIL" "${options[@]}")
}

if [[ ${TOPOLOGY-} ]]; then
	(($# == 0)) || die "Give SCENARIO or TOPOLOGY, not both."
	choose_planned
else
	choose_scenario "${1:-bypass}"
fi
read -ra flags <<<"${VMFLAGS-}"
note "Building, and booting a VM."
exec "$VM/run.sh" --no-slab-debug ${KERNEL:+-k "$KERNEL"} "${flags[@]}" "${command[@]}"
