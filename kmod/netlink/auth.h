/* SPDX-License-Identifier: GPL-2.0-only */
/* The attributes of keys, which triggers, groups and notifies have under numbers of their own. */
#ifndef _MPROT_NL_AUTH_H
#define _MPROT_NL_AUTH_H

#include "model/signer.h"
#include "netlink/attr.h"

#define MPROT_POLICY_AUTH	NLA_POLICY_MAX(NLA_U32, MPROT_AUTH_HMAC_SHA256)
#define MPROT_POLICY_KEY_ID	{ .type = NLA_U8 }
#define MPROT_POLICY_KEY	NLA_POLICY_RANGE(NLA_BINARY, 1, MPROT_MAX_HMAC_KEY)

/* Those that a kind lacks are 0. */
struct mprot_nl_auth {
	u16 type;
	u16 id[MPROT_SECRETS];
	u16 key[MPROT_SECRETS];
};

/* Sets *@keys, if the request has any, and the caller gives them up. Only BFD may use SHA-1. */
int mprot_nl_keys(struct mprot_req *req, const struct mprot_nl_auth *attrs, bool bfd,
		  struct mprot_keys **keys);
/* Nothing if @keys is NULL. Returns nonzero when @skb is full. */
int mprot_put_keys(struct sk_buff *skb, const struct mprot_nl_auth *attrs,
		   const struct mprot_keys *keys, bool privileged);
/* Under the state lock. */
int mprot_put_signer(struct sk_buff *skb, int type, const struct mprot_net *mn,
		     const struct mprot_signer *signer);

#endif /* _MPROT_NL_AUTH_H */
