# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# FRR's daemons. Those of a router have a pathspace, named like its namespace.

PATH+=:/usr/lib/frr

# vty ROUTER ARGUMENT...: of vtysh.
vty()
{
	vtysh -N "$NS-$1" "${@:2}" 2>/dev/null
}

# ask_frr ROUTER DAEMON COMMAND...: the same for one daemon, and a hundred times faster.
ask_frr()
{
	traffic vty "/run/frr/$NS-$1/$2.vty" enable "${@:3}"
}

# configure_frr ROUTER DAEMON LINE...
configure_frr()
{
	ask_frr "$1" "$2" "configure terminal" "${@:3}" end >/dev/null
}

# spawn_daemon ROUTER NAME [ARGUMENT]...: with the configuration on standard input.
spawn_daemon()
{
	local dir=/run/frr/$NS-$1
	local -a file=(-f "$dir/$2.conf")

	[[ $2 != mgmtd ]] || file=()
	require_command "$2"
	if [[ ! -d $dir ]]; then
		require_command vtysh
		# The guest has none of a system's own rules for PAM.
		[[ -z ${MPROT_CLOCK-} ]] || echo "account sufficient pam_permit.so" >/etc/pam.d/other
		mkdir -p "$dir"
		defer rm -rf "$dir"
		chown frr "$dir"
	fi
	cat >"$dir/$2.conf"
	rm -f "$dir/$2.vty"
	# In a process group of its own, since ldpd is three processes.
	spawn_on "$1" "$2-$1" setsid "$(type -P "$2")" -N "$NS-$1" "${file[@]}" -P 0 \
		--log "file:$dir/$2.log" "${@:3}" 2>/dev/null
	defer kill_group "${_job_pid[$2-$1]}"
}

# The same, and wait until it can be asked.
start_daemon()
{
	spawn_daemon "$@"
	wait_for 60000 test -S "/run/frr/$NS-$1/$2.vty"
}

kill_group()
{
	kill -KILL -- "-$1" 2>/dev/null
}

# signal_frr ROUTER SIGNAL: to every daemon.
signal_frr()
{
	local job

	for job in {mgmtd,zebra,isisd,ospfd,ldpd,bfdd,bgpd}-"$1"; do
		[[ -z ${_job_pid[$job]-} ]] || kill "-$2" -- "-${_job_pid[$job]}"
	done
}
