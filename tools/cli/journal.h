/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef JOURNAL_H
#define JOURNAL_H

#include "model/model.h"

/* Prints one line, on the standard output. */
typedef void journal_print_fn(const struct mp_object *obj, bool resync);

/* Until SIGTERM or SIGINT. @buffer is as for mp_listen(), and @limit as in struct history. */
enum mp_status run_journal(journal_print_fn *print, int buffer, uint32_t limit);

#endif /* JOURNAL_H */
