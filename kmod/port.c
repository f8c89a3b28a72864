// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "event.h"
#include "express.h"
#include "port.h"

static void unhook(struct mprot_port *port)
{
	if (port->hook.dev)
		nf_unregister_net_hook(port->obj.mn->net, &port->hook);
	port->hook.dev = NULL;
}

static int hook(struct mprot_port *port)
{
	int ret;

	port->hook.dev = rtnl_dereference(port->link->dev);
	if (!port->hook.dev)
		return 0;

	ret = nf_register_net_hook(port->obj.mn->net, &port->hook);
	if (ret)
		port->hook.dev = NULL;
	return ret;
}

void mprot_port_follow(struct mprot_port *port)
{
	unhook(port);
	if (hook(port))
		net_err_ratelimited(KBUILD_MODNAME ": no memory to attach port %s; add it anew\n",
				    port->link->name);
}

void mprot_port_destroy(struct mprot_obj *obj)
{
	struct mprot_port *port = mprot_port(obj);

	unhook(port);
	if (port->link)
		port->link->port = NULL;
	mprot_link_put(port->link);
	mprot_obj_destroy(obj);
}

int mprot_port_add(struct mprot_net *mn, const char *name)
{
	struct mprot_port *port = mprot_obj_create(mn, MPROT_KIND_PORT, name, sizeof(*port));
	int ret;

	if (!port)
		return -ENOMEM;

	port->hook = (struct nf_hook_ops){
		.hook = mprot_express_hook,
		.priv = mn,
		.pf = NFPROTO_NETDEV,
		.hooknum = NF_NETDEV_INGRESS,
		/* The operator's own ingress filters come first. */
		.priority = INT_MAX,
	};

	port->link = mprot_link_get(mn, name);
	ret = port->link ? hook(port) : -ENOMEM;
	if (ret) {
		mprot_port_destroy(&port->obj);
		return ret;
	}

	port->link->port = port;
	mprot_event_config(mn, MPROT_KIND_PORT, MPROT_OP_ADD, name);
	return 0;
}
