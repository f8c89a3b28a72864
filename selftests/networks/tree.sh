# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Figure 1 of draft-chang-mpls-path-protection-01. A host h feeds LSR 1. The label from
# LSR x to LSR y is 100 x + y.

# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

TREE_PICTURE="\
     11 --+    +===== 14 =====+
          +-- 13 --+    +---- 15        ---  working paths
     12 --+        |    |               ===  recovery paths
         +======== 5 ---+
         |         +==================+
         1 -- 2 -- 3 -- 4 -- 6 ------ 7      The PSLs are 1, 9 and 13.
                   |                  |
              8 -- 9 ====== 10 =======+"

# The examples' addresses follow from this order.
TREE_LINKS=(n1-n2 n2-n3 n3-n4 n4-n6 n6-n7 n9-n3 n13-n5 n5-n15 n1-n5 n5-n7 n9-n10 n10-n7
	n13-n14 n14-n15 h-n1 n8-n9 n11-n13 n12-n13)

# Flows are named after the LSR that they start at.
TREE_FLOWS=(n1 n8 n11 n12)
declare -A ENTRY=([n1]="h-n1 100" [n8]="n8-n9 809" [n11]="n11-n13 1113" [n12]="n12-n13 1213")
declare -A PSL=([n1]=n1 [n8]=n9 [n11]=n13 [n12]=n13)
declare -A WORKING=([n1]="n7-n6 607" [n9]="n7-n6 607" [n13]="n15-n5 515")
declare -A RECOVERY=([n1]="n7-n5 507" [n9]="n7-n10 1007" [n13]="n15-n14 1415")

# In us.
TREE_SPACING=$((10000 * SLOW))

build_tree()
{
	local n

	topology "${TREE_LINKS[@]}"
	for n in 7 15 6 10 14 5 4 3 2 1 9 13; do
		configure_example tree "n$n"
	done
	await_sound n3 n5 n7 n14 n1 n9 n13
	for n in 1 9 13; do
		await_state "n$n" "group lsp" state=normal
	done
	listen n7-n6 n7-n5 n7-n10 n15-n5 n15-n14
}

start_tree_flows()
{
	local -a flows=()
	local flow

	for flow in "${TREE_FLOWS[@]}"; do
		# shellcheck disable=SC2086
		add_flow "$flow" ${ENTRY[$flow]}
	done
	start_flow h interval "$TREE_SPACING" "${flows[@]}"
}

# for_links COMMAND LINK|NODE: a node fails as all its links do.
for_links()
{
	local link

	for link in "${TREE_LINKS[@]}"; do
		[[ $link != "$2" && -$link- != *-$2-* ]] || "$1" "$link"
	done
}

# await_tree WORKING|RECOVERY "PSL...": until these send that way, and then long enough
# for any other to have moved as well.
await_tree()
{
	local -n way=$1
	local flow

	for flow in "${TREE_FLOWS[@]}"; do
		[[ " $2 " != *" ${PSL[$flow]} "* ]] || await_flow "$flow" "${way[${PSL[$flow]}]% *}" 1
	done
	pause $((100 * SLOW))
}

# expect_tree FROM TO "PSL..." [CONDITION]...: just these moved. The rest lost nothing.
expect_tree()
{
	local -n from=$1 to=$2
	local flow psl

	for flow in "${TREE_FLOWS[@]}"; do
		psl=${PSL[$flow]}
		if [[ " $3 " == *" $psl "* ]]; then
			expect_flow "$flow" "route=${from[$psl]}, ${to[$psl]}" reordered=0 "${@:4}"
		else
			expect_route "$flow" "${WORKING[$psl]}"
		fi
	done
}

# tree_fail LINK|NODE "PSL..." [CONDITION]...: sets SENT_WHILE_CUTTING, in packets of a flow.
tree_fail()
{
	local began

	start_tree_flows
	now
	began=$NOW
	for_links cut_link "$1"
	now
	SENT_WHILE_CUTTING=$(((NOW - began) / TREE_SPACING + 1))
	await_tree RECOVERY "$2"
	collect
	expect_tree WORKING RECOVERY "${@:2}"
}

# tree_repair LINK|NODE "PSL..."
tree_repair()
{
	start_tree_flows
	for_links mend_link "$1"
	await_tree WORKING "$2"
	collect
	expect_tree RECOVERY WORKING "$2" lost=0
}
