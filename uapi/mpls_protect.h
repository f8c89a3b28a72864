/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * Generic netlink API of mpls_protect. Values are only ever added.
 *
 * Each attribute's comment gives its type. "times" are u32 microseconds,
 * "labels" are an array of u32 in host order, outermost first, "multi" may be
 * repeated, and "state" appears only in replies and events.
 */
#ifndef _UAPI_MPLS_PROTECT_H
#define _UAPI_MPLS_PROTECT_H

#define MPROT_FAMILY_NAME	"mpls_protect"
#define MPROT_FAMILY_VERSION	1

/* What MPROT_A_NET_REVISION says. A module without that attribute has revision 1. */
#define MPROT_REVISION		5

#define MPROT_MCGRP_STATE	"state"
#define MPROT_MCGRP_CONFIG	"config"
#define MPROT_MCGRP_OBJECTS	"objects"

/* A name is ASCII letters, digits and "_.:@/+-", and does not start with "-". */
#define MPROT_MAX_NAME		63
#define MPROT_MAX_LABELS	16	/* in one list of labels */
#define MPROT_MAX_PATHS		16	/* in a group, the working path included */
#define MPROT_MAX_TRIGGERS	16	/* on a path */
#define MPROT_MAX_OVERRIDES	32	/* per-path actions in a branch */
#define MPROT_MAX_BRANCHES	256	/* of a binding */
#define MPROT_MAX_ROUTE_HOPS	256	/* of the route that a binding is tied to */
#define MPROT_MAX_BINDING_SIZE	30000	/* bytes of attributes in one binding */
#define MPROT_MAX_SOURCES	32	/* of a notify */
#define MPROT_MAX_TARGETS	64	/* of a notify */
#define MPROT_MAX_SESSIONS	16000	/* of BFD, in a namespace */
#define MPROT_MAX_BULK		4096	/* bindings in one request */
#define MPROT_MAX_MAP		3072	/* pairs in a table of inner labels */
#define MPROT_MAX_KEY		20	/* bytes of a key for SHA-1 */
#define MPROT_MAX_HMAC_KEY	64
#define MPROT_MEP_LEN		12	/* bytes of a MEP-ID */
#define MPROT_MIN_WINDOW	16	/* sequence numbers */
#define MPROT_MAX_WINDOW	16384
#define MPROT_MIN_LOSS		10	/* parts per million */
#define MPROT_MAX_LOSS		200000

/* Packets that are handed up. */
#define MPROT_MAX_PUNT_LABELS		32	/* on one */
#define MPROT_MAX_PUNT_REWRITTEN	7	/* the same, if a local path comes first */
#define MPROT_MAX_PUNT_ECHO		16000	/* bytes that are copied of an echo request */
#define MPROT_MAX_PUNT_QUOTE		1280	/* and of any other */
#define MPROT_MAX_PUNT_RATE		100000	/* a second */
#define MPROT_DEFAULT_PUNT_RATE		1000
#define MPROT_DEFAULT_SOURCE_RATE	100

/* Times, in microseconds. */
#define MPROT_MAX_TIME			3600000000U
#define MPROT_MIN_BFD_INTERVAL		250
#define MPROT_MIN_PROBE_INTERVAL	3300
#define MPROT_MAX_BFD_INTERVAL		60000000
#define MPROT_MIN_NOTIFY_INTERVAL	1000
#define MPROT_MIN_TIMEOUT		4000
#define MPROT_MIN_RESYNC		10000
#define MPROT_MIN_LOSS_WINDOW		100000
#define MPROT_MIN_LOSS_INTERVAL		1000
#define MPROT_MIN_DAMPING		1000
#define MPROT_MAX_CLOCK_SKEW		10000000	/* between routers that use HMAC_SHA256 */
#define MPROT_MIN_PSC_RAPID		1000
#define MPROT_MAX_PSC_RAPID		100000
#define MPROT_MIN_PSC_REFRESH		100000
#define MPROT_DEFAULT_PSC_RAPID		3300
#define MPROT_DEFAULT_PSC_REFRESH	5000000
#define MPROT_MIN_CARRIER_POLL		250
#define MPROT_DEFAULT_CARRIER_POLL	800
#define MPROT_DEFAULT_BFD_INTERVAL	10000
#define MPROT_DEFAULT_PROBE_INTERVAL	1000000
#define MPROT_DEFAULT_WTR		300000000
#define MPROT_DEFAULT_NOTIFY_INTERVAL	10000
#define MPROT_DEFAULT_NOTIFY_DURATION	1000000
#define MPROT_DEFAULT_NOTIFY_REFRESH	1000000
#define MPROT_DEFAULT_TIMEOUT		50000
#define MPROT_DEFAULT_RESYNC		500000
#define MPROT_DEFAULT_LOSS_WINDOW	5000000

#define MPROT_DEFAULT_BFD_MULTIPLIER	3
#define MPROT_DEFAULT_IDLE_DIAG		9
#define MPROT_DEFAULT_CCCV_IDLE_DIAG	31
#define MPROT_DEFAULT_WINDOW		4096
#define MPROT_DEFAULT_LOSS		10000
#define MPROT_DEFAULT_DAMPING_FACTOR	64	/* of DAMPING_MAX to DAMPING */
#define MPROT_DEFAULT_FIS_PORT		1021
#define MPROT_DEFAULT_FIS_CHANNEL	0x7ff8

/* Owners. 128 to 255 are for programs of your own. */
#define MPROT_OWNER_OPERATOR		0
#define MPROT_OWNER_SYNC		1

/*
 * A NEW refuses an object that exists, unless it carries NLM_F_REPLACE. Every
 * GET of an object is also a dump, which OWNER limits to that owner's objects.
 */
