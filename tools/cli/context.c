// SPDX-License-Identifier: GPL-2.0-only
/* What every command shares: its namespace, its socket and its lock, and how it reports failure. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "module/lock.h"
#include "text/values.h"

#define NETNS_DIR	"/run/netns/"

bool cli_no_flush;
const char *cli_netns;

static struct mp_client client;

void cli_enter_netns(void)
{
	char path[PATH_MAX];
	int fd;

	if (!cli_netns)
		return;
	snprintf(path, sizeof(path), "%s%s", strchr(cli_netns, '/') ? "" : NETNS_DIR, cli_netns);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT)
		errx(MP_STATUS_REFUSED,
		     "there is no network namespace \"%s\": see \"ip netns list\"",
		     MP_SAFE(cli_netns));
	if (fd >= 0 && !setns(fd, CLONE_NEWNET)) {
		close(fd);
		return;
	}
	errx(MP_STATUS_REFUSED, "cannot enter network namespace \"%s\": %s", MP_SAFE(cli_netns),
	     errno == EPERM ? "that needs CAP_SYS_ADMIN: run as root" :
	     errno == EINVAL ? "it is not one" : strerror(errno));
}

struct mp_client *cli_client(void)
{
	if (client.sock)
		return &client;
	cli_enter_netns();
	if (mp_open(&client))
		exit(cli_refused(&client));
	return &client;
}

void cli_close(void)
{
	if (client.sock)
		mp_close(&client);
}

static void say_waiting(void)
{
	warnx("waiting for another mplsprot, which is changing this network namespace");
}

static struct mp_lock lock = { .waiting = say_waiting, .fd = -1 };

void cli_lock(bool shared)
{
	struct mp_client *c = cli_client();
	int ret;

	lock.shared = shared;
	ret = mp_lock(&lock, &c->err);

	/* Without privilege nothing can be changed, and the module will say so. */
	if (ret && ret != -EPERM)
		warnx("warning: going on without the lock that keeps changes apart: %s", c->err.text);
}

void cli_unlock(void)
{
	mp_unlock(&lock);
}

int cli_fetch_named(struct mp_config *live)
{
	int ret = 0;

	for (int kind = 0; kind < MP_KINDS && !ret; kind++)
		if (kind != MPROT_KIND_LSP)
			ret = mp_fetch_kind(cli_client(), live, kind);
	return ret;
}

enum mp_status cli_refused(const struct mp_client *c)
{
	warnx("%s", c->err.text);
	return MP_STATUS_REFUSED;
}

enum mp_status cli_syntax_error(const struct command *cmd, const struct mp_parser *p)
{
	warnx("%s", p->err->text);
	if (p->err->refusal)
		return MP_STATUS_REFUSED;
	fprintf(stderr, "Try \"mplsprot %s%s%s help\".\n", cmd->object ?: "",
		cmd->object ? " " : "", cmd->verb);
	return MP_STATUS_SYNTAX;
}
