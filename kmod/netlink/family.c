// SPDX-License-Identifier: GPL-2.0-only
/*
 * The generic netlink family. Every request comes through one function here, which checks
 * its privilege, takes RTNL, runs the command's handler, and explains a refusal. A handler
 * turns attributes into a plain configuration, and hands that to a lower layer: no other
 * layer sees an attribute.
 */

#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "core/state.h"
#include "netlink/attr.h"

const struct mprot_nl_kind *const mprot_nl_kinds[MPROT_KINDS] = {
	[MPROT_KIND_PORT] = &mprot_nl_port,
	[MPROT_KIND_TRIGGER] = &mprot_nl_trigger,
	[MPROT_KIND_PATH] = &mprot_nl_path,
	[MPROT_KIND_GROUP] = &mprot_nl_group,
	[MPROT_KIND_NOTIFY] = &mprot_nl_notify,
	[MPROT_KIND_INGRESS] = &mprot_nl_ingress,
};

static const struct nla_policy no_attributes[] = {
	[MPROT_A_NET_PAD] = { .type = NLA_REJECT },
};

#define KEY_POLICY(kind, name) \
	{ [MPROT_A_NAME] = name, [MPROT_A_##kind##_OWNER] = MPROT_POLICY_OWNER }

static const struct nla_policy port_key_policy[] = KEY_POLICY(PORT, MPROT_POLICY_DEV);
static const struct nla_policy trigger_key_policy[] = KEY_POLICY(TRIGGER, MPROT_POLICY_NAME);
static const struct nla_policy path_key_policy[] = KEY_POLICY(PATH, MPROT_POLICY_NAME);
static const struct nla_policy group_key_policy[] = KEY_POLICY(GROUP, MPROT_POLICY_NAME);
static const struct nla_policy notify_key_policy[] = KEY_POLICY(NOTIFY, MPROT_POLICY_NAME);
static const struct nla_policy ingress_key_policy[] = KEY_POLICY(INGRESS, MPROT_POLICY_NAME);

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

void *mprot_dump_put(struct sk_buff *skb, const struct mprot_dump *dump)
{
	struct netlink_callback *cb = dump->cb;
	void *header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &mprot_family, NLM_F_MULTI | cb->answer_flags, dump->cmd);

	if (header)
		genl_dump_check_consistent(cb, header);
	return header;
}

static const struct command {
	int (*run)(struct mprot_req *req);
	enum mprot_kind kind;
	bool reads;
	bool unlocked;	/* it carries a packet, which must not wait for the configuration */
} commands[MPROT_CMD_MAX + 1] = {
	[MPROT_CMD_NET_GET]	= { mprot_nl_net_get, MPROT_KIND_NET, true },
	[MPROT_CMD_NET_SET]	= { mprot_nl_net_set, MPROT_KIND_NET },
	[MPROT_CMD_PORT_NEW]	= { mprot_nl_obj_new, MPROT_KIND_PORT },
	[MPROT_CMD_PORT_DEL]	= { mprot_nl_obj_del, MPROT_KIND_PORT },
	[MPROT_CMD_PORT_GET]	= { mprot_nl_obj_get, MPROT_KIND_PORT, true },
	[MPROT_CMD_TRIGGER_NEW]	= { mprot_nl_obj_new, MPROT_KIND_TRIGGER },
	[MPROT_CMD_TRIGGER_DEL]	= { mprot_nl_obj_del, MPROT_KIND_TRIGGER },
	[MPROT_CMD_TRIGGER_GET]	= { mprot_nl_obj_get, MPROT_KIND_TRIGGER, true },
	[MPROT_CMD_TRIGGER_SET]	= { mprot_nl_trigger_set, MPROT_KIND_TRIGGER },
	[MPROT_CMD_PATH_NEW]	= { mprot_nl_obj_new, MPROT_KIND_PATH },
	[MPROT_CMD_PATH_DEL]	= { mprot_nl_obj_del, MPROT_KIND_PATH },
	[MPROT_CMD_PATH_GET]	= { mprot_nl_obj_get, MPROT_KIND_PATH, true },
	[MPROT_CMD_GROUP_NEW]	= { mprot_nl_obj_new, MPROT_KIND_GROUP },
	[MPROT_CMD_GROUP_DEL]	= { mprot_nl_obj_del, MPROT_KIND_GROUP },
	[MPROT_CMD_GROUP_GET]	= { mprot_nl_obj_get, MPROT_KIND_GROUP, true },
	[MPROT_CMD_GROUP_SET]	= { mprot_nl_group_set, MPROT_KIND_GROUP },
	[MPROT_CMD_LSP_NEW]	= { mprot_nl_lsp_new, MPROT_KIND_LSP },
	[MPROT_CMD_LSP_DEL]	= { mprot_nl_lsp_del, MPROT_KIND_LSP },
	[MPROT_CMD_LSP_GET]	= { mprot_nl_lsp_get, MPROT_KIND_LSP, true },
	[MPROT_CMD_NOTIFY_NEW]	= { mprot_nl_obj_new, MPROT_KIND_NOTIFY },
	[MPROT_CMD_NOTIFY_DEL]	= { mprot_nl_obj_del, MPROT_KIND_NOTIFY },
	[MPROT_CMD_NOTIFY_GET]	= { mprot_nl_obj_get, MPROT_KIND_NOTIFY, true },
	[MPROT_CMD_PUNT_LISTEN]	= { mprot_nl_punt_listen, MPROT_KIND_NET },
	[MPROT_CMD_PUNT_GET]	= { mprot_nl_punt_get, MPROT_KIND_NET, true },
	[MPROT_CMD_PUNT_INJECT]	= { mprot_nl_punt_inject, MPROT_KIND_NET, .unlocked = true },
	[MPROT_CMD_INGRESS_NEW]	= { mprot_nl_obj_new, MPROT_KIND_INGRESS },
	[MPROT_CMD_INGRESS_DEL]	= { mprot_nl_obj_del, MPROT_KIND_INGRESS },
	[MPROT_CMD_INGRESS_GET]	= { mprot_nl_obj_get, MPROT_KIND_INGRESS, true },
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

	if (command->unlocked && req.privileged) {
		ret = command->run(&req);
	} else if (command->reads || req.privileged) {
		/* Outside RTNL, which a loss of carrier may be waiting for. */
		mprot_state_wait(req.mn);
		rtnl_lock();
		ret = command->run(&req);
		rtnl_unlock();
		if (!command->reads)
			mprot_state_wait(req.mn);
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

static int mprot_nl_dump_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = MPROT_NL_LARGE;
	return 0;
}

/* The policy has validated the attributes, but it also allows those of a plain GET. */
static int read_filter(struct mprot_dump *dump)
{
	int rest, type = dump->kind ? dump->kind->owner_attr : MPROT_A_LSP_OWNER;
	const struct nlattr *attr;

	nlmsg_for_each_attr(attr, dump->cb->nlh, GENL_HDRLEN, rest) {
		if (nla_type(attr) != type) {
			NL_SET_ERR_MSG(dump->cb->extack, "a dump takes no attributes but an owner");
			return -EINVAL;
		}
		dump->owner = nla_get_u8(attr);
		dump->cb->answer_flags = NLM_F_DUMP_FILTERED;
	}
	return 0;
}

static int mprot_nl_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	struct mprot_net *mn = mprot_net(sock_net(cb->skb->sk));
	struct mprot_dump dump = {
		.mn = mn,
		.cb = cb,
		.kind = mprot_nl_kinds[commands[request->cmd].kind],
		.cmd = request->cmd,
		.owner = MPROT_ANY_OWNER,
		.privileged = is_privileged(cb->skb),
	};
	int ret;

	/* Not when the dump starts: 6.1 has nowhere to put the text then. */
	ret = read_filter(&dump);
	if (ret)
		return ret;

	if (!cb->args[0])
		mprot_state_wait(mn);
	rtnl_lock();
	if (dump.owner == MPROT_ANY_OWNER)
		cb->seq = mn->generation;
	else
		cb->seq = mn->owner_generation[dump.owner] ?: 1;
	ret = dump.kind ? mprot_nl_obj_dump(skb, &dump) : mprot_nl_lsp_dump(skb, &dump);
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
	DO(MPROT_CMD_PORT_DEL, port_key_policy),
	DO_OR_DUMP(MPROT_CMD_PORT_GET, port_key_policy),
	DO(MPROT_CMD_TRIGGER_NEW, mprot_trigger_policy),
	DO(MPROT_CMD_TRIGGER_DEL, trigger_key_policy),
	DO_OR_DUMP(MPROT_CMD_TRIGGER_GET, trigger_key_policy),
	DO(MPROT_CMD_TRIGGER_SET, mprot_trigger_set_policy),
	DO(MPROT_CMD_PATH_NEW, mprot_path_policy),
	DO(MPROT_CMD_PATH_DEL, path_key_policy),
	DO_OR_DUMP(MPROT_CMD_PATH_GET, path_key_policy),
	DO(MPROT_CMD_GROUP_NEW, mprot_group_policy),
	DO(MPROT_CMD_GROUP_DEL, group_key_policy),
	DO_OR_DUMP(MPROT_CMD_GROUP_GET, group_key_policy),
	DO(MPROT_CMD_GROUP_SET, mprot_group_set_policy),
	DO(MPROT_CMD_LSP_NEW, mprot_lsp_policy),
	DO(MPROT_CMD_LSP_DEL, mprot_lsp_del_policy),
	DO_OR_DUMP(MPROT_CMD_LSP_GET, mprot_lsp_get_policy),
	DO(MPROT_CMD_NOTIFY_NEW, mprot_notify_policy),
	DO(MPROT_CMD_NOTIFY_DEL, notify_key_policy),
	DO_OR_DUMP(MPROT_CMD_NOTIFY_GET, notify_key_policy),
	DO(MPROT_CMD_PUNT_LISTEN, mprot_punt_listen_policy),
	DO(MPROT_CMD_PUNT_GET, no_attributes),
	DO(MPROT_CMD_PUNT_INJECT, mprot_punt_inject_policy),
	DO(MPROT_CMD_INGRESS_NEW, mprot_ingress_policy),
	DO(MPROT_CMD_INGRESS_DEL, ingress_key_policy),
	DO_OR_DUMP(MPROT_CMD_INGRESS_GET, ingress_key_policy),
};

static const struct genl_multicast_group mprot_groups[] = {
	[MPROT_GROUP_ID_STATE] = { .name = MPROT_MCGRP_STATE },
	[MPROT_GROUP_ID_CONFIG] = { .name = MPROT_MCGRP_CONFIG },
	[MPROT_GROUP_ID_OBJECTS] = { .name = MPROT_MCGRP_OBJECTS },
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
