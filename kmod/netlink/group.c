// SPDX-License-Identifier: GPL-2.0-only

#include "model/group.h"
#include "model/trigger.h"
#include "netlink/auth.h"

static struct netlink_range_validation resync_range = {
	.min = MPROT_MIN_RESYNC,
	.max = MPROT_MAX_TIME,
};

static struct netlink_range_validation psc_rapid_range = {
	.min = MPROT_MIN_PSC_RAPID,
	.max = MPROT_MAX_PSC_RAPID,
};

static struct netlink_range_validation psc_refresh_range = {
	.min = MPROT_MIN_PSC_REFRESH,
	.max = MPROT_MAX_TIME,
};

const struct nla_policy mprot_group_policy[MPROT_A_GROUP_MAX + 1] = {
	[MPROT_A_GROUP_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_GROUP_PATH] = MPROT_POLICY_NAME,
	[MPROT_A_GROUP_HOLD_OFF] = MPROT_POLICY_TIME,
	[MPROT_A_GROUP_WTR] = MPROT_POLICY_TIME,
	[MPROT_A_GROUP_NON_REVERTIVE] = MPROT_POLICY_FLAG,
	[MPROT_A_GROUP_ANNOUNCE] = MPROT_POLICY_NAME,
	[MPROT_A_GROUP_PRIORITY] = { .type = NLA_U8 },
	[MPROT_A_GROUP_DUPLICATE] = MPROT_POLICY_FLAG,
	[MPROT_A_GROUP_SEQUENCE] = { .type = NLA_U8 },
	[MPROT_A_GROUP_MERGE] = MPROT_POLICY_FLAG,
	[MPROT_A_GROUP_WINDOW] = NLA_POLICY_RANGE(NLA_U32, MPROT_MIN_WINDOW, MPROT_MAX_WINDOW),
	[MPROT_A_GROUP_RESYNC] = NLA_POLICY_FULL_RANGE(NLA_U32, &resync_range),
	[MPROT_A_GROUP_PSC_IN] = MPROT_POLICY_LABEL,
	[MPROT_A_GROUP_PSC_PUSH] = MPROT_POLICY_LABELS,
	[MPROT_A_GROUP_PSC_RAPID] = NLA_POLICY_FULL_RANGE(NLA_U32, &psc_rapid_range),
	[MPROT_A_GROUP_PSC_REFRESH] = NLA_POLICY_FULL_RANGE(NLA_U32, &psc_refresh_range),
	[MPROT_A_GROUP_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_GROUP_AUTH] = MPROT_POLICY_AUTH,
	[MPROT_A_GROUP_KEY_ID] = MPROT_POLICY_KEY_ID,
	[MPROT_A_GROUP_KEY] = MPROT_POLICY_KEY,
	[MPROT_A_GROUP_ACCEPT_KEY_ID] = MPROT_POLICY_KEY_ID,
	[MPROT_A_GROUP_ACCEPT_KEY] = MPROT_POLICY_KEY,
	[MPROT_A_GROUP_SHARED] = NLA_POLICY_RANGE(NLA_U8, 2, MPROT_MAX_PATHS),
};

static const struct nla_policy record_policy[] = {
	[MPROT_A_CHANGE_TIME] = { .type = NLA_U64 },
	[MPROT_A_CHANGE_CAUSE] = NLA_POLICY_MAX(NLA_U32, MPROT_COUNT(MPROT_CAUSE_LIST) - 1),
	[MPROT_A_CHANGE_SOURCE] = MPROT_POLICY_NAME,
	[MPROT_A_CHANGE_COUNT] = { .type = NLA_U32 },
};

const struct nla_policy mprot_group_set_policy[] = {
	[MPROT_A_GROUP_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_GROUP_COMMAND] = NLA_POLICY_MAX(NLA_U32, MPROT_COMMAND_LOCKOUT),
	[MPROT_A_GROUP_SWITCH] = NLA_POLICY_NESTED(record_policy),
};

