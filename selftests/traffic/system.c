// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <time.h>

#include "traffic.h"

sig_atomic_t stopping;

static void stop(int signal)
{
	stopping = signal;
}

/* The signals get through only inside wait_until(), so none is missed. */
void catch_stop(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signal(SIGTERM, stop);
	signal(SIGINT, stop);
}

/* Return when a descriptor is ready, at the deadline, or when told to stop. */
void wait_until(struct pollfd *fds, int count, int64_t deadline)
{
	int64_t left = deadline - now();
	struct timespec timeout = {};
	sigset_t none, pending;

	if (left > 0)
		timeout = (struct timespec){ left / NSEC_PER_SEC, left % NSEC_PER_SEC };
	sigemptyset(&none);
	if (ppoll(fds, count, deadline == NEVER ? NULL : &timeout, &none) < 0 && errno != EINTR)
		err(1, "ppoll");

	/* With a descriptor ready, ppoll() leaves the signal pending. */
	if (count && !sigpending(&pending) && !sigisemptyset(&pending))
		stopping = true;
}

int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

/* Where this is not allowed there is only more jitter. */
void take_priority(int level)
{
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = level });
}

void enter_netns(const char *name)
{
	char path[256];
	int fd;

	snprintf(path, sizeof(path), "/run/netns/%s", name);
	fd = open(path, O_RDONLY);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "namespace %s", name);
	close(fd);
}

int open_socket(int family, int type)
{
	int fd = socket(family, type, 0);

	if (fd < 0)
		err(1, "socket");
	return fd;
}

void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(1, "socket option %d of level %d", name, level);
}

int device_index(const char *name)
{
	int index = if_nametoindex(name);

	if (!index)
		err(1, "%s", name);
	return index;
}

/* Make room for one more in an array of @count, by doubling. */
void *grow(void *array, size_t count, size_t size)
{
	if (count & (count - 1))
		return array;
	array = reallocarray(array, count ? 2 * count : 1, size);
	if (!array)
		err(1, "realloc");
	return array;
}
