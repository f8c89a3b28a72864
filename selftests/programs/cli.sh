#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What mplsprot prints, and what it says when something is amiss.
#
#   a --- b --- c    east, the working path
#         +---- d    bypass, under label 9000

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

NOBODY=(setpriv --reuid 65534 --regid 65534 --clear-groups)

# Configure b with a protected link and the lines on standard input.
protect()
{
	local lines

	IFS= read -rd '' lines || true
	topology a-b b-c b-d
	ip -n "$NS-b" link set b-d mtu 1504
	configure b <<-EOF
		port add b-a
		trigger add t manual
		path add east dev b-c via ${ip4[c-b]} trigger t
		path add bypass dev b-d via ${ip4[d-b]} push 9000
		group add g working east backup bypass wtr 10s
		lsp add 100 group g as 200
		$lines
	EOF
	await_state b path 0.hop.resolved=true 1.hop.resolved=true
}

expect_silence()
{
	"$@" >"$TMP/output" 2>&1
	expect_eq "The output of \"$*\"" "$(<"$TMP/output")" ""
}

test_help_and_syntax()
{
	expect_status 0 "mplsprot group add|replace|del|show|set*mplsprot apply FILE" mplsprot help
	expect_status 0 "group add NAME working*group set NAME force" mplsprot group help
	expect_status 0 "wtr TIME*default 5min" mplsprot group add g working help
	expect_status 0 "lsp add LABEL *BRANCH*ACTION := as LABELS" mplsprot lsp replace --help
	expect_status 1 "Usage:" mplsprot
	expect_status 1 'unknown command "gr"' mplsprot gr show
	expect_status 1 'say "pop"*Try "mplsprot lsp add help"' mplsprot lsp add 16 group g as 3
	expect_status 2 'no network namespace "mprot*-z"' mp z show
}

test_other_spellings()
{
	local words usual

	protect </dev/null
	while IFS='|' read -r words usual; do
		# shellcheck disable=SC2086
		expect_eq "What \"$words\" prints" "$(mp b $words)" "$(mp b $usual)"
	done <<-EOF
		show group|group show
		list groups|group show
		paths|path show
		show lsp 100|lsp show 100
		trigger get t|trigger show t
		status|show
	EOF
	mp b lsp delete 100
	mp b remove group g
	expect_state b group length=0
}

test_every_object_by_command()
{
	local line
	local -a words
	local -a lines=(
		"port add b-a"
		"trigger add alert alert in 500"
		"trigger add bfd bfd dev b-c via 2001:db8::2 push 16/17 in 18 interval 3.3ms multiplier 5 idle-diag 10"
		"trigger add carrier carrier dev b-c"
		"trigger add fis fis dev b-c from 192.0.2.2 label 200"
		"trigger add udp bfd dev b-c via fe80::2 udp"
		"path add east dev b-c via 192.0.2.2 push 0/9000 trigger carrier trigger fis exclusive"
		"path add here local"
		"group add g working east backup here hold-off 1.5s wtr 0 announce bfd priority 7"
		"group add h working here non-revertive duplicate"
		"lsp add 100 group g as 200/201 inner swap 17 on here pop group h drop counters"
		"lsp add dev head group h as 300 inner push 18"
		"notify add n group g trigger udp to dev b-a via 192.0.2.1 label 100 to dev b-c via 192.0.2.2 push 19 interval 5ms duration 2s refresh 3s hold-off 1ms wtr 4s"
	)

	topology a-b b-c
	for line in "${lines[@]}" "net set fis-port 2000 fis-channel 0x7ff9"; do
		read -ra words <<<"$line"
		expect_silence mp b "${words[@]}"
	done
	expect_eq "What is saved" "$(mp b save | sort)" \
		"$(printf '%s\n' "${lines[@]}" "$line" | sort)"

	expect_state b "trigger bfd" length=1 name=bfd type=bfd udp=false in=18 interval=3300 \
		hop.via6=2001:db8::2 "hop.push=16 17" bfd.state=down
	expect_state b "group g" "path=east here" active=east hold_off=1500000 alarm=false lsps=1
	expect_state b "lsp 100" branch.0.action.0.inner_swap=17 branch.0.action.1.on=here \
		branch.1.action.0.type=drop stats.packets=0
	expect_state b "lsp dev head" "mtu>=1280" counters=false
	expect_state b notify source.1.kind=trigger target.0.label=100 target.1.hop.push=19
	expect_state b net fis_port=2000 lsps=2
	expect_state a lsp length=0

	expect_refusal "cannot add port b-a: " b port add b-a
	expect_refusal "cannot delete group g: *in use" b group del g
	expect_status 2 "cannot show path west: " mp b -j path show west
	mp b group replace h working here
	expect_status 0 "group h working here hold-off 0 wtr 5min priority 0" mp b group show h
	mp b notify del n
	mp b lsp del 100
	mp b lsp del dev head
	expect_state b net lsps=0
}

