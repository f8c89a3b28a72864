#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# The netlink API, with requests that mplsprot would never send. rawnl/ describes them.
#
#   a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

HOP="dev=a-b via4=192.0.2.2"
POP="action{ type=@pop }"
BRANCH="branch{ group=g $POP }"
SOURCE="source{ kind=@trigger name=t }"
TARGET="target{ hop{ $HOP } label=100 }"

# One of everything.
configuration()
{
	cat <<-EOF
		port add a-b
		trigger add t manual
		trigger add link bfd dev a-b via ${ip4[b-a]}
		trigger add udp bfd dev a-b via ${ip6[b-a]} udp
		trigger add lsp bfd dev a-b via ${ip4[b-a]} push 900 in 901
		trigger add carrier carrier dev a-b
		trigger add alert alert in 902
		trigger add fis fis dev a-b from ${ip4[b-a]} label 903
		path add east dev a-b via ${ip4[b-a]} trigger t
		path add bypass dev a-b via ${ip6[b-a]} push 9000
		path add here local
		path add spare local
		path add shared local exclusive
		group add g working east backup bypass announce lsp
		group add head working east
		group add both working here backup bypass duplicate
		lsp add 100 group g as 200 on bypass as 300
		lsp add dev head0 group head as 400
		notify add n trigger carrier group both to dev a-b via ${ip4[b-a]} label 100
		ingress add i dev a-b via ${ip4[b-a]} label 200 group g as 300 carrier-delay 1s
	EOF
}

setup()
{
	require_command rawnl
	topology a-b
	configure a < <(configuration)
}

# From the header, so that an attribute is covered from the day that it is added.
misused_attributes()
{
	local -A place=(
		[net]="net_set %s" [port]="port_new %s" [trigger]="trigger_new %s"
		[path]="path_new %s" [hop]="path_new hop{ %s }" [group]="group_new %s"
		[lsp]="lsp_new %s" [binding]="lsp_new binding{ %s }"
		[branch]="lsp_new binding{ branch{ %s } }"
		[action]="lsp_new binding{ branch{ action{ %s } } }" [notify]="notify_new %s"
		[source]="notify_new source{ %s }" [target]="notify_new target{ %s }"
		[ingress]="ingress_new %s"
	)
	local set name comment value
	local -a values

	rawnl attributes >"$TMP/attributes"
	# shellcheck disable=SC2059
	while read -r set name comment; do
		[[ ${place[$set]-} ]] || continue
		case ${comment#multi } in
		state*flag*) values=("") ;;
		state*nest*) values=("{ }") ;;
		state*string*) values=("=x") ;;
		state* | "") values=("=1" "=1/0") ;;
		flag*) values=("=u8:1") ;;
		u8*) values=("" "=u16:0x101") ;;
		u16*) values=("=u8:1" "=0x7ff87ff8") ;;
		u32* | time* | be32*) values=("=u16:100" "=100/100") ;;
		string*) values=("" "=hex:6162" "=x$(repeat 63 x)") ;;
		labels*) values=("" "=$(repeat 17 100/)") ;;
		struct*) values=("=1/2/3" "=1/2/3/4/5") ;;
		nest*) values=("" "=1") ;;
		binary*) values=("") ;;
		*) fail "The comment of $set $name gives no type" ;;
		esac
		for value in "${values[@]}"; do
			printf "${place[$set]} => E* at-mark: ?*\n" "^$name$value"
		done
	done <"$TMP/attributes"

	# shellcheck disable=SC2059
	for set in "${!place[@]}"; do
		printf "${place[$set]} => EINVAL at-mark: ?*\n" ^0=1 ^200=1
	done
}

