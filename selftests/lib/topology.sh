# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Routers are namespaces. The link a-b is a veth pair: device a-b in router a,
# and b-a in b. A second link between them is a-b-2 and b-a-2.

# By device.
declare -A ip4=() ip6=() ll6=() mac=()

declare -A _routers=()
_links=0

# on ROUTER [SYSCTL=VALUE]... COMMAND...
on()
{
	in_netns "/run/netns/$NS-$1" "${@:2}"
}

# ip_batch ROUTER [OPTION]...: one process for all the commands on standard input.
ip_batch()
{
	ip -n "$NS-$1" "${@:2}" -batch -
}

# Set PEER to the device at the other end of a link.
peer_of()
{
	local rest=${1#*-}

	PEER=${rest%%-*}-${1%%-*}
	[[ $rest != *-* ]] || PEER+=-${rest#*-}
}

_remove_routers()
{
	((${#_routers[@]})) || return 0
	printf "netns del $NS-%s\n" "${!_routers[@]}" >"$TMP/batch"
	ip -force -batch "$TMP/batch" 2>/dev/null
}

# _plan_end DEV SIDE: add to the caller's "commands" and "settings".
_plan_end()
{
	local dev=$1 router=${1%%-*} host=$((_links % 64 * 4 + $2))
	local -a nets=(198.51.100 203.0.113)

	ip4[$dev]=${nets[_links / 64]}.$host
	printf -v "ip6[$dev]" 2001:db8:%x::%d $((_links + 1)) "$2"
	printf -v "ll6[$dev]" fe80::%x:%d $((_links + 1)) "$2"
	printf -v "mac[$dev]" 02:00:00:00:%02x:%02x $((_links + 1)) "$2"

	commands[$router]+="link set $dev addrgenmode none
		link set $dev up
		address add ${ip4[$dev]}/30 dev $dev
		address add ${ip6[$dev]}/64 dev $dev nodad
		address add ${ll6[$dev]}/64 dev $dev nodad
	"
	settings[$router]+=" net.mpls.conf.$dev.input=1"
}

# _plan_veth DEV SIDE PEER-ROUTER PEER-WORDS
_plan_veth()
{
	# The kernel delays a veth's link events if both ends have the same index.
	script+="link add $1 netns $NS-${1%%-*} index $((999 + 2 * _links + $2)) address ${mac[$1]}"
	script+=" type veth peer netns $NS-$3 $4"$'\n'
}

# _plan_wire_end DEV SIDE OTHER-DEV: add to the caller's "wiring" too.
_plan_wire_end()
{
	_plan_veth "$1" "$2" wire "name $1 index $((1999 + 2 * _links + $2))"
	commands[wire]+="link set $1 addrgenmode none up"$'\n'
	wiring+="qdisc add dev $1 clsact
		filter add dev $1 ingress pref 1000 matchall action mirred egress redirect dev $3
	"
}

_plan_link()
{
	((_links < 128)) || fail "There are addresses for only 128 links"
	peer_of "$1"
	_plan_end "$1" 1
	_plan_end "$PEER" 2
	if [[ ${NIC-} ]]; then
		_plan_nics "$1" "$PEER"
	elif [[ ${WIRED-} ]]; then
		_plan_router wire
		_plan_wire_end "$1" 1 "$PEER"
		_plan_wire_end "$PEER" 2 "$1"
	else
		_plan_veth "$1" 1 "${PEER%%-*}" "name $PEER index $((1001 + 2 * _links)) address ${mac[$PEER]}"
	fi
	((++_links))
}

_plan_router()
{
	[[ $1 =~ ^[A-Za-z0-9]+$ ]] || fail "A router cannot be called \"$1\""
	[[ -z ${_routers[$1]-} ]] || return 0
	_routers[$1]=1
	script+="netns add $NS-$1"$'\n'
	commands[$1]=$'link set lo up\n'
	settings[$1]="net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
		net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0
		net.ipv6.conf.all.keep_addr_on_down=1 net.ipv6.conf.default.accept_dad=0
		net.mpls.platform_labels=10000 net.mpls.conf.lo.input=1"
	# A tail loss probe is sent whenever the receiver is slow, and would pass for a loss.
	settings[$1]+=" net.ipv4.tcp_early_retrans=0"
}

# topology {LINK | ROUTER}...: make them, and the routers at the links' ends. With WIRED=1
# the links pass through the namespace "wire", where break_wires can get at both ends at once.
# With NIC=DRIVER they are pairs of emulated NICs.
topology()
{
	local -A commands=() settings=()
	local item router script='' wiring=

	for item; do
		_plan_router "${item%%-*}"
		[[ $item == *-* ]] || continue
		peer_of "$item"
		_plan_router "${PEER%%-*}"
		_plan_link "$item"
	done

	ip -batch - <<<"${script%$'\n'}"
	for router in "${!commands[@]}"; do
		# shellcheck disable=SC2086
		on "$router" ${settings[$router]} ip -batch - <<<"${commands[$router]}"
	done
	[[ -z $wiring ]] || tc -n "$NS-wire" -batch - <<<"$wiring"
	for item; do
		[[ -z ${_nic[$item]-} ]] || await_link "$item"
	done
}

# _on_wires PROGRAM FORMAT LINK...: a line of its batch for each end. No daemon runs in between.
_on_wires()
{
	local link

	for link in "${@:3}"; do
		peer_of "$link"
		# shellcheck disable=SC2059
		printf "$2\n" "$link" "$PEER"
	done >"$TMP/wires"
	chrt -f 1 "$1" -n "$NS-wire" -batch "$TMP/wires"
}

# break_wires silent|carrier LINK...
break_wires()
{
	if [[ $1 == silent ]]; then
		_on_wires tc "filter add dev %s ingress pref 999 matchall action drop" "${@:2}"
	else
		_on_wires ip "link set %s down" "${@:2}"
	fi
}

# mend_wires silent|carrier LINK...
mend_wires()
{
	if [[ $1 == silent ]]; then
		_on_wires tc "filter del dev %s ingress pref 999" "${@:2}"
	else
		_on_wires ip "link set %s up" "${@:2}"
	fi
}

# silence DEV...: lose all that these send. The sender is told nothing.
silence()
{
	local dev

	for dev; do
		tc -n "$NS-${dev%%-*}" -batch - <<-EOF
			qdisc replace dev $dev clsact
			filter add dev $dev egress pref 999 matchall action trap
		EOF
	done
}

unsilence()
{
	local dev

	for dev; do
		tc -n "$NS-${dev%%-*}" filter del dev "$dev" egress pref 999
	done
}

# lose DEV PERCENT: of all that DEV sends.
lose()
{
	tc -n "$NS-${1%%-*}" qdisc replace dev "$1" root netem loss "$2%"
}

cut_link()
{
	peer_of "$1"
	silence "$1" "$PEER"
}

mend_link()
{
	peer_of "$1"
	unsilence "$1" "$PEER"
}

# carrier_off DEV: by taking the other end down, which also loses its routes.
carrier_off()
{
	peer_of "$1"
	ip -n "$NS-${PEER%%-*}" link set "$PEER" down
}

# refused_by DEV...: print how many packets those veths have refused to send. One does so for
# some microseconds of carrier_off, when its other end has stopped and it still has carrier.
refused_by()
{
	local dev sum=0

	for dev; do
		read_json ip -n "$NS-${dev%%-*}" -j -s link show "$dev"
		# shellcheck disable=SC2154
		sum=$((sum + ${field[stats64.tx.dropped]}))
	done
	echo "$sum"
}

carrier_on()
{
	peer_of "$1"
	ip_batch "${PEER%%-*}" <<-EOF
		link set $PEER up
		address replace ${ll6[$PEER]}/64 dev $PEER nodad
	EOF
}
