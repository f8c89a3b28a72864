// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "budget.h"
#include "graph/spelling.h"
#include "tables.h"

#define key_or_0(object)	((object) ? (object)->obj.key : 0)

static uint64_t key_of_label(const struct binding *binding)
{
	return binding ? binding->label.key : 0;
}

static uint64_t key_of_arc(const struct arc *arc)
{
	return arc ? arc->key : 0;
}

/* With room to grow, as mp_append() expects. */
#define copy_list(t, list)					\
	do {							\
		typeof(*(list)) original = *(list);		\
								\
		*(list) = (typeof(original)){ 0 };		\
		for_each(item, &original)			\
			*mp_append(&(t)->arena, list) = item;	\
	} while (0)

/* @like starts with a struct object. */
static void *create(struct tables *t, uint64_t key, const char *name, const void *like, size_t size)
{
	struct object *obj = mp_copy(&t->arena, like, size);

	effort_spend(STEPS_TO_MAKE);
	*obj = (struct object){ name, key, t->objects++ };
	map_put(&t->by_key, key, obj);
	return obj;
}

static const char *name_for(struct tables *t, const char *role, const struct router *about,
			    uint64_t key)
{
	return text_printf(&t->arena, "%s-%s.%012" PRIx64, role, about->slug, key >> 16);
}

static struct trigger *new_trigger(struct tables *t, const struct router *at, uint64_t key,
				   const char *name, const struct trigger *like)
{
	struct trigger *trigger = create(t, key, name, like, sizeof(*like));

	*mp_append(&t->arena, &t->of[at->id].triggers) = trigger;
	return trigger;
}

static struct path *new_path(struct tables *t, const struct router *at, uint64_t key,
			     const char *name, const struct path *like)
{
	struct path *path = create(t, key, name, like, sizeof(*like));

	copy_list(t, &path->triggers);
	*mp_append(&t->arena, &t->of[at->id].paths) = path;
	return path;
}

static struct group *new_group(struct tables *t, const struct router *at, uint64_t key,
			       const char *name, const struct group *like)
{
	struct group *group = create(t, key, name, like, sizeof(*like));

	copy_list(t, &group->paths);
	*mp_append(&t->arena, &t->of[at->id].groups) = group;
	return group;
}

struct trigger *tables_trigger(struct tables *t, const struct router *at, const char *role,
			       const struct router *about, struct trigger like)
{
	uint64_t key = KEY("trigger", at->key, key_of_text(role), about->key, key_of_arc(like.arc),
			   key_of_label(like.kind == PROBE ? like.push : like.in));

	return map_get(&t->by_key, key) ?:
	       new_trigger(t, at, key, name_for(t, role, about, key), &like);
}

struct path *tables_path(struct tables *t, const struct router *at, const char *role,
			 const struct router *about, struct path like)
{
	uint64_t key = KEY("path", at->key, key_of_text(role), about->key, key_of_arc(like.arc),
			   key_of_label(like.push), like.exclusive);

	for_each(trigger, &like.triggers)
		key = key_mix(key, trigger->obj.key);
	return map_get(&t->by_key, key) ?: new_path(t, at, key, name_for(t, role, about, key), &like);
}

struct group *tables_group(struct tables *t, const struct router *at, const char *role,
			   const struct router *about, struct group like)
{
	uint64_t key = KEY("group", at->key, key_of_text(role), about->key,
			   key_or_0(like.announce), like.owner);

	for_each(path, &like.paths)
		key = key_mix(key, path->obj.key);
	return map_get(&t->by_key, key) ?: new_group(t, at, key, name_for(t, role, about, key), &like);
}

struct notify *tables_notify(struct tables *t, const struct router *at, const char *role,
			     const struct router *about, uint64_t key)
{
	struct notify *notify;

	key = KEY("notify", at->key, key);
	notify = map_get(&t->by_key, key);
	if (!notify) {
		notify = create(t, key, name_for(t, role, about, key), &(struct notify){ 0 },
				sizeof(*notify));
		*mp_append(&t->arena, &t->of[at->id].notifies) = notify;
	}
	return notify;
}