enum {
	MPROT_CMD_NET_GET = 1,
	MPROT_CMD_NET_SET,
	MPROT_CMD_PORT_NEW,
	MPROT_CMD_PORT_DEL,
	MPROT_CMD_PORT_GET,
	MPROT_CMD_TRIGGER_NEW,
	MPROT_CMD_TRIGGER_DEL,
	MPROT_CMD_TRIGGER_GET,
	MPROT_CMD_TRIGGER_SET,
	MPROT_CMD_TRIGGER_NTF,
	MPROT_CMD_PATH_NEW,
	MPROT_CMD_PATH_DEL,
	MPROT_CMD_PATH_GET,
	MPROT_CMD_PATH_NTF,
	MPROT_CMD_GROUP_NEW,
	MPROT_CMD_GROUP_DEL,
	MPROT_CMD_GROUP_GET,
	MPROT_CMD_GROUP_SET,
	MPROT_CMD_GROUP_NTF,
	MPROT_CMD_LSP_NEW,
	MPROT_CMD_LSP_DEL,
	MPROT_CMD_LSP_GET,
	MPROT_CMD_NOTIFY_NEW,
	MPROT_CMD_NOTIFY_DEL,
	MPROT_CMD_NOTIFY_GET,
	MPROT_CMD_NOTIFY_NTF,
	MPROT_CMD_CONFIG_NTF,
	MPROT_CMD_OBJECTS_NTF,
	MPROT_CMD_PUNT_LISTEN,
	MPROT_CMD_PUNT_GET,
	MPROT_CMD_PUNT_INJECT,
	MPROT_CMD_PUNT_NTF,
	MPROT_CMD_INGRESS_NEW,
	MPROT_CMD_INGRESS_DEL,
	MPROT_CMD_INGRESS_GET,

	__MPROT_CMD_MAX,
	MPROT_CMD_MAX = (__MPROT_CMD_MAX - 1)
};

enum mprot_kind {
	MPROT_KIND_NET,
	MPROT_KIND_PORT,
	MPROT_KIND_TRIGGER,
	MPROT_KIND_PATH,
	MPROT_KIND_GROUP,
	MPROT_KIND_LSP,
	MPROT_KIND_NOTIFY,
	MPROT_KIND_INGRESS,
};

enum mprot_op {
	MPROT_OP_ADD,
	MPROT_OP_REPLACE,
	MPROT_OP_DEL,
};

/* What set a change of state going. */
enum mprot_cause {
	MPROT_CAUSE_CONFIG,
	MPROT_CAUSE_CARRIER_LOST,
	MPROT_CAUSE_CARRIER_BACK,
	MPROT_CAUSE_ADMIN_DOWN,
	MPROT_CAUSE_DEVICE_GONE,
	MPROT_CAUSE_BFD_UP,
	MPROT_CAUSE_BFD_TIMEOUT,
	MPROT_CAUSE_BFD_PEER_DOWN,
	MPROT_CAUSE_BFD_PEER_ADMIN_DOWN,
	MPROT_CAUSE_BFD_NEVER_UP,
	MPROT_CAUSE_ALERT,
	MPROT_CAUSE_ALERT_CLEARED,
	MPROT_CAUSE_ALERT_TIMEOUT,
	MPROT_CAUSE_FIS,
	MPROT_CAUSE_FRS,
	MPROT_CAUSE_NO_FIS,		/* none came after a link was repaired */
	MPROT_CAUSE_SET_FAIL,
	MPROT_CAUSE_SET_CLEAR,
	MPROT_CAUSE_FORCE,
	MPROT_CAUSE_MANUAL,
	MPROT_CAUSE_LOCKOUT,
	MPROT_CAUSE_CLEAR,
	MPROT_CAUSE_WTR_EXPIRED,
	MPROT_CAUSE_PREEMPTED,		/* the source claimed an exclusive backup */
	MPROT_CAUSE_RELEASED,		/* the source needs one no longer */
	MPROT_CAUSE_PSC,		/* a message from the far end */
	MPROT_CAUSE_MISCONNECTED,
	MPROT_CAUSE_AIS,
	MPROT_CAUSE_AIS_CLEARED,
	MPROT_CAUSE_AIS_TIMEOUT,
	MPROT_CAUSE_TRAFFIC_LOST,
	MPROT_CAUSE_TRAFFIC_BACK,
	MPROT_CAUSE_UNRESOLVED,		/* the next hop does not answer ARP or discovery */
	MPROT_CAUSE_RESOLVED,
	MPROT_CAUSE_NO_LABELS,		/* the device cannot carry the path's labels */
	MPROT_CAUSE_REPAIR_LOOP,	/* the backup brings packets back, so the wait is over */
	MPROT_CAUSE_PROBE_BACK,
	MPROT_CAUSE_PROBE_LOST,		/* probes came back, and have stopped */
	MPROT_CAUSE_PROBE_UNANSWERED,	/* none of the first has come back */
	MPROT_CAUSE_LOSS_HIGH,
	MPROT_CAUSE_LOSS_LOW,
	MPROT_CAUSE_LOSS_UNANSWERED,	/* the peer of a degrade trigger has fallen silent */
	MPROT_CAUSE_LOSS_PEER_DOWN,	/* it has ended the measurement, which is no failure */
	MPROT_CAUSE_DAMPING_OVER,
	MPROT_CAUSE_KEY_REFUSED,	/* it has begun to refuse all that it hears */
	MPROT_CAUSE_KEY_ACCEPTED,
	MPROT_CAUSE_DRAINED,
	MPROT_CAUSE_UNDRAINED,
	MPROT_CAUSE_BFD_CLASH,		/* a program on this router sends BFD to the same peer */
	MPROT_CAUSE_BFD_OVERLOAD,	/* the session has slowed down, as its CPU cannot keep up */
	MPROT_CAUSE_BFD_FULL_RATE,	/* it is back at its configured interval */
};

enum mprot_link_state {
	MPROT_LINK_STATE_UP,
	MPROT_LINK_STATE_NO_CARRIER,
	MPROT_LINK_STATE_DOWN,
	MPROT_LINK_STATE_MISSING,
};

enum mprot_trigger_type {
	MPROT_TRIGGER_TYPE_MANUAL,
	MPROT_TRIGGER_TYPE_CARRIER,
	MPROT_TRIGGER_TYPE_BFD,
	MPROT_TRIGGER_TYPE_ALERT,
	MPROT_TRIGGER_TYPE_FIS,
	MPROT_TRIGGER_TYPE_AIS,
	MPROT_TRIGGER_TYPE_CLAIM,
	MPROT_TRIGGER_TYPE_TRAFFIC,
	MPROT_TRIGGER_TYPE_PROBE,
	MPROT_TRIGGER_TYPE_DEGRADE,
};

/* What a trigger's probes have shown; of a path, the worst of its triggers'. */
enum mprot_probe_state {
	MPROT_PROBE_STATE_UNVERIFIED,	/* none has ever come back */
	MPROT_PROBE_STATE_VERIFIED,
	MPROT_PROBE_STATE_FAILED,
};

/* As on the wire: RFC 5880, section 4.1. */
enum mprot_bfd_state {
	MPROT_BFD_STATE_ADMIN_DOWN,
	MPROT_BFD_STATE_DOWN,
	MPROT_BFD_STATE_INIT,
	MPROT_BFD_STATE_UP,
};

