#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [KERNEL="SERIES..."] run.sh [CASE... | packages]
#
# Install as an operator would, from the packages and from a clone, each in a sandbox of
# that name. Then run what was installed, in guests. "packages" stands for the cases of the first.

# shellcheck source=selftests/lib/host_cases.sh
source "$(dirname "$0")/../lib/host_cases.sh"
# shellcheck source=selftests/vm/image.sh
source "$VM/image.sh"
# shellcheck source=selftests/install/system.sh
source "$SELFTESTS/install/system.sh"

INSTALL=$TOP/selftests/install
VERSION=$(sed -n 's/^MPROT_VERSION := //p' "$TOP/kmod/Kbuild")
read -ra SERIES <<<"${KERNEL:-${KERNELS[*]}}"
PACKAGE_CASES=(
	packages_install dkms_skips_old_kernels dkms_tries_later_kernels packages_switch_traffic
	units_under_systemd metrics_satisfy_promtool_and_the_manual packages_upgrade_and_purge
)
OLD_RELEASES=(5.10.0-1-amd64 6.0.0-1-amd64)
NEEDED_OPTIONS=(
	NETFILTER_INGRESS NET_CLS_ACT MPLS NET_MPLS_GSO IPV6 HIGH_RES_TIMERS
	CRYPTO_LIB_UTILS CRYPTO_LIB_SHA1 CRYPTO_LIB_SHA256
)

# It succeeds. Its output is left in $TMP/output.
quietly()
{
	"$@" >"$TMP/output" 2>&1 || fail "Status $? from: $*" "$(tail -n 200 "$TMP/output")"
}

# need STEP [ARGUMENT]: have fill_STEP make $work/STEP[-ARGUMENT], unless an earlier case has.
need()
{
	cached "$work/$1${2:+-$2}" "fill_$1" "${@:2}"
}

# The working tree as it is, in a repository of its own.
fill_origin()
{
	git init -q --bare
	git --git-dir=. --work-tree="$TOP" add --all
	git --git-dir=. --work-tree="$TOP" -c user.name=test -c user.email=test@example.org \
		-c commit.gpgsign=false commit -qm test
}

fill_source()
{
	need origin
	git clone -q "file://$work/origin" .
}

fill_debs()
{
	need source
	quietly make -C "$work/source" deb
	mv "$work"/source/.build/deb/*.deb .
}

fill_packages()
{
	need debs
	install_dkms packages
	add_headers packages "${OLD_RELEASES[@]}"
	install_debs packages "$work"/debs/*.deb
	cp "$TMP/output" "$work/dpkg.log"
	fill_guest packages
}

fill_clone()
{
	local kernel

	need origin
	install_dkms clone
	copy_in clone "$work/origin"
	quietly inside clone git clone file:///tmp/origin /tmp/source
	quietly inside clone make -C /tmp/source -j"$(nproc)" install
	inside clone rm -r /tmp/source
	for kernel in "${kernel_dirs[@]}"; do
		quietly inside clone dkms install "mpls_protect/$VERSION" -k "$(<"$kernel/release")"
	done
	quietly inside clone systemctl enable mplsprot mplsprot-sync mplsprot-journal
	fill_guest clone
}

# expect_installed SANDBOX PREFIX
expect_installed()
{
	local kernel release page

	for kernel in "${kernel_dirs[@]}"; do
		release=$(<"$kernel/release")
		expect_status 0 "mpls_protect/$VERSION, $release, x86_64: installed" inside "$1" dkms status
		expect_status 0 "DKMS module signing key" \
			inside "$1" modinfo -k "$release" -F signer mpls_protect
	done
	# What the guide has mokutil import.
	quietly inside "$1" openssl x509 -inform DER -in /var/lib/dkms/mok.pub

	expect_status 0 "mplsprot $VERSION" inside "$1" "$2/sbin/mplsprot" --version
	quietly inside "$1" mplsprot check "$2/share/doc/mplsprot/examples/ring/l8.conf"
	quietly inside "$1" "$2/bin/mplsprot-plan" "$2"/share/doc/mplsprot/examples/plan/swiss.{dot,lsps}
	quietly inside "$1" cc -fsyntax-only -xc - <<<$'#include <mpls_protect.h>\nint n = MPROT_CMD_MAX;'
	for page in "$TOP"/tools/man/*.[158]; do
		page=${page##*/}
		expect_status 0 "$2/*man/man${page##*.}/$page" inside "$1" man -w "${page##*.}" "${page%.*}"
	done
	# shellcheck disable=SC2016
	quietly inside "$1" bash -c 'source /usr/share/bash-completion/bash_completion &&
		for name in mplsprot{,-sync,-oam,-plan}; do __load_completion "$name" || exit; done'
	quietly inside "$1" systemd-analyze verify mplsprot{,-sync,-oam,-journal}.service
	expect_eq "What systemd says of the units" "$(grep mplsprot "$TMP/output")" ""
	# As on the first boot of an image.
	quietly inside "$1" systemctl --root=/ preset mplsprot-oam
	expect_status 1 disabled inside "$1" systemctl --root=/ is-enabled mplsprot-oam
}

