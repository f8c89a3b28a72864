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
	spawn "$2" in_netns "/run/netns/$NS-$1" "${@:3}"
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

# _time_left JOB: set the caller's "left" to the seconds until its "deadline", or fail.
_time_left()
{
	local us=$((deadline - ${EPOCHREALTIME/./}))

	((us > 0)) || fail "The job $1 did not end within $limit ms" "${JOB_LINES[@]}"
	printf -v left %d.%06d $((us / 1000000)) $((us % 1000000))
}

# _has_ended PID: even if it is not reaped. When "read -t" times out before it has begun to read,
# bash 5.2 blocks signals at random, and without SIGCHLD it reaps only in "wait".
_has_ended()
{
	local stat

	! read -r stat 2>/dev/null <"/proc/$1/stat" || [[ ${stat##*) } == Z* ]]
}

# join_job NAME: wait WAIT ms at most for its end, fill JOB_LINES with what was not yet
# read, and return its status.
join_job()
{
	local pid=${_job_pid[$1]} in=${_job_in[$1]} out=${_job_out[$1]}
	local limit=$((${WAIT:-60000} * SLOW)) deadline left line status=0

	deadline=$((${EPOCHREALTIME/./} + limit * 1000))
	JOB_LINES=()
	# At the end of the output, read returns 1.
	until ((status == 1)); do
		_time_left "$1"
		status=0
		IFS= read -rt "$left" -u "$out" line || status=$?
		[[ $status != 0 && -z $line ]] || JOB_LINES+=("$line")
	done
	exec {in}>&- {out}<&-
	# A job can outlive its output, and "wait" has no time limit.
	until _has_ended "$pid"; do
		_time_left "$1"
		pause 1
	done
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
