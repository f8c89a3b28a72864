// SPDX-License-Identifier: GPL-2.0-only
/*
 * The tracer against the responder, along random LSPs through a row of routers. Router 0 traces,
 * and the last is the egress. Packets are forwarded here, with a TTL in each label.
 */
#include "echo/trace.h"
#include "echo_router.h"

#define MAX_ROUTERS	12
#define ROUNDS		3000
#define FEC		"ldp 192.0.2.200"

static struct model routers[MAX_ROUTERS];
static bool silent[MAX_ROUTERS];
static bool uniform;	/* a pop copies the TTL down, which Linux does not */
static bool has_far_tunnel;
static int last;
static struct echo_trace trace;

struct packet {
	uint32_t count, label[8];	/* the top one is last */
	uint8_t ttl[8];
};

static void push(struct packet *p, uint32_t label, uint8_t ttl)
{
	p->label[p->count] = label;
	p->ttl[p->count++] = ttl;
}

/* Of several rules, every flow takes the last. */
static const struct rule *rule_of(int router, uint32_t label)
{
	const struct rule *found = NULL;

	mp_for_each(rule, &routers[router].rules)
		if (rule->label == label)
			found = rule;
	return found;
}

/* Returns the next router; HERE if this one is to answer; or -1 if it drops the packet. */
static int forward(int router, struct packet *p)
{
	while (p->count) {
		uint32_t label = p->label[--p->count];
		uint8_t ttl = p->ttl[p->count];
		const struct rule *rule = label ? rule_of(router, label) : NULL;
		int next = rule ? rule->next : HERE;

		if (ttl <= 1)
			return HERE;
		if (label && !rule)
			return -1;
		if (uniform && p->count)
			p->ttl[p->count - 1] = ttl - (next != HERE);
		if (next == HERE)
			continue;
		for (uint32_t i = rule->hop.labels.count; i--;)
			push(p, rule->hop.labels.items[i], ttl - 1);
		return next;
	}
	return HERE;
}

static bool ask(void *ctx __always_unused, struct echo_message *request, const uint8_t *ttls,
		struct echo_response *response)
{
	struct mp_labels labels = echo_real_labels(&trace.first, &arena);
	struct echo_arrival arrival = { .index = ETH0, .family = AF_INET };
	struct packet p = { 0 }, came;
	struct echo_message read;
	int at, next = 1;

	for (uint32_t i = labels.count; i--;)
		push(&p, labels.items[i], ttls[i]);
	do {
		at = next;
		came = p;
		next = forward(at, &p);
	} while (next > 0);
	if (next < 0 || silent[at])
		return false;

	while (came.count--)
		*mp_append(&arena, &arrival.stack) =
			ECHO_LSE(came.label[came.count], 0, !came.count, came.ttl[came.count]);
	request->version = ECHO_VERSION;
	request->type = ECHO_REQUEST;
	request->reply_mode = ECHO_MODE_UDP;
	read = over_the_wire(request);
	CHECK_EQ(echo_answer(&routers[at].view, &arrival, &read, ECHO_WELL_FORMED, &response->message,
			     &arena), ECHO_ANSWERED);
	response->message = over_the_wire(&response->message);
	return true;
}

/* The LSP's label at router N is 100 + N, and a tunnel's 9000 + N; or none, or explicit null. */
static const char *final_label(int router, uint32_t label, uint32_t style)
{
	if (style == 2)
		model_add(&routers[router], label, "", HERE);
	return style == 2 ? numbered("", label, "") : style ? "0" : "";
}

static void add_tunnel(int from, int to, const char *inner)
{
	const char *end = final_label(to, 9000 + to, check_random_below(3));
	char as[32];

	snprintf(as, sizeof(as), "%d/%s", 9001 + from, inner);
	model_add(&routers[from], 100 + from, as, from + 1)->pushed = 1;
	for (int i = from + 1; i < to; i++)
		model_add(&routers[i], 9000 + i, i + 1 < to ? numbered("", 9001 + i, "") : end, i + 1);
	has_far_tunnel |= from && *inner;
}

