// SPDX-License-Identifier: GPL-2.0-only
/* Requests for bindings, many at a time: all is checked before anything changes. */

#include <linux/sort.h>

#include "datapath/headend.h"
#include "dev/device.h"
#include "model/lsp.h"
#include "netlink/attr.h"

static const struct nla_policy key_policy[] = {
	[MPROT_A_BINDING_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_BINDING_DEV] = MPROT_POLICY_DEV,
};

const struct nla_policy mprot_lsp_get_policy[] = {
	[MPROT_A_LSP_BINDING] = NLA_POLICY_NESTED(key_policy),
	[MPROT_A_LSP_OWNER] = MPROT_POLICY_OWNER,
};

static const struct nla_policy del_policy[] = {
	[MPROT_A_BINDING_LABEL] = MPROT_POLICY_LABEL,
	[MPROT_A_BINDING_DEV] = MPROT_POLICY_DEV,
	[MPROT_A_BINDING_OWNER] = MPROT_POLICY_OWNER,
};

const struct nla_policy mprot_lsp_del_policy[MPROT_A_LSP_MAX + 1] = {
	[MPROT_A_LSP_BINDING] = NLA_POLICY_NESTED(del_policy),
};

struct bulk {
	unsigned int n;
	struct mprot_lsp **lsps;
};

static int index_binding(struct mprot_req *req, const struct nlattr *nest, struct nlattr **tb,
			 const struct bulk *bulk)
{
	mprot_nl_index(tb, MPROT_A_BINDING_MAX, nest);
	if (!tb[MPROT_A_BINDING_LABEL] == !tb[MPROT_A_BINDING_DEV])
		return mprot_req_refuse(req, nest, -EINVAL,
					"a binding has either an incoming label or a device");
	if (!tb[MPROT_A_BINDING_DEV])
		return 0;
	if (bulk->n > 1)
		return mprot_req_refuse(req, nest, -EINVAL,
					"a head-end must have a request to itself");
	return mprot_nl_check_dev_name(req, tb[MPROT_A_BINDING_DEV]);
}

static struct mprot_lsp *lookup(struct mprot_net *mn, struct nlattr **tb)
{
	struct net_device *dev;

	if (tb[MPROT_A_BINDING_LABEL])
		return mprot_label_lookup(&mn->labels, nla_get_u32(tb[MPROT_A_BINDING_LABEL]));

	dev = __dev_get_by_name(mn->net, nla_data(tb[MPROT_A_BINDING_DEV]));
	return dev && mprot_dev_is_headend(dev) ? mprot_headend_lsp(dev) : NULL;
}

static struct mprot_lsp *refuse(struct mprot_req *req, struct nlattr **tb, int errno,
				const char *before, const char *after)
{
	const struct nlattr *label = tb[MPROT_A_BINDING_LABEL], *dev = tb[MPROT_A_BINDING_DEV];

	if (label)
		return ERR_PTR(mprot_req_refuse(req, label, errno, "%slsp %u%s", before,
						nla_get_u32(label), after));
	return ERR_PTR(mprot_req_refuse(req, dev, errno, "%slsp dev %s%s", before,
					(char *)nla_data(dev), after));
}

static struct mprot_lsp *find(struct mprot_req *req, const struct nlattr *nest, struct nlattr **tb,
			      const struct mprot_lsp *previous)
{
	const struct nlattr *owner = tb[MPROT_A_BINDING_OWNER] ?: req->info->attrs[MPROT_A_LSP_OWNER];
	struct mprot_lsp *lsp = lookup(req->mn, tb);

	if (!lsp)
		return refuse(req, tb, -ENOENT, "there is no ", "");
	if (owner && lsp->owner != nla_get_u8(owner))
		return refuse(req, tb, -EACCES, "", " has another owner");
	return lsp;
}

static struct mprot_lsp *build(struct mprot_req *req, const struct nlattr *nest, struct nlattr **tb,
			       const struct mprot_lsp *previous)
{
	const struct mprot_lsp *old = lookup(req->mn, tb);
	const struct nlattr *owner = tb[MPROT_A_BINDING_OWNER];
	int ret = old ? mprot_req_clash(req, owner, old->owner == mprot_nl_owner(owner)) : 0;

	if (ret)
		return refuse(req, tb, ret, "",
			      ret == -EEXIST ? " exists already" : " has another owner");
	return mprot_nl_binding(req, nest, tb, previous);
}

static int by_label(const void *a, const void *b)
{
	return (*(struct mprot_lsp *const *)a)->label - (*(struct mprot_lsp *const *)b)->label;
}

static int refuse_repeat(struct mprot_req *req, u32 label)
{
	struct nlattr *nest, *tb[MPROT_A_BINDING_MAX + 1];

	mprot_for_each_in_req(nest, MPROT_A_LSP_BINDING, req) {
		mprot_nl_index(tb, MPROT_A_BINDING_MAX, nest);
		if (nla_get_u32(tb[MPROT_A_BINDING_LABEL]) == label)
			req->culprit = tb[MPROT_A_BINDING_LABEL];
	}
	return mprot_refuse(&req->err, -EINVAL, "lsp %u is named twice", label);
}

static unsigned int first_not_ascending(const struct bulk *bulk)
{
	unsigned int i = 1;

	while (i < bulk->n && bulk->lsps[i - 1]->label < bulk->lsps[i]->label)
		i++;
	return i;
}

