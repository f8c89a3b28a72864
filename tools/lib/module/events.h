/* SPDX-License-Identifier: GPL-2.0-only */
/* The module's multicast events, on a socket of their own. */
#ifndef MP_EVENTS_H
#define MP_EVENTS_H

#include "module/client.h"

struct mp_listener {
	struct mp_client client;
	void (*state)(struct mp_object *obj, void *ctx);	/* or NULL */
	void (*config)(const struct mp_config_event *event, void *ctx);
	/*
	 * If set, and the module can, it gets each object that has changed, and @config nothing.
	 * After a deletion the object has only its key.
	 */
	void (*object)(const struct mp_config_event *event, struct mp_object *obj, void *ctx);
	void *ctx;
};

/* The callbacks are set already. @buffer is in bytes; without privilege it may be cut. */
int mp_listen(struct mp_listener *l, int buffer);

/*
 * Passes on what one read brings, and never waits. Returns 0, -EAGAIN if nothing
 * is queued, -ENOBUFS if events were lost, or another errno with its sentence.
 * After -ENOBUFS the kernel drops every event until the queue has been emptied.
 */
int mp_listen_read(struct mp_listener *l);

/* For a client in the controller's group "notify". If so, it leaves a sentence in @c. */
bool mp_is_unload(struct mp_client *c, struct nlmsghdr *hdr);

#endif /* MP_EVENTS_H */
