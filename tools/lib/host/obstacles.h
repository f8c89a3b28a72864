/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What keeps a binding from protecting its traffic though its group is in order: a setting of the
 * host, a kind of device, or a stock route that is not what it needs. Each check says what is
 * wrong and how to mend it. What holds for all bindings is worked out when the first needs it.
 */
#ifndef OBSTACLES_H
#define OBSTACLES_H

#include "config/config.h"
#include "host/stock.h"

struct obstacles {
	const struct mp_config *live;	/* with state; its bindings are not looked at */
	struct stock *stock;		/* read only once a binding needs it */
	struct mp_arena arena;
	const struct mp_port *diverted;
	const struct interface *not_a_port;	/* takes labels that no binding sees */
	const struct interface *without_ipv4;	/* a port from which IPv4 may not be forwarded */
	bool *unproven;		/* by a path's id: it is on a tun device that may discard labels */
	uint32_t label_limit;
	bool stock_seen, interfaces_seen;

	MP_LIST(const struct interface *) without_input;	/* of the ports */
};

void obstacles_start(struct obstacles *o, const struct mp_config *live, struct stock *stock);
void obstacles_free(struct obstacles *o);

/* These return false, with the cause and the remedy in @why, if something is in the way. */
bool label_has_a_port(const struct obstacles *o, uint32_t label, uint8_t owner, struct mp_error *why);
bool branch_is_clear(struct obstacles *o, const struct mp_lsp *lsp, const struct mp_branch *branch,
		     struct mp_error *why);
/*
 * A local path leads to @label, which has no binding. @head_end is where it began, and
 * @working the path that it backs up; either may be NULL.
 */
bool onward_label_is_clear(struct obstacles *o, uint32_t label, const char *head_end,
			   const char *working, struct mp_error *why);

#endif /* OBSTACLES_H */
