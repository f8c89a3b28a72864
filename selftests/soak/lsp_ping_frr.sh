#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# LSP ping with real FRR, on the ring of networks/frr.sh or on its routers a, b and c in a row.
# vm: --with frr --timeout 1200

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/oam.sh
source "$SELFTESTS/lib/oam.sh"
# shellcheck source=selftests/lib/ping.sh
source "$SELFTESTS/lib/ping.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/networks/frr.sh
source "$SELFTESTS/networks/frr.sh"

A=192.0.2.1 B=192.0.2.2 C=192.0.2.3 D=192.0.2.4

start_responders()
{
	local router

	for router in "${ROUTERS[@]}"; do
		# shellcheck disable=SC2086
		configure "$router" < <(printf 'port add %s\n' ${LINKS[$router]})
	done
	start_oam "${ROUTERS[@]}"
}

start_row()
{
	local router

	ROUTERS=(a b c)
	LINKS=([a]=a-b [b]="b-a b-c" [c]=c-b)
	topology a-b b-c
	for router in "${ROUTERS[@]}"; do
		start_zebra "$router"
	done
	start_responders
}

# find_label ROUTER ADDRESS: sets FOUND to the label of its route there.
find_label()
{
	_why=$(ip -n "$NS-$1" route show "$2")
	[[ $_why =~ encap\ mpls\ +([0-9]+) ]] && FOUND=${BASH_REMATCH[1]}
}

# find_adjacency ROUTER DEV: likewise for its first adjacency segment on that link.
find_adjacency()
{
	_why=$(ip -n "$NS-$1" -M route show)
	[[ $_why =~ (15[0-9]{3})\ via\ inet\ [0-9.]+\ dev\ $2 ]] && FOUND=${BASH_REMATCH[1]}
}

test_ldp()
{
	local router label

	start_row
	for router in "${ROUTERS[@]}"; do
		start_daemon "$router" isisd < <(isis_configuration "$router" ldp)
		start_daemon "$router" ldpd < <(ldp_configuration "$router")
	done
	wait_for 120000 find_label c "$A"
	wait_for 120000 find_label a "$C"
	label=$FOUND

	lsp_trace 0 a "$C"
	expect_fields "fec=ldp $C/32"
	expect_hops "$B $label switched+" "$C - egress+"
	lsp_ping 0 b lsp "$label"
	expect_fields "fec=ldp $C/32" labels.length=0

	lsp_ping 3 a "$C" fec ldp "$B"
	expect_fields replies.0.{router=$C,status=wrong-label} trace.fault.{router=$B,"label=$label",code=10}
	lsp_ping 3 a "$C" fec sr "$C"
	expect_fields replies.0.status=no-mapping

	# A binding hides the route from the packets, and ldpd knows nothing of it.
	configure b <<-EOF
		port add b-a
		path add here local
		group add here working here
		lsp add $label group here pop
	EOF
	lsp_trace 3 a "$C"
	expect_fields result=astray fault.{router=$B,"label=$label",code=10}

	# What ldpd cannot be asked is not confirmed, and other requests do not wait for it.
	mp b lsp del "$label"
	kill -STOP -- "-${_job_pid[ldpd-c]}"
	pause 5000
	spawn slow mplsprot -n "$NS-a" ping "$C" fec ldp "$C" count 1 timeout "$((15 * SLOW))s" hops 1
	expect_oam c "echo.received>=1"
	lsp_ping 0 a "$C" fec nil timeout "$((500 * SLOW))ms"
	join_job slow && fail "It was confirmed without ldpd"
	expect_match "Its output" "${JOB_LINES[*]}" "*no mapping for the FEC (code 4)*"
	await_oam_log c "ldpd did not answer"
}

test_segment_routing_by_isis()
{
	local backup adjacency

	frr_network sr
	start_responders
	protect_network sr 300ms
	await_protected

	start_capture wire both a-b
	lsp_trace 0 a "$C" via "${ip4[b-a]}"
	expect_hops "$B 16003 switched+" "$C - egress+"

	wait_for 30000 find_adjacency b b-c
	adjacency=(adjacency "${ip4[b-c]}" "${ip4[c-b]}" isis 0000.0000.000{2,3})
	lsp_ping 0 b lsp "$FOUND"
	expect_fields "fec=${adjacency[*]}"
	lsp_trace 0 a dev a-b via "${ip4[b-a]}" push "$FOUND/16004" fec "${adjacency[@]}" fec sr "$D"
	expect_hops "$B $FOUND 16004 switched+" "$C 16004 fec-change+" "$D - egress+"
	stop_capture wire
	expect_decoded wire "mpls_echo.tlv.fec.igp_ipv4 == $C" mpls_echo.tlv.fec.{type=34,igp_protocol=2}
	expect_decoded wire "mpls_echo.tlv.fec.type == 36" mpls_echo.tlv.fec.igp_adj_{type=4,"remote_id.ipv4=${ip4[c-b]}"}

	lsp_ping 3 a dev a-d via "${ip4[d-a]}" push 16003 fec "${adjacency[@]}" hops 1
	expect_fields replies.0.{router=$C,status=wrong-adjacency}
	lsp_trace 3 a "$C" via "${ip4[b-a]}" fec sr "$D"
	expect_fields result=astray fault.{router=$B,label=16003,code=10}

	# The backup that mplsprot-sync has computed is proved, and then broken at its second hop.
	show a lsp "$LABEL"
	show a group "${field[branch.0.group]}"
	backup=${field[path]##* }
	expect_match "The backup" "$backup" "sync:a-d:*"
	lsp_trace 0 a lsp "$LABEL" on "$backup"
	expect_fields "fec=sr isis $B/32" hops.{0.router=$D,1.router=$C,2.router=$B,2.confirmed=true}
	ip -n "$NS-c" -M route del "${field[hops.1.labels.0]}"
	lsp_trace 3 a lsp "$LABEL" on "$backup"
	expect_fields result=broken fault.{router=$C,code=11}
}

test_segment_routing_by_ospf()
{
	start_row
	start_daemon a ospfd < <(ospf_configuration a no-php-flag)
	start_daemon b ospfd < <(ospf_configuration b)
	start_daemon c ospfd < <(ospf_configuration c explicit-null)
	wait_for 120000 find_label a "$C"
	wait_for 120000 find_label c "$A"
	wait_for 30000 find_adjacency a a-b

	lsp_trace 0 a "$C"
	expect_fields "fec=sr ospf $C/32"
	expect_hops "$B 16003 switched+" "$C 0 egress+"
	lsp_trace 0 c "$A"
	expect_hops "$B 16001 switched+" "$A 16001 egress+"
	lsp_ping 0 a lsp "$FOUND"
	expect_fields "fec=adjacency ${ip4[a-b]} ${ip4[b-a]} ospf $A $B"
	lsp_ping 3 a "$C" fec sr isis "$C"
	expect_fields replies.0.status=no-mapping trace.fault.{router=$B,status=wrong-label}
}

run_tests "$@"
