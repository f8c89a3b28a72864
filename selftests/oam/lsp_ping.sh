#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# LSP ping and traceroute. Router N of a, b, c, d, e and z has 192.0.2.N and 2001:db8::N.
#
#   a --- b --------- c --- z     100 at b, 200 at c, and popped there
#         |           |
#         d --------- e           b's bypass: 9000 at d, 9001 at e, and popped there
#
# b and e have bindings, and c and d stock routes. Replies go back by default routes.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/oam.sh
source "$SELFTESTS/lib/oam.sh"
# shellcheck source=selftests/lib/ping.sh
source "$SELFTESTS/lib/ping.sh"

A=192.0.2.1 B=192.0.2.2 C=192.0.2.3 D=192.0.2.4 E=192.0.2.5 Z=192.0.2.6 Z6=2001:db8::6
QUICK=(timeout "$((100 * SLOW))ms")
REQUESTS="mpls_echo.msg_type == 1"
REPLIES="mpls_echo.msg_type == 2"

# router NAME NUMBER UPSTREAM-DEV: with more commands for "ip" on the standard input.
router()
{
	local more

	IFS= read -rd '' more || true
	ip_batch "$1" <<-EOF
		address add 192.0.2.$2 dev lo
		address add 2001:db8::$2 dev lo nodad
		route add default via ${ip4[$3]}
		route add default via ${ip6[$3]}
		$more
	EOF
}

setup()
{
	topology a-b b-c c-z b-d d-e e-c
	router a 1 b-a <<-EOF
		route add $Z encap mpls 100 via ${ip4[b-a]}
		route add $Z6 encap mpls 100 via ${ip6[b-a]}
	EOF
	router b 2 a-b </dev/null
	router c 3 b-c </dev/null
	router d 4 b-d </dev/null
	router e 5 d-e </dev/null
	router z 6 c-z </dev/null
	configure b <<-EOF
		port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass
		lsp add 100 group g as 200
	EOF
	configure c <<<$'port add c-b\nport add c-e'
	configure d <<<"port add d-b"
	configure e <<-EOF
		port add e-d
		port add e-c
		path add on dev e-c via ${ip4[c-e]}
		path add here local
		group add on working on
		group add here working here
		lsp add 9001 group on pop
		lsp add 500 group here pop
	EOF
	configure z <<-EOF
		port add z-c
		path add here local
		group add here working here
		lsp add 303 group here pop
	EOF
	ip -n "$NS-c" -M route add 200 via inet "${ip4[z-c]}"
	ip -n "$NS-d" -M route add 9000 as 9001 via inet "${ip4[e-d]}"
}

# c_sends LABELS: with what c's route is to send label 200 on.
c_sends()
{
	ip -n "$NS-c" -M route replace 200 as "$1" via inet "${ip4[z-c]}"
}

# tshark does not know the unnumbered form of a mapping, in which "all routers" is sent.
expect_well_formed()
{
	decode "$1" "mpls_echo.version && (_ws.malformed || (_ws.expert.severity >= warning && !(mpls_echo.tlv.dd_map.addr_type == 2)))" \
		frame.number _ws.expert.message
	expect_eq "The frames that tshark objects to" "${decoded[*]}" ""
}

