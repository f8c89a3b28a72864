/* SPDX-License-Identifier: GPL-2.0-only */
/* A group whose two ends switch together. PSC takes the place of its selector. */
#ifndef _MPROT_PSC_H
#define _MPROT_PSC_H

#include "core/listener.h"
#include "proto/psc_fsm.h"
#include "proto/selector.h"

struct mprot_group;
struct mprot_group_conf;
struct mprot_path_conf;
struct mprot_req;

struct mprot_psc_conf {
	u32 in;		/* 0 without PSC */
	u32 rapid;
	u32 refresh;
	struct mprot_stack push;
};

/* What users are told. */
struct mprot_psc_status {
	u8 state;
	u8 request;
	u8 remote_request;
	bool heard;
	bool mismatch;
	bool silent;
};

/* Under the state lock. Packets reach it only through @listener, and with that lock. */
struct mprot_psc {
	struct mprot_group *group;
	struct mprot_listener *listener;
	struct mprot_psc_fsm fsm;
	struct mprot_psc_local local;
	struct mprot_psc_status status;

	/* By path: when its failure began. 0 while it is sound. */
	u64 failed_since[2];
	u32 unwatched;		/* paths that are new to the group get no hold-off */

	struct mprot_psc_msg msg;
	u8 burst;		/* rapid messages still to send */
	bool urgent;		/* a burst is to begin, whether or not @msg has changed */
	bool deliverable;
	struct mprot_timer transmit;
	struct mprot_timer silence;
	u64 last_heard;
};

/* Under RTNL. */
int mprot_psc_check(const struct mprot_group_conf *conf, const struct mprot_path_conf *backup,
		    const char *group_name, struct mprot_err *err);
/* Returns what installing @conf needs, NULL if nothing, or an error. @group is NULL if new. */
struct mprot_psc *mprot_psc_prepare(struct mprot_net *mn, const struct mprot_group *group,
				    const struct mprot_group_conf *conf, struct mprot_err *err);
void mprot_psc_free(struct mprot_net *mn, struct mprot_psc *psc);

/* Under RTNL and the state lock, while the group has its old setup. They return what to free. */
struct mprot_psc *mprot_psc_install(struct mprot_group *group, const struct mprot_group_conf *conf,
				    struct mprot_psc *prepared);
struct mprot_psc *mprot_psc_remove(struct mprot_group *group);

/* Under the state lock. */
/* Sets the group's selector. Returns when to run again, or 0 if only a change of input matters. */
u64 mprot_psc_run(struct mprot_psc *psc, const struct mprot_health *health);
/* Once traffic has moved: tell the far end. Returns true if users have news too. */
bool mprot_psc_make_known(struct mprot_psc *psc);
int mprot_psc_command(struct mprot_psc *psc, enum mprot_command command, struct mprot_err *err);

/* Under RCU. */
int mprot_psc_receive(struct mprot_net *mn, const struct mprot_key *key,
		      const struct sk_buff *skb, int offset, unsigned int len);

/* nl_psc.c */
int mprot_nl_psc(struct mprot_req *req, struct mprot_psc_conf *conf);
int mprot_put_psc(struct sk_buff *skb, const struct mprot_group *group);

#endif /* _MPROT_PSC_H */
