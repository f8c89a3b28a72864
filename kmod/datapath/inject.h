/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An ICMP error that has no route back is sent on down the LSP, under the labels of the packet
 * that caused it (RFC 3032, section 2.3.2). To have it take just the way that those labels take,
 * by binding, backup or stock route, it is received like any other.
 */
#ifndef _MPROT_INJECT_H
#define _MPROT_INJECT_H

#include "core/error.h"
#include "core/net.h"

/* @data starts with its labels. In process context, without RTNL. */
int mprot_inject(struct mprot_net *mn, int ifindex, const void *data, unsigned int len,
		 struct mprot_err *err);

#endif /* _MPROT_INJECT_H */
