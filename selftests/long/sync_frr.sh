#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync with real FRR, on the network of networks/frr.sh.
# vm: --with frr --timeout 1200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/networks/frr.sh
source "$SELFTESTS/networks/frr.sh"

INTERVAL_MS=$((20 * SLOW))
FLAPS=20

# way_of KEY: the next hop there in "field", as "ADDRESS LABELS".
way_of()
{
	local labels=" ${field[$1.outLabelStack]-${field[$1.outLabel]}} "

	labels=${labels// 3 / }
	echo "${field[$1.nexthop]}${labels% }"
}

# Each way that FRR's table offers a label with more than one, as "LABEL ADDRESS LABELS".
offered_ways()
{
	local key label i index way
	local -a ways

	read_json vty a -d zebra -c 'show mpls table json'
	for key in "${!field[@]}"; do
		[[ $key == *.installed && $key != *.*.* ]] || continue
		label=${key%.*} ways=()
		for ((i = 0; i < ${field[$label.nexthops.length]}; i++)); do
			[[ ${field[$label.nexthops.$i.installed]-} ]] || continue
			way=$(way_of "$label.nexthops.$i")
			ways+=("$way")
			for index in ${field[$label.nexthops.$i.backupIndex]-}; do
				ways+=("$(way_of "$label.backupNexthops.$index")")
			done
			if [[ $1 == ldp && "$way " == "${ip4[b-a]} "* ]]; then
				ways+=("${ip4[d-a]} 9000${way#"${ip4[b-a]}"}")
			fi
		done
		[[ $1 == sr || ${ways[*]} == *" 9000"* ]] || continue
		((${#ways[@]} < 2)) || printf "$label %s\n" "${ways[@]}"
	done >"$TMP/ways"
	sort -u "$TMP/ways"
}

# The same from the module's bindings, where the first action is the route's own.
bound_ways()
{
	local -A via=() paths=() labels
	local i j key path

	show a path
	for ((i = 0; i < field[length]; i++)); do
		via[${field[$i.name]}]="${field[$i.hop.via4]} ${field[$i.hop.push]}"
	done
	show a group
	for ((i = 0; i < field[length]; i++)); do
		paths[${field[$i.name]}]=${field[$i.path]}
	done
	show a lsp
	for ((i = 0; i < field[length]; i++)); do
		labels=()
		for ((j = 0; j < ${field[$i.branch.0.action.length]}; j++)); do
			key=$i.branch.0.action.$j
			[[ ${field[$key.type]} == kernel ]] || labels[${field[$key.on]-usual}]=${field[$key.labels]}
		done
		for path in ${paths[${field[$i.branch.0.group]}]}; do
			echo "${field[$i.label]} ${via[$path]} ${labels[$path]-${labels[usual]}}"
		done
	done | awk '{ $1 = $1; print }' | sort -u
}

bindings_match()
{
	offered_ways "$1" >"$TMP/offered"
	bound_ways >"$TMP/bound"
	_why=$(diff "$TMP/offered" "$TMP/bound")
}

# repair_while_stopped MODE
repair_while_stopped()
{
	await_protected
	wait_for 30000 bindings_match "$1"
	grep -q "^$LABEL ${ip4[d-a]} " "$TMP/bound" || fail "No backup among:" "$(<"$TMP/bound")"

	start_flow h-a labels "$LABEL"
	await_flow main b-a
	signal_frr a STOP
	signal_job sync-a STOP
	# Cut first, the way to a cannot bring it news of the other: a has to time out by itself.
	cut_link b-a
	await_flow main b-c
	# Long enough for the neighbours to give a up.
	pause 4000
	collect
	# The detection time, and a packet's interval on either side.
	expect_flow main "devices=b-a, b-c" reordered=0 \
		"gap<=$(((3 * INTERVAL_MS + 2 * SLOW) * 1000000 + 1000 * LATE))"
	echo "Traffic was back after $((${seen[main.gap]} / 1000)) us"

	signal_frr a CONT
	signal_job sync-a CONT
	WAIT=120000 await_way a-d
	wait_for 60000 bindings_match "$1"
	start_flow h-a labels "$LABEL"
	await_flow main b-c
	collect
	mend_link a-b
}

# Some flaps are over before the IGP has noticed, and some after it has converged.
flap()
{
	local i

	RANDOM=1
	for ((i = 0; i < FLAPS; i++)); do
		if ((i % 2)); then
			carrier_off a-b
			pause $((50 + RANDOM % 2500))
			carrier_on a-b
		else
			cut_link a-b
			pause $((50 + RANDOM % 5000))
			mend_link a-b
		fi
		pause $((50 + RANDOM % 4000))
	done
}

exercise()
{
	frr_network "$1"
	protect_network "$1" "${INTERVAL_MS}ms"
	listen b-a b-c
	repair_while_stopped "$1"
	flap
	[[ $1 != ldp ]] || wait_for 60000 find_ldp_label
	WAIT=120000 repair_while_stopped "$1"
}

test_segment_routing()
{
	exercise sr
}

test_ldp()
{
	exercise ldp
}

run_tests "$@"
