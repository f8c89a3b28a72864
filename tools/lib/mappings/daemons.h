/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a daemon that gives labels out tells LSP ping what they stand for.
 *
 * Every program with a control socket in /run/mplsprot-NAME is sent {"command":"fecs"}. One that
 * has no FECs refuses that, as it does any command that it does not know. One that has some fills
 * a struct echo_mappings, and answers with daemons_answer(). mplsprot-ping(8) has the JSON.
 *
 * A FEC of a new type needs no change to the responder or to mplsprot: it is written "type N HEX",
 * and compared byte by byte. A row in the table of echo/fec.c gives it words.
 */
#ifndef MAPPINGS_DAEMONS_H
#define MAPPINGS_DAEMONS_H

#include <json.h>

#include "echo/mapping.h"

#define FECS_COMMAND	"fecs"

/* Writes the one table, not its chain. Its scopes' interfaces hold for all of its types of FEC. */
void daemons_answer(const struct echo_mappings *table, FILE *to);

/* Adds what an answer has. */
bool daemons_parse(json_object *answer, struct echo_mappings *table, struct mp_error *err);

/* As source_is_present() and source_read(). */
bool daemons_are_present(const char *except);
bool daemons_read(const char *except, struct echo_mappings *table, struct mp_error *err);

#endif /* MAPPINGS_DAEMONS_H */
