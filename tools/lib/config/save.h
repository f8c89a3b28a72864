/* SPDX-License-Identifier: GPL-2.0-only */
/* From the module to a file. */
#ifndef MP_SAVE_H
#define MP_SAVE_H

#include <stdio.h>

#include "module/client.h"

/*
 * Writes the operator's objects as they were at one moment, or nothing if it fails. @left_out
 * gets what mp_file_write() would return.
 */
int mp_save(struct mp_client *c, FILE *file, unsigned long *left_out);

#endif /* MP_SAVE_H */
