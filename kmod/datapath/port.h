/* SPDX-License-Identifier: GPL-2.0-only */
/* An interface on which the module takes labelled packets. */
#ifndef _MPROT_PORT_H
#define _MPROT_PORT_H

#include <linux/netfilter.h>

#include "dev/link.h"

/* Changed under RTNL. */
struct mprot_port {
	struct mprot_obj obj;
	struct mprot_link *link;
	struct mprot_link_watch link_watch;
	struct net_device *dev;		/* that it is attached to, or NULL */

	/* One is registered at a time. A plain port pays for none of the cases below. */
	struct nf_hook_ops plain_hook;
	struct nf_hook_ops punting_hook;	/* the same, while someone listens for packets */
	struct nf_hook_ops careful_hook;
	struct nf_hook_ops *hook;

	bool twin;			/* another port has the device, by another name */
	bool member;			/* of a bond or a bridge; read by packets */
	bool covered;			/* which is a port too; likewise */
	bool bridged;			/* frames may only be passing through; likewise */
	bool input_off;			/* see dev/input.h; likewise */
	bool shaped;			/* tc may pass its packets through an IFB device */
	bool handler;			/* the device's receive handler is ours */
	bool joined;			/* the device takes RFC 7213's group address for us */
};

static inline struct mprot_port *mprot_port(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_port, obj);
}

/* Whether packets that come back from an IFB device would miss the port. */
static inline bool mprot_port_is_diverted(const struct mprot_port *port)
{
	return port->shaped && !port->handler;
}

void mprot_ports_init(struct mprot_net *mn);

/* Under RTNL. */
/* Returns MPROT_CHANGED, or an error. */
int mprot_port_add(struct mprot_net *mn, const char *name);
void mprot_port_destroy(struct mprot_obj *obj);
/* mn->punter must stay for a grace period after this is turned off. */
void mprot_ports_set_punting(struct mprot_net *mn, bool punting);
/* Bring every port into line with its device. */
void mprot_ports_review(struct mprot_net *mn);
void mprot_ports_see_event(struct mprot_net *mn, unsigned long event, struct net_device *dev);

#endif /* _MPROT_PORT_H */
