// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "config/diff.h"
#include "daemon/handover.h"
#include "daemon/install.h"
#include "daemon/log.h"
#include "text/values.h"

/* Each costs a request of thousands of bindings. */
#define MAX_REFUSED_BINDINGS	100

struct installer {
	struct mp_diff diff;
	struct mp_client *client;
	struct mp_refusals *refusals;
	struct mp_config missing;	/* groups that could not be added */
	struct mp_arena scratch;
	unsigned int refused_bindings;
};

static bool hands_over(const struct installer *in, const struct mp_step *step)
{
	return step->to && step->to->owner != in->diff.owner;
}

static const char *verb_of(const struct installer *in, const struct mp_step *step)
{
	if (hands_over(in, step))
		return "hand over";
	return !step->to ? "delete" : step->from ? "replace" : "add";
}

static void complain(struct installer *in, const struct mp_step *step)
{
	struct mp_refusals *c = in->refusals;
	struct mp_error complaint;
	struct mp_object obj;
	bool told = false;

	if (c->count++ >= MP_MAX_ERRORS)
		return;
	mp_entry_read(step->to ?: step->from, &obj, &in->scratch);
	mp_fail(&complaint, "cannot %s %s %s: %.300s", verb_of(in, step), mp_kind_names[obj.kind],
		MP_KEY_TEXT(&obj), in->client->err.text);

	c->new[c->count - 1] = mp_hash(MP_HASH_SEED, complaint.text, strlen(complaint.text));
	for (size_t i = 0; i < ARRAY_SIZE(c->told); i++)
		told |= c->told[i] == c->new[c->count - 1];
	if (!told)
		mp_log(LOG_ERR, "%s", complaint.text);
}

/* A binding that cannot have its new backup must not keep its old one. */
static void give_up(struct mp_diff *diff, struct mp_step *step)
{
	struct mp_step *next = &diff->steps.items[diff->done], refused = *step;

	memmove(next + 1, next, (step - next) * sizeof(*next));
	*next = (struct mp_step){ .from = refused.from };
	if (!refused.to || !refused.from || refused.to->kind != MPROT_KIND_LSP)
		diff->done++;
}

static void run_until(struct installer *in, uint32_t end)
{
	uint32_t count = in->diff.steps.count;
	const struct mp_step *step;
	struct mp_error err;

	in->diff.steps.count = end;
	while (in->refused_bindings < MAX_REFUSED_BINDINGS &&
	       mp_diff_run(&in->diff, in->client, NULL, &step)) {
		complain(in, step);
		if (!step->from && step->to->kind == MPROT_KIND_GROUP)
			mp_config_add(&in->missing, step->to->obj, 0, &err);
		in->refused_bindings += (step->to ?: step->from)->kind == MPROT_KIND_LSP;
		give_up(&in->diff, (struct mp_step *)step);
	}
	in->diff.steps.count = count;
}

static bool binds(const struct mp_step *step)
{
	return step->to && step->to->kind == MPROT_KIND_LSP;
}

static bool lacks_group(struct installer *in, const struct mp_step *step)
{
	struct mp_object obj;

	if (!binds(step) || !in->missing.named[MPROT_KIND_GROUP].count)
		return false;
	mp_arena_reuse(&in->scratch);
	mp_entry_read(step->to, &obj, &in->scratch);
	return mp_config_find(&in->missing, MPROT_KIND_GROUP, obj.lsp.branches.items->group);
}

static void give_up_orphans(struct installer *in)
{
	struct mp_step *steps = in->diff.steps.items;
	uint32_t kept = in->diff.done;

	for (uint32_t i = kept; i < in->diff.steps.count; i++) {
		if (lacks_group(in, &steps[i]))
			steps[i].to = NULL;
		if (steps[i].from || steps[i].to)
			steps[kept++] = steps[i];
	}
	in->diff.steps.count = kept;
}

/* What the operator did not ask for, and would otherwise learn of too late. */
static void log_side_effects(const struct installer *in)
{
	for (uint32_t i = 0; i < in->diff.done; i++) {
		const struct mp_step *step = &in->diff.steps.items[i];

		if (hands_over(in, step))
			mp_log(LOG_NOTICE, "%s %s stays, and now has the owner %s, who relies on it%s",
			       mp_kind_names[step->to->kind], MP_KEY_TEXT(step->to->obj),
			       MP_OWNER_TEXT(step->to->owner),
			       step->to->owner ? "" : ": add it to your file, or \"mplsprot apply\" will delete it");
		if (!step->to && step->from && step->from->kind == MPROT_KIND_GROUP &&
		    step->from->obj->group.command != MPROT_COMMAND_CLEAR)
			mp_log(LOG_WARNING, "group %s has no labels left, and its \"%s\" goes with it",
			       mp_name(step->from->obj),
			       mp_enum_name(mp_command_names, step->from->obj->group.command));
	}
}

bool mp_install(struct mp_client *c, uint8_t owner, const struct mp_config *all,
		const struct mp_config *have, const struct mp_config *want,
		struct mp_refusals *refusals)
{
	struct installer in = { .client = c, .refusals = refusals };
	uint32_t first_binding = 0;

	memcpy(refusals->told, refusals->new, sizeof(refusals->told));
	memset(refusals->new, 0, sizeof(refusals->new));
	refusals->count = 0;

	in.diff.owner = owner;
	if (mp_diff_make(&in.diff, have, want, &c->err)) {
		mp_hand_over(&in.diff, all, want);
		while (first_binding < in.diff.steps.count && !binds(&in.diff.steps.items[first_binding]))
			first_binding++;
		run_until(&in, first_binding);
		give_up_orphans(&in);
		run_until(&in, in.diff.steps.count);
		log_side_effects(&in);
	} else {
		mp_log(LOG_ERR, "%s", c->err.text);
		refusals->count++;
	}

	mp_diff_free(&in.diff);
	mp_config_free(&in.missing);
	mp_arena_free(&in.scratch);
	return !refusals->count;
}
