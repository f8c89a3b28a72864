/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output that is written as it is made. Each call prints JSON or "name value"
 * text. A name is written with "-", which JSON keys have as "_"; it is NULL for
 * the items of an array.
 */
#ifndef OUT_H
#define OUT_H

#include "model/schema.h"

struct out_options {
	bool json;
	bool stats;
};

extern struct out_options out;

void out_open(const char *name, char bracket);
void out_close(char bracket);
void out_string(const char *name, const char *value);
void out_flag(const char *name, bool value);
void out_number(const char *name, uint64_t value);

/* The fields that have one of @roles; in JSON, all of them. */
void out_fields(const struct mp_schema *schema, const void *obj, unsigned int roles);

/* The inside of an object: its settings in the grammar's words, then its state. */
void out_object_fields(const struct mp_object *obj);
void out_object(const struct mp_object *obj);

#endif /* OUT_H */
