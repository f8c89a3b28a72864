# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The numbers of the netlink API, as the compiler sees them.

# uapi_numbers HEADER DIR: print "NAME VALUE" for each constant, using DIR to work in. The ends
# of the enumerations are left out, since they move, and so is the revision.
uapi_numbers()
{
	{
		cat <<-'EOF'
			#include <stdio.h>
			#define SHOW(x) printf(_Generic((x), char *: "%s %s\n", default: "%s %u\n"), #x, x);
			int main(void) {
		EOF
		cc -fpreprocessed -dD -E -P "$1" | grep -oE '\<MPROT_[A-Z0-9_]+' |
			awk '!/_MAX$|^MPROT_REVISION$/ && !seen[$0]++ { print "SHOW(" $0 ")" }'
		echo "}"
	} | cc -include "$1" -o "$2/numbers" -xc -
	"$2/numbers"
}
