# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the scripts that run on the build machine share: places, locks and apt.

set -euo pipefail
shopt -s inherit_errexit

export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin
# With its heap in huge pages, the compiler takes a sixth less time.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1

# shellcheck disable=SC2034
{
	TOP=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
	VM=$TOP/selftests/vm
	BUILD=$TOP/.build
	CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/mpls_protect
	USUAL_KERNEL=6.12
	KERNELS=(6.1 "$USUAL_KERNEL")
	# The guests' modules are stripped, and without debug information they build faster.
	NO_DEBUG_INFO=(CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES=)
	TIMEOUT=$(sed -n 's/^timeout=//p' "$TOP/selftests/settings")
}

note()
{
	printf '%s\n' "$@" >&2
}

die()
{
	note "$@"
	exit 1
}

# Hold FILE's lock until the calling (sub)shell exits.
lock()
{
	local fd

	mkdir -p "$(dirname "$1")"
	exec {fd}>"$1"
	flock "$fd"
}

# cached DIR FILL [ARG]...: unless DIR exists, have FILL make its contents in
# the current directory. DIR appears whole or not at all.
cached()
(
	dir=$1
	shift

	[[ -d $dir ]] && exit
	lock "$dir.lock"
	[[ -d $dir ]] && exit

	rm -rf "$dir.new"
	mkdir "$dir.new"
	trap 'rm -rf "$dir.new"' EXIT
	cd "$dir.new"
	"$@" >&2
	mv "$dir.new" "$dir"
)

as_root()
{
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "There is no sudo. As root, run: $*"
	fi
}

apt_update()
(
	lock "$CACHE/apt.lock"
	# One unreachable source must not stop us from using the others.
	as_root apt-get -qq update >&2 || note "Going on with the package lists as they are."
)

# A package that was renamed, as libelf1 to libelf1t64, still provides its old name.
installed_packages()
{
	dpkg-query -Wf '${db:Status-Status} ${Package},${Provides}\n' |
		sed -nE 's/ \([^)]*\)//g; s/^installed //p' | tr -s ', ' '\n'
}

missing_packages()
{
	comm -23 <(printf '%s\n' "$@" | sort -u) <(installed_packages | sort -u)
}

need_packages()
(
	command -v apt-get >/dev/null || die "This needs Debian's apt and these packages: $*"
	mapfile -t missing < <(missing_packages "$@")
	((${#missing[@]})) || exit 0

	note "Installing ${missing[*]}"
	apt_update
	lock "$CACHE/apt.lock"
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
		install --no-install-recommends "${missing[@]}" >/dev/null
)

# Unpack packages into the current directory. None of their scripts runs. What Debian 12's
# have in /lib goes to usr/lib, where Debian 13's have it.
unpack_packages()
{
	local -a get=(apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@")
	local deb

	if ! "${get[@]}"; then
		apt_update
		"${get[@]}"
	fi
	for deb in ./*.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
	if [[ -d lib ]]; then
		mkdir -p usr
		cp -al lib usr/
		rm -r lib
	fi
}

# scripts_called NAME: print, as FOLDER/NAME.sh, the test scripts that it stands for. That is one
# script, with or without its folder; a folder; or "short", all outside long/, soak/ and debug/.
scripts_called()
{
	local name=${1%.sh} file

	for file in $(MAKEFLAGS='' make -sC "$TOP/selftests" --no-print-directory list); do
		case $name:$file in
		short:debug/* | short:long/* | short:soak/*) ;;
		short:* | *:"$name.sh" | *:*/"$name.sh" | *:"${name%/}"/*) echo "$file" ;;
		esac
	done
}

# build_quietly WHAT MAKE-COMMAND...
build_quietly()
{
	local what=$1 output
	shift

	output=$(MAKEFLAGS="-s -j$(nproc)" "$@" 2>&1) || die "$output" "" "$what did not build."
}

# Inside some virtual machines KVM opens, but runs no guest. Given no root file
# system, a kernel that does run panics and so ends QEMU within a second or two.
fill_kvm_verdict()
{
	if timeout 10 qemu-system-x86_64 -accel kvm -cpu host -nodefaults -display none -no-reboot \
		-kernel "$1/vmlinuz" -append "panic=-1 reboot=t" 2>/dev/null; then
		: >works
	fi
}

# kvm_works KERNEL-DIR
kvm_works()
{
	local dir

	[[ -w /dev/kvm ]] || return
	dir=$CACHE/kvm-$(</proc/sys/kernel/random/boot_id)
	cached "$dir" fill_kvm_verdict "$1"
	[[ -e $dir/works ]]
}

end_descendants()
{
	local child

	for child in $(pgrep -P "$1"); do
		end_descendants "$child"
		kill "$child" 2>/dev/null || true
	done
}
