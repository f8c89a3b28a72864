/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The grammar's keywords and values.
 *
 * Text becomes objects in three stages. lines.h splits a file into words, as the shell does a
 * command; this file takes one word at a time; and phrases.h takes the runs of words that several
 * objects have in common. values.h goes the other way.
 *
 * Each mp_take_*() consumes one word, or returns false with the cause in the parser's error.
 * Keywords and units match in any case; names do not.
 */
#ifndef MP_WORDS_H
#define MP_WORDS_H

#include <strings.h>

#include "model/schema.h"

struct mp_parser {
	char **word;		/* the next one; NULL follows the last */
	struct mp_arena *arena;
	struct mp_error *err;
	/* If set, an address or a device that only the module would refuse is taken, and told here. */
	struct mp_error *warning;
};

/* What a label is for decides which of the reserved ones it may be. */
enum mp_label_use {
	MP_LABEL_IN,
	MP_LABEL_IN_OR_POPPED,
	MP_LABEL_OUT,
	MP_LABEL_FIS,	/* names an LSP in a fault indication */
	MP_LABEL_ANY,
};

/* Most words are in lower case, and too short for strcasecmp() to pay. */
static inline bool mp_is_keyword(const char *word, const char *keyword)
{
	for (size_t i = 0; word[i] == keyword[i]; i++)
		if (!keyword[i])
			return true;
	return !strcasecmp(word, keyword);
}

/* Takes the next word if it is @keyword. Inline, since mostly the first letter says no. */
static inline bool mp_accept(struct mp_parser *p, const char *keyword)
{
	const char *word = *p->word;

	if (!word || (*word | 0x20) != *keyword || !mp_is_keyword(word, keyword))
		return false;
	p->word++;
	return true;
}

bool __cold mp_unexpected(struct mp_parser *p, const char *expected);
bool mp_take_end(struct mp_parser *p);

bool mp_take_choice(struct mp_parser *p, const char *const *keywords, uint32_t *index);
bool mp_take_name(struct mp_parser *p, const char **name);
bool mp_take_device(struct mp_parser *p, const char **name);
bool mp_take_ipv4(struct mp_parser *p, struct in_addr **addr);
bool mp_is_unicast(const struct mp_hop *hop);
bool mp_take_address(struct mp_parser *p, const char *whose, struct mp_hop *hop);
bool mp_take_label(struct mp_parser *p, enum mp_label_use use, uint32_t *label);
bool mp_take_labels(struct mp_parser *p, struct mp_labels *labels);
bool mp_take_map(struct mp_parser *p, struct mp_map *map);
bool mp_take_mep(struct mp_parser *p, struct mp_mep **mep, bool *on_lsp);
bool mp_take_key(struct mp_parser *p, bool hex, struct mp_bytes *key);
bool mp_take_number(struct mp_parser *p, uint64_t *number);
bool mp_take_time(struct mp_parser *p, uint64_t *usec);
bool mp_take_percent(struct mp_parser *p, uint64_t *ppm);

#endif /* MP_WORDS_H */
