// SPDX-License-Identifier: GPL-2.0-only
/* The namespace's options and counters. */

#include "core/daemon.h"
#include "core/state.h"
#include "dev/carrier.h"
#include "netlink/attr.h"

/* RFC 5586, section 10: for experimental use. */
#define FIRST_EXPERIMENTAL_CHANNEL	0x7ff8
#define LAST_EXPERIMENTAL_CHANNEL	0x7fff

/* What one owner may add to a reply: a nest for its daemon, and one for its generation. */
#define OWNER_SIZE	(7 * NLA_HDRLEN + 4 * sizeof(u32))

const struct nla_policy mprot_net_policy[] = {
	[MPROT_A_NET_FIS_PORT] = NLA_POLICY_MIN(NLA_U16, 1),
	[MPROT_A_NET_FIS_CHANNEL] = NLA_POLICY_RANGE(NLA_U16, FIRST_EXPERIMENTAL_CHANNEL,
						     LAST_EXPERIMENTAL_CHANNEL),
	[MPROT_A_NET_CARRIER_POLL] = MPROT_POLICY_TIME,
	[MPROT_A_NET_HEARTBEAT] = NLA_POLICY_MIN(NLA_U8, 1),
};

static int put_drop(struct sk_buff *skb, const struct mprot_net *mn, enum mprot_drop reason)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_NET_DROP);

	if (!nest || nla_put_u32(skb, MPROT_A_DROP_REASON, reason) ||
	    nla_put_u64_64bit(skb, MPROT_A_DROP_PACKETS, mprot_drops_read(mn, reason),
			      MPROT_A_DROP_PAD))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_daemon(struct sk_buff *skb, u8 owner, const struct mprot_daemon *daemon)
{
	u64 silence = div_u64(ktime_get_ns() - daemon->heard, NSEC_PER_USEC);
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_NET_DAEMON);

	if (!nest || nla_put_u8(skb, MPROT_A_DAEMON_OWNER, owner) ||
	    mprot_put_flag(skb, MPROT_A_DAEMON_RUNNING, READ_ONCE(daemon->portid)) ||
	    nla_put_u32(skb, MPROT_A_DAEMON_SILENCE, min_t(u64, silence, MPROT_MAX_TIME)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_generation(struct sk_buff *skb, u8 owner, u32 generation)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_NET_OWNER);

	if (!nest || nla_put_u8(skb, MPROT_A_OWNER_ID, owner) ||
	    nla_put_u32(skb, MPROT_A_OWNER_GENERATION, generation))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_net_options(struct sk_buff *skb, const struct mprot_net *mn)
{
	return nla_put_u16(skb, MPROT_A_NET_FIS_PORT, mn->fis_port) ||
	       nla_put_u16(skb, MPROT_A_NET_FIS_CHANNEL, mn->fis_channel) ||
	       nla_put_u32(skb, MPROT_A_NET_CARRIER_POLL, mn->carrier_poll);
}

static int put_namespace(struct sk_buff *skb, struct mprot_net *mn)
{
	struct mprot_daemon *daemon;
	unsigned long owner;
	int reason;

	if (mprot_put_net_options(skb, mn) ||
	    nla_put_u32(skb, MPROT_A_NET_GENERATION, mn->generation) ||
	    nla_put_u32(skb, MPROT_A_NET_REVISION, MPROT_REVISION) ||
	    nla_put_u32(skb, MPROT_A_NET_LSPS, mn->n_lsps) ||
	    nla_put_u64_64bit(skb, MPROT_A_NET_DENIED, atomic_long_read(&mn->denied),
			      MPROT_A_NET_PAD))
		return -EMSGSIZE;

	for (reason = 0; reason < MPROT_DROPS; reason++)
		if (put_drop(skb, mn, reason))
			return -EMSGSIZE;
	xa_for_each(&mn->daemons, owner, daemon)
		if (put_daemon(skb, owner, daemon))
			return -EMSGSIZE;
	for (owner = 0; owner < MPROT_OWNERS; owner++)
		if (mn->owner_generation[owner] &&
		    put_generation(skb, owner, mn->owner_generation[owner]))
			return -EMSGSIZE;
	return 0;
}

int mprot_nl_net_get(struct mprot_req *req)
{
	struct sk_buff *skb;
	void *header;

	skb = mprot_reply_begin(req, MPROT_NL_SMALL + MPROT_OWNERS * OWNER_SIZE, &header);
	if (!skb)
		return -ENOMEM;
	return mprot_reply_end(req, skb, header, put_namespace(skb, req->mn));
}

int mprot_nl_net_set(struct mprot_req *req)
{
	const struct nlattr *channel_attr = req->info->attrs[MPROT_A_NET_FIS_CHANNEL];
	const struct nlattr *poll_attr = req->info->attrs[MPROT_A_NET_CARRIER_POLL];
	const struct nlattr *port_attr = req->info->attrs[MPROT_A_NET_FIS_PORT];
	const struct nlattr *heartbeat = req->info->attrs[MPROT_A_NET_HEARTBEAT];
	struct mprot_edit edit = { .kind = MPROT_KIND_NET, .op = MPROT_OP_REPLACE };
	struct mprot_net *mn = req->mn;
	u16 channel = channel_attr ? nla_get_u16(channel_attr) : mn->fis_channel;
	u16 port = port_attr ? nla_get_u16(port_attr) : mn->fis_port;
	u32 poll = mprot_nl_u32(poll_attr, mn->carrier_poll);
	int ret;

	if (port == MPROT_BFD_PORT)
		return mprot_req_refuse(req, port_attr, -EINVAL, "port %u is BFD's", port);
	if (poll && poll < MPROT_MIN_CARRIER_POLL)
		return mprot_req_refuse(req, poll_attr, -EINVAL,
					"carrier is polled every %u us at most", MPROT_MIN_CARRIER_POLL);

	ret = mprot_carrier_check_interval(mn, poll, &req->err);
	if (!ret && heartbeat)
		ret = mprot_daemon_heard(mn, nla_get_u8(heartbeat), req->info->snd_portid);
	if (ret || (port == mn->fis_port && channel == mn->fis_channel && poll == mn->carrier_poll))
		return ret;

	mprot_state_lock(mn);
	WRITE_ONCE(mn->fis_port, port);
	WRITE_ONCE(mn->fis_channel, channel);
	mprot_carrier_set_interval(mn, poll);
	mprot_state_unlock(mn);

	__set_bit(MPROT_OWNER_OPERATOR, edit.owners.bits);
	mprot_event_edit(mn, &edit);
	return 0;
}
