// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "schema.h"

bool mp_field_present(const struct mp_field *field, const void *obj)
{
	switch (field->type) {
	case MP_UNUSED:
		return false;
	case MP_FLAG:
		return MP_MEMBER(bool, field, obj);
	case MP_STRING:
	case MP_DEVICE:
	case MP_IPV4:
	case MP_IPV6:
	case MP_NEST:
		return MP_MEMBER(void *, field, obj);
	case MP_LABELS:
	case MP_NAMES:
	case MP_NESTS:
		return MP_MEMBER(struct mp_list, field, obj).count;
	default:
		return *(const uint64_t *)obj & MP_BIT(field->attr);
	}
}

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
