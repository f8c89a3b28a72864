#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [KERNEL="SERIES..."] [CASE="CASE..."] [JOBS=N] [VMFLAGS=...] suite.sh [--debug] [TEST]...
#
# Run tests side by side and add up their TAP. A TEST is NAME for the script
# NAME.sh, which runs in a guest on each kernel, or unit/NAME or
# host/NAME, or all of "unit", "host" or "long". The default is all but "long".
#
# With --debug the kernel is the debug one, and the default is every script, with
# those of debug/ and long/. A line "# also on: SERIES" in one adds a kernel.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"

MAX_BATCH=8

cd "$TOP/selftests"
shopt -s nullglob

debug=false
if [[ ${1-} == --debug ]]; then
	shift
	debug=true KERNEL=debug
fi

read -ra kernels <<<"${KERNEL:-${KERNELS[*]}}"
read -ra cases <<<"${CASE-}"
read -ra vm_flags <<<"${VMFLAGS-}"
jobs=${JOBS:-$(nproc)}
units=()
checks=()
scripts=()

choose()
{
	local file

	case $1 in
	unit) for file in unit/*.c; do choose "$file"; done ;;
	host) for file in host/*; do [[ ! -f $file || ! -x $file ]] || choose "$file"; done ;;
	debug | long) for file in "$1"/*.sh; do choose "$file"; done ;;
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
		[[ -f ${1%.sh}.sh ]] || die "There is no test selftests/${1%.sh}.sh."
		scripts+=("${1%.sh}")
		;;
	esac
}

also_on()
{
	! $debug || sed -sn 's/^# also on: //p' "${@/%/.sh}" | sort -u
}

build()
{
	local -a more

	if ((${#scripts[@]})); then
		mapfile -t more < <(also_on "${scripts[@]}")
		"$VM/build.sh" "${kernels[@]}" "${more[@]}"
	else
		"$VM/build.sh"
	fi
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

# start_guests NAME ARGUMENT...
start_guests()
{
	local series

	for series in "${kernels[@]}" ${MORE-}; do
		start "$series: $1" "$VM/run.sh" --no-build -k "$series" "${vm_flags[@]}" "${@:2}"
	done
}

# Booting takes as long as a small script, so a few share a guest. One that asks
# for options of its own cannot.
start_scripts()
{
	local size=$((${#scripts[@]} * ${#kernels[@]} / jobs / 2)) name i
	local -a plain=() batch

	((size <= MAX_BATCH)) || size=$MAX_BATCH
	for name in "${scripts[@]}"; do
		if ((size < 2 || ${#cases[@]})) || [[ $name == */* ]] || grep -q '^# vm: ' "$name.sh"; then
			MORE=$(also_on "$name") start_guests "$name" "$name.sh"
		else
			plain+=("$name")
		fi
	done
	for ((i = 0; i < ${#plain[@]}; i += size)); do
		batch=("${plain[@]:i:size}")
		start_guests "${batch[*]}" -t $((TIMEOUT * ${#batch[@]})) vm/batch.sh "${batch[@]}"
	done
}

if (($# == 0)); then
	mapfile -t all < <(MAKEFLAGS='' make -s list)
	if $debug; then
		set -- debug long "${all[@]}"
	else
		set -- unit host "${all[@]}"
	fi
fi
for test; do
	choose "$test"
done
build

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Background jobs would ignore the terminal's interrupt.
trap 'trap - INT; end_descendants $$; exit 130' INT TERM
: >"$work/results"
started=0
alone=false
((${#units[@]} + ${#checks[@]} + ${#scripts[@]} * ${#kernels[@]} > 1)) || alone=true

for test in "${units[@]}"; do
	start "unit/$test" timeout "$TIMEOUT" env -C unit "$BUILD/unit/$test"
done
for test in "${checks[@]}"; do
	start "$test" timeout "$TIMEOUT" env PATH="$BUILD/tools:$PATH" "./$test"
done
start_scripts
wait

awk -v started="$started" '
	{ passed += $1; failed += $2 }
	$2 { $1 = $2 = ""; print "Failed:" substr($0, 2) }
	END {
		failed += started - NR
		print passed + 0 " passed, " failed + 0 " failed"
		exit failed || !passed
	}' "$work/results"
