# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# News that crosses several routers. BFD goes Down at n0, and r is the last that has to switch.

# chain HOPS: set CHAIN to n0, n1, ..., r.
chain()
{
	local i
	local -a links=(t-n0 t-p)

	CHAIN=(n0)
	for ((i = 1; i <= $1; i++)); do
		CHAIN+=("n$i")
		((i < $1)) || CHAIN[i]=r
		links+=("${CHAIN[i - 1]}-${CHAIN[i]}")
	done
	three_links "${links[@]}" "${@:2}"
}

# chain_trials CASE: first the peer says Down, and then its link is cut.
chain_trials()
{
	show n0 trigger link
	bfd_fault t-n0 "${field[bfd.discr]}"
	trials "$US" "$1" 200 1 rest 20000

	tc -n "$NS-t" qdisc add dev t-n0 clsact
	tc -n "$NS-t" filter add dev t-n0 ingress protocol ip matchall action drop
	wire_to_peer n0-t
	mp n0 trigger replace link bfd dev n0-t via "$FAR" udp interval 250us
	FAULT=(cut "$(at t-p)" from "$(at t-n0)")
	trials "$US" "$1, silent cut, 250us x 3" 200 1 rest 20000
}

# end_of_chain TRIGGER
end_of_chain()
{
	cat <<-EOF
		port add r-t
		port add r-${CHAIN[-2]}
		trigger add news $1
		path add w dev r-t-2 via ${ip4[t-r-2]} trigger news
		path add b dev r-t-3 via ${ip4[t-r-3]}
		group add g working w backup b wtr 0
		$(bindings 1 g)
	EOF
}

# bypass_hop ROUTER FROM TO: forward the bypass (label 1001) and its reverse (1002).
bypass_hop()
{
	cat <<-EOF
		port add $1-$3
		path add on dev $1-$3 via ${ip4[$3-$1]}
		path add back dev $1-$2 via ${ip4[$2-$1]}
		group add on working on
		group add back working back
		lsp add 1001 group on as 1001
		lsp add 1002 group back as 1002
	EOF
}

# Ten routers: the PLR, eight that each switch a group on its alert, and the merge point m.
bench_ring()
{
	local i router

	chain 8 r-m
	for ((i = 1; i < 8; i++)); do
		router=${CHAIN[i]}
		configure "$router" <<-EOF
			port add $router-${CHAIN[i - 1]}
			$(bypass_hop "$router" "${CHAIN[i - 1]}" "${CHAIN[i + 1]}")
			trigger add news alert in 1001
			path add w dev $router-${CHAIN[i - 1]} via ${ip4[${CHAIN[i - 1]}-$router]} trigger news
			group add g working w backup on wtr 0
		EOF
	done
	configure r < <(end_of_chain "alert in 1001" && bypass_hop r n7 m)
	configure m <<-EOF
		port add m-r
		trigger add bypass bfd dev m-r via ${ip4[r-m]} push 1002 in 1001 interval 100ms
	EOF
	configure n0 <<-EOF
		port add n0-n1
		trigger add link bfd dev n0-t via ${ip4[t-n0]} udp interval 1s
		trigger add bypass bfd dev n0-n1 via ${ip4[n1-n0]} push 1001 in 1002 interval 100ms
		path add w dev n0-t via ${ip4[t-n0]} trigger link
		path add b dev n0-n1 via ${ip4[n1-n0]} push 1001 trigger bypass
		group add g working w backup b wtr 0 announce bypass
	EOF
	await_state n0 "trigger bypass" bfd.state=up
	chain_trials "alert around a ring of ten"
}

bench_tree()
{
	local i router down trigger

	chain 5
	for ((i = 0; i < 5; i++)); do
		router=${CHAIN[i]}
		if ((i)); then
			down=${CHAIN[i - 1]}
			trigger="fis dev $router-$down from ${ip4[$down-$router]} label 100"
		else
			trigger="bfd dev n0-t via ${ip4[t-n0]} udp interval 1s"
		fi
		configure "$router" <<-EOF
			trigger add link $trigger
			notify add up trigger link to dev $router-${CHAIN[i + 1]} via ${ip4[${CHAIN[i + 1]}-$router]} label 100
		EOF
	done
	configure r < <(end_of_chain "fis dev r-n4 from ${ip4[n4-r]} label 100")
	chain_trials "FIS over five hops"
}
