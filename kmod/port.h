/* SPDX-License-Identifier: GPL-2.0-only */
/* An interface on which the module takes labelled packets. */
#ifndef _MPROT_PORT_H
#define _MPROT_PORT_H

#include <linux/netfilter.h>

#include "link.h"

struct mprot_port {
	struct mprot_obj obj;
	struct mprot_link *link;
	struct nf_hook_ops hook;	/* registered while hook.dev is set */
};

static inline struct mprot_port *mprot_port(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_port, obj);
}

/* Under RTNL. */
int mprot_port_add(struct mprot_net *mn, const char *name);
void mprot_port_destroy(struct mprot_obj *obj);
/* The link has another device, or none. */
void mprot_port_follow(struct mprot_port *port);

#endif /* _MPROT_PORT_H */
