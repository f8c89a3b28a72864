#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build a small kernel with every check on, from Debian's source, into the cache. Print
# where: the directory is laid out as those of fetch-kernel.sh.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

SOURCE=linux-source-6.12
# PCI and the NICs' drivers would only make the build longer.
OPTIONS=$(sed '/^# For emulated NICs/,$d' "$TOP/selftests/config" && cat "$VM/debug.config")

# KASAN and UBSAN watch the module, and the code that it hands its memory to. In the rest,
# lockdep above all, they would find nothing of ours and make each process cost several times more.
WATCHED="net/% drivers/net/% crypto/% lib/% kernel/time/% kernel/trace/% kernel/workqueue.o
	kernel/softirq.o kernel/notifier.o kernel/locking/mutex.o kernel/locking/spinlock_debug.o
	kernel/rcu/rcu_segcblist.o"
SPARED="lib/debugobjects.o lib/maple_tree.o lib/rbtree.o lib/smp_processor_id.o
	lib/crypto/curve25519%"
SANITIZE="\$(if \$(filter $(xargs <<<"$WATCHED"),\$(filter-out $(xargs <<<"$SPARED"),\$@)),,n)"

# The kernel needs -O2, but not its slowest passes, nor warnings and where their macros came from.
# It does need GCSE, or it cannot patch its paravirtual calls. The module has none of these flags.
HASTE=(
	-w -ftrack-macro-expansion=0
	-fno-{code-hoisting,expensive-optimizations,inline-functions,schedule-insns2}
	-fno-tree-{pre,vectorize,vrp}
)

# Most of the source, which would take longer to write out than to decompress.
UNUSED=(
	arch/{arm,arm64}/boot Documentation/devicetree tools/{perf,testing}
	drivers/{clk,gpu,media,net/ethernet,net/wireless,scsi,staging}/'*.[ch]' sound/'*.[ch]'
)

dir=$CACHE/linux-debug-$({ echo "$SANITIZE ${HASTE[*]}" && grep CONFIG_ <<<"$OPTIONS"; } |
	sha256sum | cut -c 1-12)

kmake()
{
	MAKEFLAGS='' make -s -j"$(nproc)" -C build "$@"
}

# Kconfig drops an option whose dependencies are not met, and says nothing.
check_config()
{
	local missing

	missing=$(grep '^CONFIG_' <<<"$OPTIONS" | grep -vxFf build/.config) || return 0
	die "The debug kernel would lack:" "$missing"
}

fill()
{
	need_packages build-essential bc bison flex libelf-dev kmod xz-utils lz4
	note "Building the debug kernel in $dir. This takes some minutes, once."
	unpack_packages "$SOURCE"
	mkdir build
	tar -xf "usr/src/$SOURCE.tar.xz" -C build --strip-components=1 "${UNUSED[@]/#/--exclude=*/}"
	rm -r usr

	kmake tinyconfig >/dev/null
	echo "$OPTIONS" >build/wanted.config
	(cd build && scripts/kconfig/merge_config.sh -m .config wanted.config >/dev/null)
	kmake olddefconfig
	check_config
	build_quietly "The debug kernel" make -C build bzImage modules KCFLAGS="${HASTE[*]}" \
		CC="$VM/quick-cc.sh $PWD/headers gcc" KASAN_SANITIZE="$SANITIZE" UBSAN_SANITIZE="$SANITIZE"
	kmake modules_install INSTALL_MOD_PATH="$PWD"
	cp build/arch/x86/boot/bzImage vmlinuz
	cp build/include/config/kernel.release release

	# Keep what building a module needs.
	rm -r headers build/{Documentation,drivers,fs,sound}
	find build \( -name '*.o' -o -name '*.o.h' \) ! -path 'build/scripts/*' -delete
}

cached "$dir" fill
echo "$dir"
