# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Two copies of a random network, with a stand-in for the IGP. Routers rN are protected
# and routers sN are not. The host h hands labelled packets to each.
#
# Label 100 + N leads to router N, by all the shortest paths, and the hop before it pops.
# The bypass of the link from M to N is a tunnel of stock routes, labelled 9000 + 10 M + N.
#
# Set WAY_BACK for IP routes to each router's 192.0.2.(1 + N), by which probes return, and
# ONE_HOP for routes that take only the first of the shortest paths.

FAR=1000

# By router, and by "FROM-TO".
declare -A NEIGHBOURS=() METRIC=() BROKEN=() DISTANCE=() BYPASS=()

# shuffle ARRAY
shuffle()
{
	local -n items=$1
	local i j item

	for ((i = ${#items[@]} - 1; i > 0; i--)); do
		j=$((RANDOM % (i + 1)))
		item=${items[i]} items[i]=${items[j]} items[j]=$item
	done
}

# A ring, so that every link has a bypass, and chords. So few metrics make for ties.
_invent_links()
{
	local i from to

	LINKS=()
	for ((i = 0; ${#LINKS[@]} < SIZE + 2; i++)); do
		from=$i to=$(((i + 1) % SIZE))
		((i < SIZE)) || from=$((RANDOM % SIZE)) to=$((RANDOM % SIZE))
		[[ $from != "$to" && -z ${METRIC[$from-$to]-} ]] || continue
		METRIC[$from-$to]=$((1 + RANDOM % 3))
		METRIC[$to-$from]=${METRIC[$from-$to]}
		NEIGHBOURS[$from]+=" $to" NEIGHBOURS[$to]+=" $from"
		LINKS+=("$from-$to:${METRIC[$from-$to]}")
	done
}

# Fill DISTANCE, over the links that are not BROKEN.
find_distances()
{
	local from to by length

	for from in "${ROUTERS[@]}"; do
		for to in "${ROUTERS[@]}"; do
			DISTANCE[$from-$to]=$((from == to ? 0 : ${METRIC[$from-$to]-$FAR}))
			[[ -z ${BROKEN[$from-$to]-} ]] || DISTANCE[$from-$to]=$FAR
		done
	done
	for by in "${ROUTERS[@]}"; do
		for from in "${ROUTERS[@]}"; do
			for to in "${ROUTERS[@]}"; do
				length=$((${DISTANCE[$from-$by]} + ${DISTANCE[$by-$to]}))
				((length >= ${DISTANCE[$from-$to]})) || DISTANCE[$from-$to]=$length
			done
		done
	done
}

# _next_hops FROM TO: set HOPS to the neighbours on the shortest paths.
_next_hops()
{
	local near

	HOPS=()
	for near in ${NEIGHBOURS[$1]}; do
		[[ ${BROKEN[$1-$near]-} ]] ||
			((${METRIC[$1-$near]} + ${DISTANCE[$near-$2]} != ${DISTANCE[$1-$2]})) ||
			HOPS+=("$near")
	done
	[[ -z ${ONE_HOP-} ]] || HOPS=("${HOPS[@]::1}")
}

# _hop TWIN FROM NEAR TO LABEL: add the words for that next hop to the caller's "route".
_hop()
{
	(($3 == $4)) || route+=" as $5"
	route+=" via inet ${ip4[$1$3-$1$2]} dev $1$2-$1$3"
}

# _install_ip_routes FROM: only the protected copy sends anything that needs them.
_install_ip_routes()
{
	local to route script=

	for to in "${ROUTERS[@]}"; do
		((to != $1)) || continue
		_next_hops "$1" "$to"
		route="blackhole 192.0.2.$((1 + to))"
		((${#HOPS[@]} == 0)) || route="192.0.2.$((1 + to)) via ${ip4[r${HOPS[0]}-r$1]}"
		script+="route replace $route"$'\n'
	done
	ip_batch "r$1" <<<"$script"
}

# install_routes ROUTER...: in both copies. A route that leads nowhere now is withdrawn.
install_routes()
{
	local from twin to near route script

	for from; do
		for twin in r s; do
			script=
			for to in "${ROUTERS[@]}"; do
				((to != from)) || continue
				_next_hops "$from" "$to"
				route="route replace $((100 + to))"
				for near in "${HOPS[@]}"; do
					route+=" nexthop"
					_hop "$twin" "$from" "$near" "$to" $((100 + to))
				done
				# Only a route that exists can be deleted.
				((${#HOPS[@]})) || route+=" dev lo"$'\n'"route del $((100 + to))"
				script+=$route$'\n'
			done
			ip_batch "$twin$from" -M <<<"$script"
		done
		[[ -z ${WAY_BACK-} ]] || _install_ip_routes "$from"
	done
}

# _lay_bypass FROM TO: BYPASS gets the words for its first hop.
_lay_bypass()
{
	local label=$((9000 + 10 * $1 + $2)) at route

	BROKEN[$1-$2]=on BROKEN[$2-$1]=on
	find_distances
	_next_hops "$1" "$2"
	at=${HOPS[0]}
	BYPASS[$1-$2]="dev r$1-r$at via ${ip4[r$at-r$1]} push $label"
	while ((at != $2)); do
		_next_hops "$at" "$2"
		route="route add $label"
		_hop r "$at" "${HOPS[0]}" "$2" "$label"
		echo "$route" >>"$TMP/r$at.tunnels"
		at=${HOPS[0]}
	done
	BROKEN=()
}

# bypass_route add|del FROM TO: mend or break that bypass, at its last hop before TO.
bypass_route()
{
	local label=$((9000 + 10 * $2 + $3)) found router

	found=$(grep -H "^route add $label via" "$TMP"/r*.tunnels)
	router=${found%%.tunnels:*} found=${found#*.tunnels:}
	ip_batch "${router##*/}" -M <<<"${found/add/$1}"
}

# Set PAIRS to each "FROM-TO", and FLOWS to the words for rFROM-TO and sFROM-TO.
_list_flows()
{
	local from to twin

	PAIRS=() FLOWS=()
	for from in "${ROUTERS[@]}"; do
		for to in "${ROUTERS[@]}"; do
			((from != to)) || continue
			PAIRS+=("$from-$to")
			for twin in r s; do
				FLOWS+=(also flow "$twin$from-$to" netns "$NS-h" dev "h-$twin$from"
					to "${mac[$twin$from-h]}" labels $((100 + to))
					src "192.0.2.$((100 + from))" dst "192.0.2.$((1 + to))"
					offset $((${#PAIRS[@]} * 200 * SLOW)))
			done
		done
	done
	FLOWS=("${FLOWS[@]:1}")
}

is_armed()
{
	_why=$(msync "$1" list 2>&1)
	[[ $_why == *" protected, 0 not"* ]]
}

# arm_with_sync PROBE-INTERVAL
arm_with_sync()
{
	local router near

	for router in "${ROUTERS[@]}"; do
		{
			printf '%s\n' "detect bfd interval $((30 * SLOW))ms" "wtr ${SLOW}s" "probe interval $1"
			for near in ${NEIGHBOURS[$router]}; do
				echo "neighbour dev r$router-r$near via ${ip4[r$near-r$router]}" \
					"bypass ${BYPASS[$router-$near]}"
			done
		} | sync_file "r$router"
		start_sync "r$router"
	done
	for router in "${ROUTERS[@]}"; do
		wait_for 10000 is_armed "r$router"
	done
}

# build_twins NUMBER: of five or six routers. That digit and SEED decide the rest.
build_twins()
{
	local -a wires=() taps=()
	local link router near twin

	RANDOM=$((${SEED:-1} * 10 + $1))
	SIZE=$((5 + RANDOM % 2))
	mapfile -t ROUTERS < <(seq 0 $((SIZE - 1)))
	_invent_links
	for twin in r s; do
		for link in "${LINKS[@]%:*}"; do
			wires+=("$twin${link/-/-$twin}")
		done
		wires+=("${ROUTERS[@]/#/h-$twin}")
	done
	topology "${wires[@]}"

	for router in "${ROUTERS[@]}"; do
		for twin in r s; do
			ip -n "$NS-$twin$router" address add "192.0.2.$((1 + router))/32" dev lo
			taps+=("$twin$router:udp:9")
		done
		: >>"$TMP/r$router.tunnels"
		for near in ${NEIGHBOURS[$router]}; do
			_lay_bypass "$router" "$near"
		done
	done
	find_distances
	install_routes "${ROUTERS[@]}"
	for router in "${ROUTERS[@]}"; do
		ip_batch "r$router" -M <"$TMP/r$router.tunnels"
	done
	_list_flows
	listen "${taps[@]}"
}
