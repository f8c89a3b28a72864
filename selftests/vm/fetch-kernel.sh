#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: fetch-kernel.sh SERIES | SERIES-rt | debug
#
# Unpack Debian's newest kernel of a series into the cache, and print where:
# vmlinuz, lib/modules/, build/ (a KDIR) and release. Installing the packages
# instead would rewrite /boot.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

[[ ${1-} != debug ]] || exec "$VM/debug-kernel.sh"
[[ $# == 1 && $1 =~ ^([0-9]+\.[0-9]+)(-rt)?$ ]] || die "Usage: $0 SERIES (such as 6.12)"
series=${BASH_REMATCH[1]}
flavour=${BASH_REMATCH[2]}
dir=$CACHE/linux-$1

newest_release()
{
	apt-cache pkgnames "linux-headers-$series." |
		sed -nE "s/^linux-headers-([0-9.]+(-[0-9]+|\+[a-z0-9.+]+)$flavour-amd64)$/\1/p" |
		sort -V | tail -n 1
}

not_in_sources()
{
	die "This machine's apt sources offer no Linux $series$flavour for amd64." \
		"Debian 12 has 6.1 in bookworm, and 6.12 in bookworm-security." \
		"Debian 13 has 6.12 in trixie; for 6.1, add bookworm to its sources." \
		"Add the suite and run 'apt-get update', or choose another series with KERNEL=."
}

fill()
{
	local release headers modules
	local -a parts

	need_packages kmod xz-utils
	release=$(newest_release)
	if [[ -z $release ]]; then
		apt_update
		release=$(newest_release)
	fi
	[[ $release ]] || not_in_sources

	note "Fetching Linux $release into $dir"
	headers=linux-headers-$release
	mapfile -t parts < <(apt-cache depends "$headers" |
		awk '/Depends: linux-(headers-.*-common|kbuild-)/ { print $2 }')
	unpack_packages "linux-image-$release-unsigned" "$headers" "${parts[@]}"

	sed -i "s|/usr/src/|$dir/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
	mv "boot/vmlinuz-$release" vmlinuz
	echo "$release" >release

	if [[ -d usr/lib/modules/$release/kernel ]]; then
		mkdir -p lib
		rm -rf lib/modules
		mv usr/lib/modules lib/
	fi
	# The guest has no hardware, and depmod would decompress all of its drivers.
	modules=lib/modules/$release/kernel
	find "$modules/drivers" -mindepth 1 -maxdepth 1 ! -name net -exec rm -r {} +
	rm -rf "$modules"/{fs,sound} "$modules"/drivers/net/{can,dsa,ethernet,usb,wireless}
	depmod -b . "$release"
}

cached "$dir" fill
echo "$dir"
