// SPDX-License-Identifier: GPL-2.0-only
/*
 * agree SEED FILES: do "mplsprot check" and the module judge alike?
 *
 * A file grows by one random object at a time. If the tool's check accepts the
 * longer file, that must apply. If not, the object is sent to the module as it
 * is, past the parser, and must be refused there too. A finished file must read
 * back from the module, give way to the file before it, and apply from nothing.
 *
 * It prints how many objects of each kind were taken and refused, or ends at the
 * first disagreement. It changes the network namespace that it runs in.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "config/diff.h"
#include "config/fetch.h"
#include "config/file.h"
#include "grammar/format.h"
#include "invent.h"

#define OBJECTS_TRIED	50	/* for each file */
#define MANY		17	/* triggers and paths, for their users to have too many */

static struct mp_client client;
static struct mp_config *applied;
static unsigned int taken[MP_KINDS], refused[MP_KINDS];

static _Noreturn void disagree(const char *text, const char *what, const char *cause)
{
	for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
		printf("%.*s\n", (int)strcspn(line, "\n") < 600 ? (int)strcspn(line, "\n") : 600, line);
	printf("%s: %s\n", what, cause);
	exit(1);
}

static void discard(struct mp_config *cfg)
{
	mp_config_free(cfg);
	free(cfg);
}

/* NULL, with the cause in @why, if the file is refused. */
static struct mp_config *check(const char *text, struct mp_error *why)
{
	struct mp_report report = { .to = fmemopen(why->text, sizeof(why->text), "w"), .name = "file" };
	struct mp_config *cfg = mp_need(calloc(1, sizeof(*cfg)));
	FILE *file = fmemopen((void *)text, strlen(text), "r");
	bool ok = mp_file_read(cfg, file, &report);

	fclose(file);
	fclose(report.to);
	if (ok)
		return cfg;
	discard(cfg);
	return NULL;
}

/* Keeps @want. Returns the number of steps. */
static uint32_t apply(struct mp_config *want, const char *text, const char *failure)
{
	const struct mp_step *step;
	struct mp_diff plan = { 0 };
	uint32_t steps;

	if (!mp_diff_make(&plan, applied, want, &client.err) ||
	    mp_diff_run(&plan, &client, NULL, &step))
		disagree(text, failure, client.err.text);
	steps = plan.steps.count;
	mp_diff_free(&plan);
	discard(applied);
	applied = want;
	return steps;
}

/* As the command does it: from what the module says that it has. */
static uint32_t apply_text(const char *text, const char *failure)
{
	struct mp_error why;
	struct mp_config *want = check(text, &why);

	if (!want)
		disagree(text, "check has changed its mind", why.text);
	mp_config_free(applied);
	if (mp_fetch_all(&client, applied))
		disagree(text, "the module cannot be read", client.err.text);
	return apply(want, text, failure);
}

/* As in a file, a device need not exist; but the paths of a branch must be in its group. */
static bool module_takes(const struct mp_object *obj)
{
	bool names_paths = obj->kind == MPROT_KIND_LSP ||
			   (obj->kind == MPROT_KIND_INGRESS && obj->ingress.branch->actions.count > 1);
	uint16_t missing_ok = names_paths ? 0 : mp_kinds[obj->kind].missing_ok;

	mp_request_start(&client, obj->kind, MP_VERB_ADD);
	if (!mp_request_add(&client, obj, MP_CONFIG))
		errx(1, "an object does not fit in a request");
	if (missing_ok)
		nla_put_flag(client.request, missing_ok);
	return !mp_request_send(&client);
}

/* Unlike "save", it keeps the options that have their defaults. The caller frees the text. */
static char *with_line(const char *text, const struct mp_object *obj)
{
	char *longer;
	size_t len;
	FILE *to = open_memstream(&longer, &len);

	fprintf(to, "%s%s %s %s", text, mp_kind_names[obj->kind],
		obj->kind == MPROT_KIND_NET ? "set" : "add", MP_KEY_TEXT(obj));
	mp_format_settings(to, obj, true);
	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		if (field->type != MP_SECRET || !mp_field_present(field, obj))
			continue;
		fprintf(to, " %s-hex ", field->name);
		mp_for_each(byte, &MP_MEMBER(struct mp_bytes, field, obj))
			fprintf(to, "%02x", *byte);
	}
	fputc('\n', to);
	fclose(to);
	return longer;
}

/* Adds @obj to @text, and returns true, if both take it. */
static bool try_object(char **text, const struct mp_object *obj)
{
	char *longer = with_line(*text, obj);
	struct mp_error why;
	struct mp_config *want = check(longer, &why);

	if (!want) {
		if (module_takes(obj))
			disagree(longer, "the module takes the last line, and check does not", why.text);
		refused[obj->kind]++;
		free(longer);
		return false;
	}

	apply(want, longer, "check takes the last line, and the module does not");
	taken[obj->kind]++;
	free(*text);
	*text = longer;
	return true;
}

/* The caller frees the text. */
static char *start_file(struct inventory *has, uint32_t count)
{
	char *text;
	size_t len;
	FILE *to = open_memstream(&text, &len);

	fputs("#\n", to);
	for (uint32_t i = 0; i < count; i++)
		fprintf(to, "trigger add trigger%u manual\npath add path%u local\n", i, i);
	fclose(to);
	has->count[MPROT_KIND_TRIGGER] = count;
	has->count[MPROT_KIND_PATH] = count;
	apply_text(text, "the module cannot be emptied");
	return text;
}

static char *grow_file(bool crowded)
{
	struct inventory has = { 0 };
	char *text = start_file(&has, crowded ? MANY : 0);
	struct mp_arena arena = { 0 };
	struct mp_object obj;

	for (int i = 0; i < OBJECTS_TRIED; i++) {
		bool large = invent(&obj, &has, &arena);

		if (try_object(&text, &obj)) {
			inventory_add(&has, &obj);
			if (large)
				break;
		}
		mp_arena_reuse(&arena);
	}
	mp_arena_free(&arena);
	return text;
}

int main(int argc, char **argv)
{
	char *earlier = strdup("#\n");

	if (argc != 3)
		errx(2, "usage: agree SEED FILES");
	if (mp_open(&client))
		errx(2, "%s", client.err.text);
	srandom(atoi(argv[1]));
	applied = mp_need(calloc(1, sizeof(*applied)));

	for (int i = 0; i < atoi(argv[2]); i++) {
		char *text = grow_file(i % 5 == 4);

		if (apply_text(text, "it does not apply again"))
			disagree(text, "it does not read back", "the module has something else");
		apply_text(earlier, "it does not apply over the next file");
		apply_text("#\n", "the module cannot be emptied");
		apply_text(text, "it does not apply from nothing");
		free(earlier);
		earlier = text;
	}

	for (int kind = 0; kind < MP_KINDS; kind++)
		printf("%s %u %u\n", mp_kind_names[kind], taken[kind], refused[kind]);
	return 0;
}