enum mprot_auth {
	MPROT_AUTH_KEYED_SHA1,		/* these two are RFC 5880's, and only for BFD */
	MPROT_AUTH_METICULOUS_SHA1,
	MPROT_AUTH_HMAC_SHA256,
};

/* RFC 6378, section 4.3.3, with the origin and cause that appendix A tells apart. */
enum mprot_psc_state {
	MPROT_PSC_STATE_NORMAL,
	MPROT_PSC_STATE_LOCAL_LOCKOUT,
	MPROT_PSC_STATE_LOCAL_BACKUP_FAILED,
	MPROT_PSC_STATE_REMOTE_LOCKOUT,
	MPROT_PSC_STATE_REMOTE_BACKUP_FAILED,
	MPROT_PSC_STATE_LOCAL_WORKING_FAILED,
	MPROT_PSC_STATE_REMOTE_WORKING_FAILED,
	MPROT_PSC_STATE_LOCAL_FORCE,
	MPROT_PSC_STATE_LOCAL_MANUAL,
	MPROT_PSC_STATE_REMOTE_FORCE,
	MPROT_PSC_STATE_REMOTE_MANUAL,
	MPROT_PSC_STATE_WAIT_TO_RESTORE,
	MPROT_PSC_STATE_DO_NOT_REVERT,
	MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED,
	MPROT_PSC_STATE_REMOTE_WORKING_DEGRADED,
	MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED,
	MPROT_PSC_STATE_REMOTE_BACKUP_DEGRADED,
};

enum mprot_command {
	MPROT_COMMAND_CLEAR,
	MPROT_COMMAND_MANUAL,
	MPROT_COMMAND_FORCE,
	MPROT_COMMAND_LOCKOUT,
};

enum mprot_group_state {
	MPROT_GROUP_STATE_NORMAL,
	MPROT_GROUP_STATE_HOLD_OFF,
	MPROT_GROUP_STATE_PROTECTING,
	MPROT_GROUP_STATE_WAIT_TO_RESTORE,
	MPROT_GROUP_STATE_DO_NOT_REVERT,
	MPROT_GROUP_STATE_FAILED,	/* every path has */
	MPROT_GROUP_STATE_MANUAL,
	MPROT_GROUP_STATE_FORCED,
	MPROT_GROUP_STATE_LOCKOUT,
};

enum mprot_action_type {
	MPROT_ACTION_TYPE_AS,
	MPROT_ACTION_TYPE_POP,
	MPROT_ACTION_TYPE_DROP,
	MPROT_ACTION_TYPE_KERNEL,
};

enum mprot_ttl_propagate {
	MPROT_TTL_PROPAGATE_DISABLED,
	MPROT_TTL_PROPAGATE_ENABLED,
};

/* Why a packet was dropped. */
enum mprot_drop {
	MPROT_DROP_ACTION,		/* the binding says "drop" */
	MPROT_DROP_TTL,
	MPROT_DROP_MTU,
	MPROT_DROP_NO_CARRIER,
	MPROT_DROP_TRUNCATED,
	MPROT_DROP_PAYLOAD,		/* neither IP nor labelled */
	MPROT_DROP_LOOP,		/* too many local bindings in a row */
	MPROT_DROP_LRO,
	MPROT_DROP_NO_MEMORY,
	MPROT_DROP_TRANSMIT,		/* refused by the device or its queue */
	MPROT_DROP_NO_ADDRESS,		/* none to send a UDP message from, or no route for it */
	MPROT_DROP_GACH_MALFORMED,
	MPROT_DROP_GACH_CHANNEL,	/* nothing listens on it */
	MPROT_DROP_UDP_MALFORMED,
	MPROT_DROP_UDP_TTL,
	MPROT_DROP_BFD_MALFORMED,
	MPROT_DROP_BFD_NO_SESSION,
	MPROT_DROP_BFD_AUTH,
	MPROT_DROP_FIS_MALFORMED,
	MPROT_DROP_FIS_NO_TRIGGER,
	MPROT_DROP_PREEMPTED,		/* extra traffic on a backup that is claimed */
	MPROT_DROP_NO_INNER,		/* no label beneath to swap */
	MPROT_DROP_UNKNOWN_INNER,	/* the label beneath is not in the table */
	MPROT_DROP_STANDBY,		/* came by a path that is not selected */
	MPROT_DROP_DUPLICATE,		/* its sequence number has been delivered */
	MPROT_DROP_STALE,		/* its sequence number is behind the window */
	MPROT_DROP_CONTROL_WORD,	/* it has none, or a bad one */
	MPROT_DROP_MISCONNECTED,	/* came by an LSP whose far end is the wrong one */
	MPROT_DROP_AIS_MALFORMED,
	MPROT_DROP_PSC_MALFORMED,
	MPROT_DROP_NO_LABELS,		/* the device carries only IP */
	MPROT_DROP_LM_MALFORMED,	/* a message of loss measurement */
	MPROT_DROP_LM_RATE,		/* a query that came too soon after others */
	MPROT_DROP_AUTH,		/* not signed with a key that is accepted */
	MPROT_DROP_REPLAY,		/* signed, but no newer than another */
	MPROT_DROP_CLOCK_SKEW,		/* signed, by a new sender whose clock is far from ours */
	MPROT_DROP_BFD_CLASH,		/* from a program on this router, for a peer of ours */
};

/* Why a packet is handed up. */
enum mprot_punt {
	MPROT_PUNT_TTL,			/* a label's has run out */
	MPROT_PUNT_TOO_BIG,		/* for its way out */
	MPROT_PUNT_ECHO,		/* an LSP echo request that ends, or expires, here */
};

/*
 * The namespace. NET_SET changes the options that it carries. A daemon sends one
 * with HEARTBEAT every second, from a socket that it keeps open.
 */
enum {
	MPROT_A_NET_PAD = 1,
	MPROT_A_NET_FIS_PORT,		/* u16, host order, not 0 or BFD's 3784 */
	MPROT_A_NET_FIS_CHANNEL,	/* u16, experimental: 0x7ff8 to 0x7fff */
	MPROT_A_NET_GENERATION,		/* state, u32: moves with the configuration */
	MPROT_A_NET_LSPS,		/* state, u32 */
	MPROT_A_NET_DROP,		/* state, multi nest */
	MPROT_A_NET_DENIED,		/* state, u64: requests without privilege */
	MPROT_A_NET_CARRIER_POLL,	/* time, or 0 for never */
	MPROT_A_NET_REVISION,		/* state, u32: rises when requests gain attributes */
	MPROT_A_NET_HEARTBEAT,		/* u8, an owner: its daemon is at work */
	MPROT_A_NET_DAEMON,		/* state, multi nest: each that has sent a heartbeat */
	MPROT_A_NET_OWNER,		/* state, multi nest: each that has ever had a change */

