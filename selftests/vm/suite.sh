#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [KERNEL="SERIES..."] [CASE="CASE..."] [JOBS=N] [VMFLAGS=...] suite.sh [MODE] [TEST]...
#
# Run tests side by side and add up their TAP. A TEST is a script, which runs in a
# guest, as NAME or FOLDER/NAME; or unit/NAME or host/NAME; or a whole folder; or
# "short", the scripts outside long/, soak/ and debug/. The default is
# "unit host short".
#
# A script runs on the usual kernel, or on those in KERNEL.
#
#   --others  Only on those of its line "# also on: SERIES...", and the default
#             is "long short".
#   --all     Every kernel, and the default has "long" and "soak" too.
#   --debug   The debug kernel, and the default is every script outside
#             soak/ that needs no NICs. Those of debug/ add the kernels of
#             that line, unless KERNEL is set.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

MAX_BATCH=8

cd "$TOP/selftests"
shopt -s nullglob

defaults=(unit host short)
# The scripts whose "also on" counts, as a glob.
adding=
read -ra kernels <<<"${KERNEL:-$USUAL_KERNEL}"
case ${1-} in
--others)
	shift
	defaults=(long short) adding='*' kernels=()
	;;
--all)
	shift
	defaults+=(long soak)
	[[ ${KERNEL-} ]] || kernels=("${KERNELS[@]}" newest)
	;;
--debug)
	shift
	defaults=(debug long short)
	[[ ${KERNEL-} ]] || adding='debug/*' kernels=(debug)
	;;
esac

read -ra cases <<<"${CASE-}"
read -ra vm_flags <<<"${VMFLAGS-}"
jobs=${JOBS:-$(nproc)}
units=()
checks=()
scripts=()
# By series, the scripts to run there, and how many runs are still to start.
declare -A scripts_on=()
runs=0

