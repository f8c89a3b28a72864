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

# Here, so that what a fetch says is seen.
for series; do
	"$VM/fetch-kernel.sh" "$series" >/dev/null
done

# Every guest needs this lock to start, so it is not held while a kernel or a module is built.
build_programs()
(
	lock "$BUILD/lock"
	build_quietly "The tests' programs" make -C "$TOP/selftests" OUTPUT="$BUILD/selftests"
	build_quietly "The tools" make -C "$TOP/tools" O="$BUILD/tools"
	"$TOP/selftests/releases/build.sh"
)

build_programs
for series; do
	build_quietly "The module for Linux $series" "$VM/build-series.sh" "$series"
done
