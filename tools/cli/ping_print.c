// SPDX-License-Identifier: GPL-2.0-only
#include "out.h"
#include "ping_print.h"

const char *ping_labels_text(char *buf, struct mp_labels labels)
{
	if (!labels.count)
		return "no label";
	snprintf(buf, MP_TEXT_SIZE, "label%s %.150s", labels.count > 1 ? "s" : "",
		 mp_labels_text(MP_BUF, &labels));
	return buf;
}

void ping_json_labels(const char *name, struct mp_labels labels)
{
	out_open(name, '[');
	mp_for_each(label, &labels)
		out_number(NULL, *label);
	out_close(']');
}

static void json_target(const struct pinger *p)
{
	const struct ping_target *t = &p->target;

	out_string("fec", ECHO_FEC_TEXT(&t->fecs.items[t->fecs.count - 1]));
	if (p->words.on)
		out_string("path", p->words.on);
	out_string("dev", t->next_hop.of.dev);
	if (t->next_hop.of.family)
		out_string("via", ADDRESS_TEXT(&t->next_hop.of));
	ping_json_labels("labels", t->labels);
	out_string("source", ADDRESS_TEXT(&t->source));
}

void ping_print_target(const struct pinger *p, const char *verb)
{
	const struct ping_target *t = &p->target;

	if (out.json)
		return json_target(p);
	printf("%s fec %s", verb, ECHO_FEC_TEXT(&t->fecs.items[t->fecs.count - 1]));
	if (p->words.on)
		printf(" on %s", p->words.on);
	printf(" from %s: dev %s", ADDRESS_TEXT(&t->source), MP_SAFE(t->next_hop.of.dev));
	if (t->next_hop.of.family)
		printf(" via %s", ADDRESS_TEXT(&t->next_hop.of));
	printf(", %s", ping_labels_text(MP_BUF, t->labels));
}

const struct neighbour *ping_router_of(const struct echo_response *r)
{
	return r->message.arrival.router.family ? &r->message.arrival.router : &r->from;
}

bool ping_labels_of(const struct echo_response *r, struct mp_labels *labels, struct mp_arena *arena)
{
	*labels = (struct mp_labels){ 0 };
	mp_for_each(entry, &r->message.arrival_stack)
		*mp_append(arena, labels) = ECHO_LSE_LABEL(*entry);
	return r->message.arrival.router.family;
}

void ping_json_response(const struct echo_response *r, struct mp_arena *arena)
{
	struct mp_labels labels;

	out_string("from", ADDRESS_TEXT(&r->from));
	out_string("router", ADDRESS_TEXT(ping_router_of(r)));
	if (r->message.arrival.interface.family)
		out_string("interface", ADDRESS_TEXT(&r->message.arrival.interface));
	if (ping_labels_of(r, &labels, arena))
		ping_json_labels("labels", labels);
	out_number("code", r->message.code);
	out_number("subcode", r->message.subcode);
	out_string("status", echo_code_name(r->message.code));
	out_number("rtt", r->rtt / 1000);
}
