// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "daemon/log.h"
#include "look.h"
#include "state.h"
#include "tending.h"

/* In microseconds. A disk must not hold up the rounds that follow a failure. */
#define SAVE_DELAY	5000000

static void save(void *arg)
{
	struct tender *t = arg;
	struct mp_error err;

	if (t->switches.changed && !state_write(t->switches_path, switches_print, &t->switches, &err))
		mp_log_change(&t->trouble, LOG_WARNING, err.text);
	t->switches.changed = false;
}

static void read_state(void *arg)
{
	char events[sizeof(struct inotify_event) + NAME_MAX + 1];
	struct tender *t = arg;

	while (read(t->state_fd, events, sizeof(events)) > 0)
		;
	if (look_at_drains(t->wanted))
		t->news(t->ctx);
}

void tender_start(struct tender *t, sd_event *loop)
{
	struct mp_error err;

	t->switches_path = state_path(SWITCHES_SUFFIX);
	switches_load(&t->switches, t->switches_path);
	mp_timer_init(&t->saving, loop, save, t);

	t->state_fd = state_watch(&err);
	if (t->state_fd < 0)
		mp_log(LOG_WARNING, "%s: a drain will need SIGHUP", err.text);
	else
		mp_watch_start(&t->state, loop, t->state_fd, read_state, t);
	look_at_drains(t->wanted);
}

void tender_stop(struct tender *t)
{
	if (!t->switches_path)
		return;
	save(t);
	mp_watch_stop(&t->state);
	if (t->state_fd >= 0)
		close(t->state_fd);
	mp_arena_free(&t->switches.arena);
	free(t->switches_path);
}

void tender_see_group(struct tender *t, const struct mp_group *group)
{
	switches_see(&t->switches, group);
	if (t->switches.changed)
		mp_timer_by(&t->saving, mp_now() + SAVE_DELAY);
}

static void hand_down(struct tender *t, const char *name, const struct record *record)
{
	struct mp_object set = mp_key(MPROT_KIND_GROUP, name, 0);

	set.group.last_switch = &(struct mp_change){
		.has = MP_BIT(MPROT_A_CHANGE_TIME) | MP_BIT(MPROT_A_CHANGE_CAUSE) |
		       MP_BIT(MPROT_A_CHANGE_COUNT),
		.time = record->time, .cause = record->cause, .count = record->count,
		.source = *record->source.text ? record->source.text : NULL,
	};
	if (!mp_change(t->client, MP_VERB_SET, &set))
		t->wanted->refresh_group(t->wanted->ctx, name);
}

/* A wait to restore is for a link that may fail again, and a drained one never did. */
static bool waits_after_a_drain(const struct mp_config *have, const struct mp_group *group)
{
	bool waits = false;

	for (uint32_t i = 0; i < mp_group_working(group); i++) {
		const struct mp_object *obj = mp_config_object(have, MPROT_KIND_PATH, group->paths.items[i]);

		if (!obj || mp_group_uses(group, obj->path.name))
			continue;
		if (!obj->path.change || obj->path.change->cause != MPROT_CAUSE_UNDRAINED)
			return false;
		waits = true;
	}
	return waits && group->state == MPROT_GROUP_STATE_WAIT_TO_RESTORE;
}

static void end_wait(struct tender *t, const char *name)
{
	struct mp_object set = mp_key(MPROT_KIND_GROUP, name, 0);

	set.group.has = MP_BIT(MPROT_A_GROUP_COMMAND);
	set.group.command = MPROT_COMMAND_CLEAR;
	mp_change(t->client, MP_VERB_SET, &set);
}

void tender_tend(struct tender *t)
{
	const struct mp_config *have = t->wanted->have;

	if (!module_has(have, MP_INGRESS_REVISION))
		return;

	mp_for_each_entry(entry, have, MPROT_KIND_GROUP)
		if (!is_foreign(entry))
			tender_see_group(t, &entry->obj->group);
	mp_for_each_entry(entry, have, MPROT_KIND_GROUP) {
		const struct mp_group *group = &entry->obj->group;
		const struct record *record = is_foreign(entry) ? NULL : switches_see(&t->switches, group);

		if (record)
			hand_down(t, group->name, record);
		if (!is_foreign(entry) && waits_after_a_drain(have, group))
			end_wait(t, group->name);
	}
}
