// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of a degrade trigger. */

#include "netlink/trigger.h"
#include "oam/degrade.h"

static int parse_degrade(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	u32 queries;

	conf->loss = mprot_nl_u32(attrs[MPROT_A_TRIGGER_LOSS], MPROT_DEFAULT_LOSS);
	conf->window = mprot_nl_u32(attrs[MPROT_A_TRIGGER_WINDOW], MPROT_DEFAULT_LOSS_WINDOW);
	queries = mprot_meter_queries(conf->loss);
	conf->interval = conf->window / queries;
	if (conf->interval < MPROT_MIN_LOSS_INTERVAL)
		return mprot_req_refuse(req, attrs[MPROT_A_TRIGGER_WINDOW], -EINVAL,
					"so small a loss needs a window of at least %u ms",
					queries * (MPROT_MIN_LOSS_INTERVAL / 1000));
	return 0;
}

static int put_count(struct sk_buff *skb, int type, u64 count)
{
	return nla_put_u64_64bit(skb, type, count, MPROT_A_MEASURED_PAD);
}

static int put_meter(struct sk_buff *skb, const struct mprot_meter *meter)
{
	const struct mprot_flow_meter *tx = &meter->flows[MPROT_TX], *rx = &meter->flows[MPROT_RX];
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_TRIGGER_MEASURED);

	if (!nest ||
	    (mprot_meter_knows_loss(meter) && (nla_put_u32(skb, MPROT_A_MEASURED_TX_LOSS, tx->loss) ||
					       nla_put_u32(skb, MPROT_A_MEASURED_RX_LOSS, rx->loss))) ||
	    (meter->has_delay && nla_put_u32(skb, MPROT_A_MEASURED_DELAY, meter->delay)) ||
	    put_count(skb, MPROT_A_MEASURED_TX_PACKETS, tx->total.sent) ||
	    put_count(skb, MPROT_A_MEASURED_TX_LOST, tx->total.lost) ||
	    put_count(skb, MPROT_A_MEASURED_RX_PACKETS, rx->total.sent) ||
	    put_count(skb, MPROT_A_MEASURED_RX_LOST, rx->total.lost))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_degrade(struct sk_buff *skb, const struct mprot_trigger *trigger, bool privileged)
{
	if (nla_put_u32(skb, MPROT_A_TRIGGER_LOSS, trigger->conf.loss) ||
	    nla_put_u32(skb, MPROT_A_TRIGGER_WINDOW, trigger->conf.window))
		return -EMSGSIZE;
	return put_meter(skb, &mprot_degrade(trigger)->meter);
}

#define ANY_DEGRADE	(MPROT_HAS(LOSS) | MPROT_HAS(WINDOW) | MPROT_HAS_KEYS)

const struct mprot_nl_trigger_kind mprot_nl_degrade = {
	.ops = &mprot_degrade_trigger,
	.form = { MPROT_HAS_NEIGHBOUR, ANY_DEGRADE },
	.other_form = { MPROT_HAS_NEIGHBOUR | MPROT_HAS_PUSH | MPROT_HAS(IN), ANY_DEGRADE },
	.usage = "a degrade trigger takes a device and a neighbour; then labels to push with an incoming label, or neither",
	.parse = parse_degrade,
	.put = put_degrade,
};
