// SPDX-License-Identifier: GPL-2.0-only
/* Dispatch, and the commands that are the same for every named kind of object. */

#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "core/event.h"
#include "core/state.h"
#include "netlink/attr.h"

const struct mprot_nl_kind *const mprot_nl_kinds[MPROT_KINDS] = {
	[MPROT_KIND_PORT] = &mprot_nl_port,
	[MPROT_KIND_TRIGGER] = &mprot_nl_trigger,
	[MPROT_KIND_PATH] = &mprot_nl_path,
	[MPROT_KIND_GROUP] = &mprot_nl_group,
	[MPROT_KIND_NOTIFY] = &mprot_nl_notify,
};

static const struct nla_policy no_attributes[] = {
	[MPROT_A_NET_PAD] = { .type = NLA_REJECT },
};

static const struct nla_policy name_policy[] = {
	[MPROT_A_NAME] = MPROT_POLICY_NAME,
};

#define DEL_POLICY(kind, name) \
	{ [MPROT_A_NAME] = name, [MPROT_A_##kind##_OWNER] = MPROT_POLICY_OWNER }

static const struct nla_policy port_del_policy[] = DEL_POLICY(PORT, MPROT_POLICY_DEV);
static const struct nla_policy trigger_del_policy[] = DEL_POLICY(TRIGGER, MPROT_POLICY_NAME);
static const struct nla_policy path_del_policy[] = DEL_POLICY(PATH, MPROT_POLICY_NAME);
static const struct nla_policy group_del_policy[] = DEL_POLICY(GROUP, MPROT_POLICY_NAME);
static const struct nla_policy notify_del_policy[] = DEL_POLICY(NOTIFY, MPROT_POLICY_NAME);

int mprot_req_clash(const struct mprot_req *req, u8 owner, const struct nlattr *attr)
{
	u16 flags = req->info->nlhdr->nlmsg_flags;

	if (flags & NLM_F_REPLACE)
		return 0;
	if (flags & NLM_F_EXCL || !attr)
		return -EEXIST;
	return nla_get_u8(attr) == owner ? 0 : -EACCES;
}

struct sk_buff *mprot_reply_begin(struct mprot_req *req, size_t size, void **header)
{
	struct sk_buff *skb = genlmsg_new(size, GFP_KERNEL);

	if (!skb)
		return NULL;

	*header = genlmsg_put_reply(skb, req->info, &mprot_family, 0, req->info->genlhdr->cmd);
	if (!*header) {
		nlmsg_free(skb);
		return NULL;
	}
	return skb;
}

int mprot_reply_end(struct mprot_req *req, struct sk_buff *skb, void *header, int ret)
{
	if (ret) {
		nlmsg_free(skb);
		return ret;
	}

	genlmsg_end(skb, header);
	return genlmsg_reply(skb, req->info);
}

void *mprot_dump_put(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	void *header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &mprot_family, NLM_F_MULTI, cmd);

	if (header)
		genl_dump_check_consistent(cb, header);
	return header;
}

static int refuse_foreign(struct mprot_req *req, const struct mprot_obj *obj)
{
	return mprot_req_refuse(req, req->info->attrs[MPROT_A_NAME], -EACCES,
				"%s %s has another owner", mprot_kind_name(obj->name.kind),
				obj->name.text);
}

/* Owner and all, an object is described under the state lock. */
static void set_owner(struct mprot_obj *obj, u8 owner, u32 generation)
{
	if (obj->owner == owner)
		return;

	mprot_state_lock(obj->mn);
	obj->owner = owner;
	mprot_state_unlock(obj->mn);
	if (obj->mn->generation == generation)
		mprot_event_config(obj->mn, obj->name.kind, MPROT_OP_REPLACE, obj->name.text);
}

static int obj_new(struct mprot_req *req)
{
	const struct nlattr *owner = req->info->attrs[req->kind->owner_attr];
	const struct nlattr *attr = req->info->attrs[MPROT_A_NAME];
	enum mprot_kind kind = req->kind->kind;
	u32 generation = req->mn->generation;
	struct mprot_obj *old;
	const char *name;
	int ret;

	if (!attr)
		return mprot_refuse(&req->err, -EINVAL, "the name of a %s is missing",
				    mprot_kind_name(kind));

	ret = kind == MPROT_KIND_PORT ? mprot_nl_check_dev_name(req, attr) :
					mprot_nl_check_name(req, attr);
	if (ret)
		return ret;

	name = nla_data(attr);
	old = mprot_obj_find(req->mn, kind, name);
	ret = old ? mprot_req_clash(req, old->owner, owner) : 0;
	if (ret == -EEXIST)
		return mprot_req_refuse(req, attr, -EEXIST, "%s %s exists already",
					mprot_kind_name(kind), name);
	if (ret)
		return refuse_foreign(req, old);

	ret = req->kind->apply(req, name);
	if (!ret)
		set_owner(mprot_obj_find(req->mn, kind, name), mprot_nl_owner(owner), generation);
	return ret;
}

static int obj_del(struct mprot_req *req)
{
	const struct nlattr *owner = req->info->attrs[req->kind->owner_attr];
	const struct nlattr *name = req->info->attrs[MPROT_A_NAME];
	struct mprot_obj *obj = mprot_nl_find(req, req->kind->kind, name);
	int ret;

	if (IS_ERR(obj))
		return PTR_ERR(obj);
	if (owner && obj->owner != nla_get_u8(owner))
		return refuse_foreign(req, obj);
	ret = req->kind->check_unused(obj, &req->err);
	if (ret)
		return ret;

	req->kind->destroy(obj);
	mprot_event_config(req->mn, req->kind->kind, MPROT_OP_DEL, nla_data(name));
	return 0;
}

int mprot_put_obj(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[obj->name.kind];

	return nla_put_string(skb, MPROT_A_NAME, obj->name.text) ?:
	       mprot_put_owner(skb, kind->owner_attr, obj->owner) ?: kind->put(skb, obj, to);
}

static int obj_put(struct sk_buff *skb, struct mprot_obj *obj, bool privileged)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[obj->name.kind];
	struct mprot_audience to = { .privileged = privileged };
	int ret;

	mprot_state_lock_settled(obj->mn);
	ret = mprot_put_obj(skb, obj, &to);
	mprot_state_unlock(obj->mn);

	if (!ret && kind->put_counters)
		ret = kind->put_counters(skb, obj);
	return ret;
}

