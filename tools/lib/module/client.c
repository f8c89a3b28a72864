// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "module/client.h"

#define RECEIVE_SIZE	(32 * 1024)		/* the most that the kernel puts in one read */
#define HOLD_BACK	(4 * 1024 * 1024)	/* bytes of a dump kept unvisited, so that it can restart */
#define DUMP_TRIES	4
#define DUMP_PAUSE_US	10000

struct reply {
	enum mprot_kind kind;
	mp_visit_fn *visit;
	mp_message_fn *take;	/* in place of those two */
	void *ctx;
	char *held;
	size_t held_len;
	bool may_restart;	/* if it is interrupted before any of it is visited */
	bool visited, interrupted, malformed, done;
};

static int socket_error(struct mp_client *c, int nl_err)
{
	mp_fail(&c->err, "cannot talk to the kernel: %s", nl_geterror(nl_err));
	return -EIO;
}

int mp_open(struct mp_client *c)
{
	int on = 1, ret;

	memset(c, 0, sizeof(*c));
	c->sock = mp_need(nl_socket_alloc());
	ret = genl_connect(c->sock);
	if (ret)
		return socket_error(c, ret);

	c->family = genl_ctrl_resolve(c->sock, MPROT_FAMILY_NAME);
	if (c->family == -NLE_OBJ_NOTFOUND) {
		mp_fail(&c->err, "the %s module is not loaded: run \"modprobe %s\" as root; \"dkms status\" tells whether it is built for this kernel",
			MPROT_FAMILY_NAME, MPROT_FAMILY_NAME);
		return -ENOENT;
	}
	if (c->family < 0)
		return socket_error(c, c->family);

	setsockopt(nl_socket_get_fd(c->sock), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(nl_socket_get_fd(c->sock), SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	nl_socket_set_buffer_size(c->sock, MP_REQUEST_SIZE, MP_REQUEST_SIZE);
	nl_socket_set_msg_buf_size(c->sock, RECEIVE_SIZE);
	nl_socket_enable_msg_peek(c->sock);
	c->request = mp_need(nlmsg_alloc_size(MP_REQUEST_SIZE));
	return 0;
}

void mp_close(struct mp_client *c)
{
	nlmsg_free(c->request);
	nl_socket_free(c->sock);
	mp_arena_free(&c->scratch);
}

void mp_set_queue_size(struct mp_client *c, int size)
{
	int fd = nl_socket_get_fd(c->sock);

	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
}

void mp_request_command(struct mp_client *c, uint8_t cmd, int flags)
{
	nlmsg_hdr(c->request)->nlmsg_len = NLMSG_HDRLEN;
	genlmsg_put(c->request, NL_AUTO_PORT, NL_AUTO_SEQ, c->family, 0, flags, cmd,
		    MPROT_FAMILY_VERSION);
}

void mp_request_start(struct mp_client *c, enum mprot_kind kind, enum mp_verb verb)
{
	const struct mp_kind *k = &mp_kinds[kind];
	const struct {
		uint8_t cmd;
		int flags;
	} verbs[] = {
		[MP_VERB_ADD] = { k->new, NLM_F_CREATE | NLM_F_EXCL },
		[MP_VERB_REPLACE] = { k->new, NLM_F_CREATE | NLM_F_REPLACE },
		[MP_VERB_REPLACE_OWN] = { k->new, NLM_F_CREATE },
		[MP_VERB_DEL] = { k->del, 0 },
		[MP_VERB_SET] = { k->set, 0 },
		[MP_VERB_GET] = { k->get, 0 },
		[MP_VERB_DUMP] = { k->get, NLM_F_DUMP },
	};

	mp_request_command(c, verbs[verb].cmd, kind == MPROT_KIND_NET ? 0 : verbs[verb].flags);
}

bool mp_request_add(struct mp_client *c, const struct mp_object *obj, unsigned int roles)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	struct nlattr *nest;

	if (obj->kind != MPROT_KIND_LSP)
		return mp_encode(c->request, schema, obj, roles);
	nest = nla_nest_start(c->request, MPROT_A_LSP_BINDING | NLA_F_NESTED);
	return nest && mp_encode(c->request, schema, obj, roles) && !nla_nest_end(c->request, nest);
}

/* An acknowledgment and the end of a dump both start with an errno. */
static int read_status(struct mp_client *c, struct nlmsghdr *hdr)
{
	struct nlattr *attrs[NLMSGERR_ATTR_MAX + 1] = { NULL };
	int before = hdr->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	int error = nlmsg_datalen(hdr) >= before ? *(int *)nlmsg_data(hdr) : -EPROTO;

	if (error >= 0)
		return 0;
	if (hdr->nlmsg_flags & NLM_F_ACK_TLVS)
		nlmsg_parse(hdr, before, attrs, NLMSGERR_ATTR_MAX, NULL);
	if (attrs[NLMSGERR_ATTR_OFFS])
		c->bad_offset = nla_get_u32(attrs[NLMSGERR_ATTR_OFFS]);

	mp_fail(&c->err, "%s%s",
		attrs[NLMSGERR_ATTR_MSG] ? nla_get_string(attrs[NLMSGERR_ATTR_MSG]) :
					   strerror(-error),
		error == -EPERM ? ": run as root" : "");
	return error;
}

static void visit_one(struct mp_client *c, struct reply *reply, void *attrs, int len)
{
	struct mp_object obj;

	mp_arena_reuse(&c->scratch);
	if (mp_decode_object(reply->kind, &obj, attrs, len, &c->scratch))
		reply->visit(&obj, reply->ctx);
	else
		reply->malformed = true;
}

static void visit_message(struct mp_client *c, struct reply *reply, struct nlmsghdr *hdr)
{
	struct nlattr *attr;
	int rest;

	reply->visited = true;
	if (reply->kind != MPROT_KIND_LSP)
		return visit_one(c, reply, nlmsg_attrdata(hdr, GENL_HDRLEN),
				 nlmsg_attrlen(hdr, GENL_HDRLEN));
	nlmsg_for_each_attr(attr, hdr, GENL_HDRLEN, rest)
		if (nla_type(attr) == MPROT_A_LSP_BINDING)
			visit_one(c, reply, nla_data(attr), nla_len(attr));
}

static void visit_held(struct mp_client *c, struct reply *reply)
{
	struct nlmsghdr *hdr = (void *)reply->held;
	int left = reply->held_len;

	for (; nlmsg_ok(hdr, left); hdr = nlmsg_next(hdr, &left))
		visit_message(c, reply, hdr);
	reply->held_len = 0;
}

static bool is_given_up(const struct reply *reply)
{
	return reply->may_restart && reply->interrupted && !reply->visited;
}

static void take_message(struct mp_client *c, struct reply *reply, struct nlmsghdr *hdr)
{
	size_t len = NLMSG_ALIGN(hdr->nlmsg_len);

	if (reply->take)
		return reply->take(hdr, reply->ctx);
	if (!reply->visit || is_given_up(reply))
		return;
	if (!reply->may_restart)
		return visit_message(c, reply, hdr);
	if (!reply->held)
		reply->held = mp_need(malloc(HOLD_BACK));
	if (len > HOLD_BACK - reply->held_len)
		visit_held(c, reply);
	memcpy(reply->held + reply->held_len, hdr, hdr->nlmsg_len);
	reply->held_len += len;
}

static int receive(struct mp_client *c, struct reply *reply)
{
	struct sockaddr_nl from;
	struct nlmsghdr *hdr;
	unsigned char *buf;
	int len, ret = 0;

	len = nl_recv(c->sock, &from, &buf, NULL);
	if (len <= 0)
		return socket_error(c, len);

	for (hdr = (void *)buf; nlmsg_ok(hdr, len); hdr = nlmsg_next(hdr, &len)) {
		if (from.nl_pid || hdr->nlmsg_seq != nlmsg_hdr(c->request)->nlmsg_seq)
			continue;
		if (hdr->nlmsg_flags & NLM_F_DUMP_INTR)
			reply->interrupted = true;
		if (hdr->nlmsg_type == NLMSG_ERROR || hdr->nlmsg_type == NLMSG_DONE) {
			ret = read_status(c, hdr);
			reply->done = true;
		} else if (hdr->nlmsg_type == c->family) {
			take_message(c, reply, hdr);
		}
	}
	free(buf);
	return ret;
}

static int exchange(struct mp_client *c, struct reply *reply)
{
	int ret = nl_send_auto(c->sock, c->request);

	c->bad_offset = 0;
	if (ret < 0)
		return socket_error(c, ret);
	do
		ret = receive(c, reply);
	while (!ret && !reply->done);

	if (!ret && reply->held && !is_given_up(reply))
		visit_held(c, reply);
	free(reply->held);

	if (!ret && reply->malformed) {
		mp_fail(&c->err, "the module's reply is malformed");
		return -EPROTO;
	}
	return ret;
}

int mp_request_ask(struct mp_client *c, mp_message_fn *take, void *ctx)
{
	struct reply reply = { .take = take, .ctx = ctx };

	return exchange(c, &reply);
}

int mp_request_send(struct mp_client *c)
{
	return mp_request_ask(c, NULL, NULL);
}

static void read_revision(struct mp_object *obj, void *revision)
{
	*(uint32_t *)revision = obj->net.revision ?: 1;
}

static uint32_t revision_of(struct mp_client *c)
{
	if (!c->revision)
		mp_get(c, &(struct mp_object){ .kind = MPROT_KIND_NET }, read_revision, &c->revision);
	return c->revision;
}

bool mp_can_share(struct mp_client *c)
{
	return revision_of(c) >= MP_SHARING_REVISION;
}

static int change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj, bool share)
{
	unsigned int roles = verb == MP_VERB_DEL ? MP_KEY :
			     verb == MP_VERB_SET ? MP_KEY | MP_SET : MP_CONFIG;
	const struct mp_kind *kind = &mp_kinds[obj->kind];

	mp_request_start(c, obj->kind, verb);
	if (!mp_request_add(c, obj, roles)) {
		mp_fail(&c->err, "it is too large: its attributes exceed %d bytes",
			MPROT_MAX_BINDING_SIZE);
		return -EMSGSIZE;
	}
	if (share && verb == MP_VERB_DEL)
		nla_put_u8(c->request, kind->owner, MPROT_OWNER_OPERATOR);
	else if (share)
		nla_put_flag(c->request, kind->share);
	return mp_request_send(c);
}

