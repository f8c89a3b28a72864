#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Damaged frames and requests at router b, which has every kind of listener and
# binding. SEED decides the damage. A flow under label 7000 must not notice.
#
#   a --- b --- c

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

SEED=${SEED:-1}
COPIES=100

IPV4=45000020000000004011f6c9c0000201c000020200090009000c000000000000
IPV6=6000000000003b4020010db800000000000000000000000120010db8000000000000000000000002
MEP=0001000c000000010000000200030004

configuration()
{
	local a="dev b-a via ${ip4[a-b]}" slow="interval 1s"

	cat <<-EOF
		$WITNESS

		trigger add link bfd $a $slow
		trigger add udp4 bfd $a udp $slow
		trigger add udp6 bfd dev b-a via ${ip6[a-b]} udp $slow
		trigger add lsp bfd $a push 900 in 901 $slow
		trigger add signed bfd $a push 900 in 902 $slow auth meticulous-sha1 key secret
		trigger add cccv bfd $a push 900 in 903 $slow mep 1:0.0.0.1:3:4 peer-mep 1:0.0.0.2:3:4
		trigger add popped bfd $a push 900 in 3 $slow
		trigger add alert alert in 904
		trigger add fis fis in 905
		trigger add fis4 fis dev b-a from ${ip4[a-b]} label 100
		trigger add fis6 fis dev b-a from ${ip6[a-b]} label 100
		trigger add ais ais in 906
		trigger add claim claim in 907
		trigger add degrade degrade $a push 900 in 913 window 60min
		trigger add keyed fis in 914 auth hmac-sha256 key secret
		trigger add probe probe $a push 900 from 192.0.2.1 interval 1min
		trigger add traffic traffic
		trigger add carrier carrier dev b-c
		trigger add manual manual

		path add east dev b-c via ${ip4[c-b]} trigger alert trigger fis trigger fis4 trigger ais
		path add bypass dev b-c via ${ip6[c-b]} push 9000 trigger carrier trigger manual
		path add shared dev b-c via ${ip4[c-b]} push 9001 trigger claim exclusive
		path add here local
		path add left local trigger traffic
		group add g working east backup bypass backup shared wtr 0 announce lsp
		group add extra working shared
		group add here working here
		group add psc working east backup bypass psc in 908 push 909
		group add both working east backup bypass duplicate sequence 16
		group add merge working left backup here merge sequence 16 window 16
		group add select working left backup here

		lsp add 100 group g as 200 on bypass as 300
		lsp add 101 group g pop counters
		lsp add 102 group g as 200 inner swap 201
		lsp add 103 group g pop inner map 100:200,101:201
		lsp add 104 group psc as 200 inner push 201
		lsp add 105 group here pop
		lsp add 106 group here as 106
		lsp add 107 group both as 200
		lsp add 108 from merge left group here pop
		lsp add 109 from select left group g as 200
		lsp add 110 group g as 200 group here pop group extra as 201 split-horizon
		lsp add 111 group g drop
		lsp add 112 group g kernel
		lsp add 904 group g as 204
		lsp add dev head group both as 400

		notify add fis group g trigger fis6 to $a label 100 to $a push 910
		notify add ais path east to $a push 911 ais
		notify add claim path shared to $a push 912 claim
	EOF
}

setup()
{
	topology a-b b-c
	WITNESS="port add b-a
		path add witness dev b-c via ${ip4[c-b]}
		group add witness working witness
		lsp add 7000 group witness as 7001"
	configure b < <(configuration)
	listen c-b
	start_flow a-b labels 7000 interval $((10000 * SLOW))
	await_flow main c-b
}

expect_unnoticed()
{
	await_flow main c-b
	collect
	expect_route main "c-b 7001"
}

# barrage ORIGIN FLOW...: COPIES damaged packets of each FLOW, which is one argument.
barrage()
{
	local flow seed=$((SEED * 100))
	local -a flows=() words

	for flow in "${@:2}"; do
		read -ra words <<<"$flow"
		flows+=(also damage $((seed++)) "${words[@]}")
	done
	send "$1" count "$COPIES" interval $((1000 * SLOW)) "${flows[@]:1}"
}

# Set DROPPED to the sum of b's drops.
add_drops()
{
	local count

	read_drops b
	DROPPED=0
	for count in "${drops[@]}"; do
		DROPPED=$((DROPPED + count))
	done
}

# expect_accounted OBJECT KEY FLOW: each packet is counted, there or as a drop, and some are drops.
expect_accounted()
{
	local dropped

	add_drops
	dropped=$DROPPED
	barrage a-b "$3"
	add_drops
	dropped=$((DROPPED - dropped))
	expect_between "The drops of $3" "$dropped" 1 $((COPIES - 1))
	expect_state b "$1" "$2=$((COPIES - dropped))"
}

