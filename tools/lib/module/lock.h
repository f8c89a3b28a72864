/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A lock on the operator's objects in the caller's network namespace. It is the
 * same lock in every mount and user namespace, only CAP_NET_ADMIN can take it,
 * and it ends with its process. It binds only the programs that ask for it.
 */
#ifndef MP_LOCK_H
#define MP_LOCK_H

#include "base/util.h"

struct mp_lock {
	bool shared;		/* keeps out only those that are not */
	void (*waiting)(void);	/* is called once if it has to wait */
	int fd;
};

/* Returns 0, or a negative errno with a sentence in @err: -EPERM without CAP_NET_ADMIN. */
int mp_lock(struct mp_lock *lock, struct mp_error *err);

/* Harmless after mp_lock() has failed. */
void mp_unlock(struct mp_lock *lock);

#endif /* MP_LOCK_H */