test_policies_are_strict()
{
	misused_attributes >"$TMP/table"
	expect_between "The number of misuses" "$(wc -l <"$TMP/table")" 150 1000
	cat >>"$TMP/table" <<-EOF
		net_get ^fis_port=u16:5 => EINVAL at-mark: ?*
		port_del dev=a-b ^missing_ok => EINVAL at-mark: ?*
		trigger_del name=udp ^type=@bfd => EINVAL at-mark: ?*
		trigger_set name=t failed=u8:1 ^udp => EINVAL at-mark: ?*
		trigger_new name=x type=@manual ^failed=u8:1 => EINVAL at-mark: ?*
		group_new name=x path=here ^command=@force => EINVAL at-mark: ?*
		group_set name=g command=@force ^wtr=0 => EINVAL at-mark: ?*
		lsp_del binding{ label=100 ^counters } => EINVAL at-mark: ?*
		group_get +dump name=g => EINVAL: a dump takes no attributes but an owner
		net_get +dump => EOPNOTSUPP: *
		group_ntf name=g => EOPNOTSUPP: *
	EOF
	harmless <"$TMP/table"
}

# range REQUEST-FORMAT BELOW LEAST MOST ABOVE: "-" where the type has no such value.
# shellcheck disable=SC2059
range()
{
	[[ $2 == - ]] || printf "$1 => ERANGE at-mark: *range\n" "$2"
	printf "$1 => OK *\n" "$3" "$4"
	[[ $5 == - ]] || printf "$1 => ERANGE at-mark: *range\n" "$5"
}

test_ranges_end_where_documented()
{
	local bfd="trigger_new +replace name=x type=@bfd hop{ $HOP push=16 }"
	local notify="notify_new +replace name=x $SOURCE $TARGET" hour=3600000000 name
	local ingress="ingress_new +replace name=x hop{ $HOP } $BRANCH"

	{
		range "net_set ^fis_port=u16:%s" 0 1 65535 -
		range "net_set ^fis_channel=u16:%s" 0x7ff7 0x7ff8 0x7fff 0x8000
		range "$bfd ^in=%s" 2 3 1048575 1048576
		range "$bfd in=16 ^interval=%s" 249 250 60000000 60000001
		range "$bfd in=16 ^multiplier=u8:%s" 0 1 255 -
		range "$bfd in=16 ^idle_diag=u8:%s" 0 1 31 32
		range "trigger_set name=t ^failed=u8:%s" - 0 1 2
		range "group_set name=g ^command=%s" - 0 3 4
		range "lsp_new binding{ ^label=%s $BRANCH }" 15 16 1048575 1048576
		for name in hold_off wtr; do
			range "group_new +replace name=x path=here ^$name=%s" - 0 $hour $((hour + 1))
			range "$notify ^$name=%s" - 0 $hour $((hour + 1))
		done
		range "$notify ^duration=%s" - 0 $hour $((hour + 1))
		range "$notify ^interval=%s" 999 1000 $hour $((hour + 1))
		range "$notify ^refresh=%s" 999 1000 $hour $((hour + 1))
		range "lsp_new +replace binding{ label=17 $BRANCH route{ $HOP } ^hold=%s }" - 0 $hour $((hour + 1))
		range "$ingress ^carrier_delay=%s" - 0 $hour $((hour + 1))
		range "$ingress ^label=%s" 15 16 1048575 1048576
		range "$ingress label=16 ^hold_with=%s" 15 16 1048575 1048576
		range "trigger_new +replace name=far type=@bfd hop{ $HOP } udp multihop ^min_ttl=u8:%s" 0 1 255 -
		cat <<-EOF
			trigger_new name=y ^type=99 => ERANGE at-mark: *range
			lsp_new binding{ branch{ action{ ^type=99 } } } => ERANGE at-mark: *range
			notify_new source{ ^kind=@port } => ERANGE at-mark: *range
			notify_new source{ ^kind=@lsp } => ERANGE at-mark: *range
		EOF
	} >"$TMP/table"
	exchange <"$TMP/table"
}

