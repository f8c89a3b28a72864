// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>

#include "grammar/parse.h"
#include "grammar/pattern.h"
#include "model/attr.h"

#define SLOTS		4093	/* a prime */
#define WORTH_LEARNING	8	/* lines; to learn a pattern costs as much as to parse a few */
#define MAX_TEXT	512
#define MAX_DIGITS	7
#define OPEN		'\1'	/* stands for a label; no word has it */

/* A line, taken apart. */
struct outline {
	char text[MAX_TEXT];	/* its words, each ended by a 0, with OPEN for each label */
	size_t len, count;	/* of @text, and of its labels */
};

struct mp_pattern {
	const char *text;
	size_t len;
	struct mp_encoded_binding binding;
	uint32_t *places[];	/* of each label, in the binding's attributes */
};

/* It belongs to the latest outline that hashed to it. */
struct mp_pattern_slot {
	uint32_t hash, seen;
	struct mp_pattern *pattern;
};

/* Returns the end of the ordinary label at @text, or NULL. */
static inline const char *scan_label(const char *text, uint32_t *label)
{
	const char *end = text;
	uint32_t value = 0;

	for (uint32_t digit; (digit = *end - '0') <= 9; end++)
		value = value * 10 + digit;
	*label = value;
	if (end - text > MAX_DIGITS || (*end && *end != '/'))
		return NULL;
	return value >= MP_LABEL_MIN && value <= MP_LABEL_MAX ? end : NULL;
}

/* Leaves open what looks like a label, or like a stack's first few. False if the line is too long. */
static bool make_outline(struct outline *o, char *const *words)
{
	size_t len = 0, count = 0;
	uint32_t label;

	for (const char *word, *end; (word = *words++);) {
		while (len + 2 < MAX_TEXT && (end = scan_label(word, &label))) {
			count++;
			o->text[len++] = OPEN;
			word = end;
			if (!*word)
				break;
			o->text[len++] = *word++;
		}
		do {
			if (len == MAX_TEXT)
				return false;
		} while ((o->text[len++] = *word++));
	}
	o->len = len;
	o->count = count;
	return true;
}

/* The outline's words, with the labels @first, @first + 1 and so on. */
static char **fill_in(const struct outline *o, uint32_t first, struct mp_arena *arena)
{
	char **words = mp_alloc(arena, (o->len + 1) * sizeof(*words)), **word = words;
	char *text = mp_alloc(arena, o->len + o->count * MAX_DIGITS);

	for (size_t i = 0; i < o->len; i++) {
		if (!i || !o->text[i - 1])
			*word++ = text;
		if (o->text[i] == OPEN)
			text += sprintf(text, "%u", first++);
		else
			*text++ = o->text[i];
	}
	return words;
}

/* False unless those words, after the first two, are a valid binding of the label @first. */
static bool try_labels(const struct outline *o, uint32_t first, struct mp_encoded_binding *binding,
		       struct mp_arena *arena)
{
	struct mp_object obj = { .kind = MPROT_KIND_LSP };
	struct mp_error err;
	struct mp_parser p = { .word = fill_in(o, first, arena) + 2, .arena = arena, .err = &err };
	char *attrs = mp_carve(arena, MPROT_MAX_BINDING_SIZE);
	struct mp_room room = { attrs, attrs + MPROT_MAX_BINDING_SIZE, MP_CONFIG };

	if (!mp_parse_object(&p, &obj) || obj.lsp.label != first ||
	    !mp_kinds[obj.kind].schema->encode(&room, &obj))
		return false;
	*binding = (struct mp_encoded_binding){ first, room.next - attrs, attrs, mp_lsp_shape(&obj.lsp) };
	return true;
}

/*
 * Finds each label by where the binding with the least labels differs from the one with the
 * greatest. False if they differ otherwise, as they do if a group's name is a number.
 */
