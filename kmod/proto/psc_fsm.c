// SPDX-License-Identifier: GPL-2.0-only
/*
 * RFC 7324, section 6, has all inputs weighed anew whenever one changes. So the
 * strongest request of either end names the state, and history matters only
 * while there is none. Other section numbers are RFC 6378's.
 */

#include "proto/psc_fsm.h"
#include "proto/wire.h"

#define VERSION		1
#define REVERTIVE	0x80
#define TLV_HLEN	4

/* Without its burst of WTR, the far end would start a timer of its own. */
#define MIN_WTR		(MPROT_PSC_BURST * MPROT_PSC_RAPID)
/* A message that comes this long after ours has not crossed it. */
#define ROUND_TRIP	1000000000ULL

/*
 * Section 4.3.2, from the weakest. It has no place for a degraded backup. Here that ranks as a
 * failed one does, just above its like on the working path.
 */
enum rank {
	RANK_NONE,
	RANK_MANUAL,
	RANK_WORKING_DEGRADED,
	RANK_BACKUP_DEGRADED,
	RANK_WORKING_FAILED,
	RANK_BACKUP_FAILED,
	RANK_FORCE,
	RANK_LOCKOUT,
};

static const struct {
	enum mprot_psc_state local, remote;
	enum mprot_psc_request request;
	bool fpath;
} ranks[] = {
	[RANK_MANUAL] = {
		MPROT_PSC_STATE_LOCAL_MANUAL, MPROT_PSC_STATE_REMOTE_MANUAL, MPROT_PSC_MS, true
	},
	[RANK_WORKING_DEGRADED] = {
		MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED, MPROT_PSC_STATE_REMOTE_WORKING_DEGRADED,
		MPROT_PSC_SD, true
	},
	[RANK_BACKUP_DEGRADED] = {
		MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED, MPROT_PSC_STATE_REMOTE_BACKUP_DEGRADED,
		MPROT_PSC_SD, false
	},
	[RANK_WORKING_FAILED] = {
		MPROT_PSC_STATE_LOCAL_WORKING_FAILED, MPROT_PSC_STATE_REMOTE_WORKING_FAILED,
		MPROT_PSC_SF, true
	},
	[RANK_BACKUP_FAILED] = {
		MPROT_PSC_STATE_LOCAL_BACKUP_FAILED, MPROT_PSC_STATE_REMOTE_BACKUP_FAILED,
		MPROT_PSC_SF, false
	},
	[RANK_FORCE] = {
		MPROT_PSC_STATE_LOCAL_FORCE, MPROT_PSC_STATE_REMOTE_FORCE, MPROT_PSC_FS, true
	},
	[RANK_LOCKOUT] = {
		MPROT_PSC_STATE_LOCAL_LOCKOUT, MPROT_PSC_STATE_REMOTE_LOCKOUT, MPROT_PSC_LO, false
	},
};

static const enum rank command_ranks[] = {
	[MPROT_COMMAND_CLEAR] = RANK_NONE,
	[MPROT_COMMAND_MANUAL] = RANK_MANUAL,
	[MPROT_COMMAND_FORCE] = RANK_FORCE,
	[MPROT_COMMAND_LOCKOUT] = RANK_LOCKOUT,
};

/* RFC 7324, section 2. No TLV is known here, so all are skipped. */
static bool tlvs_fill(const u8 *data, size_t len)
{
	size_t at = 0;

	while (at + TLV_HLEN <= len) {
		u16 value_len = mprot_get16(data + at + 2);

		if (value_len % 4)
			return false;
		at += TLV_HLEN + value_len;
	}
	return at == len;
}

bool mprot_psc_parse(const u8 *data, size_t len, struct mprot_psc_msg *msg)
{
	size_t tlv_len;
	u8 fpath;

	if (len < MPROT_PSC_LEN || data[0] >> 6 != VERSION)
		return false;

	msg->request = data[0] >> 2 & 0xf;
	switch (msg->request) {
	case MPROT_PSC_DNR:
	case MPROT_PSC_WTR:
		fpath = 0;
		break;
	case MPROT_PSC_NR:
	case MPROT_PSC_MS:
	case MPROT_PSC_SD:
	case MPROT_PSC_SF:
	case MPROT_PSC_FS:
	case MPROT_PSC_LO:
		fpath = data[2];
		break;
	default:
		return false;
	}

	msg->type = data[0] & 3;
	msg->revertive = data[1] & REVERTIVE;
	msg->fpath = fpath;
	msg->path = data[3];
	tlv_len = mprot_get16(data + 4);
	return fpath <= 1 && data[3] <= 1 && tlv_len <= len - MPROT_PSC_LEN &&
	       tlvs_fill(data + MPROT_PSC_LEN, tlv_len);
}

