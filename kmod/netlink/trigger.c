// SPDX-License-Identifier: GPL-2.0-only

#include "netlink/attr.h"
#include "oam/bfd.h"

static struct netlink_range_validation interval_range = {
	.min = MPROT_MIN_BFD_INTERVAL,
	.max = MPROT_MAX_BFD_INTERVAL,
};

static struct netlink_range_validation in_range = {
	.min = MPLS_LABEL_IMPLNULL,
	.max = MPROT_LABEL_MAX,
};

static struct netlink_range_validation timeout_range = {
	.min = MPROT_MIN_TIMEOUT,
	.max = MPROT_MAX_TIME,
};

const struct nla_policy mprot_trigger_policy[MPROT_A_TRIGGER_MAX + 1] = {
	[MPROT_A_TRIGGER_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_TRIGGER_TYPE] = NLA_POLICY_MAX(NLA_U32, MPROT_TRIGGER_TYPE_TRAFFIC),
	[MPROT_A_TRIGGER_HOP] = MPROT_POLICY_HOP,
	[MPROT_A_TRIGGER_UDP] = MPROT_POLICY_FLAG,
	[MPROT_A_TRIGGER_IN] = NLA_POLICY_FULL_RANGE(NLA_U32, &in_range),
	[MPROT_A_TRIGGER_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_TRIGGER_INTERVAL] = NLA_POLICY_FULL_RANGE(NLA_U32, &interval_range),
	[MPROT_A_TRIGGER_MULTIPLIER] = NLA_POLICY_MIN(NLA_U8, 1),
	[MPROT_A_TRIGGER_IDLE_DIAG] = NLA_POLICY_RANGE(NLA_U8, 1, 31),
	[MPROT_A_TRIGGER_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_TRIGGER_MEP] = NLA_POLICY_EXACT_LEN(MPROT_MEP_LEN),
	[MPROT_A_TRIGGER_PEER_MEP] = NLA_POLICY_EXACT_LEN(MPROT_MEP_LEN),
	[MPROT_A_TRIGGER_AUTH] = NLA_POLICY_MAX(NLA_U32, MPROT_AUTH_METICULOUS_SHA1),
	[MPROT_A_TRIGGER_KEY_ID] = { .type = NLA_U8 },
	[MPROT_A_TRIGGER_KEY] = NLA_POLICY_RANGE(NLA_BINARY, 1, MPROT_MAX_KEY),
	[MPROT_A_TRIGGER_TIMEOUT] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
	[MPROT_A_TRIGGER_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_TRIGGER_SRC4] = { .type = NLA_U32 },
	[MPROT_A_TRIGGER_SRC6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPROT_A_TRIGGER_SHARE] = MPROT_POLICY_FLAG,
};

const struct nla_policy mprot_trigger_set_policy[] = {
	[MPROT_A_TRIGGER_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_TRIGGER_FAILED] = NLA_POLICY_MAX(NLA_U8, 1),
};

/* The attributes of a request as a set, with two more for what its hop holds. */
#define HAS(attr)	BIT_ULL(MPROT_A_TRIGGER_##attr)
#define HAS_VIA		BIT_ULL(62)
#define HAS_PUSH	BIT_ULL(63)
#define ANY_TYPE	(HAS(NAME) | HAS(TYPE) | HAS(MISSING_OK) | HAS(OWNER) | HAS(SHARE))
#define NEIGHBOUR	(HAS(HOP) | HAS_VIA)
#define ANY_BFD		(HAS(INTERVAL) | HAS(MULTIPLIER) | HAS(MEP) | HAS(PEER_MEP) | \
			 HAS(AUTH) | HAS(KEY_ID) | HAS(KEY))

static const struct form {
	enum mprot_trigger_type type;
	u64 required;
	u64 optional;
} forms[] = {
	{ MPROT_TRIGGER_TYPE_MANUAL },
	{ MPROT_TRIGGER_TYPE_CARRIER, HAS(HOP) },
	{ MPROT_TRIGGER_TYPE_BFD, NEIGHBOUR, ANY_BFD | HAS(UDP) | HAS(SRC4) | HAS(SRC6) },
	{ MPROT_TRIGGER_TYPE_BFD, NEIGHBOUR | HAS_PUSH | HAS(IN), ANY_BFD | HAS(IDLE_DIAG) },
	{ MPROT_TRIGGER_TYPE_ALERT, HAS(IN) },
	{ MPROT_TRIGGER_TYPE_FIS, HAS(IN) },
	{ MPROT_TRIGGER_TYPE_FIS, NEIGHBOUR | HAS(LABEL) },
	{ MPROT_TRIGGER_TYPE_AIS, HAS(IN) },
	{ MPROT_TRIGGER_TYPE_CLAIM, HAS(IN) },
	{ MPROT_TRIGGER_TYPE_TRAFFIC, 0, HAS(TIMEOUT) },
};

