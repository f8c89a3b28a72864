// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <linux/mpls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/log.h"
#include "daemon/loop.h"
#include "errors.h"
#include "icmp.h"

#define LOG_INTERVAL	60000000	/* microseconds */

/* Rising. */
enum route { NO_ROUTE, DEFAULT_ROUTE, SPECIFIC_ROUTE, NEVER_ENOUGH };

struct way_back {
	int vrf;
	enum route needs;
};

/* Others' packets set this off, so it must not be able to fill the log. */
static enum oam_count trouble(struct oam_errors *e, const char *what, const char *why)
{
	if (mp_now() >= e->quiet_until) {
		mp_log(LOG_WARNING, "warning: %s: %s", what, why);
		e->quiet_until = mp_now() + LOG_INTERVAL;
	}
	return OAM_SEND_FAILED;
}

/* Those that name an LSP or a service. */
static unsigned int ordinary_labels(const struct oam_packet *p)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < p->n_labels; i++) {
		uint32_t label = oam_packet_lse(p, i) >> MPLS_LS_LABEL_SHIFT;

		count += label >= MPLS_LABEL_FIRST_UNRESERVED;
		i += label == MPLS_LABEL_ENTROPY;
	}
	return count;
}

static struct way_back way_back(const struct oam_errors *e, const struct oam_packet *p,
				enum oam_return way)
{
	int in = oam_vrf_of(&e->addresses, p->ifindex);
	int out = oam_vrf_of(&e->addresses, p->out_ifindex);

	/* The LSP ends here, so this is the router that knows. */
	if (p->local)
		return (struct way_back){ out, DEFAULT_ROUTE };
	if (way == OAM_RETURN_LSP || ordinary_labels(p) > 1)
		return (struct way_back){ in, NEVER_ENOUGH };
	/* A VPN's label that leads straight to the customer. */
	if (out && out != in)
		return (struct way_back){ out, DEFAULT_ROUTE };
	return (struct way_back){ in, SPECIFIC_ROUTE };
}

static void see_route(struct nl_msg *msg, void *route)
{
	if (nlmsg_hdr(msg)->nlmsg_type == RTM_NEWROUTE)
		memcpy(route, nlmsg_data(nlmsg_hdr(msg)), sizeof(struct rtmsg));
}

/* The kernel has answered by the time that the request is sent: with the route, or an error. */
static struct rtmsg route_to(struct oam_errors *e, int family, const uint8_t *address, int vrf)
{
	struct nl_msg *msg = mp_need(nlmsg_alloc_simple(RTM_GETROUTE, 0));
	struct rtmsg rtm = {
		.rtm_family = family,
		.rtm_dst_len = 8 * address_size(family),
		.rtm_flags = RTM_F_FIB_MATCH,
	};
	struct rtmsg route = { .rtm_type = RTN_UNREACHABLE };

	nlmsg_append(msg, &rtm, sizeof(rtm), NLMSG_ALIGNTO);
	nla_put(msg, RTA_DST, address_size(family), address);
	if (vrf)
		nla_put_u32(msg, RTA_OIF, vrf);
	if (nl_send_auto(e->routes, msg) >= 0)
		rtnl_drain(e->routes, see_route, &route);
	nlmsg_free(msg);
	return route;
}

static enum route route_to_sender(struct oam_errors *e, const struct oam_packet *p, int vrf)
{
	struct rtmsg route = route_to(e, p->family, p->src, vrf);

	if (route.rtm_type != RTN_UNICAST && route.rtm_type != RTN_LOCAL)
		return NO_ROUTE;
	return route.rtm_dst_len ? SPECIFIC_ROUTE : DEFAULT_ROUTE;
}

/* RFC 1812, section 4.3.2.7. This router's subnets say nothing about a passing VPN's addresses. */
static bool is_subnet_broadcast(struct oam_errors *e, const struct oam_packet *p, struct way_back back)
{
	return p->family == AF_INET && back.needs != NEVER_ENOUGH &&
	       route_to(e, AF_INET, p->dst, back.vrf).rtm_type == RTN_BROADCAST;
}

