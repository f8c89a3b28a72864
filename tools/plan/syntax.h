/* SPDX-License-Identifier: GPL-2.0-only */
/* libcgraph's parser of DOT, made to behave alike in all its versions. */
#ifndef SYNTAX_H
#define SYNTAX_H

#include <cgraph.h>

#include "text/values.h"

/* The one graph in @text, for agclose(); or NULL. */
Agraph_t *syntax_parse(const char *text, struct mp_error *err);

#endif /* SYNTAX_H */
