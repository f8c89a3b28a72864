// SPDX-License-Identifier: GPL-2.0-only
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <string.h>
#include <sys/param.h>

#include "packet.h"

#define NSEC_PER_SEC	1000000000

uint32_t oam_packet_lse(const struct oam_packet *p, unsigned int i)
{
	uint32_t entry;

	memcpy(&entry, p->stack + i * MP_LABEL_BYTES, sizeof(entry));
	return ntohl(entry);
}

static void set_length(struct oam_packet *p, size_t stated)
{
	p->truncated = stated > p->ip_len;
	p->ip_len = MIN(p->ip_len, stated);
}

static bool read_ipv4(struct oam_packet *p)
{
	size_t header_len;
	struct iphdr ip;

	if (p->ip_len < sizeof(ip))
		return false;
	memcpy(&ip, p->ip, sizeof(ip));
	header_len = ip.ihl * 4;
	set_length(p, ntohs(ip.tot_len));
	if (header_len < sizeof(ip) || header_len > p->ip_len ||
	    mp_sum_fold(mp_sum(0, p->ip, header_len)))
		return false;

	p->family = AF_INET;
	p->src = p->ip + offsetof(struct iphdr, saddr);
	p->dst = p->ip + offsetof(struct iphdr, daddr);
	p->protocol = ip.protocol;
	p->fragment = ntohs(ip.frag_off) & (IP_MF | IP_OFFMASK);
	p->dont_fragment = ntohs(ip.frag_off) & IP_DF;
	if (!(ntohs(ip.frag_off) & IP_OFFMASK)) {
		p->l4 = p->ip + header_len;
		p->l4_len = p->ip_len - header_len;
	}
	return true;
}

static bool is_extension(uint8_t type)
{
	return type == IPPROTO_HOPOPTS || type == IPPROTO_ROUTING || type == IPPROTO_FRAGMENT ||
	       type == IPPROTO_AH || type == IPPROTO_DSTOPTS;
}

/* RFC 8200, section 4; RFC 4302, section 2.2. None is shorter than a fragment header. */
static size_t extension_len(uint8_t type, const uint8_t *header)
{
	if (type == IPPROTO_FRAGMENT)
		return sizeof(struct ip6_frag);
	return type == IPPROTO_AH ? (header[1] + 2) * 4 : (header[1] + 1) * 8;
}

static bool skip_extensions(struct oam_packet *p)
{
	size_t at = sizeof(struct ip6_hdr);

	while (is_extension(p->protocol)) {
		uint8_t type = p->protocol;
		struct ip6_frag start;

		if (p->ip_len - at < sizeof(start) || p->ip_len - at < extension_len(type, p->ip + at))
			return false;
		memcpy(&start, p->ip + at, sizeof(start));
		at += extension_len(type, p->ip + at);
		p->protocol = start.ip6f_nxt;
		p->fragment |= type == IPPROTO_FRAGMENT;
		if (type == IPPROTO_FRAGMENT && start.ip6f_offlg & IP6F_OFF_MASK)
			return true;
	}
	p->l4 = p->ip + at;
	p->l4_len = p->ip_len - at;
	return true;
}

static bool read_ipv6(struct oam_packet *p)
{
	struct ip6_hdr ip;

	if (p->ip_len < sizeof(ip))
		return false;
	memcpy(&ip, p->ip, sizeof(ip));
	set_length(p, sizeof(ip) + ntohs(ip.ip6_plen));

	p->family = AF_INET6;
	p->src = p->ip + offsetof(struct ip6_hdr, ip6_src);
	p->dst = p->ip + offsetof(struct ip6_hdr, ip6_dst);
	p->protocol = ip.ip6_nxt;
	p->dont_fragment = true;
	return skip_extensions(p);
}

bool oam_packet_read(struct oam_packet *p, const struct mp_punt *punt)
{
	*p = (struct oam_packet){
		.reason = punt->reason,
		.ifindex = punt->ifindex,
		.arrived = { punt->time / NSEC_PER_SEC, punt->time % NSEC_PER_SEC },
		.mtu = punt->mtu,
		.out_ifindex = punt->out_ifindex,
		.local = punt->local,
		.stack = punt->stack,
		.n_labels = punt->stack_len / MP_LABEL_BYTES,
		.ip = punt->data,
		.ip_len = punt->len,
	};

	if (!p->ip_len || p->n_labels > MPROT_MAX_PUNT_LABELS)
		return false;
	return *p->ip >> 4 == 4 ? read_ipv4(p) : *p->ip >> 4 == 6 && read_ipv6(p);
}

bool oam_packet_has_sender(const struct oam_packet *p)
{
	struct in6_addr v6;

	/* From 224 on are multicast, the reserved addresses and broadcast. */
	if (p->family == AF_INET)
		return p->src[0] && p->src[0] != IN_LOOPBACKNET && p->src[0] < 224;

	memcpy(&v6, p->src, sizeof(v6));
	return !IN6_IS_ADDR_UNSPECIFIED(&v6) && !IN6_IS_ADDR_LOOPBACK(&v6) &&
	       !IN6_IS_ADDR_MULTICAST(&v6) && !IN6_IS_ADDR_V4MAPPED(&v6);
}
