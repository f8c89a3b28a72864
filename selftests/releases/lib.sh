# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A release's folder has two scripts that use the tools as a program of its time would: offline.sh,
# and live.sh, which needs the module. Each writes a transcript of what such a program may rely
# on. A later version may add lines to a transcript, but must keep every one that was recorded.

RELEASES=$SELFTESTS/releases
# Where build.sh leaves the tools of each release that the history has.
RELEASE_TOOLS=$SELFTESTS../.build/releases

release_names()
{
	awk '!/^#/ { print $1 }' "$RELEASES/list"
}

# ask FILTER COMMAND...: add to the transcript its exit status, and what FILTER keeps of its output.
ask()
{
	local status=0

	"${@:2}" >"$TMP/answer" 2>"$TMP/errors" || status=$?
	{
		echo "\$ ${*:2}"
		echo "status $status"
		((status == 0)) || sed 's/^/# /' "$TMP/errors"
		"$1" <"$TMP/answer"
	} >>"$TMP/transcript"
}

# The filters. Text for people is no promise, so of that only the status counts.
status()
{
	:
}

# Every line of a file that the tools wrote, but for comments.
lines()
{
	sed -E 's/ *#.*//; /^$/d'
}

line_count()
{
	wc -l
}

# JSON's keys and values. Of those that match the script's VARYING, only the type.
values()
{
	json_facts | sed -E "/\.($VARYING) [^ ]/ { s/ \".*/ string/; s/ [0-9]+$/ number/ }" | sort -u
}

# JSON's keys, and the types of their values.
keys()
{
	json_facts | sed -E 's/\[[^]]*\]/[]/g; s/ ".*/ string/; s/ [-0-9.e]+$/ number/; s/ (true|false)$/ flag/' |
		sort -u
}

# Each metric's type, and each sample's name and labels.
series()
{
	sed -nE '/^# TYPE /s/^# //p; /^mplsprot/s/ [^ ]*$//p'
}

# play RELEASE SCRIPT: in a copy of the release's folder. Leaves $TMP/transcript.
play()
{
	cp -r "$RELEASES/$1" "$TMP/release"
	cd "$TMP/release" || fail "There is no copy of release $1"
	# shellcheck source=/dev/null
	source "./$2.sh"
}

# expect_kept RELEASE SCRIPT: each command answers with all the lines that it did in the release.
expect_kept()
{
	play "$@"
	awk '
		FNR == 1 { command = 0 }
		/^\$ / { command++; title = $0 }
		NR == FNR { if (/^# /) errors[command] = errors[command] "\n" $0; said[command, $0]; next }
		/^# / || (command, $0) in said { kept++; next }
		!told[command]++ { print title errors[command] }
		{ print "  no longer gives: " $0; lost++ }
		END { exit lost || !kept }' "$TMP/transcript" "$RELEASES/$1/$2.transcript" >"$TMP/lost" ||
		fail "A promise of release $1 is broken:" "$(<"$TMP/lost")"
}

# with_tools_of RELEASE COMMAND...
with_tools_of()
{
	local PATH=$RELEASE_TOOLS/$1:$PATH

	"${@:2}"
}

# add_case NAME COMMAND...: define test_NAME, and add NAME to "release_cases".
add_case()
{
	local name=${1//./_}
	shift

	eval "test_$name() { ${*@Q}; }"
	release_cases+=("$name")
}
