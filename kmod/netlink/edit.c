// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changes of the configuration, in two multicast groups. "config" says briefly what has
 * changed, for logs. "objects" carries the objects, so that a daemon can keep a copy
 * current without dumping. Both are sent under RTNL, and so in the order of their generations.
 */

#include "core/state.h"
#include "netlink/attr.h"

/* Up to this many bindings are likely to fit in a small message. */
#define FEW_BINDINGS	8

static void *begin(struct sk_buff *skb, u8 cmd, const struct mprot_net *mn,
		   const struct mprot_edit *edit)
{
	void *header = genlmsg_put(skb, 0, 0, &mprot_family, 0, cmd);

	if (!header ||
	    nla_put_u64_64bit(skb, MPROT_A_CONFIG_TIME, ktime_get_real_ns(), MPROT_A_CONFIG_PAD) ||
	    nla_put_u32(skb, MPROT_A_CONFIG_KIND, edit->kind) ||
	    nla_put_u32(skb, MPROT_A_CONFIG_OP, edit->op) ||
	    nla_put_u32(skb, MPROT_A_CONFIG_GENERATION, mn->generation) ||
	    mprot_put_owners(skb, MPROT_A_CONFIG_OWNERS, &edit->owners) ||
	    (edit->old_name && nla_put_string(skb, MPROT_A_CONFIG_OLD_NAME, edit->old_name)))
		return NULL;
	return header;
}

static int put_summary(struct sk_buff *skb, const struct mprot_net *mn,
		       const struct mprot_edit *edit)
{
	void *header = begin(skb, MPROT_CMD_CONFIG_NTF, mn, edit);

	if (!header || (edit->name && nla_put_string(skb, MPROT_A_CONFIG_NAME, edit->name)) ||
	    (edit->n_labels && (nla_put_u32(skb, MPROT_A_CONFIG_LABEL, edit->first_label) ||
				nla_put_u32(skb, MPROT_A_CONFIG_COUNT, edit->n_labels))))
		return -EMSGSIZE;

	genlmsg_end(skb, header);
	return 0;
}

static void report_summary(struct mprot_net *mn, const struct mprot_edit *edit)
{
	struct sk_buff *skb = genlmsg_new(MPROT_NL_SMALL, GFP_KERNEL);

	if (skb && put_summary(skb, mn, edit)) {
		nlmsg_free(skb);
		skb = NULL;
	}
	mprot_nl_publish(mn, MPROT_GROUP_ID_CONFIG, skb);
}

static int put_contents(struct sk_buff *skb, struct mprot_net *mn, const struct mprot_edit *edit)
{
	struct mprot_audience anyone = {};
	struct mprot_obj *obj;
	int ret;

	if (edit->kind == MPROT_KIND_NET)
		return mprot_put_net_options(skb, mn);
	if (edit->op == MPROT_OP_DEL)
		return nla_put_string(skb, MPROT_A_NAME, edit->name);

	obj = mprot_obj_find(mn, edit->kind, edit->name);
	mprot_state_lock(mn);
	ret = mprot_put_obj(skb, obj, &anyone);
	mprot_state_unlock(mn);
	return ret;
}

static int put_object(struct sk_buff *skb, struct mprot_net *mn, const struct mprot_edit *edit)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[edit->kind];
	struct nlattr *nest = nla_nest_start(skb, kind ? kind->edit_attr : MPROT_A_CONFIG_NET);

	if (!nest || put_contents(skb, mn, edit))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

/* As many as fit, from number *@next on, which is moved past them. */
static int put_bindings(struct sk_buff *skb, const struct mprot_edit *edit, unsigned int *next)
{
	struct nlattr *left = nla_reserve(skb, MPROT_A_CONFIG_LEFT, sizeof(u32));
	unsigned int first = *next;

	if (!left)
		return -EMSGSIZE;

	for (; *next < edit->n_lsps; (*next)++) {
		const struct mprot_lsp *lsp = edit->lsps[*next];

		if (edit->op == MPROT_OP_DEL ? mprot_put_binding_key(skb, MPROT_A_CONFIG_BINDING, lsp) :
					       mprot_put_binding(skb, MPROT_A_CONFIG_BINDING, lsp))
			break;
	}
	*(u32 *)nla_data(left) = edit->n_lsps - *next;
	return *next > first ? 0 : -EMSGSIZE;
}

static int send_objects(struct mprot_net *mn, const struct mprot_edit *edit, unsigned int *next,
			size_t size)
{
	struct sk_buff *skb = genlmsg_new(size, GFP_KERNEL);
	void *header;

	if (!skb)
		return -ENOMEM;

	header = begin(skb, MPROT_CMD_OBJECTS_NTF, mn, edit);
	if (!header || (edit->n_lsps ? put_bindings(skb, edit, next) : put_object(skb, mn, edit))) {
		nlmsg_free(skb);
		return -EMSGSIZE;
	}

	genlmsg_end(skb, header);
	mprot_nl_publish(mn, MPROT_GROUP_ID_OBJECTS, skb);
	return 0;
}

static void report_objects(struct mprot_net *mn, const struct mprot_edit *edit)
{
	unsigned int next = 0;
	int ret;

	do {
		ret = -EMSGSIZE;
		if (edit->n_lsps - next <= FEW_BINDINGS)
			ret = send_objects(mn, edit, &next, MPROT_NL_SMALL);
		if (ret == -EMSGSIZE)
			ret = send_objects(mn, edit, &next, MPROT_NL_LARGE);
		cond_resched();
	} while (!ret && next < edit->n_lsps);

	if (ret)
		mprot_nl_publish(mn, MPROT_GROUP_ID_OBJECTS, NULL);
}

void mprot_nl_report_edit(struct mprot_net *mn, const struct mprot_edit *edit)
{
	if (mprot_nl_has_listeners(mn, MPROT_GROUP_ID_CONFIG))
		report_summary(mn, edit);
	if (mprot_nl_has_listeners(mn, MPROT_GROUP_ID_OBJECTS))
		report_objects(mn, edit);
}
