/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * "ping" and "trace".
 *
 * Both work out how this router would send the target's traffic (ping_target.c), and then send echo
 * requests just so, as whole frames (ping_socket.c). Since those pass neither the bindings nor the
 * routes here, they can take a standby path and move nothing.
 */
#ifndef PING_H
#define PING_H

#include "cli.h"

enum mp_status run_ping(const struct command *cmd, struct mp_parser *p);
enum mp_status run_trace(const struct command *cmd, struct mp_parser *p);

#endif /* PING_H */
