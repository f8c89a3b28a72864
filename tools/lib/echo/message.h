/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * LSP ping's echo requests and replies (RFC 8029, section 3).
 *
 * A request goes down an LSP as data would, in a UDP packet that no router forwards by IP. It names
 * the FEC that its labels should stand for (fec.h). The router at which the LSP ends, or a label's
 * TTL runs out, compares that with what it knows (mapping.h) and does (follow.h), and replies by
 * IP with a return code (answer.h). Raising the TTL hop by hop traces the LSP (trace.h): each reply
 * has a *downstream mapping*, which says where the packet goes next and with which labels, and the
 * next request carries that for the next router to confirm.
 *
 * Nothing in this folder has a clock or does input or output.
 */
#ifndef ECHO_MESSAGE_H
#define ECHO_MESSAGE_H

#include <time.h>

#include "echo/bytes.h"
#include "echo/fec.h"

#define ECHO_PORT		3503
#define ECHO_VERSION		1
#define ECHO_HEADER_SIZE	32
#define ECHO_TLV_HEADER_SIZE	4
#define ECHO_MAX_SIZE		65000	/* of a message; with its headers it fits an IP packet */
#define ECHO_MAX_DEPTH		64	/* of any stack in it, of labels or of FECs */
#define ECHO_MAX_LABELS		32	/* above it, which leaves a mapping room for a tunnel's */

#define ECHO_LABEL_ROUTER_ALERT	1

/* The parts of a label stack entry. */
#define ECHO_LSE(label, tc, bottom, ttl) ((label) << 12 | (tc) << 9 | (bottom) << 8 | (ttl))
#define ECHO_LSE_LABEL(lse)	((lse) >> 12)
#define ECHO_LSE_TC(lse)	((lse) >> 9 & 7)
#define ECHO_LSE_TTL(lse)	((lse) & 0xff)

enum echo_type {
	ECHO_REQUEST = 1,
	ECHO_REPLY,
};

#define ECHO_FLAG_VALIDATE	0x1	/* V: check the FECs */
#define ECHO_FLAG_ONLY_EXPIRED	0x2	/* T: reply only if the TTL has run out */

enum echo_reply_mode {
	ECHO_MODE_NONE = 1,
	ECHO_MODE_UDP,
	ECHO_MODE_ROUTER_ALERT,
	ECHO_MODE_CHANNEL,
};

/* Section 3.1, and RFC 8287, section 9.5. The subcode is a depth, counted from the bottom. */
enum echo_code {
	ECHO_CODE_NONE,
	ECHO_CODE_MALFORMED,
	ECHO_CODE_NOT_UNDERSTOOD,
	ECHO_CODE_EGRESS,
	ECHO_CODE_NO_MAPPING,
	ECHO_CODE_MISMATCH,
	ECHO_CODE_UPSTREAM_UNKNOWN,
	ECHO_CODE_SWITCHED = 8,
	ECHO_CODE_NO_FORWARDING,
	ECHO_CODE_WRONG_LABEL,
	ECHO_CODE_NO_LABEL,
	ECHO_CODE_WRONG_PROTOCOL,
	ECHO_CODE_PREMATURE,
	ECHO_CODE_SEE_DOWNSTREAM,
	ECHO_CODE_FEC_CHANGE,
	ECHO_CODE_WRONG_ADJACENCY = 35,
};

enum echo_tlv_type {
	ECHO_TLV_FECS = 1,
	ECHO_TLV_OLD_DOWNSTREAM,	/* appendix A.2 */
	ECHO_TLV_PAD,
	ECHO_TLV_VENDOR = 5,
	ECHO_TLV_ARRIVAL = 7,		/* "Interface and Label Stack" */
	ECHO_TLV_ERRORED = 9,
	ECHO_TLV_REPLY_TOS,
	ECHO_TLV_DOWNSTREAM = 20,
	ECHO_TLV_OPTIONAL = 0x8000,	/* from here on, one that is not understood is ignored */
};

enum echo_downstream_tlv_type {
	ECHO_SUB_MULTIPATH = 1,
	ECHO_SUB_LABELS,
	ECHO_SUB_CHANGE,
};

/* The first byte of the padding. */
#define ECHO_PAD_DROP		1
#define ECHO_PAD_COPY		2

#define ECHO_DOWNSTREAM_TELL_ARRIVAL	0x2	/* the flag I */

enum echo_operation {
	ECHO_PUSH = 1,
	ECHO_POP,
};

struct echo_tlv {
	uint16_t type;
	struct echo_bytes value;
};

/* A router and one of its interfaces, which has an address of the same family or else an index. */
struct echo_link {
	struct neighbour router, interface;
	uint32_t index;
};

struct echo_label {
	uint32_t label;
	uint8_t tc, protocol;
};

/* A tunnel begins or ends, so the next request is to have another stack of FECs. */
struct echo_change {
	uint8_t operation;
	struct neighbour peer;	/* may have no family */
	struct echo_fec fec;	/* of type 0 if it is not given */
};

struct echo_downstream {
	bool old;		/* in the deprecated form, which has no codes and no changes */
	uint16_t mtu;
	uint8_t flags, code, subcode;
	struct echo_link link;
	bool has_multipath;
	uint8_t multipath_type;
	struct echo_bytes multipath;

	MP_LIST(struct echo_label) labels;	/* outermost first, with the implicit nulls */
	MP_LIST(struct echo_change) changes;
};

struct echo_downstreams {
	struct echo_downstream *items;
	uint32_t count;
};

/* It points into an arena, and into the bytes that it was read from. */
struct echo_message {
	uint16_t version, flags;
	uint8_t type, reply_mode, code, subcode;
	uint32_t handle, sequence;
	uint64_t sent, received;	/* as NTP has times */

	struct echo_fecs fecs;
	struct echo_bytes fec_bytes;	/* as they were read */
	struct echo_downstreams downstreams;
	struct echo_link arrival;	/* if its router has a family */
	struct mp_labels arrival_stack;	/* whole entries, with their TTLs */
	struct echo_bytes pad;
	bool has_tos;
	uint8_t tos;

	MP_LIST(struct echo_tlv) errored;	/* what the other end has not understood */
	MP_LIST(struct echo_tlv) unknown;	/* what we have not, and may not ignore */
};

enum echo_parsed {
	ECHO_WELL_FORMED,
	ECHO_BAD_TLVS,		/* the header has been read */
	ECHO_NO_HEADER,
};

enum echo_parsed echo_parse(struct echo_bytes bytes, struct echo_message *m, struct mp_arena *arena);
void echo_build(struct echo_writer *w, const struct echo_message *m);

uint64_t echo_timestamp(struct timespec time);

/* A name for JSON, and a phrase. Both serve any number. */
const char *echo_code_name(uint8_t code);
const char *echo_code_text(uint8_t code);

/* What a sender names if it does not know the next router's address, or nothing of the next hop. */
struct echo_link echo_unknown_neighbour(int family);
struct echo_link echo_all_routers(int family);

/* The labels that are really on the packet. */
struct mp_labels echo_real_labels(const struct echo_downstream *d, struct mp_arena *arena);

#endif /* ECHO_MESSAGE_H */
