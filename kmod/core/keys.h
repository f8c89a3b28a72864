/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The keys of a trigger, a notify or a group, ready for use. Objects that have equal keys share
 * one of these, so a pointer tells whether two are equal. They are held and given up under RTNL,
 * and used only under the state lock or a trigger's, so they need no grace period.
 */
#ifndef _MPROT_KEYS_H
#define _MPROT_KEYS_H

#include "core/net.h"
#include "proto/secret.h"
#include "proto/trailer.h"
#include "proto/wire.h"

struct mprot_keys {
	struct hlist_node node;
	unsigned int holders;
	struct mprot_auth_conf conf;
	struct hmac_sha256_key hmac[MPROT_SECRETS];
};

void mprot_keys_init(struct mprot_net *mn);

/* NULL if there is no memory. */
struct mprot_keys *mprot_keys_get(struct mprot_net *mn, const struct mprot_auth_conf *conf);
/* These take NULL too. */
struct mprot_keys *mprot_keys_hold(struct mprot_keys *keys);
void mprot_keys_put(struct mprot_keys *keys);

/* Whether messages have an authentication trailer. BFD's own SHA-1 is no such thing. */
static inline bool mprot_keys_use_trailer(const struct mprot_keys *keys)
{
	return keys && keys->conf.type == MPROT_AUTH_HMAC_SHA256;
}

/*
 * The MAC also covers what tells one kind of message from another, in 4 bytes: the ACH or, over
 * UDP, the destination port. An ACH has its version in the upper half, so the two cannot be confused.
 */
static inline u32 mprot_ach_context(const struct mprot_ach *ach)
{
	u8 data[MPROT_ACH_LEN];

	mprot_ach_build(data, ach);
	return mprot_get32(data);
}

/* Append a trailer to the message that is all of @skb, if @keys call for one. */
void mprot_keys_sign(struct mprot_net *mn, const struct mprot_keys *keys, u32 context,
		     struct sk_buff *skb);

#endif /* _MPROT_KEYS_H */
