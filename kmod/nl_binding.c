// SPDX-License-Identifier: GPL-2.0-only
/* One binding, from attributes and to them. */

#include "lsp.h"
#include "nl_attr.h"

static const struct nla_policy action_policy[] = {
	[MPROT_A_ACTION_TYPE] = NLA_POLICY_MAX(NLA_U32, MPROT_ACTION_TYPE_KERNEL),
	[MPROT_A_ACTION_ON] = MPROT_POLICY_NAME,
	[MPROT_A_ACTION_LABELS] = MPROT_POLICY_LABELS,
	[MPROT_A_ACTION_INNER_SWAP] = MPROT_POLICY_LABEL,
	[MPROT_A_ACTION_INNER_PUSH] = MPROT_POLICY_LABEL,
};

static const struct nla_policy branch_policy[] = {
	[MPROT_A_BRANCH_GROUP] = MPROT_POLICY_NAME,
	[MPROT_A_BRANCH_ACTION] = NLA_POLICY_NESTED(action_policy),
};

static const struct nla_policy binding_policy[] = {
	[MPROT_A_BINDING_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_BINDING_DEV] = MPROT_POLICY_DEV,
	[MPROT_A_BINDING_BRANCH] = NLA_POLICY_NESTED(branch_policy),
	[MPROT_A_BINDING_COUNTERS] = MPROT_POLICY_FLAG,
	[MPROT_A_BINDING_MISSING_OK] = MPROT_POLICY_FLAG,
};

const struct nla_policy mprot_lsp_policy[] = {
	[MPROT_A_LSP_BINDING] = NLA_POLICY_NESTED(binding_policy),
};

static int parse_inner(struct mprot_req *req, struct nlattr **tb, struct mprot_action *action)
{
	const struct nlattr *swap = tb[MPROT_A_ACTION_INNER_SWAP];
	const struct nlattr *push = tb[MPROT_A_ACTION_INNER_PUSH];

	if (!swap && !push)
		return 0;
	if ((swap && push) || action->type != MPROT_ACTION_TYPE_AS)
		return mprot_req_refuse(req, push ?: swap, -EINVAL,
					"only \"as\" can change the inner label, and in one way");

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

	action->labels = draft->labels;
	if (tb[MPROT_A_ACTION_LABELS]) {
		n = mprot_nl_labels(req, tb[MPROT_A_ACTION_LABELS], action->labels);
		if (n < 0)
			return n;
		action->n_labels = n;
		draft->labels += n;
	}
	return parse_inner(req, tb, action);
}

static int parse_branch(struct mprot_req *req, const struct nlattr *nest,
			struct mprot_lsp_draft *draft)
{
	struct mprot_branch *branch = &draft->lsp->branches[draft->lsp->n_branches++];
	struct mprot_obj *obj;
	struct nlattr *attr;
	int ret;

	obj = mprot_nl_find(req, MPROT_KIND_GROUP, nla_find_nested(nest, MPROT_A_BRANCH_GROUP));
	if (IS_ERR(obj))
		return PTR_ERR(obj);

	branch->group = mprot_group(obj);
	branch->actions = draft->actions;
	mprot_for_each_nested(attr, MPROT_A_BRANCH_ACTION, nest) {
		if (branch->n_actions > MPROT_MAX_OVERRIDES)
			return mprot_req_refuse(req, attr, -E2BIG,
						"a branch has actions for %u paths at most",
						MPROT_MAX_OVERRIDES);
		ret = parse_action(req, attr, draft, !branch->n_actions++);
		if (ret)
			return ret;
	}

	if (!branch->n_actions)
		return mprot_req_refuse(req, nest, -EINVAL, "the branch's action is missing");
	return 0;
}

static int begin_draft(struct mprot_req *req, const struct nlattr *nest, bool counters,
		       struct mprot_lsp_draft *draft)
{
	unsigned int n_branches = 0, n_actions = 0, n_labels = 0;
	struct nlattr *branch, *action, *labels;

