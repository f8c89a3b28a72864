/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state lock guards the run-time state of a namespace. Every input, whether a control
 * packet, a timer, a device event or a request, takes it, changes its own object, and
 * touches that object's users (see touch.h). Releasing it "settles" them: each works out
 * its new state, and may touch its own users in turn. Then the packets that became due are sent.
 *
 * BFD and the switchover need this lock too, so nobody holds it for a time that grows
 * with the configuration.
 */
#ifndef _MPROT_STATE_H
#define _MPROT_STATE_H

#include "core/net.h"

/* What the higher layers do when the lock is released. main.c installs it. */
struct mprot_state_ops {
	/* Settle all that mprot_next_touched() gives for this kind and @budget. */
	void (*settle[MPROT_KINDS])(struct mprot_net *mn, int budget);
	/* Notifies have been settled: queue the messages that they share. */
	void (*flush)(struct mprot_net *mn);
	/* Empty @packets. Not under the lock, but under RCU with bottom halves off. */
	void (*send)(struct mprot_net *mn, struct sk_buff_head *packets);
};

extern const struct mprot_state_ops *mprot_state_ops;

void mprot_state_init(struct mprot_net *mn);
/* Once every object has gone. */
void mprot_state_destroy(struct mprot_net *mn);

/* Also enters an RCU read-side section, and reads the clock into mn->now. */
void mprot_state_lock(struct mprot_net *mn) __acquires(&mn->lock) __acquires(RCU);
void mprot_state_unlock(struct mprot_net *mn) __releases(&mn->lock) __releases(RCU);

/*
 * Sleep until the backlog, if there is one, has been worked off, so that a request sees the
 * effect of all that came before it. A flood of changes or a fatal signal ends the wait early.
 */
void mprot_state_wait(struct mprot_net *mn);

/* Under the lock. Whether there may be anything to catch up with: see touch.h. */
static inline bool mprot_has_backlog(const struct mprot_net *mn)
{
	return mn->backlog.batches || mn->touched.overflowed;
}

/* Under the lock. Groups are to leave a path now, though they may not be settled for a while. */
static inline void mprot_evacuate(struct mprot_net *mn)
{
	WRITE_ONCE(mn->evacuating, true);
	mn->touched.any = true;
}

/* The same, because of a failure. *@serial is for packets to find. */
static inline void mprot_evacuate_for(struct mprot_net *mn, u64 *serial)
{
	WRITE_ONCE(*serial, ++mn->path_events);
	mprot_evacuate(mn);
}

/* If not, all groups are up to date with every failure. */
static __always_inline bool mprot_is_evacuating(const struct mprot_net *mn)
{
	/* Pairs with settle(). */
	return smp_load_acquire(&mn->evacuating);
}

/* The same, or a session is misconnected. Then packets take no short cut. */
static __always_inline bool mprot_is_wary(const struct mprot_net *mn)
{
	static_assert(MPROT_MAX_SESSIONS <= U16_MAX);
	/* As above. */
	return smp_load_acquire(&mn->wary);
}

/* Wait for whoever is sending control packets, if that may have been preempted. */
void mprot_state_hurry(struct mprot_net *mn);

#endif /* _MPROT_STATE_H */
