// SPDX-License-Identifier: GPL-2.0-only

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

void mprot_daemon_socket_closed(struct mprot_net *mn, u32 portid)
{
	struct mprot_daemon *daemon;
	unsigned long owner;

	xa_for_each(&mn->daemons, owner, daemon)
		cmpxchg(&daemon->portid, portid, 0);
}

void mprot_daemons_destroy(struct mprot_net *mn)
{
	struct mprot_daemon *daemon;
	unsigned long owner;

	xa_for_each(&mn->daemons, owner, daemon)
		kfree(daemon);
	xa_destroy(&mn->daemons);
}
