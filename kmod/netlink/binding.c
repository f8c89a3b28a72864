// SPDX-License-Identifier: GPL-2.0-only
/* One binding, from attributes and to them. */

#include "datapath/headend.h"
#include "model/lsp.h"
#include "netlink/attr.h"

#define PAIR_SIZE	((int)sizeof(struct mprot_label_pair))

static const struct nla_policy action_policy[] = {
	[MPROT_A_ACTION_TYPE] = NLA_POLICY_MAX(NLA_U32, MPROT_ACTION_TYPE_KERNEL),
	[MPROT_A_ACTION_ON] = MPROT_POLICY_NAME,
	[MPROT_A_ACTION_LABELS] = MPROT_POLICY_LABELS,
	[MPROT_A_ACTION_INNER_SWAP] = MPROT_POLICY_LABEL,
	[MPROT_A_ACTION_INNER_PUSH] = MPROT_POLICY_LABEL,
	[MPROT_A_ACTION_INNER_MAP] = NLA_POLICY_RANGE(NLA_BINARY, PAIR_SIZE,
						      PAIR_SIZE * MPROT_MAX_MAP),
};

const struct nla_policy mprot_branch_policy[] = {
	[MPROT_A_BRANCH_GROUP] = MPROT_POLICY_NAME,
	[MPROT_A_BRANCH_ACTION] = NLA_POLICY_NESTED(action_policy),
};

static const struct nla_policy binding_policy[] = {
	[MPROT_A_BINDING_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_BINDING_DEV] = MPROT_POLICY_DEV,
	[MPROT_A_BINDING_BRANCH] = NLA_POLICY_NESTED(mprot_branch_policy),
	[MPROT_A_BINDING_COUNTERS] = MPROT_POLICY_FLAG,
	[MPROT_A_BINDING_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_BINDING_FROM_GROUP] = MPROT_POLICY_NAME,
	[MPROT_A_BINDING_FROM_PATH] = MPROT_POLICY_NAME,
	[MPROT_A_BINDING_SPLIT_HORIZON] = MPROT_POLICY_FLAG,
	[MPROT_A_BINDING_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_BINDING_ROUTE] = MPROT_POLICY_HOP,
	[MPROT_A_BINDING_LINGER] = MPROT_POLICY_TIME,
	[MPROT_A_BINDING_TTL_PROPAGATE] = NLA_POLICY_MAX(NLA_U32, MPROT_TTL_PROPAGATE_ENABLED),
	[MPROT_A_BINDING_HOLD] = MPROT_POLICY_TIME,
	[MPROT_A_BINDING_REPROVE] = MPROT_POLICY_FLAG,
	[MPROT_A_BINDING_BRIDGE] = MPROT_POLICY_TIME,
	[MPROT_A_BINDING_SETTLE] = MPROT_POLICY_TIME,
};

const struct nla_policy mprot_lsp_policy[MPROT_A_LSP_MAX + 1] = {
	[MPROT_A_LSP_BINDING] = NLA_POLICY_NESTED(binding_policy),
};

static int parse_map(struct mprot_req *req, const struct nlattr *attr,
		     struct mprot_lsp_draft *draft, struct mprot_action *action)
{
	const struct mprot_label_pair *pairs = nla_data(attr);
	u32 i, n = nla_len(attr) / PAIR_SIZE;

	if (nla_len(attr) % PAIR_SIZE)
		return mprot_req_refuse(req, attr, -EINVAL, "a map is pairs of 4-byte labels");

	for (i = 0; i < n; i++) {
		if (!mprot_label_is_ordinary(pairs[i].from) || !mprot_label_is_ordinary(pairs[i].to))
			return mprot_req_refuse(req, attr, -EINVAL,
						"cannot map %u to %u: labels are 16 to %u",
						pairs[i].from, pairs[i].to, MPROT_LABEL_MAX);
		if (i && pairs[i].from <= pairs[i - 1].from)
			return mprot_req_refuse(req, attr, -EINVAL,
						"label %u is mapped twice, or out of order",
						pairs[i].from);
	}

