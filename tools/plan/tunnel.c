// SPDX-License-Identifier: GPL-2.0-only
#include "budget.h"
#include "graph/spelling.h"
#include "planner.h"

static struct track *find_track(struct plan *plan, struct track like)
{
	struct track *track = map_get(&plan->known, like.key);

	effort_spend(STEPS_TO_SEND);
	if (!track) {
		track = mp_copy(&plan->arena, &like, sizeof(like));
		map_put(&plan->known, like.key, track);
	}
	return track;
}

struct track *track_along(struct plan *plan, struct route route, uint64_t key, const char *purpose)
{
	const struct router *end = route.items[route.count - 1]->to;
	struct track *track = find_track(plan, (struct track){
		.router = end, .end = end, .key = KEY("track", end->key, key), .purpose = purpose,
	});

	while (route.count--) {
		const struct arc *arc = route.items[route.count];

		track = find_track(plan, (struct track){
			.router = arc->from, .end = end, .arc = arc, .next = track,
			.key = key_mix(track->key, arc->key), .purpose = purpose,
		});
	}
	return track;
}

const struct binding *track_label(struct plan *plan, struct track *track)
{
	struct tables *t = &plan->tables;
	const char *purpose = track->purpose;
	struct branch branch;

	if (track->label || (!track->arc && !purpose))
		return track->label;

	if (!purpose)
		purpose = text_printf(&plan->arena, "a tunnel to %s", track->end->name);
	if (track->arc)
		branch = make_branch(t, link_group(t, track->arc), track_label(plan, track->next));
	else
		branch = local_branch(t, track->router);
	track->label = bind_to(t, add_label(t, track->router, track->key, purpose), branch);
	return track->label;
}

struct route route_reversed(struct plan *plan, struct route route)
{
	struct route back = { 0 };

	while (route.count--)
		*mp_append(&plan->arena, &back) = route.items[route.count]->back;
	return back;
}

static void watch(struct plan *plan, struct track *track, struct mp_arena *arena,
		  struct triggers *triggers);

/* The next router tells this one when the rest of the track has failed (draft-chang, 5.2). */
static const struct trigger *fis_trigger(struct plan *plan, struct track *track)
{
	struct track *rest = track->next;
	struct trigger like = { .kind = FIS, .arc = track->arc, .in = track_label(plan, rest) };
	struct tables *t = &plan->tables;
	struct trigger *trigger = tables_trigger(t, track->router, "fis", track->end, like);
	struct notify *notify;

	if (trigger->sender)
		return trigger;

	notify = tables_notify(t, rest->router, "fis", track->end, rest->key);
	if (!notify->targets.count)
		watch(plan, rest, &t->arena, &notify->sources);
	*mp_append(&t->arena, &notify->targets) = (struct target){ track->arc->back, NULL, like.in };
	trigger->sender = notify;
	return trigger;
}

static void watch(struct plan *plan, struct track *track, struct mp_arena *arena,
		  struct triggers *triggers)
{
	add_trigger(arena, triggers, link_trigger(&plan->tables, track->arc));
	if (track->next->arc)
		add_trigger(arena, triggers, fis_trigger(plan, track));
}

struct path watched_path(struct plan *plan, struct track *track)
{
	struct path path = { .arc = track->arc, .push = track_label(plan, track->next), .track = track };

	watch(plan, track, &plan->scratch, &path.triggers);
	return path;
}
