/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TRACE_H
#define TRACE_H

#include "ping_socket.h"

/*
 * Traces the target, and prints the hops and what they show: as lines, or as the JSON keys "hops",
 * "result" and "fault". Returns whether the trace has reached the egress.
 */
bool trace_target(struct pinger *p);

#endif /* TRACE_H */
