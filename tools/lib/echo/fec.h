/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Forwarding equivalence classes (FECs): what a label stands for, such as "the way to this prefix,
 * as LDP has signalled it". RFC 8029, section 3.2, and RFC 8287, section 5.
 *
 * A FEC is kept as it is on the wire, so one of any type can be carried and compared. A row of the
 * table in fec.c adds what is particular to a type: its words, and which of its bits do not count.
 */
#ifndef ECHO_FEC_H
#define ECHO_FEC_H

#include "host/prefix.h"
#include "text/words.h"

#define ECHO_FEC_SIZE		128	/* the longest value */
#define ECHO_FEC_TEXT_SIZE	(2 * ECHO_FEC_SIZE + sizeof("type 65535 "))
#define ECHO_NODE_SIZE		6	/* an IS-IS system ID; an OSPF router ID has 4 */

/* Where there is a type for IPv4, the next is that for IPv6. */
enum echo_fec_type {
	ECHO_FEC_LDP = 1,
	ECHO_FEC_RSVP = 3,
	ECHO_FEC_GENERIC = 14,
	ECHO_FEC_NIL = 16,
	ECHO_FEC_SR = 34,
	ECHO_FEC_ADJACENCY = 36,
};

/* Whose segment it is. */
enum echo_igp {
	ECHO_IGP_ANY,
	ECHO_IGP_OSPF,
	ECHO_IGP_ISIS,
};

/* Who gave a label out: RFC 8029, section 3.4.1.2, and RFC 8287, section 6. */
enum echo_protocol {
	ECHO_PROTOCOL_UNKNOWN,
	ECHO_PROTOCOL_STATIC,
	ECHO_PROTOCOL_BGP,
	ECHO_PROTOCOL_LDP,
	ECHO_PROTOCOL_RSVP,
	ECHO_PROTOCOL_OSPF,
	ECHO_PROTOCOL_ISIS,
};

struct echo_fec {
	uint16_t type, size;
	uint8_t value[ECHO_FEC_SIZE];
};

/* Outermost first. */
struct echo_fecs {
	struct echo_fec *items;
	uint32_t count;
};

/* The link from the router that advertises a segment to the one that receives its packets. */
struct echo_adjacency {
	enum echo_igp igp;
	struct neighbour local, remote;	/* no family if unnumbered, or one of parallel links */
	uint8_t advertiser[ECHO_NODE_SIZE], receiver[ECHO_NODE_SIZE];
};

struct echo_fec echo_nil_fec(uint32_t label);
/* @type is ECHO_FEC_LDP, ECHO_FEC_GENERIC or ECHO_FEC_SR; only the last minds @igp. */
struct echo_fec echo_prefix_fec(enum echo_fec_type type, const struct prefix *prefix,
				enum echo_igp igp);
struct echo_fec echo_adjacency_fec(const struct echo_adjacency *adjacency);

/* These return false for a FEC of another type. */
bool echo_fec_prefix(const struct echo_fec *fec, struct prefix *prefix);
bool echo_fec_adjacency(const struct echo_fec *fec, struct echo_adjacency *adjacency);

/* Whether the table has its type. */
bool echo_fec_is_known(const struct echo_fec *fec);
/* Whether it is of @type, or of its twin for IPv6. */
bool echo_fec_is(const struct echo_fec *fec, enum echo_fec_type type);
enum echo_protocol echo_fec_protocol(const struct echo_fec *fec);

/* Clears what a receiver must ignore. False if the value does not suit the type. */
bool echo_fec_tidy(struct echo_fec *fec);

/* Whether @asked means @own. It may leave things open: the IGP or, if generic, the protocol. */
bool echo_fec_means(const struct echo_fec *asked, const struct echo_fec *own);

/* mplsprot-ping(8) has the words. The text of a tidy FEC reads back the same. */
bool echo_fec_take(struct mp_parser *p, struct echo_fec *fec);
const char *echo_fec_text(char *buf, const struct echo_fec *fec);
#define ECHO_FEC_TEXT(fec)	echo_fec_text((char [ECHO_FEC_TEXT_SIZE]) { 0 }, fec)

/* Reads "0000.0000.0001" at the start of @text. */
bool echo_system_id_parse(const char *text, uint8_t id[ECHO_NODE_SIZE]);
#define ECHO_SYSTEM_ID_LENGTH	14

#endif /* ECHO_FEC_H */
