/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A probe is the self-ping of RFC 7746, repeated for ever. It is a UDP datagram for this router
 * itself, sent down an LSP. Whatever router the LSP ends at forwards it back as it would any other,
 * so its return shows that every label on the way is in place.
 *
 * Silence shows less, as a filter may drop the probes, or the far end lack a route back. So only
 * probes that have come back can fail the trigger by stopping. Until then it is "unverified".
 */
#ifndef _MPROT_PROBE_H
#define _MPROT_PROBE_H

#include "model/trigger.h"

/* Under the state lock. */
struct mprot_probe {
	struct mprot_trigger *trigger;
	struct mprot_listener *by_session;
	struct mprot_timer timer;
	u64 session;
	u64 rx_packets;
	u64 tx_packets;
	u16 port;	/* UDP source */
	u8 missed;	/* sent since one last came back, up to the multiplier */
	u8 extras;	/* sent out of turn for the latest recheck */
};

extern const struct mprot_trigger_ops mprot_probe_trigger;

static inline struct mprot_probe *mprot_probe(const struct mprot_trigger *trigger)
{
	return trigger->parts.state;
}

#endif /* _MPROT_PROBE_H */
