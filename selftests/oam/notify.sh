#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# FIS and FRS on the wire: formats, relaying, timers and loops.
#
#   a --+
#       b --- c      LSPs run from a and z to c, and notifications the other way.
#   z --+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/messages.sh
source "$SELFTESTS/networks/messages.sh"

# One message for each change, and then silence.
ONCE="duration 0 refresh 60min"

setup()
{
	topology a-b z-b b-c
	TO_A="to dev b-a via ${ip4[a-b]}"
	TO_B="to dev c-b via ${ip4[b-c]}"
	FROM_C="fis dev b-c from ${ip4[c-b]}"
}

# root TEXT: the rest of a notify at c, which reports a manual trigger.
root()
{
	configure c <<-EOF
		trigger add t manual
		notify add n trigger t $*
	EOF
	await_state c "notify n" target.0.hop.resolved=true
}

fail_and_clear()
{
	mp c trigger set t fail
	pause $((30 * SLOW))
	mp c trigger set t clear
	pause $((30 * SLOW))
}

# expect_relayed GLOB TAP LABEL: a capture there hears a fault come and go.
expect_relayed()
{
	start_capture heard match "$1" "$2"
	fail_and_clear
	stop_messages heard
	expect_eq "What came" "${messages[*]}" "$2 FIS $3 $2 FRS $3"
}

test_udp_tree_translates_labels()
{
	configure b <<-EOF
		trigger add t $FROM_C label 300
		notify add n trigger t $TO_A label 100 to dev b-z via ${ll6[z-b]} label 200 $ONCE
	EOF
	root "$TO_B label 300 $ONCE"
	await_state b "notify n" target.0.hop.resolved=true target.1.hop.resolved=true

	expect_relayed "$FIS_UDP" a-b 100
	expect_match "The FIS" "${frames[0]}" "*1001000100064000"
	expect_decoded heard udp "ip.src=${ip4[b-a]}" ip.ttl=255 ip.dsfield.dscp=48 udp.dstport=1021
	expect_relayed "$FIS_UDP" z-b 200
	expect_match "The hop limit" "${frames[0]}" "*86dd6c000000001011ff*"
	expect_drops b
}

test_port_and_channel_are_configurable()
{
	local net="net set fis-port 2000 fis-channel 0x7ffa"

	configure b <<-EOF
		$net
		port add b-c
		trigger add udp $FROM_C label 300
		trigger add label fis in 301
		notify add a trigger udp $TO_A push 100 $ONCE
		notify add z trigger label to dev b-z via ${ip4[z-b]} label 200 $ONCE
	EOF
	root "$TO_B label 300 $TO_B push 301 $ONCE"
	fail_and_clear
	expect_state b trigger {0,1}.change.count=0

	# shellcheck disable=SC2086
	mp c $net
	fail_and_clear
	expect_relayed "*0000d???10007ffa100[12]*" a-b 100
	expect_relayed "*07d007d0????????100[12]*" z-b 200
}

test_labelled_tree_swaps_labels()
{
	configure b <<-EOF
		port add b-c
		trigger add t fis in 300
		notify add n trigger t $TO_A push 100 to dev b-z via ${ip6[z-b]} push 200 $ONCE
	EOF
	root "$TO_B push 300 $ONCE"
	await_state b "notify n" target.0.hop.resolved=true target.1.hop.resolved=true

	expect_relayed "$FIS_LABELLED" z-b 200
	expect_relayed "$FIS_LABELLED" a-b 100
	expect_match "The FIS" "${frames[0]}" "*10007ff810010000"
	expect_decoded heard mpls mpls.label=100,13 mpls.exp=7,7 pwach.channel_type=0x7ff8

	# Each hop may choose for itself.
	# shellcheck disable=SC2086
	mp b notify replace n trigger t $TO_A label 101 $ONCE
	expect_relayed "$FIS_UDP" a-b 101
	expect_drops b
}

test_only_the_neighbour_is_believed()
{
	local fis=100100010012c000 to=(udp "${ip4[b-c]}" port 1021 ttl 255)

	configure b <<-EOF
		trigger add t $FROM_C label 300
		notify add n trigger t $TO_A label 100 $ONCE
	EOF
	ip_batch c <<<"address add 192.0.2.9/32 dev c-b"
	send c "${to[@]}" hex 100200010012c000
	await_state b "notify n" target.0.hop.resolved=true

	start_capture heard match "$FIS_UDP" a-b
	send c "${to[@]}" hex 100100010012d000 also hex 200100010012c000 also hex 100300010012c000 \
		also hex 100100020012c000 also hex $fis ttl 254 also ttl 255 src 192.0.2.9
	send z udp "${ip4[b-z]}" port 1021 ttl 255 hex $fis
	pause $((30 * SLOW))
	timed send c "${to[@]}" hex 10010002000630000012cfff
	stop_messages heard
	expect_eq "What came" "${messages[*]}" "a-b FIS 100"
	expect_delay "the FIS" "${times[0]}" 0
	expect_drops b fis-no-trigger=3 fis-malformed=3 udp-ttl=1
}

