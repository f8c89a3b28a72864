#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# What a configuration may cost the host. A tenant is an unprivileged user who is
# root in a user namespace, and has a network namespace there.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

PARAMETERS=/sys/module/mpls_protect/parameters
HOP="dev lo via 192.0.2.2"

declare -A tenants=()

write_to()
{
	echo "$2" >"$1"
}

# set_parameter NAME VALUE: for this case.
set_parameter()
{
	defer write_to "$PARAMETERS/$1" "$(<"$PARAMETERS/$1")"
	write_to "$PARAMETERS/$1" "$2"
}

new_tenant()
{
	spawn "$1" setpriv --reuid=65534 --regid=65534 --clear-groups \
		unshare --map-root-user --net sh -c 'echo $$; exec cat'
	read_job "$1"
	tenants[$1]=$REPLY
}

# as TENANT COMMAND...
as()
{
	nsenter --target "${tenants[$1]}" --user --net "${@:2}"
}

# tenant_refused TEXT TENANT ARGUMENT...
tenant_refused()
{
	local before

	before=$(as "$2" mplsprot save)
	expect_status 2 "$1" as "$2" mplsprot "${@:3}"
	expect_eq "The configuration after a refusal" "$(as "$2" mplsprot save)" "$before"
}

# notify_of THOUSANDS: the words of one that is charged so many packets a second.
notify_of()
{
	local i

	echo "notify add n trigger t interval 1ms duration 0"
	for ((i = 0; i < $1; i++)); do
		echo "to $HOP push $((100 + i))"
	done
}

# shellcheck disable=SC2046,SC2086
test_rate_of_a_namespace()
{
	local why="more than 1000 control packets a second*max_rate"

	topology a b
	set_parameter max_rate 1000
	set_parameter max_userns_rate 0

	# Three sessions of 304 and their next hop's 10 leave 78.
	configure a <<-EOF
		net set carrier-poll 0
		port add lo
		trigger add t manual
		$(for i in 1 2 3; do echo "trigger add s$i bfd $HOP push 10$i in 10$i interval 3.3ms"; done)
		path add p $HOP
		path add q $HOP
	EOF
	expect_refusal "$why" a trigger add s4 bfd $HOP interval 12.8ms
	expect_refusal "$why" a trigger add quiet traffic timeout 4ms
	expect_refusal "$why" a $(notify_of 1)
	mp a trigger add s4 bfd $HOP interval 12.9ms
	expect_refusal "$why" a trigger replace s4 bfd $HOP interval 12.8ms
	expect_refusal "$why" a group add g working p backup q psc in 200
	expect_refusal "$why" a path add r dev lo via 192.0.2.3
	mp b trigger add s bfd $HOP udp interval 3.3ms

	# Over a lowered limit one can still slow down and delete, and that makes room.
	write_to "$PARAMETERS/max_rate" 100
	mp a trigger replace s1 bfd $HOP push 101 in 101 interval 1s
	mp a trigger del s2
	write_to "$PARAMETERS/max_rate" 1000
	mp a group add g working p backup q psc in 200

	# Now there is someone to tell of a lost carrier, so polling for that costs too.
	expect_refusal "$why" a net set carrier-poll 1ms
	mp a net set carrier-poll 2ms
	mp a group del g
	mp a net set carrier-poll 1ms
	expect_refusal "$why" a group add g working p backup q psc in 200
	expect_refusal "$why" a group add g working p backup q announce s1
	expect_refusal "$why" a notify add n trigger t to $HOP push 100 interval 1s
}

# shellcheck disable=SC2046
test_tenants_share_one_rate()
{
	local name

	for name in one two; do
		new_tenant $name
		as $name mplsprot trigger add t manual
	done
	as one mplsprot $(notify_of 15)
	tenant_refused "more than 20000 control packets a second*max_userns_rate" two $(notify_of 3)
	expect_status 1 "Permission denied" as two tee "$PARAMETERS/max_userns_rate" <<<100000

	stop_job one
	wait_for 5000 as two mplsprot $(notify_of 18) 2>/dev/null
	as two mplsprot notify del n
}

# paths COUNT: each to a next hop of its own.
paths()
{
	local i

	for ((i = 1; i <= $1; i++)); do
		printf "path add p%d dev out via 2001:db8::%x\n" "$i" "$i"
	done
}