	__MPROT_A_NET_MAX,
	MPROT_A_NET_MAX = (__MPROT_A_NET_MAX - 1)
};

enum {
	MPROT_A_OWNER_ID = 1,		/* u8 */
	MPROT_A_OWNER_GENERATION,	/* u32: the namespace's, at that owner's latest change */

	__MPROT_A_OWNER_MAX,
	MPROT_A_OWNER_MAX = (__MPROT_A_OWNER_MAX - 1)
};

enum {
	MPROT_A_DAEMON_OWNER = 1,	/* u8 */
	MPROT_A_DAEMON_RUNNING,		/* flag: the socket of its last heartbeat is open */
	MPROT_A_DAEMON_SILENCE,		/* time: since that heartbeat, up to MPROT_MAX_TIME */

	__MPROT_A_DAEMON_MAX,
	MPROT_A_DAEMON_MAX = (__MPROT_A_DAEMON_MAX - 1)
};

enum {
	MPROT_A_DROP_PAD = 1,
	MPROT_A_DROP_REASON,		/* u32, enum mprot_drop */
	MPROT_A_DROP_PACKETS,		/* u64 */

	__MPROT_A_DROP_MAX,
	MPROT_A_DROP_MAX = (__MPROT_A_DROP_MAX - 1)
};

enum {
	MPROT_A_STATS_PAD = 1,
	MPROT_A_STATS_PACKETS,		/* u64 */
	MPROT_A_STATS_BYTES,		/* u64, without the link-layer header */

	__MPROT_A_STATS_MAX,
	MPROT_A_STATS_MAX = (__MPROT_A_STATS_MAX - 1)
};

/* An object's latest change of state, or a group's latest switch. */
enum {
	MPROT_A_CHANGE_PAD = 1,
	MPROT_A_CHANGE_TIME,		/* u64, ns of CLOCK_REALTIME */
	MPROT_A_CHANGE_CAUSE,		/* u32, enum mprot_cause */
	MPROT_A_CHANGE_SOURCE,		/* string: the trigger or device, if any */
	MPROT_A_CHANGE_COUNT,		/* u32: how many there have been */
	MPROT_A_CHANGE_MISSED,		/* u32, events only: changes merged into this */

	__MPROT_A_CHANGE_MAX,
	MPROT_A_CHANGE_MAX = (__MPROT_A_CHANGE_MAX - 1)
};

/* A device, a neighbour on it, and the labels to send there. */
enum {
	MPROT_A_HOP_DEV = 1,		/* string */
	MPROT_A_HOP_VIA4,		/* be32 */
	MPROT_A_HOP_VIA6,		/* struct in6_addr */
	MPROT_A_HOP_PUSH,		/* labels */
	MPROT_A_HOP_LINK,		/* state, u32, enum mprot_link_state */
	MPROT_A_HOP_MTU,		/* state, u32: the device's */
	MPROT_A_HOP_RESOLVED,		/* state, flag: the neighbour is */
	MPROT_A_HOP_IP_ONLY,		/* state, flag: the device carries no labels */

	__MPROT_A_HOP_MAX,
	MPROT_A_HOP_MAX = (__MPROT_A_HOP_MAX - 1)
};

/*
 * MISSING_OK, here and below, belongs to the request and is not stored. It lets
 * a NEW name a device that does not exist, or a path that is not in the group.
 *
 * OWNER says which program keeps the object; without it, the operator does. A
 * GET or DEL that has it refuses another owner's object. So does a NEW that has it
 * and neither NLM_F_REPLACE nor NLM_F_EXCL, which replaces one of its own.
 *
 * A port or a bfd trigger can have several owners. A NEW with SHARE adds one, a DEL
 * with OWNER takes one away, and the object goes with the last. Replies have the
 * lowest as OWNER.
 */
enum {
	MPROT_A_PORT_DEV = 1,		/* string */
	MPROT_A_PORT_MISSING_OK,	/* flag */
	MPROT_A_PORT_LINK,		/* state, u32, enum mprot_link_state */
	MPROT_A_PORT_OWNER,		/* u8 */
	MPROT_A_PORT_DIVERTED,		/* state, flag: what an IFB device shapes would be missed */
	MPROT_A_PORT_SHARE,		/* flag, not stored */
	MPROT_A_PORT_OWNERS,		/* state, binary: a u8 for each, if there are several */

	__MPROT_A_PORT_MAX,
	MPROT_A_PORT_MAX = (__MPROT_A_PORT_MAX - 1)
};

/*
 * manual:  nothing more.
 * carrier: HOP with DEV alone.
 * bfd:     HOP with DEV and VIA; then UDP, or PUSH in the hop and IN, or neither.
 *          IN is 3 where the last hop pops the label.
 *          MEP and PEER_MEP together select RFC 6428's CC and CV, on the G-ACh.
 *          SRC4 or SRC6, as VIA is, goes with UDP.
 *          MULTIHOP goes with UDP too: routes then lead to VIA, in the VRF that DEV is or is in.
 * alert:   IN.
 * fis:     IN; or HOP with DEV and VIA, and LABEL.
 * ais:     IN.
 * claim:   IN. Never fails: it holds the exclusive paths that have it for another router.
 * traffic: TIMEOUT, optionally. Fed by the bindings that come FROM a path that has it.
 * probe:   HOP with DEV and VIA, and any PUSH; FROM4 or FROM6, an address of this router, to
 *          which the probes return. SRC4 or SRC6, as FROM is, gives them another source.
 * degrade: HOP with DEV and VIA; then PUSH in the hop and IN, or neither. LOSS and WINDOW,
 *          optionally. Its failure does not fail a path, but makes it DEGRADED.
 *
 * AUTH and KEY go together, on a trigger that takes messages from another router, a group with
 * PSC, or a notify. Messages are signed with KEY. ACCEPT_KEY, with an ACCEPT_KEY_ID that is not
 * KEY_ID, is accepted too.
 */