choose()
{
	local file found

	case $1 in
	unit) for file in unit/*.c; do choose "$file"; done ;;
	host) for file in host/*; do [[ ! -f $file || ! -x $file ]] || choose "$file"; done ;;
	unit/*)
		file=${1%.c}
		[[ -f $file.c ]] || die "There is no test selftests/$file.c."
		units+=("${file#unit/}")
		;;
	host/*)
		[[ -x $1 ]] || die "There is no test selftests/$1."
		checks+=("$1")
		;;
	*)
		found=$(scripts_called "$1")
		[[ $found ]] || die "There is no test or folder of tests called $1 in selftests/."
		for file in $found; do
			[[ " ${scripts[*]} " == *" ${file%.sh} "* ]] || scripts+=("${file%.sh}")
		done
		;;
	esac
}

# Add to "kernels" those that the scripts ask for, and fill "scripts_on".
assign_kernels()
{
	local -a all=("${kernels[@]}") more
	local name series

	for name in "${scripts[@]}"; do
		more=()
		# shellcheck disable=SC2053
		[[ $name != $adding ]] || read -ra more <<<"$(sed -n 's/^# also on: //p' "$name.sh")"
		for series in "${kernels[@]}" "${more[@]}"; do
			# The debug kernel has no PCI.
			[[ $series != debug ]] || ! grep -q '^# vm: .*--nics' "$name.sh" || continue
			[[ " ${all[*]} " == *" $series "* ]] || all+=("$series")
			scripts_on[$series]+=" $name"
			((++runs))
		done
	done
	kernels=("${all[@]}")
}

build()
{
	"$VM/build.sh" "${!scripts_on[@]}"
	((${#units[@]})) || return 0
	(
		lock "$BUILD/unit.lock"
		build_quietly "The unit tests" make -C unit O="$BUILD/unit" "${units[@]/#/$BUILD/unit/}"
	)
}

# Print "PASSED FAILED". A skip fails, and so does a bad end or a plan not kept.
count()
{
	awk -v status="$1" '
		/^1\.\.[0-9]+/ { plan += substr($1, 4) }
		/^not ok |^ok .*# SKIP/ { failed++; next }
		/^ok / { passed++ }
		END {
			if (!failed && (status || !passed || plan != passed))
				failed = 1
			print passed + 0, failed + 0
		}'
}

# run NAME COMMAND...
run()
{
	local name=$1 log=$work/$BASHPID start=$SECONDS status=0 passed failed
	shift

	if $alone; then
		"$@" "${cases[@]}" 2>&1 | tee "$log" || status=$?
	else
		"$@" "${cases[@]}" >"$log" 2>&1 || status=$?
	fi </dev/null
	read -r passed failed < <(count "$status" <"$log")

	lock "$work/lock"
	echo "$passed $failed $name" >>"$work/results"
	if ((failed == 0)); then
		printf 'ok    %3d cases %4d s  %s\n' "$passed" $((SECONDS - start)) "$name"
	else
		printf 'FAIL  %s\n' "$name"
		sed -n 's/^not ok [0-9]* /Failed case: /p' "$log" >>"$work/cases"
		$alone || sed -E '/^(ok [^#]*|TAP version 13)$/d; s/^/      /' "$log"
	fi
}

start()
{
	while (($(jobs -rp | wc -l) >= jobs)); do
		wait -n || true
	done
	run "$@" &
	((++started))
}

# start_guest SERIES SCRIPT...
start_guest()
{
	local -a what=("$2.sh")

	(($# == 2)) || what=(-t $((TIMEOUT * ($# - 1))) vm/batch.sh "${@:2}")
	start "$1: ${*:2}" "$VM/run.sh" --no-build -k "$1" "${vm_flags[@]}" "${what[@]}"
	runs=$((runs - ($# - 1)))
}

needs_own_guest()
{
	((${#cases[@]})) || [[ $1 == @(debug|long|soak)/* ]] || grep -q '^# vm: ' "$1.sh"
}

# Among these are the longest, so they go first.
start_lone_scripts()
{
	local series name

	for series in "${kernels[@]}"; do
		for name in ${scripts_on[$series]-}; do
			! needs_own_guest "$name" || start_guest "$series" "$name"
		done
	done
}

# Booting takes as long as a small script, so a few share a guest. They get fewer
# towards the end, so that no job is left to run on by itself for long.
start_batches()
{
	local -a batch=()
	local series name

	for series in "${kernels[@]}"; do
		for name in ${scripts_on[$series]-}; do
			! needs_own_guest "$name" || continue
			batch+=("$name")
			((${#batch[@]} >= MAX_BATCH || ${#batch[@]} >= runs / jobs / 2)) || continue
			start_guest "$series" "${batch[@]}"
			batch=()
		done
		((${#batch[@]} == 0)) || start_guest "$series" "${batch[@]}"
		batch=()
	done
}

(($#)) || set -- "${defaults[@]}"
for test; do
	choose "$test"
done
assign_kernels
build

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Background jobs would ignore the terminal's interrupt.
trap 'trap - INT; end_descendants $$; exit 130' INT TERM
touch "$work/results" "$work/cases"
started=0
alone=false
((${#units[@]} + ${#checks[@]} + runs > 1)) || alone=true

start_lone_scripts
for test in "${units[@]}"; do
	start "unit/$test" timeout "$TIMEOUT" env -C unit "$BUILD/unit/$test"
done
for test in "${checks[@]}"; do
	start "$test" timeout "$TIMEOUT" env PATH="$BUILD/tools:$PATH" "./$test"
done
start_batches
wait

cat "$work/cases"
awk -v started="$started" '
	{ passed += $1; failed += $2 }
	$2 { $1 = $2 = ""; print "Failed:" substr($0, 2) }
	END {
		failed += started - NR
		print passed + 0 " passed, " failed + 0 " failed"
		exit failed || !passed
	}' "$work/results"
