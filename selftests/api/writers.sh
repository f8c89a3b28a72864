#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "Several writers" of uapi/README.md, at the level of netlink. SEED chooses the random changes.
#
#   a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

RAWNL_MODE=settings
KINDS=(port trigger path group lsp notify)
BY0=owner=u8:0 BY2=owner=u8:2 BY3=owner=u8:3 BY255=owner=u8:255
HOP="hop{ dev=lo via4=192.0.2.2 }"
BFD="type=@bfd $HOP"
BRANCH="branch{ group=g action{ type=@pop } }"

# What the other objects refer to. It takes three generations, of owner 9.
BASE="trigger_new name=t type=@manual owner=u8:9 => OK *
	path_new name=p local owner=u8:9 => OK *
	group_new name=g path=p owner=u8:9 => OK *"

setup()
{
	topology a
}

# object KIND: sets KEY and NEW, formats that take a number and then an owner, to name an
# object of that kind and to describe it, and SHOWN, which takes the number, to how a reply starts.
object()
{
	local rest

	case $1 in
	port) SHOWN=dev=x%s rest=missing_ok ;;
	trigger) SHOWN=name=x%s rest=type=@manual ;;
	path) SHOWN=name=x%s rest=local ;;
	group) SHOWN=name=x%s rest=path=p ;;
	notify) SHOWN=name=x%s rest="source{ kind=@trigger name=t } target{ $HOP label=16 }" ;;
	lsp) SHOWN="binding{ label=10%s" rest=$BRANCH ;;
	head) SHOWN="binding{ dev=x%s" rest=$BRANCH ;;
	esac
	KEY="$SHOWN %s" NEW="$SHOWN %s $rest"
	[[ $SHOWN != binding* ]] || KEY+=" }" NEW+=" }"
}

# for_each_kind FUNCTION: it prints lines for exchange, and is given the start of the commands.
for_each_kind()
{
	local kind

	{
		echo "$BASE"
		for kind in "${KINDS[@]}" head; do
			object "$kind"
			"$1" "${kind/head/lsp}"
		done
	} >"$TMP/table"
	exchange <"$TMP/table"
}

# row REQUEST-FORMAT NUMBER OWNER ANSWER
row()
{
	# shellcheck disable=SC2059
	printf "$1 => %s\n" "${@:2}"
}

table_of_owners()
{
	local new="$1_new $NEW" get="$1_get $KEY" del="$1_del $KEY"
	local foreign="EACCES*: * has another owner" exists="EEXIST*: * exists already"

	row "$new" 1 "$BY2" "OK *"
	row "$new" 1 "$BY2" "OK *"
	row "$new" 1 "$BY3" "$foreign"
	row "$new" 1 "$BY0" "$foreign"
	row "$new" 1 "" "$exists"
	row "$new +excl" 1 "$BY2" "$exists"
	row "$del" 1 "$BY3" "$foreign"
	row "$del" 1 "$BY0" "$foreign"
	if [[ $1 == lsp ]]; then
		get="lsp_get $SHOWN } %s"
	fi
	row "$get" 1 "$BY3" "$foreign"
	row "$get" 1 "$BY2" "* owner=2[ ;]*OK *"
	row "$new +replace" 1 "$BY3" "OK *"
	row "$get" 1 "$BY2" "$foreign"
	row "$get" 1 "" "* owner=3[ ;]*OK *"
	row "$del" 1 "$BY3" "OK *"
	row "$del" 1 "$BY3" "ENOENT*"
	row "$new" 1 "$BY2" "OK *"
	row "$del" 1 "" "OK *"
	row "$get" 1 "" "ENOENT*"
}

test_every_kind_keeps_other_owners_out()
{
	for_each_kind table_of_owners
}

