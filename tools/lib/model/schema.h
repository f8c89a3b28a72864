/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Tables that tie each member of the model to its attribute and its name.
 * Encoding, decoding and printing follow them; for a field with an @option, so
 * do parsing, defaults, "save" and help.
 */
#ifndef MP_SCHEMA_H
#define MP_SCHEMA_H

#include "model/model.h"
#include "model/names.h"

enum mp_type {
	MP_UNUSED,
	MP_FLAG,	/* bool */
	MP_STRING,	/* const char *: the name of an object */
	MP_DEVICE,	/* const char *: any bytes */
	MP_IPV4,	/* struct in_addr * */
	MP_IPV6,	/* struct in6_addr * */
	MP_LABELS,	/* struct mp_labels */
	MP_MAP,		/* struct mp_map */
	MP_MEP,		/* struct mp_mep *, in a trigger */
	MP_SECRET,	/* struct mp_bytes: written only to files */
	MP_OWNERS,	/* struct mp_bytes */
	MP_NAMES,	/* struct mp_names: a repeated string */
	MP_NEST,	/* a pointer to a structure */
	MP_NESTS,	/* MP_LIST() of structures: a repeated nest */

	/* Numbers, as wide as their attribute. They differ in how they are written. */
	MP_NUMBER,
	MP_HEX,
	MP_BOOL,
	MP_ENUM,
	MP_OWNER,	/* a name in text, if it has one */
	MP_TIME,	/* microseconds */
	MP_PERCENT,	/* parts per million */
	MP_DATE,	/* nanoseconds of CLOCK_REALTIME */
};

enum mp_role {
	MP_KEY		= 1 << 0,	/* says which object is meant */
	MP_CONFIG	= 1 << 1,
	MP_SET		= 1 << 2,	/* carried by a SET request */
	MP_STATE	= 1 << 3,
	MP_STATS	= 1 << 4,
	MP_ALL		= (1 << 5) - 1,
};

struct mp_condition {
	bool (*holds)(const struct mp_object *obj);
	const char *text;		/* completes "OPTION applies only ..." */
};

/* "NAME" or "NAME VALUE", anywhere among an object's words. */
struct mp_option {
	const char *help;
	uint32_t min, max, preset;
	uint32_t (*preset_for)(const struct mp_object *obj);	/* if it is not always @preset */
	const struct mp_condition *only;
	bool optional;		/* a number that has no default */
	bool late;		/* is written after the others */
};

struct mp_field {
	const char *name;
	enum mp_type type;
	unsigned int roles;
	uint16_t attr, offset, size;
	bool required;
	const struct mp_option *option;
	const char *const *names;	/* MP_ENUM */
	const struct mp_schema *nest;	/* MP_NEST and MP_NESTS */
};

struct mp_room;

struct mp_schema {
	const struct mp_field *fields;	/* indexed by attribute */
	unsigned int count;
	size_t size;

	/* rows.h makes these from @fields. A set of fields has the MP_BIT() of each attribute. */
	bool (*encode)(struct mp_room *room, const void *obj);
	bool (*decode)(void *obj, const void *attrs, int len, struct mp_arena *arena);
	uint64_t (*given)(const void *obj);	/* the options and secrets that it has */
	uint64_t (*unset)(const void *obj);	/* the options that it lacks, which have a default */
};

struct mp_kind {
	const struct mp_schema *schema;
	uint8_t new, del, get, set, event;	/* commands, or 0 */
	uint16_t missing_ok, owner, share;	/* attributes, or 0 */
	uint16_t in_event;			/* the attribute of OBJECTS_NTF that holds one */
};

extern const struct mp_kind mp_kinds[MP_KINDS];
extern const struct mp_schema mp_config_event_schema;

/* Unused attributes come too: they have no name, role or option. */
#define mp_for_each_field(field, schema)				\
	for (const struct mp_field *field = (schema)->fields + 1,	\
	     *field##_end = (schema)->fields + (schema)->count; field < field##_end; field++)

/* The first field of @set that is after the attribute @attr, or NULL. */
static inline const struct mp_field *mp_field_after(const struct mp_schema *schema, uint64_t set,
						    unsigned int attr)
{
	uint64_t rest = set >> attr >> 1;

	return rest ? &schema->fields[attr + 1 + __builtin_ctzll(rest)] : NULL;
}

#define mp_for_each_field_in(field, schema, set)				\
	for (const struct mp_field *field = mp_field_after(schema, set, 0);	\
	     field; field = mp_field_after(schema, set, field->attr))

#define MP_MEMBER(type, field, obj)	(*(type *)((char *)(obj) + (field)->offset))

static inline bool mp_field_is_number(const struct mp_field *field)
{
	return field->type >= MP_NUMBER;
}

static __always_inline bool mp_field_present(const struct mp_field *field, const void *obj)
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
	case MP_MEP:
	case MP_NEST:
		return MP_MEMBER(void *, field, obj);
	case MP_LABELS:
	case MP_MAP:
	case MP_SECRET:
	case MP_OWNERS:
	case MP_NAMES:
	case MP_NESTS:
		return MP_MEMBER(struct mp_list, field, obj).count;
	default:
		return *(const uint64_t *)obj & MP_BIT(field->attr);
	}
}

/* For options. */
static inline bool mp_has_preset(const struct mp_field *field)
{
	return mp_field_is_number(field) && !field->option->optional;
}

static inline uint32_t mp_preset(const struct mp_field *field, const struct mp_object *obj)
{
	return field->option->preset_for ? field->option->preset_for(obj) : field->option->preset;
}

void mp_field_clear(const struct mp_field *field, void *obj);

/* For numbers. */
uint64_t mp_field_get(const struct mp_field *field, const void *obj);
void mp_field_set(const struct mp_field *field, void *obj, uint64_t value);

uint8_t mp_owner(const struct mp_object *obj);
void mp_set_owner(struct mp_object *obj, uint8_t owner);

#endif /* MP_SCHEMA_H */
