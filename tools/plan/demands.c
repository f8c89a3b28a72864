// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "budget.h"
#include "demands.h"
#include "graph/spelling.h"
#include "text/phrases.h"
#include "text/values.h"

#define DEVICE_STEM	8
#define DEVICE_HASH	6
#define MAX_PRIORITY	255

enum option { FROM, TO, BANDWIDTH, PROTECT, PRIORITY, REPAIR, INNER, DEV };

static const char *const scheme_names[] = {
	[UNPROTECTED] = "none", [LINK_BYPASS] = "link", [NODE_BYPASS] = "node",
	[ONE_FOR_ONE] = "1:1", [ONE_PLUS_ONE] = "1+1", [SHARED] = "shared",
};

bool protection_take(struct mp_parser *p, struct protection *protect)
{
	char m[3], n[3], more;

	for (size_t i = 0; i < ARRAY_SIZE(scheme_names); i++) {
		*protect = (struct protection){ i, 1, 1 };
		if (mp_accept(p, scheme_names[i]))
			return true;
	}
	if (!*p->word || sscanf(*p->word, "%2[0-9]:%2[0-9]%c", m, n, &more) != 2)
		return mp_unexpected(p, "none, link, node, 1:1, 1+1, shared, or M:N such as 2:3");

	*protect = (struct protection){ M_FOR_N, atoi(m), atoi(n) };
	if (!protect->m || protect->m >= MPROT_MAX_PATHS || !protect->n || protect->n > MAX_WORKING)
		return mp_fail(p->err, "%s is out of range: use 1 to %d backups for 1 to %d working paths",
			       *p->word, MPROT_MAX_PATHS - 1, MAX_WORKING);
	p->word++;
	return true;
}

const char *protection_text(char *buf, struct protection protect)
{
	if (protect.scheme != M_FOR_N)
		return scheme_names[protect.scheme];
	snprintf(buf, MP_TEXT_SIZE, "%u:%u", protect.m, protect.n);
	return buf;
}

static const char *device_for(struct mp_arena *arena, const char *name)
{
	static const char digits[] = "0123456789abcdefghijklmnopqrstuvwxyz";
	uint64_t key = key_of_text(name);
	char hash[DEVICE_HASH + 1] = "";

	if (text_is_device(name))
		return name;
	for (int i = 0; i < DEVICE_HASH; i++, key /= strlen(digits))
		hash[i] = digits[key % strlen(digits)];
	return text_printf(arena, "%s-%s", text_slug(arena, name, DEVICE_STEM), hash);
}

static bool add(struct demands *d, struct demand *demand, struct mp_error *err)
{
	uint64_t dev_key = KEY("dev", demand->from->key, key_of_text(demand->dev));
	const struct demand *rival = demands_find(d, demand->name);

	budget_require(LIMIT_LSPS, d->all.count + 1);
	effort_spend(STEPS_TO_MAKE + demand->from->arcs.count);
	if (rival)
		return mp_fail(err, "there are two LSPs called \"%s\"", demand->name);
	rival = map_get(&d->taken, dev_key);
	if (rival)
		return mp_fail(err, "LSPs \"%s\" and \"%s\" both have the head-end %s: give one another \"dev\", or name",
			       rival->name, demand->name, demand->dev);
	for_each(arc, &demand->from->arcs)
		if (!strcmp(arc->dev, demand->dev))
			return mp_fail(err, "the head-end of LSP \"%s\" cannot be %s, which is on link %s",
				       demand->name, demand->dev, arc->link->name);

	demand = mp_copy(&d->arena, demand, sizeof(*demand));
	demand->key = KEY("lsp", key_of_text(demand->name));
	map_put(&d->taken, demand->key, demand);
	map_put(&d->taken, dev_key, demand);
	*mp_append(&d->arena, &d->all) = demand;
	return true;
}

const struct demand *demands_find(const struct demands *d, const char *name)
{
	return map_get(&d->taken, KEY("lsp", key_of_text(name)));
}

static bool take_router(struct demands *d, struct mp_parser *p, const struct router **router)
{
	if (!*p->word)
		return mp_unexpected(p, "a router");
	*router = network_router(d->net, text_name(p->arena, *p->word++), p->err);
	return *router;
}

static bool take_priority(struct mp_parser *p, uint32_t *priority)
{
	uint64_t number;

	if (!mp_take_number(p, &number))
		return false;
	*priority = number;
	return number <= MAX_PRIORITY || mp_fail(p->err, "priority %s is out of range: use 0 to %d",
						 p->word[-1], MAX_PRIORITY);
}

/* Checked as a binding's would be, and then passed on as it is written. */
static bool take_inner(struct demands *d, struct mp_parser *p, const char **inner)
{
	static const char *const verbs[] = { "swap", "push", "map", NULL };
	struct mp_map map = { 0 };
	uint32_t verb, label;

	if (!mp_take_choice(p, verbs, &verb) ||
	    !(verbs[verb + 1] ? mp_take_label(p, MP_LABEL_IN, &label) : mp_take_map(p, &map)))
		return false;
	*inner = text_printf(&d->arena, "%s %s", verbs[verb], p->word[-1]);
	return true;
}

