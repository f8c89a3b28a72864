// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <linux/filter.h>
#include <unistd.h>

#include "echo/datagram.h"
#include "echo_reply.h"

#define REPLY_TTL	255

static bool set_option(int fd, int level, int name, int value)
{
	return !setsockopt(fd, level, name, &value, sizeof(value));
}

static bool set_options(int fd, int family)
{
	/* Requests count only if they come by a port, so the socket takes none. */
	struct sock_filter drop = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog filter = { 1, &drop };

	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)))
		return false;
	if (family == AF_INET)
		return set_option(fd, IPPROTO_IP, IP_TTL, REPLY_TTL) &&
		       set_option(fd, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT);
	return set_option(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, REPLY_TTL) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, true);
}

static bool open_socket(int *fd, int family, struct mp_error *err)
{
	struct neighbour any = address_from(family, &in6addr_any);
	union socket_address address;
	socklen_t size = socket_address_set(&address, &any, ECHO_PORT, 0);

	*fd = socket(family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (*fd < 0 ? family == AF_INET6 && errno == EAFNOSUPPORT :
		      set_options(*fd, family) && !bind(*fd, &address.any, size))
		return true;
	return mp_fail(err, "cannot send echo replies from UDP port %d: %s", ECHO_PORT,
		       errno == EADDRINUSE ? "another program has it" : strerror(errno));
}

bool echo_replier_open(struct echo_replier *r, struct mp_error *err)
{
	*r = (struct echo_replier){ -1, -1 };
	if (open_socket(&r->v4, AF_INET, err) && open_socket(&r->v6, AF_INET6, err))
		return true;
	echo_replier_close(r);
	return false;
}

void echo_replier_close(struct echo_replier *r)
{
	close(r->v4);
	close(r->v6);
}

static void add_control(struct msghdr *msg, int level, int type, const void *data, size_t size)
{
	struct cmsghdr *control = (void *)((char *)msg->msg_control + msg->msg_controllen);

	*control = (struct cmsghdr){ .cmsg_len = CMSG_LEN(size), .cmsg_level = level, .cmsg_type = type };
	memcpy(CMSG_DATA(control), data, size);
	msg->msg_controllen += CMSG_SPACE(size);
}

bool echo_replier_send(const struct echo_replier *r, const struct echo_destination *to,
		       const struct echo_message *reply)
{
	_Alignas(struct cmsghdr) char controls[2 * CMSG_SPACE(sizeof(uint64_t))] = { 0 };
	struct echo_bytes alert = echo_router_alert(to->address.family);
	bool v4 = to->address.family == AF_INET;
	int level = v4 ? IPPROTO_IP : IPPROTO_IPV6, tos = to->tos;
	uint8_t bytes[ECHO_MAX_SIZE];
	struct echo_writer w = { .data = bytes, .room = sizeof(bytes) };
	union socket_address address;
	struct iovec iov = { .iov_base = bytes };
	struct msghdr msg = {
		.msg_name = &address, .msg_iov = &iov, .msg_iovlen = 1, .msg_control = controls,
		.msg_namelen = socket_address_set(&address, &to->address, to->port, to->index),
	};

	echo_build(&w, reply);
	iov.iov_len = w.size;
	add_control(&msg, level, v4 ? IP_TOS : IPV6_TCLASS, &tos, sizeof(tos));
	if (reply->reply_mode == ECHO_MODE_ROUTER_ALERT)
		add_control(&msg, level, v4 ? IP_RETOPTS : IPV6_HOPOPTS, alert.data, alert.size);
	return !w.overrun && sendmsg(v4 ? r->v4 : r->v6, &msg, 0) >= 0;
}
