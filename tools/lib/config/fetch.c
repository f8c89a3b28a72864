// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "config/fetch.h"
#include "config/store.h"
#include "grammar/rules.h"

struct fetch {
	struct mp_config *cfg;
	struct mp_label_sink *sink;
	struct mp_error *err;
	bool failed;
};

static void keep(struct mp_object *obj, void *ctx)
{
	struct fetch *fetch = ctx;

	mp_normalise(obj);
	if (fetch->sink && obj->kind == MPROT_KIND_LSP && !obj->lsp.dev)
		fetch->sink->visit(obj, fetch->sink->ctx);
	else if (!mp_config_put(fetch->cfg, obj, fetch->err))
		fetch->failed = true;
}

static int fetch_by_key(struct mp_client *c, struct mp_config *cfg, const struct mp_object *key)
{
	struct fetch fetch = { .cfg = cfg, .err = &c->err };

	return mp_get(c, key, keep, &fetch) ?: fetch.failed ? -EPROTO : 0;
}

int mp_fetch_one(struct mp_client *c, struct mp_config *cfg, enum mprot_kind kind,
		 const char *name)
{
	struct mp_object key = mp_key(kind, name, 0);

	return mp_config_find(cfg, kind, name) ? 0 : fetch_by_key(c, cfg, &key);
}

int mp_fetch_label(struct mp_client *c, struct mp_config *cfg, uint32_t label)
{
	struct mp_object key = mp_key(MPROT_KIND_LSP, NULL, label);

	return mp_config_label(cfg, label) ? 0 : fetch_by_key(c, cfg, &key);
}

int mp_fetch_kind(struct mp_client *c, struct mp_config *cfg, enum mprot_kind kind)
{
	struct fetch fetch = { .cfg = cfg, .err = &c->err };

	if (kind == MPROT_KIND_NET)
		return mp_fetch_one(c, cfg, kind, "");
	return mp_dump(c, kind, keep, &fetch) ?: fetch.failed ? -EPROTO : 0;
}

static bool lacks_keys(const struct mp_config *cfg)
{
	for (int kind = 0; kind < MP_KINDS; kind++)
		mp_for_each(entry, &cfg->named[kind])
			if (kind != MPROT_KIND_LSP && mp_auth_of((*entry)->obj) &&
			    !mp_auth_of((*entry)->obj)->key.count)
				return true;
	return false;
}

#define ALL_OWNERS	(-1)

struct generation {
	int owner;
	uint32_t value;
};

/* A module that has none for each owner has the one of the namespace. */
static uint32_t generation_of(const struct mp_net *net, int owner)
{
	if (owner == ALL_OWNERS || !net->owners.count)
		return net->generation;
	mp_for_each(each, &net->owners)
		if (each->id == owner)
			return each->generation;
	return 0;
}

static void read_generation(struct mp_object *obj, void *ctx)
{
	struct generation *generation = ctx;

	generation->value = generation_of(&obj->net, generation->owner);
}

/* Returns -EINTR if the objects of @owner have changed meanwhile. */
static int fetch_undisturbed(struct mp_client *c, struct mp_config *cfg, int owner,
			     struct mp_label_sink *sink)
{
	struct fetch fetch = { .cfg = cfg, .sink = sink, .err = &c->err };
	struct mp_object key = { .kind = MPROT_KIND_NET };
	int ret = mp_fetch_kind(c, cfg, MPROT_KIND_NET);
	const struct mp_object *net = mp_config_object(cfg, MPROT_KIND_NET, "");
	struct generation after = { .owner = owner };

	for (int kind = MPROT_KIND_PORT; kind < MP_KINDS && !ret; kind++) {
		if (kind == MPROT_KIND_LSP && owner != ALL_OWNERS)
			ret = mp_dump_bindings_of(c, owner, keep, &fetch);
		else
			ret = mp_dump_once(c, kind, keep, &fetch);
	}
	ret = ret ?: fetch.failed ? -EPROTO : mp_get(c, &key, read_generation, &after);
	return ret ?: net && generation_of(&net->net, owner) == after.value ? 0 : -EINTR;
}

static int fetch_by_events(struct mp_client *c, struct mp_config *cfg)
{
	struct mp_store store = { .client = c, .objects.like = cfg->like };
	int ret = mp_store_open(&store) ?: mp_store_update(&store);

	mp_config_free(cfg);
	*cfg = store.objects;
	store.objects = (struct mp_config){ 0 };
	mp_store_close(&store);
	return ret;
}

static int fetch_as_one(struct mp_client *c, struct mp_config *cfg, int owner,
			struct mp_label_sink *sink)
{
	int ret = fetch_undisturbed(c, cfg, owner, sink);

	if (sink)
		sink->spoilt = ret == -EINTR;
	if (ret == -EINTR)
		ret = fetch_by_events(c, cfg);
	if (ret || !lacks_keys(cfg))
		return ret;
	mp_fail(&c->err, "reading keys needs CAP_NET_ADMIN: run as root");
	return -EPERM;
}

int mp_fetch_all(struct mp_client *c, struct mp_config *cfg)
{
	return fetch_as_one(c, cfg, ALL_OWNERS, NULL);
}

int mp_fetch_owned(struct mp_client *c, struct mp_config *cfg, uint8_t owner,
		   struct mp_label_sink *sink)
{
	return fetch_as_one(c, cfg, owner, sink);
}
