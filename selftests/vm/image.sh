# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The guest's initramfs is three archives end to end: programs and kernel
# modules, which are cached, and this checkout's files, which are not.
# Programs from a later suite of Debian make a fourth.

# shellcheck source=selftests/vm/guest.conf
source "$VM/guest.conf"
# shellcheck source=selftests/vm/suites.sh
source "$VM/suites.sh"

# digest VARIABLE...: of these, this file and the standard input.
digest()
{
	{ declare -p "$@" && cat "$VM/image.sh" -; } | sha256sum | cut -c 1-12
}

archive()
{
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# add_libraries ROOT PROGRAM...: the guest has no ld.so.cache, so all go where
# the loader looks first.
add_libraries()
{
	local dir=$1/usr/lib/x86_64-linux-gnu found
	shift

	# It fails on scripts and static programs, which need nothing.
	found=$(ldd "$@" 2>/dev/null) || true
	[[ $found != *"not found"* ]] || die "A library is missing:" "$(grep 'not found' <<<"$found")"
	mkdir -p "$dir"
	awk '$2 == "=>" { print $3 }' <<<"$found" | sort -u | xargs -r cp -Lt "$dir"
}

# The libraries that these packages need, and those that they need in turn.
libraries_of()
{
	local -a found=()
	local count=-1

	while ((${#found[@]} > count)); do
		count=${#found[@]}
		mapfile -t found < <(apt-cache depends "$@" "${found[@]}" |
			awk '$1 == "Depends:" && $2 ~ /^lib/ { print $2 }' | sort -u)
	done
	printf '%s\n' "${found[@]}"
}

fill_programs()
{
	local -a libraries
	local name

	apt-cache show "${UNPACKED_PACKAGES[@]}" >/dev/null 2>&1 || apt_update
	mkdir -p unpacked root/{dev,etc,proc,root,run,sys,tmp,var/lib,usr/{bin,lib64,lib/frr,libexec}}
	ln -s usr/bin usr/lib usr/lib64 root/
	ln -s usr/bin root/sbin
	ln -s bin root/usr/sbin
	ln -s ../run ../tmp root/var/
	chmod 1777 root/tmp

	for name in "${PROGRAMS[@]}"; do
		cp -L "$(PATH=/usr/sbin:/usr/bin:/sbin:/bin type -P "$name")" "root/usr/bin/$name"
	done
	add_libraries root root/usr/bin/*
	ln -s mawk root/usr/bin/awk
	cp -L /lib64/ld-linux-x86-64.so.2 root/usr/lib64/
	cp -r /usr/libexec/coreutils root/usr/libexec/

	mapfile -t libraries < <(libraries_of "${UNPACKED_PACKAGES[@]}")
	mapfile -t libraries < <(missing_packages "${libraries[@]}")
	(cd unpacked && unpack_packages "${UNPACKED_PACKAGES[@]}" "${libraries[@]}")
	for name in "${UNPACKED_PROGRAMS[@]}" "${UNPACKED_FILES[@]}"; do
		install -D "unpacked/$name" "root/$name"
	done
	LD_LIBRARY_PATH=$(find "$PWD/unpacked" -name 'lib*.so.*' -printf '%h\n' | sort -u | paste -sd:) \
		add_libraries root "${UNPACKED_PROGRAMS[@]/#/root/}"

	printf '%s\n' root:x:0:0::/root:/bin/bash frr:x:100:100::/:/bin/false \
		nobody:x:65534:65534::/:/bin/false >root/etc/passwd
	printf '%s\n' root:x:0: frr:x:100:root frrvty:x:101:frr,root nogroup:x:65534: >root/etc/group

	archive root >cpio
	rm -r root unpacked
}

fill_newer()
{
	local libdir=usr/lib/x86_64-linux-gnu name path

	use_suites "$PWD/apt" "$NEWER_SUITE"
	mkdir -p unpacked "root/$libdir"
	(cd unpacked && unpack_with_dependencies "${NEWER_PACKAGES[@]}")
	path=$(find "$PWD/unpacked" -name 'lib*.so.*' -printf '%h\n' | sort -u | paste -sd:)
	for name in "${NEWER_PROGRAMS[@]}" "${NEWER_FILES[@]}"; do
		install -D "unpacked/$name" "root/$name"
	done
	for name in "${NEWER_PROGRAMS[@]}" "$libdir"/libm.so.6; do
		"unpacked/$libdir/ld-linux-x86-64.so.2" --library-path "$path" --list "unpacked/$name"
	done | awk '$2 == "=>" { print $3 }' | sort -u | xargs cp -Lt "root/$libdir"
	install -Dt root/usr/lib64 "unpacked/$libdir/ld-linux-x86-64.so.2"

	archive root >cpio
	rm -r root unpacked apt
}

# Without its compression, signature and BTF a module loads many times faster.
add_module()
{
	local to=$2/${1##*/}

	cp "$1" "$to"
	[[ $to != *.xz ]] || xz -d "$to"
	objcopy --strip-debug -R .BTF -R .BTF.base "${to%.xz}"
}

# QEMU boots the ELF file inside a bzImage directly, which saves the seconds
# that the guest would spend unpacking it. The offsets are the boot protocol's.
extract_vmlinux()
{
	local sectors offset length

	read -r sectors < <(od -An -tu1 -j $((0x1f1)) -N 1 "$1")
	read -r offset length < <(od -An -tu4 -j $((0x248)) -N 8 "$1")
	dd if="$1" iflag=skip_bytes,count_bytes skip=$(((sectors + 1) * 512 + offset)) \
		count=$((length - 4)) bs=1M status=none | zstd -dcq
}

fill_kernel()
{
	local kernel=$1 release dir file

	release=$(<"$kernel/release")
	dir=root/usr/lib/modules/$release
	mkdir -p "$dir"
	modprobe -C /dev/null -d "$kernel" -S "$release" --show-depends -a "${MODULES[@]}" |
		awk '$1 == "insmod" { print $2 }' | sort -u |
		while read -r file; do
			add_module "$file" "$dir"
		done
	cp "$kernel/lib/modules/$release"/modules.{order,builtin,builtin.modinfo} "$dir"
	depmod -b root/usr "$release"
	archive root >cpio
	rm -r root

	# With KASAN, 6.12 cannot start from its ELF file.
	if grep -qx CONFIG_KASAN=y "$kernel/build/.config"; then
		cp "$kernel/vmlinuz" bootable
	else
		extract_vmlinux "$kernel/vmlinuz" >bootable
	fi
}

# Print the directory that holds the programs' cpio.
programs_image()
{
	local dir

	dir=$CACHE/programs-$(dpkg-query -W libc6 iproute2 nftables | digest PROGRAMS "${!UNPACKED_@}")
	cached "$dir" fill_programs
	echo "$dir"
}

# Print the archive of those programs, which is empty if there are none.
newer_archive()
{
	local dir

	if [[ -z $NEWER_SUITE ]]; then
		echo /dev/null
		return
	fi
	dir=$CACHE/newer-$(digest "${!NEWER_@}" </dev/null)
	cached "$dir" fill_newer
	echo "$dir/cpio"
}

# kernel_image KERNEL-DIR: print the directory that holds its cpio, and the file "bootable".
kernel_image()
{
	local dir

	dir=$1/image-$(digest MODULES </dev/null)
	cached "$dir" fill_kernel "$1"
	echo "$dir"
}

# add_programs ROOT DIR...: the programs that were built in each DIR.
add_programs()
{
	local root=$1
	shift

	mkdir -p "$root/usr/local/bin"
	find "$@" -type f -executable -exec install -st "$root/usr/local/bin" {} +
	add_libraries "$root" "$root"/usr/local/bin/*
}

# add_releases ROOT: the tools of the releases, which stay out of PATH.
add_releases()
{
	[[ -d $BUILD/releases ]] || return 0
	mkdir "$1/.build"
	cp -r "$BUILD/releases" "$1/.build"
	add_libraries "$1" "$BUILD"/releases/*/*
}
