/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One label's binding. It has the form
 *
 *	lsp add LABEL group GROUP as ROUTE'S-LABELS [on PATH as LABELS]... route NEXT-HOP...
 *
 * so the module does the route's work, which costs less than to leave it to the route. An older
 * module cannot share load, or be tied to a route, and is told "on WORKING kernel".
 * It records the route that it was made for. A new run can tell whether it still applies,
 * and the module stops using it as soon as it does not.
 */
#ifndef BINDING_H
#define BINDING_H

#include "needs.h"

/* In microseconds. zebra changes a route by deleting it, and adds the new one when it gets to it. */
#define ZEBRA_BRIDGE	500000

struct binder {
	const struct survey *survey;
	struct mp_config *into;
	struct mp_arena *scratch;
	bool can_tie, can_hold;		/* the module is new enough */
};

/* Whether it can tie a binding to its route, and hears heartbeats. */
bool module_can_tie(const struct mp_config *have);

#define OLD_MODULE	"the module that is loaded is too old to notice a change of route by itself: reload it, or reboot"

bool bind_route(struct binder *b, const struct mpls_route *route, const struct cover *cover,
		const struct need *need);

/* Adds a binding that the module has. Without @route it stays tied to the one that it had. */
void bind_again(struct binder *b, const struct mp_entry *entry, const struct mpls_route *route);

/* Whether @branch, into @group, was made for the primaries of @cover. */
bool was_made_for(const struct mp_branch *branch, const struct mp_group *group,
		  const struct cover *cover);

#endif /* BINDING_H */
