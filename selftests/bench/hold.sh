# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What large configurations, and those who read and change them, cost everything else.

# numbered COUNT FORMAT: a line for each number from 1000, which the format may use twice.
numbered()
{
	awk -v count="$1" -v format="$2\n" 'BEGIN {
		for (i = 1000; i < 1000 + count; i++)
			printf format, i, i
	}'
}

# bystander: router a has a BFD session with b, beside the lines on standard input.
bystander()
{
	{ sessions a b 1 250 && cat; } >"$TMP/a.conf"
	mp a apply "$TMP/a.conf" 2>/dev/null
	await_state a "trigger s1000" bfd.state=up bfd.tx_interval=250
}

# gaps_during CASE COMMAND...
gaps_during()
{
	spawn gaps probe gaps "$(at b-a)"
	read_job gaps
	pause 10
	"${@:2}"
	pause 10
	stop_job gaps
	record "$US" "$1" < <(printf '%s\n' "${JOB_LINES[@]}")
}

# many_groups COUNT [own]: each with a binding, and on one path or each on its own.
many_groups()
{
	cat <<-EOF
		port add a-c
		trigger add t fis in 800
		path add w dev a-c via ${ip4[c-a]} trigger t
		path add b dev a-b via ${ip4[b-a]}
	EOF
	[[ -z ${2-} ]] || numbered "$1" "path add w%d dev a-c via ${ip4[c-a]} trigger t"
	numbered "$1" "group add g%d working w${2:+%d} backup b wtr 0"
	numbered "$1" "lsp add %d group g%d as 100 counters"
}

switch_under_metrics()
{
	start_flow c-a labels 800/13 hex "10007ff8 10010000" forever interval 600000 \
		also flow frs hex "10007ff8 10020000" forever offset 300000
	mp a metrics >/dev/null
	stop_job sender0
}

lose_carrier()
{
	carrier_off a-c
	mp a net show >/dev/null
	carrier_on a-c
	pause 1500
}

# The bystander has the first of their names and labels.
many_sessions()
{
	bystander < <(sessions a c 257 | sed 2d)
	configure c < <(sessions c a 257 | sed 2d)
	pause 1000
}

cut_and_mend()
{
	cut_link a-c
	pause 100
	mend_link a-c
	pause 1500
}

# Freeing follows a grace period.
tear_down()
{
	bystander </dev/null
	pause 500
}

bench_hold()
{
	local count=100000

	# Or the kernel refills its lists of free pages by the thousand, with interrupts off.
	defer sysctl -qw "vm.percpu_pagelist_high_fraction=$(sysctl -n vm.percpu_pagelist_high_fraction)"
	sysctl -qw vm.percpu_pagelist_high_fraction=10000
	topology a-b a-c
	configure b < <(sessions b a 1 250)

	bystander </dev/null
	gaps_during "idle" pause 1000
	many_groups "$count" own >"$TMP/many"
	gaps_during "apply, $count paths, groups and LSPs" bystander <"$TMP/many"
	gaps_during "metrics, while those switch" switch_under_metrics
	gaps_during "their link loses carrier" lose_carrier
	gaps_during "their teardown" tear_down
	many_sessions
	gaps_during "256 other sessions fail and return" cut_and_mend
	configure c </dev/null
	bystander < <(many_groups "$count")
	gaps_during "path replace, $count groups" mp a path replace w dev a-c via "${ip4[c-a]}" push 50
	bystander < <(echo "trigger add t manual" &&
		numbered 9000 "notify add n%d trigger t to dev a-c via ${ip4[c-a]} label %d duration 0")
	gaps_during "9000 idle notifies" pause 3000
	ip_batch c -M <<<"route add 900 dev lo"
	bystander < <(numbered 10000 "trigger add p%d probe dev a-c via ${ip4[c-a]} push 900 from ${ip4[a-c]}")
	gaps_during "10000 probes" pause 3000
	bystander < <(echo "trigger add t manual" && numbered 9000 \
		"notify add n%d trigger t to dev a-c via ${ip4[c-a]} label %d duration 0 auth hmac-sha256 key k")
	gaps_during "9000 idle notifies, signed" pause 3000
}

# Each head-end has a group of its own, and all of those are replaced.
bench_headends()
{
	local count wtr start

	topology a-c
	for count in 500 2000; do
		for wtr in 1s 2s; do
			{
				echo "path add w dev a-c via ${ip4[c-a]}"
				numbered "$count" "group add g%d working w wtr $wtr"
				numbered "$count" "lsp add dev lsp%d group g%d as 100"
			} >"$TMP/a.conf"
			now
			start=$NOW
			mp a apply "$TMP/a.conf" 2>/dev/null
		done
		now
		single "$US" "$count head-ends" "replace each group" ns $(((NOW - start) * 1000))
	done
}
