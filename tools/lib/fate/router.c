// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "fate/router.h"

static void see_trigger(struct mp_object *obj, void *ctx)
{
	struct router *r = ctx;

	if (obj->trigger.misconnected && obj->trigger.in >= MP_LABEL_MIN)
		*mp_append(&r->live.arena, &r->misconnected) = obj->trigger.in;
}

int router_open(struct router *r)
{
	int ret = mp_open(&r->client) ?: mp_fetch_kind(&r->client, &r->live, MPROT_KIND_PORT) ?:
		  mp_dump(&r->client, MPROT_KIND_TRIGGER, see_trigger, r);

	mp_for_each_entry(entry, &r->live, MPROT_KIND_PORT)
		r->diverted |= entry->obj->port.diverted;

	/* Whatever these miss is fetched singly. */
	if (!ret && r->many) {
		mp_fetch_kind(&r->client, &r->live, MPROT_KIND_PATH);
		mp_fetch_kind(&r->client, &r->live, MPROT_KIND_GROUP);
	}
	return ret;
}

void router_forget(struct router *r)
{
	mp_config_free(&r->live);
	r->live = (struct mp_config){ 0 };
	r->misconnected = (struct mp_labels){ 0 };
	r->dump_tried = false;
	r->has_all_bindings = false;
}

void router_close(struct router *r)
{
	stock_free(&r->stock);
	mp_config_free(&r->live);
	mp_close(&r->client);
}

const struct mp_object *router_object(struct router *r, enum mprot_kind kind, const char *name)
{
	const struct mp_object *obj = mp_config_object(&r->live, kind, name);

	if (obj || mp_fetch_one(&r->client, &r->live, kind, name))
		return obj;
	return mp_config_object(&r->live, kind, name);
}

int router_binding(struct router *r, uint32_t label, struct mp_object *obj, struct mp_arena *arena)
{
	const struct mp_entry *entry;
	int ret;

	if (r->many && !r->dump_tried)
		r->has_all_bindings = !mp_fetch_kind(&r->client, &r->live, MPROT_KIND_LSP);
	r->dump_tried = true;

	ret = r->has_all_bindings ? 0 : mp_fetch_label(&r->client, &r->live, label);
	entry = mp_config_label(&r->live, label);
	if (!entry)
		return ret ?: -ENOENT;
	mp_entry_read(entry, obj, arena);
	return 0;
}
