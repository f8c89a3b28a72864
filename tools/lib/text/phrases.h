/* SPDX-License-Identifier: GPL-2.0-only */
/* What the grammars of the objects have in common. */
#ifndef MP_PHRASES_H
#define MP_PHRASES_H

#include "text/words.h"

/* Call these just after accepting a keyword. */
bool mp_once(struct mp_parser *p, bool seen);
bool mp_room(struct mp_parser *p, uint32_t count, uint32_t limit);
bool mp_label_once(struct mp_parser *p, enum mp_label_use use, uint32_t *label, uint64_t *has,
		   int attr);
bool mp_new_name(struct mp_parser *p, struct mp_names *names, const char *kind);

/*
 * Takes "dev DEV", "@via ADDR" if @via is not NULL, or "push LABELS" if @push.
 * Returns whether it met one of them, and in @ok whether that was well formed.
 */
bool mp_try_hop(struct mp_parser *p, struct mp_hop *hop, const char *via, bool push, bool *ok);

/* The last resort for any word: one of the schema's options. */
bool mp_take_option(struct mp_parser *p, struct mp_object *obj);
bool mp_take_options(struct mp_parser *p, struct mp_object *obj);

/* Call these when the words are used up. */
bool mp_given(struct mp_parser *p, bool there, const char *what);
bool mp_need_peer(struct mp_parser *p, const struct mp_hop *hop, const char *via);

#endif /* MP_PHRASES_H */