test_refusals_of_names_and_hops()
{
	local path="path_new name=x"

	harmless <<-EOF
		path_new local => EINVAL: the name of a path is missing
		group_del => EINVAL: the name of a group is missing
		path_new ^name= local => EINVAL at-mark: a name is ASCII letters*
		path_new ^name=-x local => EINVAL at-mark: a name is ASCII letters*
		path_new ^name=hex:61e900 local => EINVAL at-mark: a name is ASCII letters*
		path_new ^name=here local => EEXIST at-mark: path here exists already
		notify_get ^name=x => ENOENT at-mark: there is no notify x
		net_set fis_channel=u16:0x7ff9 ^fis_port=u16:3784 => EINVAL at-mark: port 3784 is BFD's
		port_new ^dev=a/b missing_ok => EINVAL at-mark: no device can have that name
		port_new dev=eth9 => ENODEV*: there is no device eth9
		port_new dev=head0 => EINVAL*: head0 is a head-end; *
		$path => EINVAL: a path either is local or has a next hop
		$path local hop{ $HOP } => EINVAL: a path either is local or has a next hop
		$path ^hop{ } => EINVAL at-mark: the device is missing
		$path ^hop{ dev=a-b } => EINVAL at-mark: the next hop's address is missing
		$path hop{ ^dev=eth9 via4=192.0.2.2 } => ENODEV at-mark: there is no device eth9
		$path hop{ $HOP ^via6=2001:db8::1 } => EINVAL at-mark: a next hop has one address
		$path hop{ dev=a-b ^via4=0.0.0.0 } => EINVAL at-mark: *unicast address
		$path hop{ dev=a-b ^via4=224.0.0.1 } => EINVAL at-mark: *unicast address
		$path hop{ dev=a-b ^via4=255.255.255.255 } => EINVAL at-mark: *unicast address
		$path hop{ dev=a-b ^via6=ff02::1 } => EINVAL at-mark: *unicast address
		$path hop{ dev=a-b ^via6=:: } => EINVAL at-mark: *unicast address
		$path hop{ $HOP ^push=hex:0000000000 } => EINVAL at-mark: labels are 4 bytes each
		$path hop{ $HOP ^push=16/3 } => EINVAL at-mark: label 3 is implicit null*use pop
		$path hop{ $HOP ^push=13 } => EINVAL at-mark: label 13 cannot be sent; *
		$path hop{ $HOP ^push=1048576 } => EINVAL at-mark: label 1048576 cannot be sent; *
	EOF
}

test_refusals_of_triggers_and_paths()
{
	local new="trigger_new name=x"

	exchange < <(each "trigger_new name=t%d type=@manual => OK *\n" 1 17)
	harmless <<-EOF
		$new => EINVAL: the trigger's type is missing
		$new type=@manual udp => EINVAL: a manual trigger takes no options
		$new type=@carrier hop{ $HOP } => EINVAL: a carrier trigger takes a device and *
		$new type=@bfd hop{ dev=a-b } => EINVAL: a bfd trigger takes *
		$new type=@bfd hop{ $HOP } in=16 => EINVAL: a bfd trigger takes *
		$new type=@bfd hop{ $HOP push=16 } in=16 udp => EINVAL: a bfd trigger takes *
		$new type=@bfd hop{ $HOP } idle_diag=u8:9 => EINVAL: a bfd trigger takes *
		$new type=@alert => EINVAL: an alert trigger takes an incoming label, *
		$new type=@fis in=16 label=16 => EINVAL: a fis trigger takes either *
		$new type=@alert ^in=3 => EINVAL at-mark: label 3 is reserved
		$new type=@bfd hop{ $HOP push=16 } ^in=13 => EINVAL at-mark: label 13 is reserved
		$new type=@bfd hop{ $HOP push=16 } in=901 => EADDRINUSE: trigger lsp already * label: use that trigger
		$new type=@bfd hop{ dev=a-b via4=${ip4[b-a]} } => EADDRINUSE: trigger link * neighbour: use that trigger
		trigger_new +replace name=lsp type=@manual => EBUSY: trigger lsp must stay *group g *
		trigger_set name=t => EINVAL: say whether the trigger has failed
		trigger_set name=link failed=u8:1 => EINVAL: trigger link follows its own detector*
		path_new name=x local ^trigger=y => ENOENT at-mark: there is no trigger y
		path_new name=x local trigger=t ^trigger=t => EINVAL at-mark: trigger t is named twice
		path_new name=x local $(each "trigger=t%d " 1 16) ^trigger=t17 => E2BIG at-mark: *16 triggers*
		path_new +replace name=here local exclusive => EINVAL: path here cannot be exclusive: group both *
	EOF
}

