# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Sequence-numbered traffic: listen, send, collect, and say what should have come.

declare -A seen=() _sent=() _refused=()
_senders=()
_receivers=()

# Set the caller's "taps" from DEV, ROUTER:DEV or ROUTER:udp:PORT.
_taps()
{
	local tap

	taps=()
	for tap; do
		[[ $tap == *:* ]] || tap=${tap%%-*}:$tap
		taps+=("$NS-$tap")
	done
}

# Set the caller's "origin" from DEV, ROUTER:DEV or ROUTER.
_origin()
{
	origin=(netns "$NS-${1%%[-:]*}")
	[[ $1 != *[-:]* ]] || origin+=(dev "${1#*:}")
	if [[ ${mac[$1]-} ]]; then
		peer_of "$1"
		origin+=(from "${mac[$1]}" to "${mac[$PEER]}")
	fi
}

# listen [apart] TAP...: for what comes in there, in place of any earlier taps. With
# "apart" each router counts for itself, and flows are called FLOW@ROUTER.
listen()
{
	local -a taps

	_receivers=()
	if [[ $1 == apart ]]; then
		shift
		_taps "$@"
		taps=(apart "${taps[@]}")
		_receivers=("${@%%[-:]*}")
	else
		_taps "$@"
	fi
	[[ -z ${_job_pid[listener]-} ]] || stop_job listener
	spawn listener traffic listen "${taps[@]}"
	read_job listener
	_sent=()
	_refused=()
}

_count_sent()
{
	local line flow sent refused

	for line; do
		[[ $line != ok ]] || continue
		flow=${line%% *} sent=${line#* } refused=${line##* }
		_sent[$flow]=$((${_sent[$flow]-0} + ${sent% *}))
		_refused[$flow]=$((${_refused[$flow]-0} + refused))
	done
}

# send ORIGIN FLOW [also FLOW]...: return when all is sent.
send()
{
	local -a origin lines

	_origin "$1"
	traffic send "${origin[@]}" interval $((1000 * SLOW)) "${@:2}" >"$TMP/sent"
	mapfile -t lines <"$TMP/sent"
	_count_sent "${lines[@]}"
}

# As send, but in the background until collect.
start_flow()
{
	local name=sender${#_senders[@]}
	local -a origin

	_origin "$1"
	spawn "$name" traffic send "${origin[@]}" forever interval $((1000 * SLOW)) "${@:2}"
	_senders+=("$name")
	read_job "$name"
}

# await_flow FLOW DEV [COUNT]: until that many more packets have come in there.
await_flow()
{
	local limit=$((${WAIT:-5000} * SLOW))

	echo "await $1 ${2#*:} ${3:-5} $limit" >&"${_job_in[listener]}"
	WAIT=$((limit + 30000)) read_job listener
	[[ $REPLY != ok ]] || return 0
	collect
	_fail_flow "$1" "did not arrive at $2 within $limit ms"
}

_stop_senders()
{
	local name

	for name in "${_senders[@]}"; do
		signal_job "$name" TERM
	done
	for name in "${_senders[@]}"; do
		join_job "$name"
		_count_sent "${JOB_LINES[@]}"
	done
	_senders=()
}

# Each receiver is owed all that was sent.
_owe_receivers()
{
	local flow router

	for flow in "${!_sent[@]}"; do
		for router in "${_receivers[@]}"; do
			_sent[$flow@$router]=${_sent[$flow]}
			_refused[$flow@$router]=${_refused[$flow]}
		done
		unset "_sent[$flow]"
	done
}

# Stop the flows, and once none has arrived for QUIET ms, fill "seen" with all
# that came since the last time.
collect()
{
	local key value flow

	_stop_senders
	((${#_receivers[@]} == 0)) || _owe_receivers
	seen=()
	for flow in "${!_sent[@]}"; do
		seen[$flow.sent]=${_sent[$flow]}
		seen[$flow.refused]=${_refused[$flow]}
		for key in received duplicated reordered corrupt; do
			seen[$flow.$key]=0
		done
	done

	echo "report $((${QUIET:-20} * SLOW))" >&"${_job_in[listener]}"
	while true; do
		IFS=$'\t' read -ru "${_job_out[listener]}" key value || fail "The listener died"
		[[ $key != ok ]] || break
		seen[$key]=$value
	done

	for flow in "${!_sent[@]}"; do
		seen[$flow.lost]=$((${_sent[$flow]} - ${seen[$flow.received]}))
	done
	_sent=()
	_refused=()
}

_fail_flow()
{
	local key
	local -a lines=()

	for key in sent received lost duplicated reordered corrupt gap wire; do
		lines+=("  $key: ${seen[$1.$key]-}")
	done
	fail "Flow $1: $2" "${lines[@]}"
}

# expect_flow FLOW CONDITION...: it was sent, and nothing came twice or damaged.
expect_flow()
{
	local flow=$1 _why
	shift

	[[ $* == *duplicated* ]] || set -- "$@" duplicated=0
	[[ $* == *corrupt* ]] || set -- "$@" corrupt=0
	set -- "sent>=1" "$@"
	_holds seen "${@/#/$flow.}" || _fail_flow "$flow" "$_why"
}

# _expect_whole KEY FLOW RUN...
_expect_whole()
{
	local runs

	printf -v runs '%s, ' "${@:3}"
	expect_flow "$2" "$1=${runs%, }" lost=0 reordered=0
}

# expect_route FLOW "DEV LABELS"...: all of it came, in order, these ways in turn.
expect_route()
{
	_expect_whole route "$@"
}

# expect_wire FLOW "DEV LABEL:TC:TTL/... PAYLOAD:TTL"...: likewise, in detail.
expect_wire()
{
	_expect_whole wire "$@"
}

# expect_lost FLOW...: none of it came.
expect_lost()
{
	local flow

	for flow; do
		expect_flow "$flow" received=0
	done
}

# start_tcp FROM-ROUTER TO-ROUTER ADDR [bytes N] [rate BYTES-A-SECOND]
start_tcp()
{
	spawn tcp traffic tcp "$NS-$1" "$NS-$2" "${@:3}"
	WAIT=60000 read_job tcp
}

# Wait until all its bytes have come intact, and add tcp.* to "seen".
join_tcp()
{
	local line

	join_job tcp
	for line in "${JOB_LINES[@]}"; do
		seen[${line%$'\t'*}]=${line#*$'\t'}
	done
}

stop_tcp()
{
	signal_job tcp TERM
	join_tcp
}
