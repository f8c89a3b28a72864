// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "model/names.h"
#include "switches.h"

#define NSEC_PER_SEC	1000000000ULL

static struct record *find(const struct switches *s, const char *of)
{
	mp_for_each(record, &s->all)
		if (!strcmp(record->of.text, of))
			return record;
	return NULL;
}

static struct record *make_room(struct switches *s)
{
	struct record *oldest = s->all.items;

	if (s->all.count < MAX_RECORDS)
		return mp_append(&s->arena, &s->all);
	mp_for_each(record, &s->all)
		if (record->time < oldest->time)
			oldest = record;
	return oldest;
}

static void note(struct switches *s, const char *of, const struct mp_change *change)
{
	struct record *record = find(s, of) ?: make_room(s);

	*record = (struct record){ .time = change->time, .count = change->count, .cause = change->cause };
	snprintf(record->of.text, sizeof(record->of.text), "%s", of);
	snprintf(record->source.text, sizeof(record->source.text), "%s", change->source ?: "");
}

/* A group that is off its working path also moves when a backup comes into use. */
static bool has_left(const struct mp_group *group)
{
	switch (group->last_switch->cause) {
	case MPROT_CAUSE_CARRIER_BACK:
	case MPROT_CAUSE_BFD_UP:
	case MPROT_CAUSE_RESOLVED:
	case MPROT_CAUSE_PROBE_BACK:
	case MPROT_CAUSE_WTR_EXPIRED:
		return false;
	default:
		return !mp_group_is_home(group);
	}
}

const struct record *switches_see(struct switches *s, const struct mp_group *group)
{
	struct name of = name_of_working(group);
	struct record *record = find(s, of.text);
	uint32_t known = record ? record->count : 0;
	uint32_t count = group->last_switch ? group->last_switch->count : 0;

	if (count > known && record && !has_left(group))
		record->count = count;
	else if (count > known)
		note(s, of.text, group->last_switch);
	s->changed |= count > known;
	return count < known ? record : NULL;
}

static bool read_line(struct mp_parser *p, uint32_t line __always_unused, void *s)
{
	struct mp_change change = { 0 };
	uint64_t count, seconds;
	const char *of;

	if (!mp_take_name(p, &of) || !mp_take_number(p, &count) || !mp_take_number(p, &seconds) ||
	    !mp_take_choice(p, mp_cause_names, &change.cause))
		return false;
	change.count = count;
	change.time = seconds * NSEC_PER_SEC;
	change.source = *p->word;
	note(s, of, &change);
	return true;
}

void switches_load(struct switches *s, const char *path)
{
	FILE *file = fopen(path, "re");

	if (!file)
		return;
	mp_file_each_line(file, &(struct mp_report){ .to = stderr, .name = path }, read_line, s);
	fclose(file);
}

void switches_print(const void *s, FILE *to)
{
	mp_for_each(record, &((const struct switches *)s)->all)
		fprintf(to, "%s %u %" PRIu64 " %s %s\n", record->of.text, record->count,
			(uint64_t)(record->time / NSEC_PER_SEC),
			mp_enum_name(mp_cause_names, record->cause), record->source.text);
}
