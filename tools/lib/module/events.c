// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <stdlib.h>

#include "module/events.h"

static int join(struct mp_client *c, const int *groups, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		int ret = groups[i] < 0 ? groups[i] : nl_socket_add_membership(c->sock, groups[i]);

		if (ret) {
			mp_fail(&c->err, "cannot listen for events: %s", nl_geterror(ret));
			return -EIO;
		}
	}
	return 0;
}

static int group_of_changes(struct mp_listener *l)
{
	struct nl_sock *sock = l->client.sock;
	int group = l->object ? genl_ctrl_resolve_grp(sock, MPROT_FAMILY_NAME, MPROT_MCGRP_OBJECTS) : -1;

	return group >= 0 ? group : genl_ctrl_resolve_grp(sock, MPROT_FAMILY_NAME, MPROT_MCGRP_CONFIG);
}

int mp_listen(struct mp_listener *l, int buffer)
{
	struct mp_client *c = &l->client;
	int groups[3], count = 0, ret = mp_open(c);

	if (ret)
		return ret;

	mp_set_queue_size(c, buffer);

	/* Ask for all before joining any: an event would be taken for a reply. */
	groups[count++] = group_of_changes(l);
	groups[count++] = genl_ctrl_resolve_grp(c->sock, "nlctrl", "notify");
	if (l->state)
		groups[count++] = genl_ctrl_resolve_grp(c->sock, MPROT_FAMILY_NAME, MPROT_MCGRP_STATE);
	nl_socket_set_nonblocking(c->sock);
	return join(c, groups, count);
}

bool mp_is_unload(struct mp_client *c, struct nlmsghdr *hdr)
{
	struct nlattr *id = nlmsg_find_attr(hdr, GENL_HDRLEN, CTRL_ATTR_FAMILY_ID);

	if (hdr->nlmsg_type != GENL_ID_CTRL || genlmsg_hdr(hdr)->cmd != CTRL_CMD_DELFAMILY || !id ||
	    nla_get_u16(id) != c->family)
		return false;
	mp_fail(&c->err, "the %s module was unloaded", MPROT_FAMILY_NAME);
	return true;
}

static bool pass_on_objects(struct mp_listener *l, const struct mp_config_event *event, void *attrs,
			    int len)
{
	struct mp_object obj;
	struct nlattr *attr;
	int rest;

	nla_for_each_attr(attr, attrs, len, rest) {
		if (event->kind >= MP_KINDS || nla_type(attr) != mp_kinds[event->kind].in_event)
			continue;
		if (!mp_decode_object(event->kind, &obj, nla_data(attr), nla_len(attr),
				      &l->client.scratch))
			return false;
		l->object(event, &obj, l->ctx);
	}
	return true;
}

static bool pass_on(struct mp_listener *l, struct nlmsghdr *hdr)
{
	struct mp_arena *arena = &l->client.scratch;
	void *attrs = nlmsg_attrdata(hdr, GENL_HDRLEN);
	int len = nlmsg_attrlen(hdr, GENL_HDRLEN);
	uint8_t cmd = genlmsg_hdr(hdr)->cmd;
	struct mp_config_event event = { 0 };
	struct mp_object obj;

	mp_arena_reuse(arena);
	if (cmd == MPROT_CMD_CONFIG_NTF || cmd == MPROT_CMD_OBJECTS_NTF) {
		if (!mp_decode(&mp_config_event_schema, &event, attrs, len, arena))
			return false;
		if (cmd == MPROT_CMD_OBJECTS_NTF)
			return pass_on_objects(l, &event, attrs, len);
		l->config(&event, l->ctx);
	}
	for (int kind = 0; kind < MP_KINDS; kind++) {
		if (!cmd || cmd != mp_kinds[kind].event)
			continue;
		if (!mp_decode_object(kind, &obj, attrs, len, arena))
			return false;
		l->state(&obj, l->ctx);
	}
	return true;
}

int mp_listen_read(struct mp_listener *l)
{
	struct mp_client *c = &l->client;
	struct sockaddr_nl from;
	struct nlmsghdr *hdr;
	unsigned char *buf;
	int len, ret = 0;

	len = nl_recv(c->sock, &from, &buf, NULL);
	if (len == -NLE_NOMEM)
		return -ENOBUFS;
	if (!len || len == -NLE_AGAIN)
		return -EAGAIN;
	if (len < 0) {
		mp_fail(&c->err, "cannot read events: %s", nl_geterror(len));
		return -EIO;
	}

	for (hdr = (void *)buf; !ret && nlmsg_ok(hdr, len); hdr = nlmsg_next(hdr, &len)) {
		if (from.nl_pid || !genlmsg_valid_hdr(hdr, 0))
			continue;
		if (mp_is_unload(c, hdr)) {
			ret = -ENOENT;
		} else if (hdr->nlmsg_type == c->family && !pass_on(l, hdr)) {
			mp_fail(&c->err, "an event of the module is malformed");
			ret = -EPROTO;
		}
	}
	free(buf);
	return ret;
}
