# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A silent cut in the network of networks/frr.sh, with every daemon running.

FRR_TRIALS=10

# cut_trials SUBJECT CASE READY-COMMAND...
cut_trials()
{
	local -a outages=()
	local i

	listen b-a b-c
	for ((i = 0; i < FRR_TRIALS; i++)); do
		"${@:3}"
		# The IGP's back-off timers run out, and the cut falls anywhere between two hellos.
		pause $((5000 + RANDOM % 1000))
		start_flow h-a labels "$LABEL"
		await_flow main b-a
		cut_link a-b
		WAIT=60000 await_flow main b-c
		# What convergence loses counts too.
		await_way a-d
		pause 200
		collect
		outages+=($((${seen[main.lost]} * 1000000)))
		mend_link a-b
	done

	mapfile -t outages < <(printf '%s\n' "${outages[@]}" | sort -n)
	figure "$1" "$2" outage ns "$FRR_TRIALS" "${outages[FRR_TRIALS / 2]}" "${outages[-1]}"{,}
}

# frr_trials sr|ldp CASE
frr_trials()
{
	local router

	RANDOM=1
	frr_network "$1"
	for router in a b; do
		start_daemon "$router" bfdd <<-EOF
			bfd
			 profile fast
			  transmit-interval 10
			  receive-interval 10
		EOF
	done
	cut_trials "FRR" "$2, hellos 1 s x 3" await_way a-b

	use_bfdd ""
	cut_trials "FRR" "$2, bfdd 10 ms x 3" await_way a-b
	use_bfdd no

	protect_network "$1" 10ms
	cut_trials "$US" "$2, BFD 10 ms x 3" await_protected
}

# use_bfdd ""|no: on the link that is cut.
use_bfdd()
{
	local dev

	for dev in a-b b-a; do
		vty "${dev%-*}" -c configure -c "interface $dev" -c "$1 isis bfd" \
			-c "$1 isis bfd profile fast"
	done
}

bench_frr_sr()
{
	frr_trials sr "TI-LFA"
}

bench_frr_ldp()
{
	frr_trials ldp "LDP"
}
