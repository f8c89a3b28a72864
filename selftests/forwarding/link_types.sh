#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Links that are VLANs, bonds, VRF members and tunnels. Each is called w at both
# ends: it is b's working path, and a port of c's.
#
#   a --- b === c --- e    working: 200, then 300
#         +---- d          backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

declare -A host=([b]=1 [c]=2) other=([b]=c [c]=b)
WORKING="e-c 300"
BACKUP="d-b 9000/200"

setup()
{
	topology a-b b-c b-d c-e
	listen e-c d-b
}

# build COMMAND...: in b and c, with HERE for its end of b-c, LOCAL and REMOTE for that
# link's addresses, and HOST for its number.
build()
{
	local here there commands

	for here in b c; do
		there=${other[$here]}
		printf -v commands '%s\n' "$@"
		commands=${commands//LOCAL/${ip4[$here-$there]}}
		commands=${commands//REMOTE/${ip4[$there-$here]}}
		commands=${commands//HERE/$here-$there}
		ip_batch "$here" <<<"${commands//HOST/${host[$here]}}"
	done
}

# addresses DEV: the same on every device.
addresses()
{
	echo "address add 192.0.2.12HOST/29 dev $1"
	echo "address add 2001:db8::aHOST/64 dev $1 nodad"
	echo "link set $1 up"
}

# watch ROUTER DEV: every sort of session that a link can have.
watch()
{
	local peer=${host[${other[$1]}]} pace="interval $((20 * SLOW))ms"

	cat <<-EOF
		port add $2
		trigger add $2-link bfd dev $2 via 192.0.2.12$peer $pace
		trigger add $2-udp4 bfd dev $2 via 192.0.2.12$peer udp $pace
		trigger add $2-udp6 bfd dev $2 via 2001:db8::a$peer udp $pace
	EOF
}

# protect DEV...: label 100 takes the first, 101 the second.
protect()
{
	local dev i=0 b='' c=''

	for dev; do
		b+="$(watch b "$dev")
			trigger add $dev-fis fis dev $dev from 192.0.2.122 label 20$i
			path add $dev dev $dev via 192.0.2.122 $(echo "trigger $dev-"{link,udp4,udp6,fis})
			group add $dev working $dev backup bypass wtr 0
			lsp add 10$i group $dev as 20$i
		"
		c+="$(watch c "$dev")
			trigger add $dev-fault manual
			notify add $dev trigger $dev-fault to dev $dev via 192.0.2.121 label 20$i
			lsp add 20$i group on as 30$i
		"
		((++i))
	done
	configure c <<-EOF
		$c
		path add on dev c-e via ${ip4[e-c]}
		group add on working on
	EOF
	configure b <<-EOF
		$b
		port add b-a
		path add bypass dev b-d via ${ip4[d-b]} push 9000
	EOF
	wait_for 5000 sessions_are $((3 * $#)) 0
}

# sessions_are UP FAILED: how many of b's. Up is at both ends, and at speed.
sessions_are()
{
	local i up=0 failed=0

	show b trigger
	for ((i = 0; i < field[length]; i++)); do
		[[ ${field[$i.bfd.state]-} ]] || continue
		[[ ${field[$i.failed]} == false ]] || ((++failed))
		[[ ${field[$i.bfd.state]}/${field[$i.bfd.detection_time]} != up/$((60000 * SLOW)) ]] ||
			((++up))
	done
	_why="$up sessions are up, and $failed have failed"
	((up == $1 && failed == $2))
}

# A FIS, and then a silent cut, each move the traffic and let it return.
expect_protection()
{
	start_flow a-b labels 100 interval $((10000 * SLOW))
	await_flow main e-c
	mp c trigger set w-fault fail
	await_flow main d-b
	mp c trigger set w-fault clear
	await_flow main e-c
	silence "$@"
	await_flow main d-b
	wait_for 1000 sessions_are 0 3
	unsilence "$@"
	await_flow main e-c
	collect
	expect_route main "$WORKING" "$BACKUP" "$WORKING" "$BACKUP" "$WORKING"
}

test_two_vlans_with_one_next_hop_address()
{
	build "link add link HERE name w type vlan id 10" "$(addresses w)" \
		"link add link HERE name x type vlan id 20" "$(addresses x)"
	protect w x
	start_flow a-b interval $((10000 * SLOW)) labels 100 also flow spared labels 101
	await_flow main e-c
	ip -n "$NS-c" link set w down
	await_flow main d-b
	wait_for 1000 sessions_are 3 3
	ip -n "$NS-c" link set w up
	await_flow main e-c
	mp c trigger set x-fault fail
	await_flow spared d-b
	collect
	expect_flow main "route=$WORKING, $BACKUP, $WORKING"
	expect_route spared "e-c 301" "d-b 9000/201"
	expect_state b "group x" switch.count=1 switch.cause=fis
}

test_bond_loses_a_member()
{
	topology b-c-2
	# Left to themselves, the two ends may each choose another member.
	build "link add w type bond mode active-backup miimon $((10 * SLOW))" \
		"link set HERE down" "link set HERE master w" \
		"link set HERE-2 down" "link set HERE-2 master w" \
		"link set w type bond primary HERE" "$(addresses w)"
	protect w
	expect_protection c-b c-b-2

	start_flow a-b labels 100 interval $((10000 * SLOW))
	await_flow main e-c
	read_json ip -n "$NS-b" -j -d link show w
	expect_fields linkinfo.info_data.active_slave=b-c
	carrier_off b-c
	await_flow main e-c 30
	expect_state b "group w" switch.count=4
	carrier_off b-c-2
	await_flow main d-b
	collect
	expect_flow main "route=$WORKING, $BACKUP"
}

test_vrf_member()
{
	build "link add red up type vrf table 10" \
		"link add link HERE name w master red type vlan id 10" "$(addresses w)"
	# A VRF complains if it outlives its members' peers.
	defer ip -n "$NS-c" link del red
	defer ip -n "$NS-b" link del red
	ip_batch b <<-EOF
		link set b-a master red
		link set b-d master red
	EOF
	protect w
	expect_protection c-b
}

test_gre_tunnel()
{
	build "link add w type gre local LOCAL remote REMOTE ttl 64" "$(addresses w)"
	protect w
	expect_protection c-b
}

run_tests "$@"
