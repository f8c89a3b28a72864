/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the model and netlink attributes. */
#ifndef MP_CODEC_H
#define MP_CODEC_H

#include <netlink/attr.h>
#include <netlink/msg.h>

#include "model/attr.h"

/* To append attributes of one's own: take the rest of @msg, fill some of it, and commit that. */
struct mp_room mp_room_in(struct nl_msg *msg);
void mp_room_commit(struct nl_msg *msg, const struct mp_room *room);

/* Appends the fields that have one of @roles. False if they do not fit. */
bool mp_encode(struct nl_msg *msg, const struct mp_schema *schema, const void *obj,
	       unsigned int roles);

/*
 * Fills the zeroed @obj, which then points into @attrs. Skips attributes that
 * it does not know; false if one that it knows is malformed or missing.
 */
bool mp_decode(const struct mp_schema *schema, void *obj, const void *attrs, int len,
	       struct mp_arena *arena);
bool mp_decode_object(enum mprot_kind kind, struct mp_object *obj, const void *attrs, int len,
		      struct mp_arena *arena);

#endif /* MP_CODEC_H */
