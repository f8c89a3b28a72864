// SPDX-License-Identifier: GPL-2.0-only
#include "out.h"
#include "ping_print.h"
#include "trace_verdict.h"

/* A router, and the label that it acts on. */
struct place {
	uint32_t hop;
	const struct neighbour *router;		/* NULL if it is not known */
	bool has_label;
	uint32_t label;
	uint32_t mtu;				/* of the link to it, if the requests exceed that */
};

const struct neighbour *next_router(const struct echo_downstream *d)
{
	return d->link.interface.family ? &d->link.interface : &d->link.router;
}

bool labels_at(const struct echo_step *step, struct mp_labels *labels, struct mp_arena *arena)
{
	if (ping_labels_of(&step->response, labels, arena))
		return true;
	if (step->expected)
		*labels = echo_real_labels(step->expected, arena);
	return step->expected;
}

/* These have the depth of a label as their subcode, and the others that of a FEC. */
static bool names_label(uint8_t code)
{
	return code == ECHO_CODE_NO_LABEL || code == ECHO_CODE_NO_FORWARDING ||
	       code == ECHO_CODE_MISMATCH || code == ECHO_CODE_SWITCHED;
}

static struct place place_of(const struct echo_step *step, struct mp_arena *arena)
{
	const struct echo_message *reply = &step->response.message;
	struct place place = { .hop = step->number };
	struct mp_labels labels;
	uint32_t i = 0;

	if (step->kind == ECHO_STEP_ANSWERED)
		place.router = ping_router_of(&step->response);
	else if (step->expected)
		place.router = next_router(step->expected);

	place.has_label = labels_at(step, &labels, arena) && labels.count;
	if (!place.has_label)
		return place;
	if (reply->subcode && reply->subcode <= labels.count &&
	    (names_label(reply->code) || reply->code == ECHO_CODE_WRONG_LABEL))
		i = labels.count - reply->subcode;
	place.label = labels.items[i];
	return place;
}

static void print_place(const struct place *place)
{
	if (place->router)
		printf("%s (hop %u)", ADDRESS_TEXT(place->router), place->hop);
	else
		printf("hop %u", place->hop);
	if (place->has_label)
		printf(", label %u", place->label);
}

static void json_place(const struct place *place)
{
	out_number("hop", place->hop);
	if (place->router)
		out_string("router", ADDRESS_TEXT(place->router));
	if (place->has_label)
		out_number("label", place->label);
}

static const char *result_of(enum echo_trace_end end, uint8_t code)
{
	if (end != ECHO_TRACE_FAULT)
		return end == ECHO_TRACE_REACHED ? "reached" :
		       end == ECHO_TRACE_SILENT ? "silent" : "too-long";
	switch (code) {
	case ECHO_CODE_NO_LABEL:
	case ECHO_CODE_NO_FORWARDING:
		return "broken";
	case ECHO_CODE_NO_MAPPING:
	case ECHO_CODE_MISMATCH:
	case ECHO_CODE_WRONG_LABEL:
	case ECHO_CODE_WRONG_PROTOCOL:
	case ECHO_CODE_WRONG_ADJACENCY:
		return "astray";
	default:
		return "refused";
	}
}

static void print_arrival(const struct echo_step *last)
{
	printf("The LSP ends at %s (hop %u)", ADDRESS_TEXT(ping_router_of(&last->response)), last->number);
	puts(last->confirmed ? ", the egress of its FEC." :
			       ". Whether it should was not checked: \"fec\" names what to expect.");
}

static void print_fault(const char *result, const struct echo_step *step, const struct place *place,
			const struct place *before)
{
	uint8_t code = step->response.message.code;
	bool silent = step->kind != ECHO_STEP_ANSWERED;

	fputs(silent ? "Nothing answers from " : !strcmp(result, "broken") ? "The LSP breaks at " :
	      !strcmp(result, "astray") ? "The LSP has gone astray at " : "The request is refused at ",
	      stdout);
	print_place(place);
	if (place->mtu)
		printf(" onwards: the requests do not fit the link to it, whose MTU is %u.\n", place->mtu);
	else if (silent)
		puts(" onwards: the LSP breaks there, or no responder runs, or replies have no way back.");
	else if (code == ECHO_CODE_NO_MAPPING && !step->response.message.downstreams.count)
		puts(": it ends there, and that router has no mapping for the FEC.");
	else
		printf(": %s.\n", echo_code_text(code));

	if (before->hop) {
		fputs("It came from ", stdout);
		print_place(before);
		puts(".");
	}
}

static uint32_t exceeded_mtu(const struct echo_step *step, size_t size, struct mp_arena *arena)
{
	const struct echo_downstream *d = step->expected;

	return d && size + echo_real_labels(d, arena).count * MP_LABEL_BYTES > d->mtu ? d->mtu : 0;
}

void trace_print_verdict(const struct echo_trace *t, enum echo_trace_end end, size_t size)
{
	const struct echo_step *step = &t->steps.items[t->steps.count - 1];
	const char *result = result_of(end, step->response.message.code);
	struct place place, before = { 0 };

	if (out.json)
		out_string("result", result);
	if (end == ECHO_TRACE_REACHED && !out.json)
		print_arrival(step);
	if (end == ECHO_TRACE_TOO_LONG && !out.json)
		printf("The LSP has not ended after %u hops: it may loop.\n", step->number);
	if (end == ECHO_TRACE_REACHED || end == ECHO_TRACE_TOO_LONG)
		return;

	while (end == ECHO_TRACE_SILENT && step > t->steps.items && step[-1].kind == ECHO_STEP_SILENT)
		step--;
	place = place_of(step, t->arena);
	if (end == ECHO_TRACE_SILENT)
		place.mtu = exceeded_mtu(step, size, t->arena);
	if (step > t->steps.items)
		before = place_of(step - 1, t->arena);
	if (!out.json)
		return print_fault(result, step, &place, &before);

	out_open("fault", '{');
	json_place(&place);
	if (place.mtu)
		out_number("mtu", place.mtu);
	if (end == ECHO_TRACE_FAULT) {
		out_number("code", step->response.message.code);
		out_string("status", echo_code_name(step->response.message.code));
	}
	if (before.hop) {
		out_open("before", '{');
		json_place(&before);
		out_close('}');
	}
	out_close('}');
}
