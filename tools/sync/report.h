/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The list of labels as text, as JSON, and over the control socket. There the request is
 * {"command":"show","all":BOOL}, and the answer has "labels" as "-j list" prints them, the counts
 * "protected" and "unprotected", "spares" with a count for each state of a probe, "warnings",
 * "node-protected" and "node-protectable" once the IGP's topology is known, and "trouble" while
 * that cannot be read.
 */
#ifndef REPORT_H
#define REPORT_H

#include <json.h>

#include "wanted.h"

/* @w is as list_labels() needs it. */
void report_print(const struct wanted *w, bool has_file, bool all, bool json);

json_object *report_request(bool all);
void report_answer(const struct wanted *w, json_object *request, const char *trouble, FILE *to);
/* False if it tells of trouble. */
bool report_print_answer(json_object *answer, bool json);

#endif /* REPORT_H */