test_ping_on_the_wire()
{
	start_oam z
	on b ethtool -K b-a tx off >/dev/null
	start_capture wire both a-b
	lsp_ping 0 a "$Z" count 3 interval 10ms size 301 tc 5 flow 258
	expect_fields "fec=generic $Z/32" labels=100 source=$A size=300 transmitted=3 received=3 lost=0 \
		replies.2.seq=3 replies.2.status=egress "replies.2.from=${ip4[z-c]}" "rtt.max>=1"
	lsp_ping 0 a "$Z6" reply-tos 192 router-alert
	lsp_ping 0 a "$Z" reply-tos 160 router-alert size 1496 tc 1
	stop_capture wire

	expect_decoded wire "$REQUESTS && mpls.exp == 5" mpls.label=100 mpls.ttl=255 ip.src=$A \
		ip.dst=127.0.1.2 ip.ttl=1 ip.len=300 ip.opt.ra=0 ip.checksum.status=1 udp.dstport=3503 \
		udp.checksum.status=1 mpls_echo.flag_v=1 mpls_echo.reply_mode=2 \
		mpls_echo.tlv.fec.gen_ipv4=$Z mpls_echo.tlv.fec.gen_ipv4_mask=32 mpls_echo.tlv.pad_action=1
	expect_decoded wire "$REQUESTS && ipv6" ipv6.src=2001:db8::1 ipv6.dst=::ffff:127.0.0.1 ipv6.hlim=1 \
		ipv6.opt.router_alert=69 udp.checksum.status=1 mpls_echo.tlv.fec.gen_ipv6=$Z6 \
		mpls_echo.tlv.reply.tos=192
	decode wire "$REPLIES" udp.srcport mpls_echo.{sequence,return_code,return_subcode} \
		ip.{ttl,dsfield,opt.ra} ipv6.{hlim,tclass,opt.router_alert}
	expect_eq "The replies" "$(printf '%s\n' "${decoded[@]}" | tr -s ' ' | sed 's/ $//')" \
		"$(printf '3503 %s\n' {1,2,3}" 3 1 253 0x00" "1 3 1 253 0x000000c0 69" "1 3 1 253 0xa0 0")"
	expect_well_formed wire

	# Explicit null, a local path and a stock route to lo end an LSP as well as PHP does.
	c_sends 0
	lsp_ping 0 a "$Z"
	c_sends 2
	lsp_ping 0 a "$Z6"
	c_sends 303
	lsp_ping 0 a "$Z6"
	c_sends 304
	ip -n "$NS-z" -M route add 304 dev lo
	expect_status 0 "PING fec generic $Z/32 from $A: dev a-b via ${ip4[b-a]}, label 100, 80 bytes
32 bytes from ${ip4[z-c]}: seq=1 time=* ms egress*1 requests transmitted, 1 received, 0% packet loss
rtt min/avg/max = " mp a ping "$Z" count 1
	expect_oam z echo.received=9 echo.replied=9
}

test_trace_on_the_wire()
{
	oam_file b <<<"fec ldp $Z label 100"
	oam_file c <<<"fec ldp $Z label 200"
	oam_file z <<<"fec ldp $Z egress"
	start_oam b c d e z
	on b ethtool -K b-a tx off >/dev/null

	start_capture wire both a-b
	lsp_trace 0 a "$Z" fec ldp "$Z"
	expect_hops "$B 100 switched+" "$C 200 switched+" "$Z - egress+"
	expect_fields result=reached "hops.0.interface=${ip4[b-a]}" "hops.0.next.0.via=${ip4[c-b]}" \
		hops.0.next.0.labels=200 hops.0.next.0.mtu=1500
	mp b trigger set t fail
	lsp_trace 0 a "$Z" fec ldp "$Z" flow 2
	# Under the bypass's label the LSP's own keeps its TTL, so none can run out at c.
	expect_hops "$B 100 fec-change+" "$D 9000 200 switched" "$E 9001 200 switched" hidden "$Z - egress+"
	stop_capture wire

	decode wire "$REQUESTS && ip.dst == 127.0.0.1" mpls.ttl mpls_echo.tlv.{fec.ldp_ipv4,dd_map.int_ip} \
		mpls_echo.subtlv.label
	expect_eq "The requests" "${decoded[*]}" \
		"1 $Z ${ip4[b-a]} 100 2 $Z ${ip4[c-b]} 200 3 $Z ${ip4[z-c]} 3"
	expect_decoded wire "mpls_echo.return_code == 8 && mpls_echo.tlv.ilso_ipv4.addr == $C" \
		mpls_echo.return_subcode=1 "mpls_echo.tlv.ilso_ipv4.int_addr=${ip4[c-b]}" \
		mpls_echo.tlv.ilso_ipv4.label=200 mpls_echo.tlv.ilso_ipv4.ttl=1 \
		mpls_echo.lspping.tlv.dd_map.mtu=1500 "mpls_echo.tlv.dd_map.ds_ip=${ip4[z-c]}" \
		mpls_echo.subtlv.label=3 mpls_echo.tlv.ddstlv_map.mp_proto=3
	expect_decoded wire "mpls_echo.return_code == 15" mpls_echo.subtlv.label=9000,200 \
		mpls_echo.tlv.ddstlv_map.op_type=1 mpls_echo.tlv.fec.type=16
	expect_decoded wire "$REQUESTS && mpls_echo.tlv.dd_map.int_ip == ${ip4[e-d]}" mpls_echo.tlv.fec.type=16 \
		mpls_echo.subtlv.label=9001,200
	expect_well_formed wire

	# A label is not taken for another FEC's, and b finds the FEC of its own in its file.
	expect_status 3 "The LSP has gone astray at $B (hop 1), label 100: the FEC does not match the label." \
		mp a trace "$Z" fec ldp "$C"
	expect_status 0 "trace fec ldp $Z/32 on east from $B: dev b-c via ${ip4[c-b]}, label 200, 30 hops max
 1  $C (${ip4[c-b]})  * ms  label 200: switched to ${ip4[z-c]}, no label ?FEC confirmed?
 2  $Z (${ip4[z-c]})  * ms  no label: egress ?FEC confirmed?
The LSP ends at $Z (hop 2), the egress of its FEC." mp b trace lsp 100 on east
}