# expect_switching SANDBOX CASE...: on each kernel. The first also runs those cases.
expect_switching()
{
	local series

	in_guest "$work/$1" "${SERIES[0]}" switches_traffic "${@:2}"
	for series in "${SERIES[@]:1}"; do
		in_guest "$work/$1" "$series" switches_traffic
	done
}

test_packages_install()
{
	need packages
	expect_installed packages /usr
	expect_eq "What the build left in the source" "$(git -C "$work/source" status --short)" ""
}

test_dkms_skips_old_kernels()
{
	local release

	need packages
	for release in "${OLD_RELEASES[@]}"; do
		expect_match "What the package said" "$(grep -A 5 "^Building.* module.* $release" "$work/dpkg.log")" \
			"*Skipped*"
		# As when that kernel is installed after the package.
		quietly inside packages /etc/kernel/postinst.d/dkms "$release"
		expect_status 77 BUILD_EXCLUSIVE inside packages dkms build "mpls_protect/$VERSION" -k "$release"
		expect_eq "What DKMS has for $release" "$(inside packages dkms status 2>&1 | grep -F "$release")" ""
	done
}

# These have no headers worth the name, so to try is to fail.
test_dkms_tries_later_kernels()
{
	local release

	need packages
	for release in 6.20.0-1-amd64 7.0.1+deb13-amd64 10.0.0-1-amd64; do
		inside packages mkdir -p "/lib/modules/$release/build/include"
		defer inside packages rm -r "/lib/modules/$release"
		inside packages /etc/kernel/postinst.d/dkms "$release" >"$TMP/output" 2>&1 || true
		expect_match "What DKMS said" "$(<"$TMP/output")" "*Bad return status for module build*$release*"
	done
}

test_packages_switch_traffic()
{
	need packages
	expect_switching packages tool_loads_the_module completes_names
}

test_units_under_systemd()
{
	need packages
	in_guest "$work/packages" "${SERIES[-1]}" unit_applies_at_boot_and_on_reload \
		unit_never_takes_traffic_down sync_unit_follows_frr units_do_nothing_without_their_files \
		sync_unit_keeps_bfdd oam_unit_answers journal_has_the_history journal_tells_what_it_lacks
}

fill_promtool()
{
	unpack_packages prometheus
	mv usr/bin/promtool .
	rm -rf etc lib usr var
}

test_metrics_satisfy_promtool_and_the_manual()
{
	need packages
	cached "$CACHE/promtool" fill_promtool
	in_guest "$work/packages" "${SERIES[0]}" prints_metrics
	sed -n 's/^# metrics: //p' "$TMP/output" >"$TMP/metrics"
	quietly "$CACHE/promtool/promtool" check metrics <"$TMP/metrics"
	diff <(sed -n 's/^# TYPE mplsprot_\([a-z_]*\) .*/\1/p' "$TMP/metrics" | sort) \
		<(sed -n '/^\.SH METRICS/,/^\.SH E/{/^\.T[PQ]/{n;s/^\.B //p}}' "$TOP/tools/man/mplsprot.8" | sort)
}

