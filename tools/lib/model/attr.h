/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One field, to its netlink attribute and from it. Attributes are laid out here: with libnl's
 * calls, a binding costs many times as much. rows.h says why this is all inline.
 */
#ifndef MP_ATTR_H
#define MP_ATTR_H

#include <linux/netlink.h>

#include "model/schema.h"

/* What is left of a message, and the roles of the fields that belong in it. */
struct mp_room {
	char *next, *end;
	unsigned int roles;
};

static __always_inline bool mp_attr_put(struct mp_room *room, uint16_t type, const void *data,
					size_t len)
{
	struct nlattr *attr = (void *)room->next;
	size_t size = NLA_HDRLEN + NLA_ALIGN(len);

	if (size > (size_t)(room->end - room->next) || size > UINT16_MAX)
		return false;
	room->next += size;
	if (len % NLA_ALIGNTO)
		memset((char *)attr + size - NLA_ALIGNTO, 0, NLA_ALIGNTO);
	*attr = (struct nlattr){ .nla_len = NLA_HDRLEN + len, .nla_type = type };
	if (len)
		memcpy(attr + 1, data, len);
	return true;
}

static __always_inline bool mp_attr_put_nest(struct mp_room *room, const struct mp_field *field,
					     const void *obj)
{
	struct nlattr *nest = (void *)room->next;
	size_t len;

	if (!mp_attr_put(room, field->attr | NLA_F_NESTED, NULL, 0) ||
	    !field->nest->encode(room, obj))
		return false;
	len = room->next - (char *)nest;
	nest->nla_len = len;
	return len <= UINT16_MAX;
}

static __always_inline bool mp_field_encode(struct mp_room *room, const struct mp_field *field,
					    void *member)
{
	const struct mp_list *list = member;
	const struct mp_names *names = member;
	void **pointer = member;

	switch (field->type) {
	case MP_FLAG:
		return mp_attr_put(room, field->attr, NULL, 0);
	case MP_STRING:
	case MP_DEVICE:
		return mp_attr_put(room, field->attr, *pointer, strlen(*pointer) + 1);
	case MP_IPV4:
		return mp_attr_put(room, field->attr, *pointer, sizeof(struct in_addr));
	case MP_IPV6:
		return mp_attr_put(room, field->attr, *pointer, sizeof(struct in6_addr));
	case MP_LABELS:
		return mp_attr_put(room, field->attr, list->items, list->count * sizeof(uint32_t));
	case MP_MAP:
		return mp_attr_put(room, field->attr, list->items, list->count * sizeof(struct mp_pair));
	case MP_MEP:
		return mp_attr_put(room, field->attr, *pointer, MPROT_MEP_LEN);
	case MP_SECRET:
	case MP_OWNERS:
		return mp_attr_put(room, field->attr, list->items, list->count);
	case MP_NAMES:
		mp_for_each(name, names)
			if (!mp_attr_put(room, field->attr, *name, strlen(*name) + 1))
				return false;
		return true;
	case MP_NEST:
		return mp_attr_put_nest(room, field, *pointer);
	case MP_NESTS:
		for (uint32_t i = 0; i < list->count; i++)
			if (!mp_attr_put_nest(room, field, list->items + i * field->nest->size))
				return false;
		return true;
	default:
		return mp_attr_put(room, field->attr, member, field->size);
	}
}

static inline bool mp_list_decode(struct mp_list *list, void *data, size_t len, size_t item_size)
{
	list->items = data;
	list->count = len / item_size;
	return !(len % item_size);
}

static __always_inline bool mp_field_decode(const struct mp_field *field, void *obj, char *data,
					    size_t len, struct mp_arena *arena)
{
	void *member = &MP_MEMBER(char, field, obj);
	struct mp_list *list = member;
	void **pointer = member;

	switch (field->type) {
	case MP_UNUSED:
		return true;
	case MP_FLAG:
		*(bool *)member = true;
		return true;
	case MP_NAMES:
		pointer = mp_list_grow(arena, list, sizeof(*pointer));
		*pointer = data;
		return len && !data[len - 1];
	case MP_STRING:
	case MP_DEVICE:
		*pointer = data;
		return len && !data[len - 1];
	case MP_IPV4:
		*pointer = data;
		return len == sizeof(struct in_addr);
	case MP_IPV6:
		*pointer = data;
		return len == sizeof(struct in6_addr);
	case MP_MEP:
		*pointer = data;
		return len == MPROT_MEP_LEN;
	case MP_LABELS:
		return mp_list_decode(list, data, len, sizeof(uint32_t));
	case MP_MAP:
		return mp_list_decode(list, data, len, sizeof(struct mp_pair));
	case MP_SECRET:
	case MP_OWNERS:
		return mp_list_decode(list, data, len, 1);
	case MP_NEST:
		*pointer = mp_alloc(arena, field->nest->size);
		return field->nest->decode(*pointer, data, len, arena);
	case MP_NESTS:
		return field->nest->decode(mp_list_grow(arena, list, field->nest->size), data, len,
					   arena);
	default:
		if (len != field->size)
			return false;
		memcpy(member, data, field->size);
		*(uint64_t *)obj |= MP_BIT(field->attr);
		return true;
	}
}

#endif /* MP_ATTR_H */
