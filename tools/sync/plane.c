// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <linux/neighbour.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "daemon/log.h"
#include "frr.h"
#include "host/rtnl.h"
#include "plane.h"
#include "watch.h"

#define SOCKET_NAME	"bfdd_dplane.sock"
#define RETRY		1000000		/* microseconds */

/* What fits into bfdd's buffer. Of the sessions that it has when we connect, it forgets the rest. */
#define MOST_AT_ONCE	58

static bool is_connected(const struct plane *p)
{
	return p->held.bfdd >= 0;
}

static void outdate(void *arg)
{
	struct plane *p = arg;

	p->outdated = true;
	p->news(p->ctx);
}

static void *run_thread(void *arg)
{
	struct plane *p = arg;
	enum relay_end end;
	eventfd_t count;

	do {
		end = relay_run(&p->relay);
		eventfd_read(p->wake, &count);
	} while (end == RELAY_WOKEN && !__atomic_load_n(&p->stopping, __ATOMIC_ACQUIRE));

	__atomic_store_n(&p->end, end, __ATOMIC_RELEASE);
	eventfd_write(p->changes, 1);
	return NULL;
}

static void start_thread(struct plane *p)
{
	struct mp_error err;

	p->relay = (struct relay){
		.bfdd = p->held.bfdd, .table = p->table, .lock = &p->lock,
		.wake = p->wake, .news = p->changes,
	};
	if (!relay_open(&p->relay, &err))
		mp_log(LOG_ERR, "bfdd will hear of no session: %s", err.text);
	p->stopping = false;
	p->end = RELAY_WOKEN;
	mp_loop_need(-pthread_create(&p->thread, NULL, run_thread, p));
}

static void stop_thread(struct plane *p)
{
	__atomic_store_n(&p->stopping, true, __ATOMIC_RELEASE);
	eventfd_write(p->wake, 1);
	pthread_join(p->thread, NULL);
	relay_close(&p->relay);
}

static void on_holder_gone(void *arg)
{
	struct plane *p = arg;

	mp_watch_stop(&p->leash_watch);
	mp_timer_by(&p->retry, mp_now() + RETRY);
}

static void start_holder(struct plane *p)
{
	struct mp_error err, why;

	if (holder_start(&p->held, &why))
		return mp_watch_start(&p->leash_watch, p->loop, p->held.leash, on_holder_gone, p);
	mp_fail(&err, "a restart would drop the adjacencies that use bfdd, as no process can be started to hold its connection: %.200s",
		why.text);
	mp_log_change(&p->trouble, LOG_WARNING, err.text);
	mp_timer_by(&p->retry, mp_now() + RETRY);
}

static void attach(struct plane *p, const char *how)
{
	mp_log(LOG_INFO, "%s bfdd's data plane, at %s", how, p->table->bfdd.sun_path);
	*p->trouble.text = '\0';
	start_holder(p);
	start_thread(p);
	outdate(p);
}

static void detach(struct plane *p, int priority, const char *why)
{
	mp_log(priority, "no longer bfdd's data plane: %s", why);
	stop_thread(p);
	relay_hang_up(p->held.bfdd, p->table);
	mp_watch_stop(&p->leash_watch);
	holder_leave(&p->held, true);
	sessions_delete_all(p->table, mp_now());
	mp_timer_by(&p->retry, mp_now() + RETRY);
	outdate(p);
}

static void on_changes(void *arg)
{
	struct plane *p = arg;
	enum relay_end end;
	eventfd_t count;

	eventfd_read(p->changes, &count);
	end = __atomic_load_n(&p->end, __ATOMIC_ACQUIRE);
	if (!is_connected(p) || end == RELAY_WOKEN)
		outdate(p);
	else if (end == RELAY_CLOSED)
		detach(p, LOG_NOTICE, "it has closed the connection");
	else
		detach(p, LOG_ERR, "it has sent a message that is malformed, or not of version 1");
}

static bool is_wanted(const struct settings *s)
{
	return s->frr && !s->no_data_plane;
}

