/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A copy of the module's objects that its events keep current.
 *
 * The store listens first and dumps afterwards, so whatever changes during the dump is in an
 * event. Events bring whole objects, which are applied in order. What an event cannot tell, such
 * as a BFD key, marks the object as outdated, and it is then read from the module; if events were
 * lost, all is dumped again. Once the queue is empty, no request's events are still to come and
 * nothing is outdated, the copy is what the module had at one moment. It holds nothing that the
 * module has not said: a program's own changes come back like any other's.
 */
#ifndef MP_STORE_H
#define MP_STORE_H

#include "config/config.h"
#include "module/events.h"

struct mp_store_key {
	const char *name;	/* NULL for the binding of a label */
	uint32_t label;
};

struct mp_store {
	/* For the caller to set. The others start as zero. */
	struct mp_client *client;
	/*
	 * If set, is told of each object that has come, gone or got other settings. @entry is the
	 * new one or, if the object has gone, the last.
	 */
	void (*changed)(void *ctx, const struct mp_entry *entry);
	/* If set, the state of @owner's objects is kept current too, and this is told when it may differ. */
	void (*state_changed)(void *ctx, const struct mp_entry *entry);
	uint8_t owner;
	void *ctx;

	struct mp_config objects;
	struct mp_listener listener;
	struct mp_arena arena;
	bool all_outdated[MP_KINDS];
	bool in_mid_request;	/* the last event had only some of a request's bindings */

	MP_LIST(struct mp_store_key) outdated[MP_KINDS];
};

/* These return 0, or a negative errno with a sentence in the client's error. */

/* Starts to listen. The store stays empty until it is updated. Close it whatever the result. */
int mp_store_open(struct mp_store *s);

/* Catches up with the module, and invalidates every entry. -ENOENT if it was unloaded. */
int mp_store_update(struct mp_store *s);

/* Reads one object now, for state that its event may lag behind. Entries stay valid. */
int mp_store_refresh(struct mp_store *s, enum mprot_kind kind, const char *name);

void mp_store_close(struct mp_store *s);

/* Becomes readable when an update is due. */
int mp_store_fd(const struct mp_store *s);

#endif /* MP_STORE_H */
