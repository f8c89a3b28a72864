/* SPDX-License-Identifier: GPL-2.0-only */
/* What main.c registers for each network namespace and its devices. */
#ifndef _MPROT_NAMESPACE_H
#define _MPROT_NAMESPACE_H

#include <linux/notifier.h>
#include <net/net_namespace.h>

extern struct pernet_operations mprot_net_ops;
extern struct pernet_operations mprot_net_flush_ops;
extern struct notifier_block mprot_device_notifier;
extern struct notifier_block mprot_socket_notifier;

#endif /* _MPROT_NAMESPACE_H */