# The kernel has one table of neighbours for all namespaces, of 1024 entries by default.
test_tenants_cannot_fill_the_neighbour_table()
{
	local why="more than 256 next hops*max_userns_hops" new=(dev out via 2001:db8::ffff)

	new_tenant one
	new_tenant two
	as one ip link add out up type dummy
	paths 257 | expect_status 2 ":257: *$why" as one mplsprot apply -
	paths 256 | as one mplsprot apply - &>/dev/null

	as one mplsprot trigger add t manual
	as one mplsprot path add known dev out via 2001:db8::1
	tenant_refused "$why" one trigger add s bfd "${new[@]}"
	tenant_refused "$why" one notify add n trigger t to "${new[@]}" push 100
	tenant_refused "$why" two path add p dev lo via 192.0.2.2
	topology a
	mp a path add p dev lo via 192.0.2.2

	as one mplsprot path del p256
	as two mplsprot path add p dev lo via 192.0.2.2
	as one mplsprot apply /dev/null &>/dev/null
}

# Set CHARGED to the bytes of kernel objects that the control group pays for.
read_charge()
{
	local key bytes

	CHARGED=0
	while read -r key bytes; do
		[[ $key != @(slab_unreclaimable|percpu|vmalloc) ]] || CHARGED=$((CHARGED + bytes))
	done <"$CGROUP/memory.stat"
}

# charge_is -ge|-le BYTES
charge_is()
{
	read_charge
	_why="$CHARGED bytes are charged; wanted $*"
	test "$CHARGED" "$@"
}

apply_in_cgroup()
{
	(
		write_to "$CGROUP/cgroup.procs" "$BASHPID"
		as one mplsprot apply - <"$TMP/file" &>"$TMP/output" || fail "$(<"$TMP/output")"
	)
	# The process itself is freed after a grace period.
	pause $((1000 * SLOW))
}

# costs BYTES COUNT LINE: the tenant adds so many of these, numbered at each @.
costs()
{
	local i

	for ((i = 100; i < 100 + $2; i++)); do
		echo "${3//@/$i}"
	done >>"$TMP/file"
	read_charge
	apply_in_cgroup
	wait_for 5000 charge_is -ge $((CHARGED + $1 * $2))
}

test_memory_is_charged_to_the_tenant()
{
	local root=/sys/fs/cgroup map full

	if [[ ! -e $root/cgroup.procs ]]; then
		mount -t cgroup2 none $root
		defer umount --lazy $root
	fi
	write_to $root/cgroup.subtree_control +memory
	CGROUP=$root/$NS
	mkdir "$CGROUP"
	defer rmdir "$CGROUP"
	new_tenant one
	: >"$TMP/file"
	apply_in_cgroup
	wait_for 5000 charge_is -le $((64 * 300 / 2))

	# No less than what each has to remember: names, labels, numbers or pairs.
	printf -v map "%d:16," {1001..4072}
	costs 64 300 "trigger add t@ manual"
	costs 128 300 "path add p@ $HOP trigger t@"
	costs 128 300 "group add g@ working p@"
	costs 4096 20 "notify add n@ trigger t@ interval 1min refresh 1min $(echo "to $HOP push "{100..163})"
	costs 32768 20 "group add m@ working p100 backup p101 merge sequence 16 window 16384"
	costs 24576 5 "lsp add @ group g100 pop inner map ${map%,}"

	full=$CHARGED
	stop_job one
	wait_for 20000 charge_is -le $((full / 10))
}

test_sessions_labels_branches_and_lines()
{
	local why="a namespace has 16000 BFD sessions at most" labels branches
	local session=(bfd dev gone via 192.0.2.2 push 16 interval 1min in)

	topology a
	printf -v labels "%d/" {101..116}
	printf -v branches "group g as %d " {101..356}
	configure a <<-EOF
		path add p $HOP push ${labels%/}
		group add g working p
		lsp add 100 $branches
	EOF
	expect_status 1 "16 labels" mp a path replace p dev lo via 192.0.2.2 push "${labels}117"
	expect_status 1 "more than 256 times" mp a apply - <<<"lsp add 100 $branches group g pop"
	printf "%262145s\n" x | expect_status 1 "longer than 262144" mp a apply -

	seq 16 16015 | sed "s/.*/trigger add s& ${session[*]} &/" >"$TMP/file"
	mp a apply "$TMP/file" &>/dev/null
	expect_status 2 "$why" mp a trigger add more bfd dev lo via 192.0.2.2
	mp a port add lo
	mp a trigger replace s16 bfd dev lo via 192.0.2.2 push 16 in 20000
	mp a trigger del s17
	mp a trigger add more bfd dev lo via 192.0.2.2
}

run_tests "$@"
