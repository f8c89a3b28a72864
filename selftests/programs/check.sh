#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "mplsprot check" judges a file as the module does. Router a has no links.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

FILES=60
MAX_RATE=/sys/module/mpls_protect/parameters/max_rate
HOP="dev gone via 192.0.2.2"
GROUP=$'path add p local\ngroup add g working p'

setup()
{
	topology a
}

# agree/main.c says what must hold. For another run: vm/run.sh -c 'unshare -n agree SEED FILES'.
test_random_files_near_every_limit()
{
	local kind taken refused

	on a agree 1 $((FILES / SLOW)) >"$TMP/tally" || fail "$(<"$TMP/tally")"
	expect_eq "The kinds of object tried" "$(wc -l <"$TMP/tally")" 8
	while read -r kind taken refused; do
		((taken && refused)) || fail "Of $kind, $taken were taken and $refused refused"
	done <"$TMP/tally"
}

# A file is wrong, and a command is refused.
test_status_and_cause()
{
	local line cause

	configure a <<<"$GROUP"
	while IFS='|' read -r line cause; do
		expect_status 1 "stdin:3: $cause" mplsprot check - <<<"$GROUP"$'\n'"$line"
		# shellcheck disable=SC2086
		expect_status 2 "$cause" mp a $line
	done <<-EOF
		path add q dev lo via 0.0.0.0|a next hop must have a unicast address
		net set carrier-poll 100us|carrier is polled every 250 us at most
		port add eth%d|"eth%d" cannot be the name of a device
		trigger add t fis dev lo from 192.0.2.2 label 3|label 3 is reserved
		lsp add dev all group g pop|no device can be called "all"
		notify add n path p to $HOP label 16 to $HOP label 16|a target on gone is named twice
	EOF
	expect_status 0 "stdin:1: warning: a next hop must have a unicast address" \
		mplsprot-sync -c - check <<<"neighbour $HOP bypass dev lo via ff02::1"
}

test_a_hold_that_cannot_begin_is_warned_of()
{
	local file=$GROUP$'\ngroup add h working p\n'"ingress add i $HOP label 17 hold-with 16 group g pop"$'\n' binding

	for binding in "17 group g pop route $HOP hold 1s" "16 group h pop route $HOP hold 1s" "16 group g pop"; do
		expect_status 0 "warning: ingress i will hold nothing" mplsprot check - <<<"${file}lsp add $binding"
	done
	expect_eq "The warnings" "$(mplsprot check - <<<"${file}lsp add 16 group g pop route $HOP hold 1s" 2>&1 >/dev/null)" ""
}

test_what_commands_made_is_saved_and_applies()
{
	mp a path add p dev lo via 192.0.2.2
	mp a notify add n path p to dev lo via 192.0.2.2 push 16 claim hold-off 0
	mp a save >"$TMP/saved"
	expect_status 0 "saved:2: warning: path p is claimed, but not exclusive" mplsprot check "$TMP/saved"
	expect_save_restores a

	expect_status 0 "stdin:1: warning: trigger t is on a head-end" mp a apply - \
		<<<$'trigger add t carrier dev head\nlsp add dev head group g pop\n'"$GROUP"
}

test_labels_move_from_psc_to_its_path()
{
	local many=16/17/18/19/20/21/22/23/24 pushes

	for pushes in "16 $many" "$many 16"; do
		configure a <<-EOF
			path add p local
			path add q $HOP push ${pushes% *}
			group add g working p backup q psc in 100 push ${pushes#* }
		EOF
	done
	expect_state a "group g" psc_push=16
}

set_max_rate()
{
	echo "$1" >"$MAX_RATE"
}

# 100 and 4 x 20 for the triggers, 10 for PSC, 2 x 200, 3 x 10 for next hops and 1250 for carrier.
test_rate_is_foretold()
{
	cat >"$TMP/file" <<-EOF
		trigger add b bfd $HOP
		trigger add t traffic
		path add p $HOP
		path add q dev gone via 192.0.2.3
		path add r dev gone via 2001:db8::2
		group add g working p backup q psc in 100 psc-refresh 100ms
		notify add n group g to $HOP label 16 to $HOP push 17 refresh 5ms
	EOF
	defer set_max_rate "$(<"$MAX_RATE")"
	set_max_rate 1869
	expect_status 0 "warning: * needs 1870 control packets a second*allows 1869" mplsprot check "$TMP/file"
	expect_refusal "more than 1869 control packets" a apply "$TMP/file"

	set_max_rate 1870
	expect_eq "The warnings" "$(mplsprot check "$TMP/file" 2>&1 >/dev/null)" ""
	configure a <"$TMP/file"
}

run_tests "$@"
