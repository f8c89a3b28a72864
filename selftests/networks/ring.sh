# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Figure 1 of draft-kini-mpls-ring-frr-facility-backup-00. The LSPs enter from, and
# leave to, a host h. tools/examples/ring has the routers that repair them.

# shellcheck source=selftests/networks/lib.sh
source "$SELFTESTS/networks/lib.sh"

RING_PICTURE="\
     l1 --- l2 --- l3 --- l4 --- l5      P1  l9 l8 l7 l6        B1  l8 l9 ... l6 l7
     |                           |       P2  l6 l7 l8 l9        B2  l7 l6 ... l9 l8
     l10 -- l9 --- l8 -X- l7 --- l6      P3  l10 l9 l8 l7 l6    B3  l9 l10 ... l5 l6
                                         P4  l8 l9              B4  l6 l5 ... l10 l9"
RING_LINKS=(l1-l2 l2-l3 l3-l4 l4-l5 l5-l6 l6-l7 l7-l8 l8-l9 l9-l10 l10-l1)

declare -A RING_ENTRY=([p1]="h-l9 109" [p2]="h-l6 206" [p3]="h-l10 310" [p4]="h-l8 408")
declare -A RING_EXIT=([p1]="h-l6 100" [p2]="h-l9 200" [p3]="h-l6 300" [p4]="h-l9 400")

# In bytes: a test packet, its frame under two labels, and a BFD frame on a bypass.
PACKET=1228
FRAME=1250
BFD_FRAME=50

# A shaped link takes a frame in this many us.
FRAME_TIME=$((1200 * SLOW))

configure_transit()
{
	local n=$1 next=$(($1 + 1)) last=$(($1 == 1 ? 10 : $1 - 1))

	configure "l$n" <<-EOF
		port add l$n-l$next
		port add l$n-l$last
		path add next dev l$n-l$next via ${ip4[l$next-l$n]}
		path add last dev l$n-l$last via ${ip4[l$last-l$n]}
		group add next working next
		group add last working last
		lsp add $((1100 + n)) group next as $((1100 + next))
		lsp add $((1200 + n)) group last as $((1200 + last))
		lsp add $((1300 + n)) group next as $((1300 + next))
		lsp add $((1400 + n)) group last as $((1400 + last))
	EOF
}

# Plain facility backup is the same network, with PLRs that announce nothing.
ring_alerts()
{
	local omit=

	[[ $1 == on ]] || omit=" announce *"
	configure_example ring l7 "$omit"
	configure_example ring l8 "$omit"
}

# build_ring on|off: with alerts, or without.
build_ring()
{
	local n link

	topology "${RING_LINKS[@]}" l6-h l8-h l9-h l10-h
	# A tunnel's label makes a packet longer.
	for link in l6-l5 l7-l6 l8-l9 l9-l10 l10-l1; do
		ip -n "$NS-${link%-*}" link set "$link" mtu 1504
	done
	for n in 1 2 3 4 5; do
		configure_transit "$n"
	done
	for n in 6 9 10; do
		configure_example ring "l$n"
	done
	ring_alerts "$1"
	await_sound l7 l8
}

# ring_flows send|start_flow "LSP..." [WORD]...
ring_flows()
{
	local -a flows=()
	local lsp

	for lsp in $2; do
		# shellcheck disable=SC2086
		add_flow "$lsp" ${RING_ENTRY[$lsp]}
	done
	"$1" h size "$PACKET" "${@:3}" "${flows[@]}"
}

# Set COUNTED to the bytes that DEV has received beyond those of as many BFD frames. All
# but test packets are about that long, so it grows only with those.
read_link_counter()
{
	local name bytes packets

	while read -r name bytes packets _; do
		[[ $name != "$1:" ]] || break
	done < <(on "${1%-*}" cat /proc/net/dev)
	[[ $name ]] || fail "$1 has no counters"
	COUNTED=$((bytes - packets * BFD_FRAME))
}

# count_crossings LSP COUNT DEV...: send that many, and fill "crossed" for each DEV with
# how many came in there.
declare -A crossed=()
count_crossings()
{
	local dev excess=$((FRAME - BFD_FRAME))

	crossed=()
	for dev in "${@:3}"; do
		read_link_counter "$dev"
		crossed[$dev]=$COUNTED
	done
	ring_flows send "$1" count "$2"
	collect
	for dev in "${@:3}"; do
		read_link_counter "$dev"
		crossed[$dev]=$(((COUNTED - ${crossed[$dev]} + excess / 2) / excess))
	done
}

# Both ways on every link. Control packets go first, as on any router that runs BFD.
shape_ring()
{
	local -A commands=()
	local link dev router rate=$((FRAME * 8000000 / FRAME_TIME))

	for link in "${RING_LINKS[@]}"; do
		peer_of "$link"
		for dev in "$link" "$PEER"; do
			commands[${dev%-*}]+="
				qdisc add dev $dev root handle 1: tbf rate $rate burst 4000 limit 1
				qdisc add dev $dev parent 1:1 handle 2: prio
				qdisc add dev $dev parent 2:2 pfifo limit 10"
		done
	done
	for router in "${!commands[@]}"; do
		tc -n "$NS-$router" -batch - <<<"${commands[$router]}"
	done
}

# load_ring COUNT: P1 and P2 each send that many, at 0.6 of a link's rate.
load_ring()
{
	ring_flows send "p1 p2" count "$1" interval $((FRAME_TIME * 10 / 6))
	QUIET=50 collect
}
