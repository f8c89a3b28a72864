/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OAM_COMMANDS_H
#define OAM_COMMANDS_H

#include "daemon/program.h"

enum mp_status oam_run(const struct mp_invocation *inv);
enum mp_status oam_show(const struct mp_invocation *inv);

#endif /* OAM_COMMANDS_H */
