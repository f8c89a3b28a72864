// SPDX-License-Identifier: GPL-2.0-only

#include "netlink/auth.h"
#include "oam/psc.h"

static const struct mprot_nl_auth auth_attrs = {
	.type = MPROT_A_GROUP_AUTH,
	.id = { MPROT_A_GROUP_KEY_ID, MPROT_A_GROUP_ACCEPT_KEY_ID },
	.key = { MPROT_A_GROUP_KEY, MPROT_A_GROUP_ACCEPT_KEY },
};

int mprot_nl_psc(struct mprot_req *req, struct mprot_group_conf *group)
{
	struct mprot_psc_conf *conf = &group->psc;
	struct nlattr **attrs = req->info->attrs;
	const struct nlattr *refresh = attrs[MPROT_A_GROUP_PSC_REFRESH];
	const struct nlattr *rapid = attrs[MPROT_A_GROUP_PSC_RAPID];
	const struct nlattr *push = attrs[MPROT_A_GROUP_PSC_PUSH];
	const struct nlattr *option = push ?: rapid ?: refresh ?: attrs[MPROT_A_GROUP_AUTH];
	int n = mprot_nl_keys(req, &auth_attrs, false, &conf->keys);

	if (n)
		return n;

	conf->in = mprot_nl_u32(attrs[MPROT_A_GROUP_PSC_IN], 0);
	if (!conf->in && option)
		return mprot_req_refuse(req, option, -EINVAL, "PSC's incoming label is missing");
	if (!conf->in)
		return 0;

	group->chooser = &mprot_psc_chooser;
	conf->rapid = mprot_nl_u32(rapid, MPROT_DEFAULT_PSC_RAPID);
	conf->refresh = mprot_nl_u32(refresh, MPROT_DEFAULT_PSC_REFRESH);
	if (!push)
		return 0;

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

int mprot_put_psc(struct sk_buff *skb, const struct mprot_group *group, bool privileged)
{
	const struct mprot_psc_conf *conf = &mprot_group_conf(group)->psc;

	if (!mprot_psc(group))
		return 0;

	if (nla_put_u32(skb, MPROT_A_GROUP_PSC_IN, conf->in) ||
	    nla_put_u32(skb, MPROT_A_GROUP_PSC_RAPID, conf->rapid) ||
	    nla_put_u32(skb, MPROT_A_GROUP_PSC_REFRESH, conf->refresh) ||
	    mprot_put_keys(skb, &auth_attrs, conf->keys, privileged) ||
	    (conf->keys &&
	     mprot_put_signer(skb, MPROT_A_GROUP_SIGNER, group->obj.mn, &mprot_psc(group)->signer)) ||
	    (conf->push.n &&
	     mprot_put_labels(skb, MPROT_A_GROUP_PSC_PUSH, conf->push.label, conf->push.n)))
		return -EMSGSIZE;
	return put_status(skb, &mprot_psc(group)->status);
}
