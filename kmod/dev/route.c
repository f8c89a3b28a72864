// SPDX-License-Identifier: GPL-2.0-only
/*
 * The table is filled by a dump, and kept up by events. Of two reports on one label an
 * event's always stands, since any later change brings another event. So a dump only
 * fills gaps, and while one runs, a deleted route leaves a mark in its place.
 */

#include <linux/once.h>
#include <linux/random.h>
#include <linux/rtnetlink.h>
#include <linux/siphash.h>
#include <net/netlink.h>
#include <net/rtnh.h>

#include "dev/route.h"

#define DELETED		xa_mk_value(0)
#define GFP_ROUTE	(GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN)

static const siphash_key_t *digest_key(void)
{
	static siphash_aligned_key_t key;

	net_get_random_once(&key, sizeof(key));
	return &key;
}

u64 mprot_route_hop_digest(int ifindex, const struct mprot_addr *via, const u32 *labels,
			   unsigned int n_labels)
{
	struct {
		int ifindex;
		struct mprot_addr via;
		struct mprot_stack labels;
	} __aligned(SIPHASH_ALIGNMENT) hop;

	memset(&hop, 0, sizeof(hop));
	hop.ifindex = ifindex;
	hop.via = *via;
	hop.labels.n = n_labels;
	memcpy(hop.labels.label, labels, min_t(u32, n_labels, MPROT_MAX_LABELS) * sizeof(*labels));
	return siphash(&hop, sizeof(hop), digest_key());
}

u64 mprot_route_ttl_digest(u8 ttl_propagate)
{
	return siphash_1u32(ttl_propagate, digest_key());
}

/* Any other kind of address leaves @via empty, and so unlike that of any binding. */
static void read_via(const struct nlattr *attr, struct mprot_addr *via)
{
	const struct rtvia *given = attr ? nla_data(attr) : NULL;
	int len = attr ? nla_len(attr) - (int)sizeof(*given) : 0;

	memset(via, 0, sizeof(*via));
	if ((len == sizeof(via->v4) && given->rtvia_family == AF_INET) ||
	    (len == sizeof(via->v6) && given->rtvia_family == AF_INET6)) {
		via->family = given->rtvia_family;
		memcpy(&via->v6, given->rtvia_addr, len);
	}
}

static void add_hop(struct mprot_route *route, int ifindex, const struct nlattr *attrs, int len)
{
	const struct nlattr *stack = nla_find(attrs, len, RTA_NEWDST);
	u32 i, n = stack ? nla_len(stack) / MPROT_LSE_LEN : 0;
	u32 labels[MPROT_MAX_LABELS];
	struct mprot_addr via;

	read_via(nla_find(attrs, len, RTA_VIA), &via);
	for (i = 0; i < n && i < MPROT_MAX_LABELS; i++)
		labels[i] = mprot_lse_label(mprot_get32(nla_data(stack) + i * MPROT_LSE_LEN));

	route->digest += mprot_route_hop_digest(ifindex, &via, labels, n);
	route->hops[route->n_hops].ifindex = ifindex;
	route->hops[route->n_hops++].n_labels = n;
}

#define for_each_rtnh(rtnh, nest, rest) \
	for ((rtnh) = nla_data(nest), (rest) = nla_len(nest); rtnh_ok(rtnh, rest); \
	     (rtnh) = rtnh_next(rtnh, &(rest)))

static struct mprot_route *parse(const struct nlmsghdr *nlh)
{
	const struct nlattr *attrs = nlmsg_attrdata(nlh, sizeof(struct rtmsg));
	int rest, n_hops = 0, len = nlmsg_attrlen(nlh, sizeof(struct rtmsg));
	const struct nlattr *ttl = nla_find(attrs, len, RTA_TTL_PROPAGATE);
	const struct nlattr *several = nla_find(attrs, len, RTA_MULTIPATH);
	const struct nlattr *dev = nla_find(attrs, len, RTA_OIF);
	const struct rtnexthop *rtnh;
	struct mprot_route *route;

	if (several)
		for_each_rtnh(rtnh, several, rest)
			n_hops++;
	route = kzalloc(struct_size(route, hops, several ? n_hops : 1), GFP_ROUTE);
	if (!route)
		return NULL;

	route->digest = mprot_route_ttl_digest(ttl ? nla_get_u8(ttl) : MPROT_TTL_BY_SYSCTL);
	if (several)
		for_each_rtnh(rtnh, several, rest)
			add_hop(route, rtnh->rtnh_ifindex, rtnh_attrs(rtnh), rtnh_attrlen(rtnh));
	else
		add_hop(route, dev ? nla_get_u32(dev) : 0, attrs, len);
	return route;
}