enum {
	MPROT_A_TRIGGER_NAME = 1,	/* string */
	MPROT_A_TRIGGER_TYPE,		/* u32, enum mprot_trigger_type */
	MPROT_A_TRIGGER_HOP,		/* nest */
	MPROT_A_TRIGGER_UDP,		/* flag */
	MPROT_A_TRIGGER_IN,		/* u32, a label */
	MPROT_A_TRIGGER_LABEL,		/* u32, a label */
	MPROT_A_TRIGGER_INTERVAL,	/* time, bfd and probe */
	MPROT_A_TRIGGER_MULTIPLIER,	/* u8, bfd and probe */
	MPROT_A_TRIGGER_IDLE_DIAG,	/* u8, 1 to 31, bfd with IN */
	MPROT_A_TRIGGER_MISSING_OK,	/* flag */
	MPROT_A_TRIGGER_FAILED,		/* u8, 0 or 1: state, and TRIGGER_SET */
	MPROT_A_TRIGGER_UNMONITORED,	/* state, flag: the peer has been shut down */
	MPROT_A_TRIGGER_UNSURE,		/* state, flag: waits to hear its peer */
	MPROT_A_TRIGGER_CHANGE,		/* state, nest */
	MPROT_A_TRIGGER_BFD,		/* state, nest */
	MPROT_A_TRIGGER_MEP,		/* binary: the value of a section's or LSP's MEP-ID TLV */
	MPROT_A_TRIGGER_PEER_MEP,	/* binary, likewise */
	MPROT_A_TRIGGER_AUTH,		/* u32, enum mprot_auth */
	MPROT_A_TRIGGER_KEY_ID,		/* u8, with AUTH */
	MPROT_A_TRIGGER_KEY,		/* binary; in replies for CAP_NET_ADMIN only */
	MPROT_A_TRIGGER_TIMEOUT,	/* time, traffic */
	MPROT_A_TRIGGER_MISCONNECTED,	/* state, flag */
	MPROT_A_TRIGGER_OWNER,		/* u8 */
	MPROT_A_TRIGGER_SRC4,		/* be32 */
	MPROT_A_TRIGGER_SRC6,		/* struct in6_addr */
	MPROT_A_TRIGGER_SHARE,		/* flag, not stored; without TYPE, shares it as it is */
	MPROT_A_TRIGGER_OWNERS,		/* state, binary: a u8 for each, if there are several */
	MPROT_A_TRIGGER_FROM4,		/* be32 */
	MPROT_A_TRIGGER_FROM6,		/* struct in6_addr */
	MPROT_A_TRIGGER_PROBE,		/* state, nest */
	MPROT_A_TRIGGER_LOSS,		/* u32, parts per million: more than this fails it */
	MPROT_A_TRIGGER_WINDOW,		/* time: over which loss is measured */
	MPROT_A_TRIGGER_MEASURED,	/* state, nest */
	MPROT_A_TRIGGER_ACCEPT_KEY_ID,	/* u8 */
	MPROT_A_TRIGGER_ACCEPT_KEY,	/* binary; in replies for CAP_NET_ADMIN only */
	MPROT_A_TRIGGER_SIGNER,		/* state, nest, with AUTH */
	MPROT_A_TRIGGER_MULTIHOP,	/* flag */
	MPROT_A_TRIGGER_MIN_TTL,	/* u8, with MULTIHOP: the least that is accepted */
	MPROT_A_TRIGGER_CLASH,		/* state, flag: a program has just sent BFD to its peer */

	__MPROT_A_TRIGGER_MAX,
	MPROT_A_TRIGGER_MAX = (__MPROT_A_TRIGGER_MAX - 1)
};

enum {
	MPROT_A_BFD_PAD = 1,
	MPROT_A_BFD_STATE,		/* u32, enum mprot_bfd_state */
	MPROT_A_BFD_REMOTE_STATE,	/* u32, enum mprot_bfd_state */
	MPROT_A_BFD_DIAG,		/* u8, as sent */
	MPROT_A_BFD_REMOTE_DIAG,	/* u8 */
	MPROT_A_BFD_DISCR,		/* u32, for CAP_NET_ADMIN only */
	MPROT_A_BFD_REMOTE_DISCR,	/* u32, for CAP_NET_ADMIN only */
	MPROT_A_BFD_TX_INTERVAL,	/* time, as negotiated */
	MPROT_A_BFD_DETECTION_TIME,	/* u64, microseconds; 0 until a peer is heard */
	MPROT_A_BFD_RX_PACKETS,		/* u64 */
	MPROT_A_BFD_TX_PACKETS,		/* u64 */
	MPROT_A_BFD_REMOTE_MIN_TX,	/* u32, microseconds; these three once a peer is heard */
	MPROT_A_BFD_REMOTE_MIN_RX,	/* u32, microseconds */
	MPROT_A_BFD_REMOTE_MULTIPLIER,	/* u8 */
	MPROT_A_BFD_TX_LATENESS,	/* time: the most that a packet has left after it was due */
	MPROT_A_BFD_RX_LATENESS,	/* time: the most that a silence has outlasted the interval */
	MPROT_A_BFD_CPU,		/* u32, that sends */
	MPROT_A_BFD_SLOWED_TO,		/* time, in place of INTERVAL while that CPU is overloaded */

	__MPROT_A_BFD_MAX,
	MPROT_A_BFD_MAX = (__MPROT_A_BFD_MAX - 1)
};

enum {
	MPROT_A_PROBE_PAD = 1,
	MPROT_A_PROBE_STATE,		/* u32, enum mprot_probe_state */
	MPROT_A_PROBE_RX_PACKETS,	/* u64 */
	MPROT_A_PROBE_TX_PACKETS,	/* u64 */

	__MPROT_A_PROBE_MAX,
	MPROT_A_PROBE_MAX = (__MPROT_A_PROBE_MAX - 1)
};

/*
 * Of a degrade trigger's own messages. TX is towards its peer, and RX is back. The first three
 * are for the latest window, and absent while the peer is not heard.
 */
enum {
	MPROT_A_MEASURED_PAD = 1,
	MPROT_A_MEASURED_TX_LOSS,	/* u32, parts per million */
	MPROT_A_MEASURED_RX_LOSS,	/* u32, likewise */
	MPROT_A_MEASURED_DELAY,		/* time: there and back, the mean of the last tenth */
	MPROT_A_MEASURED_TX_PACKETS,	/* u64: those that are accounted for, lost or not */
	MPROT_A_MEASURED_TX_LOST,	/* u64 */
	MPROT_A_MEASURED_RX_PACKETS,	/* u64 */
	MPROT_A_MEASURED_RX_LOST,	/* u64 */

