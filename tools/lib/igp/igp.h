/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What FRR knows of the whole network: the areas of its interior gateway protocol (IGP), and the
 * labels of the Label Distribution Protocol (LDP). Each of its daemons has a reader here, which
 * takes what that prints for its commands. What is not understood is left out.
 */
#ifndef IGP_H
#define IGP_H

#include "igp/area.h"
#include "igp/ldp.h"

enum frr_daemon { FRR_ISISD, FRR_OSPFD, FRR_LDPD, FRR_BFDD, FRR_DAEMONS };

/* A zeroed one knows nothing. */
struct igp {
	struct mp_arena arena;
	struct ldp ldp;

	MP_LIST(struct igp_area *) areas;		/* in the order in which routes prefer them */
	MP_LIST(struct neighbour) bfd_peers;		/* bfdd's single-hop ones; some lack a device */
};

struct frr_reader {
	const char *daemon;
	const char *commands;	/* a line for each */
	void (*read)(struct igp *igp, const char *text);
};

extern const struct frr_reader frr_readers[FRR_DAEMONS];

void isis_read(struct igp *igp, const char *text);
void ospf_read(struct igp *igp, const char *text);

struct igp_area *igp_add_area(struct igp *igp, uint64_t self, uint32_t costed_out);
/* Equal for equal knowledge. */
uint64_t igp_digest(const struct igp *igp);
void igp_free(struct igp *igp);

/* In the first area that has it; or NULL. */
const struct igp_adjacency *igp_adjacency(const struct igp *igp, const struct neighbour *n);

#endif /* IGP_H */
