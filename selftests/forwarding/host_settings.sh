#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What else the host has set up does not defeat protection, or else is named as the cause.
# also on: 6.1
#
#   a --- b --- c    working
#         +---- d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"

INTERVAL=$((10 * SLOW))ms

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# shape DEV: what b receives there goes through an IFB device.
shape()
{
	ip -n "$NS-b" link add "ifb-$1" up type ifb
	tc -n "$NS-b" qdisc add dev "$1" clsact
	# A kernel worker follows the qdisc, and a filter in the same breath can outrun it.
	pause $((20 * SLOW))
	tc -n "$NS-b" filter add dev "$1" ingress matchall action mirred egress redirect dev "ifb-$1"
}

# watched_from_c B-OPTIONS C-OPTIONS: a session on the working link.
watched_from_c()
{
	protect "bfd dev b-c via ${ip4[c-b]} interval $INTERVAL $1"
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval $INTERVAL $2
	EOF
	await_up t b c
}

survives_a_cut()
{
	flow_on c-b
	moves_to d-b silence b-c
	moves_to c-b unsilence b-c
	collect
	expect_flow main "route=$WORKING, $BACKUP, $WORKING"
}

test_ingress_shaped_through_ifb()
{
	watched_from_c "" ""
	# Before the flow, since the kernel drops what a device sends while it gets a qdisc.
	shape b-c
	flow_on c-b
	shape b-a
	await_flow main c-b 100
	collect
	expect_route main "$WORKING"
	survives_a_cut
	expect_protected b

	# Each packet is taken once, whichever way it comes.
	mp b lsp add 101 group g kernel group g as 201
	ip -n "$NS-b" -M route add 101 as 301 via inet "${ip4[d-b]}"
	for _ in shaped direct; do
		send a-b labels 101
		collect
		expect_flow main "on.c-b 201=5" "on.d-b 301=5" duplicated=5
		tc -n "$NS-b" filter del dev b-a ingress
	done

	# Without the qdisc, the device's receive handler is free again.
	tc -n "$NS-b" qdisc del dev b-a clsact
	wait_for 1000 ip -n "$NS-b" link add guest link b-a type macvlan
	expect_traffic "$WORKING"
}

test_ingress_forwarded_to_ifb_by_nftables()
{
	protect manual
	ip -n "$NS-b" link add shaper up type ifb
	pause 1500
	on b nft -f - <<-EOF
		table netdev shaping {
			chain west {
				type filter hook ingress device b-a priority 0
				fwd to shaper
			}
		}
	EOF
	pause 1100
	expect_traffic "$WORKING"
}

# The bond is called top, and has the address of its one member.
bond_over_b_a()
{
	ip_batch b <<-EOF
		link add top address ${mac[b-a]} type bond mode active-backup
		link set b-a down
		link set b-a master top
		link set top up
	EOF
}

# The bond has the member's receive handler, so its frames come back from the IFB as the bond's.
test_shaped_member_of_a_bond()
{
	protect manual
	bond_over_b_a
	mp b port add top
	shape b-a
	expect_protected b
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	moves_to c-b mp b trigger set t clear
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING"
}

test_ifb_beside_a_macvlan_is_named()
{
	protect manual
	ip -n "$NS-b" link add guest link b-a type macvlan
	shape b-a
	await_state b "port b-a" diverted=true
	expect_protected b "port b-a*IFB*macvlan"
	expect_status 0 "unless an IFB device" mp b lsp get 100

	ip -n "$NS-b" link del guest
	await_state b "port b-a" diverted=false
	expect_protected b
	expect_traffic "$WORKING"
}

# bfd_on_a_master TYPE...: with MPLS input on for its member too, which has its address.
bfd_on_a_master()
{
	local here there

	for here in b c; do
		there=c
		[[ $here == b ]] || there=b
		ip_batch "$here" <<-EOF
			link add top address ${mac[$here-$there]} type $*
			address flush dev $here-$there
			link set $here-$there down
			link set $here-$there master top
			link set $here-$there up
			link set top up
			address add ${ip4[$here-$there]}/30 dev top
		EOF
		on "$here" sysctl -qw net.mpls.conf.top.input=1
		sync_file "$here" <<<"neighbour dev top via ${ip4[$there-$here]} detect bfd interval $INTERVAL"
	done
	sed -i "s/\$/ bypass dev b-d via ${ip4[d-b]} push 9000\nwtr 0/" "$TMP/b.sync"
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}" dev top
	msync b once
	msync c once

	expect_state b "port b-c" owner=1
	await_up "sync:top:${ip4[c-b]}" b
	survives_a_cut
	expect_drops c "bfd-no-session<=3"
}

