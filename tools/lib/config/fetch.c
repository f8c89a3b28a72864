// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <unistd.h>

#include "config/config.h"
#include "grammar/rules.h"

#define FETCH_TRIES	10
#define FETCH_PAUSE_US	20000

struct fetch {
	struct mp_config *cfg;
	struct mp_error *err;
	bool failed;
};

static void keep(struct mp_object *obj, void *ctx)
{
	struct fetch *fetch = ctx;

	mp_normalise(obj);
	if (!mp_config_add(fetch->cfg, obj, 0, fetch->err))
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
	struct mp_object key = { .kind = kind };

	if (mp_config_find(cfg, kind, name))
		return 0;
	mp_for_each_field(field, mp_kinds[kind].schema)
		if (field->roles & MP_KEY && !mp_field_is_number(field))
			MP_MEMBER(const char *, field, &key) = name;
	return fetch_by_key(c, cfg, &key);
}

int mp_fetch_label(struct mp_client *c, struct mp_config *cfg, uint32_t label)
{
	struct mp_object key = {
		.kind = MPROT_KIND_LSP,
		.lsp = { .has = MP_BIT(MPROT_A_BINDING_LABEL), .label = label },
	};

	return mp_config_label(cfg, label) ? 0 : fetch_by_key(c, cfg, &key);
}

int mp_fetch_kind(struct mp_client *c, struct mp_config *cfg, enum mprot_kind kind)
{
	struct fetch fetch = { .cfg = cfg, .err = &c->err };

	if (kind == MPROT_KIND_NET)
		return mp_fetch_one(c, cfg, kind, "");
	return mp_dump(c, kind, keep, &fetch) ?: fetch.failed ? -EPROTO : 0;
}

static void read_generation(struct mp_object *obj, void *generation)
{
	*(uint32_t *)generation = obj->net.generation;
}

static bool lacks_keys(const struct mp_config *cfg)
{
	mp_for_each_entry(entry, cfg, MPROT_KIND_TRIGGER)
		if (MP_HAS(&entry->obj->trigger, MPROT_A_TRIGGER_AUTH) &&
		    !entry->obj->trigger.key.count)
			return true;
	return false;
}

static int try_fetch_all(struct mp_client *c, struct mp_config *cfg)
{
	struct mp_object key = { .kind = MPROT_KIND_NET };
	const struct mp_object *net;
	uint32_t generation = 0;
	int ret = 0;

	for (int kind = 0; kind < MP_KINDS && !ret; kind++)
		ret = mp_fetch_kind(c, cfg, kind);
	ret = ret ?: mp_get(c, &key, read_generation, &generation);
	if (ret)
		return ret;
	if (lacks_keys(cfg)) {
		mp_fail(&c->err, "reading BFD keys needs CAP_NET_ADMIN: run as root");
		return -EPERM;
	}

	net = mp_config_object(cfg, MPROT_KIND_NET, "");
	if (net && net->net.generation == generation)
		return 0;
	mp_fail(&c->err, "the configuration changed while it was read: try again");
	return -EINTR;
}

int mp_fetch_all(struct mp_client *c, struct mp_config *cfg)
{
	const struct mp_config *like = cfg->like;

	for (int tries = 1;; tries++) {
		int ret = try_fetch_all(c, cfg);

		if (ret != -EINTR || tries == FETCH_TRIES)
			return ret;
		mp_config_free(cfg);
		cfg->like = like;
		usleep(tries * FETCH_PAUSE_US);
	}
}
