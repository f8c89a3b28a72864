// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: rawnl [attributes | hex | text | settings | events | faults | policies | spec]
 *
 * Sends each line of standard input as a request (see request.c), however wrong,
 * and prints a line for each:
 *
 *	OK messages=N objects=N bytes=N [interrupted]
 *	ERRNO [at-mark|elsewhere]: TEXT
 *
 * "DUMP & REQUEST" sends REQUEST on another socket once the dump has begun. The
 * line for REQUEST comes first.
 *
 * Three other kinds of line are no requests, and get a line each too:
 *
 *	join GROUP	joins that multicast group, in place of any other
 *	events		takes the events that have come since: OK events=N
 *	! COMMAND	runs it in a shell
 *
 * With "text", the line starts with each reply or event (see text.c), followed by
 * "; ". "settings" is the same without their state.
 *
 * With "hex", each datagram of an answer is printed before that line. "events"
 * sends nothing: it prints "listening", and then each event in hex. For
 * "faults", see faults.c, and for "policies" and "spec", policies.c.
 */

#include <err.h>
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mpls_protect.h"
#include "rawnl.h"

struct tally {
	unsigned int messages, objects, bytes;
	bool interrupted;
};

static int family, listener = -1;
static bool hex, text, settings_only;

static struct nl_sock *open_socket(void)
{
	struct nl_sock *sock = nl_socket_alloc();
	int on = 1;

	if (!sock || genl_connect(sock) || nl_socket_set_buffer_size(sock, 200000, 200000) ||
	    setsockopt(nl_socket_get_fd(sock), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    setsockopt(nl_socket_get_fd(sock), SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on)))
		errx(1, "cannot open a netlink socket");
	return sock;
}

static void print_refusal(struct nlmsghdr *header, int error, const struct request *req)
{
	int len = header->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	struct nlattr *offset = nlmsg_find_attr(header, len, NLMSGERR_ATTR_OFFS);
	struct nlattr *reason = nlmsg_find_attr(header, len, NLMSGERR_ATTR_MSG);

	fputs(strerrorname_np(error), stdout);
	if (offset)
		fputs(nla_get_u32(offset) == req->marked ? " at-mark" : " elsewhere", stdout);
	fputs(": ", stdout);

	/* The reason may quote a damaged name, and must stay one line. */
	for (const char *c = reason ? nla_get_string(reason) : ""; *c; c++)
		putchar(*c == '\n' ? '?' : *c);
	putchar('\n');
}

static void count(struct tally *tally, struct nlmsghdr *header)
{
	struct nlattr *attr;
	int left;

	tally->messages++;
	tally->bytes += header->nlmsg_len;
	if (genlmsg_hdr(header)->cmd != MPROT_CMD_LSP_GET) {
		tally->objects++;
		return;
	}
	nlmsg_for_each_attr(attr, header, GENL_HDRLEN, left)
		tally->objects++;
}

static int read_datagram(struct nl_sock *sock, unsigned char **buffer)
{
	struct sockaddr_nl from;
	int len = nl_recv(sock, &from, buffer, NULL);

	if (len <= 0)
		errx(1, "cannot receive: %s", nl_geterror(len));
	if (hex) {
		for (int i = 0; i < len; i++)
			printf("%02x", (*buffer)[i]);
		putchar('\n');
	}
	return len;
}

/* Takes one datagram. Returns whether it ended the answer. */
static bool receive(struct nl_sock *sock, const struct request *req, struct tally *tally)
{
	struct nlmsghdr *header;
	unsigned char *buffer;
	bool done = false;
	int len;

	len = read_datagram(sock, &buffer);
	for (header = (void *)buffer; nlmsg_ok(header, len); header = nlmsg_next(header, &len)) {
		int error = -*(int *)nlmsg_data(header);

		tally->interrupted |= header->nlmsg_flags & NLM_F_DUMP_INTR;
		done = header->nlmsg_type == NLMSG_ERROR || header->nlmsg_type == NLMSG_DONE;
		if (!done && text)
			print_message(header, settings_only);
		if (!done)
			count(tally, header);
		else if (error)
			print_refusal(header, error, req);
		else
			printf("OK messages=%u objects=%u bytes=%u%s\n", tally->messages,
			       tally->objects, tally->bytes, tally->interrupted ? " interrupted" : "");
	}
	free(buffer);
	return done;
}

static void run(struct nl_sock *sock, char *line)
{
	struct request req = request_build(family, strsep(&line, "&"));
	int ret = nl_send_auto(sock, req.msg);
	struct tally tally = {};

	if (ret < 0)
		errx(1, "cannot send: %s", nl_geterror(ret));

	/* The kernel has filled the first datagram, and fills the next when that is read. */
	if (line) {
		struct nl_sock *other = open_socket();

		run(other, line);
		nl_socket_free(other);
	}

	while (!receive(sock, &req, &tally))
		;
	nlmsg_free(req.msg);
}

static void take_events(void)
{
	struct nlmsghdr *event;
	int error, n = 0;

	for (; !(error = listener_next(listener, &event)); n++)
		if (text)
			print_message(event, settings_only);
	printf("%s events=%d\n", error == EAGAIN ? "OK" : strerrorname_np(error), n);
}

static void obey(struct nl_sock *sock, char *line)
{
	char group[GENL_NAMSIZ];

	if (sscanf(line, "join %15s", group) == 1) {
		if (listener >= 0)
			close(listener);
		listener = listener_open(group);
		puts("OK");
	} else if (!strncmp(line, "events", 6)) {
		take_events();
	} else if (*line == '!') {
		puts(system(line + 1) ? "FAILED" : "OK");
	} else {
		run(sock, line);
	}
}

static void print_events(struct nl_sock *sock)
{
	int state = genl_ctrl_resolve_grp(sock, MPROT_FAMILY_NAME, MPROT_MCGRP_STATE);
	int config = genl_ctrl_resolve_grp(sock, MPROT_FAMILY_NAME, MPROT_MCGRP_CONFIG);
	unsigned char *buffer;

	if (state < 0 || config < 0 || nl_socket_add_memberships(sock, state, config, 0))
		errx(1, "cannot subscribe to events");

	setlinebuf(stdout);
	puts("listening");
	while (true) {
		read_datagram(sock, &buffer);
		free(buffer);
	}
}

int main(int argc, char **argv)
{
	const char *mode = argc == 2 ? argv[1] : "";
	bool faults = !strcmp(mode, "faults"), policies = !strcmp(mode, "policies");
	struct nl_sock *sock;
	char *line = NULL;
	size_t size;

	if (!strcmp(mode, "attributes")) {
		print_attributes();
		return 0;
	}
	if (!strcmp(mode, "spec")) {
		print_spec_policies();
		return 0;
	}
	hex = !strcmp(mode, "hex") || !strcmp(mode, "events");
	settings_only = !strcmp(mode, "settings");
	text = settings_only || !strcmp(mode, "text");
	if (argc > 1 && !text && !hex && !faults && !policies)
		errx(1, "usage: rawnl [attributes | hex | text | settings | events | faults | policies | spec]");

	sock = open_socket();
	family = genl_ctrl_resolve(sock, MPROT_FAMILY_NAME);
	if (family < 0)
		errx(1, "there is no family " MPROT_FAMILY_NAME);

	if (policies) {
		print_module_policies(sock, family);
		return 0;
	}
	if (!strcmp(mode, "events"))
		print_events(sock);
	while (getline(&line, &size, stdin) > 0) {
		if (faults)
			fail_each_allocation(nl_socket_get_fd(sock), family, line);
		else
			obey(sock, line);
	}
	return 0;
}
