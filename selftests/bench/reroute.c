// SPDX-License-Identifier: GPL-2.0-only
/*
 * The best that a daemon can do with stock routes: it has every request built
 * in advance, runs at real-time priority, and reads its trigger off the wire.
 */
#include <linux/mpls.h>

#include "probe.h"

#define CHUNK	(1 << 16)

struct batch {
	uint8_t *data;
	size_t each;
	size_t len;
};

/* Each label is swapped for itself. */
static struct batch arg_batch(char ***args, uint32_t first, uint32_t count)
{
	int device = arg_device(args);
	struct {
		uint16_t family;
		struct in_addr addr;
	} __attribute__((packed)) via = { AF_INET, parse_address(arg_text(args), 0).v4.sin_addr };
	struct batch batch = { .data = calloc(count, sizeof(struct request)) };

	if (!batch.data)
		err(1, "calloc");

	for (uint32_t label = first; label < first + count; label++) {
		uint32_t entry = htonl(label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK);
		struct request request;
		struct rtmsg *route;

		route = request_begin(&request, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE,
				      sizeof(*route));
		*route = (struct rtmsg){
			.rtm_family = AF_MPLS,
			.rtm_dst_len = 20,
			.rtm_table = RT_TABLE_MAIN,
			.rtm_protocol = RTPROT_STATIC,
			.rtm_type = RTN_UNICAST,
		};
		request_add(&request, RTA_DST, &entry, sizeof(entry));
		request_add(&request, RTA_NEWDST, &entry, sizeof(entry));
		request_add(&request, RTA_VIA, &via, sizeof(via));
		request_add(&request, RTA_OIF, &device, sizeof(device));

		batch.each = request.header.nlmsg_len;
		memcpy(batch.data + batch.len, &request, batch.each);
		batch.len += batch.each;
	}
	return batch;
}

static void install(int rtnl, const struct batch *batch)
{
	size_t step = CHUNK / batch->each * batch->each;

	for (size_t at = 0; at < batch->len; at += step)
		send_bytes(rtnl, batch->data + at, batch->len - at < step ? batch->len - at : step);
	check_silent(rtnl);
}

int reroute_main(char **args)
{
	uint32_t first = arg_number(&args, 0xfffff), count = arg_number(&args, 0xfffff);
	struct batch routes[2] = { arg_batch(&args, first, count) };
	int rtnl = open_socket(AF_NETLINK, SOCK_RAW);
	static struct packet packet;
	struct frame signs[2];
	bool failed = false;
	struct pollfd fd;
	struct tap tap;

	install(rtnl, &routes[false]);
	if (!*args)
		return 0;

	routes[true] = arg_batch(&args, first, count);
	if (!arg_is(&args, "on"))
		errx(1, "\"on\" is missing");
	arg_tap(&args, &tap, &fd);
	signs[false] = arg_frame(&args);
	signs[true] = arg_frame(&args);

	take_priority(50);
	puts("ready");
	fflush(stdout);
	for (;;) {
		wait_until(&fd, 1, NEVER);
		while (tap_read(&tap, &packet)) {
			if (memmem(packet.data, packet.len, signs[failed].data, signs[failed].len)) {
				failed = !failed;
				install(rtnl, &routes[failed]);
			}
		}
	}
}
