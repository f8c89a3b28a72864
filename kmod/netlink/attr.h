/* SPDX-License-Identifier: GPL-2.0-only */
/* Attributes that several kinds of object have. */
#ifndef _MPROT_NL_ATTR_H
#define _MPROT_NL_ATTR_H

#include <linux/nospec.h>

#include "core/stats.h"
#include "netlink/family.h"

#define MPROT_POLICY_NAME	{ .type = NLA_NUL_STRING, .len = MPROT_MAX_NAME }
#define MPROT_POLICY_DEV	{ .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 }
#define MPROT_POLICY_FLAG	{ .type = NLA_FLAG }
#define MPROT_POLICY_OWNER	{ .type = NLA_U8 }
#define MPROT_POLICY_LABELS	NLA_POLICY_RANGE(NLA_BINARY, 4, 4 * MPROT_MAX_LABELS)
#define MPROT_POLICY_LABEL	NLA_POLICY_FULL_RANGE(NLA_U32, &mprot_label_range)
#define MPROT_POLICY_TIME	NLA_POLICY_FULL_RANGE(NLA_U32, &mprot_time_range)
#define MPROT_POLICY_HOP	NLA_POLICY_NESTED(mprot_hop_policy)

/* Not const, because 6.1's policies do not allow it. */
extern struct netlink_range_validation mprot_label_range, mprot_time_range;
extern const struct nla_policy mprot_hop_policy[MPROT_A_HOP_PUSH + 1];

/*
 * A request or a dump may hold a million bindings, each of several small attributes. The kernel's
 * nla_find(), nla_parse() and nla_put() are calls that cost more than what they do for such a one,
 * so walking and writing attributes is inline here.
 */

/* The first attribute of @type from @attr on, or NULL. @rest counts down the bytes that are left. */
static inline struct nlattr *mprot_nl_seek(struct nlattr *attr, int *rest, int type)
{
	for (; nla_ok(attr, *rest); attr = nla_next(attr, rest))
		if (nla_type(attr) == type)
			return attr;
	return NULL;
}

#define mprot_for_each_attr(attr, type, head, len) \
	for (int attr##_rest = ((attr) = (head), (len)); \
	     ((attr) = mprot_nl_seek(attr, &attr##_rest, type)); (attr) = nla_next(attr, &attr##_rest))
#define mprot_for_each_nested(attr, type, nest) \
	mprot_for_each_attr(attr, type, nla_data(nest), nla_len(nest))
#define mprot_for_each_in_req(attr, type, req) \
	mprot_for_each_attr(attr, type, genlmsg_data((req)->info->genlhdr), \
			    genlmsg_len((req)->info->genlhdr))

/* The first of its type, or NULL. */
static inline struct nlattr *mprot_nl_first(const struct nlattr *nest, int type)
{
	int rest = nla_len(nest);

	return mprot_nl_seek(nla_data(nest), &rest, type);
}

/* Index a nest, which the command's policy has validated. */
static __always_inline void mprot_nl_index(struct nlattr **tb, int max, const struct nlattr *nest)
{
	struct nlattr *attr;
	int rest;

	memset(tb, 0, (max + 1) * sizeof(*tb));
	nla_for_each_nested(attr, nest, rest)
		if (nla_type(attr) <= max)
			tb[array_index_nospec(nla_type(attr), max + 1)] = attr;
}

static inline u32 mprot_nl_u32(const struct nlattr *attr, u32 otherwise)
{
	return attr ? nla_get_u32(attr) : otherwise;
}

static inline u8 mprot_nl_u8(const struct nlattr *attr, u8 otherwise)
{
	return attr ? nla_get_u8(attr) : otherwise;
}

static inline u8 mprot_nl_owner(const struct nlattr *attr)
{
	return mprot_nl_u8(attr, MPROT_OWNER_OPERATOR);
}

/* These refuse the request when they fail. */
int mprot_nl_check_name(struct mprot_req *req, const struct nlattr *attr);
int mprot_nl_check_dev_name(struct mprot_req *req, const struct nlattr *attr);
struct mprot_obj *mprot_nl_find(struct mprot_req *req, enum mprot_kind kind,
				const struct nlattr *name);
/* Returns how many labels were stored, MPROT_MAX_LABELS at most. */
int mprot_nl_labels(struct mprot_req *req, const struct nlattr *attr, u32 *labels);
/* Either attribute may be NULL. @addr must be zeroed, and @what says whose it is. */
int mprot_nl_addr(struct mprot_req *req, const struct nlattr *v4, const struct nlattr *v6,
		  const char *what, struct mprot_addr *addr);
/* @hop must be zeroed. Only the device is required, and nothing is looked up. */
int mprot_nl_parse_hop(struct mprot_req *req, const struct nlattr *nest, struct mprot_hop *hop);
/* The same, for one that the module will use. */
int mprot_nl_hop(struct mprot_req *req, const struct nlattr *nest, bool missing_ok,
		 struct mprot_hop *hop);

/* As nla_reserve(). */
static __always_inline struct nlattr *mprot_nl_reserve(struct sk_buff *skb, int type, int len)
{
	int size = nla_total_size(len);
	struct nlattr *attr;

	if (unlikely(skb_tailroom(skb) < size))
		return NULL;

	attr = __skb_put(skb, size);
	if (nla_padlen(len))
		memset((void *)attr + size - NLA_ALIGNTO, 0, NLA_ALIGNTO);
	attr->nla_type = type;
	attr->nla_len = nla_attr_size(len);
	return attr;
}

/* As nla_nest_start(). */
static inline struct nlattr *mprot_nl_nest(struct sk_buff *skb, int type)
{
	return mprot_nl_reserve(skb, type | NLA_F_NESTED, 0);
}

/* These return nonzero when @skb is full. */
static __always_inline int mprot_put(struct sk_buff *skb, int type, int len, const void *data)
{
	struct nlattr *attr = mprot_nl_reserve(skb, type, len);

	if (!attr)
		return -EMSGSIZE;
	memcpy(nla_data(attr), data, len);
	return 0;
}

static inline int mprot_put_u32(struct sk_buff *skb, int type, u32 value)
{
	return mprot_put(skb, type, sizeof(value), &value);
}

static inline int mprot_put_string(struct sk_buff *skb, int type, const char *text)
{
	return mprot_put(skb, type, strlen(text) + 1, text);
}

static inline int mprot_put_flag(struct sk_buff *skb, int type, bool set)
{
	return set ? nla_put_flag(skb, type) : 0;
}

static inline int mprot_put_owner(struct sk_buff *skb, int type, u8 owner)
{
	return owner == MPROT_OWNER_OPERATOR ? 0 : mprot_put(skb, type, sizeof(owner), &owner);
}

int mprot_put_owners(struct sk_buff *skb, int type, const struct mprot_owners *owners);
int mprot_put_labels(struct sk_buff *skb, int type, const u32 *labels, unsigned int n);
int mprot_put_addr(struct sk_buff *skb, int type4, int type6, const struct mprot_addr *addr);
int mprot_put_hop(struct sk_buff *skb, int type, const struct mprot_hop *hop,
		  const struct mprot_link *link, const struct mprot_neigh *neigh);
int mprot_put_change(struct sk_buff *skb, int type, const struct mprot_change *change, u32 missed);
/* The time that @timer has left, if it runs. Under the state lock. */
int mprot_put_remaining(struct sk_buff *skb, int type, const struct mprot_net *mn,
			struct mprot_timer *timer);
int mprot_put_stats(struct sk_buff *skb, int type, const struct mprot_stats __percpu *stats);

#endif /* _MPROT_NL_ATTR_H */
