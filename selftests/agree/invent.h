/* SPDX-License-Identifier: GPL-2.0-only */
/* Random objects, whose values lie at and beside the module's limits. Many are not valid. */
#ifndef INVENT_H
#define INVENT_H

#include "model/schema.h"

/* What a file has so far. Its objects are named by kind and number, so others can refer to them. */
struct inventory {
	uint32_t count[MP_KINDS];
	bool has_head_end;
};

/* Uses random(). Returns whether @obj is so large that it had better be its file's last. */
bool invent(struct mp_object *obj, const struct inventory *has, struct mp_arena *arena);

/* Notes that the file has taken @obj. */
void inventory_add(struct inventory *has, const struct mp_object *obj);

#endif /* INVENT_H */
