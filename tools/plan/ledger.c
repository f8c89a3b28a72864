// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "ledger.h"

#define FORMAT		1
#define KEY_DIGITS	16

struct reading {
	struct ledger *ledger;
	uint64_t format, space;
	uint32_t line;
	bool ended;
};

static bool take_key(struct mp_parser *p, uint64_t *key)
{
	if (!*p->word || strlen(*p->word) != KEY_DIGITS ||
	    strspn(*p->word, "0123456789abcdefABCDEF") != KEY_DIGITS)
		return mp_unexpected(p, "a key of 16 hexadecimal digits");
	*key = strtoull(*p->word++, NULL, 16);
	return mp_take_end(p);
}

static bool read_ticket(struct reading *r, struct mp_parser *p)
{
	struct ledger *l = r->ledger;
	struct ticket *ticket = mp_alloc(&l->arena, sizeof(*ticket));

	if (!mp_take_label(p, MP_LABEL_ANY, &ticket->number) || !take_key(p, &ticket->key))
		return false;
	if (map_get(&l->by_number, key_mix(r->space, ticket->number)) ||
	    map_get(&l->by_key, key_mix(r->space, ticket->key)))
		return mp_fail(p->err, "number %u, or its key, is given twice", ticket->number);
	map_put(&l->by_number, key_mix(r->space, ticket->number), ticket);
	map_put(&l->by_key, key_mix(r->space, ticket->key), ticket);
	return true;
}

static bool read_line(struct mp_parser *p, uint32_t line, void *ctx)
{
	struct reading *r = ctx;

	r->line = line;
	if (r->format && r->format != FORMAT)
		return true;
	if (r->format && !r->ended) {
		r->ended = mp_accept(p, "end");
		if (r->ended)
			return mp_take_end(p);
		return mp_accept(p, "space") ? take_key(p, &r->space) : read_ticket(r, p);
	}
	if (r->ended)
		return mp_fail(p->err, "something follows \"end\"");

	if (!mp_accept(p, "format") || !mp_take_number(p, &r->format) || !r->format) {
		r->format = UINT64_MAX;
		return mp_fail(p->err, "these are not the labels of a plan");
	}
	return r->format == FORMAT ||
	       mp_fail(p->err, "format %s is that of a later mplsprot-plan", p->word[-1]);
}

bool ledger_read(struct ledger *l, FILE *file, struct mp_report *report)
{
	struct reading r = { .ledger = l, .line = 1 };

	mp_file_each_line(file, report, read_line, &r);
	if (!report->errors && !r.ended)
		mp_report(report, r.line, "the file is cut short: restore it, or remove it to renumber every label");
	return !report->errors;
}

static int number_cmp(const void *a, const void *b)
{
	return (int)((*(struct ticket **)a)->number - (*(struct ticket **)b)->number);
}

static bool is_free(const struct ledger *l, const struct space *space, const struct map *kept,
		    uint32_t number)
{
	return !map_get(space->rests ? &l->by_number : kept, key_mix(space->key, number));
}

bool ledger_fill(struct ledger *l, struct space *space)
{
	uint32_t next = space->first;
	struct map kept = { 0 };

	for_each(ticket, &space->tickets) {
		const struct ticket *old = map_get(&l->by_key, key_mix(space->key, ticket->key));

		if (!old || old->number < space->first || old->number > space->last)
			continue;
		ticket->number = old->number;
		if (space->appends && next <= old->number)
			next = old->number + 1;
		map_put(&kept, key_mix(space->key, old->number), ticket);
	}
	for_each(ticket, &space->tickets) {
		if (ticket->number)
			continue;
		while (!is_free(l, space, &kept, next))
			next++;
		ticket->number = next++;
	}
	map_free(&kept);

	if (space->tickets.count)
		qsort(space->tickets.items, space->tickets.count, sizeof(struct ticket *), number_cmp);
	*mp_append(&l->arena, &l->spaces) = space;
	return next <= space->last + 1;
}

void ledger_write(const struct ledger *l, FILE *file)
{
	fprintf(file, "# What each label is for. With this, mplsprot-plan renumbers nothing.\nformat %d\n",
		FORMAT);
	for_each(space, &l->spaces) {
		fprintf(file, "space %016" PRIx64 "  # %s\n", space->key, space->name);
		for_each(ticket, &space->tickets)
			fprintf(file, "%u %016" PRIx64 "\n", ticket->number, ticket->key);
	}
	fputs("end\n", file);
}

void ledger_free(struct ledger *l)
{
	map_free(&l->by_key);
	map_free(&l->by_number);
	mp_arena_free(&l->arena);
}
