// SPDX-License-Identifier: GPL-2.0-only
/* The spare that the tools show is the path that the module would switch to. */
#include <linux/bitops.h>

#include "host/health.h"
#include "proto/selector.h"
#include "tool.h"

#define PATHS	4

static struct mp_config live;

static struct mp_object *object(enum mprot_kind kind, const char *name)
{
	return (struct mp_object *)mp_config_object(&live, kind, name);
}

static void set_has(struct mp_path *path, int attr, bool has)
{
	path->has = has ? path->has | MP_BIT(attr) : path->has & ~MP_BIT(attr);
}

/* Gives path @i a random state, and tells @health of it as the module's choose.c would. */
static void invent_state(struct mp_path *path, int i, struct mprot_health *health)
{
	bool probed = !one_in(5), damped = one_in(5);

	path->failed = one_in(4);
	path->degraded = one_in(4);
	path->hop->resolved = !one_in(5);
	path->hop->ip_only = one_in(8);
	path->probe = one_in(2) ? MPROT_PROBE_STATE_VERIFIED : MPROT_PROBE_STATE_UNVERIFIED;
	set_has(path, MPROT_A_PATH_PROBE, probed);
	set_has(path, MPROT_A_PATH_DAMPED, damped);

	health->failed |= path->failed << i;
	health->degraded |= (path->degraded || damped) << i;
	health->unready |= !path->hop->resolved << i;
	health->ip_only |= (i && path->hop->ip_only) << i;
	health->verified |= (probed && path->probe == MPROT_PROBE_STATE_VERIFIED) << i;
	health->unverified |= (probed && path->probe == MPROT_PROBE_STATE_UNVERIFIED) << i;
}

TEST(the_spare_is_the_selectors_next_choice)
{
	const struct mprot_policy policy = { .n_paths = PATHS, .revertive = true };
	struct mp_path *paths[PATHS];
	struct mp_group *group;

	load(&live, "path add p0 dev a via 192.0.2.1\npath add p1 dev b via 192.0.2.2\n"
		    "path add p2 dev c via 192.0.2.3\npath add p3 dev d via 192.0.2.4\n"
		    "group add g working p0 backup p1 backup p2 backup p3\n");
	group = &object(MPROT_KIND_GROUP, "g")->group;
	for (int i = 0; i < PATHS; i++)
		paths[i] = &object(MPROT_KIND_PATH, group->paths.items[i])->path;

	for (int round = 0; round < 20000; round++) {
		struct mprot_selector sel = { .active = check_random_below(PATHS) };
		struct mprot_health health = { .failed = BIT(sel.active) };
		const struct mp_path *want = NULL, *got;

		group->active = paths[sel.active]->name;
		for (int i = 0; i < PATHS; i++)
			invent_state(paths[i], i, &health);
		got = probed_spare(&live, group);

		mprot_selector_run(&sel, &policy, &health, 1);
		if (sel.state != MPROT_GROUP_STATE_FAILED && MP_HAS(paths[sel.active], MPROT_A_PATH_PROBE))
			want = paths[sel.active];
		CHECK_MSG(got == want, "round %d: %s is shown, but traffic would take %s", round,
			  got ? got->name : "none", want ? want->name : "none with probes");
	}
	mp_config_free(&live);
}