static int obj_get(struct mprot_req *req)
{
	struct mprot_obj *obj = mprot_nl_find(req, req->kind->kind, req->info->attrs[MPROT_A_NAME]);
	size_t size = req->kind->kind == MPROT_KIND_NOTIFY ? MPROT_NL_LARGE : GENLMSG_DEFAULT_SIZE;
	struct sk_buff *skb;
	void *header;

	if (IS_ERR(obj))
		return PTR_ERR(obj);

	skb = mprot_reply_begin(req, size, &header);
	if (!skb)
		return -ENOMEM;
	return mprot_reply_end(req, skb, header, obj_put(skb, obj, req->privileged));
}

static const struct command {
	int (*run)(struct mprot_req *req);
	enum mprot_kind kind;
	bool reads;
} commands[MPROT_CMD_MAX + 1] = {
	[MPROT_CMD_NET_GET]	= { mprot_nl_net_get, MPROT_KIND_NET, true },
	[MPROT_CMD_NET_SET]	= { mprot_nl_net_set, MPROT_KIND_NET },
	[MPROT_CMD_PORT_NEW]	= { obj_new, MPROT_KIND_PORT },
	[MPROT_CMD_PORT_DEL]	= { obj_del, MPROT_KIND_PORT },
	[MPROT_CMD_PORT_GET]	= { obj_get, MPROT_KIND_PORT, true },
	[MPROT_CMD_TRIGGER_NEW]	= { obj_new, MPROT_KIND_TRIGGER },
	[MPROT_CMD_TRIGGER_DEL]	= { obj_del, MPROT_KIND_TRIGGER },
	[MPROT_CMD_TRIGGER_GET]	= { obj_get, MPROT_KIND_TRIGGER, true },
	[MPROT_CMD_TRIGGER_SET]	= { mprot_nl_trigger_set, MPROT_KIND_TRIGGER },
	[MPROT_CMD_PATH_NEW]	= { obj_new, MPROT_KIND_PATH },
	[MPROT_CMD_PATH_DEL]	= { obj_del, MPROT_KIND_PATH },
	[MPROT_CMD_PATH_GET]	= { obj_get, MPROT_KIND_PATH, true },
	[MPROT_CMD_GROUP_NEW]	= { obj_new, MPROT_KIND_GROUP },
	[MPROT_CMD_GROUP_DEL]	= { obj_del, MPROT_KIND_GROUP },
	[MPROT_CMD_GROUP_GET]	= { obj_get, MPROT_KIND_GROUP, true },
	[MPROT_CMD_GROUP_SET]	= { mprot_nl_group_set, MPROT_KIND_GROUP },
	[MPROT_CMD_LSP_NEW]	= { mprot_nl_lsp_new, MPROT_KIND_LSP },
	[MPROT_CMD_LSP_DEL]	= { mprot_nl_lsp_del, MPROT_KIND_LSP },
	[MPROT_CMD_LSP_GET]	= { mprot_nl_lsp_get, MPROT_KIND_LSP, true },
	[MPROT_CMD_NOTIFY_NEW]	= { obj_new, MPROT_KIND_NOTIFY },
	[MPROT_CMD_NOTIFY_DEL]	= { obj_del, MPROT_KIND_NOTIFY },
	[MPROT_CMD_NOTIFY_GET]	= { obj_get, MPROT_KIND_NOTIFY, true },
};

