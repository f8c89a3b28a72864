#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# 1+1 on the chain of draft-lang-ccamp-recovery-01, section 2.2.2: a span, two paths and
# another span, in both directions. Host h is at both ends.
#
#             +-- m --+
#   a ===== b           c ===== d
#             +-- n --+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"

setup()
{
	local router

	topology h-a a-b a-b-2 b-m m-c b-n n-c c-d c-d-2 d-h
	stock_lsps "101 b m c" "201 c m b" "102 b n c" "202 c n b"
	for router in a b c d; do
		configure_example chain "$router"
	done
	await_sound a b c
}

# both_ways send|start_flow
both_ways()
{
	local -a flows=()

	add_flow east h-a 100
	add_flow west h-d 200
	"$1" h interval $((5000 * SLOW)) "${flows[@]}"
}

# under_traffic MOST-LOST COMMAND...
under_traffic()
{
	both_ways start_flow
	"${@:2}"
	await_flow east h-d 15
	await_flow west h-a 1
	collect
	expect_flow east "route=h-d 100" "lost<=$1" reordered=0
	expect_flow west "route=h-a 200" "lost<=$1" reordered=0
}

expect_one_copy_on_each_link()
{
	local link

	listen b-a b-a-2 c-m c-n d-c d-c-2 h-d
	send h-a labels 100
	collect
	for link in "b-a 101" "b-a-2 102" "c-m 101" "c-n 102" "d-c 101" "d-c-2 102" "h-d 100"; do
		expect_flow main "on.$link=5" duplicated=30
	done
}

repair()
{
	mend_link a-b
	mend_link m-c
	carrier_on c-d
	await_sound a b c
	# No BFD runs on this span. Copies that waited for ARP would come out in a later step.
	await_state d "path c1" hop.resolved=true
	await_state c "path d1" hop.resolved=true
}

# A packet goes every 5 ms. BFD takes 30 ms, and the two directions are cut in turn.
test_each_segment_survives_its_own_fault()
{
	expect_one_copy_on_each_link
	expect_drops d standby=5
	listen h-a h-d

	under_traffic 9 cut_link a-b
	expect_state b "group west" active=a2 "switch.cause=bfd-*"
	expect_state c "group west" active=m
	under_traffic 9 cut_link m-c
	expect_state c "group west" active=n
	expect_state d "group west" active=c1
	under_traffic 1 carrier_off c-d
	expect_state d "group west" active=c2 unprotected=true

	under_traffic 0 repair
	expect_state b "group west" state=do-not-revert unprotected=false
	under_traffic 9 cut_link a-b-2
	under_traffic 9 cut_link b-n
	under_traffic 1 carrier_off d-c-2
}

test_only_the_tail_selects()
{
	listen h-a h-d
	under_traffic 0 carrier_off c-d-2
	under_traffic 0 mp c group set west force

	# The head of the segment still takes m, which c no longer listens to.
	expect_state b "group east" active=m
	silence n-c
	both_ways send
	collect
	expect_lost east
	expect_route west "h-a 200"

	expect_saved d "lsp add 102 from west c2 group out as 100" \
		"group add west working c1 backup c2 non-revertive duplicate"
	expect_refusal "path out is not in group west" d lsp add 103 from west out group out pop
	expect_refusal "group west is in use by lsp 101" d group del west
}

run_tests "$@"
