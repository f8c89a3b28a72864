/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The loops over a table's rows that run for every object, of which there may be a million.
 *
 * schema.c compiles them once for each table. The table is then a constant, so a loop unrolls,
 * and of each row there is left only the test of one member and the code for its type. An object
 * has few of the fields that it could have: to interpret the rows would take most of its time.
 * Nothing but speed depends on the compiler doing so.
 */
#ifndef MP_ROWS_H
#define MP_ROWS_H

#include "model/attr.h"

#define mp_for_each_row(field, fields, count)						\
	for (const struct mp_field *field = (fields) + 1; field < (fields) + (count); field++)

static __always_inline bool mp_rows_encode(const struct mp_field *fields, unsigned int count,
					   struct mp_room *room, const void *obj)
{
#pragma GCC unroll 64
	mp_for_each_row(field, fields, count)
		if (mp_field_present(field, obj) && field->roles & room->roles &&
		    !mp_field_encode(room, field, &MP_MEMBER(char, field, obj)))
			return false;
	return true;
}

static __always_inline bool mp_rows_take(const struct mp_field *fields, unsigned int count, void *obj,
					 const struct nlattr *attr, struct mp_arena *arena)
{
	unsigned int type = attr->nla_type & NLA_TYPE_MASK;
	size_t len = attr->nla_len - NLA_HDRLEN;
	bool ok = true;

	/* What follows a "return" would be outside the loop, and not be unrolled with it. */
#pragma GCC unroll 64
	mp_for_each_row(field, fields, count)
		if (field->attr == type)
			ok = mp_field_decode(field, obj, (char *)attr + NLA_HDRLEN, len, arena);
	return ok;
}

static __always_inline bool mp_rows_decode(const struct mp_field *fields, unsigned int count,
					   void *obj, const void *attrs, int len,
					   struct mp_arena *arena)
{
	while (len >= NLA_HDRLEN) {
		const struct nlattr *attr = attrs;

		if (attr->nla_len < NLA_HDRLEN || attr->nla_len > len)
			return false;
		attrs += NLA_ALIGN(attr->nla_len);
		len -= NLA_ALIGN(attr->nla_len);
		if (!mp_rows_take(fields, count, obj, attr, arena))
			return false;
	}
#pragma GCC unroll 64
	mp_for_each_row(field, fields, count)
		if (field->required && !mp_field_present(field, obj))
			return false;
	return len <= 0;
}

static __always_inline uint64_t mp_rows_given(const struct mp_field *fields, unsigned int count,
					      const void *obj)
{
	uint64_t numbers = 0, others = 0;

#pragma GCC unroll 64
	mp_for_each_row(field, fields, count) {
		if (field->option && mp_field_is_number(field))
			numbers |= MP_BIT(field->attr);
		else if ((field->option || field->type == MP_SECRET) && mp_field_present(field, obj))
			others |= MP_BIT(field->attr);
	}
	return (numbers & *(const uint64_t *)obj) | others;
}

static __always_inline uint64_t mp_rows_unset(const struct mp_field *fields, unsigned int count,
					      const void *obj)
{
	uint64_t presets = 0;

#pragma GCC unroll 64
	mp_for_each_row(field, fields, count)
		if (field->option && mp_has_preset(field))
			presets |= MP_BIT(field->attr);
	return presets & ~*(const uint64_t *)obj;
}

/* Defines the schema @name of struct mp_OWNER, from the first @count rows of OWNER_fields. */
#define MP_DEFINE_SCHEMA(linkage, name, owner, count)					\
	static bool name##_encode(struct mp_room *room, const void *obj)		\
	{										\
		return mp_rows_encode(owner##_fields, count, room, obj);		\
	}										\
	static bool name##_decode(void *obj, const void *attrs, int len,		\
				  struct mp_arena *arena)				\
	{										\
		return mp_rows_decode(owner##_fields, count, obj, attrs, len, arena);	\
	}										\
	static uint64_t name##_given(const void *obj)					\
	{										\
		return mp_rows_given(owner##_fields, count, obj);			\
	}										\
	static uint64_t name##_unset(const void *obj)					\
	{										\
		return mp_rows_unset(owner##_fields, count, obj);			\
	}										\
	linkage const struct mp_schema name = {						\
		owner##_fields, count, sizeof(struct mp_##owner),			\
		name##_encode, name##_decode, name##_given, name##_unset,		\
	}

#endif /* MP_ROWS_H */
