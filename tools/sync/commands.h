/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands of mplsprot-sync that are not every daemon's. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "daemon/program.h"
#include "settings.h"

enum mp_status run_daemon(const struct mp_invocation *inv);
enum mp_status run_once(const struct mp_invocation *inv);
enum mp_status run_list(const struct mp_invocation *inv);
enum mp_status run_status(const struct mp_invocation *inv);
enum mp_status run_topology(const struct mp_invocation *inv);
enum mp_status run_drain(const struct mp_invocation *inv);
enum mp_status run_undrain(const struct mp_invocation *inv);
enum mp_status run_switches(const struct mp_invocation *inv);

/* For those that can do without a file. Exits if there is one, and it is wrong. */
void read_settings_if_any(struct settings *settings, const struct mp_invocation *inv);

#endif /* COMMANDS_H */