size_t mprot_psc_len(const u8 *data)
{
	return MPROT_PSC_LEN + mprot_get16(data + 4);
}

void mprot_psc_build(u8 *data, const struct mprot_psc_msg *msg)
{
	data[0] = VERSION << 6 | msg->request << 2 | msg->type;
	data[1] = msg->revertive ? REVERTIVE : 0;
	data[2] = msg->fpath;
	data[3] = msg->path;
	mprot_put32(data + 4, 0);
}

/* Messages come by the backup, so without them a degraded working path is the safer one. */
static enum rank local_rank(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local)
{
	enum rank command = command_ranks[fsm->command];

	if (command > RANK_BACKUP_FAILED)
		return command;
	if (local->backup_failed)
		return RANK_BACKUP_FAILED;
	if (local->working_failed)
		return RANK_WORKING_FAILED;
	if (local->backup_degraded)
		return RANK_BACKUP_DEGRADED;
	if (local->working_degraded && fsm->heard && !local->silent)
		return RANK_WORKING_DEGRADED;
	return command;
}

static enum rank remote_rank(const struct mprot_psc_fsm *fsm)
{
	switch (fsm->remote.request) {
	case MPROT_PSC_LO:
		return RANK_LOCKOUT;
	case MPROT_PSC_FS:
		return RANK_FORCE;
	case MPROT_PSC_SF:
		return fsm->remote.fpath ? RANK_WORKING_FAILED : RANK_BACKUP_FAILED;
	case MPROT_PSC_SD:
		return fsm->remote.fpath ? RANK_WORKING_DEGRADED : RANK_BACKUP_DEGRADED;
	case MPROT_PSC_MS:
		return RANK_MANUAL;
	default:
		return RANK_NONE;
	}
}

/*
 * RFC 7324, section 4: a non-revertive end yields to a revertive one, and a
 * permanent bridge to a selector bridge. Messages still state what is
 * configured, or two ends that had both yielded would hold each other there.
 */
static bool reverts(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local)
{
	return local->revertive || fsm->remote.revertive;
}

bool mprot_psc_fsm_bridges(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local)
{
	return local->type == MPROT_PSC_PERMANENT_BRIDGE &&
	       (!fsm->heard || fsm->remote.type == MPROT_PSC_PERMANENT_BRIDGE);
}

/* We cannot yield to unidirectional switching, so the backup must not be used. */
static bool incompatible(const struct mprot_psc_fsm *fsm)
{
	return fsm->heard && fsm->remote.type < MPROT_PSC_SELECTOR_BRIDGE;
}

bool mprot_psc_fsm_mismatch(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local)
{
	return fsm->heard &&
	       (fsm->remote.type != local->type || fsm->remote.revertive != local->revertive);
}

static bool is_recovering(const struct mprot_psc_fsm *fsm)
{
	return fsm->state == MPROT_PSC_STATE_WAIT_TO_RESTORE ||
	       fsm->state == MPROT_PSC_STATE_DO_NOT_REVERT;
}

static bool is_protecting(const struct mprot_psc_fsm *fsm)
{
	switch (fsm->state) {
	case MPROT_PSC_STATE_NORMAL:
	case MPROT_PSC_STATE_LOCAL_LOCKOUT:
	case MPROT_PSC_STATE_LOCAL_BACKUP_FAILED:
	case MPROT_PSC_STATE_REMOTE_LOCKOUT:
	case MPROT_PSC_STATE_REMOTE_BACKUP_FAILED:
	case MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED:
	case MPROT_PSC_STATE_REMOTE_BACKUP_DEGRADED:
		return false;
	default:
		return true;
	}
}