test_counters()
{
	protect <<<"lsp add 101 group g drop"
	listen c-b
	send a-b labels 100 also flow dropped labels 101 count 3
	collect
	expect_status 0 "stats: packets 5 bytes 520" mp b -s path show east
	[[ $(mp b path show east) != *packets* ]] || fail "Counters are shown without -s"
	expect_status 0 "drop: reason action packets 3" mp b net show
}

test_show_tells_what_is_unprotected()
{
	local before

	protect </dev/null
	expect_status 0 $'1 group, 1 LSP, *\ng *normal *east *1  never\n' mp b show
	[[ $(<"$TMP/output") != *@(warning|unprotected)* ]] || fail "$(<"$TMP/output")"

	now
	before=$NOW
	mp b trigger set t fail
	read_json mp b -j show
	now
	expect_fields group.0.protected=false group.0.active=bypass net.lsps=1 \
		"group.0.switch.time>=${before}000" "group.0.switch.time<=${NOW}000"
	printf -v before '%(%FT%T)T' "${field[group.0.switch.time]%?????????}"
	expect_status 0 "(1 unprotected)*protecting  bypass *$before.?????? set-fail (t)
    unprotected: path east has failed (trigger t: set-fail)" mp b show

	carrier_off b-d
	await_state b "group g" alarm=true
	expect_status 0 "ALARM: path east has failed*; path bypass has failed (b-d: no-carrier)" mp b show

	carrier_on b-d
	await_state b "group g" active=bypass
	mp b trigger set t clear
	expect_status 0 "wait-to-restore ?s " mp b show
	mp b group set g lockout
	expect_status 0 'unprotected: locked out until "mplsprot group set g clear"' mp b show
}

test_show_tells_what_is_not_ready()
{
	protect <<-EOF
		path add deaf dev b-d via 192.0.2.99
		group add h working east backup deaf
		group add lone working east
	EOF
	expect_status 0 "(2 unprotected)*unprotected: path deaf is not ready (next hop 192.0.2.99 *" mp b show
	expect_status 0 "unprotected: it has no backup*warning: path deaf is not ready" mp b show
}

test_show_stays_short()
{
	local count=$((20000 / SLOW))
	local -a lines

	protect < <(seq 1000 $((999 + count)) | sed 's/.*/lsp add & group g as &/'
		seq 300 | sed 's/.*/group add g& working bypass backup east/')
	mp b group set g300 force
	mp b show >"$TMP/show"
	mapfile -t lines <"$TMP/show"
	expect_match "The totals" "${lines[0]}" "301 groups (1 unprotected), $((count + 1)) LSPs, *"
	expect_match "The first group" "${lines[3]}" "g300 *forced*"
	expect_between "The number of lines" "${#lines[@]}" 40 70
	expect_eq "The bindings listed" "$(mp b lsp show | grep -c '^lsp ')" $((count + 1))
}

test_monitor()
{
	protect </dev/null
	start_monitor text monitor
	start_monitor json -j monitor
	mp b trigger set t fail
	await_line text "????-??-??T??:??:??.?????? trigger t failed cause set-fail*"
	await_line text "* group g protecting active bypass unprotected cause set-fail source t"
	await_line json '{"event":"group"*'
	read_json echo "$REPLY"
	expect_fields name=g active=bypass change.cause=set-fail resync=false "time=${field[change.time]}"

	mp b lsp del 100
	await_line text "* config lsp del label 100 count 1"
	await_line json '{"event":"config"*'
	read_json echo "$REPLY"
	expect_fields kind=lsp op=del label=100
}

test_monitor_says_what_it_missed()
{
	protect < <(seq 100 | sed 's/.*/group add g& working east backup bypass/')
	start_monitor small monitor buffer 4096
	start_monitor large monitor
	signal_job small STOP
	mp b trigger set t fail
	await_line large "* group g100 protecting *"
	signal_job small CONT
	await_line small "* overrun: missed events*"
	await_line small "* group g100 protecting active bypass * resync"
}

