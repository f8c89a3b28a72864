# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Requests that mplsprot would never send. rawnl/ describes them.

NOBODY=(setpriv --reuid=65534 --regid=65534 --clear-groups)

# exchange [WRAPPER]...: standard input has lines "REQUEST => GLOB", for router a.
exchange()
{
	local -a rows answers
	local i wrong=

	mapfile -t rows
	printf '%s\n' "${rows[@]%% => *}" >"$TMP/requests"
	on a "$@" rawnl <"$TMP/requests" >"$TMP/answers"
	mapfile -t answers <"$TMP/answers"
	expect_eq "The number of answers" "${#answers[@]}" "${#rows[@]}"

	for i in "${!rows[@]}"; do
		# shellcheck disable=SC2053
		[[ ${answers[i]} == ${rows[i]#* => } ]] ||
			wrong+="${rows[i]:0:200}"$'\n'"  got ${answers[i]}"$'\n'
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
