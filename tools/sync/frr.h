/* SPDX-License-Identifier: GPL-2.0-only */
/* One reading of FRR: its daemons are asked in turn, each by a child process. */
#ifndef FRR_H
#define FRR_H

#include "igp/igp.h"
#include "igp/vtysh.h"
#include "settings.h"

struct frr_reading {
	struct vtysh vtysh;		/* has a pid while the reading goes on */
	struct igp igp;			/* afterwards, for the caller to take or free */
	struct mp_error trouble;	/* empty unless it has failed */

	enum frr_daemon next;
	struct frr_socket socket;
	bool by_sockets, has_igp;
	struct mp_error absent;		/* what vtysh has said of the IGPs' daemons */
};

/* False unless it runs in this network namespace, and in the pathspace that the file names. */
bool frr_socket_of(const struct settings *s, enum frr_daemon daemon, struct frr_socket *found);

/* Both return whether it goes on. Call the second when the child has ended, or has had its time. */
bool frr_begin(struct frr_reading *r, const struct settings *s);
bool frr_go_on(struct frr_reading *r, const struct settings *s);
void frr_cancel(struct frr_reading *r);

/* All of it, with the waits. */
void frr_read(struct frr_reading *r, const struct settings *s);

#endif /* FRR_H */
