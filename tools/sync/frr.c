// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "frr.h"

static bool is_igp(enum frr_daemon daemon)
{
	return daemon == FRR_ISISD || daemon == FRR_OSPFD;
}

bool frr_socket_of(const struct settings *s, enum frr_daemon daemon, struct frr_socket *found)
{
	return frr_find_socket_in(s->pathspace, frr_readers[daemon].daemon, found);
}

static bool has_udp(const struct mp_trigger *detect)
{
	return detect && detect->udp;
}

/* Only sessions over UDP can clash with bfdd's. */
static bool needs_bfdd(const struct settings *s)
{
	mp_for_each(n, &s->neighbours)
		if (has_udp(n->detect))
			return true;
	return has_udp(s->detect);
}

static bool is_to_be_asked(struct frr_reading *r, const struct settings *s, enum frr_daemon daemon)
{
	if (!is_igp(daemon) && !r->has_igp)
		return false;
	if (daemon == FRR_BFDD && !needs_bfdd(s))
		return false;
	return !r->by_sockets || frr_socket_of(s, daemon, &r->socket);
}

static bool fail(struct frr_reading *r, const char *cause)
{
	igp_free(&r->igp);
	return mp_fail(&r->trouble, "cannot read the IGP's topology from FRR: %.400s", cause);
}

static bool ask_next(struct frr_reading *r, const struct settings *s)
{
	struct mp_error err;

	while (r->next < FRR_DAEMONS && !is_to_be_asked(r, s, r->next))
		r->next++;
	if (r->next == FRR_DAEMONS)
		return r->has_igp ? false : fail(r, *r->absent.text ? r->absent.text : "it has just stopped");

	r->vtysh = (struct vtysh){
		.daemon = frr_readers[r->next].daemon, .command = frr_readers[r->next].commands,
		.pathspace = s->pathspace, .plain = true,
	};
	if (r->by_sockets) {
		r->vtysh.socket = &r->socket;
		r->vtysh.pathspace = frr_pathspace(&r->socket);
	}
	return vtysh_start(&r->vtysh, &err) || fail(r, err.text);
}

/* vtysh may know of daemons whose sockets cannot be seen from here. */
bool frr_begin(struct frr_reading *r, const struct settings *s)
{
	*r = (struct frr_reading){ 0 };
	r->by_sockets = frr_socket_of(s, FRR_ISISD, &r->socket) || frr_socket_of(s, FRR_OSPFD, &r->socket);
	return ask_next(r, s);
}

bool frr_go_on(struct frr_reading *r, const struct settings *s)
{
	bool may_be_absent = !r->by_sockets && vtysh_has_ended(&r->vtysh, 0);
	enum frr_daemon daemon = r->next++;
	struct mp_error err, earlier = r->absent;
	char *text = vtysh_finish(&r->vtysh, &err);

	if (text) {
		frr_readers[daemon].read(&r->igp, text);
		r->has_igp |= is_igp(daemon);
		free(text);
	} else if (!may_be_absent && daemon != FRR_BFDD) {
		/* A part of the truth would take backups away. */
		return fail(r, err.text);
	} else if (is_igp(daemon)) {
		mp_fail(&r->absent, "%.200s%s%s: %.200s", earlier.text, *earlier.text ? "; " : "",
			frr_readers[daemon].daemon, err.text);
	}
	return ask_next(r, s);
}

void frr_cancel(struct frr_reading *r)
{
	vtysh_cancel(&r->vtysh);
	igp_free(&r->igp);
}

void frr_read(struct frr_reading *r, const struct settings *s)
{
	for (bool more = frr_begin(r, s); more; more = frr_go_on(r, s))
		vtysh_has_ended(&r->vtysh, VTYSH_TIMEOUT_MS);
}
