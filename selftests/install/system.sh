# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Sandboxes to install into, and guests that run what was installed there.

declare -A sandbox=()

# start_sandbox NAME: it ends with this script.
start_sandbox()
{
	local fd

	mkdir -p "$work/$1.root" "$BUILD/ccache"
	mkfifo "$work/$1.pid"
	# shellcheck disable=SC2034
	exec {fd}> >(as_root unshare --mount --net "$INSTALL/sandbox.sh" "$work/$1.root" \
		"$BUILD/ccache" "${kernel_dirs[@]}" >"$work/$1.pid")
	read -r "sandbox[$1]" <"$work/$1.pid" ||
		die "There is no sandbox: it needs mount namespaces and overlayfs."
	# Until then the process may still have this machine's root.
	until as_root test -d "/proc/${sandbox[$1]}/root/.layers"; do
		sleep 0.1
	done
}

# inside NAME COMMAND...: the second sandbox compiles what the first did, hence ccache.
inside()
{
	as_root nsenter --target "${sandbox[$1]}" --mount --net --root --wd env -i HOME=/root \
		PATH=/usr/lib/ccache:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin \
		DEBIAN_FRONTEND=noninteractive CCACHE_DIR=/ccache CCACHE_DEPEND=1 CCACHE_UMASK=000 \
		CCACHE_MAXSIZE=300M "${@:2}"
}

# copy_in NAME FILE...: to its /tmp.
copy_in()
{
	local file

	for file in "${@:2}"; do
		tar -C "${file%/*}" -c "${file##*/}" | inside "$1" tar -C /tmp -x --no-same-owner
	done
}

# install_debs NAME FILE...: whole, though this machine's dpkg may leave out documentation.
install_debs()
{
	local -a files=("${@:2}")

	copy_in "$@"
	quietly inside "$1" dpkg --no-triggers --path-include='*' --install "${files[@]/*\//tmp/}"
}

fill_dkms()
{
	local -a get=(apt-get -qq -o APT::Sandbox::User="$(id -un)" download dkms)

	"${get[@]}" || { apt_update && "${get[@]}"; }
}

# On the machine itself, DKMS would hook into each installation of a kernel.
install_dkms()
{
	cached "$CACHE/dkms" fill_dkms
	install_debs "$1" "$CACHE"/dkms/*.deb
	inside "$1" tee -a /etc/dkms/framework.conf <<<autoinstall_all_kernels=yes >/dev/null
}

# add_headers NAME RELEASE...: DKMS goes by a kernel's name, so any headers will do.
add_headers()
{
	local release

	for release in "${@:2}"; do
		inside "$1" mkdir "/lib/modules/$release"
		inside "$1" ln -s "${kernel_dirs[0]}/build" "/lib/modules/$release/build"
	done
}

# installed_files NAME: what bears our name, but for the records that dpkg and DKMS keep.
installed_files()
{
	inside "$1" find .layers/{etc,usr}/upper usr/{src,local,lib/modules} ! -type d ! -type c \
		\( -path '*mplsprot*' -o -path '*mpls[-_]protect*' \) |
		sed -E 's,^\.layers/([a-z]+)/upper,\1,' | sort
}

# fill_guest NAME: what was installed there, and this machine's systemd to run it.
fill_guest()
{
	local -a programs

	installed_files "$1" | grep -vE '/(src|doc)/' | inside "$1" tar -cT - | tar -x
	cp -L --parents /usr/bin/{systemctl,journalctl,kill} /usr/lib/systemd/systemd{,-journald} \
		/usr/lib/os-release \
		/usr/share/bash-completion/bash_completion \
		/usr/lib/systemd/system/{basic,local-fs,multi-user,network-pre,shutdown,sysinit}.target .
	[[ ! -e /usr/lib/systemd/systemd-executor ]] || cp --parents /usr/lib/systemd/systemd-executor .
	mapfile -t programs < <(find usr -type f -executable)
	add_libraries . "${programs[@]}"
	ln -s modprobe usr/bin/depmod
}

# in_guest DIR SERIES CASE...: its output is left in $TMP/output.
in_guest()
{
	quietly "$VM/run.sh" --no-build --installed "$1" -k "$2" "$INSTALL/guest.sh" "${@:3}"
	expect_eq "The cases that passed on $2" "$(grep -c '^ok ' "$TMP/output")" $(($# - 2))
}
