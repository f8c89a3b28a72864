// SPDX-License-Identifier: GPL-2.0-only

#include "netlink/trigger.h"
#include "oam/ais.h"
#include "oam/alert.h"
#include "oam/claim_msg.h"
#include "oam/fis.h"
#include "oam/local.h"
#include "oam/traffic.h"

/* The kinds of trigger. The build fails if the API has a type that this list lacks. */
#define TRIGGER_KINDS(X)	\
	X(MANUAL, manual)	\
	X(CARRIER, carrier)	\
	X(BFD, mprot_nl_bfd)	\
	X(ALERT, alert)		\
	X(FIS, fis)		\
	X(AIS, ais)		\
	X(CLAIM, claim)		\
	X(TRAFFIC, traffic)	\
	X(PROBE, mprot_nl_probe) \
	X(DEGRADE, mprot_nl_degrade)

static const struct mprot_nl_trigger_kind manual = {
	.ops = &mprot_manual_trigger,
	.usage = "a manual trigger takes no options",
};

static const struct mprot_nl_trigger_kind carrier = {
	.ops = &mprot_carrier_trigger,
	.form = { MPROT_HAS(HOP) },
	.usage = "a carrier trigger takes a device and nothing else",
};

static const struct mprot_nl_trigger_kind alert = {
	.ops = &mprot_alert_trigger,
	.form = { MPROT_HAS(IN), MPROT_HAS_KEYS },
	.usage = "an alert trigger takes an incoming label, any keys, and nothing else",
};

static const struct mprot_nl_trigger_kind fis = {
	.ops = &mprot_fis_trigger,
	.form = { MPROT_HAS(IN), MPROT_HAS_KEYS },
	.other_form = { MPROT_HAS_NEIGHBOUR | MPROT_HAS(LABEL), MPROT_HAS_KEYS },
	.usage = "a fis trigger takes either an incoming label, or a device, a neighbour and a label",
};

static const struct mprot_nl_trigger_kind ais = {
	.ops = &mprot_ais_trigger,
	.form = { MPROT_HAS(IN), MPROT_HAS_KEYS },
	.usage = "an ais trigger takes an incoming label, any keys, and nothing else",
};

static const struct mprot_nl_trigger_kind claim = {
	.ops = &mprot_claim_trigger,
	.form = { MPROT_HAS(IN), MPROT_HAS_KEYS },
	.usage = "a claim trigger takes an incoming label, any keys, and nothing else",
};

static int parse_traffic(struct mprot_req *req, struct mprot_trigger_conf *conf)
{
	conf->timeout = mprot_nl_u32(req->info->attrs[MPROT_A_TRIGGER_TIMEOUT], MPROT_DEFAULT_TIMEOUT);
	return 0;
}

static int put_traffic(struct sk_buff *skb, const struct mprot_trigger *trigger, bool privileged)
{
	return nla_put_u32(skb, MPROT_A_TRIGGER_TIMEOUT, trigger->conf.timeout);
}

static const struct mprot_nl_trigger_kind traffic = {
	.ops = &mprot_traffic_trigger,
	.form = { .optional = MPROT_HAS(TIMEOUT) },
	.usage = "a traffic trigger takes a timeout and nothing else",
	.parse = parse_traffic,
	.put = put_traffic,
};

#define ROW(type, kind)	case MPROT_TRIGGER_TYPE_##type: return &(kind);

/* The policy lets no other @type in. */
static const struct mprot_nl_trigger_kind *kind_of(enum mprot_trigger_type type)
{
	switch (type) {
	TRIGGER_KINDS(ROW)
	}
	return NULL;
}

enum { N_TYPES = MPROT_COUNT(TRIGGER_KINDS) };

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

static struct netlink_range_validation loss_range = {
	.min = MPROT_MIN_LOSS,
	.max = MPROT_MAX_LOSS,
};

static struct netlink_range_validation window_range = {
	.min = MPROT_MIN_LOSS_WINDOW,
	.max = MPROT_MAX_TIME,
};

