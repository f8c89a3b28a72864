// SPDX-License-Identifier: GPL-2.0-only
/* Unlike "mplsprot apply", this undoes nothing: what can be protected is. */
#include <err.h>
#include <string.h>

#include "format.h"
#include "plan.h"
#include "sync.h"

/* Each costs a request of thousands of bindings. */
#define MAX_REFUSED_BINDINGS	100

struct installer {
	struct mp_plan plan;
	struct mp_client *client;
	struct complaints *complaints;
	struct mp_config missing;	/* groups that could not be added */
	struct mp_arena scratch;
	unsigned int refused_bindings;
};

static void complain(struct installer *in, const struct mp_step *step)
{
	struct complaints *c = in->complaints;
	struct mp_error complaint;
	struct mp_object obj;
	bool told = false;

	if (c->count++ >= MP_MAX_ERRORS)
		return;
	mp_entry_read(step->to ?: step->from, &obj, &in->scratch);
	mp_fail(&complaint, "cannot %s %s %s: %.300s",
		!step->to ? "delete" : step->from ? "replace" : "add", mp_kind_names[obj.kind],
		MP_KEY_TEXT(&obj), in->client->err.text);

	c->new[c->count - 1] = mp_hash(MP_HASH_SEED, complaint.text, strlen(complaint.text));
	for (size_t i = 0; i < ARRAY_SIZE(c->told); i++)
		told |= c->told[i] == c->new[c->count - 1];
	if (!told)
		warnx("%s", complaint.text);
}

/* A binding that cannot have its new backup must not keep its old one. */
static void give_up(struct mp_plan *plan, struct mp_step *step)
{
	struct mp_step *next = &plan->steps.items[plan->done], refused = *step;

	memmove(next + 1, next, (step - next) * sizeof(*next));
	*next = (struct mp_step){ .from = refused.from };
	if (!refused.to || !refused.from || refused.to->kind != MPROT_KIND_LSP)
		plan->done++;
}

static void run_until(struct installer *in, uint32_t end)
{
	uint32_t count = in->plan.steps.count;
	const struct mp_step *step;
	struct mp_error err;

	in->plan.steps.count = end;
	while (in->refused_bindings < MAX_REFUSED_BINDINGS &&
	       mp_plan_run(&in->plan, in->client, NULL, &step)) {
		complain(in, step);
		if (!step->from && step->to->kind == MPROT_KIND_GROUP)
			mp_config_add(&in->missing, step->to->obj, 0, &err);
		in->refused_bindings += (step->to ?: step->from)->kind == MPROT_KIND_LSP;
		give_up(&in->plan, (struct mp_step *)step);
	}
	in->plan.steps.count = count;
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
	struct mp_step *steps = in->plan.steps.items;
	uint32_t kept = in->plan.done;

	for (uint32_t i = kept; i < in->plan.steps.count; i++) {
		if (lacks_group(in, &steps[i]))
			steps[i].to = NULL;
		if (steps[i].from || steps[i].to)
			steps[kept++] = steps[i];
	}
	in->plan.steps.count = kept;
}

bool install(struct mp_client *c, const struct mp_config *have, const struct mp_config *want,
	     struct complaints *complaints)
{
	struct installer in = { .client = c, .complaints = complaints };
	uint32_t first_binding = 0;

	memcpy(complaints->told, complaints->new, sizeof(complaints->told));
	memset(complaints->new, 0, sizeof(complaints->new));
	complaints->count = 0;

	in.plan.owner = MPROT_OWNER_SYNC;
	if (mp_plan_make(&in.plan, have, want, &c->err)) {
		while (first_binding < in.plan.steps.count && !binds(&in.plan.steps.items[first_binding]))
			first_binding++;
		run_until(&in, first_binding);
		give_up_orphans(&in);
		run_until(&in, in.plan.steps.count);
	} else {
		warnx("%s", c->err.text);
		complaints->count++;
	}

	mp_plan_free(&in.plan);
	mp_config_free(&in.missing);
	mp_arena_free(&in.scratch);
	return !complaints->count;
}
