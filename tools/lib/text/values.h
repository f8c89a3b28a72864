/* SPDX-License-Identifier: GPL-2.0-only */
/* Values as text, spelt so that words.h reads them back. */
#ifndef MP_VALUES_H
#define MP_VALUES_H

#include <stdio.h>

#include "model/schema.h"

/* Long enough for a name, or for a stack of labels. Longer text ends in "...". */
#define MP_TEXT_SIZE	160

#define MP_PPM_PER_PERCENT	10000

struct mp_unit {
	const char *name;
	uint32_t usec;
};

extern const struct mp_unit mp_units[];	/* greatest first, up to a NULL name */

/* Each returns its text, which may be in @buf. */
const char *mp_safe_text(char *buf, const char *bytes);
const char *mp_time_text(char *buf, uint64_t usec);
const char *mp_percent_text(char *buf, uint64_t ppm);
const char *mp_date_text(char *buf, uint64_t nsec);
const char *mp_owner_text(char *buf, uint8_t owner);
const char *mp_value_text(char *buf, const struct mp_field *field, uint64_t value);
const char *mp_labels_text(char *buf, const struct mp_labels *labels);
const char *mp_address_text(char *buf, const struct mp_hop *hop);
const char *mp_mep_text(char *buf, const struct mp_trigger *trigger, const struct mp_mep *mep);
const char *mp_key_text(char *buf, const struct mp_object *obj);

/* The same, in a buffer that lasts to the end of the enclosing block. */
#define MP_BUF			((char [MP_TEXT_SIZE]) { 0 })
#define MP_SAFE(bytes)		mp_safe_text(MP_BUF, bytes)
#define MP_OWNER_TEXT(owner)	mp_owner_text(MP_BUF, owner)
#define MP_VALUE(field, value)	mp_value_text(MP_BUF, field, value)
#define MP_KEY_TEXT(obj)	mp_key_text(MP_BUF, obj)

void mp_put_text(FILE *to, const char *text);

/* These write a space before each word. @via is the keyword before the address. */
void mp_put_word(FILE *to, const char *word);
void mp_put_pair(FILE *to, const char *keyword, const char *value);
void mp_put_hop(FILE *to, const struct mp_hop *hop, const char *via);	/* nothing for NULL */

#endif /* MP_VALUES_H */
