# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Any network that mplsprot-plan has planned. Its routers are r0, r1 and so on. LSP number N
# carries the flow fN, to an address that its egresses have.

# shellcheck disable=SC2034
PLANS=$SELFTESTS/../tools/examples/plan
MAX_ROUTERS=64
# µs between any two packets. It leaves the CPU time for BFD.
SPACING=$((150 * SLOW))
PLAN_TIMERS=(--interval "$((10 * SLOW))ms" --wtr "$((50 * SLOW))ms")

# The plan's JSON; and by their names in it, each router's own, and each link's and LSP's number.
declare -A plan=() router_of=() link_of=() lsp_of=()

# make_plan ARGUMENT...: the files go to $TMP/plan.
make_plan()
{
	local key value i

	mplsprot-plan "${PLAN_TIMERS[@]}" --json -o "$TMP/plan" "$@" >"$TMP/plan.json" \
		2>"$TMP/plan.warnings" || fail "$(<"$TMP/plan.warnings")"
	json_fields <"$TMP/plan.json" | grep -vE '^lsps\.[0-9]+\.(working|backups)' >"$TMP/plan.fields"
	plan=()
	while IFS=$'\t' read -r key value; do
		plan[$key]=$value
	done <"$TMP/plan.fields"

	((${plan[routers.length]} <= MAX_ROUTERS)) || fail "There is room for $MAX_ROUTERS routers"
	for ((i = 0; i < ${plan[routers.length]}; i++)); do
		router_of[${plan[routers.$i.name]}]=r$i
	done
	for ((i = 0; i < ${plan[links.length]}; i++)); do
		link_of[${plan[links.$i.name]}]=$i
	done
	for ((i = 0; i < ${plan[lsps.length]}; i++)); do
		lsp_of[${plan[lsps.$i.name]}]=$i
	done
}

# routers_at KEY: set ROUTERS to those in that list of the plan.
routers_at()
{
	local i

	ROUTERS=()
	for ((i = 0; i < ${plan[$1.length]}; i++)); do
		ROUTERS+=("${router_of[${plan[$1.$i]}]}")
	done
}

# egresses_of LSP: likewise.
egresses_of()
{
	routers_at "lsps.$1.to"
	[[ -z ${plan[lsps.$1.repair]-} ]] || ROUTERS+=("${router_of[${plan[lsps.$1.repair]}]}")
}

_wire_plan()
{
	local -A addresses=() queues=()
	local i side end far router script=''

	for ((i = 0; i < ${plan[links.length]}; i++)); do
		for side in 0 1; do
			end=links.$i.ends.$side far=links.$i.ends.$((!side))
			router=${router_of[${plan[$end.router]}]}
			((side)) && script+=" type veth peer" || script+=$'\nlink add'
			script+=" name ${plan[$end.dev]} netns $NS-$router index $((1000 + 2 * i + side))"
			addresses[$router]+="link set dev ${plan[$end.dev]} up
				address add ${plan[$end.address]} peer ${plan[$far.address]} dev ${plan[$end.dev]}
			"
			queues[$router]+="qdisc add dev ${plan[$end.dev]} clsact"$'\n'
		done
	done
	ip -batch - <<<"$script"
	for router in "${router_of[@]}"; do
		ip_batch "$router" <<<"${addresses[$router]}address add 2001:db8:0:1::${router#r} dev lo nodad"
		tc -n "$NS-$router" -batch - <<<"${queues[$router]}"
	done
}

