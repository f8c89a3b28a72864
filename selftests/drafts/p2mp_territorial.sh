#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Territorial protection: Figure 4 of draft-zhao-mpls-mldp-protections-00.
#
#   r4 --- r2 --- r1
#          :      X
#          r5 --- r3

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/multicast.sh
source "$SELFTESTS/networks/multicast.sh"

LINKS="r2-r1 r3-r1 r4-r2 r5-r2 r5-r3"

expect_standby_off()
{
	expect_copies r1 "$LINKS" "r2-r1 102" "r4-r2 104" "r3-r1 103" "r5-r3 105"
}

test_standby_branch_follows_the_reports()
{
	local router

	topology r1-r2 r1-r3 r2-r4 r2-r5 r3-r5
	for router in r1 r2 r3 r4 r5; do
		configure_example p2mp-territorial "$router"
	done
	route_groups r1
	join_groups r4-r2 r5-r2 r5-r3
	await_sound r1 r3 r5 r2
	expect_standby_off
	# A branch that is switched off loses nothing, and the head-end sends nothing of its own.
	expect_drops r2

	start_capture reverse match "$MPLS_FRAME" count 3 r2-r5
	start_streams r1
	cut_link r1-r3
	await_state r2 "group standby" active=r5 switch.cause=fis
	end_streams
	expect_whole r4
	expect_repaired r5
	expect_copies r1 "$LINKS" "r2-r1 102" "r4-r2 104" "r5-r2 205"
	await_capture reverse
	expect_decoded reverse mpls mpls.label=302,13 pwach.channel_type=0x7ff8

	# For a while both feed R5.
	start_streams r1
	mend_link r1-r3
	await_state r2 "group standby" state=normal
	end_streams
	expect_whole r4 r5
	expect_drops r5 "standby>=10"
	expect_standby_off
}

run_tests "$@"
