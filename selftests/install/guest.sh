#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What was installed, at work. run.sh runs this in a guest that has no other module or tools.
#
#   a --- b --- c    working
#         +---- d    backup
#
# vm: --with frr

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/protection.sh
source "$SELFTESTS/lib/protection.sh"
# shellcheck source=selftests/install/complete.sh
source "$SELFTESTS/install/complete.sh"

PATH+=:/usr/local/sbin
CONF=/etc/mplsprot.conf
SYNC_CONF=/etc/mplsprot-sync.conf
OAM_CONF=/etc/mplsprot-oam.conf

setup()
{
	topology a-b b-c b-d
	listen c-b d-b
}

test_switches_traffic()
{
	expect_match "The module" "$(modprobe -nv --show-depends mpls_protect)" "*/updates/dkms/*"
	configure c <<<"port add c-b
		trigger add t bfd dev c-b via ${ip4[b-c]}"
	protect "bfd dev b-c via ${ip4[c-b]}"
	await_state b "trigger t" bfd.state=up
	flow_on c-b
	moves_to d-b cut_link b-c
	collect
	expect_flow main "route=$WORKING, $BACKUP" "gap<=40000000"
}

in_system()
{
	nsenter --target "$INIT" --mount --pid --net "$@"
}

unit()
{
	in_system systemctl "$@"
}

