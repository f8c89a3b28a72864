// SPDX-License-Identifier: GPL-2.0-only

#include <linux/hash.h>
#include <linux/jhash.h>

#include "core/listener.h"

/* Most control packets are known by one number, and the rest of their key is 0. */
static bool is_long(const struct mprot_key *key)
{
	return key->dev[0] || key->addr.family;
}

static u32 hash_key(const void *data, u32 len, u32 seed)
{
	const struct mprot_key *key = data;

	if (!key->dev[0] && key->addr.family == AF_INET)
		return jhash_3words(key->type, key->id, (__force u32)key->addr.v4, seed);
	if (is_long(key))
		return jhash2(data, sizeof(*key) / sizeof(u32), seed);
	return hash_64((u64)(key->id ^ seed) << 8 | key->type, 32);
}

static int compare_key(struct rhashtable_compare_arg *arg, const void *object)
{
	const struct mprot_key *a = &((const struct mprot_listener *)object)->key, *b = arg->key;

	return a->type != b->type || a->id != b->id || (is_long(a) && memcmp(a, b, sizeof(*a)));
}

static const struct rhashtable_params listener_params = {
	.key_offset = offsetof(struct mprot_listener, key),
	.key_len = sizeof(struct mprot_key),
	.head_offset = offsetof(struct mprot_listener, node),
	.hashfn = hash_key,
	.obj_cmpfn = compare_key,
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int mprot_listeners_init(struct mprot_net *mn)
{
	return rhltable_init(&mn->listeners, &listener_params);
}

struct mprot_listener *mprot_listener_add(struct mprot_net *mn, const struct mprot_key *key)
{
	struct mprot_listener *listener = kzalloc(sizeof(*listener), GFP_KERNEL_ACCOUNT);

	if (!listener)
		return NULL;

	listener->key = *key;
	if (rhltable_insert(&mn->listeners, &listener->node, listener_params)) {
		kfree(listener);
		return NULL;
	}
	return listener;
}

void mprot_listener_del(struct mprot_net *mn, struct mprot_listener *listener)
{
	if (!listener)
		return;

	rhltable_remove(&mn->listeners, &listener->node, listener_params);
	kfree_rcu(listener, rcu);
}

static struct mprot_listener *listener_of(struct rhlist_head *node)
{
	return node ? container_of(node, struct mprot_listener, node) : NULL;
}

struct mprot_listener *mprot_listener_first(struct mprot_net *mn, const struct mprot_key *key)
{
	return listener_of(rhltable_lookup(&mn->listeners, key, listener_params));
}

struct mprot_listener *mprot_listener_next(struct mprot_listener *listener)
{
	return listener_of(rcu_dereference(listener->node.next));
}
