/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CLI_H
#define CLI_H

#include "config/config.h"
#include "config/fetch.h"
#include "text/words.h"

struct command {
	const char *object;	/* the first word, or NULL where @verb is */
	const char *verb;
	enum mp_status (*run)(const struct command *cmd, struct mp_parser *p);
	const char *syntax;	/* a line for each form; NULL for the types of trigger */
	const char *help;
	enum mprot_kind kind;
	enum mp_verb request;
};

extern const struct command commands[];	/* up to a NULL verb */
extern bool cli_no_flush;
extern const char *cli_netns;		/* or NULL */

/* Says why, and exits, if the module cannot be reached. */
struct mp_client *cli_client(void);
void cli_close(void);
/* For a command that does not call cli_client(), which does this too. */
void cli_enter_netns(void);

/*
 * Waits until no "apply" is at work in the namespace, and keeps the next one out
 * until cli_unlock(). Those that pass @shared do not wait for each other.
 */
void cli_lock(bool shared);
void cli_unlock(void);

/* Adds all that the module has, but for the bindings. */
int cli_fetch_named(struct mp_config *live);

/* Takes the words that name a command. @object is set even if no verb follows it. */
const struct command *cli_find_command(struct mp_parser *p, const char **object);

/* Has @print write the object of @key or, if that is NULL, each of its kind, in one list. */
enum mp_status cli_list(const struct command *cmd, const struct mp_object *key, mp_visit_fn *print,
			void *ctx);

/* These say what went wrong. The first has the words that cli_find_command() left. */
enum mp_status cli_unknown_command(const char *object, char **words);
enum mp_status cli_syntax_error(const struct command *cmd, const struct mp_parser *p);
enum mp_status cli_refused(const struct mp_client *c);
enum mp_status cli_refused_object(const struct command *cmd, const struct mp_object *obj,
				  const struct mp_client *c);

void help_program(FILE *to);
void help_object(FILE *to, const char *object);
void help_command(FILE *to, const struct command *cmd);

enum mp_status run_change(const struct command *cmd, struct mp_parser *p);
enum mp_status run_list(const struct command *cmd, struct mp_parser *p);
enum mp_status run_lsp_show(const struct command *cmd, struct mp_parser *p);
enum mp_status run_lsp_get(const struct command *cmd, struct mp_parser *p);
enum mp_status run_overview(const struct command *cmd, struct mp_parser *p);
enum mp_status run_metrics(const struct command *cmd, struct mp_parser *p);
enum mp_status run_monitor(const struct command *cmd, struct mp_parser *p);
enum mp_status run_apply(const struct command *cmd, struct mp_parser *p);
enum mp_status run_diff(const struct command *cmd, struct mp_parser *p);
enum mp_status run_check(const struct command *cmd, struct mp_parser *p);
enum mp_status run_save(const struct command *cmd, struct mp_parser *p);

#endif /* CLI_H */
