// SPDX-License-Identifier: GPL-2.0-only

#include <linux/interrupt.h>
#include <linux/moduleparam.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>
#include <linux/sched/isolation.h>
#include <linux/smp.h>

#include "core/compat.h"
#include "oam/pacer.h"

/*
 * Between two ticks a device may receive only NAPI_POLL_WEIGHT packets. Peers send as many as we do, and
 * some answers besides. If the ticks took more, the receive queue would overflow while they were on time.
 */
#define TICK_SESSIONS	(NAPI_POLL_WEIGHT / 2)

/* See mprot_pacer_fire(). */
#define NUDGE		(100 * NSEC_PER_USEC)

struct mprot_pacer {
	struct hrtimer timer;
	struct tasklet_struct tasklet;
	call_single_data_t call;
	unsigned int cpu;		/* its own, unless bfd_cpus lacks that */
	u64 rate;			/* under RTNL, like the next */
	u64 peak_rate;			/* since the governor was last relieved */

	spinlock_t lock;		/* guards the rest */
	u64 last_tick;
	unsigned int last_cpu;		/* that it ran on; also read without the lock */
	u64 due;			/* of the next tick, or 0 during one; also read by come_home() */
	struct mprot_governor governor;	/* also read without the lock */
	struct mprot_wheel wheel;
};

/* What a user namespace does to its packets must not slow the host's sessions down. */
enum { HOST, TENANTS, CLASSES };

struct cpu_pacers {
	struct mprot_pacer of[CLASSES];
};

static struct cpu_pacers __percpu *pacers;
static void (*wake_session)(struct mprot_pace *pace, struct mprot_tick *tick) __ro_after_init;

/* Under RTNL. Empty until it is set, or the module has been initialised. */
static struct cpumask bfd_cpus;

static void start_timer(struct mprot_pacer *pacer, u64 due)
{
	hrtimer_start(&pacer->timer, due, HRTIMER_MODE_ABS_PINNED);
}

/*
 * When softirqs are busy the kernel leaves them to ksoftirqd, which may have to wait milliseconds
 * for the CPU. But it also runs them after any interrupt. So the timer is a hard one, and keeps
 * firing until its tick has run.
 */
static enum hrtimer_restart mprot_pacer_fire(struct hrtimer *timer)
{
	struct mprot_pacer *pacer = container_of(timer, struct mprot_pacer, timer);

	start_timer(pacer, ktime_get_ns() + NUDGE);
	tasklet_schedule(&pacer->tasklet);
	return HRTIMER_NORESTART;
}

/* In an interrupt, and so without the lock. An earlier time that is set meanwhile must stand. */
static void come_home(void *info)
{
	struct mprot_pacer *pacer = info;
	u64 due;

	/* Pairs with program(): if that found this call still pending, its time is seen here. */
	smp_mb();
	do {
		due = READ_ONCE(pacer->due);
		start_timer(pacer, due);
	} while (due != READ_ONCE(pacer->due));
}

/*
 * An hrtimer runs on the CPU that started it. While the pacer's is offline any other will do, and
 * the first tick after its return brings the timer back.
 */
static void program(struct mprot_pacer *pacer, u64 due)
{
	unsigned int cpu = READ_ONCE(pacer->cpu);

	WRITE_ONCE(pacer->due, due);
	if (cpu != smp_processor_id() && cpu_online(cpu)) {
		/* Pairs with come_home(). */
		smp_mb();
		if (smp_call_function_single_async(cpu, &pacer->call) != -ENXIO)
			return;
	}
	start_timer(pacer, due);
}

void mprot_pace_wake_by(struct mprot_pace *pace, u64 time)
{
	struct mprot_pacer *pacer = pace->pacer;
	bool queued;

	spin_lock(&pacer->lock);
	queued = mprot_wheel_has(&pace->entry);
	if (!queued || time < pace->entry.node.expires) {
		if (queued)
			mprot_wheel_del(&pacer->wheel, &pace->entry);
		mprot_wheel_add(&pacer->wheel, &pace->entry, time, pacer->last_tick);
		if (time < pacer->due)
			program(pacer, time);
	}
	spin_unlock(&pacer->lock);
}