static int parse_paths(struct mprot_req *req, struct mprot_group_conf *conf)
{
	struct nlattr *attr;

	mprot_for_each_in_req(attr, MPROT_A_GROUP_PATH, req) {
		struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_PATH, attr);

		if (IS_ERR(obj))
			return PTR_ERR(obj);
		if (conf->n_paths == MPROT_MAX_PATHS)
			return mprot_req_refuse(req, attr, -E2BIG, "a group has %u paths at most",
						MPROT_MAX_PATHS);
		conf->paths[conf->n_paths++] = mprot_path(obj);
	}

	if (!conf->n_paths)
		return mprot_refuse(&req->err, -EINVAL, "the working path is missing");
	return 0;
}

static int parse_sequence(struct mprot_req *req, struct mprot_group_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *bits = attrs[MPROT_A_GROUP_SEQUENCE];
	const struct nlattr *window = attrs[MPROT_A_GROUP_WINDOW];
	const struct nlattr *resync = attrs[MPROT_A_GROUP_RESYNC];

	conf->merge = attrs[MPROT_A_GROUP_MERGE];
	conf->sequence = mprot_nl_u8(bits, 0);

	if (bits && conf->sequence != 16 && conf->sequence != 28)
		return mprot_req_refuse(req, bits, -EINVAL, "sequence numbers have 16 or 28 bits");
	if (bits && conf->duplicate == conf->merge)
		return mprot_req_refuse(req, bits, -EINVAL,
					"sequence numbers are either to duplicate or to merge");
	if (conf->merge && !bits)
		return mprot_refuse(&req->err, -EINVAL, "merging needs sequence numbers");
	if (!conf->merge && (window || resync))
		return mprot_req_refuse(req, window ?: resync, -EINVAL,
					"only a group that merges has a window and a resync time");

	if (conf->merge) {
		conf->window = mprot_nl_u32(window, MPROT_DEFAULT_WINDOW);
		conf->resync = mprot_nl_u32(resync, MPROT_DEFAULT_RESYNC);
	}
	return 0;
}

/* Each of those others has one working path in mind. */
static int parse_sharing(struct mprot_req *req, struct mprot_group_conf *conf)
{
	const struct nlattr *shared = req->info->attrs[MPROT_A_GROUP_SHARED];

	if (!shared)
		return 0;

	conf->n_shared = nla_get_u8(shared);
	if (conf->n_shared > conf->n_paths)
		return mprot_req_refuse(req, shared, -EINVAL, "%u paths cannot share the load: it has %u",
					conf->n_shared, conf->n_paths);
	if (conf->duplicate || conf->merge || conf->announce || conf->psc.in)
		return mprot_req_refuse(req, shared, -EINVAL,
					"a group that shares load cannot duplicate, merge, announce or run PSC");
	conf->chooser = &mprot_sharing_chooser;
	return 0;
}

static int group_apply(struct mprot_req *req, const char *name)
{
	struct nlattr **attrs = req->info->attrs;
	struct mprot_group_conf conf;
	struct mprot_obj *obj;
	int ret;

	memset(&conf, 0, sizeof(conf));
	conf.chooser = &mprot_unilateral_chooser;
	conf.duplicate = attrs[MPROT_A_GROUP_DUPLICATE];
	conf.non_revertive = attrs[MPROT_A_GROUP_NON_REVERTIVE];
	conf.priority = mprot_nl_u8(attrs[MPROT_A_GROUP_PRIORITY], 0);
	conf.hold_off = mprot_nl_u32(attrs[MPROT_A_GROUP_HOLD_OFF], 0);

	if (!conf.non_revertive)
		conf.wtr = mprot_nl_u32(attrs[MPROT_A_GROUP_WTR], MPROT_DEFAULT_WTR);
	else if (attrs[MPROT_A_GROUP_WTR])
		return mprot_req_refuse(req, attrs[MPROT_A_GROUP_WTR], -EINVAL,
					"a non-revertive group has no wait-to-restore");

	if (attrs[MPROT_A_GROUP_ANNOUNCE]) {
		obj = mprot_nl_find(req, MPROT_KIND_TRIGGER, attrs[MPROT_A_GROUP_ANNOUNCE]);
		if (IS_ERR(obj))
			return PTR_ERR(obj);
		conf.announce = mprot_trigger(obj);
	}
	ret = parse_paths(req, &conf) ?: parse_sequence(req, &conf) ?: mprot_nl_psc(req, &conf) ?:
	      parse_sharing(req, &conf) ?: mprot_group_apply(req->mn, name, &conf, &req->err);
	mprot_keys_put(conf.psc.keys);
	return ret;
}

