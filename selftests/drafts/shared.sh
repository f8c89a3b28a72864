#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A backup that ingresses a and h share (draft-lang-ccamp-recovery-01, section 3). Their
# flows enter from s, and are named after them.
#
#   a --- b --- c --- d      In 3.1 all ends at g, and the backups merge at e.
#    \                |
#     e ----- f ----- g      In 3.2 the LSPs end at d and k, and the backups part at g.
#    /                |
#   h --- i --- j --- k

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"

# After the Ethernet header: 901, the GAL, the ACH, and the start of a claim.
CLAIM="*884700385eff0000dfff10007ff810030000"

declare -A WORKING_LINK=([a]=b-c [h]=i-j)

# How long a claim takes to cross, once it is slow.
CROSSING=$((200 * SLOW))

# build "LABEL ROUTER..."...
build()
{
	local router

	topology s-a s-h a-b b-c c-d d-g h-i i-j j-k k-g a-e h-e e-f f-g
	stock_lsps "901 a e h" "902 h e a" "$@"
	for router in b i a h; do
		configure_example shared "$router"
	done
	await_sound a h
}

# both send|start_flow
both()
{
	local -a flows=()

	add_flow a s-a 100
	add_flow h s-h 100
	"$1" s interval $((2000 * SLOW)) "${flows[@]}"
}

# expect_ways A H: "DEV LABEL" where each arrives, or "-".
expect_ways()
{
	local flow

	both send
	collect
	for flow in a h; do
		if [[ $1 == - ]]; then
			expect_lost "$flow"
		else
			expect_route "$flow" "$1"
		fi
		shift
	done
}

# tell_h HEX: a message under a's label.
tell_h()
{
	send e-h labels 901/13 hex "10007ff8 $1"
}

test_merged_backups()
{
	build "101 a b c d g" "102 h i j k g" "103 a e f g"
	ip -n "$NS-e" -M route add 104 as 103 via inet "${ip4[f-e]}" dev e-f
	listen g-d g-f g-k
	expect_ways "g-d 101" "g-k 102"

	start_capture claim match "${CLAIM}03*" count 1 e-a
	carrier_off b-c
	await_capture claim
	expect_match "The claim" "${frames[0]}" "${CLAIM}03020000????????00000dac"
	expect_decoded claim mpls mpls.label=901,13 pwach.channel_type=0x7ff8
	expect_state h "group lsp" state=normal unprotected=true
	expect_status 0 "unprotected: path shared is taken by a" mp h show

	# H keeps off it, for longer than one claim lasts, and then is next.
	carrier_off i-j
	pause 5000
	expect_ways "g-f 103" -
	expect_state h "group lsp" state=failed alarm=true "switch.count=(absent)"
	carrier_on b-c
	await_state a "group lsp" active=own
	expect_ways "g-d 101" "g-f 103"
	expect_state a "group lsp" unprotected=false

	both start_flow
	carrier_off b-c
	await_flow a g-f 20
	collect
	expect_flow a "route=g-d 101, g-f 103" "lost<=$SLOW"
	expect_between "The last of h, after the first of a," \
		$((${seen[h.last]} - ${seen[a.run.1.first]})) -1000000000 0
	expect_state h "group lsp" switch.cause=preempted switch.source=a

	# The claim of a router that has fallen silent lapses.
	silence a-e
	pause 2000
	expect_ways - -
	await_state h "group lsp" active=shared
	expect_ways - "g-f 103"

	# Short, of another version, and with no lifetime. Then a sound one.
	tell_h "10030000 03ff0000 00000001 0000ff"
	tell_h "20030000 03ff0000 00000001 0000ffff"
	tell_h "10030000 03ff0000 00000001 00000000"
	expect_drops h fis-malformed=3
	expect_ways - "g-f 103"
	tell_h "10030000 03ff0000 00000001 0000ffff"
	expect_ways - -

	expect_saved h "trigger add a claim in 901" "notify add a path shared to * push 902 claim"
	expect_refusal "trigger a is in use by path shared" h trigger del a
}

# Each takes the backup before it can hear of the other. Sets WINNER and LOSER.
claim_at_once()
{
	local -A before=()
	local router

	for router in a h; do
		show "$router" group lsp
		before[$router]=${field[switch.count]-0}
	done

	both start_flow
	carrier_off b-c
	carrier_off i-j
	await_flow a d-g 1
	await_flow h k-g 1
	pause $((CROSSING * 3 / 2))
	collect

	# Well past the fast repeats, the winner has switched once and the loser twice.
	pause 5000
	WINNER=h LOSER=a
	! has_state a "group lsp" active=shared || WINNER=a LOSER=h
	expect_state "$WINNER" "group lsp" active=shared "switch.count=$((${before[$WINNER]} + 1))"
	expect_state "$LOSER" "group lsp" state=failed "switch.count=$((${before[$LOSER]} + 2))"
	expect_flow "$WINNER" "lost<=$SLOW"
	if [[ $WINNER == a ]]; then
		expect_ways "d-g 103" -
	else
		expect_ways - "k-g 104"
	fi

	carrier_on b-c
	carrier_on i-j
	for router in a h; do
		await_state "$router" "group lsp" state=normal
	done
	pause $((CROSSING * 2))
}

test_backups_that_part()
{
	build "101 a b c d" "102 h i j k" "103 a e f g d" "104 h e f g k"
	listen d-c d-g k-g k-j
	expect_ways "d-c 101" "k-j 102"

	# Extra traffic yields to another router's claim as well.
	mp h group add extra working shared
	mp h lsp replace 100 group extra as 104
	expect_ways "d-c 101" "k-g 104"
	carrier_off b-c
	await_state h "path shared" holder=a
	expect_ways "d-g 103" -
	expect_drops h preempted=5
	carrier_on b-c
	await_state a "group lsp" active=own
	expect_ways "d-c 101" "k-g 104"
	configure_example shared h

	delay e-a "$CROSSING"
	delay e-h "$CROSSING"

	claim_at_once
	expect_eq "The winner" "$WINNER" a
	mp h group replace lsp working own backup shared priority 3 wtr 100ms
	claim_at_once
	expect_eq "The winner" "$WINNER" h

	# Of equals either may win, but one that has lost a tie does not lose what it holds.
	mp h group replace lsp working own backup shared priority 2 wtr 100ms
	claim_at_once
	carrier_off "${WORKING_LINK[$LOSER]}"
	pause $((CROSSING * 2))
	carrier_off "${WORKING_LINK[$WINNER]}"
	pause $((CROSSING * 2))
	expect_state "$LOSER" "group lsp" active=shared
	expect_state "$WINNER" "group lsp" state=failed
}

run_tests "$@"
