# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What a changed route costs mplsprot-sync, and what a busy writer costs a reader.

SYNC_TRIALS=21
SYNC_SECONDS=10

# follow_routes COUNT: that many routes with a bypass, the daemon, and the job "ip" to change them.
follow_routes()
{
	topology r-b r-d
	stock_labels "$1"
	probe reroute "$FIRST_LABEL" "$1" "$(at r-b)" "${ip4[b-r]}"
	sync_file r <<<"neighbour dev r-b via ${ip4[b-r]} bypass dev r-d via ${ip4[d-r]} push 9000"
	start_sync r
	WAIT=120000 await_log r "labels: $1 with a backup"
	spawn_on r ip ip -M -batch -
	pause 5000
}

# change_route LABEL AS
change_route()
{
	echo "route replace $1 as $2 via inet ${ip4[b-r]} dev r-b" >&"${_job_in[ip]}"
}

# From just before "ip" is told of the route, to the module's own time of the new binding.
bench_sync_change()
{
	local count=100000 i start
	local -a times=()

	follow_routes "$count"
	spawn monitor sh -c "exec mplsprot -n $NS-r -j monitor 2>&1"
	read_job monitor
	for ((i = 0; i < SYNC_TRIALS; i++)); do
		now
		start=$NOW
		change_route $((FIRST_LABEL + i * (count / SYNC_TRIALS))) 500000
		read_job monitor
		[[ $REPLY =~ \"time\":([0-9]+).*\"lsp\" ]] || fail "The monitor says: $REPLY"
		times+=($((BASH_REMATCH[1] - start * 1000)))
		pause 3100
	done

	mapfile -t times < <(printf '%s\n' "${times[@]}" | sort -n)
	figure mplsprot-sync "One route among $count" "to its binding" ns "$SYNC_TRIALS" \
		"${times[SYNC_TRIALS / 2]}" "${times[-1]}"{,}
}

bench_sync_churn()
{
	local count=10000 i start before after

	follow_routes "$count"
	read -r before _ <"/proc/${_job_pid[sync-r]}/schedstat"
	now
	start=$NOW
	for ((i = 0; i < 10 * SYNC_SECONDS; i++)); do
		change_route $((FIRST_LABEL + 97 * i)) 500000
		pause 100
	done
	now
	read -r after _ <"/proc/${_job_pid[sync-r]}/schedstat"

	await_state r "lsp $((FIRST_LABEL + 97 * (i - 1)))" route.0.push.0=500000
	single mplsprot-sync "Ten changes a second among $count" "CPU in each second" ns \
		$(((after - before) * 1000000 / (NOW - start)))
}

bench_busy_save()
{
	local count=100000 start

	topology r-b
	{
		printf '%s\n' "port add r-b" "path add p local" "group add g working p"
		bindings "$count" g
	} | mp r apply -
	spawn writer bash -c "for ((i = 16; ; i++)); do
		mplsprot -n $NS-r lsp replace 16 group g as \$((i + 1)); sleep 0.2; done"
	now
	start=$NOW
	mp r save >"$TMP/saved"
	now
	expect_eq "The bindings saved" "$(grep -c ^lsp "$TMP/saved")" "$count"
	single mplsprot "$count bindings, 5 changes a second" save ns $(((NOW - start) * 1000))
}
