#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The faults of tree.sh again, while every LSR loses 30 % of the notifications that come.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/tree_faults.sh
source "$SELFTESTS/networks/tree_faults.sh"

# By LSR, its links downstream.
declare -A HEARS=(
	[n1]="n1-n2 n1-n5" [n2]=n2-n3 [n3]=n3-n4 [n4]=n4-n6 [n6]=n6-n7 [n9]="n9-n3 n9-n10"
	[n10]=n10-n7 [n5]="n5-n7 n5-n15" [n13]="n13-n5 n13-n14" [n14]=n14-n15
)

# Three in a row out of each ten: a pattern, so that every run is as hard as the last.
lose_notifications()
{
	on "$1" nft -f - <<-EOF
		table netdev loss {
			chain lose {
				counter
				numgen inc mod 10 < 3 counter drop
			}
			chain ingress {
				type filter hook ingress devices = { ${HEARS[$1]// /, } } priority 0
				udp dport 1021 goto lose
				meta protocol 0x8847 @ll,176,32 0x10007ff8 goto lose
			}
		}
	EOF
}

test_each_fault_with_30_percent_lost()
{
	local router came lost

	build_tree
	for router in "${!HEARS[@]}"; do
		lose_notifications "$router"
	done
	# Each of four hops may lose three in a row, which are 10 ms apart.
	each_fault $((7 + 4 * 3))

	for router in n1 n3 n13; do
		{ read -r came && read -r lost; } < <(on "$router" nft list chain netdev loss lose |
			sed -n 's/.*counter packets \([0-9]*\) .*/\1/p')
		echo "$router lost $lost of $came notifications"
		expect_between "The percentage lost at $router" $((100 * lost / came)) 30 31
	done
}

run_tests "$@"
