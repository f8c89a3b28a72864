#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Protection holds through what disturbs a working router: faults that overlap, a peer that
# changes its timers or restarts, an overloaded link, and changes to the configuration.
#
#   a --- b --- c    working
#         +---- d    backup

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

INTERVAL=$((10000 * SLOW))

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

# sessions ROUTER PEER [OPTION]...: one on the G-ACh, and one over UDP.
sessions()
{
	cat <<-EOF
		port add $1-$2
		trigger add t bfd dev $1-$2 via ${ip4[$2-$1]} ${3:-interval ${INTERVAL}us} ${*:4}
		trigger add u bfd dev $1-$2 via ${ip6[$2-$1]} udp ${3:-interval ${INTERVAL}us} ${*:4}
	EOF
}

await_sessions()
{
	local router

	for router in b c; do
		await_state "$router" trigger {0,1}.{bfd.state=up,bfd.remote_state=up,"$1"}
	done
}

# protect_by_sessions [POLICY]
protect_by_sessions()
{
	ip -n "$NS-b" link set b-d mtu 1504
	sessions c b | configure c
	configure b <<-EOF
		$(sessions b c)
		port add b-a
		path add east dev b-c via ${ip4[c-b]} trigger t trigger u
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass ${1:-wtr 0}
		lsp add 100 group g as 200
	EOF
	await_sessions "bfd.detection_time=$((3 * INTERVAL))"
}

# order JOB COMMAND ECHO: to an ip or tc that stays running. ECHO prints one line.
order()
{
	# shellcheck disable=SC2154
	printf '%s\n' "$2" "$3" >&"${_job_in[$1]}"
	read_job "$1"
}

# fault carrier|admin|bfd begin|end
fault()
{
	local -A state=([begin]=down [end]=up)
	local -A filter=([begin]="add dev c-b egress pref 1 matchall action trap"
			 [end]="del dev c-b egress pref 1")

	case $1 in
	carrier) order ip-c "link set c-b ${state[$2]}" "link show lo" ;;
	admin) order ip-b "link set b-c ${state[$2]}" "link show lo" ;;
	bfd) order tc-c "filter ${filter[$2]}" "qdisc show dev lo" ;;
	esac
}

test_three_faults_in_every_order()
{
	local begin end name
	local -a runs cleared orders=(
		"carrier admin bfd" "carrier bfd admin" "admin carrier bfd"
		"admin bfd carrier" "bfd carrier admin" "bfd admin carrier"
	)

	protect "bfd dev b-c via ${ip4[c-b]} interval ${INTERVAL}us"
	sessions c b | grep -v udp | configure c
	await_up t b c
	tc -n "$NS-c" qdisc add dev c-b clsact
	spawn ip-b ip -n "$NS-b" -o -batch -
	spawn ip-c ip -n "$NS-c" -o -batch -
	spawn tc-c tc -n "$NS-c" -batch -

	for begin in "${orders[@]}"; do
		runs=("$WORKING") cleared=()
		start_flow a-b labels 100 interval $((4 * INTERVAL))
		await_flow main c-b 1
		for end in "${orders[@]}"; do
			for name in $begin; do
				fault "$name" begin
				await_flow main d-b 1
			done
			for name in ${end% *}; do
				fault "$name" end
				await_flow main d-b 2
			done
			now
			fault "${end##* }" end
			await_flow main c-b 1
			runs+=("$BACKUP" "$WORKING")
			cleared+=("run.$((${#runs[@]} - 1)).first>=$((NOW * 1000))")
		done
		collect
		expect_route main "${runs[@]}"
		expect_flow main "${cleared[@]}"
	done
}

bystanders_are_collected()
{
	[[ -z $(ip -n "$NS-b" neigh show to 192.0.2.0/24) ]]
}

test_idle_backup_whose_peer_is_silent_and_then_slow()
{
	silence d-b
	protect manual
	pause 10000
	expect_state b "path bypass" hop.resolved=false
	tc -n "$NS-d" qdisc add dev d-b root netem delay 1500ms
	unsilence d-b
	await_state b "path bypass" hop.resolved=true

	# The collector leaves a table of under 128 entries alone.
	printf "neigh add 192.0.2.%d dev b-d lladdr 02:00:00:00:ff:01 nud stale\n" {1..130} |
		ip_batch b
	wait_for 120000 bystanders_are_collected

	flow_on c-b
	moves_to d-b mp b trigger set t fail
	collect
	expect_route main "$WORKING" "$BACKUP"
	expect_flow main "gap<=$((100 * SLOW * 1000000))"
}

# peer_becomes INTERVAL MULTIPLIER
peer_becomes()
{
	sessions c b "interval $1us" multiplier "$2" | configure c
	WAIT=30000 await_state b trigger {0,1}.bfd.detection_time=$(($1 * $2))
}

test_peer_changes_its_timers()
{
	protect_by_sessions
	start_flow a-b labels 100 interval 100000
	start_capture not-up both match "*10000007??[0-9ab]???18*" b-c
	peer_becomes 2000000 3
	pause 15000
	peer_becomes "$INTERVAL" 3
	pause $((200 * SLOW))

	start_capture heard match "$ANY_BFD" b-c
	peer_becomes "$INTERVAL" 20
	peer_becomes "$INTERVAL" 2
	pause $((200 * SLOW))
	stop_capture heard
	transcribe
	expect_said "*poll*"
	first_said "*x20"

	stop_capture not-up
	expect_eq "What was sent in another state than Up" "${frames[*]}" ""
	collect
	expect_route main "$WORKING"
	expect_state b "group g" "switch.count=(absent)"
}

