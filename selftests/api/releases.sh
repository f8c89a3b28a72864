#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What each release promised holds with today's tools and module. Where the git history gave us
# that release's own tools, they work with today's module too. releases/lib.sh says how.
#
#   a --- b --- c    working
#         +---- d    bypass, under label 9000

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/sync.sh
source "$SELFTESTS/lib/sync.sh"
# shellcheck source=selftests/releases/lib.sh
source "$SELFTESTS/releases/lib.sh"

# upgrade RELEASE: today's tools take over from its own, under traffic that is on a backup.
upgrade()
{
	local saved

	topology a-b b-c b-d
	on b ip -M route add 500 as 600 via inet "${ip4[c-b]}" dev b-c
	sync_file b <<<"neighbour dev b-c via ${ip4[c-b]} bypass dev b-d via ${ip4[d-b]} push 9000"
	with_tools_of "$1" configure b <"$RELEASES/$1/router.conf"
	with_tools_of "$1" msync b once
	saved=$(with_tools_of "$1" mp b save)
	await_state b "path bypass" hop.resolved=true
	with_tools_of "$1" await_verdicts b 500=protected

	carrier_off b-c
	listen d-b
	start_flow a-b flow static labels 100 also flow routed labels 500
	await_flow routed d-b
	configure b <<<"$saved"
	msync b once
	await_flow routed d-b
	collect
	expect_route static "d-b 9000/200"
	expect_route routed "d-b 9000/600"
	expect_state b "path sync:b-d:${ip4[d-b]}/9000" probe=unverified

	# The old tool has to read past whatever today's daemon has made.
	expect_eq "What release $1 saves now" "$(with_tools_of "$1" mp b save)" "$saved"
	with_tools_of "$1" expect_state b "lsp 500" label=500
	with_tools_of "$1" expect_status 0 "mplsprot_lsps " mp b metrics
}

for release in $(release_names); do
	add_case "commands_of_$release" expect_kept "$release" live
	[[ -d $RELEASE_TOOLS/$release ]] || continue
	add_case "tools_of_$release" with_tools_of "$release" expect_kept "$release" live
	add_case "upgrade_from_$release" upgrade "$release"
done

run_tests "${@:-${release_cases[@]}}"