	if (nla_len(nest) > MPROT_MAX_BINDING_SIZE)
		return mprot_refuse(&req->err, -E2BIG, "a binding has %u bytes of attributes at most",
				    MPROT_MAX_BINDING_SIZE);

	mprot_for_each_nested(branch, MPROT_A_BINDING_BRANCH, nest) {
		n_branches++;
		mprot_for_each_nested(action, MPROT_A_BRANCH_ACTION, branch) {
			n_actions++;
			mprot_for_each_nested(labels, MPROT_A_ACTION_LABELS, action)
				n_labels += nla_len(labels) / sizeof(u32);
		}
	}

	if (!n_branches || n_branches > MPROT_MAX_BRANCHES)
		return mprot_refuse(&req->err, n_branches ? -E2BIG : -EINVAL,
				    "a binding has 1 to %u branches", MPROT_MAX_BRANCHES);
	return mprot_lsp_draft(draft, n_branches, n_actions, n_labels, counters);
}

struct mprot_lsp *mprot_nl_binding(struct mprot_req *req, const struct nlattr *nest,
				   struct nlattr **tb)
{
	struct mprot_lsp_draft draft = {};
	struct nlattr *attr;
	int ret;

	ret = begin_draft(req, nest, tb[MPROT_A_BINDING_COUNTERS], &draft);
	mprot_for_each_nested(attr, MPROT_A_BINDING_BRANCH, nest)
		ret = ret ?: parse_branch(req, attr, &draft);
	ret = ret ?: mprot_lsp_check(draft.lsp, tb[MPROT_A_BINDING_DEV],
				     tb[MPROT_A_BINDING_MISSING_OK], &req->err);
	if (!ret)
		return draft.lsp;

	req->culprit = req->culprit ?: nest;
	mprot_lsp_discard(draft.lsp);
	return ERR_PTR(ret);
}

static int put_action(struct sk_buff *skb, const struct mprot_action *action)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_BRANCH_ACTION);

	if (!nest || nla_put_u32(skb, MPROT_A_ACTION_TYPE, action->type) ||
	    (action->on && nla_put_string(skb, MPROT_A_ACTION_ON, action->on->obj.name.text)) ||
	    mprot_put_labels(skb, MPROT_A_ACTION_LABELS, action->labels, action->n_labels) ||
	    (action->inner == MPROT_INNER_SWAP &&
	     nla_put_u32(skb, MPROT_A_ACTION_INNER_SWAP, action->inner_label)) ||
	    (action->inner == MPROT_INNER_PUSH &&
	     nla_put_u32(skb, MPROT_A_ACTION_INNER_PUSH, action->inner_label)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_branch(struct sk_buff *skb, const struct mprot_branch *branch)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_BINDING_BRANCH);
	int i;

	if (!nest || nla_put_string(skb, MPROT_A_BRANCH_GROUP, branch->group->obj.name.text))
		return -EMSGSIZE;
	for (i = 0; i < branch->n_actions; i++)
		if (put_action(skb, &branch->actions[i]))
			return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

static int put_contents(struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	const struct mprot_branch *branch;

	if (lsp->dev ? nla_put_string(skb, MPROT_A_BINDING_DEV, lsp->dev->name) ||
		       nla_put_u32(skb, MPROT_A_BINDING_MTU, lsp->dev->mtu) :
		       nla_put_u32(skb, MPROT_A_BINDING_LABEL, lsp->label))
		return -EMSGSIZE;

	mprot_for_each_branch(branch, lsp)
		if (put_branch(skb, branch))
			return -EMSGSIZE;

	if (lsp->stats && (nla_put_flag(skb, MPROT_A_BINDING_COUNTERS) ||
			   mprot_put_stats(skb, MPROT_A_BINDING_STATS, lsp->stats)))
		return -EMSGSIZE;
	return 0;
}

int mprot_put_binding(struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_LSP_BINDING);

	if (!nest || put_contents(skb, lsp)) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}

	nla_nest_end(skb, nest);
	return 0;
}
