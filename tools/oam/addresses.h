/* SPDX-License-Identifier: GPL-2.0-only */
/* Which VRF each device is in, and the addresses that this router can answer from. */
#ifndef OAM_ADDRESSES_H
#define OAM_ADDRESSES_H

#include "host/rtnl.h"

struct oam_device {
	int index;
	int master;
	bool is_vrf, is_loopback;
};

struct oam_address {
	int index;
	int family;
	uint8_t bytes[16];
};

/* A zeroed one is closed. */
struct oam_addresses {
	struct nl_sock *events;
	bool outdated;
	uint64_t no_read_before;
	struct mp_arena arena;

	MP_LIST(struct oam_device) devices;	/* by index */
	MP_LIST(struct oam_address) all;	/* those of global scope that are in use */
};

bool oam_addresses_open(struct oam_addresses *a, struct mp_error *err);
void oam_addresses_close(struct oam_addresses *a);
/* Reads them anew if they have changed. So a router that has nothing to answer does no work. */
bool oam_addresses_update(struct oam_addresses *a, struct mp_error *err);

/* The index of the VRF, or 0 for the default one. */
int oam_vrf_of(const struct oam_addresses *a, int ifindex);

/* The address that best names @port to someone in @vrf. NULL if there is none of that family. */
const uint8_t *oam_address_for(const struct oam_addresses *a, int family, int port, int vrf);

#endif /* OAM_ADDRESSES_H */
