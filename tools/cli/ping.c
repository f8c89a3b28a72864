// SPDX-License-Identifier: GPL-2.0-only
/* "ping": requests that go to the end of an LSP. If none gets there, a trace finds out why. */
#include <sys/param.h>

#include "out.h"
#include "ping.h"
#include "ping_print.h"
#include "trace.h"

#define NSEC_PER_USEC	1000

struct ping {
	struct pinger pinger;
	struct echo_message request;
	struct mp_arena scratch;
	uint8_t *answered;		/* by sequence number */
	uint32_t sent, replied;		/* requests, and those of them that have had any reply */
	uint32_t received, errors, duplicates;
	uint64_t least, most, sum;	/* of the round trips of those received */
};

static void print_reply(struct ping *p, const struct echo_response *r, bool duplicate)
{
	const struct echo_message *reply = &r->message;
	struct mp_labels labels;

	if (out.json) {
		out_open(NULL, '{');
		out_number("seq", reply->sequence);
		ping_json_response(r, &p->scratch);
		out_flag("duplicate", duplicate);
		return out_close('}');
	}

	printf("%zu bytes from %s: seq=%u time=%.3f ms %s", r->size, ADDRESS_TEXT(ping_router_of(r)),
	       reply->sequence, r->rtt / NSEC_PER_MSEC, echo_code_text(reply->code));
	if (reply->code != ECHO_CODE_EGRESS)
		printf(" (code %u)", reply->code);
	if (reply->code != ECHO_CODE_EGRESS && ping_labels_of(r, &labels, &p->scratch))
		printf(", came with %s", ping_labels_text(MP_BUF, labels));
	puts(duplicate ? " (DUP!)" : "");
}

static void count_reply(struct ping *p, const struct echo_response *r)
{
	bool duplicate = p->answered[r->message.sequence];

	print_reply(p, r, duplicate);
	p->answered[r->message.sequence] = true;
	p->replied += !duplicate;
	if (r->message.code != ECHO_CODE_EGRESS) {
		p->errors++;
	} else if (duplicate) {
		p->duplicates++;
	} else {
		p->least = p->received++ ? MIN(p->least, r->rtt) : r->rtt;
		p->most = MAX(p->most, r->rtt);
		p->sum += r->rtt;
	}
}

static void exchange(struct ping *p)
{
	const struct ping_words *w = &p->pinger.words;
	struct echo_response response;
	uint8_t ttls[ECHO_MAX_DEPTH];

	memset(ttls, UINT8_MAX, sizeof(ttls));
	while (p->sent < w->count && !pinger_must_stop(&p->pinger) &&
	       pinger_send(&p->pinger, &p->request, ttls)) {
		bool last = ++p->sent == w->count;
		uint64_t deadline = pinger_now() + (last ? w->timeout : w->interval) * NSEC_PER_USEC;

		while (!(last && p->replied == p->sent) &&
		       pinger_receive(&p->pinger, deadline, &response, &p->scratch)) {
			count_reply(p, &response);
			mp_arena_reuse(&p->scratch);
		}
	}
}

static void json_summary(const struct ping *p)
{
	out_number("transmitted", p->sent);
	out_number("received", p->received);
	out_number("errors", p->errors);
	out_number("duplicates", p->duplicates);
	out_number("lost", p->sent - p->replied);
	if (!p->received)
		return;
	out_open("rtt", '{');
	out_number("min", p->least / NSEC_PER_USEC);
	out_number("avg", p->sum / p->received / NSEC_PER_USEC);
	out_number("max", p->most / NSEC_PER_USEC);
	out_close('}');
}

static void print_summary(const struct ping *p)
{
	printf("\n--- LSP ping statistics ---\n%u requests transmitted, %u received", p->sent,
	       p->received);
	if (p->duplicates)
		printf(", +%u duplicates", p->duplicates);
	if (p->errors)
		printf(", +%u errors", p->errors);
	printf(", %g%% packet loss\n", p->sent ? 100.0 * (p->sent - p->received) / p->sent : 0);
	if (p->received)
		printf("rtt min/avg/max = %.3f/%.3f/%.3f ms\n", p->least / NSEC_PER_MSEC,
		       p->sum / NSEC_PER_MSEC / p->received, p->most / NSEC_PER_MSEC);
	if (p->received && p->request.fecs.items->type == ECHO_FEC_NIL)
		puts("Whether the LSP ends at the right router was not checked: \"fec\" names what to expect.");
}

/* A router that drops a label says nothing, unless the TTL runs out there. */
static void locate(struct ping *p)
{
	if (!out.json)
		puts("\n--- trace ---");
	out_open("trace", '{');
	trace_target(&p->pinger);
	out_close('}');
}

enum mp_status run_ping(const struct command *cmd, struct mp_parser *parser)
{
	struct ping p = { .request.flags = ECHO_FLAG_VALIDATE };
	enum mp_status status = pinger_open(&p.pinger, cmd, parser, false);
	const struct echo_fecs *fecs = &p.pinger.target.fecs;

	if (status)
		return status;
	/* Those above it are of tunnels, which end before the egress. */
	p.request.fecs = (struct echo_fecs){ &fecs->items[fecs->count - 1], 1 };
	p.answered = mp_alloc(parser->arena, p.pinger.words.count + 1);

	out_open(NULL, '{');
	ping_print_target(&p.pinger, "PING");
	if (out.json)
		out_number("size", pinger_size(&p.pinger, &p.request));
	else
		printf(", %zu bytes\n", pinger_size(&p.pinger, &p.request));
	out_open("replies", '[');
	exchange(&p);
	out_close(']');
	(out.json ? json_summary : print_summary)(&p);
	if (!p.received && !pinger_must_stop(&p.pinger))
		locate(&p);
	out_close('}');

	mp_arena_free(&p.scratch);
	return pinger_close(&p.pinger, p.received && !p.errors ? MP_STATUS_OK : PING_STATUS_FAILED);
}