/* Returns the first that is left, if any. */
static struct mprot_wheel_entry *wake_due(struct mprot_pacer *pacer, struct mprot_tick *tick)
	__must_hold(&pacer->lock)
{
	struct mprot_wheel_entry *entry;
	int woken = 0;

	while ((entry = mprot_wheel_first(&pacer->wheel)) && entry->node.expires <= tick->end &&
	       woken < TICK_SESSIONS) {
		if (!woken++)
			tick->due = entry->node.expires;
		mprot_wheel_del(&pacer->wheel, entry);
		spin_unlock(&pacer->lock);

		wake_session(container_of(entry, struct mprot_pace, entry), tick);
		tick->end = ktime_get_ns();
		spin_lock(&pacer->lock);
	}
	return entry;
}

static void mprot_pacer_tick(struct tasklet_struct *tasklet)
{
	struct mprot_pacer *pacer = container_of(tasklet, struct mprot_pacer, tasklet);
	struct mprot_tick tick = { .fastest = U32_MAX };
	struct mprot_wheel_entry *next;

	rcu_read_lock();
	spin_lock(&pacer->lock);
	WRITE_ONCE(pacer->due, 0);
	tick.start = ktime_get_ns();
	tick.end = tick.start;
	pacer->last_tick = tick.start;
	WRITE_ONCE(pacer->last_cpu, smp_processor_id());
	tick.floor = pacer->governor.floor;
	next = wake_due(pacer, &tick);
	if (tick.fastest != U32_MAX)
		mprot_governor_tick(&pacer->governor, &tick);

	if (next) {
		program(pacer, next->node.expires);
	} else {
		WRITE_ONCE(pacer->due, KTIME_MAX);
		hrtimer_try_to_cancel(&pacer->timer);
	}
	spin_unlock(&pacer->lock);
	rcu_read_unlock();
}

static u64 rate_on(unsigned int cpu)
{
	return per_cpu_ptr(pacers, cpu)->of[HOST].rate + per_cpu_ptr(pacers, cpu)->of[TENANTS].rate;
}

static unsigned int least_busy(void)
{
	unsigned int cpu, best = cpumask_first(&bfd_cpus);

	for_each_cpu_and(cpu, &bfd_cpus, cpu_online_mask)
		if (!cpu_online(best) || rate_on(cpu) < rate_on(best))
			best = cpu;
	return best;
}

void mprot_pace_join(struct mprot_pace *pace, const struct net *net)
{
	ASSERT_RTNL();

	mprot_wheel_entry_init(&pace->entry);
	pace->pacer = &per_cpu_ptr(pacers, least_busy())->of[net->user_ns == &init_user_ns ? HOST : TENANTS];
}

void mprot_pace_set_rate(struct mprot_pace *pace, u32 rate)
{
	struct mprot_pacer *pacer = pace->pacer;

	ASSERT_RTNL();

	pacer->rate += (s64)rate - pace->rate;
	pace->rate = rate;
	pacer->peak_rate = max(pacer->peak_rate, pacer->rate);
	if (4 * pacer->rate > 3 * pacer->peak_rate)
		return;

	pacer->peak_rate = pacer->rate;
	spin_lock(&pacer->lock);
	mprot_governor_relieve(&pacer->governor);
	spin_unlock(&pacer->lock);
}

void mprot_pace_leave(struct mprot_pace *pace)
{
	struct mprot_pacer *pacer = pace->pacer;

	mprot_pace_set_rate(pace, 0);
	spin_lock(&pacer->lock);
	if (mprot_wheel_has(&pace->entry))
		mprot_wheel_del(&pacer->wheel, &pace->entry);
	if (!pacer->rate)
		pacer->governor = (struct mprot_governor){};
	spin_unlock(&pacer->lock);
}

u32 mprot_pace_interval(const struct mprot_pace *pace, u32 wanted, u32 present)
{
	/* An answer that is out of date is put right when the session is next woken. */
	return data_race(mprot_governor_interval(&pace->pacer->governor, wanted, present));
}

