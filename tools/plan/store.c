// SPDX-License-Identifier: GPL-2.0-only
/* Every file is written under another name first, so that a full disk leaves the old plan whole. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "graph/spelling.h"
#include "planner.h"

struct draft {
	const char *path, *final;
};

struct store {
	const struct plan *plan;
	const char *dir;
	struct mp_error *err;
	struct mp_arena arena;
	struct mp_names made;	/* directories */

	MP_LIST(struct draft) drafts;
};

static bool make_directories(struct store *s)
{
	for (size_t len = 1; len <= strlen(s->dir); len++) {
		const char *path = text_printf(&s->arena, "%.*s", (int)len, s->dir);

		if (s->dir[len] && s->dir[len] != '/')
			continue;
		if (!mkdir(path, 0777))
			*mp_append(&s->arena, &s->made) = path;
		else if (errno != EEXIST)
			return mp_fail(s->err, "cannot make %s: %s", path, strerror(errno));
	}
	return true;
}

/* The ledger, if @router is NULL. */
static bool write_draft(struct store *s, const char *name, const struct router *router)
{
	struct draft draft = {
		.path = text_printf(&s->arena, "%s/.%s.%d", s->dir, name, getpid()),
		.final = text_printf(&s->arena, "%s/%s", s->dir, name),
	};
	struct stat old;
	FILE *file;
	bool ok;

	if (!stat(draft.final, &old) && S_ISDIR(old.st_mode))
		return mp_fail(s->err, "cannot write %s: it is a directory", draft.final);
	file = fopen(draft.path, "wxe");
	ok = file;
	if (file) {
		*mp_append(&s->arena, &s->drafts) = draft;
		if (router)
			emit_router(s->plan, router, file);
		else
			ledger_write(s->plan->ledger, file);
		ok = !ferror(file);
		ok &= !fclose(file);
	}
	return ok || mp_fail(s->err, "cannot write %s: %s", draft.final, strerror(errno));
}

bool store_plan(const struct plan *plan, const char *dir, struct mp_error *err)
{
	struct store s = { .plan = plan, .dir = dir, .err = err };
	bool ok = make_directories(&s) && write_draft(&s, LEDGER_FILE, NULL);

	for_each(router, &plan->net->routers)
		ok = ok && write_draft(&s, router->file, router);

	for_each(draft, &s.drafts) {
		if (ok && rename(draft.path, draft.final))
			ok = mp_fail(err, "cannot replace %s: %s", draft.final, strerror(errno));
		if (!ok)
			unlink(draft.path);
	}
	while (!ok && s.made.count)
		rmdir(s.made.items[--s.made.count]);
	mp_arena_free(&s.arena);
	return ok;
}