static bool find_places(struct mp_pattern *pattern, size_t count,
			const struct mp_encoded_binding *great)
{
	const struct mp_encoded_binding *least = &pattern->binding;
	const uint32_t *other = great->attrs;
	uint32_t *own = least->attrs;
	size_t found = 0;

	if (least->len != great->len || least->shape != great->shape)
		return false;
	for (size_t i = 0; i < least->len / sizeof(*own); i++) {
		uint32_t nth = own[i] - least->label;

		if (own[i] == other[i])
			continue;
		if (nth >= count || other[i] != great->label + nth || pattern->places[nth])
			return false;
		pattern->places[nth] = &own[i];
		found++;
	}
	return found == count;
}

static struct mp_pattern *learn(const struct outline *o, struct mp_arena *arena)
{
	struct mp_encoded_binding least, great;
	struct mp_arena scratch = { 0 };
	struct mp_pattern *pattern = NULL;

	if (try_labels(o, MP_LABEL_MIN, &least, &scratch) &&
	    try_labels(o, MP_LABEL_MAX + 1 - o->count, &great, &scratch)) {
		pattern = mp_alloc(arena, sizeof(*pattern) + o->count * sizeof(*pattern->places));
		pattern->text = mp_copy(arena, o->text, o->len);
		pattern->len = o->len;
		pattern->binding = least;
		pattern->binding.attrs = mp_copy(arena, least.attrs, least.len);
		if (!find_places(pattern, o->count, &great))
			pattern = NULL;
	}
	mp_arena_free(&scratch);
	return pattern;
}

static bool adds_binding(char *const *words)
{
	return words[0] && !strcmp(words[0], "lsp") && words[1] &&
	       (!strcmp(words[1], "add") || !strcmp(words[1], "replace"));
}

/* The pattern that @words are likely to fit, or NULL. */
static struct mp_pattern *look_up(struct mp_patterns *patterns, char *const *words)
{
	struct mp_pattern_slot *slot;
	struct outline o;
	uint32_t hash;

	if (!adds_binding(words) || !make_outline(&o, words) || !o.count)
		return NULL;
	if (!patterns->slots)
		patterns->slots = mp_need(calloc(SLOTS, sizeof(*patterns->slots)));

	hash = mp_hash(MP_HASH_SEED, o.text, o.len);
	slot = &patterns->slots[hash % SLOTS];
	if (slot->hash != hash)
		*slot = (struct mp_pattern_slot){ .hash = hash };
	if (++slot->seen == WORTH_LEARNING)
		slot->pattern = learn(&o, &patterns->arena);
	return slot->pattern;
}

/* Moves both past what they have in common, and returns whether that ends the word. */
static inline bool skip_alike(const char **text, const char **word)
{
	size_t len = 0;

	while ((*text)[len] == (*word)[len]) {
		if (!(*text)[len++]) {
			*text += len;
			return true;
		}
	}
	*text += len;
	*word += len;
	return false;
}

/* Whether @words fit. If so, the pattern's binding has their labels. */
static bool fit(struct mp_pattern *pattern, char *const *words)
{
	const char *text = pattern->text, *end = text + pattern->len;
	uint32_t **place = pattern->places;

	while (text < end) {
		const char *word = *words++;

		while (word && !skip_alike(&text, &word))
			word = *text++ == OPEN ? scan_label(word, *place++) : NULL;
		if (!word)
			return false;
	}
	pattern->binding.label = *pattern->places[0];
	return !*words;
}

const struct mp_encoded_binding *mp_patterns_match(struct mp_patterns *patterns, char *const *words)
{
	if (patterns->latest && fit(patterns->latest, words))
		return &patterns->latest->binding;
	patterns->latest = look_up(patterns, words);
	return patterns->latest && fit(patterns->latest, words) ? &patterns->latest->binding : NULL;
}

void mp_patterns_free(struct mp_patterns *patterns)
{
	free(patterns->slots);
	mp_arena_free(&patterns->arena);
}
