// SPDX-License-Identifier: GPL-2.0-only

#include "datapath/carrier_delay.h"
#include "datapath/divert.h"
#include "model/ingress.h"
#include "netlink/attr.h"

const struct nla_policy mprot_ingress_policy[MPROT_A_INGRESS_MAX + 1] = {
	[MPROT_A_INGRESS_NAME] = MPROT_POLICY_NAME,
	[MPROT_A_INGRESS_HOP] = MPROT_POLICY_HOP,
	[MPROT_A_INGRESS_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_INGRESS_BRANCH] = NLA_POLICY_NESTED(mprot_branch_policy),
	[MPROT_A_INGRESS_CARRIER_DELAY] = MPROT_POLICY_TIME,
	[MPROT_A_INGRESS_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_INGRESS_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_INGRESS_HOLD_WITH] = MPROT_POLICY_LABEL,
};

static int parse_conf(struct mprot_req *req, struct mprot_ingress_conf *conf)
{
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *hop = attrs[MPROT_A_INGRESS_HOP];
	int ret = hop ? mprot_nl_hop(req, hop, attrs[MPROT_A_INGRESS_MISSING_OK], &conf->hop) : 0;

	if (ret)
		return ret;
	if (!conf->hop.via.family || conf->hop.push.n || !attrs[MPROT_A_INGRESS_BRANCH])
		return mprot_refuse(&req->err, -EINVAL,
				    "an ingress takes a device and a next hop, with no labels to push, and a branch");

	conf->label = mprot_nl_u32(attrs[MPROT_A_INGRESS_LABEL], 0);
	conf->hold_with = mprot_nl_u32(attrs[MPROT_A_INGRESS_HOLD_WITH], 0);
	if (conf->hold_with && !conf->label)
		return mprot_refuse(&req->err, -EINVAL, "only an ingress with a label can hold a repair");

	conf->carrier_delay = mprot_nl_u32(attrs[MPROT_A_INGRESS_CARRIER_DELAY], 0);
	if (conf->carrier_delay && !mprot_can_delay_carrier())
		return mprot_req_refuse(req, attrs[MPROT_A_INGRESS_CARRIER_DELAY], -EOPNOTSUPP,
					"this kernel cannot delay a loss of carrier: has it CONFIG_KALLSYMS?");
	return 0;
}

static int ingress_apply(struct mprot_req *req, const char *name)
{
	struct nlattr **attrs = req->info->attrs;
	struct mprot_ingress_conf conf;
	struct mprot_lsp *lsp;
	int ret;

	memset(&conf, 0, sizeof(conf));
	ret = parse_conf(req, &conf) ?: mprot_divert_begin(req->mn);
	if (ret)
		return ret;

	lsp = mprot_nl_lone_branch(req, attrs[MPROT_A_INGRESS_BRANCH]);
	ret = IS_ERR(lsp) ? PTR_ERR(lsp) :
	      mprot_ingress_apply(req->mn, name, &conf, lsp, attrs[MPROT_A_INGRESS_MISSING_OK], &req->err);
	mprot_divert_review(req->mn);
	return ret;
}

static void ingress_destroy(struct mprot_obj *obj)
{
	struct mprot_net *mn = obj->mn;

	mprot_ingress_destroy(obj);
	mprot_divert_review(mn);
}

static bool is_holding(struct mprot_net *mn, const struct mprot_ingress_setup *setup)
{
	bool holding;

	rcu_read_lock();
	holding = setup->conf.hold_with && mprot_ingress_holds(mn, setup);
	rcu_read_unlock();
	return holding;
}

/* It has no events of its own, so this is always under RTNL too. */
static int put_ingress(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_ingress_setup *setup = mprot_ingress(obj)->setup;
	const struct mprot_ingress_conf *conf = &setup->conf;

	if (mprot_put_hop(skb, MPROT_A_INGRESS_HOP, &conf->hop, setup->link, NULL) ||
	    (conf->label && nla_put_u32(skb, MPROT_A_INGRESS_LABEL, conf->label)) ||
	    (conf->hold_with && nla_put_u32(skb, MPROT_A_INGRESS_HOLD_WITH, conf->hold_with)) ||
	    mprot_put_branch(skb, MPROT_A_INGRESS_BRANCH, setup->lsp->branches) ||
	    (conf->carrier_delay &&
	     nla_put_u32(skb, MPROT_A_INGRESS_CARRIER_DELAY, conf->carrier_delay)) ||
	    mprot_put_flag(skb, MPROT_A_INGRESS_HOLDING, is_holding(obj->mn, setup)) ||
	    mprot_put_flag(skb, MPROT_A_INGRESS_DELAYING,
			   mprot_carrier_is_delayed(obj->mn, rtnl_dereference(setup->link->dev))))
		return -EMSGSIZE;
	return 0;
}

const struct mprot_nl_kind mprot_nl_ingress = {
	.kind = MPROT_KIND_INGRESS,
	.edit_attr = MPROT_A_CONFIG_INGRESS,
	.owner_attr = MPROT_A_INGRESS_OWNER,
	.apply = ingress_apply,
	.check_unused = mprot_obj_check_unused,
	.destroy = ingress_destroy,
	.put = put_ingress,
};
