// SPDX-License-Identifier: GPL-2.0-only
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <net/if_arp.h>

#include "traffic.h"

#define BUFFER_BYTES	(256 << 20)

static void open_udp(struct tap *tap, uint16_t port)
{
	union address addr = parse_address("::", port);

	tap->udp = true;
	tap->fd = open_socket(AF_INET6, SOCK_DGRAM);
	set_option(tap->fd, SOL_IPV6, IPV6_V6ONLY, 0);
	set_option(tap->fd, SOL_IP, IP_MULTICAST_ALL, 1);
	set_option(tap->fd, SOL_IP, IP_RECVTTL, 1);
	set_option(tap->fd, SOL_IPV6, IPV6_RECVHOPLIMIT, 1);
	if (bind(tap->fd, &addr.any, sizeof(addr)))
		err(1, "%s", tap->name);
}

static void open_device(struct tap *tap, bool outgoing)
{
	struct sockaddr_ll addr = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_ALL),
		.sll_ifindex = device_index(tap->name),
	};
	socklen_t len = sizeof(addr);

	tap->fd = open_socket(AF_PACKET, SOCK_RAW);
	set_option(tap->fd, SOL_PACKET, PACKET_AUXDATA, 1);
	set_option(tap->fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, !outgoing);
	if (bind(tap->fd, (struct sockaddr *)&addr, len) ||
	    getsockname(tap->fd, (struct sockaddr *)&addr, &len))
		err(1, "%s", tap->name);
	tap->ethernet = addr.sll_hatype == ARPHRD_ETHER || addr.sll_hatype == ARPHRD_LOOPBACK;
}

int taps_open(char **specs, struct tap *taps, struct pollfd *fds, bool outgoing)
{
	int count;

	for (count = 0; specs[count]; count++) {
		char *name = specs[count], *netns = strsep(&name, ":");
		struct tap *tap = &taps[count];

		if (!name)
			errx(1, "\"%s\" is neither NETNS:DEV nor NETNS:udp:PORT", netns);
		if (count == MAX_TAPS)
			errx(1, "there are more than %d taps", MAX_TAPS);

		enter_netns(netns);
		*tap = (struct tap){ .name = name, .netns = netns };
		if (!strncmp(name, "udp:", 4))
			open_udp(tap, parse_number(name + 4, UINT16_MAX));
		else
			open_device(tap, outgoing);
		set_option(tap->fd, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES);
		set_option(tap->fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
		fds[count] = (struct pollfd){ .fd = tap->fd, .events = POLLIN };
	}
	if (!count)
		errx(1, "there is nowhere to listen");
	return count;
}

static void read_control(struct cmsghdr *c, struct packet *p)
{
	const void *data = CMSG_DATA(c);

	if (c->cmsg_level == SOL_SOCKET && c->cmsg_type == SCM_TIMESTAMPNS) {
		const struct timespec *time = data;

		p->time = time->tv_sec * NSEC_PER_SEC + time->tv_nsec;
	} else if (c->cmsg_level == SOL_PACKET && c->cmsg_type == PACKET_AUXDATA) {
		const struct tpacket_auxdata *aux = data;

		if (aux->tp_status & TP_STATUS_VLAN_VALID)
			p->vlan = aux->tp_vlan_tci & 0xfff;
	} else if (c->cmsg_level == SOL_IP && c->cmsg_type == IP_TTL) {
		p->family = AF_INET;
		p->ttl = *(const int *)data;
	} else if (c->cmsg_level == SOL_IPV6 && c->cmsg_type == IPV6_HOPLIMIT) {
		p->family = AF_INET6;
		p->ttl = *(const int *)data;
	}
}

/* False when nothing is waiting. */
bool tap_read(const struct tap *tap, struct packet *p)
{
	struct iovec iov = { p->data, sizeof(p->data) };
	struct sockaddr_ll from;
	uint64_t control[32];
	struct msghdr msg = {
		.msg_name = &from,
		.msg_namelen = sizeof(from),
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	ssize_t len;

	/* A device that goes down says so once, and the tap works again when it is up. */
	do {
		len = recvmsg(tap->fd, &msg, MSG_DONTWAIT);
	} while (len < 0 && errno == ENETDOWN);
	if (len < 0 && errno == EAGAIN)
		return false;
	if (len < 0)
		err(1, "%s", tap->name);

	p->len = len;
	p->vlan = -1;
	p->outgoing = !tap->udp && from.sll_pkttype == PACKET_OUTGOING;
	p->protocol = tap->udp ? 0 : ntohs(from.sll_protocol);
	for (struct cmsghdr *c = CMSG_FIRSTHDR(&msg); c; c = CMSG_NXTHDR(&msg, c))
		read_control(c, p);
	return true;
}

/* Our own losses must not pass for the network's. */
void tap_check(const struct tap *tap)
{
	struct tpacket_stats stats;
	socklen_t len = sizeof(stats);

	if (tap->udp)
		return;
	if (getsockopt(tap->fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len))
		err(1, "%s", tap->name);
	if (stats.tp_drops)
		errx(1, "could not keep up with %s, and missed %u frames", tap->name, stats.tp_drops);
}
