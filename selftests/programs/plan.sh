#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What mplsprot-plan writes, at work. soak/plan_failures.sh tries every failure.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/planned.sh
source "$SELFTESTS/networks/planned.sh"

# cause NAME: a failure, and its consequences.
cause()
{
	failure_called "$1"
	set_failure add "$FAILURE"
	pause $((100 * SLOW))
}

# expect_crossings COUNT: of L8 to L9, while P1 and P2 send ten packets each.
expect_crossings()
{
	local end=links.${link_of[L8 -- L9]}.ends.1

	listen "${router_of[L9]}:${plan[$end.dev]}"
	send r0 count 10 "${FLOWS[@]}"
	collect
	expect_eq "The packets from L8 to L9" $((${seen[f0.received]} + ${seen[f1.received]})) "$1"
}

# Each LSP has 0.6 of a link, so these are the 1.2 and 0.6 of draft-kini-mpls-ring-frr-facility-backup-00, section 3.
test_alerts_end_the_u_turn()
{
	build_planned "$PLANS"/ring.{dot,lsps} --no-alerts
	cause "link L7 -- L8"
	expect_crossings 20

	set_failure del "$FAILURE"
	make_plan "$PLANS"/ring.{dot,lsps}
	apply_plan
	await_settled
	cause "link L7 -- L8"
	expect_crossings 0
	listen "${router_of[L6]}:udp:9" "${router_of[L9]}:udp:9"
	send r0 "${FLOWS[@]}"
	collect
	expect_flow f0 lost=0
	expect_flow f1 lost=0
}

test_new_lsps_cost_the_others_nothing()
{
	local lsp router

	grep -vE ' (archive|gold) ' "$PLANS/swiss.lsps" >"$TMP/lsps"
	build_planned "$PLANS/swiss.dot" "$TMP/lsps"
	start_flow r0 "${FLOWS[@]}"
	mplsprot-plan "${PLAN_TIMERS[@]}" -o "$TMP/plan" "$PLANS"/swiss.{dot,lsps} --mesh &>/dev/null
	apply_plan
	pause $((200 * SLOW))
	collect

	expect_state "${router_of[Zürich]}" "lsp dev gold" length=1
	for lsp in "${lsp_of[@]}"; do
		routers_at "lsps.$lsp.to"
		for router in "${ROUTERS[@]}"; do
			expect_eq "What ${plan[lsps.$lsp.name]} delivered" \
				"${seen[f$lsp@$router.received]-}" "${seen[f$lsp.sent]}"
		done
	done
}

# Section 3.2 of draft-lang-ccamp-recovery-01, with both working paths down.
test_shared_backup_carries_one()
{
	echo "graph { a -- b -- c -- d; h -- i -- j -- k; {a h} -- e -- f -- g -- {d k} }" >"$TMP/dot"
	printf '%s\n' "lsp high from a to d protect shared priority 2" \
		"lsp low from h to k protect shared priority 1" >"$TMP/lsps"
	build_planned "$TMP/dot" "$TMP/lsps"
	listen "${router_of[d]}:udp:9" "${router_of[k]}:udp:9"

	cause "node j"
	send r0 "${FLOWS[@]}"
	collect
	expect_flow f0 lost=0
	expect_flow f1 lost=0

	cause "link b -- c"
	send r0 "${FLOWS[@]}"
	collect
	expect_flow f0 lost=0
	expect_lost f1
}

# The routers have no routes to each other's addresses. The backup is a, x, y, b.
test_probe_shows_a_broken_backup_before_the_cut()
{
	local backup label

	echo "graph { a -- b; a -- x -- y -- b; a [loopback=\"192.0.2.200\"] }" >"$TMP/dot"
	echo "lsp p from a to b protect 1:1" >"$TMP/lsps"
	build_planned "$TMP/dot" "$TMP/lsps"
	start_flow r0 "${FLOWS[@]}"
	make_plan "$TMP/dot" "$TMP/lsps" --probes --probe-interval $((50 * SLOW))ms
	apply_plan
	backup=$(awk '$3 ~ /^backup-/ { print $3 }' "$TMP/plan/a.conf")
	await_state r0 "path $backup" probe=verified
	collect
	expect_eq "What came as probes were added" "${seen[f0@r1.received]}" "${seen[f0.sent]}"

	label=$(awk '/# a tunnel to b$/ { print $3 }' "$TMP/plan/y.conf")
	mp "${router_of[y]}" lsp del "$label"
	await_state r0 "path $backup" probe=failed
	expect_status 0 "unprotected: path $backup has failed*probe-lost" mp r0 show
	apply_plan
	await_state r0 "path $backup" probe=verified

	# It is judged as without probes, and for longer than they take to fail.
	WRONG=0
	failure_called "link a -- b"
	try_failure "$FAILURE" >"$TMP/table"
	expect_match "The table" "$WRONG $(<"$TMP/table")" "0 *<= * ms  p"$'\n*'
	cause "link a -- b"
	pause $((300 * SLOW))
	expect_state r0 "path $backup" probe=verified
}

# Told that a link is sound which is not, the judge of the demo must object.
test_demo_notices_a_wrong_prediction()
{
	echo "graph { a -- b -- c -- a }" >"$TMP/dot"
	build_planned "$TMP/dot" --mesh
	WRONG=0
	try_failure 0 >"$TMP/table"
	expect_match "The table" "$WRONG $(<"$TMP/table")" "0 *link a -- b*<= * ms  a to b*the other 4"

	plan[failures.0.links.0]="a -- c"
	try_failure 0 >"$TMP/table"
	expect_match "The table" "$WRONG $(<"$TMP/table")" "2 *untouched * ms  a to c  WRONG*"
}

run_tests "$@"
