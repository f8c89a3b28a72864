/* SPDX-License-Identifier: GPL-2.0-only */
/* One fault bit, and whatever sets it. */
#ifndef _MPROT_TRIGGER_H
#define _MPROT_TRIGGER_H

#include "core/listener.h"
#include "proto/bfd_auth.h"

struct mprot_bfd;

/* What the type does not use is 0. */
struct mprot_trigger_conf {
	enum mprot_trigger_type type;
	struct mprot_hop hop;
	struct mprot_addr src;
	u32 in;
	u32 label;
	u32 interval;
	u32 timeout;
	u8 multiplier;
	u8 idle_diag;
	bool udp;
	bool cccv;
	u8 mep[MPROT_MEP_LEN];
	u8 peer_mep[MPROT_MEP_LEN];
	struct mprot_auth_conf auth;
};

/* What a configuration needs. All is optional. */
struct mprot_trigger_parts {
	struct mprot_link *link;
	struct mprot_neigh *neigh;
	struct mprot_listener *listener;
	struct mprot_bfd *bfd;
};

struct mprot_trigger {
	struct mprot_obj obj;

	/* Changed under both RTNL and the state lock. */
	struct mprot_link __rcu *carrier;	/* for packets to check, if that is the type */
	struct mprot_trigger_conf conf;
	struct mprot_trigger_parts parts;
	struct mprot_ref link_ref;

	/* Under the state lock. */
	struct mprot_timer timer;		/* ends a wait for some packet */
	u64 ais_source;				/* the IF_ID of the AIS in force */
	u64 bid;				/* the claim in force */
	u8 idle_checks;				/* in a row that found no traffic */
	bool unmonitored;

	/* Likewise, but packets read these without it, and set @fed. */
	bool misconnected;
	bool starved;
	bool fed;
};

static inline struct mprot_trigger *mprot_trigger(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_trigger, obj);
}

static inline bool mprot_trigger_can_announce(const struct mprot_trigger_conf *conf)
{
	return conf->type == MPROT_TRIGGER_TYPE_BFD && conf->in;
}

/* Under RTNL. */
int mprot_trigger_apply(struct mprot_net *mn, const char *name,
			const struct mprot_trigger_conf *conf, struct mprot_err *err);
int mprot_trigger_set(struct mprot_trigger *trigger, bool failed, struct mprot_err *err);
void mprot_trigger_destroy(struct mprot_obj *obj);
/* Its link has an alternative name, or had: the real name of its device may be another now. */
void mprot_trigger_follow_name(struct mprot_trigger *trigger);

/* Under the state lock. */
void mprot_trigger_report(struct mprot_trigger *trigger, u32 condition, enum mprot_cause cause);
void mprot_trigger_link_changed(struct mprot_trigger *trigger);
/* If it listens for FIS, it may have missed one. */
void mprot_trigger_doubt(struct mprot_trigger *trigger);

#endif /* _MPROT_TRIGGER_H */