static int inherit(struct mprot_req *req, struct mprot_group *group, const struct nlattr *nest)
{
	struct nlattr *tb[MPROT_A_CHANGE_COUNT + 1];
	struct mprot_change record = {};

	mprot_nl_index(tb, MPROT_A_CHANGE_COUNT, nest);
	if (!tb[MPROT_A_CHANGE_TIME] || !tb[MPROT_A_CHANGE_CAUSE] || !tb[MPROT_A_CHANGE_COUNT] ||
	    req->info->attrs[MPROT_A_GROUP_COMMAND])
		return mprot_req_refuse(req, nest, -EINVAL,
					"a record of switches has a time, a cause and a count, and goes with no command");

	record.time = nla_get_u64(tb[MPROT_A_CHANGE_TIME]);
	record.cause = nla_get_u32(tb[MPROT_A_CHANGE_CAUSE]);
	record.count = nla_get_u32(tb[MPROT_A_CHANGE_COUNT]);
	if (tb[MPROT_A_CHANGE_SOURCE])
		nla_strscpy(record.source, tb[MPROT_A_CHANGE_SOURCE], sizeof(record.source));
	mprot_group_inherit(group, &record);
	return 0;
}

int mprot_nl_group_set(struct mprot_req *req)
{
	struct nlattr **attrs = req->info->attrs;
	struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_GROUP, attrs[MPROT_A_GROUP_NAME]);

	if (IS_ERR(obj))
		return PTR_ERR(obj);
	if (attrs[MPROT_A_GROUP_SWITCH])
		return inherit(req, mprot_group(obj), attrs[MPROT_A_GROUP_SWITCH]);
	if (!attrs[MPROT_A_GROUP_COMMAND])
		return mprot_refuse(&req->err, -EINVAL, "the command is missing");
	return mprot_group_command(mprot_group(obj), nla_get_u32(attrs[MPROT_A_GROUP_COMMAND]),
				   &req->err);
}

static int put_conf(struct sk_buff *skb, const struct mprot_group_conf *conf)
{
	int i;

	for (i = 0; i < conf->n_paths; i++)
		if (nla_put_string(skb, MPROT_A_GROUP_PATH, conf->paths[i]->obj.name.text))
			return -EMSGSIZE;

	if (nla_put_u32(skb, MPROT_A_GROUP_HOLD_OFF, conf->hold_off) ||
	    (conf->non_revertive ? nla_put_flag(skb, MPROT_A_GROUP_NON_REVERTIVE) :
				   nla_put_u32(skb, MPROT_A_GROUP_WTR, conf->wtr)) ||
	    (conf->announce &&
	     nla_put_string(skb, MPROT_A_GROUP_ANNOUNCE, conf->announce->obj.name.text)) ||
	    nla_put_u8(skb, MPROT_A_GROUP_PRIORITY, conf->priority) ||
	    (conf->n_shared && nla_put_u8(skb, MPROT_A_GROUP_SHARED, conf->n_shared)) ||
	    mprot_put_flag(skb, MPROT_A_GROUP_DUPLICATE, conf->duplicate) ||
	    (conf->sequence && nla_put_u8(skb, MPROT_A_GROUP_SEQUENCE, conf->sequence)) ||
	    (conf->merge && (nla_put_flag(skb, MPROT_A_GROUP_MERGE) ||
			     nla_put_u32(skb, MPROT_A_GROUP_WINDOW, conf->window) ||
			     nla_put_u32(skb, MPROT_A_GROUP_RESYNC, conf->resync))))
		return -EMSGSIZE;
	return 0;
}

