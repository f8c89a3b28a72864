# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for mplsprot-oam(8).

_mplsprot_oam()
{
	local cur prev cword choices="run show check help" i
	local -a words

	_init_completion || return
	if [[ $prev == @(-c|--config) ]]; then
		_filedir
		return
	fi
	for ((i = 1; i < cword; i++)); do
		case ${words[i]} in
		-c | --config) ((++i)) ;;
		-*) ;;
		*) choices= ;;
		esac
	done
	[[ $cur != -* ]] || choices="--config --json --help"
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
}

complete -F _mplsprot_oam mplsprot-oam
