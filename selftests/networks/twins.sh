# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Two copies of a random network, with a stand-in for the IGP. Routers rN run mplsprot-sync
# and routers sN do not. The host h hands labelled packets to each.
#
# Label 100 + N leads to router N, by all the shortest paths, and the hop before it pops.
# The bypass of the link from M to N is a tunnel of stock routes, labelled 9000 + 10 M + N.

FAR=1000

# By router, and by "FROM-TO".
declare -A NEIGHBOURS=() METRIC=() BROKEN=() DISTANCE=()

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
}

# _hop TWIN FROM NEAR TO LABEL: add the words for that next hop to the caller's "route".
_hop()
{
	(($3 == $4)) || route+=" as $5"
	route+=" via inet ${ip4[$1$3-$1$2]} dev $1$2-$1$3"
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
	done
}

# _lay_bypass FROM TO
_lay_bypass()
{
	local label=$((9000 + 10 * $1 + $2)) at route

	BROKEN[$1-$2]=on BROKEN[$2-$1]=on
	find_distances
	_next_hops "$1" "$2"
	at=${HOPS[0]}
	echo "neighbour dev r$1-r$2 via ${ip4[r$2-r$1]}" \
		"bypass dev r$1-r$at via ${ip4[r$at-r$1]} push $label" >>"$TMP/r$1.sync"
	while ((at != $2)); do
		_next_hops "$at" "$2"
		route="route add $label"
		_hop r "$at" "${HOPS[0]}" "$2" "$label"
		echo "$route" >>"$TMP/r$at.tunnels"
		at=${HOPS[0]}
	done
	BROKEN=()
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

# build_twins SIZE: of 4 to 10 routers. RANDOM decides the rest.
build_twins()
{
	local -a wires=() taps=()
	local link router near twin

	SIZE=$1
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
		printf 'detect bfd interval %dms\nwtr %ds\n' $((30 * SLOW)) "$SLOW" >>"$TMP/r$router.sync"
		: >>"$TMP/r$router.tunnels"
		for near in ${NEIGHBOURS[$router]}; do
			_lay_bypass "$router" "$near"
		done
	done
	find_distances
	install_routes "${ROUTERS[@]}"
	for router in "${ROUTERS[@]}"; do
		ip_batch "r$router" -M <"$TMP/r$router.tunnels"
		start_sync "r$router"
	done
	for router in "${ROUTERS[@]}"; do
		wait_for 10000 is_armed "r$router"
	done
	_list_flows
	listen "${taps[@]}"
}
