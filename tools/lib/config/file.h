/* SPDX-License-Identifier: GPL-2.0-only */
/* Configuration files. */
#ifndef MP_FILE_H
#define MP_FILE_H

#include "config/config.h"
#include "text/reader.h"

/* Reads and checks a whole file. False if anything was reported. */
bool mp_file_read(struct mp_config *cfg, FILE *file, struct mp_report *report);

/* Reports references that lead nowhere, and what cannot go together. Entries need their lines. */
void mp_config_check(const struct mp_config *cfg, struct mp_report *report);

/*
 * Writes the operator's objects alone. Leaves out, and counts in its result, each
 * "on PATH" whose path is not in the group: that does nothing, and mp_file_read()
 * would take it for a mistake.
 */
unsigned long mp_file_write(const struct mp_config *cfg, FILE *file);

/* The parts of that. The second writes @obj whoever owns it, and takes those actions out of it. */
unsigned long mp_file_write_kind(const struct mp_config *cfg, enum mprot_kind kind, FILE *file);
unsigned long mp_file_write_object(const struct mp_config *cfg, struct mp_object *obj, FILE *file);

#endif /* MP_FILE_H */
