/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From words to objects.
 *
 * Commands and files share one grammar. Each kind of object has a parser for the words that give
 * it its structure, and leaves any other word to the options in its schema. rules.h then fills in
 * the defaults and checks the whole, so an object that parses is one that the module should take.
 * format.h writes words that parse to the same object.
 *
 * Each function takes all the words that follow "OBJECT VERB", and fills an object that is zeroed
 * but for its kind.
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
