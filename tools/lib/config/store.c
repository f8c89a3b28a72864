// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <string.h>

#include "config/store.h"
#include "grammar/rules.h"

#define EVENT_BUFFER	(16 * 1024 * 1024)

/* Reading one object costs about as much as so many in a dump. */
#define DUMPED_PER_GET	8
#define FEW_GETS	32

/* A pass is short unless it dumps, so it takes a writer that never pauses to use them up. */
#define MAX_PASSES	10000
#define MAX_DUMP_PASSES	20

/* In milliseconds. The module sends the events of one request back to back. */
#define REST_OF_REQUEST	1000

struct reading {
	struct mp_store *store;
	uint32_t next_label;	/* a dump has passed all below it */
	bool dumping, failed;
};

static void mark(struct mp_store *s, enum mprot_kind kind, const char *name, uint32_t label)
{
	uint32_t known = s->objects.named[kind].count + (kind == MPROT_KIND_LSP ? s->objects.labels : 0);

	if (s->outdated[kind].count > FEW_GETS + known / DUMPED_PER_GET)
		s->all_outdated[kind] = true;
	if (!s->all_outdated[kind])
		*mp_append(&s->arena, &s->outdated[kind]) =
			(struct mp_store_key){ name ? mp_copy_text(&s->arena, name) : NULL, label };
}

static void mark_all(struct mp_store *s)
{
	for (int kind = 0; kind < MP_KINDS; kind++)
		s->all_outdated[kind] = true;
}

/* A head-end that is renamed has an event under its new name alone. */
static void mark_head_ends(struct mp_store *s)
{
	mp_for_each(entry, &s->objects.named[MPROT_KIND_LSP])
		mark(s, MPROT_KIND_LSP, mp_name((*entry)->obj), 0);
}

/* A module before revision 3 tells only which objects have changed. */
static void see_config(const struct mp_config_event *event, void *ctx)
{
	struct mp_store *s = ctx;

	if (event->kind >= MP_KINDS)
		return;
	if (event->kind == MPROT_KIND_NET)
		mark(s, event->kind, "", 0);
	else if (event->name)
		mark(s, event->kind, event->name, 0);
	else if (event->count == 1)
		mark(s, event->kind, NULL, event->label);
	else
		s->all_outdated[event->kind] = true;

	if (event->kind == MPROT_KIND_LSP && event->name && event->op == MPROT_OP_REPLACE &&
	    !mp_config_find(&s->objects, MPROT_KIND_LSP, event->name))
		mark_head_ends(s);
}

static bool follows_state(const struct mp_store *s, const struct mp_entry *entry)
{
	return s->state_changed && entry && mp_kinds[entry->kind].event &&
	       mp_entry_has_owner(entry, s->owner);
}

/* The event has the object, but without its secrets, and may be overtaken by a later request. */
static void see_state(struct mp_object *obj, void *ctx)
{
	struct mp_store *s = ctx;
	const struct mp_entry *entry = mp_config_find(&s->objects, obj->kind, mp_name(obj));

	if (!follows_state(s, entry))
		return;
	mark(s, obj->kind, mp_name(obj), 0);
	s->state_changed(s->ctx, entry);
}

static void forget(struct mp_store *s, const struct mp_entry *entry)
{
	if (!entry)
		return;
	mp_config_remove(&s->objects, entry);
	if (s->changed)
		s->changed(s->ctx, entry);
}

/* The module dumps by label, so those that it has passed over are gone. */
static void forget_labels_below(struct reading *r, uint32_t label)
{
	const struct mp_entry *entry;

	while (r->next_label < label) {
		entry = mp_config_label_from(&r->store->objects, r->next_label);
		if (!entry || entry->id >= label)
			break;
		r->next_label = entry->id + 1;
		forget(r->store, entry);
	}
	r->next_label = label + 1;
}

static const struct mp_entry *entry_of(const struct mp_store *s, const struct mp_object *key)
{
	if (mp_name(key))
		return mp_config_find(&s->objects, key->kind, mp_name(key));
	return key->lsp.label <= MP_LABEL_MAX ? mp_config_label(&s->objects, key->lsp.label) : NULL;
}

static bool same_owners(const struct mp_entry *a, const struct mp_entry *b)
{
	struct mp_bytes x, y;

	if (!a->obj)
		return true;
	x = mp_several_owners(a->obj);
	y = mp_several_owners(b->obj);
	return x.count == y.count && (!x.count || !memcmp(x.items, y.items, x.count));
}

static void keep(struct mp_object *obj, void *ctx)
{
	struct reading *r = ctx;
	struct mp_store *s = r->store;
	const struct mp_entry *old = entry_of(s, obj), *new;

	if (r->dumping && !mp_name(obj))
		forget_labels_below(r, obj->lsp.label);
	mp_normalise(obj);
	new = mp_config_put(&s->objects, obj, &s->client->err);
	r->failed |= !new;
	if (new && s->changed && !(mp_entry_same(old, new) && same_owners(old, new)))
		s->changed(s->ctx, new);
	/* A dump stands in for events that were lost, those of state among them. */
	if (r->dumping && follows_state(s, new))
		s->state_changed(s->ctx, new);
}