/* Unless the file says where it is, it is beside @vty, the socket for bfdd's commands. */
static bool find_address(const struct settings *s, const struct frr_socket *vty,
			 struct sockaddr_un *address)
{
	const char *path = vty ? vty->address.sun_path : NULL;
	const int room = sizeof(address->sun_path);

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (s->data_plane)
		return snprintf(address->sun_path, room, "%s", s->data_plane) < room;
	return path && snprintf(address->sun_path, room, "%.*s/" SOCKET_NAME,
				(int)(strrchr(path, '/') - path), path) < room;
}

static void connect_to(struct plane *p, const struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	struct mp_error err;

	if (fd >= 0 && !connect(fd, (const void *)address, sizeof(*address))) {
		p->held.bfdd = fd;
		p->table->bfdd = *address;
		p->replay_until = mp_now() + RETRY;
		return attach(p, "serving as");
	}
	/* Otherwise bfdd is most likely not meant to have a data plane. */
	if (p->wanted->survey.settings.data_plane || (errno != ENOENT && errno != ECONNREFUSED)) {
		mp_fail(&err, "cannot connect to bfdd at %s: %s", address->sun_path, strerror(errno));
		mp_log_change(&p->trouble, LOG_WARNING, err.text);
	}
	close(fd);
}

static bool find_vty(const struct settings *s, struct frr_socket *vty)
{
	return s->frr && frr_socket_of(s, FRR_BFDD, vty);
}

/* bfdd listens for its data plane before it does for commands. */
static void look_for_bfdd(struct plane *p)
{
	const struct settings *s = &p->wanted->survey.settings;
	struct sockaddr_un address;
	struct frr_socket vty;
	bool runs = find_vty(s, &vty);

	if (s->frr)
		mp_timer_by(&p->retry, mp_now() + RETRY);
	if (is_wanted(s) && find_address(s, runs ? &vty : NULL, &address))
		connect_to(p, &address);
	if (p->standalone == (runs && !is_connected(p)))
		return;
	p->standalone = !p->standalone;
	outdate(p);
}

void plane_look(struct survey *s)
{
	struct frr_socket vty;

	holder_look(&s->bfdd);
	s->bfdd.standalone = !s->bfdd.offloaded && find_vty(&s->settings, &vty);
}

static void on_retry(void *arg)
{
	struct plane *p = arg;

	if (!is_connected(p))
		look_for_bfdd(p);
	else if (!p->leash_watch.source)
		start_holder(p);
}

void plane_reconfigured(struct plane *p)
{
	const struct settings *s = &p->wanted->survey.settings;

	if (is_connected(p) &&
	    (!is_wanted(s) || (s->data_plane && strcmp(s->data_plane, p->table->bfdd.sun_path))))
		detach(p, LOG_NOTICE, "the file has changed");
	if (!is_connected(p))
		look_for_bfdd(p);
}

/* Ends the connection of a holder that has just handed over. @table may be NULL. */
static void release(struct holding *held, struct session_table *table)
{
	if (table)
		relay_hang_up(held->bfdd, table);
	else
		shutdown(held->bfdd, SHUT_RDWR);
	holder_leave(held, true);
	close(held->table);
}

enum mp_status run_flush(const struct mp_invocation *inv)
{
	enum mp_status status = mp_command_flush(inv);
	struct session_table *table;
	struct holding held;

	if (!holder_take(&held))
		return status;
	table = sessions_map(held.table);
	release(&held, table);
	sessions_unmap(table);
	return status;
}

static bool take_over(struct plane *p)
{
	if (!holder_take(&p->held))
		return false;
	p->table = sessions_map(p->held.table);
	if (p->table)
		return true;
	mp_log(LOG_WARNING, "bfdd's sessions were left by a version that keeps them otherwise: connecting anew");
	release(&p->held, NULL);
	return false;
}

bool plane_start(struct plane *p, sd_event *loop, struct mp_error *err)
{
	p->held = NOTHING_HELD;
	if (!take_over(p)) {
		p->held.table = sessions_create();
		p->table = sessions_map(p->held.table);
	}
	p->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	p->changes = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (!p->table || p->wake < 0 || p->changes < 0)
		return mp_fail(err, "cannot make a table for bfdd's sessions: %s", strerror(errno));

	p->loop = loop;
	pthread_mutex_init(&p->lock, NULL);
	mp_timer_init(&p->retry, loop, on_retry, p);
	mp_timer_init(&p->expiry, loop, outdate, p);
	mp_watch_start(&p->changes_watch, loop, p->changes, on_changes, p);
	if (is_connected(p))
		attach(p, "going on as");
	plane_reconfigured(p);
	return true;
}

