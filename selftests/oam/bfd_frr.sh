#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# BFD with FRR's bfdd, on the neighbour and beside the module.
#
#   a --- b --- c
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"
# shellcheck source=selftests/lib/bfdd.sh
source "$SELFTESTS/lib/bfdd.sh"

INTERVAL=$((50000 * SLOW))

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# interoperates B-ADDRESS C-ADDRESS
interoperates()
{
	protect "bfd dev b-c via $2 udp interval ${INTERVAL}us"
	start_bfdd c "$2" "$1" $((INTERVAL / 1000)) 4
	WAIT=20000 await_state b "trigger t" bfd.state=up bfd.remote_state=up failed=false \
		bfd.detection_time=$((4 * INTERVAL))
	pause $((200 * SLOW))
	overhear 10 b-c
	transcribe
	expect_said "*" "in up diag 0 $INTERVAL/${INTERVAL}x4"

	flow_on c-b
	start_capture all both match "$ANY_BFD" b-c
	pause $((60 * SLOW))
	moves_to d-b silence c-b
	stop_capture all
	transcribe
	expect_detection $((4 * INTERVAL))
	moves_to c-b unsilence c-b
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"

	# The other way, it is bfdd that notices.
	await_up t b
	pause $((200 * SLOW))
	start_capture all both match "$ANY_BFD" b-c
	silence b-c
	await_state b "group g" active=bypass switch.cause=bfd-peer-down
	stop_capture all
	transcribe
	first_said "in down* diag 1 *"
	expect_traffic "$BACKUP"
}

test_ipv4()
{
	interoperates "${ip4[b-c]}" "${ip4[c-b]}"
}

test_ipv6()
{
	interoperates "${ip6[b-c]}" "${ip6[c-b]}"
}

# bfdd_has ROUTER "FROM -> TO"
bfdd_has()
{
	(($(bfdd_changes "$@") > 0))
}

# bfdd_pair X Y: a session between them, which comes Up.
bfdd_pair()
{
	start_bfdd "$1" "${ip4[$1-$2]}" "${ip4[$2-$1]}" $((INTERVAL / 1000)) 4
	start_bfdd "$2" "${ip4[$2-$1]}" "${ip4[$1-$2]}" $((INTERVAL / 1000)) 4
	wait_for 20000 bfdd_has "$1" "-> up"
}

test_gach_beside_bfdd_on_one_link()
{
	protect "bfd dev b-c via ${ip4[c-b]} interval $((INTERVAL / 5))us"
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval $((INTERVAL / 5))us
	EOF
	await_up t b
	bfdd_pair b c
	pause $((1000 * SLOW))
	expect_state b "group g" "switch.count=(absent)"
	expect_eq "bfdd's failures" "$(bfdd_changes b "up -> down")" 0

	flow_on c-b
	moves_to d-b silence c-b
	collect
	wait_for 20000 bfdd_has b "up -> down"
}

test_udp_beside_bfdd_with_another_neighbour()
{
	protect "bfd dev b-c via ${ip4[c-b]} udp interval ${INTERVAL}us"
	mp b port add b-d
	start_bfdd c "${ip4[c-b]}" "${ip4[b-c]}" $((INTERVAL / 1000)) 4
	WAIT=20000 await_up t b
	bfdd_pair b d
	pause $((1000 * SLOW))
	expect_state b "group g" "switch.count=(absent)"
	expect_eq "bfdd's failures" "$(bfdd_changes b "up -> down")" 0
	expect_traffic "$WORKING"
}

run_tests "$@"
