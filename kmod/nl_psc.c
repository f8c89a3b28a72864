// SPDX-License-Identifier: GPL-2.0-only

#include "group.h"
#include "nl_attr.h"

int mprot_nl_psc(struct mprot_req *req, struct mprot_psc_conf *conf)
{
	const struct nlattr *push = req->info->attrs[MPROT_A_GROUP_PSC_PUSH];
	const struct nlattr *in = req->info->attrs[MPROT_A_GROUP_PSC_IN];
	int n;

	conf->in = mprot_nl_u32(in, 0);
	if (!push)
		return 0;
	if (!in)
		return mprot_req_refuse(req, push, -EINVAL, "PSC's incoming label is missing");

	n = mprot_nl_labels(req, push, conf->push.label);
	if (n < 0)
		return n;
	conf->push.n = n;
	return 0;
}

static int put_status(struct sk_buff *skb, const struct mprot_psc_status *status)
{
	struct nlattr *nest = nla_nest_start(skb, MPROT_A_GROUP_PSC);

	if (!nest ||
	    nla_put_u32(skb, MPROT_A_PSC_STATE, status->state) ||
	    nla_put_u8(skb, MPROT_A_PSC_REQUEST, status->request) ||
	    (status->heard &&
	     nla_put_u8(skb, MPROT_A_PSC_REMOTE_REQUEST, status->remote_request)) ||
	    mprot_put_flag(skb, MPROT_A_PSC_MISMATCH, status->mismatch) ||
	    mprot_put_flag(skb, MPROT_A_PSC_SILENT, status->silent))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_psc(struct sk_buff *skb, const struct mprot_group *group)
{
	const struct mprot_psc_conf *conf = &mprot_group_conf(group)->psc;

	if (!group->psc)
		return 0;

	if (nla_put_u32(skb, MPROT_A_GROUP_PSC_IN, conf->in) ||
	    (conf->push.n &&
	     mprot_put_labels(skb, MPROT_A_GROUP_PSC_PUSH, conf->push.label, conf->push.n)))
		return -EMSGSIZE;
	return put_status(skb, &group->psc->status);
}