table_of_dumps()
{
	local dump="$1_get +dump" i
	local -a owners=("" "$BY2" "$BY255" "$BY2") shown

	for i in 0 1 2 3; do
		row "$1_new $NEW" $i "${owners[i]}" "OK *"
		# shellcheck disable=SC2059
		printf -v "shown[i]" "*${SHOWN}[ ;]" $i
	done
	echo "$dump $BY0 => ${shown[0]}* objects=1 *"
	echo "$dump $BY2 => ${shown[1]}${shown[3]}* objects=2 *"
	echo "$dump $BY255 => ${shown[2]}* objects=1 *"
	echo "$dump $BY3 => OK messages=0 *"
	echo "$dump => ${shown[0]}${shown[1]}${shown[2]}${shown[3]}*OK *"
	for i in 0 1 2 3; do
		row "$1_del $KEY" $i "" "OK *"
	done
}

test_dump_has_only_its_owners_objects()
{
	for_each_kind table_of_dumps
}

# The objects of owner 2 fill more than one datagram, so the change comes in mid-dump.
# shellcheck disable=SC2059
test_only_its_owners_changes_interrupt_a_dump()
{
	local -A many=([port]=800 [trigger]=500 [path]=400 [group]=300 [lsp]=900 [notify]=200)
	local kind dump change verdict i=0
	local -a answers wanted

	{
		echo "${BASE// => OK \*/}"
		for kind in "${KINDS[@]}"; do
			object "$kind"
			printf -v change "${kind}_new $NEW" %d "$BY2"
			each "$change\n" 1 "${many[$kind]}"
		done
	} >"$TMP/objects"
	on a rawnl <"$TMP/objects" >"$TMP/answers"
	expect_eq "The refusals" "$(grep -v ^OK "$TMP/answers")" ""

	for kind in "${KINDS[@]}"; do
		object "$kind"
		dump="${kind}_get +dump"
		printf "$dump $BY2 & ${kind}_new $NEW\n" 0 "$BY3"
		printf "$dump $BY2 & ${kind}_del $KEY\n" 0 "$BY3"
		printf "$dump $BY2 & ${kind}_new $NEW\n" 1 "$BY2"
		echo "$dump $BY2 & net_set fis_port=u16:$((2000 + ++i))"
		verdict="OK * objects=${many[$kind]} *[0-9]"
		wanted+=("$verdict" "$verdict" "$verdict" "$verdict")

		printf "$dump & ${kind}_new $NEW\n" 0 "$BY3"
		printf "$dump $BY2 & ${kind}_new +replace $NEW\n" 0 "$BY2"
		printf "$dump $BY2 & ${kind}_new +replace $NEW\n" 0 "$BY3"
		printf "$dump $BY2 & ${kind}_del $KEY\n" 1 ""
		echo "$dump $BY2 & path_new name=y$i local $BY2"
		echo "path_get +dump $BY3 & path_del name=y$i"
		verdict="OK * interrupted"
		wanted+=("$verdict" "$verdict" "$verdict" "$verdict" "$verdict" "OK *[0-9]")
	done >"$TMP/dumps"
	on a rawnl <"$TMP/dumps" >"$TMP/answers"

	mapfile -t answers <"$TMP/answers"
	i=0
	while read -r dump; do
		expect_match "The change in \"$dump\"" "${answers[2 * i]}" "OK *"
		expect_match "The dump in \"$dump\"" "${answers[2 * i + 1]}" "${wanted[i]}"
		((++i))
	done <"$TMP/dumps"
}

# generations NAMESPACE [OWNER=GENERATION]...: a line for exchange. A new namespace has generation 1.
generations()
{
	local pair nests=

	for pair in "${@:2}"; do
		nests+=" owner{ id=${pair%=*} generation=${pair#*=} }"
	done
	echo "net_get => * generation=$1 * packets=+([0-9]) }?( daemon{ owner=2 running silence=+([0-9]) })$nests; OK *"
}

