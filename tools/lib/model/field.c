// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "model/schema.h"

void mp_field_clear(const struct mp_field *field, void *obj)
{
	memset(&MP_MEMBER(char, field, obj), 0, field->size);
	*(uint64_t *)obj &= ~MP_BIT(field->attr);
}

uint64_t mp_field_get(const struct mp_field *field, const void *obj)
{
	switch (field->size) {
	case 1:
		return MP_MEMBER(uint8_t, field, obj);
	case 2:
		return MP_MEMBER(uint16_t, field, obj);
	case 4:
		return MP_MEMBER(uint32_t, field, obj);
	default:
		return MP_MEMBER(uint64_t, field, obj);
	}
}

void mp_field_set(const struct mp_field *field, void *obj, uint64_t value)
{
	switch (field->size) {
	case 1:
		MP_MEMBER(uint8_t, field, obj) = value;
		break;
	case 2:
		MP_MEMBER(uint16_t, field, obj) = value;
		break;
	case 4:
		MP_MEMBER(uint32_t, field, obj) = value;
		break;
	default:
		MP_MEMBER(uint64_t, field, obj) = value;
	}
	*(uint64_t *)obj |= MP_BIT(field->attr);
}

static const struct mp_field *owner_field(const struct mp_object *obj)
{
	return &mp_kinds[obj->kind].schema->fields[mp_kinds[obj->kind].owner];
}

uint8_t mp_owner(const struct mp_object *obj)
{
	return mp_kinds[obj->kind].owner ? mp_field_get(owner_field(obj), obj) : 0;
}

void mp_set_owner(struct mp_object *obj, uint8_t owner)
{
	mp_field_set(owner_field(obj), obj, owner);
}
