// SPDX-License-Identifier: GPL-2.0-only
/*
 * The bindings of labels become text as they arrive, since to keep one in a configuration is to
 * encode and decode it once more. That text is held back until it is known to be of one moment.
 */
#include <stdlib.h>

#include "config/fetch.h"
#include "config/file.h"
#include "config/save.h"

struct saving {
	struct mp_config cfg;
	FILE *labels;		/* writes to @text */
	char *text;
	size_t len;
	unsigned long left_out;	/* of @text */
};

static void write_label(struct mp_object *obj, void *ctx)
{
	struct saving *s = ctx;

	if (obj->lsp.owner == MPROT_OWNER_OPERATOR)
		s->left_out += mp_file_write_object(&s->cfg, obj, s->labels);
}

static unsigned long write_with_labels(const struct saving *s, FILE *file)
{
	unsigned long left_out = s->left_out;

	for (int kind = 0; kind < MP_KINDS; kind++) {
		if (kind == MPROT_KIND_LSP)
			fwrite(s->text, 1, s->len, file);
		left_out += mp_file_write_kind(&s->cfg, kind, file);
	}
	return left_out;
}

int mp_save(struct mp_client *c, FILE *file, unsigned long *left_out)
{
	struct saving s = { 0 };
	struct mp_label_sink sink = { .visit = write_label, .ctx = &s };
	bool whole;
	int ret;

	s.labels = mp_need(open_memstream(&s.text, &s.len));
	ret = mp_fetch_owned(c, &s.cfg, MPROT_OWNER_OPERATOR, &sink);
	whole = !ferror(s.labels);
	mp_need(!fclose(s.labels) && whole ? s.text : NULL);

	if (!ret)
		*left_out = sink.spoilt ? mp_file_write(&s.cfg, file) : write_with_labels(&s, file);
	free(s.text);
	mp_config_free(&s.cfg);
	return ret;
}
