/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The timers of BFD sessions. Each CPU has a pacer, with an hrtimer and a queue, which serves
 * sessions of any namespace, and a second for those of user namespaces. A new session joins a pacer
 * of the CPU that has least to do, and stays with it.
 * So sessions on different CPUs share no lock, and none waits for a namespace's state lock.
 *
 * Each pacer also has a governor, which slows its sessions down rather than let them be late.
 */
#ifndef _MPROT_PACER_H
#define _MPROT_PACER_H

#include "core/wheel.h"
#include "proto/governor.h"

struct mprot_pacer;
struct net;

/* A session's place with its pacer. It must outlast its leaving by a grace period. */
struct mprot_pace {
	struct mprot_wheel_entry entry;
	struct mprot_pacer *pacer;
	u32 rate;
};

/*
 * @wake is called under RCU with bottom halves off, and no lock. It may come early, or just
 * after the session has left. The time is @tick->end. It fills in what @tick has on sessions.
 */
int mprot_pacers_init(void (*wake)(struct mprot_pace *pace, struct mprot_tick *tick));
/* Once every session has left. */
void mprot_pacers_exit(void);

/* With bottom halves off. These three are under RTNL as well. @rate is in packets a second. */
void mprot_pace_join(struct mprot_pace *pace, const struct net *net);
void mprot_pace_set_rate(struct mprot_pace *pace, u32 rate);
void mprot_pace_leave(struct mprot_pace *pace);
/* Have it woken at @time of CLOCK_MONOTONIC, or before. */
void mprot_pace_wake_by(struct mprot_pace *pace, u64 time);
/* See mprot_governor_interval(). */
u32 mprot_pace_interval(const struct mprot_pace *pace, u32 wanted, u32 present);
unsigned int mprot_pace_cpu(const struct mprot_pace *pace);

#endif /* _MPROT_PACER_H */
