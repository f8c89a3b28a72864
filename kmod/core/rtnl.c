// SPDX-License-Identifier: GPL-2.0-only

#include <linux/random.h>
#include <linux/rtnetlink.h>
#include <net/netlink.h>
#include <net/sock.h>

#include "core/compat.h"
#include "core/rtnl.h"

#define DUMP_BUFFER	SZ_16K

void mprot_rtnl_catch_up(struct mprot_rtnl *rtnl)
{
	mod_delayed_work(mprot_unbound_wq(), &rtnl->work, 0);
}

void mprot_rtnl_catch_up_later(struct mprot_rtnl *rtnl)
{
	queue_delayed_work(mprot_unbound_wq(), &rtnl->work, HZ);
}

static void mprot_rtnl_data_ready(struct sock *sk)
{
	struct mprot_rtnl *rtnl = sk->sk_user_data;
	struct nlmsghdr *nlh;
	struct sk_buff *skb;
	int rest;

	while ((skb = skb_dequeue(&sk->sk_receive_queue))) {
		/* A privileged process can send here too. */
		if (!NETLINK_CB(skb).portid)
			nlmsg_for_each_msg(nlh, nlmsg_hdr(skb), skb_headlen(skb), rest)
				rtnl->ops->hear(rtnl, nlh);
		consume_skb(skb);
	}
}

static void mprot_rtnl_error_report(struct sock *sk)
{
	mprot_rtnl_catch_up(sk->sk_user_data);
}

static int receive(struct socket *sock, void *buffer, size_t size)
{
	struct kvec vec = { .iov_base = buffer, .iov_len = size };
	struct msghdr msg = {};

	return kernel_recvmsg(sock, &msg, &vec, 1, size, MSG_DONTWAIT);
}

static void mprot_rtnl_work(struct work_struct *work)
{
	struct mprot_rtnl *rtnl = container_of(work, struct mprot_rtnl, work.work);

	mutex_lock(&rtnl->lock);
	if (rtnl->sock) {
		/* After a loss the socket gets nothing more, until its error has been read. */
		receive(rtnl->sock, NULL, 0);
		if (rtnl->ops->catch_up(rtnl))
			mprot_rtnl_catch_up_later(rtnl);
	}
	mutex_unlock(&rtnl->lock);
}

void mprot_rtnl_init(struct mprot_rtnl *rtnl, struct net *net, const struct mprot_rtnl_ops *ops)
{
	rtnl->ops = ops;
	rtnl->net = net;
	mutex_init(&rtnl->lock);
	INIT_DELAYED_WORK(&rtnl->work, mprot_rtnl_work);
}

/* Left to choose, the kernel would take the caller's process ID, which a later process may want. */
static int join(struct socket *sock, unsigned int group)
{
	struct sockaddr_nl addr = { .nl_family = AF_NETLINK, .nl_groups = BIT(group - 1) };
	int ret;

	do {
		addr.nl_pid = get_random_u32() | BIT(31);
		ret = kernel_bind(sock, (void *)&addr, sizeof(addr));
	} while (ret == -EADDRINUSE);
	return ret;
}

int mprot_rtnl_listen(struct mprot_rtnl *rtnl)
{
	struct socket *sock;
	int ret;

	ASSERT_RTNL();

	if (rtnl->sock)
		return 0;

	ret = sock_create_kern(rtnl->net, PF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &sock);
	if (ret)
		return ret;

	sock->sk->sk_user_data = rtnl;
	sock->sk->sk_data_ready = mprot_rtnl_data_ready;
	sock->sk->sk_error_report = mprot_rtnl_error_report;
	ret = join(sock, rtnl->ops->group);
	if (ret) {
		sock_release(sock);
		return ret;
	}

	WRITE_ONCE(rtnl->sock, sock);
	mprot_rtnl_catch_up(rtnl);
	return 0;
}

/* Returns 1 if more is to come. */
static int read_part(struct mprot_rtnl *rtnl, struct socket *sock, void *buffer,
		     mprot_rtnl_hear_fn *hear)
{
	int rest, len = receive(sock, buffer, DUMP_BUFFER);
	struct nlmsghdr *nlh;

	if (len < 0)
		return len;

	nlmsg_for_each_msg(nlh, buffer, len, rest) {
		if (nlh->nlmsg_type == NLMSG_DONE || nlh->nlmsg_type == NLMSG_ERROR)
			return min(*(int *)nlmsg_data(nlh), 0);
		hear(rtnl, nlh);
	}
	cond_resched();
	return 1;
}

int mprot_rtnl_dump(struct mprot_rtnl *rtnl, u16 type, u8 family, mprot_rtnl_hear_fn *hear)
{
	struct {
		struct nlmsghdr nlh;
		struct rtmsg rtm;
	} request = {
		.nlh.nlmsg_len = sizeof(request),
		.nlh.nlmsg_type = type,
		.nlh.nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP,
		.rtm.rtm_family = family,
	};
	struct kvec vec = { .iov_base = &request, .iov_len = sizeof(request) };
	void *buffer = kvmalloc(DUMP_BUFFER, GFP_KERNEL);
	struct msghdr msg = {};
	struct socket *sock;
	int ret;

	if (!buffer)
		return -ENOMEM;

	ret = sock_create_kern(rtnl->net, PF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &sock);
	if (!ret) {
		ret = kernel_sendmsg(sock, &msg, &vec, 1, sizeof(request));
		while (ret > 0)
			ret = read_part(rtnl, sock, buffer, hear);
		sock_release(sock);
	}
	kvfree(buffer);
	return ret;
}

/* Releasing the socket waits for those who are delivering to it. */
void mprot_rtnl_close(struct mprot_rtnl *rtnl)
{
	mutex_lock(&rtnl->lock);
	if (rtnl->sock)
		sock_release(rtnl->sock);
	rtnl->sock = NULL;
	mutex_unlock(&rtnl->lock);
	cancel_delayed_work_sync(&rtnl->work);
}