test_a_standby_bypass_breaks_two_hops_down()
{
	start_oam c d e z
	listen z-c
	start_flow a-b labels 100
	await_flow main z-c

	lsp_ping 0 b lsp 100 on bypass fec "$Z"
	expect_fields path=bypass dev=b-d "labels=9000 200"
	lsp_trace 0 b lsp 100 on bypass fec "$Z6"
	expect_hops "2001:db8::4 9000 200 switched" "2001:db8::5 9001 200 switched" \
		"2001:db8::3 200 switched?" "$Z6 - egress+"

	mp e lsp del 9001
	lsp_ping 0 b lsp 100
	lsp_ping 3 b lsp 100 on bypass "${QUICK[@]}"
	expect_fields received=0 lost=1 trace.result=broken trace.fault.{hop=2,router=$E,label=9001,code=11} \
		trace.fault.before.{router=$D,label=9000}
	expect_status 3 "The LSP breaks at $E (hop 2), label 9001: no entry for the label.
It came from $D (hop 1), label 9000." mp b trace lsp 100 on bypass

	mp e lsp add 9001 group on drop
	lsp_trace 3 b dev b-d via "${ip6[d-b]}" push 9000/200 source "$B"
	expect_fields result=broken fault.{router=$E,label=9001,status=no-forwarding}
	ip -n "$NS-d" -M route del 9000
	lsp_trace 3 b lsp 100 on bypass
	expect_fields result=broken fault.{hop=1,router=$D,label=9000,code=11}

	collect
	expect_flow main devices=z-c lost=0
	expect_state b "group g" active=east state=normal
	expect_state b "path bypass" stats.packets=0
}

test_a_label_leads_to_the_wrong_router()
{
	ip -n "$NS-b" route add "$Z" encap mpls 200 via "${ip4[c-b]}"
	start_oam b c e z
	lsp_trace 0 a "$Z"
	expect_hops "$B 100 switched+" "$C 200 switched?" "$Z - egress+"

	# Of two next hops, each flow takes one.
	ip -n "$NS-c" -M route replace 200 nexthop via inet "${ip4[z-c]}" nexthop as 500 via inet "${ip4[e-c]}"
	local flow ends=

	for flow in {1..8}; do
		ends+=$(mp a trace "$Z" flow "$flow" | grep '^The LSP' || true)$'\n'
	done
	expect_eq "Where the flows end" "$(sort -u <<<"${ends%$'\n'}")" \
		"The LSP ends at $Z (hop 3), the egress of its FEC.
The LSP has gone astray at $E (hop 3), label 500: it ends there, and that router has no mapping for the FEC."

	ip -n "$NS-c" -M route replace 200 as 500 via inet "${ip4[e-c]}"
	lsp_ping 3 a "$Z"
	expect_fields received=0 errors=1 replies.0.{router=$E,labels=500,code=4} trace.result=astray \
		trace.fault.{hop=3,router=$E,label=500} trace.fault.before.{router=$C,label=200}
	expect_status 0 "bytes from ${ip4[e-d]}*was not checked" mp a ping dev a-b via "${ip4[b-a]}" push 100 count 1

	# The neighbour's address is c's, and its link-layer address too, but the link is another.
	ip -n "$NS-b" neighbour add "${ip4[c-e]}" lladdr "${mac[c-b]}" dev b-c
	lsp_trace 3 b dev b-c via "${ip4[c-e]}" push 200
	expect_fields result=astray fault.{router=$C,code=5}
	expect_match "The neighbour" "$(ip -n "$NS-b" neighbour show "${ip4[c-e]}")" "*PERMANENT*"
}