	action->inner = MPROT_INNER_MAP;
	action->n_pairs = n;
	memcpy(draft->labels, pairs, nla_len(attr));
	draft->labels += 2 * n;
	return 0;
}

static int parse_inner(struct mprot_req *req, struct nlattr **tb, struct mprot_lsp_draft *draft,
		       struct mprot_action *action)
{
	const struct nlattr *swap = tb[MPROT_A_ACTION_INNER_SWAP];
	const struct nlattr *push = tb[MPROT_A_ACTION_INNER_PUSH];
	const struct nlattr *map = tb[MPROT_A_ACTION_INNER_MAP];
	int ways = !!swap + !!push + !!map;

	if (!ways)
		return 0;
	if (ways > 1 ||
	    (action->type != MPROT_ACTION_TYPE_AS && action->type != MPROT_ACTION_TYPE_POP))
		return mprot_req_refuse(req, map ?: push ?: swap, -EINVAL,
					"only \"as\" and \"pop\" can change the inner label, and in one way");
	if (map)
		return parse_map(req, map, draft, action);

	action->inner = swap ? MPROT_INNER_SWAP : MPROT_INNER_PUSH;
	action->inner_label = nla_get_u32(swap ?: push);
	return 0;
}

static int parse_action(struct mprot_req *req, const struct nlattr *nest,
			struct mprot_lsp_draft *draft, bool first)
{
	struct mprot_action *action = draft->actions++;
	struct nlattr *tb[MPROT_A_ACTION_MAX + 1];
	struct mprot_obj *obj;
	int n;

	mprot_nl_index(tb, MPROT_A_ACTION_MAX, nest);
	if (!tb[MPROT_A_ACTION_TYPE])
		return mprot_req_refuse(req, nest, -EINVAL, "the action's type is missing");

	action->type = nla_get_u32(tb[MPROT_A_ACTION_TYPE]);
	if ((action->type == MPROT_ACTION_TYPE_AS) != !!tb[MPROT_A_ACTION_LABELS])
		return mprot_req_refuse(req, nest, -EINVAL,
					"\"as\" takes labels, and no other action does");
	if (first == !!tb[MPROT_A_ACTION_ON])
		return mprot_req_refuse(req, nest, -EINVAL,
					"a branch's first action names no path, and every other one does");

	if (!first) {
		obj = mprot_nl_find(req, MPROT_KIND_PATH, tb[MPROT_A_ACTION_ON]);
		if (IS_ERR(obj))
			return PTR_ERR(obj);
		action->on = mprot_path(obj);
	}

	action->ttl_propagate = draft->ttl_propagate;
	action->labels = draft->labels;
	if (tb[MPROT_A_ACTION_LABELS]) {
		n = mprot_nl_labels(req, tb[MPROT_A_ACTION_LABELS], action->labels);
		if (n < 0)
			return n;
		action->n_labels = n;
		draft->labels += n;
	}
	return parse_inner(req, tb, draft, action);
}

/* The bindings of a request tend to have the same groups, and comparing is cheaper than hashing. */
static struct mprot_obj *find_group(struct mprot_req *req, const struct nlattr *branch,
				    const struct mprot_lsp *previous, unsigned int nth)
{
	const struct nlattr *name = mprot_nl_first(branch, MPROT_A_BRANCH_GROUP);

	if (name && previous && nth < previous->n_branches) {
		struct mprot_obj *obj = &previous->branches[nth].group->obj;

		if (!strcmp(obj->name.text, nla_data(name)))
			return obj;
	}
	return mprot_nl_find(req, MPROT_KIND_GROUP, name);
}