unsigned int mprot_pace_cpu(const struct mprot_pace *pace)
{
	unsigned int cpu = READ_ONCE(pace->pacer->cpu);

	return cpu_online(cpu) ? cpu : READ_ONCE(pace->pacer->last_cpu);
}

/* A pacer whose CPU is no longer allowed takes its sessions to one that is, at its next tick. */
static void place_pacers(void)
{
	unsigned int cpu, guests = 0;

	for_each_possible_cpu(cpu) {
		unsigned int host = cpu;

		if (!cpumask_test_cpu(cpu, &bfd_cpus))
			host = cpumask_nth(guests++ % cpumask_weight(&bfd_cpus), &bfd_cpus);
		WRITE_ONCE(per_cpu_ptr(pacers, cpu)->of[HOST].cpu, host);
		WRITE_ONCE(per_cpu_ptr(pacers, cpu)->of[TENANTS].cpu, host);
	}
}

static int set_bfd_cpus(const char *text, const struct kernel_param *param)
{
	cpumask_var_t cpus;
	int ret;

	if (!zalloc_cpumask_var(&cpus, GFP_KERNEL))
		return -ENOMEM;

	ret = cpulist_parse(text, cpus);
	if (!ret && !cpumask_intersects(cpus, cpu_online_mask))
		ret = -EINVAL;
	if (!ret) {
		rtnl_lock();
		cpumask_and(&bfd_cpus, cpus, cpu_possible_mask);
		if (pacers)
			place_pacers();
		rtnl_unlock();
	}
	free_cpumask_var(cpus);
	return ret;
}

/* The parameters' own lock keeps writers out. */
static int get_bfd_cpus(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%*pbl\n", cpumask_pr_args(&bfd_cpus));
}

static const struct kernel_param_ops bfd_cpus_ops = {
	.set = set_bfd_cpus,
	.get = get_bfd_cpus,
};

module_param_cb(bfd_cpus, &bfd_cpus_ops, NULL, 0644);
MODULE_PARM_DESC(bfd_cpus, "The CPUs that send BFD packets, as in 0-3,8; by default all that are not isolated");

static void pacer_init(struct mprot_pacer *pacer)
{
	spin_lock_init(&pacer->lock);
	mprot_wheel_init(&pacer->wheel);
	pacer->due = KTIME_MAX;
	hrtimer_setup(&pacer->timer, mprot_pacer_fire, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_PINNED);
	tasklet_setup(&pacer->tasklet, mprot_pacer_tick);
	INIT_CSD(&pacer->call, come_home, pacer);
}

static void pacer_stop(struct mprot_pacer *pacer)
{
	hrtimer_cancel(&pacer->timer);
	tasklet_kill(&pacer->tasklet);
}

int mprot_pacers_init(void (*wake)(struct mprot_pace *pace, struct mprot_tick *tick))
{
	struct cpu_pacers __percpu *all = alloc_percpu(struct cpu_pacers);
	unsigned int cpu;

	if (!all)
		return -ENOMEM;

	wake_session = wake;
	for_each_possible_cpu(cpu) {
		pacer_init(&per_cpu_ptr(all, cpu)->of[HOST]);
		pacer_init(&per_cpu_ptr(all, cpu)->of[TENANTS]);
	}

	rtnl_lock();
	if (cpumask_empty(&bfd_cpus) &&
	    !cpumask_and(&bfd_cpus, housekeeping_cpumask(HK_TYPE_DOMAIN), housekeeping_cpumask(HK_TYPE_TIMER)))
		cpumask_copy(&bfd_cpus, cpu_possible_mask);
	pacers = all;
	place_pacers();
	rtnl_unlock();
	return 0;
}

void mprot_pacers_exit(void)
{
	struct cpu_pacers __percpu *all = pacers;
	unsigned int cpu;

	rtnl_lock();
	pacers = NULL;
	rtnl_unlock();

	/* A call to come_home() that is still on its way has begun after the first, and ended after the second. */
	kick_all_cpus_sync();
	synchronize_rcu();
	for_each_possible_cpu(cpu) {
		pacer_stop(&per_cpu_ptr(all, cpu)->of[HOST]);
		pacer_stop(&per_cpu_ptr(all, cpu)->of[TENANTS]);
	}
	free_percpu(all);
}
