#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: newest
# Every message that moves traffic can be signed, and is then neither forged nor replayed.
#
#   a --- b --- c    working, as 200; c tells b of faults
#         +---- d    backup, as 9000/200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

SECRET_HEX=00ff6b6579
KEY="auth hmac-sha256 key-id 7 key-hex $SECRET_HEX"
PACE="interval $((10 * SLOW))ms"
ACH=10007ff8 FIS=10010000 FRS=10020000
NOBODY=(setpriv --reuid 65534 --regid 65534 --clear-groups)

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# sha256 HEX: set DIGEST.
sha256()
{
	# shellcheck disable=SC2059
	printf "${1//??/\\x&}" >"$TMP/bytes"
	DIGEST=$(sha256sum "$TMP/bytes")
	DIGEST=${DIGEST%% *}
}

# hmac HEX: set DIGEST, by RFC 2104.
hmac()
{
	local inner='' outer='' i byte

	for ((i = 0; i < 128; i += 2)); do
		byte=$((16#0${SECRET_HEX:i:2}))
		printf -v inner %s%02x "$inner" $((byte ^ 0x36))
		printf -v outer %s%02x "$outer" $((byte ^ 0x5c))
	done
	sha256 "$inner$1"
	sha256 "$outer$DIGEST"
}

# tell MESSAGE SENDER COUNTER [SECONDS-AHEAD]: send it from c, signed as uapi/README.md says.
tell()
{
	local signed

	now
	printf -v signed %s%sa1380700%08x%016x%016x "$ACH" "$1" "$2" "$3" \
		$(((NOW + ${4:-0} * 1000000) * 1000))
	hmac "$signed"
	send c-b flow signal labels 800/13 hex "$signed$DIGEST"
}

# record NAME GLOB COMMAND...: run it, and set RECORDED to the next such frame that c sends to b.
record()
{
	start_capture "$1" count 1 match "$2" b-c
	"${@:3}"
	await_capture "$1"
	RECORDED=${frames[0]##* }
}

# replay FRAME [DEV]
replay()
{
	send "${2:-c-b}" flow signal labels none raw type "0x${1:24:4}" hex "${1:28}"
}

# notify_from_c TARGET-AND-OPTIONS...: it follows c's manual trigger t.
notify_from_c()
{
	configure c <<-EOF
		trigger add t manual
		notify add n trigger t to dev c-b via ${ip4[b-c]} $*
	EOF
}

test_signature_is_as_documented_and_others_ignore_it()
{
	local frame

	protect "fis in 800"
	notify_from_c push 800 "$KEY"
	record fis "*$ACH$FIS*" mp c trigger set t fail
	frame=$ACH${RECORDED#*"$ACH"}
	hmac "${frame:0:64}"
	expect_match "The message" "$frame" "$ACH${FIS}a1380700*$DIGEST"
	now
	expect_between "Its age in µs" $((NOW - 16#${frame:48:16} / 1000)) 0 $((2000000 * SLOW))
	expect_traffic "$BACKUP"
}

test_wrong_key_is_an_event_and_so_is_its_end()
{
	protect "fis in 800 $KEY"
	start_monitor events monitor
	SECRET_HEX=00ff6b6578 tell "$FRS" 1 1
	SECRET_HEX=00ff6b6578 tell "$FRS" 1 2
	await_line events "* trigger t ok unsure refusing cause key-refused source t"
	tell "$FRS" 1 3
	await_line events "* trigger t ok cause key-accepted source t*"
}

test_forged_fis_moves_nothing()
{
	protect "fis in 800 $KEY"
	send c-b flow signal labels 800/13 hex "$ACH$FIS"
	SECRET_HEX=00ff6b6578 tell "$FIS" 1 1
	expect_traffic "$WORKING"
	expect_drops b auth=2
	expect_protected b "trigger t refuses what it hears, which is not signed"

	tell "$FIS" 1 1
	expect_traffic "$BACKUP"
	send c-b flow signal labels 800/13 hex "$ACH$FRS"
	expect_traffic "$BACKUP"
	expect_state b "trigger t" signer.key_id=7 "signer.refusal=(absent)"
}

# survives_restarts TRIGGER TARGET GLOB: the frames of a FIS match GLOB.
survives_restarts()
{
	protect "$1 $KEY"
	notify_from_c "$2" "$KEY"
	record fis "$3" mp c trigger set t fail
	expect_traffic "$BACKUP"
	mp c trigger set t clear
	await_state b "group g" active=east
	mp c notify del n

	replay "$RECORDED"
	protect manual
	protect "$1 $KEY"
	replay "$RECORDED"
	expect_traffic "$WORKING"
	expect_drops b replay=2

	notify_from_c "$2" "$KEY"
	mp c trigger set t fail
	await_state b "group g" active=bypass
}

test_recorded_fis_is_refused_also_after_the_receiver_restarts()
{
	survives_restarts "fis in 800" "push 800" "*$ACH$FIS*"
}

test_the_same_over_udp()
{
	survives_restarts "fis dev b-c from ${ip4[c-b]} label 200" "label 200" "*10010001000c8000a138*"
}

test_sender_that_restarts_is_believed_at_once_and_its_past_is_not()
{
	protect "fis in 800 $KEY"
	record old "*$ACH$FIS*" tell "$FIS" 1 500
	tell "$FRS" 2 1
	replay "$RECORDED"
	expect_traffic "$WORKING"
	expect_drops b replay=1
	tell "$FIS" 2 2
	expect_traffic "$BACKUP"
}

test_what_a_former_sender_dated_ahead_is_refused_when_its_time_comes()
{
	protect "fis in 800 $KEY"
	tell "$FRS" 1 1
	record early "*$ACH$FIS*" tell "$FIS" 1 2 25
	pause 11000
	tell "$FRS" 2 1
	pause 6000
	replay "$RECORDED"
	expect_traffic "$WORKING"
	expect_drops b replay=1
}

test_clocks_matter_only_for_a_new_sender_and_are_named()
{
	protect "fis in 800 $KEY"
	tell "$FIS" 1 1 3600
	expect_traffic "$WORKING"
	expect_drops b clock-skew=1
	expect_protected b "the sender's clock is over 10s from this router's"

	tell "$FRS" 1 2
	tell "$FIS" 1 3 -3600
	expect_traffic "$BACKUP"
	expect_status 0 "trigger t will refuse its peer once either end restarts" mp b show
}

# pair LABEL B-KEY C-KEY: a trigger for b's file, and the notify that tells it for c's.
pair()
{
	echo "trigger add t$1 fis dev b-c from ${ip4[c-b]} label $1 $2" >>"$TMP/b.conf"
	echo "notify add n$1 trigger t to dev c-b via ${ip4[b-c]} label $1 $3 duration 0" >>"$TMP/c.conf"
}

# expect_told COUNT: a fault at c fails so many of those triggers.
expect_told()
{
	mp b apply "$TMP/b.conf"
	echo "trigger add t manual" >>"$TMP/c.conf"
	mp c apply "$TMP/c.conf"
	mp c trigger set t fail
	pause 20
	expect_eq "Triggers that have failed" "$(mp b trigger show | grep -c '^  *failed')" "$1"
}

test_entries_with_different_keys_share_no_datagram()
{
	local i key

	for i in {1000..1299}; do
		key="auth hmac-sha256 key $((i / 200))"
		((i % 50)) || key=
		pair "$i" "$key" "$key"
	done
	expect_told 300
	expect_drops b
}

test_one_wrong_key_does_not_deafen_the_other_triggers()
{
	local i

	for i in {1000..1004}; do
		pair "$i" "auth hmac-sha256 key $((i % 2))" "auth hmac-sha256 key 1"
	done
	expect_told 2
}

test_ais_needs_the_key()
{
	protect "ais in 800 $KEY"
	notify_from_c push 800 ais
	mp c trigger set t fail
	expect_traffic "$WORKING"
	notify_from_c push 800 ais "$KEY"
	await_state b "group g" active=bypass
	expect_traffic "$BACKUP"
}

test_claim_needs_the_key()
{
	local claim="10030000 03ff0000 00000001 00100000"

	protect manual
	mp b trigger add other claim in 800 auth hmac-sha256 key-id 7 key-hex "$SECRET_HEX"
	mp b path replace bypass dev b-d via "${ip4[d-b]}" push 9000 exclusive trigger other
	mp b trigger set t fail
	send c-b flow signal labels 800/13 hex "$ACH $claim"
	expect_traffic "$BACKUP"
	expect_drops b auth=1

	configure c <<-EOF
		path add own dev c-b via ${ip4[b-c]}
		path add shared dev c-b via ${ip4[b-c]} push 16 exclusive
		group add g working own backup shared priority 9
		notify add n path shared to dev c-b via ${ip4[b-c]} push 800 claim $KEY
	EOF
	mp c group set g force
	await_state b "path bypass" holder=other
	expect_traffic "$WORKING"
}

# c announces on a bypass that leads through b to a.
test_alert_bit_is_signed_too()
{
	local quiet

	ip_batch b -M <<-EOF
		route add 800 as 801 via inet ${ip4[a-b]}
		route add 810 as 811 via inet ${ip4[c-b]}
	EOF
	protect "alert in 800 $KEY"
	configure a <<<"port add a-b
		trigger add s bfd dev a-b via ${ip4[b-a]} push 810 in 801 $PACE $KEY"
	configure c <<-EOF
		port add c-b
		trigger add t manual
		trigger add s bfd dev c-b via ${ip4[b-c]} push 800 in 811 $PACE $KEY
		path add w local trigger t
		path add p dev c-b via ${ip4[b-c]} push 800
		group add g working w backup p announce s wtr 0
	EOF
	await_up s a c
	mp c trigger set t fail
	await_state b "group g" active=bypass
	record alert "*10800007*" mp c path replace p dev c-b via "${ip4[b-c]}" push 800/16
	local alert=$RECORDED

	record plain "*1000000720c*" :
	quiet=$RECORDED
	mp c trigger set t clear
	await_state b "group g" active=east
	replay "$alert"
	replay "${quiet/10000007/10800007}"
	expect_traffic "$WORKING"
	expect_state b "group g" switch.count=2
	expect_drops b replay=1 auth=1
	expect_state a "trigger s" bfd.state=up
}

# with_psc ROUTER PEER KEYS: over b-c, which is both paths' link.
with_psc()
{
	configure "$1" <<-EOF
		port add $1-$2
		path add w dev $1-$2 via ${ip4[$2-$1]}
		path add p dev $1-$2 via ${ip4[$2-$1]} push 900
		group add g working w backup p psc in 900 $3
	EOF
}

test_psc_needs_the_key_and_takes_no_echo_of_itself()
{
	with_psc b c "$KEY"
	with_psc c b ""
	mp c group set g force
	pause 20
	expect_state b "group g" active=w psc.silent=true signer.refusal=auth
	with_psc c b "$KEY"
	await_state b "group g" active=p psc.state=remote-force
	expect_save_restores b

	mp b group del g
	mp c group del g
	with_psc c b "$KEY"
	record forced "*1000002472*" mp c group set g force
	mp c group set g clear
	pause 20
	replay "$RECORDED" b-c
	expect_state c "group g" active=w psc.silent=true
}

# session KIND ROUTER KEYS
session()
{
	local peer=c

	[[ $2 == b ]] || peer=b
	# shellcheck disable=SC2086
	mp "$2" trigger replace t $1 dev "$2-$peer" via "${ip4[$peer-$2]}" $3
}

# rolls_over KIND TYPE OPTIONS: in the manual's three steps, each taken at one end and then the other.
rolls_over()
{
	local keys router

	protect "$1 dev b-c via ${ip4[c-b]} $3 auth $2 key-id 1 key old"
	mp c port add c-b
	session "$1" c "$3 auth $2 key-id 1 key old"
	await_state b "trigger t" unsure=false signer.key_id=1
	flow_on c-b
	for keys in "1 key old accept-key-id 2 accept-key new" "2 key new accept-key-id 1 accept-key old" \
		"2 key new"; do
		for router in b c; do
			session "$1" "$router" "$3 auth $2 key-id $keys"
			pause $((60 * SLOW))
		done
	done
	collect
	expect_route main "$WORKING"
	expect_state b "trigger t" failed=false signer.key_id=2
	expect_drops b

	session "$1" c "$3 auth $2 key-id 1 key old"
	await_state b "trigger t" failed=true
}

test_bfd_rolls_over_with_sha1()
{
	rolls_over bfd meticulous-sha1 "$PACE"
}

test_bfd_rolls_over_with_hmac_over_udp()
{
	rolls_over bfd hmac-sha256 "$PACE udp"
}

test_loss_measurement_rolls_over()
{
	rolls_over degrade hmac-sha256 "loss 1%"
}

test_fis_rolls_over()
{
	protect "fis in 800 $KEY accept-key-id 8 accept-key new"
	notify_from_c push 800 "$KEY"
	mp c trigger set t fail
	await_state b "trigger t" failed=true signer.key_id=7
	notify_from_c push 800 auth hmac-sha256 key-id 8 key new
	await_state b "trigger t" signer.key_id=8
	protect "fis in 800 auth hmac-sha256 key-id 8 key new"
	expect_traffic "$BACKUP"
	expect_state b "group g" switch.count=1
	expect_drops b
}

test_verified_session_takes_no_unsigned_cv_or_ais()
{
	local ours=0:192.0.2.2:1:1 theirs=0:192.0.2.3:1:1

	protect "bfd dev b-c via ${ip4[c-b]} push 801 in 800 mep $ours peer-mep $theirs $PACE $KEY"
	configure c <<<"port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} push 800 in 801 mep $theirs peer-mep $ours $PACE $KEY"
	WAIT=8000 await_up t b c
	bfd_hex down
	send c-b flow signal labels 800/13 hex "10000023 $HEX 0001000c 00000000 c0000263 00010001" \
		also hex "10000058 1001020100"
	pause 1100
	expect_state b "trigger t" bfd.state=up misconnected=false
	expect_drops b auth=2

	ACH=10000058 tell 1001020100 1 1
	expect_state b "group g" "switch.count>=1"
}

test_keys_are_for_root_alone()
{
	local text

	with_psc b c "auth hmac-sha256 key s3cret-1 accept-key-id 1 accept-key s3cret-2"
	mp b notify add n path w to dev b-c via "${ip4[c-b]}" push 800 auth hmac-sha256 key s3cret-3
	text=$(mp b -s group show && mp b -j notify show && mp b -j show && mp b diff /dev/null)
	[[ $text == *hmac-sha256* && $text != *s3cret* ]] || fail "Shown: $text"
	expect_status 0 "s3cret-1*s3cret-2*s3cret-3" mp b save
	expect_status 2 "reading keys needs CAP_NET_ADMIN" on b "${NOBODY[@]}" mplsprot save
	mp b notify del n
	expect_status 2 "reading keys needs CAP_NET_ADMIN" on b "${NOBODY[@]}" mplsprot save
}

run_tests "$@"
