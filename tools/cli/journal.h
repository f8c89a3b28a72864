/* SPDX-License-Identifier: GPL-2.0-only */
/* What "monitor" and "monitor journal" share. */
#ifndef MONITOR_H
#define MONITOR_H

#include "module/client.h"

/* One line, on the standard output. */
void monitor_print_state(const struct mp_object *obj, bool resync);

/* Until SIGTERM or SIGINT. @buffer is as for mp_listen(), and @limit as in struct history. */
enum mp_status run_journal(int buffer, uint32_t limit);

#endif /* MONITOR_H */
