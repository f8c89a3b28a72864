/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Requests to the module, over generic netlink.
 *
 * A client has one socket and one request at a time, and waits for the answer. codec.h turns
 * objects into attributes and back. Events come on a socket of their own (events.h), so that
 * none can be taken for a reply. Functions return 0, or a negative errno with a sentence for the
 * user in the client's @err: the module's own, if it has refused.
 */
#ifndef MP_CLIENT_H
#define MP_CLIENT_H

#include <netlink/genl/genl.h>

#include "module/codec.h"

/* Half of the send buffer that anyone may have. */
#define MP_REQUEST_SIZE		(128 * 1024)

enum mp_verb {
	MP_VERB_ADD,
	MP_VERB_REPLACE,
	MP_VERB_REPLACE_OWN,	/* unless it has another owner */
	MP_VERB_DEL,
	MP_VERB_SET,
	MP_VERB_GET,
	MP_VERB_DUMP,
};

struct mp_client {
	struct nl_sock *sock;
	int family;
	struct nl_msg *request;
	struct mp_arena scratch;
	struct mp_error err;
	uint32_t revision;	/* of the module, once it has been asked */
	uint32_t bad_offset;	/* in the request, of the attribute that was refused; or 0 */
};

/* @obj lasts until the call returns. It must not make requests on the same client. */
typedef void mp_visit_fn(struct mp_object *obj, void *ctx);

int mp_open(struct mp_client *c);
void mp_close(struct mp_client *c);

/* Whether the module is new enough for several owners of an object, and for dumps by owner. */
bool mp_can_share(struct mp_client *c);

/*
 * The operator's objects, one at a time. Adding or replacing a port or a BFD trigger leaves its
 * other owners in place, and so does deleting one that is the operator's too.
 */
int mp_change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj);
int mp_get(struct mp_client *c, const struct mp_object *key, mp_visit_fn *visit, void *ctx);

/*
 * Other writers may change the configuration during a dump. Each object still comes whole, and
 * none is missed that was there throughout; one that is deleted and added again may come twice.
 *
 * mp_dump() starts again a few times for the sake of a list of one moment, unless the dump is so
 * long that @visit has seen some of it. mp_dump_once() never does.
 */
int mp_dump(struct mp_client *c, enum mprot_kind kind, mp_visit_fn *visit, void *ctx);
int mp_dump_once(struct mp_client *c, enum mprot_kind kind, mp_visit_fn *visit, void *ctx);
/* Likewise one owner's bindings or, from a module that cannot tell them apart, all. */
int mp_dump_bindings_of(struct mp_client *c, uint8_t owner, mp_visit_fn *visit, void *ctx);

/* Fills in the key of the object with that name, for mp_get(); or, without one, of the label. */
struct mp_object mp_key(enum mprot_kind kind, const char *name, uint32_t label);

/* To build a request of one's own: start, add objects and attributes, send. */
void mp_request_start(struct mp_client *c, enum mprot_kind kind, enum mp_verb verb);
bool mp_request_add(struct mp_client *c, const struct mp_object *obj, unsigned int roles);
int mp_request_send(struct mp_client *c);

/* The same for a command that is about no object. @take gets each message of the reply. */
typedef void mp_message_fn(struct nlmsghdr *hdr, void *ctx);

void mp_request_command(struct mp_client *c, uint8_t cmd, int flags);
int mp_request_ask(struct mp_client *c, mp_message_fn *take, void *ctx);

/* Of what the kernel may queue for the client, in bytes. Without privilege it may be cut. */
void mp_set_queue_size(struct mp_client *c, int size);

#endif /* MP_CLIENT_H */
