// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "codec.h"

static bool encode_nest(struct nl_msg *msg, const struct mp_field *field, const void *obj,
			unsigned int roles)
{
	struct nlattr *nest = nla_nest_start(msg, field->attr | NLA_F_NESTED);

	return nest && mp_encode(msg, field->nest, obj, roles) && !nla_nest_end(msg, nest);
}

static bool encode_field(struct nl_msg *msg, const struct mp_field *field, void *member,
			 unsigned int roles)
{
	const struct mp_list *list = member;
	const struct mp_names *names = member;
	void **pointer = member;

	switch (field->type) {
	case MP_FLAG:
		return !nla_put_flag(msg, field->attr);
	case MP_STRING:
	case MP_DEVICE:
		return !nla_put_string(msg, field->attr, *pointer);
	case MP_IPV4:
		return !nla_put(msg, field->attr, sizeof(struct in_addr), *pointer);
	case MP_IPV6:
		return !nla_put(msg, field->attr, sizeof(struct in6_addr), *pointer);
	case MP_LABELS:
		return !nla_put(msg, field->attr, list->count * sizeof(uint32_t), list->items);
	case MP_NAMES:
		mp_for_each(name, names)
			if (nla_put_string(msg, field->attr, *name))
				return false;
		return true;
	case MP_NEST:
		return encode_nest(msg, field, *pointer, roles);
	case MP_NESTS:
		for (uint32_t i = 0; i < list->count; i++)
			if (!encode_nest(msg, field, list->items + i * field->nest->size, roles))
				return false;
		return true;
	default:
		return !nla_put(msg, field->attr, field->size, member);
	}
}

bool mp_encode(struct nl_msg *msg, const struct mp_schema *schema, const void *obj,
	       unsigned int roles)
{
	mp_for_each_field(field, schema)
		if (field->roles & roles && mp_field_present(field, obj) &&
		    !encode_field(msg, field, &MP_MEMBER(char, field, obj), roles))
			return false;
	return true;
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
	case MP_LABELS:
		list->items = data;
		list->count = len / sizeof(uint32_t);
		return !(len % sizeof(uint32_t));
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
	struct nlattr *attr;
	int left;

	nla_for_each_attr(attr, (struct nlattr *)attrs, len, left) {
		unsigned int type = attr->nla_type & NLA_TYPE_MASK;

		if (type < schema->count &&
		    !decode_field(&schema->fields[type], obj, (char *)attr + NLA_HDRLEN,
				  attr->nla_len - NLA_HDRLEN, arena))
			return false;
	}
	mp_for_each_field(field, schema)
		if (field->required && !mp_field_present(field, obj))
			return false;
	return left <= 0;
}

bool mp_decode_object(enum mprot_kind kind, struct mp_object *obj, const void *attrs, int len,
		      struct mp_arena *arena)
{
	memset(obj, 0, sizeof(*obj));
	obj->kind = kind;
	return mp_decode(mp_kinds[kind].schema, obj, attrs, len, arena);
}
