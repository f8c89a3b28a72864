// SPDX-License-Identifier: GPL-2.0-only

#include "netlink/auth.h"
#include "oam/notify.h"

static struct netlink_range_validation interval_range = {
	.min = MPROT_MIN_NOTIFY_INTERVAL,
	.max = MPROT_MAX_TIME,
};

static const struct nla_policy source_policy[] = {
	[MPROT_A_SOURCE_KIND] = NLA_POLICY_RANGE(NLA_U32, MPROT_KIND_TRIGGER, MPROT_KIND_GROUP),
	[MPROT_A_SOURCE_NAME] = MPROT_POLICY_NAME,
};

static const struct nla_policy target_policy[] = {
	[MPROT_A_TARGET_HOP] = MPROT_POLICY_HOP,
	[MPROT_A_TARGET_LABEL] = MPROT_POLICY_LABEL,
};

const struct nla_policy mprot_notify_policy[MPROT_A_NOTIFY_MAX + 1] = {
	[MPROT_A_NOTIFY_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_NOTIFY_SOURCE] = NLA_POLICY_NESTED(source_policy),
	[MPROT_A_NOTIFY_TARGET] = NLA_POLICY_NESTED(target_policy),
	[MPROT_A_NOTIFY_INTERVAL] = NLA_POLICY_FULL_RANGE(NLA_U32, &interval_range),
	[MPROT_A_NOTIFY_DURATION] = MPROT_POLICY_TIME,
	[MPROT_A_NOTIFY_REFRESH] = NLA_POLICY_FULL_RANGE(NLA_U32, &interval_range),
	[MPROT_A_NOTIFY_HOLD_OFF] = MPROT_POLICY_TIME,
	[MPROT_A_NOTIFY_WTR] = MPROT_POLICY_TIME,
	[MPROT_A_NOTIFY_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_NOTIFY_AIS] = MPROT_POLICY_FLAG,
	[MPROT_A_NOTIFY_NODE_ID] = { .type = NLA_U32 },
	[MPROT_A_NOTIFY_IF_NUM] = { .type = NLA_U32 },
	[MPROT_A_NOTIFY_CLAIM] = MPROT_POLICY_FLAG,
	[MPROT_A_NOTIFY_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_NOTIFY_AUTH] = MPROT_POLICY_AUTH,
	[MPROT_A_NOTIFY_KEY_ID] = MPROT_POLICY_KEY_ID,
	[MPROT_A_NOTIFY_KEY] = MPROT_POLICY_KEY,
};

static const struct mprot_nl_auth auth_attrs = {
	.type = MPROT_A_NOTIFY_AUTH,
	.id = { MPROT_A_NOTIFY_KEY_ID },
	.key = { MPROT_A_NOTIFY_KEY },
};

static int add_source(struct mprot_req *req, const struct nlattr *nest,
		      struct mprot_notify_conf *conf)
{
	struct nlattr *tb[MPROT_A_SOURCE_MAX + 1];
	struct mprot_obj *obj;

	if (conf->n_sources == MPROT_MAX_SOURCES)
		return mprot_req_refuse(req, nest, -E2BIG, "a notify has %u sources at most",
					MPROT_MAX_SOURCES);

	mprot_nl_index(tb, MPROT_A_SOURCE_MAX, nest);
	if (!tb[MPROT_A_SOURCE_KIND])
		return mprot_req_refuse(req, nest, -EINVAL, "the source's kind is missing");

	obj = mprot_nl_find(req, nla_get_u32(tb[MPROT_A_SOURCE_KIND]), tb[MPROT_A_SOURCE_NAME]);
	if (IS_ERR(obj))
		return PTR_ERR(obj);

	conf->sources[conf->n_sources++] = obj;
	return 0;
}

static int add_target(struct mprot_req *req, const struct nlattr *nest,
		      struct mprot_notify_conf *conf)
{
	bool missing_ok = req->info->attrs[MPROT_A_NOTIFY_MISSING_OK];
	struct nlattr *tb[MPROT_A_TARGET_MAX + 1];
	struct mprot_target_conf *target;
	int ret = 0;

	if (conf->n_targets == MPROT_MAX_TARGETS)
		return mprot_req_refuse(req, nest, -E2BIG, "a notify has %u targets at most",
					MPROT_MAX_TARGETS);

