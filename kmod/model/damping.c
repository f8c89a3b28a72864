// SPDX-License-Identifier: GPL-2.0-only

#include "model/path.h"

#define BAD	(MPROT_FAULTS | MPROT_DEGRADED)

static void damping_expire(struct mprot_timer *timer)
{
	struct mprot_path *path = container_of(timer, struct mprot_path, damping.timer);

	mprot_obj_touch(&path->obj, MPROT_WHY(MPROT_CAUSE_DAMPING_OVER, NULL));
}

void mprot_damping_init(struct mprot_path *path)
{
	mprot_timer_init(&path->damping.timer, MPROT_TIMER_DECIDE, damping_expire);
}

u32 mprot_damping_follow(struct mprot_path *path, u32 condition)
{
	const struct mprot_path_conf *conf = &mprot_path_setup(path)->conf;
	struct mprot_damping *damping = &path->damping;
	bool was_bad = path->obj.condition & BAD;
	struct mprot_net *mn = path->obj.mn;

	if (!conf->damping)
		return condition;

	if (condition & BAD && !was_bad) {
		mprot_timer_stop(mn, &damping->timer);
		if (mn->now >= damping->forgiven_at)
			damping->wait = 0;
	} else if (was_bad && !(condition & BAD)) {
		damping->wait = clamp_t(u64, 2ULL * damping->wait, conf->damping, conf->damping_max);
		damping->forgiven_at = mn->now + mprot_ns((u64)damping->wait + conf->damping_max);
		mprot_timer_set(mn, &damping->timer, mn->now + mprot_ns(damping->wait));
	}
	return mprot_timer_pending(&damping->timer) ? condition | MPROT_DAMPED : condition;
}

void mprot_damping_reset(struct mprot_path *path)
{
	mprot_timer_stop(path->obj.mn, &path->damping.timer);
	path->damping.wait = 0;
}
