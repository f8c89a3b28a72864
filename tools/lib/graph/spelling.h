/* SPDX-License-Identifier: GPL-2.0-only */
/* Names as people write them, and rates. Text that is returned is in the arena. */
#ifndef SPELLING_H
#define SPELLING_H

#include "text/values.h"

__printf(2, 3)
char *text_printf(struct mp_arena *arena, const char *fmt, ...);

/* To UTF-8. NULL if the bytes are not text in @charset. */
char *text_recode(struct mp_arena *arena, const char *charset, const char *bytes, size_t len);

/* Whether it is UTF-8, and has no control character. */
bool text_is_printable(const char *text);

/* For a message: as it is, unless that could upset a terminal. */
#define SHOWN(text)	(text_is_printable(text) ? (text) : MP_SAFE(text))

/* Turns no-break spaces into ordinary ones. */
void text_plain_spaces(char *text);

/* The one spelling of all that look alike: accents composed (NFC), and spaces plain. */
const char *text_name(struct mp_arena *arena, const char *name);

/* What is left of a name in letters, digits and "-": "Sao-Paulo". Never empty. */
const char *text_slug(struct mp_arena *arena, const char *name, size_t most);

/* Whether it can be a device's name, and part of an object's. */
bool text_is_device(const char *name);

/* In bits a second: "600M", "0.6Gbit". @what is for the error. */
bool rate_read(const char *what, const char *text, double *rate, struct mp_error *err);
const char *rate_text(char *buf, double rate);

#endif /* SPELLING_H */