static int parse_branch(struct mprot_req *req, const struct nlattr *nest,
			const struct mprot_lsp *previous, struct mprot_lsp_draft *draft)
{
	struct mprot_branch *branch = draft->branches++;
	struct mprot_obj *obj;
	struct nlattr *attr;
	int ret, n = 0;

	obj = find_group(req, nest, previous, branch - draft->lsp->branches);
	if (IS_ERR(obj))
		return PTR_ERR(obj);

	branch->group = mprot_group(obj);
	branch->actions = draft->actions;
	mprot_for_each_nested(attr, MPROT_A_BRANCH_ACTION, nest) {
		if (n > MPROT_MAX_OVERRIDES)
			return mprot_req_refuse(req, attr, -E2BIG,
						"a branch has actions for %u paths at most",
						MPROT_MAX_OVERRIDES);
		ret = parse_action(req, attr, draft, !n++);
		if (ret)
			return ret;
	}

	if (!n)
		return mprot_req_refuse(req, nest, -EINVAL, "the branch's action is missing");
	branch->actions->n_others = n - 1;
	return 0;
}

static int parse_gate(struct mprot_req *req, struct nlattr **tb, struct mprot_gate *gate)
{
	struct mprot_obj *obj = mprot_nl_find(req, MPROT_KIND_GROUP, tb[MPROT_A_BINDING_FROM_GROUP]);

	if (IS_ERR(obj))
		return PTR_ERR(obj);
	gate->group = mprot_group(obj);

	obj = mprot_nl_find(req, MPROT_KIND_PATH, tb[MPROT_A_BINDING_FROM_PATH]);
	if (IS_ERR(obj))
		return PTR_ERR(obj);
	gate->path = mprot_path(obj);
	return 0;
}

static int parse_route_hop(struct mprot_req *req, const struct nlattr *nest,
			   struct mprot_lsp_draft *draft)
{
	struct mprot_tie *tie = mprot_lsp_tie(draft->lsp);
	struct mprot_tie_hop *hop = &tie->hops[tie->n_hops++];
	struct mprot_hop given = {};
	int ret = mprot_nl_parse_hop(req, nest, &given);

	if (ret)
		return ret;
	if (!given.via.family)
		return mprot_req_refuse(req, nest, -EINVAL, "the route's next hop has no address");

	memcpy(hop->dev, given.dev, sizeof(hop->dev));
	hop->via = given.via;
	hop->n_labels = given.push.n;
	hop->labels = memcpy(draft->labels, given.push.label, given.push.n * sizeof(u32));
	draft->labels += given.push.n;
	return 0;
}

static int measure_route(struct mprot_req *req, const struct nlattr *nest, struct nlattr **tb,
			 struct mprot_lsp_shape *shape)
{
	struct nlattr *hop, *labels;

	if (!shape->label && (tb[MPROT_A_BINDING_ROUTE] || tb[MPROT_A_BINDING_TTL_PROPAGATE]))
		return mprot_refuse(&req->err, -EINVAL,
				    "a head-end has no stock route to be tied to, or to take after");
	if (!tb[MPROT_A_BINDING_ROUTE] && tb[MPROT_A_BINDING_LINGER])
		return mprot_refuse(&req->err, -EINVAL, "only a binding with a route can linger");
	if (!tb[MPROT_A_BINDING_ROUTE] && tb[MPROT_A_BINDING_HOLD])
		return mprot_refuse(&req->err, -EINVAL, "only a binding with a route can hold a repair");
	if (!tb[MPROT_A_BINDING_ROUTE] && tb[MPROT_A_BINDING_BRIDGE])
		return mprot_refuse(&req->err, -EINVAL, "only a binding with a route can bridge its absence");
	if (!tb[MPROT_A_BINDING_ROUTE] && tb[MPROT_A_BINDING_SETTLE])
		return mprot_refuse(&req->err, -EINVAL, "only a binding with a route can let it settle");
	if (tb[MPROT_A_BINDING_REPROVE] && !mprot_nl_u32(tb[MPROT_A_BINDING_HOLD], 0))
		return mprot_refuse(&req->err, -EINVAL, "\"reprove\" goes with a time to hold");
	if (!tb[MPROT_A_BINDING_ROUTE])
		return 0;

