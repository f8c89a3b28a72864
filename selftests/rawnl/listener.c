// SPDX-License-Identifier: GPL-2.0-only
/*
 * A socket in one multicast group. The events of a request have been queued by the
 * time that it is answered, so nothing here waits.
 */

#include <err.h>
#include <errno.h>
#include <netlink/genl/ctrl.h>

#include "mpls_protect.h"
#include "rawnl.h"

int listener_open(const char *group)
{
	struct nl_sock *sock = nl_socket_alloc();
	int id, room = 1 << 22;

	if (!sock || genl_connect(sock))
		errx(1, "cannot open a netlink socket");

	id = genl_ctrl_resolve_grp(sock, MPROT_FAMILY_NAME, group);
	if (id < 0 || nl_socket_add_membership(sock, id))
		errx(1, "cannot join the group %s", group);
	if (setsockopt(nl_socket_get_fd(sock), SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)))
		err(1, "cannot enlarge the receive buffer");
	return nl_socket_get_fd(sock);
}

int listener_next(int fd, struct nlmsghdr **event)
{
	/* As large as the manual asks for, and no larger. */
	static uint32_t buffer[32768 / 4];
	ssize_t len = recv(fd, buffer, sizeof(buffer), MSG_DONTWAIT | MSG_TRUNC);

	if (len < 0 && errno != EAGAIN && errno != ENOBUFS)
		err(1, "cannot receive an event");
	if (len < 0)
		return errno;

	*event = (struct nlmsghdr *)buffer;
	if ((size_t)len > sizeof(buffer) || (*event)->nlmsg_len != len)
		errx(1, "an event of %zd bytes is too long, or not one message", len);
	return 0;
}