	__MPROT_A_MEASURED_MAX,
	MPROT_A_MEASURED_MAX = (__MPROT_A_MEASURED_MAX - 1)
};

/* What has been seen of the router whose messages have to be signed. */
enum {
	MPROT_A_SIGNER_KEY_ID = 1,	/* u8: of the latest message that was accepted */
	MPROT_A_SIGNER_CLOCK_SKEW,	/* time, up to MPROT_MAX_TIME: its clock from ours, either way */
	MPROT_A_SIGNER_REFUSAL,		/* u32, enum mprot_drop: of the latest, if none was accepted for 5 s */

	__MPROT_A_SIGNER_MAX,
	MPROT_A_SIGNER_MAX = (__MPROT_A_SIGNER_MAX - 1)
};

enum {
	MPROT_A_PATH_NAME = 1,		/* string */
	MPROT_A_PATH_HOP,		/* nest */
	MPROT_A_PATH_LOCAL,		/* flag, in place of HOP */
	MPROT_A_PATH_TRIGGER,		/* multi string */
	MPROT_A_PATH_MISSING_OK,	/* flag */
	MPROT_A_PATH_FAILED,		/* state, flag */
	MPROT_A_PATH_CHANGE,		/* state, nest */
	MPROT_A_PATH_STATS,		/* state, nest, not in events */
	MPROT_A_PATH_EXCLUSIVE,		/* flag */
	MPROT_A_PATH_HOLDER,		/* state, string: the group or claim trigger that has it */
	MPROT_A_PATH_OWNER,		/* u8 */
	MPROT_A_PATH_PROBE,		/* state, u32, enum mprot_probe_state: if it has any */
	MPROT_A_PATH_DEGRADED,		/* state, flag: a degrade trigger of its own has failed */
	MPROT_A_PATH_DAMPING,		/* time: from a repair until it is trusted, the first time */
	MPROT_A_PATH_DAMPING_MAX,	/* time, with DAMPING: the most that doubling makes of it */
	MPROT_A_PATH_DAMPED,		/* state, time: what remains of such a wait */
	MPROT_A_PATH_DRAINED,		/* flag: it is used only as a last resort */

	__MPROT_A_PATH_MAX,
	MPROT_A_PATH_MAX = (__MPROT_A_PATH_MAX - 1)
};

/*
 * GROUP_SET takes a COMMAND, or a SWITCH. That is the record of an earlier group which this one
 * stands for, and is taken if it counts more switches than the group's own.
 */
enum {
	MPROT_A_GROUP_NAME = 1,		/* string */
	MPROT_A_GROUP_PATH,		/* multi string: working, then backups */
	MPROT_A_GROUP_HOLD_OFF,		/* time */
	MPROT_A_GROUP_WTR,		/* time */
	MPROT_A_GROUP_NON_REVERTIVE,	/* flag, in place of WTR */
	MPROT_A_GROUP_ANNOUNCE,		/* string: a bfd trigger with IN */
	MPROT_A_GROUP_COMMAND,		/* u32, enum mprot_command: GROUP_SET */
	MPROT_A_GROUP_STATE,		/* state, u32, enum mprot_group_state */
	MPROT_A_GROUP_ACTIVE,		/* state, string */
	MPROT_A_GROUP_ALARM,		/* state, flag: no usable path is active, or awaited */
	MPROT_A_GROUP_REMAINING,	/* state, time: of hold-off or WTR */
	MPROT_A_GROUP_LSPS,		/* state, u32 */
	MPROT_A_GROUP_CHANGE,		/* state, nest */
	MPROT_A_GROUP_SWITCH,		/* state, nest (change); absent before the first */
	MPROT_A_GROUP_PRIORITY,		/* u8 */
	MPROT_A_GROUP_DUPLICATE,	/* flag */
	MPROT_A_GROUP_UNPROTECTED,	/* state, flag: no other path is ready, sound and free */
	MPROT_A_GROUP_SEQUENCE,		/* u8, 16 or 28 bits, with DUPLICATE or MERGE */
	MPROT_A_GROUP_MERGE,		/* flag: take the first copy from any path */
	MPROT_A_GROUP_WINDOW,		/* u32, with MERGE */
	MPROT_A_GROUP_RESYNC,		/* time, with MERGE */
	MPROT_A_GROUP_MERGED,		/* state, nest */
	MPROT_A_GROUP_PSC_IN,		/* u32, a label: runs PSC on the one backup */
	MPROT_A_GROUP_PSC_PUSH,		/* labels, beneath the backup's own */
	MPROT_A_GROUP_PSC,		/* state, nest */
	MPROT_A_GROUP_PSC_RAPID,	/* time, with PSC_IN: between the first three messages */
	MPROT_A_GROUP_PSC_REFRESH,	/* time, with PSC_IN: between later ones */
	MPROT_A_GROUP_OWNER,		/* u8 */
	MPROT_A_GROUP_LOOPED,		/* state, u32: packets kept off a looping backup, if any */
	MPROT_A_GROUP_AUTH,		/* u32, enum mprot_auth, with PSC_IN; these as of a trigger */
	MPROT_A_GROUP_KEY_ID,		/* u8 */
	MPROT_A_GROUP_KEY,		/* binary; in replies for CAP_NET_ADMIN only */
	MPROT_A_GROUP_ACCEPT_KEY_ID,	/* u8 */
	MPROT_A_GROUP_ACCEPT_KEY,	/* binary; in replies for CAP_NET_ADMIN only */
	MPROT_A_GROUP_SIGNER,		/* state, nest */
	MPROT_A_GROUP_SHARED,		/* u8, from 2: so many of the first paths share the load */
	MPROT_A_GROUP_CARRYING,		/* state, multi string: those of them that do now */

	__MPROT_A_GROUP_MAX,
	MPROT_A_GROUP_MAX = (__MPROT_A_GROUP_MAX - 1)
};

enum {
	MPROT_A_MERGED_PAD = 1,
	MPROT_A_MERGED_DELIVERED,	/* u64 */
	MPROT_A_MERGED_LOST,		/* u64: numbers that no path brought */
	MPROT_A_MERGED_RESYNCS,		/* u64: times that the numbering started afresh */
	MPROT_A_MERGED_MISSED,		/* multi nest, one for each path */

	__MPROT_A_MERGED_MAX,
	MPROT_A_MERGED_MAX = (__MPROT_A_MERGED_MAX - 1)
};

