// SPDX-License-Identifier: GPL-2.0-only
/*
 * Send flows side by side. Print "ok" once each that has no offset has sent a
 * packet, and their counts at the end.
 */
#include <linux/if_packet.h>
#include <linux/mpls.h>

#include "flow.h"

#define DEFAULT_TTL	64
#define DEFAULT_COUNT	5
#define FOREVER		INT64_MAX
#define MAX_BUSY	NSEC_PER_MSEC

static void parse_stack(struct flow *f, char *text)
{
	f->depth = 0;
	if (!strcmp(text, "none"))
		return;

	while (text) {
		char *fields = strsep(&text, "/");
		uint32_t label = parse_number(strsep(&fields, ":"), (1 << 20) - 1);
		uint32_t tc = fields ? parse_number(strsep(&fields, ":"), 7) : 0;
		uint32_t ttl = fields ? parse_number(fields, UINT8_MAX) : DEFAULT_TTL;

		if (f->depth == MAX_STACK)
			errx(1, "there are more than %d labels", MAX_STACK);
		f->stack[f->depth++] = htonl(label << MPLS_LS_LABEL_SHIFT | tc << MPLS_LS_TC_SHIFT |
					     !text << MPLS_LS_S_SHIFT | ttl);
	}
}

static void parse_mac(const char *text, uint8_t *mac)
{
	if (parse_hex(text, mac, ETH_ALEN) != ETH_ALEN)
		errx(1, "\"%s\" is not a MAC address", text);
}

static bool parse_frame_option(struct flow *f, char ***args)
{
	if (arg_is(args, "to"))
		parse_mac(arg_text(args), f->to);
	else if (arg_is(args, "from"))
		parse_mac(arg_text(args), f->from);
	else if (arg_is(args, "vlan"))
		f->vlan = arg_number(args, UINT16_MAX);
	else if (arg_is(args, "type"))
		f->type = arg_number(args, UINT16_MAX);
	else if (arg_is(args, "labels"))
		parse_stack(f, arg_text(args));
	else if (arg_is(args, "spread"))
		f->spread = arg_number(args, 1 << 20);
	else if (arg_is(args, "ipv4"))
		f->payload = PAYLOAD_IPV4;
	else if (arg_is(args, "ipv6"))
		f->payload = PAYLOAD_IPV6;
	else if (arg_is(args, "raw"))
		f->payload = PAYLOAD_RAW;
	else if (arg_is(args, "fragmentable"))
		f->fragmentable = true;
	else if (arg_is(args, "dst"))
		f->dst = arg_text(args);
	else
		return false;
	return true;
}

static void parse_option(struct flow *f, char ***args)
{
	if (arg_is(args, "netns")) {
		f->netns = arg_text(args);
	} else if (arg_is(args, "dev")) {
		f->dev = arg_text(args);
	} else if (arg_is(args, "flow")) {
		f->name = arg_text(args);
	} else if (arg_is(args, "seq")) {
		f->seq = arg_number(args, UINT32_MAX);
	} else if (arg_is(args, "count")) {
		f->count = arg_number(args, INT32_MAX);
	} else if (arg_is(args, "forever")) {
		f->count = FOREVER;
	} else if (arg_is(args, "interval")) {
		f->interval = arg_number(args, INT32_MAX) * NSEC_PER_USEC;
	} else if (arg_is(args, "offset")) {
		f->offset = arg_number(args, INT32_MAX) * NSEC_PER_USEC;
	} else if (arg_is(args, "ttl")) {
		f->ttl = arg_number(args, UINT8_MAX);
	} else if (arg_is(args, "tos")) {
		f->tos = arg_number(args, UINT8_MAX);
	} else if (arg_is(args, "src")) {
		f->src = arg_text(args);
	} else if (arg_is(args, "sport")) {
		f->sport = arg_number(args, UINT16_MAX);
	} else if (arg_is(args, "port")) {
		f->port = arg_number(args, UINT16_MAX);
	} else if (arg_is(args, "size")) {
		f->size = arg_number(args, UINT16_MAX);
	} else if (arg_is(args, "hex")) {
		f->hex = arg_text(args);
		f->payload = PAYLOAD_HEX;
	} else if (arg_is(args, "damage")) {
		f->damage = arg_number(args, UINT32_MAX);
	} else if (arg_is(args, "udp")) {
		f->dst = arg_text(args);
		f->udp = true;
	} else if (!parse_frame_option(f, args)) {
		errx(1, "a flow has no option \"%s\"", **args);
	}
}