	mprot_for_each_nested(hop, MPROT_A_BINDING_ROUTE, nest) {
		shape->n_route_hops++;
		mprot_for_each_nested(labels, MPROT_A_HOP_PUSH, hop)
			shape->n_labels += nla_len(labels) / sizeof(u32);
	}
	if (shape->n_route_hops > MPROT_MAX_ROUTE_HOPS)
		return mprot_refuse(&req->err, -E2BIG, "a binding's route has %u next hops at most",
				    MPROT_MAX_ROUTE_HOPS);
	return 0;
}

static inline void measure_branch(const struct nlattr *nest, struct mprot_lsp_shape *shape)
{
	struct nlattr *action, *attr;
	int rest;

	shape->n_branches++;
	mprot_for_each_nested(action, MPROT_A_BRANCH_ACTION, nest) {
		shape->n_actions++;
		nla_for_each_nested(attr, action, rest)
			if (nla_type(attr) == MPROT_A_ACTION_LABELS ||
			    nla_type(attr) == MPROT_A_ACTION_INNER_MAP)
				shape->n_labels += nla_len(attr) / sizeof(u32);
	}
}

static void parse_tie(struct nlattr **tb, struct mprot_tie *tie)
{
	tie->linger = mprot_nl_u32(tb[MPROT_A_BINDING_LINGER], 0);
	tie->hold = mprot_nl_u32(tb[MPROT_A_BINDING_HOLD], 0);
	tie->bridge = mprot_nl_u32(tb[MPROT_A_BINDING_BRIDGE], 0);
	tie->settle = mprot_nl_u32(tb[MPROT_A_BINDING_SETTLE], 0);
	tie->reprove = tb[MPROT_A_BINDING_REPROVE];
}

static int begin_draft(struct mprot_req *req, const struct nlattr *nest, struct nlattr **tb,
		       struct mprot_lsp_draft *draft)
{
	struct mprot_lsp_shape shape = {
		.label = mprot_nl_u32(tb[MPROT_A_BINDING_LABEL], 0),
		.counters = tb[MPROT_A_BINDING_COUNTERS],
		.gate = tb[MPROT_A_BINDING_FROM_GROUP] || tb[MPROT_A_BINDING_FROM_PATH],
	};
	struct nlattr *branch;
	int ret;

	if (!shape.label && (shape.gate || tb[MPROT_A_BINDING_SPLIT_HORIZON]))
		return mprot_refuse(&req->err, -EINVAL,
				    "a head-end's packets come from no path and no neighbour");
	if (nla_len(nest) > MPROT_MAX_BINDING_SIZE)
		return mprot_refuse(&req->err, -E2BIG, "a binding has %u bytes of attributes at most",
				    MPROT_MAX_BINDING_SIZE);

	mprot_for_each_nested(branch, MPROT_A_BINDING_BRANCH, nest)
		measure_branch(branch, &shape);
	if (!shape.n_branches || shape.n_branches > MPROT_MAX_BRANCHES)
		return mprot_refuse(&req->err, shape.n_branches ? -E2BIG : -EINVAL,
				    "a binding has 1 to %u branches", MPROT_MAX_BRANCHES);

	ret = measure_route(req, nest, tb, &shape) ?: mprot_lsp_draft(draft, &shape);
	if (ret)
		return ret;

	if (draft->lsp->tied)
		parse_tie(tb, mprot_lsp_tie(draft->lsp));
	draft->ttl_propagate = mprot_nl_u32(tb[MPROT_A_BINDING_TTL_PROPAGATE], MPROT_TTL_BY_SYSCTL);
	draft->lsp->split_horizon = !!tb[MPROT_A_BINDING_SPLIT_HORIZON];
	draft->lsp->owner = mprot_nl_owner(tb[MPROT_A_BINDING_OWNER]);
	return shape.gate ? parse_gate(req, tb, draft->lsp->gate) : 0;
}

