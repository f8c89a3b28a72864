/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether the programs that own objects are at work. The module does nothing with
 * this, but it is the one place that every reader in the namespace can ask.
 */
#ifndef _MPROT_DAEMON_H
#define _MPROT_DAEMON_H

#include "core/net.h"

/* Kept until the namespace ends. */
struct mprot_daemon {
	u64 heard;	/* CLOCK_MONOTONIC; under RTNL */
	u32 portid;	/* 0 once that socket has been closed */
};

void mprot_daemon_socket_closed(struct mprot_net *mn, u32 portid);

/* Under RTNL. */
int mprot_daemon_heard(struct mprot_net *mn, u8 owner, u32 portid);
void mprot_daemons_destroy(struct mprot_net *mn);

#endif /* _MPROT_DAEMON_H */
