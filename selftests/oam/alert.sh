#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Alerts on a bypass: sections 4.2 to 4.4 of draft-kini-mpls-ring-frr-facility-backup-00.
#
#   s ---- u ---- p       The PLR p protects its link to m. The bypass is p u t m, with
#   |      |      :       labels 1001, 1002 and 1003; back, they are 2002, 2001 and 2000.
#   +----- t ---- m       u is the PLR-u of flow "near", and t of flow "far".

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

# In ms. Periodic packets are too far apart to pass for a burst.
INTERVAL=$((20 * SLOW))
DETECTION=$((3 * INTERVAL))
MS=1000000

BFD="*0000d???10??0007*"
ALERT="*0000d???10800007*"

# forward ROUTER IN NEXT OUT: print the binding, or add the stock route.
forward()
{
	local action="as $4"

	if [[ $transit == module ]]; then
		[[ $4 != pop ]] || action=pop
		echo "lsp add $2 group $3 $action"
	else
		[[ $4 != pop ]] || action=
		ip_batch "$1" -M <<<"route add $2 $action via inet ${ip4[$3-$1]}"
	fi
}

# configure_upstream ROUTER TO-PLR AWAY ALERT-LABEL LSP: and the lines on standard input.
configure_upstream()
{
	configure "$1" <<-EOF
		port add $1-s
		port add $1-$2
		port add $1-$3
		path add $2 dev $1-$2 via ${ip4[$2-$1]}
		path add $3 dev $1-$3 via ${ip4[$3-$1]}
		group add $2 working $2
		group add $3 working $3
		trigger add alert alert in $4
		path add protected dev $1-$2 via ${ip4[$2-$1]} trigger alert
		group add g working protected backup $3 wtr 0
		lsp add $5 group g as $(($5 + 1)) on $3 as $(($5 + 2))
		$(cat)
	EOF
}

# build [module|stock [php]]: who forwards the bypass, and whether its last hop pops.
build()
{
	local transit=${1:-module} at_m=1003 at_p=2000 in_m=1003 in_p=2000

	[[ -z ${2-} ]] || at_m=pop at_p=pop in_m=3 in_p=3
	topology s-u s-t u-p u-t t-m p-m
	ip_batch p <<<"link set p-m mtu 1496"
	{ forward u 1001 t 1002 && forward u 2001 p "$at_p"; } | configure_upstream u p t 1001 100
	{ forward t 1002 m "$at_m" && forward t 2002 u 2001; } | configure_upstream t u m 1002 300
	configure m <<-EOF
		port add m-t
		trigger add b bfd dev m-t via ${ip4[t-m]} push 2002 in $in_m interval ${INTERVAL}ms
	EOF
	session="b bfd dev p-u via ${ip4[u-p]} push 1001 in $in_p interval ${INTERVAL}ms"
	configure p <<-EOF
		port add p-u
		trigger add $session
		trigger add link manual
		path add m dev p-m via ${ip4[m-p]} trigger link
		path add bypass dev p-u via ${ip4[u-p]} push 1001 trigger b
		group add g working m backup bypass wtr 0 announce b
	EOF
	await_sound p m
	pause $((2 * DETECTION))
	listen p-u t-u u-t m-t
}

# expect_upstream protected|backup [protected|backup]: where u, and then t, send now.
expect_upstream()
{
	local -A near=([protected]="p-u 101" [backup]="t-u 102")
	local -A far=([protected]="u-t 301" [backup]="m-t 302")
	local -a flows=()

	add_flow near s-u 100
	add_flow far s-t 300
	send s count 1 "${flows[@]}"
	QUIET=2 collect
	expect_route near "${near[$1]}"
	expect_route far "${far[${2:-$1}]}"
}

# inject LABEL ACH-RESERVED-BYTE FIRST-TWO-BYTES: a BFD packet of no session, from p.
inject()
{
	send p-u labels "$1/13" hex "10$2 0007 $3 0318 00000001 00000002 000f4240 000f4240 00000000"
}

