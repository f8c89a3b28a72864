// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <poll.h>
#include <signal.h>
#include <sys/random.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "echo/datagram.h"
#include "ping_socket.h"

#define NSEC_PER_SEC	1000000000ULL
#define PAD_LEAST	(ECHO_TLV_HEADER_SIZE + 4)
#define FRAME_SIZE	(UINT16_MAX + ECHO_MAX_DEPTH * MP_LABEL_BYTES)

uint64_t pinger_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

bool pinger_must_stop(const struct pinger *p)
{
	return p->interrupted || *p->err.text;
}

static bool open_replies(struct pinger *p)
{
	union socket_address address;
	socklen_t size = socket_address_set(&address, &p->target.source, 0, p->target.index);

	p->replies = socket(p->target.source.family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (p->replies < 0 || bind(p->replies, &address.any, size) ||
	    getsockname(p->replies, &address.any, &size))
		return mp_fail(&p->err, "cannot listen for replies at %s: %s",
			       ADDRESS_TEXT(&p->target.source),
			       errno == EADDRNOTAVAIL ? "it is not an address of this router" :
							strerror(errno));
	p->port = ntohs(address.v4.sin_port);
	return true;
}

/* With protocol 0 it receives nothing. */
static bool open_frames(struct pinger *p)
{
	p->frames = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	return p->frames >= 0 ||
	       mp_fail(&p->err, "cannot send labelled packets: %s",
		       errno == EPERM ? "that needs CAP_NET_RAW: run as root" : strerror(errno));
}

/* An interrupted test still prints its result. */
static bool catch_signals(struct pinger *p)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	p->signals = signalfd(-1, &set, SFD_CLOEXEC);
	if (p->signals < 0 || sigprocmask(SIG_BLOCK, &set, NULL))
		return mp_fail(&p->err, "cannot catch signals: %s", strerror(errno));
	return true;
}

static bool check_size(struct pinger *p)
{
	const struct ping_target *t = &p->target;
	size_t labels = t->labels.count * MP_LABEL_BYTES;

	return p->words.size + labels <= t->mtu ||
	       mp_fail(&p->err, "size %u and %zu bytes of labels do not fit the MTU of %s, which is %u",
		       (unsigned int)p->words.size, labels, MP_SAFE(t->next_hop.of.dev), t->mtu);
}

enum mp_status pinger_open(struct pinger *p, const struct command *cmd, struct mp_parser *parser,
			   bool is_trace)
{
	*p = (struct pinger){ .arena = parser->arena, .frames = -1, .replies = -1, .signals = -1 };
	if (!ping_take_words(parser, is_trace, &p->words))
		return cli_syntax_error(cmd, parser);

	/* This enters the network namespace. */
	cli_client();
	if (getrandom(&p->handle, sizeof(p->handle), GRND_INSECURE) < 0)
		p->handle = getpid();
	if (open_frames(p) && ping_find_target(&p->words, &p->target, p->arena, &p->err) &&
	    check_size(p) && open_replies(p) && catch_signals(p)) {
		*p->err.text = '\0';
		return MP_STATUS_OK;
	}
	return pinger_close(p, MP_STATUS_REFUSED);
}

enum mp_status pinger_close(struct pinger *p, enum mp_status status)
{
	close(p->frames);
	close(p->replies);
	close(p->signals);
	if (!*p->err.text)
		return status;
	fflush(stdout);
	warnx("%s", p->err.text);
	return MP_STATUS_REFUSED;
}

/* Pads a request that is short enough. TLVs come in units of four bytes, so the size is rounded down. */
static void build(const struct pinger *p, struct echo_message request, struct echo_writer *w)
{
	static const uint8_t padding[ECHO_MAX_SIZE] = { ECHO_PAD_DROP };
	size_t overhead = echo_overhead(p->target.source.family);

	request.has_tos = p->words.has_reply_tos;
	request.tos = p->words.reply_tos;
	echo_build(w, &request);
	if (p->words.size < overhead + w->size + PAD_LEAST)
		return;

	request.pad.data = padding;
	request.pad.size = (p->words.size - overhead - w->size - ECHO_TLV_HEADER_SIZE) / 4 * 4;
	w->size = 0;
	echo_build(w, &request);
}

size_t pinger_size(const struct pinger *p, const struct echo_message *request)
{
	uint8_t bytes[ECHO_MAX_SIZE];
	struct echo_writer w = { .data = bytes, .room = sizeof(bytes) };

	build(p, *request, &w);
	return echo_overhead(p->target.source.family) + w.size;
}

