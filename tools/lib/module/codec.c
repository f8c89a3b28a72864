// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "module/codec.h"

struct mp_room mp_room_in(struct nl_msg *msg)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);

	return (struct mp_room){
		.next = (char *)hdr + hdr->nlmsg_len,
		.end = (char *)hdr + nlmsg_get_max_size(msg),
	};
}

void mp_room_commit(struct nl_msg *msg, const struct mp_room *room)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);

	hdr->nlmsg_len = room->next - (char *)hdr;
}

bool mp_encode(struct nl_msg *msg, const struct mp_schema *schema, const void *obj,
	       unsigned int roles)
{
	struct mp_room room = mp_room_in(msg);

	room.roles = roles;
	if (!schema->encode(&room, obj))
		return false;
	mp_room_commit(msg, &room);
	return true;
}

bool mp_decode(const struct mp_schema *schema, void *obj, const void *attrs, int len,
	       struct mp_arena *arena)
{
	return schema->decode(obj, attrs, len, arena);
}

bool mp_decode_object(enum mprot_kind kind, struct mp_object *obj, const void *attrs, int len,
		      struct mp_arena *arena)
{
	memset(obj, 0, sizeof(*obj));
	obj->kind = kind;
	return mp_decode(mp_kinds[kind].schema, obj, attrs, len, arena);
}
