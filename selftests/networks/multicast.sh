# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# IP multicast over the trees of draft-zhao-mpls-mldp-protections-00: the flows v4 and v6
# enter the head-end tv, and a socket at each leaf counts them.

# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

GROUP4=233.252.0.1
GROUP6=ff0e::db8:0:1

# A packet goes every 2 ms. The examples detect a failure in 30 ms, and may take 10 more
# to tell the router that acts on it.
PACE=$((2000 * SLOW))
MOST_LOST=21

# route_groups ROUTER: into its head-end. IPv6 takes a group's source only from there.
route_groups()
{
	ip_batch "$1" <<-EOF
		address add 2001:db8::1/128 dev tv nodad
		route add $GROUP4/32 dev tv
		route add multicast $GROUP6/128 dev tv table local
	EOF
}

# join_groups DEV...: on each of these ports, whose routers are the LEAVES from now on.
join_groups()
{
	local -A commands=()
	local dev leaf

	for dev; do
		commands[${dev%%-*}]+="address add $GROUP4/32 dev $dev autojoin
			address add $GROUP6/128 dev $dev autojoin
		"
	done
	LEAVES=("${!commands[@]}")
	for leaf in "${LEAVES[@]}"; do
		ip_batch "$leaf" <<<"${commands[$leaf]}"
	done
	listen apart "${LEAVES[@]/%/:udp:9}"
}

await_streams()
{
	local leaf

	for leaf in "${LEAVES[@]}"; do
		await_flow "v6@$leaf" "$leaf:udp:9"
	done
}

# start_streams ROOT: and wait for them at every leaf.
start_streams()
{
	start_flow "$1" interval "$PACE" size 1200 flow v4 udp $GROUP4 also flow v6 udp $GROUP6
	await_streams
}

# Stop them, once they arrive at every leaf.
end_streams()
{
	await_streams
	collect
}

# expect_leaf LEAF CONDITION...: of both streams. Nothing came twice, unless one says so.
expect_leaf()
{
	expect_flow "v4@$1" "${@:2}"
	expect_flow "v6@$1" "${@:2}"
}

# expect_whole LEAF...
expect_whole()
{
	local leaf

	for leaf; do
		expect_leaf "$leaf" lost=0 reordered=0
	done
}

# expect_repaired LEAF...: each felt the failure, but only until it was detected.
expect_repaired()
{
	local leaf

	for leaf; do
		expect_leaf "$leaf" "lost>=1" "lost<=$MOST_LOST" reordered=0
		echo "$leaf lost ${seen[v4@$leaf.lost]} of ${seen[v4@$leaf.sent]}," \
			"and got ${seen[v4@$leaf.duplicated]} twice"
	done
}

# expect_copies ROOT "DEV..." "DEV LABELS"...: on those links, a packet makes just these.
expect_copies()
{
	local -a conditions=("${@:3}")

	# shellcheck disable=SC2086
	listen $2
	send "$1" udp $GROUP4
	collect
	conditions=("${conditions[@]/#/on.}")
	expect_flow main "${conditions[@]/%/=5}" lost=0 duplicated=$((5 * ($# - 3)))
	listen apart "${LEAVES[@]/%/:udp:9}"
}

# delay DEV MS: all that it sends.
delay()
{
	tc -n "$NS-${1%%-*}" qdisc add dev "$1" root netem delay $(($2 * SLOW))ms
}
