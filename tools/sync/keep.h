/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When a binding stays as it is, though the survey alone would replace or delete it.
 *
 * After a failure a routing daemon may withdraw a route well before it has a new one, and for a
 * while the routers disagree on the topology. That is the very time for which the backup is there,
 * so a binding whose group is on a backup lingers. When the new route comes, the binding is held
 * until the neighbours have theirs too (RFC 8333). One that is on no backup settles, for what
 * a new next hop sends back. And until FRR has been heard, the backups that an earlier run computed
 * still stand.
 */
#ifndef KEEP_H
#define KEEP_H

#include "cover.h"

enum keeping {
	KEEP_NOT,
	KEEP_WHILE_FRR_IS_SILENT,
	KEEP_LINGERING,		/* for as long as the settings allow */
	KEEP_HELD,		/* likewise */
	KEEP_SETTLING,		/* likewise */
	KEEP_BRIDGED,		/* its route may be back in a moment */
};

struct keeper {
	struct coverer *coverer;
	const struct mp_config *have;
	struct mp_arena *scratch;
	/* If set, is called before it matters which path a group is on, to update it in @have. */
	void (*refresh_group)(void *ctx, const char *name);
	void *ctx;
};

/*
 * @entry is one of our bindings, and @cover is NULL if it has no route. If it is to be kept,
 * @name is set to the name of its group.
 */
enum keeping keep_binding(const struct keeper *k, const struct mp_entry *entry,
			  const struct cover *cover, enum verdict verdict, const char **name);

#endif /* KEEP_H */
