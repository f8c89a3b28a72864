// SPDX-License-Identifier: GPL-2.0-only

#include "datapath/port.h"
#include "netlink/attr.h"

const struct nla_policy mprot_port_policy[MPROT_A_PORT_MAX + 1] = {
	[MPROT_A_PORT_DEV] = MPROT_POLICY_DEV,
	[MPROT_A_PORT_MISSING_OK] = MPROT_POLICY_FLAG,
	[MPROT_A_PORT_OWNER] = MPROT_POLICY_OWNER,
	[MPROT_A_PORT_SHARE] = MPROT_POLICY_FLAG,
};

static int port_apply(struct mprot_req *req, const char *name)
{
	bool missing_ok = req->info->attrs[MPROT_A_PORT_MISSING_OK];

	if (mprot_obj_find(req->mn, MPROT_KIND_PORT, name))
		return 0;
	return mprot_link_check(req->mn, name, missing_ok, &req->err) ?:
	       mprot_port_add(req->mn, name);
}

static int put_port(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_port *port = mprot_port(obj);

	return nla_put_u32(skb, MPROT_A_PORT_LINK,
			   port->dev || port->twin ? port->link->state : MPROT_LINK_STATE_MISSING) ||
	       mprot_put_flag(skb, MPROT_A_PORT_DIVERTED, mprot_port_is_diverted(port));
}

const struct mprot_nl_kind mprot_nl_port = {
	.kind = MPROT_KIND_PORT,
	.edit_attr = MPROT_A_CONFIG_PORT,
	.owner_attr = MPROT_A_PORT_OWNER,
	.share_attr = MPROT_A_PORT_SHARE,
	.owners_attr = MPROT_A_PORT_OWNERS,
	.apply = port_apply,
	.check_unused = mprot_obj_check_unused,
	.destroy = mprot_port_destroy,
	.put = put_port,
};