	target = &conf->targets[conf->n_targets++];
	mprot_nl_index(tb, MPROT_A_TARGET_MAX, nest);
	target->label = mprot_nl_u32(tb[MPROT_A_TARGET_LABEL], 0);
	if (tb[MPROT_A_TARGET_HOP])
		ret = mprot_nl_hop(req, tb[MPROT_A_TARGET_HOP], missing_ok, &target->hop);

	if (!ret && (!target->hop.via.family || !target->label == !target->hop.push.n))
		ret = mprot_req_refuse(req, nest, -EINVAL, "a target takes a device, a neighbour, and either a label or labels to push");
	if (!ret && target->label && conf->signal != MPROT_SIGNAL_FIS)
		ret = mprot_req_refuse(req, nest, -EINVAL, "only FIS goes over UDP; this target needs labels to push");
	return ret;
}

/* RFC 6427, section 5.1: three messages a second apart, then one for each refresh time. */
static int parse_ais(struct mprot_req *req, struct mprot_notify_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *node = attrs[MPROT_A_NOTIFY_NODE_ID];

	if (attrs[MPROT_A_NOTIFY_INTERVAL] || attrs[MPROT_A_NOTIFY_DURATION])
		return mprot_refuse(&req->err, -EINVAL, "AIS has no interval or duration to set");
	if (conf->refresh % USEC_PER_SEC || conf->refresh > MPROT_FM_MAX_REFRESH * USEC_PER_SEC)
		return mprot_req_refuse(req, attrs[MPROT_A_NOTIFY_REFRESH], -EINVAL,
					"AIS is refreshed every 1 to %u whole seconds",
					MPROT_FM_MAX_REFRESH);
	if (!node != !attrs[MPROT_A_NOTIFY_IF_NUM] || (node && !nla_get_be32(node)))
		return mprot_refuse(&req->err, -EINVAL,
				    "a fault's location is a node ID other than 0, and an interface number");

	conf->signal = MPROT_SIGNAL_AIS;
	conf->interval = USEC_PER_SEC;
	conf->duration = 5 * USEC_PER_SEC / 2;
	conf->node_id = node ? nla_get_be32(node) : 0;
	conf->if_num = mprot_nl_u32(attrs[MPROT_A_NOTIFY_IF_NUM], 0);
	return 0;
}

static int parse_signal(struct mprot_req *req, struct mprot_notify_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;

	if (attrs[MPROT_A_NOTIFY_AIS] && attrs[MPROT_A_NOTIFY_CLAIM])
		return mprot_refuse(&req->err, -EINVAL, "a notify sends either AIS or claims");
	if (attrs[MPROT_A_NOTIFY_AIS])
		return parse_ais(req, conf);
	if (attrs[MPROT_A_NOTIFY_NODE_ID] || attrs[MPROT_A_NOTIFY_IF_NUM])
		return mprot_refuse(&req->err, -EINVAL, "only AIS tells a fault's location");
	if (!attrs[MPROT_A_NOTIFY_CLAIM])
		return 0;

	if (conf->n_sources != 1 || conf->sources[0]->name.kind != MPROT_KIND_PATH)
		return mprot_refuse(&req->err, -EINVAL, "a claim's one source is a path");
	if (conf->hold_off || conf->wtr)
		return mprot_refuse(&req->err, -EINVAL, "a claim has no hold-off or wait-to-restore");
	conf->signal = MPROT_SIGNAL_CLAIM;
	return 0;
}

static int parse(struct mprot_req *req, struct mprot_notify_conf *conf)
{
	struct nlattr *attr, **attrs = req->info->attrs;
	int ret = 0;

	conf->interval = mprot_nl_u32(attrs[MPROT_A_NOTIFY_INTERVAL], MPROT_DEFAULT_NOTIFY_INTERVAL);
	conf->duration = mprot_nl_u32(attrs[MPROT_A_NOTIFY_DURATION], MPROT_DEFAULT_NOTIFY_DURATION);
	conf->refresh = mprot_nl_u32(attrs[MPROT_A_NOTIFY_REFRESH], MPROT_DEFAULT_NOTIFY_REFRESH);
	conf->hold_off = mprot_nl_u32(attrs[MPROT_A_NOTIFY_HOLD_OFF], 0);
	conf->wtr = mprot_nl_u32(attrs[MPROT_A_NOTIFY_WTR], 0);

	mprot_for_each_in_req(attr, MPROT_A_NOTIFY_SOURCE, req)
		ret = ret ?: add_source(req, attr, conf);
	ret = ret ?: parse_signal(req, conf);
	mprot_for_each_in_req(attr, MPROT_A_NOTIFY_TARGET, req)
		ret = ret ?: add_target(req, attr, conf);

	if (!ret && (!conf->n_sources || !conf->n_targets))
		ret = mprot_refuse(&req->err, -EINVAL, "a notify needs a source and a target");
	return ret;
}

