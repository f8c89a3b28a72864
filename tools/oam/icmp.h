/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * ICMP and ICMPv6 errors about labelled packets: whether one is due, and its bytes. The stack that
 * the packet arrived with follows the quotation, as RFC 4950's object in RFC 4884's extension. Pure.
 */
#ifndef OAM_ICMP_H
#define OAM_ICMP_H

#include "counters.h"
#include "packet.h"

/* IPv6's minimum MTU. IPv4's messages stay far below its own limit of 576. */
#define OAM_ICMP_MAX_LEN	1280

/* An IP packet, beneath the labels that would take it on down the LSP. */
struct oam_icmp {
	uint8_t bytes[MPROT_MAX_PUNT_LABELS * MP_LABEL_BYTES + OAM_ICMP_MAX_LEN];
	size_t stack_len, ip_len;
};

/* If not, it sets @why. */
bool oam_icmp_is_due(const struct oam_packet *p, enum oam_count *why);

/* @from is an address of the packet's family. */
void oam_icmp_build(struct oam_icmp *error, const struct oam_packet *p, const uint8_t *from);

#endif /* OAM_ICMP_H */
