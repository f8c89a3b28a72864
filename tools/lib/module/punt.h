/* SPDX-License-Identifier: GPL-2.0-only */
/* The packets that the module hands up. Functions return as those of client.h do. */
#ifndef MP_PUNT_H
#define MP_PUNT_H

#include "module/client.h"

#define MP_PUNTS	(MPROT_PUNT_ECHO + 1)

/* As mpls_protect.h describes it. What is absent is 0. */
struct mp_punt {
	uint32_t reason;	/* enum mprot_punt, or one from a newer module */
	uint32_t ifindex, out_ifindex, mtu;
	bool local;
	uint64_t time;
	const uint8_t *stack, *data;
	size_t stack_len, len;
};

struct mp_punt_tally {
	uint64_t delivered, over_rate, over_source_rate, lost;
};

/* @punt lasts until the call returns. */
typedef void mp_punt_fn(const struct mp_punt *punt, void *ctx);

/* Opens @c as the namespace's listener, which is then good for nothing else. */
int mp_punt_open(struct mp_client *c, uint32_t rate, uint32_t source_rate);
/* Packets that are queued meanwhile are not passed on. */
int mp_punt_set_rates(struct mp_client *c, uint32_t rate, uint32_t source_rate);
/* Passes on one packet, and never waits. -EAGAIN if none is queued, -ENOENT if the module has gone. */
int mp_punt_read(struct mp_client *c, mp_punt_fn *take, void *ctx);

/* These take an ordinary client. */
int mp_punt_tallies(struct mp_client *c, struct mp_punt_tally tallies[MP_PUNTS]);
/* @data starts with its labels. */
int mp_punt_inject(struct mp_client *c, int ifindex, const void *data, size_t len);

#endif /* MP_PUNT_H */
