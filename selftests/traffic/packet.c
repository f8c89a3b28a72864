// SPDX-License-Identifier: GPL-2.0-only
/* What is in a packet: the marker of its flow, and its headers in words. */
#include <linux/mpls.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "traffic.h"

/* The first nibble is 0, so that a raw payload passes for neither IP nor an ACH. */
static const uint8_t magic[] = { 0x0f, 0x10, 0x3e, 0xd5 };

uint16_t checksum(const void *data, size_t len, uint32_t sum)
{
	const uint8_t *bytes = data;

	for (size_t i = 0; i < len; i++)
		sum += i & 1 ? bytes[i] : bytes[i] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

void marker_write(uint8_t *payload, size_t size, const char *flow, uint32_t seq)
{
	struct marker marker = { .seq = htonl(seq), .size = htonl(size) };

	memcpy(marker.magic, magic, sizeof(magic));
	memcpy(marker.flow, flow, strnlen(flow, FLOW_NAME - 1));
	memcpy(payload, &marker, sizeof(marker));
	for (size_t i = sizeof(marker); i < size; i++)
		payload[i] = seq + i;
}

/* The offset of what lies under the labels. */
static size_t stack_end(const struct packet *p, size_t at)
{
	bool bottom = p->protocol != ETH_P_MPLS_UC && p->protocol != ETH_P_MPLS_MC;

	for (; !bottom && at + 4 <= p->len; at += 4)
		bottom = p->data[at + 2] & 1;
	return at;
}

/* The marker is searched for, so that any encapsulation will do. */
bool marker_read(const struct packet *p, struct marker *marker, bool *intact)
{
	const uint8_t *at = memmem(p->data, p->len, magic, sizeof(magic));
	size_t left = at ? p->data + p->len - at : 0;

	if (left < sizeof(*marker))
		return false;
	memcpy(marker, at, sizeof(*marker));
	marker->seq = ntohl(marker->seq);
	marker->size = ntohl(marker->size);
	marker->flow[FLOW_NAME - 1] = '\0';

	*intact = marker->size == left || (marker->size < left && p->len <= ETH_ZLEN);
	for (size_t i = sizeof(*marker); *intact && i < marker->size; i++)
		*intact = at[i] == (uint8_t)(marker->seq + i);
	return true;
}

static void describe_payload(const struct packet *p, size_t at, bool labelled, bool detail,
			     FILE *out)
{
	const uint8_t *ip = p->data + at;
	size_t len = p->len - at;
	int version = len ? *ip >> 4 : 0;

	if (version == 4 && len >= sizeof(struct ip) && (labelled || p->protocol == ETH_P_IP)) {
		fputs(" ipv4", out);
		if (detail)
			fprintf(out, ":%u", ip[offsetof(struct ip, ip_ttl)]);
		if (checksum(ip, (*ip & 15) * 4, 0))
			fputs(" bad-checksum", out);
		if (ip[offsetof(struct ip, ip_p)] == IPPROTO_ICMP)
			fputs(" icmp", out);
	} else if (version == 6 && len >= sizeof(struct ip6_hdr) &&
		   (labelled || p->protocol == ETH_P_IPV6)) {
		fputs(" ipv6", out);
		if (detail)
			fprintf(out, ":%u", ip[offsetof(struct ip6_hdr, ip6_hlim)]);
		if (ip[offsetof(struct ip6_hdr, ip6_nxt)] == IPPROTO_ICMPV6)
			fputs(" icmp", out);
	} else if (labelled) {
		fputs(" raw", out);
	} else {
		fprintf(out, " type:0x%04x", p->protocol);
	}
}

static void describe_frame(const struct tap *tap, const struct packet *p, bool detail, FILE *out)
{
	size_t start = tap->ethernet ? ETH_HLEN : 0, end = stack_end(p, start);

	if (p->vlan >= 0)
		fprintf(out, " vlan:%d", p->vlan);
	for (size_t at = start; at < end; at += 4) {
		uint32_t entry;

		memcpy(&entry, p->data + at, sizeof(entry));
		entry = ntohl(entry);
		fprintf(out, "%c%u", at == start ? ' ' : '/', entry >> MPLS_LS_LABEL_SHIFT);
		if (detail)
			fprintf(out, ":%u:%u", (entry & MPLS_LS_TC_MASK) >> MPLS_LS_TC_SHIFT,
				entry & MPLS_LS_TTL_MASK);
	}
	if (detail || end == start)
		describe_payload(p, end, end > start, detail, out);
}

/* "b-a 9000/200", or in detail "b-a 9000:0:63/200:0:63 ipv4:64". */
void describe(const struct tap *tap, const struct packet *p, bool detail, char *out, size_t room)
{
	FILE *text = fmemopen(out, room, "w");

	if (!text)
		err(1, "fmemopen");
	fputs(tap->name, text);
	if (tap->udp) {
		fprintf(text, " ipv%d", p->family == AF_INET ? 4 : 6);
		if (detail)
			fprintf(text, ":%d", p->ttl);
	} else {
		describe_frame(tap, p, detail, text);
	}
	fclose(text);
}