static const char *const usage[] = {
	[MPROT_TRIGGER_TYPE_MANUAL] = "a manual trigger takes no options",
	[MPROT_TRIGGER_TYPE_CARRIER] = "a carrier trigger takes a device and nothing else",
	[MPROT_TRIGGER_TYPE_BFD] = "a bfd trigger takes a device and a neighbour; then udp, or labels to push with an incoming label, or neither",
	[MPROT_TRIGGER_TYPE_ALERT] = "an alert trigger takes an incoming label and nothing else",
	[MPROT_TRIGGER_TYPE_FIS] = "a fis trigger takes either an incoming label, or a device, a neighbour and a label",
	[MPROT_TRIGGER_TYPE_AIS] = "an ais trigger takes an incoming label and nothing else",
	[MPROT_TRIGGER_TYPE_CLAIM] = "a claim trigger takes an incoming label and nothing else",
	[MPROT_TRIGGER_TYPE_TRAFFIC] = "a traffic trigger takes a timeout and nothing else",
};

static u64 attrs_given(const struct mprot_req *req)
{
	u64 given = 0;
	int i;

	for (i = 0; i <= MPROT_A_TRIGGER_MAX; i++)
		if (req->info->attrs[i])
			given |= BIT_ULL(i);
	return given;
}

static int check_form(struct mprot_req *req, const struct mprot_trigger_conf *conf)
{
	u64 given = attrs_given(req) | (conf->hop.via.family ? HAS_VIA : 0) |
		    (conf->hop.push.n ? HAS_PUSH : 0);
	const struct form *form;

	for (form = forms; form < forms + ARRAY_SIZE(forms); form++)
		if (form->type == conf->type &&
		    (given & ~(form->optional | ANY_TYPE)) == form->required)
			return 0;
	return mprot_refuse(&req->err, -EINVAL, "%s", usage[conf->type]);
}

static int parse_auth(struct mprot_req *req, struct mprot_auth_conf *auth)
{
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *type = attrs[MPROT_A_TRIGGER_AUTH], *key = attrs[MPROT_A_TRIGGER_KEY];

	if (!type && !key && !attrs[MPROT_A_TRIGGER_KEY_ID])
		return 0;
	if (!type || !key)
		return mprot_refuse(&req->err, -EINVAL, "authentication needs a type and a key");

	auth->type = nla_get_u32(type);
	auth->key_id = mprot_nl_u8(attrs[MPROT_A_TRIGGER_KEY_ID], 0);
	auth->key_len = nla_memcpy(auth->key, key, sizeof(auth->key));
	return 0;
}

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
	return parse_src(req, conf) ?: parse_cccv(req, conf) ?: parse_auth(req, &conf->auth);
}

/* @conf is what the request describes, or else what the trigger is. */
static int check_sharing(struct mprot_req *req, const char *name,
			 const struct mprot_trigger_conf *conf)
{
	const struct nlattr *share = req->info->attrs[MPROT_A_TRIGGER_SHARE];
	struct mprot_obj *obj = mprot_obj_find(req->mn, MPROT_KIND_TRIGGER, name);

	if (share && conf->type != MPROT_TRIGGER_TYPE_BFD)
		return mprot_req_refuse(req, share, -EINVAL,
					"only a bfd trigger can have several owners");
	if (req->must_match && memcmp(&mprot_trigger(obj)->conf, conf, sizeof(*conf)))
		return mprot_refuse(&req->err, -EBUSY, "trigger %s has another owner, who relies on its present settings",
				    name);
	return 0;
}

static int share_as_it_is(struct mprot_req *req, const char *name)
{
	struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_TRIGGER, req->info->attrs[MPROT_A_NAME]);

	return IS_ERR(obj) ? PTR_ERR(obj) : check_sharing(req, name, &mprot_trigger(obj)->conf);
}

static int trigger_apply(struct mprot_req *req, const char *name)
{
	struct nlattr **attrs = req->info->attrs;
	struct mprot_trigger_conf conf;
	bool bfd;
	int ret = 0;

	if ((attrs_given(req) & ~(HAS(OWNER) | HAS(MISSING_OK))) == (HAS(NAME) | HAS(SHARE)))
		return share_as_it_is(req, name);
	if (!attrs[MPROT_A_TRIGGER_TYPE])
		return mprot_refuse(&req->err, -EINVAL, "the trigger's type is missing");

	memset(&conf, 0, sizeof(conf));
	conf.type = nla_get_u32(attrs[MPROT_A_TRIGGER_TYPE]);
	conf.in = mprot_nl_u32(attrs[MPROT_A_TRIGGER_IN], 0);
	conf.label = mprot_nl_u32(attrs[MPROT_A_TRIGGER_LABEL], 0);
	bfd = conf.type == MPROT_TRIGGER_TYPE_BFD;

	if (attrs[MPROT_A_TRIGGER_HOP])
		ret = mprot_nl_hop(req, attrs[MPROT_A_TRIGGER_HOP],
				   attrs[MPROT_A_TRIGGER_MISSING_OK], &conf.hop);
	ret = ret ?: check_form(req, &conf);
	if (ret)
		return ret;

	if (conf.in && !mprot_label_is_ordinary(conf.in) && !(bfd && conf.in == MPLS_LABEL_IMPLNULL))
		return mprot_req_refuse(req, attrs[MPROT_A_TRIGGER_IN], -EINVAL,
					"label %u is reserved", conf.in);
	if (conf.type == MPROT_TRIGGER_TYPE_TRAFFIC)
		conf.timeout = mprot_nl_u32(attrs[MPROT_A_TRIGGER_TIMEOUT], MPROT_DEFAULT_TIMEOUT);
	if (bfd)
		ret = parse_bfd(req, &conf);

	ret = ret ?: check_sharing(req, name, &conf) ?:
	      mprot_trigger_apply(req->mn, name, &conf, &req->err);
	memzero_explicit(&conf.auth, sizeof(conf.auth));
	return ret;
}