static void invent(bool tunnels)
{
	const char *end;
	struct echo_outcome outcome;
	uint32_t first = 100;

	mp_arena_reuse(&arena);
	last = 2 + check_random_below(MAX_ROUTERS - 2);
	uniform = check_random_below(2);
	has_far_tunnel = false;
	memset(silent, 0, sizeof(silent));
	for (int i = 0; i <= last; i++) {
		model_start(&routers[i], i);
		if (i < last)
			map(&routers[i].mappings, numbered(FEC " label ", 100 + i, ""));
	}
	end = final_label(last, 100 + last, check_random_below(3));
	map(&routers[last].mappings, *end ? numbered(FEC " label ", atoi(end), " egress") : FEC " egress");

	for (int at = 0, to; at < last; at = to) {
		const char *as;

		to = at + 1 + (tunnels && !check_random_below(3) ? check_random_below(last - at) : 0);
		as = to < last ? numbered("", 100 + to, "") : end;
		if (to > at + 1) {
			add_tunnel(at, to, as);
			continue;
		}
		if (at && !check_random_below(4))
			model_add(&routers[at], 100 + at, "777", 99);
		model_add(&routers[at], 100 + at, as, to);
	}

	trace = (struct echo_trace){ .family = AF_INET, .max_hops = 30, .arena = &arena, .ask = ask };
	*mp_append(&arena, &trace.fecs) = fec_of(FEC);
	CHECK(echo_follow(&routers[0].view, (struct mp_labels){ &first, 1 }, true, &outcome, &arena));
	echo_describe(&trace.first, &outcome, outcome.hops.items, trace.fecs.items, NULL, AF_INET, &arena);
}

static int router_of(const struct echo_step *step)
{
	return step->response.message.arrival.router.v6.s6_addr[3];
}

static const struct echo_step *last_step(void)
{
	return &trace.steps.items[trace.steps.count - 1];
}

static void check_reached(int round)
{
	enum echo_trace_end end = echo_trace_run(&trace);

	CHECK_MSG(end == ECHO_TRACE_REACHED, "round %d ends with %d, code %u at router %d", round, end,
		  last_step()->response.message.code, router_of(last_step()));
	CHECK(router_of(last_step()) == last && last_step()->confirmed);
}

static void check_every_router_is_listed(int round)
{
	CHECK_MSG(trace.steps.count == (uint32_t)last, "round %d has %u hops of %d", round,
		  trace.steps.count, last);
	mp_for_each(step, &trace.steps)
		CHECK_MSG(silent[step->number] ? step->kind == ECHO_STEP_SILENT :
						 router_of(step) == (int)step->number,
			  "round %d, hop %u", round, step->number);
}

TEST(a_sound_lsp_is_traced_to_its_egress)
{
	int hidden = 0;

	for (int round = 0; round < ROUNDS; round++) {
		invent(true);
		check_reached(round);
		if (uniform || !has_far_tunnel)
			check_every_router_is_listed(round);
		mp_for_each(step, &trace.steps)
			hidden += step->kind == ECHO_STEP_HIDDEN;
	}
	CHECK(hidden > 0);
}

TEST(every_router_outside_a_tunnel_confirms_the_fec)
{
	for (int round = 0; round < ROUNDS; round++) {
		invent(true);
		uniform = true;
		check_reached(round);
		mp_for_each(step, &trace.steps)
			if (rule_of(step->number, 100 + step->number))
				CHECK_MSG(step->confirmed, "round %d, hop %u", round, step->number);
	}
}