# announces DIAGNOSTIC COMMAND...: p sends at once, twice more within 10 ms, and sets the
# bit for a detection time but no longer.
announces()
{
	local diag=$1 frame time hex began ended bit later=0
	local -a alerts=()
	shift

	start_capture bfd match "$BFD" u-p
	now && began=$((NOW * 1000))
	"$@"
	now && ended=$((NOW * 1000))
	pause $((2 * DETECTION))
	stop_capture bfd

	for frame in "${frames[@]}"; do
		time=${frame%% *} hex=${frame##* }
		bit=${hex:46:2}
		[[ $bit == 00 ]] || alerts+=("$time")
		((${#alerts[@]})) || continue

		expect_match "BFD's first bytes after \"$*\"" "${hex:52:4}" "$(printf %x $((32 + diag)))[cde]?"
		if ((time < alerts[0] + (DETECTION - SLOW) * MS)); then
			expect_eq "The alert byte $((time - alerts[0])) ns after \"$*\"" "$bit" 80
		elif ((time > ended + (DETECTION + SLOW) * MS)); then
			expect_eq "The alert byte $((time - alerts[0])) ns after \"$*\"" "$bit" 00
			((++later))
		fi
	done
	expect_between "The count of alerts after \"$*\"" "${#alerts[@]}" 5 12
	expect_between "The time of the first" "${alerts[0]}" "$began" "$ended"
	expect_between "From the first to the third" $((alerts[2] - alerts[0])) "$MS" \
		$((10 * MS + (SLOW > 1) * LATE * 1000))
	((later)) || fail "No packet followed the alerts"
}

test_plr_announces_each_event()
{
	build
	announces 0 mp p trigger set link fail
	expect_decoded bfd "pwach.res == 0x80" mpls.label=1001,13 mpls.exp=7,7 bfd.sta=0x03 bfd.diag=0x00
	announces 0 mp p lsp add 500 group g as 501
	announces 9 mp p trigger set link clear
	announces 9 mp p lsp del 500
	announces 0 mp p group set g force
	announces 9 mp p group set g clear
	announces 9 mp p path replace bypass dev p-u via "${ip4[u-p]}" push 1005 trigger b

	mp u lsp add 1005 group t as 1002
	# shellcheck disable=SC2086
	announces 9 mp p trigger replace ${session/1001/1005}
	expect_match "The label of the rerouted session" "${frames[-1]}" "*8847003ed*"
	# shellcheck disable=SC2086
	announces 20 mp p trigger replace $session idle-diag 20
}

test_diagnostic_follows_the_group_not_the_fault()
{
	build
	mp p group replace g working m backup bypass wtr 1min announce b
	mp p group set g lockout
	mp p trigger set link fail
	expect_upstream protected
	mp p group set g clear
	expect_upstream backup
	mp p trigger set link clear
	expect_state p "group g" state=wait-to-restore
	expect_upstream backup
	mp p group set g clear
	expect_upstream protected

	mp p trigger set link fail
	expect_upstream backup
	mp p group replace g working m backup bypass
	expect_upstream protected
}

test_routine_alert_every_100_detection_times()
{
	local state i

	build
	for state in "clear 29" "fail 20"; do
		mp p trigger set link "${state% *}"
		pause $((2 * DETECTION))
		start_capture alerts match "$ALERT" count 3 u-p
		WAIT=$((400 * DETECTION)) await_capture alerts
		for i in 1 2; do
			expect_between "The time between two" \
				$((${frames[i]%% *} - ${frames[i - 1]%% *})) \
				$(((100 * DETECTION - SLOW) * MS)) $((101 * DETECTION * MS))
			expect_match "The alert" "${frames[i]}" "*10800007${state#* }c*"
		done
	done
	# That was nearly as long as a PLR-u waits, and this is longer.
	pause $((100 * DETECTION))
	expect_upstream backup
	expect_state u "group g" switch.count=1
}

# check_transit module|stock [php]
check_transit()
{
	local stack="003eb???0000d???"

	build "$@"
	[[ -z ${2-} ]] || stack="0000d???"
	expect_upstream protected

	start_capture one match "$ALERT" m-t
	inject 1001 80 20c0
	expect_upstream backup
	stop_capture one
	expect_eq "The count of alerts at the merge point" "${#frames[@]}" 1
	expect_match "The alert" "${frames[0]}" "*8847${stack}1080000720c0031800000001*"
	inject 1001 80 29c0
	expect_upstream protected

	mp p trigger set link fail
	expect_upstream backup
	expect_state m "trigger b" bfd.state=up bfd.remote_diag=0
	mp p trigger set link clear
	expect_upstream protected
	expect_state m "trigger b" bfd.state=up bfd.remote_diag=9 change.count=1
}

test_transit_by_module()
{
	check_transit module
}

test_transit_by_module_with_php()
{
	check_transit module php
}

test_transit_by_stock_route()
{
	check_transit stock
}

test_transit_by_stock_route_with_php()
{
	check_transit stock php
}

test_only_up_with_no_diagnostic_switches()
{
	local other

	build
	mp p group replace g working m backup bypass
	pause $((2 * DETECTION))

	# Without the bit, under another label, and of another version.
	inject 1001 00 20c0
	inject 1009 80 20c0
	inject 1001 80 40c0
	expect_upstream protected

	# Up with a diagnostic, then Init, Down and AdminDown with none.
	for other in 29c0 21c0 2080 2040 2000; do
		inject 1001 80 20c0
		inject 1001 00 "$other"
		expect_upstream backup
		inject 1001 80 "$other"
		expect_upstream protected
	done
}

test_late_plr_u_catches_up_and_deserted_one_goes_back()
{
	local last

	build
	mp u trigger replace alert manual
	mp p trigger set link fail
	pause $((2 * DETECTION))
	mp u trigger replace alert alert in 1001
	expect_upstream protected backup
	start_capture next match "$ALERT" count 1 u-p
	WAIT=$((101 * DETECTION)) await_capture next
	last=${frames[0]%% *}
	expect_upstream backup

	# The bypass moves to a label that u does not watch, but t still sees it.
	mp u lsp add 1005 group t as 1002
	# shellcheck disable=SC2086
	mp p trigger replace ${session/1001/1005}
	start_flow s-u flow near labels 100 interval $((DETECTION * 1000))
	WAIT=$((360 * DETECTION)) await_flow near p-u 1
	collect
	expect_route near "t-u 102" "p-u 101"
	expect_between "The wait since the last alert" $((${seen[near.run.1.first]} - last)) \
		$((350 * DETECTION * MS)) $((352 * DETECTION * MS))
	expect_state u "group g" switch.cause=alert-timeout
	expect_upstream protected backup
}

test_broken_bypass_sends_plr_u_back()
{
	build
	mp p trigger set link fail
	expect_upstream backup
	silence m-t
	await_state p "group g" alarm=true
	expect_upstream protected

	unsilence m-t
	await_state p "group g" alarm=false
	expect_upstream backup
}

run_tests "$@"