/* Sorts the bindings, which as a rule they are already. */
static int check_distinct(struct mprot_req *req, struct bulk *bulk)
{
	unsigned int i = first_not_ascending(bulk);

	if (i < bulk->n) {
		sort(bulk->lsps, bulk->n, sizeof(*bulk->lsps), by_label, NULL);
		i = first_not_ascending(bulk);
	}
	return i < bulk->n ? refuse_repeat(req, bulk->lsps[i]->label) : 0;
}

/* Fill @bulk with what @get makes of each binding. After a failure the rest is NULL. */
static int gather(struct mprot_req *req, struct bulk *bulk, unsigned int limit,
		  struct mprot_lsp *(*get)(struct mprot_req *req, const struct nlattr *nest,
					   struct nlattr **tb, const struct mprot_lsp *previous))
{
	struct nlattr *nest, *tb[MPROT_A_BINDING_MAX + 1];
	struct mprot_lsp *lsp = NULL;
	unsigned int n = 0;

	mprot_for_each_in_req(nest, MPROT_A_LSP_BINDING, req)
		n++;
	if (!n)
		return mprot_refuse(&req->err, -EINVAL, "the binding is missing");
	if (n > limit)
		return mprot_refuse(&req->err, -E2BIG, "too many bindings: this request takes %u",
				    limit);

	bulk->lsps = kvcalloc(n, sizeof(*bulk->lsps), GFP_KERNEL);
	if (!bulk->lsps)
		return -ENOMEM;
	bulk->n = n;

	n = 0;
	mprot_for_each_in_req(nest, MPROT_A_LSP_BINDING, req) {
		int ret = index_binding(req, nest, tb, bulk);

		lsp = ret ? ERR_PTR(ret) : get(req, nest, tb, lsp);
		if (IS_ERR(lsp))
			return PTR_ERR(lsp);
		bulk->lsps[n++] = lsp;
		cond_resched();
	}
	return check_distinct(req, bulk);
}

static int install(struct mprot_req *req, struct bulk *bulk)
{
	struct nlattr *tb[MPROT_A_BINDING_MAX + 1];

	if (bulk->lsps[0]->label)
		return mprot_lsps_install(req->mn, bulk->lsps, bulk->n);

	mprot_nl_index(tb, MPROT_A_BINDING_MAX, req->info->attrs[MPROT_A_LSP_BINDING]);
	return mprot_headend_apply(req->mn, nla_data(tb[MPROT_A_BINDING_DEV]), bulk->lsps[0],
				   &req->err);
}

int mprot_nl_lsp_new(struct mprot_req *req)
{
	struct bulk bulk = {};
	int ret = gather(req, &bulk, MPROT_MAX_BULK, build) ?: install(req, &bulk);

	if (ret == MPROT_CHANGED)
		mprot_headends_follow_chains(req->mn);
	while (ret < 0 && bulk.n--)
		mprot_lsp_discard(bulk.lsps[bulk.n]);
	kvfree(bulk.lsps);
	return min(ret, 0);
}

int mprot_nl_lsp_del(struct mprot_req *req)
{
	struct bulk bulk = {};
	int ret = gather(req, &bulk, MPROT_MAX_BULK, find);

	if (!ret && !bulk.lsps[0]->label) {
		mprot_headend_delete(bulk.lsps[0]->dev, NULL);
	} else if (!ret) {
		mprot_lsps_remove(req->mn, bulk.lsps, bulk.n);
		mprot_headends_follow_chains(req->mn);
	}
	kvfree(bulk.lsps);
	return ret;
}

static int put_binding(struct sk_buff *skb, const struct mprot_lsp *lsp)
{
	return mprot_put_binding(skb, MPROT_A_LSP_BINDING, lsp);
}

int mprot_nl_lsp_get(struct mprot_req *req)
{
	struct bulk bulk = {};
	int ret = gather(req, &bulk, 1, find);
	struct sk_buff *skb;
	void *header;

	if (!ret) {
		skb = mprot_reply_begin(req, MPROT_NL_LARGE, &header);
		ret = skb ? mprot_reply_end(req, skb, header, put_binding(skb, bulk.lsps[0])) : -ENOMEM;
	}
	kvfree(bulk.lsps);
	return ret;
}

/* The first binding that the dump wants, at or after *@cursor, which is moved to it. */
static struct mprot_lsp *next_wanted(const struct mprot_dump *dump, unsigned long *cursor)
{
	struct mprot_lsp *lsp;

	while ((lsp = mprot_lsp_next(dump->mn, cursor)) && dump->owner != MPROT_ANY_OWNER &&
	       lsp->owner != dump->owner) {
		(*cursor)++;
		cond_resched();
	}
	return lsp;
}

int mprot_nl_lsp_dump(struct sk_buff *skb, const struct mprot_dump *dump)
{
	unsigned long cursor = dump->cb->args[0];
	struct mprot_lsp *lsp = next_wanted(dump, &cursor);
	void *header;

	if (!lsp)
		return 0;

	header = mprot_dump_put(skb, dump);
	if (!header || put_binding(skb, lsp)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}

	do {
		cursor++;
		lsp = next_wanted(dump, &cursor);
	} while (lsp && !put_binding(skb, lsp));

	dump->cb->args[0] = cursor;
	genlmsg_end(skb, header);
	return skb->len;
}
