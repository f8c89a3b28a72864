# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# FRR's bfdd.

PATH+=:/usr/lib/frr
declare -A _bfdd_dir=()

# start_bfdd ROUTER ITS-ADDRESS PEER INTERVAL-MS MULTIPLIER
start_bfdd()
{
	local -a control=()
	local dir

	require_command bfdd
	# It gives up root, and could then not reach $TMP.
	dir=$(mktemp -d)
	_bfdd_dir[$1]=$dir
	defer rm -rf "$dir"
	cat >"$dir/conf" <<-EOF
		debug bfd peer
		bfd
		 peer $3 local-address $2
		  transmit-interval $4
		  receive-interval $4
		  detect-multiplier $5
	EOF
	: >"$dir/log"
	chown -R frr "$dir"
	# FRR 8 has a control socket, and FRR 10.3 has none.
	[[ $(bfdd --help) != *--bfdctl* ]] || control=(--bfdctl "$dir/control")
	spawn_on "$1" "bfdd-$1" bfdd -f "$dir/conf" -i "$dir/pid" -z "$dir/zebra" -P 0 \
		--vty_socket "$dir" "${control[@]}" --log "file:$dir/log"
}

# bfdd_changes ROUTER "FROM -> TO": how often its session has changed so.
bfdd_changes()
{
	grep -cs "state-change: .* $2" "${_bfdd_dir[$1]}/log" || true
}
