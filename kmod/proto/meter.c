// SPDX-License-Identifier: GPL-2.0-only

#include <linux/math64.h>
#include <linux/minmax.h>

#include "proto/meter.h"

#define MILLION		1000000

/* At the threshold a window loses this many queries. With fewer, chance would decide. */
#define LOST_AT_THRESHOLD	5
#define MIN_STEP_QUERIES	10U
/* A link is clean again at this fraction of the threshold. */
#define HYSTERESIS		4

#define MIN_PATIENCE		20U

/* Section 4.2.10: counters that move further than these between two responses have been reset. */
#define MAX_MISORDER		1024
#define MAX_SENT		(1 << 24)

u32 mprot_meter_queries(u32 threshold)
{
	u32 step = (LOST_AT_THRESHOLD * MILLION / MPROT_METER_STEPS + threshold - 1) / threshold;

	return max(step, MIN_STEP_QUERIES) * MPROT_METER_STEPS;
}

static void begin_step(struct mprot_meter *meter)
{
	meter->queries = 0;
	meter->has_least = false;
	meter->delay_sum = 0;
	meter->n_delays = 0;
}

void mprot_meter_configure(struct mprot_meter *meter, u32 threshold, u32 interval)
{
	meter->threshold = threshold;
	meter->step_queries = mprot_meter_queries(threshold) / MPROT_METER_STEPS;
	meter->patience = max(MILLION / interval, MIN_PATIENCE);
	meter->n_steps = 0;
	begin_step(meter);
}

void mprot_meter_reset(struct mprot_meter *meter)
{
	meter->heard = false;
	meter->has_last = false;
	meter->has_delay = false;
	meter->n_steps = 0;
	begin_step(meter);
}

/* Section 2.2. Returns false if the interval is unmeasurable. */
static bool subtract(const struct mprot_reading *last, const struct mprot_reading *reading,
		     struct mprot_loss_tally *since)
{
	int i;

	for (i = 0; i < MPROT_DIRECTIONS; i++) {
		s64 sent = (s32)(reading->sent[i] - last->sent[i]);
		s64 received = (s32)(reading->received[i] - last->received[i]);

		if (sent < -MAX_MISORDER || sent > MAX_SENT || received < -MAX_MISORDER ||
		    received > sent + MAX_MISORDER)
			return false;
		since[i] = (struct mprot_loss_tally){ sent, sent - received };
	}
	return true;
}

/*
 * A message that has been overtaken looks lost until it arrives. What is really lost stays so.
 * Therefore a step is represented by its least loss.
 */
static void add_up(struct mprot_meter *meter, const struct mprot_loss_tally *since)
{
	int i;

	for (i = 0; i < MPROT_DIRECTIONS; i++) {
		struct mprot_flow_meter *flow = &meter->flows[i];

		flow->now.sent += since[i].sent;
		flow->now.lost += since[i].lost;
		if (!meter->has_least || flow->now.lost <= flow->least.lost)
			flow->least = flow->now;
	}
	meter->has_least = true;
}

void mprot_meter_response(struct mprot_meter *meter, const struct mprot_reading *reading,
			  s64 delay_ns)
{
	struct mprot_loss_tally since[MPROT_DIRECTIONS];

	meter->heard = true;
	meter->unanswered = 0;
	if (!reading) {
		meter->has_last = false;
		return;
	}

	if (delay_ns >= 0) {
		meter->delay_sum += delay_ns;
		meter->n_delays++;
	}
	/* It has been overtaken by the response to a later query. */
	if (meter->has_last && (s32)(reading->sent[MPROT_TX] - meter->last.sent[MPROT_TX]) <= 0)
		return;

	/* What was misordered across a gap in the counters is never made good, so no window spans one. */
	if (meter->has_last && subtract(&meter->last, reading, since)) {
		add_up(meter, since);
	} else {
		meter->n_steps = 0;
		meter->has_least = false;
	}
	meter->last = *reading;
	meter->has_last = true;
}

/* Returns the loss of a whole window, as if none had been lost before the steps that there are. */
static u32 slide(struct mprot_flow_meter *flow, u8 n_steps, u32 least_sent)
{
	s64 sent, lost;
	int i;

	for (i = n_steps - 1; i; i--)
		flow->steps[i] = flow->steps[i - 1];
	flow->steps[0] = flow->least;
	flow->total.sent = max(flow->total.sent, flow->least.sent);
	flow->total.lost = max(flow->total.lost, flow->least.lost);

	sent = max_t(s64, flow->least.sent - flow->steps[n_steps - 1].sent, 1);
	lost = max_t(s64, flow->least.lost - flow->steps[n_steps - 1].lost, 0);
	lost = min(lost, sent);
	flow->loss = div64_u64(lost * MILLION, sent);
	return div64_u64(lost * MILLION, max_t(s64, sent, least_sent));
}

static enum mprot_meter_verdict end_step(struct mprot_meter *meter)
{
	u32 loss = 0;
	int i;

	if (meter->n_delays) {
		meter->delay = div64_u64(meter->delay_sum, 1000ULL * meter->n_delays);
		meter->has_delay = true;
	}
	if (!meter->has_least)
		return MPROT_METER_UNDECIDED;

	if (meter->n_steps <= MPROT_METER_STEPS)
		meter->n_steps++;
	for (i = 0; i < MPROT_DIRECTIONS; i++) {
		u32 own = slide(&meter->flows[i], meter->n_steps,
				meter->step_queries * MPROT_METER_STEPS);

		loss = max(loss, own);
	}

	if (loss > meter->threshold)
		return MPROT_METER_HIGH;
	if (loss <= meter->threshold / HYSTERESIS && meter->n_steps > MPROT_METER_STEPS)
		return MPROT_METER_LOW;
	return MPROT_METER_UNDECIDED;
}

enum mprot_meter_verdict mprot_meter_query(struct mprot_meter *meter)
{
	enum mprot_meter_verdict verdict;

	if (!meter->heard)
		return MPROT_METER_UNDECIDED;
	if (meter->unanswered++ >= meter->patience) {
		mprot_meter_reset(meter);
		return MPROT_METER_SILENT;
	}
	if (++meter->queries < meter->step_queries)
		return MPROT_METER_UNDECIDED;

	verdict = end_step(meter);
	begin_step(meter);
	return verdict;
}
