# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Links of emulated NICs, in a guest that was started with --nics. vm/nics.sh is the host's part.

# By device, its "PAIR END".
declare -A _nic=()
# By driver, the pairs that this case has yet to use.
declare -A _spare_pairs=()

_load_driver()
{
	local -a drivers
	local pair modes

	read -ra drivers <<<"${MPROT_NICS-}"
	for pair in "${!drivers[@]}"; do
		[[ ${drivers[pair]} != "$1" ]] || _spare_pairs[$1]+="$pair "
	done
	[[ ${_spare_pairs[$1]-} ]] || skip "there are no emulated NICs for $1"

	# It takes an emulator most of a second to probe an e1000e, so only those in use are bound.
	echo 0 >/sys/bus/pci/drivers_autoprobe
	if [[ $1 == e1000e ]]; then
		printf -v modes '0,0,%.0s' "${drivers[@]}"
		modprobe e1000e ${INTX:+"IntMode=${modes%,}"}
		defer rmmod e1000e
	else
		modprobe -a virtio_pci virtio_net
	fi
}

_unbind()
{
	[[ ! -e $1/driver ]] || echo "${1##*/}" >"$1/driver/unbind"
}

# _plan_nic DEV PAIR END: add to the caller's "script". It is bound anew, and inherits no settings.
_plan_nic()
{
	local device name

	printf -v device /sys/bus/pci/devices/0000:00:%02x.0 $((4 + 2 * $2 + $3))
	_unbind "$device"
	echo "${device##*/}" >"/sys/bus/pci/drivers/${NIC/_net/-pci}/bind"
	defer _unbind "$device"

	_nic[$1]="$2 $3"
	for name in "$device"/{,virtio*/}net/*; do
		[[ ! -e $name ]] || script+="link set ${name##*/} netns $NS-${1%%-*} name $1 address ${mac[$1]}"$'\n'
	done
}

# _plan_nics DEV PEER
_plan_nics()
{
	local pair

	[[ -v _spare_pairs[$NIC] ]] || _load_driver "$NIC"
	pair=${_spare_pairs[$NIC]%% *}
	[[ $pair ]] || fail "No pair of NICs is left for $1"
	_spare_pairs[$NIC]=${_spare_pairs[$NIC]#* }
	_plan_nic "$1" "$pair" 0
	_plan_nic "$2" "$pair" 1
}

# _set_wire silent|carrier true|false DEV
_set_wire()
{
	# shellcheck disable=SC2086
	_ask_host wire "$1" "$2" ${_nic[$3]} </dev/null >&2 || fail "The host did not change the wire of $3"
}

_is_operational()
{
	[[ $(ip -n "$NS-${1%%-*}" -br link show "$1") == *" UP "* ]]
}

# await_link LINK...: until both ends can send. A NIC takes time to negotiate, and the kernel
# up to a second to start its queues.
await_link()
{
	local link

	for link; do
		peer_of "$link"
		wait_for 20000 _is_operational "$link"
		wait_for 20000 _is_operational "$PEER"
	done
}

# break_nics silent|carrier LINK. With MSI-X, QEMU 7.2's e1000e does not interrupt for a loss of
# carrier. "INTX=1 NIC=e1000e topology ..." has the driver use a legacy interrupt.
break_nics()
{
	# The wire outlasts the case.
	defer _set_wire "$1" true "$2"
	_set_wire "$1" false "$2"
}

# mend_nics silent|carrier LINK
mend_nics()
{
	_set_wire "$1" true "$2"
}

# nic_counter DEV NAME: print that counter of "ethtool -S".
nic_counter()
{
	on "${1%%-*}" ethtool -S "$1" | awk -v name="$2:" '$1 == name { print $2; found = 1 } END { exit !found }'
}

# defer_interrupts DEV USEC: after a packet, NAPI polls at that interval with the interrupt off,
# until it has found nothing twice.
defer_interrupts()
{
	# shellcheck disable=SC2016
	ip netns exec "$NS-${1%%-*}" bash -c \
		'echo "$1" >"$0/gro_flush_timeout" && echo "$2" >"$0/napi_defer_hard_irqs"' \
		"/sys/class/net/$1" $(($2 * 1000)) $(($2 ? 2 : 0))
}

# throttle_interrupts DEV USEC: the least time between an e1000e's interrupts. Its next interrupt
# may write the last adaptive value over the new one, so this sets it again after that.
throttle_interrupts()
{
	on "${1%%-*}" ethtool -C "$1" rx-usecs $(($2 - 1))
	pause 20
	on "${1%%-*}" ethtool -C "$1" rx-usecs "$2"
}
