#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Every failure of a network of FRR 10, beside the same without the module. Between them, this and
# the script for the other version have each IGP and kind of label on each kind of network.
# vm: --with frr10 --no-slab-debug -m 2G --timeout 14400
# A wire that is cut tells of each packet for its far end, and then that it has told too much.
# benign: net_ratelimit: [0-9]+ callbacks suppressed

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/stories.sh
source "$SELFTESTS/networks/stories.sh"

test_l3vpn_isis_ldp()
{
	use_l3vpn
	compare_every_failure isis ldp
}

test_l3vpn_ospf_sr()
{
	use_l3vpn
	ENCAPSULATION=udp compare_every_failure ospf sr
}

test_random_isis_sr()
{
	use_random_core "${SEED:-11}" 5 2
	LAST_HOPS=3 compare_every_failure isis sr
}

test_random_ospf_ldp()
{
	use_random_core "${SEED:-12}" 5 2
	compare_every_failure ospf ldp
}

run_tests "$@"