test_packages_upgrade_and_purge()
{
	local program

	need packages
	# Make it seem that systemd runs, and note what it is asked.
	inside packages mkdir -p /run/systemd/system /usr/local/bin
	for program in systemctl deb-systemd-invoke; do
		inside packages install /dev/stdin "/usr/local/bin/$program" <<<$'#!/bin/sh\necho "$*" >>/tmp/asked'
	done
	install_debs packages "$work"/debs/mplsprot_*.deb
	expect_eq "What an upgrade does" "$(inside packages grep -E 'start|stop|reload ' /tmp/asked | sort)" \
		$'restart mplsprot-journal.service mplsprot-sync.service\ntry-restart mplsprot-oam.service'

	quietly inside packages dpkg --no-triggers --purge mplsprot mpls-protect-dkms
	expect_eq "What is left" "$(installed_files packages)$(inside packages dkms status)" ""
}

test_clone_installs()
{
	need clone
	expect_installed clone /usr/local
}

test_clone_switches_traffic()
{
	need clone
	expect_switching clone unit_applies_at_boot_and_on_reload
}

test_clone_uninstalls()
{
	local before

	need clone
	quietly inside clone git clone file:///tmp/origin /tmp/source
	before=$(installed_files clone)
	expect_status 2 "First run: dkms remove mpls_protect/$VERSION --all" \
		inside clone make -C /tmp/source uninstall
	expect_eq "What a refusal leaves" "$(installed_files clone)" "$before"

	quietly inside clone systemctl disable mplsprot mplsprot-sync mplsprot-journal
	quietly inside clone dkms remove "mpls_protect/$VERSION" --all
	quietly inside clone make -C /tmp/source uninstall
	expect_eq "What is left" "$(installed_files clone)" ""
}