test_change_gives_its_generation_to_the_owners_before_and_after()
{
	RAWNL_MODE=text exchange <<-EOF
		$(generations 1)
		$BASE
		$(generations 4 9=4)
		port_new dev=lo $BY2 => OK *
		port_new dev=lo $BY255 share => OK *
		path_new name=x local $BY3 => OK *
		$(generations 7 2=6 3=7 9=4 255=6)
		port_new dev=lo $BY255 share => OK *
		path_new name=x local $BY3 => OK *
		path_del name=x $BY2 => EACCES*
		trigger_set name=t failed=u8:1 => OK *
		group_set name=g command=@lockout => OK *
		net_set heartbeat=u8:2 => OK *
		$(generations 7 2=6 3=7 9=4 255=6)
		port_del dev=lo $BY2 => OK *
		net_set fis_port=u16:2000 => OK *
		path_new +replace name=x local $BY2 => OK *
		$(generations 10 0=9 2=10 3=10 9=4 255=8)
		lsp_new binding{ label=16 $BY2 $BRANCH } binding{ label=17 $BY3 $BRANCH } => OK *
		lsp_new +replace binding{ label=16 $BY2 $BRANCH } binding{ label=17 $BY255 $BRANCH } => OK *
		$(generations 12 0=9 2=11 3=12 9=4 255=12)
		lsp_del binding{ label=16 } binding{ label=17 } => OK *
		lsp_new binding{ dev=x $BY3 $BRANCH } => OK *
		lsp_new +replace binding{ dev=x $BRANCH } => OK *
		$(generations 15 0=15 2=13 3=15 9=4 255=13)
	EOF
}

# sharing KIND KEY DESCRIPTION
sharing()
{
	local new="$1_new $2 $3" get="$1_get $2" del="$1_del $2" reply="$1_get $2"

	exchange <<-EOF
		$new share $BY3 => OK *
		$get => $reply owner=3?( type=*); OK *
		$new $BY2 => EACCES*: * has another owner
		$new share +excl $BY2 => OK *
		$new share +excl $BY2 => EEXIST*: * exists already
		$new share $BY2 => OK *
		$new share +replace $BY255 => OK *
		$new $BY3 => OK *
		$new +excl $BY3 => EEXIST*
		$new => EEXIST*
		$get $BY255 => $reply owner=2 owners=2/3/255[ ;]*OK *
		$1_get +dump $BY3 => $reply owner=2 owners=2/3/255[ ;]* objects=1 *
		$1_get +dump => * objects=1 *
		$1_get +dump $BY0 => OK messages=0 *
		$get $BY0 => EACCES*
		$del $BY0 => EACCES*
		$new share => OK *
		$get => $reply owners=0/2/3/255[ ;]*OK *
		$del $BY0 => OK *
		$del $BY2 => OK *
		$del $BY2 => EACCES*
		$get => $reply owner=3 owners=3/255[ ;]*OK *
		$del $BY3 => OK *
		$get => $reply owner=255?( type=*); OK *
		$del $BY255 => OK *
		$get => ENOENT*
		$(each "$new share owner=u8:%d => OK *\n" 0 255)
		$get => $reply owners=$(each %d/ 0 254)255[ ;]*OK *
		$new +replace $BY3 => OK *
		$get => $reply owner=3?( type=*); OK *
		$new share $BY2 => OK *
		$del => OK *
		$get => ENOENT*
	EOF
}

test_shared_port_goes_with_its_last_owner()
{
	sharing port dev=lo ""
}

test_shared_trigger_goes_with_its_last_owner()
{
	sharing trigger name=s "$BFD"
}

