#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run one command in a fresh guest that has the module loaded.

# shellcheck source=selftests/vm/host.sh
source "$(dirname "$0")/host.sh"
# shellcheck source=selftests/vm/image.sh
source "$VM/image.sh"
# shellcheck source=selftests/vm/nics.sh
source "$VM/nics.sh"
# shellcheck source=selftests/lib/tshark.sh
source "$TOP/selftests/lib/tshark.sh"

usage()
{
	cat <<-EOF
	Usage: $0 [OPTION]... SCRIPT [ARGUMENT]...
	       $0 [OPTION]... -c COMMAND

	  -k, --kernel SERIES  Debian's kernel of this series (default $USUAL_KERNEL), or
	                       6.12-rt, or newest for the newest in its backports,
	                       or debug for one with every check on
	  -f, --file FILE      copy FILE to the guest's /tmp
	  -m, --memory SIZE    of the guest (default 1G)
	  -t, --timeout SECS   of the build machine's time (default: selftests/settings)
	  --with NAME          add what with-NAME.conf lists to the guest
	  --wall-clock         real time on two CPUs, with KVM if that works,
	                       in place of the instruction clock on one
	  --emulate            the same, never with KVM
	  --one-thread         emulate the two CPUs in turn, not side by side,
	                       if the kernel patches its static keys into its code
	  --nics DRIVER:PAIRS  add pairs of emulated NICs, each wired back to back;
	                       DRIVER is virtio_net or e1000e
	  --taps               wire them through taps, for offloads and two queues
	  --no-slab-debug      no poisoning or leak check: for speed
	  --no-build           use what was built last
	  --no-module          neither build nor load the module
	  --installed DIR      lay DIR over the guest's root, in place of this
	                       checkout's tools and module

	SCRIPT is a file, or the name of a test, such as "forward".
	A line "# vm: OPTION..." in SCRIPT adds options, and a line
	"# benign: REGEXP" allows the kernel to say that.
	EOF
}

series=$USUAL_KERNEL
timeout=$TIMEOUT
memory=1G
wall_clock=false
kvm=true
threads=multi
slab_debug=true
build=true
module=true
installed=
files=()
operands=()
command=
benign=

include()
{
	[[ -f $VM/with-$1.conf ]] || die "There is no $VM/with-$1.conf."
	# shellcheck source=/dev/null
	source "$VM/with-$1.conf"
}

parse_options()
{
	while [[ ${1-} == -* ]]; do
		case $1 in
		-k | --kernel) series=${2:?needs a series}; shift ;;
		-f | --file) files+=("${2:?needs a file}"); shift ;;
		-t | --timeout) timeout=${2:?needs a number}; shift ;;
		-m | --memory) memory=${2:?needs a size}; shift ;;
		-c) command=${2:?needs a command}; shift ;;
		--wall-clock) wall_clock=true ;;
		--with) include "${2:?needs a name}"; shift ;;
		--one-thread) threads=single ;;
		--emulate) wall_clock=true kvm=false ;;
		--nics) add_nics "${2:?needs a driver and a number}"; shift ;;
		--taps) taps=true ;;
		--no-slab-debug) slab_debug=false ;;
		--no-build) build=false ;;
		--no-module) module=false ;;
		--installed) installed=${2:?needs a directory} module=false; shift ;;
		-h | --help) usage; exit ;;
		*) die "There is no option $1." "$(usage)" ;;
		esac
		shift
	done
	operands=("$@")
}