static bool send_frame(struct pinger *p, const struct echo_writer *frame)
{
	const struct ping_target *t = &p->target;
	union {
		struct sockaddr any;
		struct sockaddr_ll link;
		uint8_t bytes[offsetof(struct sockaddr_ll, sll_addr) + sizeof(t->next_hop.bytes)];
	} to = { .link = {
		.sll_family = AF_PACKET, .sll_ifindex = t->index, .sll_halen = sizeof(t->next_hop.bytes),
		.sll_protocol = htons(t->labels.count ? ETH_P_MPLS_UC :
				      t->source.family == AF_INET ? ETH_P_IP : ETH_P_IPV6),
	} };

	memcpy(to.bytes + offsetof(struct sockaddr_ll, sll_addr), t->next_hop.bytes,
	       sizeof(t->next_hop.bytes));
	if (frame->overrun)
		return mp_fail(&p->err, "the request is too long");
	/* What a queue drops, or a link that has just failed, is lost like any other. */
	if (sendto(p->frames, frame->data, frame->size, 0, &to.any, sizeof(to)) >= 0 ||
	    errno == ENOBUFS || errno == ENETDOWN)
		return true;
	return mp_fail(&p->err, "cannot send on %s: %s", MP_SAFE(t->next_hop.of.dev), strerror(errno));
}

bool pinger_send(struct pinger *p, struct echo_message *request, const uint8_t *ttls)
{
	const struct mp_labels *labels = &p->target.labels;
	uint8_t message_bytes[ECHO_MAX_SIZE], frame_bytes[FRAME_SIZE];
	struct echo_writer message = { .data = message_bytes, .room = sizeof(message_bytes) };
	struct echo_writer frame = { .data = frame_bytes, .room = sizeof(frame_bytes) };
	uint32_t entries[ECHO_MAX_DEPTH];
	struct echo_envelope envelope = {
		{ entries, labels->count }, p->target.source, p->port, p->words.flow
	};
	struct timespec now;

	for (uint32_t i = 0; i < labels->count; i++)
		entries[i] = ECHO_LSE(labels->items[i], p->words.tc, i + 1 == labels->count, ttls[i]);
	clock_gettime(CLOCK_REALTIME, &now);
	request->version = ECHO_VERSION;
	request->type = ECHO_REQUEST;
	request->reply_mode = p->words.router_alert ? ECHO_MODE_ROUTER_ALERT : ECHO_MODE_UDP;
	request->handle = p->handle;
	request->sequence = p->sent_at.count + 1;
	request->sent = echo_timestamp(now);

	build(p, *request, &message);
	echo_wrap(&frame, &envelope, (struct echo_bytes){ message.data, message.size });
	frame.overrun |= message.overrun;
	*mp_append(p->arena, &p->sent_at) = pinger_now();
	return send_frame(p, &frame);
}

static bool is_ours(const struct pinger *p, const struct echo_message *reply)
{
	return reply->type == ECHO_REPLY && reply->handle == p->handle && reply->sequence &&
	       reply->sequence <= p->sent_at.count;
}

/* Only a reply of ours takes memory, however much else is sent to the port. */
static bool read_reply(struct pinger *p, struct echo_response *response, struct mp_arena *arena)
{
	struct echo_message *reply = &response->message;
	uint8_t bytes[UINT16_MAX];
	union socket_address from;
	socklen_t from_size = sizeof(from);
	ssize_t size = recvfrom(p->replies, bytes, sizeof(bytes), 0, &from.any, &from_size);
	uint64_t now = pinger_now();

	if (size < ECHO_HEADER_SIZE ||
	    echo_parse((struct echo_bytes){ bytes, ECHO_HEADER_SIZE }, reply, arena) || !is_ours(p, reply))
		return false;
	response->from = socket_address_get(&from);
	response->rtt = now - p->sent_at.items[reply->sequence - 1];
	response->size = size;
	if (!echo_parse((struct echo_bytes){ mp_copy(arena, bytes, size), size }, reply, arena))
		return true;
	warnx("warning: the reply from %s is malformed", ADDRESS_TEXT(&response->from));
	return false;
}

bool pinger_receive(struct pinger *p, uint64_t deadline, struct echo_response *response,
		    struct mp_arena *arena)
{
	struct pollfd fds[] = { { p->replies, POLLIN, 0 }, { p->signals, POLLIN, 0 } };

	fflush(stdout);
	for (uint64_t now; !pinger_must_stop(p) && (now = pinger_now()) < deadline;) {
		struct timespec left = { (deadline - now) / NSEC_PER_SEC, (deadline - now) % NSEC_PER_SEC };

		if (ppoll(fds, ARRAY_SIZE(fds), &left, NULL) <= 0)
			continue;
		p->interrupted = fds[1].revents;
		if (fds[0].revents && read_reply(p, response, arena))
			return true;
	}
	return false;
}
