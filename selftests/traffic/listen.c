// SPDX-License-Identifier: GPL-2.0-only
/*
 * Receive flows, and obey commands on standard input. Each reply ends with the
 * line "ok" or "timeout", and so does starting up.
 *
 *	await FLOW TAP COUNT MS		for COUNT more packets, MS at most
 *	report MS			once no packet has come for MS
 */
#include "traffic.h"

/* A flow that never stops must not keep a report from coming. */
#define MAX_QUIET_PERIODS	100
#define MAX_BURST		4096

static struct tap taps[MAX_TAPS];
static struct pollfd fds[MAX_TAPS + 1];
static int tap_count;
static bool apart;

/* Read what has come. Return how much was of @flow and at @tap; NULL is any. */
static long receive(const char *flow, const char *tap)
{
	static struct packet packet;
	long matches = 0;

	for (int i = 0; i < tap_count; i++) {
		for (int n = 0; n < MAX_BURST && tap_read(&taps[i], &packet); n++) {
			const char *name = tally_add(&taps[i], &packet, apart);

			matches += name && (!flow || !strcmp(flow, name)) &&
				   (!tap || !strcmp(tap, taps[i].name));
		}
	}
	return matches;
}

static bool await(const char *flow, const char *tap, long count, int64_t timeout)
{
	int64_t deadline = now() + timeout;

	while (count > 0 && now() < deadline && !stopping) {
		wait_until(fds, tap_count, deadline);
		count -= receive(flow, tap);
	}
	return count <= 0;
}

static void report(int64_t quiet)
{
	int64_t deadline = now() + MAX_QUIET_PERIODS * quiet;

	while (await(NULL, NULL, 1, quiet) && now() < deadline)
		;
	for (int i = 0; i < tap_count; i++)
		tap_check(&taps[i]);
	tally_report();
}

static bool obey(const char *line)
{
	char flow[64], tap[64];
	long count, ms;

	if (sscanf(line, "await %63s %63s %ld %ld", flow, tap, &count, &ms) == 4)
		return await(flow, tap, count, ms * NSEC_PER_MSEC);
	if (sscanf(line, "report %ld", &ms) != 1)
		errx(1, "there is no such command: %s", line);
	report(ms * NSEC_PER_MSEC);
	return true;
}

static void reply(bool ok)
{
	puts(ok ? "ok" : "timeout");
	fflush(stdout);
}

int listen_main(char **args)
{
	struct pollfd *input;
	char line[256];

	apart = arg_is(&args, "apart");
	tap_count = taps_open(args, taps, fds, false);
	input = &fds[tap_count];
	*input = (struct pollfd){ .fd = STDIN_FILENO, .events = POLLIN };
	setvbuf(stdin, NULL, _IONBF, 0);
	/* Above the senders, so that they cannot outrun it. */
	take_priority(2);
	reply(true);

	for (;;) {
		wait_until(fds, tap_count + 1, NEVER);
		if (stopping)
			return 0;
		receive(NULL, NULL);
		if (!input->revents)
			continue;
		if (!fgets(line, sizeof(line), stdin))
			return 0;
		reply(obey(line));
	}
}
