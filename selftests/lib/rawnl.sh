# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Requests that mplsprot would never send. rawnl/ describes them.

NOBODY=(setpriv --reuid=65534 --regid=65534 --clear-groups)

# exchange [WRAPPER]...: standard input has lines "REQUEST => GLOB", for router a.
exchange()
{
	local -a wanted answers
	local i wrong=

	# Bash would take minutes to split the longest lines.
	awk -F ' => ' -v requests="$TMP/requests" '
		{ print $1 >requests; print substr($0, length($1) + 5) }' >"$TMP/wanted"
	on a "$@" rawnl ${RAWNL_MODE:+"$RAWNL_MODE"} <"$TMP/requests" >"$TMP/answers"
	mapfile -t wanted <"$TMP/wanted"
	mapfile -t answers <"$TMP/answers"
	expect_eq "The number of answers" "${#answers[@]}" "${#wanted[@]}"

	for i in "${!wanted[@]}"; do
		# shellcheck disable=SC2053
		[[ ${answers[i]} != ${wanted[i]} ]] || continue
		wrong+=$(sed -n "$((i + 1))p" "$TMP/requests" | cut -c 1-200)
		wrong+=" => ${wanted[i]}"$'\n'"  got ${answers[i]}"$'\n'
	done
	[[ -z $wrong ]] || fail "$wrong"
}

# As exchange, and the configuration neither differs nor has moved.
# shellcheck disable=SC2120
harmless()
{
	local before generation

	show a net
	generation=${field[generation]}
	before=$(mp a save)
	exchange "$@"
	expect_eq "The configuration" "$(mp a save)" "$before"
	expect_state a net "generation=$generation"
}

# each FORMAT FIRST LAST: for each number.
each()
{
	local -a numbers

	eval "numbers=({$2..$3})"
	# shellcheck disable=SC2059
	printf "$1" "${numbers[@]}"
}

# repeat COUNT TEXT
repeat()
{
	each "$2%.0s" 1 "$1"
}
