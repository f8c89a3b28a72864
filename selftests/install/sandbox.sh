#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage, as root in a new mount namespace: sandbox.sh ROOT CCACHE KERNEL-DIR...
#
# Make ROOT a copy of this system that lives in memory, with those kernels installed and no
# others, and without the checkout. Print our process id, for nsenter, and last until the
# standard input ends.

set -euo pipefail

root=$1
ccache=$2
shift 2

mount -t tmpfs -o mode=755 sandbox "$root"
cd "$root"
mkdir boot ccache dev proc root run tmp
chmod 1777 tmp
cp -P /{bin,sbin,lib,lib64} .

for dir in etc usr var; do
	mkdir -p "$dir" ".layers/$dir"/{upper,work}
	mount -t overlay overlay "$dir" \
		-o "lowerdir=/$dir,upperdir=$root/.layers/$dir/upper,workdir=$root/.layers/$dir/work"
done
for dir in usr/{src,local,lib/modules} var/lib/dkms; do
	mkdir -p "$dir"
	mount -t tmpfs -o mode=755 empty "$dir"
done
mount --rbind /dev dev
mount -t proc proc proc
mount --bind "$ccache" ccache

for kernel; do
	release=$(<"$kernel/release")
	modules=usr/lib/modules/$release

	mkdir -p ".$kernel" "$modules/kernel/net"
	mount --bind -o ro "$kernel" ".$kernel"
	ln -s "$kernel/build" "$modules/build"
	cp "$kernel/boot/config-$release" boot
	# A few modules show DKMS how they are compressed, and cost depmod little.
	cp -r "$kernel/lib/modules/$release/kernel/net/mpls" "$modules/kernel/net"
	cp "$kernel/lib/modules/$release"/modules.{order,builtin,builtin.modinfo} "$modules"
	depmod -b . "$release"
done

echo $$
exec chroot . cat >/dev/null
