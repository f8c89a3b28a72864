// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "counters.h"
#include "daemon/log.h"
#include "echo.h"
#include "echo/answer.h"
#include "echo/datagram.h"

/* Microseconds: how old the mappings may be that confirm a FEC, and those that reject one. */
#define AGE_TO_CONFIRM	5000000
#define AGE_TO_REJECT	1000000
/* From then on they are read again in the background, so that a long ping never waits. */
#define AGE_TO_RENEW	3000000

struct echo_request {
	uint64_t since;		/* mp_now() when it came */
	uint64_t time;
	int index;
	struct neighbour source;
	uint16_t port;
	uint32_t n_labels, stack[ECHO_MAX_DEPTH];
	size_t size;
	uint8_t message[];
};

static unsigned int sources_for(const struct echo_message *request)
{
	unsigned int sources = 0;

	mp_for_each(fec, &request->fecs)
		sources |= sources_of(fec);
	return sources;
}

static bool blames_mappings(const struct echo_message *reply)
{
	return reply->code == ECHO_CODE_NO_MAPPING || reply->code == ECHO_CODE_WRONG_LABEL ||
	       reply->code == ECHO_CODE_WRONG_PROTOCOL || reply->code == ECHO_CODE_WRONG_ADJACENCY ||
	       reply->code == ECHO_CODE_NOT_UNDERSTOOD;
}

static enum echo_answered decide(struct oam_echo *e, struct echo_request *r,
				 const struct echo_message *request, enum echo_parsed parsed,
				 unsigned int sources, struct echo_message *reply)
{
	struct echo_arrival arrival = { 0, r->source.family, { r->stack, r->n_labels }, r->time };
	const struct stock *stock = &e->lsr.router.stock;
	struct echo_mappings mappings = *e->configured;
	const struct interface *dev;

	if (!lsr_refresh(&e->lsr))
		return ECHO_STATE_UNKNOWN;
	dev = interface_at(&stock->interfaces, r->index);
	dev = dev ? stock_receiver(stock, dev->name) : NULL;
	if (!dev) {
		mp_fail(&e->lsr.err, "its interface has gone");
		return ECHO_STATE_UNKNOWN;
	}

	arrival.index = dev->index;
	e->lsr.dev = dev->name;
	mappings.next = echo_sources_chain(&e->sources, sources);
	e->lsr.view.mappings = &mappings;
	return echo_answer(&e->lsr.view, &arrival, request, parsed, reply, &e->arena);
}

static enum oam_count conclude(struct oam_echo *e, const struct echo_request *r,
			       const struct echo_message *request, const struct echo_message *reply,
			       enum echo_answered answered)
{
	struct echo_destination to = { r->source, r->port, r->index, request->tos };
	struct mp_error why;

	if (answered == ECHO_NOT_WANTED)
		return OAM_ECHO_NO_REPLY;
	if (answered == ECHO_NO_REQUEST)
		return OAM_ECHO_MALFORMED;
	if (answered == ECHO_ANSWERED)
		return echo_replier_send(&e->replier, &to, reply) ? OAM_ECHO_REPLIED : OAM_SEND_FAILED;
	mp_fail(&why, "cannot answer an echo request: %s", e->lsr.err.text);
	mp_log_change(&e->trouble, LOG_WARNING, why.text);
	return OAM_SEND_FAILED;
}

/* False if it has to wait for news of the mappings. */
static bool try_to_answer(struct oam_echo *e, struct echo_request *r)
{
	struct echo_message request, strict, reply;
	enum echo_answered answered;
	enum echo_parsed parsed;
	unsigned int sources;

	mp_arena_reuse(&e->arena);
	parsed = echo_parse((struct echo_bytes){ r->message, r->size }, &request, &e->arena);
	sources = parsed == ECHO_WELL_FORMED ? sources_for(&request) : 0;
	if (!echo_sources_need(&e->sources, sources, r->since, AGE_TO_CONFIRM))
		return false;

	/* The flag V changes nothing but that an unknown FEC shows. */
	strict = request;
	strict.flags |= ECHO_FLAG_VALIDATE;
	answered = decide(e, r, &strict, parsed, sources, &reply);
	if (answered == ECHO_ANSWERED && reply.code == ECHO_CODE_NO_MAPPING) {
		/* Another protocol may know that the label stands for something else. */
		if (!echo_sources_need(&e->sources, ALL_SOURCES, r->since, AGE_TO_REJECT))
			return false;
		answered = decide(e, r, &request, parsed, ALL_SOURCES, &reply);
	} else if (answered == ECHO_ANSWERED && blames_mappings(&reply) &&
		   !echo_sources_need(&e->sources, sources, r->since, AGE_TO_REJECT)) {
		return false;
	}
	e->counts[conclude(e, r, &request, &reply, answered)]++;
	echo_sources_need(&e->sources, sources, r->since, AGE_TO_RENEW);
	return true;
}

static void answer_held(void *arg)
{
	struct oam_echo *e = arg;
	unsigned int left = 0;

	for (unsigned int i = 0; i < e->n_held; i++) {
		if (try_to_answer(e, e->held[i]))
			free(e->held[i]);
		else
			e->held[left++] = e->held[i];
	}
	e->n_held = left;
}

/* To be freed. NULL if the packet is no whole UDP datagram. */
static struct echo_request *copy_request(const struct oam_packet *p)
{
	struct neighbour source = address_from(p->family, p->src), to = address_from(p->family, p->dst);
	struct echo_request *r;
	struct echo_bytes message;
	uint16_t port;

	if (p->protocol != IPPROTO_UDP || p->fragment || p->n_labels > ECHO_MAX_DEPTH ||
	    !echo_unwrap(&source, &to, (struct echo_bytes){ p->l4, p->l4_len }, &message, &port))
		return NULL;

	r = mp_need(malloc(sizeof(*r) + message.size));
	*r = (struct echo_request){
		.since = mp_now(), .time = echo_timestamp(p->arrived), .index = p->ifindex,
		.source = source, .port = port, .n_labels = p->n_labels, .size = message.size,
	};
	for (unsigned int i = 0; i < p->n_labels; i++)
		r->stack[i] = oam_packet_lse(p, i);
	memcpy(r->message, message.data, message.size);
	return r;
}

void oam_echo_answer(struct oam_echo *e, const struct oam_packet *p)
{
	struct echo_request *r = copy_request(p);

	if (!r) {
		e->counts[OAM_ECHO_MALFORMED]++;
	} else if (try_to_answer(e, r)) {
		free(r);
	} else if (e->n_held < OAM_ECHO_MAX_HELD) {
		e->held[e->n_held++] = r;
	} else {
		e->counts[OAM_ECHO_BUSY]++;
		free(r);
	}
}

bool oam_echo_open(struct oam_echo *e, sd_event *loop, struct mp_error *err)
{
	if (!echo_replier_open(&e->replier, err))
		return false;
	e->is_open = true;
	e->sources.news = answer_held;
	e->sources.ctx = e;
	echo_sources_start(&e->sources, loop);
	return lsr_open(&e->lsr) || mp_fail(err, "%s", e->lsr.err.text);
}

void oam_echo_close(struct oam_echo *e)
{
	if (!e->is_open)
		return;
	while (e->n_held)
		free(e->held[--e->n_held]);
	echo_sources_stop(&e->sources);
	echo_replier_close(&e->replier);
	lsr_close(&e->lsr);
	mp_arena_free(&e->arena);
	e->is_open = false;
}