static int put_missed(struct sk_buff *skb, const struct mprot_merge *merge,
		      const struct mprot_path *path)
{
	u64 missed = mprot_window_missed(&merge->window, mprot_merge_source(merge, path));
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_MERGED_MISSED);

	if (!nest || nla_put_string(skb, MPROT_A_MISSED_PATH, path->obj.name.text) ||
	    nla_put_u64_64bit(skb, MPROT_A_MISSED_PACKETS, missed, MPROT_A_MISSED_PAD))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_tallies(struct sk_buff *skb, const struct mprot_merge *merge,
		       const struct mprot_group_conf *conf)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_GROUP_MERGED);
	const struct mprot_window *window = &merge->window;
	int i;

	if (!nest ||
	    nla_put_u64_64bit(skb, MPROT_A_MERGED_DELIVERED, window->delivered, MPROT_A_MERGED_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_MERGED_LOST, window->lost, MPROT_A_MERGED_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_MERGED_RESYNCS, window->resyncs, MPROT_A_MERGED_PAD))
		return -EMSGSIZE;
	for (i = 0; i < conf->n_paths; i++)
		if (put_missed(skb, merge, conf->paths[i]))
			return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_merged(struct sk_buff *skb, const struct mprot_group *group)
{
	const struct mprot_group_setup *setup = rcu_dereference(group->setup);
	int ret;

	if (!setup->merge)
		return 0;

	spin_lock(&setup->merge->lock);
	ret = put_tallies(skb, setup->merge, &setup->conf);
	spin_unlock(&setup->merge->lock);
	return ret;
}

static int put_carrying(struct sk_buff *skb, const struct mprot_group *group)
{
	const struct mprot_group_conf *conf = mprot_group_conf(group);
	int i;

	for (i = 0; i < conf->n_shared; i++)
		if (group->shown_carrying & BIT(i) &&
		    nla_put_string(skb, MPROT_A_GROUP_CARRYING, conf->paths[i]->obj.name.text))
			return -EMSGSIZE;
	return 0;
}

static int put_group(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	struct mprot_group *group = mprot_group(obj);
	u32 looped = atomic_read(&group->looped);

	if (put_conf(skb, mprot_group_conf(group)) ||
	    nla_put_u32(skb, MPROT_A_GROUP_COMMAND, group->sel.command) ||
	    nla_put_u32(skb, MPROT_A_GROUP_STATE, group->sel.state) ||
	    nla_put_string(skb, MPROT_A_GROUP_ACTIVE, group->shown_path->obj.name.text) ||
	    put_carrying(skb, group) ||
	    mprot_put_flag(skb, MPROT_A_GROUP_ALARM, group->alarm) ||
	    mprot_put_flag(skb, MPROT_A_GROUP_UNPROTECTED, group->unprotected) ||
	    mprot_put_remaining(skb, MPROT_A_GROUP_REMAINING, obj->mn, &group->timer) ||
	    put_merged(skb, group) ||
	    mprot_put_psc(skb, group, to->privileged) ||
	    nla_put_u32(skb, MPROT_A_GROUP_LSPS, READ_ONCE(group->n_lsps)) ||
	    (looped && nla_put_u32(skb, MPROT_A_GROUP_LOOPED, looped)) ||
	    (group->last_switch.count &&
	     mprot_put_change(skb, MPROT_A_GROUP_SWITCH, &group->last_switch, 0)))
		return -EMSGSIZE;
	return mprot_put_change(skb, MPROT_A_GROUP_CHANGE, &obj->change, to->missed);
}

const struct mprot_nl_kind mprot_nl_group = {
	.kind = MPROT_KIND_GROUP,
	.event_cmd = MPROT_CMD_GROUP_NTF,
	.edit_attr = MPROT_A_CONFIG_GROUP,
	.owner_attr = MPROT_A_GROUP_OWNER,
	.apply = group_apply,
	.check_unused = mprot_group_check_unused,
	.destroy = mprot_group_destroy,
	.put = put_group,
};