int mp_change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj)
{
	bool share = verb == MP_VERB_DEL ? mp_kinds[obj->kind].share :
		     verb != MP_VERB_SET && mp_is_shareable(obj) && mp_can_share(c);
	int ret = change(c, verb, obj, share);

	/* The operator may delete what is only a program's. */
	return share && verb == MP_VERB_DEL && ret == -EACCES ? change(c, verb, obj, false) : ret;
}

int mp_get(struct mp_client *c, const struct mp_object *key, mp_visit_fn *visit, void *ctx)
{
	struct reply reply = { .kind = key->kind, .visit = visit, .ctx = ctx };

	mp_request_start(c, key->kind, MP_VERB_GET);
	mp_request_add(c, key, MP_KEY);
	return exchange(c, &reply);
}

static int dump(struct mp_client *c, enum mprot_kind kind, int most_tries, mp_visit_fn *visit,
		void *ctx)
{
	if (kind == MPROT_KIND_INGRESS && revision_of(c) && c->revision < MP_INGRESS_REVISION)
		return 0;

	for (int tries = 1;; tries++) {
		struct reply reply = {
			.kind = kind, .visit = visit, .ctx = ctx, .may_restart = tries < most_tries,
		};
		int ret;

		mp_request_start(c, kind, MP_VERB_DUMP);
		ret = exchange(c, &reply);
		if (ret || !is_given_up(&reply))
			return ret;
		usleep(tries * DUMP_PAUSE_US);
	}
}

