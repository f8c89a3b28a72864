// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of a bfd trigger. */

#include <net/ipv6.h>

#include "netlink/trigger.h"
#include "oam/bfd.h"
#include "oam/clash.h"

/* RFC 6370, section 4. It follows the Global_ID. */
static bool has_node_id(const struct nlattr *mep)
{
	return mprot_get32(nla_data(mep) + 4);
}

/* RFC 6428, section 3.7 */
static int parse_cccv(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *peer = attrs[MPROT_A_TRIGGER_PEER_MEP];
	const struct nlattr *own = attrs[MPROT_A_TRIGGER_MEP];

	if (!own && !peer)
		return 0;
	if (!own || !peer)
		return mprot_refuse(&req->err, -EINVAL, "CC and CV need the MEP-IDs of both ends");
	if (!nla_memcmp(own, nla_data(peer), MPROT_MEP_LEN))
		return mprot_req_refuse(req, peer, -EINVAL, "the two ends need different MEP-IDs");
	if (!has_node_id(own) || !has_node_id(peer))
		return mprot_refuse(&req->err, -EINVAL, "the node in a MEP-ID cannot be 0.0.0.0");
	if (conf->udp)
		return mprot_refuse(&req->err, -EINVAL, "CC and CV run on the G-ACh, not over UDP");
	if (conf->multiplier != 3)
		return mprot_req_refuse(req, attrs[MPROT_A_TRIGGER_MULTIPLIER], -EINVAL,
					"CC and CV have a multiplier of 3");
	if (conf->idle_diag == MPROT_BFD_DIAG_MISCONNECTED)
		return mprot_req_refuse(req, attrs[MPROT_A_TRIGGER_IDLE_DIAG], -EINVAL,
					"to CC and CV diagnostic 9 means misconnected; choose another for an idle bypass");

	conf->cccv = true;
	nla_memcpy(conf->mep, own, sizeof(conf->mep));
	nla_memcpy(conf->peer_mep, peer, sizeof(conf->peer_mep));
	return 0;
}

static int parse_src(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	const struct nlattr *v4 = req->info->attrs[MPROT_A_TRIGGER_SRC4];
	const struct nlattr *v6 = req->info->attrs[MPROT_A_TRIGGER_SRC6];
	int ret = mprot_nl_addr(req, v4, v6, "the source", &conf->src);

	if (!ret && conf->src.family && (!conf->udp || conf->src.family != conf->hop.via.family))
		return mprot_req_refuse(req, v4 ?: v6, -EINVAL,
					"a source address goes with udp, and is of the neighbour's family");
	return ret;
}

static int parse_multihop(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	const struct nlattr *ttl = req->info->attrs[MPROT_A_TRIGGER_MIN_TTL];
	const struct mprot_addr *peer = &conf->hop.via;

	conf->multihop = req->info->attrs[MPROT_A_TRIGGER_MULTIHOP];
	conf->min_ttl = mprot_nl_u8(ttl, 0);
	if (ttl && !conf->multihop)
		return mprot_req_refuse(req, ttl, -EINVAL, "a least TTL goes with multihop");
	if (conf->multihop && !conf->udp)
		return mprot_refuse(&req->err, -EINVAL, "multihop goes with udp");
	if (conf->multihop && peer->family == AF_INET6 &&
	    (ipv6_addr_type(&peer->v6) | ipv6_addr_type(&conf->src.v6)) & IPV6_ADDR_LINKLOCAL)
		return mprot_refuse(&req->err, -EINVAL, "multihop cannot use a link-local address");
	return 0;
}

static int parse_bfd(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	u8 idle_diag = attrs[MPROT_A_TRIGGER_MEP] ? MPROT_DEFAULT_CCCV_IDLE_DIAG :
						    MPROT_DEFAULT_IDLE_DIAG;

	conf->udp = attrs[MPROT_A_TRIGGER_UDP];
	conf->interval = mprot_nl_u32(attrs[MPROT_A_TRIGGER_INTERVAL], MPROT_DEFAULT_BFD_INTERVAL);
	conf->multiplier = mprot_nl_u8(attrs[MPROT_A_TRIGGER_MULTIPLIER],
				       MPROT_DEFAULT_BFD_MULTIPLIER);
	if (conf->in)
		conf->idle_diag = mprot_nl_u8(attrs[MPROT_A_TRIGGER_IDLE_DIAG], idle_diag);
	return parse_src(req, conf) ?: parse_multihop(req, conf) ?: parse_cccv(req, conf);
}

static int put_remote_timers(struct sk_buff *skb, const struct mprot_bfd_fsm *fsm)
{
	return nla_put_u32(skb, MPROT_A_BFD_REMOTE_MIN_TX, fsm->remote_tx) ||
	       nla_put_u32(skb, MPROT_A_BFD_REMOTE_MIN_RX, fsm->remote_rx) ||
	       nla_put_u8(skb, MPROT_A_BFD_REMOTE_MULTIPLIER, fsm->remote_multiplier);
}

static int put_lateness(struct sk_buff *skb, int type, u64 ns)
{
	return nla_put_u32(skb, type, min_t(u64, DIV_ROUND_UP_ULL(ns, NSEC_PER_USEC), MPROT_MAX_TIME));
}

