# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Background programs, by name. Any that is left is killed when the case ends.

declare -A _job_pid=() _job_in=() _job_out=()

# spawn NAME PROGRAM [ARGUMENT]...: its output is read with read_job.
spawn()
{
	local name=$1 pipe=$TMP/job.$1 in out
	shift

	[[ -z ${_job_pid[$name]-} ]] || fail "The job $name is already running"
	[[ -p $pipe.in ]] || mkfifo "$pipe".{in,out}
	"$@" <"$pipe.in" >"$pipe.out" &
	_job_pid[$name]=$!
	exec {in}>"$pipe.in" {out}<"$pipe.out"
	_job_in[$name]=$in
	_job_out[$name]=$out
}

# spawn_on ROUTER NAME PROGRAM [ARGUMENT]...
spawn_on()
{
	spawn "$2" nsenter "--net=/run/netns/$NS-$1" "${@:3}"
}

# read_job NAME: set REPLY to its next line, within WAIT ms.
read_job()
{
	local seconds=$(((${WAIT:-30000} * SLOW + 999) / 1000))

	IFS= read -rt "$seconds" -u "${_job_out[$1]}" REPLY && return
	(($? > 128)) || fail "The job $1 ended early"
	fail "The job $1 said nothing for $seconds s"
}

# signal_job NAME SIGNAL
signal_job()
{
	kill "-$2" "${_job_pid[$1]}" 2>/dev/null || true
}

# join_job NAME: wait for its end, fill JOB_LINES with what was not yet read, and
# return its status.
join_job()
{
	local pid=${_job_pid[$1]} in=${_job_in[$1]} out=${_job_out[$1]}

	# shellcheck disable=SC2034
	mapfile -tu "$out" JOB_LINES
	exec {in}>&- {out}<&-
	unset "_job_pid[$1]"
	wait "$pid"
}

# stop_job NAME [SIGNAL]: as join_job, but its status does not matter.
stop_job()
{
	signal_job "$1" "${2:-TERM}"
	join_job "$1" 2>/dev/null || true
}

_end_jobs()
{
	((${#_job_pid[@]})) || return 0
	kill -KILL "${_job_pid[@]}"
	wait "${_job_pid[@]}"
} 2>/dev/null
