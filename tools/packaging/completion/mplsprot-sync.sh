# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for mplsprot-sync(8).

_mplsprot_sync()
{
	local cur prev cword choices="run once list check flush topology drain undrain switches help" i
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
		list | show | status) choices=all ;;
		drain | undrain) choices="dev neighbour" ;;
		dev) choices=$(command ls /sys/class/net 2>/dev/null) ;;
		*) choices= ;;
		esac
	done
	[[ $cur != -* ]] || choices="--config --json --help"
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
}

complete -F _mplsprot_sync mplsprot-sync
