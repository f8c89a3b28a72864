# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The whole life of a failure on a provider's network: the cut, the convergence, the repair, and
# the time after it. A failure is "silent" or "carrier", and then a link or a router.

# shellcheck source=selftests/networks/provider.sh
source "$SELFTESTS/networks/provider.sh"

# In milliseconds. Traffic is dense at the cut, and is counted in steps of its pace.
CUT_PACE=1
PACE=5
OUTAGE=$((5000 * SLOW))
AFTERMATH=$((30000 * SLOW))
MOST_AT_CUT=$((35 * SLOW))

declare -A TO_CUT=() TO_REPAIR=() IN_ALL=() EXPOSED=()

# links_of LINK | ROUTER
links_of()
{
	if [[ $1 == *-* ]]; then
		echo "$1"
	else
		echo "${DEVS[$1]}"
	fi
}

# all_failures: each link, and each router that has no customer.
all_failures()
{
	local router

	printf '%s\n' "${CORE[@]%:*}"
	for router in "${ROUTERS[@]}"; do
		[[ " ${EDGES[*]} " == *" $router "* ]] || echo "$router"
	done
}

# router_of HOST
router_of()
{
	ROUTER=${1%.6}
	[[ ${NUMBER[$ROUTER]-} ]] || ROUTER=${ROUTER#c}
}

# _keep_losses ARRAY WHAT: but for those of a router that is cut off.
_keep_losses()
{
	local -n into=$1
	local pair

	read_losses
	into=()
	for pair in "${!LOST[@]}"; do
		if [[ " ${pair//.6/} " == *" $2 "* ]]; then
			unset "LOST[$pair]"
		else
			into["$pair"]=${LOST[$pair]}
		fi
	done
}

_signal_every_frr()
{
	local router

	for router in "${ROUTERS[@]}"; do
		signal_frr "$router" "$1"
	done
}

# cut_off HOW WHAT: fills TO_CUT.
cut_off()
{
	local -a links

	read -ra links < <(links_of "$2")
	set_pace "$CUT_PACE"
	read_losses
	break_wires "$1" "${links[@]}"
	pause $((50 * SLOW))
	set_pace "$PACE"
	pause "$OUTAGE"
	_keep_losses TO_CUT "$2"
	echo "$1 $2, lost to the cut: $(describe_losses)"
}

# put_back HOW WHAT: fills TO_REPAIR.
put_back()
{
	local -a links

	read -ra links < <(links_of "$2")
	mend_wires "$1" "${links[@]}"
	[[ ${STOPPED-} ]] || wait_for 60000 has_all_adjacencies
	pause $((AFTERMATH / 6))
	set_pace $((4 * PACE))
	pause $((5 * AFTERMATH / 6))
	_keep_losses TO_REPAIR "$2"
	set_pace 100
	echo "$1 $2, lost to the repair: $(describe_losses)"
}

# _find_gaps WHAT: fill EXPOSED with the destinations for which a router beside it has no backup.
# Only LDP has any, and the unit tests show that nothing could be done about those.
_find_gaps()
{
	local link router i needed=node

	EXPOSED=()
	[[ $LABELS == ldp ]] || return 0
	[[ $1 != *-* ]] || needed='@(node|link)'
	for link in $(links_of "$1"); do
		for router in ${link/-/ }; do
			[[ $router != "$1" ]] || continue
			read_json msync "$router" -j list all 2>/dev/null
			for ((i = 0; i < field[length]; i++)); do
				# shellcheck disable=SC2053
				[[ ${field[$i.protects]-} == $needed || ${field[$i.reason]-} == local ]] ||
					EXPOSED[${field[$i.fec]-none}]=1
			done
		done
	done
}

expect_short_cut()
{
	local pair

	for pair in "${!TO_CUT[@]}"; do
		router_of "${pair#* }"
		[[ ${EXPOSED[$(loopback "$ROUTER")/32]-} ]] || ((${TO_CUT[$pair]} <= MOST_AT_CUT)) ||
			fail "$pair has lost ${TO_CUT[$pair]} ms to the cut"
	done
}

# _judge HOW WHAT
_judge()
{
	local pair

	for pair in "${!TO_CUT[@]}" "${!TO_REPAIR[@]}"; do
		IN_ALL[$PROTECTED $1 $2 $pair]=$((${TO_CUT[$pair]-0} + ${TO_REPAIR[$pair]-0}))
	done
	[[ $PROTECTED == yes ]] || return 0
	expect_short_cut
	expect_eq "The pairs that lose traffic to the repair" "${!TO_REPAIR[*]}" ""
}

# live_through HOW WHAT
live_through()
{
	[[ $PROTECTED == no ]] || _find_gaps "$2"
	cut_off "$@"
	put_back "$@"
	_judge "$@"
}

# live_through_with_frr_stopped HOW:WHAT...: the module is on its own.
live_through_with_frr_stopped()
{
	local -a gaps=()
	local failure fec

	for failure; do
		_find_gaps "${failure#*:}"
		gaps+=("${!EXPOSED[@]}")
	done
	for fec in "${gaps[@]}"; do
		EXPOSED[$fec]=1
	done
	_signal_every_frr STOP
	for failure; do
		cut_off "${failure%:*}" "${failure#*:}"
		STOPPED=1 put_back "${failure%:*}" "${failure#*:}"
		_judge "${failure%:*}" "${failure#*:}"
	done
	_signal_every_frr CONT
}

# Leave the same network to FRR and bfdd.
unprotect_provider()
{
	local router

	PROTECTED=no
	for router in "${ROUTERS[@]}"; do
		stop_job "sync-$router"
		msync "$router" flush
		stop_job "bfdd-$router"
		start_bfdd_on "$router"
	done
	await_settled
}

# A loss is known only to within the pace at each of its ends.
expect_never_worse()
{
	local key alone

	for key in "${!IN_ALL[@]}"; do
		[[ $key == yes* ]] || continue
		alone=${IN_ALL[no ${key#yes }]-0}
		((${IN_ALL[$key]} <= alone + 2 * PACE * SLOW)) ||
			fail "${key#yes } has lost ${IN_ALL[$key]} ms, and $alone ms under FRR alone"
	done
}

_live_through_all()
{
	local what how

	for what in $(all_failures); do
		for how in silent carrier; do
			live_through "$how" "$what"
		done
	done
}

# compare_every_failure IGP LABELS: FRR alone is watched for less time, which can only favour it.
compare_every_failure()
{
	IGP=$1 LABELS=$2 PROTECTED=yes
	build_provider
	_live_through_all
	unprotect_provider
	OUTAGE=$((2000 * SLOW)) AFTERMATH=$((3000 * SLOW)) _live_through_all
	expect_never_worse
}

# For figures. So few pairs can send densely throughout, until every wait to restore is over.
watch_only_customers()
{
	ONLY_CUSTOMERS=1 PACE=1
}

# customer_outage HOW WHAT: set REPLY to the most milliseconds that a pair loses in all.
customer_outage()
{
	local pair worst=0 lost AFTERMATH=$((12000 * SLOW))

	[[ $PROTECTED == yes ]] || AFTERMATH=$((3000 * SLOW))
	cut_off "$@" >/dev/null
	put_back "$@" >/dev/null
	for pair in "${!TO_CUT[@]}" "${!TO_REPAIR[@]}"; do
		lost=$((${TO_CUT[$pair]-0} + ${TO_REPAIR[$pair]-0}))
		worst=$((lost > worst ? lost : worst))
	done
	REPLY=$worst
}
