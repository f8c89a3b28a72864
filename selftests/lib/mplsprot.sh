# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Driving mplsprot, and reading its JSON.

declare -A field=() drops=()

# mp ROUTER ARGUMENT...
mp()
{
	mplsprot -n "$NS-$1" "${@:2}"
}

# configure ROUTER: make it equal to the configuration on standard input. Its
# warnings are left in $TMP/warnings.
configure()
{
	local text

	IFS= read -rd '' text || true
	printf %s "$text" >"$TMP/$1.conf"
	mp "$1" apply "$TMP/$1.conf" 2>"$TMP/warnings" || fail "$(<"$TMP/warnings")"
}

# read_json COMMAND...: fill "field" from what it prints. The keys of an array's
# first object are there both with and without "0.".
read_json()
{
	"$@" >"$TMP/json" || fail "Status $? from: $*"
	_fill_fields "$@"
}

# _fill_fields COMMAND...: from what that has printed.
_fill_fields()
{
	local key value

	json_fields <"$TMP/json" >"$TMP/fields" || fail "Bad JSON from: $*"
	field=()
	while IFS=$'\t' read -r key value; do
		field[$key]=$value
		[[ $key != 0.* ]] || field[${key#0.}]=$value
	done <"$TMP/fields"
}

# show ROUTER OBJECT [NAME]...: fill "field", counters included.
show()
{
	read_json mp "$1" -j -s "$2" show "${@:3}"
}

# expect_fields CONDITION...: of what was read last.
expect_fields()
{
	local _why

	_holds field "$@" || fail "$_why" "$(<"$TMP/json")"
}

# has_state ROUTER "OBJECT [NAME]" CONDITION...: a daemon may have yet to make it.
has_state()
{
	local -a words

	read -ra words <<<"$2"
	_why="$2 on $1 cannot be shown"
	mp "$1" -j -s "${words[0]}" show "${words[@]:1}" >"$TMP/json" || return
	_fill_fields show "$1" "$2"
	_holds field "${@:3}" && return
	_why="$2 on $1: $_why"
	return 1
}

expect_state()
{
	local _why

	has_state "$@" || fail "$_why" "$(<"$TMP/json")"
}

# As has_state, for up to WAIT ms.
await_state()
{
	wait_for "${WAIT:-5000}" has_state "$@"
}

# expect_refusal TEXT ROUTER ARGUMENT...: the kernel says no, and nothing changes.
expect_refusal()
{
	local before

	before=$(mp "$2" save)
	expect_status 2 "$1" mp "${@:2}"
	expect_eq "The configuration after a refusal" "$(mp "$2" save)" "$before"
}

# expect_save_restores ROUTER: empty it, and apply what it had saved.
expect_save_restores()
{
	local saved

	saved=$(mp "$1" save)
	configure "$1" </dev/null
	configure "$1" <<<"$saved"
	expect_eq "The restored configuration" "$(mp "$1" save)" "$saved"
}

# read_drops ROUTER: fill "drops", by reason.
read_drops()
{
	local i

	show "$1" net
	drops=()
	for ((i = 0; i < ${field[drop.length]:-0}; i++)); do
		drops[${field[drop.$i.reason]}]=${field[drop.$i.packets]}
	done
}

# expect_drops ROUTER [CONDITION]...: and none for any other reason.
expect_drops()
{
	local reason _why

	read_drops "$1"
	shift
	for reason in "${!drops[@]}"; do
		[[ " $*" =~ \ ${reason}[\<\>]?= ]] || set -- "$@" "$reason=0"
	done
	_holds drops "$@" || fail "Drops: $_why"
}

# start_monitor JOB ARGUMENT...: on the router b.
start_monitor()
{
	local name=$1
	shift

	# shellcheck disable=SC2016
	spawn "$name" bash -c 'exec "$0" "$@" 2>&1' mplsprot -n "$NS-b" "$@"
	read_job "$name"
	expect_eq "The monitor's first line" "$REPLY" "mplsprot: listening"
}

# await_line JOB GLOB: leaves the line in REPLY.
await_line()
{
	read_job "$1"
	# shellcheck disable=SC2053
	until [[ $REPLY == $2 ]]; do
		read_job "$1"
	done
}

# expect_protected ROUTER [GLOB]: "show" calls its first group so or, with GLOB, gives that reason.
expect_protected()
{
	read_json mp "$1" -j show
	if (($# == 1)); then
		expect_fields group.0.protected=true
	else
		expect_fields group.0.protected=false "group.0.reason=*$2*"
	fi
}
