# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Putting both copies of twins.sh's network through a fault, from the cut to the convergence after
# the repair. At each stage every router sends to every other, and whatever the stock network
# delivers the protected one must deliver too. SAVED counts the flows that fared better there.

# shellcheck source=selftests/networks/twins.sh
source "$SELFTESTS/networks/twins.sh"

PACKETS=2
SAVED=0
FAULT="No fault"

# judge STAGE [all]: with "all", the protected network must lose nothing.
judge()
{
	local pair

	collect
	for pair in "${PAIRS[@]}"; do
		[[ ${pair#*-} != "${UNKNOWN-}" ]] || continue
		if ((${seen[s$pair.received]})) || [[ ${2-} == all ]]; then
			((${seen[r$pair.lost]} == 0)) ||
				fail "$FAULT, $1: r${pair/-/ lost traffic to r}" "The links: ${LINKS[*]}"
		fi
		expect_flow "r$pair"
		SAVED=$((SAVED + (${seen[r$pair.received]} > ${seen[s$pair.received]})))
	done
}

compare()
{
	send r0 count "$PACKETS" "${FLOWS[@]}"
	judge "$@"
}

# converge STAGE [ROUTER]: one by one, in any order, so that for a while their routes disagree.
# Until all have a route to a router that has returned, an equal-cost next hop may lack one.
# Which flows take that hop is luck, and not the same luck in both networks.
converge()
{
	local -a order=("${ROUTERS[@]}")

	shuffle order
	find_distances
	install_routes "${order[@]::SIZE / 2}"
	UNKNOWN=${2-} compare "$1, halfway"
	install_routes "${order[@]:SIZE / 2}"
	compare "$1"
}

# fault KIND ROUTER NEIGHBOUR on|off
fault()
{
	local -A verbs=(
		[silent on]=cut_link [silent off]=mend_link [node on]=cut_link [node off]=mend_link
		[one-way on]=silence [one-way off]=unsilence
		[carrier on]=carrier_off [carrier off]=carrier_on
	)
	local far twin

	for far in ${NEIGHBOURS[$2]}; do
		[[ $1 == node || $far == "$3" ]] || continue
		for twin in r s; do
			"${verbs[$1 $4]}" "$twin$2-$twin$far"
		done
		BROKEN[$2-$far]=${4/off/} BROKEN[$far-$2]=${4/off/}
	done
}

# Set FROM and TO to the ends of any link.
pick_link()
{
	local -a near

	FROM=$((RANDOM % SIZE))
	read -ra near <<<"${NEIGHBOURS[$FROM]}"
	shuffle near
	TO=${near[0]}
}

# live_through KIND [unprotected]: a fault of that link, or of the router FROM.
live_through()
{
	local promised=all dead=''

	FAULT="A fault ($1) at r$FROM, towards r$TO"
	# A bypass ends at the neighbour, so it is no help when that router fails.
	[[ $1 != node ]] || dead=$FROM
	[[ -z $dead && -z ${2-} ]] || promised=''

	fault "$1" "$FROM" "$TO" on
	pause $((200 * SLOW))
	compare "before the routes change" "$promised"
	converge "as the routes change"

	fault "$1" "$FROM" "$TO" off
	compare "just after the repair"
	converge "as the routes return" "$dead"
	start_flow r0 interval $((50000 * SLOW)) "${FLOWS[@]}"
	pause $((4000 * SLOW))
	judge "as BFD comes up and traffic reverts" all
}

expect_some_saved()
{
	echo "Links ${LINKS[*]}: $SAVED flows that stock lost were delivered"
	((SAVED)) || fail "This seed tests too little"
}
