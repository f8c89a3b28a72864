#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: [CLOCK=native|kvm|instructions] [KERNEL=SERIES] run.sh [BENCHMARK]...
#
# By default, on the best clock that this machine has.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/../vm/host.sh"

BENCH=$TOP/selftests/bench
OUT=$BUILD/bench
ALL=(switch rewrite ovs groups ring tree cut cut_ovs cut_bfdd carrier carrier_multipath
	packet packet_sync packet_bpf frr_sr frr_ldp hogs hold headends bfd_1024 bfd_64 bfd_overload
	sync_change sync_churn busy_save drivers drivers_on_taps realtime bfd_cpus plan repair)

best_clock()
{
	if [[ -d /sys/module/mpls_protect ]] && ((EUID == 0)); then
		echo native
	elif kvm_works "$("$VM/fetch-kernel.sh" "${KERNEL:-6.12}")"; then
		echo kvm
	else
		echo instructions
	fi
}

# in_guest OPTION BENCHMARK...
in_guest()
{
	"$VM/run.sh" ${KERNEL:+-k "$KERNEL"} --with bench --with "${FRR:-frr}" --no-slab-debug -m 4G -t 7200 \
		${1:+"$1"} "$BENCH/measure.sh" "${@:2}"
}

# measure BENCHMARK...
measure()
{
	case $clock in
	native) "$BENCH/measure.sh" "$@" ;;
	kvm) in_guest --wall-clock "$@" ;;
	instructions) in_guest "" "$@" ;;
	*) die "CLOCK is native, kvm or instructions, not $clock." ;;
	esac
}

# with_nics BENCHMARK [OPTION]...: in a guest, whatever the clock.
with_nics()
{
	"$VM/run.sh" ${KERNEL:+-k "$KERNEL"} --no-slab-debug -t 7200 --nics virtio_net:2 --nics e1000e:2 \
		"${@:2}" "$BENCH/measure.sh" "$1"
}

"$VM/build.sh"
clock=${CLOCK:-$(best_clock)}
(($#)) || set -- "${ALL[@]}"
chosen=() networks=()
for name; do
	[[ " ${ALL[*]} " == *" $name "* ]] || die "There is no benchmark $name. There are: ${ALL[*]}"
	[[ $name != frr_* ]] || networks+=("$name")
	[[ $name == @(drivers*|realtime|bfd_cpus|plan|repair|frr_*) ]] || chosen+=("$name")
done

need_packages python3 gnuplot-nox
mkdir -p "$OUT"
{
	((${#chosen[@]} == 0)) || measure "${chosen[@]}"
	# FRR 10 brings its own C library, which would change the figures of our programs.
	((${#networks[@]} == 0)) || FRR=frr10 measure "${networks[@]}"
	[[ " $* " != *" drivers "* ]] || with_nics drivers
	[[ " $* " != *" drivers_on_taps "* ]] || with_nics drivers_on_taps --wall-clock --one-thread --taps
	# The other clocks are real time already.
	[[ $clock != instructions || " $* " != *" realtime "* ]] || in_guest --emulate realtime
	[[ " $* " != *" bfd_cpus "* ]] || in_guest --wall-clock bfd_cpus
	[[ " $* " != *" plan "* ]] || "$BENCH/plan.sh"
	[[ " $* " != *" repair "* ]] || "$BENCH/repair.sh"
} | python3 "$BENCH/report.py" "$OUT"