test_routers_without_a_responder()
{
	start_oam b z
	lsp_trace 0 a "$Z" "${QUICK[@]}"
	expect_hops "$B 100 switched?" silent "$Z - egress+"
	lsp_trace 0 b lsp 100 on bypass fec "$Z" "${QUICK[@]}"
	expect_fields result=reached hops.0.status=silent

	stop_job oam-z
	expect_status 3 " 2  \\*  expected ${ip4[c-b]}, label 200
 3  \\*
*Nothing answers from ${ip4[c-b]} (hop 2), label 200 onwards*It came from $B (hop 1), label 100." \
		mp a trace "$Z" "${QUICK[@]}"

	spawn ping mplsprot -n "$NS-a" ping "$Z" count 1000
	read_job ping
	signal_job ping TERM
	join_job ping && fail "An interrupted ping without a reply has succeeded"
	expect_match "Its last line" "${JOB_LINES[-1]}" "* transmitted, 0 received, 100% packet loss"
}

test_other_links_and_routes()
{
	start_oam b c z
	# A route that names only a group of nexthop objects.
	ip_batch a <<-EOF
		nexthop add id 1 encap mpls 100 via ${ip4[b-a]} dev a-b
		nexthop add id 2 group 1
		route add ${ip4[z-c]} nhid 2
	EOF
	on a sysctl -qw net.ipv4.nexthop_compat_mode=0
	lsp_ping 0 a "${ip4[z-c]}"
	expect_fields labels=100

	# The second of two next hops is a tunnel, which has no link-layer addresses.
	ip_batch a <<-EOF
		link add gre type gre local ${ip4[a-b]} remote ${ip4[b-a]} ttl 64
		link set gre up
		address add 203.0.113.1/30 dev gre
		route replace $Z nexthop encap mpls 99 via ${ip4[b-a]} nexthop encap mpls 100 via 203.0.113.2
	EOF
	ip_batch b <<-EOF
		link add gre type gre local ${ip4[b-a]} remote ${ip4[a-b]} ttl 64
		link set gre up
		address add 203.0.113.2/30 dev gre
	EOF
	mp b port add gre
	lsp_trace 0 a "$Z" dev gre
	expect_fields labels=100 hops.0.interface=203.0.113.2 hops.length=3

	ip -n "$NS-b" link set b-c mtu 1400
	lsp_ping 0 a "$Z" dev gre size 1396
	lsp_ping 3 a "$Z" dev gre size 1400 "${QUICK[@]}"
	expect_fields trace.fault.{hop=2,mtu=1400}

	# A stock route takes nothing where MPLS input is off.
	on c sysctl -qw net.mpls.conf.c-b.input=0
	lsp_trace 3 b lsp 100
	expect_fields fault.{router=$C,label=200,code=11}
}

test_explicit_null_needs_stock_mpls()
{
	local to_z=(dev c-z via "${ip4[z-c]}" fec "$Z" "${QUICK[@]}" push)

	ip -n "$NS-z" -M route add 304 dev lo
	start_oam z
	lsp_ping 0 c "${to_z[@]}" 0/304

	# What lay beneath comes back by lo, unless a binding has taken both labels.
	on z sysctl -qw net.mpls.conf.lo.input=0
	lsp_ping 0 c "${to_z[@]}" 0
	lsp_ping 3 c "${to_z[@]}" 0/304
	expect_fields replies.0.{code=11,subcode=1}

	on z sysctl -qw net.mpls.conf.z-c.input=0
	lsp_ping 0 c "${to_z[@]}" 0/303
	lsp_ping 3 c "${to_z[@]}" 0
	expect_fields replies.0.code=11 trace.fault.{router=$Z,label=0}

	on z sysctl -qw net.mpls.conf.z-c.input=1 net.mpls.platform_labels=0
	lsp_ping 3 c "${to_z[@]}" 2
	expect_fields replies.0.code=11
}

test_head_ends_and_both_paths_of_1_plus_1()
{
	configure b <<-EOF
		path add east dev b-c via ${ip4[c-b]} push 700
		path add south dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup south duplicate
		lsp add dev far group g pop
	EOF
	mp e lsp replace 9001 group on as 701
	configure c <<-EOF
		port add c-b
		port add c-e
		path add north local
		path add south local
		group add g working north backup south
		lsp add 700 from g north group g pop
		lsp add 701 from g south group g pop
	EOF
	ip -n "$NS-b" route add "$C" dev far
	oam_file b <<<"fec rsvp $C tunnel 1 extended $B sender $B id 2 dev far"
	oam_file c < <(printf "fec rsvp $C tunnel 1 extended $B sender $B id 2 label %s egress\\n" 700 701)
	start_oam b c d e

	start_capture wire both b-c
	lsp_ping 0 b "$C"
	stop_capture wire
	expect_decoded wire "$REQUESTS" mpls.label=700 mpls_echo.tlv.fec.rsvp_{ipv4_ep=$C,ip_tun_id=1,ip_lsp_id=2}
	lsp_ping 0 b lsp dev far on south
	lsp_trace 0 b lsp dev far via "${ip4[d-b]}"
	expect_hops "$D 9000 switched" "$E 9001 switched" "$C 701 egress+"

	# Requests have no sequence number, and so leave the window of a hitless tail alone.
	mp b group replace g working east backup south duplicate sequence 16
	mp c group replace g working north backup south merge sequence 16
	lsp_ping 0 b lsp dev far on east
	lsp_ping 0 b lsp dev far on south
	lsp_trace 0 b lsp dev far on south
	expect_state c "group g" merged.delivered=0
	expect_drops c
}

