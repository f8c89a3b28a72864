#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage, as kbuild's CC: quick-cc.sh DIR COMPILER ARGUMENT...
#
# Up to half of the time that a file of the kernel or the module takes to compile goes into the
# same headers. This precompiles them into DIR, for each set of flags, and puts them ahead of the
# file. That hides a missing #include, so it is not for the builds that are there to find one.

dir=$1
shift
plain=("$@")
source=${*: -1}

[[ $* == *" -D__KERNEL__ "*" -c -o "*.c && $source != *.mod.c ]] || exec "${plain[@]}"
case $source in
*/kmod/* | kmod/* | net/* | drivers/net/*) common=(linux/{module,netdevice,rtnetlink}.h net/{ip,ipv6}.h) ;;
crypto/* | drivers/base/* | fs/* | kernel/* | mm/*) common=(linux/{module,fs,mm,slab}.h) ;;
*) exec "${plain[@]}" ;;
esac

# A macro that is defined ahead of an #include may be meant for it.
awk '/^# *(define|undef)/ && !/pr_fmt/ { defined = 1 } /^# *include/ && defined { exit 1 }' "$source" ||
	exec "${plain[@]}"

# GCC takes a precompiled header only as the first, so those that kbuild forces go into it.
# The macros that name the file have to be defined after it.
flags=() forced=() names=() rest=()
while (($#)); do
	case $1 in
	-include) forced+=("${2/#.\//$PWD/}") && shift ;;
	-c) rest+=("$@") && break ;;
	-Wp,-MMD,*) rest+=("$1") ;;
	# With dynamic debugging, as in Debian's kernels, the headers themselves use this one.
	-DKBUILD_MODNAME=*mpls_protect*) flags+=("$1") ;;
	-DKBUILD_BASENAME=* | -DKBUILD_MOD* | -D__KBUILD_MODNAME=*) names+=("${1#-D}") ;;
	*) flags+=("$1") ;;
	esac
	shift
done
header=$dir/$(cksum <<<"$PWD ${flags[*]} ${common[*]}" | tr ' ' -).h

is_precompiled()
{
	[[ $header.gch -nt include/generated/autoconf.h ]]
}

# It takes as long as several files, so not for flags that only one or two have.
precompile()
{
	flock 9
	! is_precompiled || return 0
	echo "$source" >>"$header.users"
	(($(sort -u "$header.users" | wc -l) > 2)) || return
	printf '#include "%s"\n' "${forced[@]}" "${common[@]}" >"$header"
	"${flags[@]}" -x c-header -o "$header.new" "$header" && mv "$header.new" "$header.gch"
}

is_precompiled || { mkdir -p "$dir" && precompile 9>"$header.lock"; } || exec "${plain[@]}"

names_file=${rest[-2]}.h
printf '#define %s\n' "${names[@]/=/ }" >"$names_file"
# If it fails, the headers may be to blame: a name of theirs can clash with one of the file's.
said=$("${flags[@]}" -include "$header" -include "$names_file" "${rest[@]}" 2>&1) || exec "${plain[@]}"
[[ -z $said ]] || echo "$said" >&2