static int put_pace(struct sk_buff *skb, const struct mprot_bfd *bfd)
{
	return put_lateness(skb, MPROT_A_BFD_TX_LATENESS, bfd->tx_lateness) ||
	       put_lateness(skb, MPROT_A_BFD_RX_LATENESS, bfd->rx_lateness) ||
	       nla_put_u32(skb, MPROT_A_BFD_CPU, mprot_pace_cpu(&bfd->pace)) ||
	       (bfd->slowed && nla_put_u32(skb, MPROT_A_BFD_SLOWED_TO, bfd->fsm.interval));
}

/* Whoever knows the discriminators can pass for the peer. */
static int put_session(struct sk_buff *skb, const struct mprot_bfd *bfd, bool privileged)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_TRIGGER_BFD);
	const struct mprot_bfd_fsm *fsm = &bfd->fsm;

	if (!nest || nla_put_u32(skb, MPROT_A_BFD_STATE, fsm->state) ||
	    nla_put_u32(skb, MPROT_A_BFD_REMOTE_STATE, fsm->remote_state) ||
	    nla_put_u8(skb, MPROT_A_BFD_DIAG, bfd->sent_diag) ||
	    nla_put_u8(skb, MPROT_A_BFD_REMOTE_DIAG, fsm->remote_diag) ||
	    (privileged && (nla_put_u32(skb, MPROT_A_BFD_DISCR, fsm->discr) ||
			    nla_put_u32(skb, MPROT_A_BFD_REMOTE_DISCR, fsm->remote_discr))) ||
	    nla_put_u32(skb, MPROT_A_BFD_TX_INTERVAL, mprot_bfd_fsm_tx_interval(fsm)) ||
	    nla_put_u64_64bit(skb, MPROT_A_BFD_DETECTION_TIME, mprot_bfd_fsm_detection_time(fsm),
			      MPROT_A_BFD_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_BFD_RX_PACKETS, bfd->rx_packets, MPROT_A_BFD_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_BFD_TX_PACKETS, bfd->tx_packets, MPROT_A_BFD_PAD) ||
	    (fsm->remote_multiplier && put_remote_timers(skb, fsm)) || put_pace(skb, bfd))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_cccv(struct sk_buff *skb, const struct mprot_trigger *trigger)
{
	return nla_put(skb, MPROT_A_TRIGGER_MEP, MPROT_MEP_LEN, trigger->conf.mep) ||
	       nla_put(skb, MPROT_A_TRIGGER_PEER_MEP, MPROT_MEP_LEN, trigger->conf.peer_mep) ||
	       mprot_put_flag(skb, MPROT_A_TRIGGER_MISCONNECTED, trigger->misconnected);
}

static int put_bfd(struct sk_buff *skb, const struct mprot_trigger *trigger, bool privileged)
{
	const struct mprot_trigger_conf *conf = &trigger->conf;

	if (mprot_put_flag(skb, MPROT_A_TRIGGER_UDP, conf->udp) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_MULTIHOP, conf->multihop) ||
	    (conf->min_ttl && nla_put_u8(skb, MPROT_A_TRIGGER_MIN_TTL, conf->min_ttl)) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_CLASH, mprot_bfd_clashes(mprot_bfd(trigger))) ||
	    mprot_put_addr(skb, MPROT_A_TRIGGER_SRC4, MPROT_A_TRIGGER_SRC6, &conf->src) ||
	    nla_put_u32(skb, MPROT_A_TRIGGER_INTERVAL, conf->interval) ||
	    nla_put_u8(skb, MPROT_A_TRIGGER_MULTIPLIER, conf->multiplier) ||
	    (conf->idle_diag && nla_put_u8(skb, MPROT_A_TRIGGER_IDLE_DIAG, conf->idle_diag)) ||
	    (conf->cccv && put_cccv(skb, trigger)))
		return -EMSGSIZE;
	return put_session(skb, mprot_bfd(trigger), privileged);
}

#define ANY_BFD	(MPROT_HAS(INTERVAL) | MPROT_HAS(MULTIPLIER) | MPROT_HAS(MEP) | \
		 MPROT_HAS(PEER_MEP) | MPROT_HAS_KEYS)

const struct mprot_nl_trigger_kind mprot_nl_bfd = {
	.ops = &mprot_bfd_trigger,
	.form = {
		MPROT_HAS_NEIGHBOUR,
		ANY_BFD | MPROT_HAS(UDP) | MPROT_HAS(SRC4) | MPROT_HAS(SRC6) | MPROT_HAS(MULTIHOP) |
		MPROT_HAS(MIN_TTL),
	},
	.other_form = {
		MPROT_HAS_NEIGHBOUR | MPROT_HAS_PUSH | MPROT_HAS(IN),
		ANY_BFD | MPROT_HAS(IDLE_DIAG),
	},
	.usage = "a bfd trigger takes a device and a neighbour; then udp, or labels to push with an incoming label, or neither",
	.can_be_shared = true,
	.in_may_be_popped = true,
	.parse = parse_bfd,
	.put = put_bfd,
};
