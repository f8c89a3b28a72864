/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state machine of protection state coordination (RFC 6378, whose sections are cited here,
 * as RFC 7324 updates it). Its inputs are the two paths' faults, the operator's command, and the
 * far end's latest message. Its output is our message, which also names the path to select.
 *
 * Pure: it has no timers or I/O, and is also built in userspace. Times are in nanoseconds.
 */
#ifndef _MPROT_PSC_FSM_H
#define _MPROT_PSC_FSM_H

#include <linux/types.h>

#include "mpls_protect.h"

#define MPROT_CHANNEL_PSC	0x0024
#define MPROT_PSC_LEN		8

/* Section 4.1 */
#define MPROT_PSC_BURST		3
#define MPROT_PSC_RAPID		(MPROT_DEFAULT_PSC_RAPID * 1000ULL)
#define MPROT_PSC_REFRESH	(MPROT_DEFAULT_PSC_REFRESH * 1000ULL)

/* Section 4.2.2 */
enum mprot_psc_request {
	MPROT_PSC_NR = 0,
	MPROT_PSC_DNR = 1,
	MPROT_PSC_WTR = 4,
	MPROT_PSC_MS = 5,
	MPROT_PSC_SD = 7,
	MPROT_PSC_SF = 10,
	MPROT_PSC_FS = 12,
	MPROT_PSC_LO = 14,
};

/* Section 4.2.3 */
enum mprot_psc_type {
	MPROT_PSC_UNIDIRECTIONAL = 1,
	MPROT_PSC_SELECTOR_BRIDGE = 2,
	MPROT_PSC_PERMANENT_BRIDGE = 3,
};

/* No padding: two can be compared whole. */
struct mprot_psc_msg {
	u8 request;
	u8 type;
	bool revertive;
	bool fpath;	/* the request is about the working path */
	bool path;	/* traffic is on the backup */
};

/* What this end is set to, and what it knows without the far end. */
struct mprot_psc_local {
	u64 wtr;
	enum mprot_psc_type type;
	bool revertive;
	bool working_failed;
	bool backup_failed;
	bool working_degraded;
	bool backup_degraded;
	bool unready;	/* the working path is no place to revert to yet */
	bool silent;	/* no answer is to be expected */
};

/* Starts zeroed. */
struct mprot_psc_fsm {
	enum mprot_psc_state state;
	enum mprot_command command;
	u64 since;	/* when wait-to-restore or do-not-revert began */
	bool leading;	/* in those: this end asks for it, and any timer runs here */
	bool recalling;	/* a clear has ended those, and the far end is being told */
	bool binding;	/* our request is LO, FS or SF of the backup */
	bool withdrawing;	/* SD has replaced such a one, and NR is sent first */

	struct mprot_psc_msg remote;
	bool heard;	/* @remote is valid */
	bool fresh;	/* it has come since the latest run */
};

enum mprot_psc_objection {
	MPROT_PSC_ACCEPTED,
	MPROT_PSC_OWN_COMMAND,		/* a stronger one is in force */
	MPROT_PSC_WORKING_FAILED,
	MPROT_PSC_BACKUP_FAILED,
	MPROT_PSC_DEGRADED,
	MPROT_PSC_FAR_END,		/* its request is stronger */
	MPROT_PSC_INCOMPATIBLE,
};

/* Returns false if the message is malformed. @len may include the link's padding. */
bool mprot_psc_parse(const u8 *data, size_t len, struct mprot_psc_msg *msg);
void mprot_psc_build(u8 *data, const struct mprot_psc_msg *msg);
/* Of a message that has been parsed, with its TLVs. */
size_t mprot_psc_len(const u8 *data);

/* A run must follow each of these three. An objection changes nothing. */
void mprot_psc_fsm_receive(struct mprot_psc_fsm *fsm, const struct mprot_psc_msg *msg);
enum mprot_psc_objection mprot_psc_fsm_command(struct mprot_psc_fsm *fsm,
					       const struct mprot_psc_local *local,
					       enum mprot_command command);
/* Traffic has been put on that path by other means. */
void mprot_psc_fsm_adopt(struct mprot_psc_fsm *fsm, bool on_backup);

/* Bring @fsm up to date. Returns when to run it again, or 0 if only a change of input matters. */
u64 mprot_psc_fsm_run(struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local, u64 now);

/* What to send. Its path is the one to select. */
struct mprot_psc_msg mprot_psc_fsm_message(const struct mprot_psc_fsm *fsm,
					   const struct mprot_psc_local *local);
/* A whole burst of that has been sent. Returns true if another message follows it. */
bool mprot_psc_fsm_sent(struct mprot_psc_fsm *fsm);

static inline bool mprot_psc_fsm_has_sequel(const struct mprot_psc_fsm *fsm)
{
	return fsm->recalling || fsm->withdrawing;
}

bool mprot_psc_fsm_mismatch(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local);
/* Whether to send on both paths. */
bool mprot_psc_fsm_bridges(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local);

#endif /* _MPROT_PSC_FSM_H */
