# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# lib.sh's cases and checks, for scripts that run on the build machine.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "${BASH_SOURCE[0]}")/../vm/host.sh"
# shellcheck source=selftests/lib.sh
source "$TOP/selftests/lib.sh"

# They need neither root nor the module.
_unmet_requirement()
{
	return 1
}

run_host_tests()
(
	set +eu
	run_tests "$@"
)
