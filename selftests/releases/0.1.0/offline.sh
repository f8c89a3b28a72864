# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What a program could ask of this release without the module.

VARYING=none

ask status mplsprot --version
ask status mplsprot -V
ask status mplsprot group add help
ask status mplsprot no-such-word
ask status mplsprot check no-such-file
ask status mplsprot check net.lsps

ask lines mplsprot check router.conf
ask lines mplsprot check saved/router.conf
sed 's/$/\r/' router.conf | iconv -t UTF-16 >utf16.conf
ask lines mplsprot check utf16.conf
for file in saved/plan/*.conf; do
	ask line_count mplsprot check "$file"
done

ask lines mplsprot-sync -c sync.conf check
ask status mplsprot-sync --config /dev/null check
ask status mplsprot-sync -c sync.conf no-such-word

ask keys mplsprot-plan net.dot net.lsps --json
ask status mplsprot-plan net.dot net.lsps --earlier saved/plan --output new
ask lines cat new/labels
ask lines ls new
ask status mplsprot-plan net.dot net.lsps -o saved/plan
ask lines cat saved/plan/labels
ask keys mplsprot-plan net.dot --mesh --protect link --bandwidth 1T --no-alerts --interval 20ms \
	--wtr 1s --labels 16-9999 --fail "risk duct7" -j
ask status mplsprot-plan net.dot net.lsps --fail "c -- St. Gallen #2" --dot --lsp bank --lsp tv
ask status mplsprot-plan net.lsps --mesh
ask status mplsprot-plan net.dot net.lsps --labels 16-17
ask status mplsprot-plan net.dot net.lsps -o net.dot/out

# What the files mean, beyond being accepted.
inputs()
{
	values | grep -E '^\.(links|lsps)\[[^]]*\]\.(cost|capacity|srlg|ends.*\.address|from|to|repair|dev|bandwidth|protect)'
}
ask inputs mplsprot-plan net.dot net.lsps -j
