// SPDX-License-Identifier: GPL-2.0-only
/* Make the next packet of a flow. */
#include <linux/mpls.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>

#include "../lib/damage.h"
#include "flow.h"

static uint8_t *put(uint8_t *at, const void *data, size_t len)
{
	return mempcpy(at, data, len);
}

static uint8_t *put_be16(uint8_t *at, uint16_t value)
{
	value = htons(value);
	return put(at, &value, sizeof(value));
}

static size_t put_hex(const struct flow *f, uint8_t *at)
{
	size_t len = parse_hex(f->hex, at, UINT16_MAX);

	return f->damage ? damage(at, len, (uint64_t)f->damage << 32 | f->sent) : len;
}

/* Fill what the flow's size leaves after @headers, and return its length. */
static size_t put_payload(const struct flow *f, uint8_t *at, size_t headers)
{
	if (f->payload == PAYLOAD_HEX)
		return put_hex(f, at);
	if (f->size < headers + sizeof(struct marker))
		errx(1, "flow %s needs a size of %zu or more", f->name,
		     headers + sizeof(struct marker));
	marker_write(at, f->size - headers, f->name, f->seq + f->sent);
	return f->size - headers;
}

static void put_udp(const struct flow *f, uint8_t *at, size_t ip_len, const void *addresses,
		    size_t addresses_len)
{
	size_t len = sizeof(struct udphdr) +
		     put_payload(f, at + sizeof(struct udphdr), ip_len + sizeof(struct udphdr));
	uint16_t pseudo = ~checksum(addresses, addresses_len, IPPROTO_UDP + len);
	struct udphdr udp = {
		.source = htons(f->sport ?: f->port),
		.dest = htons(f->port),
		.len = htons(len),
	};

	put(at, &udp, sizeof(udp));
	put_be16(at + offsetof(struct udphdr, check), checksum(at, len, pseudo) ?: 0xffff);
}

static union address address_of(const char *text, int family)
{
	union address addr = parse_address(text, 0);

	if (addr.any.sa_family != family)
		errx(1, "%s is not of the flow's IP version", text);
	return addr;
}

static void put_ipv4(const struct flow *f, uint8_t *at)
{
	struct iphdr ip = {
		.version = 4,
		.ihl = sizeof(ip) / 4,
		.tos = f->tos,
		.tot_len = htons(f->size),
		.id = f->fragmentable ? htons(f->sent + 1) : 0,
		.frag_off = f->fragmentable ? 0 : htons(IP_DF),
		.ttl = f->ttl,
		.protocol = IPPROTO_UDP,
		.saddr = address_of(f->src ?: "192.0.2.1", AF_INET).v4.sin_addr.s_addr,
		.daddr = address_of(f->dst ?: "192.0.2.2", AF_INET).v4.sin_addr.s_addr,
	};

	ip.check = htons(checksum(&ip, sizeof(ip), 0));
	put_udp(f, put(at, &ip, sizeof(ip)), sizeof(ip), at + offsetof(struct iphdr, saddr),
		2 * sizeof(ip.saddr));
}

static void put_ipv6(const struct flow *f, uint8_t *at)
{
	struct ip6_hdr ip = {
		.ip6_src = address_of(f->src ?: "2001:db8::1", AF_INET6).v6.sin6_addr,
		.ip6_dst = address_of(f->dst ?: "2001:db8::2", AF_INET6).v6.sin6_addr,
	};

	ip.ip6_flow = htonl(6 << 28 | f->tos << 20);
	ip.ip6_plen = htons(f->size - sizeof(ip));
	ip.ip6_nxt = IPPROTO_UDP;
	ip.ip6_hlim = f->ttl;
	put_udp(f, put(at, &ip, sizeof(ip)), sizeof(ip), at + offsetof(struct ip6_hdr, ip6_src),
		2 * sizeof(ip.ip6_src));
}

static uint16_t ethertype(const struct flow *f)
{
	if (f->type)
		return f->type;
	if (!f->depth && f->payload == PAYLOAD_IPV4)
		return ETH_P_IP;
	if (!f->depth && f->payload == PAYLOAD_IPV6)
		return ETH_P_IPV6;
	return ETH_P_MPLS_UC;
}

static uint8_t *put_stack(const struct flow *f, uint8_t *at)
{
	uint32_t turn = f->spread ? f->sent % f->spread : 0;
	uint32_t top = htonl(ntohl(f->stack[0]) + (turn << MPLS_LS_LABEL_SHIFT));

	if (!f->depth)
		return at;
	return put(put(at, &top, sizeof(top)), f->stack + 1, (f->depth - 1) * sizeof(top));
}

size_t flow_build(const struct flow *f, uint8_t *out)
{
	uint8_t *at = out;

	if (f->udp) {
		size_t ip = f->peer.any.sa_family == AF_INET ? sizeof(struct iphdr) :
							       sizeof(struct ip6_hdr);

		return put_payload(f, out, ip + sizeof(struct udphdr));
	}

	at = put(at, f->to, ETH_ALEN);
	at = put(at, f->from, ETH_ALEN);
	if (f->vlan >= 0)
		at = put_be16(put_be16(at, ETH_P_8021Q), f->vlan);
	at = put_be16(at, ethertype(f));
	at = put_stack(f, at);

	if (f->payload == PAYLOAD_IPV4)
		put_ipv4(f, at);
	else if (f->payload == PAYLOAD_IPV6)
		put_ipv6(f, at);
	else
		return at - out + put_payload(f, at, 0);
	return at - out + f->size;
}
