# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Every single fault on the working paths of the tree, and the PSLs upstream of each.

# shellcheck source=selftests/networks/tree.sh
source "$SELFTESTS/networks/tree.sh"

TREE_FAULTS=(
	"n1-n2 n1" "n2-n3 n1" "n9-n3 n9" "n3-n4 n1 n9" "n4-n6 n1 n9" "n6-n7 n1 n9"
	"n13-n5 n13" "n5-n15 n13"
	"n2 n1" "n3 n1 n9" "n4 n1 n9" "n6 n1 n9" "n5 n13"
)

# each_fault MOST-LOST
each_fault()
{
	local fault place psls psl
	local -A switches=()

	for psl in n1 n9 n13; do
		show "$psl" group lsp
		switches[$psl]=${field[switch.count]-0}
	done
	for fault in "${TREE_FAULTS[@]}"; do
		place=${fault%% *} psls=${fault#* }
		tree_fail "$place" "$psls"
		# A node's links fall one by one, and the last may be the one that is detected.
		expect_between "The loss at $place" "$(most_lost)" 1 $(($1 + SENT_WHILE_CUTTING))
		echo "$place: moved $psls, and at most $(most_lost) packets of a flow were lost"
		tree_repair "$place" "$psls"
		for psl in $psls; do
			switches[$psl]=$((${switches[$psl]} + 2))
		done
	done
	# Nothing moved while no flow was there to show it.
	for psl in n1 n9 n13; do
		expect_state "$psl" "group lsp" "switch.count=${switches[$psl]}"
	done
}

most_lost()
{
	local flow most=0

	for flow in "${TREE_FLOWS[@]}"; do
		((${seen[$flow.lost]} <= most)) || most=${seen[$flow.lost]}
	done
	echo "$most"
}