struct mprot_lsp *mprot_nl_binding(struct mprot_req *req, const struct nlattr *nest,
				   struct nlattr **tb, const struct mprot_lsp *previous)
{
	struct mprot_lsp_draft draft = {};
	struct nlattr *attr;
	int ret;

	ret = begin_draft(req, nest, tb, &draft);
	mprot_for_each_nested(attr, MPROT_A_BINDING_BRANCH, nest)
		ret = ret ?: parse_branch(req, attr, previous, &draft);
	if (tb[MPROT_A_BINDING_ROUTE])
		mprot_for_each_nested(attr, MPROT_A_BINDING_ROUTE, nest)
			ret = ret ?: parse_route_hop(req, attr, &draft);
	ret = ret ?: mprot_lsp_check(draft.lsp, tb[MPROT_A_BINDING_MISSING_OK], &req->err);
	if (!ret)
		return draft.lsp;

	req->culprit = req->culprit ?: nest;
	mprot_lsp_discard(draft.lsp);
	return ERR_PTR(ret);
}

struct mprot_lsp *mprot_nl_lone_branch(struct mprot_req *req, const struct nlattr *nest)
{
	struct mprot_lsp_draft draft = { .ttl_propagate = MPROT_TTL_BY_SYSCTL };
	struct mprot_lsp_shape shape = {};
	int ret;

	measure_branch(nest, &shape);
	ret = mprot_lsp_draft(&draft, &shape) ?: parse_branch(req, nest, NULL, &draft);
	if (!ret)
		return draft.lsp;

	mprot_lsp_discard(draft.lsp);
	return ERR_PTR(ret);
}

