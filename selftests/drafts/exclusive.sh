#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# 1:N, M:N and extra traffic (draft-lang-ccamp-recovery-01): on a span of four links from a
# to h, and on the five paths of section 2.2.1. Flows enter from s, and are named after their groups.
#
#         +-- g -------------+
#         +-- e --- f -------+
#   s --- a - b --- c --- d - h
#         +-- i --- j -------+    backup
#         +-- k --- l --- m -+    backup, with extra traffic

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"

FLOWS=(gold silver bronze extra)

# Where each path comes in at h, and its label.
declare -A END=([g]="h-g 101" [e]="h-f 102" [b]="h-d 103" [i]="h-j 104" [k]="h-m 105"
	[1]="h-a-1 101" [2]="h-a-2 102" [3]="h-a-3 103" [4]="h-a-4 104")

# all_flows send|start_flow
all_flows()
{
	"$1" s-a flow gold labels 1001 also flow silver labels 1002 also flow bronze labels 1003 \
		also flow extra labels 1004
}

# expect_paths GOLD SILVER BRONZE EXTRA: the path that each arrives by, or "-" for none.
expect_paths()
{
	local i=0 path

	all_flows send
	collect
	for path; do
		if [[ $path == - ]]; then
			expect_lost "${FLOWS[i]}"
		else
			expect_route "${FLOWS[i]}" "${END[$path]}/$((1001 + i))"
		fi
		((++i))
	done
}

