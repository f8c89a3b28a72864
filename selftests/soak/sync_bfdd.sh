#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mplsprot-sync as the data plane of a real bfdd, and beside one that has none. For FRR 10, give
# VMFLAGS="--with frr10".
#
#   a --- b --- c
#
# vm: --with frr --timeout 1800

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/provider.sh
source "$SELFTESTS/networks/provider.sh"

IGP=ospf LABELS=sr PROTECTED=yes
CORE=(a-b:10)
EDGES=()

# The log that the command line names has whole seconds only.
igp_log()
{
	echo "/run/frr/$NS-$1/igp.log"
}

log_adjacencies()
{
	local -a lines=("router ospf" "log-adjacency-changes")
	local router

	[[ $IGP == ospf ]] || lines[0]="router isis 1"
	for router in "${ROUTERS[@]}"; do
		configure_frr "$router" "${IGP}d" "log file $(igp_log "$router")" \
			"log timestamp precision 6" "${lines[@]}"
	done
}

# losses ROUTER: the IGP's log of the adjacencies that it has lost.
losses()
{
	grep -E "AdjChg: .* Full -> |ADJCHANGE: .* from Up to " "$(igp_log "$1")" || true
}

has_lost()
{
	[[ $(losses "$1") ]]
}

expect_no_losses()
{
	local router

	for router in "${ROUTERS[@]}"; do
		expect_eq "lost at $router" "$(losses "$router")" ""
	done
}

build()
{
	build_provider
	log_adjacencies
}

# has_peer ROUTER ADDRESS STATUS
has_peer()
{
	_why=$(ask_frr "$1" bfdd "show bfd peers brief" && cat "$TMP/$1.log")
	[[ $_why =~ $2\ +$3 ]]
}

# Cuts the link, and compares the time of a's verdict with that in its IGP's log.
expect_prompt_loss()
{
	local day time lost delay

	cut_link a-b
	wait_for 5000 has_lost a
	read -r day time _ < <(losses a)
	lost=$(date -d "$day $time" +%s%6N)
	expect_state a "trigger sync:a-b:${ip4[b-a]}" failed=true change.cause=bfd-timeout
	delay=$((lost - ${field[change.time]} / 1000))
	echo "The adjacency went $delay us after the verdict"
	expect_between "microseconds from the verdict" "$delay" 0 $((50000 * SLOW))
}

expect_recovery()
{
	mend_link a-b
	wait_for 60000 has_all_adjacencies
}

fail_and_recover()
{
	local discr

	build
	pause 6000
	show a trigger "sync:a-b:${ip4[b-a]}"
	discr=${field[bfd.discr]}
	expect_no_losses
	expect_prompt_loss
	pause 3000
	expect_recovery
	expect_state a "trigger sync:a-b:${ip4[b-a]}" bfd.state=up "bfd.discr=$discr"
}

test_ospf_hears_the_gach()
{
	fail_and_recover
}

test_ospf_hears_udp()
{
	ENCAPSULATION=udp fail_and_recover
}

# With both families it asks for a session with the link-local address.
test_isis_hears_the_gach()
{
	IGP=isis fail_and_recover
}

test_isis_hears_udp()
{
	IGP=isis ENCAPSULATION=udp fail_and_recover
}

test_restarts_drop_no_adjacency()
{
	local signal

	build
	for signal in TERM KILL KILL TERM; do
		stop_job sync-a "$signal"
		pause 1500
		start_sync a
		pause 1500
	done
	expect_no_losses
	read_json ask_frr a bfdd "show bfd peers counters json"
	expect_fields length=1 0.session-down=0 "0.control-packet-input>=500"

	stop_job sync-a KILL
	expect_prompt_loss
	expect_recovery
}

# As a package's does, it replaces the file under the running programs.
test_an_upgrade_drops_no_adjacency()
{
	local program old

	build
	program=$(type -P mplsprot-sync)
	old=$(holder_of a)
	cp "$program" "$program.new"
	mv "$program.new" "$program"
	stop_job sync-a
	pause 1500
	start_sync a
	wait_for 5000 test ! -e "/proc/$old/exe"
	expect_eq "The holder's program" "$(readlink "/proc/$(holder_of a)/exe")" "$program"
	expect_no_losses

	stop_job sync-a KILL
	expect_prompt_loss
}