TEST(silent_routers_are_passed)
{
	for (int round = 0; round < ROUNDS; round++) {
		int first, count;

		invent(true);
		first = 1 + check_random_below(last - 1);
		count = 1 + check_random_below(ECHO_TRACE_SILENCE - 1);
		for (int i = first; i < first + count && i < last; i++)
			silent[i] = true;
		if (has_far_tunnel && !uniform)
			continue;
		check_reached(round);
		if (uniform || trace.first.labels.count == 1)
			check_every_router_is_listed(round);
		for (int i = 1; i <= last; i++) {
			bool listed = silent[i];

			mp_for_each(step, &trace.steps)
				listed |= router_of(step) == i;
			CHECK_MSG(listed, "round %d lacks router %d", round, i);
		}
	}
}

TEST(no_router_inside_a_silent_routers_tunnel_confirms_the_fec)
{
	for (int round = 0; round < ROUNDS; round++) {
		invent(true);
		uniform = true;
		silent[1 + check_random_below(last - 1)] = true;
		check_reached(round);
		mp_for_each(step, &trace.steps) {
			int router = router_of(step);

			if (step->confirmed && router != last)
				CHECK_MSG(rule_of(router, 100 + router), "round %d, router %d", round, router);
		}
	}
}

/* Picks a rule by which a router between the ends forwards. */
static struct rule *random_rule(int *router)
{
	*router = 1 + check_random_below(last - 1);
	return &routers[*router].rules.items[routers[*router].rules.count - 1];
}

TEST(a_missing_label_is_found)
{
	for (int round = 0; round < ROUNDS; round++) {
		const struct echo_message *reply;
		uint32_t label;
		int router;

		invent(true);
		label = random_rule(&router)->label;
		mp_for_each(rule, &routers[router].rules)
			rule->label += rule->label == label ? 50 : 0;
		if (has_far_tunnel && !uniform) {
			CHECK(echo_trace_run(&trace) != ECHO_TRACE_REACHED);
			continue;
		}
		CHECK_EQ(echo_trace_run(&trace), ECHO_TRACE_FAULT);
		reply = &last_step()->response.message;
		CHECK(router_of(last_step()) == router && reply->code == ECHO_CODE_NO_LABEL);
		CHECK_EQ(ECHO_LSE_LABEL(reply->arrival_stack.items[reply->arrival_stack.count - reply->subcode]),
			 label);
	}
}

TEST(an_lsp_that_ends_early_is_never_sound)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct rule *rule;
		int router;

		invent(false);
		rule = random_rule(&router);
		routers[router].rules.items = rule;
		routers[router].rules.count = 1;
		rule->next = HERE;
		rule->hop.labels.count = 0;
		silent[1] = router > 1 && check_random_below(2);
		CHECK_EQ(echo_trace_run(&trace), ECHO_TRACE_FAULT);
		CHECK_EQ(router_of(last_step()), router);
		CHECK_EQ(last_step()->response.message.code, ECHO_CODE_WRONG_LABEL);
	}
}

TEST(routers_that_know_no_fec_are_passed)
{
	for (int round = 0; round < ROUNDS; round++) {
		int router;

		invent(false);
		random_rule(&router);
		echo_mappings_free(&routers[router].mappings);
		check_reached(round);
		mp_for_each(step, &trace.steps) {
			CHECK_EQ(step->unmapped, (int)step->number == router);
			CHECK_EQ(step->confirmed, !step->unmapped);
		}
	}
}

TEST(a_loop_and_a_dead_end_end_the_trace)
{
	do
		invent(false);
	while (last < 8);
	routers[2].rules.count = 0;
	model_add(&routers[2], 102, "101", 1);
	CHECK_EQ(echo_trace_run(&trace), ECHO_TRACE_TOO_LONG);
	CHECK_EQ(trace.steps.count, 30);

	silent[2] = true;
	routers[2].rules.count = 0;
	trace.steps.count = 0;
	CHECK_EQ(echo_trace_run(&trace), ECHO_TRACE_SILENT);
	CHECK_EQ(trace.steps.count, 1 + ECHO_TRACE_SILENCE);
}
