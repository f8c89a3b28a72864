/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A notify tells other routers, its targets, while one of its sources has failed: a trigger,
 * a path or a group. It sends FIS, AIS or a claim: quickly for a while after each change, and
 * then slowly. A router that hears a FIS with a trigger, and has a notify on that, relays it;
 * such routers form the reverse notification tree of draft-chang-mpls-path-protection-01,
 * whose timers t1 to t6 are named below.
 */
#ifndef _MPROT_NOTIFY_H
#define _MPROT_NOTIFY_H

#include "oam/fis.h"

struct mprot_target_conf {
	struct mprot_hop hop;
	u32 label;	/* 0 unless by UDP */
};

enum mprot_signal {
	MPROT_SIGNAL_FIS,
	MPROT_SIGNAL_AIS,
	MPROT_SIGNAL_CLAIM,
};

struct mprot_notify_conf {
	enum mprot_signal signal;
	__be32 node_id;	/* AIS; 0 to make one up */
	u32 if_num;
	u32 interval;	/* t1 */
	u32 duration;	/* t2 */
	u32 refresh;
	u32 hold_off;	/* t5 */
	u32 wtr;	/* t6 */
	u32 n_sources;
	u32 n_targets;
	struct mprot_keys *keys;
	struct mprot_obj *sources[MPROT_MAX_SOURCES];
	struct mprot_target_conf targets[];
};

struct mprot_notify_setup;

struct mprot_notify {
	struct mprot_obj obj;

	/* Changed under both RTNL and the state lock. */
	struct mprot_notify_conf *conf;
	struct mprot_notify_setup *setup;

	/* Under the state lock. */
	struct mprot_timer delay_timer;
	struct mprot_timer send_timer;
	u32 heard;		/* the sources' conditions when last settled */
	u32 repairs;		/* the sum of the targets' counts when last settled */
	u64 local_since;	/* when faults found here last came or went */
	u64 failed_since;
	u64 burst_end;
	u64 quiet_until;	/* an AIS or a claim that changes again waits until then */
	u64 bid;		/* a claim, as last sent */
	u64 if_id;		/* of the latest AIS */
	u8 withdrawals;		/* messages still to be sent that withdraw it */
	bool local_fault;	/* after hold-off and wait-to-restore */
	bool speaking;		/* its sources have been heard, so it may send */
	bool repeat;		/* its time to send has come */
	bool renewed;		/* it has another configuration */
};

static inline struct mprot_notify *mprot_notify(struct mprot_obj *obj)
{
	return container_of(obj, struct mprot_notify, obj);
}

/* Under RTNL. */
/* Returns MPROT_CHANGED, 0 or an error. */
int mprot_notify_apply(struct mprot_net *mn, const char *name, const struct mprot_notify_conf *conf,
		       struct mprot_err *err);
void mprot_notify_destroy(struct mprot_obj *obj);

/* Under the state lock. */
void mprot_notifies_settle(struct mprot_net *mn, int budget);
struct mprot_neigh *mprot_notify_neigh(const struct mprot_notify *notify, u32 target);

#endif /* _MPROT_NOTIFY_H */
