// SPDX-License-Identifier: GPL-2.0-only

#include "core/reaper.h"
#include "model/group.h"
#include "model/merge.h"

int mprot_merge_source(const struct mprot_merge *merge, const struct mprot_path *path)
{
	int i;

	for (i = 0; i < MPROT_MAX_PATHS; i++)
		if (merge->sources[i] == path)
			return i;
	return -1;
}

struct mprot_merge *mprot_merge_get(struct mprot_merge *old, const struct mprot_group_conf *conf,
				    u16 **ring)
{
	struct mprot_merge *merge = old;

	*ring = kvmalloc_array(conf->window, sizeof(**ring), GFP_KERNEL_ACCOUNT);
	if (!*ring)
		return NULL;

	if (!old || old->window.mask != GENMASK(conf->sequence - 1, 0)) {
		merge = kzalloc(sizeof(*merge), GFP_KERNEL_ACCOUNT);
		if (!merge)
			return NULL;
		spin_lock_init(&merge->lock);
		mprot_window_init(&merge->window, conf->sequence);
	}

	merge->holders++;
	return merge;
}

static void merge_free(struct rcu_head *rcu)
{
	struct mprot_merge *merge = container_of(rcu, struct mprot_merge, rcu);

	kvfree(merge->window.ring);
	kfree(merge);
}

void mprot_merge_put(struct mprot_merge *merge)
{
	if (merge && !--merge->holders)
		mprot_reap(&merge->rcu, merge_free);
}

void mprot_merge_follow(struct mprot_merge *merge, const struct mprot_group_conf *conf, u16 **ring)
{
	int i, source;

	spin_lock(&merge->lock);
	if (merge->window.size != conf->window)
		*ring = mprot_window_resize(&merge->window, *ring, conf->window);

	for (i = 0; i < MPROT_MAX_PATHS; i++)
		if (mprot_group_index(conf, merge->sources[i]) < 0)
			merge->sources[i] = NULL;

	for (i = 0; i < conf->n_paths; i++) {
		if (mprot_merge_source(merge, conf->paths[i]) >= 0)
			continue;

		source = mprot_merge_source(merge, NULL);
		merge->sources[source] = conf->paths[i];
		mprot_window_join(&merge->window, source);
	}
	spin_unlock(&merge->lock);
}