/* A router's first objects are those of its links, in their order. */
static uint32_t place_of(const struct arc *arc)
{
	uint32_t place = 0;

	while (arc->from->arcs.items[place] != arc)
		place++;
	effort_spend(place);
	return place;
}

const struct trigger *link_trigger(const struct tables *t, const struct arc *arc)
{
	return t->of[arc->from->id].triggers.items[place_of(arc)];
}

const struct path *link_path(const struct tables *t, const struct arc *arc)
{
	return t->of[arc->from->id].paths.items[place_of(arc)];
}

const struct group *link_group(const struct tables *t, const struct arc *arc)
{
	return t->of[arc->from->id].groups.items[place_of(arc)];
}

const struct path *local_path(struct tables *t, const struct router *at, const char *name)
{
	uint64_t key = KEY("local", at->key, key_of_text(name));

	return map_get(&t->by_key, key) ?: new_path(t, at, key, name, &(struct path){ 0 });
}

static void add_link(struct tables *t, const struct arc *arc)
{
	const char *name = text_printf(&t->arena, "%s:%s", arc->to->slug, arc->dev);
	struct trigger like = { .kind = LINK_BFD, .arc = arc };
	const struct trigger *trigger;
	const struct path *path;

	*mp_append(&t->arena, &like.route) = arc;
	trigger = new_trigger(t, arc->from, KEY("link trigger", arc->key), name, &like);
	path = new_path(t, arc->from, KEY("link path", arc->key), name,
			&(struct path){ .arc = arc, .triggers = { &trigger, 1 } });
	new_group(t, arc->from, KEY("link group", arc->key), name,
		  &(struct group){ .paths = PATHS(path) });
}

void tables_open(struct tables *t, const struct network *net)
{
	*t = (struct tables){ 0 };
	t->of = mp_alloc(&t->arena, net->routers.count * sizeof(*t->of));
	for_each(router, &net->routers)
		for_each(arc, &router->arcs)
			add_link(t, arc);
}

void tables_close(struct tables *t)
{
	map_free(&t->by_key);
	mp_arena_free(&t->arena);
}

struct binding *add_label(struct tables *t, const struct router *at, uint64_t key,
			  const char *purpose)
{
	struct binding *binding = mp_alloc(&t->arena, sizeof(*binding));

	effort_spend(STEPS_TO_MAKE);
	binding->label.key = key_mix(at->key, key);
	binding->purpose = purpose;
	*mp_append(&t->arena, &t->of[at->id].labels.tickets) = &binding->label;
	return binding;
}

struct binding *add_head_end(struct tables *t, const struct router *at, const char *dev,
			     const char *purpose)
{
	struct binding *binding = mp_alloc(&t->arena, sizeof(*binding));

	binding->dev = dev;
	binding->purpose = purpose;
	*mp_append(&t->arena, &t->of[at->id].head_ends) = binding;
	return binding;
}

void add_trigger(struct mp_arena *arena, struct triggers *list, const struct trigger *trigger)
{
	for_each(other, list)
		if (other == trigger)
			return;
	*mp_append(arena, list) = trigger;
}

struct branch make_branch(struct tables *t, const struct group *group, const struct binding *as)
{
	struct action *actions = mp_alloc(&t->arena, group->paths.count * sizeof(*actions));

	for (uint32_t i = 0; i < group->paths.count; i++)
		actions[i].as = as;
	return (struct branch){ group, actions };
}

struct branch local_branch(struct tables *t, const struct router *at)
{
	uint64_t key = KEY("local group", at->key);
	struct group like = { .paths = PATHS(local_path(t, at, "here")) };

	return make_branch(t, map_get(&t->by_key, key) ?: new_group(t, at, key, "here", &like), NULL);
}

struct binding *bind_to(struct tables *t, struct binding *binding, struct branch branch)
{
	*mp_append(&t->arena, &binding->branches) = branch;
	return binding;
}
