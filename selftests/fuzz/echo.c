// SPDX-License-Identifier: GPL-2.0-only
/*
 * LSP ping. The input is a count of labels, a byte for each, and a message. What parses must build
 * back the same. As a request it gets a reply that parses, and as every reply it lets a trace end.
 */
#include "echo/answer.h"
#include "echo/datagram.h"
#include "echo/trace.h"
#include "fuzz.h"

#define OWN_LABEL	16

static struct mp_arena arena;

/* By its last two bits, a label has no entry, ends here, is swapped, or enters a tunnel. */
static bool look_up(void *ctx, struct mp_labels stack, struct echo_entry *entry, struct mp_arena *to)
{
	uint32_t label = stack.items[0];
	struct echo_hop *hop;

	entry->local = label % 4 == 0;
	entry->rest = (struct mp_labels){ stack.items + 1, stack.count - 1 };
	for (uint32_t i = 0; label % 4 > 1 && i <= label / 4 % 3; i++) {
		hop = mp_append(to, &entry->hops);
		address_parse(i ? "fe80::3" : "198.51.100.3", &hop->to);
		hop->obstacle = i == 2 ? "down" : NULL;
		hop->pushed = label % 4 == 3;
		for (uint32_t n = hop->pushed + (label & 32 ? 0 : 1); n; n--)
			*mp_append(to, &hop->labels) = label + n;
		mp_for_each(inner, &entry->rest)
			*mp_append(to, &hop->labels) = *inner;
	}
	return true;
}

static void route(void *ctx, const struct prefix *prefix, struct echo_hops *hops, struct mp_arena *to)
{
}

static struct echo_bytes build(const struct echo_message *m)
{
	struct echo_writer w = { .data = mp_alloc(&arena, 16384), .room = 16384 };

	echo_build(&w, m);
	REQUIRE(!w.overrun);
	return (struct echo_bytes){ w.data, w.size };
}

static void check_words(const struct echo_fec *fec)
{
	char text[ECHO_FEC_TEXT_SIZE], *rest = text, *words[16] = { "fec" };
	struct mp_parser p = { .word = words + 1, .err = &(struct mp_error){ 0 } };
	struct echo_fec again;

	echo_fec_text(text, fec);
	for (int i = 1; rest; i++)
		words[i] = strsep(&rest, " ");
	REQUIRE(echo_fec_take(&p, &again) && !*p.word);
	REQUIRE(again.type == fec->type && again.size == fec->size);
	REQUIRE(!memcmp(again.value, fec->value, fec->size) && echo_fec_means(fec, &again));
}

static void check_round_trip(const struct echo_message *m)
{
	struct echo_bytes once = build(m), twice;
	struct echo_message again;

	REQUIRE(echo_parse(once, &again, &arena) == ECHO_WELL_FORMED && !again.unknown.count);
	twice = build(&again);
	REQUIRE(once.size == twice.size && !memcmp(once.data, twice.data, once.size));
	mp_for_each(fec, &m->fecs)
		check_words(fec);
}

static void try_as_request(struct mp_labels stack, const struct echo_message *m, enum echo_parsed parsed)
{
	struct interface devices[] = { { .index = 1, .local = true }, { .index = 2, .name = "eth0" } };
	struct subnet subnets[] = { { .index = 1, .length = 32 }, { .index = 2, .length = 30 } };
	struct interfaces ifs = { .all = { devices, 2 }, .subnets = { subnets, 2 } };
	struct echo_mapping own[] = { { .label = OWN_LABEL + 2 }, { .label = 3, .egress = true } };
	struct echo_mappings mappings = { .all = { own, 2 } };
	struct echo_router router = { look_up, route, NULL, &ifs, &mappings };
	struct echo_arrival arrival = { 2, AF_INET, stack };
	struct echo_message reply, read;

	address_parse("192.0.2.2", &subnets[0].own);
	address_parse("198.51.100.2", &subnets[1].own);
	/* The first FEC ends here, and the last goes on. */
	if (m->fecs.count) {
		own[0].fec = m->fecs.items[m->fecs.count - 1];
		own[1].fec = m->fecs.items[0];
	}
	if (echo_answer(&router, &arrival, m, parsed, &reply, &arena) != ECHO_ANSWERED)
		return;

	REQUIRE(m->type == ECHO_REQUEST && m->reply_mode != ECHO_MODE_NONE);
	REQUIRE(echo_parse(build(&reply), &read, &arena) == ECHO_WELL_FORMED);
	REQUIRE(read.type == ECHO_REPLY && read.handle == m->handle && read.sequence == m->sequence);
	REQUIRE(read.code && strcmp(echo_code_name(read.code), "unknown"));
	REQUIRE(parsed == ECHO_WELL_FORMED || read.code == ECHO_CODE_MALFORMED);
}

static bool ask(void *ctx, struct echo_message *request, const uint8_t *ttls,
		struct echo_response *response)
{
	REQUIRE(request->fecs.count && request->downstreams.count == 1 && ttls[0] && ttls[1]);
	response->message = *(struct echo_message *)ctx;
	return true;
}

static void try_as_reply(struct echo_message *m)
{
	struct echo_label labels[] = { { .label = 9000 }, { .label = 100 } };
	struct echo_fec fecs[] = { echo_nil_fec(0), { .type = 19, .size = 1 } };
	struct echo_trace t = {
		.fecs = { fecs, 2 }, .first.labels = { labels, 2 }, .family = AF_INET, .max_hops = 4,
		.arena = &arena, .ask = ask, .ctx = m,
	};

	REQUIRE((echo_trace_run(&t) == ECHO_TRACE_REACHED) == (m->code == ECHO_CODE_EGRESS));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct neighbour anyone = { .family = AF_INET };
	struct input in = { data, size };
	struct mp_labels stack = { 0 };
	struct echo_bytes message;
	struct echo_message m;
	enum echo_parsed parsed;
	uint16_t port;

	if (echo_unwrap(&anyone, &anyone, (struct echo_bytes){ data, size }, &message, &port))
		REQUIRE(message.data + message.size <= data + size);

	mp_arena_reuse(&arena);
	for (int n = take_byte(&in) % 40; n; n--)
		*mp_append(&arena, &stack) = ECHO_LSE((uint32_t)take_byte(&in), 0, n == 1, 1);
	parsed = echo_parse((struct echo_bytes){ in.data, in.size }, &m, &arena);
	try_as_request(stack, &m, parsed);
	if (parsed == ECHO_WELL_FORMED && !m.unknown.count) {
		check_round_trip(&m);
		try_as_reply(&m);
	}
	return 0;
}
