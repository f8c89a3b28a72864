# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# What the networks of draft-lang-ccamp-recovery-01 share. Their transit routers run stock MPLS.

# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

# stock_lsps "LABEL ROUTER..."...: the routers between the first and the last pass LABEL on.
stock_lsps()
{
	local -A routes=()
	local -a hops
	local lsp i here next

	for lsp; do
		read -ra hops <<<"$lsp"
		for ((i = 2; i < ${#hops[@]} - 1; i++)); do
			here=${hops[i]} next=${hops[i + 1]}
			routes[$here]+="route replace ${hops[0]} as ${hops[0]}"
			routes[$here]+=" via inet ${ip4[$next-$here]} dev $here-$next"$'\n'
		done
	done
	for here in "${!routes[@]}"; do
		ip_batch "$here" -M <<<"${routes[$here]%$'\n'}"
	done
}

# The first figure of section 2.2.1. The examples' addresses follow from the order of the
# links. Host h sends to a, and d routes 192.0.2.2 back to it.
#
#   a --- b --- c --- d    north, label 101; and 201 back
#   +---- e --- f ----+    south, label 102
build_two_paths()
{
	topology h-a a-b b-c c-d a-e e-f f-d d-h
	stock_lsps "101 a b c d" "201 d c b a" "102 a e f d"
	ip -n "$NS-d" route add 192.0.2.2 via "${ip4[h-d]}"
	listen h-d
}

# build_hitless BITS [MERGE-OPTION]...
build_hitless()
{
	build_two_paths
	configure_example hitless a
	configure_example hitless d
	[[ $* == 28 && $SLOW == 1 ]] || number_with "$@"
}

# number_with BITS [MERGE-OPTION]...
number_with()
{
	[[ $* == *resync* || $SLOW == 1 ]] || set -- "$@" resync $((500 * SLOW))ms
	mp a group replace d working north backup south duplicate sequence "$1"
	mp d group replace a working north backup south merge sequence "$@"
}

# delay DEV MS: all that it sends.
delay()
{
	tc -n "$NS-${1%%-*}" qdisc replace dev "$1" root netem delay "$2ms" limit 100000
}

# expect_saved ROUTER LINE...: it saves these lines, and applying what it saves changes nothing.
expect_saved()
{
	local line saved

	mp "$1" save >"$TMP/saved"
	saved=$'\n'$(<"$TMP/saved")$'\n'
	for line in "${@:2}"; do
		expect_match "What $1 saves" "$saved" "*"$'\n'"$line"$'\n'"*"
	done
	expect_eq "The difference from what $1 saves" "$(mp "$1" diff "$TMP/saved")" ""
}
