# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Driving mplsprot-sync. Its file for a router is $TMP/ROUTER.sync, and its log $TMP/ROUTER.log.

# msync ROUTER ARGUMENT...
msync()
{
	on "$1" mplsprot-sync -c "$TMP/$1.sync" "${@:2}"
}

# sync_file ROUTER: from the standard input.
sync_file()
{
	cat >"$TMP/$1.sync"
}

# start_sync ROUTER: as the job sync-ROUTER.
start_sync()
{
	require_command mplsprot-sync
	spawn_on "$1" "sync-$1" mplsprot-sync -c "$TMP/$1.sync" run 2>>"$TMP/$1.log"
}

# await_log ROUTER TEXT
await_log()
{
	wait_for "${WAIT:-5000}" grep -qF -- "$2" "$TMP/$1.log"
}

# has_verdicts ROUTER LABEL=REASON...: these and no others, with "protected" as a reason.
has_verdicts()
{
	local got='' i

	read_json msync "$1" -j list all 2>>"$TMP/$1.list"
	for ((i = 0; i < field[length]; i++)); do
		got+=" ${field[$i.label]}=${field[$i.reason]-protected}"
	done
	_why="the labels are:$got"$'\n'$(tail "$TMP/$1".{list,log} 2>&1)
	[[ ${got# } == "${*:2}" ]]
}

await_verdicts()
{
	wait_for "${WAIT:-5000}" has_verdicts "$@"
}

# routes COMMAND...: each follows "ip -M route", on the router r.
routes()
{
	printf 'route %s\n' "$@" | ip_batch r -M
}

# follow LINE...: start the daemon on r with these.
follow()
{
	printf '%s\n' "$@" | sync_file r
	start_sync r
}

# send_labels LABEL...: a flow for each from a to r, named after it.
send_labels()
{
	local -a flows=()
	local label

	for label; do
		flows+=(also flow "$label" labels "$label")
	done
	send a-r "${flows[@]:1}"
	collect
}
