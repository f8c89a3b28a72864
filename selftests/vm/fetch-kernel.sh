#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: fetch-kernel.sh SERIES | SERIES-rt | newest | debug
#
# Unpack Debian's newest kernel of a series, or the newest in its backports, into the cache,
# and print where: vmlinuz, lib/modules/, build/ (a KDIR) and release. Installing the packages
# instead would rewrite /boot.
#
# A kernel that this machine's apt sources lack comes from another suite, and brings that
# suite's compiler along in toolchain/. The KDIR knows of it, so it is used like any other.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"
# shellcheck source=selftests/vm/suites.sh
source "$VM/suites.sh"

BACKPORTS="trixie trixie-backports"
OTHER_SUITES=(bookworm "$BACKPORTS")
# The drivers of the only hardware that a guest may have.
HARDWARE=(virtio net/ethernet/intel/e1000e)

name=$*
if [[ $name == debug ]]; then
	exec "$VM/debug-kernel.sh"
elif [[ $name == newest ]]; then
	prefix='' flavour=''
elif [[ $name =~ ^([0-9]+\.[0-9]+)(-rt)?$ ]]; then
	prefix=${BASH_REMATCH[1]}. flavour=${BASH_REMATCH[2]}
else
	die "There is no kernel '$name'. Give one series, such as 6.12 or 6.12-rt, or newest, or debug."
fi
dir=$CACHE/linux-$name-$(sha256sum <<<"${HARDWARE[*]}" | cut -c 1-12)

# Set "release", or fail. The metapackages would not do: they follow some days later.
find_release()
{
	release=$(apt-cache pkgnames "linux-headers-$prefix" |
		sed -nE "s/^linux-headers-([0-9.]+(-[0-9]+|\+[a-z0-9.+]+)$flavour-amd64)$/\1/p" |
		sort -V | tail -n 1)
	[[ $release ]]
}

# Set "release", and have apt look where that is.
choose_source()
{
	local -a choices=("$BACKPORTS")
	local suites

	if [[ $name != newest ]]; then
		find_release && return
		apt_update
		find_release && return
		choices=("${OTHER_SUITES[@]}")
	fi

	foreign=true
	for suites in "${choices[@]}"; do
		# shellcheck disable=SC2086
		use_suites "$PWD/apt" $suites
		find_release && return
	done
	die "There is no Linux $name for amd64 in this machine's apt sources, or in: ${choices[*]}."
}

# dependencies PACKAGE REGEXP
dependencies()
{
	apt-cache depends "$1" | awk -v want="^($2)$" '$1 == "Depends:" && $2 ~ want { print $2 }'
}

# Later kernels come in three packages, and have nothing in /boot.
unpack_image()
{
	if apt-cache show "linux-binary-unsigned-$release" 2>/dev/null | grep . >/dev/null; then
		unpack_packages linux-{base,binary-unsigned,modules}-"$release"
		mv "usr/lib/modules/$release/vmlinuz.unsigned" vmlinuz
	else
		unpack_packages "linux-image-$release-unsigned"
		mv "boot/vmlinuz-$release" vmlinuz
	fi
	mkdir lib
	mv usr/lib/modules lib/
}

# depmod would decompress every driver.
prune_modules()
{
	local modules=lib/modules/$release/kernel

	tar -cf hardware.tar -C "$modules/drivers" "${HARDWARE[@]}"
	find "$modules/drivers" -mindepth 1 -maxdepth 1 ! -name net -exec rm -r {} +
	rm -rf "$modules"/{fs,sound} "$modules"/drivers/net/{can,dsa,ethernet,usb,wireless}
	tar -xf hardware.tar -C "$modules/drivers"
	rm hardware.tar
	depmod -b . "$release"
}

# add_toolchain COMPILER KBUILD-PACKAGE
add_toolchain()
{
	local -a libraries
	local cc1

	mapfile -t libraries < <(dependencies "$2" 'lib.*')
	mkdir toolchain
	(cd toolchain && unpack_with_dependencies "$1" "${libraries[@]}")
	cc1=$(find toolchain -name cc1)
	use_libraries "$dir/toolchain" toolchain/usr/bin "$cc1" "usr/lib/$2"
	# The compiler looks here first, and would otherwise find this machine's assembler.
	ln -sr toolchain/usr/bin/x86_64-linux-gnu-as "${cc1%/*}/as"
	echo "override CROSS_COMPILE = $dir/toolchain/usr/bin/x86_64-linux-gnu-" >>build/.kernelvariables
}

fill()
{
	local foreign=false release headers kbuild compiler

	need_packages binutils kmod xz-utils
	choose_source
	note "Fetching Linux $release into $dir"
	echo "$release" >release

	headers=linux-headers-$release
	kbuild=$(dependencies "$headers" 'linux-kbuild-.*')
	unpack_packages "$headers" "$kbuild" "$(dependencies "$headers" 'linux-headers-.*-common.*')"
	sed -i "s|/usr/src/|$dir/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
	unpack_image
	prune_modules

	compiler=$(grep -om 1 'gcc-[0-9]*$' build/.kernelvariables)
	if $foreign; then
		add_toolchain "$compiler" "$kbuild"
		rm -r apt
	else
		need_packages "$compiler"
	fi
}

cached "$dir" fill
echo "$dir"
