#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [SEED=N] run.sh [--seconds N] [TARGET]...
#
# Build the targets, run each, and print TAP. The run is short, and decided by
# SEED. With --seconds it takes so long, and builds on the corpus of earlier ones.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"

declare -A RUNS=([bfd]=100000 [config]=8000 [echo]=40000 [icmp]=100000 [labels]=60000 [messages]=100000 [psc]=100000)
declare -A MAX_LEN=([bfd]=512 [config]=2048 [echo]=600 [icmp]=1600 [labels]=400 [messages]=300 [psc]=256)
OUT=$BUILD/fuzz

# plant TARGET: a file in $work for each line of its seeds, which are hex. XX*N repeats a byte.
plant()
{
	perl -0777 -ne '
		s/#.*//g, s/\\\n//g, s/(\w\w)\*(\d+)/$1 x $2/ge, s/[ \t]//g;
		for (grep length, split /\n/) {
			open(my $file, ">", "'"$work/$1"'.seed" . ++$n) or die;
			print $file pack("H*", $_);
		}' "seeds/$1"
}

fuzz()
{
	local -a seeds options=(-max_len="${MAX_LEN[$1]}" -timeout=60 -reload=0
		-artifact_prefix="$OUT/$1-")

	plant "$1" || return
	seeds=("$work/$1".seed*)
	if [[ $1 == config ]]; then
		seeds+=(seeds/options.conf "$TOP"/tools/examples/*/*.conf)
		grep -ohE '"[a-z][a-z0-9-]+"' "$TOP"/tools/lib/{model,text,triggers,grammar}/*.c |
			sort -u >"$work/keywords"
		options+=(-dict="$work/keywords")
	fi

	if [[ $seconds ]]; then
		mkdir -p "$OUT/corpus/$1"
		options+=(-seed="${SEED:-0}" -max_total_time="$seconds" "$OUT/corpus/$1")
	else
		options+=(-seed="${SEED:-1}" -runs="${RUNS[$1]}")
	fi
	"$OUT/$1" -seed_inputs="$(IFS=, && echo "${seeds[*]}")" "${options[@]}"
}

seconds=
if [[ ${1-} == --seconds ]]; then
	seconds=$2
	shift 2
fi
if ((!$#)); then
	for target in $(printf '%s\n' "${!RUNS[@]}" | sort); do
		[[ ! -f $TOP/selftests/fuzz/seeds/$target ]] || set -- "$@" "$target"
	done
fi
for target; do
	[[ ${RUNS[$target]-} ]] || die "There is no target $target."
done

cd "$TOP/selftests/fuzz"
need_packages build-essential clang libclang-rt-dev llvm perl pkgconf libnl-genl-3-dev \
	libnl-route-3-dev libutf8proc-dev
(
	lock "$OUT.lock"
	build_quietly "The fuzzers" make O="$OUT" "${@/#/$OUT/}"
)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

echo "TAP version 13"
echo "1..$#"
number=0
status=0
for target; do
	if fuzz "$target" >"$work/log" 2>&1; then
		sed -nE 's/^#([0-9]+)\s+DONE +(cov: .* corp: \S+).*/# runs: \1 \2/p' "$work/log"
		echo "ok $((++number)) $target"
	else
		sed -E '/^#[0-9]+\s/d; s/^/# /' "$work/log"
		echo "not ok $((++number)) $target"
		status=1
	fi
done
exit "$status"
