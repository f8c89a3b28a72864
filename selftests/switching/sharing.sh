#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Groups whose working paths share the load, and paths that are drained.
#
#   a --- b ==== c     four links, b-c-1 to b-c-4
#         +----- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

LINKS=(1 2 3 4)
declare -A before=() way=()

# use_group WORD...: label 100 leaves as 200 + the link's number, or by d as 9000/200.
use_group()
{
	local i

	{
		echo "port add b-a"
		for i in "${LINKS[@]}"; do
			echo "trigger add t$i manual"
			echo "path add p$i dev b-c-$i via ${ip4[c-b-$i]} trigger t$i"
		done
		echo "path add bypass dev b-d via ${ip4[d-b]} push 9000"
		echo "group add g $(printf 'working p%d ' "${LINKS[@]}") $*"
		echo "lsp add 100 group g as 200 on p1 as 201 on p2 as 202 on p3 as 203 on p4 as 204"
	} | configure b
	await_state b "group g" unprotected=false
}

setup()
{
	topology a-b b-c-{1,2,3,4} b-d
	listen c-b-{1,2,3,4} d-b
}

# survey COUNT [FLOW-WORD]...: one packet of each of so many flows, with N in a word standing for
# its number. "way" gets where each came out, and "before" what it held.
survey()
{
	local -a flows=() words=("${@:2}")
	local i

	(($# > 1)) || words=(labels 100)
	for ((i = 0; i < $1; i++)); do
		before[$i]=${way[$i]-}
		flows+=(also flow "f$i" src "192.0.2.$((i % 200 + 10))" dst "192.0.2.$((i / 200 + 1))"
			"${words[@]//N/$((i + 100))}" count 1 interval 0)
	done
	send a-b "${flows[@]:1}"
	collect
	way=()
	for ((i = 0; i < $1; i++)); do
		[[ ${seen[f$i.received]} == 1 ]] || fail "Flow $i was lost"
		way[$i]=${seen[f$i.route]}
	done
}

# expect_moves FROM-GLOB TO...: just the flows that came out at FROM have moved, and evenly.
expect_moves()
{
	local -A count=()
	local i to moved=0

	for i in "${!way[@]}"; do
		# shellcheck disable=SC2053
		if [[ ${before[$i]} != $1 ]]; then
			expect_eq "The way of flow $i" "${way[$i]}" "${before[$i]}"
			continue
		fi
		count[${way[$i]}]=$((${count[${way[$i]}]-0} + 1))
		((++moved))
	done
	expect_eq "The number of new ways" "${#count[@]}" $(($# - 1))
	for to in "${@:2}"; do
		expect_between "The flows that went to $to" "${count[$to]-0}" \
			$((moved / ($# - 1) / 2)) $((moved * 2 / ($# - 1)))
	done
}

expect_no_move()
{
	expect_moves none
}

test_a_failure_moves_only_its_own_flows()
{
	local -A home=()
	local i

	use_group backup bypass wtr 2s
	survey 400
	expect_moves "" "c-b-1 201" "c-b-2 202" "c-b-3 203" "c-b-4 204"
	for i in "${!way[@]}"; do
		home[$i]=${way[$i]}
	done

	mp b trigger set t2 fail
	survey 400
	expect_moves "c-b-2 *" "c-b-1 201" "c-b-3 203" "c-b-4 204"
	expect_state b "group g" state=protecting "carrying=p1 p3 p4" switch.count=1 \
		switch.cause=set-fail unprotected=false alarm=false

	mp b trigger set t1 fail
	survey 400
	expect_moves "c-b-1 *" "c-b-3 203" "c-b-4 204"

	mp b trigger set t1 clear
	mp b trigger set t2 clear
	expect_state b "group g" state=wait-to-restore "carrying=p3 p4"
	await_state b "group g" state=normal "carrying=p1 p2 p3 p4"
	survey 400
	for i in "${!way[@]}"; do
		expect_eq "The way of flow $i" "${way[$i]}" "${home[$i]}"
	done
}

test_flows_go_where_stock_sends_them()
{
	local -a kinds=("labels 100" "labels 100/N" "labels 100/7/N/50" "labels 100/20/21/22/N" \
		"labels 100/N raw" "labels 100 ipv6 src 2001:db8::N dst 2001:db8::1")
	local i kind

	# shellcheck disable=SC2046
	ip -n "$NS-b" -M route add 100 $(for i in "${LINKS[@]}"; do
		echo "nexthop as 20$i via inet ${ip4[c-b-$i]} dev b-c-$i"
	done)
	use_group
	mp b save >"$TMP/saved"
	for kind in "${kinds[@]}"; do
		mp b lsp del 100
		# shellcheck disable=SC2086
		survey 60 $kind
		configure b <"$TMP/saved"
		# shellcheck disable=SC2086
		survey 60 $kind
		expect_no_move
	done
	expect_state b "path p1" "stats.packets>=40"
}

test_nothing_beneath_an_entropy_label_counts()
{
	use_group
	survey 40 labels 100/7/5000/N
	expect_eq "The number of links" "$(printf '%s\n' "${way[@]%% *}" | sort -u | wc -l)" 1
}

test_the_backup_follows_the_last_working_path()
{
	use_group backup bypass wtr 1s
	for i in "${LINKS[@]}"; do
		mp b trigger set "t$i" fail
	done
	survey 20
	expect_moves "" "d-b 9000/200"
	expect_state b "group g" state=protecting active=bypass unprotected=true

	mp b trigger set t3 clear
	expect_state b "group g" state=wait-to-restore active=bypass
	await_state b "group g" active=p3
	survey 20
	expect_moves "d-b *" "c-b-3 203"
}

test_no_flow_waits_while_nothing_else_works()
{
	use_group wtr 300s
	mp b trigger set t1 fail
	mp b trigger set t1 clear
	for i in 2 3 4; do
		mp b trigger set "t$i" fail
	done
	expect_state b "group g" carrying=p1 alarm=false unprotected=true
	mp b trigger set t1 fail
	expect_state b "group g" state=failed alarm=true "carrying=p1 p2 p3 p4"
}

test_a_loss_of_carrier_loses_nothing()
{
	local -a flows=()
	local i lost=0

	use_group
	for ((i = 10; i < 26; i++)); do
		flows+=(also flow "f$i" labels 100 src "192.0.2.$i")
	done
	start_flow a-b "${flows[@]:1}"
	carrier_off b-c-2
	await_state b "group g" "carrying=p1 p3 p4" switch.cause=carrier-lost
	collect
	for ((i = 10; i < 26; i++)); do
		lost=$((lost + ${seen[f$i.lost]}))
	done
	expect_between "The loss" "$lost" 0 "$(refused_by b-c-2)"
}

# Only the probes of p1 come back.
test_a_member_stays_while_its_first_probes_are_on_their_way()
{
	local i

	use_group
	silence c-b-2
	for i in 1 2; do
		mp b trigger add "probe$i" probe dev "b-c-$i" via "${ip4[c-b-$i]}" from "${ip4[b-c-$i]}" \
			interval $((200 * SLOW))ms
		mp b path replace "p$i" dev "b-c-$i" via "${ip4[c-b-$i]}" trigger "probe$i"
		await_state b "path p1" probe=verified
	done
	expect_state b "group g" state=normal "carrying=p1 p2 p3 p4"
	await_state b "group g" "carrying=p1 p3 p4" switch.cause=probe-unanswered
}

test_a_command_outlasts_a_change_of_paths()
{
	use_group backup bypass
	mp b group set g force
	mp b group replace g working p1 working p2 backup bypass
	expect_state b "group g" state=forced active=bypass
	mp b group replace g working p1 working p2
	expect_state b "group g" "carrying=p1 p2"
	mp b group replace g working p1 backup bypass
	mp b group set g clear
	expect_state b "group g" state=normal active=p1
}

test_split_horizon_knows_every_member()
{
	use_group
	mp b path add back dev b-a via "${ip4[a-b]}" push 500
	mp b group add loop working p1 working back
	mp b lsp replace 100 group loop as 300 group g as 200 split-horizon
	await_state b "path back" hop.resolved=true
	survey 20
	expect_eq "The copies for a" "$(show b path back && echo "${field[stats.packets]}")" 0
}

test_a_member_that_is_not_watched_is_named()
{
	use_group
	mp b trigger replace t2 bfd dev b-c-2 via "${ip4[c-b-2]}" udp
	expect_protected b "trigger t2 has not heard its peer yet*"
}

test_commands_and_hold_off()
{
	use_group backup bypass hold-off 500ms
	mp b trigger set t4 fail
	expect_state b "group g" state=hold-off "carrying=p1 p2 p3 p4"
	await_state b "group g" state=protecting "carrying=p1 p2 p3" switch.cause=set-fail
	mp b group set g lockout
	expect_state b "group g" state=lockout "carrying=p1 p2 p3 p4"
	mp b group set g clear
	mp b group set g force
	expect_state b "group g" state=forced active=bypass
	mp b trigger set t4 clear
	mp b group set g clear
	expect_state b "group g" state=normal "carrying=p1 p2 p3 p4"
	expect_save_restores b
}

test_a_drained_path_is_the_last_resort()
{
	use_group wtr 0
	survey 100
	mp b path replace p3 dev b-c-3 via "${ip4[c-b-3]}" trigger t3 drained
	survey 100
	expect_moves "c-b-3 *" "c-b-1 201" "c-b-2 202" "c-b-4 204"
	expect_state b "group g" switch.cause=drained

	mp b group replace g working p3 backup p1 wtr 0
	expect_state b "group g" active=p1 unprotected=true
	expect_status 0 "path p3 is drained" mp b show
	mp b trigger set t1 fail
	expect_state b "group g" active=p3 alarm=false
	mp b trigger set t1 clear
	mp b path replace p3 dev b-c-3 via "${ip4[c-b-3]}" trigger t3
	expect_state b "group g" active=p3 state=normal switch.cause=undrained
}

test_refusals()
{
	use_group
	expect_refusal "shares load" b path replace p2 dev b-c-2 via "${ip4[c-b-2]}" exclusive
	expect_refusal "has no backup" b group set g force
	expect_status 1 "several working paths cannot go with" mp b group add h working p1 working p2 duplicate
}

run_tests "$@"
