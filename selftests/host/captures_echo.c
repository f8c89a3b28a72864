// SPDX-License-Identifier: GPL-2.0-only
/* For each line of hex, print what LSP ping's parser makes of it, as tshark prints fields. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "echo/message.h"

/* In the order of the script's ECHO_FIELDS, after the header's. */
enum column {
	FEC_TYPE, LDP4, LDP4_LENGTH, LDP6, LDP6_LENGTH, GENERIC4, GENERIC6, SR4, SR6, SR_LENGTH,
	RSVP_END, RSVP_TUNNEL, RSVP_SENDER, RSVP_ID, ADJACENCY_LOCAL, ADJACENCY_REMOTE,
	MTU, DOWNSTREAM, LABEL, PROTOCOL, ARRIVAL, ARRIVAL_LABEL, ARRIVAL_TTL, TOS, PAD,
	COLUMNS
};

static char columns[COLUMNS][1024];

static void __printf(2, 3) add(enum column column, const char *fmt, ...)
{
	char *end = strchr(columns[column], '\0');
	va_list args;

	if (end > columns[column])
		*end++ = ',';
	va_start(args, fmt);
	vsprintf(end, fmt, args);
	va_end(args);
}

static void add_prefix(const struct echo_fec *fec, const struct prefix *prefix)
{
	int v6 = prefix->address.family == AF_INET6;

	if (echo_fec_is(fec, ECHO_FEC_LDP)) {
		add(v6 ? LDP6 : LDP4, "%s", ADDRESS_TEXT(&prefix->address));
		add(v6 ? LDP6_LENGTH : LDP4_LENGTH, "%u", prefix->length);
	} else if (echo_fec_is(fec, ECHO_FEC_SR)) {
		add(SR4 + v6, "%s", ADDRESS_TEXT(&prefix->address));
		add(SR_LENGTH, "%u", prefix->length);
	} else {
		add(GENERIC4 + v6, "%s", ADDRESS_TEXT(&prefix->address));
	}
}

static void add_fec(const struct echo_fec *fec)
{
	struct echo_adjacency link;
	struct prefix prefix;
	char words[4][64];

	add(FEC_TYPE, "%u", fec->type);
	if (echo_fec_prefix(fec, &prefix)) {
		add_prefix(fec, &prefix);
	} else if (echo_fec_adjacency(fec, &link)) {
		add(ADJACENCY_LOCAL, "%s", ADDRESS_TEXT(&link.local));
		add(ADJACENCY_REMOTE, "%s", ADDRESS_TEXT(&link.remote));
	} else if (sscanf(ECHO_FEC_TEXT(fec), "rsvp %63s tunnel %63s extended %*s sender %63s id %63s",
			  words[0], words[1], words[2], words[3]) == 4) {
		for (int i = 0; i < 4; i++)
			add(RSVP_END + i, "%s", words[i]);
	}
}

static void add_tlvs(const struct echo_message *m)
{
	mp_for_each(fec, &m->fecs)
		add_fec(fec);
	mp_for_each(d, &m->downstreams) {
		add(MTU, "%u", d->mtu);
		add(DOWNSTREAM, "%s", ADDRESS_TEXT(&d->link.interface));
		mp_for_each(entry, &d->labels) {
			add(LABEL, "%u", entry->label);
			add(PROTOCOL, "%u", entry->protocol);
		}
	}
	if (m->arrival.router.family)
		add(ARRIVAL, "%s", ADDRESS_TEXT(&m->arrival.router));
	mp_for_each(entry, &m->arrival_stack) {
		add(ARRIVAL_LABEL, "%u", ECHO_LSE_LABEL(*entry));
		add(ARRIVAL_TTL, "%u", ECHO_LSE_TTL(*entry));
	}
	if (m->has_tos)
		add(TOS, "%u", m->tos);
	if (m->pad.size)
		add(PAD, "%u", *m->pad.data);
}

/* As a date in Unix time. Like tshark, it takes the years 1968 to 2104 (RFC 4330, section 3). */
static void print_time(uint64_t ntp)
{
	int64_t seconds = (ntp >> 32) + (ntp >> 63 ? 0 : 1LL << 32);

	printf("%" PRId64 ".%09" PRIu64, seconds - (int64_t)(echo_timestamp((struct timespec){ 0 }) >> 32),
	       (ntp & UINT32_MAX) * 1000000000 >> 32);
}

int main(void)
{
	struct mp_arena arena = { 0 };
	struct echo_message m;
	char line[4096];

	while (fgets(line, sizeof(line), stdin)) {
		uint8_t data[sizeof(line) / 2];
		size_t len = 0;

		while (sscanf(line + 2 * len, "%2hhx", &data[len]) == 1)
			len++;
		if (echo_parse((struct echo_bytes){ data, len }, &m, &arena) || m.unknown.count) {
			puts("malformed");
			continue;
		}

		memset(columns, 0, sizeof(columns));
		add_tlvs(&m);
		print_time(m.sent);
		printf(" %u 0x%04x %u %u %u %u 0x%08x %u", m.version, m.flags, m.type, m.reply_mode, m.code,
		       m.subcode, m.handle, m.sequence);
		for (int i = 0; i < COLUMNS; i++)
			printf(" %s", columns[i]);
		putchar('\n');
	}
	mp_arena_free(&arena);
	return 0;
}
