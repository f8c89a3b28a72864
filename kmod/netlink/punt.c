// SPDX-License-Identifier: GPL-2.0-only
/* The listener for packets: its requests, and the messages that it gets. */

#include <linux/rtnetlink.h>
#include <net/checksum.h>

#include "datapath/inject.h"
#include "datapath/punt.h"
#include "netlink/attr.h"

/* All but the stack and the packet. */
#define FIXED_SIZE	128

static struct netlink_range_validation rate_range = { .min = 1, .max = MPROT_MAX_PUNT_RATE };
static struct netlink_range_validation ifindex_range = { .min = 1, .max = INT_MAX };

const struct nla_policy mprot_punt_listen_policy[] = {
	[MPROT_A_PUNT_RATE] = NLA_POLICY_FULL_RANGE(NLA_U32, &rate_range),
	[MPROT_A_PUNT_SOURCE_RATE] = NLA_POLICY_FULL_RANGE(NLA_U32, &rate_range),
};

const struct nla_policy mprot_punt_inject_policy[] = {
	[MPROT_A_PUNT_IFINDEX] = NLA_POLICY_FULL_RANGE(NLA_U32, &ifindex_range),
	[MPROT_A_PUNT_PACKET] = NLA_POLICY_RANGE(NLA_BINARY, 1, MPROT_MAX_PUNT_ECHO),
};

int mprot_nl_punt_listen(struct mprot_req *req)
{
	struct nlattr **tb = req->info->attrs;

	return mprot_punt_listen(req->mn, req->info->snd_portid,
				 mprot_nl_u32(tb[MPROT_A_PUNT_RATE], MPROT_DEFAULT_PUNT_RATE),
				 mprot_nl_u32(tb[MPROT_A_PUNT_SOURCE_RATE], MPROT_DEFAULT_SOURCE_RATE),
				 &req->err);
}

int mprot_nl_punt_inject(struct mprot_req *req)
{
	const struct nlattr *ifindex = req->info->attrs[MPROT_A_PUNT_IFINDEX];
	const struct nlattr *packet = req->info->attrs[MPROT_A_PUNT_PACKET];

	if (!ifindex || !packet)
		return mprot_refuse(&req->err, -EINVAL, "a packet and its device's index are required");
	return mprot_inject(req->mn, nla_get_u32(ifindex), nla_data(packet), nla_len(packet),
			    &req->err);
}

static int put_tally(struct sk_buff *skb, const struct mprot_punter *punter, enum mprot_punt reason)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_PUNT_TALLY);
	const int pad = MPROT_A_TALLY_PAD;
	struct mprot_punt_counts sum;

	mprot_punt_read_counts(punter, reason, &sum);
	if (!nest || nla_put_u32(skb, MPROT_A_TALLY_REASON, reason) ||
	    nla_put_u64_64bit(skb, MPROT_A_TALLY_DELIVERED, sum.delivered, pad) ||
	    nla_put_u64_64bit(skb, MPROT_A_TALLY_OVER_RATE, sum.over_rate, pad) ||
	    nla_put_u64_64bit(skb, MPROT_A_TALLY_OVER_SOURCE_RATE, sum.over_source_rate, pad) ||
	    nla_put_u64_64bit(skb, MPROT_A_TALLY_LOST, sum.lost, pad))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_nl_punt_get(struct mprot_req *req)
{
	const struct mprot_punter *punter = rtnl_dereference(req->mn->punter);
	struct sk_buff *skb;
	int reason, ret = 0;
	void *header;

	if (!punter || !READ_ONCE(req->mn->punt_portid))
		return mprot_refuse(&req->err, -ENOTCONN,
				    "no program listens for packets in this network namespace");

	skb = mprot_reply_begin(req, MPROT_NL_SMALL, &header);
	if (!skb)
		return -ENOMEM;
	for (reason = 0; reason < MPROT_PUNTS && !ret; reason++)
		ret = put_tally(skb, punter, reason);
	return mprot_reply_end(req, skb, header, ret);
}

/* A sender on this machine may have left the UDP checksum to a device that never came. */
static void finish_checksum(const struct mprot_punt_packet *packet, u8 *copy, int len)
{
	const struct sk_buff *skb = packet->skb;
	int start, field;

	if (skb->ip_summed != CHECKSUM_PARTIAL || packet->offset + len != skb->len)
		return;

	start = skb_checksum_start_offset(skb) - packet->offset;
	field = start + skb->csum_offset;
	if (start >= 0 && field + (int)sizeof(__sum16) <= len) {
		__sum16 sum = csum_fold(csum_partial(copy + start, len - start, 0)) ?: CSUM_MANGLED_0;

		memcpy(copy + field, &sum, sizeof(sum));
	}
}

static int put_packet(struct sk_buff *msg, const struct mprot_punt_packet *packet, int len)
{
	struct nlattr *copy;

	if (nla_put_u32(msg, MPROT_A_PUNT_REASON, packet->reason) ||
	    nla_put_u32(msg, MPROT_A_PUNT_IFINDEX, packet->skb->dev->ifindex) ||
	    nla_put_u64_64bit(msg, MPROT_A_PUNT_TIME, ktime_get_real_ns(), MPROT_A_PUNT_PAD) ||
	    (packet->reason == MPROT_PUNT_TOO_BIG && nla_put_u32(msg, MPROT_A_PUNT_MTU, packet->mtu)) ||
	    (packet->out && nla_put_u32(msg, MPROT_A_PUNT_OUT_IFINDEX, packet->out->ifindex)) ||
	    mprot_put_flag(msg, MPROT_A_PUNT_LOCAL, packet->local) ||
	    (packet->n_labels &&
	     nla_put(msg, MPROT_A_PUNT_STACK, packet->n_labels * MPROT_LSE_LEN, packet->stack)))
		return -EMSGSIZE;

	copy = nla_reserve(msg, MPROT_A_PUNT_PACKET, len);
	if (!copy || skb_copy_bits(packet->skb, packet->offset, nla_data(copy), len))
		return -EMSGSIZE;
	if (packet->reason == MPROT_PUNT_ECHO)
		finish_checksum(packet, nla_data(copy), len);
	return 0;
}

struct sk_buff *mprot_nl_punt_message(const struct mprot_punt_packet *packet)
{
	int len = min_t(unsigned int, packet->skb->len - packet->offset,
			packet->reason == MPROT_PUNT_ECHO ? MPROT_MAX_PUNT_ECHO : MPROT_MAX_PUNT_QUOTE);
	struct sk_buff *msg = genlmsg_new(FIXED_SIZE + packet->n_labels * MPROT_LSE_LEN + len,
					  GFP_ATOMIC | __GFP_NOWARN);
	void *header = msg ? genlmsg_put(msg, 0, 0, &mprot_family, 0, MPROT_CMD_PUNT_NTF) : NULL;

	if (!header || put_packet(msg, packet, len)) {
		nlmsg_free(msg);
		return NULL;
	}

	genlmsg_end(msg, header);
	return msg;
}
