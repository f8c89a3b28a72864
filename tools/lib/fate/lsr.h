/* SPDX-License-Identifier: GPL-2.0-only */
/* This router, its bindings and its stock routes, as LSP ping sees a label switching router. */
#ifndef LSR_H
#define LSR_H

#include "echo/follow.h"
#include "fate/router.h"
#include "host/ip_route.h"

struct lsr {
	struct echo_router view;	/* its mappings are for the caller to set */
	struct router router;
	struct mp_error err;		/* why a look-up has failed */

	/* Each of these is for the next packet, and may be NULL. */
	const char *dev;		/* that it has come in on */
	const char *head_end;		/* that it enters; implicit null then stands for it in the stack */
	const char *on;			/* the path that it is to take at its first binding */
};

/* @lsr is zeroed. Close it even if this fails. */
bool lsr_open(struct lsr *lsr);
void lsr_close(struct lsr *lsr);

/* Call it before each packet: it makes sure that nothing old is used. */
bool lsr_refresh(struct lsr *lsr);

/* Appends the hops of an IP route. */
void lsr_add_hops(const struct lsr *lsr, const struct ip_route *route, struct echo_hops *hops,
		  struct mp_arena *arena);

#endif /* LSR_H */
