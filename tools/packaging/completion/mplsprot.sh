# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for mplsprot(8). The words come from its help, and the names from the module.
# The helpers read lines of candidates, or print them; "run" is the program with its namespace.

# Not compgen -W, which would expand what a device is called.
_mplsprot_offer()
{
	local word

	while IFS= read -r word; do
		[[ $word && $word == "$cur"* ]] || continue
		printf -v word %q "$word"
		COMPREPLY+=("$word")
	done
}

# _mplsprot_names OBJECT [dev]
_mplsprot_names()
{
	# Asking would load it.
	[[ -d /sys/module/mpls_protect ]] || return 0
	"${run[@]}" "$1" show 2>/dev/null | awk -v object="$1" -v dev="${2-}" '
		/^[a-z]/ && (object == "lsp" && $2 == "dev") == (dev != "") { print dev ? $3 : $2 }'
}

_mplsprot_devices()
{
	ip ${netns:+-n "$netns"} -o link show 2>/dev/null | awk '{ sub(/(@.*|:)$/, "", $2); print $2 }'
}

# _mplsprot_syntax OBJECT VERB: its forms, terms and options, without the prose.
_mplsprot_syntax()
{
	"${run[0]}" "$1" "$2" help 2>/dev/null | awk '
		$1 == "mplsprot" { $1 = $2 = $3 = ""; print; next }
		$2 == ":=" && $1 !~ /^(ID|LABELS|ADDR)$/ { $1 = $2 = ""; print }
		options { print substr($0, 1, 18) }
		/^Options:/ { options = 1 }'
}

_mplsprot_keywords()
{
	tr -s '][{}| ' '\n' | grep -x '[a-z][a-z-]*' | sort -u
}

# Of a trigger, only the forms of its type; or the types, if it has none yet.
_mplsprot_trigger_syntax()
{
	"${run[0]}" trigger add help 2>/dev/null | awk -v type="${args[3]-}" '
		$1 == "mplsprot" && !type { print $5 }
		$1 == "mplsprot" && $5 == type { $1 = $2 = $3 = $5 = ""; forms = forms $0; print }
		$2 == ":=" && $1 ~ /^(MEPS|KEYS?)$/ && index(forms, $1) { $1 = $2 = ""; print }
		type && $2 ~ "^\\[(.*,)?" type "[],]" { print $1 }
		type && $3 ~ "^\\[(.*,)?" type "[],]" { print $1, $2 }'
}

# What follows OBJECT VERB KEY.
_mplsprot_settings()
{
	local syntax

	case ${args[0]}:$prev in
	*:dev) _mplsprot_devices ;;
	*:working | *:backup | *:on | notify:path) _mplsprot_names path ;;
	*:trigger | *:announce) _mplsprot_names trigger ;;
	*:group | lsp:from) _mplsprot_names group ;;
	*:auth | lsp:ttl-propagate)
		"${run[0]}" "${args[0]}" add help | sed -n "s/^  $prev .*: //p" | tr -s '| ' '\n'
		;;
	*)
		if [[ ${args[0]} == lsp && ${args[-2]} == from ]]; then
			_mplsprot_names path
			return
		fi
		if [[ ${args[*]:0:2} == trigger\ @(add|replace) ]]; then
			syntax=$(_mplsprot_trigger_syntax)
		else
			syntax=$(_mplsprot_syntax "${args[@]:0:2}")
		fi
		# A value is due, and anybody's guess.
		[[ $syntax == *[\ \[\{]"$prev "[A-Z]* ]] || _mplsprot_keywords <<<"$syntax"
		;;
	esac
}

_mplsprot_ping()
{
	local syntax

	case ${words[cword - 2]}:$prev in
	lsp:dev) _mplsprot_names lsp dev ;;
	*:dev) _mplsprot_devices ;;
	*:lsp) echo dev && _mplsprot_names lsp ;;
	*:on) _mplsprot_names path ;;
	*)
		syntax=$("${run[0]}" "${args[0]}" help | awk '
			$1 == "mplsprot" || $1 == "TARGET" || $1 == "OPTION" { $1 = $2 = ""; print }')
		[[ $syntax == *[\ \[\{]"$prev "[A-Z]* ]] || _mplsprot_keywords <<<"$syntax"
		;;
	esac
}

_mplsprot_words()
{
	case ${#args[@]}:${args[*]} in
	0:*)
		"${run[0]}" help | awk '/^  mplsprot / { print $2 } END { print "help" }'
		;;
	*:monitor*\ @(buffer|limit)) ;;
	*:monitor*\ journal*) printf '%s\n' buffer limit ;;
	*:monitor*) printf '%s\n' buffer journal ;;
	*:ping | *:trace | *:@(ping|trace)\ *) _mplsprot_ping ;;
	1:show) "${run[0]}" help | awk '$4 == "..." { print $2 }' ;;
	1:*)
		"${run[0]}" help | awk -v object="${args[0]}" '$2 == object && $4 == "..." {
			gsub(/\|/, "\n", $3); print $3 "\nhelp" }'
		;;
	2:port\ @(add|replace)) _mplsprot_devices ;;
	2:lsp\ add) echo dev ;;
	2:lsp\ *) echo dev && _mplsprot_names lsp ;;
	3:lsp\ add\ dev | 2:*\ add | *:net\ show*) ;;
	3:lsp\ *\ dev) _mplsprot_names lsp dev ;;
	*:net\ set*) _mplsprot_settings ;;
	2:@(port|trigger|path|group|ingress|notify)\ *) _mplsprot_names "${args[0]}" ;;
	3:@(trigger|group)\ set\ *) _mplsprot_syntax "${args[@]:0:2}" | _mplsprot_keywords ;;
	*:@(trigger|path|group|lsp|ingress|notify)\ @(add|replace)\ *) _mplsprot_settings ;;
	esac
}

_mplsprot()
{
	local cur prev cword netns='' i
	local -a words args run

	_init_completion -n := || return
	for ((i = 1; i < cword; i++)); do
		case ${words[i]} in
		--netns=*) netns=${words[i]#*=} ;;
		--netns | -*([js])n) netns=${words[++i]} ;;
		-*) ;;
		*) break ;;
		esac
	done
	args=("${words[@]:i:i < cword ? cword - i : 0}")
	# The verb may come first.
	[[ ${#args[@]} -lt 2 || ${args[0]} != show ]] || args=("${args[1]}" show "${args[@]:2}")
	run=("${1/#\~\//$HOME/}" ${netns:+-n "$netns"})

	if ((i > cword)); then
		_mplsprot_offer < <(command ls /run/netns 2>/dev/null)
	elif ((i == cword)) && [[ $cur == -* ]]; then
		_mplsprot_offer < <("${run[0]}" help | grep -oe '--[a-z-]*' && echo --help)
	elif [[ ${args[*]} == @(apply|diff|check) ]]; then
		_filedir
	else
		_mplsprot_offer < <(_mplsprot_words 2>/dev/null)
		__ltrim_colon_completions "$cur"
	fi
}

complete -F _mplsprot mplsprot
