# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# BFD in numbers, and on a busy router.

# sessions ROUTER PEER COUNT [INTERVAL]
sessions()
{
	local label

	echo "port add $1-$2"
	for ((label = 1000; label < 1000 + $3; label++)); do
		echo "trigger add s$label bfd dev $1-$2 via ${ip4[$2-$1]} push $label in $label interval ${4:-3300}us"
	done
}

# read_all OBJECT: both routers', for the next two.
read_all()
{
	mp a -j "$1" show >"$TMP/a.json"
	mp b -j "$1" show >"$TMP/b.json"
	{ json_fields <"$TMP/a.json" && json_fields <"$TMP/b.json"; } >"$TMP/fields"
}

# total KEY [VALUE]: the sum of that key, or how many have that value.
total()
{
	awk -v key="$1" -v value="${2-}" '
		$1 ~ key { sum += value == "" ? $2 : $2 == value }
		END { print sum + 0 }' "$TMP/fields"
}

most()
{
	awk -v key="$1" '$1 ~ key && $2 > most { most = $2 } END { print most + 0 }' "$TMP/fields"
}

# In hundredths of a second.
idle_time()
{
	local idle

	read -r _ idle </proc/uptime
	echo $((10#${idle/./}))
}

# endpoints COUNT INTERVAL: both ends of half as many sessions, and a trigger that fails switches a group.
endpoints()
{
	local router peer label

	for router in a b; do
		[[ $router == a ]] && peer=b || peer=a
		{
			sessions "$router" "$peer" $(($1 / 2)) "$2"
			echo "path add spare local"
			for ((label = 1000; label < 1000 + $1 / 2; label++)); do
				echo "path add w$label local trigger s$label"
				echo "group add g$label working w$label backup spare wtr 0"
			done
		} >"$TMP/$router.conf"
		mp "$router" apply "$TMP/$router.conf" 2>/dev/null
	done
}

# under_load COUNT INTERVAL SECONDS: flaps are counted from the start.
under_load()
{
	local case="$1 endpoints at $2 us, $3 s" idle switches

	topology a-b
	endpoints "$1" "$2"
	pause 3000
	idle=$(idle_time)
	pause $(($3 * 1000))
	single "$US" "$case" busy % $((100 * $(nproc) - ($(idle_time) - idle) / $3))

	read_all trigger
	single "$US" "$case" "Up at full rate" "" "$(total detection_time $((3 * $2)))"
	single "$US" "$case" "longest interval" ns "$(most tx_interval)000"
	single "$US" "$case" "late to send" ns "$(most tx_lateness)000"
	single "$US" "$case" "late to receive" ns "$(most rx_lateness)000"
	read_all group
	switches=$(total switch.count)
	single "$US" "$case" flaps "" $(((switches + 1) / 2))

	# Each group switches there and back. Then all sessions come Up together.
	cut_link a-b
	pause 500
	mend_link a-b
	pause 4000
	read_all group
	single "$US" "$case" "flaps at a repair" "" $((($(total switch.count) - switches + 1) / 2 - $1))
	single "$US" "$case" "not back" "" $(($1 - $(total '[0-9].state$' normal)))
}

bench_bfd_1024()
{
	under_load 1024 3300 "${BFD_SECONDS:-30}"
}

bench_bfd_64()
{
	under_load 64 250 "${BFD_SECONDS:-30}"
}

# As many as max_rate admits at each end.
bench_bfd_overload()
{
	under_load 6400 3300 "${BFD_SECONDS:-10}"
}

is_slowed()
{
	[[ $(mp a trigger show) == *slowed-to* || $(mp b trigger show) == *slowed-to* ]]
}

# The most endpoints that those CPUs carry at full rate, in steps. Two CPUs count only on the wall clock.
bench_bfd_cpus()
{
	local parameter=/sys/module/mpls_protect/parameters/bfd_cpus step=100 cpus count

	topology a-b
	for cpus in 0 0-1; do
		echo "$cpus" >"$parameter"
		for ((count = step; ; count += step)); do
			endpoints "$count" 20000
			pause 3000
			! is_slowed || break
		done
		single "$US" "20 ms, CPUs $cpus" endpoints "" $((count - step))
		endpoints 0 20000
	done
}

bfdd_is_up()
{
	[[ $(bfdd_changes c "-> up") == [1-9]* ]]
}

# Both ends of a session share the CPU and stall together, so the gaps on the wire tell more.
bench_hogs()
{
	local cpu downs

	topology a-b c-d r-x
	configure a <<-EOF
		$(sessions a b 1)
		path add w dev a-b via ${ip4[b-a]} trigger s1000
		path add b local
		group add g working w backup b wtr 0
	EOF
	configure b < <(sessions b a 1)
	start_bfdd c "${ip4[c-d]}" "${ip4[d-c]}" 10 3
	start_bfdd d "${ip4[d-c]}" "${ip4[c-d]}" 10 3
	wait_for 20000 bfdd_is_up
	pause 3000
	downs=$(bfdd_changes c "up -> down")

	spawn ours probe gaps "$(at b-a)"
	spawn theirs probe gaps "$(at d-c)"
	read_job ours
	read_job theirs
	stock_labels 500000
	for ((cpu = 0; cpu < $(nproc); cpu++)); do
		spawn "fair$cpu" taskset -c "$cpu" probe hog 0 1000 0
		spawn "realtime$cpu" taskset -c "$cpu" probe hog 99 200 800
	done
	probe reroute "$FIRST_LABEL" 500000 "$(at r-x)" "${ip4[x-r]}"

	stop_job ours
	record "$US" "3.3 ms x 3" < <(printf '%s\n' "${JOB_LINES[@]}")
	show a group g
	single "$US" "3.3 ms x 3" "false switches" "" "${field[switch.count]-0}"
	stop_job theirs
	record bfdd "10 ms x 3" < <(printf '%s\n' "${JOB_LINES[@]}")
	single bfdd "10 ms x 3" "false Downs" "" $(($(bfdd_changes c "up -> down") - downs))
}
