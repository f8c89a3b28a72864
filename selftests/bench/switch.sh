# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# From a trigger's frame going in to the first data frame coming out on the backup.

# Bytes that the kernel has given out to objects, in KiB.
kernel_memory()
{
	awk '/^(Slab|Percpu|VmallocUsed):/ { sum += $2 } END { print sum }' /proc/meminfo
}

# timed METRIC LSPS COMMAND...
timed()
{
	local start

	now
	start=$NOW
	"${@:3}" >/dev/null 2>"$TMP/warnings" || fail "$(<"$TMP/warnings")"
	now
	single "$US" "$2 LSPs" "$1" ns $(((NOW - start) * 1000))
}

# each_trigger CASE COUNT LSPS [PROBE-WORD]...
each_trigger()
{
	local path=(mp r path replace w dev r-t-2 via "${ip4[t-r-2]}" trigger bfd)

	# Beside a fis trigger, each repair would wait for an FRS.
	"${path[@]}"
	show r trigger bfd
	bfd_fault t-r-2 "${field[bfd.discr]}"
	trials "$US" "BFD Down, $1" "${@:2}"
	"${path[@]}" trigger fis trigger alert
	fis_fault t-r-2
	trials "$US" "FIS, $1" "${@:2}"
	alert_fault t-r-2
	trials "$US" "alert, $1" "${@:2}"
}

# with_lsps COUNT: time loading and unloading them too.
with_lsps()
{
	local before

	protection >"$TMP/bare"
	{ protection && bindings "$1" g; } >"$TMP/full"
	mp r apply "$TMP/bare" 2>/dev/null
	pause 1000
	before=$(kernel_memory)

	timed apply "$1" mp r apply "$TMP/full"
	(($1 < 100000)) ||
		single "$US" "$1 LSPs" memory bytes $((($(kernel_memory) - before) * 1024 / $1))
	each_trigger "$1 LSPs" 1000 "$1"
	timed save "$1" mp r save
	timed flush "$1" mp r apply "$TMP/bare"
}

bench_switch()
{
	local count

	three_links
	for count in 1 1000 100000 1000000; do
		with_lsps "$count"
	done
}

bench_realtime()
{
	three_links
	with_lsps 100000
}

bench_rewrite()
{
	local count

	three_links
	fis_fault t-r-2
	for count in 1 1000 100000 1000000; do
		start_rewriter "$count" "${ip4[t-r-2]}" 7ff81001 7ff81002
		trials "$REWRITE" "FIS, $count LSPs" $((count > 100000 ? 1 : count > 1000 ? 5 : 100)) \
			"$count"
		stop_job rewriter
	done
}

bench_ovs()
{
	local count

	three_links
	start_ovs bfd:min_tx=1000 bfd:min_rx=1000
	bfd_fault t-r-2 "$(ovs_discriminator)"
	for count in 1 1000; do
		ovs_flows "$count"
		trials "$OVS" "BFD Down, $count LSPs" $((count > 1 ? 20 : 100)) "$count" rest 50000 \
			sweep "$count"
	done
}

# The last group is the last that the module reaches.
bench_groups()
{
	local count=100000 sharing

	three_links
	for sharing in "one path" "a path each"; do
		{
			protection | sed 's/ trigger bfd$//'
			awk -v first="$FIRST_LABEL" -v count="$count" -v sharing="$sharing" \
				-v via="${ip4[t-r-2]}" 'BEGIN {
				for (i = first; i < first + count; i++) {
					path = sharing == "one path" ? "w" : "w" i
					if (path != "w")
						print "path add " path " dev r-t-2 via " via " trigger fis"
					print "group add g" i " working " path " backup b wtr 0"
				}
			}'
			bindings "$count"
		} >"$TMP/r.conf"
		mp r apply "$TMP/r.conf" 2>/dev/null
		fis_fault t-r-2
		trials "$US" "FIS, $count groups on $sharing" 20 "$count" rest 500000
	done

	mp r notify add up trigger fis to dev r-t via "${ip4[t-r]}" label 100 duration 0
	trials "$US" "The same, and a FIS sent on" 20 "$count" rest 500000
}