enum {
	MPROT_A_MISSED_PAD = 1,
	MPROT_A_MISSED_PATH,		/* string */
	MPROT_A_MISSED_PACKETS,		/* u64: numbers that it has not brought */

	__MPROT_A_MISSED_MAX,
	MPROT_A_MISSED_MAX = (__MPROT_A_MISSED_MAX - 1)
};

enum {
	MPROT_A_PSC_STATE = 1,		/* u32, enum mprot_psc_state */
	MPROT_A_PSC_REQUEST,		/* u8, as sent */
	MPROT_A_PSC_REMOTE_REQUEST,	/* u8; absent until the far end is heard */
	MPROT_A_PSC_MISMATCH,		/* flag: the ends differ in type or revertive mode */
	MPROT_A_PSC_SILENT,		/* flag: the far end is not heard */

	__MPROT_A_PSC_MAX,
	MPROT_A_PSC_MAX = (__MPROT_A_PSC_MAX - 1)
};

/*
 * LSP_NEW and LSP_DEL take many bindings, and apply all or none; one with DEV
 * has a request to itself. LSP_GET takes one. A dump has several in a message.
 */
enum {
	MPROT_A_LSP_BINDING = 1,	/* multi nest */
	MPROT_A_LSP_OWNER,		/* u8, LSP_GET */

	__MPROT_A_LSP_MAX,
	MPROT_A_LSP_MAX = (__MPROT_A_LSP_MAX - 1)
};

/*
 * ROUTE ties a label's binding to a stock MPLS route, of which each is one next
 * hop, with the route's outgoing labels as PUSH. The binding applies only while the
 * label's route has just those, and the same TTL_PROPAGATE or none.
 */
enum {
	MPROT_A_BINDING_LABEL = 1,	/* u32, 16 to 1048575 */
	MPROT_A_BINDING_DEV,		/* string, in place of LABEL: a head-end */
	MPROT_A_BINDING_BRANCH,		/* multi nest */
	MPROT_A_BINDING_COUNTERS,	/* flag */
	MPROT_A_BINDING_MISSING_OK,	/* flag */
	MPROT_A_BINDING_STATS,		/* state, nest, with COUNTERS */
	MPROT_A_BINDING_MTU,		/* state, u32, with DEV */
	MPROT_A_BINDING_FROM_GROUP,	/* string, with LABEL: selects or merges what comes in */
	MPROT_A_BINDING_FROM_PATH,	/* string: the path of that group that LABEL ends */
	MPROT_A_BINDING_SPLIT_HORIZON,	/* flag, with LABEL: no copy goes back to the sender */
	MPROT_A_BINDING_OWNER,		/* u8 */
	MPROT_A_BINDING_ROUTE,		/* multi nest (hop), with LABEL */
	MPROT_A_BINDING_LINGER,		/* time, with ROUTE: that a repair outlasts its deletion */
	MPROT_A_BINDING_TTL_PROPAGATE,	/* u32, enum mprot_ttl_propagate: in place of the sysctl */
	MPROT_A_BINDING_STALE,		/* state, flag: the route is another, or gone */
	MPROT_A_BINDING_ROOM,		/* state, u32: what fits through a head-end, if below its MTU */
	MPROT_A_BINDING_HOLD,		/* time, with ROUTE: that a repair outlasts a change of it */
	MPROT_A_BINDING_REPROVE,	/* flag, with HOLD: only if a probe is back since the switch */
	MPROT_A_BINDING_HELD,		/* state, flag: the route is another, and it still applies */
	MPROT_A_BINDING_BRIDGE,		/* time, with ROUTE: that it stands in for a deleted one */
	MPROT_A_BINDING_SETTLE,		/* time, with ROUTE: that it takes what a new one gets back */

	__MPROT_A_BINDING_MAX,
	MPROT_A_BINDING_MAX = (__MPROT_A_BINDING_MAX - 1)
};

enum {
	MPROT_A_BRANCH_GROUP = 1,	/* string */
	MPROT_A_BRANCH_ACTION,		/* multi nest: the first without ON, the rest with */

	__MPROT_A_BRANCH_MAX,
	MPROT_A_BRANCH_MAX = (__MPROT_A_BRANCH_MAX - 1)
};

enum {
	MPROT_A_ACTION_TYPE = 1,	/* u32, enum mprot_action_type */
	MPROT_A_ACTION_ON,		/* string: a path */
	MPROT_A_ACTION_LABELS,		/* labels, with AS */
	MPROT_A_ACTION_INNER_SWAP,	/* u32, a label, with AS or POP */
	MPROT_A_ACTION_INNER_PUSH,	/* u32, a label, with AS or POP */
	MPROT_A_ACTION_INNER_MAP,	/* binary: pairs of u32 labels, from and to, by rising from */

	__MPROT_A_ACTION_MAX,
	MPROT_A_ACTION_MAX = (__MPROT_A_ACTION_MAX - 1)
};

/*
 * An ingress protects the IP routes that lead to the next hop in HOP and push LABEL on top. One
 * without LABEL has all the others that lead there. BRANCH treats LABEL as a binding treats its
 * own, but only while the group is off that next hop.
 *
 * One with HOLD_WITH is for a next hop that routes may get after a failure. It comes before the
 * others while that label's binding, into the same group, holds a repair or is ready to.
 */
enum {
	MPROT_A_INGRESS_NAME = 1,	/* string */
	MPROT_A_INGRESS_HOP,		/* nest, with DEV and VIA alone */
	MPROT_A_INGRESS_LABEL,		/* u32, a label */
	MPROT_A_INGRESS_BRANCH,		/* nest, with no KERNEL or INNER */
	MPROT_A_INGRESS_CARRIER_DELAY,	/* time: that routes outlast the carrier, and their last use */
	MPROT_A_INGRESS_MISSING_OK,	/* flag */
	MPROT_A_INGRESS_OWNER,		/* u8 */
	MPROT_A_INGRESS_DELAYING,	/* state, flag: routing has yet to hear of a loss of carrier */
	MPROT_A_INGRESS_HOLD_WITH,	/* u32, a label; only with LABEL */
	MPROT_A_INGRESS_HOLDING,	/* state, flag: one with HOLD_WITH takes packets now */

	__MPROT_A_INGRESS_MAX,
	MPROT_A_INGRESS_MAX = (__MPROT_A_INGRESS_MAX - 1)
};

