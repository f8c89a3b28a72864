# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# One protected LSP, for the tests of what makes it switch.
#
#   a --- b --- c    working, as 200
#         +---- d    backup, as 9000/200

WORKING="c-b 200"
BACKUP="d-b 9000/200"

# protect TRIGGER [POLICY [HOP]]: configure b. The working path goes by HOP and has
# the trigger t, if TRIGGER describes one.
protect()
{
	ip -n "$NS-b" link set b-d mtu 1508
	configure b <<-EOF
		port add b-a
		port add b-c
		${1:+trigger add t $1}
		path add east ${3:-dev b-c via ${ip4[c-b]}} ${1:+trigger t}
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass ${2:-wtr 0}
		lsp add 100 group g as 200
	EOF
}

# flow_on DEV: start the flow, and wait until it comes in there.
flow_on()
{
	start_flow a-b labels 100
	await_flow main "$1"
}

# moves_to DEV COMMAND...: run it, and wait for the flow there. Sets BEGAN and ENDED.
moves_to()
{
	now
	BEGAN=$NOW
	"${@:2}"
	now
	ENDED=$NOW
	await_flow main "$1"
}

# expect_switch_after RUN MS: that run of the flow began so long after the last moves_to.
expect_switch_after()
{
	expect_between "The time of the switch, in µs after the command began," \
		$((${seen[main.run.$1.first]} / 1000 - BEGAN)) $(($2 * 1000)) \
		$((ENDED - BEGAN + $2 * 1000 + 1000 * SLOW + LATE))
}

# expect_traffic "DEV LABELS": what is sent now goes that way.
expect_traffic()
{
	send a-b labels 100
	collect
	expect_route main "$1"
}
