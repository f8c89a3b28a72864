// SPDX-License-Identifier: GPL-2.0-only
/* "lsp show" and "lsp get": bindings, each with what happens to its traffic now. */
#include <errno.h>

#include "cli.h"
#include "fate_print.h"
#include "grammar/parse.h"
#include "out.h"

struct listing {
	struct router router;
	struct mp_arena arena;
};

static void print_binding(struct mp_object *obj, void *ctx)
{
	struct listing *l = ctx;

	out_open(NULL, '{');
	out_object_fields(obj);
	fate_print(&l->router, &obj->lsp, &l->arena);
	out_close('}');
	mp_arena_reuse(&l->arena);
}

static enum mp_status get(const struct command *cmd, struct mp_object *key, struct listing *l)
{
	struct mp_client *c = cli_client();
	int ret = mp_get(c, key, print_binding, l);

	if (ret == -ENOENT && !key->lsp.dev)
		print_binding(key, l);
	else if (ret)
		return cli_refused_object(cmd, key, c);
	return MP_STATUS_OK;
}

static enum mp_status run(const struct command *cmd, struct mp_parser *p, bool is_get)
{
	struct listing l = { .router.many = !is_get && !*p->word };
	struct mp_object key = { .kind = MPROT_KIND_LSP };
	enum mp_status status;

	if (!l.router.many && !mp_parse_key(p, &key))
		return cli_syntax_error(cmd, p);

	/* This enters the network namespace, for the router's client too. */
	cli_client();
	if (router_open(&l.router))
		status = cli_refused(&l.router.client);
	else if (is_get)
		status = get(cmd, &key, &l);
	else
		status = cli_list(cmd, l.router.many ? NULL : &key, print_binding, &l);
	router_close(&l.router);
	mp_arena_free(&l.arena);
	return status;
}

enum mp_status run_lsp_show(const struct command *cmd, struct mp_parser *p)
{
	return run(cmd, p, false);
}

enum mp_status run_lsp_get(const struct command *cmd, struct mp_parser *p)
{
	return run(cmd, p, true);
}