has_booted()
{
	INIT=$(ps -o pid= --ppid "${_job_pid[systemd]}") && INIT=${INIT// /} &&
		unit is-active -q multi-user.target 2>/dev/null
}

# The machine's own units for it need much that the guest lacks.
add_journald()
{
	mkdir -p /etc/systemd/system/sysinit.target.wants
	printf '%s\n' "[Unit]" DefaultDependencies=no Before=sysinit.target "[Service]" Type=notify \
		ExecStart=/usr/lib/systemd/systemd-journald >/etc/systemd/system/systemd-journald.service
	ln -sf ../systemd-journald.service /etc/systemd/system/sysinit.target.wants
	printf '%s\n' "[Journal]" Storage=volatile ReadKMsg=no Audit=no RuntimeMaxUse=16M >/etc/systemd/journald.conf
}

# Without the module, start systemd as the first process of router b.
boot()
{
	rmmod mpls_protect
	defer modprobe mpls_protect
	defer rm -f "$CONF" "$SYNC_CONF" "$OAM_CONF"
	# Without one this would be a first boot, on which systemd enables every unit.
	printf '%032d\n' 1 >/etc/machine-id
	add_journald
	LOG=$TMP/log
	: >"$LOG"
	mkdir -p /etc/systemd/system/service.d
	printf '%s\n' "[Service]" "StandardOutput=append:$LOG" >/etc/systemd/system/service.d/log.conf
	# What it says on the console would pass for the kernel's.
	spawn_on b systemd unshare --pid --kill-child --mount-proc --cgroup \
		sh -c 'mount --bind /dev/null /dev/console && exec "$@"' - \
		env container=test /usr/lib/systemd/systemd --unit=multi-user.target --log-target=null
	defer cat "$LOG"
	wait_for 20000 has_booted
}

write_conf()
{
	cat >"$CONF" <<-EOF
		port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass
		lsp add 100 group g as $1
	EOF
	chmod 600 "$CONF"
	chown nobody "$CONF"
}

test_unit_applies_at_boot_and_on_reload()
{
	write_conf 200
	boot
	flow_on c-b
	moves_to d-b mp b trigger set t fail
	write_conf 201
	unit reload mplsprot
	await_flow main d-b
	collect
	expect_route main "$WORKING" "$BACKUP" "d-b 9000/201"
}

test_unit_never_takes_traffic_down()
{
	local text

	write_conf 200
	boot
	flow_on c-b
	unit stop mplsprot
	await_flow main c-b
	unit start mplsprot
	unit restart mplsprot

	for text in "" "# all gone" "lsp add 100 group nowhere pop"; do
		printf %s "$text" >"$CONF"
		expect_status 1 "" unit reload mplsprot
	done
	rm "$CONF"
	expect_status 1 "" unit reload mplsprot
	expect_match "The log" "$(<"$LOG")" "*defines nothing*defines nothing*$CONF:1:*cannot read $CONF*"
	unit restart mplsprot
	: >"$CONF"
	expect_status 1 "" unit start mplsprot

	await_flow main c-b
	collect
	expect_route main "$WORKING"
}

# The unit is confined, and must still get at the module, the routes, its state and a real isisd.
test_sync_unit_follows_frr()
{
	boot
	echo "mpls lsp 100 ${ip4[c-b]} 200" >"$TMP/zebra.conf"
	in_system sh -c "mkdir /run/frr && chown frr /run/frr && cp $TMP/zebra.conf /run/frr"
	in_system /usr/lib/frr/zebra -d -P 0 -f /run/frr/zebra.conf &>"$TMP/zebra.log"
	in_system /usr/lib/frr/isisd -d -P 0 -f /dev/null &>"$TMP/isisd.log"
	wait_for 10000 has_route
	echo frr >"$SYNC_CONF"
	unit start mplsprot-sync
	wait_for 10000 grep -q "labels: 0 with a backup, 1 without" "$LOG"

	echo "neighbour dev b-c via ${ip4[c-b]} bypass dev b-d via ${ip4[d-b]} push 9000 probe off" >>"$SYNC_CONF"
	unit reload mplsprot-sync
	await_state b lsp length=1
	flow_on c-b
	unit restart mplsprot-sync
	echo nonsense >>"$SYNC_CONF"
	expect_status 1 "" unit reload mplsprot-sync
	await_flow main c-b
	collect
	expect_route main "$WORKING"
	in_system mplsprot-sync drain dev b-c
	send a-b labels 100
	collect
	expect_route main "$BACKUP"
	wait_for 15000 in_system sh -c "grep -qs drained /var/lib/mplsprot-sync/*.switches"
	expect_eq "What it cannot do" "$(grep -E 'cannot (read the IGP|write|watch)' "$LOG")" ""
}

# systemd must spare the process that holds the connection.
test_sync_unit_keeps_bfdd()
{
	boot
	spawn_on b bfdd traffic bfdd "/proc/$INIT/root/run/bfdd.sock"
	read_job bfdd
	echo "frr data-plane /run/bfdd.sock" >"$SYNC_CONF"
	unit start mplsprot-sync
	read_job bfdd
	unit restart mplsprot-sync
	unit stop mplsprot-sync
	unit start mplsprot-sync
	in_system kill -KILL "$(unit show -P MainPID mplsprot-sync)"
	wait_for 10000 has_gone_on 3
	stop_job bfdd KILL
	expect_eq "What bfdd saw" "${JOB_LINES[*]}" ""
}

has_gone_on()
{
	[[ $(grep -c "going on as bfdd's data plane" "$LOG") == "$1" ]]
}

has_route()
{
	[[ $(ip -n "$NS-b" -M route) == "100 "* ]]
}

test_units_do_nothing_without_their_files()
{
	boot
	expect_eq "The units" "$(unit is-enabled mplsprot mplsprot-sync | paste -sd " ")" "enabled enabled"
	expect_eq "The state of mplsprot" "$(unit show -P ActiveState mplsprot)" inactive
	expect_eq "The state of mplsprot-sync" "$(unit show -P ActiveState mplsprot-sync)" inactive
	expect_eq "The state of mplsprot-oam" "$(unit show -P UnitFileState mplsprot-oam)" disabled
	expect_eq "The state of mplsprot-journal" "$(unit show -P StatusText mplsprot-journal)" \
		"waiting for the module"
	[[ ! -d /sys/module/mpls_protect ]] || fail "The module was loaded"

	: >"$CONF"
	unit start mplsprot
	[[ -d /sys/module/mpls_protect ]] || fail "The module was not loaded"
}

oam_counts()
{
	read_json in_system mplsprot-oam -j show
	_holds field "$@"
}

# It is confined too, and needs no file.
test_oam_unit_answers()
{
	write_conf 200
	boot
	ip -n "$NS-a" route add 192.0.2.0/24 encap mpls 100 via "${ip4[b-a]}"
	unit start mplsprot-oam
	expect_status 0 "${ip4[b-a]} <MPLS:L=100,E=0,S=1,T=1>" on a traceroute -n -e -q 1 -m 1 192.0.2.2
	send a-b count 1 labels 100:0:1/500
	wait_for 2000 oam_counts time_exceeded.sent_by_route=1 time_exceeded.sent_down_lsp=1

	echo "allow time-exceeded none" >"$OAM_CONF"
	unit reload mplsprot-oam
	wait_for 2000 grep -q "read $OAM_CONF again" "$LOG"
	echo nonsense >>"$OAM_CONF"
	expect_status 1 "" unit reload mplsprot-oam
	send a-b count 1 labels 100:0:1
	wait_for 2000 oam_counts time_exceeded.not_allowed=1

	rm "$OAM_CONF"
	rmmod mpls_protect
	wait_for 2000 grep -q "module was unloaded" "$LOG"
	wait_for 10000 unit is-active -q mplsprot-oam
}

# has_entries GLOB FIELD=VALUE...: the messages of those entries, without their times, match GLOB.
has_entries()
{
	local got

	got=$(in_system journalctl -q -o cat -t mplsprot "${@:2}" | sed -E 's/^20[0-9:.T-]+ //')
	_why="the journal has, for ${*:2}: $got"
	# shellcheck disable=SC2053
	[[ $got == $1 ]]
}

await_entries()
{
	wait_for "${WAIT:-5000}" has_entries "$@"
}

# The module comes after the unit, and goes and comes again.
test_journal_has_the_history()
{
	local time

	boot
	write_conf 200
	unit start mplsprot
	await_entries "recording *" MPLSPROT_EVENT=start
	await_state b "group g" unprotected=false
	mp b trigger set t fail
	show b group g
	time=${field[switch.time]}
	await_entries "group g protecting active bypass*cause set-fail source t" MPLSPROT_EVENT=switch \
		PRIORITY=4 MPLSPROT_NAME=g MPLSPROT_CAUSE=set-fail MPLSPROT_SOURCE=t MPLSPROT_ACTIVE=bypass \
		"MPLSPROT_TIME=$time"
	await_entries "trigger t failed cause set-fail*"$'\n'"path east failed cause set-fail*" \
		MPLSPROT_EVENT=fault PRIORITY=4
	carrier_off b-d
	await_entries "group g failed *alarm*cause carrier-lost source b-d*" MPLSPROT_EVENT=alarm PRIORITY=3

	mp b trigger add signed fis in 800 auth hmac-sha256 key k
	send a-b flow signal labels 800/13 hex "10007ff8 10010000"
	await_entries "trigger signed *refusing cause key-refused*" MPLSPROT_CAUSE=key-refused PRIORITY=5

	# What is still wrong is told again, with the time that it began.
	unit restart mplsprot-journal
	await_entries "trigger t failed*"$'\n'"trigger t failed* resync" MPLSPROT_NAME=t "MPLSPROT_TIME=$time"

	rmmod mpls_protect
	await_entries "*module was unloaded*" MPLSPROT_EVENT=unload
	pause 3000
	[[ ! -d /sys/module/mpls_protect ]] || fail "The module was loaded again"
	unit restart mplsprot
	await_entries "recording*recording*recording*" MPLSPROT_EVENT=start
	mp b group set g lockout
	await_entries "group g lockout *" MPLSPROT_CAUSE=lockout
	expect_eq "Its restarts" "$(unit show -P NRestarts mplsprot-journal)" 0
}

test_journal_tells_what_it_lacks()
{
	local program

	write_conf 200
	printf 'group add g%d working east backup bypass\n' {1..49} >>"$CONF"
	boot
	await_state b "group g49" unprotected=false
	program=$(command -v mplsprot)
	mkdir /etc/systemd/system/mplsprot-journal.service.d
	defer rm -r /etc/systemd/system/mplsprot-journal.service.d
	printf '%s\n' "[Service]" ExecStart= "ExecStart=$program monitor journal limit 10 buffer 8000" \
		>/etc/systemd/system/mplsprot-journal.service.d/small.conf
	unit daemon-reload
	unit restart mplsprot-journal

	in_system kill -STOP "$(unit show -P MainPID mplsprot-journal)"
	mp b trigger set t fail
	in_system kill -CONT "$(unit show -P MainPID mplsprot-journal)"
	await_entries "events were lost*" MPLSPROT_EVENT=overrun
	await_entries "trigger t failed*" MPLSPROT_EVENT=fault MPLSPROT_NAME=t
	pause 55000
	WAIT=15000 await_entries "left out 40 switch entries over the limit of 10 a minute*" MPLSPROT_LEFT_OUT=40
	expect_eq "The switches" "$(in_system journalctl -q -o cat MPLSPROT_EVENT=switch | sort -u | wc -l)" 10

	# Nor does it keep that to itself when it is stopped.
	carrier_off b-d
	await_entries "group g* alarm *" MPLSPROT_EVENT=alarm MPLSPROT_CAUSE=carrier-lost
	pause 1000
	unit stop mplsprot-journal
	await_entries "left out 40 alarm entries*" MPLSPROT_LEFT_OUT=40 PRIORITY=3
}

test_tool_loads_the_module()
{
	rmmod mpls_protect
	expect_status 0 "0 groups" mp b show
}

test_completes_names()
{
	local run="mplsprot -n $NS-b"

	COMPLETIONS=/usr/share/bash-completion/completions
	protect manual
	mp b lsp add dev paris group g as 201
	mp b path add east:2 local
	# shellcheck disable=SC2016
	ip -n "$NS-b" link add 'x$(true)' type dummy
	expect_offers <<-EOF
		mplsprot -n $NS-d|$NS-d
		$run group set |g
		$run path del e|east east:2
		$run path show east:|2
		$run port del |b-a b-c
		$run port add b|b-a b-c b-d
		$run path add p dev x|x\\\$\\(true\\)
		$run path add p local trigger |t
		$run group add h working east backup b|bypass
		$run lsp show |100 dev
		$run lsp del dev |paris
		$run lsp add 101 from g b|bypass
	EOF
}

# For promtool. Between them, these objects have every metric.
test_prints_metrics()
{
	configure b <<-EOF
		port add b-c
		port add a"\\x5c\\xff
		trigger add t bfd dev b-c via ${ip4[c-b]}
		trigger add loss degrade dev b-c via ${ip4[c-b]} loss 10% window 2s
		trigger add p probe dev b-d via ${ip4[d-b]} push 9000 from ${ip4[b-d]}
		path add east dev b-c via ${ip4[c-b]} trigger t damping 1s
		path add bypass dev b-d via ${ip4[d-b]} trigger p
		group add psc working east backup bypass psc in 900 push 900
		group add merge working east backup bypass merge sequence 16
		notify add n trigger t to dev b-a via ${ip4[a-b]} label 100
		lsp add 100 group psc as 200 counters
		lsp add dev paris group psc as 200 counters
		ingress add i dev b-c via ${ip4[c-b]} group merge pop
	EOF
	mp c port add c-b
	mp c trigger add loss degrade dev c-b via "${ip4[b-c]}"
	await_state b "trigger loss" "measured.tx_loss>=0" "measured.delay>=0"
	mp b group set psc force
	echo "neighbour dev b-c via ${ip4[c-b]}" >"$TMP/sync"
	on b mplsprot-sync -c "$TMP/sync" once
	mp b metrics | sed 's/^/metrics: /'
}

depmod && modprobe mpls_protect || exit
run_tests "$@"
