// SPDX-License-Identifier: GPL-2.0-only
/* A router's tables, in the words of mplsprot.conf(5). */
#include "planner.h"
#include "text/values.h"

#define SLOWER	10

struct emitter {
	const struct settings *settings;
	FILE *to;
};

static void put_hop(const struct emitter *e, const char *via, const struct arc *arc)
{
	fprintf(e->to, " dev %s %s %s", arc->dev, via, arc->back->address);
}

static void put_label(const struct emitter *e, const char *keyword, const struct binding *binding)
{
	if (binding)
		fprintf(e->to, " %s %u", keyword, binding->label.number);
}

static void put_bfd(const struct emitter *e, const struct trigger *trigger)
{
	uint64_t interval = e->settings->interval * (trigger->slow ? SLOWER : 1ULL);

	fputs(" bfd", e->to);
	put_hop(e, "via", trigger->arc);
	put_label(e, "push", trigger->push);
	put_label(e, "in", trigger->in);
	fprintf(e->to, " interval %s",
		mp_time_text(MP_BUF, interval < MPROT_MAX_BFD_INTERVAL ? interval :
									 MPROT_MAX_BFD_INTERVAL));
}

static void put_probe(const struct emitter *e, const struct trigger *trigger)
{
	fputs(" probe", e->to);
	put_hop(e, "via", trigger->arc);
	put_label(e, "push", trigger->push);
	fprintf(e->to, "/%u from %s interval %s", trigger->back->label.number, trigger->from,
		mp_time_text(MP_BUF, e->settings->probe_interval));
}

static void put_trigger(const struct emitter *e, const struct trigger *trigger)
{
	fprintf(e->to, "trigger add %s", trigger->obj.name);
	switch (trigger->kind) {
	case LINK_BFD:
	case BYPASS_BFD:
		put_bfd(e, trigger);
		break;
	case PROBE:
		put_probe(e, trigger);
		break;
	case ALERT:
		put_label(e, "alert in", trigger->in);
		break;
	case CLAIM:
		put_label(e, "claim in", trigger->in);
		break;
	case FIS:
		fputs(" fis", e->to);
		put_hop(e, "from", trigger->arc);
		put_label(e, "label", trigger->in);
		break;
	}
	fputc('\n', e->to);
}

static void put_triggers(const struct emitter *e, const struct triggers *triggers)
{
	for_each(trigger, triggers)
		fprintf(e->to, " trigger %s", trigger->obj.name);
}

static void put_path(const struct emitter *e, const struct path *path)
{
	fprintf(e->to, "path add %s", path->obj.name);
	if (path->arc)
		put_hop(e, "via", path->arc);
	else
		fputs(" local", e->to);
	put_label(e, "push", path->push);
	put_triggers(e, &path->triggers);
	fputs(path->exclusive ? " exclusive\n" : "\n", e->to);
}

static void put_group(const struct emitter *e, const struct group *group)
{
	static const char *const modes[] = {
		[SELECT] = "", [DUPLICATE] = " duplicate sequence 28", [MERGE] = " merge sequence 28",
	};

	fprintf(e->to, "group add %s", group->obj.name);
	for (uint32_t i = 0; i < group->paths.count; i++)
		fprintf(e->to, " %s %s", i ? "backup" : "working", group->paths.items[i]->obj.name);
	if (group->paths.count > 1 && group->mode != MERGE)
		fprintf(e->to, " wtr %s", mp_time_text(MP_BUF, e->settings->wtr));
	if (group->announce)
		fprintf(e->to, " announce %s", group->announce->obj.name);
	if (group->priority)
		fprintf(e->to, " priority %u", group->priority);
	fprintf(e->to, "%s\n", modes[group->mode]);
}

static void put_branch(const struct emitter *e, const struct branch *branch)
{
	const struct paths *paths = &branch->group->paths;

	fprintf(e->to, " group %s", branch->group->obj.name);
	for (uint32_t i = 0; i < paths->count; i++) {
		const struct action *action = &branch->actions[i];

		if (i && action->as == branch->actions->as)
			continue;
		if (i)
			fprintf(e->to, " on %s", paths->items[i]->obj.name);
		put_label(e, "as", action->as);
		if (!action->as)
			fputs(" pop", e->to);
		if (action->inner)
			fprintf(e->to, " inner %s", action->inner);
	}
}

static void put_binding(const struct emitter *e, const struct binding *binding)
{
	if (!binding->branches.count)
		return;
	if (binding->dev)
		fprintf(e->to, "lsp add dev %s", binding->dev);
	else
		fprintf(e->to, "lsp add %u", binding->label.number);
	if (binding->merge)
		fprintf(e->to, " from %s %s", binding->merge->obj.name, binding->merge_path->obj.name);
	mp_for_each(branch, &binding->branches)
		put_branch(e, branch);
	fprintf(e->to, "  # %s\n", binding->purpose);
}

static void put_target(const struct emitter *e, const struct target *target, bool claim)
{
	fputs(" to", e->to);
	put_hop(e, "via", target->arc);
	put_label(e, claim ? "push" : "label", target->tunnel ?: target->label);
	if (target->tunnel)
		fprintf(e->to, "/%u", target->label->label.number);
}

/* One that has too many targets is written as several. */
static void put_notify(const struct emitter *e, const struct notify *notify)
{
	for (uint32_t first = 0; first < notify->targets.count; first += MPROT_MAX_TARGETS) {
		fprintf(e->to, "notify add %s", notify->obj.name);
		if (first)
			fprintf(e->to, ".%u", first);
		if (notify->claims)
			fprintf(e->to, " path %s", notify->claims->obj.name);
		put_triggers(e, &notify->sources);
		for (uint32_t i = first; i < notify->targets.count && i - first < MPROT_MAX_TARGETS; i++)
			put_target(e, &notify->targets.items[i], notify->claims);
		fputs(notify->claims ? " claim\n" : "\n", e->to);
	}
}

void emit_router(const struct plan *plan, const struct router *router, FILE *file)
{
	const struct table *table = &plan->tables.of[router->id];
	const struct emitter e = { &plan->settings, file };

	fprintf(file, "# Router %s, by mplsprot-plan. The next plan replaces this file.\n\n",
		router->name);
	for_each(arc, &router->arcs)
		fprintf(file, "port add %s  # has %s, on link %s\n", arc->dev, arc->address,
			arc->link->name);

	fputc('\n', file);
	for_each(trigger, &table->triggers)
		put_trigger(&e, trigger);
	fputc('\n', file);
	for_each(path, &table->paths)
		put_path(&e, path);
	fputc('\n', file);
	for_each(group, &table->groups)
		put_group(&e, group);

	fputs(table->head_ends.count || table->labels.tickets.count ? "\n" : "", file);
	for_each(binding, &table->head_ends)
		put_binding(&e, binding);
	for_each(ticket, &table->labels.tickets)
		put_binding(&e, (const struct binding *)ticket);

	fputs(table->notifies.count ? "\n" : "", file);
	for_each(notify, &table->notifies)
		put_notify(&e, notify);
}
