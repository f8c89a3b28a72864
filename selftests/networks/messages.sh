# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Reading FIS and FRS messages off the wire.

MS=1000000

# Over UDP, and under a label.
FIS_UDP="*03fd03fd????????100[12]*"
FIS_LABELLED="*0000d???10007ff8100[12]*"

# read_messages: from "frames", fill "times" and "messages" ("DEV FIS|FRS LABEL..."), and
# set "story" to the messages without their repetitions.
read_messages()
{
	local frame hex text i last=
	local -a types=("" FIS FRS)

	times=() messages=() story=
	for frame in "${frames[@]}"; do
		hex=${frame##* } text=${frame#* }
		text=${text%% *}
		case ${hex:24:4} in
		0800) hex=${hex:84} ;;
		86dd) hex=${hex:124} ;;
		8847) hex=${hex:52:4}0001${hex:28:8} ;;
		esac
		text+=" ${types[16#${hex:2:2}]}"
		for ((i = 1; i <= 16#${hex:4:4}; i++)); do
			text+=" $((16#${hex:8*i:5}))"
		done
		times+=("${frame%% *}")
		messages+=("$text")
		[[ $text == "$last" ]] || story+=${story:+, }$text
		last=$text
	done
}

# stop_messages CAPTURE
stop_messages()
{
	stop_capture "$1"
	read_messages
}

# await_messages CAPTURE
await_messages()
{
	await_capture "$1"
	read_messages
}

# first_message TEXT: set FIRST to its index.
first_message()
{
	for FIRST in "${!messages[@]}"; do
		[[ ${messages[FIRST]} != "$1" ]] || return 0
	done
	fail "There was no \"$1\" in: $story"
}

# timed COMMAND...: set BEGAN and ENDED, in ns.
timed()
{
	now
	BEGAN=$((NOW * 1000))
	"$@"
	now
	ENDED=$((NOW * 1000))
}

# expect_delay WHAT TIME MS [SLACK-MS]: it came so long after the last timed command.
expect_delay()
{
	expect_between "The delay of $1" $(($2 - BEGAN)) $(($3 * MS)) \
		$((ENDED - BEGAN + ($3 + ${4:-1} * SLOW) * MS))
}
