# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Driving "mplsprot ping" and "mplsprot trace".

_exits_with()
{
	local status=0

	"${@:2}" || status=$?
	((status == $1)) || fail "Status $status, not $1, from: ${*:2}" "$(<"$TMP/json")" >&2
}

# lsp_ping STATUS ROUTER WORD...: one request, unless the words have a count. Fills "field".
lsp_ping()
{
	[[ " $* " == *" count "* ]] || set -- "$@" count 1
	read_json _exits_with "$1" mp "$2" -j ping "${@:3}"
}

# lsp_trace STATUS ROUTER WORD...: fills "field".
lsp_trace()
{
	read_json _exits_with "$1" mp "$2" -j trace "${@:3}"
}

# expect_hops HOP...: of the last trace, each as "ROUTER LABELS STATUS", with "+" if it has
# confirmed the FEC and "?" if it does not know it; or as "silent" or "hidden".
expect_hops()
{
	local i hop got=() IFS=,

	for ((i = 0; i < ${field[hops.length]}; i++)); do
		hop=${field[hops.$i.status]}
		[[ -z ${field[hops.$i.router]-} ]] ||
			hop="${field[hops.$i.router]} ${field[hops.$i.labels]:--} $hop"
		[[ ${field[hops.$i.confirmed]} == false ]] || hop+=+
		[[ ${field[hops.$i.unmapped]} == false ]] || hop+="?"
		got+=("$hop")
	done
	expect_eq "The trace" "${got[*]}" "$*"
}
