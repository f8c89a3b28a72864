// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/rtnl.h"

#define RECEIVE_SIZE	(32 * 1024)

struct nl_sock *rtnl_open(struct mp_error *err)
{
	struct nl_sock *sock = mp_need(nl_socket_alloc());
	int ret = nl_connect(sock, NETLINK_ROUTE);

	if (ret) {
		mp_fail(err, "cannot open rtnetlink: %s", nl_geterror(ret));
		nl_socket_free(sock);
		return NULL;
	}
	nl_socket_disable_auto_ack(sock);
	nl_socket_set_msg_buf_size(sock, RECEIVE_SIZE);
	nl_socket_enable_msg_peek(sock);
	return sock;
}

struct progress {
	bool done, interrupted;
	int error;
};

/* One read. Returns its length, or libnl's error. */
static int receive(struct nl_sock *sock, rtnl_visit_fn *visit, void *ctx, struct progress *progress)
{
	struct sockaddr_nl from;
	unsigned char *buf;
	int len = nl_recv(sock, &from, &buf, NULL), left = len;

	if (len <= 0)
		return len ?: -NLE_AGAIN;

	for (struct nlmsghdr *hdr = (void *)buf; !from.nl_pid && nlmsg_ok(hdr, left);
	     hdr = nlmsg_next(hdr, &left)) {
		progress->interrupted |= hdr->nlmsg_flags & NLM_F_DUMP_INTR;
		if (hdr->nlmsg_type != NLMSG_DONE && hdr->nlmsg_type != NLMSG_ERROR) {
			visit(hdr, ctx);
			continue;
		}
		progress->done = true;
		if (nlmsg_datalen(hdr) >= (int)sizeof(int))
			progress->error = *(int *)nlmsg_data(hdr);
	}
	free(buf);
	return len;
}

int rtnl_dump(const struct rtnl_dump *dump, void *ctx, struct mp_error *err)
{
	/* Every header starts with the family, and that of links is the longest. */
	struct ifinfomsg header = { .ifi_family = dump->family };
	struct nl_sock *sock = rtnl_open(err);
	struct progress progress = { 0 };
	int ret;

	if (!sock)
		return -EIO;
	ret = nl_send_simple(sock, dump->type, NLM_F_DUMP, &header, dump->header_size);
	while (ret >= 0 && !progress.done)
		ret = receive(sock, dump->visit, ctx, &progress);
	nl_socket_free(sock);

	/* A family that is not loaded has nothing to list. */
	if (ret >= 0 && (progress.error >= 0 || progress.error == -EOPNOTSUPP) &&
	    !progress.interrupted)
		return 0;
	mp_fail(err, "cannot read the kernel's tables: %s",
		ret < 0 ? nl_geterror(ret) :
		progress.interrupted ? "they keep changing" : strerror(-progress.error));
	return ret >= 0 && progress.interrupted ? -EINTR : -EIO;
}

bool rtnl_drain(struct nl_sock *sock, rtnl_visit_fn *visit, void *ctx)
{
	struct progress progress = { 0 };
	bool whole = true;
	int ret;

	/* After an overrun the kernel drops every event until the queue has been emptied. */
	while ((ret = receive(sock, visit, ctx, &progress)) != -NLE_AGAIN) {
		whole &= ret > 0;
		if (ret < 0 && ret != -NLE_NOMEM)
			break;
	}
	return whole;
}
