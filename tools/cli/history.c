// SPDX-License-Identifier: GPL-2.0-only
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <syslog.h>

#include "history.h"
#include "host/health.h"
#include "text/values.h"

const char *const history_class_names[] = {
	[HISTORY_ALARM] = "alarm",
	[HISTORY_SWITCH] = "switch",
	[HISTORY_FAULT] = "fault",
	[HISTORY_CHANGE] = "change",
};

struct seen {
	enum mprot_kind kind;
	char name[MPROT_MAX_NAME + 1];
	struct mp_change change, last_switch;	/* without their sources */
	bool failed;
};

static int seen_cmp(const void *a, const void *b)
{
	const struct seen *x = a, *y = b;

	return (int)x->kind - (int)y->kind ?: strcmp(x->name, y->name);
}

static struct seen key_of(enum mprot_kind kind, const char *name)
{
	struct seen key = { .kind = kind };

	snprintf(key.name, sizeof(key.name), "%s", name);
	return key;
}

static struct seen *find_or_add(struct history *h, const struct mp_object *obj)
{
	struct seen key = key_of(obj->kind, MP_KEY_TEXT(obj));
	struct seen **node = mp_need(tsearch(&key, &h->seen, seen_cmp));

	if (*node == &key)
		*node = memcpy(mp_need(malloc(sizeof(key))), &key, sizeof(key));
	return *node;
}

void history_forget(struct history *h, enum mprot_kind kind, const char *name)
{
	struct seen key = key_of(kind, name), **node = tfind(&key, &h->seen, seen_cmp);
	struct seen *seen = node ? *node : NULL;

	tdelete(&key, &h->seen, seen_cmp);
	free(seen);
}

void history_forget_all(struct history *h)
{
	tdestroy(h->seen, free);
	h->seen = NULL;
}

const struct mp_change *history_change_of(const struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_TRIGGER:
		return obj->trigger.change;
	case MPROT_KIND_PATH:
		return obj->path.change;
	case MPROT_KIND_GROUP:
		return obj->group.change;
	case MPROT_KIND_NOTIFY:
		return obj->notify.change;
	default:
		return NULL;
	}
}

static bool has_failed(const struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_TRIGGER:
		return obj->trigger.failed;
	case MPROT_KIND_PATH:
		return obj->path.failed || obj->path.degraded;
	case MPROT_KIND_GROUP:
		return obj->group.alarm;
	default:
		return obj->notify.failed;
	}
}

/* What works, but not as it should. */
static bool is_impaired(const struct mp_object *obj)
{
	if (obj->kind == MPROT_KIND_TRIGGER)
		return obj->trigger.unmonitored || obj->trigger.misconnected || obj->trigger.clash ||
		       mp_trigger_is_slowed(&obj->trigger) || signer_trouble(obj->trigger.signer);
	if (obj->kind == MPROT_KIND_PATH)
		return obj->path.damped;
	return obj->kind == MPROT_KIND_GROUP &&
	       (obj->group.state != MPROT_GROUP_STATE_NORMAL || obj->group.unprotected ||
		signer_trouble(obj->group.signer));
}

static int priority_of(const struct mp_object *obj, enum history_class class)
{
	if (has_failed(obj))
		return obj->kind == MPROT_KIND_GROUP && class != HISTORY_SWITCH ? LOG_ERR : LOG_WARNING;
	if (class == HISTORY_SWITCH && obj->group.state == MPROT_GROUP_STATE_PROTECTING)
		return LOG_WARNING;
	return class != HISTORY_CHANGE || is_impaired(obj) ? LOG_NOTICE : LOG_INFO;
}

uint64_t history_tick(struct history *h, uint64_t now)
{
	uint64_t due = UINT64_MAX;

	for (int i = 0; i < HISTORY_CLASSES; i++) {
		if (!h->periods[i].left_out)
			continue;
		if (now < h->periods[i].end) {
			due = MIN(due, h->periods[i].end);
		} else {
			h->left_out(i, h->periods[i].left_out, h->ctx);
			h->periods[i].left_out = 0;
		}
	}
	return due;
}

