// SPDX-License-Identifier: GPL-2.0-only
/* Load on a router, and what it does to BFD. */
#include <net/ethernet.h>

#include "probe.h"

#define BURST	100
#define BURSTS	200

/* The router works inside the sender's system call, so timing that times both. */
int flood_main(char **args)
{
	int fd = arg_sender(&args);
	struct frame frame = arg_data(&args);
	struct iovec iov = { frame.data, frame.len };
	struct mmsghdr messages[BURST];
	struct samples costs = {};

	for (int i = 0; i < BURST; i++)
		messages[i] = (struct mmsghdr){ .msg_hdr = { .msg_iov = &iov, .msg_iovlen = 1 } };

	take_priority(90);
	for (int i = 0; i < BURSTS; i++) {
		int64_t start = now();

		if (sendmmsg(fd, messages, BURST, 0) != BURST)
			err(1, "sendmmsg");
		samples_add(&costs, (now() - start) / BURST);
	}
	samples_print("packet", &costs);
	return 0;
}

int hog_main(char **args)
{
	int priority = arg_number(&args, 99);
	int64_t busy = arg_number(&args, INT32_MAX) * NSEC_PER_MSEC;
	int64_t idle = arg_number(&args, INT32_MAX) * NSEC_PER_MSEC;

	if (priority)
		take_priority(priority);
	for (;;) {
		for (int64_t end = now() + busy; now() < end;)
			for (int i = 0; i < 10000; i++)
				asm volatile("");
		wait_until(NULL, 0, now() + idle);
	}
}

/* The time between the IPv4 or labelled frames that come in, until told to stop. */
int gaps_main(char **args)
{
	static struct packet packet;
	struct samples gaps = {};
	struct pollfd fd;
	struct tap tap;
	int64_t last = 0;

	catch_stop();
	arg_tap(&args, &tap, &fd);
	puts("ready");
	fflush(stdout);

	/* Not at each frame, which would make it a load itself; but before the socket is full. */
	for (bool more = true; more;) {
		more = !stopping;
		if (more)
			wait_until(NULL, 0, now() + NSEC_PER_SEC / 10);
		while (tap_read(&tap, &packet)) {
			if (packet.outgoing || (packet.protocol != ETH_P_IP && packet.protocol != ETH_P_MPLS_UC))
				continue;
			if (last)
				samples_add(&gaps, packet.time - last);
			last = packet.time;
		}
	}
	tap_check(&tap);
	samples_print("gap", &gaps);
	return 0;
}
