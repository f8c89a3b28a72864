# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Emulated NICs, in pairs that are wired back to back. Pair P has the ends 0 and 1. End E is
# QEMU's device nicP.E, in the PCI slot 4 + 2 P + E, where lib/nics.sh looks for it.
#
#   nicP.0 -- hub -- wireP -- hub -- nicP.1    inside QEMU
#   nicP.0 -- tapP.0 -- wireP -- tapP.1 -- nicP.1    with --taps; here wireP is a bridge
#
# Only a tap gives virtio-net its offloads and several queues. The taps and bridges are in a
# network namespace that has nothing else, and that ends with QEMU.

# What QEMU says of hubs that lead nowhere.
HUB_WARNINGS='warning: (hub [0-9]+ is not connected to host network|.* spare[0-9]+ has no peer)'

# The driver of each pair.
nics=()
taps=false

# add_nics DRIVER:PAIRS
add_nics()
{
	local i

	[[ $1 =~ ^(virtio_net|e1000e):([1-9])$ ]] ||
		die "--nics takes virtio_net:PAIRS or e1000e:PAIRS, not $1."
	for ((i = 0; i < BASH_REMATCH[2]; i++)); do
		nics+=("${BASH_REMATCH[1]}")
	done
	((${#nics[@]} <= 14)) || die "The guest's PCI bus has room for only 14 pairs of NICs."
	[[ ${MODULES[*]} == *e1000e* ]] || MODULES+=(virtio_pci virtio_net e1000e)
}

# plan_nic PAIR END
plan_nic()
{
	local end=$1.$2 model=e1000e backend tap_flags=

	backend=hubport,hubid=$((2 * $1 + $2))
	! $taps || backend=tap,ifname=tap$end,script=no,downscript=no
	if [[ ${nics[$1]} == virtio_net ]]; then
		model=virtio-net-pci
		if $taps; then
			model+=,mq=on,vectors=6 backend+=,queues=2 tap_flags=multi_queue
		fi
		# By default QEMU sends from another thread, when the host gets round to it.
		$wall_clock || model+=,ioeventfd=off,tx=timer,x-txtimer=1000
	fi

	nic_options+=(-netdev "$backend,id=back$end" -device
		"$model,id=nic$end,netdev=back$end,romfile=,addr=$(printf %x $((4 + 2 * $1 + $2)))")
	wiring+="tuntap add tap$end mode tap $tap_flags
		link set tap$end addrgenmode none
		link set tap$end mtu 9000 master wire$1 up
	"
}

# Set "nic_options" for QEMU, and "launcher" to the words that go before it.
plan_nics()
{
	local pair wiring=

	nic_options=() launcher=()
	((${#nics[@]})) || return 0
	mkfifo "$work"/monitor.{in,out}
	nic_options=(-qmp "pipe:$work/monitor" -pidfile "$work/pid")

	for pair in "${!nics[@]}"; do
		wiring+="link add wire$pair type bridge ageing_time 0 mcast_snooping 0
			link set wire$pair addrgenmode none
			link set wire$pair up
		"
		plan_nic "$pair" 0
		plan_nic "$pair" 1
		# Without a spare port, a hub holds up the sender while the other end is not receiving.
		$taps || nic_options+=(-netdev "hubport,hubid=$((2 * pair)),id=spare$pair"
			-netdev "hubport,hubid=$((2 * pair)),id=plug$pair"
			-netdev "hubport,hubid=$((2 * pair + 1)),id=wire$pair,netdev=plug$pair")
	done

	$taps || return 0
	# shellcheck disable=SC2016
	launcher=(unshare --map-root-user --net sh -c 'ip -batch "$0" && exec "$@"' "$work/wiring")
	grep '[a-z]' <<<"$wiring" >"$work/wiring"
}

# monitor COMMAND [ARGUMENTS-IN-JSON]
monitor()
{
	local line

	echo "{\"execute\": \"$1\"${2:+, \"arguments\": $2}}" >&"$to_monitor"
	while read -ru "$from_monitor" line; do
		[[ $line != '{"return"'* ]] || return 0
		[[ $line != '{"error"'* ]] || break
	done
	echo "QEMU refused $1: $line"
	return 1
}

# set_link NAME true|false
set_link()
{
	if [[ -z ${to_monitor-} ]]; then
		exec {to_monitor}<>"$work/monitor.in" {from_monitor}<>"$work/monitor.out"
		monitor qmp_capabilities || return
	fi
	monitor set_link "{\"name\": \"$1\", \"up\": $2}"
}

# set_wire silent|carrier true|false PAIR END: that end is the first to learn of its carrier.
set_wire()
{
	local master=nomaster

	if [[ ! $* =~ ^(silent|carrier)\ (true|false)\ (0|[1-9][0-9]?)\ [01]$ || -z ${nics[$3]-} ]]; then
		echo "There is no such wire, or state of one: $*"
		return 1
	elif [[ $1 == carrier ]]; then
		set_link "nic$3.$4" "$2" && set_link "nic$3.$((1 - $4))" "$2"
	elif $taps; then
		! $2 || master="master wire$3"
		nsenter --target "$(<"$work/pid")" --user --net --preserve-credentials \
			ip -batch - <<<"link set tap$3.$4 $master"
	else
		set_link "wire$3" "$2"
	fi
}