test_frames()
{
	local down signed up reason udp ip zeros
	local -a reasons=()

	bfd_hex down tx=1000000 rx=1000000 && down=$HEX
	bfd_hex up your=1 && up=$HEX
	bfd_hex down flags=$AUTH length=52 && printf -v signed %s051c0000%048d "$HEX" 1

	expect_accounted "trigger link" bfd.rx_packets "labels 13:7:1 hex 10000007$down"
	expect_accounted "path here" stats.packets "labels 105 hex $IPV4"

	barrage a-b "labels 13:7:"{1,255}" hex 10000007$down" \
		"labels "{0,901}"/13 hex 10000007$down" "labels 902/13 hex 10000007$signed" \
		"labels 903/13 hex "{"10000022$down","10000023$down$MEP",100000581001020100} \
		"labels 904/13 hex 10800007$up" "labels 905/13 hex 10007ff8100"{1,2}0000 \
		"labels 906/13 hex 1000005810010"{2,3}01100108c000020100000007020400000000 \
		"labels 907/13 hex 10007ff810030000030500001234567800000dac" \
		"labels 908/13 hex 10000024"{6a80010100000000,428000000008000000010004f8000000}

	printf -v zeros %0128d 0
	barrage a-b "labels 913/13 hex 1000000e0"{400,c01}"00528330000000000038${zeros}020400000000" \
		"labels 914/13 hex 10007ff810010000a138${zeros:20}"

	# Here the labels are damaged too: each binding's, with 105, 100 or the GAL beneath.
	barrage a-b "labels none hex 0006"{4,5,6,7,8,9,a,b,d,e,f}"04000069140$IPV6" \
		"hex 00070140$IPV4" "hex 0006c14000000001$IPV4" "hex 0006704000064140$IPV4" \
		"hex 000000400006b0400000d1ff10000007$down"
	barrage b:head "labels none type 0x0800 hex $IPV4"

	barrage a "ttl 255 udp ${ip4[b-a]} port 3784 hex $down" "udp ${ip6[b-a]}" \
		"port 1021 hex 100100020006400000065000" "udp ${ip4[b-a]}" "ttl 254"

	# A FIS with its UDP header, which in IPv4 need have no checksum.
	udp=03fd03fd001000001002000100064000
	# shellcheck disable=SC2086
	printf -v ip %02x ${ip4[a-b]//./ } ${ip4[b-a]//./ }
	barrage a-b "type 0x0800 hex $(with_checksum "4500002400000000ff11" "$ip")$udp"

	for reason in action ttl truncated payload loop no-inner unknown-inner standby duplicate \
		control-word misconnected udp-ttl bfd-no-session bfd-auth fis-no-trigger \
		gach-channel auth {gach,udp,bfd,fis,ais,psc,lm}-malformed; do
		reasons+=("$reason>=1")
	done
	expect_drops b "${reasons[@]}" {stale,preempted}">=0"
	expect_unnoticed
}

# with_checksum BEFORE AFTER: print an IPv4 header.
with_checksum()
{
	local all=$1$2 i sum=0

	for ((i = 0; i < ${#all}; i += 4)); do
		sum=$((sum + 16#${all:i:4}))
	done
	printf %s%04x%s "$1" $((0xffff - sum % 0xffff)) "$2"
}

requests()
{
	local hop="dev=b-a via4=${ip4[a-b]}" c="dev=b-c via6=${ip6[c-b]}" new="+replace name"
	local as="action{ type=@as labels=200/201"

	cat <<-EOF
		net_set fis_port=u16:1021 fis_channel=u16:0x7ff8 carrier_poll=800
		port_new +replace dev=lo missing_ok
		port_del dev=lo
		trigger_new $new=link type=@bfd hop{ $hop } interval=1000000 multiplier=u8:3
		trigger_new $new=udp4 type=@bfd hop{ $hop } udp auth=@keyed_sha1 key_id=u8:1 key=hex:0102
		trigger_new $new=lsp type=@bfd hop{ $hop push=900/ } in=901 idle_diag=u8:9
		trigger_new $new=cccv type=@bfd hop{ $hop push=900/ } in=903 mep=hex:${MEP:8} peer_mep=hex:${MEP:8:22}05
		trigger_new $new=fis4 type=@fis hop{ $hop } label=100
		trigger_new $new=claim type=@claim in=907
		trigger_new $new=degrade type=@degrade hop{ $hop push=900/ } in=913 loss=10000 window=3600000000
		trigger_new $new=keyed type=@fis in=914 auth=@hmac_sha256 key=hex:01 accept_key_id=u8:1 accept_key=hex:02
		trigger_new $new=probe type=@probe hop{ $hop push=900/ } from4=192.0.2.1 interval=60000000
		trigger_new $new=traffic type=@traffic timeout=50000
		trigger_new $new=carrier type=@carrier hop{ dev=b-c } missing_ok
		trigger_set name=manual failed=u8:1
		trigger_get name=signed
		trigger_del name=popped
		path_new $new=bypass hop{ $c push=9000/0 } trigger=carrier trigger=manual
		path_new $new=shared hop{ $c } trigger=claim exclusive
		path_new $new=left local trigger=traffic damping=1000 damping_max=2000
		group_new $new=g path=east path=bypass path=shared hold_off=1000 wtr=0 announce=lsp priority=u8:1
		group_new $new=psc path=east path=bypass non_revertive psc_in=908 psc_push=909/ psc_rapid=3300
		group_new $new=both path=east path=bypass duplicate sequence=u8:28
		group_new $new=merge path=left path=here merge sequence=u8:16 window=64 resync=500000
		group_set name=psc command=@force
		lsp_new +replace binding{ label=100 branch{ group=g $as } $as on=bypass inner_push=16 } } counters }
		lsp_new +replace binding{ label=103 branch{ group=g $as inner_map=100/200/101/201 } } }
		lsp_new +replace binding{ label=108 from_group=merge from_path=left branch{ group=here $as } } }
		lsp_new +replace binding{ label=110 split_horizon branch{ group=g $as } } branch{ group=here $as } } }
		lsp_new +replace binding{ dev=head branch{ group=both $as inner_swap=16 } } }
		lsp_get binding{ label=103 }
		lsp_del binding{ label=111 } binding{ label=112 }
		trigger_new $new=far type=@bfd hop{ dev=lo via4=192.0.2.9 } udp multihop min_ttl=u8:2 interval=60000000
		group_new $new=spread path=east path=bypass path=here shared=u8:2
		group_set name=both switch{ time=hex:0101010101010101 cause=@fis source=far count=7 }
		lsp_new +replace binding{ label=113 branch{ group=g $as } } route{ $hop } hold=1000 reprove }
		ingress_new $new=i hop{ $hop } label=200 branch{ group=g $as } $as on=bypass } } carrier_delay=1000 hold_with=100
		notify_new $new=fis source{ kind=@group name=g } target{ hop{ $hop } label=100 } interval=10000 wtr=1
		notify_new $new=ais source{ kind=@path name=east } target{ hop{ $c push=911/ } } ais node_id=0.0.0.1 if_num=1
		notify_new $new=claim source{ kind=@path name=shared } target{ hop{ $hop push=912/ } } claim
	EOF
}

