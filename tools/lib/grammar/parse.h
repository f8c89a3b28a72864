/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From words to objects. Each function takes all the words that follow "OBJECT
 * VERB", and fills an object that is zeroed but for its kind.
 */
#ifndef MP_PARSE_H
#define MP_PARSE_H

#include "text/words.h"

/* After "add" or "replace". Options that are left out get their defaults. */
bool mp_parse_object(struct mp_parser *p, struct mp_object *obj);

/* After "del" or "show". */
bool mp_parse_key(struct mp_parser *p, struct mp_object *obj);

/* After "set". The namespace's options add to those that @obj has. */
bool mp_parse_set(struct mp_parser *p, struct mp_object *obj);

#endif /* MP_PARSE_H */
