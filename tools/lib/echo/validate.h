/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether a FEC matches its label: RFC 8029, section 4.4.1, and RFC 8287, section 7.4.
 * Each check returns ECHO_CODE_NONE if it does, and ECHO_CODE_NO_MAPPING if the router cannot tell.
 */
#ifndef ECHO_VALIDATE_H
#define ECHO_VALIDATE_H

#include "echo/follow.h"

/* The router switches the label. */
enum echo_code echo_check_transit(const struct echo_router *r, const struct echo_fec *fec,
				  const struct echo_outcome *outcome, struct mp_arena *arena);

/*
 * The FEC's LSP ends here, on the interface @index. @label is the one that may be its own, or
 * implicit null if none is left. @used tells whether it was: if not, the hop before has popped that.
 */
enum echo_code echo_check_egress(const struct echo_router *r, const struct echo_fec *fec,
				 uint32_t label, int index, bool *used);

/* Whether that interface has the address. An unnumbered one borrows the loopback's. */
bool echo_interface_has(const struct interfaces *ifs, int index, const struct neighbour *address);

#endif /* ECHO_VALIDATE_H */