enum {
	MPROT_A_NOTIFY_NAME = 1,	/* string */
	MPROT_A_NOTIFY_SOURCE,		/* multi nest */
	MPROT_A_NOTIFY_TARGET,		/* multi nest */
	MPROT_A_NOTIFY_INTERVAL,	/* time */
	MPROT_A_NOTIFY_DURATION,	/* time */
	MPROT_A_NOTIFY_REFRESH,		/* time: the interval once DURATION is over */
	MPROT_A_NOTIFY_HOLD_OFF,	/* time */
	MPROT_A_NOTIFY_WTR,		/* time */
	MPROT_A_NOTIFY_MISSING_OK,	/* flag */
	MPROT_A_NOTIFY_FAILED,		/* state, flag: it sends FIS */
	MPROT_A_NOTIFY_CHANGE,		/* state, nest */
	MPROT_A_NOTIFY_AIS,		/* flag: send RFC 6427's AIS in place of FIS */
	MPROT_A_NOTIFY_NODE_ID,		/* be32, with AIS */
	MPROT_A_NOTIFY_IF_NUM,		/* u32, with NODE_ID */
	MPROT_A_NOTIFY_CLAIM,		/* flag: say who holds the one source, an exclusive path */
	MPROT_A_NOTIFY_OWNER,		/* u8 */
	MPROT_A_NOTIFY_AUTH,		/* u32, enum mprot_auth; these as of a trigger */
	MPROT_A_NOTIFY_KEY_ID,		/* u8 */
	MPROT_A_NOTIFY_KEY,		/* binary; in replies for CAP_NET_ADMIN only */

	__MPROT_A_NOTIFY_MAX,
	MPROT_A_NOTIFY_MAX = (__MPROT_A_NOTIFY_MAX - 1)
};

enum {
	MPROT_A_SOURCE_KIND = 1,	/* u32, enum mprot_kind: trigger, path or group */
	MPROT_A_SOURCE_NAME,		/* string */

	__MPROT_A_SOURCE_MAX,
	MPROT_A_SOURCE_MAX = (__MPROT_A_SOURCE_MAX - 1)
};

/* LABEL selects UDP; without it the hop needs PUSH. */
enum {
	MPROT_A_TARGET_HOP = 1,		/* nest */
	MPROT_A_TARGET_LABEL,		/* u32, a label */

	__MPROT_A_TARGET_MAX,
	MPROT_A_TARGET_MAX = (__MPROT_A_TARGET_MAX - 1)
};

/*
 * CONFIG_NTF is one event for each request that changed the configuration.
 *
 * OBJECTS_NTF has the objects in place of NAME, LABEL and COUNT: as GET gives them,
 * or after a DEL just their names or labels. Bindings may take several messages.
 */
enum {
	MPROT_A_CONFIG_PAD = 1,
	MPROT_A_CONFIG_TIME,		/* u64, ns of CLOCK_REALTIME */
	MPROT_A_CONFIG_KIND,		/* u32, enum mprot_kind */
	MPROT_A_CONFIG_OP,		/* u32, enum mprot_op */
	MPROT_A_CONFIG_NAME,		/* string: the object or device */
	MPROT_A_CONFIG_LABEL,		/* u32: the lowest of the request */
	MPROT_A_CONFIG_COUNT,		/* u32, with LABEL: bindings in the request */
	MPROT_A_CONFIG_GENERATION,	/* u32: the namespace's, after this change */
	MPROT_A_CONFIG_OWNERS,		/* binary: a u8 for each owner, before it or after */
	MPROT_A_CONFIG_NET,		/* nest: the options */
	MPROT_A_CONFIG_PORT,		/* nest */
	MPROT_A_CONFIG_TRIGGER,		/* nest */
	MPROT_A_CONFIG_PATH,		/* nest */
	MPROT_A_CONFIG_GROUP,		/* nest */
	MPROT_A_CONFIG_NOTIFY,		/* nest */
	MPROT_A_CONFIG_BINDING,		/* multi nest */
	MPROT_A_CONFIG_LEFT,		/* u32, with BINDING: how many later messages will bring */
	MPROT_A_CONFIG_OLD_NAME,	/* string: that of a head-end that has been renamed */
	MPROT_A_CONFIG_INGRESS,		/* nest */

	__MPROT_A_CONFIG_MAX,
	MPROT_A_CONFIG_MAX = (__MPROT_A_CONFIG_MAX - 1)
};

/*
 * PUNT_LISTEN makes its socket the namespace's one listener for packets, until that is
 * closed; sent again, it sets the rates anew. Each packet comes as a PUNT_NTF, to that socket
 * alone. PUNT_GET gives the listener's tallies. PUNT_INJECT has PACKET, which there starts with
 * its labels, forwarded as if it had come in by IFINDEX.
 */
enum {
	MPROT_A_PUNT_PAD = 1,
	MPROT_A_PUNT_RATE,		/* u32: packets a second, for each reason */
	MPROT_A_PUNT_SOURCE_RATE,	/* u32: the same, from each IP source address */
	MPROT_A_PUNT_IFINDEX,		/* u32: the port */
	MPROT_A_PUNT_PACKET,		/* binary: from the IP header on; it may be cut short */
	MPROT_A_PUNT_REASON,		/* state, u32, enum mprot_punt */
	MPROT_A_PUNT_TIME,		/* state, u64, ns of CLOCK_REALTIME */
	MPROT_A_PUNT_STACK,		/* state, binary: the label stack as it arrived, if any */
	MPROT_A_PUNT_MTU,		/* state, u32: the largest IP packet that would have fitted */
	MPROT_A_PUNT_OUT_IFINDEX,	/* state, u32: where its labels lead, if anywhere */
	MPROT_A_PUNT_LOCAL,		/* state, flag: they end here; IP gets it by OUT_IFINDEX */
	MPROT_A_PUNT_TALLY,		/* state, multi nest: one for each reason */

	__MPROT_A_PUNT_MAX,
	MPROT_A_PUNT_MAX = (__MPROT_A_PUNT_MAX - 1)
};

enum {
	MPROT_A_TALLY_PAD = 1,
	MPROT_A_TALLY_REASON,		/* u32, enum mprot_punt */
	MPROT_A_TALLY_DELIVERED,	/* u64 */
	MPROT_A_TALLY_OVER_RATE,	/* u64 */
	MPROT_A_TALLY_OVER_SOURCE_RATE,	/* u64 */
	MPROT_A_TALLY_LOST,		/* u64: the socket was full, or memory short */

	__MPROT_A_TALLY_MAX,
	MPROT_A_TALLY_MAX = (__MPROT_A_TALLY_MAX - 1)
};

#endif /* _UAPI_MPLS_PROTECT_H */