test_refusals_of_ingresses_sharing_and_holds()
{
	local ingress="ingress_new name=x" bfd="trigger_new name=x type=@bfd" group="group_new name=x"

	harmless <<-EOF
		$ingress $BRANCH => EINVAL: an ingress takes a device and a next hop*
		$ingress hop{ $HOP } => EINVAL: an ingress takes a device and a next hop*
		$ingress hop{ dev=a-b } $BRANCH => EINVAL*: *
		$ingress hop{ $HOP push=16 } $BRANCH => EINVAL: an ingress takes *
		$ingress hop{ dev=eth9 via4=192.0.2.2 } $BRANCH => ENODEV*: there is no device eth9
		$ingress hop{ $HOP } branch{ group=g } => EINVAL*: *
		$ingress hop{ $HOP } branch{ group=g action{ type=@kernel } } => EINVAL*: *kernel*
		$ingress hop{ $HOP } branch{ group=g action{ type=@pop inner_map=16/17 } } => EINVAL: * nor "inner"
		$ingress hop{ dev=a-b via4=${ip4[b-a]} } label=200 $BRANCH => EADDRINUSE: another ingress *
		$group path=here path=spare ^shared=u8:1 => ERANGE at-mark: *range
		$group path=here path=spare ^shared=u8:3 => EINVAL at-mark: 3 paths cannot share the load*
		$group path=here path=spare ^shared=u8:2 duplicate => EINVAL at-mark: a group that shares load *
		$group path=here path=shared shared=u8:2 => EINVAL: * cannot be exclusive
		lsp_new binding{ label=16 $BRANCH hold=1 } => EINVAL*: only a binding with a route can hold*
		lsp_new binding{ label=16 $BRANCH settle=1 } => EINVAL*: only a binding with a route can let it*
		lsp_new binding{ label=16 $BRANCH route{ $HOP } reprove } => EINVAL*: "reprove" goes with *
		$bfd hop{ $HOP } multihop => EINVAL: multihop goes with udp
		$bfd hop{ $HOP } udp ^min_ttl=u8:1 => EINVAL at-mark: a least TTL goes with multihop
		$bfd hop{ dev=lo via6=fe80::1 } udp multihop => EINVAL: multihop cannot use a link-local address
	EOF
}

test_a_group_inherits_only_a_longer_record()
{
	local record="time=hex:0101010101010101 cause=@fis source=far"

	exchange <<-EOF
		group_set name=both switch{ $record count=7 } => OK *
		group_set name=both switch{ ${record/fis/frs} count=7 } => OK *
		group_set name=both ^switch{ $record } => EINVAL at-mark: a record of switches has *
		group_set name=both ^switch{ $record count=8 } command=@force => EINVAL at-mark: * no command
		group_set name=both switch{ ^cause=999 } => ERANGE at-mark: *range
	EOF
	expect_state a "group both" switch.count=7 switch.cause=fis switch.source=far state=normal
	mp a group set both force
	expect_state a "group both" switch.count=8 switch.cause=force
}

