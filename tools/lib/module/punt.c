// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <stdlib.h>
#include <string.h>

#include "module/events.h"
#include "module/punt.h"

/* Over a second's packets at the default rates. */
#define QUEUE_SIZE	(4 * 1024 * 1024)
#define MESSAGE_SIZE	(MPROT_MAX_PUNT_ECHO + 1024)

static uint32_t u32_of(struct nlattr *attr)
{
	return attr && nla_len(attr) == sizeof(uint32_t) ? nla_get_u32(attr) : 0;
}

static uint64_t u64_of(struct nlattr *attr)
{
	return attr && nla_len(attr) == sizeof(uint64_t) ? nla_get_u64(attr) : 0;
}

int mp_punt_set_rates(struct mp_client *c, uint32_t rate, uint32_t source_rate)
{
	mp_request_command(c, MPROT_CMD_PUNT_LISTEN, 0);
	nla_put_u32(c->request, MPROT_A_PUNT_RATE, rate);
	nla_put_u32(c->request, MPROT_A_PUNT_SOURCE_RATE, source_rate);
	return mp_request_send(c);
}

int mp_punt_open(struct mp_client *c, uint32_t rate, uint32_t source_rate)
{
	int group, ret = mp_open(c);

	if (ret)
		return ret;

	mp_set_queue_size(c, QUEUE_SIZE);
	group = genl_ctrl_resolve_grp(c->sock, "nlctrl", "notify");
	ret = group < 0 ? group : nl_socket_add_membership(c->sock, group);
	if (ret) {
		mp_fail(&c->err, "cannot listen for events: %s", nl_geterror(ret));
		return -EIO;
	}

	ret = mp_punt_set_rates(c, rate, source_rate);
	if (ret == -EOPNOTSUPP)
		mp_fail(&c->err, "the loaded %s module is too old to hand packets up: reboot, or load the new one",
			MPROT_FAMILY_NAME);
	return ret;
}

static void pass_on(struct nlmsghdr *hdr, mp_punt_fn *take, void *ctx)
{
	struct nlattr *tb[MPROT_A_PUNT_MAX + 1];
	struct mp_punt punt;

	if (nlmsg_parse(hdr, GENL_HDRLEN, tb, MPROT_A_PUNT_MAX, NULL) || !tb[MPROT_A_PUNT_PACKET])
		return;

	punt = (struct mp_punt){
		.reason = u32_of(tb[MPROT_A_PUNT_REASON]),
		.ifindex = u32_of(tb[MPROT_A_PUNT_IFINDEX]),
		.out_ifindex = u32_of(tb[MPROT_A_PUNT_OUT_IFINDEX]),
		.mtu = u32_of(tb[MPROT_A_PUNT_MTU]),
		.local = tb[MPROT_A_PUNT_LOCAL],
		.time = u64_of(tb[MPROT_A_PUNT_TIME]),
		.data = nla_data(tb[MPROT_A_PUNT_PACKET]),
		.len = nla_len(tb[MPROT_A_PUNT_PACKET]),
	};
	if (tb[MPROT_A_PUNT_STACK]) {
		punt.stack = nla_data(tb[MPROT_A_PUNT_STACK]);
		punt.stack_len = nla_len(tb[MPROT_A_PUNT_STACK]);
	}
	take(&punt, ctx);
}

int mp_punt_read(struct mp_client *c, mp_punt_fn *take, void *ctx)
{
	union {
		struct nlmsghdr hdr;
		char bytes[MESSAGE_SIZE];
	} buf;
	struct sockaddr_nl from = { 0 };
	socklen_t from_len = sizeof(from);
	ssize_t len = recvfrom(nl_socket_get_fd(c->sock), &buf, sizeof(buf), MSG_DONTWAIT,
			       (struct sockaddr *)&from, &from_len);

	/* The module has counted what did not fit. */
	if (len < 0 && (errno == ENOBUFS || errno == EINTR))
		return 0;
	if (len < 0 && errno == EAGAIN)
		return -EAGAIN;
	if (len < 0) {
		mp_fail(&c->err, "cannot read packets: %s", strerror(errno));
		return -EIO;
	}

	if (from.nl_pid || !nlmsg_ok(&buf.hdr, len) || !genlmsg_valid_hdr(&buf.hdr, 0))
		return 0;
	if (mp_is_unload(c, &buf.hdr))
		return -ENOENT;
	if (buf.hdr.nlmsg_type == c->family && genlmsg_hdr(&buf.hdr)->cmd == MPROT_CMD_PUNT_NTF)
		pass_on(&buf.hdr, take, ctx);
	return 0;
}

static void read_tallies(struct nlmsghdr *hdr, void *ctx)
{
	struct nlattr *attr, *tb[MPROT_A_TALLY_MAX + 1];
	struct mp_punt_tally *tallies = ctx;
	int rest;

	nlmsg_for_each_attr(attr, hdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != MPROT_A_PUNT_TALLY ||
		    nla_parse_nested(tb, MPROT_A_TALLY_MAX, attr, NULL) ||
		    u32_of(tb[MPROT_A_TALLY_REASON]) >= MP_PUNTS)
			continue;
		tallies[u32_of(tb[MPROT_A_TALLY_REASON])] = (struct mp_punt_tally){
			.delivered = u64_of(tb[MPROT_A_TALLY_DELIVERED]),
			.over_rate = u64_of(tb[MPROT_A_TALLY_OVER_RATE]),
			.over_source_rate = u64_of(tb[MPROT_A_TALLY_OVER_SOURCE_RATE]),
			.lost = u64_of(tb[MPROT_A_TALLY_LOST]),
		};
	}
}

int mp_punt_tallies(struct mp_client *c, struct mp_punt_tally tallies[MP_PUNTS])
{
	memset(tallies, 0, MP_PUNTS * sizeof(*tallies));
	mp_request_command(c, MPROT_CMD_PUNT_GET, 0);
	return mp_request_ask(c, read_tallies, tallies);
}

int mp_punt_inject(struct mp_client *c, int ifindex, const void *data, size_t len)
{
	mp_request_command(c, MPROT_CMD_PUNT_INJECT, 0);
	nla_put_u32(c->request, MPROT_A_PUNT_IFINDEX, ifindex);
	nla_put(c->request, MPROT_A_PUNT_PACKET, len, data);
	return mp_request_send(c);
}
