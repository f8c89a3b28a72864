/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Getting an ICMP error to the sender of a labelled packet (RFC 3032, section 2.3).
 *
 * A route to its source address proves little. The packet may be a VPN's, whose addresses mean
 * something else here, or nothing; and a default route matches them all. So a route is used only
 * where the labels show which table the packet belongs to. Otherwise the error goes on down the
 * LSP, to a router that knows. That always finds the right table, but not past a break in the LSP.
 */
#ifndef OAM_ERRORS_H
#define OAM_ERRORS_H

#include "addresses.h"
#include "counters.h"
#include "settings.h"

struct oam_errors {
	struct mp_client *client;
	struct oam_addresses addresses;
	struct nl_sock *routes;
	int raw4, raw6;			/* the second is -1 if IPv6 is turned off */
	uint64_t quiet_until;		/* no trouble is logged before */
};

/* Close it even if that fails. A zeroed one may be closed too. */
bool oam_errors_open(struct oam_errors *e, struct mp_client *client, struct mp_error *err);
void oam_errors_close(struct oam_errors *e);

/* Returns what has become of it. */
enum oam_count oam_errors_send(struct oam_errors *e, const struct oam_packet *p, enum oam_return way);

#endif /* OAM_ERRORS_H */
