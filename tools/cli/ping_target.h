/* SPDX-License-Identifier: GPL-2.0-only */
/* How this router would send the traffic of what is to be tested. */
#ifndef PING_TARGET_H
#define PING_TARGET_H

#include "ping_words.h"

struct ping_target {
	struct echo_fecs fecs;		/* the last is the LSP's own */
	struct echo_downstream first;	/* this router's own mapping, with the tunnels that it starts */
	struct mp_labels labels;
	struct link_address next_hop;
	int index;
	uint32_t mtu;
	struct neighbour source;
};

/* Allocates in @arena. It warns of a daemon that cannot be asked, and goes on without. */
bool ping_find_target(const struct ping_words *w, struct ping_target *t, struct mp_arena *arena,
		      struct mp_error *err);

#endif /* PING_TARGET_H */