# With one CPU, changes at real-time priority come before the module can report the first.
test_monitor_says_what_was_merged()
{
	local changes=0 events=0

	protect </dev/null
	start_monitor text monitor
	# shellcheck disable=SC2016
	chrt -f 50 bash -c 'for s in fail clear fail; do mplsprot -n "$0" trigger set t $s; done' "$NS-b"
	while ((changes < 3)); do
		await_line text "* trigger t *"
		((++events, ++changes))
		[[ ! $REPLY =~ \(missed\ ([0-9]+)\ before ]] || ((changes += BASH_REMATCH[1]))
	done
	expect_match "The changes, and the last" "$changes $REPLY" "3 * t failed cause set-fail*"
	[[ $(</sys/devices/system/cpu/online) != 0 ]] || expect_eq "The number of lines" "$events" 1
}

test_missing_privilege()
{
	protect </dev/null
	expect_status 2 "cannot delete lsp 100: *CAP_NET_ADMIN*: run as root" on b "${NOBODY[@]}" mplsprot lsp del 100
	expect_status 2 "CAP_NET_ADMIN*nothing was changed" on b "${NOBODY[@]}" mplsprot apply /dev/null
	expect_status 2 "CAP_SYS_ADMIN: run as root" "${NOBODY[@]}" mplsprot -n "$NS-b" show
	expect_status 0 "lsp add 100 group g as 200" on b "${NOBODY[@]}" mplsprot save
}

test_missing_port()
{
	topology b-c
	configure b <<<$'path add here local\ngroup add g working here'
	expect_silence mp b lsp add dev head group g pop
	expect_silence mp b trigger add udp bfd dev b-c via "${ip4[c-b]}" udp
	expect_status 0 'warning: *no port to arrive on: run "mplsprot port add DEV"' \
		mp b lsp add 100 group g pop
	expect_status 0 "warning: trigger alert hears nothing" mp b trigger add alert alert in 500
	expect_status 0 "no port to arrive on*trigger alert hears nothing" mp b show

	mp b port add lo
	expect_silence mp b lsp add 101 group g pop
	expect_status 0 'warning: *run "mplsprot port add b-c"' \
		mp b trigger add link bfd dev b-c via "${ip4[c-b]}"
}

test_small_mtu()
{
	local warning="warning: group g: backup bypass would drop *raise the MTU of b-d from 1504 to"

	protect </dev/null
	expect_silence mp b group replace g working east backup bypass
	expect_silence mp b lsp add 101 group g as 201 on bypass as 301
	expect_silence mp b lsp add dev head group g as 202 on bypass as 302/303/304/305
	expect_status 0 "$warning 1508" mp b lsp add 102 group g pop on bypass as 302/303
	expect_status 0 "$warning 1508" mp b show
	mp b save >"$TMP/saved"
	expect_status 0 "$warning 1508" mp b apply "$TMP/saved"

	mp b lsp del 102
	expect_status 0 "$warning 1508" mp b path replace bypass dev b-d via "${ip4[d-b]}" push 16/17
	expect_status 0 "$warning 1508" mp b group replace g working east backup bypass
	ip -n "$NS-b" link set b-d mtu 1508
	expect_silence mp b group replace g working east backup bypass
}

test_links_that_back_each_other_up()
{
	protect </dev/null
	cat >>"$TMP/b.conf" <<-EOF
		port add b-c
		port add b-d
		path add south dev b-d via ${ip4[d-b]}
		path add around dev b-c via ${ip4[c-b]} push 9001
		group add h working south backup around
		lsp add 101 group h as 201
	EOF
	expect_status 0 "group h: *raise the MTU of b-c from 1500 to 1504" mp b apply "$TMP/b.conf"
	ip -n "$NS-b" link set b-c mtu 1504
	expect_eq "The warnings" "$(mp b show | grep -c MTU)" 0
	expect_silence mp b group replace h working south backup around

	# Larger packets can arrive now, and each step that it asks for is the last.
	ip -n "$NS-b" link set b-a mtu 9000
	expect_status 0 "b-d from 1504 to 9004*b-c from 1504 to 9004" mp b show
	ip_batch b <<<$'link set b-c mtu 9004\nlink set b-d mtu 9004'
	expect_eq "The warnings" "$(mp b show | grep -c MTU)" 0
}

test_odd_device_names()
{
	topology b
	ip -n "$NS-b" link add $'"#\\\e\xff' type dummy
	ip -n "$NS-b" link add "é" type dummy
	mp b port add $'"#\\\e\xff'
	mp b port add "é"
	expect_state b "port é" dev=é
	expect_state b 'port "\x23\x5c\x1b\xff' $'dev="#\\\\\eÿ'
	mp b save >"$TMP/saved"
	expect_eq "What is saved" "$(sort "$TMP/saved")" $'port add "\\x23\\x5c\\x1b\\xff\nport add \\xc3\\xa9'
	expect_silence mp b diff "$TMP/saved"
}

test_full_disk()
{
	topology b
	mp b port add lo
	# shellcheck disable=SC2016
	expect_status 2 "cannot write the output" bash -c 'mplsprot -n "$0" save >/dev/full' "$NS-b"
}

test_module_not_loaded()
{
	local status=0

	[[ -e /mpls_protect.ko ]] || skip "only a guest's module may be unloaded"
	topology b
	start_monitor text monitor
	rmmod mpls_protect
	defer insmod /mpls_protect.ko
	join_job text || status=$?
	expect_match "The monitor's end" "$status ${JOB_LINES[*]}" "2 *module was unloaded"
	expect_status 2 'not loaded: run "modprobe mpls_protect"' mplsprot show
	expect_status 0 "port add lo" mplsprot check - <<<"PORT ADD lo"
}

run_tests "$@"