/* Returns 0 unless the message is about an MPLS route. */
static u32 label_of(const struct nlmsghdr *nlh)
{
	const struct rtmsg *rtm = nlmsg_data(nlh);
	const struct nlattr *dst;

	if ((nlh->nlmsg_type != RTM_NEWROUTE && nlh->nlmsg_type != RTM_DELROUTE) ||
	    rtm->rtm_family != AF_MPLS)
		return 0;

	dst = nlmsg_find_attr(nlh, sizeof(*rtm), RTA_DST);
	return dst ? mprot_lse_label(mprot_get32(nla_data(dst))) : 0;
}

static void route_free(void *entry)
{
	struct mprot_route *route = entry;

	if (route && entry != DELETED)
		kfree_rcu(route, rcu);
}

static struct mprot_net *net_of(struct mprot_rtnl *rtnl)
{
	return container_of(rtnl, struct mprot_net, route_events);
}

static void hear_event(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh)
{
	bool deleted = nlh->nlmsg_type == RTM_DELROUTE;
	struct mprot_net *mn = net_of(rtnl);
	u32 label = label_of(nlh);
	void *route, *old;

	if (!label)
		return;

	/* For want of memory a route counts as deleted, until it has been read anew. */
	route = deleted ? NULL : parse(nlh);
	if (route)
		mprot_neighs_hasten(mn, route);

	xa_lock(&mn->routes);
	old = __xa_store(&mn->routes, label, route ?: mn->routes_known ? NULL : DELETED, GFP_ROUTE);
	mn->route_ops->changed(mn, label);
	xa_unlock(&mn->routes);

	route_free(xa_is_err(old) ? route : old);
	if (xa_is_err(old) || (!route && !deleted))
		mprot_rtnl_catch_up(rtnl);
}

static void hear_dump(struct mprot_rtnl *rtnl, const struct nlmsghdr *nlh)
{
	struct mprot_net *mn = net_of(rtnl);
	struct mprot_route *route;
	u32 label = label_of(nlh);
	int ret;

	if (!mprot_label_is_ordinary(label))
		return;

	route = parse(nlh);
	ret = route ? xa_insert(&mn->routes, label, route, GFP_KERNEL) : -ENOMEM;
	if (ret)
		kfree(route);
	if (ret == -ENOMEM)
		mn->routes_missed = true;
}

static void set_known(struct mprot_net *mn, bool known)
{
	xa_lock(&mn->routes);
	WRITE_ONCE(mn->routes_known, known);
	xa_unlock(&mn->routes);
}

static void forget_all(struct mprot_net *mn)
{
	unsigned long label;
	void *entry;

	set_known(mn, false);
	xa_for_each(&mn->routes, label, entry) {
		route_free(xa_erase(&mn->routes, label));
		cond_resched();
	}
}

static int read_all(struct mprot_rtnl *rtnl)
{
	struct mprot_net *mn = net_of(rtnl);
	int ret = 0;

	forget_all(mn);
	mn->routes_missed = false;

	/* Without mpls_router there is no table, and a dump would list every IP route instead. */
	if (READ_ONCE(mn->net->mpls.platform_labels))
		ret = mprot_rtnl_dump(rtnl, RTM_GETROUTE, AF_MPLS, hear_dump);
	if (ret || mn->routes_missed)
		return ret ?: -ENOMEM;

	set_known(mn, true);
	rtnl_lock();
	mn->route_ops->all_read(mn);
	rtnl_unlock();
	return 0;
}

const struct mprot_route *mprot_route_find(struct mprot_net *mn, u32 label)
{
	void *entry = xa_load(&mn->routes, label);

	if (!entry && !READ_ONCE(mn->routes_known))
		return ERR_PTR(-EAGAIN);
	return entry == DELETED ? NULL : entry;
}

void mprot_routes_init(struct mprot_net *mn, const struct mprot_route_ops *route_ops)
{
	static const struct mprot_rtnl_ops ops = { RTNLGRP_MPLS_ROUTE, hear_event, read_all };

	mn->route_ops = route_ops;
	xa_init_flags(&mn->routes, XA_FLAGS_ACCOUNT);
	mprot_rtnl_init(&mn->route_events, mn->net, &ops);
}

void mprot_routes_destroy(struct mprot_net *mn)
{
	mprot_rtnl_close(&mn->route_events);
	forget_all(mn);
	xa_destroy(&mn->routes);
}
