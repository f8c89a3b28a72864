// SPDX-License-Identifier: GPL-2.0-only
/*
 * A lock file will not do, since each mount namespace may have a /run of its
 * own. Nor will an abstract socket or a netlink port, which anyone can bind.
 *
 * What we use is an rtnetlink socket's set of multicast groups. Only
 * CAP_NET_ADMIN over the network namespace can join RTNLGRP_IPV4_MROUTE_R, and
 * /proc/net/netlink shows the groups of each socket there. So a socket in that
 * group is a flag that no ordinary user can raise. Two groups that carry no
 * messages, one never assigned and one of DECnet's, say that it is ours and
 * whether it is shared.
 *
 * Each program raises its flag and then looks for others, and has the lock if it
 * sees none. Of two that do so at once, at least one sees the other. The
 * younger takes its flag down, so that the older gets in, and leaves it down for
 * as long as it sees an older one. If it raised it to look, two that keep in step
 * would see each other every time.
 */
#include <errno.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "module/lock.h"

#define SOCKET_LIST	"/proc/self/net/netlink"
#define RETRY_US	10000

#define GROUP(number)	(1U << ((number) - 1))
#define FLAG		(GROUP(RTNLGRP_IPV4_MROUTE_R) | GROUP(RTNLGRP_NOP4))
#define FLAG_SHARED	GROUP(RTNLGRP_DECnet_RULE)

struct rivals {
	bool any;
	bool older;	/* has a lower port, which as a rule is the process ID */
};

/* The first call gives the socket a port, which later ones must repeat. */
static int set_groups(int fd, struct sockaddr_nl *self, uint32_t groups)
{
	socklen_t len = sizeof(*self);

	self->nl_groups = groups;
	return bind(fd, (void *)self, len) || getsockname(fd, (void *)self, &len) ? -errno : 0;
}

static int find_rivals(const struct mp_lock *lock, uint32_t own_port, struct rivals *rivals)
{
	FILE *list = fopen(SOCKET_LIST, "re");
	uint32_t protocol, port, groups;
	char line[256];
	int ret;

	if (!list)
		return -errno;
	while (fgets(line, sizeof(line), list)) {
		if (sscanf(line, "%*s %u %u %x", &protocol, &port, &groups) != 3 ||
		    protocol != NETLINK_ROUTE || port == own_port)
			continue;
		if (groups == FLAG || (!lock->shared && groups == (FLAG | FLAG_SHARED))) {
			rivals->any = true;
			rivals->older |= port < own_port;
		}
	}
	ret = ferror(list) ? -EIO : 0;
	fclose(list);
	return ret;
}

static int try_lock(const struct mp_lock *lock, struct sockaddr_nl *self, struct mp_error *err)
{
	uint32_t flag = FLAG | (lock->shared ? FLAG_SHARED : 0);
	int ret = set_groups(lock->fd, self, flag);
	struct rivals rivals = { 0 };

	if (ret) {
		mp_fail(err, "cannot join a group of rtnetlink: %s", strerror(-ret));
		return ret;
	}

	/* Twice, since a list of several pages skips a line if a socket closes between them. */
	for (int look = 0; look < 2 && !ret && !rivals.any; look++)
		ret = find_rivals(lock, self->nl_pid, &rivals);
	if (ret) {
		mp_fail(err, "cannot read %s: %s", SOCKET_LIST, strerror(-ret));
		return -EIO;
	}
	if (!rivals.any)
		return 0;

	if (rivals.older)
		set_groups(lock->fd, self, 0);
	return -EWOULDBLOCK;
}

/* If the list cannot be read, the next try will say so. */
static bool has_older_rival(const struct mp_lock *lock, const struct sockaddr_nl *self)
{
	struct rivals rivals = { 0 };

	return !find_rivals(lock, self->nl_pid, &rivals) && rivals.older;
}

int mp_lock(struct mp_lock *lock, struct mp_error *err)
{
	struct sockaddr_nl self = { .nl_family = AF_NETLINK };
	int ret;

	lock->fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (lock->fd < 0) {
		mp_fail(err, "cannot open rtnetlink: %s", strerror(errno));
		return -EIO;
	}

	ret = try_lock(lock, &self, err);
	if (ret == -EWOULDBLOCK)
		lock->waiting();
	while (ret == -EWOULDBLOCK) {
		usleep(RETRY_US);
		if (self.nl_groups || !has_older_rival(lock, &self))
			ret = try_lock(lock, &self, err);
	}
	if (ret)
		mp_unlock(lock);
	return ret;
}

void mp_unlock(struct mp_lock *lock)
{
	if (lock->fd >= 0)
		close(lock->fd);
	lock->fd = -1;
}
