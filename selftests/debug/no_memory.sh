#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# vm: --wall-clock
# benign: kobject_add_internal failed for|sysctl could not get directory|can not set name properly
# benign: default qdisc .* fail, fallback to noqueue|socket: no more sockets
# Each allocation of each request fails in turn, under traffic.
#
#   s --- a --- b

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/rawnl.sh
source "$SELFTESTS/lib/rawnl.sh"

FAULTS=/sys/kernel/debug

setup()
{
	local kind

	[[ -d $FAULTS/failslab ]] || skip "the kernel cannot fail allocations"
	for kind in failslab fail_page_alloc; do
		echo 0 >"$FAULTS/$kind/verbose"
		echo N >"$FAULTS/$kind/ignore-gfp-wait"
	done
	echo 0 >"$FAULTS/fail_page_alloc/min-order"

	topology s-a a-b
	configure a <<-EOF
		port add a-s
		trigger add t manual
		trigger add lsp bfd dev a-b via ${ip4[b-a]} push 900 in 901 interval 1s
		path add east dev a-b via ${ip4[b-a]} trigger t
		path add bypass dev a-b via ${ip6[b-a]}
		path add here local
		group add g working east backup bypass
		group add idle working east
		lsp add 100 group g as 200
		lsp add dev head group g as 400
		notify add n trigger t to dev a-b via ${ip4[b-a]} label 100
	EOF
	listen b-a
	start_flow s-a labels 100 interval $((5000 * SLOW))
}

# Standard input has lines "REQUEST | UNDO".
survives()
{
	local before

	before=$(mp a save)
	sed 's/$/ => OK allocations=* refused=[1-9]*/' | RAWNL_MODE=faults exchange
	cat "$TMP/answers"
	expect_eq "The configuration" "$(mp a save)" "$before"
	await_flow main b-a
	collect
	expect_route main "b-a 200"
}

test_triggers_and_ports()
{
	local hop="dev=a-none via4=192.0.2.2" del="trigger_del name=x" new="trigger_new name=x missing_ok"
	local lsp="trigger_new +replace name=lsp type=@bfd interval=1000000"

	survives <<-EOF
		port_new dev=a-b | port_del dev=a-b
		port_new dev=a-s share owner=u8:2 | port_del dev=a-s owner=u8:2
		trigger_new name=lsp share owner=u8:2 | trigger_del name=lsp owner=u8:2
		$new type=@manual | $del
		$new type=@carrier hop{ dev=a-none } | $del
		$new type=@bfd hop{ $hop } udp | $del
		$new type=@bfd hop{ dev=lo via4=${ip4[b-a]} } udp multihop | $del
		$new type=@bfd hop{ $hop } auth=@keyed_sha1 key=hex:01 | $del
		$new type=@fis hop{ $hop } label=100 | $del
		$new type=@alert in=500 | $del
		$new type=@traffic | $del
		$new type=@probe hop{ $hop push=910/ } from4=192.0.2.1 | $del
		$new type=@degrade hop{ $hop } auth=@hmac_sha256 key=hex:01 | $del
		$lsp hop{ $hop push=910/ } in=911 missing_ok | $lsp hop{ dev=a-b via4=${ip4[b-a]} push=900/ } in=901
	EOF
}

test_paths_groups_and_notifies()
{
	local hop="dev=a-none via4=192.0.2.2" source="source{ kind=@trigger name=t }"
	local g="group_new +replace name=g path=east path=bypass" n="notify_new +replace name=n $source"
	local bypass="path_new +replace name=bypass"

	survives <<-EOF
		path_new name=x hop{ $hop } trigger=t missing_ok | path_del name=x
		$bypass hop{ $hop } missing_ok | $bypass hop{ dev=a-b via6=${ip6[b-a]} }
		group_new name=x path=east path=here merge sequence=u8:28 | group_del name=x
		group_new name=x path=here path=bypass psc_in=950 auth=@hmac_sha256 key=hex:01 | group_del name=x
		group_new name=x path=east path=bypass path=here shared=u8:2 | group_del name=x
		group_new +replace name=idle path=east path=bypass shared=u8:2 | group_new +replace name=idle path=east
		$g path=here announce=lsp | $g
		notify_new name=x $source target{ hop{ $hop push=5000/ } } ais missing_ok auth=@hmac_sha256 key=hex:01 | notify_del name=x
		$n target{ hop{ $hop } label=101 } missing_ok | $n target{ hop{ dev=a-b via4=${ip4[b-a]} } label=100 }
	EOF
}

# The first also needs the hooks.
test_ingresses()
{
	local branch="branch{ group=g action{ type=@pop } action{ type=@as on=bypass labels=300/ } }"
	local hop="dev=a-b via4=${ip4[b-a]}" new="ingress_new +replace name=x missing_ok"

	survives <<<"$new hop{ dev=a-none via4=192.0.2.2 } $branch | ingress_del name=x"
	exchange <<<"$new hop{ $hop } $branch => OK *"
	start_flow s-a labels 100 interval $((5000 * SLOW))
	survives <<<"$new hop{ $hop } label=200 carrier_delay=1000 $branch | $new hop{ $hop } $branch"
}

test_bindings()
{
	local branch="branch{ group=g action{ type=@as labels=200/ } }" label large new=lsp_new del=lsp_del

	for label in 101 5000 900000; do
		new+=" binding{ label=$label counters $branch }"
		del+=" binding{ label=$label }"
	done
	# The event of this one does not fit in a small message.
	printf -v large "$branch %.0s" {1..64}
	survives <<-EOF
		$new | $del
		lsp_new binding{ label=101 $large } | lsp_del binding{ label=101 }
		lsp_new +replace binding{ label=100 counters $branch } | lsp_new +replace binding{ label=100 $branch }
		lsp_new binding{ label=101 route{ dev=a-b via4=192.0.2.2 push=200/ } hold=1000 reprove $branch } | lsp_del binding{ label=101 }
		lsp_new binding{ dev=x $branch } | lsp_del binding{ dev=x }
	EOF
}

run_tests "$@"
