#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Both ends of an LSP switch together (RFC 6378, RFC 7324). The flow "east" runs from a to z
# and "west" back; each enters from, and leaves to, a host h.
#
#   a ------- z    a-z, the path w                a --- w --- z    the guide's example
#   +---------+    a-z-2, the path p              +---- p ----+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

DELAY=$((200 * SLOW))
PACE=$((4000 * SLOW))
PSC="psc in 900 push 900"
PSC_FRAME="*0000d???10000024*"

# The label under which a flow leaves shows by which path it came.
declare -A EXIT=([w]=110 [p]=120)

# configure_end a|z GROUP-OPTIONS: each path has a manual trigger of its name.
configure_end()
{
	local far=a from_w='' from_p=''

	[[ $1 == z ]] || far=z
	[[ $2 != *duplicate* ]] || from_w="from g w" from_p="from g p"
	configure "$1" <<-EOF
		port add $1-h
		port add $1-$far
		port add $1-$far-2
		trigger add w manual
		trigger add p manual
		path add w dev $1-$far via ${ip4[$far-$1]} trigger w
		path add p dev $1-$far-2 via ${ip4[$far-$1-2]} trigger p
		group add g working w backup p $2
		lsp add 100 group g as 101 on p as 102
		path add out dev $1-h via ${ip4[h-$1]}
		group add out working out
		lsp add 101 $from_w group out as ${EXIT[w]}
		lsp add 102 $from_p group out as ${EXIT[p]}
	EOF
}

# both_ways start_flow|send [WEST-LABEL]
both_ways()
{
	local -a flows=()

	add_flow east h-a 100
	add_flow west h-z "${2:-100}"
	"$1" h interval "$PACE" "${flows[@]}"
}

# begin A-OPTIONS [Z-OPTIONS]
begin()
{
	topology a-z a-z-2 a-h z-h
	configure_end a "$1 $PSC"
	configure_end z "${2:-$1} $PSC"
	await_state a "group g" psc.silent=false
	listen h-a h-z
	start_capture psc both match "$PSC_FRAME" a-z-2
	both_ways start_flow
	let_flow
}

let_flow()
{
	await_flow east h-z 3
	await_flow west h-a 3
}

