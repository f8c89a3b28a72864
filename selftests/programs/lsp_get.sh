#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What "mplsprot lsp get" says of router b, against what packets do there.
#
#   a --- b --- c    east, the working path
#         +---- d    bypass, under label 9000

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

COUNT=5		# packets in a flow

setup()
{
	topology a-b b-c b-d
	BASE="port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		path add here local
		group add g working east backup bypass
		group add far working bypass
		group add end working here"
	listen c-b d-b
}

# Configure b with the lines on standard input too.
protect()
{
	local lines

	IFS= read -rd '' lines || true
	configure b <<<"$BASE"$'\n'"$lines"
	await_state b path 0.hop.resolved=true 1.hop.resolved=true
}

# foretell BENEATH: from the steps in "field", put in "wanted" each tap and the stack that it
# will see, and add to "lost" what the module will count. BENEATH is a label, or empty.
foretell()
{
	local i step dev stack

	for ((i = 0; i < ${field[now.length]}; i++)); do
		step=now.$i
		case ${field[$step.fate]}:${field[$step.reason]-} in
		sent:)
			dev=${field[$step.dev]}
			stack=${field[$step.labels]-}
			[[ -n ${field[$step.inner_replaced]-} ]] || stack+=${1:+ $1}
			stack=${stack# }
			wanted["${dev#b-}-b${stack:+ ${stack// //}}"]=$COUNT
			;;
		dropped:*)
			# The module does not count what stock MPLS drops.
			[[ -z ${field[$step.group]-} ]] || ((lost[${field[$step.reason]}] += COUNT))
			;;
		esac
	done
}