test_refusals_of_groups_and_notifies()
{
	local group="group_new name=x" notify="notify_new name=x"

	exchange <<-EOF
		$(each "path_new name=p%d local => OK *\n" 1 33)
		trigger_set name=t failed=u8:1 => OK *
		group_new name=y path=here path=east => OK *
		group_set name=both command=@lockout => OK *
	EOF
	harmless <<-EOF
		$group => EINVAL: the working path is missing
		$group path=here ^path=y => ENOENT at-mark: there is no path y
		$group path=here path=here => EINVAL*: path here is named twice
		$group $(each "path=p%d " 1 16) ^path=p17 => E2BIG at-mark: a group has 16 paths at most
		$group path=here non_revertive ^wtr=0 => EINVAL at-mark: a non-revertive group has no *
		$group path=here path=shared duplicate => EINVAL: cannot duplicate onto path shared*
		$group path=here ^announce=y => ENOENT at-mark: there is no trigger y
		$group path=here announce=link => EINVAL: trigger link cannot announce*
		group_set name=g => EINVAL: the command is missing
		group_set name=head command=@force => EINVAL: group head has no backup
		group_set name=both command=@force => EBUSY: group both is under lockout*
		group_set name=g command=@manual => EBUSY: the working path of group g has failed*
		group_set name=y command=@manual => EBUSY: every backup of group y has failed*
		$notify $SOURCE => EINVAL: a notify needs a source and a target
		$notify $TARGET => EINVAL: a notify needs a source and a target
		$notify ^source{ name=t } => EINVAL at-mark: the source's kind is missing
		$notify source{ kind=@path ^name=t } => ENOENT at-mark: there is no path t
		$notify $SOURCE $SOURCE $TARGET => EINVAL: trigger t is named twice
		$notify $SOURCE $TARGET $TARGET => EINVAL: a target on a-b is named twice
		$notify $SOURCE ^target{ label=16 } => EINVAL at-mark: a target takes a device, *
		$notify $SOURCE ^target{ hop{ $HOP } } => EINVAL at-mark: a target takes a device, *
		$notify $SOURCE ^target{ hop{ $HOP push=16 } label=16 } => EINVAL at-mark: a target takes *
		$notify $(repeat 32 "$SOURCE ") ^$SOURCE => E2BIG at-mark: a notify has 32 sources at most
		$notify $(repeat 64 "$TARGET ") ^$TARGET => E2BIG at-mark: a notify has 64 targets at most
	EOF
}

test_refusals_of_bindings()
{
	local new="lsp_new binding{ label=16" on="action{ type=@pop on=east }"
	local branch="$new branch{ group=g"

	harmless <<-EOF
		lsp_new => EINVAL: the binding is missing
		lsp_new ^binding{ $BRANCH } => EINVAL at-mark: a binding has either an incoming label or *
		lsp_new ^binding{ label=16 dev=x } => EINVAL at-mark: a binding has either *
		$new $BRANCH } ^binding{ dev=x } => EINVAL at-mark: a head-end must have a request to itself
		lsp_new binding{ ^label=100 $BRANCH } => EEXIST at-mark: lsp 100 exists already
		lsp_new binding{ ^dev=head0 $BRANCH } => EEXIST at-mark: lsp dev head0 exists already
		lsp_new binding{ ^dev=x%d $BRANCH } => EINVAL at-mark: no device can have that name
		lsp_new +replace binding{ dev=lo $BRANCH } => EEXIST: device lo exists, and is no head-end
		lsp_del binding{ ^dev=lo } => ENOENT at-mark: there is no lsp dev lo
		lsp_get binding{ ^label=16 } => ENOENT at-mark: there is no lsp 16
		lsp_get binding{ label=100 } binding{ label=100 } => E2BIG: too many bindings: * takes 1
		lsp_new ^binding{ label=16 } => EINVAL at-mark: a binding has 1 to 256 branches
		$new $(repeat 257 "$BRANCH ") } => E2BIG*: a binding has 1 to 256 branches
		$new $(repeat 1300 "$BRANCH ") } => E2BIG*: a binding has 30000 bytes of attributes at most
		$new branch{ $POP } } => EINVAL*: the name of a group is missing
		$new ^branch{ group=g } } => EINVAL at-mark: the branch's action is missing
		$branch ^action{ } } } => EINVAL at-mark: the action's type is missing
		$branch ^action{ type=@as } } } => EINVAL at-mark: "as" takes labels, *
		$branch ^action{ type=@pop labels=16 } } } => EINVAL at-mark: "as" takes labels, *
		$branch ^$on } } => EINVAL at-mark: a branch's first action names no path, *
		$branch $POP ^$POP } } => EINVAL at-mark: a branch's first action names no path, *
		$branch $POP $on $on } } => EINVAL*: path east has two actions
		$branch $POP action{ type=@pop on=here } } } => EINVAL*: path here is not in group g
		$branch $POP $(repeat 32 "$on ") ^$on } } => E2BIG at-mark: *for 32 paths at most
		$branch action{ type=@drop ^inner_swap=16 } } } => EINVAL at-mark: only *inner label*
		$branch action{ type=@as labels=16 inner_swap=16 inner_push=16 } } } => EINVAL*: only *inner label*
		lsp_new binding{ dev=x branch{ group=g action{ type=@kernel } } } => EINVAL*: a head-end has no stock route *
	EOF
}

