/* SPDX-License-Identifier: GPL-2.0-only */
/* Which groups "show" and "metrics" call protected, and why not the others. */
#ifndef VERDICTS_H
#define VERDICTS_H

#include "host/obstacles.h"

/* A label that a local path leads to. Whether it has a binding is known only at the end. */
struct onward {
	uint32_t label, group;
	const char *head_end;
	const char *working;	/* NULL if the local path is that itself */
};

/* A binding on a router without ports. A local path may yet lead to it. */
struct portless {
	uint32_t label, group;
	uint8_t owner;
};

struct verdicts {
	const struct mp_config *live;
	const char **reasons;		/* by a group's entry's id; NULL if it is protected */
	struct obstacles obstacles;
	struct mp_arena arena;
	uint8_t *labels;		/* flags for each */

	MP_LIST(struct onward) onward;
	MP_LIST(struct portless) portless;
};

/* Start, show it every binding, and finish. Then it has the reasons. */
void verdicts_start(struct verdicts *v, const struct mp_config *live, struct stock *stock);
void verdicts_see_binding(struct verdicts *v, const struct mp_lsp *lsp);
void verdicts_finish(struct verdicts *v);
void verdicts_free(struct verdicts *v);

#endif /* VERDICTS_H */
