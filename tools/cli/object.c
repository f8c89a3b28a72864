// SPDX-License-Identifier: GPL-2.0-only
/* The commands that work on one object, or list one kind. */
#include <err.h>

#include "advice.h"
#include "cli.h"
#include "config/diff.h"
#include "grammar/parse.h"
#include "out.h"
#include "text/values.h"

enum mp_status cli_refused_object(const struct command *cmd, const struct mp_object *obj,
				  const struct mp_client *c)
{
	warnx("cannot %s %s%s%s: %s", cmd->request == MP_VERB_DEL ? "delete" : cmd->verb,
	      cmd->object, obj->kind == MPROT_KIND_NET ? "" : " ", MP_KEY_TEXT(obj), c->err.text);
	return MP_STATUS_REFUSED;
}

static bool may_replace(struct mp_client *c, const struct mp_object *obj)
{
	struct mp_config live = { 0 };
	bool ok = obj->kind != MPROT_KIND_TRIGGER || mp_fetch_one(c, &live, obj->kind, mp_name(obj)) ||
		  mp_may_replace(mp_config_find(&live, obj->kind, mp_name(obj)), obj, &c->err);

	mp_config_free(&live);
	return ok;
}

enum mp_status run_change(const struct command *cmd, struct mp_parser *p)
{
	struct mp_object obj = { .kind = cmd->kind };
	struct mp_client *c;

	if (!(cmd->request == MP_VERB_DEL ? mp_parse_key(p, &obj) :
	      cmd->request == MP_VERB_SET ? mp_parse_set(p, &obj) : mp_parse_object(p, &obj)))
		return cli_syntax_error(cmd, p);

	/*
	 * An "apply" that fails would undo a change made while it ran. It leaves state
	 * alone, though, and an order to move traffic must never wait.
	 */
	if (cmd->request != MP_VERB_SET || cmd->kind == MPROT_KIND_NET)
		cli_lock(true);
	c = cli_client();
	if ((cmd->request == MP_VERB_REPLACE && !may_replace(c, &obj)) ||
	    mp_change(c, cmd->request, &obj))
		return cli_refused_object(cmd, &obj, c);
	cli_unlock();
	advise_after_change(c, cmd->request, &obj);
	return MP_STATUS_OK;
}

/* Text leaves out the reasons that have dropped nothing, unless counters are asked for. */
static void hide_idle_drops(struct mp_net *net)
{
	uint32_t kept = 0;

	mp_for_each(drop, &net->drops)
		if (drop->packets)
			net->drops.items[kept++] = *drop;
	net->drops.count = kept;
}

static void print_object(struct mp_object *obj, void *ctx)
{
	(void)ctx;
	if (obj->kind == MPROT_KIND_NET && !out.json && !out.stats)
		hide_idle_drops(&obj->net);
	out_object(obj);
}

struct list {
	mp_visit_fn *print;
	void *ctx;
	bool opened;
};

static void list_one(struct mp_object *obj, void *ctx)
{
	struct list *list = ctx;

	if (!list->opened)
		out_open(NULL, '[');
	list->opened = true;
	list->print(obj, list->ctx);
}

enum mp_status cli_list(const struct command *cmd, const struct mp_object *key, mp_visit_fn *print,
			void *ctx)
{
	struct list list = { print, ctx, false };
	struct mp_client *c = cli_client();
	int ret = key ? mp_get(c, key, list_one, &list) : mp_dump(c, cmd->kind, list_one, &list);

	if (!ret && !list.opened)
		out_open(NULL, '[');
	if (!ret || list.opened)
		out_close(']');
	if (ret)
		return key ? cli_refused_object(cmd, key, c) : cli_refused(c);
	return MP_STATUS_OK;
}

enum mp_status run_list(const struct command *cmd, struct mp_parser *p)
{
	bool one = *p->word || cmd->kind == MPROT_KIND_NET;
	struct mp_object key = { .kind = cmd->kind };

	if (one && !mp_parse_key(p, &key))
		return cli_syntax_error(cmd, p);
	return cli_list(cmd, one ? &key : NULL, print_object, NULL);
}