test_deleting_what_is_in_use_names_the_user()
{
	exchange <<<"lsp_new binding{ label=1048575 missing_ok branch{ group=g $POP action{ type=@drop on=spare } } } => OK *"
	harmless <<-EOF
		trigger_del name=t => EBUSY: trigger t is in use by path east
		trigger_del name=lsp => EBUSY: trigger lsp is in use by group g
		trigger_del name=carrier => EBUSY: trigger carrier is in use by notify n
		path_del name=here => EBUSY: path here is in use by group both
		path_del name=spare => EBUSY: path spare is in use by lsp 1048575
		group_del name=g => EBUSY: group g is in use by lsp 100
		group_del name=head => EBUSY: group head is in use by lsp dev head0
		group_del name=both => EBUSY: group both is in use by notify n
	EOF
	exchange <<-EOF
		lsp_del binding{ label=1048575 } => OK *
		path_del name=spare => OK *
		notify_del name=n => OK *
		group_del name=both => OK *
		trigger_del name=carrier => OK *
	EOF
}

test_identical_replace_changes_nothing()
{
	harmless <<-EOF
		net_set fis_port=u16:1021 => OK *
		port_new +replace dev=a-b => OK *
		trigger_new +replace name=link type=@bfd hop{ dev=a-b via4=${ip4[b-a]} } interval=10000 => OK *
		path_new +replace name=east hop{ dev=a-b via4=${ip4[b-a]} } trigger=t => OK *
		group_new +replace name=head path=east hold_off=0 => OK *
		lsp_new +replace binding{ dev=head0 branch{ group=head action{ type=@as labels=400 } } } => OK *
		lsp_new +replace binding{ label=100 branch{ group=g action{ type=@as labels=200 } action{ type=@as on=bypass labels=300 } } } => OK *
	EOF
}

test_bulk_is_all_or_nothing()
{
	local some keys

	some=$(each "binding{ label=%d $BRANCH } " 1019 1000)
	keys=$(each "binding{ label=%d } " 1000 1019)
	harmless <<-EOF
		lsp_new $some binding{ ^label=100 $BRANCH } => EEXIST at-mark: lsp 100 exists already
		lsp_new $some binding{ ^label=1010 $BRANCH } => EINVAL at-mark: lsp 1010 is named twice
		lsp_new +replace binding{ label=100 counters $BRANCH } $some binding{ label=16 branch{ ^group=y } } => ENOENT at-mark: there is no group y
		lsp_del binding{ label=100 } binding{ ^label=101 } => ENOENT at-mark: there is no lsp 101
		lsp_del binding{ label=100 } binding{ ^label=100 } => EINVAL at-mark: lsp 100 is named twice
		lsp_new $(repeat 4097 "binding{ } ") => E2BIG: too many bindings: this request takes 4096
	EOF
	exchange <<-EOF
		lsp_new $some => OK *
		lsp_get +dump => OK * objects=22 *
		lsp_del $keys => OK *
		lsp_get +dump => OK * objects=2 *
	EOF
}

test_dumps_are_whole_or_say_so()
{
	local -a answers

	{
		each "group_new name=g%d path=here\n" 1 500
		echo "lsp_new $(each "binding{ label=%d $BRANCH } " 1000 5095)"
		cat <<-EOF
			lsp_get +dump
			group_get +dump
			lsp_get +dump & lsp_del binding{ label=5095 }
			group_get +dump & group_del name=g1
			group_get +dump & trigger_set name=t failed=u8:1
			group_get +dump & group_del name=g
		EOF
	} >"$TMP/requests"
	on a rawnl <"$TMP/requests" >"$TMP/answers"
	mapfile -ts 501 answers <"$TMP/answers"

	expect_match "A dump of bindings" "${answers[0]}" "OK * objects=4098 *[0-9]"
	expect_match "A dump of groups" "${answers[1]}" "OK * objects=503 *[0-9]"
	expect_match "A dump across a deleted binding" "${answers[3]}" "OK * interrupted"
	expect_match "A dump across a deleted group" "${answers[5]}" "OK * interrupted"
	expect_match "A dump across a change of state" "${answers[7]}" "OK * objects=502 *[0-9]"
	expect_match "A dump across a refusal" "${answers[9]}" "OK * objects=502 *[0-9]"
}

