// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "holder.h"
#include "relay.h"

#define PROGRAM		"mplsprot-sync"
/* Not the daemon's, so that "killall" spares it. */
#define PROCESS_NAME	"mplsprot-hold"
#define BACKLOG		16

/* In seconds. A holder that waits for a caller's word relays nothing meanwhile. */
#define WORD_TIME	1
#define ANSWER_TIME	10

/* Other versions speak these too. The first two are answered with the first three descriptors. */
enum word { LOOK = 'L', TAKE = 'T', DISMISS = 'D' };
#define HANDED_FDS	3

/* What a holder starts with. */
enum { FD_BFDD = 3, FD_TABLE, FD_DOOR, FD_LEASH, FD_PREDECESSOR, FD_END };

struct parcel {
	char word;
	struct iovec part;
	struct msghdr msg;
	size_t control[CMSG_SPACE(HANDED_FDS * sizeof(int)) / sizeof(size_t)];	/* so it is aligned */
};

static struct sockaddr_un door_address(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	char *path = mp_runtime_path(PROGRAM, "hold");

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
	free(path);
	return address;
}

static void close_fd(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

static void set_patience(int fd, time_t seconds)
{
	struct timeval limit = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
}

static bool say(int fd, char word)
{
	return send(fd, &word, 1, MSG_NOSIGNAL) == 1;
}

static char hear(int fd)
{
	char word;

	return recv(fd, &word, 1, 0) == 1 ? word : 0;
}

static void parcel_init(struct parcel *p)
{
	*p = (struct parcel){
		.part = { &p->word, 1 },
		.msg = { .msg_iov = &p->part, .msg_iovlen = 1,
			 .msg_control = p->control, .msg_controllen = sizeof(p->control) },
	};
}

static bool hand_over(int to)
{
	static const int fds[HANDED_FDS] = { FD_BFDD, FD_TABLE, FD_DOOR };
	struct cmsghdr *rights;
	struct parcel p;

	parcel_init(&p);
	rights = CMSG_FIRSTHDR(&p.msg);
	rights->cmsg_level = SOL_SOCKET;
	rights->cmsg_type = SCM_RIGHTS;
	rights->cmsg_len = CMSG_LEN(sizeof(fds));
	memcpy(CMSG_DATA(rights), fds, sizeof(fds));
	return sendmsg(to, &p.msg, MSG_NOSIGNAL) == 1;
}

static bool receive(int from, struct holding *h)
{
	const struct cmsghdr *rights;
	int fds[HANDED_FDS];
	struct parcel p;

	parcel_init(&p);
	if (recvmsg(from, &p.msg, MSG_CMSG_CLOEXEC) != 1)
		return false;
	rights = CMSG_FIRSTHDR(&p.msg);
	if (!rights || rights->cmsg_len != CMSG_LEN(sizeof(fds)))
		return false;
	memcpy(fds, CMSG_DATA(rights), sizeof(fds));
	*h = (struct holding){ .bfdd = fds[0], .table = fds[1], .door = fds[2], .leash = from };
	return true;
}

/* Returns 0, or a negative errno. */
static int ask(enum word word, struct holding *h)
{
	int ret, fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = door_address();

	set_patience(fd, ANSWER_TIME);
	errno = EPROTO;
	if (!connect(fd, (void *)&address, sizeof(address)) && say(fd, word) && receive(fd, h))
		return 0;
	ret = -errno;
	close_fd(&fd);
	return ret;
}

bool holder_take(struct holding *h)
{
	return !ask(TAKE, h);
}

void holder_leave(struct holding *h, bool ended)
{
	if (ended)
		unlink(door_address().sun_path);
	close_fd(&h->bfdd);
	close_fd(&h->door);
	close_fd(&h->leash);
}

void holder_look(struct bfdd_sessions *copy)
{
	struct holding h = NOTHING_HELD;
	struct session_table *table;
	int ret = ask(LOOK, &h);

	/* An ordinary user learns only that there is one. */
	copy->offloaded |= !ret || ret == -EACCES;
	if (ret)
		return;
	table = sessions_map(h.table);
	if (table)
		sessions_copy(table, copy);
	sessions_unmap(table);
	close(h.table);
	holder_leave(&h, false);
}

static bool open_door(struct holding *h)
{
	struct sockaddr_un address = door_address();
	mode_t mask = umask(0177);
	bool ok;

	unlink(address.sun_path);
	h->door = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	ok = !bind(h->door, (void *)&address, sizeof(address)) && !listen(h->door, BACKLOG);
	umask(mask);
	if (!ok)
		close_fd(&h->door);
	return ok;
}

/*
 * In a child of the daemon, which may have threads. The program is run anew so as to keep none of
 * the daemon's memory, and through /proc since an upgrade may have replaced its file.
 */
static _Noreturn void become_holder(const struct holding *h, int leash)
{
	int null = open("/dev/null", O_RDWR);
	int fds[FD_END] = {
		null, null, null, h->bfdd, h->table, h->door, leash, h->leash < 0 ? null : h->leash
	};
	pid_t pid = setsid() < 0 ? -1 : fork();

	if (pid)
		_exit(pid < 0);
	for (int i = 0; i < FD_END; i++)
		fds[i] = fcntl(fds[i], F_DUPFD, FD_END);
	for (int i = 0; i < FD_END; i++)
		dup2(fds[i], i);
	closefrom(FD_END);
	execl("/proc/self/exe", PROGRAM, "hold", NULL);
	_exit(EXIT_FAILURE);
}

bool holder_start(struct holding *h, struct mp_error *err)
{
	int leash[2];
	pid_t pid;

	if ((h->door < 0 && !open_door(h)) ||
	    socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, leash))
		return mp_fail(err, "%s", strerror(errno));
	pid = fork();
	if (!pid)
		become_holder(h, leash[1]);
	close(leash[1]);
	if (pid < 0) {
		close(leash[0]);
		return mp_fail(err, "%s", strerror(errno));
	}
	waitpid(pid, NULL, 0);
	close_fd(&h->leash);
	h->leash = leash[0];
	return true;
}

