// SPDX-License-Identifier: GPL-2.0-only

#include "model/claim.h"
#include "netlink/trigger.h"

static struct netlink_range_validation damping_range = {
	.min = MPROT_MIN_DAMPING,
	.max = MPROT_MAX_TIME,
};

const struct nla_policy mprot_path_policy[MPROT_A_PATH_MAX + 1] = {
	[MPROT_A_PATH_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_PATH_HOP] = MPROT_POLICY_HOP,
	[MPROT_A_PATH_LOCAL] = MPROT_POLICY_FLAG,
	[MPROT_A_PATH_TRIGGER] = MPROT_POLICY_NAME,
	[MPROT_A_PATH_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_PATH_EXCLUSIVE] = MPROT_POLICY_FLAG,
	[MPROT_A_PATH_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_PATH_DAMPING] = NLA_POLICY_FULL_RANGE(NLA_U32, &damping_range),
	[MPROT_A_PATH_DAMPING_MAX] = NLA_POLICY_FULL_RANGE(NLA_U32, &damping_range),
	[MPROT_A_PATH_DRAINED] = MPROT_POLICY_FLAG,
};

static int add_trigger(struct mprot_req *req, const struct nlattr *attr,
		       struct mprot_path_conf *conf)
{
	struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_TRIGGER, attr);
	int i;

	if (IS_ERR(obj))
		return PTR_ERR(obj);
	if (conf->n_triggers == MPROT_MAX_TRIGGERS)
		return mprot_req_refuse(req, attr, -E2BIG, "a path has %u triggers at most",
					MPROT_MAX_TRIGGERS);
	for (i = 0; i < conf->n_triggers; i++)
		if (conf->triggers[i] == mprot_trigger(obj))
			return mprot_req_refuse(req, attr, -EINVAL, "trigger %s is named twice",
						obj->name.text);

	conf->triggers[conf->n_triggers++] = mprot_trigger(obj);
	return 0;
}

static int parse_damping(struct mprot_req *req, struct mprot_path_conf *conf)
{
	const struct nlattr *first = req->info->attrs[MPROT_A_PATH_DAMPING];
	const struct nlattr *most = req->info->attrs[MPROT_A_PATH_DAMPING_MAX];
	u64 usual;

	conf->damping = mprot_nl_u32(first, 0);
	usual = (u64)conf->damping * MPROT_DEFAULT_DAMPING_FACTOR;
	conf->damping_max = mprot_nl_u32(most, min_t(u64, usual, MPROT_MAX_TIME));
	if (most && (!conf->damping || conf->damping_max < conf->damping))
		return mprot_req_refuse(req, most, -EINVAL,
					"damping's longest wait goes with a first wait that is no longer");
	return 0;
}

static int path_apply(struct mprot_req *req, const char *name)
{
	struct nlattr *attr, **attrs = req->info->attrs;
	const struct nlattr *hop = attrs[MPROT_A_PATH_HOP];
	struct mprot_path_conf conf;
	int ret;

	memset(&conf, 0, sizeof(conf));
	conf.local = attrs[MPROT_A_PATH_LOCAL];
	conf.exclusive = attrs[MPROT_A_PATH_EXCLUSIVE];
	conf.drained = attrs[MPROT_A_PATH_DRAINED];

	if (conf.local == !!hop)
		return mprot_refuse(&req->err, -EINVAL, "a path either is local or has a next hop");
	if (hop) {
		ret = mprot_nl_hop(req, hop, attrs[MPROT_A_PATH_MISSING_OK], &conf.hop);
		if (ret)
			return ret;
		if (!conf.hop.via.family)
			return mprot_req_refuse(req, hop, -EINVAL,
						"the next hop's address is missing");
	}

	mprot_for_each_in_req(attr, MPROT_A_PATH_TRIGGER, req) {
		ret = add_trigger(req, attr, &conf);
		if (ret)
			return ret;
	}
	return parse_damping(req, &conf) ?: mprot_path_apply(req->mn, name, &conf, &req->err);
}

static int put_holder(struct sk_buff *skb, const struct mprot_path *path)
{
	const struct mprot_trigger *rival = mprot_claim_rival(path);

	if (path->holder)
		return nla_put_string(skb, MPROT_A_PATH_HOLDER, path->holder->obj.name.text);
	return rival ? nla_put_string(skb, MPROT_A_PATH_HOLDER, rival->obj.name.text) : 0;
}

static int put_damping(struct sk_buff *skb, struct mprot_path *path)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;

	if (!conf->damping)
		return 0;
	return nla_put_u32(skb, MPROT_A_PATH_DAMPING, conf->damping) ||
	       nla_put_u32(skb, MPROT_A_PATH_DAMPING_MAX, conf->damping_max) ||
	       mprot_put_remaining(skb, MPROT_A_PATH_DAMPED, path->obj.mn, &path->damping.timer);
}

static int put_path(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_path_setup *setup = mprot_path_setup(mprot_path(obj));
	const struct mprot_path_conf *conf = &setup->conf;
	int i;

	if (conf->local ? nla_put_flag(skb, MPROT_A_PATH_LOCAL) :
	    mprot_put_hop(skb, MPROT_A_PATH_HOP, &conf->hop, setup->link, setup->neigh))
		return -EMSGSIZE;

	for (i = 0; i < conf->n_triggers; i++)
		if (nla_put_string(skb, MPROT_A_PATH_TRIGGER, conf->triggers[i]->obj.name.text))
			return -EMSGSIZE;

	if (mprot_put_flag(skb, MPROT_A_PATH_EXCLUSIVE, conf->exclusive) ||
	    mprot_put_flag(skb, MPROT_A_PATH_DRAINED, conf->drained) ||
	    put_holder(skb, mprot_path(obj)) ||
	    mprot_put_probe_state(skb, MPROT_A_PATH_PROBE, obj->condition) ||
	    mprot_put_flag(skb, MPROT_A_PATH_DEGRADED, obj->condition & MPROT_DEGRADED) ||
	    put_damping(skb, mprot_path(obj)) ||
	    mprot_put_flag(skb, MPROT_A_PATH_FAILED, mprot_obj_failed(obj)))
		return -EMSGSIZE;
	return mprot_put_change(skb, MPROT_A_PATH_CHANGE, &obj->change, to->missed);
}

static int put_path_counters(struct sk_buff *skb, struct mprot_obj *obj)
{
	return mprot_put_stats(skb, MPROT_A_PATH_STATS, mprot_path(obj)->stats);
}

const struct mprot_nl_kind mprot_nl_path = {
	.kind = MPROT_KIND_PATH,
	.event_cmd = MPROT_CMD_PATH_NTF,
	.edit_attr = MPROT_A_CONFIG_PATH,
	.owner_attr = MPROT_A_PATH_OWNER,
	.apply = path_apply,
	.check_unused = mprot_path_check_unused,
	.destroy = mprot_path_destroy,
	.put = put_path,
	.put_counters = put_path_counters,
};