/* As GENL_UNS_ADMIN_PERM would check, but that can neither explain nor count a refusal. */
static bool is_privileged(const struct sk_buff *request)
{
	return netlink_net_capable(request, CAP_NET_ADMIN);
}

/*
 * Refusals name objects, and extack has no room for such text: none in 6.1, and
 * 80 bytes later. So we send the acknowledgement while the text is on our
 * stack, and -EINTR tells netlink_rcv_skb() not to send another.
 */
static int send_refusal(struct sk_buff *skb, struct mprot_req *req, int errno)
{
	struct netlink_ext_ack *extack = req->info->extack;

	if (req->err.text[0])
		extack->_msg = req->err.text;
	else if (errno == -ENOMEM)
		NL_SET_ERR_MSG(extack, "the kernel is out of memory");
	else if (!extack->_msg)
		NL_SET_ERR_MSG(extack, "another part of the kernel refused");
	NL_SET_BAD_ATTR(extack, req->culprit);

	netlink_ack(skb, (struct nlmsghdr *)req->info->nlhdr, errno, extack);
	extack->_msg = NULL;
	return -EINTR;
}

static int mprot_nl_doit(struct sk_buff *skb, struct genl_info *info)
{
	const struct command *command = &commands[info->genlhdr->cmd];
	struct mprot_req req = {
		.mn = mprot_net(genl_info_net(info)),
		.info = info,
		.kind = mprot_nl_kinds[command->kind],
		.privileged = is_privileged(skb),
	};
	int ret;

	if (command->reads || req.privileged) {
		rtnl_lock();
		ret = command->run(&req);
		rtnl_unlock();
		/* It may have been the first to need the stock routes, which are read without RTNL. */
		if (!command->reads && !READ_ONCE(req.mn->routes_known))
			flush_delayed_work(&req.mn->route_events.work);
	} else {
		atomic_long_inc(&req.mn->denied);
		ret = mprot_refuse(&req.err, -EPERM,
				   "changes need CAP_NET_ADMIN in this network namespace");
	}
	return ret ? send_refusal(skb, &req, ret) : 0;
}

static int obj_dump(struct sk_buff *skb, struct netlink_callback *cb, struct mprot_net *mn, u8 cmd)
{
	bool privileged = is_privileged(cb->skb);
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each_start(&mn->objects[commands[cmd].kind], id, obj, cb->args[0]) {
		void *header = mprot_dump_put(skb, cb, cmd);

		if (!header || obj_put(skb, obj, privileged)) {
			genlmsg_cancel(skb, header);
			return skb->len ?: -EMSGSIZE;
		}
		genlmsg_end(skb, header);
		cb->args[0] = id + 1;
	}
	return 0;
}