# many_labels ADDR: 448 of them, from seven notifies.
many_labels()
{
	local n label

	echo "trigger add t manual"
	for ((n = 0; n < 7; n++)); do
		printf "notify add n%d trigger t interval %dms duration %dms refresh %dms" "$n" \
			$((20 * SLOW)) $((30 * SLOW)) $((200 * SLOW))
		for ((label = 1000 + 64 * n; label < 1064 + 64 * n; label++)); do
			printf " to dev c-b via %s label %d" "$1" "$label"
		done
		echo
	done
}

# expect_packed ADDR MTU COUNT...: the first messages, their repeat, and their refresh.
expect_packed()
{
	local counts=("${@:3}") i round
	local -a words labels

	ip -n "$NS-c" link set c-b mtu "$2"
	many_labels "$1" | configure c
	await_state c "notify n0" target.0.hop.resolved=true
	start_capture heard match "*03fd03fd????????1001*" count $((3 * ${#counts[@]})) b-c
	mp c trigger set t fail
	await_messages heard
	for round in 0 1 2; do
		labels=()
		for i in "${!counts[@]}"; do
			read -ra words <<<"${messages[round * ${#counts[@]} + i]}"
			expect_eq "The labels in packet $i of round $round" $((${#words[@]} - 2)) "${counts[i]}"
			labels+=("${words[@]:2}")
		done
		expect_eq "The labels" "$(printf '%s\n' "${labels[@]}" | sort -n)" "$(seq 1000 1447)"
	done
	i=${frames[0]##* }
	expect_eq "The length of the first packet" $((${#i} / 2 - 14)) "$2"
	mp c trigger set t clear
}

test_labels_share_packets_up_to_the_mtu()
{
	local label

	expect_packed "${ip6[b-c]}" 1500 362 86
	expect_packed "${ip4[b-c]}" 800 192 192 64
	expect_packed "${ip4[b-c]}" 1500 367 81

	# A relay with a notify for each LSP sends on one packet for one.
	for label in 1000 1100 1200 1366 2000; do
		echo "trigger add t$label $FROM_C label $label"
		echo "notify add n$label trigger t$label $TO_A label $((label + 5000)) $ONCE"
	done | configure b
	await_state b "notify n1000" target.0.hop.resolved=true
	start_capture heard match "*03fd03fd????????1001*" a-b
	send c udp "${ip4[b-c]}" port 1021 ttl 255 hex "10010004 003e8000 0044c000 004b0000 00556000"
	pause $((10 * SLOW))
	stop_messages heard
	expect_eq "What came" "${messages[0]}" "a-b FIS 6000 6100 6200 6366"
}

test_datagrams_that_gro_has_joined()
{
	local label

	on c ethtool -K c-b tso off
	on b ethtool -K b-c gro on rx-udp-gro-forwarding on
	for label in 1000 1447; do
		echo "trigger add t$label $FROM_C label $label"
	done | configure b
	many_labels "${ip4[b-c]}" | configure c
	await_state c "notify n0" target.0.hop.resolved=true
	start_capture heard match "*03fd03fd????????1001*" count 1 b-c
	mp c trigger set t fail
	await_capture heard
	label=${frames[0]##* }
	expect_eq "The length of what came" $((${#label} / 2 - 14)) $((28 + 2 * 4 + 448 * 4))
	expect_state b trigger 0.failed=true 1.failed=true
}

test_interval_duration_and_refresh()
{
	local t1=$((20 * SLOW)) refresh=$((500 * SLOW)) change i

	root "$TO_B label 300 interval ${t1}ms duration $((t1 * 11 / 2))ms refresh ${refresh}ms"
	for change in "fail FIS 1" "clear FRS 2"; do
		start_capture heard match "*03fd03fd????????100${change##* }*" count 10 b-c
		timed mp c trigger set t "${change%% *}"
		await_messages heard
		change=${change#* }
		expect_eq "What came" "$story" "b-c ${change% *} 300"
		for i in 0 1 2 3 4 5; do
			expect_delay "message $i" "${times[i]}" $((i * t1))
		done
		expect_between "The wait for the first refresh" $((times[6] - times[5])) 0 \
			$(((refresh + SLOW) * MS))
		for i in 7 8 9; do
			expect_between "The time between refreshes" $((times[i] - times[i - 1])) \
				$(((refresh - SLOW) * MS)) $(((refresh + SLOW) * MS))
		done
	done
}

test_hold_off_and_wtr_delay_only_faults_found_here()
{
	local t5=$((100 * SLOW)) t6=$((300 * SLOW))

	configure b <<-EOF
		trigger add here manual
		trigger add there $FROM_C label 300
		notify add n trigger here trigger there $TO_A label 100 $ONCE hold-off ${t5}ms wtr ${t6}ms
	EOF
	root "$TO_B label 300 $ONCE"
	await_state b "notify n" target.0.hop.resolved=true

	# A short fault is never told, and the next has a whole hold-off of its own.
	start_capture heard match "$FIS_UDP" count 1 a-b
	mp b trigger set here fail
	pause $((t5 / 2))
	mp b trigger set here clear
	timed mp b trigger set here fail
	await_messages heard
	expect_eq "What came" "$story" "a-b FIS 100"
	expect_delay "the FIS" "${times[0]}" "$t5"

	start_capture heard match "$FIS_UDP" count 1 a-b
	mp b trigger set here clear
	pause $((t6 / 2))
	mp b trigger set here fail
	timed mp b trigger set here clear
	await_messages heard
	expect_eq "What came" "$story" "a-b FRS 100"
	expect_delay "the FRS" "${times[0]}" "$t6"

	start_capture heard match "$FIS_UDP" b-c a-b
	fail_and_clear
	stop_messages heard
	expect_eq "What came" "$story" "b-c FIS 300, a-b FIS 100, b-c FRS 300, a-b FRS 100"
	echo "The relay took $((times[1] - times[0])) ns"
	expect_between "The relay's delay of the FIS" $((times[1] - times[0])) 0 $((SLOW * MS))
	expect_between "The relay's delay of the FRS" $((times[3] - times[2])) 0 $((SLOW * MS))
}

test_new_notify_is_silent_until_it_knows()
{
	start_capture heard match "$FIS_UDP" count 1 a-b
	configure b <<-EOF
		trigger add t $FROM_C label 300
		notify add n trigger t $TO_A label 100
	EOF
	pause 1500
	timed send c udp "${ip4[b-c]}" port 1021 ttl 255 hex 100100010012c000
	await_messages heard
	expect_eq "The first word" "$story" "a-b FIS 100"
	expect_delay "it" "${times[0]}" 0

	configure b </dev/null
	start_capture heard match "$FIS_UDP" count 1 a-b
	timed configure b <<-EOF
		trigger add t $FROM_C label 300
		notify add n trigger t $TO_A label 100
	EOF
	await_messages heard
	expect_eq "The first word" "$story" "a-b FRS 100"
	expect_delay "it" "${times[0]}" 3000
}

test_loop_causes_no_storm()
{
	local hop here from to

	topology a-c
	for hop in "c a b" "b c a" "a b c"; do
		read -r here from to <<<"$hop"
		configure "$here" <<-EOF
			trigger add t manual
			trigger add fis fis dev $here-$from from ${ip4[$from-$here]} label 100
			notify add n trigger t trigger fis to dev $here-$to via ${ip4[$to-$here]} label 100
		EOF
	done

	# A fault, however short, goes round once and stays. That costs a burst, and refreshes.
	start_capture heard match "$FIS_UDP" a-b
	mp c trigger set t fail
	mp c trigger set t clear
	pause 5000
	stop_messages heard
	expect_eq "What came" "$story" "a-b FIS 100"
	expect_between "The count of messages" "${#messages[@]}" 90 107

	# An FRS goes round likewise, unless a refresh comes first and sends a FIS after it.
	start_capture heard match "$FIS_UDP" count 1 a-b
	await_capture heard
	start_capture heard match "$FIS_UDP" a-b
	mp c trigger set fis clear
	pause 5000
	stop_messages heard
	expect_eq "What came" "$story" "a-b FRS 100"
	expect_between "The count of messages" "${#messages[@]}" 90 107

	# The worst case: an FRS on the heels of a FIS.
	start_capture heard match "$FIS_UDP" a-b
	send c udp "${ip4[b-c]}" port 1021 ttl 255 hex 1001000100064000 also hex 1002000100064000
	pause 5000
	stop_messages heard
	expect_between "The count of messages" "${#messages[@]}" 90 215
}

test_flapping_neighbour_is_not_passed_on()
{
	configure b <<-EOF
		trigger add t $FROM_C label 300
		notify add n trigger t $TO_A label 100 interval $((10 * SLOW))ms
	EOF
	await_state b "notify n" target.0.hop.resolved=true
	start_capture heard match "$FIS_UDP" a-b
	send c udp "${ip4[b-c]}" port 1021 ttl 255 count 500 interval $((200 * SLOW)) \
		hex 100100010012c000 also hex 100200010012c000
	stop_messages heard
	expect_state b "trigger t" "change.count>=900"
	# At most a FIS, its repeat and an FRS in each interval.
	expect_between "The count of messages" "${#messages[@]}" 10 \
		$((3 * (times[-1] - times[0]) / (10 * SLOW * MS) + 3))
}

run_tests "$@"
