/* SPDX-License-Identifier: GPL-2.0-only */
/* What becomes of the packets that are handed up. Each ends in one counter. */
#ifndef OAM_COUNTERS_H
#define OAM_COUNTERS_H

#include <stdio.h>

#include "module/punt.h"

/* The reasons that a counter applies to. */
#define OAM_FOR_ECHO	(1 << MPROT_PUNT_ECHO)
#define OAM_FOR_TOO_BIG	(1 << MPROT_PUNT_TOO_BIG)
#define OAM_FOR_ICMP	(1 << MPROT_PUNT_TTL | OAM_FOR_TOO_BIG)
#define OAM_FOR_ALL	(OAM_FOR_ECHO | OAM_FOR_ICMP)

/* In the order of "show". mplsprot-oam(8) explains each. */
#define OAM_COUNTS(X)						\
	X(OVER_RATE, "over-rate", ALL)				\
	X(OVER_SOURCE_RATE, "over-source-rate", ALL)		\
	X(LOST, "lost", ALL)					\
	X(BAD_HEADER, "bad-header", ALL)			\
	X(BAD_SOURCE, "bad-source", ALL)			\
	X(NOT_ALLOWED, "not-allowed", ALL)			\
	X(ECHO_REPLIED, "replied", ECHO)			\
	X(ECHO_NO_REPLY, "no-reply", ECHO)			\
	X(ECHO_MALFORMED, "malformed", ECHO)			\
	X(ECHO_BUSY, "busy", ECHO)				\
	X(ICMP_ROUTED, "sent-by-route", ICMP)			\
	X(ICMP_LABELLED, "sent-down-lsp", ICMP)			\
	X(ICMP_ABOUT_ERROR, "icmp-error", ICMP)			\
	X(ICMP_LATER_FRAGMENT, "later-fragment", ICMP)		\
	X(ICMP_MULTICAST, "multicast", ICMP)			\
	X(ICMP_MAY_FRAGMENT, "may-fragment", TOO_BIG)		\
	X(ICMP_NO_ADDRESS, "no-address", ICMP)			\
	X(ICMP_NO_WAY_BACK, "no-way-back", ICMP)		\
	X(SEND_FAILED, "send-failed", ALL)

#define OAM_COUNT_ID(id, name, reasons)	OAM_##id,

enum oam_count {
	OAM_COUNTS(OAM_COUNT_ID)
	OAM_COUNTERS
};

struct oam_counters {
	uint64_t of[MP_PUNTS][OAM_COUNTERS];
};

/* The words for the reasons, in the file and in "show", up to a NULL. */
extern const char *const oam_reason_names[MP_PUNTS + 1];

/* The daemon's answer to "show", with what the module has counted for it. */
void oam_counters_write(const struct oam_counters *counters, const struct mp_punt_tally *tallies,
			FILE *to);

#endif /* OAM_COUNTERS_H */
