// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <sys/time.h>
#include <unistd.h>

#include "daemon/loop.h"
#include "relay.h"

#define EVENT_BUFFER	(1024 * 1024)

/* Of requests, or of triggers to read, before the module's events have their turn again. */
#define BATCH		16

/* The peer's timers change without an event, most of all just after Up. In microseconds. */
#define CHECK_SOON	1000000
#define CHECK_INTERVAL	10000000

enum source { FROM_BFDD, FROM_MODULE, FROM_CALLER, SOURCES };

struct reading {
	struct relay *relay;
	struct session *session;
	uint64_t received, sent;
	bool found;
};

/* So little goes into a Unix socket whole, or not at all. */
static bool send_output(int bfdd, const struct bfddp_output *out)
{
	return send(bfdd, out->bytes, out->len, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

static bool send_state(int bfdd, struct session *s, const struct bfddp_state *state)
{
	struct bfddp_output out = { 0 };

	bfddp_put_state(&out, s->asked.discr, state);
	s->owed = true;
	if (!send_output(bfdd, &out))
		return false;
	s->told = *state;
	s->owed = false;
	return true;
}

static void tell(struct relay *r, struct session *s, const struct mp_trigger *trigger)
{
	struct bfddp_state state = session_verdict(s, trigger);

	if (state.state != s->told.state)
		r->check_at = MIN(r->check_at, mp_now() + CHECK_SOON);
	if (s->owed || memcmp(&state, &s->told, sizeof(state)))
		r->blocked |= !send_state(r->bfdd, s, &state);
}

static void take_reading(struct mp_object *obj, void *arg)
{
	const struct mp_bfd *bfd = obj->trigger.bfd;
	struct reading *reading = arg;

	reading->found = true;
	reading->received = bfd ? bfd->rx_packets : 0;
	reading->sent = bfd ? bfd->tx_packets : 0;
	tell(reading->relay, reading->session, &obj->trigger);
}

/* Reads the session's trigger, and tells bfdd of any news. */
static struct reading check(struct relay *r, struct session *s)
{
	struct mp_object key = { .kind = MPROT_KIND_TRIGGER, .trigger.name = s->trigger };
	struct reading reading = { .relay = r, .session = s };

	if (*s->trigger && !r->deaf)
		mp_get(&r->client, &key, take_reading, &reading);
	if (!reading.found)
		tell(r, s, NULL);
	return reading;
}

static void check_some(struct relay *r)
{
	uint64_t now = mp_now();

	if (r->check_at <= now && r->next_to_check >= r->table->count) {
		r->next_to_check = 0;
		r->check_at = now + CHECK_INTERVAL;
	}
	for (int i = 0; i < BATCH && r->next_to_check < r->table->count; i++) {
		struct session *s = &r->table->items[r->next_to_check++];

		if (session_is_live(s))
			check(r, s);
	}
}

static void on_state(struct mp_object *obj, void *arg)
{
	struct relay *r = arg;

	if (obj->kind != MPROT_KIND_TRIGGER)
		return;
	mp_for_each(s, r->table)
		if (session_is_live(s) && !strcmp(s->trigger, obj->trigger.name))
			tell(r, s, &obj->trigger);
}

static void on_config(const struct mp_config_event *event, void *arg)
{
	if (event->kind == MPROT_KIND_TRIGGER)
		((struct relay *)arg)->check_at = 0;
}

static void read_events(struct relay *r)
{
	while (!r->deaf) {
		int ret = mp_listen_read(&r->listener);

		if (ret == -EAGAIN)
			return;
		if (ret)
			r->check_at = 0;
		r->deaf = ret == -ENOENT || ret == -EIO;
	}
}

static void add_session(struct relay *r, const struct bfddp_session *asked)
{
	struct session *s = sessions_add(r->table, asked);

	if (s)
		check(r, s);
}

static uint64_t time_of_day(void)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return now.tv_sec * 1000000ULL + now.tv_usec;
}

/* False if the answer has to wait for room. */
static bool obey(struct relay *r, const struct bfddp_request *request)
{
	struct session *s = sessions_find(r->table, request->session.discr);
	struct bfddp_output out = { 0 };
	struct reading reading = { 0 };

	switch (request->type) {
	case BFDDP_ADD:
		add_session(r, &request->session);
		break;
	case BFDDP_DELETE:
		if (s)
			s->deleted = mp_now();
		break;
	case BFDDP_ECHO_REQUEST:
		bfddp_put_echo_reply(&out, request, time_of_day());
		return send_output(r->bfdd, &out);
	case BFDDP_COUNTERS_REQUEST:
		/* bfdd does nothing else until it has an answer. */
		if (s)
			reading = check(r, s);
		bfddp_put_counters(&out, request, reading.received, reading.sent);
		return send_output(r->bfdd, &out);
	default:
		return true;
	}
	if (r->news >= 0)
		eventfd_write(r->news, 1);
	return true;
}

/*
 * A message leaves the socket only when it is whole and has been obeyed. So whenever this process
 * dies, the next finds the stream at the start of a message, and has missed none.
 *
 * Returns 1 if more may be waiting, 0 if not, and -1 if the stream makes no sense.
 */
static int read_requests(struct relay *r)
{
	for (int i = 0; i < BATCH; i++) {
		struct bfddp_request request;
		uint8_t data[BFDDP_MAX_LEN];
		ssize_t len = recv(r->bfdd, data, sizeof(data), MSG_PEEK | MSG_DONTWAIT);

		len = len > 0 ? bfddp_parse(data, len, &request) : 0;
		if (len <= 0)
			return len;
		if (!obey(r, &request))
			return 0;
		recv(r->bfdd, data, len, MSG_DONTWAIT);
	}
	return 1;
}

/* Returns how many milliseconds may pass before the next time, or -1 as read_requests() does. */
static int work(struct relay *r)
{
	uint64_t now;
	int more;

	pthread_mutex_lock(r->lock);
	read_events(r);
	more = read_requests(r);
	check_some(r);
	if (!more)
		more = r->next_to_check < r->table->count;
	pthread_mutex_unlock(r->lock);

	now = mp_now();
	if (more || r->check_at <= now)
		return MIN(more, 0);
	return howmany(r->check_at - now, 1000);
}

enum relay_end relay_run(struct relay *r)
{
	r->check_at = 0;
	for (int timeout = work(r); timeout >= 0; timeout = work(r)) {
		struct epoll_event events[SOURCES];
		int count = epoll_wait(r->epoll, events, SOURCES, timeout);

		for (const struct epoll_event *e = events; e < events + MAX(count, 0); e++) {
			if (e->data.u32 == FROM_BFDD && e->events & (EPOLLRDHUP | EPOLLHUP))
				return RELAY_CLOSED;
			if (e->data.u32 == FROM_BFDD && e->events & EPOLLOUT && r->blocked) {
				r->blocked = false;
				r->check_at = 0;
			}
		}
		for (const struct epoll_event *e = events; e < events + MAX(count, 0); e++)
			if (e->data.u32 == FROM_CALLER)
				return RELAY_WOKEN;
	}
	return RELAY_GARBLED;
}

static void watch(struct relay *r, int fd, enum source source, uint32_t events)
{
	struct epoll_event event = { .events = EPOLLIN | events, .data.u32 = source };

	mp_loop_need(epoll_ctl(r->epoll, EPOLL_CTL_ADD, fd, &event) ? -errno : 0);
}

bool relay_open(struct relay *r, struct mp_error *err)
{
	r->epoll = epoll_create1(EPOLL_CLOEXEC);
	/* By edges, since half a message stays in the socket. */
	watch(r, r->bfdd, FROM_BFDD, EPOLLOUT | EPOLLRDHUP | EPOLLET);
	watch(r, r->wake, FROM_CALLER, 0);

	r->next_to_check = UINT32_MAX;
	r->listener = (struct mp_listener){ .state = on_state, .config = on_config, .ctx = r };
	r->deaf = true;
	if (mp_open(&r->client))
		return mp_fail(err, "%s", r->client.err.text);
	if (mp_listen(&r->listener, EVENT_BUFFER))
		return mp_fail(err, "%s", r->listener.client.err.text);
	watch(r, nl_socket_get_fd(r->listener.client.sock), FROM_MODULE, EPOLLET);
	r->deaf = false;
	return true;
}

void relay_close(struct relay *r)
{
	mp_close(&r->listener.client);
	mp_close(&r->client);
	close(r->epoll);
}

/* bfdd goes on with each session by itself, but hears no packets, so one that is Up would fail. */
void relay_hang_up(int bfdd, struct session_table *table)
{
	static const struct bfddp_state unmonitored = { .state = MPROT_BFD_STATE_ADMIN_DOWN };

	mp_for_each(s, table)
		if (session_is_live(s) && s->told.state == MPROT_BFD_STATE_UP)
			send_state(bfdd, s, &unmonitored);
	shutdown(bfdd, SHUT_RDWR);
}