static int notify_apply(struct mprot_req *req, const char *name)
{
	struct mprot_notify_conf *conf;
	size_t n_targets = 0;
	struct nlattr *attr;
	int ret;

	mprot_for_each_in_req(attr, MPROT_A_NOTIFY_TARGET, req)
		n_targets += n_targets < MPROT_MAX_TARGETS;

	conf = kzalloc(struct_size(conf, targets, n_targets), GFP_KERNEL);
	if (!conf)
		return -ENOMEM;

	ret = parse(req, conf) ?: mprot_nl_keys(req, &auth_attrs, false, &conf->keys) ?:
	      mprot_notify_apply(req->mn, name, conf, &req->err);
	mprot_keys_put(conf->keys);
	kfree(conf);
	return ret;
}

static int put_source(struct sk_buff *skb, const struct mprot_obj *source)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_NOTIFY_SOURCE);

	if (!nest || nla_put_u32(skb, MPROT_A_SOURCE_KIND, source->name.kind) ||
	    nla_put_string(skb, MPROT_A_SOURCE_NAME, source->name.text))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_target(struct sk_buff *skb, const struct mprot_target_conf *target,
		      const struct mprot_neigh *neigh)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_NOTIFY_TARGET);

	if (!nest || mprot_put_hop(skb, MPROT_A_TARGET_HOP, &target->hop, neigh->link, neigh) ||
	    (target->label && nla_put_u32(skb, MPROT_A_TARGET_LABEL, target->label)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_signal(struct sk_buff *skb, const struct mprot_notify_conf *conf)
{
	if (conf->signal == MPROT_SIGNAL_AIS)
		return nla_put_flag(skb, MPROT_A_NOTIFY_AIS) ||
		       (conf->node_id && (nla_put_be32(skb, MPROT_A_NOTIFY_NODE_ID, conf->node_id) ||
					  nla_put_u32(skb, MPROT_A_NOTIFY_IF_NUM, conf->if_num)));

	return mprot_put_flag(skb, MPROT_A_NOTIFY_CLAIM, conf->signal == MPROT_SIGNAL_CLAIM) ||
	       nla_put_u32(skb, MPROT_A_NOTIFY_INTERVAL, conf->interval) ||
	       nla_put_u32(skb, MPROT_A_NOTIFY_DURATION, conf->duration);
}

static int put_notify(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_notify *notify = mprot_notify(obj);
	const struct mprot_notify_conf *conf = notify->conf;
	u32 i;

	for (i = 0; i < conf->n_sources; i++)
		if (put_source(skb, conf->sources[i]))
			return -EMSGSIZE;
	for (i = 0; i < conf->n_targets; i++)
		if (put_target(skb, &conf->targets[i], mprot_notify_neigh(notify, i)))
			return -EMSGSIZE;

	if (put_signal(skb, conf) ||
	    mprot_put_keys(skb, &auth_attrs, conf->keys, to->privileged) ||
	    nla_put_u32(skb, MPROT_A_NOTIFY_REFRESH, conf->refresh) ||
	    nla_put_u32(skb, MPROT_A_NOTIFY_HOLD_OFF, conf->hold_off) ||
	    nla_put_u32(skb, MPROT_A_NOTIFY_WTR, conf->wtr) ||
	    mprot_put_flag(skb, MPROT_A_NOTIFY_FAILED, mprot_obj_failed(obj)))
		return -EMSGSIZE;
	return mprot_put_change(skb, MPROT_A_NOTIFY_CHANGE, &obj->change, to->missed);
}

const struct mprot_nl_kind mprot_nl_notify = {
	.kind = MPROT_KIND_NOTIFY,
	.event_cmd = MPROT_CMD_NOTIFY_NTF,
	.edit_attr = MPROT_A_CONFIG_NOTIFY,
	.owner_attr = MPROT_A_NOTIFY_OWNER,
	.apply = notify_apply,
	.check_unused = mprot_obj_check_unused,
	.destroy = mprot_notify_destroy,
	.put = put_notify,
};
