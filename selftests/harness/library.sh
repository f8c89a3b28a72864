#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The other tests trust the traffic program and the library to notice what goes
# wrong. Here they are shown known faults, on the stock kernel's forwarding.
#
#   a --- b --- c

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

setup()
{
	topology a-b b-c
	ip_batch b -M <<<"route add 100 as 200/300 via inet ${ip4[c-b]}"
	listen c-b
}

# The command, run as a case would be, must fail and say TEXT.
expect_failure()
{
	local text=$1 status
	shift

	set +e
	trap - ERR
	isolated "inner$((++inner))" "$@" >"$TMP/said" 2>&1
	status=$?
	set -e
	trap _on_error ERR
	expect_eq "The status of $*" "$status" 1
	expect_match "The complaint" "$(<"$TMP/said")" "*$text*"
}
inner=0

test_stacks_are_reported_exactly()
{
	send a-b flow four labels 100:5:9 ttl 33 \
		also flow six labels 100/7:3:20 ipv6 \
		also flow raw labels 100 raw size 28
	collect
	expect_wire four "c-b 200:0:8/300:0:8 ipv4:33"
	expect_wire six "c-b 200:0:63/300:0:63/7:3:20 ipv6:33"
	expect_route raw "c-b 200/300"
	expect_flow raw sent=5 received=5 "wire=* raw"
}

test_faults_in_a_flow_are_counted()
{
	send b-c labels 16 count 3 seq 0
	send b-c labels 17 count 2 seq 5
	send b-c labels 16 count 2 seq 2
	send b-c labels 16 hex "0f103ed5 00000009 0000001d 6d61696e 000000000000000000000000 ff"
	collect
	expect_flow main received=6 lost=1 duplicated=1 reordered=1 corrupt=1 \
		"route=c-b 16, c-b 17, c-b 16" on.c-b=7 "on.c-b 17=2" run.0.packets=3
}

test_a_silent_cut_is_silent()
{
	start_flow a-b labels 100
	await_flow main c-b
	cut_link a-b
	pause 50
	mend_link a-b
	await_flow main c-b
	collect
	expect_flow main refused=0 "lost>=1" "gap>=50000000" "route=c-b 200/300"
}

test_carrier_goes_and_returns()
{
	carrier_off b-c
	read_json ip -n "$NS-b" -j link show b-c
	expect_fields "flags=*NO-CARRIER*"
	send a-b flow off labels 100
	carrier_on b-c
	start_flow a-b flow on labels 100
	await_flow on c-b
	collect
	expect_lost off
}

test_tshark_judges_captures()
{
	start_capture wire match "$MPLS_FRAME" count 2 c-b
	send a-b labels 100 count 1 also ipv6
	await_capture wire
	expect_eq "The number of frames" "${#frames[@]}" 2
	expect_decoded wire udp mpls.label=200,300 udp.checksum.status=1
	expect_failure "does not match" expect_decoded "../${TMP##*/}/wire" ip mpls.label=201
	expect_failure "tshark failed" decode "../${TMP##*/}/wire" mpls no.such.field
}

test_sockets_carry_flows_and_streams()
{
	listen b:udp:9
	send a udp "${ip4[b-a]}" ttl 7 also flow six udp "${ip6[b-a]}"
	collect
	expect_wire main "udp:9 ipv4:7"
	expect_wire six "udp:9 ipv6:7"
	start_tcp a b "${ip6[b-a]}" bytes 300000
	join_tcp
	expect_eq "The length of the stream" "${seen[tcp.bytes]}" 300000
}

test_checks_can_fail()
{
	send a-b labels 100 also flow astray labels 101
	collect
	expect_failure 'route is "c-b 200/300"' expect_route main "c-b 200"
	expect_failure 'received is "5"' expect_lost main
	expect_failure 'lost is "5"' expect_flow astray "lost<=4"
	expect_failure 'sent is "(absent)"' expect_lost misspelt
	expect_failure "Not within" wait_for 20 false
	expect_failure "Status 1 from: false" eval "false; true"
	expect_failure "Status 0, not 2" expect_status 2 "" true
}

# overstay SCRIPT: join a job that runs it.
overstay()
{
	spawn job bash -c "$1"
	WAIT=100 join_job job
}

test_jobs_have_a_deadline()
{
	local status=0

	spawn job bash -c 'printf "one\n\n three"; exit 3'
	join_job job || status=$?
	expect_eq "The job's end" "$status $(printf '<%s>' "${JOB_LINES[@]}")" "3 <one><>< three>"

	expect_failure "did not end within" overstay "exec sleep infinity"
	expect_failure "did not end within" overstay "exec sleep infinity >&-"
	expect_failure "did not end within" overstay "while echo more; do sleep 0.01; done"
}

# With the fault that _has_ended describes, one of these reads soon blocks SIGCHLD.
test_a_job_is_joined_after_very_short_pauses()
{
	local -a lines
	local i status=0

	spawn job bash -c "read -r; exit 3"
	for ((i = 0; i < 500; i++)); do
		# shellcheck disable=SC2154
		read -rt 0.000001 -u "$_never" || true
		mapfile lines <"/proc/$BASHPID/status"
		[[ ${lines[*]} =~ SigBlk:.([0-9a-f]+) ]]
		((!(0x${BASH_REMATCH[1]} >> 16 & 1))) || break
	done
	# shellcheck disable=SC2154
	echo >&"${_job_in[job]}"
	WAIT=1000 join_job job || status=$?
	expect_eq "The job's status" "$status" 3
}

test_script_that_cannot_run_exits_4()
{
	expect_status 4 "1..0 # SKIP must be run as root" \
		setpriv --reuid=65534 --regid=65534 --clear-groups bash "$0"
}

run_tests "$@"
