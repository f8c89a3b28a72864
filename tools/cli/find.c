// SPDX-License-Identifier: GPL-2.0-only
/* From the first words to a command, in the spellings that other tools have taught people. */
#include <ctype.h>
#include <err.h>
#include <string.h>

#include "cli.h"
#include "text/values.h"

/* Each holds where the word that it stands for does. */
static const struct {
	const char *word, *stands_for;
} synonyms[] = {
	{ "ports", "port" }, { "triggers", "trigger" }, { "paths", "path" }, { "groups", "group" },
	{ "lsps", "lsp" }, { "notifies", "notify" }, { "ingresses", "ingress" },
	{ "list", "show" }, { "ls", "show" }, { "status", "show" }, { "get", "show" },
	{ "delete", "del" }, { "remove", "del" }, { "rm", "del" },
};

/* These are only suggested: they may mean something else, or would change too much. */
static const struct hint {
	const char *word, *object, *verb, *rest;
} hints[] = {
	{ "binding", "lsp", NULL, "" },
	{ "label", "lsp", NULL, "" },
	{ "route", "lsp", NULL, "" },
	{ "bfd", "trigger", NULL, "" },
	{ "interface", "port", NULL, "" },
	{ "traceroute", NULL, "trace", " TARGET" },
	{ "stats", "net", "show", "" },
	{ "drops", "net", "show", "" },
	{ "force", "group", "set", " NAME force" },
	{ "lockout", "group", "set", " NAME lockout" },
	{ "fail", "trigger", "set", " NAME fail" },
	{ "clear", NULL, "set", " NAME clear" },
	{ "create", NULL, "add", " ..." },
	{ "change", NULL, "replace", " ..." },
	{ "update", NULL, "replace", " ..." },
	{ "load", NULL, "apply", " FILE" },
	{ "reload", NULL, "apply", " FILE" },
	{ "flush", NULL, "apply", " /dev/null" },
	{ "config", NULL, "save", "" },
	{ "dump", NULL, "save", "" },
	{ "export", NULL, "save", "" },
	{ "events", NULL, "monitor", "" },
	{ "watch", NULL, "monitor", "" },
};

static const char *meaning_of(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(synonyms); i++)
		if (!strcasecmp(word, synonyms[i].word))
			return synonyms[i].stands_for;
	return word;
}

static const char *object_called(const char *word)
{
	for (const struct command *cmd = commands; word && cmd->object; cmd++)
		if (!strcasecmp(meaning_of(word), cmd->object))
			return cmd->object;
	return NULL;
}

static bool is_of(const struct command *cmd, const char *object)
{
	return !strcmp(cmd->object ?: "", object ?: "");
}

static const struct command *spelt(const char *object, const char *verb)
{
	for (const struct command *cmd = commands; cmd->verb; cmd++)
		if (is_of(cmd, object) && !strcasecmp(verb, cmd->verb))
			return cmd;
	return NULL;
}

static const struct command *command_called(const char *object, const char *verb)
{
	return !verb ? NULL : spelt(object, verb) ?: spelt(object, meaning_of(verb));
}

const struct command *cli_find_command(struct mp_parser *p, const char **object)
{
	const char *first = p->word[0], *second = first ? p->word[1] : NULL;
	const struct command *cmd;

	*object = object_called(first);
	if (*object) {
		cmd = command_called(*object, second);
		p->word += cmd ? 2 : 1;

		/* A plural by itself asks for the list. */
		return !second && strcasecmp(first, *object) ? spelt(*object, "show") : cmd;
	}

	/* The verb first. "apply group" has no such reading, and names a file. */
	cmd = object_called(second) ? command_called(object_called(second), first) : NULL;
	if (cmd) {
		*object = cmd->object;
		p->word += 2;
		return cmd;
	}

	/* Before other words, "show" is about something that we have not understood. */
	cmd = command_called(NULL, first);
	if (!cmd || (cmd->run == run_overview && !*cmd->syntax && second))
		return NULL;
	p->word++;
	return cmd;
}

