/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A trigger is one fault bit, and whatever sets it: BFD, a message from another router, a
 * carrier, the operator. This layer knows none of those. It keeps what all kinds have in
 * common, and leaves the rest to the kind's operations, which are in oam/. A kind calls
 * mprot_trigger_report(), and that is where a switchover begins.
 */
#ifndef _MPROT_TRIGGER_H
#define _MPROT_TRIGGER_H

#include "core/listener.h"
#include "dev/neigh.h"
#include "model/signer.h"

struct mprot_trigger;

/* What the kind does not use is 0. */
struct mprot_trigger_conf {
	const struct mprot_trigger_ops *ops;
	enum mprot_trigger_type type;
	struct mprot_hop hop;
	struct mprot_addr src;
	struct mprot_addr from;
	u32 in;
	u32 label;
	u32 interval;
	u32 timeout;
	u32 window;
	u32 loss;
	u8 multiplier;
	u8 idle_diag;
	bool udp;
	bool multihop;
	u8 min_ttl;
	bool cccv;
	u8 mep[MPROT_MEP_LEN];
	u8 peer_mep[MPROT_MEP_LEN];
	struct mprot_keys *keys;
};

/* What a configuration needs. Each is optional. */
struct mprot_trigger_parts {
	const struct mprot_trigger_ops *ops;
	struct mprot_link *link;
	struct mprot_neigh *neigh;
	struct mprot_listener *listener;
	struct mprot_keys *keys;
	void *state;	/* the kind's own; freed after a grace period */
	bool got;	/* ops->get() has succeeded */
};

/* A kind of trigger. Everything is optional, but that a kind that sets its timer has @expire. */
struct mprot_trigger_ops {
	size_t state_size;
	enum mprot_listen listen;	/* for packets under conf->in, if that is given */
	u32 set_fault;			/* what the operator's "fail" reports; 0 refuses it */
	bool sends;			/* to conf->hop, which is kept resolved unless it is far */
	bool proves_path;		/* a backup is not ready while this is unheard */

	/* Under RTNL. */
	/* Fill in @key, which is zeroed, for packets that come with no label of their own. */
	void (*unlabelled_key)(const struct mprot_trigger_conf *conf, struct mprot_key *key);
	/* Whether a replace keeps the state. If not given, it does so for the same packets. */
	bool (*continues)(const struct mprot_trigger_conf *old, const struct mprot_trigger_conf *new);
	/* @self is NULL if the trigger is new. */
	int (*check)(struct mprot_net *mn, const struct mprot_trigger *self,
		     const struct mprot_trigger_conf *conf, struct mprot_err *err);
	/* See quota.h. */
	u32 (*rate)(const struct mprot_trigger_conf *conf);
	/* Whatever else a listener, and a state, need. */
	int (*get)(struct mprot_net *mn, const struct mprot_listener *listener);
	void (*put)(struct mprot_net *mn, const struct mprot_listener *listener);
	int (*init_state)(struct mprot_net *mn, void *state);
	void (*exit_state)(struct mprot_net *mn, void *state);
	/* Whether groups may announce their switches through it; if so, it has @count_groups. */
	bool (*can_announce)(const struct mprot_trigger_conf *conf);

	/* Under the state lock; the first three under the trigger's too. */
	/* Report the first condition, which is otherwise 0. @was_failed: as one of this kind. */
	void (*start)(struct mprot_trigger *trigger, bool was_failed);
	/* A replace has kept the state. */
	void (*reconfigure)(struct mprot_trigger *trigger);
	void (*stop)(struct mprot_trigger *trigger);
	void (*expire)(struct mprot_trigger *trigger);
	void (*link_changed)(struct mprot_trigger *trigger);
	/* Runs after the groups, if the trigger has touched itself or its link has news. */
	void (*settle)(struct mprot_trigger *trigger);
	/* A link has been repaired. While it was down, a message for this may have been lost. */
	void (*doubt)(struct mprot_trigger *trigger);
	/* The operator has said "clear": go back to knowing nothing. */
	void (*forget)(struct mprot_trigger *trigger);
	/* Set @rechecking until there is new proof that the path works, and look for that. */
	void (*recheck)(struct mprot_trigger *trigger);
	/* Adjust how many groups announce on it and how many of those have switched, and tell. */
	void (*count_groups)(struct mprot_trigger *trigger, int groups, int switched);
};