test_shared_trigger_changes_only_on_purpose()
{
	local new="trigger_new name=s" busy="EBUSY: trigger s has another owner, *"
	local auth="auth=@keyed_sha1 key=hex" only="EINVAL at-mark: only a bfd trigger can have several owners"

	exchange <<-EOF
		$new share $BY2 => ENOENT*: there is no trigger s
		$new ^share type=@manual $BY2 => $only
		trigger_new name=t type=@manual $BY2 => OK *
		trigger_new name=t ^share $BY3 => $only
		$new $BFD $BY2 => OK *
		$new $BFD $auth:01 $BY2 => OK *
		$new $BFD $auth:02 share $BY3 => $busy
		$new share interval=20000 $BY3 => EINVAL: the trigger's type is missing
		trigger_get name=s $BY3 => EACCES*
		$new share $BY3 => OK *
		join objects => OK
		$new $BFD $auth:01 interval=10000 $BY3 => OK *
		$new $BFD $auth:01 interval=20000 $BY2 => $busy
		$new $BFD $auth:01 interval=20000 share $BY3 => $busy
		$new $BFD share $BY255 => $busy
		$new type=@manual $BY2 => $busy
		$new type=@manual ^share +replace $BY2 => $only
		$new share +replace $BY2 => OK *
		events => OK events=0
		trigger_get name=s => * owners=2/3 * interval=10000 * key=hex:01*
		$new $BFD interval=20000 share +replace $BY255 => OK *
		trigger_get name=s => * owners=2/3/255 * interval=20000 *
		path_new name=p local trigger=s $BY2 => OK *
		trigger_del name=s => EBUSY: trigger s is in use by path p
		trigger_del name=s $BY255 => OK *
		trigger_del name=s $BY3 => OK *
		trigger_del name=s $BY2 => EBUSY: trigger s is in use by path p
		$new $BFD interval=30000 $BY2 => OK *
		$new share $BY3 => OK *
		$new type=@manual +replace $BY3 => OK *
		trigger_get name=s => trigger_get name=s owner=3 type=@manual; OK *
	EOF
}

test_session_stays_up_as_owners_come_and_go()
{
	local bfd interval=$((10000 * SLOW)) step frame changes first

	topology a-b
	bfd="name=s type=@bfd hop{ dev=a-b via4=${ip4[b-a]} } interval=$interval"
	configure b <<-EOF
		port add b-a
		trigger add s bfd dev b-a via ${ip4[a-b]} interval ${interval}us
	EOF
	exchange <<-EOF
		port_new dev=a-b share $BY2 => OK *
		trigger_new $bfd share $BY2 => OK *
	EOF
	await_up s a b
	changes=${field[change.count]}

	# Each pause is longer than the detection time.
	start_capture wire match "$LINK_BFD" b-a
	for step in "port_new dev=a-b share $BY3,trigger_new $bfd share $BY3" \
		"port_del dev=a-b $BY2,trigger_del name=s $BY2" \
		"port_new dev=a-b share,trigger_new name=s share" \
		"port_new +replace dev=a-b $BY255,trigger_new +replace $bfd $BY255"; do
		exchange <<<"${step/,/ => OK *$'\n'} => OK *"
		pause $((40 * SLOW))
	done
	stop_capture wire
	expect_between "The number of packets" "${#frames[@]}" 16 100000
	expect_state b "trigger s" bfd.state=up "change.count=$changes"

	read_bfd "${frames[0]}"
	first="up ${packet[my]} ${packet[your]}"
	for frame in "${frames[@]}"; do
		read_bfd "$frame"
		expect_eq "A packet" "${packet[state]} ${packet[my]} ${packet[your]}" "$first"
	done

	exchange <<<"trigger_del name=s $BY255 => OK *"
	await_state b "trigger s" bfd.remote_state=admin-down
}

# replicate: standard input has requests, and lines "check", at which a copy that is kept
# from the events must be what a dump gives. Leaves replica.awk's report in $TMP/report.
replicate()
{
	local check

	printf -v check '%s_get +dump\\n' "${KINDS[@]}" ingress
	sed "s/^check\$/events\\n${check}net_get/" >"$TMP/requests"
	on a rawnl settings <"$TMP/requests" >"$TMP/answers"
	awk -f "$SELFTESTS/lib/replica.awk" "$TMP/answers" >"$TMP/report"
	expect_eq "What is wrong" "$(grep -m 10 ^wrong "$TMP/report")" ""
}

test_events_alone_rebuild_the_configuration()
{
	local kind

	echo "SEED=${SEED:=1}"
	replicate < <(
		printf '%s\n' "join objects" "net_set fis_port=u16:2000"
		awk -v "seed=$SEED" -v count=1000 -f "$SELFTESTS/lib/changes.awk"
	)
	expect_eq "The number of comparisons" "$(grep -c ^same "$TMP/report")" 10
	for kind in "${KINDS[@]}" ingress; do
		expect_eq "The sorts of event for a $kind" "$(grep -c "^$kind " "$TMP/report")" 3
	done
}

