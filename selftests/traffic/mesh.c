// SPDX-License-Identifier: GPL-2.0-only
/*
 * In each group of hosts, every one sends UDP to every other. That is too much traffic to keep
 * a record of, so each packet only says for how much time it stands. Commands come on standard
 * input. Each reply ends with the line "ok", and so does starting up.
 *
 *	pace USEC	between the packets of a pair; 0 sends none
 *	report		"FROM TO USEC" for each pair that has lost any since the last report
 */
#include <netinet/ip.h>

#include "traffic.h"

#define MAX_HOSTS	64
#define PORT		7009
#define DRAIN_TIME	(20 * NSEC_PER_MSEC)

struct host {
	const char *name;
	union address address;
	int group, fd;
	long long owed[MAX_HOSTS];	/* microseconds, by each sender */
};

struct note {
	uint32_t from, to, usec;
};

static struct host hosts[MAX_HOSTS];
static uint32_t host_count, pace;

static void open_host(struct host *h, char ***args)
{
	h->name = arg_text(args);
	enter_netns(arg_text(args));
	h->address = parse_address(arg_text(args), PORT);
	h->fd = open_socket(h->address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK);
	if (bind(h->fd, &h->address.any, sizeof(h->address)))
		err(1, "%s", h->name);
}

static void receive(struct host *h)
{
	struct mmsghdr messages[MAX_HOSTS];
	struct note notes[MAX_HOSTS];
	struct iovec parts[MAX_HOSTS];
	int count;

	for (uint32_t i = 0; i < host_count; i++) {
		parts[i] = (struct iovec){ &notes[i], sizeof(*notes) };
		messages[i].msg_hdr = (struct msghdr){ .msg_iov = &parts[i], .msg_iovlen = 1 };
	}
	do {
		count = recvmmsg(h->fd, messages, host_count, 0, NULL);
		for (int i = 0; i < count; i++) {
			if (notes[i].from >= host_count || notes[i].to != h - hosts)
				errx(1, "%s got a packet that was not for it", h->name);
			h->owed[notes[i].from] -= notes[i].usec;
		}
	} while (count == (int)host_count);
}

static void receive_all(void)
{
	for (struct host *h = hosts; h < hosts + host_count; h++)
		receive(h);
}

/* What the sender's own kernel refuses, for want of a route, is lost like the rest. */
static void send_all(void)
{
	for (uint32_t from = 0; from < host_count; from++) {
		for (uint32_t to = 0; to < host_count; to++) {
			struct note note = { from, to, pace };

			if (from == to || hosts[from].group != hosts[to].group)
				continue;
			hosts[to].owed[from] += pace;
			sendto(hosts[from].fd, &note, sizeof(note), 0, &hosts[to].address.any,
			       sizeof(hosts[to].address));
		}
	}
}

static void report(void)
{
	wait_until(NULL, 0, now() + DRAIN_TIME);
	receive_all();
	for (struct host *h = hosts; h < hosts + host_count; h++) {
		for (uint32_t from = 0; from < host_count; from++) {
			if (h->owed[from] <= 0)
				continue;
			printf("%s %s %lld\n", hosts[from].name, h->name, h->owed[from]);
			h->owed[from] = 0;
		}
	}
}

static bool obey(void)
{
	char line[64];

	if (!fgets(line, sizeof(line), stdin))
		return false;
	if (!strcmp(line, "report\n"))
		report();
	else if (sscanf(line, "pace %u", &pace) != 1)
		errx(1, "there is no such command: %s", line);
	puts("ok");
	return true;
}

int mesh_main(char **args)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	int64_t due = 0;
	int group = 0;

	do {
		if (host_count == MAX_HOSTS)
			errx(1, "there are more than %d hosts", MAX_HOSTS);
		hosts[host_count].group = group;
		open_host(&hosts[host_count++], &args);
	} while (arg_is(&args, "also") || (arg_is(&args, "and") && ++group));

	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	take_priority(2);
	puts("ok");
	while (!stopping) {
		wait_until(&input, 1, pace ? due : NEVER);
		if (input.revents) {
			if (!obey())
				break;
			due = now();
		} else if (pace && now() >= due) {
			send_all();
			receive_all();
			due += pace * NSEC_PER_USEC;
		}
	}
	return 0;
}
