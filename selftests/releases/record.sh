#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: record.sh RELEASE
#
# Write the fixtures of a release: uapi.numbers, saved/ and the transcripts. They come from
# the header, the tools and the module of its commit.

# shellcheck source=selftests/lib/host_cases.sh
source "$(dirname "$0")/../lib/host_cases.sh"
# shellcheck source=selftests/releases/lib.sh
source "$SELFTESTS/releases/lib.sh"
# shellcheck source=selftests/releases/uapi.sh
source "$RELEASES/uapi.sh"

release=${1:?Usage: $0 RELEASE}
commit=$(awk -v name="$release" '$1 == name { print $2 }' "$RELEASES/list")
[[ $commit ]] || die "There is no release $release in $RELEASES/list."
folder=$RELEASES/$release
tree=$BUILD/recorded/$release

fill_tree()
{
	git -C "$TOP" archive "$commit" | tar -x
	selftests/vm/build.sh "$USUAL_KERNEL"
}

# in_guest WHAT: see record_live.sh.
in_guest()
{
	"$VM/run.sh" --no-build --no-module -f "$tree/.build/$USUAL_KERNEL/kmod/mpls_protect.ko" \
		-c "insmod /tmp/mpls_protect.ko && releases/record_live.sh ${release@Q} $1"
}

record()
{
	uapi_numbers "$tree/uapi/mpls_protect.h" "$TMP" >"$folder/uapi.numbers"

	rm -rf "$folder/saved"
	mkdir "$folder/saved"
	in_guest save >"$folder/saved/router.conf"
	# With labels that a planner which ignored the file would not come upon again.
	mplsprot-plan "$folder"/net.{dot,lsps} --labels 500000-599999 -o "$folder/saved/plan" >/dev/null

	in_guest transcript >"$folder/live.transcript"
	play "$release" offline
	cp "$TMP/transcript" "$folder/offline.transcript"
}

"$VM/build.sh"
cached "$tree" fill_tree
prepare
isolated record with_tools_of "$release" record
