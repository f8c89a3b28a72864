/* SPDX-License-Identifier: GPL-2.0-only */
/* What the outputs of "ping" and "trace" have in common. */
#ifndef PING_PRINT_H
#define PING_PRINT_H

#include "ping_socket.h"

#define NSEC_PER_MSEC	1e6

/* The start of the first line, or the JSON's first keys. */
void ping_print_target(const struct pinger *p, const char *verb);

/* "label 100", "labels 9000/100" or "no label". */
const char *ping_labels_text(char *buf, struct mp_labels labels);
void ping_json_labels(const char *name, struct mp_labels labels);

/* By its own word, if the reply has that, or else where the reply came from. */
const struct neighbour *ping_router_of(const struct echo_response *r);
/* Those that the request came with, if the reply tells. */
bool ping_labels_of(const struct echo_response *r, struct mp_labels *labels, struct mp_arena *arena);

/* The keys of a reply. */
void ping_json_response(const struct echo_response *r, struct mp_arena *arena);

#endif /* PING_PRINT_H */
