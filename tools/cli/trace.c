// SPDX-License-Identifier: GPL-2.0-only
/* "trace": a line for each router along an LSP. */
#include "out.h"
#include "ping.h"
#include "ping_print.h"
#include "trace.h"
#include "trace_verdict.h"

#define NSEC_PER_USEC	1000

static bool ask(void *ctx, struct echo_message *request, const uint8_t *ttls,
		struct echo_response *response)
{
	struct pinger *p = ctx;
	uint64_t deadline = pinger_now() + p->words.timeout * NSEC_PER_USEC;

	if (pinger_must_stop(p) || !pinger_send(p, request, ttls))
		return false;
	while (pinger_receive(p, deadline, response, p->arena))
		if (response->message.sequence == request->sequence)
			return true;
	return false;
}

static bool is_broken(const struct echo_message *reply, const struct echo_downstream *d)
{
	return reply->code == ECHO_CODE_SEE_DOWNSTREAM && d->code == ECHO_CODE_NO_FORWARDING;
}

static void json_way(const struct echo_downstream *d, struct mp_arena *arena)
{
	out_string("via", ADDRESS_TEXT(next_router(d)));
	ping_json_labels("labels", echo_real_labels(d, arena));
	out_number("mtu", d->mtu);
}

static void json_step(const struct echo_step *step, struct mp_arena *arena)
{
	const struct echo_message *reply = &step->response.message;

	out_open(NULL, '{');
	out_number("hop", step->number);
	if (step->expected) {
		out_open("expected", '{');
		json_way(step->expected, arena);
		out_close('}');
	}
	if (step->kind == ECHO_STEP_ANSWERED)
		ping_json_response(&step->response, arena);
	else
		out_string("status", step->kind == ECHO_STEP_SILENT ? "silent" : "hidden");
	out_flag("confirmed", step->confirmed);
	out_flag("unmapped", step->unmapped);
	out_open("next", '[');
	mp_for_each(d, &reply->downstreams) {
		out_open(NULL, '{');
		json_way(d, arena);
		out_flag("broken", is_broken(reply, d));
		out_close('}');
	}
	out_close(']');
	out_close('}');
}

static void print_answer(const struct echo_step *step, struct mp_arena *arena)
{
	const struct echo_response *r = &step->response;
	const struct neighbour *router = ping_router_of(r), *interface = &r->message.arrival.interface;
	struct mp_labels labels;

	printf("%s", ADDRESS_TEXT(router));
	if (interface->family && !neighbour_same_address(interface, router))
		printf(" (%s)", ADDRESS_TEXT(interface));
	printf("  %.3f ms  ", r->rtt / NSEC_PER_MSEC);
	if (labels_at(step, &labels, arena))
		printf("%s: ", ping_labels_text(MP_BUF, labels));
	if (!echo_is_switched(&r->message)) {
		fputs(echo_code_text(r->message.code), stdout);
		if (r->message.code != ECHO_CODE_EGRESS)
			printf(" (code %u)", r->message.code);
	} else {
		fputs("switched", stdout);
		mp_for_each(d, &r->message.downstreams)
			printf("%s to %s, %s%s", d == r->message.downstreams.items ? "" : ";",
			       ADDRESS_TEXT(next_router(d)),
			       ping_labels_text(MP_BUF, echo_real_labels(d, arena)),
			       is_broken(&r->message, d) ? ", broken" : "");
	}
	puts(step->confirmed ? " [FEC confirmed]" : step->unmapped ? " [FEC not known there]" : "");
}

static void print_step(void *ctx, const struct echo_step *step)
{
	struct pinger *p = ctx;

	if (pinger_must_stop(p))
		return;
	if (out.json)
		return json_step(step, p->arena);

	printf("%2u  ", step->number);
	if (step->kind == ECHO_STEP_ANSWERED)
		return print_answer(step, p->arena);
	putchar('*');
	if (step->expected)
		printf("  expected %s, %s", ADDRESS_TEXT(next_router(step->expected)),
		       ping_labels_text(MP_BUF, echo_real_labels(step->expected, p->arena)));
	puts(step->kind == ECHO_STEP_HIDDEN ? "; a tunnel hides it, and perhaps more" : "");
}

bool trace_target(struct pinger *p)
{
	struct echo_trace t = {
		.fecs = p->target.fecs, .first = p->target.first, .family = p->target.source.family,
		.max_hops = p->words.hops, .arena = p->arena, .ask = ask, .tell = print_step, .ctx = p,
	};
	enum echo_trace_end end;

	out_open("hops", '[');
	end = echo_trace_run(&t);
	out_close(']');
	if (!pinger_must_stop(p))
		trace_print_verdict(&t, end, p->words.size / 4 * 4);
	else if (out.json)
		out_string("result", "interrupted");
	return end == ECHO_TRACE_REACHED;
}

enum mp_status run_trace(const struct command *cmd, struct mp_parser *parser)
{
	struct pinger p;
	enum mp_status status = pinger_open(&p, cmd, parser, true);

	if (status)
		return status;
	out_open(NULL, '{');
	ping_print_target(&p, "trace");
	if (!out.json)
		printf(", %u hops max\n", (unsigned int)p.words.hops);
	status = trace_target(&p) ? MP_STATUS_OK : PING_STATUS_FAILED;
	out_close('}');
	return pinger_close(&p, status);
}
