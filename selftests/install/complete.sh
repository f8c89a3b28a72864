# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Pressing Tab, without a terminal.

# offers LINE...: for each a line with what is offered at its end. $COMPLETIONS holds our scripts.
offers()
{
	# shellcheck disable=SC2016
	bash -c '
		source /usr/share/bash-completion/bash_completion
		for script in "$0"/mplsprot*; do
			source "$script"
		done
		for COMP_LINE; do
			COMP_POINT=${#COMP_LINE} COMPREPLY=()
			# Readline makes words of colons.
			read -ra COMP_WORDS < <(sed "s/::*/ & /g" <<<"$COMP_LINE")
			[[ $COMP_LINE != *" " ]] || COMP_WORDS+=("")
			COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
			read -r _ _ function _ < <(complete -p "${COMP_WORDS[0]}")
			"$function" "${COMP_WORDS[0]}"
			printf "%s\n" "${COMPREPLY[@]}" | sort | paste -sd " "
		done' "$COMPLETIONS" "$@"
}

# expect_offers: each line of the standard input is "LINE|WORD WORD...".
expect_offers()
{
	local -a lines got
	local i

	mapfile -t lines
	offers "${lines[@]%|*}" >"$TMP/offers"
	mapfile -t got <"$TMP/offers"
	for i in "${!lines[@]}"; do
		expect_eq "What follows \"${lines[i]%|*}\"" "${got[i]}" "${lines[i]##*|}"
	done
}
