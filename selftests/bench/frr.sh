# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Silent failures in the L3VPN of networks/provider.sh, with every daemon running.

FRR_TRIALS=5

# failure_trials SUBJECT CASE
failure_trials()
{
	local -a outages
	local item i

	for item in ingress:pe1-p1 link:p1-p3 node:p3; do
		outages=()
		for ((i = 0; i < FRR_TRIALS; i++)); do
			# The cut falls anywhere between two BFD packets.
			pause $((RANDOM % 100))
			customer_outage silent "${item#*:}"
			outages+=($((REPLY * 1000000)))
		done
		mapfile -t outages < <(printf '%s\n' "${outages[@]}" | sort -n)
		figure "$1" "$2, ${item%:*}" outage ns "$FRR_TRIALS" "${outages[FRR_TRIALS / 2]}" \
			"${outages[-1]}"{,}
	done
}

# frr_trials sr|ldp CASE
frr_trials()
{
	RANDOM=1
	IGP=isis LABELS=$1 PROTECTED=yes
	use_l3vpn
	watch_only_customers
	build_provider
	failure_trials "$US" "$2"
	unprotect_provider
	failure_trials "FRR with bfdd" "$2"
}

bench_frr_sr()
{
	frr_trials sr "Segment routing"
}

bench_frr_ldp()
{
	frr_trials ldp "LDP"
}
