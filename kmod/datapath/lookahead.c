// SPDX-License-Identifier: GPL-2.0-only

#include "datapath/lookahead.h"
#include "datapath/punt.h"
#include "model/evacuate.h"
#include "model/lsp.h"

/* What one label does to a packet. */
struct step {
	const struct net_device *dev;	/* NULL if it goes nowhere */
	bool pops;			/* and the packet comes back, by @dev */
	int room;			/* counting the label itself */
};

/* Which of several next hops a packet takes is private to stock MPLS, so the narrowest counts. */
static struct step step_by_route(struct mprot_net *mn, u32 label, bool only_running)
{
	const struct mprot_route *route = mprot_route_find(mn, label);
	struct step step = { .room = INT_MAX };
	u32 i;

	for (i = 0; !IS_ERR_OR_NULL(route) && i < route->n_hops; i++) {
		const struct net_device *dev = dev_get_by_index_rcu(mn->net, route->hops[i].ifindex);
		int room, added = route->hops[i].n_labels * MPROT_LSE_LEN;

		if (!dev || (only_running && !(netif_running(dev) && netif_carrier_ok(dev))))
			continue;
		if (!added && mprot_dev_is_local(dev))
			return (struct step){ .dev = dev, .pops = true, .room = INT_MAX };

		room = min_t(unsigned int, READ_ONCE(dev->mtu), ETH_MAX_MTU) + MPROT_LSE_LEN - added;
		if (room < step.room)
			step = (struct step){ .dev = dev, .room = room };
	}
	return step;
}

/*
 * A binding minds the MTU itself. One that is more than a plain pop on a local path is not
 * followed any further: the packet path will do that.
 */
static struct step step_by_label(struct mprot_net *mn, const struct net_device *from, u32 label)
{
	const struct mprot_lsp *lsp = mprot_label_lookup(&mn->labels, label);
	struct step step = { .dev = from, .room = INT_MAX };
	const struct mprot_path_setup *setup;
	const struct mprot_action *action;
	const struct mprot_path *path;

	if (!lsp || !mprot_lsp_applies(lsp))
		return step_by_route(mn, label, true);

	path = mprot_group_path(mn, lsp->branches->group);
	if (!path || lsp->n_branches > 1)
		return step;

	action = mprot_branch_action(lsp->branches, path);
	setup = rcu_dereference(path->setup);
	if (action->type == MPROT_ACTION_TYPE_KERNEL)
		return step_by_route(mn, label, true);
	if (action->type == MPROT_ACTION_TYPE_DROP)
		step.dev = NULL;
	else if (setup->link)
		step.dev = rcu_dereference(setup->link->dev);
	else
		step.pops = !action->n_labels && !action->inner;
	return step;
}

struct mprot_way mprot_look_ahead(struct mprot_net *mn, const struct net_device *port,
				  const __be32 *stack, unsigned int n_labels)
{
	struct step step = { .dev = port, .pops = true, .room = INT_MAX };
	struct mprot_way way = { .room = INT_MAX };
	unsigned int i;

	for (i = 0; i < n_labels && step.pops; i++) {
		u32 lse = ntohl(stack[i]), label = mprot_lse_label(lse);

		way.expires |= mprot_lse_ttl(lse) <= 1;
		way.alert = label == MPLS_LABEL_RTALERT;
		if (!mprot_label_is_explicit_null(label))
			step = step_by_label(mn, step.dev, label);
		else if (mprot_lse_is_bottom(lse))
			step.dev = mn->net->loopback_dev;
		if (step.room != INT_MAX)
			way.room = step.room + i * MPROT_LSE_LEN;
	}

	way.out = step.dev;
	way.local = step.pops;
	return way;
}

static u16 room_of(struct mprot_net *mn, u32 label)
{
	struct step step = step_by_route(mn, label, false);

	if (step.pops)
		return MPROT_ROOM_POPS;
	if (!step.dev || step.room <= MPROT_ROOM_POPS)
		return MPROT_ROOM_NONE;
	return min_t(int, step.room, U16_MAX);
}

void mprot_room_review(struct mprot_net *mn, u32 label)
{
	struct mprot_punter *punter;

	rcu_read_lock();
	punter = rcu_dereference(mn->punter);
	if (punter && mprot_label_is_ordinary(label))
		WRITE_ONCE(punter->rooms[label], room_of(mn, label));
	rcu_read_unlock();
}

/* A route that went unnoticed leaves its room behind. Stock MPLS drops those packets anyway. */
void mprot_rooms_review(struct mprot_net *mn)
{
	struct mprot_punter *punter = rtnl_dereference(mn->punter);
	unsigned long label;
	void *route;

	if (!punter)
		return;

	WRITE_ONCE(punter->rooms[MPLS_LABEL_IPV4NULL], MPROT_ROOM_POPS);
	WRITE_ONCE(punter->rooms[MPLS_LABEL_IPV6NULL], MPROT_ROOM_POPS);
	xa_for_each(&mn->routes, label, route) {
		xa_lock(&mn->routes);
		mprot_room_review(mn, label);
		xa_unlock(&mn->routes);
		cond_resched();
	}
}
