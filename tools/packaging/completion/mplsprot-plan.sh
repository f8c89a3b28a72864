# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for mplsprot-plan(1).

_mplsprot_plan()
{
	local cur prev

	_init_completion -n : || return
	case $prev:$cur in
	-o:* | --output:* | --earlier:*)
		_filedir -d
		;;
	--protect:*)
		mapfile -t COMPREPLY < <(compgen -W "none link node 1:1 1+1 shared" -- "$cur")
		__ltrim_colon_completions "$cur"
		;;
	--@(bandwidth|interval|probe-interval|wtr|labels|fail|lsp):*) ;;
	*:-*)
		mapfile -t COMPREPLY < <(compgen -W "--help $("${1/#\~\//$HOME/}" --help |
			grep -oe '--[a-z][a-z-]*' | sort -u)" -- "$cur")
		;;
	*)
		_filedir
		;;
	esac
}

complete -F _mplsprot_plan mplsprot-plan
