// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>

#include "json_out.h"
#include "list.h"
#include "model/names.h"
#include "report.h"

struct answer {
	struct listing listing;
	json_object *warnings;
	FILE *to;
};

/* A row at a time, as json-c would take a kilobyte for each. */
static void write_row(FILE *to, const struct listing *l, const struct row *row)
{
	json_object *obj = mp_need(json_object_new_object());

	json_object_object_add(obj, "label", json_object_new_int(row->label));
	json_object_object_add(obj, "protected", json_object_new_boolean(!row->reason));
	add_string(obj, "group", row->group);
	add_string(obj, "reason", row->reason);
	add_string(obj, "text", row->text);
	add_string(obj, "spare", row->spare);
	add_string(obj, "fec", row->fec);
	add_string(obj, "protects", row->protects);
	add_string(obj, "gap", row->gap);
	add_string(obj, "fix", row->fix);
	write_json(to, l->rows ? ",\n" : "[", obj);
}

static void print_json_row(struct listing *l, const struct row *row)
{
	write_row(stdout, l, row);
}

static void print_json_end(struct listing *l)
{
	puts(l->rows ? "]" : "[]");
}

static void print_text_row(struct listing *l, const struct row *row)
{
	if (!l->rows)
		puts("  LABEL  STATE");
	printf("%7u  %s", row->label, row->reason ?: "protected");
	if (row->reason)
		printf(": %s", row->text);
	if (row->group)
		printf(" (group %s)", row->group);
	putchar('\n');
	if (row->fec)
		printf("%7s  for: %s\n", "", row->fec);
	if (row->protects)
		printf("%7s  protects: %s\n", "", row->protects);
	if (row->fix)
		printf("%7s  fix: %s\n", "", row->fix);
	if (row->spare)
		printf("%7s  spare: %s\n", "", row->spare);
}

static void print_text_end(struct listing *l)
{
	uint32_t verified = l->spares[MPROT_PROBE_STATE_VERIFIED];
	uint32_t unverified = l->spares[MPROT_PROBE_STATE_UNVERIFIED];
	uint32_t failed = l->spares[MPROT_PROBE_STATE_FAILED];

	if (l->rows)
		putchar('\n');
	if (verified || unverified || failed)
		printf("spares: %u verified, %u unverified, %u failed\n", verified, unverified, failed);
	if (l->has_topology)
		printf("coverage: %u of %u against the loss of a link, %u of %u against that of a neighbour\n",
		       l->protected, l->protected + l->exposed, l->node_protected, l->node_protectable);
	printf("labels: %u protected, %u not\n", l->protected, l->exposed);
}

static void print_warning(void *listing __always_unused, const char *text)
{
	fflush(stdout);
	warnx("warning: %s", text);
}

static struct listing printer(bool json)
{
	return (struct listing){
		.row = json ? print_json_row : print_text_row,
		.end = json ? print_json_end : print_text_end,
		.warn = print_warning,
	};
}

void report_print(const struct wanted *w, bool has_file, bool all, bool json)
{
	struct listing l = printer(json);

	l.all = all;
	l.has_topology = w->survey.igp_known;
	l.without_file = !has_file;
	list_labels(&l, w);
}

json_object *report_request(bool all)
{
	json_object *request = mp_need(json_object_new_object());

	add_string(request, "command", "show");
	json_object_object_add(request, "all", json_object_new_boolean(all));
	return request;
}

static void answer_row(struct listing *l, const struct row *row)
{
	write_row(((struct answer *)l)->to, l, row);
}

static void answer_end(struct listing *l)
{
	json_object *spares = mp_need(json_object_new_object());
	FILE *to = ((struct answer *)l)->to;

	fprintf(to, "%s,\"protected\":%u,\"unprotected\":%u", l->rows ? "]" : "[]", l->protected,
		l->exposed);
	if (l->has_topology)
		fprintf(to, ",\"node-protected\":%u,\"node-protectable\":%u", l->node_protected,
			l->node_protectable);
	for (int state = 0; state < PROBE_STATES; state++)
		json_object_object_add(spares, mp_probe_state_names[state],
				       json_object_new_int(l->spares[state]));
	write_json(to, ",\"spares\":", spares);
}

static void answer_warning(void *listing, const char *text)
{
	json_object_array_add(((struct answer *)listing)->warnings, json_object_new_string(text));
}

void report_answer(const struct wanted *w, json_object *request, const char *trouble, FILE *to)
{
	struct answer a = {
		.listing = { .row = answer_row, .end = answer_end, .warn = answer_warning },
		.warnings = mp_need(json_object_new_array()),
		.to = to,
	};

	a.listing.all = json_object_get_boolean(json_object_object_get(request, "all"));
	a.listing.has_topology = w->survey.igp_known;
	fputs("{\"labels\":", to);
	list_labels(&a.listing, w);
	write_json(to, ",\"warnings\":", a.warnings);
	if (trouble)
		write_json(to, ",\"trouble\":", json_object_new_string(trouble));
	fputc('}', to);
}

static const char *string_in(json_object *obj, const char *key)
{
	return json_object_get_string(json_object_object_get(obj, key));
}

static uint32_t number_in(json_object *obj, const char *key)
{
	return json_object_get_int(json_object_object_get(obj, key));
}

/* NULL beyond its end, or if it is no array. */
static json_object *item_in(json_object *obj, const char *key, size_t index)
{
	json_object *array = json_object_object_get(obj, key);

	return json_object_is_type(array, json_type_array) ? json_object_array_get_idx(array, index) :
							     NULL;
}

bool report_print_answer(json_object *answer, bool json)
{
	const char *trouble = string_in(answer, "trouble");
	struct listing l = printer(json);
	json_object *item;

	if (trouble)
		warnx("%s", trouble);
	for (; (item = item_in(answer, "labels", l.rows)); l.rows++)
		l.row(&l, &(struct row){ number_in(item, "label"), string_in(item, "group"),
					 string_in(item, "reason"), string_in(item, "text"),
					 string_in(item, "spare"), string_in(item, "fec"),
					 string_in(item, "protects"), string_in(item, "gap"),
					 string_in(item, "fix") });
	l.protected = number_in(answer, "protected");
	l.exposed = number_in(answer, "unprotected");
	l.has_topology = json_object_object_get(answer, "node-protected");
	l.node_protected = number_in(answer, "node-protected");
	l.node_protectable = number_in(answer, "node-protectable");
	for (int state = 0; state < PROBE_STATES; state++)
		l.spares[state] = number_in(json_object_object_get(answer, "spares"),
					    mp_probe_state_names[state]);
	l.end(&l);
	for (size_t i = 0; (item = item_in(answer, "warnings", i)); i++)
		l.warn(&l, json_object_get_string(item));
	return !trouble;
}
