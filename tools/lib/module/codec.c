// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "module/codec.h"

/* Attributes are laid out here: with libnl's calls, a binding costs three times as much. */
struct room {
	char *next, *end;
	unsigned int roles;
};

static bool encode_fields(struct room *room, const struct mp_schema *schema, const void *obj);

static inline bool put(struct room *room, uint16_t type, const void *data, size_t len)
{
	struct nlattr *attr = (void *)room->next;
	size_t size = NLA_HDRLEN + NLA_ALIGN(len);

	if (size > (size_t)(room->end - room->next) || size > UINT16_MAX)
		return false;
	room->next += size;
	memset(room->next - NLA_ALIGNTO, 0, NLA_ALIGNTO);
	*attr = (struct nlattr){ .nla_len = NLA_HDRLEN + len, .nla_type = type };
	if (len)
		memcpy(attr + 1, data, len);
	return true;
}

static bool put_nest(struct room *room, const struct mp_field *field, const void *obj)
{
	struct nlattr *nest = (void *)room->next;

	if (!put(room, field->attr | NLA_F_NESTED, NULL, 0) ||
	    !encode_fields(room, field->nest, obj))
		return false;
	nest->nla_len = room->next - (char *)nest;
	return room->next - (char *)nest <= UINT16_MAX;
}

static bool encode_field(struct room *room, const struct mp_field *field, void *member)
{
	const struct mp_list *list = member;
	const struct mp_names *names = member;
	void **pointer = member;

	switch (field->type) {
	case MP_FLAG:
		return put(room, field->attr, NULL, 0);
	case MP_STRING:
	case MP_DEVICE:
		return put(room, field->attr, *pointer, strlen(*pointer) + 1);
	case MP_IPV4:
		return put(room, field->attr, *pointer, sizeof(struct in_addr));
	case MP_IPV6:
		return put(room, field->attr, *pointer, sizeof(struct in6_addr));
	case MP_LABELS:
		return put(room, field->attr, list->items, list->count * sizeof(uint32_t));
	case MP_MAP:
		return put(room, field->attr, list->items, list->count * sizeof(struct mp_pair));
	case MP_MEP:
		return put(room, field->attr, *pointer, MPROT_MEP_LEN);
	case MP_SECRET:
	case MP_OWNERS:
		return put(room, field->attr, list->items, list->count);
	case MP_NAMES:
		mp_for_each(name, names)
			if (!put(room, field->attr, *name, strlen(*name) + 1))
				return false;
		return true;
	case MP_NEST:
		return put_nest(room, field, *pointer);
	case MP_NESTS:
		for (uint32_t i = 0; i < list->count; i++)
			if (!put_nest(room, field, list->items + i * field->nest->size))
				return false;
		return true;
	default:
		return put(room, field->attr, member, field->size);
	}
}

static bool encode_fields(struct room *room, const struct mp_schema *schema, const void *obj)
{
	mp_for_each_field(field, schema)
		if (field->roles & room->roles && mp_field_present(field, obj) &&
		    !encode_field(room, field, &MP_MEMBER(char, field, obj)))
			return false;
	return true;
}

bool mp_encode(struct nl_msg *msg, const struct mp_schema *schema, const void *obj,
	       unsigned int roles)
{
	char *start = (char *)nlmsg_hdr(msg);
	uint32_t *len = &((struct nlmsghdr *)start)->nlmsg_len;
	struct room room = { start + *len, start + nlmsg_get_max_size(msg), roles };

	if (!encode_fields(&room, schema, obj))
		return false;
	*len = room.next - start;
	return true;
}

static bool decode_array(struct mp_list *list, void *data, size_t len, size_t item_size)
{
	list->items = data;
	list->count = len / item_size;
	return !(len % item_size);
}

static bool decode_field(const struct mp_field *field, void *obj, char *data, size_t len,
			 struct mp_arena *arena)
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
		return decode_array(list, data, len, sizeof(uint32_t));
	case MP_MAP:
		return decode_array(list, data, len, sizeof(struct mp_pair));
	case MP_SECRET:
	case MP_OWNERS:
		return decode_array(list, data, len, 1);
	case MP_NEST:
		*pointer = mp_alloc(arena, field->nest->size);
		return mp_decode(field->nest, *pointer, data, len, arena);
	case MP_NESTS:
		return mp_decode(field->nest, mp_list_grow(arena, list, field->nest->size),
				 data, len, arena);
	default:
		if (len != field->size)
			return false;
		memcpy(member, data, len);
		*(uint64_t *)obj |= MP_BIT(field->attr);
		return true;
	}
}

bool mp_decode(const struct mp_schema *schema, void *obj, const void *attrs, int len,
	       struct mp_arena *arena)
{
	while (len >= NLA_HDRLEN) {
		const struct nlattr *attr = attrs;
		unsigned int type = attr->nla_type & NLA_TYPE_MASK;

		if (attr->nla_len < NLA_HDRLEN || attr->nla_len > len)
			return false;
		attrs += NLA_ALIGN(attr->nla_len);
		len -= NLA_ALIGN(attr->nla_len);
		if (type < schema->count &&
		    !decode_field(&schema->fields[type], obj, (char *)attr + NLA_HDRLEN,
				  attr->nla_len - NLA_HDRLEN, arena))
			return false;
	}
	mp_for_each_field(field, schema)
		if (field->required && !mp_field_present(field, obj))
			return false;
	return len <= 0;
}

bool mp_decode_object(enum mprot_kind kind, struct mp_object *obj, const void *attrs, int len,
		      struct mp_arena *arena)
{
	memset(obj, 0, sizeof(*obj));
	obj->kind = kind;
	return mp_decode(mp_kinds[kind].schema, obj, attrs, len, arena);
}