static void open_udp(struct flow *f)
{
	union address local;
	bool v4;

	f->peer = parse_address(f->dst, f->port);
	v4 = f->peer.any.sa_family == AF_INET;
	local = parse_address(f->src ?: v4 ? "0.0.0.0" : "::", f->sport);

	f->fd = open_socket(f->peer.any.sa_family, SOCK_DGRAM);
	set_option(f->fd, SOL_SOCKET, SO_REUSEADDR, 1);
	if (f->dev)
		set_option(f->fd, SOL_SOCKET, SO_BINDTOIFINDEX, device_index(f->dev));
	if (v4) {
		set_option(f->fd, SOL_IP, IP_TTL, f->ttl);
		set_option(f->fd, SOL_IP, IP_MULTICAST_TTL, f->ttl);
		set_option(f->fd, SOL_IP, IP_TOS, f->tos);
		set_option(f->fd, SOL_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DO);
	} else {
		set_option(f->fd, SOL_IPV6, IPV6_UNICAST_HOPS, f->ttl);
		set_option(f->fd, SOL_IPV6, IPV6_MULTICAST_HOPS, f->ttl);
		set_option(f->fd, SOL_IPV6, IPV6_TCLASS, f->tos);
		set_option(f->fd, SOL_IPV6, IPV6_DONTFRAG, 1);
	}
	if (bind(f->fd, &local.any, sizeof(local)))
		err(1, "flow %s: bind", f->name);
}

/* Closing a packet socket waits for a grace period, so flows share one if they can. */
static void open_device(struct flow *f, const struct flow *before)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET };

	if (!f->dev)
		errx(1, "flow %s needs \"dev\" or \"udp\"", f->name);
	if (before && !before->udp && before->dev == f->dev && before->netns == f->netns) {
		f->fd = before->fd;
		return;
	}
	addr.sll_ifindex = device_index(f->dev);
	f->fd = open_socket(AF_PACKET, SOCK_RAW);
	if (bind(f->fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(1, "%s", f->dev);
}

static void open_flow(struct flow *f, const struct flow *before)
{
	if (strlen(f->name) >= FLOW_NAME)
		errx(1, "the name \"%s\" is longer than %d", f->name, FLOW_NAME - 1);
	if (f->count < 0)
		f->count = f->payload == PAYLOAD_HEX ? 1 : DEFAULT_COUNT;
	if (f->netns)
		enter_netns(f->netns);
	if (f->udp)
		open_udp(f);
	else
		open_device(f, before);
}

static void send_next(struct flow *f)
{
	static uint8_t packet[MAX_FRAME];
	size_t len = flow_build(f, packet);

	if (sendto(f->fd, packet, len, 0, f->udp ? &f->peer.any : NULL,
		   f->udp ? sizeof(f->peer) : 0) < 0) {
		/* These are the network's doing, and show as loss. */
		if (errno != ENOBUFS && errno != ENETDOWN && errno != ENETUNREACH &&
		    !(errno == EMSGSIZE && f->udp))
			err(1, "flow %s", f->name);
		f->refused++;
	}
	f->sent++;
	f->due += f->interval;
}

static struct flow *next_due(struct flow *flows, size_t count)
{
	struct flow *next = NULL;

	for (struct flow *f = flows; f < flows + count; f++)
		if (f->sent < f->count && (!next || f->due < next->due))
			next = f;
	return next;
}

static void postpone(struct flow *flows, size_t count, int64_t delay)
{
	for (struct flow *f = flows; f < flows + count; f++)
		f->due += delay;
}

static void run(struct flow *flows, size_t count)
{
	int64_t start = now(), rested = start;
	struct flow *f;

	/* Keep the pace while the test's commands run. */
	if (flows->interval)
		take_priority(1);

	for (f = flows; f < flows + count; f++) {
		f->due = start + f->offset;
		if (f->count && !f->offset)
			send_next(f);
	}
	puts("ok");
	fflush(stdout);

	while ((f = next_due(flows, count))) {
		/* A machine too slow for the pace must still have time for the test. */
		if (f->interval && f->due <= now() && now() - rested > MAX_BUSY)
			postpone(flows, count, now() + MAX_BUSY - f->due);
		if (f->due > now())
			rested = f->due;
		wait_until(NULL, 0, f->due);
		if (stopping)
			break;
		send_next(f);
	}
}

int send_main(char **args)
{
	struct flow *flows = NULL, options = {
		.name = "main",
		.count = -1,
		.interval = NSEC_PER_MSEC,
		.to = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
		.from = { 0x02 },
		.vlan = -1,
		.size = 100,
		.port = 9,
		.ttl = DEFAULT_TTL,
	};
	size_t count = 0;

	/* Each flow starts with the options of the one before it. */
	do {
		while (*args && strcmp(*args, "also"))
			parse_option(&options, &args);
		flows = grow(flows, count, sizeof(*flows));
		flows[count] = options;
		open_flow(&flows[count], count ? &flows[count - 1] : NULL);
		count++;
	} while (arg_is(&args, "also"));

	run(flows, count);
	for (const struct flow *f = flows; f < flows + count; f++)
		if (f->payload != PAYLOAD_HEX)
			printf("%s %lld %lld\n", f->name, f->sent, f->refused);
	return 0;
}
