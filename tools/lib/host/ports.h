/* SPDX-License-Identifier: GPL-2.0-only */
/* Which of the router's interfaces the module takes packets from. */
#ifndef PORTS_H
#define PORTS_H

#include "config/config.h"
#include "host/stock.h"

/* By this name or another. */
bool is_port(const struct mp_config *live, struct stock *stock, const char *name);

/* Whether stock MPLS takes packets from @dev that have passed no port. */
bool takes_unseen_labels(const struct mp_config *live, struct stock *stock,
			 const struct interface *dev);

#endif /* PORTS_H */
