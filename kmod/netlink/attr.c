// SPDX-License-Identifier: GPL-2.0-only

#include <linux/ctype.h>
#include <linux/in.h>
#include <net/ipv6.h>

#include "netlink/attr.h"

struct netlink_range_validation mprot_label_range = {
	.min = MPLS_LABEL_FIRST_UNRESERVED,
	.max = MPROT_LABEL_MAX,
};

struct netlink_range_validation mprot_time_range = {
	.max = MPROT_MAX_TIME,
};

const struct nla_policy mprot_hop_policy[] = {
	[MPROT_A_HOP_DEV] = MPROT_POLICY_DEV,
	[MPROT_A_HOP_VIA4] = { .type = NLA_U32 },
	[MPROT_A_HOP_VIA6] = NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
	[MPROT_A_HOP_PUSH] = MPROT_POLICY_LABELS,
};

int mprot_nl_check_name(struct mprot_req *req, const struct nlattr *attr)
{
	const char *name = nla_data(attr), *c = name;

	while (*c && isascii(*c) && (isalnum(*c) || strchr("_.:@/+-", *c)))
		c++;
	if (*c || c == name || *name == '-')
		return mprot_req_refuse(req, attr, -EINVAL, "a name is ASCII letters, digits and \"_.:@/+-\", and does not start with \"-\"");
	return 0;
}

/* The kernel would take "%d" for a pattern. */
int mprot_nl_check_dev_name(struct mprot_req *req, const struct nlattr *attr)
{
	const char *name = nla_data(attr);

	if (!dev_valid_name(name) || strchr(name, '%'))
		return mprot_req_refuse(req, attr, -EINVAL, "no device can have that name");
	return 0;
}

struct mprot_obj *mprot_nl_find(struct mprot_req *req, enum mprot_kind kind,
				const struct nlattr *name)
{
	struct mprot_obj *obj;

	if (!name)
		return ERR_PTR(mprot_refuse(&req->err, -EINVAL, "the name of a %s is missing",
					    mprot_kind_name(kind)));

	obj = mprot_obj_find(req->mn, kind, nla_data(name));
	if (!obj)
		return ERR_PTR(mprot_req_refuse(req, name, -ENOENT, "there is no %s %s",
						mprot_kind_name(kind), (char *)nla_data(name)));
	return obj;
}

int mprot_nl_labels(struct mprot_req *req, const struct nlattr *attr, u32 *labels)
{
	int i, n = nla_len(attr) / sizeof(u32);
	const u32 *given = nla_data(attr);

	if (nla_len(attr) % sizeof(u32))
		return mprot_req_refuse(req, attr, -EINVAL, "labels are 4 bytes each");

	for (i = 0; i < n; i++) {
		labels[i] = given[i];
		if (labels[i] == MPLS_LABEL_IMPLNULL)
			return mprot_req_refuse(req, attr, -EINVAL,
						"label 3 is implicit null and is never sent; use pop");
		if (!mprot_label_is_ordinary(labels[i]) && !mprot_label_is_explicit_null(labels[i]))
			return mprot_req_refuse(req, attr, -EINVAL,
						"label %u cannot be sent; use 0, 2, or 16 to %u",
						labels[i], MPROT_LABEL_MAX);
	}
	return n;
}

int mprot_nl_addr(struct mprot_req *req, const struct nlattr *v4, const struct nlattr *v6,
		  const char *what, struct mprot_addr *addr)
{
	bool unicast = true;

	if (v4 && v6)
		return mprot_req_refuse(req, v6, -EINVAL, "%s has one address", what);

	if (v4) {
		addr->family = AF_INET;
		addr->v4 = nla_get_in_addr(v4);
		unicast = addr->v4 && !ipv4_is_multicast(addr->v4) && !ipv4_is_lbcast(addr->v4);
	} else if (v6) {
		if (!ipv6_mod_enabled())
			return mprot_req_refuse(req, v6, -EAFNOSUPPORT, "IPv6 is disabled");
		addr->family = AF_INET6;
		addr->v6 = nla_get_in6_addr(v6);
		unicast = ipv6_addr_type(&addr->v6) & IPV6_ADDR_UNICAST;
	}

	if (!unicast)
		return mprot_req_refuse(req, v4 ?: v6, -EINVAL, "%s must have a unicast address",
					what);
	return 0;
}

