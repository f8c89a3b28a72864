# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# What a program could ask of this release, on router b.
#
#   a --- b --- c    working
#         +---- d    bypass, under label 9000

VARYING='time|generation|[a-z_]*discr|[rt]x_packets|drop\[\]\.packets'

topology a-b b-c b-d
configure c <<-EOF
	port add c-b
	trigger add link bfd dev c-b via ${ip4[b-c]} interval 100ms multiplier 30
EOF
listen c-b d-b

# What was saved applies, and is all there.
ask status mp b -s --no-flush apply saved/router.conf
ask lines mp b save
ask line_count mp b diff router.conf
await_state b "trigger link" bfd.state=up bfd.detection_time=3000000
await_state b "path bypass" hop.resolved=true
await_state b "path shared" hop.resolved=true
send a-b labels 100 also flow dropped labels 100:0:1
collect
expect_route main "c-b 200"
for kind in net port trigger path group lsp notify; do
	ask values mp b --json --stats "$kind" show
	ask status mp b "$kind" show
done

# A switch, and its events.
start_monitor events -j monitor buffer 1000000
ask status mp b trigger set hand fail
await_state b "notify up" failed=true
ask status mp b port add b-d
: >events
until [[ $REPLY == *'"config"'* ]]; do
	read_job events
	echo "$REPLY" >>events
done
stop_job events
ask keys cat events
send a-b labels 100
collect
expect_route main "d-b 9000/200"
ask values mp b -j group show east
ask keys mp b -j show
ask status mp b show
ask series mp b metrics

# The commands.
selection()
{
	values | grep -E '\.(state|active|command) '
}
ask status mp b trigger set hand clear
for command in clear manual force lockout clear; do
	ask status mp b group set east "$command"
	ask selection mp b -j group show east
done
ask status mp b net set carrier-poll 0
ask status mp b trigger add t manual
ask status mp b path add p dev b-d via 198.51.100.10 trigger t
ask status mp b group add g working p
ask status mp b lsp add 110 group g pop
ask status mp b lsp replace 110 group g as 210
ask status mp b notify add n group g to dev b-a via 198.51.100.1 label 110
ask values mp b -j lsp show 110
ask lines mp b diff saved/router.conf
for object in "notify n" "lsp 110" "group g" "path p" "trigger t" "port b-d" "lsp dev paris"; do
	# shellcheck disable=SC2086
	ask status mp b ${object/ / del }
done

# The ways to fail.
ask status mp b group add east working east
ask status mp b path del east
ask status mp b group show absent
ask status mp b lsp add 15 group east pop
ask status mp b apply net.lsps
ask status mp b --no-flush apply /dev/null
ask status mplsprot --netns absent show
ask status on b setpriv --reuid 65534 --regid 65534 --clear-groups mplsprot port add b-d
ask status on b setpriv --reuid 65534 --regid 65534 --clear-groups mplsprot port show
ask status mp b apply /dev/null
ask line_count mp b save

# Each router's file of a plan.
for file in saved/plan/*.conf; do
	ask status mp a apply "$file"
	ask line_count mp a diff "$file"
	ask line_count mp a save
	configure a </dev/null
done

# mplsprot-sync
VARYING='group|text'
ip_batch b -M <<-EOF
	route add 500 as 600 via inet ${ip4[c-b]} dev b-c
	route add 501 as 601 via inet ${ip4[d-b]} dev b-d
	route add 502 dev lo
EOF
echo "neighbour dev b-c via ${ip4[c-b]} bypass dev b-d via ${ip4[d-b]} push 9000" >facility.conf
ask values on b mplsprot-sync -c facility.conf -j list
ask status on b mplsprot-sync -c facility.conf once
is_protected()
{
	read_json on b mplsprot-sync -c facility.conf -j list all
	[[ ${field[0.protected]} == true ]]
}
wait_for 5000 is_protected
ask values on b mplsprot-sync -c facility.conf --json list all
ask status on b mplsprot-sync -c facility.conf list
ask line_count mp b save
ask status on b mplsprot-sync -c facility.conf flush
ask line_count mp b lsp show

spawn_on b sync mplsprot-sync -c facility.conf run 2>sync.log
wait_for 5000 is_protected
ask status on b mplsprot-sync -c facility.conf once
carrier_off b-c
send a-b labels 500
collect
expect_route main "d-b 9000/600"
