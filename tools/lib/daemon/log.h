/* SPDX-License-Identifier: GPL-2.0-only */
/* A daemon's log, on its standard error. */
#ifndef MP_LOG_H
#define MP_LOG_H

#include <syslog.h>

#include "base/util.h"

/* @priority is one of syslog's. It is written only if the journal is what reads the log. */
void __printf(2, 3) mp_log(int priority, const char *fmt, ...);

/* For a condition that lasts: says nothing if @text is what was @told last. */
void mp_log_change(struct mp_error *told, int priority, const char *text);

#endif /* MP_LOG_H */
