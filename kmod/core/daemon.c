// SPDX-License-Identifier: GPL-2.0-only

#include <linux/netlink.h>

#include "core/daemon.h"

int mprot_daemon_heard(struct mprot_net *mn, u8 owner, u32 portid)
{
	struct mprot_daemon *daemon = xa_load(&mn->daemons, owner);

	if (!daemon) {
		daemon = kzalloc(sizeof(*daemon), GFP_KERNEL_ACCOUNT);
		if (!daemon || xa_insert(&mn->daemons, owner, daemon, GFP_KERNEL)) {
			kfree(daemon);
			return -ENOMEM;
		}
	}

	daemon->heard = ktime_get_ns();
	WRITE_ONCE(daemon->portid, portid);
	return 0;
}

static int mprot_daemon_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *closed = data;
	struct mprot_daemon *daemon;
	unsigned long owner;

	/* The kernel's own sockets may outlive our part of a namespace. */
	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC ||
	    !maybe_get_net(closed->net))
		return NOTIFY_DONE;

	xa_for_each(&mprot_net(closed->net)->daemons, owner, daemon)
		cmpxchg(&daemon->portid, closed->portid, 0);
	put_net(closed->net);
	return NOTIFY_DONE;
}

struct notifier_block mprot_daemon_notifier = {
	.notifier_call = mprot_daemon_event,
};

void mprot_daemons_destroy(struct mprot_net *mn)
{
	struct mprot_daemon *daemon;
	unsigned long owner;

	xa_for_each(&mn->daemons, owner, daemon)
		kfree(daemon);
	xa_destroy(&mn->daemons);
}