# expect_unprotected "GROUP...": of the three that have backups.
expect_unprotected()
{
	local i groups=

	show a group
	for ((i = 0; i < ${#FLOWS[@]}; i++)); do
		[[ ${field[$i.name]} != extra && ${field[$i.unprotected]} == true ]] || continue
		groups+=" ${field[$i.name]}"
	done
	expect_eq "The unprotected groups" "${groups# }" "$1"
}

# after silence|unsilence DEV GROUP CONDITION
after()
{
	"$1" "$2"
	await_state a "group $3" "$4"
}

test_two_backups_for_three_paths()
{
	topology s-a a-g g-h a-e e-f f-h a-b b-c c-d d-h a-i i-j j-h a-k k-l l-m m-h
	stock_lsps "101 a g h" "102 a e f h" "103 a b c d h" "104 a i j h" "105 a k l m h" \
		"201 h g a" "202 h f e a" "203 h d c b a" "204 h j i a" "205 h m l k a"
	configure_example m-to-n a
	configure_example m-to-n h
	await_sound a
	listen h-g h-f h-d h-j h-m
	expect_paths g e b k
	expect_unprotected ""

	after silence c-d bronze active=i
	expect_paths g e i k
	# Nobody is preempted while a backup is to spare.
	after silence e-f silver active=k
	expect_paths g k i -
	# The weakest holder gives way, and waits.
	after silence g-h gold active=i
	expect_paths i k - -
	expect_state a "group bronze" state=failed alarm=true switch.cause=preempted switch.source=gold
	expect_unprotected "silver bronze"

	after unsilence e-f silver active=e
	expect_paths i e k -

	# With a backup gone, it is 1:3.
	after silence i-j gold active=k
	expect_paths k e - -
	expect_unprotected "gold silver bronze"
	after unsilence g-h gold active=g
	expect_paths g e k -
	after unsilence c-d bronze active=b
	expect_paths g e b k
	expect_unprotected ""
}

# build_span WTR: links 1 to 3 work, and 4 is their backup. A path has a trigger of its name.
build_span()
{
	local n

	topology s-a a-h-1 a-h-2 a-h-3 a-h-4
	for n in 1 2 3 4; do
		echo "trigger add $n manual"
		echo "lsp add 100$n group ${FLOWS[n - 1]} as 100$n"
	done >"$TMP/span"
	for n in 1 2 3; do
		echo "path add $n dev a-h-$n via ${ip4[h-a-$n]} push 10$n trigger $n"
		echo "group add ${FLOWS[n - 1]} working $n backup 4 priority $((4 - n)) wtr $1"
	done >>"$TMP/span"
	configure a <<-EOF
		port add a-s
		$(<"$TMP/span")
		path add 4 dev a-h-4 via ${ip4[h-a-4]} push 104 trigger 4 exclusive
		group add extra working 4
	EOF
	listen h-a-1 h-a-2 h-a-3 h-a-4
}

# expect_before FLOW.KEY FLOW.KEY: the one time comes before the other.
expect_before()
{
	((${seen[$1]} < ${seen[$2]})) || fail "$1 is ${seen[$1]}, not before $2, ${seen[$2]}"
}

test_a_backup_carries_one_at_a_time()
{
	local spare=${END[4]}

	build_span 0
	all_flows start_flow
	carrier_off a-h-3
	await_flow bronze h-a-4
	carrier_off a-h-1
	await_flow gold h-a-4
	collect
	expect_flow bronze "route=${END[3]}/1003, $spare/1003"
	expect_flow gold "route=${END[1]}/1001, $spare/1001" "lost<=1"
	expect_route silver "${END[2]}/1002"
	expect_before extra.last bronze.run.1.first
	expect_before bronze.last gold.run.1.first
	expect_drops a "preempted=${seen[extra.lost]}" "no-carrier>=1" "transmit<=2" \
		"transmit<=$(refused_by a-h-1 a-h-3)"
	expect_status 0 "silver *unprotected: path 4 is taken by gold" mp a show

	# Of two that wait, the higher gets it.
	all_flows start_flow
	carrier_off a-h-2
	carrier_on a-h-1
	await_flow silver h-a-4
	carrier_on a-h-2
	await_flow bronze h-a-4
	carrier_on a-h-3
	await_flow extra h-a-4
	collect
	expect_route gold "$spare/1001" "${END[1]}/1001"
	expect_before gold.run.0.last silver.run.1.first
	expect_before silver.run.1.last bronze.first
	expect_before bronze.run.0.last extra.first
	expect_paths 1 2 3 4
}

# expect_event GLOB: the monitor comes to say so.
expect_event()
{
	REPLY=
	# shellcheck disable=SC2053
	until [[ $REPLY == $1 ]]; do
		WAIT=2000 read_job monitor
	done
}

test_who_outranks_whom()
{
	build_span 5min
	spawn_on a monitor sh -c 'exec mplsprot monitor 2>&1'
	read_job monitor
	mp a trigger set 1 fail
	expect_event "* group silver normal active 2 unprotected *"
	stop_job monitor

	# One that only waits to restore yields to any that has failed.
	mp a trigger set 1 clear
	expect_paths 4 2 3 -
	expect_unprotected ""
	mp a trigger set 3 fail
	expect_paths 1 2 4 -

	# An equal does not preempt, and a priority counts from when it is set. A group
	# that is left without a backup takes its failed working path.
	mp a group replace silver working 2 backup 4 priority 1
	mp a trigger set 2 fail
	expect_paths 1 2 4 -
	mp a group replace bronze working 3 backup 4
	expect_paths 1 4 3 -

	expect_refusal "failed or is taken" a group set gold manual
	mp a group set gold force
	expect_paths 4 2 3 -
	mp a group set gold lockout
	expect_paths 1 4 3 -
	expect_saved a "path add 4 * exclusive" "group add gold working 1 backup 4 priority 3"

	mp a lsp del 1002
	mp a group del silver
	expect_paths 1 - 4 -
	mp a path replace 4 dev a-h-4 via "${ip4[h-a-4]}" push 104
	mp a group set gold clear
	mp a trigger set 1 fail
	expect_paths 4 - 4 4
	mp a path replace 4 dev a-h-4 via "${ip4[h-a-4]}" push 104 exclusive
	expect_paths 4 - 3 -
}

run_tests "$@"
