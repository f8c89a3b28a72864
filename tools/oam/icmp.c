// SPDX-License-Identifier: GPL-2.0-only
#include <linux/mpls.h>
#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>
#include <string.h>
#include <sys/param.h>

#include "icmp.h"

/* Enough for the way down the LSP and all the way back (RFC 3032, section 2.3.2). */
#define TTL			255
#define HEADER_LEN		8
/* RFC 4884, section 5.3: the one length behind which every traceroute finds the extension. */
#define QUOTE_LEN		128
#define EXTENSION_VERSION	0x20	/* RFC 4884, section 7 */
#define EXTENSION_HEADER_LEN	4
#define OBJECT_HEADER_LEN	4
#define CLASS_LABEL_STACK	1	/* RFC 4950, section 5 */
#define TYPE_INCOMING_STACK	1

#define ICMP_EXTENDED_ECHO	42	/* RFC 8335 */
#define ICMP_EXTENDED_REPLY	43

static void put16(uint8_t *at, uint16_t value)
{
	at[0] = value >> 8;
	at[1] = value;
}

static void put32(uint8_t *at, uint32_t value)
{
	put16(at, value >> 16);
	put16(at + 2, value);
}

/* A type that is unknown, or cut off, may be an error too. */
static bool may_be_error(const struct oam_packet *p)
{
	uint8_t type;

	if (p->protocol != (p->family == AF_INET ? IPPROTO_ICMP : IPPROTO_ICMPV6))
		return false;
	if (!p->l4_len)
		return true;

	type = p->l4[0];
	if (p->family == AF_INET6)
		return !(type & ICMP6_INFOMSG_MASK) || type == ND_REDIRECT;
	return type != ICMP_ECHO && type != ICMP_ECHOREPLY && type != ICMP_EXTENDED_ECHO &&
	       type != ICMP_EXTENDED_REPLY && (type < ICMP_TIMESTAMP || type > ICMP_ADDRESSREPLY);
}

static bool is_for_many(const struct oam_packet *p)
{
	if (p->family == AF_INET6)
		return p->dst[0] == 0xff;
	return p->dst[0] >> 4 == 0xe || !memcmp(p->dst, "\xff\xff\xff\xff", sizeof(struct in_addr));
}

/* RFC 1812, section 4.3.2.7; RFC 4443, section 2.4; RFC 3032, sections 3.4 and 3.5. */
bool oam_icmp_is_due(const struct oam_packet *p, enum oam_count *why)
{
	/* No router fragments IPv6, so its sender must learn the MTU from whatever it sends. */
	bool ipv6_too_big = p->family == AF_INET6 && p->reason == MPROT_PUNT_TOO_BIG;

	if (!p->l4 && !ipv6_too_big)
		*why = OAM_ICMP_LATER_FRAGMENT;
	else if (p->l4 && may_be_error(p))
		*why = OAM_ICMP_ABOUT_ERROR;
	else if (is_for_many(p) && !ipv6_too_big)
		*why = OAM_ICMP_MULTICAST;
	else if (p->reason == MPROT_PUNT_TOO_BIG && !p->dont_fragment)
		*why = OAM_ICMP_MAY_FRAGMENT;
	else
		return true;
	return false;
}

/* An entropy label's TTL stays 0, so that nothing is ever forwarded by it (RFC 6790, section 4.2). */
static void put_labels(uint8_t *at, const struct oam_packet *p)
{
	bool entropy = false;

	for (unsigned int i = 0; i < p->n_labels; i++) {
		uint32_t lse = oam_packet_lse(p, i);

		put32(at + i * MP_LABEL_BYTES, entropy ? lse : lse | TTL);
		entropy = lse >> MPLS_LS_LABEL_SHIFT == MPLS_LABEL_ENTROPY;
	}
}

/* These fill zeroed memory, and return their length. */

static size_t put_quote_and_stack(uint8_t *at, const struct oam_packet *p)
{
	uint8_t *extension = at + QUOTE_LEN, *object = extension + EXTENSION_HEADER_LEN;
	size_t object_len = OBJECT_HEADER_LEN + p->n_labels * MP_LABEL_BYTES;

	memcpy(at, p->ip, MIN(p->ip_len, QUOTE_LEN));
	extension[0] = EXTENSION_VERSION;
	put16(object, object_len);
	object[2] = CLASS_LABEL_STACK;
	object[3] = TYPE_INCOMING_STACK;
	for (unsigned int i = 0; i < p->n_labels; i++)
		put32(object + OBJECT_HEADER_LEN + i * MP_LABEL_BYTES, oam_packet_lse(p, i));
	/* Zero would say that there is no checksum. */
	put16(extension + 2,
	      mp_sum_fold(mp_sum(0, extension, EXTENSION_HEADER_LEN + object_len)) ?: 0xffff);
	return QUOTE_LEN + EXTENSION_HEADER_LEN + object_len;
}