/* Only one daemon runs at a time, so a caller that takes over has the only leash that counts. */
static void answer_door(int *leash)
{
	int caller = accept(FD_DOOR, NULL, NULL);
	char word;

	if (caller < 0)
		return;
	set_patience(caller, WORD_TIME);
	word = hear(caller);
	if ((word == LOOK || word == TAKE) && hand_over(caller) && word == TAKE) {
		close_fd(leash);
		*leash = caller;
	} else {
		close(caller);
	}
}

/* Returns whether the daemon has gone, and left the connection to us. */
static bool stand_by(int *leash)
{
	while (*leash >= 0) {
		struct pollfd fds[] = {
			{ FD_BFDD, POLLRDHUP, 0 }, { *leash, POLLIN, 0 }, { FD_DOOR, POLLIN, 0 },
		};

		poll(fds, ARRAY_SIZE(fds), -1);
		if (fds[0].revents || (fds[1].revents && hear(*leash) == DISMISS))
			return false;
		if (fds[1].revents)
			close_fd(leash);
		else if (fds[2].revents)
			answer_door(leash);
	}
	return true;
}

/* Returns whether a daemon has taken over. */
static bool stand_in(struct session_table *table, int *leash)
{
	pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	struct relay relay = {
		.bfdd = FD_BFDD, .table = table, .lock = &lock, .wake = FD_DOOR, .news = -1,
	};
	struct mp_error err;

	relay_open(&relay, &err);
	while (*leash < 0 && relay_run(&relay) == RELAY_WOKEN)
		answer_door(leash);
	relay_close(&relay);
	if (*leash >= 0)
		return true;

	relay_hang_up(FD_BFDD, table);
	unlink(door_address().sun_path);
	return false;
}

enum mp_status run_holder(void)
{
	struct session_table *table = sessions_map(FD_TABLE);
	int leash = FD_LEASH;
	sigset_t none;

	if (!table)
		errx(MP_STATUS_SYNTAX, "\"hold\" is only for " PROGRAM " itself to run");
	prctl(PR_SET_NAME, PROCESS_NAME);
	signal(SIGHUP, SIG_IGN);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	say(FD_PREDECESSOR, DISMISS);
	close(FD_PREDECESSOR);

	while (stand_by(&leash) && stand_in(table, &leash))
		;
	return MP_STATUS_OK;
}