/*
 * In the RFC signal degrade is a placeholder, which a far end may ignore. To part from that end
 * could lose every packet, where the degraded path loses a few. So we only ask, and move when it has.
 */
static bool uses_backup(const struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local)
{
	bool asks = fsm->state == MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED ||
		    fsm->state == MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED;

	if (asks && fsm->heard && !local->silent && fsm->remote.request != MPROT_PSC_SD)
		return fsm->remote.path;
	return is_protecting(fsm);
}

static void recover(struct mprot_psc_fsm *fsm, bool revertive, bool leading, u64 now)
{
	fsm->state = revertive ? MPROT_PSC_STATE_WAIT_TO_RESTORE : MPROT_PSC_STATE_DO_NOT_REVERT;
	fsm->leading = leading;
	fsm->since = now;
}

/* The far end had us on the backup, and its reason has gone. */
static void follow(struct mprot_psc_fsm *fsm, bool revertive, bool after_failure, u64 now)
{
	if (fsm->remote.request != MPROT_PSC_NR)
		recover(fsm, fsm->remote.request == MPROT_PSC_WTR, false, now);
	else if (fsm->remote.path && after_failure)
		recover(fsm, revertive, true, now);	/* RFC 7324, section 5 */
	else
		fsm->state = MPROT_PSC_STATE_NORMAL;
}

/*
 * A far end that missed the failure, or has restarted, ignores WTR and DNR. The
 * RFCs would leave the ends on different paths, in DNR for ever. We join it.
 */
static bool is_left_behind(const struct mprot_psc_fsm *fsm, u64 now)
{
	return fsm->fresh && fsm->remote.request == MPROT_PSC_NR && !fsm->remote.path &&
	       now >= fsm->since + ROUND_TRIP;
}

static void run_without_request(struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local,
				u64 now)
{
	bool revertive = reverts(fsm, local);

	if (is_recovering(fsm) && is_left_behind(fsm, now))
		fsm->state = MPROT_PSC_STATE_NORMAL;

	switch (fsm->state) {
	case MPROT_PSC_STATE_LOCAL_WORKING_FAILED:
		recover(fsm, revertive, true, now);
		break;
	case MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED:
		if (uses_backup(fsm, local) && !local->silent)
			recover(fsm, revertive, true, now);
		else
			fsm->state = MPROT_PSC_STATE_NORMAL;
		break;
	case MPROT_PSC_STATE_REMOTE_WORKING_FAILED:
	case MPROT_PSC_STATE_REMOTE_WORKING_DEGRADED:
		follow(fsm, revertive, true, now);
		break;
	case MPROT_PSC_STATE_REMOTE_FORCE:
	case MPROT_PSC_STATE_REMOTE_MANUAL:
		follow(fsm, revertive, false, now);
		break;
	case MPROT_PSC_STATE_WAIT_TO_RESTORE:
		if (!revertive && (fsm->leading || fsm->remote.request == MPROT_PSC_DNR))
			recover(fsm, false, fsm->leading, now);
		else if (!fsm->leading && fsm->fresh && fsm->remote.request == MPROT_PSC_NR)
			fsm->state = MPROT_PSC_STATE_NORMAL;
		break;
	case MPROT_PSC_STATE_DO_NOT_REVERT:
		if (revertive && fsm->leading)
			recover(fsm, true, true, now);
		else if (revertive && fsm->remote.request != MPROT_PSC_DNR)
			follow(fsm, true, true, now);
		break;
	default:
		fsm->state = MPROT_PSC_STATE_NORMAL;
	}
}

static u64 run_wtr(struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local, u64 now)
{
	u64 deadline = fsm->since + (local->wtr > MIN_WTR ? local->wtr : MIN_WTR);

	if (fsm->leading && now < deadline)
		return deadline;
	if (local->unready)
		return 0;

	fsm->leading = false;
	/* Section 4.1: in silence, the last message stands for the answer. */
	if (local->silent && fsm->remote.request == MPROT_PSC_NR)
		fsm->state = MPROT_PSC_STATE_NORMAL;
	return 0;
}

/* A far end that ignores SD would go on obeying the request that SD replaces. */
static void withdraw_before_degrade(struct mprot_psc_fsm *fsm, enum rank ours)
{
	fsm->withdrawing = ranks[ours].request == MPROT_PSC_SD && (fsm->withdrawing || fsm->binding);
	fsm->binding = ours > RANK_WORKING_FAILED;
}

