/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FATE_PRINT_H
#define FATE_PRINT_H

#include "fate/fate.h"

/* As fate_follow(), and prints the steps: as lines, or as the JSON key "now". */
void fate_print(struct router *r, const struct mp_lsp *lsp, struct mp_arena *arena);

#endif /* FATE_PRINT_H */
