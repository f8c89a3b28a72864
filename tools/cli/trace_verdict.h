/* SPDX-License-Identifier: GPL-2.0-only */
/* What a trace has shown: where the LSP ends, breaks or goes astray. */
#ifndef TRACE_VERDICT_H
#define TRACE_VERDICT_H

#include "echo/trace.h"

const struct neighbour *next_router(const struct echo_downstream *d);

/* The labels that reach a hop, by its own word or else by that of the hop before. */
bool labels_at(const struct echo_step *step, struct mp_labels *labels, struct mp_arena *arena);

/* A sentence, or the JSON keys "result" and "fault". @size is that of the requests, or 0. */
void trace_print_verdict(const struct echo_trace *t, enum echo_trace_end end, size_t size);

#endif /* TRACE_VERDICT_H */
