#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: build-kmod.sh KDIR OUT [MAKE-ARGUMENT]...
#
# Build OUT/kmod/mpls_protect.ko. Before 6.13 kbuild writes an external module's
# objects beside its sources, so it is given a tree of links to them.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

(($# >= 2)) || die "Usage: $0 KDIR OUT [MAKE-ARGUMENT]..."
kdir=$1
out=$(realpath -m "$2")
shift 2

[[ -f $kdir/Makefile ]] ||
	die "There are no kernel headers in $kdir. Do one of these:" \
		"  apt-get install linux-headers-$(uname -r)" \
		"  make KDIR=DIR       to build for the kernel in DIR" \
		"  make KERNEL=6.12    to build for Debian's 6.12, which is fetched but not installed"

lock "$out/kmod.lock"
find "$out" -xtype l -delete
cp -rsf "$TOP"/{Kbuild,kmod,uapi} "$out"
make --no-print-directory -C "$kdir" M="$out" "$@" modules
