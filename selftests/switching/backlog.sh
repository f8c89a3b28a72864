#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What concerns thousands of objects is settled in batches. That keeps nothing else waiting,
# and comes to the same end as if it were done at once.
#
#   a --- b --- c    working
#         +---- d    backup
#         +---- e    BFD with a bystander

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((3300 * SLOW * SLOW))
# To settle this many at once would take longer than BFD's detection time.
MANY=$((16000 / SLOW))
FIS="10007ff8 10010000" FRS="10007ff8 10020000"

setup()
{
	topology a-b b-c b-d b-e
	ip -n "$NS-b" link set b-d mtu 1504
	listen c-b d-b
	cat >"$TMP/b.conf" <<-EOF
		port add b-a
		trigger add t fis in 800
		path add w dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
	EOF
}

# many COUNT LINE...: add them to b's file for each number from 1000, which stands in for "#".
many()
{
	printf '%s\n' "${@:2}" | awk -v count="$1" '
		{ lines[NR] = $0 }
		END {
			for (i = 1000; i < 1000 + count; i++)
				for (j = 1; j <= NR; j++) {
					line = lines[j]
					gsub(/#/, i, line)
					print line
				}
		}' >>"$TMP/b.conf"
}

signal()
{
	send a-b flow signal labels 800/13 hex "$1"
}

# Apply b's file, with a session to e beside it, and start to listen to that.
watch_bfd()
{
	printf '%s\n' "port add b-e" \
		"trigger add s bfd dev b-e via ${ip4[e-b]} interval ${INTERVAL}us" >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"
	configure e <<-EOF
		port add e-b
		trigger add s bfd dev e-b via ${ip4[b-e]} interval ${INTERVAL}us
	EOF
	await_state b "trigger s" bfd.state=up "bfd.tx_interval=$INTERVAL"
	start_capture bfd match "$LINK_BFD" e-b
}

# Both ends share a CPU and would stall together, so the wire must tell.
expect_bfd_was_never_missed()
{
	local longest

	pause $((2 * INTERVAL / 1000))
	stop_capture bfd
	longest=$(longest_silence bfd)
	expect_between "The longest silence" "$longest" $((INTERVAL / 2)) $((3 * INTERVAL - 1))
}

test_readers_and_writers_do_not_silence_bfd()
{
	local last=$((999 + MANY))

	many "$MANY" "group add g# working w backup bypass wtr 0"
	echo "lsp add 100 group g$last as 200" >>"$TMP/b.conf"
	watch_bfd

	# The last group has followed by the time that the request returns.
	mp b path replace w dev b-c via "${ip4[c-b]}" push 50 trigger t
	mp b trigger set t fail
	expect_state b "group g$last" state=protecting switch.cause=set-fail switch.source=t
	mp b trigger set t clear
	send a-b labels 100
	collect
	expect_route main "c-b 50/200"

	# shellcheck disable=SC2016
	spawn_on b reader bash -c 'while mplsprot path show >/dev/null; do echo; done'
	read_job reader
	start_flow a-b labels 100
	await_flow main c-b
	signal "$FIS"
	expect_state b "group g$last" state=protecting switch.cause=fis switch.count=3
	await_flow main d-b
	collect
	expect_route main "c-b 50/200" "d-b 9000/200"
	expect_bfd_was_never_missed
}

test_refreshes_do_not_silence_bfd()
{
	local count=$((MANY * 5 / 8)) entries

	many "$count" "notify add n# trigger t to dev b-a via ${ip4[a-b]} label # interval 1s duration 0"
	watch_bfd
	mp b trigger set t clear
	start_capture frs match "*03fd03fd????????1002*" a-b
	pause 1500
	stop_capture frs
	expect_bfd_was_never_missed

	# The entries begin at byte 46.
	entries=$(awk '{ for (i = 93; i < length($4); i += 8) if (!seen[substr($4, i, 5)]++) n++ }
		END { print n }' "$TMP/frs.hex")
	expect_eq "The labels that were refreshed" "$entries" "$count"
}

# Had a group heard of its backup's repair first, it would move there and wait to restore.
test_a_group_hears_of_one_repair_on_all_its_paths()
{
	echo "path add early dev b-d via ${ip4[d-b]} trigger t" >>"$TMP/b.conf"
	many 600 "path add p# dev b-c via ${ip4[c-b]} trigger t"
	echo "group add g working p1599 backup early" >>"$TMP/b.conf"
	echo "lsp add 100 group g as 200" >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"

	signal "$FIS"
	expect_state b "group g" state=failed
	signal "$FRS"
	expect_state b "group g" state=normal
	send a-b labels 100
	collect
	expect_route main "c-b 200"
}

# g is evacuated while its path is at the end of a long backlog, and is then touched by another.
test_traffic_does_not_return_to_a_path_that_waits_in_the_backlog()
{
	local last=$((999 + MANY / 4))

	many $((MANY / 4)) "path add p# dev b-c via ${ip4[c-b]} trigger t"
	cat >>"$TMP/b.conf" <<-EOF
		trigger add u fis in 801
		path add spare dev b-e via ${ip4[e-b]} trigger u
		group add g working p$last backup bypass backup spare
		lsp add 100 group g as 200
	EOF
	mp b apply "$TMP/b.conf"
	await_state b "path bypass" hop.resolved=true

	send a-b labels 100 count 20 interval 20 offset 20 \
		also flow t labels 800/13 count 1 offset 0 hex "$FIS" also flow u labels 801/13 hex "$FIS"
	collect
	expect_route main "d-b 9000/200"
	expect_state b "group g" switch.count=1
}

# The groups that carry traffic are the last to be settled, long after the repair.
test_packets_leave_a_path_that_has_failed_though_it_is_back()
{
	many $((MANY / 4)) "group add g# working w backup bypass"
	cat >>"$TMP/b.conf" <<-EOF
		path add own dev b-d via ${ip4[d-b]} push 9001 exclusive
		path add member dev b-d via ${ip4[d-b]} push 9002
		group add standby working w backup bypass
		group add exclusive working w backup own
		group add sharing working w working member
		lsp add 100 group standby as 200
		lsp add 101 group exclusive as 201
		$(for label in {110..125}; do echo "lsp add $label group sharing as 210"; done)
	EOF
	mp b apply "$TMP/b.conf"
	await_state b "path own" hop.resolved=true
	send a-b flow sharing labels 110 spread 16 count 16
	collect
	expect_flow sharing "on.c-b>=1"

	send a-b flow standby labels 100 count 40 interval 100 offset 20 also flow exclusive labels 101 \
		also flow sharing labels 110 spread 16 \
		also flow fis labels 800/13 spread 1 count 1 offset 0 hex "$FIS" also flow frs offset 300 hex "$FRS"
	collect
	expect_route standby "d-b 9000/200"
	expect_route exclusive "d-b 9001/201"
	expect_route sharing "d-b 9002/210"
	expect_state b "group standby" state=wait-to-restore switch.count=1
}

# An exclusive backup is no standby, so nothing moves g until it is settled.
test_a_packet_that_finds_no_carrier_does_not_wait_for_the_backlog()
{
	many $((MANY / 4)) "group add g# working w backup bypass"
	cat >>"$TMP/b.conf" <<-EOF
		path add own dev b-d via ${ip4[d-b]} push 9001 exclusive
		group add g working w backup own
		lsp add 100 group g as 200
	EOF
	mp b apply "$TMP/b.conf"
	await_state b "path own" hop.resolved=true

	start_flow a-b labels 100 interval $((100 * SLOW * SLOW))
	await_flow main c-b
	carrier_off b-c
	await_flow main d-b
	collect
	expect_flow main "route=c-b 200, d-b 9001/200" "lost<=1"
}

# The path moves to e, which at once sends back the FIS that has been going to c.
test_a_fault_is_the_cause_though_a_change_was_waiting()
{
	local last=$((999 + MANY / 4))

	many $((MANY / 4)) "group add g# working w backup bypass"
	cat >>"$TMP/b.conf" <<-EOF
		port add b-e
		path add to-c dev b-c via ${ip4[c-b]}
		path add to-e dev b-e via ${ip4[e-b]}
		lsp add 100 group g1000 as 800
	EOF
	mp b apply "$TMP/b.conf"
	ip_batch e -M <<<"route add 800 as 800 via inet ${ip4[b-e]} dev e-b"
	await_state b "path to-e" hop.resolved=true
	start_flow a-b flow fis labels 100/13 hex "$FIS" forever interval $((200 * SLOW * SLOW))

	mp b path replace w dev b-e via "${ip4[e-b]}" trigger t
	await_state b "group g$last" state=protecting
	expect_fields switch.cause=fis switch.source=t
}

# Other routers lose traffic until they hear, however many groups there are to settle here.
test_fis_does_not_wait_for_groups()
{
	local heard

	many 40 "path add p# dev b-c via ${ip4[c-b]} trigger t" \
		"notify add n# path p# to dev b-a via ${ip4[a-b]} label # interval 1s duration 0"
	awk -v count=$((MANY / 4)) 'BEGIN {
		for (i = 0; i < count; i++)
			print "group add g" i " working p" 1000 + i % 40 " backup bypass"
	}' >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"
	await_state b "notify n1039" target.0.hop.resolved=true

	signal "$FIS"
	show b trigger t
	heard=${field[change.time]}
	expect_state b "notify n1000" failed=true "change.time<=$((heard + 100000 * SLOW * SLOW))"
	expect_state b "notify n1039" failed=true "change.time<=$((heard + 100000 * SLOW * SLOW))"
}

# Too many to settle their contest at once. The strongest comes last.
test_a_crowd_contests_one_exclusive_backup()
{
	sed -i '/^path add bypass/s/$/ exclusive/' "$TMP/b.conf"
	echo "group add extra working bypass" >>"$TMP/b.conf"
	many 600 "group add g# working w backup bypass wtr 0"
	cat >>"$TMP/b.conf" <<-EOF
		group add gold working w backup bypass wtr 0 priority 9
		lsp add 100 group gold as 200
		lsp add 101 group g1000 as 201
		lsp add 102 group extra as 202
	EOF
	mp b apply "$TMP/b.conf"
	await_state b "path bypass" hop.resolved=true

	signal "$FIS"
	expect_state b "path bypass" holder=gold
	send a-b flow gold labels 100 also flow first labels 101 also flow extra labels 102
	collect
	expect_route gold "d-b 9000/200"
	expect_route first "c-b 201"
	expect_lost extra

	signal "$FRS"
	expect_state b "group gold" state=normal
	send a-b flow gold labels 100 also flow extra labels 102
	collect
	expect_route gold "c-b 200"
	expect_route extra "d-b 9000/202"
}

# The group with the extra traffic is the last to be settled.
test_extra_traffic_leaves_for_its_standby_when_a_crowd_comes()
{
	sed -i '/^path add bypass/s/$/ exclusive/' "$TMP/b.conf"
	many $((MANY / 4)) "group add g# working w backup bypass"
	cat >>"$TMP/b.conf" <<-EOF
		path add spare dev b-e via ${ip4[e-b]}
		group add extra working bypass backup spare
		lsp add 102 group extra as 202
	EOF
	mp b apply "$TMP/b.conf"
	await_state b "path spare" hop.resolved=true
	listen d-b e-b

	start_flow a-b flow extra labels 102 interval $((100 * SLOW * SLOW))
	await_flow extra d-b
	signal "$FIS"
	await_flow extra e-b
	collect
	expect_route extra "d-b 9000/202" "e-b 202"
}

# The flood keeps the backlog from ever ending, while its objects and their sources are deleted.
test_requests_are_served_during_a_flood()
{
	local pace=$((1000 * SLOW * SLOW))

	many $((MANY / 10)) "group add g# working w backup bypass wtr 0"
	echo "lsp add 100 group g1100 as 200" >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"
	start_flow a-b flow fis labels 800/13 hex "$FIS" forever interval "$pace" \
		also flow frs hex "$FRS" forever offset $((pace / 2))
	await_state b "trigger t" "change.count>=100"
	expect_state b "group g1100" "switch.count>=1"

	sed -i 's/trigger add t /trigger add u /; s/trigger t$/trigger u/' "$TMP/b.conf"
	mp b apply "$TMP/b.conf"
	mp b apply /dev/null
	collect
	mp b apply "$TMP/b.conf"
	signal "$FIS"
	send a-b labels 100
	collect
	expect_route main "d-b 9000/200"
}

run_tests "$@"