# daemon ROUTER JSON: a program of ours that has given labels out.
daemon()
{
	echo "$2" >"$TMP/$1.fecs"
	[[ -z ${_job_pid[tree-$1]-} ]] || return 0
	mkdir -p /run/mplsprot-tree
	defer rm -rf /run/mplsprot-tree
	spawn "tree-$1" traffic answer "/run/mplsprot-tree/$(stat -c %i "/run/netns/$NS-$1").sock" \
		"$TMP/$1.fecs"
	read_job "tree-$1"
}

test_a_daemon_adds_a_type_of_fec()
{
	local tree="type 19 000104c0000201000701000400000009" i

	start_oam c z
	# shellcheck disable=SC2086
	lsp_ping 3 b lsp 100 fec $tree
	expect_fields replies.0.status=not-understood trace.result=refused

	c_sends 303
	daemon b '{"fecs": [{"fec": "'"$tree"'", "label": 100}]}'
	daemon c '{"fecs": [{"fec": "'"$tree"'", "label": 200}], "interfaces": ["c-b"]}'
	daemon z '{"fecs": [{"fec": "'"$tree"'", "label": 303, "egress": true}]}'
	# A FEC is rejected on news of at most a second before.
	pause 1000
	lsp_trace 0 b lsp 100
	expect_fields "fec=$tree"
	expect_hops "$C 200 switched+" "$Z 303 egress+"
	read_job tree-z
	expect_eq "The request" "$REPLY" '{"command":"fecs"}'

	# It is confirmed on news of at most five.
	daemon c '{"fecs": [{"fec": "'"$tree"'", "label": 200}], "interfaces": ["c-e"]}'
	daemon z '{"fecs": [{"fec": "'"$tree"'", "label": 304, "egress": true}]}'
	pause 5000
	lsp_ping 3 b lsp 100
	expect_fields replies.0.status=wrong-label trace.fault.{router=$C,status=wrong-protocol}

	# While a daemon hangs, so many requests wait for it, and others pass them.
	signal_job tree-z STOP
	pause 1000
	for i in 1 2; do
		spawn "ping-$i" mplsprot -n "$NS-b" -j ping lsp 100 count 35 interval 25ms timeout 5s \
			source "$([[ $i == 1 ]] && echo "$B" || echo "${ip4[b-c]}")" hops 1
	done
	expect_oam z "echo.busy>=1"
	lsp_ping 0 b lsp 100 fec nil "${QUICK[@]}"
	await_oam_log z "cannot get the FECs from /run/mplsprot-tree/"
}

test_a_fec_strays_onto_another_protocols_label()
{
	local rsvp=(rsvp "$Z" tunnel 1 extended "$B" sender "$B" id 2)

	# What stands in for ldpd: its socket, and a vtysh.
	mkdir -p "$TMP/frr" "$TMP/bin"
	cat >"$TMP/bin/vtysh" <<-EOF
		#!/bin/bash
		echo '{"bindings": [{"prefix": "$E/32", "localLabel": "200"}]}'
	EOF
	chmod +x "$TMP/bin/vtysh"
	spawn ldpd ip netns exec "$NS-c" traffic answer "$TMP/frr/ldpd.vty" /dev/null
	read_job ldpd
	PATH=$TMP/bin:$PATH start_oam c

	lsp_trace 3 b lsp 100 fec "${rsvp[@]}"
	expect_fields result=astray fault.{router=$C,label=200,code=10}
}

