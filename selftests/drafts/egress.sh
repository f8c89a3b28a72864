#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Egress protection: Figure 1 of draft-bashandy-mpls-ldp-bgp-frr-00. The customers red and
# blue have the same addresses, and two sites each.
#
#                +--- pe1 ---+
#                |           red1, blue1
#   ipe --- p ---+--- pe0 ---+
#                |           red2, blue2
#                +--- pe2 ---+

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

SITES=(red1 blue1 red2 blue2)

# Each way of repair serves one address of a site, 192.0.2.HOST and 2001:db8::HOST.
WAYS=(none swap push map)
declare -A HOST=([none]=1 [swap]=2 [push]=3 [map]=4)
declare -A SITE=([none]=1 [swap]=1 [push]=2 [map]=2)

# The labels with which a customer's packets leave the ingress, and reach the repair PE.
declare -A SENT=(
	[red-none]=100/21 [red-swap]=101/21 [red-push]=103 [red-map]=105/21
	[blue-none]=100/22 [blue-swap]=102/22 [blue-push]=104 [blue-map]=105/22
)
declare -A REPAIRED=(
	[red-none]=1001/21 [red-swap]=1001/31 [red-push]=1002/22 [red-map]=1002/22
	[blue-none]=1001/22 [blue-swap]=1001/32 [blue-push]=1002/21 [blue-map]=1002/21
)

VRFS="link add red up type vrf table 10
	link add blue up type vrf table 20"

remove_vrfs()
{
	ip_batch "$1" <<<$'link del red\nlink del blue'
}

