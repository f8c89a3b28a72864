// SPDX-License-Identifier: GPL-2.0-only
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>

#include "base/checksum.h"
#include "echo/datagram.h"

#define ALERT_MPLS_OAM	69	/* RFC 7506 */

struct echo_bytes echo_router_alert(int family)
{
	static const uint8_t option[] = { IPOPT_RA, 4, 0, 0 };
	static const uint8_t header[] = {
		IPPROTO_UDP, 0, IP6OPT_ROUTER_ALERT, 2, 0, ALERT_MPLS_OAM, IP6OPT_PADN, 0
	};

	return family == AF_INET ? (struct echo_bytes){ option, sizeof(option) } :
				   (struct echo_bytes){ header, sizeof(header) };
}

size_t echo_overhead(int family)
{
	return (family == AF_INET ? sizeof(struct ip) : sizeof(struct ip6_hdr)) +
	       echo_router_alert(family).size + sizeof(struct udphdr);
}

static uint16_t udp_checksum(const struct neighbour *source, const struct neighbour *destination,
			     struct echo_bytes udp)
{
	size_t size = address_size(source->family);
	uint32_t sum = mp_sum(IPPROTO_UDP + udp.size, &source->v6, size);

	return mp_sum_fold(mp_sum(mp_sum(sum, &destination->v6, size), udp.data, udp.size));
}

static struct neighbour destination_of(const struct echo_envelope *e)
{
	uint8_t mapped[] = {
		[10] = 0xff, 0xff, IN_LOOPBACKNET, e->flow >> 16, e->flow >> 8, e->flow
	};

	return address_from(e->source.family,
			    mapped + sizeof(mapped) - address_size(e->source.family));
}

/* With a TTL of 1, so that it goes no further if the LSP ends early. */
static void write_ip(struct echo_writer *w, const struct neighbour *source,
		     const struct neighbour *destination, size_t udp_size)
{
	struct echo_bytes alert = echo_router_alert(source->family);
	size_t start = w->size, header = sizeof(struct ip) + alert.size;

	if (source->family == AF_INET) {
		write_number(w, (IPVERSION << 4 | header / 4) << 8, 2);
		write_number(w, header + udp_size, 2);
		write_number(w, IP_DF, 4);
		write_bytes(w, (uint8_t [4]) { 1, IPPROTO_UDP }, 4);
	} else {
		write_number(w, 6 << 28, 4);
		write_number(w, alert.size + udp_size, 2);
		write_bytes(w, (uint8_t []){ IPPROTO_HOPOPTS, 1 }, 2);
	}
	write_address(w, source);
	write_address(w, destination);
	write_bytes(w, alert.data, alert.size);
	if (source->family == AF_INET && !w->overrun)
		rewrite_number(w, start + offsetof(struct ip, ip_sum),
			       mp_sum_fold(mp_sum(0, w->data + start, header)), 2);
}

void echo_wrap(struct echo_writer *w, const struct echo_envelope *e, struct echo_bytes message)
{
	struct echo_bytes udp = { .size = sizeof(struct udphdr) + message.size };
	struct neighbour destination = destination_of(e);

	mp_for_each(entry, &e->stack)
		write_number(w, *entry, 4);
	write_ip(w, &e->source, &destination, udp.size);

	udp.data = w->data + w->size;
	write_number(w, e->port, 2);
	write_number(w, ECHO_PORT, 2);
	write_number(w, udp.size << 16, 4);
	write_bytes(w, message.data, message.size);
	w->overrun |= message.size > ECHO_MAX_SIZE;
	if (!w->overrun)
		rewrite_number(w, udp.data - w->data + offsetof(struct udphdr, check),
			       udp_checksum(&e->source, &destination, udp) ?: UINT16_MAX, 2);
}

bool echo_unwrap(const struct neighbour *source, const struct neighbour *destination,
		 struct echo_bytes udp, struct echo_bytes *message, uint16_t *port)
{
	struct echo_reader r = { .left = udp };
	uint16_t checksum;

	*port = read_number(&r, 2);
	read_bytes(&r, 2);
	udp.size = read_number(&r, 2);
	checksum = read_number(&r, 2);
	if (udp.size < sizeof(struct udphdr) || !*port)
		return false;
	*message = read_bytes(&r, udp.size - sizeof(struct udphdr));
	if (r.overrun)
		return false;
	return checksum ? !udp_checksum(source, destination, udp) : source->family == AF_INET;
}