# step "ROUTER TRIGGER|g WORD" [A-STATE Z-STATE]: after that `set`, the ends are in these states.
step()
{
	local router name word object=trigger

	read -r router name word <<<"$1"
	[[ $name != g ]] || object=group
	mp "$router" "$object" set "$name" "$word"
	let_flow
	(($# == 1)) || expect_ends "$2" "$3"
}

expect_ends()
{
	await_state a "group g" "psc.state=$1"
	await_state z "group g" "psc.state=$2"
}

# went PATH...: both flows took these in turn, and lost nothing.
went()
{
	local path
	local -a exits=()

	for path; do
		exits+=("${EXIT[$path]}")
	done
	let_flow
	collect
	expect_route east "${exits[@]/#/h-z }"
	expect_route west "${exits[@]/#/h-a }"
}

# Ends the capture. By router, "said" gets tshark's reading of its messages, less repetitions,
# and "first" the time in µs at which each was last begun.
declare -A said=() first=()
read_psc()
{
	local line source time request fpath path router text
	local -a names=([0]=NR [1]=DNR [4]=WTR [5]=MS [10]=SF [12]=FS [14]=LO)

	stop_capture psc
	decode psc mpls_psc eth.src frame.time_epoch mpls_psc.{req,fpath,dpath}
	for line in "${decoded[@]}"; do
		read -r source time request fpath path <<<"$line"
		router=z text="${names[request]}($fpath,$path)"
		[[ $source != "${mac[a-z-2]}" ]] || router=a
		[[ ${said[$router]-} != *"$text" ]] || continue
		# The capture may have begun in time for the last of the greetings.
		[[ ${said[$router]-} || $text != "NR(0,0)" ]] || continue
		said[$router]+=${said[$router]:+ }$text
		first[$router $text]=$((${time/./} / 1000))
	done
}

# expect_said ROUTER MESSAGE...
expect_said()
{
	expect_eq "What $1 said" "${said[$1]-}" "${*:2}"
}

# expect_apart WHAT FROM-US TO-US WANT-US: a timer ran in between.
expect_apart()
{
	local slack=$((300 * SLOW * SLOW))

	[[ ${MPROT_CLOCK-} == instruction* ]] || slack=$((5000 * SLOW))
	expect_between "$1, in µs," $(($3 - $2)) $(($4 - slack)) $(($4 + slack))
}

# cut_eastward CAUSE: which is why a switches.
cut_eastward()
{
	both_ways start_flow 200
	await_flow east@z z-w
	silence w-z
	await_flow east@z z-p
	await_flow west@a a-p
	expect_state z "group a" psc.state=local-working-failed "switch.cause=bfd-*"
	expect_state a "group z" "switch.cause=$1"
	unsilence w-z
	await_flow east@z z-w
	await_flow west@a a-w
	collect

	# BFD takes 30 ms. Nothing was wrong with the other direction.
	expect_flow east@z "route=z-w 1002/101, z-p 1102/101, z-w 1002/101"
	expect_flow east@h "route=h-z 102" "lost>=1" "lost<=9" reordered=0
	expect_route west@a "a-w 2002/201" "a-p 2102/201" "a-w 2002/201"
	expect_route west@h "h-a 202"
}

test_example_with_a_fault_in_one_direction()
{
	topology a-w w-z a-p p-z a-h z-h
	ip_batch w -M <<-EOF
		route add 1001 as 1002 via inet ${ip4[z-w]}
		route add 2001 as 2002 via inet ${ip4[a-w]}
	EOF
	ip_batch p -M <<-EOF
		route add 1101 as 1102 via inet ${ip4[z-p]}
		route add 2101 as 2102 via inet ${ip4[a-p]}
	EOF
	configure_example psc a
	configure_example psc z
	await_sound a z
	expect_state a "group z" psc.silent=false psc.mismatch=false
	listen apart a-w a-p z-w z-p h-a h-z
	cut_eastward "@(psc|bfd-*)"

	# BFD tells a too. Now only PSC can.
	configure_example psc a " trigger w"
	await_sound a z
	cut_eastward psc
}

test_faults_and_wait_to_restore()
{
	begin "wtr ${DELAY}ms"
	step "z w fail" remote-working-failed local-working-failed
	expect_state a "group g" state=protecting switch.cause=psc psc.remote_request=10
	step "z w clear" wait-to-restore wait-to-restore
	expect_ends normal normal
	let_flow

	# The backup's failure outranks the working path's, whichever end sees which.
	step "a w fail"
	step "z p fail" remote-backup-failed local-backup-failed
	expect_state a "group g" state=failed alarm=true
	step "z p clear"

	# The wait begins when the last end has seen the repair.
	step "z w fail" local-working-failed local-working-failed
	step "a w clear" remote-working-failed local-working-failed
	pause $((DELAY * 3 / 2))
	step "z w clear"
	expect_ends normal normal
	went w p w p w p w

	read_psc
	expect_said z "SF(1,1) WTR(0,1) NR(0,1) NR(0,0)" "NR(0,1) SF(0,0) NR(0,1)" \
		"SF(1,1) WTR(0,1) NR(0,1) NR(0,0)"
	expect_said a "NR(0,1) NR(0,0)" "SF(1,1) SF(1,0) SF(1,1)" "NR(0,1) NR(0,0)"
	expect_apart "Wait-to-restore" "${first[z WTR(0,1)]}" "${first[a NR(0,0)]}" $((DELAY * 1000))
}

test_commands()
{
	begin "wtr 5min"
	step "a g manual" local-manual remote-manual
	step "a g clear" normal normal

	# A stronger request from the far end cancels a command.
	step "a g manual"
	step "z g force" remote-force local-force
	expect_state a "group g" state=forced command=clear
	expect_refusal "far end of group g is under force" a group set g manual
	step "a p fail" remote-force local-force
	step "a p clear"
	step "a g lockout" local-lockout remote-lockout
	expect_fields state=lockout command=clear
	expect_refusal "far end of group g is under lockout" z group set g force
	expect_refusal "is under lockout*clear it first" a group set g force

	# A fault that a lockout has hidden counts as soon as that is cleared.
	step "z w fail" local-lockout remote-lockout
	step "a g clear" remote-working-failed local-working-failed
	expect_refusal "reports a failed working path" a group set g manual
	step "z w clear" wait-to-restore wait-to-restore
	expect_fields state=wait-to-restore "remaining>=290000000" "remaining<=300000000"
	step "a g clear" normal normal
	went w p w p w p w

	read_psc
	expect_said a "MS(1,1) NR(0,0)" "MS(1,1) NR(0,1) SF(0,1) NR(0,1) LO(0,0)" \
		"NR(0,1) LO(0,0) NR(0,0)"
	expect_said z "NR(0,1) NR(0,0)" "NR(0,1) FS(1,1) NR(0,0)" \
		"SF(1,0) SF(1,1) WTR(0,1) NR(0,0)"
}

test_hold_off_and_non_revertive()
{
	local began ended

	begin "hold-off ${DELAY}ms non-revertive"
	step "a w fail"
	expect_state a "group g" state=hold-off psc.state=normal
	step "a w clear"
	pause "$DELAY"

	now
	began=$NOW
	mp a trigger set w fail
	now
	ended=$NOW
	expect_ends local-working-failed remote-working-failed
	step "a w clear" do-not-revert do-not-revert
	pause $((DELAY * 2))
	expect_ends do-not-revert do-not-revert
	step "z g clear" normal normal

	# A failed backup ends do-not-revert. The far end adds no hold-off of its own.
	step "z g force"
	step "z w fail"
	pause "$DELAY"
	step "z g clear"
	step "z w clear" do-not-revert do-not-revert
	step "a p fail"
	expect_ends local-backup-failed remote-backup-failed
	went w p w p w

	read_psc
	expect_said a "SF(1,1) DNR(0,1) NR(0,0)" "NR(0,1) SF(0,0)"
	expect_said z "NR(0,1) LO(0,0) NR(0,0)" "FS(1,1) SF(1,1) DNR(0,1) NR(0,0)"
	expect_between "The hold-off, in µs," $((${first[a SF(1,1)]} - began)) \
		$((DELAY * 1000)) $((DELAY * 1000 + ended - began + 5000 * SLOW))
	expect_between "The far end's delay, in µs," \
		$((${first[z NR(0,0)]} - ${first[a SF(0,0)]})) 0 $((10000 * SLOW))
}

# expect_copies DEV...: what a sends now goes out to these.
expect_copies()
{
	listen z-a z-a-2
	send h-a labels 100
	collect
	expect_flow main "on.$1=5" "on.${*: -1}=5" "duplicated=$((5 * ($# - 1)))"
}

test_one_plus_one_and_mismatches()
{
	begin "duplicate wtr 0"
	step "a w fail" local-working-failed remote-working-failed
	step "a w clear" normal normal
	collect
	# A selector that moves between two copies of a packet takes both, or neither.
	expect_flow east "route=h-z 110, h-z 120, h-z 110" "lost<=2" "duplicated<=2"
	expect_flow west "route=h-a 110, h-a 120, h-a 110" "lost<=2" "duplicated<=2"
	expect_copies z-a z-a-2

	# 1+1 yields to 1:1, and non-revertive to revertive.
	configure_end z "non-revertive $PSC"
	await_state a "group g" psc.mismatch=true
	expect_copies z-a
	mp z trigger set w fail
	expect_copies z-a-2
	mp z trigger set w clear
	expect_state z "group g" psc.state=wait-to-restore psc.mismatch=true
	expect_status 0 "PSC peer differs" mp z show

	configure_end z "duplicate wtr 0 $PSC"
	await_state a "group g" psc.state=normal psc.mismatch=false
	expect_copies z-a z-a-2

	stop_capture psc
	decode psc mpls_psc eth.src mpls_psc.{pt,rev}
	expect_eq "The types and modes" "$(printf '%s\n' "${decoded[@]}" | sort -u)" \
		"${mac[a-z-2]} 3 1"$'\n'"${mac[z-a-2]} 2 0"$'\n'"${mac[z-a-2]} 3 1"
}

test_replace_is_hitless_and_an_end_may_leave()
{
	local saved

	begin "wtr 5min"
	step "z w fail"
	step "z w clear" wait-to-restore wait-to-restore
	configure_end z "hold-off 1ms wtr 4min psc in 901 push 900"
	configure_end a "wtr 5min psc in 900 push 901"
	expect_ends wait-to-restore wait-to-restore
	step "a g force" local-force remote-force

	saved=$(mp a save)
	expect_match "The saved configuration" "$saved" "*group add g * psc in 900 push 901*"
	configure a <<<"$saved"
	expect_eq "The configuration" "$(mp a save)" "$saved"
	expect_ends local-force remote-force
	went w p

	# Without PSC, a keeps its command and z is released from it. With PSC again, z is told.
	configure_end a "wtr 5min"
	both_ways send
	collect
	expect_route east "h-z 120"
	expect_route west "h-a 110"
	configure_end a "wtr 5min psc in 900 push 901"
	expect_ends local-force remote-force

	# An end that starts afresh is told at once, not at the next refresh.
	configure z </dev/null
	configure_end z "psc in 901 push 900"
	WAIT=100 await_state z "group g" psc.state=remote-force

	# So is one that could not be told while the backup was down.
	carrier_off a-z-2
	mp a group set g lockout
	expect_state z "group g" psc.state=remote-force
	carrier_on a-z-2
	WAIT=1500 await_state z "group g" psc.state=remote-lockout

	configure a </dev/null
	await_state z "group g" psc.state=normal
}

# tell HEX...: a hears these messages from z, which has no PSC of its own.
tell()
{
	local message
	local -a flows=()

	for message; do
		flows+=(also hex "10000024 $message")
	done
	send z-a-2 labels 900/13 "${flows[@]:1}"
}

# expect_east PATH
expect_east()
{
	local -A way=([w]="z-a 101" [p]="z-a-2 700/102")

	send h-a flow east labels 100
	collect
	expect_route east "${way[$1]}"
}

alone()
{
	topology a-z a-z-2 a-h
	ip -n "$NS-a" link set a-z-2 mtu 9000
	ip -n "$NS-z" link set z-a-2 mtu 9000
	configure_end a "wtr 0 psc in 900 push 901/902"
	mp a path replace p dev a-z-2 via "${ip4[z-a-2]}" push 700 trigger p
	listen z-a z-a-2
}

test_format_timing_and_silence()
{
	local i
	local -a times gaps=(3300 3300 5000000 5000000)

	alone
	expect_status 0 "does not hear its PSC peer" mp a show
	pause $((20 * SLOW))
	start_capture psc match "$PSC_FRAME" count 5 z-a z-a-2
	mp a trigger set w fail
	expect_east p
	WAIT=15000 await_capture psc
	for i in {0..4}; do
		expect_match "Frame $i" "${frames[i]}" "* z-a-2 in *100000246a80010100000000"
		times+=($((${frames[i]%% *} / 1000)))
		((!i)) || expect_apart "Gap $i" "${times[i - 1]}" "${times[i]}" "${gaps[i - 1]}"
	done
	expect_decoded psc frame mpls.label=700,901,902,13 mpls.exp=7,7,7,7 mpls.bottom=0,0,0,1 \
		pwach.channel_type=0x0024 mpls_psc.{ver=1,req=10,pt=2,rev=1,fpath=1,dpath=1,tlvlen=0} \
		_ws.expert=

	# Nobody answers, and it reverts all the same.
	mp a trigger set w clear
	await_state a "group g" psc.state=normal psc.silent=true
	expect_east w

	# After 3.5 refresh times of silence there is an event, but the last request stands.
	tell "72800101 00000000"
	now
	times=("$NOW")
	expect_state a "group g" psc.state=remote-force psc.silent=false
	spawn monitor mplsprot -n "$NS-a" monitor
	until [[ $REPLY == *"group g forced"*silent* ]]; do
		WAIT=20000 read_job monitor
	done
	now
	expect_between "The silence, in ms," $(((NOW - times[0]) / 1000)) \
		$((17500 - 50 * SLOW)) $((17500 + 50 * SLOW))
	expect_east p
}

test_intervals_are_configurable()
{
	local i rapid=$((SLOW > 1 ? 100 : 20))
	local -a gaps=("${rapid}000" "${rapid}000" 300000)

	alone
	configure_end a "wtr 0 psc in 900 push 901 psc-rapid ${rapid}ms psc-refresh 300ms"
	expect_status 0 "psc-rapid ${rapid}ms psc-refresh 300ms psc in 900" mp a save
	pause $((100 * SLOW))
	start_capture psc match "*100000246a800101*" count 4 z-a-2
	mp a trigger set w fail
	await_capture psc
	for i in 1 2 3; do
		expect_apart "Gap $i" $((${frames[i - 1]%% *} / 1000)) $((${frames[i]%% *} / 1000)) \
			"${gaps[i - 1]}"
	done
}

test_messages_from_another_make()
{
	local padding

	alone
	# Each would be a forced switch: but too short, of versions 0 and 2, with an unassigned
	# request, FPath 2, Path 2, TLVs that are missing, too long, and of an odd length.
	tell "72800101 000000" "32800101 00000000" "b2800101 00000000" "76800101 00000000" \
		"72800201 00000000" "72800102 00000000" "72800101 01000000" \
		"72800101 00040000 00010004 00000000" "72800101 00060000 00010002 0000"
	# Nor does one count under another label, or on the link's own channel.
	send z-a-2 labels 903/13 hex "10000024 72800101 00000000" also labels 13
	expect_state a "group g" psc.state=normal psc.silent=true
	expect_drops a psc-malformed=9 gach-channel=1
	expect_east w

	# Reserved bits, an unknown TLV and padding do no harm.
	tell "72ff0101 0008ffff 7fff0004 01020304 aaaaaaaa"
	expect_east p

	# This one is longer than a page, and so comes in fragments.
	printf -v padding %08192d 0
	tell "42800000 10040000 7fff1000 $padding"
	expect_east w

	# With a far end that switches one direction only, the backup must not be used.
	tell "41800000 00000000"
	mp a trigger set w fail
	expect_state a "group g" psc.mismatch=true state=failed alarm=true
	expect_east w
	expect_refusal "does not switch both directions" a group set g force
	tell "42800000 00000000"
	expect_east p
}

test_refusals()
{
	local hop deep=16/17/18/19/20/21/22/23/24/25/26/27/28/29/30

	alone
	hop="dev a-z-2 via ${ip4[z-a-2]}"
	# shellcheck disable=SC2086
	{
		mp a path add shared $hop exclusive
		mp a path add here local
		expect_refusal "group g already runs PSC on label 900" \
			a group add h working w backup p psc in 900
		expect_refusal "cannot be exclusive" a group add h working w backup shared psc in 901
		expect_refusal "cannot be local" a group replace g working w backup here psc in 900
		expect_refusal "group g runs PSC on path p" a path replace p $hop exclusive
		expect_refusal "more than 16 labels" a path replace p $hop push $deep
		expect_refusal "more than 16 labels" \
			a group replace g working w backup p psc in 900 push $deep/31
	}
	# shellcheck disable=SC2119
	harmless <<-EOF
		group_new name=h path=w path=p psc_in=901 duplicate sequence=u8:16 => EINVAL: *cannot run PSC
		group_new name=h path=w psc_in=901 => EINVAL: PSC needs exactly one backup
		group_new name=h path=w path=p path=here psc_in=901 => EINVAL: PSC needs exactly one*
		group_new name=h path=w path=p ^psc_in=13 => ERANGE at-mark: ?*
		group_new name=h path=w path=p ^psc_push=901 => EINVAL at-mark: *label is missing
	EOF
	tell "72800101 00000000"
	expect_east p
}

run_tests "$@"