void plane_stop(struct plane *p)
{
	if (!p->loop)
		return;
	if (is_connected(p))
		stop_thread(p);
	mp_watch_stop(&p->leash_watch);
	mp_watch_stop(&p->changes_watch);
	holder_leave(&p->held, false);
	sessions_unmap(p->table);
	close(p->held.table);
	close(p->wake);
	close(p->changes);
	mp_arena_free(&p->warned_arena);
}

static void check_replay(struct plane *p, const struct bfdd_sessions *sessions)
{
	uint32_t count = 0;

	mp_for_each(s, sessions)
		count += session_is_live(s);
	if (count != MOST_AT_ONCE || mp_now() > p->replay_until)
		return;
	p->replay_until = 0;
	mp_log(LOG_WARNING, "bfdd has handed over %u sessions, which is all that it can at once: any others stay down until they are made again",
	       count);
}

void plane_update_survey(struct plane *p)
{
	struct bfdd_sessions *copy = &p->wanted->survey.bfdd;

	/* The round must not start a session that clashes with a bfdd which has only just come. */
	if (!is_connected(p) && !p->standalone && watch_needs_bfd(&p->wanted->survey.settings))
		look_for_bfdd(p);
	if (!p->outdated)
		return;
	p->outdated = false;
	pthread_mutex_lock(&p->lock);
	mp_timer_set(&p->expiry, sessions_expire(p->table, mp_now()));
	sessions_copy(p->table, copy);
	pthread_mutex_unlock(&p->lock);

	copy->offloaded = is_connected(p);
	copy->standalone = p->standalone;
	check_replay(p, copy);
	wanted_touch_shared(p->wanted);
}

/* Has the kernel find the link address, as if it had a packet to send there. */
static void solicit(const struct survey *s, const struct neighbour *n)
{
	const struct interface *dev = interface_named(&s->interfaces, n->dev);
	struct ndmsg header = { .ndm_family = AF_INET6, .ndm_flags = NTF_USE };
	struct nl_msg *msg = mp_need(nlmsg_alloc_simple(RTM_NEWNEIGH, NLM_F_CREATE));
	struct mp_error err;
	struct nl_sock *sock = rtnl_open(&err);

	header.ndm_ifindex = dev ? dev->index : 0;
	if (sock && !nlmsg_append(msg, &header, sizeof(header), NLMSG_ALIGNTO) &&
	    !nla_put(msg, NDA_DST, sizeof(n->v6), &n->v6))
		nl_send_auto(sock, msg);
	nlmsg_free(msg);
	nl_socket_free(sock);
}

static void assign_triggers(struct plane *p)
{
	const struct offloads *offloads = &p->wanted->shared.offloads;
	struct survey *s = &p->wanted->survey;
	bool changed = false;

	pthread_mutex_lock(&p->lock);
	for (uint32_t i = 0; i < offloads->triggers.count; i++) {
		const char *name = offloads->triggers.items[i] ?: "";
		struct session *session = &p->table->items[i];

		if (!s->bfdd.items[i].used || !strcmp(session->trigger, name))
			continue;
		snprintf(session->trigger, sizeof(session->trigger), "%s", name);
		memcpy(s->bfdd.items[i].trigger, session->trigger, sizeof(session->trigger));
		changed = true;
	}
	pthread_mutex_unlock(&p->lock);
	if (changed)
		eventfd_write(p->wake, 1);
}

static void log_new_warnings(struct plane *p, const struct mp_names *warnings)
{
	mp_for_each(text, warnings)
		if (!mp_names_have(&p->warned, *text))
			mp_log(LOG_WARNING, "%s", *text);
	mp_arena_reuse(&p->warned_arena);
	p->warned = (struct mp_names){ 0 };
	mp_for_each(text, warnings)
		*mp_append(&p->warned_arena, &p->warned) = mp_copy_text(&p->warned_arena, *text);
}

void plane_end_round(struct plane *p)
{
	const struct offloads *offloads = &p->wanted->shared.offloads;

	assign_triggers(p);
	log_new_warnings(p, &offloads->warnings);
	mp_for_each(n, &offloads->unresolved)
		solicit(&p->wanted->survey, n);
}
