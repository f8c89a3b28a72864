# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Runs a script's cases, each in a subshell that any failed command ends.

KSFT_SKIP=4

# How many times longer than usual to wait, and to set protocol timers.
SLOW=1
[[ ${KSFT_MACHINE_SLOW-} != yes ]] || SLOW=10

# How many µs a timer may be off. Even on the instruction clock it waits for a batch of RCU
# callbacks to end. The debug kernel's two CPUs take turns on that clock, so there one may have
# to sit out a few of the other's ticks.
LATE=$((5000 * SLOW))
# shellcheck disable=SC2034
[[ ${MPROT_CLOCK-} != instruction* ]] || LATE=$((SLOW == 1 ? 150 : 12000))

# Say where each call on the way here was made, but not those in the library.
_backtrace()
{
	local i

	for ((i = 1; i < ${#FUNCNAME[@]} - 1; i++)); do
		[[ ${BASH_SOURCE[i + 1]} == */lib/*.sh || ${FUNCNAME[i]} == run_tests ]] ||
			echo "  at ${BASH_SOURCE[i + 1]##*/}:${BASH_LINENO[i]}"
	done
}

fail()
{
	printf '%s\n' "$@" >&"${_log:-2}"
	_backtrace >&"${_log:-2}"
	# The mark counts even if this is a subshell whose status nobody looks at.
	[[ -z ${TMP-} ]] || : >"$TMP/failed"
	exit 1
}

skip()
{
	echo "$*" >"$TMP/skipped"
	exit "$KSFT_SKIP"
}

require_command()
{
	command -v "$1" >/dev/null || skip "$1 is not installed"
}

# Run a command when the case ends, however it does. The last deferred runs first.
defer()
{
	_deferred=("${*@Q}" "${_deferred[@]}")
}

_on_error()
{
	local status=$?

	# A subshell's failure is for its parent to judge.
	((BASHPID == _case_pid)) || return "$status"
	[[ ! -e $TMP/failed ]] || exit 1
	fail "Status $status from: $BASH_COMMAND"
}

_end_case()
{
	local status=$? command

	set +e
	trap - ERR
	_end_jobs
	for command in "${_deferred[@]}"; do
		eval "$command"
	done
	_remove_routers
	exit "$status"
}

_isolate()
{
	TMP=$_scratch/$1
	NS=mprot$BASHPID
	_case_pid=$BASHPID
	_deferred=()
	_routers=()
	_job_pid=()
	shift

	mkdir "$TMP"
	exec {_log}>&2
	set -eEuo pipefail
	shopt -s inherit_errexit
	trap _on_error ERR
	trap _end_case EXIT
	trap 'exit 1' INT TERM
	"$@"
}

# isolated NAME COMMAND...: with a directory and namespaces of its own.
isolated()
{
	(_isolate "$@")
}

_run_case()
{
	if declare -F setup >/dev/null; then
		setup
	fi
	"test_$1"
}

_comment()
{
	local line

	while IFS= read -r line || [[ $line ]]; do
		echo "# $line"
	done
}

_unmet_requirement()
{
	local program

	if ((EUID != 0)); then
		echo "must be run as root"
	elif [[ ! -d /sys/module/mpls_protect ]]; then
		echo "mpls_protect is not loaded"
	elif [[ ! -d /proc/sys/net/mpls ]] && ! modprobe -q mpls_router; then
		echo "the kernel has no MPLS routing"
	else
		for program in ip tc in_netns mplsprot traffic json_fields; do
			command -v "$program" >/dev/null && continue
			echo "$program is not installed, or not built"
			return 0
		done
		return 1
	fi
}

prepare()
{
	if _unmet_requirement >/dev/null; then
		echo "1..0 # SKIP $(_unmet_requirement)"
		exit "$KSFT_SKIP"
	fi
	_scratch=$(mktemp -d) || exit
	trap 'rm -rf "$_scratch"' EXIT
	mkfifo "$_scratch/never"
	exec {_never}<>"$_scratch/never"
}

# run_tests [CASE]...: by default every function test_CASE, in the script's order.
run_tests()
{
	local name status number=0 passed=0 failed=0
	local -a cases=("$@")

	echo "TAP version 13"
	(($#)) || mapfile -t cases < <(sed -n 's/^test_\([A-Za-z0-9_]*\)()$/\1/p' "$0")
	for name in "${cases[@]:-}"; do
		declare -F "test_$name" >/dev/null && continue
		echo "Bail out! There is no case \"$name\" in $0"
		exit 1
	done
	prepare

	echo "1..${#cases[@]}"
	for name in "${cases[@]}"; do
		((++number))
		# In a condition, bash would not stop at the case's failed commands.
		isolated "$number" _run_case "$name" >"$_scratch/output" 2>&1 </dev/null
		status=$?
		_comment <"$_scratch/output"
		if [[ -e $_scratch/$number/failed ]]; then
			status=1
		fi

		if ((status == 0)); then
			echo "ok $number $name"
			((++passed))
		elif [[ -e $_scratch/$number/skipped ]]; then
			echo "ok $number $name # SKIP $(<"$_scratch/$number/skipped")"
		else
			echo "not ok $number $name"
			((++failed))
		fi
	done

	((failed == 0)) || return 1
	((passed)) || return "$KSFT_SKIP"
}