test_destdir_and_prefix()
{
	local -a where=(DESTDIR="../a stage" PREFIX=/opt/mpls)
	local stage="$work/a stage"

	need source
	umask 077
	quietly make -C "$work/source" -j"$(nproc)" install CFLAGS=-O0 "${where[@]}"
	expect_eq "What is outside the prefix" "$(find "$stage" -type f ! -path "$stage/opt/mpls/*")" ""
	expect_eq "What not all can read" "$(find "$stage/opt/mpls" ! -perm -444)" ""
	expect_eq "What names the stage" "$(grep -rlF "a stage" "$stage")" ""
	grep -q '^ExecStart=/opt/mpls/sbin/mplsprot ' "$stage/opt/mpls/lib/systemd/system/mplsprot.service"
	grep -qx "PACKAGE_VERSION=\"$VERSION\"" "$stage/opt/mpls/src/mpls_protect-$VERSION/dkms.conf"

	: >"$stage/opt/mpls/sbin/other"
	quietly make -C "$work/source" uninstall "${where[@]}"
	expect_eq "What is left" "$(find "$stage" -type f -printf %P)" opt/mpls/sbin/other
}

# copy_headers KERNEL-DIR: make $TMP/kdir a KDIR that may be changed.
copy_headers()
{
	rm -rf "$TMP/kdir"
	cp -r "$1/build/" "$TMP/kdir"
	ln -sfn "$1/build/scripts" "$TMP/kdir/scripts"
	ln -sfn "$1/build/tools" "$TMP/kdir/tools"
}

# expect_no_build TEXT: for $TMP/kdir, before anything is compiled.
expect_no_build()
{
	expect_status 2 "$1" make -C "$work/source" kmod BUILD="$TMP/build" KDIR="$TMP/kdir"
	expect_eq "What was compiled" "$(find "$TMP/build" -name '*.o')" ""
}

# Debian 12 has no older kernel, so 6.1's Makefile is given other numbers.
test_old_kernel_is_named()
{
	local makefile version

	need source
	copy_headers "${kernel_dirs[0]}"
	read -r _ makefile <"$TMP/kdir/Makefile"
	cp -rs "${makefile%/*}" "$TMP/common"
	ln -sfn "${makefile%/*}/scripts" "$TMP/common/scripts"
	ln -sfn "${makefile%/*}/tools" "$TMP/common/tools"
	echo "include $TMP/common/Makefile" >"$TMP/kdir/Makefile"
	for version in 5.15 6.0; do
		rm "$TMP/common/Makefile"
		sed "s/^VERSION = .*/VERSION = ${version%.*}/; s/^PATCHLEVEL = .*/PATCHLEVEL = ${version#*.}/" \
			"$makefile" >"$TMP/common/Makefile"
		expect_no_build "needs Linux 6.1 or later, and this is $version."
	done
}

test_missing_option_is_named()
{
	local kernel option

	need source
	for kernel in "${kernel_dirs[@]}"; do
		copy_headers "$kernel"
		for option in "${NEEDED_OPTIONS[@]/#/CONFIG_}"; do
			grep -v "^$option=" "$kernel/build/include/config/auto.conf" \
				>"$TMP/kdir/include/config/auto.conf"
			expect_no_build "needs a kernel with $option, which $(<"$kernel/release") lacks"
		done
	done
}

# Debian's headers for arm64, by way of package lists that are not this machine's.
fill_arm64()
{
	local headers common kbuild

	mkdir -p apt/{lists,archives}/partial
	: >apt/status
	cat >apt/conf <<-EOF
		APT::Architecture "arm64";
		APT::Architectures { "arm64"; };
		APT::Sandbox::User "$(id -un)";
		Dir::State::Lists "$PWD/apt/lists";
		Dir::State::status "$PWD/apt/status";
		Dir::Cache "$PWD/apt";
	EOF
	APT_CONFIG=apt/conf apt-get -qq update || note "Going on with the package lists that came."
	headers=$(APT_CONFIG=apt/conf apt-cache depends linux-headers-arm64 | grep -om 1 'linux-headers-[0-9].*')
	APT_CONFIG=apt/conf apt-cache depends "$headers" >apt/depends
	common=$(grep -om 1 'linux-headers-.*-common' apt/depends)
	kbuild=$(grep -om 1 'linux-kbuild-.*' apt/depends)

	APT_CONFIG=apt/conf unpack_packages "$headers" "$common"
	unpack_packages "$kbuild"
	sed -i "s|/usr/src/|$CACHE/arm64/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
	rm -r apt
}

test_cross_compiles_for_arm64()
{
	need source
	cached "$CACHE/arm64" fill_arm64
	quietly make -C "$work/source" -j"$(nproc)" kmod KDIR="$CACHE/arm64/build" \
		ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- "${NO_DEBUG_INFO[@]}"
	expect_eq "The warnings" "$(grep -E ': warning:|^WARNING' "$TMP/output")" ""
	expect_status 0 "Machine:*AArch64" readelf -h "$work/source/.build/native/kmod/mpls_protect.ko"
	expect_status 0 "-arm64 *aarch64" modinfo -F vermagic "$work/source/.build/native/kmod/mpls_protect.ko"
}

[[ $* != packages ]] || set -- "${PACKAGE_CASES[@]}"
need_packages build-essential git ccache pahole openssl patch man-db systemd bash-completion
[[ $# -gt 0 && $* != *arm64* ]] || need_packages gcc-aarch64-linux-gnu
if ! dpkg-checkbuilddeps "$TOP/tools/packaging/debian/control" 2>/dev/null; then
	apt_update
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
		build-dep --no-install-recommends "$TOP/tools/packaging" >/dev/null
fi
"$VM/build.sh"
kernel_dirs=()
for series in "${SERIES[@]}"; do
	kernel_dirs+=("$("$VM/fetch-kernel.sh" "$series")")
done

# What "make test-install" was given is not for the makes that are tested.
unset MAKEFLAGS MAKELEVEL KERNEL
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
start_sandbox packages
start_sandbox clone

run_host_tests "$@" | tee "$work/tap" || true
awk '/^ok [^#]*$/ { passed++ } /^1\.\./ { plan = substr($0, 4) }
	END {
		failed = plan ? plan - passed : 1
		print passed + 0 " passed, " failed " failed"
		exit failed != 0
	}' "$work/tap"