holder_of()
{
	local pid

	for pid in $(ip netns pids "$NS-$1"); do
		[[ $(tr '\0' ' ' <"/proc/$pid/cmdline") != "mplsprot-sync hold " ]] || echo "$pid"
	done
}

test_bfdd_can_ask_for_counters_without_end()
{
	local -a requests=()
	local i

	build
	for ((i = 0; i < 300; i++)); do
		requests+=("show bfd peers counters")
	done
	ask_frr a bfdd "${requests[@]}" >/dev/null
	read_json ask_frr a bfdd "show bfd peers json"
	expect_fields 0.status=up "0.remote-transmit-interval=$INTERVAL_MS" 0.remote-detect-multiplier=3
	expect_no_losses
}

test_flush_drops_no_adjacency()
{
	build
	stop_job sync-a
	msync a flush
	pause 5000
	expect_no_losses
}

# bfdd then names no interface, and IS-IS has a link-local peer.
test_a_late_start_takes_the_sessions_over()
{
	local IGP=isis

	build
	stop_job sync-a
	msync a flush
	pause 3000
	start_sync a
	wait_for 10000 has_all_adjacencies
	pause 6000
	stop_job sync-a KILL
	start_sync a
	pause 6000
	expect_no_losses
	expect_prompt_loss
}

# has_bgp ROUTER PEER TEXT
has_bgp()
{
	_why=$(ask_frr "$1" bgpd "show bgp neighbors $2")
	[[ $_why == *"$3"* ]]
}

# start_bgp ROUTER PEER
start_bgp()
{
	start_daemon "$1" bgpd <<-EOF
		router bgp 64496
		 bgp router-id $(loopback "$1")
		 neighbor $(loopback "$2") remote-as 64496
		 neighbor $(loopback "$2") update-source $(loopback "$1")
		 neighbor $(loopback "$2") timers connect 1
		 neighbor $(loopback "$2") bfd profile fast
	EOF
}

# The far end is a bfdd that runs its own sessions, so b and c speak UDP.
test_multihop_bgp_peer()
{
	CORE=(a-b:10 b-c:10)
	ENCAPSULATION=udp build
	stop_job sync-c
	stop_job bfdd-c
	msync c flush
	DATA_PLANE=no start_bfdd_on c
	wait_for 60000 has_all_adjacencies
	start_bgp a c
	start_bgp c a
	wait_for 60000 has_bgp a "$(loopback c)" "state = Established"
	wait_for 20000 has_peer a "$(loopback c)" up
	wait_for 20000 has_peer c "$(loopback a)" up

	stop_job sync-a KILL
	msync a once
	start_sync a
	pause 3000
	read_json ask_frr a bgpd "show bgp neighbors $(loopback c) json"
	expect_fields "$(loopback c).connectionsDropped=0"

	cut_link b-c
	wait_for 2000 has_bgp a "$(loopback c)" "established 1; dropped 1"
	mend_link b-c
	wait_for 60000 has_peer a "$(loopback c)" up
}

expect_bfdd_undisturbed()
{
	local router

	for router in a b; do
		await_log "$router" "would clash with bfdd's session, and is left to that"
		msync "$router" list 2>"$TMP/list" >/dev/null
		expect_match warnings "$(<"$TMP/list")" "*would clash*--dplaneaddr*"
		read_json ask_frr "$router" bfdd "show bfd peers counters json"
		expect_fields 0.session-up=1 0.session-down=0
	done
	expect_no_losses
	expect_state a "trigger sync:a-b:${ip4[b-a]}" type=carrier failed=false
	expect_drops a
}

test_clash_with_an_earlier_bfdd()
{
	local ENCAPSULATION=udp

	PROTECTED=no build
	pause 6000
	protect_router a
	protect_router b
	pause 12000
	expect_bfdd_undisturbed
}

test_clash_with_a_later_adjacency()
{
	DATA_PLANE=no ENCAPSULATION=udp build
	pause 12000
	expect_bfdd_undisturbed
}

run_tests "$@"
