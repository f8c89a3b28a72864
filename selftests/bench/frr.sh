# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# A silent cut in the network of networks/frr.sh, with every daemon running.

FRR_TRIALS=10

# Both directions at one moment, which cut_link would take two processes for.
drop_at_a()
{
	tc -n "$NS-a" -batch - <<-EOF
		qdisc replace dev a-b clsact
		filter $1 dev a-b ingress pref 999 ${2-}
		filter $1 dev a-b egress pref 999 ${2-}
	EOF
}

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
		drop_at_a add "matchall action trap"
		# isisd reads frames before that filter does.
		silence b-a
		WAIT=60000 await_flow main b-c
		# What convergence loses counts too.
		await_way a-d
		pause 200
		collect
		outages+=($((${seen[main.lost]} * 1000000)))
		drop_at_a del
		unsilence b-a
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

	# With both TI-LFA and bfdd, FRR 8.4 keeps the dead next hop in the label's route.
	[[ $1 != sr ]] || use_ti_lfa no
	use_bfdd ""
	cut_trials "FRR" "$2, bfdd 10 ms x 3" await_way a-b
	use_bfdd no
	[[ $1 != sr ]] || use_ti_lfa ""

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

# use_ti_lfa ""|no
use_ti_lfa()
{
	vty a -c configure -c "interface a-b" -c "$1 isis fast-reroute ti-lfa"
}

bench_frr_sr()
{
	frr_trials sr "Segment routing"
}

bench_frr_ldp()
{
	frr_trials ldp "LDP"
}
