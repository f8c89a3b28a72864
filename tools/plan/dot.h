/* SPDX-License-Identifier: GPL-2.0-only */
/* Topologies in Graphviz's DOT. */
#ifndef DOT_H
#define DOT_H

#include "graph/network.h"

/* Reads and finishes a topology in Graphviz's DOT, however it was saved. */
bool dot_read(struct network *net, FILE *file, struct mp_error *err);

#endif /* DOT_H */
