/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether the module is loaded. To ask for its family by name, as mp_open() does, would have the
 * kernel load it. Functions return 0, or a negative errno with its sentence.
 */
#ifndef MP_PRESENCE_H
#define MP_PRESENCE_H

#include "module/client.h"

struct mp_presence {
	struct nl_sock *news, *requests;
	int family;		/* as of the latest check; it is another after each loading */
};

int mp_presence_open(struct mp_presence *p, struct mp_error *err);
void mp_presence_close(struct mp_presence *p);

/* Readable when the answer may have changed since the latest check. */
int mp_presence_fd(const struct mp_presence *p);
/* -ENOENT, without a sentence, if it is not loaded. */
int mp_presence_check(struct mp_presence *p, struct mp_error *err);

#endif /* MP_PRESENCE_H */
