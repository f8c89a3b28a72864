/* SPDX-License-Identifier: GPL-2.0-only */
/* From objects to the words that the parser takes. */
#ifndef MP_FORMAT_H
#define MP_FORMAT_H

#include <stdio.h>

#include "text/values.h"

/*
 * What follows the name, each word after a space, but never a BFD key.
 * @defaults keeps the options that have theirs.
 */
void mp_format_settings(FILE *to, const struct mp_object *obj, bool defaults);

/* A line of a configuration file, with any BFD key, or nothing where none is needed. */
void mp_format_line(FILE *to, const struct mp_object *obj);

#endif /* MP_FORMAT_H */
