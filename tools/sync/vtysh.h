/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking FRR for its table. zebra may be stopped, so nothing here waits for it unasked. */
#ifndef VTYSH_H
#define VTYSH_H

#include <sys/types.h>

#include "frr.h"

#define VTYSH_TIMEOUT_MS	10000

struct vtysh {
	pid_t pid;		/* or 0 */
	int ended;		/* becomes readable */
	int output, errors;
	uint64_t digest;	/* of the text that the table was last read from */
};

bool vtysh_start(struct vtysh *v, const char *pathspace, struct mp_error *err);

/* Kills it if it has not ended. @table stays as it was on failure. */
bool vtysh_finish(struct vtysh *v, struct frr_table *table, struct mp_error *err);

void vtysh_cancel(struct vtysh *v);

/* Start and finish, and the wait between. */
bool vtysh_ask(const char *pathspace, struct frr_table *table, struct mp_error *err);

#endif /* VTYSH_H */
