#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build the tools of each release from the git history, into .build/releases/NAME/.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"

# fill NAME COMMIT
fill()
{
	mkdir source
	git -C "$TOP" archive "$2" | tar -xC source
	# Later compilers have more warnings.
	build_quietly "The tools of release $1" make -C source/tools O="$PWD/objects" CFLAGS=-O0 WERROR=
	find objects -maxdepth 1 -type f -executable -exec install -st . {} +
	rm -r source objects
}

while read -r name commit; do
	if git -C "$TOP" cat-file -e "$commit^{commit}" 2>/dev/null; then
		cached "$BUILD/releases/$name" fill "$name" "$commit"
	else
		note "The history lacks release $name: its files are tested, but not its tools."
	fi
done < <(grep -v '^#' "$TOP/selftests/releases/list")
