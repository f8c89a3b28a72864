#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# An L3VPN of six FRR routers loses links and a router, with the module and without.
# vm: --with frr10 -m 2G --timeout 1800

# shellcheck source=selftests/demo/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/stories.sh
source "$SELFTESTS/networks/stories.sh"

declare -A RESULT=() CALLED=([pe1-p1]="pe1's uplink" [p1-p3]="A core link" [p3]="A core router")
FAILURES=(pe1-p1 p1-p3 p3)

cut_each()
{
	local what

	for what in "${FAILURES[@]}"; do
		echo "  Cutting $what silently, and mending it."
		customer_outage silent "$what"
		RESULT[$PROTECTED $what]=$REPLY
	done
}

main()
{
	local what

	say "                   p1 --- p3              IS-IS with segment routing," \
		"                 /  |     |  \\            and a VPN by BGP between" \
		"   customer - pe1   |     |   pe2 - customer" \
		"                 \\  |     |  /" \
		"                   p2 --- p4" "" "Starting FRR."
	IGP=isis LABELS=sr PROTECTED=yes
	use_l3vpn
	watch_only_customers
	build_provider
	say "The whole of mplsprot-sync's file, on every router:" "" "$(sed 's/^/  /' "$TMP/pe1.sync")"
	say "What pe1 says:" "" "$(msync pe1 list 2>/dev/null | sed 's/^/  /')"

	say "With the module:"
	cut_each
	say "With FRR and bfdd alone, at the same interval:"
	unprotect_provider
	cut_each

	say "What the customers lose from the cut until after the repair, in the worse direction:" ""
	printf '  %-16s %12s %16s\n' "" "With bfdd" "With the module"
	for what in "${FAILURES[@]}"; do
		printf '  %-16s %9d ms %13d ms\n' "${CALLED[$what]}" "${RESULT[no $what]}" "${RESULT[yes $what]}"
	done
}

run_demo main