test_bfd_on_a_bond()
{
	bfd_on_a_master bond mode active-backup
}

test_bfd_on_a_bridge()
{
	bfd_on_a_master bridge
}

# ip_only_backup DEV-TYPE...
ip_only_backup()
{
	ip -n "$NS-b" link add tunnel "$@"
	ip -n "$NS-b" link set tunnel up
	protect manual
	mp b path add tunnel dev tunnel via 192.0.2.2
	mp b path add pushes dev tunnel via 192.0.2.2 push 9001
	expect_state b "path pushes" failed=true change.cause=no-labels

	mp b group replace g working east backup tunnel wtr 0 2>/dev/null
	expect_state b "group g" unprotected=true
	expect_protected b "tunnel carries no labels"

	expect_status 0 "warning: group g now loses its labelled traffic" mp b group set g force
	expect_protected b "path tunnel loses label 200"
	mp b group set g clear

	mp b group replace g working east backup pushes backup tunnel backup bypass wtr 0 2>/dev/null
	expect_protected b
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	collect
	expect_route main "$WORKING" "$BACKUP"

	mp b group replace g working tunnel backup bypass 2>/dev/null
	mp b group set g clear
	expect_protected b "tunnel carries no labels"
	send a-b labels 100
	expect_drops b no-labels=5
}

test_wireguard_carries_no_labels()
{
	ip_only_backup type wireguard

	sync_file b <<<"neighbour dev b-c via ${ip4[c-b]} bypass dev tunnel via 192.0.2.2 push 9001"
	ip -n "$NS-b" -M route add 101 as 201 via inet "${ip4[c-b]}"
	msync b once
	expect_status 0 "101  *tunnel carries no labels*0 protected, 1 not" msync b list
}

test_ipip_carries_labels_in_some_modes()
{
	ip_only_backup type ipip local "${ip4[b-d]}" remote "${ip4[d-b]}" mode ipip
	ip -n "$NS-b" link del tunnel
	ip -n "$NS-b" link add tunnel up type ipip local "${ip4[b-d]}" remote "${ip4[d-b]}" mode any
	await_state b "path pushes" failed=false hop.ip_only=false
	mp b group set g clear
	start_capture tunnel d-b
	send a-b labels 100
	collect
	stop_capture tunnel
	expect_decoded tunnel "ip.proto == 137" mpls.label=200
}

