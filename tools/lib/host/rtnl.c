// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/object.h>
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
	nl_socket_disable_seq_check(sock);
	nl_socket_set_msg_buf_size(sock, RECEIVE_SIZE);
	nl_socket_enable_msg_peek(sock);
	return sock;
}

struct receiver {
	rtnl_visit_fn *visit;
	void *ctx;
	int error;	/* the kernel's errno */
};

static int see_message(struct nl_msg *msg, void *arg)
{
	struct receiver *r = arg;

	if (!nlmsg_get_src(msg)->nl_pid)
		r->visit(msg, r->ctx);
	return NL_OK;
}

/* libnl overlooks the errno with which a dump may end. */
static int see_end(struct nl_msg *msg, void *arg)
{
	struct nlmsghdr *hdr = nlmsg_hdr(msg);
	struct receiver *r = arg;

	if (nlmsg_datalen(hdr) >= (int)sizeof(int))
		r->error = *(int *)nlmsg_data(hdr);
	return NL_STOP;
}

int rtnl_dump(const struct rtnl_dump *dump, void *ctx, struct mp_error *err)
{
	/* Every header starts with the family, and that of links is the longest. */
	struct ifinfomsg header = { .ifi_family = dump->family };
	struct receiver r = { dump->visit, ctx, 0 };
	struct nl_sock *sock = rtnl_open(err);
	int ret;

	if (!sock)
		return -EIO;
	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, see_message, &r);
	nl_socket_modify_cb(sock, NL_CB_FINISH, NL_CB_CUSTOM, see_end, &r);
	ret = nl_send_simple(sock, dump->type, NLM_F_DUMP, &header, dump->header_size);
	if (ret >= 0)
		ret = nl_recvmsgs_default(sock);
	nl_socket_free(sock);

	/* A family that is not loaded has nothing to list. */
	if (ret == -NLE_OPNOTSUPP || (!ret && (r.error >= 0 || r.error == -EOPNOTSUPP)))
		return 0;
	mp_fail(err, "cannot read the kernel's tables: %s",
		ret == -NLE_DUMP_INTR ? "they keep changing" :
		ret ? nl_geterror(ret) : strerror(-r.error));
	return ret == -NLE_DUMP_INTR ? -EINTR : -EIO;
}

static int see_error(struct sockaddr_nl *from __always_unused, struct nlmsgerr *error, void *arg)
{
	((struct receiver *)arg)->error = error->error;
	return NL_STOP;
}

int rtnl_ask(struct nl_msg *request, rtnl_visit_fn *visit, void *ctx)
{
	struct nl_sock *sock = rtnl_open(&(struct mp_error){ 0 });
	struct receiver r = { visit, ctx, 0 };
	int ret = -NLE_FAILURE;

	if (sock) {
		if (visit)
			nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, see_message, &r);
		else
			nlmsg_hdr(request)->nlmsg_flags |= NLM_F_ACK;
		nl_socket_modify_err_cb(sock, NL_CB_CUSTOM, see_error, &r);
		ret = nl_send_auto(sock, request);
	}
	if (ret >= 0)
		ret = nl_recvmsgs_default(sock);
	nl_socket_free(sock);
	nlmsg_free(request);
	return r.error ?: ret ? -EIO : 0;
}

bool rtnl_drain(struct nl_sock *sock, rtnl_visit_fn *visit, void *ctx)
{
	struct receiver r = { visit, ctx, 0 };
	bool whole = true;
	int ret;

	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, see_message, &r);
	/* After an overrun the kernel drops every event until the queue has been emptied. */
	while ((ret = nl_recvmsgs_default(sock)) != -NLE_AGAIN) {
		whole &= !ret;
		if (ret && ret != -NLE_NOMEM)
			break;
	}
	return whole;
}

static void keep_object(struct nl_object *obj, void *kept)
{
	nl_object_get(obj);
	*(struct nl_object **)kept = obj;
}

void *rtnl_object_of(struct nl_msg *msg)
{
	struct nl_object *obj = NULL;

	nl_msg_parse(msg, keep_object, &obj);
	return obj;
}
