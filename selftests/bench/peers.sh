# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Starting what the module is compared with, in router r.

PATH+=:/usr/lib/openvswitch-switch
OVS="Open vSwitch"
REWRITE="route rewriting"

vsctl()
{
	ovs-vsctl --timeout=60 "$@"
}

# start_ovs BFD-SETTING...: a fast-failover group, which watches BFD on the working link.
start_ovs()
{
	require_command ovs-vswitchd
	modprobe openvswitch
	[[ -e /etc/resolv.conf || -z ${MPROT_CLOCK-} ]] || : >/etc/resolv.conf
	export OVS_RUNDIR=$TMP OVS_DBDIR=$TMP OVS_LOGDIR=$TMP OVS_SYSCONFDIR=$TMP
	# Started in a machine's first seconds, it handles no packets.
	pause 10000

	ovsdb-tool create "$TMP/conf.db" /usr/share/openvswitch/vswitch.ovsschema
	spawn_on r ovsdb ovsdb-server "$TMP/conf.db" --remote="punix:$TMP/db.sock" -vconsole:off
	wait_for 5000 test -S "$TMP/db.sock"
	vsctl --no-wait init
	spawn_on r vswitchd ovs-vswitchd --pidfile -vconsole:off --log-file
	vsctl add-br br -- set-fail-mode br secure \
		-- add-port br r-t -- set interface r-t ofport_request=1 \
		-- add-port br r-t-2 -- set interface r-t-2 ofport_request=2 bfd:enable=true "$@" \
		-- add-port br r-t-3 -- set interface r-t-3 ofport_request=3
	ovs-ofctl -O OpenFlow13 add-group br \
		group_id=1,type=ff,bucket=watch_port:2,output:2,bucket=watch_port:3,output:3
}

# ovs_flows COUNT
ovs_flows()
{
	awk -v first="$FIRST_LABEL" -v count="$1" 'BEGIN {
		for (label = first; label < first + count; label++)
			print "in_port=1,mpls,mpls_label=" label ",actions=dec_mpls_ttl,group:1"
	}' | ovs-ofctl -O OpenFlow13 add-flows br -
}

ovs_discriminator()
{
	ovs-appctl bfd/show r-t-2 | awk '/Local Discriminator/ { print $3 }'
}

# start_rewriter COUNT WORKING-ADDRESS FAIL-HEX REPAIR-HEX: it acts on frames of the working link.
start_rewriter()
{
	stock_labels "$1"
	spawn rewriter probe reroute "$FIRST_LABEL" "$1" "$(at r-t-2)" "$2" \
		"$(at r-t-3)" "${ip4[t-r-3]}" on "$(at r-t-2)" "$3" "$4"
	read_job rewriter
}
