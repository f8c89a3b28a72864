#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The reverse notification trees of Figure 1, which networks/tree.sh draws.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/tree_faults.sh
source "$SELFTESTS/networks/tree_faults.sh"

test_each_fault_moves_just_the_psls_upstream()
{
	local link flow

	build_tree
	# A packet goes every 10 ms, and BFD takes up to 60 ms.
	each_fault 7

	# These lie before any PSL, so nothing can be done.
	for link in n8-n9 n11-n13 n12-n13; do
		start_tree_flows
		cut_link "$link"
		pause $((200 * SLOW))
		mend_link "$link"
		collect
		for flow in "${TREE_FLOWS[@]}"; do
			if [[ $link == "$flow"-* ]]; then
				expect_flow "$flow" "route=${WORKING[${PSL[$flow]}]}" "lost>=15"
			else
				expect_route "$flow" "${WORKING[${PSL[$flow]}]}"
			fi
		done
	done

	# LSR 5 takes with it the working path of 13, and the recovery path of 1.
	tree_fail n5 n13
	expect_state n1 "group lsp" state=normal alarm=false
	cut_link n6-n7
	await_state n1 "group lsp" alarm=true
	await_state n9 "group lsp" active=n10 alarm=false
	expect_state n13 "group lsp" active=n14 alarm=false
}

run_tests "$@"
