#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: build.sh [SERIES]...
#
# Install what the tests need, and build the tools, those of the releases, the tests'
# own programs and the module for each series of kernel. Quiet unless a build fails.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"
# shellcheck source=selftests/vm/guest.conf
source "$VM/guest.conf"

need_packages "${HOST_PACKAGES[@]}"

# Before the lock, which other runs wait for: the debug kernel takes minutes.
declare -A kernels
for series; do
	kernels[$series]=$("$VM/fetch-kernel.sh" "$series")
done

build_programs()
(
	lock "$BUILD/lock"
	build_quietly "The tests' programs" make -C "$TOP/selftests" OUTPUT="$BUILD/selftests"
	build_quietly "The tools" make -C "$TOP/tools" O="$BUILD/tools"
	"$TOP/selftests/releases/build.sh"
)

build_programs
for series; do
	build_quietly "The module for Linux $series" \
		"$VM/build-kmod.sh" "${kernels[$series]}/build" "$BUILD/$series" "${QUICK_BUILD[@]}"
done