# Leaves the JSON of the monitor's next event of that kind in "field".
await_event()
{
	read_job monitor
	until [[ $REPLY == "{\"event\":\"$1\""* ]]; do
		read_job monitor
	done
	read_json echo "$REPLY"
}

start_raw_monitor()
{
	spawn_on a monitor bash -c 'exec mplsprot -j monitor 2>&1'
	read_job monitor
	expect_match "The monitor's first line" "$REPLY" "*listening"
}

# Names are of the greatest length, and lists as long as they can be.
test_largest_objects_are_read_back()
{
	local long labels hop action branch

	long=$(repeat 61 x)
	labels=$(repeat 16 1048575/)
	hop="hop{ dev=a23456789012345 via6=2001:db8::%d push=$labels }"
	action="action{ type=@as labels=$labels inner_push=16"
	branch="branch{ group=g $action } $(each "$action on=$long%d } " 10 32)"
	branch+="action{ type=@as on=east labels=$(repeat 8 16/) } } "

	# In bytes, 8 for the label, 8 * 3748 for the branches, and 8 for two flags make 30000.
	exchange <<-EOF
		$(each "trigger_new name=$long%d type=@manual => OK *\n" 10 41)
		trigger_new name=${long}99 type=@bfd ${hop/\%d/1} in=16 missing_ok => OK *
		$(each "path_new name=$long%d local => OK *\n" 10 41)
		path_new +replace name=${long}10 hop{ dev=lo via6=2001:db8::1 push=$labels } $(each "trigger=$long%d " 10 25) => OK *
		group_new name=${long}00 $(each "path=$long%d " 11 26) announce=${long}99 => OK *
		path_new +replace name=${long}11 local trigger=${long}10 => OK *
		notify_new name=${long}00 missing_ok $(each "source{ kind=@trigger name=$long%d } " 10 41) $(each "target{ $hop } " 1 64) => OK *
		lsp_new binding{ label=16 counters missing_ok $(repeat 8 "$branch") } => OK *
		ingress_new name=${long}00 missing_ok hop{ $HOP } ${branch// inner_push=16} => OK *
	EOF
	start_raw_monitor
	mp a trigger set "${long}10" fail
	await_event group
	expect_fields "name=${long}00" "active=${long}12" "switch.source=${long}10"
	await_event notify
	expect_fields "name=${long}00" failed=true

	exchange <<-EOF
		path_get name=${long}10 => OK messages=1 *
		group_get name=${long}00 => OK messages=1 *
		notify_get name=${long}00 => OK messages=1 objects=1 bytes=1????
		notify_get +dump => OK * objects=2 *
		ingress_get name=${long}00 => OK messages=1 objects=1 bytes=3???
		ingress_get +dump => OK * objects=2 *
		lsp_get binding{ label=16 } => OK messages=1 objects=1 bytes=300??
		lsp_get +dump => OK * objects=3 *
	EOF
}

test_events_have_cause_and_time()
{
	local before kind

	start_raw_monitor
	now
	before=${NOW}000
	mp a trigger set t fail
	now
	for kind in trigger:t path:east; do
		await_event "${kind%:*}"
		expect_fields "name=${kind#*:}" change.cause=set-fail change.source=t change.count=1 \
			"change.time>=$before" "change.time<=${NOW}999"
	done
	await_event group
	expect_fields name=g active=bypass switch.cause=set-fail "switch.time>=$before" \
		"switch.time<=${NOW}999"

	# Neither a refusal nor another namespace's change comes between.
	mp b port add lo
	exchange <<-EOF
		group_del name=g => EBUSY*
		lsp_new binding{ label=30 $BRANCH } binding{ label=20 $BRANCH } => OK *
		path_new +replace name=spare local trigger=t => OK *
		port_del dev=a-b => OK *
	EOF
	await_event config
	expect_fields kind=lsp op=add label=20 count=2 "time>=${NOW}000"
	await_event config
	expect_fields kind=path op=replace name=spare
	await_event config
	expect_fields kind=port op=del name=a-b
}

