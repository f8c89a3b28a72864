# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Writing BFD packets by hand, and reading them from a capture. Times are in µs.

# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"

# Globs to match: BFD on a link's G-ACh, and BFD of ours or FRR's in any wrapping.
LINK_BFD="????????????????????????88470000df0110000007*"
printf -v ANY_BFD '%32s' ""
ANY_BFD="*[23]?????18${ANY_BFD// /?}????????"

POLL=0x20 FINAL=0x10 AUTH=0x04 DEMAND=0x02 MULTIPOINT=0x01

_bfd_states=(admin-down down init up)
declare -A _bfd_state_codes=([admin-down]=0 [down]=1 [init]=2 [up]=3) packet=()

# bfd_hex STATE [FIELD=VALUE]...: set HEX. By default its sender is not missed for minutes.
bfd_hex()
{
	local state=${_bfd_state_codes[$1]} version=1 diag=0 flags=0 multiplier=3 length=24
	local my=7 your=${DISCR:-0} tx=60000000 rx=3300 "${@:2}"

	printf -v HEX %02x%02x%02x%02x%08x%08x%08x%08x00000000 $((version << 5 | diag)) \
		$((state << 6 | flags)) "$multiplier" "$length" "$my" "$your" "$tx" "$rx"
}

# read_bfd FRAME: fill "packet" from one of "frames".
read_bfd()
{
	local hex=${1: -48} rest=${1#* * }
	local bits=$((16#${hex:2:2}))
	local -a marks=("" +final +poll +poll+final)

	packet=(
		[time]=$((${1%% *} / 1000)) [way]=${rest%% *}
		[state]=${_bfd_states[bits >> 6]} [mark]=${marks[bits >> 4 & 3]}
		[diag]=$((16#${hex:0:2} & 31)) [multiplier]=$((16#${hex:4:2}))
		[my]=$((16#${hex:8:8})) [your]=$((16#${hex:16:8}))
		[tx]=$((16#${hex:24:8})) [rx]=$((16#${hex:32:8}))
	)
	packet[text]="${packet[way]} ${packet[state]}${packet[mark]} diag ${packet[diag]}"
	packet[text]+=" ${packet[tx]}/${packet[rx]}x${packet[multiplier]}"
}

# Fill "said" with a line such as "out up+poll diag 0 TX/RXxMULTIPLIER" for each
# of "frames", and "said_at" with their times.
transcribe()
{
	local frame

	said=()
	said_at=()
	for frame in "${frames[@]}"; do
		read_bfd "$frame"
		said+=("${packet[text]}")
		said_at+=("${packet[time]}")
	done
}

# expect_said GLOB LINE...: the lines that match GLOB are these, repeats aside.
expect_said()
{
	local line last='' got='' want

	for line in "${said[@]}"; do
		# shellcheck disable=SC2053
		[[ $line == $1 && $line != "$last" ]] || continue
		got+=$'\n'$line
		last=$line
	done
	want=
	(($# == 1)) || printf -v want '\n%s' "${@:2}"
	expect_eq "What was said like \"$1\"" "$got" "$want"
}

# first_said GLOB: set AT to when a line first matched, and HEARD to when the last
# packet before it came in.
first_said()
{
	local i

	HEARD=0
	for i in "${!said[@]}"; do
		AT=${said_at[i]}
		# shellcheck disable=SC2053
		[[ ${said[i]} != $1 ]] || return 0
		[[ ${said[i]} != in* ]] || HEARD=$AT
	done
	fail "Nothing was said like \"$1\":" "${said[@]}"
}

# expect_detection TIME: a timeout was announced so long after the peer's last packet.
# That packet is stamped as it is queued. If it is then left to ksoftirqd, the module may not
# get it until the command that makes the cut has run to the next tick.
expect_detection()
{
	local tick=4000

	first_said "out down* diag 1 *"
	expect_between "The detection time" $((AT - HEARD)) "$1" $(($1 + tick + LATE))
}

# expect_gaps LEAST MOST: between each of "frames" and the next. Sets SPREAD.
expect_gaps()
{
	local i gap least=$((1 << 60)) most=0

	((${#frames[@]} > 1)) || fail "There are too few frames to time"
	for ((i = 1; i < ${#frames[@]}; i++)); do
		gap=$(((${frames[i]%% *} - ${frames[i - 1]%% *}) / 1000))
		least=$((gap < least ? gap : least)) most=$((gap > most ? gap : most))
	done
	expect_between "The shortest gap" "$least" $(($1 - LATE)) $(($2 + LATE))
	expect_between "The longest gap" "$most" $(($1 - LATE)) $(($2 + LATE))
	SPREAD=$((most - least))
}

# overhear COUNT DEV [GLOB]: fill "frames" with the next BFD packets to come in there.
overhear()
{
	start_capture overheard match "${3:-$ANY_BFD}" count "$1" "$2"
	await_capture overheard
}

# await_up TRIGGER ROUTER...: at both ends, and at speed. Until then a peer sends once a second.
await_up()
{
	local router most=$((SLOW == 1 ? 999999 : 2999999))

	for router in "${@:2}"; do
		await_state "$router" "trigger $1" bfd.state=up bfd.remote_state=up failed=false \
			"bfd.detection_time<=$most"
	done
}

# longest_silence NAME: print the longest time between two frames of that capture.
longest_silence()
{
	awk '{ if (NR > 1 && $1 - last > most) most = $1 - last; last = $1 }
		END { print int(most / 1000) }' "$TMP/$1.hex"
}
