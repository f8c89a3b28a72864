/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Turns the counters of RFC 6374's responses into a rate of loss in each direction, and that
 * into a verdict. The window slides in steps, which are counted in queries and not in time, so
 * a stall of our own changes nothing.
 *
 * Pure: it has no timers or I/O, and is also built in userspace.
 */
#ifndef _MPROT_METER_H
#define _MPROT_METER_H

#include <linux/types.h>

#define MPROT_METER_STEPS	10

enum mprot_direction {
	MPROT_TX,
	MPROT_RX,
	MPROT_DIRECTIONS
};

enum mprot_meter_verdict {
	MPROT_METER_UNDECIDED,	/* whatever held before still does */
	MPROT_METER_LOW,
	MPROT_METER_HIGH,
	MPROT_METER_SILENT,	/* the peer has stopped answering */
};

/* From one response. 32 bits serve whatever the peer's counters have (section 4.2.6). */
struct mprot_reading {
	u32 sent[MPROT_DIRECTIONS];
	u32 received[MPROT_DIRECTIONS];
};

struct mprot_loss_tally {
	s64 sent;
	s64 lost;
};

struct mprot_flow_meter {
	struct mprot_loss_tally now;
	struct mprot_loss_tally least;	/* the one that had the least loss in this step */
	struct mprot_loss_tally steps[MPROT_METER_STEPS + 1];	/* those of the last, newest first */
	struct mprot_loss_tally total;	/* for users: never falls */
	u32 loss;			/* parts per million */
};

/* Starts zeroed, and configured. */
struct mprot_meter {
	u32 threshold;		/* parts per million */
	u32 step_queries;
	u32 patience;		/* queries in a row without an answer that mean silence */

	struct mprot_flow_meter flows[MPROT_DIRECTIONS];
	struct mprot_reading last;
	u64 delay_sum;
	u32 n_delays;
	u32 delay;		/* microseconds; the mean of the last step that had any */
	u32 queries;		/* in this step */
	u32 unanswered;
	u8 n_steps;		/* that are filled in */
	bool has_last;
	bool has_least;
	bool has_delay;
	bool heard;		/* the peer answers */
};

/* How many queries make a window for @threshold. */
u32 mprot_meter_queries(u32 threshold);

/* Begins a new window. @interval is between queries, in microseconds. */
void mprot_meter_configure(struct mprot_meter *meter, u32 threshold, u32 interval);
/* The peer has gone, or has said that it will. */
void mprot_meter_reset(struct mprot_meter *meter);

/* A response has come. @reading is NULL if it has no data, and @delay_ns negative if unknown. */
void mprot_meter_response(struct mprot_meter *meter, const struct mprot_reading *reading,
			  s64 delay_ns);
/* A query is due. */
enum mprot_meter_verdict mprot_meter_query(struct mprot_meter *meter);

static inline bool mprot_meter_knows_loss(const struct mprot_meter *meter)
{
	return meter->n_steps > 1;
}

#endif /* _MPROT_METER_H */
