// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "model/calm.h"
#include "model/ingress.h"

/* The device is no part of the key, so that it needs no change when that is renamed. */
static struct mprot_listener *first_for(struct mprot_net *mn, const struct mprot_addr *via, u32 label)
{
	struct mprot_key key = { .type = MPROT_LISTEN_INGRESS, .id = label, .addr = *via };

	return mprot_listener_first(mn, &key);
}

static struct mprot_ingress_setup *setup_of(const struct mprot_listener *listener)
{
	/* Pairs with setup_publish(). */
	return smp_load_acquire(&listener->ingress);
}

bool mprot_ingress_holds(struct mprot_net *mn, const struct mprot_ingress_setup *setup)
{
	const struct mprot_lsp *lsp = mprot_label_lookup(&mn->labels, setup->conf.hold_with);

	return lsp && lsp->branches->group == setup->lsp->branches->group && mprot_tie_holds(lsp);
}

/*
 * A replace puts a listener in front, gives it its setup, and then removes the old one. So the
 * next is read first: if the old one has gone by then, the new one is ready.
 */
struct mprot_ingress_setup *mprot_ingress_find(struct mprot_net *mn, const struct net_device *dev,
					       const struct mprot_addr *via, u32 label)
{
	struct mprot_ingress_setup *setup, *ordinary = NULL;
	struct mprot_listener *listener, *next;

	for (listener = first_for(mn, via, label); listener; listener = next) {
		next = mprot_listener_next(listener);
		/* Pairs with the release by which the table unlinks the old one. */
		smp_rmb();
		setup = setup_of(listener);
		if (!setup || rcu_access_pointer(setup->link->dev) != dev)
			continue;
		if (!setup->conf.hold_with)
			ordinary = ordinary ?: setup;
		else if (mprot_ingress_holds(mn, setup))
			return setup;
	}
	return ordinary;
}

static bool has_rival(struct mprot_net *mn, const struct mprot_ingress_setup *own,
		      const struct mprot_ingress_conf *conf)
{
	const struct net_device *dev = __dev_get_by_name(mn->net, conf->hop.dev);
	struct mprot_listener *listener;
	bool found = false;

	rcu_read_lock();
	mprot_for_each_listener(listener, first_for(mn, &conf->hop.via, conf->label)) {
		const struct mprot_ingress_setup *other = setup_of(listener);

		if (other == own || !other->conf.hold_with != !conf->hold_with)
			continue;
		found |= !strcmp(other->conf.hop.dev, conf->hop.dev) ||
			 (dev && dev == rcu_access_pointer(other->link->dev));
	}
	rcu_read_unlock();
	return found;
}

static int check(struct mprot_net *mn, const struct mprot_ingress_setup *own,
		 const struct mprot_ingress_conf *conf, const struct mprot_branch *branch,
		 struct mprot_err *err)
{
	int i;

	for (i = 0; i <= branch->actions->n_others; i++)
		if (branch->actions[i].type == MPROT_ACTION_TYPE_KERNEL || branch->actions[i].inner)
			return mprot_refuse(err, -EINVAL,
					    "an ingress takes neither \"kernel\" nor \"inner\"");
	if (has_rival(mn, own, conf))
		return mprot_refuse(err, -EADDRINUSE,
				    "another ingress already has the routes with that next hop and label");
	return 0;
}

/* The link outlasts a grace period by itself, as do the group and its paths. */
static void setup_free(struct mprot_net *mn, struct mprot_ingress_setup *setup)
{
	mprot_listener_del(mn, setup->listener);
	mprot_link_put(setup->link);
	kfree_rcu(setup, rcu);
}

static struct mprot_ingress_setup *setup_create(struct mprot_net *mn,
						const struct mprot_ingress_conf *conf)
{
	struct mprot_key key = { .type = MPROT_LISTEN_INGRESS, .id = conf->label, .addr = conf->hop.via };
	struct mprot_ingress_setup *setup = kzalloc(sizeof(*setup), GFP_KERNEL_ACCOUNT);

	if (!setup)
		return NULL;

	memcpy(&setup->conf, conf, sizeof(*conf));
	setup->link = mprot_link_get(mn, conf->hop.dev);
	setup->listener = mprot_listener_add(mn, &key);
	if (setup->link && setup->listener)
		return setup;

	setup_free(mn, setup);
	return NULL;
}

static void count_uses(const struct mprot_ingress_setup *setup, int delta)
{
	struct mprot_group *group = setup->lsp->branches->group;

	WRITE_ONCE(group->n_ingresses, group->n_ingresses + delta);
	mprot_branch_count_overrides(setup->lsp->branches, delta);
	mprot_calm_review(group->obj.mn);
}

static void setup_publish(struct mprot_ingress_setup *setup, struct mprot_lsp *lsp)
{
	setup->lsp = lsp;
	count_uses(setup, 1);
	/* Packets can already find the listener: see setup_of(). */
	smp_store_release(&setup->listener->ingress, setup);
}

static void setup_retire(struct mprot_net *mn, struct mprot_ingress_setup *setup)
{
	struct mprot_lsp *lsp = setup->lsp;

	count_uses(setup, -1);
	setup_free(mn, setup);
	mprot_lsp_discard_later(lsp);
}

/* The new setup comes first, so that no packet finds neither. */
static int install(struct mprot_net *mn, struct mprot_ingress *ingress, const char *name,
		   const struct mprot_ingress_conf *conf, struct mprot_lsp *lsp)
{
	struct mprot_ingress_setup *setup = setup_create(mn, conf);

	if (!setup)
		return -ENOMEM;
	if (!ingress)
		ingress = mprot_obj_create(mn, MPROT_KIND_INGRESS, name, sizeof(*ingress));
	if (!ingress) {
		setup_free(mn, setup);
		return -ENOMEM;
	}

	setup_publish(setup, lsp);
	if (ingress->setup)
		setup_retire(mn, ingress->setup);
	ingress->setup = setup;
	return MPROT_CHANGED;
}

int mprot_ingress_apply(struct mprot_net *mn, const char *name, const struct mprot_ingress_conf *conf,
			struct mprot_lsp *lsp, bool missing_ok, struct mprot_err *err)
{
	struct mprot_obj *obj = mprot_obj_find(mn, MPROT_KIND_INGRESS, name);
	struct mprot_ingress *ingress = obj ? mprot_ingress(obj) : NULL;
	const struct mprot_ingress_setup *old = ingress ? ingress->setup : NULL;
	int ret = check(mn, old, conf, lsp->branches, err) ?: mprot_lsp_check(lsp, missing_ok, err);

	if (!ret && (!old || memcmp(&old->conf, conf, sizeof(*conf)) || !mprot_lsp_equal(old->lsp, lsp)))
		ret = install(mn, ingress, name, conf, lsp);
	if (ret != MPROT_CHANGED)
		mprot_lsp_discard(lsp);
	return ret;
}

void mprot_ingress_destroy(struct mprot_obj *obj)
{
	setup_retire(obj->mn, mprot_ingress(obj)->setup);
	mprot_obj_destroy(obj);
}

int mprot_ingress_name_user(struct mprot_obj *obj, struct mprot_err *err)
{
	struct mprot_obj *user;
	unsigned long id;

	xa_for_each(&obj->mn->objects[MPROT_KIND_INGRESS], id, user)
		if (mprot_lsp_uses(mprot_ingress(user)->setup->lsp, obj))
			return mprot_refuse(err, -EBUSY, "%s %s is in use by ingress %s",
					    mprot_kind_name(obj->name.kind), obj->name.text,
					    user->name.text);
	WARN_ON_ONCE(1);
	return -EBUSY;
}