test_events_mend_an_interrupted_dump()
{
	local other="counters $BRANCH"

	replicate <<-EOF
		${BASE// => OK \*/}
		lsp_new $(each "binding{ label=%d $BRANCH } " 1000 2999)
		join objects
		lsp_del binding{ label=1500 }
		lsp_new binding{ label=3000 $BRANCH }
		net_get
		$(printf '%s_get +dump\n' trigger path group)
		lsp_get +dump & lsp_new +replace $(printf "binding{ label=%d $other } " 16 1000 2999 5000)
		lsp_del binding{ label=1001 } binding{ label=5000 }
		check
	EOF
	expect_eq "The interrupted dumps" "$(grep -c 'interrupted$' "$TMP/answers")" 1
	expect_eq "The comparison" "$(grep ^same "$TMP/report")" "same 2004"
}

# Prints "GENERATION BINDINGS LEFT" for each message in line NUMBER of the answers.
count_bindings()
{
	awk -v "line=$1" -F '; ' 'NR == line {
		for (i = 1; i < NF; i++) {
			match($i, /generation=[0-9]+/)
			generation = substr($i, RSTART + 11, RLENGTH - 11)
			match($i, /left=[0-9]+/)
			left = substr($i, RSTART + 5, RLENGTH - 5)
			print generation, gsub(/ binding[{]/, "", $i), left
		}
	}' "$TMP/answers"
}

test_bulk_takes_several_messages()
{
	local step generation count left rest largest

	# 29996 bytes, of the 30000 that a binding may have.
	largest="branch{ group=g action{ type=@pop inner_map=$(each "%d/16/" 16 1885) } }"
	largest="binding{ label=16 $BY2 counters $largest $largest }"
	replicate <<-EOF
		join objects
		net_set fis_port=u16:2000
		${BASE// => OK \*/}
		events
		lsp_new $(each "binding{ label=%d $BY2 $BRANCH } " 1000 5095)
		check
		lsp_del $(each "binding{ label=%d } " 1000 5095)
		events
		lsp_new $largest ${largest/=16/=17}
		check
	EOF
	expect_eq "The comparisons" "$(grep ^same "$TMP/report")" $'same 4100\nsame 6'

	# The line of the events, their generation, and the bindings in the request.
	for step in 8:6:4096 18:7:4096 20:8:2; do
		count_bindings "${step%%:*}" >"$TMP/messages"
		expect_between "The number of messages" "$(wc -l <"$TMP/messages")" 2 10
		rest=${step##*:}
		while read -r generation count left; do
			rest=$((rest - count))
			expect_match "A message's generation" "$step" "*:$generation:*"
			expect_eq LEFT "$left" "$rest"
		done <"$TMP/messages"
		expect_eq "The bindings that never came" "$rest" 0
	done
}

# event KIND OP GENERATION OWNERS REST: a line for exchange, when just one event has come.
event()
{
	echo "events => ${GROUP:-objects}_ntf kind=@$1 op=@$2 generation=$3 owners=$4${5:+ $5}; OK events=1"
}

test_event_has_what_changed_or_names_what_went()
{
	exchange <<-EOF
		$BASE
		join objects => OK
		port_new dev=lo $BY3 => OK *
		$(event port add 5 3 "port{ dev=lo owner=3 }")
		port_new dev=lo share $BY2 => OK *
		$(event port replace 6 2/3 "port{ dev=lo owner=2 owners=2/3 }")
		port_del dev=lo $BY2 => OK *
		$(event port replace 7 2/3 "port{ dev=lo owner=3 }")
		port_del dev=lo $BY3 => OK *
		$(event port del 8 3 "port{ dev=lo }")
		lsp_new binding{ label=17 $BRANCH } binding{ label=16 $BY2 $BRANCH } => OK *
		$(event lsp add 9 0/2 "left=0 binding{ label=16 owner=2 $BRANCH } binding{ label=17 $BRANCH }")
		lsp_new +replace binding{ label=16 $BY2 $BRANCH } binding{ label=17 $BY3 $BRANCH } => OK *
		$(event lsp replace 10 0/3 "left=0 binding{ label=17 owner=3 $BRANCH }")
		lsp_del binding{ label=16 $BY2 } binding{ label=17 $BY2 } => EACCES*
		lsp_del binding{ label=16 } binding{ label=17 } => OK *
		$(event lsp del 11 2/3 "left=0 binding{ label=16 } binding{ label=17 }")
		group_del name=g => OK *
		$(event group del 12 9 "group{ name=g }")
		net_set fis_port=u16:2000 => OK *
		$(event net replace 13 0 "net{ fis_port=2000 fis_channel=32760 carrier_poll=800 }")
		trigger_set name=t failed=u8:1 => OK *
		! unshare --net mplsprot port add lo => OK
		events => OK events=0
	EOF
}

test_head_end_is_followed_through_iproute2()
{
	exchange <<-EOF
		$BASE
		join objects => OK
		lsp_new binding{ dev=x $BY2 $BRANCH } => OK *
		$(event lsp add 5 2 "left=0 binding{ dev=x owner=2 $BRANCH }")
		! ip link set x down && ip link set x name y => OK
		$(event lsp replace 6 2 "old_name=x left=0 binding{ dev=y owner=2 $BRANCH }")
		! ip link set y name z => OK
		$(event lsp replace 7 2 "old_name=y left=0 binding{ dev=z owner=2 $BRANCH }")
		lsp_new +replace binding{ dev=z $BY3 $BRANCH } => OK *
		$(event lsp replace 8 2/3 "left=0 binding{ dev=z owner=3 $BRANCH }")
		! ip link del z => OK
		$(event lsp del 9 3 "left=0 binding{ dev=z }")
		lsp_get +dump => OK messages=0 *
	EOF
}

test_events_have_no_secrets()
{
	local events

	RAWNL_MODE=text exchange <<-EOF
		join objects => OK
		trigger_new name=s $BFD auth=@keyed_sha1 key_id=u8:7 key=hex:c0ffee => OK *
		trigger_new name=s share $BY2 => OK *
		trigger_get name=s => * discr=* key=hex:c0ffee *
		events => * key_id=7 auth=@keyed_sha1 *; * key_id=7 auth=@keyed_sha1 *; OK events=2
	EOF
	events=$(tail -n 1 "$TMP/answers")
	[[ $events != *key=* && $events != *discr=* ]] || fail "The events are: $events"
}

test_config_has_one_short_event_for_each_request()
{
	local GROUP=config

	exchange <<-EOF
		$BASE
		join config => OK
		lsp_new $(each "binding{ label=%d $BY2 $BRANCH } " 1000 2999) => OK *
		$(event lsp add 5 2 "label=1000 count=2000")
		lsp_new +replace binding{ label=1000 $BY2 $BRANCH } binding{ label=1001 $BRANCH } => OK *
		$(event lsp replace 6 0/2 "label=1000 count=2")
		lsp_new +replace binding{ label=1001 $BRANCH } => OK *
		lsp_del $(each "binding{ label=%d } " 2999 1000) => OK *
		$(event lsp del 7 0/2 "label=1000 count=2000")
		trigger_new name=s $BFD share $BY2 => OK *
		$(event trigger add 8 2 name=s)
		trigger_new name=s $BFD udp share +replace $BY3 => OK *
		$(event trigger replace 9 2/3 name=s)
		trigger_del name=s $BY255 => EACCES*
		trigger_del name=s => OK *
		$(event trigger del 10 2/3 name=s)
		lsp_new binding{ dev=x $BRANCH } => OK *
		$(event lsp add 11 0 name=x)
		lsp_del binding{ dev=x } => OK *
		$(event lsp del 12 0 name=x)
		net_set fis_port=u16:2000 fis_channel=u16:0x7ff9 => OK *
		$(event net replace 13 0)
	EOF
}

run_tests "$@"