static int put_action(struct sk_buff *skb, const struct mprot_action *action)
{
	struct nlattr *nest = mprot_nl_nest(skb, MPROT_A_BRANCH_ACTION);

	if (!nest || mprot_put_u32(skb, MPROT_A_ACTION_TYPE, action->type) ||
	    (action->on && mprot_put_string(skb, MPROT_A_ACTION_ON, action->on->obj.name.text)) ||
	    mprot_put_labels(skb, MPROT_A_ACTION_LABELS, action->labels, action->n_labels) ||
	    (action->inner == MPROT_INNER_SWAP &&
	     mprot_put_u32(skb, MPROT_A_ACTION_INNER_SWAP, action->inner_label)) ||
	    (action->inner == MPROT_INNER_PUSH &&
	     mprot_put_u32(skb, MPROT_A_ACTION_INNER_PUSH, action->inner_label)) ||
	    (action->inner == MPROT_INNER_MAP &&
	     nla_put(skb, MPROT_A_ACTION_INNER_MAP, mprot_action_map_size(action),
		     mprot_action_map(action))))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_branch(struct sk_buff *skb, int type, const struct mprot_branch *branch)
{
	struct nlattr *nest = mprot_nl_nest(skb, type);
	int i;

	if (!nest || mprot_put_string(skb, MPROT_A_BRANCH_GROUP, branch->group->obj.name.text))
		return -EMSGSIZE;
	for (i = 0; i <= branch->actions->n_others; i++)
		if (put_action(skb, &branch->actions[i]))
			return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_route_hop(struct sk_buff *skb, const struct mprot_tie_hop *hop)
{
	struct nlattr *nest = mprot_nl_nest(skb, MPROT_A_BINDING_ROUTE);

	if (!nest || mprot_put_string(skb, MPROT_A_HOP_DEV, hop->dev) ||
	    mprot_put_addr(skb, MPROT_A_HOP_VIA4, MPROT_A_HOP_VIA6, &hop->via) ||
	    mprot_put_labels(skb, MPROT_A_HOP_PUSH, hop->labels, hop->n_labels))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_tie(struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	const struct mprot_tie *tie = mprot_lsp_tie(lsp);
	bool applies;
	u32 i;

	rcu_read_lock();
	applies = mprot_lsp_applies(lsp);
	rcu_read_unlock();

	for (i = 0; i < tie->n_hops; i++)
		if (put_route_hop(skb, &tie->hops[i]))
			return -EMSGSIZE;

	return (tie->linger && mprot_put_u32(skb, MPROT_A_BINDING_LINGER, tie->linger)) ||
	       (tie->hold && mprot_put_u32(skb, MPROT_A_BINDING_HOLD, tie->hold)) ||
	       (tie->bridge && mprot_put_u32(skb, MPROT_A_BINDING_BRIDGE, tie->bridge)) ||
	       (tie->settle && mprot_put_u32(skb, MPROT_A_BINDING_SETTLE, tie->settle)) ||
	       mprot_put_flag(skb, MPROT_A_BINDING_REPROVE, tie->reprove) ||
	       mprot_put_flag(skb, MPROT_A_BINDING_HELD,
			      applies && READ_ONCE(tie->grace) == MPROT_GRACE_HOLD) ||
	       mprot_put_flag(skb, MPROT_A_BINDING_STALE, !applies);
}

static int put_head_end(struct sk_buff *skb, const struct net_device *dev)
{
	unsigned int room = mprot_headend_room(dev);

	return mprot_put_string(skb, MPROT_A_BINDING_DEV, dev->name) ||
	       mprot_put_u32(skb, MPROT_A_BINDING_MTU, dev->mtu) ||
	       (room < dev->mtu && mprot_put_u32(skb, MPROT_A_BINDING_ROOM, room));
}

static int put_contents(struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	const struct mprot_gate *gate = mprot_lsp_gate(lsp);
	const struct mprot_branch *branch;

	if (lsp->label ? mprot_put_u32(skb, MPROT_A_BINDING_LABEL, lsp->label) :
			 put_head_end(skb, lsp->dev))
		return -EMSGSIZE;

	if (gate && (mprot_put_string(skb, MPROT_A_BINDING_FROM_GROUP, gate->group->obj.name.text) ||
		     mprot_put_string(skb, MPROT_A_BINDING_FROM_PATH, gate->path->obj.name.text)))
		return -EMSGSIZE;
	if (mprot_put_flag(skb, MPROT_A_BINDING_SPLIT_HORIZON, lsp->split_horizon) ||
	    mprot_put_owner(skb, MPROT_A_BINDING_OWNER, lsp->owner))
		return -EMSGSIZE;

	if ((lsp->tied && put_tie(skb, lsp)) ||
	    (mprot_lsp_ttl_propagate(lsp) != MPROT_TTL_BY_SYSCTL &&
	     mprot_put_u32(skb, MPROT_A_BINDING_TTL_PROPAGATE, mprot_lsp_ttl_propagate(lsp))))
		return -EMSGSIZE;

	mprot_for_each_branch(branch, lsp)
		if (mprot_put_branch(skb, MPROT_A_BINDING_BRANCH, branch))
			return -EMSGSIZE;

	if (lsp->stats && (nla_put_flag(skb, MPROT_A_BINDING_COUNTERS) ||
			   mprot_put_stats(skb, MPROT_A_BINDING_STATS, lsp->stats)))
		return -EMSGSIZE;
	return 0;
}

int mprot_put_binding(struct sk_buff *skb, int type, const struct mprot_lsp *lsp)
{
	struct nlattr *nest = mprot_nl_nest(skb, type);

	if (!nest || put_contents(skb, lsp)) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_binding_key(struct sk_buff *skb, int type, const struct mprot_lsp *lsp)
{
	struct nlattr *nest = mprot_nl_nest(skb, type);

	if (!nest || (lsp->label ? mprot_put_u32(skb, MPROT_A_BINDING_LABEL, lsp->label) :
				   mprot_put_string(skb, MPROT_A_BINDING_DEV, lsp->dev->name))) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}

	nla_nest_end(skb, nest);
	return 0;
}
