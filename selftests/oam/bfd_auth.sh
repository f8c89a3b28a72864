#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: newest
# BFD with keyed and meticulous keyed SHA-1 (RFC 5880, section 6.7.4).
#
#   a --- b --- c    c runs BIRD, or the test plays it
#         +---- d

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

INTERVAL=$((50 * SLOW))
KEY=example-secret
KEY_HEX=6578616d706c652d736563726574

# Globs to match: the start of a signed packet over UDP, in any state or Down.
SIGNED="*0ec8003c????2?????34*"
SIGNED_DOWN="*0ec8003c????2?[46]???34*"

# start_bird [SED-SCRIPT]: on the example's file, so edited.
start_bird()
{
	require_command bird
	sed -e "1a log \"$TMP/bird.log\" all;" -e "s/50 ms/$INTERVAL ms/" -e "${1-}" \
		"$EXAMPLES/auth/bird.cfg" >"$TMP/bird.cfg"
	spawn_on c bird bird -f -c "$TMP/bird.cfg" -s "$TMP/bird.ctl"
}

# Set STALE to a packet of BIRD's from before the session. Believed, it would end it.
record_bird()
{
	overhear 1 b-c "$SIGNED_DOWN"
	STALE=${frames[0]: -104}
}

# expect_signed TYPE KEY-ID: both ends are Up, and ours counts every packet.
expect_signed()
{
	local line last=

	start_capture signed both match "$SIGNED" count 12 b-c
	await_capture signed
	decode signed "bfd && !_ws.malformed" eth.src bfd.sta bfd.flags.a bfd.message_length \
		bfd.auth.{type,len,key,seq_num}
	expect_eq "The number of well-formed packets" "${#decoded[@]}" 12
	expect_match "The senders" "${decoded[*]}" "*${mac[b-c]}*${mac[c-b]}*${mac[b-c]}*"
	for line in "${decoded[@]}"; do
		expect_match "A packet" "$line" "* 0x03 1 52 $1 28 $2 0x*"
		[[ $line == "${mac[b-c]}"* ]] || continue
		[[ -z $last ]] ||
			expect_eq "The step of our number" $((${line##* } - last & 0xffffffff)) 1
		last=${line##* }
	done
}

# expect_replay_refused B-ADDRESS
expect_replay_refused()
{
	local changes

	show b trigger t
	changes=${field[change.count]}
	expect_drops b
	send c udp "$1" port 3784 ttl 255 hex "$STALE"
	wait_for 1000 has_refused 1
	expect_state b "trigger t" bfd.state=up "change.count=$changes"
}

has_refused()
{
	read_drops b
	((${drops[bfd-auth]-0} >= $1))
}

# expect_no_session OPTION...: b believes nothing of BIRD's, nor BIRD of b's.
expect_no_session()
{
	local heard

	mp b trigger replace t bfd dev b-c via "${ip4[c-b]}" udp interval "${INTERVAL}ms" "$@"
	show b trigger t
	heard=${field[bfd.rx_packets]}
	read_drops b
	pause $((2000 + 6 * INTERVAL))
	wait_for 3000 has_refused $((${drops[bfd-auth]} + 2))
	expect_state b "trigger t" bfd.state=down failed=true "bfd.rx_packets=$heard"
	overhear 1 b-c "$SIGNED"
	expect_match "BIRD's packet" "${frames[0]}" "$SIGNED_DOWN"
}

test_meticulous_with_bird()
{
	topology a-b b-c b-d
	listen c-b d-b
	start_bird
	record_bird
	configure_example auth b
	await_up t b
	expect_signed 5 7
	expect_replay_refused "${ip4[b-c]}"
	expect_traffic "$WORKING"

	expect_no_session auth meticulous-sha1 key-id 7 key example-secreT
	expect_traffic "$BACKUP"
	expect_no_session auth keyed-sha1 key-id 7 key "$KEY"
	expect_no_session auth meticulous-sha1 key-id 8 key "$KEY"
	expect_no_session

	configure_example auth b
	await_up t b
	expect_traffic "$WORKING"
}

test_keyed_with_bird()
{
	local key=a-key-of-20-bytes...

	topology b-c
	start_bird "s/meticulous //; s/$KEY/$key/; s/id 7/id 255/; s/198.51.100.5/${ip6[b-c]}/"
	record_bird
	mp b trigger add t bfd dev b-c via "${ip6[c-b]}" udp interval "${INTERVAL}ms" \
		auth keyed-sha1 key-id 255 key "$key"
	await_up t b
	# BIRD moves its number on about once a second.
	pause 2500
	expect_signed 4 255
	expect_replay_refused "${ip6[b-c]}"
}

# sign TYPE NUMBER: append to HEX the section that sha1sum makes for it.
sign()
{
	local keyed hash

	printf -v HEX %s%02x1c0700%08x "$HEX" "$1" "$2"
	keyed=$HEX${KEY_HEX}000000000000
	# shellcheck disable=SC2059
	printf "${keyed//??/\\x&}" >"$TMP/keyed"
	sha1sum "$TMP/keyed" >"$TMP/hash"
	read -r hash _ <"$TMP/hash"
	HEX+=$hash
}

# offer TYPE NUMBER...: a Poll with each number. It goes by its place in "offered".
offer()
{
	local -a flows=()
	local number

	for number in "${@:2}"; do
		offered+=("$number")
		bfd_hex down flags=$((POLL | AUTH)) length=52 tx=1000000 "my=${#offered[@]}"
		sign "$1" "$number"
		flows+=(also hex "10000007$HEX")
	done
	send c-b labels 13:7:1 "${flows[@]:1}"
}

test_window_of_numbers()
{
	local session place
	local -a offered=() answered=()

	topology b-c
	session="t bfd dev b-c via ${ip4[c-b]} key-id 7 key $KEY"
	configure b <<-EOF
		port add b-c
		trigger add $session auth meticulous-sha1
	EOF
	start_capture answers match "$LINK_BFD" c-b

	# Three times the multiplier ahead at most, and round the wrap.
	offer 5 4294967290 4294967290 4294967289 4 3 4
	# shellcheck disable=SC2086
	mp b trigger replace $session auth keyed-sha1
	offer 4 4 3 14 13

	# A peer that has restarted is believed after twice the detection time of 3 s.
	pause 4500
	offer 4 1000
	pause 1600
	offer 4 2000

	# A wrong hash moves no window, and nor does a section that is cut short.
	bfd_hex down flags=$((POLL | AUTH)) length=52
	sign 4 2005
	send c-b labels 13:7:1 hex "10000007${HEX:0:64}${HEX:24:40}" \
		also hex "10000007${HEX:0:6}33${HEX:8}" also hex "10000007${HEX:0:102}"
	offer 4 2001

	stop_capture answers
	decode answers bfd.flags.f==1 bfd.your_discriminator
	for place in "${decoded[@]}"; do
		answered+=("${offered[place - 1]-forged}")
	done
	expect_eq "What was answered" "${answered[*]}" "4294967290 3 4 4 13 2000 2001"
	expect_drops b bfd-auth=8 bfd-malformed=1
}

# RFC 6428, sections 3.5 and 3.7.2.
test_signed_cv()
{
	local auth="auth meticulous-sha1 key-id 7 interval ${INTERVAL}ms" ours=0:192.0.2.2:1
	local theirs=0:192.0.2.3:1 cv

	topology b-c
	configure b <<-EOF
		port add b-c
		trigger add t bfd dev b-c via ${ip4[c-b]} mep $ours peer-mep $theirs $auth key $KEY
	EOF
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} mep $theirs peer-mep $ours $auth key $KEY
	EOF
	await_up t b c

	# The hash leaves the MEP-ID out.
	overhear 1 b-c "*0000df0110000023*"
	cv=${frames[0]: -136}
	HEX=${cv:0:48}
	sign 5 "0x${cv:56:8}"
	expect_eq "The CV message" "$cv" "${HEX}0000000c00000000c000020300000001"

	# A copy is from the right peer, but another key means another one.
	send c-b labels 13:7:1 hex "10000023$cv"
	expect_drops b bfd-auth=1
	expect_state b "trigger t" bfd.state=up misconnected=false
	# shellcheck disable=SC2086
	mp c trigger replace t bfd dev c-b via "${ip4[b-c]}" mep $theirs peer-mep $ours $auth key other
	await_state b "trigger t" failed=true misconnected=true bfd.diag=9
}

# expect_no_key WHAT GLOB COMMAND...: it prints what GLOB matches, but not the key.
expect_no_key()
{
	local output

	output=$("${@:3}" 2>&1) || true
	expect_match "$1" "$output" "*$2*"
	[[ $output != *"$KEY"* && $output != *"$KEY_HEX"* ]] || fail "$1 has the key: $output"
}

# raw_triggers WRAPPER...: the bytes of a reply and of a dump.
raw_triggers()
{
	on a "$@" rawnl hex <<<$'trigger_get name=sealed\ntrigger_get +dump'
}

test_keys_stay_secret()
{
	local name=7365616c6564 events='' saved
	local pace="interval $((10 * SLOW))ms" binary=00ff2023000102030405060708090a0b0c0d0e00

	require_command rawnl
	topology a-b
	spawn_on a events rawnl events
	read_job events
	configure a <<-EOF
		port add a-b
		trigger add sealed bfd dev a-b via ${ip4[b-a]} $pace auth keyed-sha1 key $KEY
		trigger add binary bfd dev a-b via ${ip6[b-a]} udp $pace auth meticulous-sha1 key-id 9 key-hex $binary
	EOF
	configure b <<-EOF
		port add b-a
		trigger add sealed bfd dev b-a via ${ip4[a-b]} $pace auth keyed-sha1 key-hex $KEY_HEX
		trigger add binary bfd dev b-a via ${ip6[a-b]} udp $pace auth meticulous-sha1 key-id 9 key-hex $binary
	EOF
	await_up sealed a

	# Not even root's events have it: one for the new trigger, and one as it comes Up.
	until [[ $events == *$name*$name* ]]; do
		read_job events
		events+=$REPLY
	done
	expect_no_key "The events" "$name" echo "$events"
	expect_match "Root's replies" "$(raw_triggers env)" "*$KEY_HEX*OK*$KEY_HEX*OK*"
	expect_no_key "Nobody's replies" "$name*OK*$name*OK" raw_triggers "${NOBODY[@]}"
	expect_no_key "The replies without CAP_NET_ADMIN" "$name*OK*$name*OK" \
		raw_triggers setpriv --bounding-set=-net_admin
	expect_no_key "The replies to root of another user namespace" "$name*OK*$name*OK" \
		raw_triggers "${NOBODY[@]}" unshare --map-root-user

	expect_no_key show "sealed*keyed-sha1" mp a -s trigger show
	expect_no_key "show in JSON" "sealed*keyed-sha1" mp a -j -s trigger show
	expect_no_key diff sealed mp a diff "$TMP/b.conf"
	expect_status 2 CAP_NET_ADMIN on a "${NOBODY[@]}" mplsprot save

	# What root saves brings the sessions back.
	saved=$(mp a save)
	expect_match "What root saves" "$saved" "*key-hex $binary*"
	configure a </dev/null
	configure a <<<"$saved"
	WAIT=15000 await_state b trigger {0,1}.bfd.state=up {0,1}.bfd.remote_state=up
	expect_eq "What root saves again" "$(mp a save)" "$saved"
}

test_refusals()
{
	local new="trigger_new name=t type=@bfd hop{ dev=a-b via4=192.0.2.2 }"

	require_command rawnl
	topology a-b
	harmless <<-EOF
		$new auth=@keyed_sha1 => EINVAL*key*
		$new key=hex:01 => EINVAL*key*
		$new key_id=u8:1 => EINVAL*key*
		$new auth=@keyed_sha1 ^key=hex: => ERANGE at-mark*
		$new auth=@keyed_sha1 ^key=hex:$KEY_HEX${KEY_HEX:14} => ERANGE at-mark*
		$new ^auth=3 key=hex:01 => ERANGE at-mark*
		$new auth=@hmac_sha256 key=hex:01 accept_key=hex:02 => EINVAL*go together
		$new auth=@hmac_sha256 key=hex:01 accept_key_id=u8:0 accept_key=hex:02 => EINVAL*different numbers
		trigger_new name=t type=@fis in=16 auth=@keyed_sha1 key=hex:01 => EINVAL*only BFD*
		trigger_new name=t type=@manual auth=@keyed_sha1 key=hex:01 => EINVAL*no options
	EOF
}

run_tests "$@"