int mp_dump(struct mp_client *c, enum mprot_kind kind, mp_visit_fn *visit, void *ctx)
{
	return dump(c, kind, DUMP_TRIES, visit, ctx);
}

int mp_dump_once(struct mp_client *c, enum mprot_kind kind, mp_visit_fn *visit, void *ctx)
{
	return dump(c, kind, 1, visit, ctx);
}

int mp_dump_bindings_of(struct mp_client *c, uint8_t owner, mp_visit_fn *visit, void *ctx)
{
	struct reply reply = { .kind = MPROT_KIND_LSP, .visit = visit, .ctx = ctx };
	bool by_owner = mp_can_share(c);

	mp_request_start(c, MPROT_KIND_LSP, MP_VERB_DUMP);
	if (by_owner)
		nla_put_u8(c->request, MPROT_A_LSP_OWNER, owner);
	return exchange(c, &reply);
}

struct mp_object mp_key(enum mprot_kind kind, const char *name, uint32_t label)
{
	struct mp_object key = { .kind = kind };

	mp_for_each_field(field, mp_kinds[kind].schema) {
		if (!(field->roles & MP_KEY))
			continue;
		if (!mp_field_is_number(field))
			MP_MEMBER(const char *, field, &key) = name;
		else if (!name)
			mp_field_set(field, &key, label);
	}
	return key;
}
