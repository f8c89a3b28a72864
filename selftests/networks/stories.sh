# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The whole life of a failure on a provider's network: the cut, the convergence, the repair, and
# the time after it. A failure is "silent" or "carrier", and then a link or a router.

# shellcheck source=selftests/networks/provider.sh
source "$SELFTESTS/networks/provider.sh"

# In milliseconds. Traffic is dense at the cut, and is counted in steps of its pace.
CUT_PACE=2
PACE=5
OUTAGE=$((5000 * SLOW))
AFTERMATH=$((30000 * SLOW))
MOST_AT_CUT=$((35 * SLOW))
# Under FRR alone, one pair's loss to the same cut has ranged from 117 to 183 ms.
FRR_SPREAD=$((75 * SLOW))

declare -A TO_CUT=() TO_REPAIR=() IN_ALL=() EXPOSED=() UNROUTED=() _withdrawn=()
FAULTS=()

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

# With LDP each new route lacks its label for a moment, and if bgpd looks just then, it withdraws the
# VPN's routes. Fill UNROUTED with the customers whose router has lost one since the last time.
_find_unrouted()
{
	local router count

	[[ $LABELS == ldp ]] || return 0
	for router in "${EDGES[@]}"; do
		count=$(grep -c '^Deleted .* proto bgp' "$TMP/$router.routes") || true
		[[ $count == "${_withdrawn[$router]-}" ]] || UNROUTED[c$router]=1
		_withdrawn[$router]=$count
	done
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
	_find_unrouted
	UNROUTED=()
	set_pace "$CUT_PACE"
	read_losses
	break_wires "$1" "${links[@]}"
	pause $((80 * SLOW))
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

# _limit_losses ARRAY MS WHEN: of the pairs that have a route, and a backup for it.
_limit_losses()
{
	local -n losses=$1
	local pair

	for pair in "${!losses[@]}"; do
		router_of "${pair#* }"
		[[ $1 == TO_CUT && ${EXPOSED[$(loopback "$ROUTER")/32]-} || ${UNROUTED[${pair% *}]-} ]] ||
			((${losses[$pair]} <= $2)) || FAULTS+=("$pair has lost ${losses[$pair]} ms to $3")
	done
}

expect_no_faults()
{
	((${#FAULTS[@]} == 0)) || fail "${FAULTS[@]}"
}

# judge_losses HOW WHAT. A router that returns may get packets before it has routes.
judge_losses()
{
	local pair

	for pair in "${!TO_CUT[@]}" "${!TO_REPAIR[@]}"; do
		IN_ALL[$PROTECTED $1 $2 $pair]=$((${TO_CUT[$pair]-0} + ${TO_REPAIR[$pair]-0}))
	done
	[[ $PROTECTED == yes ]] || return 0

	_find_unrouted
	_limit_losses TO_CUT "$MOST_AT_CUT" "the cut ($*)"
	[[ $2 != *-* && -z ${STOPPED-} ]] || _limit_losses TO_REPAIR 0 "the repair ($*)"
	[[ ${KEEP_GOING-} ]] || expect_no_faults
}

# live_through HOW WHAT
live_through()
{
	[[ $PROTECTED == no ]] || _find_gaps "$2"
	cut_off "$@"
	put_back "$@"
	judge_losses "$@"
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
		STOPPED=1 judge_losses "${failure%:*}" "${failure#*:}"
	done
	_signal_every_frr CONT
}

# Leave the same network to FRR and bfdd. Its IGP starts anew, or every adjacency would flap at once.
unprotect_provider()
{
	local router

	PROTECTED=no
	for router in "${ROUTERS[@]}"; do
		stop_job "sync-$router"
		msync "$router" flush
		stop_job "${IGP}d-$router"
		stop_job "bfdd-$router"
	done
	for router in "${ROUTERS[@]}"; do
		start_bfdd_on "$router"
		spawn_daemon "$router" "${IGP}d" < <("${IGP}d_lines" "$router")
	done
	await_settled
}

# A loss is known only to within the pace at each of its ends. Where it is FRR that ends it, one run
# differs more from the next. And a pair with equal-cost routes may have crossed a cut in only one run.
expect_never_worse()
{
	local key alone margin

	for key in "${!IN_ALL[@]}"; do
		[[ $key == yes* ]] || continue
		alone=${IN_ALL[no ${key#yes }]-0}
		margin=$((${IN_ALL[$key]} > MOST_AT_CUT ? FRR_SPREAD : 2 * PACE * SLOW))
		[[ $key != "yes silent"* ]] || ((alone)) || margin=$MOST_AT_CUT
		((${IN_ALL[$key]} <= alone + margin)) ||
			FAULTS+=("${key#yes } has lost ${IN_ALL[$key]} ms, and $alone ms under FRR alone")
	done
	expect_no_faults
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
	KEEP_GOING=1 _live_through_all
	echo "With FRR and bfdd alone:"
	unprotect_provider
	# Beside bfdd's own sessions, dense traffic would leave no time for anything else.
	CUT_PACE=$PACE OUTAGE=$((2000 * SLOW)) AFTERMATH=$((3000 * SLOW)) _live_through_all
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