int mprot_nl_trigger_set(struct mprot_req *req)
{
	struct nlattr **attrs = req->info->attrs;
	struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_TRIGGER, attrs[MPROT_A_TRIGGER_NAME]);

	if (IS_ERR(obj))
		return PTR_ERR(obj);
	if (!attrs[MPROT_A_TRIGGER_FAILED])
		return mprot_refuse(&req->err, -EINVAL, "say whether the trigger has failed");
	return mprot_trigger_set(mprot_trigger(obj), nla_get_u8(attrs[MPROT_A_TRIGGER_FAILED]),
				 &req->err);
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
	    nla_put_u64_64bit(skb, MPROT_A_BFD_TX_PACKETS, bfd->tx_packets, MPROT_A_BFD_PAD))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_auth(struct sk_buff *skb, const struct mprot_auth_conf *auth, bool privileged)
{
	return nla_put_u32(skb, MPROT_A_TRIGGER_AUTH, auth->type) ||
	       nla_put_u8(skb, MPROT_A_TRIGGER_KEY_ID, auth->key_id) ||
	       (privileged && nla_put(skb, MPROT_A_TRIGGER_KEY, auth->key_len, auth->key));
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
	    mprot_put_addr(skb, MPROT_A_TRIGGER_SRC4, MPROT_A_TRIGGER_SRC6, &conf->src) ||
	    nla_put_u32(skb, MPROT_A_TRIGGER_INTERVAL, conf->interval) ||
	    nla_put_u8(skb, MPROT_A_TRIGGER_MULTIPLIER, conf->multiplier) ||
	    (conf->idle_diag && nla_put_u8(skb, MPROT_A_TRIGGER_IDLE_DIAG, conf->idle_diag)) ||
	    (conf->auth.key_len && put_auth(skb, &conf->auth, privileged)) ||
	    (conf->cccv && put_cccv(skb, trigger)))
		return -EMSGSIZE;
	return put_session(skb, trigger->parts.bfd, privileged);
}

static int put_trigger(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_trigger *trigger = mprot_trigger(obj);
	const struct mprot_trigger_parts *parts = &trigger->parts;
	const struct mprot_trigger_conf *conf = &trigger->conf;

	if (nla_put_u32(skb, MPROT_A_TRIGGER_TYPE, conf->type) ||
	    (parts->link &&
	     mprot_put_hop(skb, MPROT_A_TRIGGER_HOP, &conf->hop, parts->link, parts->neigh)) ||
	    (conf->in && nla_put_u32(skb, MPROT_A_TRIGGER_IN, conf->in)) ||
	    (conf->label && nla_put_u32(skb, MPROT_A_TRIGGER_LABEL, conf->label)) ||
	    (conf->timeout && nla_put_u32(skb, MPROT_A_TRIGGER_TIMEOUT, conf->timeout)) ||
	    (parts->bfd && put_bfd(skb, trigger, to->privileged)) ||
	    nla_put_u8(skb, MPROT_A_TRIGGER_FAILED, mprot_obj_failed(obj)) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_UNMONITORED, trigger->unmonitored) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_UNSURE,
			   obj->condition & (MPROT_UNHEARD | MPROT_IN_DOUBT)))
		return -EMSGSIZE;
	return mprot_put_change(skb, MPROT_A_TRIGGER_CHANGE, &obj->change, to->missed);
}

const struct mprot_nl_kind mprot_nl_trigger = {
	.kind = MPROT_KIND_TRIGGER,
	.event_cmd = MPROT_CMD_TRIGGER_NTF,
	.edit_attr = MPROT_A_CONFIG_TRIGGER,
	.owner_attr = MPROT_A_TRIGGER_OWNER,
	.share_attr = MPROT_A_TRIGGER_SHARE,
	.owners_attr = MPROT_A_TRIGGER_OWNERS,
	.apply = trigger_apply,
	.check_unused = mprot_obj_check_unused,
	.destroy = mprot_trigger_destroy,
	.put = put_trigger,
};
