/* SPDX-License-Identifier: GPL-2.0-only */
/* Dumps and events of rtnetlink, which libnl-route receives and parses. */
#ifndef RTNL_H
#define RTNL_H

#include <linux/rtnetlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>

#include "base/util.h"

typedef void rtnl_visit_fn(struct nl_msg *msg, void *ctx);

struct rtnl_dump {
	uint16_t type;
	uint8_t family;
	size_t header_size;
	rtnl_visit_fn *visit;
};

/* Returns 0, -EINTR if the table changed meanwhile, or another errno. */
int rtnl_dump(const struct rtnl_dump *dump, void *ctx, struct mp_error *err);

/* Sends @request and frees it. Returns 0 once @visit, unless NULL, has seen the reply; or an errno. */
int rtnl_ask(struct nl_msg *request, rtnl_visit_fn *visit, void *ctx);

/* NULL on failure. */
struct nl_sock *rtnl_open(struct mp_error *err);

/* Passes on all that is queued on a socket that does not block. False if events were lost. */
bool rtnl_drain(struct nl_sock *sock, rtnl_visit_fn *visit, void *ctx);

/* libnl-route's object for a message, or NULL. Give it back with nl_object_put(). */
void *rtnl_object_of(struct nl_msg *msg);

#endif /* RTNL_H */
