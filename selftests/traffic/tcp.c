// SPDX-License-Identifier: GPL-2.0-only
/*
 * Both ends of a TCP stream whose every byte is checked. Print "ok" once it is
 * connected, and "KEY\tVALUE" lines when all that was sent has arrived.
 */
#include <netinet/tcp.h>

#include "traffic.h"

#define PORT		5001
#define CHUNK		(1 << 16)
/* A prime, so that no segment size hides a piece that is missing or repeated. */
#define PERIOD		65521
#define PATIENCE	(30 * NSEC_PER_SEC)

static uint8_t pattern[PERIOD + CHUNK];

static void make_pattern(void)
{
	for (size_t i = 0; i < sizeof(pattern); i++)
		pattern[i] = (uint32_t)(i % PERIOD * 2654435761U) >> 24;
}

static void connect_ends(const char *from, const char *to, const char *text, int *source, int *sink)
{
	const struct timeval timeout = { .tv_sec = PATIENCE / NSEC_PER_SEC };
	union address addr = parse_address(text, PORT);
	int listener;

	enter_netns(to);
	listener = open_socket(addr.any.sa_family, SOCK_STREAM);
	set_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
	setsockopt(listener, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	if (bind(listener, &addr.any, sizeof(addr)) || listen(listener, 1))
		err(1, "listen at %s", text);

	enter_netns(from);
	*source = open_socket(addr.any.sa_family, SOCK_STREAM);
	setsockopt(*source, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	set_option(*source, SOL_SOCKET, SO_SNDBUF, 2 * CHUNK);
	if (connect(*source, &addr.any, sizeof(addr)))
		err(1, "connect to %s", text);
	*sink = accept(listener, NULL, NULL);
	if (*sink < 0)
		err(1, "accept");
	close(listener);
}

static size_t give(int fd, long long sent, long long left)
{
	ssize_t len = send(fd, pattern + sent % PERIOD, left < CHUNK ? left : CHUNK,
			   MSG_DONTWAIT | MSG_NOSIGNAL);

	if (len < 0 && errno != EAGAIN)
		err(1, "send");
	return len < 0 ? 0 : len;
}

static size_t take(int fd, long long received)
{
	static uint8_t data[CHUNK];
	ssize_t len = recv(fd, data, sizeof(data), MSG_DONTWAIT);

	if (len < 0 && errno == EAGAIN)
		return 0;
	if (len <= 0)
		err(1, "the stream broke after %lld bytes", received);
	if (memcmp(data, pattern + received % PERIOD, len))
		errx(1, "the stream is corrupt after %lld bytes", received);
	return len;
}

static long long transfer(int source, int sink, long long bytes)
{
	struct pollfd fds[] = { { sink, POLLIN, 0 }, { source, POLLOUT, 0 } };
	int64_t deadline = now() + PATIENCE;
	long long sent = 0, received = 0;

	while (received < bytes) {
		size_t len;

		wait_until(fds, sent < bytes ? 2 : 1, deadline);
		if (stopping)
			bytes = sent;
		if (sent < bytes)
			sent += give(source, sent, bytes - sent);
		len = take(sink, received);
		received += len;
		if (len)
			deadline = now() + PATIENCE;
		else if (now() >= deadline)
			errx(1, "the stream stalled after %lld bytes", received);
	}
	return received;
}

int tcp_main(char **args)
{
	const char *from = arg_text(&args), *to = arg_text(&args), *addr = arg_text(&args);
	long long bytes = INT64_MAX, rate = 0;
	socklen_t len = sizeof(struct tcp_info);
	struct tcp_info info;
	int source, sink;

	while (*args) {
		if (arg_is(&args, "bytes"))
			bytes = arg_number(&args, INT64_MAX);
		else if (arg_is(&args, "rate"))
			rate = arg_number(&args, INT32_MAX);
		else
			errx(1, "a stream has no option \"%s\"", *args);
	}

	make_pattern();
	connect_ends(from, to, addr, &source, &sink);
	if (rate)
		set_option(source, SOL_SOCKET, SO_MAX_PACING_RATE, rate);
	puts("ok");
	fflush(stdout);

	bytes = transfer(source, sink, bytes);
	if (getsockopt(source, SOL_TCP, TCP_INFO, &info, &len))
		err(1, "TCP_INFO");
	printf("tcp.bytes\t%lld\ntcp.retransmits\t%u\ntcp.mtu\t%u\n", bytes,
	       info.tcpi_total_retrans, info.tcpi_pmtu);
	return 0;
}
