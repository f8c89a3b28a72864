/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The holder is a small process that keeps the connection to bfdd open from one run of the daemon
 * to the next, since bfdd takes every session down when its data plane connects anew.
 *
 * It has a *leash*, a socket whose other end the daemon has. While that is open it only waits.
 * When it closes, however the daemon has ended, the holder runs the relay itself. A new daemon
 * takes the descriptors, and starts a holder of its own version, which dismisses the old one. So
 * at any time some process has the connection, and only one speaks on it. The holder ends with
 * the connection.
 */
#ifndef HOLDER_H
#define HOLDER_H

#include "daemon/program.h"
#include "sessions.h"

/* Descriptors, each -1 while there is none. */
struct holding {
	int bfdd;
	int table;
	int door;	/* where the holder listens */
	int leash;
};

#define NOTHING_HELD	((struct holding){ -1, -1, -1, -1 })

/* Takes over from this network namespace's holder. False if none answers. It needs the lock. */
bool holder_take(struct holding *h);

/* Starts one for the connection and the table, in the place of any that @h has on its leash. */
bool holder_start(struct holding *h, struct mp_error *err);

/* Closes all but the table. With @ended, the connection is over for the holder too. */
void holder_leave(struct holding *h, bool ended);

/* For a process that only looks. Leaves @copy alone if there is no holder. */
void holder_look(struct bfdd_sessions *copy);

/* The command "hold", which only holder_start() gives. */
enum mp_status run_holder(void);

#endif /* HOLDER_H */
