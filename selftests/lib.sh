# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What every test script sources. README.md describes it.

SELFTESTS=${BASH_SOURCE[0]%lib.sh}
SELFTESTS=${SELFTESTS:-./}
[[ $SELFTESTS == /* ]] || SELFTESTS=$PWD/$SELFTESTS
PATH=$SELFTESTS../.build/tools:$SELFTESTS../.build/selftests:$PATH:/usr/sbin:/sbin
export LC_ALL=C

# shellcheck source=selftests/lib/cases.sh
source "$SELFTESTS/lib/cases.sh"
# shellcheck source=selftests/lib/expect.sh
source "$SELFTESTS/lib/expect.sh"
# shellcheck source=selftests/lib/topology.sh
source "$SELFTESTS/lib/topology.sh"
# shellcheck source=selftests/lib/nics.sh
source "$SELFTESTS/lib/nics.sh"
# shellcheck source=selftests/lib/mplsprot.sh
source "$SELFTESTS/lib/mplsprot.sh"
# shellcheck source=selftests/lib/jobs.sh
source "$SELFTESTS/lib/jobs.sh"
# shellcheck source=selftests/lib/flows.sh
source "$SELFTESTS/lib/flows.sh"
# shellcheck source=selftests/lib/capture.sh
source "$SELFTESTS/lib/capture.sh"