/* An event lacks an object's keys, and all of the namespace but its options. */
static bool is_whole(const struct mp_object *obj)
{
	return obj->kind != MPROT_KIND_NET && !mp_auth_of(obj);
}

static void see_object(const struct mp_config_event *event, struct mp_object *obj, void *ctx)
{
	struct mp_store *s = ctx;
	struct reading r = { .store = s };

	s->in_mid_request = event->left;
	if (s->all_outdated[obj->kind])
		return;
	if (event->old_name)
		forget(s, mp_config_find(&s->objects, obj->kind, event->old_name));

	if (event->op == MPROT_OP_DEL)
		forget(s, entry_of(s, obj));
	else if (is_whole(obj))
		keep(obj, &r);
	else
		mark(s, obj->kind, mp_name(obj), 0);
	s->all_outdated[obj->kind] |= r.failed;
}

static int read_one(struct mp_store *s, enum mprot_kind kind, const char *name, uint32_t label)
{
	struct mp_object key = mp_key(kind, name, label);
	struct reading r = { .store = s };
	int ret = mp_get(s->client, &key, keep, &r);

	if (ret != -ENOENT || kind == MPROT_KIND_NET)
		return ret ?: r.failed ? -EPROTO : 0;
	forget(s, entry_of(s, &key));
	return 0;
}

static int read_kind(struct mp_store *s, enum mprot_kind kind)
{
	struct reading r = { .store = s, .dumping = true };
	struct mp_entries before = { 0 };
	int ret;

	if (kind == MPROT_KIND_NET)
		return read_one(s, kind, "", 0);

	mp_for_each(entry, &s->objects.named[kind])
		*mp_append(&s->arena, &before) = *entry;
	ret = mp_dump_once(s->client, kind, keep, &r) ?: r.failed ? -EPROTO : 0;
	if (ret)
		return ret;

	/* Each named object that was dumped has a new entry. */
	mp_for_each(entry, &before)
		if (mp_config_match(&s->objects, *entry) == *entry)
			forget(s, *entry);
	if (kind == MPROT_KIND_LSP) {
		forget_labels_below(&r, MP_LABEL_MAX + 1);
		s->in_mid_request = false;
	}
	return 0;
}

static int read_events(struct mp_store *s)
{
	for (;;) {
		int ret = mp_listen_read(&s->listener);

		if (ret == -EAGAIN)
			return 0;
		/* An event that could not be read is lost too. */
		if (ret)
			mark_all(s);
		if (ret && ret != -ENOBUFS) {
			s->client->err = s->listener.client.err;
			return ret;
		}
	}
}

static void await_rest_of_request(struct mp_store *s)
{
	struct pollfd events = { .fd = mp_store_fd(s), .events = POLLIN };

	if (!poll(&events, 1, REST_OF_REQUEST))
		s->all_outdated[MPROT_KIND_LSP] = true;
}

/* What cannot be read stays outdated. */
static int read_outdated(struct mp_store *s)
{
	for (int kind = 0; kind < MP_KINDS; kind++) {
		int ret = s->all_outdated[kind] ? read_kind(s, kind) : 0;

		mp_for_each(key, &s->outdated[kind])
			if (!s->all_outdated[kind])
				ret = ret ?: read_one(s, kind, key->name, key->label);
		if (ret)
			return ret;
		s->all_outdated[kind] = false;
		s->outdated[kind].count = 0;
	}
	mp_arena_reuse(&s->arena);
	return 0;
}

int mp_store_update(struct mp_store *s)
{
	for (int passes = 0, dumps = 0; passes < MAX_PASSES && dumps < MAX_DUMP_PASSES; passes++) {
		bool some = false, all = false;
		int ret = read_events(s);

		for (int kind = 0; kind < MP_KINDS; kind++) {
			some |= s->outdated[kind].count;
			all |= s->all_outdated[kind];
		}
		mp_config_compact(&s->objects);
		if (ret || (!some && !all && !s->in_mid_request))
			return ret;
		if (!some && !all) {
			await_rest_of_request(s);
			continue;
		}

		dumps += all;
		ret = read_outdated(s);
		if (ret)
			return ret;
	}
	mp_fail(&s->client->err, "the configuration changed while it was read: try again");
	return -EINTR;
}

int mp_store_refresh(struct mp_store *s, enum mprot_kind kind, const char *name)
{
	return read_one(s, kind, name, 0);
}

int mp_store_open(struct mp_store *s)
{
	int ret;

	s->listener.config = see_config;
	s->listener.object = see_object;
	s->listener.state = s->state_changed ? see_state : NULL;
	s->listener.ctx = s;
	mark_all(s);
	ret = mp_listen(&s->listener, EVENT_BUFFER);
	if (ret)
		s->client->err = s->listener.client.err;
	return ret;
}

void mp_store_close(struct mp_store *s)
{
	mp_close(&s->listener.client);
	mp_config_free(&s->objects);
	mp_arena_free(&s->arena);
}

int mp_store_fd(const struct mp_store *s)
{
	return nl_socket_get_fd(s->listener.client.sock);
}