# Set FLOWS to the words for all of them, and PERIOD to the µs between two packets of one.
_route_lsps()
{
	local -A commands=()
	local i router address

	FLOWS=()
	for ((i = 0; i < ${plan[lsps.length]}; i++)); do
		printf -v address 2001:db8:0:2::%x "$i"
		egresses_of "$i"
		for router in "${ROUTERS[@]}"; do
			commands[$router]+="address replace $address dev lo nodad"$'\n'
		done
		router=${router_of[${plan[lsps.$i.from]}]}
		commands[$router]+="route replace $address dev ${plan[lsps.$i.dev]}"$'\n'
		FLOWS+=(also flow "f$i" netns "$NS-$router" udp "$address" src "2001:db8:0:1::${router#r}"
			offset $((i * SPACING)))
	done
	for router in "${!commands[@]}"; do
		ip_batch "$router" <<<"${commands[$router]}"
	done
	PERIOD=$(((i > 10 ? i : 10) * SPACING))
	FLOWS=(interval "$PERIOD" "${FLOWS[@]:1}")
}

is_settled()
{
	local router

	for router in "${router_of[@]}"; do
		mp "$router" metrics
	done >"$TMP/metrics"
	! _why=$(grep -m 3 -E '_failed\{.* 1$|(_resolved\{.*|state="(up|normal|verified)"\}) 0$' "$TMP/metrics")
}

await_settled()
{
	# A BFD session that is down sends once a second.
	pause 2500
	wait_for 30000 is_settled
}

apply_plan()
{
	local i

	for ((i = 0; i < ${plan[routers.length]}; i++)); do
		configure "r$i" <"$TMP/plan/${plan[routers.$i.file]}"
	done
}

# build_planned ARGUMENT...: plan it, build it, and listen on every router.
build_planned()
{
	make_plan "$@"
	ulimit -n $((${plan[lsps.length]} + 1024))
	topology "${router_of[@]}"
	_wire_plan
	apply_plan
	_route_lsps
	listen apart "${router_of[@]/%/:udp:9}"
	# A flow is owed only to its egresses.
	_receivers=()
	await_settled
}

# set_links add|del KEY [ROUTER]: cut the links of that list silently, or mend them. One end
# loses what goes either way: that of the router, if there is one, so that it is all one moment.
set_links()
{
	local -A commands=()
	local i end way router

	for ((i = 0; i < ${plan[$2.length]}; i++)); do
		end=links.${link_of[${plan[$2.$i]}]}.ends.0
		[[ ${3:-${plan[$end.router]}} == "${plan[$end.router]}" ]] || end=${end%0}1
		router=${router_of[${plan[$end.router]}]}
		for way in ingress egress; do
			commands[$router]+="filter $1 dev ${plan[$end.dev]} $way pref 999"
			[[ $1 == del ]] || commands[$router]+=" matchall action trap"
			commands[$router]+=$'\n'
		done
	done
	for router in "${!commands[@]}"; do
		tc -n "$NS-$router" -batch - <<<"${commands[$router]}"
	done
}

# set_failure add|del NUMBER
set_failure()
{
	set_links "$1" "failures.$2.links" "${plan[failures.$2.router]-}"
}

# Fill "fate" and "owed", by LSP, for a failure's number.
_predict()
{
	local i lsp

	for ((i = 0; i < ${plan[lsps.length]}; i++)); do
		routers_at "lsps.$i.to"
		fate[i]=untouched owed[i]=${ROUTERS[*]}
	done
	for ((i = 0; i < ${plan[failures.$1.lsps.length]}; i++)); do
		lsp=${lsp_of[${plan[failures.$1.lsps.$i.name]}]}
		routers_at "failures.$1.lsps.$i.reaches"
		fate[lsp]=${plan[failures.$1.lsps.$i.fate]} owed[lsp]=${ROUTERS[*]}
	done
}

# _measure LSP: set its "missed" packets, at the worst of the leaves that it is owed.
_measure()
{
	local sent=${seen[f$1.sent]} total=0 router key got

	missed[$1]=0
	egresses_of "$1"
	for router in "${ROUTERS[@]}"; do
		key=f$1@$router
		got=${seen[$key.received]-0}
		doubled[$1]=$((${doubled[$1]-0} + ${seen[$key.duplicated]-0}))
		total=$((total + got))
		[[ " ${owed[$1]} " != *" $router "* ]] || ((sent - got < missed[$1])) ||
			missed[$1]=$((sent - got))
	done
	[[ -z ${plan[lsps.$1.repair]-} ]] || missed[$1]=$((sent - total))
}

