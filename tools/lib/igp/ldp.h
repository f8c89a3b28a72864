/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The labels that ldpd knows. It keeps those of every peer, and not only of a route's next hop,
 * which is what makes an alternate possible. A peer is a neighbour, or has a targeted session.
 */
#ifndef IGP_LDP_H
#define IGP_LDP_H

#include "igp/area.h"

/* In place of a peer's ID. */
#define LDP_SELF	0

struct ldp_peer {
	uint32_t id;			/* its LSR ID, in network order */
	struct neighbour transport;	/* the address of its session */

	MP_LIST(struct neighbour) links;	/* where it says Hello */
};

/* A zeroed one knows nothing. */
struct ldp {
	struct mp_arena arena;
	struct map labels, prefixes;
	uint64_t digest;

	MP_LIST(struct ldp_peer) peers;
};

void ldp_read(struct ldp *ldp, const char *text);
/* @link may be NULL. */
void ldp_add_peer(struct ldp *ldp, uint32_t id, const struct neighbour *transport,
		  const struct neighbour *link);
void ldp_add_label(struct ldp *ldp, uint32_t peer, const struct prefix *prefix, uint32_t label);
void ldp_free(struct ldp *ldp);

/* What the peer has advertised, which may be implicit null; or NO_LABEL. */
uint32_t ldp_label(const struct ldp *ldp, uint32_t peer, const struct prefix *prefix);
/* What a label of its own stands for, or NULL. */
const struct prefix *ldp_prefix(const struct ldp *ldp, uint32_t peer, uint32_t label);

/* "18", "imp-null" or "exp-null", as ldpd prints them. */
bool ldp_parse_label(const char *text, int family, uint32_t *label);

#endif /* IGP_LDP_H */
