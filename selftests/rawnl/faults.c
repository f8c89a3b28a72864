// SPDX-License-Identifier: GPL-2.0-only
/*
 * For a line "REQUEST | UNDO": send REQUEST again and again, failing its first
 * allocation, then its second, until it makes no more. Whenever it gets through,
 * send UNDO. Those who listen must get an event for each change, or ENOBUFS.
 * Needs CONFIG_FAILSLAB. Prints "OK allocations=N refused=N", or what was wrong.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mpls_protect.h"
#include "rawnl.h"

static char answer[1 << 16];
static int config = -1, objects = -1;

static struct nlmsghdr *build(int family, char *line)
{
	struct nlmsghdr *header = nlmsg_hdr(request_build(family, line).msg);

	header->nlmsg_flags |= NLM_F_REQUEST;
	return header;
}

/* The kernel has answered by the time that send() returns, if it could. */
static int last_word(int fd)
{
	const struct nlmsghdr *header = (void *)answer;
	int error = ENOBUFS;

	while (recv(fd, answer, sizeof(answer), MSG_DONTWAIT) > 0 || errno == ENOBUFS)
		if (header->nlmsg_type == NLMSG_ERROR)
			error = -*(int *)nlmsg_data(header);
	return error;
}

static uint32_t read_generation(int fd, const struct nlmsghdr *get)
{
	if (send(fd, get, get->nlmsg_len, 0) < 0 || recv(fd, answer, sizeof(answer), 0) < 0)
		err(1, "net_get");
	return nla_get_u32(nlmsg_find_attr((void *)answer, GENL_HDRLEN, MPROT_A_NET_GENERATION));
}

/* Takes all that has come. Returns whether that told of a change, or of a loss. */
static bool has_news(int listener)
{
	struct nlmsghdr *event;
	bool news = false;

	while (listener_next(listener, &event) != EAGAIN)
		news = true;
	return news;
}

/* Returns the answer, or ENOBUFS if there was no memory for one. */
static int attempt(int fd, struct nlmsghdr *request, int nth, bool *injected)
{
	int control = open("/proc/thread-self/fail-nth", O_RDWR);
	char text[16];

	request->nlmsg_flags |= NLM_F_ACK;
	memset(answer, 0, NLMSG_HDRLEN);
	if (control < 0 || write(control, text, snprintf(text, sizeof(text), "%d", nth)) < 0)
		err(1, "fail-nth");
	send(fd, request, request->nlmsg_len, 0);
	if (pread(control, text, sizeof(text), 0) < 0 || write(control, "0", 1) < 0)
		err(1, "fail-nth");
	close(control);

	*injected = text[0] == '0';
	return last_word(fd);
}

/* Returns how many allocations there were, or -1 once it has printed what was wrong. */
static int sweep(int fd, struct nlmsghdr *request, struct nlmsghdr *undo, const struct nlmsghdr *get,
		 int *refused)
{
	bool injected = true, unused;
	int nth;

	for (nth = 1; injected; nth++) {
		uint32_t before = read_generation(fd, get);
		int error = attempt(fd, request, nth, &injected);
		bool changed = read_generation(fd, get) != before;

		if (changed ? error && error != ENOBUFS : !error || !injected) {
			printf("allocation %d: %s, and the configuration %s\n", nth, strerror(error),
			       changed ? "changed" : "did not change");
			return -1;
		}
		if (has_news(config) != changed || has_news(objects) != changed) {
			printf("allocation %d: %s\n", nth,
			       changed ? "a change without an event" : "an event without a change");
			return -1;
		}
		*refused += !changed && error != ENOBUFS;

		error = changed ? attempt(fd, undo, 0, &unused) : 0;
		if (error) {
			printf("allocation %d: undoing: %s\n", nth, strerror(error));
			return -1;
		}
		has_news(config);
		has_news(objects);
	}
	return nth - 2;
}

void fail_each_allocation(int fd, int family, char *line)
{
	struct nlmsghdr *request = build(family, strsep(&line, "|"));
	struct nlmsghdr *undo = build(family, line), *get = build(family, (char []){ "net_get" });
	int allocations = 0, refused = 0;

	if (config < 0) {
		config = listener_open(MPROT_MCGRP_CONFIG);
		objects = listener_open(MPROT_MCGRP_OBJECTS);
	}

	get->nlmsg_flags &= ~NLM_F_ACK;
	/* A cache that needs a new page shifts the count, so a sweep can miss a request's only one. */
	for (int i = 0; i < 3 && allocations >= 0 && !refused; i++)
		allocations = sweep(fd, request, undo, get, &refused);
	if (allocations >= 0)
		printf("OK allocations=%d refused=%d\n", allocations, refused);
}
