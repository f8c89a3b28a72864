/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Bindings that differ only in their labels.
 *
 * A large file has far more bindings than groups, so it says the same few things over and over
 * with other labels. A *pattern* is such a line with its ordinary labels, 16 and above, left open.
 * Once one has come often, it is parsed and encoded once and for all, and a line that fits it only
 * has its labels filled in.
 *
 * No grammar is known here: mp_parse_object() says what a pattern means, and gets every line that
 * fits none. This relies on a binding being valid with any ordinary labels if it is with the least
 * and with the greatest. A rule that compares two of its labels would have to be checked here too.
 */
#ifndef MP_PATTERN_H
#define MP_PATTERN_H

#include "base/util.h"

/* The binding of a label, as its attributes. */
struct mp_encoded_binding {
	uint32_t label;
	uint32_t len;
	void *attrs;
	uint64_t shape;		/* its mp_lsp_shape() */
};

/* A zeroed one has seen no line. */
struct mp_patterns {
	struct mp_pattern_slot *slots;
	struct mp_pattern *latest;	/* which the next line is likely to fit too */
	struct mp_arena arena;
};

/*
 * The binding that the line @words adds; or NULL, and then it has to be parsed. The result lasts
 * until the next call.
 */
const struct mp_encoded_binding *mp_patterns_match(struct mp_patterns *patterns, char *const *words);
void mp_patterns_free(struct mp_patterns *patterns);

#endif /* MP_PATTERN_H */
