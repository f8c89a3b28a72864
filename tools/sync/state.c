// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "state.h"

static const char *namespace_name(DIR *named)
{
	struct stat own, other;
	struct dirent *entry;

	if (!named || stat("/proc/self/ns/net", &own))
		return "default";
	while ((entry = readdir(named)))
		if (!fstatat(dirfd(named), entry->d_name, &other, 0) && other.st_dev == own.st_dev &&
		    other.st_ino == own.st_ino)
			return entry->d_name;
	return "default";
}

char *state_path(const char *suffix)
{
	DIR *named = opendir("/run/netns");
	char *path;

	if (asprintf(&path, STATE_DIR "/%s.%s", namespace_name(named), suffix) < 0)
		path = NULL;
	if (named)
		closedir(named);
	return mp_need(path);
}

bool state_write(const char *path, void (*print)(const void *ctx, FILE *to), const void *ctx,
		 struct mp_error *err)
{
	char new[PATH_MAX];
	bool ok;
	FILE *to;

	snprintf(new, sizeof(new), "%s.new", path);
	mkdir(STATE_DIR, 0755);
	to = fopen(new, "we");
	ok = to;
	if (to) {
		print(ctx, to);
		ok = !fflush(to) && !ferror(to) && !fsync(fileno(to));
		ok = !fclose(to) && ok && !rename(new, path);
	}
	if (!ok) {
		mp_fail(err, "cannot write %s: %s", path, strerror(errno));
		unlink(new);
	}
	return ok;
}

static int give_up(int fd, const char *verb, struct mp_error *err)
{
	mp_fail(err, "cannot %s " STATE_DIR ": %s", verb, strerror(errno));
	if (fd >= 0)
		close(fd);
	return -1;
}

int state_lock(struct mp_error *err)
{
	int fd = -1;

	if (!mkdir(STATE_DIR, 0755) || errno == EEXIST)
		fd = open(STATE_DIR "/lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	return fd < 0 || flock(fd, LOCK_EX) ? give_up(fd, "write in", err) : fd;
}

int state_watch(struct mp_error *err)
{
	int fd;

	mkdir(STATE_DIR, 0755);
	fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (fd < 0 || inotify_add_watch(fd, STATE_DIR, IN_MOVED_TO | IN_DELETE) < 0)
		return give_up(fd, "watch", err);
	return fd;
}
