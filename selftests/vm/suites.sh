# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Packages from suites of Debian that are not among this machine's apt sources. Nothing here
# needs root, or changes what the machine's own apt sees.

debian_archive()
{
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' |
		awk '!/^cdrom:/ && !found++'
}

# use_suites DIR SUITE...: from now on apt knows only these, and takes nothing as installed.
# It keeps its files in DIR.
use_suites()
{
	local dir=$1 archive suite
	shift

	unset APT_CONFIG
	archive=$(debian_archive)
	if [[ -z $archive ]]; then
		apt_update
		archive=$(debian_archive)
	fi
	[[ $archive ]] || die "None of this machine's apt sources is Debian's archive, which has $*."

	rm -rf "$dir"
	mkdir -p "$dir"/{etc/{apt.conf,preferences}.d,{lists,archives}/partial}
	: >"$dir/status"
	for suite; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $archive $suite main"
	done >"$dir/etc/sources.list"
	# Of the machine's settings, only the way to the archive: not its hooks or its pins.
	apt-config dump Acquire::http Acquire::https >"$dir/conf"
	cat >>"$dir/conf" <<-EOF
		APT::Architectures { "amd64"; };
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Dir::Etc "$dir/etc";
		Dir::Etc::NetrcParts "/etc/apt/auth.conf.d";
		Dir::State::Lists "$dir/lists";
		Dir::State::status "$dir/status";
		Dir::Cache "$dir";
	EOF

	export APT_CONFIG=$dir/conf
	apt-get -qq --error-on=any update || die "The package lists of $* did not come from $archive."
}

# unpack_with_dependencies PACKAGE...: after use_suites, so down to the C library.
unpack_with_dependencies()
{
	local all

	all=$(apt-get -qq --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }')
	# shellcheck disable=SC2086
	unpack_packages $all
}

# use_libraries ROOT DIR...: have the programs under each DIR run with the loader and the
# libraries that will be under ROOT, since this machine's may be too old for them. A script
# takes the place of each: patchelf would break the compiler.
use_libraries()
{
	local libraries=$1/usr/lib/x86_64-linux-gnu programs program
	shift

	programs=$(find "$@" -type f -executable)
	while read -r program; do
		[[ $(readelf -l "$program" 2>/dev/null) == *INTERP* ]] || continue
		mv "$program" "$program.elf"
		install /dev/stdin "$program" <<-EOF
			#!/bin/sh
			exec ${libraries@Q}/ld-linux-x86-64.so.2 --library-path ${libraries@Q} \\
			--argv0 "\$0" "\$(readlink -f "\$0").elf" "\$@"
		EOF
	done <<<"$programs"
}