struct mprot_trigger {
	struct mprot_obj obj;

	/* Taken inside the state lock, or alone. A kind that works without that guards its state with it. */
	spinlock_t lock;

	/* Changed under RTNL and both of those. */
	struct mprot_link __rcu *carrier;	/* whose loss fails it: packets check that */
	struct mprot_trigger_conf conf;
	struct mprot_trigger_parts parts;
	struct mprot_ref link_ref;
	struct mprot_link_watch link_watch;

	/* What a kind may tell besides its condition. Under the state lock. */
	struct mprot_timer timer;
	struct mprot_signer signer;
	u64 bid;				/* another router's claim; see claim.h */
	bool unmonitored;			/* the peer has switched its detector off */
	u32 failed_with;			/* the faults of its last failure */

	/* Likewise, but packets read these without it, and set @fed. */
	u64 last_failure;			/* a value of mn->path_events */
	bool misconnected;			/* data under conf.in is to be dropped */
	bool rechecking;			/* see ops->recheck() */
	bool starved;				/* it has failed for want of traffic */
	bool fed;				/* traffic has come since it last looked */
};

static inline struct mprot_trigger *mprot_trigger(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_trigger, obj);
}

/* To a path, the failure of a degrade trigger is none. To users and notifies it is. */
static inline bool mprot_trigger_failed(const struct mprot_trigger *trigger)
{
	return trigger->obj.condition & (MPROT_FAULTS | MPROT_DEGRADED);
}

static inline bool mprot_trigger_can_announce(const struct mprot_trigger_conf *conf)
{
	return conf->ops->can_announce && conf->ops->can_announce(conf);
}

/* Under the state lock. Have ops->expire() called in @ns, in place of any earlier wish. */
static inline void mprot_trigger_wait(struct mprot_trigger *trigger, u64 ns)
{
	mprot_timer_set(trigger->obj.mn, &trigger->timer, trigger->obj.mn->now + ns);
}

static inline void mprot_trigger_end_wait(struct mprot_trigger *trigger)
{
	mprot_timer_stop(trigger->obj.mn, &trigger->timer);
}

/* Under the state lock, for one that can announce: see ops->count_groups(). */
static inline void mprot_trigger_count_groups(struct mprot_trigger *trigger, int groups,
					      int switched)
{
	trigger->conf.ops->count_groups(trigger, groups, switched);
}

/* Under RTNL. */
/* Returns MPROT_CHANGED, 0 or an error. */
int mprot_trigger_apply(struct mprot_net *mn, const char *name,
			const struct mprot_trigger_conf *conf, struct mprot_err *err);
int mprot_trigger_set(struct mprot_trigger *trigger, bool failed, struct mprot_err *err);
void mprot_trigger_destroy(struct mprot_obj *obj);
/* The key of its packets, with the device's real name. Returns false if it takes none. */
bool mprot_trigger_key(struct mprot_net *mn, const struct mprot_trigger_conf *conf,
		       struct mprot_key *key);
/* For a kind of which no two may take the same packets. @work is what the other "already" does. */
int mprot_trigger_check_rival(struct mprot_net *mn, const struct mprot_trigger *self,
			      const struct mprot_trigger_conf *conf, const char *work,
			      struct mprot_err *err);
/* Whether a packet for one is a packet for the other. */
bool mprot_triggers_hear_alike(const struct mprot_trigger_conf *a,
			       const struct mprot_trigger_conf *b);

/* Under the state lock. */
void mprot_trigger_report(struct mprot_trigger *trigger, u32 condition, enum mprot_cause cause);
void mprot_trigger_doubt(struct mprot_trigger *trigger);
void mprot_triggers_settle(struct mprot_net *mn, int budget);

#endif /* _MPROT_TRIGGER_H */
