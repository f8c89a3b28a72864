#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Every reader gets through while a script keeps changing the configuration. A dump here outlasts
# several of the script's changes, as one of 100,000 bindings does at five changes a second.
#
#   r --- b
#   +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

COUNT=10000
FIRST=100000

setup()
{
	topology r-b r-d
	{
		echo "port add r-b"
		echo "trigger add keyed bfd dev r-d via ${ip4[d-r]} udp auth keyed-sha1 key secret"
		echo "path add p local"
		echo "group add g working p"
		seq "$FIRST" $((FIRST + COUNT - 1)) | sed 's/.*/lsp add & group g pop/'
	} >"$TMP/steady.conf"
	mp r apply "$TMP/steady.conf"
	spawn writer bash -c "$(declare -f write); write $NS-r"
	read_job writer
}

# The lowest label and the highest take turns, so that one of them at least is always bound.
write()
{
	local group=0

	mplsprot -n "$1" group add "g$group" working p
	mplsprot -n "$1" lsp add 20 group "g$group" pop
	echo started
	while mplsprot -n "$1" lsp add 999999 group g pop && mplsprot -n "$1" lsp del 20 &&
		mplsprot -n "$1" group del "g$((group++))" && mplsprot -n "$1" group add "g$group" working p &&
		mplsprot -n "$1" lsp add 20 group "g$group" pop && mplsprot -n "$1" lsp del 999999; do
		:
	done
}

expect_writer_at_work()
{
	show r net
	await_state r net "generation!=${field[generation]}"
}

test_save_is_of_one_moment()
{
	local turning='^(lsp add (20|999999)|group add g[0-9]+) '

	for _ in 1 2 3; do
		mp r save >"$TMP/saved"
		expect_eq "What has stayed" "$(grep -vE "$turning" "$TMP/saved" | cmp - "$TMP/steady.conf")" ""
		expect_between "The labels that take turns" "$(grep -cE '^lsp add (20|999999) ' "$TMP/saved")" 1 2
		mplsprot check "$TMP/saved" >/dev/null
	done
	expect_writer_at_work
}

test_lists_are_whole()
{
	expect_between "The bindings listed" "$(mp r lsp show | grep -c '^lsp ')" "$COUNT" $((COUNT + 2))
	mp r lsp show >/dev/null
	expect_status 0 $'\ng  ' mp r show
	expect_status 0 'group_lsps{group="g"} 1000' mp r metrics
	expect_status 0 " del " mp r diff "$TMP/steady.conf"
	expect_writer_at_work
}

test_sync_is_not_starved()
{
	local via="via inet ${ip4[b-r]} dev r-b"

	routes "add 100 as 200 $via"
	sync_file r <<<"neighbour dev r-b via ${ip4[b-r]} bypass dev r-d via ${ip4[d-r]} push 9000"
	msync r once
	expect_state r "lsp 100" owner=1

	start_sync r
	await_log r "labels: 1 with a backup"
	routes "add 101 as 201 $via"
	await_log r "labels: 2 with a backup"
	has_verdicts r 100=protected 101=protected
	stop_job sync-r
	expect_eq "Its complaints" "$(grep -v labels: "$TMP/r.log")" ""
	msync r flush
	expect_status 2 "cannot show lsp 100" mp r lsp show 100
	expect_writer_at_work
}

run_tests "$@"
