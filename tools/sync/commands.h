/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands of mplsprot-sync that are not every daemon's. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "daemon/program.h"

enum mp_status run_daemon(const struct mp_invocation *inv);
enum mp_status run_once(const struct mp_invocation *inv);
enum mp_status run_list(const struct mp_invocation *inv);
enum mp_status run_status(const struct mp_invocation *inv);
enum mp_status run_topology(const struct mp_invocation *inv);

#endif /* COMMANDS_H */
