/* SPDX-License-Identifier: GPL-2.0-only */
/* Hands out numbers, so that whatever had one in the earlier plan keeps it. */
#ifndef LEDGER_H
#define LEDGER_H

#include "config/file.h"
#include "graph/map.h"

#define LEDGER_FILE	"labels"

struct ticket {
	uint64_t key;
	uint32_t number;
};

/* Where numbers must differ, such as the labels of one router. */
struct space {
	uint64_t key;
	const char *name;
	uint32_t first, last;
	bool appends;		/* a new number is greater than all that are kept */
	bool rests;		/* a number that the earlier plan had goes to nothing new */

	MP_LIST(struct ticket *) tickets;
};

/* A zeroed ledger has no earlier plan. */
struct ledger {
	struct map by_key, by_number;	/* the earlier tickets */
	struct mp_arena arena;

	MP_LIST(const struct space *) spaces;
};

bool ledger_read(struct ledger *l, FILE *file, struct mp_report *report);

/* Numbers the tickets, and sorts them so. False if the range is too small. */
bool ledger_fill(struct ledger *l, struct space *space);
void ledger_write(const struct ledger *l, FILE *file);
void ledger_free(struct ledger *l);

#endif /* LEDGER_H */
