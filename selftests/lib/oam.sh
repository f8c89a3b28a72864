# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Driving mplsprot-oam. Its file for a router is $TMP/ROUTER.oam, and its log $TMP/ROUTER.oam.log.

# oam_file ROUTER: from the standard input.
oam_file()
{
	cat >"$TMP/$1.oam"
}

# start_oam ROUTER...: each as the job oam-ROUTER, with an empty file unless it has one.
start_oam()
{
	local router

	require_command mplsprot-oam
	for router; do
		: >>"$TMP/$router.oam"
		: >"$TMP/$router.oam.log"
		spawn_on "$router" "oam-$router" mplsprot-oam -c "$TMP/$router.oam" run \
			2>>"$TMP/$router.oam.log"
	done
	for router; do
		await_oam_log "$router" "answering up to"
	done
}

_oam_has_logged()
{
	_why="its log is: $(<"$TMP/$1.oam.log")"
	[[ $_why == *"$2"* ]]
}

# await_oam_log ROUTER TEXT
await_oam_log()
{
	wait_for "${WAIT:-5000}" _oam_has_logged "$@"
}

_oam_counts()
{
	read_json on "$1" mplsprot-oam -j show
	_holds field "${@:2}"
}

# expect_oam ROUTER CONDITION...: waits for its counters, such as echo.replied=1, to be so.
expect_oam()
{
	wait_for "${WAIT:-2000}" _oam_counts "$@"
}