/* Whether one becomes the other by a letter more, less or different, or by two changing places. */
static bool is_one_slip(const char *a, const char *b)
{
	while (*a && tolower((unsigned char)*a) == *b) {
		a++;
		b++;
	}
	if (!*a || !*b)
		return strlen(a) + strlen(b) <= 1;
	return !strcasecmp(a + 1, b) || !strcasecmp(a, b + 1) || !strcasecmp(a + 1, b + 1) ||
	       (a[0] == b[1] && a[1] == b[0] && !strcasecmp(a + 2, b + 2));
}

static bool resembles(const char *word, const char *keyword)
{
	return *word && (!strncasecmp(word, keyword, strlen(word)) || is_one_slip(word, keyword));
}

/* What @word may have been meant for. With @object it is in a verb's place. */
static struct hint guess(const char *object, const char *word)
{
	struct hint found = { .rest = "" };

	for (size_t i = 0; i < ARRAY_SIZE(hints); i++)
		if (!strncasecmp(word, hints[i].word, strlen(hints[i].word)))
			return hints[i];
	for (const struct command *cmd = commands; cmd->verb; cmd++) {
		if (!object && cmd->object && resembles(word, cmd->object))
			found.object = cmd->object;
		else if (is_of(cmd, object) && resembles(word, cmd->verb))
			found.verb = cmd->verb;
		if (found.object || found.verb)
			return found;
	}
	for (size_t i = 0; i < ARRAY_SIZE(synonyms) && !found.object && !found.verb; i++) {
		if (!is_one_slip(word, synonyms[i].word))
			continue;
		if (object_called(synonyms[i].word))
			found.object = object ? NULL : synonyms[i].stands_for;
		else
			found.verb = synonyms[i].stands_for;
	}
	return found;
}

static void suggest(const char *object, const char *verb, const char *rest)
{
	fprintf(stderr, "Did you mean \"mplsprot %s%s%s%s\"?\n", object ?: "", object ? " " : "",
		verb, rest);
}

/* "lsp 100", "get 100" and "group east" name something to look at. */
static void suggest_looking(const char *object, const char *word)
{
	bool is_label = *word && !word[strspn(word, "0123456789")];
	char rest[MP_TEXT_SIZE + 1];

	snprintf(rest, sizeof(rest), " %s", MP_SAFE(word));
	if (is_label && (!object || !strcmp(object, "lsp")))
		suggest("lsp", "get", rest);
	else if (object && strcmp(object, "net") && strcmp(object, "lsp"))
		suggest(object, "show", rest);
}

enum mp_status cli_unknown_command(const char *object, char **words)
{
	const struct command *first = object ? NULL : command_called(NULL, words[0]);
	const char *word = words[!!first];
	struct hint hint = guess(object, word);
	const struct command *next;

	warnx("unknown command \"%s%s%s\"", first ? words[0] : object ?: "",
	      first || object ? " " : "", MP_SAFE(word));

	/* "group east force" has the name first. */
	if (object && !hint.verb && words[1] && !command_called(object, words[1]))
		hint = guess(object, words[1]);
	hint.object = hint.object ?: object;
	next = hint.object && !first ? command_called(hint.object, words[1]) : NULL;
	if (hint.verb && spelt(hint.object, hint.verb))
		suggest(hint.object, hint.verb, hint.rest);
	else if (hint.verb && spelt(NULL, hint.verb))
		suggest(NULL, hint.verb, hint.rest);
	else if (hint.object != object)
		suggest(hint.object, next ? next->verb : "show", next && words[2] ? " ..." : "");
	else if (next)
		suggest(object, next->verb, " NAME ...");
	else
		suggest_looking(object, word);
	fprintf(stderr, "Try \"mplsprot %s%shelp\".\n", object ?: "", object ? " " : "");
	return MP_STATUS_SYNTAX;
}
