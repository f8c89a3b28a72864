// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "model/calm.h"
#include "model/ingress.h"

/* Changes come in bursts, and each table takes a walk of all ingresses. */
#define DELAY	(HZ / 10)

void mprot_calm_discard(struct mprot_net *mn)
{
	struct mprot_calm *calm = rcu_replace_pointer(mn->calm, NULL, lockdep_is_held(&mn->lock));

	if (calm)
		kfree_rcu(calm, rcu);
	if (!mn->calm_due)
		queue_delayed_work(mprot_unbound_wq(), &mn->calm_work, DELAY);
	mn->calm_due = true;
}

void mprot_calm_review(struct mprot_net *mn)
{
	if (!mn->diverting)
		return;

	mprot_state_lock(mn);
	mprot_calm_discard(mn);
	mprot_state_unlock(mn);
}

static bool uses_next_hop(const struct mprot_group *group, unsigned int i,
			  const struct mprot_ingress_setup *ingress)
{
	const struct mprot_group_setup *setup = rtnl_dereference(group->setup);
	const struct mprot_path *path = setup->conf.paths[i];
	const struct mprot_path_setup *own = mprot_path_setup(path);
	bool carries = setup->conf.n_shared ? READ_ONCE(setup->carrying) & BIT(i) :
					      rcu_access_pointer(group->active) == path;

	return carries && READ_ONCE(own->plain_link) == ingress->link &&
	       mprot_path_leads_to(own, &ingress->conf.hop.via) && mprot_group_relies_on(group, path);
}

/* One that holds a repair applies only off the working path. */
static bool is_calm(const struct mprot_ingress_setup *ingress)
{
	const struct mprot_group *group = ingress->lsp->branches->group;
	unsigned int i;

	if (ingress->conf.hold_with)
		return mprot_group_is_home(group);

	for (i = 0; i < mprot_group_n_working(mprot_group_conf(group)); i++)
		if (uses_next_hop(group, i, ingress))
			return true;
	return false;
}

static void fill(struct mprot_net *mn, struct mprot_calm *calm)
{
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each(&mn->objects[MPROT_KIND_INGRESS], id, obj) {
		const struct mprot_ingress_setup *ingress = mprot_ingress(obj)->setup;
		const struct net_device *dev = rtnl_dereference(ingress->link->dev);
		struct mprot_link **slot = dev ? &calm->links[dev->ifindex % MPROT_CALM_SLOTS] : NULL;

		if (slot && (!*slot || *slot == ingress->link) && is_calm(ingress))
			*slot = ingress->link;
		else if (slot)
			*slot = ERR_PTR(-EBUSY);
		cond_resched();
	}
}

/* The groups are read without the state lock. If any has changed meanwhile, another table is due. */
static void mprot_calm_work(struct work_struct *work)
{
	struct mprot_net *mn = container_of(work, struct mprot_net, calm_work.work);
	struct mprot_calm *calm = kzalloc(sizeof(*calm), GFP_KERNEL);

	rtnl_lock();
	mprot_state_lock(mn);
	mn->calm_due = false;
	mprot_state_unlock(mn);

	if (calm)
		fill(mn, calm);

	mprot_state_lock(mn);
	if (mn->diverting && !calm)
		mprot_calm_discard(mn);
	else if (mn->diverting && !mn->calm_due)
		calm = rcu_replace_pointer(mn->calm, calm, lockdep_is_held(&mn->lock));
	mprot_state_unlock(mn);
	rtnl_unlock();
	kfree(calm);
}

void mprot_calm_init(struct mprot_net *mn)
{
	INIT_DELAYED_WORK(&mn->calm_work, mprot_calm_work);
}

void mprot_calm_destroy(struct mprot_net *mn)
{
	cancel_delayed_work_sync(&mn->calm_work);
	WARN_ON_ONCE(rcu_access_pointer(mn->calm));
}
