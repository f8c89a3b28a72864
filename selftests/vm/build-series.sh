#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: build-series.sh SERIES
#
# Build .build/SERIES/kmod/mpls_protect.ko, for a kernel of fetch-kernel.sh.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

series=${1:?Usage: $0 SERIES}
kernel=$("$VM/fetch-kernel.sh" "$series")
quick_cc="$VM/quick-cc.sh $BUILD/$series/headers"

case $series in
# Only this build can show that a header has moved. The linter's do for the other kernels.
newest) compiler=() ;;
debug) compiler=(CC="$quick_cc gcc") ;;
# Debian's headers choose the compiler, and put this ahead of it.
*) compiler=(DEBIAN_KERNEL_USE_CCACHE=1 CCACHE="$quick_cc") ;;
esac
exec "$VM/build-kmod.sh" "$kernel/build" "$BUILD/$series" "${NO_DEBUG_INFO[@]}" "${compiler[@]}"