# A device is said to carry labels exactly if a stock route gets them to a far end like it.
test_tunnels_are_judged_as_they_behave()
{
	local kind here there near far
	local -a verdicts=()

	protect manual
	for kind in "ipip mode mplsip" "sit mode "{ip6ip,mplsip,any} "ip6tnl mode "{ip6ip6,any} gre \
		"vxlan id 5 dstport 4789"; do
		for here in b d; do
			there=d
			[[ $here == b ]] || there=b
			near=${ip4[$here-$there]} far=${ip4[$there-$here]}
			[[ $kind != ip6tnl* ]] || near=${ip6[$here-$there]} far=${ip6[$there-$here]}
			ip -n "$NS-$here" -batch - <<<"link add tunnel arp off up type $kind local $near remote $far"
		done
		ip -n "$NS-b" -M route add 101 as 201 via inet 192.0.2.2 dev tunnel
		mp b path replace tunnel dev tunnel via 192.0.2.2 push 9001
		start_capture "wire${#verdicts[@]}" match "*000c91*" d:tunnel
		send a-b labels 101
		collect
		stop_capture "wire${#verdicts[@]}"
		((${#frames[@]})) && verdicts+=(false) || verdicts+=(true)
		show b path tunnel
		expect_eq "Whether $kind carries only IP" "${field[hop.ip_only]}" "${verdicts[-1]}"
		ip -n "$NS-b" link del tunnel
		ip -n "$NS-d" link del tunnel
	done
	expect_match "The verdicts" "${verdicts[*]}" "*true*false*"
}

# tun_between_b_and_d [ip-only]
tun_between_b_and_d()
{
	modprobe tun
	spawn relay traffic tun tunnel "$NS-b" "$NS-d" "$@"
	read_job relay
	ip -n "$NS-b" link set tunnel up
	ip -n "$NS-d" link set tunnel up
}

test_tun_is_trusted_once_labels_have_crossed_it()
{
	tun_between_b_and_d ip-only
	protect manual
	mp b path replace bypass dev tunnel via 192.0.2.2 push 9000
	expect_protected b "path bypass *tun device*BFD"
	mp b path add first dev b-d via "${ip4[d-b]}" push 9000
	mp b group replace g working east backup first backup bypass
	expect_protected b
	mp b group replace g working east backup bypass

	# Over UDP a session shows nothing about labels.
	ip -n "$NS-b" address add 192.0.2.1/30 dev tunnel
	ip -n "$NS-d" address add 192.0.2.2/30 dev tunnel
	mp b trigger add u bfd dev tunnel via 192.0.2.2 udp
	mp d trigger add u bfd dev tunnel via 192.0.2.1 udp
	mp b trigger add proof bfd dev tunnel via 192.0.2.2
	mp d trigger add proof bfd dev tunnel via 192.0.2.1
	mp b port add tunnel
	mp d port add tunnel
	mp b path replace bypass dev tunnel via 192.0.2.2 push 9000 trigger u trigger proof
	await_up u b d
	expect_protected b "path bypass *tun device*BFD"

	stop_job relay
	tun_between_b_and_d
	mp b path replace bypass dev tunnel via 192.0.2.2 push 9000 trigger proof
	await_up proof b d
	expect_protected b
	listen d:tunnel
	mp b trigger set t fail
	expect_traffic "tunnel 9000/200"
}

test_routed_ipvlan_carries_no_labels()
{
	ip_only_backup link b-d type ipvlan mode l3
	ip -n "$NS-b" link set tunnel type ipvlan mode l2
	expect_state b "path tunnel" hop.ip_only=false
}

test_full_conntrack_table()
{
	local limit=/proc/sys/net/netfilter/nf_conntrack_max

	on b nft -f - <<-EOF
		table inet filter {
			chain input {
				type filter hook input priority 0; policy drop
				ct state established accept
				meta l4proto 58 accept
				ct state new udp dport { 9, 3784 } accept
			}
		}
	EOF
	INTERVAL=$((50 * SLOW))ms watched_from_c udp udp
	mp b trigger add six bfd dev b-c via "${ip6[c-b]}" udp interval $((50 * SLOW))ms
	mp c trigger add six bfd dev c-b via "${ip6[b-c]}" udp interval $((50 * SLOW))ms
	await_up six b c

	defer eval "echo $(<"$limit") >$limit"
	echo 1 >"$limit"
	listen c-b d-b b:udp:9
	# Flows that are refused make the kernel give up all the entries that it can.
	send a udp "${ip4[b-a]}" count 70 interval 1000000
	collect
	expect_lost main
	expect_state b trigger {0,1}.failed=false {0,1}.change.count=1
	survives_a_cut
}

test_kernel_action_needs_the_stock_path()
{
	protect manual
	mp b lsp replace 100 group g kernel on bypass as 200
	expect_protected b "label 100 has no stock route"
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[d-b]}"
	expect_protected b "label 100 *does not leave by b-c"
	ip -n "$NS-b" -M route replace 100 as 200 via inet "${ip4[c-b]}"
	expect_protected b
	expect_traffic "$WORKING"
	expect_status 0 "warning: b-d takes labelled packets*port add b-d" mp b show

	on b sysctl -qw net.mpls.conf.b-a.input=0
	expect_protected b "net.mpls.conf.b-a.input=1"
	expect_match "The metrics" "$(mp b metrics)" '*group_protected{group="g"} 0*'
	# As on a ring, where the backup leaves by the way that the traffic came.
	mp b path replace bypass dev b-a via "${ip4[a-b]}" push 9000 2>/dev/null
	expect_protected b "net.mpls.conf.b-a.input=1"

	on b sysctl -qw net.mpls.conf.b-a.input=1 net.mpls.platform_labels=100
	expect_protected b "net.mpls.platform_labels=101"
}

test_input_of_a_member_is_its_master_s()
{
	protect manual
	mp b lsp replace 100 group g kernel on bypass as 200
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	ip_batch b <<<"link add top up address ${mac[b-a]} type bridge"$'\nlink set b-a master top'
	expect_protected b "net.mpls.conf.top.input=1"

	on b sysctl -qw net.mpls.conf.top.input=1 net.mpls.conf.b-a.input=0
	expect_protected b
	expect_status 0 "sent dev b-c" mp b lsp get 100
	expect_traffic "$WORKING"
}

test_backup_that_drops_protects_nothing()
{
	protect manual
	mp b lsp add 101 group g as 201 on bypass drop
	expect_protected b '"drop" on every backup'
}

test_local_path_needs_it_too()
{
	protect manual
	mp b path add here local
	mp b group replace g working east backup here
	expect_protected b "label 200 has no stock route"
	ip -n "$NS-b" -M route add 200 as 200 via inet "${ip4[c-b]}"
	expect_protected b "label 200, *other than the working path's"
	ip -n "$NS-b" -M route replace 200 as 200 via inet "${ip4[d-b]}"
	expect_protected b
	carrier_off b-d
	wait_for 2000 eval "mp b show | grep -q 'no link with carrier'"

	mp b group add on working bypass
	mp b lsp add 200 group on as 200
	expect_protected b "label 200, whose group has no usable path"
	carrier_on b-d
	await_state b "group on" alarm=false
	expect_protected b
}

test_local_path_that_pops_needs_ip_forwarding()
{
	protect manual
	mp b path add here local
	mp b group replace g working east backup here wtr 0
	mp b lsp replace 100 group g as 200 on here pop
	ip -n "$NS-b" route add 192.0.2.0/24 via "${ip4[d-b]}"
	expect_protected b

	on b sysctl -qw net.ipv4.conf.b-a.forwarding=0
	expect_protected b "net.ipv4.conf.b-a.forwarding=1"
	on b sysctl -qw net.ipv4.conf.b-a.forwarding=1 net.ipv4.conf.all.rp_filter=1
	expect_protected b "net.ipv4.conf.b-?.rp_filter=2"
	mp b trigger set t fail
	send a-b labels 100
	collect
	expect_lost main

	on b sysctl -qw net.ipv4.conf.b-{a,c}.rp_filter=2
	send a-b labels 100
	collect
	expect_flow main on.d-b=5
	mp b trigger set t clear
	expect_protected b
}

test_strict_reverse_path_filter_is_named()
{
	watched_from_c udp udp
	on b sysctl -qw net.ipv4.conf.b-c.rp_filter=1
	ip -n "$NS-b" route add "${ip4[c-b]}/32" via "${ip4[d-b]}"
	await_state b "trigger t" failed=true
	expect_status 0 "trigger t hears nothing unless*net.ipv4.conf.b-c.rp_filter=2" mp b show
	on b sysctl -qw net.ipv4.conf.b-c.rp_filter=2
	await_up t b c
}

test_show_and_list_agree_under_sync()
{
	sync_file b <<-EOF
		neighbour dev b-c via ${ip4[c-b]} bypass dev b-d via ${ip4[d-b]} push 9000
		neighbour dev absent via 192.0.2.2 bypass dev b-d via ${ip4[d-b]} push 9001
	EOF
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	msync b once
	expect_protected b
	expect_status 0 "line 2 *device absent*raise the MTU of b-d from 1500 to 1504" msync b list

	ip -n "$NS-b" link add tagged link b-a up type vlan id 5
	on b sysctl -qw net.mpls.conf.tagged.input=1
	await_verdicts b 100=not-installed
	expect_protected b "tagged takes labelled packets, and is no port"
	msync b once
	expect_protected b
}

test_list_names_what_is_missing()
{
	sync_file b <<<"neighbour dev b-c via ${ip4[c-b]} bypass dev b-d via ${ip4[d-b]} push 9000"
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	msync b once
	await_verdicts b 100=protected
	mp b port del b-a
	await_verdicts b 100=not-installed

	msync b once
	on b sysctl -qw net.mpls.conf.b-a.input=0
	await_verdicts b 100=defeated
	expect_fields "text=*net.mpls.conf.b-a.input=1*"

	on b sysctl -qw net.mpls.conf.{lo,b-c,b-d}.input=0
	msync b once
	await_verdicts b 100=defeated
}

test_more_next_hops_than_the_neighbour_table_holds()
{
	local i

	protect manual
	ip_batch b <<<$'link add lan up type veth peer name stub\nlink set stub up'
	for ((i = 0; i < 1100; i++)); do
		echo "path add p$i dev lan via 2001:db8:ffff::1:$i"
	done >>"$TMP/b.conf"
	mp b apply "$TMP/b.conf"

	# Neither a backup that comes later, nor the host's own traffic, finds the table full.
	mp b path replace bypass dev b-d via "${ip6[d-b]}" push 9000
	mp b trigger set t fail
	expect_traffic "$BACKUP"
	listen a:udp:9
	send b udp "${ip6[a-b]}"
	collect
	expect_flow main received=5
	listen c-b d-b
	mp b trigger set t clear
	expect_traffic "$WORKING"

	configure b </dev/null
	expect_eq "What is left marked" "$(ip -n "$NS-b" neighbour show nud all | grep -c extern_learn)" 0
}

# Each has a management address on the link, and is known by that of its loopback.
unnumbered()
{
	ip_batch "$1" <<-EOF
		address add 192.0.2.$3/32 dev lo
		address add 2001:db8::$3/128 dev lo nodad
		route add 192.0.2.$4/32 dev $1-$2 ${5:+src 192.0.2.$3}
		route add 2001:db8::$4/128 dev $1-$2 ${5:+src 2001:db8::$3}
		neighbour add 2001:db8::$4 lladdr ${mac[$2-$1]} dev $1-$2
	EOF
}

test_udp_source_follows_the_route_or_src()
{
	unnumbered b c 11 12 src
	unnumbered c b 12 11
	protect "bfd dev b-c via 192.0.2.12 udp interval $INTERVAL"
	mp b trigger add six bfd dev b-c via 2001:db8::12 udp
	configure c <<-EOF
		trigger add t bfd dev c-b via 192.0.2.11 udp src 192.0.2.12 interval $INTERVAL
		trigger add six bfd dev c-b via 2001:db8::11 udp src 2001:db8::12
	EOF
	start_capture bfd both match "$ANY_BFD" c-b
	await_up t b c
	await_up six b c
	stop_capture bfd
	expect_decoded bfd "ip.dst == 192.0.2.12" ip.src=192.0.2.11
	expect_decoded bfd "ip.dst == 192.0.2.11" ip.src=192.0.2.12
	expect_decoded bfd "ipv6.dst == 2001:db8::12" ipv6.src=2001:db8::11
	expect_decoded bfd "ipv6.dst == 2001:db8::11" ipv6.src=2001:db8::12
	survives_a_cut
	expect_save_restores c

	configure c </dev/null
	sync_file c <<-EOF
		detect bfd udp src 192.0.2.12
		neighbour dev c-b via 192.0.2.11
	EOF
	msync c once
	await_up t b
	mp c trigger add other bfd dev c-b via 192.0.2.13 udp src 192.0.2.14
	expect_status 0 "warning: trigger other sends from 192.0.2.14, which is not" mp c show
}

test_group_address_of_mpls_tp()
{
	local group=01:00:5e:90:00:00

	# That is how an operator tells c to use it.
	ip -n "$NS-c" neighbour add "${ip4[b-c]}" lladdr "$group" dev c-b
	watched_from_c "" ""
	expect_match "The groups of b-a" "$(ip -n "$NS-b" maddress show dev b-a)" "*$group*"
	ip -n "$NS-b" -M route add 101 as 301 via inet "${ip4[d-b]}"
	send a-b to "$group" labels 100 also flow stock labels 101 \
		also flow other to 01:00:5e:90:00:01 labels 100
	collect
	expect_route main "$WORKING"
	expect_route stock "d-b 301"
	expect_lost other
	survives_a_cut

	mp b port del b-a
	[[ $(ip -n "$NS-b" maddress show dev b-a) != *"$group"* ]] || fail "b-a is still in the group"
}

test_group_address_on_a_member_of_a_bond()
{
	protect manual
	bond_over_b_a
	expect_traffic "$WORKING"
	send a-b to 01:00:5e:90:00:00 labels 100
	collect
	expect_route main "$WORKING"

	# Under a bridge it may be for another router.
	ip_batch b <<<$'link add lan up type bridge\nlink set top master lan'
	send a-b to 01:00:5e:90:00:00 labels 100
	collect
	expect_lost main
}

test_alternative_names()
{
	configure b <<-EOF
		port add west
		port add east
		trigger add t bfd dev east via ${ip4[c-b]} interval $INTERVAL
		trigger add u bfd dev east via ${ip4[c-b]} udp
		path add east dev east via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass wtr 0
		lsp add 100 group g as 200
	EOF
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval $INTERVAL
		trigger add u bfd dev c-b via ${ip4[b-c]} udp
	EOF
	ip_batch b <<<$'link property add dev b-a altname west\nlink property add dev b-c altname east'
	await_up t b c
	await_up u b c
	survives_a_cut
	expect_refusal "already runs BFD" b trigger add again bfd dev b-c via "${ip4[c-b]}"

	# Two ports on one device take each packet once, and either will do.
	mp b port add b-a
	mp b lsp replace 100 group g as 200 group g kernel
	expect_traffic "$WORKING"
	mp b port del b-a
	ip_batch b <<<$'link set b-c down\nlink set b-c name renamed up'
	await_state b "group g" active=east
	expect_traffic "$WORKING"

	ip -n "$NS-b" link property del dev renamed altname east
	expect_state b "path east" hop.link=missing
	expect_traffic "$BACKUP"
}

test_alternative_names_in_the_file_of_sync()
{
	ip_batch b <<<$'link property add dev b-c altname east\nlink property add dev b-d altname south'
	sync_file b <<-EOF
		neighbour dev east via ${ip4[c-b]} bypass dev south via ${ip4[d-b]} push 9000
		wtr 0
	EOF
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	msync b once
	await_verdicts b 100=protected
	flow_on c-b
	moves_to d-b carrier_off b-c
	moves_to c-b carrier_on b-c
	collect
	expect_flow main "route=$WORKING, $BACKUP, $WORKING"
}

test_sync_shares_a_session_under_an_alternative_name()
{
	ip -n "$NS-b" link property add dev b-c altname east
	mp b trigger add t bfd dev east via "${ip4[c-b]}" interval "$INTERVAL"
	mp c port add c-b
	mp c trigger add t bfd dev c-b via "${ip4[b-c]}" interval "$INTERVAL"
	sync_file b <<-EOF
		neighbour dev b-c via ${ip4[c-b]} detect bfd bypass dev b-d via ${ip4[d-b]} push 9000
		wtr 0
	EOF
	ip -n "$NS-b" -M route add 100 as 200 via inet "${ip4[c-b]}"
	msync b once
	await_up t b c
	await_verdicts b 100=protected
	survives_a_cut
}

test_drops_have_a_reason()
{
	local tracer=/sys/kernel/tracing/instances/$NS

	[[ -d ${tracer%/*} ]] || skip "tracefs is not mounted"
	protect manual
	ip -n "$NS-b" link set b-c mtu 1400
	mkdir "$tracer"
	defer rmdir "$tracer"
	echo "protocol == 0x8847" >"$tracer/events/skb/kfree_skb/filter"
	echo 1 | tee "$tracer"/events/{skb/kfree_skb,mpls_protect/mprot_drop}/enable >/dev/null

	send a-b count 1 labels 100 size 1450 also flow bfd labels 13 hex "10000007 00"
	expect_eq "The trace" "$(grep -o 'reason[:=] \?[A-Za-z_-]*' "$tracer/trace" | tr '\n' ' ')" \
		"reason=mtu reason: PKT_TOO_BIG reason=bfd-malformed reason: INVALID_PROTO "
}

run_tests "$@"