static void add_entry(struct history *h, const struct mp_object *obj, enum history_class class,
		      enum history_source source, uint64_t now)
{
	history_tick(h, now);
	if (now >= h->periods[class].end) {
		h->periods[class].end = now + HISTORY_PERIOD;
		h->periods[class].written = 0;
	}
	if (h->periods[class].written == h->limit) {
		h->periods[class].left_out++;
		return;
	}

	h->periods[class].written++;
	h->write(&(struct history_entry){
		class, priority_of(obj, class), obj, source != HISTORY_EVENT
	}, h->ctx);
}

/* The time tells an object from an earlier one of that name. */
static bool differs(const struct mp_change *change, const struct mp_change *seen)
{
	return change && (change->count != seen->count || change->time != seen->time);
}

/* With a count of those between the two. An event has that from the module. */
static struct mp_change since(const struct mp_change *change, const struct mp_change *seen)
{
	struct mp_change result = *change;

	result.missed = change->count > seen->count ? change->count - seen->count - 1 : 0;
	return result;
}

static void set_change(struct mp_object *obj, struct mp_change *change)
{
	if (obj->kind == MPROT_KIND_TRIGGER)
		obj->trigger.change = change;
	else if (obj->kind == MPROT_KIND_PATH)
		obj->path.change = change;
	else if (obj->kind == MPROT_KIND_GROUP)
		obj->group.change = change;
	else
		obj->notify.change = change;
}

static void tell(struct history *h, const struct mp_object *obj, const struct seen *seen,
		 enum history_source source, uint64_t now)
{
	const struct mp_change *last_switch = obj->kind == MPROT_KIND_GROUP ? obj->group.last_switch : NULL;
	struct mp_change change = *history_change_of(obj), switched;
	enum history_class class = HISTORY_CHANGE;
	struct mp_object copy = *obj;

	if (has_failed(obj) != seen->failed)
		class = obj->kind == MPROT_KIND_GROUP ? HISTORY_ALARM : HISTORY_FAULT;
	if (source == HISTORY_RESYNC)
		change = since(&change, &seen->change);

	/* A switch is a change too. More switches than changes are a record that was inherited. */
	if (differs(last_switch, &seen->last_switch) &&
	    (source == HISTORY_START || change.missed || change.time == last_switch->time)) {
		switched = since(last_switch, &seen->last_switch);
		switched.missed = source == HISTORY_START ? 0 : MIN(switched.missed, change.missed);
		set_change(&copy, &switched);
		add_entry(h, &copy, HISTORY_SWITCH, source, now);
		if (class == HISTORY_CHANGE && change.time == switched.time)
			return;
	}

	/* A degraded path may have failed, or a failure and its repair have come as one event. */
	if (class == HISTORY_CHANGE && obj->kind != MPROT_KIND_GROUP && (has_failed(obj) || change.missed))
		class = HISTORY_FAULT;
	set_change(&copy, &change);
	add_entry(h, &copy, class, source, now);
}

static void remember(struct mp_change *seen, const struct mp_change *change)
{
	*seen = change ? (struct mp_change){ .time = change->time, .count = change->count } :
			 (struct mp_change){ 0 };
}

void history_see(struct history *h, const struct mp_object *obj, enum history_source source,
		 uint64_t now)
{
	const struct mp_change *change = history_change_of(obj);
	struct seen *seen;

	if (!change)
		return;

	seen = find_or_add(h, obj);
	if (source == HISTORY_START ? has_failed(obj) || is_impaired(obj) : differs(change, &seen->change))
		tell(h, obj, seen, source, now);

	seen->failed = has_failed(obj);
	remember(&seen->change, change);
	remember(&seen->last_switch, obj->kind == MPROT_KIND_GROUP ? obj->group.last_switch : NULL);
}
