#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage, in a guest: record_live.sh RELEASE save|transcript
#
# The part of record.sh that needs the module. Prints what the release saves of its router.conf,
# or the transcript of its live.sh.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/releases/lib.sh
source "$SELFTESTS/releases/lib.sh"

print_save()
{
	topology r
	configure r <"$RELEASES/$1/router.conf"
	mp r save
}

print_transcript()
{
	play "$1" live &>/dev/null
	cat "$TMP/transcript"
}

prepare
isolated record with_tools_of "$1" "print_$2" "$1"
