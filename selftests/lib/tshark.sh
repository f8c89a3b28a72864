# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Shared by the tests and by the runner, which decodes on a guest's behalf.

# tshark_fields PCAP FILTER FIELD...: flags come as 1 and 0, which later versions spell out.
tshark_fields()
(
	set -o pipefail
	_tshark_fields "$@" | sed 's/\<True\>/1/g; s/\<False\>/0/g'
)

_tshark_fields()
{
	local pcap=$1 filter=$2 errors
	shift 2

	# It grumbles about being root even when all is well.
	if ! { errors=$(tshark -n -r "$pcap" -Y "$filter" -T fields -E separator=/s \
		-o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -o tcp.check_checksum:TRUE \
		"${@/#/-e}" 2>&1 >&3); } 3>&1; then
		echo "$errors" >&2
		return 1
	fi
}