const struct nla_policy mprot_trigger_policy[MPROT_A_TRIGGER_MAX + 1] = {
	[MPROT_A_TRIGGER_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_TRIGGER_TYPE] = NLA_POLICY_MAX(NLA_U32, N_TYPES - 1),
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
	[MPROT_A_TRIGGER_AUTH] = MPROT_POLICY_AUTH,
	[MPROT_A_TRIGGER_KEY_ID] = MPROT_POLICY_KEY_ID,
	[MPROT_A_TRIGGER_KEY] = MPROT_POLICY_KEY,
	[MPROT_A_TRIGGER_TIMEOUT] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
	[MPROT_A_TRIGGER_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_TRIGGER_SRC4] = { .type = NLA_U32 },
	[MPROT_A_TRIGGER_SRC6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPROT_A_TRIGGER_SHARE] = MPROT_POLICY_FLAG,
	[MPROT_A_TRIGGER_FROM4] = { .type = NLA_U32 },
	[MPROT_A_TRIGGER_FROM6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPROT_A_TRIGGER_LOSS] = NLA_POLICY_FULL_RANGE(NLA_U32, &loss_range),
	[MPROT_A_TRIGGER_WINDOW] = NLA_POLICY_FULL_RANGE(NLA_U32, &window_range),
	[MPROT_A_TRIGGER_ACCEPT_KEY_ID] = MPROT_POLICY_KEY_ID,
	[MPROT_A_TRIGGER_ACCEPT_KEY] = MPROT_POLICY_KEY,
	[MPROT_A_TRIGGER_MULTIHOP] = MPROT_POLICY_FLAG,
	[MPROT_A_TRIGGER_MIN_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
};

const struct nla_policy mprot_trigger_set_policy[] = {
	[MPROT_A_TRIGGER_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_TRIGGER_FAILED] = NLA_POLICY_MAX(NLA_U8, 1),
};

static const struct mprot_nl_auth auth_attrs = {
	.type = MPROT_A_TRIGGER_AUTH,
	.id = { MPROT_A_TRIGGER_KEY_ID, MPROT_A_TRIGGER_ACCEPT_KEY_ID },
	.key = { MPROT_A_TRIGGER_KEY, MPROT_A_TRIGGER_ACCEPT_KEY },
};

#define ANY_KIND	(MPROT_HAS(NAME) | MPROT_HAS(TYPE) | MPROT_HAS(MISSING_OK) | \
			 MPROT_HAS(OWNER) | MPROT_HAS(SHARE))

static u64 attrs_given(const struct mprot_req *req)
{
	u64 given = 0;
	int i;

	for (i = 0; i <= MPROT_A_TRIGGER_MAX; i++)
		if (req->info->attrs[i])
			given |= BIT_ULL(i);
	return given;
}

static bool has_form(u64 given, const struct mprot_trigger_form *form)
{
	return (given & ~(form->optional | ANY_KIND)) == form->required;
}

static int check_form(struct mprot_req *req, const struct mprot_trigger_conf *conf)
{
	const struct mprot_nl_trigger_kind *kind = kind_of(conf->type);
	u64 given = attrs_given(req) | (conf->hop.via.family ? MPROT_HAS_VIA : 0) |
		    (conf->hop.push.n ? MPROT_HAS_PUSH : 0);

	if (!has_form(given, &kind->form) &&
	    !(kind->other_form.required && has_form(given, &kind->other_form)))
		return mprot_refuse(&req->err, -EINVAL, "%s", kind->usage);

	if (conf->in && !mprot_label_is_ordinary(conf->in) &&
	    !(kind->in_may_be_popped && conf->in == MPLS_LABEL_IMPLNULL))
		return mprot_req_refuse(req, req->info->attrs[MPROT_A_TRIGGER_IN], -EINVAL,
					"label %u is reserved", conf->in);
	return 0;
}