int mprot_nl_parse_hop(struct mprot_req *req, const struct nlattr *nest, struct mprot_hop *hop)
{
	struct nlattr *tb[MPROT_A_HOP_PUSH + 1];
	int ret;

	mprot_nl_index(tb, MPROT_A_HOP_PUSH, nest);
	if (!tb[MPROT_A_HOP_DEV])
		return mprot_req_refuse(req, nest, -EINVAL, "the device is missing");

	ret = mprot_nl_check_dev_name(req, tb[MPROT_A_HOP_DEV]) ?:
	      mprot_nl_addr(req, tb[MPROT_A_HOP_VIA4], tb[MPROT_A_HOP_VIA6], "a next hop",
			    &hop->via);
	if (ret)
		return ret;

	if (tb[MPROT_A_HOP_PUSH]) {
		ret = mprot_nl_labels(req, tb[MPROT_A_HOP_PUSH], hop->push.label);
		if (ret < 0)
			return ret;
		hop->push.n = ret;
	}

	strscpy_pad(hop->dev, nla_data(tb[MPROT_A_HOP_DEV]), sizeof(hop->dev));
	return 0;
}

int mprot_nl_hop(struct mprot_req *req, const struct nlattr *nest, bool missing_ok,
		 struct mprot_hop *hop)
{
	int ret = mprot_nl_parse_hop(req, nest, hop);

	if (ret)
		return ret;

	ret = mprot_link_check(req->mn, hop->dev, missing_ok, &req->err);
	if (ret)
		req->culprit = nla_find_nested(nest, MPROT_A_HOP_DEV);
	return ret;
}

int mprot_put_owners(struct sk_buff *skb, int type, const struct mprot_owners *owners)
{
	struct nlattr *attr = nla_reserve(skb, type, bitmap_weight(owners->bits, MPROT_OWNERS));
	unsigned int owner;
	u8 *next;

	if (!attr)
		return -EMSGSIZE;

	next = nla_data(attr);
	for_each_set_bit(owner, owners->bits, MPROT_OWNERS)
		*next++ = owner;
	return 0;
}

int mprot_put_labels(struct sk_buff *skb, int type, const u32 *labels, unsigned int n)
{
	return n ? mprot_put(skb, type, n * sizeof(*labels), labels) : 0;
}

int mprot_put_addr(struct sk_buff *skb, int type4, int type6, const struct mprot_addr *addr)
{
	if (addr->family == AF_INET)
		return nla_put_in_addr(skb, type4, addr->v4);
	return addr->family == AF_INET6 ? nla_put_in6_addr(skb, type6, &addr->v6) : 0;
}

int mprot_put_hop(struct sk_buff *skb, int type, const struct mprot_hop *hop,
		  const struct mprot_link *link, const struct mprot_neigh *neigh)
{
	struct nlattr *nest = nla_nest_start(skb, type);

	if (!nest || nla_put_string(skb, MPROT_A_HOP_DEV, hop->dev) ||
	    mprot_put_addr(skb, MPROT_A_HOP_VIA4, MPROT_A_HOP_VIA6, &hop->via) ||
	    mprot_put_labels(skb, MPROT_A_HOP_PUSH, hop->push.label, hop->push.n) ||
	    nla_put_u32(skb, MPROT_A_HOP_LINK, link->state) ||
	    (link->state != MPROT_LINK_STATE_MISSING &&
	     nla_put_u32(skb, MPROT_A_HOP_MTU, link->mtu)) ||
	    mprot_put_flag(skb, MPROT_A_HOP_IP_ONLY, link->ip_only) ||
	    mprot_put_flag(skb, MPROT_A_HOP_RESOLVED, neigh && mprot_neigh_entry(neigh)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_change(struct sk_buff *skb, int type, const struct mprot_change *change, u32 missed)
{
	struct nlattr *nest = nla_nest_start(skb, type);

	if (!nest ||
	    nla_put_u64_64bit(skb, MPROT_A_CHANGE_TIME, change->time, MPROT_A_CHANGE_PAD) ||
	    nla_put_u32(skb, MPROT_A_CHANGE_CAUSE, change->cause) ||
	    (change->source[0] && nla_put_string(skb, MPROT_A_CHANGE_SOURCE, change->source)) ||
	    nla_put_u32(skb, MPROT_A_CHANGE_COUNT, change->count) ||
	    (missed && nla_put_u32(skb, MPROT_A_CHANGE_MISSED, missed)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

int mprot_put_remaining(struct sk_buff *skb, int type, const struct mprot_net *mn,
			struct mprot_timer *timer)
{
	if (!mprot_timer_pending(timer))
		return 0;
	return nla_put_u32(skb, type, div_u64(max(timer->deadline, mn->now) - mn->now, NSEC_PER_USEC));
}

int mprot_put_stats(struct sk_buff *skb, int type, const struct mprot_stats __percpu *stats)
{
	struct nlattr *nest = nla_nest_start(skb, type);
	u64 packets, bytes;

	mprot_stats_read(stats, &packets, &bytes);
	if (!nest || nla_put_u64_64bit(skb, MPROT_A_STATS_PACKETS, packets, MPROT_A_STATS_PAD) ||
	    nla_put_u64_64bit(skb, MPROT_A_STATS_BYTES, bytes, MPROT_A_STATS_PAD))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}
