/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Tells what a file is that should have been DOT, and what to do about it. Ask only once it has
 * been refused, so that no valid file is misjudged. @err is left alone if the format is unknown.
 */
#ifndef FOREIGN_H
#define FOREIGN_H

#include "base/util.h"

void foreign_explain_bytes(const char *bytes, size_t len, struct mp_error *err);
void foreign_explain_text(const char *text, struct mp_error *err);

#endif /* FOREIGN_H */