# expect_truth "LABEL[/BENEATH] FATES"...: "lsp get" has these fates for each label, and what
# it foretells is all that comes out and all that is dropped. Leaves the last one in "field".
expect_truth()
{
	local -A lost=() wanted before
	local -a words=()
	local case flow label fates i key reason

	read_drops b
	for reason in "${!drops[@]}"; do
		before[$reason]=${drops[$reason]}
	done
	for case; do
		words+=(also flow "${case%%[/ ]*}" labels "${case%% *}")
	done
	send a-b "${words[@]:1}"
	collect
	read_drops b

	for case; do
		flow=${case%% *}
		label=${flow%%/*}
		read_json mp b -j lsp get "$label"
		fates=
		for ((i = 0; i < ${field[now.length]}; i++)); do
			fates+=" ${field[now.$i.fate]}${field[now.$i.reason]+:${field[now.$i.reason]}}"
		done
		expect_eq "The fates of $label" "$flow$fates" "$case"

		wanted=()
		foretell "${flow:${#label}+1}"
		expect_eq "The copies of $label" \
			$((${seen[$label.received]:-0} + ${seen[$label.duplicated]:-0})) $((${#wanted[@]} * COUNT))
		for key in "${!wanted[@]}"; do
			expect_eq "Packets of $label as \"$key\"" "${seen[$label.on.$key]-0}" "$COUNT"
		done
	done
	for reason in "${!drops[@]}"; do
		expect_eq "Drops for $reason" $((drops[$reason] - before[$reason])) "${lost[$reason]-0}"
	done
}

test_actions_before_and_after_a_switch()
{
	local time

	protect <<-EOF
		lsp add 100 group g as 200/201 on bypass as 300
		lsp add 101 group g pop
		lsp add 102 group g drop on bypass as 302
		lsp add 103 group g as 203 inner swap 17
		lsp add 104 group g pop inner push 18
		lsp add 105 group g as 205 inner map 30:40
	EOF
	expect_truth "101 sent" "102 dropped:action" "103/30 sent" "104/30 sent" "100/30 sent"
	expect_fields now.0.{group=g,state=normal,path=east,active=true} "now.0.via=${ip4[c-b]}"
	[[ -z ${field[now.0.switch.time]-} ]] || fail "It tells of a switch before the first"

	mp b trigger set t fail
	show b group g
	time=${field[switch.time]}
	expect_truth "101/30 sent" "102 sent" "103/30 sent" "104 sent" "100 sent"
	expect_fields now.0.{state=protecting,path=bypass} now.0.switch.{cause=set-fail,source=t,time="$time"}
	expect_status 0 "group g (protecting) path bypass: sent dev b-d via ${ip4[d-b]} labels 9000/300
      last switch 2*T* set-fail (t)" mp b lsp show 100

	expect_status 0 "labels 9000/205/MAPPED*unless the label beneath is not in the map" mp b lsp get 105
	send a-b labels 105/30 also flow other labels 105/31
	collect
	expect_route main "d-b 9000/205/40"
	expect_lost other
}

test_stock_routes()
{
	protect <<-EOF
		lsp add 100 group g kernel on bypass as 300
		lsp add 101 group g kernel
		lsp add 104 group end as 102/17
		lsp add 105 group g kernel group far as 305 group end kernel
	EOF
	ip_batch b -M <<-EOF
		route add 100 as 200/201 via inet ${ip4[c-b]}
		route add 102 as 202 via inet6 ${ip6[d-b]}
		route add 105 via inet ${ip4[c-b]}
		route add 106 nexthop as 206 via inet ${ip4[c-b]} nexthop as 306 via inet ${ip4[d-b]}
	EOF
	expect_truth "100 stock sent" "101 stock dropped:no-route" "103 stock:unbound dropped:no-route" \
		"104 stock:unbound sent" "105/30 dropped:second-kernel sent stock sent" "102 stock:unbound sent"
	expect_fields label=102 branch.length=0 "now.1.via=${ip6[d-b]}" now.1.depth=1
	read_json mp b -j lsp get 106
	expect_fields now.length=3 now.1.{dev=b-c,labels=206,choices=2} now.2.{dev=b-d,labels=306}

	mp b port del b-a
	mp b group set g force
	expect_truth "100 stock:no-port sent"
	carrier_off b-c
	wait_for 5000 route_is_down 106
	expect_truth "106 stock:unbound sent" "100 stock:no-port dropped:no-carrier"
	on b sysctl -qw net.mpls.conf.b-a.input=0
	mp b port add b-a
	expect_truth "104 stock:unbound dropped:no-input"
}

route_is_down()
{
	[[ $(ip -n "$NS-b" -M route show) == *linkdown* ]]
}

test_chains_and_loops()
{
	local fifteen

	protect < <(
		cat <<-EOF
			lsp add 100 group end as 101/30
			lsp add 101 group g as 201 inner map 30:40
			lsp add 102 group end as 0/101/31
			lsp add 103 group end as 104
			lsp add 104 group end as 103
			lsp add 105 group end as 105/16
			lsp add 106 group end as 107/107/101/30
			lsp add 107 group end pop
			lsp add dev head group end as 100
		EOF
		seq 200 215 | awk '{ print "lsp add", $1, "group end as", $1 + 1 }'
		echo "lsp add 216 group g as 316"
	)
	printf -v fifteen ' chained%.0s' {1..15}
	expect_truth "100 chained sent" "102 chained dropped:unknown-inner" "103 chained dropped:loop" \
		"105$fifteen dropped:loop" "106 chained chained chained sent" "200$fifteen dropped:loop" \
		"201$fifteen sent"

	expect_state b lsp 0.label=100 0.now.1.{label=101,depth=1,"labels=201 40"} 7.now.0.fate=local
	read_json mp b -j lsp get dev head
	expect_fields now.length=3 now.2.{dev=b-c,"labels=201 40"}
	ip -n "$NS-b" route add 192.0.2.0/24 dev head
	send b udp 192.0.2.2
	collect
	expect_route main "c-b 201/40"
	expect_status 2 "cannot get lsp dev none: there is no" mp b lsp get dev none
}

test_duplicate_select_and_merge()
{
	protect <<-EOF
		group add both working east backup bypass duplicate
		group add numbered working here backup bypass duplicate sequence 16
		group add first working east backup bypass merge sequence 16
		lsp add 100 group both as 200 on bypass as 300
		lsp add 101 from g east group far as 201
		lsp add 102 from g bypass group far as 202
		lsp add 103 group numbered as 104 on bypass kernel
		lsp add 104 from first east group g as 204
	EOF
	expect_truth "100 sent sent" "101 admitted sent" "102 dropped:standby" \
		"103 chained admitted sent dropped:control-word"
	expect_fields now.0.control_word=true now.1.{from=true,unless=duplicate} now.2.control_word=false
	mp b trigger set t fail
	expect_truth "101 dropped:standby" "102 admitted sent" "100 sent sent"
	expect_fields now.0.{active=false,failure.cause=set-fail} now.1.active=true
}

test_paths_that_cannot_deliver()
{
	protect <<-EOF
		path add spare dev b-d via ${ip4[d-b]} exclusive
		path add deaf dev b-d via 192.0.2.99
		path add absent dev none via 192.0.2.2
		group add owner working east backup spare
		group add extra working spare
		group add alone working east
		group add unheard working deaf
		group add waiting working absent
		lsp add 100 group owner as 200
		lsp add 101 group extra as 201
		lsp add 102 group alone as 202
		lsp add 103 group unheard as 203
		lsp add 104 group waiting as 204
	EOF
	expect_truth "101 sent" "103 unresolved" "104 dropped:no-carrier"
	mp b trigger set t fail
	expect_truth "100 sent" "101 dropped:preempted" "102 sent"
	expect_fields now.0.state=failed now.0.failure.source=t
	expect_status 0 "dropped, since another holds the path*held by owner" mp b lsp get 101
}

test_split_horizon_is_a_condition()
{
	protect <<-EOF
		path add west dev b-a via ${ip4[a-b]}
		group add back working west
		lsp add 100 group back as 200 group g as 300 split-horizon
	EOF
	await_state b "path west" hop.resolved=true
	expect_state b "lsp 100" now.0.{fate=sent,dev=b-a,unless=split-horizon}
	send a-b labels 100
	collect
	expect_route main "c-b 300"
	expect_state b "path west" stats.packets=0
}

test_misconnected_label()
{
	protect <<-EOF
		trigger add cv bfd dev b-a via ${ip4[a-b]} push 500 in 100 mep 1:0.0.0.2:1:1 peer-mep 1:0.0.0.1:1:1
		lsp add 100 group g as 200
	EOF
	configure a <<-EOF
		trigger add cv bfd dev a-b via ${ip4[b-a]} push 100 in 500 mep 1:0.0.0.9:1:1 peer-mep 1:0.0.0.2:1:1
	EOF
	await_state b "trigger cv" misconnected=true
	send a-b labels 100
	collect
	expect_lost main
	expect_state b "lsp 100" now.0.{fate=dropped,reason=misconnected}
}

# count_requests ARGUMENT...
count_requests()
{
	strace -qo "$TMP/trace" -e sendmsg,sendto mplsprot -n "$NS-b" "$@" >"$TMP/output"
	grep -c ^send "$TMP/trace"
}

test_listing_asks_no_more_for_many_bindings()
{
	local -a requests=()
	local count

	for count in 1 200; do
		protect < <(seq "$count" | awk '{
			print "group add g" $1, "working east"
			print "lsp add", 1000 + $1, "group g" $1, "kernel"
			print "lsp add", 2000 + $1, "group end as", 1000 + $1 }')
		requests+=("$(count_requests lsp show)")
		expect_eq "The steps that end" "$(grep -c 'no such route' "$TMP/output")" $((2 * count))
	done
	expect_eq "The requests for 400 bindings, beside 2" "${requests[1]}" "${requests[0]}"
}

run_tests "$@"
