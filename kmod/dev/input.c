// SPDX-License-Identifier: GPL-2.0-only

#include <linux/netconf.h>
#include <linux/rtnetlink.h>
#include <net/netlink.h>

#include "dev/device.h"
#include "dev/input.h"

static struct mprot_net *net_of(struct mprot_rtnl *rtnl)
{
	return container_of(rtnl, struct mprot_net, input_events);
}

static u32 read_attr(const struct nlmsghdr *nlh, int type, u32 otherwise)
{
	const struct nlattr *attr = nlmsg_find_attr(nlh, sizeof(struct netconfmsg), type);

	return attr ? nla_get_u32(attr) : otherwise;
}

static void hear_event(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh)
{
	if (nlh->nlmsg_type == RTM_DELNETCONF)
		xa_erase(&net_of(rtnl)->inputs_off, read_attr(nlh, NETCONFA_IFINDEX, 0));
	else
		mprot_rtnl_catch_up(rtnl);
}

static void hear_dump(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh)
{
	const struct netconfmsg *msg = nlmsg_data(nlh);
	struct xarray *off = &net_of(rtnl)->inputs_off;
	u32 ifindex = read_attr(nlh, NETCONFA_IFINDEX, 0);

	if (nlh->nlmsg_flags & NLM_F_DUMP_INTR)
		mprot_rtnl_catch_up(rtnl);
	/* Without mpls_router, the other families answer. */
	if (msg->ncm_family != AF_MPLS)
		return;

	if (read_attr(nlh, NETCONFA_INPUT, true))
		xa_erase(off, ifindex);
	else if (xa_is_err(xa_store(off, ifindex, xa_mk_value(0), GFP_KERNEL)))
		mprot_rtnl_catch_up_later(rtnl);
}

static int read_all(struct mprot_rtnl *rtnl)
{
	int ret = mprot_rtnl_dump(rtnl, RTM_GETNETCONF, AF_MPLS, hear_dump);

	rtnl_lock();
	net_of(rtnl)->inputs_changed(net_of(rtnl));
	rtnl_unlock();
	return ret == -EOPNOTSUPP ? 0 : ret;
}

void mprot_inputs_init(struct mprot_net *mn, void (*changed)(struct mprot_net *mn))
{
	static const struct mprot_rtnl_ops ops = { RTNLGRP_MPLS_NETCONF, hear_event, read_all };

	mn->inputs_changed = changed;
	xa_init_flags(&mn->inputs_off, XA_FLAGS_ACCOUNT);
	mprot_rtnl_init(&mn->input_events, mn->net, &ops);
}

void mprot_inputs_destroy(struct mprot_net *mn)
{
	mprot_rtnl_close(&mn->input_events);
	xa_destroy(&mn->inputs_off);
}

bool mprot_input_is_off(struct mprot_net *mn, struct net_device *dev)
{
	while (mprot_dev_master(dev))
		dev = mprot_dev_master(dev);
	return xa_load(&mn->inputs_off, dev->ifindex);
}