# request SEQUENCE FLAGS MODE TLVS: an IPv4 packet from a's port 4000, without a UDP checksum.
request()
{
	local tlvs=${4// /} size sum

	size=$((60 + ${#tlvs} / 2))
	sum=$((0x4500 + size + 0x0111 + 0xc000 + 0x0201 + 0x7f00 + 0x0001))
	printf '4500%04x00000000 0111%04x c0000201 7f000001 0fa00daf%04x0000 0001%04x 01%02x0000 00000007 %08x %032x %s' \
		"$size" $((~(sum + (sum >> 16)) & 0xffff)) $((size - 20)) "$2" "$3" "$1" 0 "$tlvs"
}

test_requests_of_other_senders()
{
	local nil="0001 0008 0010 0004 00000000" link=c6336402c6336402

	start_oam b
	start_capture wire match "*0daf0fa0*" count 5 a-b
	send a-b labels 100:0:1 hex "$(request 1 0 1 "$nil")" \
		also labels 1/100 hex "$(request 2 2 2 "$nil")" \
		also labels 100:0:1 hex "$(request 3 2 2 "$nil 0003 0004 02aabbcc")" \
		also hex "$(request 4 0 2 "$nil 0063 0004 01020304 8063 0000")" \
		also hex "$(request 5 0 2 "0001 000c 0001 0005 c0000206 21000000")" \
		also hex "$(request 6 0 2 "$nil 0002 0014 05dc0100 $link 00000000 00064100")" \
		also hex "$(request 7 0 2 "$nil 0014 0020 05dc0100 $link 00000010 0001 000c 08000800 7f000000 ffff0000")" \
		also hex "$(request 8 0 2 "$nil" | sed 's/0000 0001/beef 0001/')"
	await_capture wire

	expect_decoded wire "mpls_echo.sequence == 3" mpls_echo.{return_code=8,flag_t=0,tlv.pad_action=2}
	expect_decoded wire "mpls_echo.sequence == 4" mpls_echo.{return_code=2,tlv.errored.type=99}
	expect_decoded wire "mpls_echo.sequence == 5" mpls_echo.return_code=1
	expect_decoded wire "mpls_echo.sequence == 6" mpls_echo.return_code=8 \
		mpls_echo.tlv.ds_map.{"ds_ip=${ip4[c-b]}",mp_label=200}
	expect_decoded wire "mpls_echo.sequence == 7" mpls_echo.{return_code=8,subtlv.label=200} \
		mpls_echo.subtlv.dd_map.multipath_type=8 mpls_echo.tlv.ddstlv_map_mp.mask=ffff0000
	expect_oam b echo.{replied=5,no_reply=2,malformed=1}

	send a-b labels 100:0:1 count 200 interval 20000 damage 1 \
		hex "$(request 9 1 2 "$nil 0014 0018 05dc0102 $link 00000008 0002 0004 00064100")"
	lsp_trace 3 a "$Z" hops 1
	expect_hops "$B 100 switched?"
}

test_refusals()
{
	expect_status 1 'expected a prefix, lsp or dev, not "east"' mp b ping east
	expect_status 1 '"on" needs a binding' mp b ping "$Z" on east
	expect_status 1 '"push LABELS" is missing' mp b trace dev b-c via "${ip4[c-b]}"
	expect_status 1 "count 0 is out of range: use 1 to 1000000" mp b ping lsp 100 count 0
	expect_status 1 "size 16001 is out of range: use 1 to 16000" mp b ping lsp 100 size 16001
	expect_status 1 'unexpected "count"' mp b trace lsp 100 count 1
	expect_status 2 "no group of that binding has a path west" mp b ping lsp 100 on west
	expect_status 2 "label 99 leads nowhere" mp b ping lsp 99
	expect_status 2 "that LSP ends at this router" mp z ping lsp 303
	expect_status 2 "$B/32 is this router's own" mp b ping "$B"
	expect_status 2 "size 1497 and 4 bytes of labels do not fit the MTU of b-c" mp b ping lsp 100 size 1497
	expect_status 2 "$A: it is not an address of this router" mp b ping lsp 100 source "$A"
	expect_status 2 "the next hop $Z does not answer on b-c" mp b ping dev b-c via "$Z" push 200
	expect_status 2 "that needs CAP_NET_RAW" on b setpriv --reuid 65534 mplsprot ping lsp 100
	local deep

	deep=$(seq -s / 601 616)
	configure a <<-EOF
		path add here local
		path add far dev a-b via ${ip4[b-a]} push $deep
		group add here working here
		group add far working far
		lsp add 600 group here as $deep
		lsp add 601 group far as $deep
	EOF
	expect_status 2 "leaves with 47 labels, and a request may have 32" mp a ping lsp 600
	carrier_off b-d
	expect_status 2 "nothing can leave that way, since the device is" mp b ping lsp 100 on bypass
}

run_tests "$@"
