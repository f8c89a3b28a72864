/* SPDX-License-Identifier: GPL-2.0-only */
/* The words of a binding, after its label or device. */
#ifndef MP_PARSE_LSP_H
#define MP_PARSE_LSP_H

#include "text/words.h"

bool mp_parse_lsp(struct mp_parser *p, struct mp_object *obj);
bool mp_parse_ingress(struct mp_parser *p, struct mp_object *obj);

#endif /* MP_PARSE_LSP_H */
