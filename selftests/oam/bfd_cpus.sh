#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --wall-clock --one-thread
# Which CPUs send BFD. A veth receives on the CPU that has sent, so c's firewall can tell.
#
#   b --- c

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

PARAMETER=/sys/module/mpls_protect/parameters/bfd_cpus
ONLINE=/sys/devices/system/cpu/cpu1/online

setup()
{
	local dev label

	[[ -w $ONLINE ]] || skip "There is no second CPU that can be taken offline"
	defer set_file "$PARAMETER" "$(<"$PARAMETER")"
	set_file "$PARAMETER" 0-1

	topology b-c
	for dev in b-c c-b; do
		peer_of "$dev"
		{
			echo "port add $dev"
			for label in 100 101; do
				echo "trigger add s$label bfd dev $dev via ${ip4[$PEER]} push $label in $label" \
					"interval $((20 * SLOW))ms multiplier 255"
			done
		} | configure "${dev%%-*}"
	done
	await_state b "trigger s100" bfd.state=up "bfd.tx_interval=$((20000 * SLOW))"
	await_state b "trigger s101" bfd.state=up "bfd.tx_interval=$((20000 * SLOW))"
	# A veth has a queue for each CPU, so a Down can be overtaken, and cost a second handshake.
	pause $((500 * SLOW))
	await_state c "trigger s100" bfd.state=up
	await_state c "trigger s101" bfd.state=up
	CHANGES=$(changes)
	on c nft -f - <<-EOF
		table netdev watch {
			set seen { typeof meta cpu . @nh,0,24; flags dynamic; }
			chain in {
				type filter hook ingress device c-b priority -1
				ether type 0x8847 add @seen { meta cpu . @nh,0,24 }
			}
		}
	EOF
}

set_file()
{
	echo "$2" >"$1"
}

# are_sent_on CPU CPU: the packets under labels 100 and 101, over a while, and on no other.
are_sent_on()
{
	on c nft flush set netdev watch seen
	pause $((100 * SLOW))
	on c nft list set netdev watch seen >"$TMP/seen"
	[[ $(grep -oE '[0-9]+ \. 0x6[45]e' "$TMP/seen" | sort -k 3 | paste -sd ' ') == "$1 . 0x64e $2 . 0x65e" ]]
}

changes()
{
	show c trigger
	echo "${field[0.change.count]} ${field[1.change.count]}"
}

expect_no_failure()
{
	expect_eq "The sessions' changes" "$(changes)" "$CHANGES"
}

test_sessions_spread_over_the_cpus_that_are_allowed()
{
	wait_for 10000 are_sent_on 0 1
	expect_state b "trigger s101" bfd.cpu=1

	set_file "$PARAMETER" 0
	wait_for 10000 are_sent_on 0 0
	expect_state b "trigger s101" bfd.cpu=0
	set_file "$PARAMETER" 1
	wait_for 10000 are_sent_on 1 1

	expect_status 1 "Invalid argument" set_file "$PARAMETER" ""
	expect_eq "The CPUs" "$(<"$PARAMETER")" 1
	expect_no_failure
}

test_sessions_outlive_their_cpu_and_return_to_it()
{
	wait_for 10000 are_sent_on 0 1
	defer set_file "$ONLINE" 1
	set_file "$ONLINE" 0
	wait_for 10000 are_sent_on 0 0
	set_file "$ONLINE" 1
	wait_for 10000 are_sent_on 0 1
	expect_no_failure
}

run_tests "$@"
