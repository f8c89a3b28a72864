# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Four FRR routers that run IS-IS, and a source of labelled packets for b's loopback.
#
#   h --- a --- b
#         |     |
#         d --- c

# shellcheck source=selftests/lib/frr.sh
source "$SELFTESTS/lib/frr.sh"

ROUTERS=(a b c d)
declare -A NUMBER=([a]=1 [b]=2 [c]=3 [d]=4) LINKS=([a]="a-b a-d" [b]="b-a b-c" [c]="c-b c-d" [d]="d-a d-c")
SRGB=16000

# isis_configuration ROUTER sr|ldp
isis_configuration()
{
	local n=${NUMBER[$1]} dev

	cat <<-EOF
		router isis 1
		 lsp-gen-interval 1
		 spf-interval 1
		 net 49.0001.0000.0000.000$n.00
		 is-type level-2-only
	EOF
	[[ $2 != sr ]] || cat <<-EOF
		 segment-routing on
		 segment-routing global-block $SRGB $((SRGB + 999))
		 segment-routing prefix 192.0.2.$n/32 index $n
	EOF
	printf '%s\n' exit "interface lo" " ip router isis 1" " isis passive" exit
	for dev in ${LINKS[$1]}; do
		cat <<-EOF
			interface $dev
			 ip router isis 1
			 isis network point-to-point
			 isis hello-interval $((SLOW > 1 ? 3 : 1))
			 isis hello-multiplier 3
			 no isis hello padding
		EOF
		[[ $2 != sr ]] || echo " isis fast-reroute ti-lfa"
		echo exit
	done
}

ldp_configuration()
{
	local -a links

	read -ra links <<<"${LINKS[$1]}"
	cat <<-EOF
		mpls ldp
		 router-id 192.0.2.${NUMBER[$1]}
		 discovery hello interval $((SLOW > 1 ? 3 : 1))
		 address-family ipv4
		  discovery transport-address 192.0.2.${NUMBER[$1]}
		$(printf '  interface %s\n  exit\n' "${links[@]}")
	EOF
}

# ospf_configuration ROUTER [WORD]: with segment routing. The word is for the router's own prefix.
ospf_configuration()
{
	local n=${NUMBER[$1]} dev

	for dev in ${LINKS[$1]}; do
		printf '%s\n' "interface $dev" " ip ospf network point-to-point" \
			" ip ospf hello-interval $((SLOW > 1 ? 3 : 1))" " ip ospf area 0" exit
	done
	cat <<-EOF
		interface lo
		 ip ospf area 0
		exit
		router ospf
		 ospf router-id 192.0.2.$n
		 capability opaque
		 router-info area
		 segment-routing on
		 segment-routing global-block $SRGB $((SRGB + 999))
		 segment-routing prefix 192.0.2.$n/32 index $n ${2-}
	EOF
}

# start_zebra ROUTER: and give the router its address.
start_zebra()
{
	on "$1" sysctl -qw net.mpls.platform_labels=$((SRGB + 1000))
	ip -n "$NS-$1" address add "192.0.2.${NUMBER[$1]}/32" dev lo
	start_daemon "$1" zebra </dev/null
}

# frr_network sr|ldp
frr_network()
{
	local router

	topology h-a a-b b-c c-d d-a
	for router in "${ROUTERS[@]}"; do
		start_zebra "$router"
		start_daemon "$router" isisd < <(isis_configuration "$router" "$1")
		[[ $1 != ldp ]] || start_daemon "$router" ldpd < <(ldp_configuration "$router")
	done

	LABEL=$((SRGB + NUMBER[b]))
	[[ $1 != ldp ]] || wait_for 120000 find_ldp_label
	[[ $1 != sr ]] || wait_for 120000 all_have_segments
	WAIT=120000 await_way a-b
}

# Router a can have its backups before those along them have the labels.
all_have_segments()
{
	local router other

	for router in "${ROUTERS[@]}"; do
		_why=$router$':\n'$(ip -n "$NS-$router" -M route show)
		for other in "${ROUTERS[@]}"; do
			[[ $other == "$router" || $_why == *$'\n'"$((SRGB + NUMBER[$other])) "* ]] || return
		done
	done
}

find_ldp_label()
{
	LABEL=$(vty a -d ldpd -c 'show mpls ldp binding 192.0.2.2/32' |
		awk '$2 == "192.0.2.2/32" { print $4; exit }')
	[[ $LABEL =~ ^[0-9]+$ ]]
}

has_way()
{
	_why=$(ip -n "$NS-a" -M route show)
	[[ $_why =~ (^|$'\n')$LABEL\ [^$'\n']*\ dev\ $1 ]]
}

# await_way DEV: until a's stock route for b leaves there.
await_way()
{
	wait_for "${WAIT:-30000}" has_way "$1"
}

# protect_network sr|ldp INTERVAL: a repairs, and the others answer its BFD.
protect_network()
{
	local router

	for router in "${ROUTERS[@]}"; do
		sync_file "$router" <<<"detect bfd interval $2"$'\nwtr 1s'
	done
	if [[ $1 == sr ]]; then
		echo "frr pathspace $NS-a"
	else
		ip -n "$NS-d" -M route add 9000 as 9001 via inet "${ip4[c-d]}"
		ip -n "$NS-c" -M route add 9001 via inet "${ip4[b-c]}"
		echo "neighbour dev a-b via ${ip4[b-a]} bypass dev a-d via ${ip4[d-a]} push 9000"
	fi >>"$TMP/a.sync"
	for router in "${ROUTERS[@]}"; do
		start_sync "$router"
	done
}

is_protected()
{
	local group

	mp a lsp show "$LABEL" &>/dev/null && show a lsp "$LABEL" || return
	group=${field[branch.0.group]}
	has_state a "trigger sync:a-b:${ip4[b-a]}" bfd.state=up "bfd.detection_time<=999999" &&
		has_state a "group $group" state=normal unprotected=false "active=sync:a-b:*"
}

await_protected()
{
	await_way a-b
	wait_for 60000 is_protected
}