static enum oam_count send_by_route(struct oam_errors *e, const struct oam_packet *p,
				    const struct oam_icmp *error, int vrf)
{
	struct sockaddr_in to4 = { .sin_family = AF_INET };
	struct sockaddr_in6 to6 = { .sin6_family = AF_INET6 };
	bool ipv4 = p->family == AF_INET;
	int fd = ipv4 ? e->raw4 : e->raw6;

	memcpy(ipv4 ? (void *)&to4.sin_addr : &to6.sin6_addr, p->src, address_size(p->family));
	if (setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &vrf, sizeof(vrf)) ||
	    sendto(fd, error->bytes + error->stack_len, error->ip_len, 0,
		   ipv4 ? (struct sockaddr *)&to4 : (struct sockaddr *)&to6,
		   ipv4 ? sizeof(to4) : sizeof(to6)) < 0)
		return trouble(e, "cannot send an ICMP error", strerror(errno));
	return OAM_ICMP_ROUTED;
}

static enum oam_count send_down_lsp(struct oam_errors *e, const struct oam_packet *p,
				    const struct oam_icmp *error)
{
	if (mp_punt_inject(e->client, p->ifindex, error->bytes, error->stack_len + error->ip_len))
		return trouble(e, "cannot send an ICMP error down its LSP", e->client->err.text);
	return OAM_ICMP_LABELLED;
}

/* It cannot be the sender's own link: the packet has been labelled since. */
static bool is_from_link_local(const struct oam_packet *p)
{
	if (p->family == AF_INET)
		return p->src[0] == 169 && p->src[1] == 254;
	return p->src[0] == 0xfe && (p->src[1] & 0xc0) == 0x80;
}

enum oam_count oam_errors_send(struct oam_errors *e, const struct oam_packet *p, enum oam_return way)
{
	struct way_back back;
	struct oam_icmp error;
	struct mp_error err;
	const uint8_t *from;
	enum oam_count why;
	bool routed;

	if (!oam_icmp_is_due(p, &why))
		return why;
	if (is_from_link_local(p))
		return OAM_BAD_SOURCE;
	if (!oam_addresses_update(&e->addresses, &err))
		trouble(e, "the addresses that errors come from may be out of date", err.text);

	back = way_back(e, p, way);
	if (is_subnet_broadcast(e, p, back))
		return OAM_ICMP_MULTICAST;
	routed = back.needs != NEVER_ENOUGH && route_to_sender(e, p, back.vrf) >= back.needs;
	if (!routed && (p->local || !p->out_ifindex))
		return OAM_ICMP_NO_WAY_BACK;
	from = oam_address_for(&e->addresses, p->family, p->ifindex, back.vrf);
	if (!from)
		return OAM_ICMP_NO_ADDRESS;

	oam_icmp_build(&error, p, from);
	return routed ? send_by_route(e, p, &error, back.vrf) : send_down_lsp(e, p, &error);
}

/* Such a socket takes whole IP packets, and receives none. */
static bool open_raw(int family, int *fd, struct mp_error *err)
{
	*fd = socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW);
	if (*fd >= 0 || errno == EAFNOSUPPORT)
		return true;
	return mp_fail(err, "cannot open a raw socket: %s%s", strerror(errno),
		       errno == EPERM ? ": it needs CAP_NET_RAW" : "");
}

bool oam_errors_open(struct oam_errors *e, struct mp_client *client, struct mp_error *err)
{
	*e = (struct oam_errors){ .client = client, .raw4 = -1, .raw6 = -1 };
	e->routes = rtnl_open(err);
	if (!e->routes)
		return false;
	nl_socket_set_nonblocking(e->routes);
	return open_raw(AF_INET, &e->raw4, err) && open_raw(AF_INET6, &e->raw6, err) &&
	       oam_addresses_open(&e->addresses, err);
}

void oam_errors_close(struct oam_errors *e)
{
	if (!e->client)
		return;
	if (e->raw4 >= 0)
		close(e->raw4);
	if (e->raw6 >= 0)
		close(e->raw6);
	nl_socket_free(e->routes);
	oam_addresses_close(&e->addresses);
}
