#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync with real FRR: a small part of what soak/frr*.sh do.
# vm: --with frr --timeout 1200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/stories.sh
source "$SELFTESTS/networks/stories.sh"

PROTECTED=yes PACE=10

# FRR's own backup at b for a ends at a label for which c has no route.
test_a_triangle_with_segments()
{
	IGP=isis LABELS=sr CORE=(a-b:10 b-c:10 a-c:20) EDGES=(a b) AFTERMATH=$((12000 * SLOW))
	build_provider
	expect_status 2 'isisd: it has no TE database: set "mpls-te on"' msync a topology

	# Until c has converged, FRR 8.4 there sends IPv6 for a back to b unlabelled. So it is not enough
	# to hold labels: b's new IP route would loop that.
	delay_spf c 500
	cut_off silent a-b
	delay_spf c 0
	put_back silent a-b
	judge_losses silent a-b
}

test_an_l3vpn_with_ldp()
{
	IGP=ospf LABELS=ldp AFTERMATH=$((3000 * SLOW))
	use_l3vpn
	build_provider
	expect_status 0 '"192.0.2.1" -- "192.0.2.2"' msync p2 topology
	live_through_with_frr_stopped silent:p1

	configure_frr p2 zebra "interface p2-p4" link-detect
	expect_eq "The devices that it warns of" \
		"$(msync p2 list 2>&1 | sed -n 's/.*withdraws the IP routes of \([^ ]*\).*/\1/p')" p2-p4
	expect_match "The status" "$(on p2 mplsprot-sync status 2>&1)" "*withdraws the IP routes of p2-p4*"
}

run_tests "$@"
