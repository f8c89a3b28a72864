# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The module on real drivers, in a guest with two pairs of NICs for each.
#
#   a --- b === c    working
#         +---- d    backup

# shellcheck source=selftests/lib/bfd.sh
source "$SELFTESTS/lib/bfd.sh"

DRIVERS=(virtio_net e1000e)
# In µs: BFD's intervals for a silent cut, each with a multiplier of 3.
CUT_INTERVALS=(3300 250)
# In µs: the settings of moderation, under BFD at 3.3 ms x 3.
MODERATIONS=(100 1000 5000 10000)
FAULTS=40
# In µs: the time between data packets, by up to twice which an outage is overstated.
FAULT_PACE=50

# summarise SUBJECT CASE METRIC NANOSECONDS...
summarise()
{
	local -a sorted

	mapfile -t sorted < <(printf '%s\n' "${@:4}" | sort -n)
	figure "$1" "$2" "$3" ns "${#sorted[@]}" "${sorted[(${#sorted[@]} - 1) / 2]}" \
		"${sorted[(${#sorted[@]} * 99 - 1) / 100]}" "${sorted[-1]}"
}

# outages silent|carrier SUBJECT CASE: from the last packet at c to the first at d.
outages()
{
	local -a gaps=()
	local tries=0

	listen c-b d-b
	while ((${#gaps[@]} < FAULTS)); do
		((++tries <= 2 * FAULTS)) || fail "$2, $3: traffic switches without a fault"
		await_state b "group g" active=east unprotected=false
		[[ $1 != silent ]] || await_up t b c
		start_flow a-b labels 100 interval "$FAULT_PACE"
		await_flow main c-b
		# At any point of BFD's cycle and of the kernel's tick.
		read -rt "0.00$((1000 + RANDOM % 8000))" -u "$_never" || true
		moves_to d-b break_nics "$1" b-c
		collect
		[[ ${seen[main.route]} != "$WORKING, $BACKUP" ]] ||
			gaps+=($((${seen[main.run.1.first]} - ${seen[main.run.0.last]})))
		mend_nics "$1" b-c
		await_link b-c
	done
	summarise "$2" "$3" outage "${gaps[@]}"
	((tries == FAULTS)) || single "$2" "$3" "spoilt trials" "" $((tries - FAULTS))
}

# far_session INTERVAL
far_session()
{
	configure c <<-EOF
		port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]} interval $1us
	EOF
}

driver_cuts()
{
	local interval

	topology a-b b-d
	NIC=$1 topology b-c
	for interval in "${CUT_INTERVALS[@]}"; do
		protect "bfd dev b-c via ${ip4[c-b]} interval ${interval}us"
		far_session "$interval"
		outages silent "$1" "silent cut, $interval us x 3"
	done
}

driver_link_down()
{
	topology a-b b-d
	INTX=1 NIC=$1 topology b-c
	protect ""
	outages carrier "$1" "link down"
}

# In ns, over all CPUs.
busy_time()
{
	awk '$1 == "now" { now = $3 } $1 == ".idle_sleeptime" { idle += $3; cpus++ }
		END { printf "%.0f\n", now * cpus - idle }' /proc/timer_list
}

# flood_cost LABEL PACKETS-OUT: set COST. A NIC leaves work to its interrupts, so this counts all
# the time that the guest is not idle.
flood_cost()
{
	local data before sent

	data=$(frame a-b "$1")
	read_json ip -n "$NS-b" -j -s link show b-c
	sent=${field[stats64.tx.packets]}
	before=$(busy_time)
	probe flood "$(at a-b)" "$data" >/dev/null
	pause 50
	COST=$((($(busy_time) - before) / 20000))
	read_json ip -n "$NS-b" -j -s link show b-c
	expect_between "The packets forwarded" $((${field[stats64.tx.packets]} - sent)) "$2" $(($2 + 20))
}

driver_swaps()
{
	local dropped

	NIC=$1 topology a-b b-c
	ip -n "$NS-b" neighbour replace "${ip4[c-b]}" lladdr "${mac[c-b]}" dev b-c
	ip_batch b -M <<<"route add 100 as 200 via inet ${ip4[c-b]} dev b-c"
	# So that c costs nothing.
	break_nics silent b-c
	flood_cost 99 0
	dropped=$COST
	flood_cost 100 20000
	single "$1" "stock swap" packet ns $((COST - dropped))

	configure b <<-EOF
		port add b-a
		path add w dev b-c via ${ip4[c-b]}
		group add g working w
		lsp add 101 group g as 201
	EOF
	flood_cost 101 20000
	single "$1" "protected swap" packet ns $((COST - dropped))
}

# moderated_gaps SUBJECT CASE
moderated_gaps()
{
	local changes

	show b trigger t
	changes=${field[change.count]}
	spawn gaps probe gaps "$(at b-c)"
	read_job gaps
	pause 3000
	stop_job gaps
	record "$1" "$2" < <(printf '%s\n' "${JOB_LINES[@]}")
	show b trigger t
	single "$1" "$2" "false failures" "" $(((${field[change.count]} - changes + 1) / 2))
}

driver_moderation()
{
	local usecs

	topology a-b b-d
	NIC=$1 topology b-c
	protect "bfd dev b-c via ${ip4[c-b]} interval 3.3ms"
	far_session 3300
	await_up t b c
	moderated_gaps "$1" "default moderation"
	for usecs in "${MODERATIONS[@]}"; do
		defer_interrupts b-c "$usecs"
		moderated_gaps "$1" "gro_flush_timeout $usecs us"
		defer_interrupts b-c 0
		await_up t b c
	done

	# QEMU 7.2's virtio-net has no moderation of its own.
	[[ $1 == e1000e ]] || return 0
	for usecs in "${MODERATIONS[@]}"; do
		await_up t b c
		throttle_interrupts b-c "$usecs"
		moderated_gaps "$1" "rx-usecs $usecs"
	done
}

# While other frames keep NAPI polling, GRO holds on to a datagram until the kernel's next tick.
driver_udp_gro()
{
	local setting

	NIC=$1 topology b-c
	configure b <<<"trigger add t bfd dev b-c via ${ip4[c-b]} udp interval 3.3ms"
	configure c <<<"trigger add t bfd dev c-b via ${ip4[b-c]} udp interval 3.3ms"
	await_up t b c
	defer_interrupts b-c 100
	start_flow c-b raw type 0x88b5 interval 200
	for setting in off on; do
		on b ethtool -K b-c rx-udp-gro-forwarding "$setting"
		moderated_gaps "$1" "UDP, 100 us, UDP GRO $setting"
	done
}

# each_driver PART...: with routers and NICs of its own.
each_driver()
{
	local driver part

	for driver in "${DRIVERS[@]}"; do
		for part; do
			isolated "$driver-$part" "driver_$part" "$driver"
		done
	done
}

bench_drivers()
{
	each_driver cuts link_down swaps moderation udp_gro
}

# Through taps, with offloads and two queues. That takes the wall clock, and so a gentler pace.
bench_drivers_on_taps()
{
	CUT_INTERVALS=(20000) FAULTS=20 FAULT_PACE=1000
	each_driver cuts link_down
}
