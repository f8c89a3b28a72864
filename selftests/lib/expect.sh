# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Assertions, and waiting.

# expect_eq WHAT GOT WANT
expect_eq()
{
	[[ $2 == "$3" ]] || fail "$1 is \"$2\", not \"$3\""
}

# expect_match WHAT GOT GLOB
expect_match()
{
	# shellcheck disable=SC2053
	[[ $2 == $3 ]] || fail "$1 is \"$2\", which does not match \"$3\""
}

# expect_between WHAT GOT LEAST MOST
expect_between()
{
	[[ $2 =~ ^-?[0-9]+$ && $2 -ge $3 && $2 -le $4 ]] || fail "$1 is \"$2\", not from $3 to $4"
}

# expect_status STATUS TEXT COMMAND...: TEXT is a glob for part of what it prints.
expect_status()
{
	local want=$1 text=$2 status=0 output
	shift 2

	"$@" >"$TMP/output" 2>&1 || status=$?
	IFS= read -rd '' output <"$TMP/output" || true
	((status == want)) || fail "Status $status, not $want, from: $*" "$output"
	expect_match "The output of \"$*\"" "$output" "*$text*"
}

# _holds ARRAY CONDITION...: each is KEY=GLOB, KEY!=GLOB, KEY>=N or KEY<=N.
# If one does not hold, _why says so.
_holds()
{
	local -n _values=$1
	local condition key want got
	shift

	for condition; do
		[[ $condition == *=* ]] || fail "\"$condition\" is no condition"
		key=${condition%%=*}
		want=${condition#*=}
		got=${_values[${key%[<>!]}]-(absent)}

		# shellcheck disable=SC2053
		case $key in
		*'>') [[ $got =~ ^-?[0-9]+$ && $got -ge $want ]] ;;
		*'<') [[ $got =~ ^-?[0-9]+$ && $got -le $want ]] ;;
		*'!') [[ $got != "(absent)" && $got != $want ]] ;;
		*) [[ $got == $want ]] ;;
		esac && continue

		_why="${key%[<>!]} is \"$got\"; wanted $condition"
		return 1
	done
}

# Set NOW to microseconds of the clock that stamps packets and events.
now()
{
	NOW=${EPOCHREALTIME/./}
}

# pause MS: for letting a timer run out, or showing that nothing happens.
pause()
{
	local seconds

	printf -v seconds %d.%03d $(($1 / 1000)) $(($1 % 1000))
	# shellcheck disable=SC2154
	read -rt "$seconds" -u "$_never" || true
}

# wait_for MS COMMAND...: until it succeeds.
wait_for()
{
	local _limit=$(($1 * SLOW)) _step=2 _deadline _why=
	shift

	now
	_deadline=$((NOW + _limit * 1000))
	until "$@"; do
		now
		((NOW < _deadline)) || fail "Not within $_limit ms: ${_why:-$*}"
		pause "$_step"
		_step=$((_step * 2 < _limit / 20 + 2 ? _step * 2 : _limit / 20 + 2))
	done
}