# _arrives_as_owed LSP: each of the last packets came once where it should, and nowhere else.
_arrives_as_owed()
{
	local router want

	egresses_of "$1"
	for router in "${ROUTERS[@]}"; do
		[[ " ${owed[$1]} " == *" $router "* ]] && want=${seen[f$1.sent]} || want=0
		((${seen[f$1@$router.received]-0} == want && !${seen[f$1@$router.duplicated]-0})) || return
	done
}

# _judge LSP: print its row, unless it is untouched as predicted. False if it is not as predicted.
_judge()
{
	local outage=$((missed[$1] * PERIOD)) limit=0 predicted=${fate[$1]} measured verdict=''

	# The time is a count of packets, so it may be one too long. News takes time to travel, too.
	if [[ ${fate[$1]} != @(untouched|hitless) ]]; then
		limit=$((plan[detection_time] + PERIOD + 2000 * SLOW + LATE))
	fi
	[[ $predicted != repaired ]] || predicted="<= $((plan[detection_time] / 1000)) ms"
	printf -v measured '%d.%d ms' $((outage / 1000)) $((outage % 1000 / 100))

	if ! _arrives_as_owed "$1"; then
		verdict="  WRONG: it does not settle as planned"
	elif [[ ${owed[$1]} ]] && ((outage > limit || doubled[$1])); then
		verdict="  WRONG: ${missed[$1]} packets lost, ${doubled[$1]} doubled"
	elif [[ ${fate[$1]} == @(lost|ended) ]]; then
		measured=${owed[$1]:+partly }lost
	fi
	if [[ $verdict || ${fate[$1]} != untouched ]]; then
		printf '  %10s  %11s  %s%s\n' "$predicted" "$measured" "${plan[lsps.$1.name]}" "$verdict"
	else
		((++calm))
	fi
	[[ -z $verdict ]]
}

# try_failure NUMBER: under traffic, and then mend it. Adds to WRONG the LSPs that defy the plan.
try_failure()
{
	local -a fate=() owed=() missed=() doubled=()
	local i calm=0

	_predict "$1"
	start_flow r0 "${FLOWS[@]}"
	pause $((20 * SLOW + PERIOD / 1000))
	set_failure add "$1"
	pause $((100 * SLOW + 2 * PERIOD / 1000))
	collect
	for i in "${!fate[@]}"; do
		_measure "$i"
	done

	# BFD on a bypass is slower, and an alert may be withdrawn when that falls.
	pause $((500 * SLOW))
	send r0 count 2 "${FLOWS[@]}"
	collect
	printf '\n%s\n  %10s  %11s  %s\n' "${plan[failures.$1.name]}" PREDICTED MEASURED LSP
	for i in "${!fate[@]}"; do
		_judge "$i" || ((++WRONG))
	done
	printf '  %10s  %11s  the other %d\n' untouched "0.0 ms" "$calm"

	set_failure del "$1"
	await_settled
	# Packets that waited for a neighbour have come by now, and belong to no later failure.
	collect
}

# try_failures KIND...: link, node or risk. Counts those TRIED, and what went WRONG.
try_failures()
{
	local i

	TRIED=0 WRONG=0
	for ((i = 0; i < ${plan[failures.length]}; i++)); do
		[[ " $* " == *" ${plan[failures.$i.kind]} "* ]] || continue
		try_failure "$i"
		((++TRIED))
	done
}

# failure_called NAME: set FAILURE to its number.
failure_called()
{
	for ((FAILURE = 0; FAILURE < ${plan[failures.length]}; FAILURE++)); do
		[[ ${plan[failures.$FAILURE.name]} != "$1" ]] || return 0
	done
	fail "The plan has no $1"
}