u64 mprot_psc_fsm_run(struct mprot_psc_fsm *fsm, const struct mprot_psc_local *local, u64 now)
{
	enum rank ours = local_rank(fsm, local), theirs = remote_rank(fsm);

	/* The far end's SD lapses in silence, as ours does. */
	if (local->silent && theirs == RANK_WORKING_DEGRADED) {
		fsm->remote.request = MPROT_PSC_NR;
		fsm->remote.fpath = false;
		fsm->remote.path = false;
		theirs = RANK_NONE;
	}
	withdraw_before_degrade(fsm, ours);

	/* Section 4.3.3.3: a command that is overruled is cancelled. */
	if (command_ranks[fsm->command] < ours || command_ranks[fsm->command] < theirs)
		fsm->command = MPROT_COMMAND_CLEAR;

	if (theirs > ours)
		fsm->state = ranks[theirs].remote;
	else if (ours)
		fsm->state = ranks[ours].local;
	else
		run_without_request(fsm, local, now);

	fsm->fresh = false;
	if (fsm->state != MPROT_PSC_STATE_NORMAL)
		fsm->recalling = false;
	return fsm->state == MPROT_PSC_STATE_WAIT_TO_RESTORE ? run_wtr(fsm, local, now) : 0;
}

void mprot_psc_fsm_receive(struct mprot_psc_fsm *fsm, const struct mprot_psc_msg *msg)
{
	fsm->remote = *msg;
	fsm->heard = true;
	fsm->fresh = true;
}

enum mprot_psc_objection mprot_psc_fsm_command(struct mprot_psc_fsm *fsm,
					       const struct mprot_psc_local *local,
					       enum mprot_command command)
{
	enum rank rank = command_ranks[command];

	if (command == MPROT_COMMAND_CLEAR) {
		/* The way back that any far end knows is a lockout, then a clear (4.3.3.6). */
		if (is_recovering(fsm)) {
			fsm->state = MPROT_PSC_STATE_NORMAL;
			fsm->recalling = true;
		}
	} else if (rank < command_ranks[fsm->command]) {
		return MPROT_PSC_OWN_COMMAND;
	} else if (rank < local_rank(fsm, local)) {
		if (local->backup_failed)
			return MPROT_PSC_BACKUP_FAILED;
		return local->working_failed ? MPROT_PSC_WORKING_FAILED : MPROT_PSC_DEGRADED;
	} else if (rank < remote_rank(fsm)) {
		return MPROT_PSC_FAR_END;
	} else if (rank != RANK_LOCKOUT && incompatible(fsm)) {
		return MPROT_PSC_INCOMPATIBLE;
	}

	fsm->command = command;
	return MPROT_PSC_ACCEPTED;
}

void mprot_psc_fsm_adopt(struct mprot_psc_fsm *fsm, bool on_backup)
{
	if (on_backup != is_protecting(fsm))
		fsm->state = on_backup ? MPROT_PSC_STATE_LOCAL_WORKING_FAILED :
					 MPROT_PSC_STATE_NORMAL;
}

struct mprot_psc_msg mprot_psc_fsm_message(const struct mprot_psc_fsm *fsm,
					   const struct mprot_psc_local *local)
{
	enum rank rank = fsm->recalling ? RANK_LOCKOUT :
			 fsm->withdrawing ? RANK_NONE : local_rank(fsm, local);
	struct mprot_psc_msg msg = {
		.request = ranks[rank].request,
		.type = local->type,
		.revertive = local->revertive,
		.fpath = ranks[rank].fpath,
		.path = uses_backup(fsm, local) && !incompatible(fsm),
	};

	if (is_recovering(fsm) && fsm->leading)
		msg.request = fsm->state == MPROT_PSC_STATE_WAIT_TO_RESTORE ? MPROT_PSC_WTR :
									      MPROT_PSC_DNR;
	return msg;
}

bool mprot_psc_fsm_sent(struct mprot_psc_fsm *fsm)
{
	bool more = mprot_psc_fsm_has_sequel(fsm);

	fsm->recalling = false;
	fsm->withdrawing = false;
	return more;
}