static bool take_option(struct demands *d, struct mp_parser *p, enum option option,
			struct demand *demand)
{
	switch (option) {
	case FROM:
		return take_router(d, p, &demand->from);
	case TO:
		return take_router(d, p, mp_append(&d->arena, &demand->to));
	case REPAIR:
		return take_router(d, p, &demand->repair);
	case BANDWIDTH:
		return *p->word ? rate_read("bandwidth", *p->word++, &demand->bandwidth, p->err) :
				  mp_unexpected(p, "a rate");
	case PROTECT:
		return protection_take(p, &demand->protect);
	case PRIORITY:
		return take_priority(p, &demand->priority);
	case INNER:
		return take_inner(d, p, &demand->inner);
	default:
		if (!*p->word || !text_is_device(*p->word))
			return mp_unexpected(p, "a device of up to 15 letters, digits and _.@+-");
		demand->dev = text_printf(&d->arena, "%s", *p->word++);
		return true;
	}
}

static bool check_ends(const struct demand *demand, struct mp_error *err)
{
	if (!demand->from || !demand->to.count)
		return mp_fail(err, "\"%s ROUTER\" is missing", demand->from ? "to" : "from");

	for (uint32_t i = 0; i < demand->to.count; i++) {
		const struct router *to = demand->to.items[i];
		bool twice = to == demand->from || to == demand->repair;

		effort_spend(STEPS_TO_VISIT + i);
		for (uint32_t j = 0; j < i; j++)
			twice |= demand->to.items[j] == to;
		if (twice)
			return mp_fail(err, "router \"%s\" is named twice", to->name);
	}
	return demand->repair != demand->from ||
	       mp_fail(err, "router \"%s\" is named twice", demand->from->name);
}

static bool check_scheme(const struct demand *demand, struct mp_error *err)
{
	enum scheme scheme = demand->protect.scheme;

	if (demand->repair && demand->to.count > 1)
		return mp_fail(err, "a tree cannot have \"repair\"");
	if (demand->inner && !demand->repair)
		return mp_fail(err, "\"inner\" needs \"repair\"");
	if (scheme > NODE_BYPASS && (demand->repair || demand->to.count > 1))
		return mp_fail(err, "%s takes protection none, link or node, not %s",
			       demand->repair ? "an LSP with \"repair\"" : "a tree",
			       protection_text(MP_BUF, demand->protect));
	return !demand->priority || scheme >= SHARED ||
	       mp_fail(err, "\"priority\" needs a backup to compete for: protect shared, or M:N");
}

static bool read_line(struct mp_parser *p, uint32_t line __attribute__((unused)), void *ctx)
{
	static const char *const options[] = {
		"from", "to", "bandwidth", "protect", "priority", "repair", "inner", "dev", NULL
	};
	struct demands *d = ctx;
	struct demand demand = { .protect = d->protect, .bandwidth = d->bandwidth };
	uint32_t option, given = 0;

	if (!mp_accept(p, "lsp"))
		return mp_unexpected(p, "lsp");
	if (!*p->word || !**p->word)
		return mp_unexpected(p, "a name");
	demand.name = text_name(&d->arena, *p->word++);
	demand.dev = device_for(&d->arena, demand.name);

	while (*p->word) {
		if (!mp_take_choice(p, options, &option) ||
		    !mp_once(p, option != TO && given & 1 << option) ||
		    !take_option(d, p, option, &demand))
			return false;
		given |= 1 << option;
	}
	return check_ends(&demand, p->err) && check_scheme(&demand, p->err) &&
	       add(d, &demand, p->err);
}

bool demands_read(struct demands *d, FILE *file, struct mp_report *report)
{
	mp_file_each_quoted_line(file, report, read_line, d);
	/* A file that was cut short must not take every LSP away. */
	if (!report->errors && !d->all.count)
		mp_report(report, 1, "there is no LSP in this file");
	return !report->errors;
}

bool demands_add_mesh(struct demands *d, struct mp_error *err)
{
	uint64_t routers = d->net->routers.count;

	budget_require(LIMIT_LSPS, d->all.count + routers * (routers - 1));
	for_each(to, &d->net->routers) {
		struct demand demand = { .protect = d->protect, .bandwidth = d->bandwidth };

		*mp_append(&d->arena, &demand.to) = to;
		demand.dev = device_for(&d->arena, text_printf(&d->arena, "to-%s", to->name));
		for_each(from, &d->net->routers) {
			demand.from = from;
			demand.name = text_printf(&d->arena, "%s to %s", from->name, to->name);
			if (from != to && !add(d, &demand, err))
				return false;
		}
	}
	return true;
}

static int demand_cmp(const void *a, const void *b)
{
	return strcmp((*(struct demand **)a)->name, (*(struct demand **)b)->name);
}

void demands_sort(struct demands *d)
{
	if (d->all.count)
		qsort(d->all.items, d->all.count, sizeof(*d->all.items), demand_cmp);
}

void demands_free(struct demands *d)
{
	map_free(&d->taken);
	mp_arena_free(&d->arena);
}