# restart_peer MS: it says no farewell, and is away for that long.
restart_peer()
{
	local -a before

	show b trigger
	before=("0.bfd.remote_discr!=${field[0.bfd.remote_discr]}"
		"1.bfd.remote_discr!=${field[1.bfd.remote_discr]}")
	silence c-b
	configure c </dev/null
	pause "$1"
	sessions c b | configure c
	unsilence c-b
	await_sessions "bfd.detection_time=$((3 * INTERVAL))"
	expect_state b trigger "${before[@]}"
	await_state b "group g" active=east
	expect_traffic "$WORKING"
}

test_peer_restarts_or_is_cut_off_one_way()
{
	local dev

	protect_by_sessions
	restart_peer 2000
	# This time it is back before it has been missed.
	peer_becomes $((20 * INTERVAL)) 255
	restart_peer 0

	for dev in b-c c-b; do
		silence "$dev"
		pause 120000
		expect_traffic "$BACKUP"
		unsilence "$dev"
		await_sessions failed=false
		await_state b "group g" active=east
		expect_traffic "$WORKING"
	done
}

apply_100_times()
{
	local i

	for ((i = 0; i < 100; i++)); do
		mp b apply "$TMP/b.conf" >/dev/null
	done
}

test_same_file_applied_100_times()
{
	local began due
	local -a same

	protect_by_sessions "wtr 30min"
	show b net
	same=("generation=${field[generation]}")
	start_flow a-b labels 100 interval $((5 * INTERVAL))
	start_capture not-up both match "*10000007??[0-9ab]???18*" b-c
	apply_100_times
	stop_capture not-up
	expect_eq "What was sent in another state than Up" "${frames[*]}" ""
	await_flow main c-b 1

	moves_to d-b silence c-b
	unsilence c-b
	await_sessions failed=false
	await_state b "group g" state=wait-to-restore
	show b trigger
	same+=("0.change.count=${field[0.change.count]}" "1.change.count=${field[1.change.count]}")
	now
	began=$NOW
	show b group g
	due=${field[remaining]}
	apply_100_times
	now
	expect_state b "group g" state=wait-to-restore switch.count=1 \
		"remaining<=$((due - (NOW - began) * 9 / 10))"
	expect_state b net "${same[0]}"
	expect_state b trigger "${same[@]:1}"
	collect
	expect_route main "$WORKING" "$BACKUP"
}

# 20 Mbit/s, as frames of 1400 bytes.
overload()
{
	start_flow a-b labels 100 size 1382 interval $((560 * SLOW))
}

test_overloaded_link_keeps_its_sessions()
{
	local rules

	rules=$(<"$SELFTESTS/../tools/examples/queueing/eth1.tc")
	rules=${rules//eth1/b-c}
	tc -n "$NS-b" -batch - <<<"${rules/10mbit/$((10000 / SLOW))kbit}"
	# The neighbour is asked again and again, and must answer sooner than the queue drains.
	on b sysctl -qw net.ipv{4,6}.neigh.b-c.{base_reachable_time_ms=$((100 * SLOW)),delay_first_probe_time=0} \
		net.ipv{4,6}.neigh.b-c.retrans_time_ms=$((20 * SLOW))
	protect_by_sessions
	overload
	await_flow main c-b 2000
	QUIET=200 collect
	expect_flow main "route=$WORKING" "lost>=1500"
	expect_state b "group g" "switch.count=(absent)"

	# With one queue for all, the same load does bring a session down.
	tc -n "$NS-b" qdisc replace dev b-c parent 1:1 handle 3: pfifo limit 100
	overload
	await_flow main d-b 1
}

test_packets_near_the_mtu_meet_a_deeper_backup()
{
	local size
	local -a flows=()

	configure b <<-EOF
		port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000/9001
		group add g working east backup bypass
		lsp add 100 group g as 200
		lsp add dev head group g as 200
	EOF
	for size in {1476..1496}; do
		flows+=(also flow "$size" size "$size")
	done
	send a-b labels 100 "${flows[@]:1}"
	collect
	for size in {1476..1496}; do
		expect_route "$size" "$WORKING"
	done

	mp b trigger set t fail
	send a-b labels 100 "${flows[@]:1}"
	collect
	for size in {1476..1488}; do
		expect_route "$size" "d-b 9000/9001/200"
	done
	expect_lost {1489..1496}
	expect_drops b mtu=40

	ip -n "$NS-a" route add 192.0.2.2 via "${ip4[b-a]}"
	ip -n "$NS-b" route add 192.0.2.2 dev head
	send a udp 192.0.2.2 "${flows[@]:1}"
	collect
	for size in {1476..1488}; do
		expect_route "$size" "d-b 9000/9001/200"
	done
	expect_match "The sender's route" "$(ip -n "$NS-a" route get 192.0.2.2)" "* mtu 1488 *"
	expect_drops b mtu=40
}

test_label_is_reused_while_on_its_backup()
{
	local step

	topology b-e
	listen c-b d-b e-b
	protect manual "wtr $((200 * SLOW))ms"
	mp b path add north dev b-e via "${ip4[e-b]}"
	mp b group add other working north
	mp b lsp add 101 group g as 201
	mp b trigger set t fail
	expect_traffic "$BACKUP"

	mp b lsp del 100
	start_flow a-b labels 100
	start_flow a-b flow stayed labels 101
	await_flow stayed d-b
	moves_to e-b mp b lsp add 100 group other as 300
	for step in "clear c-b" "fail d-b"; do
		mp b trigger set t "${step% *}"
		await_flow stayed "${step#* }"
	done
	# Nor is the old backup a last hope for the new destination.
	carrier_off b-e
	await_flow stayed d-b
	collect
	expect_flow main "route=e-b 300"
	expect_route stayed "d-b 9000/201" "c-b 201" "d-b 9000/201"
}

run_tests "$@"