build_ingress()
{
	local batch=$VRFS flow vrf host

	for vrf in red blue; do
		batch+=$'\n'"address add 192.0.2.100/32 dev $vrf"
		batch+=$'\n'"address add 2001:db8::100/128 dev $vrf nodad"
	done
	for flow in "${!SENT[@]}"; do
		vrf=${flow%-*} host=${HOST[${flow#*-}]}
		batch+="
			route add vrf $vrf 192.0.2.$host encap mpls ${SENT[$flow]} via ${ip4[p-ipe]} dev ipe-p
			route add vrf $vrf 2001:db8::$host encap mpls ${SENT[$flow]} via ${ip6[p-ipe]} dev ipe-p"
	done
	ip_batch ipe <<<"$batch"
}

# build_pe PE "SITE..." LABEL:DEV...: stock routes, by which a label leads into that device.
build_pe()
{
	local pe=$1 batch=$VRFS labels='' way ce vrf route

	for way in "${WAYS[@]}"; do
		[[ $2 == *${SITE[$way]}* ]] || continue
		for vrf in red blue; do
			ce=$vrf${SITE[$way]}
			batch+="
				link set $pe-$ce master $vrf
				address replace ${ll6[$pe-$ce]}/64 dev $pe-$ce nodad
				route add vrf $vrf 192.0.2.${HOST[$way]} via ${ip4[$ce-$pe]}
				route add vrf $vrf 2001:db8::${HOST[$way]} via ${ip6[$ce-$pe]}"
		done
	done
	for route in "${@:3}"; do
		labels+="route add ${route%:*} dev ${route#*:}"$'\n'
	done
	ip_batch "$pe" <<<"$batch"
	ip_batch "$pe" -M <<<"$labels"
	# A VRF that outlives the peers of its veths makes the kernel complain.
	defer remove_vrfs "$pe"
}

# Every site answers to every address, so a packet that goes astray is seen.
build_vpns()
{
	local site host batch=

	topology p-pe0 p-pe1 p-pe2 ipe-p "${SITES[@]/#/pe0-}" pe1-{red,blue}1 pe2-{red,blue}2
	for host in "${HOST[@]}"; do
		batch+="address add 192.0.2.$host/32 dev lo
			address add 2001:db8::$host/128 dev lo nodad
		"
	done
	for site in "${SITES[@]}"; do
		ip_batch "$site" <<<"$batch"
	done

	build_ingress
	build_pe pe0 "1 2" 21:red 22:blue
	build_pe pe1 1 1001:lo 21:red 22:blue 31:red 32:blue
	build_pe pe2 2 1002:lo 22:red 21:blue 23:red
	configure_example egress p
	configure_example egress pe0
	await_sound p pe0
}

# customers send|start_flow [WORD]...: the flows red-none4, red-none6 and so on.
customers()
{
	local -a flows=()
	local flow host

	for flow in "${!SENT[@]}"; do
		host=${HOST[${flow#*-}]}
		flows+=(also dev "${flow%-*}" flow "${flow}4" udp "192.0.2.$host")
		flows+=(also flow "${flow}6" udp "2001:db8::$host")
	done
	"$1" ipe "${@:2}" "${flows[@]:1}"
}

# under_traffic STATE COMMAND...: run it, until both of P's groups are in that state.
under_traffic()
{
	listen apart "${SITES[@]/%/:udp:9}"
	customers start_flow interval $((10000 * SLOW))
	await_flow red-map6@red2 red2:udp:9
	"${@:2}"
	await_state p "group site1" "state=$1"
	await_state p "group site2" "state=$1"
	await_flow red-map6@red2 red2:udp:9
	collect
}

# expect_at_home CONDITION...: of each flow at its own site. No other site got any.
expect_at_home()
{
	local flow site

	for flow in "${!SENT[@]}"; do
		for site in "${SITES[@]}"; do
			if [[ $site == "${flow%-*}${SITE[${flow#*-}]}" ]]; then
				expect_flow "${flow}4@$site" "$@"
				expect_flow "${flow}6@$site" "$@"
			else
				expect_lost "$flow"{4,6}"@$site"
			fi
		done
	done
}

test_each_customer_resumes_at_its_own_site()
{
	local flow links=(pe0-p "${SITES[@]/#/pe0-}")

	build_vpns

	# A packet goes every 10 ms, and BFD takes 30.
	under_traffic protecting kill_router "${links[@]}"
	expect_at_home "lost>=1" "lost<=4" reordered=0

	listen pe0-p pe1-p pe2-p
	customers send
	collect
	for flow in "${!SENT[@]}"; do
		expect_route "${flow}4" "pe${SITE[${flow#*-}]}-p ${REPAIRED[$flow]}"
		expect_route "${flow}6" "pe${SITE[${flow#*-}]}-p ${REPAIRED[$flow]}"
	done

	under_traffic normal unsilence "${links[@]}"
	expect_at_home lost=0
	under_traffic protecting carrier_off p-pe0
	expect_at_home "lost<=1"

	# At PE2 this label is red's. The table does not have it, so it was not red's at PE0.
	send ipe-p labels 105/23 dst 192.0.2.4
	collect
	expect_lost "${SITES[@]/#/main@}"
	# BFD's own packets are those that find no carrier.
	expect_drops p unknown-inner=5 "no-carrier>=0" "transmit<=$(refused_by p-pe0)"
}

# bind_labels LINE...: on p, which sends all to pe1.
bind_labels()
{
	local lines

	printf -v lines '%s\n' "$@"
	configure p <<-EOF
		port add p-ipe
		path add pe1 dev p-pe1 via ${ip4[pe1-p]}
		path add here local
		group add g working pe1
		group add here working here
		$lines
	EOF
}

test_only_the_service_label_changes()
{
	local i map=

	for ((i = 0; i < 3072; i++)); do
		map+=,$((16 + 2 * i)):$((1048575 - i))
	done
	topology ipe-p p-pe1
	bind_labels "lsp add 100 group g as 200 inner swap 31" \
		"lsp add 101 group g as 201 inner push 32" \
		"lsp add 102 group g as 202 inner map ${map#,}" \
		"lsp add 103 group g as 203 inner swap 33 group g pop inner map 21:34 group g as 204" \
		"lsp add 104 group here pop inner map 21:101"
	expect_save_restores p

	# The tap on the port holds a clone of each packet, which must stay as it came.
	listen apart p-ipe pe1-p
	send ipe-p flow swap labels 100:5:10/21:3:7/77:1:4 also flow null labels 100/2 ipv6 \
		also flow push labels 101:5:10/21:3:7 ipv4 also flow bare labels 101:5:10 \
		also flow first labels 102/16 also flow middle labels 102/3000 \
		also flow last labels 102/6158 also flow copies labels 103/21 size 1400 \
		also flow context labels 104/21 \
		also flow between labels 102/17 also flow beyond labels 102/6160 \
		also flow reserved labels 102/0 also flow entropy labels 100/7/5000/21 \
		also flow none1 labels 100 also flow none2 labels 102
	collect

	expect_wire swap@pe1 "pe1-p 200:5:9/31:3:7/77:1:4 ipv4:64"
	expect_route swap@p "p-ipe 100/21/77"
	expect_route null@pe1 "pe1-p 200/31"
	expect_wire push@pe1 "pe1-p 201:5:9/32:5:9/21:3:7 ipv4:64"
	expect_wire bare@pe1 "pe1-p 201:5:9/32:5:9 ipv4:64"
	expect_route first@pe1 "pe1-p 202/1048575"
	expect_route middle@pe1 "pe1-p 202/1047083"
	expect_route last@pe1 "pe1-p 202/1045504"
	expect_flow copies@pe1 "on.pe1-p 203/33=5" "on.pe1-p 34=5" "on.pe1-p 204/21=5" duplicated=10
	expect_route context@pe1 "pe1-p 201/32"
	expect_lost {between,beyond,reserved,entropy,none1,none2}@pe1
	expect_drops p unknown-inner=15 no-inner=15

	# The LSP's own channel is no service. Then comes a stack that ends too soon.
	start_capture out match "$MPLS_FRAME" pe1-p
	send ipe-p labels 102/13 hex 10000007 also labels none type 0x8847 hex "00066040 0001"
	stop_capture out
	expect_eq "The number of frames" "${#frames[@]}" 1
	expect_decoded out mpls mpls.label=202,13
	expect_drops p unknown-inner=15 no-inner=15 truncated=1

	expect_status 1 21 mp p lsp replace 102 group g pop inner map 21:31,21:32
	expect_status 1 3072 mp p lsp replace 102 group g pop inner map "9000:16$map"
	expect_status 1 inner mp p lsp replace 102 group g drop inner swap 31
}

run_tests "$@"