static int mprot_nl_dump_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = MPROT_NL_LARGE;
	return 0;
}

static int mprot_nl_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	struct mprot_net *mn = mprot_net(sock_net(cb->skb->sk));
	int ret;

	/* Not when the dump starts: 6.1 has nowhere to put the text then. */
	if (nlmsg_attrlen(cb->nlh, GENL_HDRLEN) > 0) {
		NL_SET_ERR_MSG(cb->extack, "a dump takes no attributes");
		return -EINVAL;
	}

	rtnl_lock();
	cb->seq = mn->generation;
	if (request->cmd == MPROT_CMD_LSP_GET)
		ret = mprot_nl_lsp_dump(skb, cb, mn);
	else
		ret = obj_dump(skb, cb, mn, request->cmd);
	rtnl_unlock();
	return ret;
}

#define POLICY(table)	.policy = (table), .maxattr = ARRAY_SIZE(table) - 1
#define DO(command, table) { .cmd = (command), .doit = mprot_nl_doit, POLICY(table) }
#define DO_OR_DUMP(command, table) { .cmd = (command), .doit = mprot_nl_doit, POLICY(table), \
				     .start = mprot_nl_dump_start, .dumpit = mprot_nl_dump }

static const struct genl_ops mprot_ops[] = {
	DO(MPROT_CMD_NET_GET, no_attributes),
	DO(MPROT_CMD_NET_SET, mprot_net_policy),
	DO(MPROT_CMD_PORT_NEW, mprot_port_policy),
	DO(MPROT_CMD_PORT_DEL, port_del_policy),
	DO_OR_DUMP(MPROT_CMD_PORT_GET, mprot_port_name_policy),
	DO(MPROT_CMD_TRIGGER_NEW, mprot_trigger_policy),
	DO(MPROT_CMD_TRIGGER_DEL, trigger_del_policy),
	DO_OR_DUMP(MPROT_CMD_TRIGGER_GET, name_policy),
	DO(MPROT_CMD_TRIGGER_SET, mprot_trigger_set_policy),
	DO(MPROT_CMD_PATH_NEW, mprot_path_policy),
	DO(MPROT_CMD_PATH_DEL, path_del_policy),
	DO_OR_DUMP(MPROT_CMD_PATH_GET, name_policy),
	DO(MPROT_CMD_GROUP_NEW, mprot_group_policy),
	DO(MPROT_CMD_GROUP_DEL, group_del_policy),
	DO_OR_DUMP(MPROT_CMD_GROUP_GET, name_policy),
	DO(MPROT_CMD_GROUP_SET, mprot_group_set_policy),
	DO(MPROT_CMD_LSP_NEW, mprot_lsp_policy),
	DO(MPROT_CMD_LSP_DEL, mprot_lsp_del_policy),
	DO_OR_DUMP(MPROT_CMD_LSP_GET, mprot_lsp_key_policy),
	DO(MPROT_CMD_NOTIFY_NEW, mprot_notify_policy),
	DO(MPROT_CMD_NOTIFY_DEL, notify_del_policy),
	DO_OR_DUMP(MPROT_CMD_NOTIFY_GET, name_policy),
};

static const struct genl_multicast_group mprot_groups[] = {
	[MPROT_GROUP_ID_STATE] = { .name = MPROT_MCGRP_STATE },
	[MPROT_GROUP_ID_CONFIG] = { .name = MPROT_MCGRP_CONFIG },
};

struct genl_family mprot_family __ro_after_init = {
	.name = MPROT_FAMILY_NAME,
	.version = MPROT_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	/* Generic netlink would otherwise refuse NLM_F_REPLACE. Attributes stay strict. */
	.resv_start_op = __MPROT_CMD_MAX,
	.ops = mprot_ops,
	.n_ops = ARRAY_SIZE(mprot_ops),
	.mcgrps = mprot_groups,
	.n_mcgrps = ARRAY_SIZE(mprot_groups),
};