# play FILE: send its requests, and set OUTCOME to what they made of the configuration.
play()
{
	local generation

	show b net
	generation=${field[generation]}
	on b rawnl <"$1" >"$TMP/answers"
	mp b save >"$TMP/saved"
	show b net
	OUTCOME="$((field[generation] - generation)) changes, to:"$'\n'$(<"$TMP/saved")
}

test_requests()
{
	local before outcome

	before=$(mp b save)

	# All go as they are, and then damaged, in turns.
	requests | awk -v seed="$SEED" -v copies="$COPIES" '
		{ print line[NR] = $0 }
		END {
			for (i = 0; i < copies * NR; i++)
				printf "%s +damage=%d%05d\n", line[i % NR + 1], seed, i
		}' >"$TMP/requests"
	play "$TMP/requests"
	outcome=$OUTCOME

	# Only damaged ones are refused, each with a reason. Most are, but not all.
	awk -v requests="$TMP/requests" -v accepted="$TMP/accepted" '
		{ getline request <requests }
		/^OK/ { print request >accepted; passed++; next }
		request !~ /damage/ || /: $/ { print request " => " $0; exit bad = 1 }
		END {
			print passed " of " NR " requests were accepted"
			exit bad || passed < NR / 20 || passed > NR / 2
		}' "$TMP/answers"

	# What got through can be shown, and is valid by the tool's rules too.
	read_json mp b -j -s show
	mplsprot check "$TMP/saved" >/dev/null

	# From the same start, it ends the same without those that were refused.
	configure b <<<"$WITNESS"
	configure b < <(configuration)
	expect_eq "The configuration" "$(mp b save)" "$before"
	play "$TMP/accepted"
	expect_eq "The outcome" "$OUTCOME" "$outcome"
	expect_unnoticed
}

run_tests "$@"
