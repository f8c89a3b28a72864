#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# also on: 6.1
# The policies that the module has registered are those of uapi/mpls_protect.yaml.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

# read_policies MODE: those of "do" or "dump" go to $TMP/spec and $TMP/policies.
read_policies()
{
	local side

	for side in spec policies; do
		rawnl "$side" | grep -E "^[a-z_]+ $1( |\$)" | sort >"$TMP/$side"
	done
}

test_requests_take_what_the_spec_says()
{
	read_policies "do"
	diff "$TMP/spec" "$TMP/policies" || fail "The spec (<) and the module (>) differ"
}

# Linux 6.1 has one policy for a command, so a dump has that of the GET, and itself refuses
# what only the GET takes.
test_dumps_take_what_the_spec_says()
{
	local command name type

	topology a
	read_policies dump
	expect_eq "What only the spec has" "$(comm -23 "$TMP/spec" "$TMP/policies")" ""

	comm -13 "$TMP/spec" "$TMP/policies" >"$TMP/more"
	while read -r command _ name type _; do
		case $name:$type in
		*.*) continue ;;
		*:nest) name+="{ }" ;;
		*:string) name+="=x" ;;
		*) fail "Only the module has: $command dump $name $type" ;;
		esac
		echo "$command +dump $name => EINVAL: a dump takes no attributes but an owner"
	done <"$TMP/more" >"$TMP/table"
	exchange <"$TMP/table"
}

run_tests "$@"
