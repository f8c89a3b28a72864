# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# BFD in numbers, and on a busy router.

# sessions ROUTER PEER COUNT
sessions()
{
	local label

	echo "port add $1-$2"
	for ((label = 1000; label < 1000 + $3; label++)); do
		echo "trigger add s$label bfd dev $1-$2 via ${ip4[$2-$1]} push $label in $label interval 3.3ms"
	done
}

# total KEY [VALUE]: over both routers' triggers, the sum of that key, or how many have that value.
total()
{
	mp a -j trigger show >"$TMP/a.json"
	mp b -j trigger show >"$TMP/b.json"
	{ json_fields <"$TMP/a.json" && json_fields <"$TMP/b.json"; } | awk -v key="$1" -v value="${2-}" '
		$1 ~ key { sum += value == "" ? $2 : $2 == value }
		END { print sum + 0 }'
}

# In hundredths of a second.
idle_time()
{
	local idle

	read -r _ idle </proc/uptime
	echo $((10#${idle/./}))
}

# endpoints COUNT SECONDS
endpoints()
{
	local seconds=$2 idle changes

	topology a-b
	configure a < <(sessions a b $(($1 / 2)))
	configure b < <(sessions b a $(($1 / 2)))
	pause 2000
	single "$US" "$1 endpoints, $seconds s" "Up at full rate" "" "$(total detection_time 9900)"

	changes=$(total change.count)
	idle=$(idle_time)
	pause $((seconds * 1000))
	single "$US" "$1 endpoints, $seconds s" "busy" % \
		$((100 * $(nproc) - ($(idle_time) - idle) / seconds))
	single "$US" "$1 endpoints, $seconds s" "flaps" "" \
		$((($(total change.count) - changes + 1) / 2))
}

bench_bfd_512()
{
	endpoints 512 30
}

# This saturates an emulated CPU, so it is kept short.
bench_bfd_1024()
{
	endpoints 1024 3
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
