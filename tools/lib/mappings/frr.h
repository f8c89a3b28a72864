/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading mappings from what FRR's daemons print. What is not understood is left out. */
#ifndef MAPPINGS_FRR_H
#define MAPPINGS_FRR_H

#include "echo/mapping.h"

typedef bool frr_mappings_fn(const char *text, const struct interfaces *ifs,
			     struct echo_mappings *table, struct mp_error *err);

frr_mappings_fn ldp_mappings, isis_mappings, ospf_mappings;

#endif /* MAPPINGS_FRR_H */
