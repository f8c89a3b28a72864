#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Faults far from the routers that can repair them, and the notifications that get there.

# shellcheck source=selftests/demo/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/tree.sh
source "$SELFTESTS/networks/tree.sh"
# shellcheck source=selftests/networks/messages.sh
source "$SELFTESTS/networks/messages.sh"

TREE_SPACING=$((2000 * SLOW))

tell_flows()
{
	local flow

	echo
	for flow in "${TREE_FLOWS[@]}"; do
		figure "From LSR ${flow#n}" "${seen[$flow.lost]} lost" \
			"arrived as ${seen[$flow.route]//,/, then}"
	done
}

tell_first_messages()
{
	local -A told=()
	local i link

	echo
	for i in "${!messages[@]}"; do
		link=${messages[i]%% *}
		[[ -z ${told[$link]-} ]] || continue
		told[$link]=1
		duration "${link#*-} to ${link%-*}" $((times[i] - times[0])) "${messages[i]#* }"
	done
}

main()
{
	say "$TREE_PICTURE"
	build_tree
	say "LSR 3's configuration:" "" "$(sed '/^#/d; s/^./  &/' "$TMP/n3.conf")"

	say "Link 6-7 is cut silently, while each flow sends every $TREE_SPACING us." \
		"The FIS climbs the tree, with another label on each link:"
	start_capture fis match "*03fd03fd????????1001*" n4-n6 n3-n4 n2-n3 n9-n3 n1-n2
	tree_fail n6-n7 "n1 n9"
	stop_messages fis
	tell_first_messages
	tell_flows

	say "It is mended, and an FRS brings the traffic back:"
	tree_repair n6-n7 "n1 n9"
	tell_flows

	say "Link 2-3 is cut. Only LSR 1 is upstream of that:"
	tree_fail n2-n3 n1
	tell_flows
	tree_repair n2-n3 n1

	say "That is mended too. LSR 5 fails, and with it the working path of LSR 13:"
	tree_fail n5 n13
	tell_flows
	say "LSR 1 has lost its recovery path, and says:" ""
	mp n1 show | sed 's/^./  &/'
}

run_demo main
