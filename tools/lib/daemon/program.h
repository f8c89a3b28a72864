/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The shape that every daemon has.
 *
 * A daemon is a table of commands, which drives its command line and its help:
 *
 *	PROGRAM [-c FILE] [-j] run | check | flush | show | ...
 *
 * It owns the module's objects that have its owner number, and only arms the module with them:
 * protection goes on while it is stopped or dead. Its file is /etc/PROGRAM.conf. In each network
 * namespace, one process at a time may write; its lock and control socket are in /run/PROGRAM.
 *
 * "check" and "flush" are here whole. For "run" there is service.h, and for "show" mp_ask_daemon().
 */
#ifndef MP_PROGRAM_H
#define MP_PROGRAM_H

#include <json.h>

#include "module/client.h"
#include "text/reader.h"

struct mp_invocation {
	const struct mp_program *program;
	const char *file;
	bool file_given, json;
	bool flag;		/* the command's optional word was given */
	char **words;		/* that follow one with MP_ANY_WORDS, up to a NULL */
};

/* In place of a flag: the command reads its words itself. */
#define MP_ANY_WORDS	"..."

struct mp_command {
	const char *word;
	const char *flag;	/* a word that may follow, or NULL */
	const char *help;	/* NULL for another spelling of a command; may have several lines */
	enum mp_status (*run)(const struct mp_invocation *inv);
};

/* Reads a file. False if anything was reported. */
typedef bool mp_read_fn(void *ctx, FILE *file, struct mp_report *report);

struct mp_program {
	const char *name, *summary;
	uint8_t owner;				/* 0 if it owns nothing, and so has no "flush" */
	bool file_is_optional;			/* unless one is named, none is like an empty one */
	const struct mp_command *commands;	/* up to a NULL word */
	mp_read_fn *check;			/* prints the file with its defaults, if it is right */
};

int mp_program_main(const struct mp_program *program, int argc, char **argv);

enum mp_status mp_command_check(const struct mp_invocation *inv);
enum mp_status mp_command_flush(const struct mp_invocation *inv);

/* The file may be "-". Errors go to the standard error. */
bool mp_read_settings(const struct mp_invocation *inv, mp_read_fn *read, void *ctx);

/* These say why, and exit, if they fail. The lock lasts until the program ends. */
void mp_take_lock(const struct mp_program *program);
void mp_need_module(struct mp_client *c);

/* To be freed. */
char *mp_runtime_path(const char *program, const char *suffix);
char *mp_control_path(const struct mp_program *program);

/*
 * Takes @request. Returns what the daemon in this network namespace answers, or NULL. It then warns,
 * unless none is running or the user may not ask it.
 */
json_object *mp_ask_daemon(const struct mp_program *program, json_object *request);

#endif /* MP_PROGRAM_H */
