/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The combined loss and delay measurement message (RFC 6374, section 3.3), whose sections are
 * cited here. The loss is "inferred": what both ends count is these messages themselves, so it
 * is measured whether or not data flows. Pure: also built in userspace.
 */
#ifndef _MPROT_LM_H
#define _MPROT_LM_H

#include "proto/meter.h"

#define MPROT_CHANNEL_LM	0x000e

#define MPROT_LM_LEN		76	/* without TLVs */
#define MPROT_LM_MAX_SENT	(MPROT_LM_LEN + 6)
#define MPROT_LM_MAX_LEN	256	/* our own limit */

#define MPROT_LM_SESSION_SHIFT	6	/* the DS field lies below */
#define MPROT_LM_PTP		3	/* section 3.4: seconds, then nanoseconds */

/* Section 3.1 */
enum mprot_lm_code {
	MPROT_LM_IN_BAND = 0x00,	/* of a query */
	MPROT_LM_NO_RESPONSE = 0x02,

	MPROT_LM_SUCCESS = 0x01,	/* of a response */
	MPROT_LM_FIRST_ERROR = 0x10,
	MPROT_LM_BAD_VERSION = 0x11,
	MPROT_LM_BAD_CODE = 0x12,
	MPROT_LM_BAD_FORMAT = 0x13,
	MPROT_LM_BAD_TLV = 0x17,
	MPROT_LM_RELEASED = 0x1b,
};

/* The places of timestamps, and of counters. */
enum {
	MPROT_LM_SENT,			/* by this message's sender */
	MPROT_LM_RECEIVED,		/* left for its receiver */
	MPROT_LM_QUERY_SENT,		/* in a response: those two of the query */
	MPROT_LM_QUERY_RECEIVED,
	MPROT_LM_PLACES
};

struct mprot_lm {
	u64 time[MPROT_LM_PLACES];
	u64 count[MPROT_LM_PLACES];
	u32 session;		/* and the DS field */
	u32 interval;		/* section 3.5.4, in milliseconds */
	u16 len;
	u8 version;
	u8 code;
	u8 query_format;	/* of timestamps */
	u8 response_format;
	bool response;
	bool one_class;		/* the T flag */
	bool wide;		/* the X flag: all counters have 64 bits */
	bool octets;		/* the B flag */
	bool has_interval;
	bool unknown_tlv;	/* a mandatory one; never sent */
};

/* Returns false if the message is malformed. @len may include the link's padding. */
bool mprot_lm_parse(const u8 *data, size_t len, struct mprot_lm *msg);
/* Returns the length, MPROT_LM_MAX_SENT at most. */
size_t mprot_lm_build(u8 *data, const struct mprot_lm *msg);

/* Turn a query, whose RECEIVED places are filled in, into its response, but for the SENT places. */
void mprot_lm_answer(struct mprot_lm *msg);

/* The counters of a whole response. */
struct mprot_reading mprot_lm_reading(const struct mprot_lm *msg);
u64 mprot_lm_timestamp(u64 ns);
/* The two-way channel delay (section 2.4) in ns, from a whole response; negative if unknown. */
s64 mprot_lm_delay(const struct mprot_lm *msg);

#endif /* _MPROT_LM_H */
