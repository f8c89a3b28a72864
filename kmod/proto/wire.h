/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Formats on the wire: label stack entries, the associated channel header (ACH), and the FIS,
 * AIS and claim messages. uapi/README.md has them byte by byte. Pure: also built in userspace.
 */
#ifndef _MPROT_WIRE_H
#define _MPROT_WIRE_H

#include <linux/mpls.h>
#include <linux/types.h>

#include "mpls_protect.h"

#define MPROT_LABEL_MAX		0xfffff
#define MPROT_LSE_LEN		4
#define MPROT_CONTROL_CLASS	7

/* RFC 5586, section 2.1; the alert bit is our own. */
#define MPROT_ACH_LEN		4
#define MPROT_ACH_VERSION	0x10
#define MPROT_ACH_ALERT		0x80

#define MPROT_CHANNEL_BFD	0x0007	/* RFC 5885 */
#define MPROT_CHANNEL_CC	0x0022	/* RFC 6428 */
#define MPROT_CHANNEL_CV	0x0023
#define MPROT_CHANNEL_FM	0x0058	/* RFC 6427 */

#define MPROT_MEP_TLV_LEN	(4 + MPROT_MEP_LEN)

#define MPROT_BFD_PORT		3784	/* RFC 5881 */
#define MPROT_BFD_MULTIHOP_PORT	4784	/* RFC 5883 */
#define MPROT_SELF_PING_PORT	8503	/* RFC 7746 */

#define MPROT_FIS_HLEN		4
#define MPROT_FIS_VERSION	0x10

enum mprot_fis_type {
	MPROT_FIS_FAULT = 1,
	MPROT_FIS_RECOVERY = 2,
};

/* RFC 6427, section 4. Ours carry an IF_ID and a Global_ID. */
#define MPROT_FM_HLEN		5
#define MPROT_FM_LEN		(MPROT_FM_HLEN + 16)
#define MPROT_FM_MAX_LEN	(MPROT_FM_HLEN + 255)
#define MPROT_FM_MAX_REFRESH	20
#define MPROT_FM_AIS		1

struct mprot_fm {
	u8 type;
	u8 refresh;	/* seconds */
	bool link_down;
	bool removed;
	u16 len;	/* with its TLVs; only read */
	u64 if_id;	/* node, then interface; 0 if there is none */
};

#define MPROT_CLAIM_TYPE	3	/* a third type of message, beside FIS and FRS */
#define MPROT_CLAIM_LEN		16
#define MPROT_BID_HELD		(1ULL << 41)
#define MPROT_BID_NEEDED	(1ULL << 40)
#define MPROT_BID_RANK_SHIFT	32

struct mprot_claim {
	u64 bid;	/* HELD, NEEDED, the priority and a tie-breaker; or 0 */
	u32 lifetime;	/* milliseconds */
};

/* Labels, outermost first. The unused ones are 0, so that two can be compared whole. */
struct mprot_stack {
	u32 n;
	u32 label[MPROT_MAX_LABELS];
};

struct mprot_ach {
	u16 channel;
	bool alert;
};

struct mprot_fis_header {
	enum mprot_fis_type type;
	u16 count;
};

static inline u16 mprot_get16(const u8 *p)
{
	return p[0] << 8 | p[1];
}

static inline u32 mprot_get32(const u8 *p)
{
	return (u32)mprot_get16(p) << 16 | mprot_get16(p + 2);
}

static inline u64 mprot_get64(const u8 *p)
{
	return (u64)mprot_get32(p) << 32 | mprot_get32(p + 4);
}

static inline void mprot_put16(u8 *p, u16 value)
{
	p[0] = value >> 8;
	p[1] = value & 0xff;
}

static inline void mprot_put32(u8 *p, u32 value)
{
	mprot_put16(p, value >> 16);
	mprot_put16(p + 2, value & 0xffff);
}

static inline void mprot_put64(u8 *p, u64 value)
{
	mprot_put32(p, value >> 32);
	mprot_put32(p + 4, value & 0xffffffff);
}

/* An "lse" is a label stack entry in host order. */
static inline u32 mprot_lse_label(u32 lse)
{
	return lse >> MPLS_LS_LABEL_SHIFT;
}

static inline u8 mprot_lse_ttl(u32 lse)
{
	return lse & MPLS_LS_TTL_MASK;
}

static inline bool mprot_lse_is_bottom(u32 lse)
{
	return lse & MPLS_LS_S_MASK;
}

static inline bool mprot_label_is_explicit_null(u32 label)
{
	return label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL;
}

static inline bool mprot_label_is_ordinary(u32 label)
{
	return label >= MPLS_LABEL_FIRST_UNRESERVED && label <= MPROT_LABEL_MAX;
}

/* Each parser is given the whole message's length, and returns false if it is malformed. */
bool mprot_ach_parse(const u8 *data, size_t len, struct mprot_ach *ach);
void mprot_ach_build(u8 *data, const struct mprot_ach *ach);

/* Reads no more than the header, but checks that @len holds the entries. */
bool mprot_fis_parse(const u8 *data, size_t len, struct mprot_fis_header *header);
void mprot_fis_build(u8 *data, const struct mprot_fis_header *header);

bool mprot_claim_parse(const u8 *data, size_t len, struct mprot_claim *claim);
void mprot_claim_build(u8 *data, const struct mprot_claim *claim);

bool mprot_fm_parse(const u8 *data, size_t len, struct mprot_fm *fm);
void mprot_fm_build(u8 *data, const struct mprot_fm *fm);

#endif /* _MPROT_WIRE_H */