/* @conf is what the request describes, or else what the trigger is. */
static int check_sharing(struct mprot_req *req, const char *name,
			 const struct mprot_trigger_conf *conf)
{
	const struct nlattr *share = req->info->attrs[MPROT_A_TRIGGER_SHARE];
	struct mprot_obj *obj = mprot_obj_find(req->mn, MPROT_KIND_TRIGGER, name);

	if (share && !kind_of(conf->type)->can_be_shared)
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
	const struct mprot_nl_trigger_kind *kind;
	struct mprot_trigger_conf conf;
	int ret = 0;

	if (attrs[MPROT_A_TRIGGER_SHARE] && !attrs[MPROT_A_TRIGGER_TYPE] &&
	    !(attrs_given(req) & ~ANY_KIND))
		return share_as_it_is(req, name);
	if (!attrs[MPROT_A_TRIGGER_TYPE])
		return mprot_refuse(&req->err, -EINVAL, "the trigger's type is missing");

	memset(&conf, 0, sizeof(conf));
	conf.type = nla_get_u32(attrs[MPROT_A_TRIGGER_TYPE]);
	conf.in = mprot_nl_u32(attrs[MPROT_A_TRIGGER_IN], 0);
	conf.label = mprot_nl_u32(attrs[MPROT_A_TRIGGER_LABEL], 0);
	kind = kind_of(conf.type);
	conf.ops = kind->ops;

	if (attrs[MPROT_A_TRIGGER_HOP])
		ret = mprot_nl_hop(req, attrs[MPROT_A_TRIGGER_HOP],
				   attrs[MPROT_A_TRIGGER_MISSING_OK], &conf.hop);
	ret = ret ?: check_form(req, &conf);
	if (!ret && kind->parse)
		ret = kind->parse(req, &conf);

	ret = ret ?: mprot_nl_keys(req, &auth_attrs, conf.type == MPROT_TRIGGER_TYPE_BFD, &conf.keys) ?:
	      check_sharing(req, name, &conf) ?:
	      mprot_trigger_apply(req->mn, name, &conf, &req->err);
	mprot_keys_put(conf.keys);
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

static int describe(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_trigger *trigger = mprot_trigger(obj);
	const struct mprot_trigger_parts *parts = &trigger->parts;
	const struct mprot_trigger_conf *conf = &trigger->conf;
	const struct mprot_nl_trigger_kind *kind = kind_of(conf->type);

	if (nla_put_u32(skb, MPROT_A_TRIGGER_TYPE, conf->type) ||
	    (parts->link &&
	     mprot_put_hop(skb, MPROT_A_TRIGGER_HOP, &conf->hop, parts->link, parts->neigh)) ||
	    (conf->in && nla_put_u32(skb, MPROT_A_TRIGGER_IN, conf->in)) ||
	    (conf->label && nla_put_u32(skb, MPROT_A_TRIGGER_LABEL, conf->label)) ||
	    (kind->put && kind->put(skb, trigger, to->privileged)) ||
	    mprot_put_keys(skb, &auth_attrs, conf->keys, to->privileged) ||
	    (conf->keys && mprot_put_signer(skb, MPROT_A_TRIGGER_SIGNER, obj->mn, &trigger->signer)) ||
	    nla_put_u8(skb, MPROT_A_TRIGGER_FAILED, mprot_trigger_failed(trigger)) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_UNMONITORED, trigger->unmonitored) ||
	    mprot_put_flag(skb, MPROT_A_TRIGGER_UNSURE,
			   obj->condition & (MPROT_UNHEARD | MPROT_IN_DOUBT)))
		return -EMSGSIZE;
	return mprot_put_change(skb, MPROT_A_TRIGGER_CHANGE, &obj->change, to->missed);
}

static int put_trigger(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	int ret;

	spin_lock(&mprot_trigger(obj)->lock);
	ret = describe(skb, obj, to);
	spin_unlock(&mprot_trigger(obj)->lock);
	return ret;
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
