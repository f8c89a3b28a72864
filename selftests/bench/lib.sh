# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What the benchmarks share. The tester t has three links to the router r:
#
#   t-r      data goes in
#   t-r-2    the working path, by which triggers come back
#   t-r-3    the backup

FIRST_LABEL=16
CONTROL_LABEL=1048000
GAL=0000dfff
US=mpls_protect

# figure SUBJECT CASE METRIC UNIT COUNT MEDIAN P99 WORST
figure()
{
	printf '{"benchmark": "%s", "subject": "%s", "case": "%s", "metric": "%s", "unit": "%s", ' \
		"$BENCHMARK" "${@:1:4}"
	printf '"count": %d, "median": %d, "p99": %d, "worst": %d}\n' "${@:5}"
}

# single SUBJECT CASE METRIC UNIT VALUE
single()
{
	figure "${@:1:4}" 1 "$5" "$5" "$5"
}

# record SUBJECT CASE: the probe's lines, from standard input.
record()
{
	local -a words

	while read -ra words; do
		figure "$1" "$2" "${words[0]}" ns "${words[@]:1}"
	done
}

# measure SUBJECT CASE PROBE-ARGUMENT...
measure()
{
	probe "${@:3}" >"$TMP/samples"
	record "$1" "$2" <"$TMP/samples"
}

# at DEV: as the probe names it.
at()
{
	echo "$NS-${1%%-*}:$1"
}

# ethernet DEV TYPE: the header of a frame that DEV sends.
ethernet()
{
	peer_of "$1"
	echo "${mac[$PEER]} ${mac[$1]} $2"
}

# data_frame DEV LABEL
data_frame()
{
	printf '%s %05x140 450000b6 00004000 40110000 c0000201 c0000202' "$(ethernet "$1" 8847)" "$2"
}

# channel_frame DEV ACH MESSAGE
channel_frame()
{
	printf '%s %05xeff %s %s %s' "$(ethernet "$1" 8847)" "$CONTROL_LABEL" "$GAL" "$2" "$3"
}

# bfd_packet FIRST-TWO-BYTES YOUR-DISCRIMINATOR: from a peer that may be silent for minutes.
bfd_packet()
{
	printf '%s ff18 00000001 %08x 03938700 000f4240 00000000' "$1" "$2"
}

# bfd_frame DEV FIRST-TWO-BYTES YOUR-DISCRIMINATOR: over UDP.
bfd_frame()
{
	local word sum=0
	local -a words

	peer_of "$1"
	# shellcheck disable=SC2086
	read -ra words <<<"45c0 0034 0000 4000 ff11 0000 $(printf '%02x%02x ' \
		${ip4[$1]//./ } ${ip4[$PEER]//./ })"
	for word in "${words[@]}"; do
		((sum += 16#$word, 1))
	done
	printf -v 'words[5]' %04x $((0xffff - sum % 0xffff))
	echo "$(ethernet "$1" 0800) ${words[*]} c0010ec8 00200000 $(bfd_packet "$2" "$3")"
}

# These set FAULT to the probe's words for a trigger that DEV sends, and for its repair.

fis_fault()
{
	FAULT=(frames "$(at "$1")" "$(channel_frame "$1" 10007ff8 10010000)"
		"$(channel_frame "$1" 10007ff8 10020000)")
}

alert_fault()
{
	FAULT=(frames "$(at "$1")" "$(channel_frame "$1" 10800007 "$(bfd_packet 20c0 2)")"
		"$(channel_frame "$1" 10800007 "$(bfd_packet 29c0 2)")")
}

# bfd_fault DEV DISCRIMINATOR: Down, and Init, which takes a session straight Up.
bfd_fault()
{
	FAULT=(frames "$(at "$1")" "$(bfd_frame "$1" 2140 "$2")" "$(bfd_frame "$1" 2080 "$2")")
}

three_links()
{
	topology t-r t-r-2 t-r-3 "$@"
	# The tester's own stack would spend the router's CPU on answering its BFD.
	tc -n "$NS-t" -batch - <<-EOF
		qdisc add dev t-r-2 clsact
		filter add dev t-r-2 ingress protocol ip matchall action drop
	EOF
}

# trials SUBJECT CASE COUNT LSPS [PROBE-WORD]...: of FAULT, watching the last LSP.
trials()
{
	measure "$1" "$2" trials "$3" data "$(at t-r)" "$(data_frame t-r $((FIRST_LABEL + $4 - 1)))" \
		working "$(at t-r-2)" backup "$(at t-r-3)" "${@:5}" "${FAULT[@]}"
}

# bindings COUNT [GROUP]: in that group, or each in its own.
bindings()
{
	awk -v first="$FIRST_LABEL" -v count="$1" -v group="${2-}" 'BEGIN {
		for (label = first; label < first + count; label++)
			print "lsp add " label " group " (group ? group : "g" label) " as " label
	}'
}

# The router's lines for the three links, with a trigger of each kind on the working path.
protection()
{
	cat <<-EOF
		port add r-t
		port add r-t-2
		trigger add fis fis in $CONTROL_LABEL
		trigger add alert alert in $CONTROL_LABEL
		trigger add bfd bfd dev r-t-2 via ${ip4[t-r-2]} udp interval 1s
		path add w dev r-t-2 via ${ip4[t-r-2]} trigger fis trigger alert trigger bfd
		path add b dev r-t-3 via ${ip4[t-r-3]}
		group add g working w backup b wtr 0
	EOF
}

# stock_labels COUNT
stock_labels()
{
	on r sysctl -qw net.mpls.platform_labels=$((FIRST_LABEL + $1))
}
