#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: build.sh [SERIES]...
#
# Install what the tests need, and build the tools, the tests' own programs and
# the module for each series of kernel. Quiet unless a build fails.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"
# shellcheck source=selftests/vm/guest.conf
source "$VM/guest.conf"

need_packages "${HOST_PACKAGES[@]}"

lock "$BUILD/lock"
build_quietly "The tests' programs" make -C "$TOP/selftests" OUTPUT="$BUILD/selftests"
build_quietly "The tools" make -C "$TOP/tools" O="$BUILD/tools"
"$TOP/selftests/releases/build.sh"
for series; do
	kernel=$("$VM/fetch-kernel.sh" "$series")
	build_quietly "The module for Linux $series" \
		"$VM/build-kmod.sh" "$kernel/build" "$BUILD/$series" CONFIG_DEBUG_INFO_BTF_MODULES=
done
