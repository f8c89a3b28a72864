#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Restoration (draft-lang-ccamp-recovery-01, section 4): a controller hears the alarm of a
# group on a, and gives it a new path.
#
#   h --- a --- b --- c --- d --- h    north, until then
#         +---- e --- f ----+          south

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/recovery.sh
source "$SELFTESTS/networks/recovery.sh"

# restore_after_cut DEV
restore_after_cut()
{
	configure_example restoration a
	await_sound a d
	spawn_on a controller sh -c 'exec "$@" 2>&1' - "$EXAMPLES/restoration/controller.sh" \
		d "$EXAMPLES/restoration/a-restored.conf"
	read_job controller

	start_flow h-a labels 100 interval $((200 * SLOW))
	await_flow main d-c
	silence "$1"
	await_flow main d-f
	join_job controller
	await_flow main d-f
	collect
	unsilence "$1"
	expect_flow main "route=d-c 101, d-f 102" reordered=0
	expect_state a "group d" active=south alarm=false state=normal
	expect_state a path length=1
}

test_controller_restores_a_live_group()
{
	build_two_paths
	configure_example restoration d
	listen d-c d-f

	# Only BFD's way back is cut, so the old path carries traffic to the last.
	restore_after_cut c-b
	expect_flow main lost=0

	restore_after_cut b-c
	expect_flow main "lost>=1"
	expect_drops a
}

run_tests "$@"
