# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Faults that the router has to find for itself.

NEAR=192.0.2.129
FAR=192.0.2.130

# wire_to_peer DEV: the tester is the wire between DEV and p, which runs the other end of BFD.
wire_to_peer()
{
	ip -n "$NS-${1%%-*}" address add "$NEAR/30" dev "$1"
	ip_batch p <<-EOF
		address flush dev p-t
		address add $FAR/30 dev p-t
		neighbour add $NEAR lladdr ${mac[$1]} dev p-t
	EOF
	on "${1%%-*}" ethtool -K "$1" tx off >/dev/null
	configure p <<<"trigger add bfd bfd dev p-t via $NEAR udp interval 250us"
}

cut_network()
{
	three_links t-p
	wire_to_peer r-t-2
	FAULT=(cut "$(at t-p)")
}

bench_cut()
{
	local interval

	cut_network
	for interval in 250us 3.3ms; do
		configure r <<-EOF
			port add r-t
			trigger add bfd bfd dev r-t-2 via $FAR udp interval $interval
			path add w dev r-t-2 via $FAR trigger bfd
			path add b dev r-t-3 via ${ip4[t-r-3]}
			group add g working w backup b wtr 0
			$(bindings 1000 g)
		EOF
		trials "$US" "$interval x 3, 1000 LSPs" 200 1000 rest 50000
	done
}

bench_cut_ovs()
{
	cut_network
	start_ovs bfd:min_tx=1 bfd:min_rx=1 "bfd:bfd_src_ip=$NEAR" "bfd:bfd_dst_ip=$FAR" \
		"bfd:bfd_local_dst_mac=\"${mac[p-t]}\""
	ovs_flows 1
	trials "$OVS" "1ms x 3, 1 LSP" 20 1 rest 1000000
}

# bfdd switches nothing, so the rewriter acts on the Down that it sends.
bench_cut_bfdd()
{
	cut_network
	start_bfdd r "$NEAR" "$FAR" 10 3
	start_rewriter 1000 "$FAR" 21400318 20c00318
	trials "bfdd and $REWRITE" "10ms x 3, 1000 LSPs" 20 1000 rest 3000000
}

# The kernel delays the link events of dummy devices as it does those of NICs.
carrier_network()
{
	three_links
	ip_batch r <<-EOF
		link add r-w up type dummy
		link add r-decoy up type dummy
		address add $NEAR/30 dev r-w
	EOF
	FAULT=(carrier "$(at r-w)" "$(at r-decoy)")
}

# carrier_trials SUBJECT
carrier_trials()
{
	measure "$1" "to traffic on the backup" trials 20 rest 20000 \
		data "$(at t-r)" "$(data_frame t-r "$FIRST_LABEL")" \
		working "$(at r-w)" backup "$(at t-r-3)" "${FAULT[@]}"
}

bench_carrier()
{
	carrier_network
	configure r <<-EOF
		port add r-t
		path add w dev r-w via $FAR
		path add b dev r-t-3 via ${ip4[t-r-3]}
		group add g working w backup b wtr 0
		$(bindings 1 g)
	EOF
	carrier_trials "$US"

	mp r notify add up path w to dev r-t via "${ip4[t-r]}" push "$CONTROL_LABEL" \
		duration 0 refresh 60min
	measure "$US" "to FIS sent, no traffic" trials 100 rest 20000 \
		working "$(at t-r-2)" backup "$(at t-r)" "${FAULT[@]}"
}

# A flow hashes to one next hop, so that one has to be the working path.
bench_carrier_multipath()
{
	local w="nexthop as 16 via inet $FAR dev r-w" b

	carrier_network
	b="nexthop as 16 via inet ${ip4[t-r-3]} dev r-t-3"
	ip_batch r -M <<<"route add $FIRST_LABEL $w $b"
	probe flood "$(at t-r)" "$(data_frame t-r "$FIRST_LABEL")" >/dev/null
	read_json ip -n "$NS-r" -j -s link show r-w
	((${field[stats64.tx.packets]} > 1000)) || ip_batch r -M <<<"route replace $FIRST_LABEL $b $w"
	carrier_trials "stock multipath"
}
