// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of a probe trigger. */

#include <net/ipv6.h>

#include "netlink/trigger.h"
#include "oam/probe.h"

/* No router would forward a packet to such an address, or from it. */
static bool is_routable(const struct mprot_addr *addr)
{
	if (addr->family == AF_INET)
		return !ipv4_is_loopback(addr->v4) && !ipv4_is_linklocal_169(addr->v4);
	return !(ipv6_addr_type(&addr->v6) & (IPV6_ADDR_LOOPBACK | IPV6_ADDR_LINKLOCAL));
}

static int parse_probe(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	int ret;

	conf->interval = mprot_nl_u32(attrs[MPROT_A_TRIGGER_INTERVAL], MPROT_DEFAULT_PROBE_INTERVAL);
	if (conf->interval < MPROT_MIN_PROBE_INTERVAL)
		return mprot_req_refuse(req, attrs[MPROT_A_TRIGGER_INTERVAL], -ERANGE,
					"probes are at least %u us apart", MPROT_MIN_PROBE_INTERVAL);

	conf->multiplier = mprot_nl_u8(attrs[MPROT_A_TRIGGER_MULTIPLIER],
				       MPROT_DEFAULT_BFD_MULTIPLIER);
	ret = mprot_nl_addr(req, attrs[MPROT_A_TRIGGER_FROM4], attrs[MPROT_A_TRIGGER_FROM6],
			    "a probe", &conf->from) ?:
	      mprot_nl_addr(req, attrs[MPROT_A_TRIGGER_SRC4], attrs[MPROT_A_TRIGGER_SRC6],
			    "the source", &conf->src);
	if (ret)
		return ret;

	if (conf->src.family && conf->src.family != conf->from.family)
		return mprot_refuse(&req->err, -EINVAL, "a probe's two addresses are of one family");
	if (!is_routable(&conf->from) || (conf->src.family && !is_routable(&conf->src)))
		return mprot_refuse(&req->err, -EINVAL, "no router would forward a probe that has a loopback or link-local address");
	return 0;
}

int mprot_put_probe_state(struct sk_buff *skb, int type, u32 condition)
{
	if (condition & MPROT_FAULT_PROBE)
		return nla_put_u32(skb, type, MPROT_PROBE_STATE_FAILED);
	if (condition & MPROT_UNVERIFIED)
		return nla_put_u32(skb, type, MPROT_PROBE_STATE_UNVERIFIED);
	return condition & MPROT_VERIFIED ? nla_put_u32(skb, type, MPROT_PROBE_STATE_VERIFIED) : 0;
}

static int put_probe(struct sk_buff *skb, const struct mprot_trigger *trigger, bool privileged)
{
	const struct mprot_trigger_conf *conf = &trigger->conf;
	const struct mprot_probe *probe = mprot_probe(trigger);
	struct nlattr *nest;

	if (mprot_put_addr(skb, MPROT_A_TRIGGER_FROM4, MPROT_A_TRIGGER_FROM6, &conf->from) ||
	    mprot_put_addr(skb, MPROT_A_TRIGGER_SRC4, MPROT_A_TRIGGER_SRC6, &conf->src) ||
	    nla_put_u32(skb, MPROT_A_TRIGGER_INTERVAL, conf->interval) ||
	    nla_put_u8(skb, MPROT_A_TRIGGER_MULTIPLIER, conf->multiplier))
		return -EMSGSIZE;

	nest = nla_nest_start(skb, MPROT_A_TRIGGER_PROBE);
	if (!nest || mprot_put_probe_state(skb, MPROT_A_PROBE_STATE, trigger->obj.condition) ||
	    nla_put_u64_64bit(skb, MPROT_A_PROBE_RX_PACKETS, probe->rx_packets, MPROT_A_PROBE_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_PROBE_TX_PACKETS, probe->tx_packets, MPROT_A_PROBE_PAD))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

#define ANY_PROBE	(MPROT_HAS_PUSH | MPROT_HAS(INTERVAL) | MPROT_HAS(MULTIPLIER) | \
			 MPROT_HAS(SRC4) | MPROT_HAS(SRC6))

const struct mprot_nl_trigger_kind mprot_nl_probe = {
	.ops = &mprot_probe_trigger,
	.form = { MPROT_HAS_NEIGHBOUR | MPROT_HAS(FROM4), ANY_PROBE },
	.other_form = { MPROT_HAS_NEIGHBOUR | MPROT_HAS(FROM6), ANY_PROBE },
	.usage = "a probe trigger takes a device, a neighbour, any labels to push, and an address to come back to",
	.parse = parse_probe,
	.put = put_probe,
};