test_changes_need_privilege()
{
	local command

	for command in {net,trigger,group}_set {port,trigger,path,group,lsp,notify,ingress}_{new,del}; do
		echo "$command => EPERM: changes need CAP_NET_ADMIN in this network namespace"
	done >"$TMP/table"
	printf '%s_get +dump => OK messages=[1-9]*\n' port trigger path group lsp notify ingress >>"$TMP/table"
	harmless "${NOBODY[@]}" <"$TMP/table"
	exchange setpriv --bounding-set=-net_admin <<<"port_del dev=a-b => EPERM: *"

	read_json on a "${NOBODY[@]}" mplsprot -j -s net show
	expect_fields denied=18
	expect_state b net denied=0
}

test_discriminators_are_for_the_privileged()
{
	local name

	expect_state a "trigger link" "bfd.discr>=1" bfd.remote_discr=0
	for name in link ""; do
		# shellcheck disable=SC2086
		on a "${NOBODY[@]}" mplsprot -j -s trigger show $name >"$TMP/seen"
		expect_match "What nobody sees" "$(<"$TMP/seen")" '*"remote_state"*'
		[[ $(<"$TMP/seen") != *discr* ]] || fail "Nobody is shown: $(<"$TMP/seen")"
	done

	start_raw_monitor
	mp b port add b-a
	mp b trigger add link bfd dev b-a via "${ip4[a-b]}"
	await_event trigger
	expect_fields name=link change.cause=bfd-up
	[[ $REPLY != *discr* ]] || fail "An event shows: $REPLY"
}

test_root_of_a_user_namespace_rules_only_its_own()
{
	harmless "${NOBODY[@]}" unshare --map-root-user <<<"port_del dev=a-b => EPERM: *"
	harmless "${NOBODY[@]}" unshare --map-root-user --net <<-EOF
		port_del dev=a-b => ENOENT*
		port_new dev=lo => OK *
		trigger_new name=t type=@bfd hop{ dev=lo via4=192.0.2.2 } udp => OK *
		path_new name=p local trigger=t => OK *
		group_new name=g path=p => OK *
		lsp_new binding{ dev=head0 $BRANCH } => OK *
		lsp_get +dump => OK * objects=1 *
	EOF
}

# Sessions are Up, a group waits to restore, and a notify repeats itself.
set_all_going()
{
	configure b <<-EOF
		port add b-a
		trigger add link bfd dev b-a via ${ip4[a-b]} interval $((10 * SLOW))ms
		trigger add udp bfd dev b-a via ${ip6[a-b]} udp interval $((10 * SLOW))ms
	EOF
	await_state b trigger 0.bfd.state=up 1.bfd.state=up
	mp a trigger set t fail
	mp a trigger set t clear
	expect_state a "group g" state=wait-to-restore
}

is_gone()
{
	! ip -n "$NS-b" link show b-a &>/dev/null
}

test_namespace_goes_with_everything_configured()
{
	set_all_going
	ip netns del "$NS-a"
	wait_for 5000 is_gone
	expect_state b trigger {0,1}.unmonitored=true {0,1}.failed=false
}

test_module_goes_with_everything_configured()
{
	[[ ${MPROT_CLOCK-} ]] || skip "would empty every namespace of this machine"
	set_all_going
	start_capture farewell match "*10000007270?0318*" count 3 b-a

	rmmod mpls_protect
	insmod /mpls_protect.ko
	await_capture farewell
	expect_status 1 "does not exist" ip -n "$NS-a" link show head0
	expect_eq "The configuration" "$(mp a save)" ""
	configure a < <(configuration)
	set_all_going
}

run_tests "$@"
