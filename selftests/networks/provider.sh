# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A provider's network of FRR routers, of any shape, with an L3VPN. The caller sets:
#
#   IGP        isis or ospf
#   LABELS     sr or ldp
#   CORE       its links, each as LINK:METRIC
#   EDGES      the routers that have a customer, called cROUTER, in the VRF "red"
#   PROTECTED  yes for mplsprot-sync on every router, as bfdd's data plane
#
# Otherwise bfdd runs its own sessions. With segment routing each router has a block of labels of
# its own, and they take turns at asking for PHP, for none, and for explicit null.

# shellcheck source=selftests/lib/frr.sh
source "$SELFTESTS/lib/frr.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

INTERVAL_MS=$((10 * SLOW))
ROUTERS=()
declare -A NUMBER=() DEVS=() METRIC=() LOST=()

#          p1 --- p3
#        /  |     |  \
#     pe1   |     |   pe2
#        \  |     |  /
#          p2 --- p4
use_l3vpn()
{
	CORE=(pe1-p1:10 pe1-p2:15 p1-p2:10 p1-p3:10 p2-p4:10 p3-p4:10 p3-pe2:10 p4-pe2:15)
	EDGES=(pe1 pe2)
}

# use_random_core SEED ROUTERS CHORDS: a ring with chords. Few metrics make for many ties.
use_random_core()
{
	local -A linked=()
	local i a b

	RANDOM=$1
	CORE=()
	for ((i = 0; ${#CORE[@]} < $2 + $3; i++)); do
		a=$((i < $2 ? i : RANDOM % $2)) b=$((i < $2 ? (i + 1) % $2 : RANDOM % $2))
		[[ $a != "$b" && -z ${linked[$a $b]-} ]] || continue
		linked[$a $b]=1 linked[$b $a]=1
		CORE+=("r$a-r$b:$((10 + RANDOM % 3 * 10))")
	done
	EDGES=(r0 "r$(($2 / 2))")
	echo "The network is ${CORE[*]}"
}

loopback()
{
	echo "192.0.2.${NUMBER[$1]}"
}

# Only IS-IS gives IPv6 prefixes segments, and zebra cannot install IPv6 VPN routes over IPv4.
has_ipv6_core()
{
	[[ $IGP == isis && $LABELS == sr ]]
}

# segment_lines ROUTER
segment_lines()
{
	local n=${NUMBER[$1]}
	local -a last_hop=("" no-php-flag explicit-null)

	[[ $LABELS == sr ]] || return 0
	cat <<-EOF
		 segment-routing on
		 segment-routing global-block $((16000 + 500 * n)) $((16499 + 500 * n))
		 segment-routing prefix 192.0.2.$n/32 index $n ${last_hop[n % ${LAST_HOPS:-2}]}
	EOF
	! has_ipv6_core || echo " segment-routing prefix 2001:db8::$n/128 index $((100 + n))"
}

# spf_line MS: IS-IS waits that much longer than usual before it computes routes.
spf_line()
{
	echo "spf-delay-ietf init-delay $1 short-delay $(($1 + 10)) long-delay $(($1 + 50))" \
		"holddown $(($1 + 500)) time-to-learn 200"
}

# delay_spf ROUTER MS
delay_spf()
{
	configure_frr "$1" isisd "router isis 1" "$(spf_line "$2")"
}

isisd_lines()
{
	local dev ipv6=

	! has_ipv6_core || ipv6=" ipv6 router isis 1"
	cat <<-EOF
		hostname $1
		router isis 1
		 is-type level-2-only
		 lsp-gen-interval 1
		 $(spf_line 0)
		 net 49.0001.0000.0000.$(printf %04d "${NUMBER[$1]}").00
		$(segment_lines "$1")
		$([[ $LABELS != ldp ]] || echo " mpls ldp-sync")
		exit
		interface lo
		 ip router isis 1
		$ipv6
		 isis passive
		exit
	EOF
	for dev in ${DEVS[$1]}; do
		cat <<-EOF
			interface $dev
			 ip router isis 1
			$ipv6
			 isis network point-to-point
			 isis metric ${METRIC[$dev]}
			 isis hello-interval $SLOW
			 isis hello-multiplier 10
			 no isis hello padding
			 isis bfd
			 isis bfd profile fast
			exit
		EOF
	done
}

ospfd_lines()
{
	local dev

	for dev in ${DEVS[$1]}; do
		cat <<-EOF
			interface $dev
			 ip ospf area 0
			 ip ospf network point-to-point
			 ip ospf cost ${METRIC[$dev]}
			 ip ospf hello-interval $SLOW
			 ip ospf dead-interval $((10 * SLOW))
			 ip ospf bfd
			 ip ospf bfd profile fast
			exit
		EOF
	done
	cat <<-EOF
		interface lo
		 ip ospf area 0
		exit
		router ospf
		 ospf router-id $(loopback "$1")
		 timers throttle lsa all 0
		 timers lsa min-arrival 0
		 capability opaque
		 router-info area
		$(segment_lines "$1")
		$([[ $LABELS != ldp ]] || echo " mpls ldp-sync")
	EOF
}

# Unless TARGETED is no, targeted sessions give the labels for remote alternates. One with a neighbour
# would outlive their link, and the IGP would then use that again before LDP does.
ldpd_lines()
{
	local item

	cat <<-EOF
		mpls ldp
		 router-id $(loopback "$1")
		 discovery hello interval $SLOW
		 discovery hello holdtime $((3 * SLOW))
		 discovery targeted-hello interval $SLOW
		 wait-for-sync 1
		 address-family ipv4
		  discovery transport-address $(loopback "$1")
		  label local allocate host-routes
		  ttl-security disable
	EOF
	for item in "${ROUTERS[@]}"; do
		[[ ${TARGETED-} == no || $item == "$1" || "${DEVS[$1]} " == *"-$item "* ]] ||
			echo "  neighbor $(loopback "$item") targeted"
	done
	for item in ${DEVS[$1]}; do
		printf '%s\n' "  interface $item" "  exit"
	done
}

bfdd_lines()
{
	printf '%s\n' bfd " profile fast" "  "{transmit,receive}"-interval $INTERVAL_MS"
}

# bgpd_lines ROUTER
bgpd_lines()
{
	local edge family peers=

	printf '%s\n' "router bgp 64496" " bgp router-id $(loopback "$1")" " no bgp default ipv4-unicast"
	for edge in "${EDGES[@]}"; do
		[[ $edge != "$1" ]] || continue
		printf " neighbor $(loopback "$edge") %s\n" "remote-as 64496" "update-source $(loopback "$1")" \
			"timers connect 1"
		peers+="  neighbor $(loopback "$edge") activate"$'\n'
	done
	for family in ipv4 ipv6; do
		printf '%s\n' " address-family $family vpn" "$peers exit-address-family"
	done
	printf '%s\n' exit "router bgp 64496 vrf red" " bgp router-id $(loopback "$1")"
	for family in ipv4 ipv6; do
		cat <<-EOF
			 address-family $family unicast
			  redistribute connected
			  redistribute kernel
			  label vpn export auto
			  rd vpn export 64496:${NUMBER[$1]}
			  rt vpn both 64496:1
			  export vpn
			  import vpn
		EOF
	done
}

_number_routers()
{
	local item dev router

	ROUTERS=() NUMBER=() DEVS=() METRIC=()
	for item in "${CORE[@]}"; do
		peer_of "${item%:*}"
		for dev in "${item%:*}" "$PEER"; do
			router=${dev%%-*}
			[[ ${NUMBER[$router]-} ]] || ROUTERS+=("$router")
			: "${NUMBER[$router]:=${#ROUTERS[@]}}"
			DEVS[$router]+=" $dev"
			METRIC[$dev]=${item#*:}
		done
	done
}

_add_customer()
{
	local dev=$1-c$1

	topology "$dev"
	# A VRF that goes with its namespace cannot bring up a veth whose peer has gone, and says so.
	defer ip -n "$NS-$1" link del red
	on "$1" "net.mpls.conf.$dev.input=0" ip -batch - <<-EOF
		link add red type vrf table 10
		link set red up
		link set $dev master red
		address replace ${ll6[$dev]}/64 dev $dev nodad
		route add unreachable default metric 4278198272 vrf red
		route add unreachable ::/0 metric 4278198272 vrf red
	EOF
	printf 'route add default via %s\n' "${ip4[$dev]}" "${ip6[$dev]}" | ip_batch "c$1"
	spawn_on "$1" "routes-$1" bash -c "exec ip -4 monitor route >$TMP/$1.routes 2>&1"
}

# start_bfdd_on ROUTER
start_bfdd_on()
{
	local -a plane=()

	[[ $PROTECTED != yes || ${DATA_PLANE-} == no ]] ||
		plane=(--dplaneaddr "unix:/run/frr/$NS-$1/bfdd_dplane.sock")
	spawn_daemon "$1" bfdd "${plane[@]}" < <(bfdd_lines)
	# Under the whole mesh its own sessions would flap whenever the routers, which share a CPU, all
	# converge. But it spins before each timer, so with a priority it delays the IGP by some 40 ms.
	((${#plane[@]})) || [[ ${ONLY_CUSTOMERS-} ]] || chrt -f -p 3 "${_job_pid[bfdd-$1]}"
}

# protect_router ROUTER: the whole file is these two lines.
protect_router()
{
	printf '%s\n' frr "detect bfd${ENCAPSULATION:+ $ENCAPSULATION} interval ${INTERVAL_MS}ms" |
		sync_file "$1"
	start_sync "$1"
}

# On a loss of carrier ldpd has zebra withdraw the routes, well before the IGP has new ones.
# A zebra that ignores the carrier does not know that the kernel drops nexthop objects.
_leave_carrier_to_bfd()
{
	local -a lines=(-c "configure terminal" -c "no zebra nexthop kernel enable")
	local dev

	for dev in ${DEVS[$1]}; do
		lines+=(-c "interface $dev" -c "no link-detect")
	done
	vty "$1" "${lines[@]}"
}

_start_router()
{
	on "$1" net.mpls.platform_labels=32000 ip -batch - <<-EOF
		address add $(loopback "$1")/32 dev lo
		address add 2001:db8::${NUMBER[$1]}/128 dev lo nodad
	EOF
	# The zebra of FRR 10 keeps a processor busy for as long as it cannot reach mgmtd.
	! type -P mgmtd >/dev/null || start_daemon "$1" mgmtd </dev/null
	start_daemon "$1" zebra --v6-rr-semantics </dev/null
	# That of FRR 8, which has no mgmtd, would reuse a nexthop group that the kernel has shrunk.
	type -P mgmtd >/dev/null || configure_frr "$1" zebra "zebra nexthop-group keep 1"
	[[ $LABELS != ldp ]] || _leave_carrier_to_bfd "$1"
	start_bfdd_on "$1"
	[[ $PROTECTED != yes ]] || protect_router "$1"
	[[ $LABELS != ldp ]] || start_daemon "$1" ldpd < <(ldpd_lines "$1")
	spawn_daemon "$1" "${IGP}d" < <("${IGP}d_lines" "$1")
	[[ " ${EDGES[*]} " != *" $1 "* ]] || spawn_daemon "$1" bgpd < <(bgpd_lines "$1")
}

# Hosts are called ROUTER and cROUTER, with ".6" for IPv6. With ONLY_CUSTOMERS, of IPv4 alone.
_start_mesh()
{
	local -a words=()
	local router

	if [[ -z ${ONLY_CUSTOMERS-} ]]; then
		for router in "${ROUTERS[@]}"; do
			words+=("$router" "$NS-$router" "$(loopback "$router")" also)
		done
		words[-1]=and
	fi
	for router in "${EDGES[@]}"; do
		words+=("c$router" "$NS-c$router" "${ip4[c$router-$router]}" also)
	done
	if has_ipv6_core && [[ -z ${ONLY_CUSTOMERS-} ]]; then
		words[-1]=and
		for router in "${EDGES[@]}"; do
			words+=("$router.6" "$NS-$router" "2001:db8::${NUMBER[$router]}" also)
		done
		words[-1]=and
		for router in "${EDGES[@]}"; do
			words+=("c$router.6" "$NS-c$router" "${ip6[c$router-$router]}" also)
		done
	fi
	unset "words[-1]"
	spawn mesh traffic mesh "${words[@]}"
	read_job mesh
}

# set_pace MS: between the packets of each pair of hosts.
set_pace()
{
	echo "pace $(($1 * 1000 * SLOW))" >&"${_job_in[mesh]}"
	read_job mesh
}

# Fill LOST["FROM TO"] with the milliseconds that a pair has lost since the last time, if any.
read_losses()
{
	LOST=()
	echo report >&"${_job_in[mesh]}"
	while read_job mesh && [[ $REPLY != ok ]]; do
		LOST[${REPLY% *}]=$((${REPLY##* } / 1000))
	done
}

describe_losses()
{
	local pair

	for pair in "${!LOST[@]}"; do
		printf '%s ' "${pair/ />}:${LOST[$pair]}"
	done
}

# is_lossless MS
is_lossless()
{
	read_losses
	pause "$1"
	read_losses
	_why="these pairs lose traffic (ms): $(describe_losses)"
	((${#LOST[@]} == 0))
}

# Every link has an adjacency at both ends, which hears of BFD, and is not shunned for want of LDP.
has_all_adjacencies()
{
	local router dev text

	for router in "${ROUTERS[@]}"; do
		text=$(ask_frr "$router" bfdd "show bfd peers brief" 2>&1) || return
		_why="$router:"$'\n'$text
		for dev in ${DEVS[$router]}; do
			peer_of "$dev"
			[[ $text =~ (${ip4[$PEER]}|${ll6[$PEER]})\ +up ]] || return
		done
		[[ $LABELS != ldp || $(ask_frr "$router" ldpd "show mpls ldp igp-sync") != *"not complete"* ]] ||
			return
	done
}

# No router has a group that is off its working path, or a backup that has yet to be proved.
all_are_armed()
{
	local router

	for router in "${ROUTERS[@]}"; do
		_why=$router$':\n'$(msync "$router" list 2>/dev/null) || return
		[[ $_why == *coverage:* && $_why != *@(lingering|held|settling|degraded|not-installed|not-in-frr):* &&
		   $_why != *[1-9]?(0)\ @(unverified|failed)* ]] || return
		_why=$router$':\n'$(mp "$router" group list) || return
		[[ $_why != *wait-to-restore* ]] || return
	done
}

await_settled()
{
	wait_for 60000 has_all_adjacencies
	set_pace 100
	wait_for 30000 is_lossless 3000
	[[ $PROTECTED == no ]] || wait_for 30000 all_are_armed
}

build_provider()
{
	local router

	_number_routers
	WIRED=1 topology "${CORE[@]%:*}"
	for router in "${EDGES[@]}"; do
		_add_customer "$router"
	done
	for router in "${ROUTERS[@]}"; do
		_start_router "$router"
	done
	_start_mesh
	await_settled
}