static size_t put_icmp4(uint8_t *at, const struct oam_packet *p)
{
	size_t len = HEADER_LEN + put_quote_and_stack(at + HEADER_LEN, p);

	at[0] = ICMP_TIME_EXCEEDED;
	at[5] = QUOTE_LEN / sizeof(uint32_t);
	if (p->reason == MPROT_PUNT_TOO_BIG) {
		at[0] = ICMP_DEST_UNREACH;
		at[1] = ICMP_FRAG_NEEDED;
		put16(at + 6, MIN(p->mtu, UINT16_MAX));
	}
	put16(at + 2, mp_sum_fold(mp_sum(0, at, len)));
	return len;
}

/*
 * "Packet too big" cannot have an extension (RFC 4884, section 4.6). On its way down the LSP it
 * has to fit the very link that it is about.
 */
static size_t put_icmp6(uint8_t *at, const struct oam_packet *p)
{
	size_t quoted, headers = sizeof(struct ip6_hdr) + HEADER_LEN;

	if (p->reason != MPROT_PUNT_TOO_BIG) {
		at[0] = ICMP6_TIME_EXCEEDED;
		at[4] = QUOTE_LEN / sizeof(uint64_t);
		return HEADER_LEN + put_quote_and_stack(at + HEADER_LEN, p);
	}

	quoted = MIN(p->ip_len, MAX(MIN(p->mtu, OAM_ICMP_MAX_LEN), headers + QUOTE_LEN) - headers);
	at[0] = ICMP6_PACKET_TOO_BIG;
	put32(at + 4, p->mtu);
	memcpy(at + HEADER_LEN, p->ip, quoted);
	return HEADER_LEN + quoted;
}

static size_t put_ipv4(uint8_t *at, const struct oam_packet *p, const uint8_t *from)
{
	struct iphdr ip = {
		.version = IPVERSION,
		.ihl = sizeof(ip) / 4,
		.tos = IPTOS_PREC_INTERNETCONTROL,
		.tot_len = htons(sizeof(ip) + put_icmp4(at + sizeof(ip), p)),
		.frag_off = htons(IP_DF),
		.ttl = TTL,
		.protocol = IPPROTO_ICMP,
	};

	memcpy(&ip.saddr, from, sizeof(ip.saddr));
	memcpy(&ip.daddr, p->src, sizeof(ip.daddr));
	memcpy(at, &ip, sizeof(ip));
	put16(at + offsetof(struct iphdr, check), mp_sum_fold(mp_sum(0, at, sizeof(ip))));
	return ntohs(ip.tot_len);
}

static size_t put_ipv6(uint8_t *at, const struct oam_packet *p, const uint8_t *from)
{
	const size_t addresses = offsetof(struct ip6_hdr, ip6_src);
	uint8_t *icmp = at + sizeof(struct ip6_hdr);
	size_t len = put_icmp6(icmp, p);
	struct ip6_hdr ip = { 0 };

	ip.ip6_vfc = 6 << 4;
	ip.ip6_plen = htons(len);
	ip.ip6_nxt = IPPROTO_ICMPV6;
	ip.ip6_hlim = TTL;
	memcpy(&ip.ip6_src, from, sizeof(ip.ip6_src));
	memcpy(&ip.ip6_dst, p->src, sizeof(ip.ip6_dst));
	memcpy(at, &ip, sizeof(ip));

	/* The pseudo-header is the addresses, the length and the protocol. */
	put16(icmp + 2, mp_sum_fold(mp_sum(len + IPPROTO_ICMPV6, at + addresses,
					   sizeof(ip) - addresses + len)));
	return sizeof(ip) + len;
}

void oam_icmp_build(struct oam_icmp *error, const struct oam_packet *p, const uint8_t *from)
{
	uint8_t *ip = error->bytes + p->n_labels * MP_LABEL_BYTES;

	memset(error, 0, sizeof(*error));
	put_labels(error->bytes, p);
	error->stack_len = ip - error->bytes;
	error->ip_len = p->family == AF_INET ? put_ipv4(ip, p, from) : put_ipv6(ip, p, from);
}
