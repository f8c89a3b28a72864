// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sessions.h"

_Static_assert(sizeof(struct session) == 200, "another layout needs another SESSIONS_VERSION");

int sessions_create(void)
{
	int fd = memfd_create("bfdd-sessions", MFD_CLOEXEC);
	uint32_t version = SESSIONS_VERSION;

	if (fd < 0)
		return -1;
	if (!ftruncate(fd, sizeof(struct session_table)) && write(fd, &version, sizeof(version)) > 0)
		return fd;
	close(fd);
	return -1;
}

struct session_table *sessions_map(int fd)
{
	struct session_table *t;
	struct stat file;

	if (fstat(fd, &file) || file.st_size != sizeof(*t))
		return NULL;
	t = mmap(NULL, sizeof(*t), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (t == MAP_FAILED)
		return NULL;
	if (t->version == SESSIONS_VERSION)
		return t;
	sessions_unmap(t);
	return NULL;
}

void sessions_unmap(struct session_table *t)
{
	if (t)
		munmap(t, sizeof(*t));
}

bool session_is_live(const struct session *s)
{
	return s->used && !s->deleted;
}

struct session *sessions_find(struct session_table *t, uint32_t discr)
{
	mp_for_each(s, t)
		if (session_is_live(s) && s->asked.discr == discr)
			return s;
	return NULL;
}

/* It comes back under a new discriminator, and takes up its trigger at once. */
static struct session *find_deleted(struct session_table *t, const struct bfddp_session *asked)
{
	mp_for_each(s, t)
		if (s->used && s->deleted && !((s->asked.flags ^ asked->flags) & BFDDP_MULTIHOP) &&
		    !neighbour_cmp(&s->asked.peer, &asked->peer) &&
		    !neighbour_cmp(&s->asked.source, &asked->source))
			return s;
	return NULL;
}

static struct session *find_room(struct session_table *t)
{
	mp_for_each(s, t)
		if (!s->used)
			return memset(s, 0, sizeof(*s));
	return t->count < ARRAY_SIZE(t->items) ? &t->items[t->count++] : NULL;
}

struct session *sessions_add(struct session_table *t, const struct bfddp_session *asked)
{
	struct session *s = sessions_find(t, asked->discr) ?: find_deleted(t, asked) ?: find_room(t);

	if (!s)
		return NULL;
	if (!session_is_live(s))
		s->told = (struct bfddp_state){ .state = MPROT_BFD_STATE_DOWN };
	s->asked = *asked;
	s->owed = true;
	__atomic_store_n(&s->deleted, 0, __ATOMIC_RELEASE);
	__atomic_store_n(&s->used, true, __ATOMIC_RELEASE);
	return s;
}

void sessions_delete_all(struct session_table *t, uint64_t now)
{
	mp_for_each(s, t)
		if (session_is_live(s))
			s->deleted = now;
}

uint64_t sessions_expire(struct session_table *t, uint64_t now)
{
	uint64_t next = UINT64_MAX;

	mp_for_each(s, t) {
		if (!s->used || !s->deleted)
			continue;
		if (s->deleted + SESSION_GRACE <= now)
			s->used = false;
		else
			next = MIN(next, s->deleted + SESSION_GRACE);
	}
	return next;
}

void sessions_copy(const struct session_table *t, struct bfdd_sessions *copy)
{
	copy->count = t->count;
	copy->items = mp_need(reallocarray(copy->items, copy->count + 1, sizeof(*copy->items)));
	memcpy(copy->items, t->items, copy->count * sizeof(*copy->items));
}

/*
 * An adjacency goes when its session goes from Up to Down. That must follow only from a failure,
 * and not from a trigger that is being replaced, or whose peer has shut it down. For those there
 * is AdminDown, which says nothing about the path (RFC 5882, section 3.2).
 */
static uint32_t state_of(const struct session *s, const struct mp_trigger *trigger)
{
	if (s->asked.flags & BFDDP_SHUTDOWN)
		return MPROT_BFD_STATE_ADMIN_DOWN;
	if (trigger && trigger->failed)
		return MPROT_BFD_STATE_DOWN;
	if (trigger && trigger->bfd->state == MPROT_BFD_STATE_UP)
		return MPROT_BFD_STATE_UP;
	return s->told.state == MPROT_BFD_STATE_DOWN ? MPROT_BFD_STATE_DOWN : MPROT_BFD_STATE_ADMIN_DOWN;
}

struct bfddp_state session_verdict(const struct session *s, const struct mp_trigger *trigger)
{
	const struct mp_bfd *bfd = trigger ? trigger->bfd : NULL;
	struct bfddp_state verdict = { .state = state_of(s, bfd ? trigger : NULL) };

	if (bfd) {
		verdict.remote_discr = bfd->remote_discr;
		verdict.remote_diag = bfd->remote_diag;
		verdict.remote_min_tx = bfd->remote_min_tx;
		verdict.remote_min_rx = bfd->remote_min_rx;
		verdict.remote_multiplier = bfd->remote_multiplier;
	}
	return verdict;
}
