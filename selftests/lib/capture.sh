# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Capturing frames, and having tshark say what they are.

# shellcheck source=selftests/lib/tshark.sh
source "$SELFTESTS/lib/tshark.sh"

# Globs to match: a labelled frame, and one too long to have been segmented yet.
MPLS_FRAME="????????????????????????8847*"
printf -v GSO_FRAME '%4000s*' ""
GSO_FRAME=${GSO_FRAME// /?}

# start_capture NAME [both] [match GLOB] [count N] TAP...
start_capture()
{
	local name=$1
	local -a options=() taps
	shift

	while true; do
		case $1 in
		both) options+=("$1") && shift ;;
		match | count) options+=("$1" "$2") && shift 2 ;;
		*) break ;;
		esac
	done
	_taps "$@"
	spawn "$name" traffic capture "$TMP/$name" "${options[@]}" "${taps[@]}"
	read_job "$name"
}

# await_capture NAME: until it has its count. Then $TMP/NAME.pcap is written, and
# "frames" has a "NANOSECONDS DEV in|out HEX" for each frame.
await_capture()
{
	read_job "$1"
	join_job "$1"
	mapfile -t frames <"$TMP/$1.hex"
}

stop_capture()
{
	signal_job "$1" TERM
	await_capture "$1"
}

# _ask_host decode|wire WORD...: with the standard input. vm/run.sh answers.
_ask_host()
{
	local IFS=$'\t' port line

	exec {port}<>"$MPROT_HOST"
	{ echo "$*" && base64 -w 0 && echo; } >&"$port"
	# Were the guest to idle here, the instruction clock would leap ahead.
	until read -rt 0 -u "$port"; do :; done
	while IFS= read -ru "$port" line && [[ $line != "end "* ]]; do
		echo "$line"
	done
	exec {port}>&-
	return "${line#end }"
}

# decode NAME FILTER FIELD...: fill "decoded" with a line for each frame that
# matches tshark's display filter, its fields separated by spaces.
decode()
{
	local pcap=$TMP/$1.pcap
	shift

	# tshark needs seconds to start under emulation, so a guest asks its host.
	if [[ ${MPROT_HOST-} ]]; then
		_ask_host decode "$@" <"$pcap"
	else
		require_command tshark
		tshark_fields "$pcap" "$@" 2>&1
	fi >"$TMP/decoded" || fail "tshark failed:" "$(<"$TMP/decoded")"
	mapfile -t decoded <"$TMP/decoded"
}

# expect_decoded NAME FILTER FIELD=GLOB...: some frames match, and all are so.
expect_decoded()
{
	local name=$1 filter=$2 line
	shift 2
	local names=("${@%%=*}") values=("${@#*=}")

	decode "$name" "$filter" "${names[@]}"
	((${#decoded[@]})) || fail "No frame of $name matches $filter"
	for line in "${decoded[@]}"; do
		expect_match "tshark's ${names[*]}" "$line" "${values[*]}"
	done
}
