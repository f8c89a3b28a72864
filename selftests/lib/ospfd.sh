# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# A script in place of vtysh, which tells what ospfd would of a network with segment routing.

# Router N is 192.0.2.N, with the segment N modulo 5, and labels from N * 100.
declare -A OSPF_NUMBER=([r]=1 [b]=2 [c]=3 [d]=4 [e]=5)

# vtysh_does COMMAND: from now on.
vtysh_does()
{
	printf '#!/bin/bash\n%s\n' "$1" >"$TMP/vtysh.new"
	chmod +x "$TMP/vtysh.new"
	mv "$TMP/vtysh.new" "$TMP/vtysh"
	PATH=$TMP:$PATH
}

# _link_address DEV: one that the test has not built gets one of its own.
_link_address()
{
	echo "${ip4[$1]-203.0.113.${OSPF_NUMBER[${1%-*}]}${OSPF_NUMBER[${1#*-}]}}"
}

# advertise LINK:METRIC...: as the router r sees them.
advertise()
{
	local -A links=() segments=()
	local item dev from to neighbours='' lsas='' nodes=

	for item; do
		peer_of "${item%:*}"
		for dev in "${item%:*}" "$PEER"; do
			from=${dev%-*} to=${dev#*-}
			links[$from]+=",\"$dev\":{\"neighborRouterId\":\"192.0.2.${OSPF_NUMBER[$to]}\",
				\"tos0Metric\":${item#*:},\"routerInterfaceAddress\":\"$(_link_address "$dev")\"}"
			segments[$from]+=",{\"prefix\":\"$(_link_address "$dev")/32\",\"sid\":2${OSPF_NUMBER[$to]},
				\"nexthop\":\"$(_link_address "$to-$from")\"}"
			[[ $from != r ]] || neighbours+=",\"192.0.2.${OSPF_NUMBER[$to]}\":[{\"nbrState\":\"Full/-\",
				\"ifaceAddress\":\"${ip4[$to-r]}\",\"ifaceName\":\"$dev:${ip4[$dev]}\"}]"
		done
	done
	for from in "${!links[@]}"; do
		item=${OSPF_NUMBER[$from]}
		lsas+=",{\"advertisingRouter\":\"192.0.2.$item\",\"lsaAge\":1,\"routerLinks\":{\"own\":{\"tos0Metric\":0,
			\"networkAddress\":\"192.0.2.$item\",\"networkMask\":\"255.255.255.255\"}${links[$from]}}}"
		[[ $from == "${WITHOUT_SEGMENTS-}" ]] ||
			nodes+=",{\"routerID\":\"192.0.2.$item\",\"srgbLabel\":${item}00,\"srgbSize\":10,
			\"extendedPrefix\":[{\"prefix\":\"192.0.2.$item/32\",\"sid\":$((item % 5))}],
			\"extendedLink\":[${segments[$from]#,}]}"
	done
	cat >"$TMP/ospf.new" <<-EOF
		{"routerId":"192.0.2.1","routerLinkStates":{"areas":{"0.0.0.0":[${lsas#,}]}}}
		{"neighbors":{${neighbours#,}}}
		{"srNodes":[${nodes#,}]}
	EOF
	mv "$TMP/ospf.new" "$TMP/ospf"
	vtysh_does "[[ \$2 == ospfd ]] && cat $TMP/ospf"
}