# use_script SCRIPT [ARGUMENT]...
use_script()
{
	local path
	local -a options

	path=$1
	[[ -f $path ]] || path=$TOP/selftests/$(scripts_called "$1")
	[[ -f $path ]] || die "$1 is neither a file nor the name of one test. To run a command, use -c."
	path=$(realpath "$path")
	shift

	read -ra options <<<"$(sed -n 's/^# vm: //p' "$path")"
	parse_options "${options[@]}"
	benign=$(sed -n 's/^# benign: //p' "$path")

	if [[ $path == "$TOP"/selftests/* ]]; then
		path=${path#"$TOP"}
	else
		files+=("$path")
		path=/tmp/${path##*/}
	fi
	command="exec bash ${path@Q} ${*@Q}"
}

fill_overlay()
(
	root=$1

	mkdir -p "$root"/{tmp,tools,etc/modprobe.d}
	chmod 1777 "$root/tmp"
	cp -r "$TOP/selftests" "$VM/init" "$root"
	cp -r "$TOP/tools/examples" "$root/tools"
	((${#files[@]} == 0)) || cp -rL "${files[@]}" "$root/tmp"
	[[ $series != debug ]] || echo "export KSFT_MACHINE_SLOW=yes" >"$root/command"
	printf '%s\n' "export MPROT_CLOCK=${clock@Q} MPROT_NICS='${nics[*]}'" "$command" >>"$root/command"

	lock "$BUILD/lock"
	if [[ $installed ]]; then
		add_programs "$root" "$BUILD/selftests"
		cp -a "$installed/." "$root"
	else
		add_programs "$root" "$BUILD"/{selftests,tools}
		add_releases "$root"
	fi
	if $module; then
		lock "$BUILD/$series/kmod.lock"
		add_module "$BUILD/$series/kmod/mpls_protect.ko" "$root"
		echo "install mpls_protect /usr/bin/insmod /mpls_protect.ko" \
			>"$root/etc/modprobe.d/mpls_protect.conf"
	fi
)

# A request is a line of tab-separated words and a line of base64; the reply
# is the output, then "end STATUS".
serve_guest()
{
	local -a args
	local pcap status

	while IFS=$'\t' read -ra args && read -r pcap; do
		status=0
		if [[ ${args[0]} == wire ]]; then
			set_wire "${args[@]:1}" || status=$?
		else
			base64 -d <<<"$pcap" >"$work/pcap"
			tshark_fields "$work/pcap" "${args[@]:1}" || status=$?
		fi
		echo "end $status"
	done
}

choose_clock()
{
	# With no source of entropy, each random number costs the guest 20,000 instructions.
	local cpu=qemu64,+rdrand

	if ! $wall_clock; then
		clock="instruction clock under emulation (1 ns an instruction)"
		accel=(-accel tcg -cpu "$cpu" -icount "shift=0,sleep=off")
		[[ $series != debug ]] || accel+=(-smp sockets=2)
	elif $kvm && kvm_works "$kernel"; then
		clock="wall clock under KVM"
		accel=(-accel kvm -cpu host -smp sockets=2)
	else
		clock="wall clock under emulation"
		grep -qx CONFIG_JUMP_LABEL=y "$kernel/build/.config" || threads=multi
		accel=(-accel "tcg,thread=$threads" -cpu "$cpu" -smp sockets=2)
	fi
}

boot()
{
	# With fixed addresses QEMU translates a program once, not at each start.
	local -a cmdline=(
		console=ttyS0 loglevel=5 printk.devkmsg=on panic=-1 oops=panic reboot=t
		norandmaps nokaslr mitigations=off init_on_alloc=0 cryptomgr.notests
		audit=0 lsm=capability nowatchdog no_timer_check tsc=reliable
	)
	# Together these take a third of the boot, and no test needs them.
	local -a unused=(
		jent_mod_init init_encrypted load_system_certificate_list crypto_kdf108_init
		trace_eval_init init_blk_tracer bpf_tcp_ca_kfunc_init hpet_init
	)

	cmdline+=("initcall_blacklist=$(IFS=, && echo "${unused[*]}")")
	# Calibrating the APIC's timer takes half of a boot on the instruction clock. One CPU can
	# do with the HPET, but a benchmark should pay for timers what a real machine does.
	if $slab_debug && [[ ${accel[*]} != *-smp* ]]; then
		cmdline+=(nolapic_timer)
	fi
	if ! $slab_debug; then
		cmdline+=(kmemleak=off)
	elif [[ $series != debug ]]; then
		# Packets come from the first three, and recording who made each takes too long.
		cmdline+=("slub_debug=ZP,kmalloc-512,kmalloc-1k,kmalloc-2k;FZPU,kmalloc-*")
	fi
	timeout --foreground -k 5 "$timeout" "${launcher[@]}" qemu-system-x86_64 "${accel[@]}" \
		-m "$memory" -nodefaults -nic none "${nic_options[@]}" -display none -no-reboot \
		-kernel "$image/bootable" -initrd "$work/initrd" -append "${cmdline[*]}" \
		-serial "file:$work/log" -serial stdio -serial "pipe:$work/host" </dev/null \
		2> >(grep -vE "$HUB_WARNINGS" >&2)
}

# Booting may say anything but the worst. After that every warning counts.
complaints()
{
	tr -d '\r' <"$work/log" | grep -vEf "$VM/benign.txt" -f <(printf %s "$benign") | awk '
		/guest: status/ { ended = 1 }
		ended { next }
		/guest: (booted|running)/ { marker = $0 "\n"; booted = 1; next }
		booted || /WARNING:|BUG:|Oops|panic/ { print marker $0; marker = ""; found = 1 }
		END { exit !found }'
}

# judge QEMU-STATUS
judge()
{
	local status log

	if log=$(complaints); then
		note "$(head -n 150 <<<"$log")" "The kernel complained."
		(($1 != 0)) || exit 1
	fi
	(($1 != 124)) || die "The guest was still running after $timeout s."
	(($1 == 0)) || die "QEMU failed with status $1."

	status=$(sed -n 's/.*guest: status \([0-9]*\).*/\1/p' "$work/log")
	[[ $status ]] || die "$(tail -n 20 "$work/log")" "The guest died."
	if ((status == 4)) || grep -qE '^(ok .*|1\.\.0 )# SKIP' "$work/output"; then
		die "A test was skipped, though the guest should have all that it needs."
	fi
	exit "$status"
}

parse_options "$@"
if [[ -z $command ]]; then
	((${#operands[@]})) || die "$(usage)"
	use_script "${operands[@]}"
fi

if $build && $module; then
	"$VM/build.sh" "$series"
elif $build; then
	"$VM/build.sh"
fi
kernel=$("$VM/fetch-kernel.sh" "$series")
[[ $series != debug ]] || ((${#nics[@]} == 0)) || die "The debug kernel has no drivers for NICs."
choose_clock
[[ $series != debug ]] || ((timeout *= 10))
image=$(kernel_image "$kernel")
programs=$(programs_image)
newer=$(newer_archive)

work=$(mktemp -d)
server=
trap 'rm -rf "$work"; [[ -z $server ]] || kill "$server"' EXIT

fill_overlay "$work/root"
archive "$work/root" | cat "$programs/cpio" "$image/cpio" - "$newer" >"$work/initrd"

plan_nics
mkfifo "$work"/host.{in,out}
serve_guest <>"$work/host.out" 1<>"$work/host.in" 2>&1 &
server=$!

status=0
boot | tee "$work/output" || status=$?
judge "$status"
