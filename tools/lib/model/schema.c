// SPDX-License-Identifier: GPL-2.0-only
#include "model/rows.h"

#define FIELD(set, owner, id, member, ...)					\
	[MPROT_A_##set##_##id] = {						\
		.attr = MPROT_A_##set##_##id,					\
		.offset = offsetof(struct mp_##owner, member),			\
		.size = sizeof(((struct mp_##owner *)0)->member),		\
		.name = __VA_ARGS__						\
	}

/* A row is: attribute, member, name, type, roles, and whatever else it needs. */
#define STATS(...)	FIELD(STATS, stats, __VA_ARGS__)
#define CHANGE(...)	FIELD(CHANGE, change, __VA_ARGS__)
#define HOP(...)	FIELD(HOP, hop, __VA_ARGS__)
#define DROP(...)	FIELD(DROP, drop, __VA_ARGS__)
#define DAEMON(...)	FIELD(DAEMON, daemon, __VA_ARGS__)
#define GENERATION(...)	FIELD(OWNER, generation, __VA_ARGS__)
#define NET(...)	FIELD(NET, net, __VA_ARGS__)
#define PORT(...)	FIELD(PORT, port, __VA_ARGS__)
#define BFD(...)	FIELD(BFD, bfd, __VA_ARGS__)
#define PROBE(...)	FIELD(PROBE, probe, __VA_ARGS__)
#define MEASURED(...)	FIELD(MEASURED, measured, __VA_ARGS__)
#define SIGNER(...)	FIELD(SIGNER, signer, __VA_ARGS__)
#define TRIGGER(...)	FIELD(TRIGGER, trigger, __VA_ARGS__)
#define PATH(...)	FIELD(PATH, path, __VA_ARGS__)
#define MISSED(...)	FIELD(MISSED, missed, __VA_ARGS__)
#define MERGED(...)	FIELD(MERGED, merged, __VA_ARGS__)
#define PSC(...)	FIELD(PSC, psc, __VA_ARGS__)
#define GROUP(...)	FIELD(GROUP, group, __VA_ARGS__)
#define ACTION(...)	FIELD(ACTION, action, __VA_ARGS__)
#define BRANCH(...)	FIELD(BRANCH, branch, __VA_ARGS__)
#define LSP(...)	FIELD(BINDING, lsp, __VA_ARGS__)
#define INGRESS(...)	FIELD(INGRESS, ingress, __VA_ARGS__)
#define SOURCE(...)	FIELD(SOURCE, source, __VA_ARGS__)
#define TARGET(...)	FIELD(TARGET, target, __VA_ARGS__)
#define NOTIFY(...)	FIELD(NOTIFY, notify, __VA_ARGS__)
#define EVENT(...)	FIELD(CONFIG, config_event, __VA_ARGS__)

#define OPTION(...)	.option = (&(const struct mp_option){ .help = __VA_ARGS__ })
#define SCHEMA(owner)	MP_DEFINE_SCHEMA(static, owner, owner, ARRAY_SIZE(owner##_fields))

#define CONDITION(name, test, text)						\
	static bool name##_holds(const struct mp_object *obj)			\
	{									\
		return test;							\
	}									\
	static const struct mp_condition name = { name##_holds, text }

CONDITION(to_lsp_bfd, mp_trigger_is_lsp_bfd(&obj->trigger), "to a bfd trigger with \"in\"");
CONDITION(with_udp, obj->trigger.udp, "with \"udp\"");
CONDITION(with_multihop, obj->trigger.multihop, "with \"multihop\"");
CONDITION(with_auth, mp_auth_of(obj), "with \"auth\"");
CONDITION(with_damping, MP_HAS(&obj->path, MPROT_A_PATH_DAMPING), "with \"damping\"");
CONDITION(if_revertive, !obj->group.non_revertive, "without \"non-revertive\"");
CONDITION(to_one_plus_one, obj->group.duplicate || obj->group.merge,
	  "with \"duplicate\" or \"merge\"");
CONDITION(with_merge, obj->group.merge, "with \"merge\"");
CONDITION(with_psc, obj->group.psc_in, "with \"psc\"");
CONDITION(to_label, !obj->lsp.dev, "to the binding of a label");
CONDITION(with_route, obj->lsp.route.count, "with \"route\"");
CONDITION(with_hold, obj->lsp.hold, "with \"hold\"");
CONDITION(with_ais, obj->notify.ais, "with \"ais\"");
CONDITION(without_ais, !obj->notify.ais, "without \"ais\"");

static uint32_t idle_diag_preset(const struct mp_object *obj)
{
	return obj->trigger.mep ? MPROT_DEFAULT_CCCV_IDLE_DIAG : MPROT_DEFAULT_IDLE_DIAG;
}

static uint32_t interval_preset(const struct mp_object *obj)
{
	return obj->trigger.type == MPROT_TRIGGER_TYPE_PROBE ? MPROT_DEFAULT_PROBE_INTERVAL :
							       MPROT_DEFAULT_BFD_INTERVAL;
}

static uint32_t damping_max_preset(const struct mp_object *obj)
{
	uint64_t usual = (uint64_t)obj->path.damping * MPROT_DEFAULT_DAMPING_FACTOR;

	return usual < MPROT_MAX_TIME ? usual : MPROT_MAX_TIME;
}

static const struct mp_field stats_fields[] = {
	STATS(PACKETS, packets, "packets", MP_NUMBER, MP_STATS),
	STATS(BYTES, bytes, "bytes", MP_NUMBER, MP_STATS),
};

SCHEMA(stats);

static const struct mp_field change_fields[] = {
	CHANGE(TIME, time, "time", MP_DATE, MP_STATE | MP_SET),
	CHANGE(CAUSE, cause, "cause", MP_ENUM, MP_STATE | MP_SET, .names = mp_cause_names),
	CHANGE(SOURCE, source, "source", MP_DEVICE, MP_STATE | MP_SET),
	CHANGE(COUNT, count, "count", MP_NUMBER, MP_STATE | MP_SET),
	CHANGE(MISSED, missed, "missed", MP_NUMBER, MP_STATE),
};

SCHEMA(change);

static const struct mp_field hop_fields[] = {
	HOP(DEV, dev, "dev", MP_DEVICE, MP_CONFIG, .required = true),
	HOP(VIA4, via4, "via4", MP_IPV4, MP_CONFIG),
	HOP(VIA6, via6, "via6", MP_IPV6, MP_CONFIG),
	HOP(PUSH, push, "push", MP_LABELS, MP_CONFIG),
	HOP(LINK, link, "link", MP_ENUM, MP_STATE, .names = mp_link_names),
	HOP(MTU, mtu, "mtu", MP_NUMBER, MP_STATE),
	HOP(RESOLVED, resolved, "resolved", MP_FLAG, MP_STATE),
	HOP(IP_ONLY, ip_only, "ip-only", MP_FLAG, MP_STATE),
};

SCHEMA(hop);

/* The next hop of a stock route has no state of ours. */
MP_DEFINE_SCHEMA(static, route_hop, hop, MPROT_A_HOP_PUSH + 1);

static const struct mp_field daemon_fields[] = {
	DAEMON(OWNER, owner, "owner", MP_OWNER, MP_STATE),
	DAEMON(RUNNING, running, "running", MP_FLAG, MP_STATE),
	DAEMON(SILENCE, silence, "silence", MP_TIME, MP_STATE),
};

MP_DEFINE_SCHEMA(static, daemon_state, daemon, ARRAY_SIZE(daemon_fields));

static const struct mp_field generation_fields[] = {
	GENERATION(ID, id, "id", MP_OWNER, MP_STATS),
	GENERATION(GENERATION, generation, "generation", MP_NUMBER, MP_STATS),
};

SCHEMA(generation);

static const struct mp_field drop_fields[] = {
	DROP(REASON, reason, "reason", MP_ENUM, MP_STATE, .names = mp_drop_names),
	DROP(PACKETS, packets, "packets", MP_NUMBER, MP_STATE),
};

SCHEMA(drop);

static const struct mp_field net_fields[] = {
	NET(FIS_PORT, fis_port, "fis-port", MP_NUMBER, MP_CONFIG | MP_SET,
	    OPTION("UDP port of FIS and FRS", .min = 1, .max = UINT16_MAX,
		   .preset = MPROT_DEFAULT_FIS_PORT)),
	NET(FIS_CHANNEL, fis_channel, "fis-channel", MP_HEX, MP_CONFIG | MP_SET,
	    OPTION("G-ACh channel of FIS and FRS", .min = 0x7ff8, .max = 0x7fff,
		   .preset = MPROT_DEFAULT_FIS_CHANNEL)),
	NET(CARRIER_POLL, carrier_poll, "carrier-poll", MP_TIME, MP_CONFIG | MP_SET,
	    OPTION("between looks at the ports' carrier, or 0 for none", .max = MPROT_MAX_TIME,
		   .preset = MPROT_DEFAULT_CARRIER_POLL)),
	NET(GENERATION, generation, "generation", MP_NUMBER, MP_STATE),
	NET(LSPS, lsps, "lsps", MP_NUMBER, MP_STATE),
	NET(DROP, drops, "drop", MP_NESTS, MP_STATE, .nest = &drop),
	NET(DENIED, denied, "denied", MP_NUMBER, MP_STATE),
	NET(REVISION, revision, "revision", MP_NUMBER, MP_STATS),
	NET(HEARTBEAT, heartbeat, "heartbeat", MP_OWNER, MP_SET),
	NET(DAEMON, daemons, "daemon", MP_NESTS, MP_STATE, .nest = &daemon_state),
	NET(OWNER, owners, "owner", MP_NESTS, MP_STATS, .nest = &generation),
};

SCHEMA(net);

static const struct mp_field port_fields[] = {
	PORT(DEV, dev, "dev", MP_DEVICE, MP_KEY | MP_CONFIG, .required = true),
	PORT(LINK, link, "link", MP_ENUM, MP_STATE, .names = mp_link_names),
	PORT(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	PORT(DIVERTED, diverted, "diverted", MP_FLAG, MP_STATE),
	PORT(OWNERS, owners, "owners", MP_OWNERS, MP_STATE),
};

SCHEMA(port);

static const struct mp_field bfd_fields[] = {
	BFD(STATE, state, "state", MP_ENUM, MP_STATE, .names = mp_bfd_state_names),
	BFD(REMOTE_STATE, remote_state, "remote-state", MP_ENUM, MP_STATE,
	    .names = mp_bfd_state_names),
	BFD(DIAG, diag, "diag", MP_NUMBER, MP_STATE),
	BFD(REMOTE_DIAG, remote_diag, "remote-diag", MP_NUMBER, MP_STATE),
	BFD(DISCR, discr, "discr", MP_HEX, MP_STATS),
	BFD(REMOTE_DISCR, remote_discr, "remote-discr", MP_HEX, MP_STATS),
	BFD(TX_INTERVAL, tx_interval, "tx-interval", MP_TIME, MP_STATE),
	BFD(DETECTION_TIME, detection_time, "detection-time", MP_TIME, MP_STATE),
	BFD(RX_PACKETS, rx_packets, "rx-packets", MP_NUMBER, MP_STATS),
	BFD(TX_PACKETS, tx_packets, "tx-packets", MP_NUMBER, MP_STATS),
	BFD(REMOTE_MIN_TX, remote_min_tx, "remote-min-tx", MP_TIME, MP_STATS),
	BFD(REMOTE_MIN_RX, remote_min_rx, "remote-min-rx", MP_TIME, MP_STATS),
	BFD(REMOTE_MULTIPLIER, remote_multiplier, "remote-multiplier", MP_NUMBER, MP_STATS),
	BFD(TX_LATENESS, tx_lateness, "tx-lateness", MP_TIME, MP_STATE),
	BFD(RX_LATENESS, rx_lateness, "rx-lateness", MP_TIME, MP_STATE),
	BFD(CPU, cpu, "cpu", MP_NUMBER, MP_STATS),
	BFD(SLOWED_TO, slowed_to, "slowed-to", MP_TIME, MP_STATE),
};

SCHEMA(bfd);

static const struct mp_field probe_fields[] = {
	PROBE(STATE, state, "state", MP_ENUM, MP_STATE, .names = mp_probe_state_names),
	PROBE(RX_PACKETS, rx_packets, "rx-packets", MP_NUMBER, MP_STATS),
	PROBE(TX_PACKETS, tx_packets, "tx-packets", MP_NUMBER, MP_STATS),
};

SCHEMA(probe);

static const struct mp_field measured_fields[] = {
	MEASURED(TX_LOSS, tx_loss, "tx-loss", MP_PERCENT, MP_STATE),
	MEASURED(RX_LOSS, rx_loss, "rx-loss", MP_PERCENT, MP_STATE),
	MEASURED(DELAY, delay, "delay", MP_TIME, MP_STATE),
	MEASURED(TX_PACKETS, tx_packets, "tx-packets", MP_NUMBER, MP_STATS),
	MEASURED(TX_LOST, tx_lost, "tx-lost", MP_NUMBER, MP_STATE),
	MEASURED(RX_PACKETS, rx_packets, "rx-packets", MP_NUMBER, MP_STATS),
	MEASURED(RX_LOST, rx_lost, "rx-lost", MP_NUMBER, MP_STATE),
};

SCHEMA(measured);

static const struct mp_field signer_fields[] = {
	SIGNER(KEY_ID, key_id, "key-id", MP_NUMBER, MP_STATE),
	SIGNER(CLOCK_SKEW, clock_skew, "clock-skew", MP_TIME, MP_STATE),
	SIGNER(REFUSAL, refusal, "refusal", MP_ENUM, MP_STATE, .names = mp_drop_names),
};

SCHEMA(signer);

/* Rows that every object has which signs messages, or takes signed ones. */
#define AUTH_ROW(ROW, text, ...)							\
	ROW(AUTH, auth.type, "auth", MP_ENUM, MP_CONFIG, .names = mp_auth_names,	\
	    OPTION(text, .optional = true, __VA_ARGS__))

#define KEY_ID_ROW(ROW)									\
	ROW(KEY_ID, auth.key_id, "key-id", MP_NUMBER, MP_CONFIG,			\
	    OPTION("the key's number", .only = &with_auth, .max = UINT8_MAX))

#define ACCEPT_KEY_ID_ROW(ROW)								\
	ROW(ACCEPT_KEY_ID, auth.accept_key_id, "accept-key-id", MP_NUMBER, MP_CONFIG,	\
	    OPTION("the number of a second key, which is only accepted",		\
		   .only = &with_auth, .max = UINT8_MAX, .optional = true))

static const struct mp_field trigger_fields[] = {
	TRIGGER(NAME, name, "name", MP_STRING, MP_KEY | MP_CONFIG, .required = true),
	TRIGGER(TYPE, type, "type", MP_ENUM, MP_CONFIG, .names = mp_trigger_type_names),
	TRIGGER(HOP, hop, "hop", MP_NEST, MP_CONFIG | MP_STATE, .nest = &hop),
	TRIGGER(UDP, udp, "udp", MP_FLAG, MP_CONFIG),
	TRIGGER(IN, in, "in", MP_NUMBER, MP_CONFIG),
	TRIGGER(LABEL, label, "label", MP_NUMBER, MP_CONFIG),
	TRIGGER(INTERVAL, interval, "interval", MP_TIME, MP_CONFIG,
		OPTION("between BFD packets; 1s between probes, and 3.3ms at least", .min = MPROT_MIN_BFD_INTERVAL,
		       .max = MPROT_MAX_BFD_INTERVAL, .preset = MPROT_DEFAULT_BFD_INTERVAL,
		       .preset_for = interval_preset)),
	TRIGGER(MULTIPLIER, multiplier, "multiplier", MP_NUMBER, MP_CONFIG,
		OPTION("BFD packets or probes lost in a row that fail it", .min = 1,
		       .max = UINT8_MAX, .preset = MPROT_DEFAULT_BFD_MULTIPLIER)),
	TRIGGER(IDLE_DIAG, idle_diag, "idle-diag", MP_NUMBER, MP_CONFIG,
		OPTION("diagnostic of an idle bypass; 31 with mep", .only = &to_lsp_bfd, .min = 1,
		       .max = 31, .preset = MPROT_DEFAULT_IDLE_DIAG,
		       .preset_for = idle_diag_preset)),
	TRIGGER(FAILED, failed, "failed", MP_BOOL, MP_STATE | MP_SET),
	TRIGGER(UNMONITORED, unmonitored, "unmonitored", MP_FLAG, MP_STATE),
	TRIGGER(UNSURE, unsure, "unsure", MP_FLAG, MP_STATE),
	TRIGGER(CHANGE, change, "change", MP_NEST, MP_STATE, .nest = &change),
	TRIGGER(BFD, bfd, "bfd", MP_NEST, MP_STATE, .nest = &bfd),
	TRIGGER(MEP, mep, "mep", MP_MEP, MP_CONFIG),
	TRIGGER(PEER_MEP, peer_mep, "peer-mep", MP_MEP, MP_CONFIG),
	AUTH_ROW(TRIGGER, "authenticate, with KEY; SHA-1 is for bfd"),
	KEY_ID_ROW(TRIGGER),
	TRIGGER(KEY, auth.key, "key", MP_SECRET, MP_CONFIG),
	ACCEPT_KEY_ID_ROW(TRIGGER),
	TRIGGER(ACCEPT_KEY, auth.accept_key, "accept-key", MP_SECRET, MP_CONFIG),
	TRIGGER(SIGNER, signer, "signer", MP_NEST, MP_STATE, .nest = &signer),
	TRIGGER(TIMEOUT, timeout, "timeout", MP_TIME, MP_CONFIG,
		OPTION("silence that fails a traffic trigger",
		       .min = MPROT_MIN_TIMEOUT, .max = MPROT_MAX_TIME,
		       .preset = MPROT_DEFAULT_TIMEOUT)),
	TRIGGER(MISCONNECTED, misconnected, "misconnected", MP_FLAG, MP_STATE),
	TRIGGER(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	TRIGGER(SRC4, src4, "src4", MP_IPV4, MP_CONFIG),
	TRIGGER(SRC6, src6, "src6", MP_IPV6, MP_CONFIG),
	TRIGGER(OWNERS, owners, "owners", MP_OWNERS, MP_STATE),
	TRIGGER(FROM4, from4, "from4", MP_IPV4, MP_CONFIG),
	TRIGGER(FROM6, from6, "from6", MP_IPV6, MP_CONFIG),
	TRIGGER(PROBE, probe, "probe", MP_NEST, MP_STATE, .nest = &probe),
	TRIGGER(LOSS, loss, "loss", MP_PERCENT, MP_CONFIG,
		OPTION("more than this, either way, fails it", .min = MPROT_MIN_LOSS,
		       .max = MPROT_MAX_LOSS, .preset = MPROT_DEFAULT_LOSS)),
	TRIGGER(WINDOW, window, "window", MP_TIME, MP_CONFIG,
		OPTION("over which loss is measured", .min = MPROT_MIN_LOSS_WINDOW,
		       .max = MPROT_MAX_TIME, .preset = MPROT_DEFAULT_LOSS_WINDOW)),
	TRIGGER(MEASURED, measured, "measured", MP_NEST, MP_STATE, .nest = &measured),
	TRIGGER(MULTIHOP, multihop, "multihop", MP_FLAG, MP_CONFIG,
		OPTION("reach the peer by routes; DEV is then lo, or names a VRF", .only = &with_udp)),
	TRIGGER(MIN_TTL, min_ttl, "min-ttl", MP_NUMBER, MP_CONFIG,
		OPTION("drop what arrives with less", .only = &with_multihop, .min = 1,
		       .max = UINT8_MAX, .optional = true)),
	TRIGGER(CLASH, clash, "clash", MP_FLAG, MP_STATE),
};

SCHEMA(trigger);

static const struct mp_field path_fields[] = {
	PATH(NAME, name, "name", MP_STRING, MP_KEY | MP_CONFIG, .required = true),
	PATH(HOP, hop, "hop", MP_NEST, MP_CONFIG | MP_STATE, .nest = &hop),
	PATH(LOCAL, local, "local", MP_FLAG, MP_CONFIG),
	PATH(TRIGGER, triggers, "trigger", MP_NAMES, MP_CONFIG),
	PATH(FAILED, failed, "failed", MP_FLAG, MP_STATE),
	PATH(CHANGE, change, "change", MP_NEST, MP_STATE, .nest = &change),
	PATH(STATS, stats, "stats", MP_NEST, MP_STATS, .nest = &stats),
	PATH(EXCLUSIVE, exclusive, "exclusive", MP_FLAG, MP_CONFIG,
	     OPTION("as a backup, carry one group at a time")),
	PATH(HOLDER, holder, "holder", MP_STRING, MP_STATE),
	PATH(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	PATH(PROBE, probe, "probe", MP_ENUM, MP_STATE, .names = mp_probe_state_names),
	PATH(DEGRADED, degraded, "degraded", MP_FLAG, MP_STATE),
	PATH(DAMPING, damping, "damping", MP_TIME, MP_CONFIG,
	     OPTION("distrust it so long after a repair, and twice that the next time",
		    .min = MPROT_MIN_DAMPING, .max = MPROT_MAX_TIME, .optional = true)),
	PATH(DAMPING_MAX, damping_max, "damping-max", MP_TIME, MP_CONFIG,
	     OPTION("the longest such wait; 64 times the first, if that is less",
		    .only = &with_damping, .min = MPROT_MIN_DAMPING, .max = MPROT_MAX_TIME,
		    .preset = MPROT_MAX_TIME, .preset_for = damping_max_preset)),
	PATH(DAMPED, damped, "damped", MP_TIME, MP_STATE),
	PATH(DRAINED, drained, "drained", MP_FLAG, MP_CONFIG,
	     OPTION("use it only as a last resort")),
};

SCHEMA(path);

static const struct mp_field missed_fields[] = {
	MISSED(PATH, path, "path", MP_STRING, MP_STATE),
	MISSED(PACKETS, packets, "packets", MP_NUMBER, MP_STATE),
};

SCHEMA(missed);

static const struct mp_field merged_fields[] = {
	MERGED(DELIVERED, delivered, "delivered", MP_NUMBER, MP_STATE),
	MERGED(LOST, lost, "lost", MP_NUMBER, MP_STATE),
	MERGED(RESYNCS, resyncs, "resyncs", MP_NUMBER, MP_STATE),
	MERGED(MISSED, missed, "missed", MP_NESTS, MP_STATE, .nest = &missed),
};

SCHEMA(merged);

static const struct mp_field psc_fields[] = {
	PSC(STATE, state, "state", MP_ENUM, MP_STATE, .names = mp_psc_state_names),
	PSC(REQUEST, request, "request", MP_NUMBER, MP_STATE),
	PSC(REMOTE_REQUEST, remote_request, "remote-request", MP_NUMBER, MP_STATE),
	PSC(MISMATCH, mismatch, "mismatch", MP_FLAG, MP_STATE),
	PSC(SILENT, silent, "silent", MP_FLAG, MP_STATE),
};

SCHEMA(psc);

static const struct mp_field group_fields[] = {
	GROUP(NAME, name, "name", MP_STRING, MP_KEY | MP_CONFIG, .required = true),
	GROUP(PATH, paths, "path", MP_NAMES, MP_CONFIG),
	GROUP(HOLD_OFF, hold_off, "hold-off", MP_TIME, MP_CONFIG,
	      OPTION("wait before acting on a failure", .max = MPROT_MAX_TIME)),
	GROUP(WTR, wtr, "wtr", MP_TIME, MP_CONFIG,
	      OPTION("wait before going back", .only = &if_revertive, .max = MPROT_MAX_TIME,
		     .preset = MPROT_DEFAULT_WTR)),
	GROUP(NON_REVERTIVE, non_revertive, "non-revertive", MP_FLAG, MP_CONFIG,
	      OPTION("stay on the backup after a repair")),
	GROUP(ANNOUNCE, announce, "announce", MP_STRING, MP_CONFIG,
	      OPTION("the bfd trigger on the bypass that alerts its routers")),
	GROUP(COMMAND, command, "command", MP_ENUM, MP_SET | MP_STATE, .names = mp_command_names),
	GROUP(STATE, state, "state", MP_ENUM, MP_STATE, .names = mp_group_state_names),
	GROUP(ACTIVE, active, "active", MP_STRING, MP_STATE),
	GROUP(ALARM, alarm, "alarm", MP_FLAG, MP_STATE),
	GROUP(REMAINING, remaining, "remaining", MP_TIME, MP_STATE),
	GROUP(LSPS, lsps, "lsps", MP_NUMBER, MP_STATE),
	GROUP(LOOPED, looped, "looped", MP_NUMBER, MP_STATE),
	GROUP(CHANGE, change, "change", MP_NEST, MP_STATE, .nest = &change),
	GROUP(SWITCH, last_switch, "switch", MP_NEST, MP_STATE | MP_SET, .nest = &change),
	GROUP(PRIORITY, priority, "priority", MP_NUMBER, MP_CONFIG,
	      OPTION("the greater wins an exclusive backup", .max = UINT8_MAX)),
	GROUP(DUPLICATE, duplicate, "duplicate", MP_FLAG, MP_CONFIG,
	      OPTION("send on every path (1+1)")),
	GROUP(UNPROTECTED, unprotected, "unprotected", MP_FLAG, MP_STATE),
	GROUP(SEQUENCE, sequence, "sequence", MP_NUMBER, MP_CONFIG,
	      OPTION("bits of the packets' numbers: 16 or 28", .only = &to_one_plus_one,
		     .max = UINT8_MAX, .optional = true, .late = true)),
	GROUP(MERGE, merge, "merge", MP_FLAG, MP_CONFIG,
	      OPTION("take the first copy from any path; needs sequence")),
	GROUP(WINDOW, window, "window", MP_NUMBER, MP_CONFIG,
	      OPTION("numbers that a merge remembers", .only = &with_merge, .late = true,
		     .min = MPROT_MIN_WINDOW, .max = MPROT_MAX_WINDOW,
		     .preset = MPROT_DEFAULT_WINDOW)),
	GROUP(RESYNC, resync, "resync", MP_TIME, MP_CONFIG,
	      OPTION("silence after which it takes any number", .only = &with_merge, .late = true,
		     .min = MPROT_MIN_RESYNC, .max = MPROT_MAX_TIME,
		     .preset = MPROT_DEFAULT_RESYNC)),
	GROUP(MERGED, merged, "merged", MP_NEST, MP_STATE, .nest = &merged),
	GROUP(PSC_IN, psc_in, "psc-in", MP_NUMBER, MP_CONFIG),
	GROUP(PSC_PUSH, psc_push, "psc-push", MP_LABELS, MP_CONFIG),
	GROUP(PSC_RAPID, psc_rapid, "psc-rapid", MP_TIME, MP_CONFIG,
	      OPTION("between PSC's first three messages", .only = &with_psc,
		     .min = MPROT_MIN_PSC_RAPID, .max = MPROT_MAX_PSC_RAPID,
		     .preset = MPROT_DEFAULT_PSC_RAPID)),
	GROUP(PSC_REFRESH, psc_refresh, "psc-refresh", MP_TIME, MP_CONFIG,
	      OPTION("between its later ones", .only = &with_psc, .min = MPROT_MIN_PSC_REFRESH,
		     .max = MPROT_MAX_TIME, .preset = MPROT_DEFAULT_PSC_REFRESH)),
	GROUP(PSC, psc, "psc", MP_NEST, MP_STATE, .nest = &psc),
	GROUP(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	AUTH_ROW(GROUP, "authenticate PSC, with KEY; not by SHA-1", .only = &with_psc),
	KEY_ID_ROW(GROUP),
	GROUP(KEY, auth.key, "key", MP_SECRET, MP_CONFIG),
	ACCEPT_KEY_ID_ROW(GROUP),
	GROUP(ACCEPT_KEY, auth.accept_key, "accept-key", MP_SECRET, MP_CONFIG),
	GROUP(SIGNER, signer, "signer", MP_NEST, MP_STATE, .nest = &signer),
	GROUP(SHARED, shared, "shared", MP_NUMBER, MP_CONFIG),
	GROUP(CARRYING, carrying, "carrying", MP_NAMES, MP_STATE),
};

SCHEMA(group);

static const struct mp_field action_fields[] = {
	ACTION(TYPE, type, "type", MP_ENUM, MP_CONFIG, .names = mp_action_names),
	ACTION(ON, on, "on", MP_STRING, MP_CONFIG),
	ACTION(LABELS, labels, "labels", MP_LABELS, MP_CONFIG),
	ACTION(INNER_SWAP, inner_swap, "inner-swap", MP_NUMBER, MP_CONFIG),
	ACTION(INNER_PUSH, inner_push, "inner-push", MP_NUMBER, MP_CONFIG),
	ACTION(INNER_MAP, inner_map, "inner-map", MP_MAP, MP_CONFIG),
};

SCHEMA(action);

static const struct mp_field branch_fields[] = {
	BRANCH(GROUP, group, "group", MP_STRING, MP_CONFIG, .required = true),
	BRANCH(ACTION, actions, "action", MP_NESTS, MP_CONFIG, .nest = &action, .required = true),
};

SCHEMA(branch);

static const struct mp_field lsp_fields[] = {
	LSP(LABEL, label, "label", MP_NUMBER, MP_KEY | MP_CONFIG),
	LSP(DEV, dev, "dev", MP_DEVICE, MP_KEY | MP_CONFIG),
	LSP(BRANCH, branches, "branch", MP_NESTS, MP_CONFIG, .nest = &branch),
	LSP(COUNTERS, counters, "counters", MP_FLAG, MP_CONFIG,
	    OPTION("count this binding's packets and bytes")),
	LSP(STATS, stats, "stats", MP_NEST, MP_STATS, .nest = &stats),
	LSP(MTU, mtu, "mtu", MP_NUMBER, MP_STATE),
	LSP(FROM_GROUP, from_group, "from-group", MP_STRING, MP_CONFIG),
	LSP(FROM_PATH, from_path, "from-path", MP_STRING, MP_CONFIG),
	LSP(SPLIT_HORIZON, split_horizon, "split-horizon", MP_FLAG, MP_CONFIG,
	    OPTION("send no copy back to the sender", .only = &to_label)),
	LSP(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	LSP(ROUTE, route, "route", MP_NESTS, MP_CONFIG, .nest = &route_hop),
	LSP(LINGER, linger, "linger", MP_TIME, MP_CONFIG,
	    OPTION("that a repair outlasts the route's deletion", .only = &with_route,
		   .max = MPROT_MAX_TIME)),
	LSP(TTL_PROPAGATE, ttl_propagate, "ttl-propagate", MP_ENUM, MP_CONFIG,
	    .names = mp_ttl_propagate_names,
	    OPTION("copy the TTL into IP on a pop, whatever the sysctl", .only = &to_label,
		   .optional = true)),
	LSP(STALE, stale, "stale", MP_FLAG, MP_STATE),
	LSP(ROOM, room, "room", MP_NUMBER, MP_STATE),
	LSP(HOLD, hold, "hold", MP_TIME, MP_CONFIG,
	    OPTION("that a proved repair outlasts a change of the route", .only = &with_route,
		   .min = 1, .max = MPROT_MAX_TIME, .optional = true)),
	LSP(REPROVE, reprove, "reprove", MP_FLAG, MP_CONFIG,
	    OPTION("hold only once a probe has come back since the switch", .only = &with_hold)),
	LSP(HELD, held, "held", MP_FLAG, MP_STATE),
	LSP(BRIDGE, bridge, "bridge", MP_TIME, MP_CONFIG,
	    OPTION("that it does the work of a route that is deleted", .only = &with_route,
		   .min = 1, .max = MPROT_MAX_TIME, .optional = true)),
	LSP(SETTLE, settle, "settle", MP_TIME, MP_CONFIG,
	    OPTION("that it takes what a new next hop sends back", .only = &with_route,
		   .min = 1, .max = MPROT_MAX_TIME, .optional = true)),
};

SCHEMA(lsp);

static const struct mp_field ingress_fields[] = {
	INGRESS(NAME, name, "name", MP_STRING, MP_KEY | MP_CONFIG, .required = true),
	INGRESS(HOP, hop, "hop", MP_NEST, MP_CONFIG | MP_STATE, .nest = &hop),
	INGRESS(LABEL, label, "label", MP_NUMBER, MP_CONFIG),
	INGRESS(BRANCH, branch, "branch", MP_NEST, MP_CONFIG, .nest = &branch),
	INGRESS(CARRIER_DELAY, carrier_delay, "carrier-delay", MP_TIME, MP_CONFIG,
		OPTION("that routes outlast the carrier, and their last use", .min = 1,
		       .max = MPROT_MAX_TIME, .optional = true)),
	INGRESS(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	INGRESS(DELAYING, delaying, "delaying", MP_FLAG, MP_STATE),
	INGRESS(HOLD_WITH, hold_with, "hold-with", MP_NUMBER, MP_CONFIG),
	INGRESS(HOLDING, holding, "holding", MP_FLAG, MP_STATE),
};

SCHEMA(ingress);

static const struct mp_field source_fields[] = {
	SOURCE(KIND, kind, "kind", MP_ENUM, MP_CONFIG, .names = mp_kind_names),
	SOURCE(NAME, name, "name", MP_STRING, MP_CONFIG, .required = true),
};

SCHEMA(source);

static const struct mp_field target_fields[] = {
	TARGET(HOP, hop, "hop", MP_NEST, MP_CONFIG | MP_STATE, .nest = &hop, .required = true),
	TARGET(LABEL, label, "label", MP_NUMBER, MP_CONFIG),
};

SCHEMA(target);

static const struct mp_field notify_fields[] = {
	NOTIFY(NAME, name, "name", MP_STRING, MP_KEY | MP_CONFIG, .required = true),
	NOTIFY(SOURCE, sources, "source", MP_NESTS, MP_CONFIG, .nest = &source),
	NOTIFY(TARGET, targets, "target", MP_NESTS, MP_CONFIG | MP_STATE, .nest = &target),
	NOTIFY(INTERVAL, interval, "interval", MP_TIME, MP_CONFIG,
	       OPTION("between messages", .min = MPROT_MIN_NOTIFY_INTERVAL, .max = MPROT_MAX_TIME,
		      .preset = MPROT_DEFAULT_NOTIFY_INTERVAL, .only = &without_ais)),
	NOTIFY(DURATION, duration, "duration", MP_TIME, MP_CONFIG,
	       OPTION("how long to keep that pace", .max = MPROT_MAX_TIME,
		      .preset = MPROT_DEFAULT_NOTIFY_DURATION, .only = &without_ais)),
	NOTIFY(REFRESH, refresh, "refresh", MP_TIME, MP_CONFIG,
	       OPTION("between messages after that", .min = MPROT_MIN_NOTIFY_INTERVAL,
		      .max = MPROT_MAX_TIME, .preset = MPROT_DEFAULT_NOTIFY_REFRESH)),
	NOTIFY(HOLD_OFF, hold_off, "hold-off", MP_TIME, MP_CONFIG,
	       OPTION("wait before telling of a failure", .max = MPROT_MAX_TIME)),
	NOTIFY(WTR, wtr, "wtr", MP_TIME, MP_CONFIG,
	       OPTION("wait before telling of a repair", .max = MPROT_MAX_TIME)),
	NOTIFY(FAILED, failed, "failed", MP_FLAG, MP_STATE),
	NOTIFY(CHANGE, change, "change", MP_NEST, MP_STATE, .nest = &change),
	NOTIFY(AIS, ais, "ais", MP_FLAG, MP_CONFIG, OPTION("send AIS (RFC 6427) in place of FIS")),
	NOTIFY(NODE_ID, node_id, "node-id", MP_IPV4, MP_CONFIG,
	       OPTION("with if-num, where AIS says that the fault is", .only = &with_ais)),
	NOTIFY(IF_NUM, if_num, "if-num", MP_NUMBER, MP_CONFIG,
	       OPTION("see node-id", .only = &with_ais, .max = UINT32_MAX, .optional = true)),
	NOTIFY(CLAIM, claim, "claim", MP_FLAG, MP_CONFIG,
	       OPTION("tell other ingresses who holds an exclusive path", .only = &without_ais)),
	NOTIFY(OWNER, owner, "owner", MP_OWNER, MP_CONFIG | MP_STATE),
	AUTH_ROW(NOTIFY, "sign, with KEY; not by SHA-1"),
	KEY_ID_ROW(NOTIFY),
	NOTIFY(KEY, auth.key, "key", MP_SECRET, MP_CONFIG),
};

SCHEMA(notify);

static const struct mp_field config_event_fields[] = {
	EVENT(TIME, time, "time", MP_DATE, MP_STATE),
	EVENT(KIND, kind, "kind", MP_ENUM, MP_STATE, .names = mp_kind_names),
	EVENT(OP, op, "op", MP_ENUM, MP_STATE, .names = mp_op_names),
	EVENT(NAME, name, "name", MP_DEVICE, MP_STATE),
	EVENT(LABEL, label, "label", MP_NUMBER, MP_STATE),
	EVENT(COUNT, count, "count", MP_NUMBER, MP_STATE),
	EVENT(GENERATION, generation, "generation", MP_NUMBER, MP_STATS),
	EVENT(OWNERS, owners, "owners", MP_OWNERS, MP_STATS),
	EVENT(LEFT, left, "left", MP_NUMBER, MP_STATS),
	EVENT(OLD_NAME, old_name, "old-name", MP_DEVICE, MP_STATS),
};

MP_DEFINE_SCHEMA(, mp_config_event_schema, config_event, ARRAY_SIZE(config_event_fields));

#define COMMANDS(kind)	\
	.new = MPROT_CMD_##kind##_NEW, .del = MPROT_CMD_##kind##_DEL, .get = MPROT_CMD_##kind##_GET

const struct mp_kind mp_kinds[MP_KINDS] = {
	[MPROT_KIND_NET] = {
		&net, .new = MPROT_CMD_NET_SET, .get = MPROT_CMD_NET_GET, .set = MPROT_CMD_NET_SET,
		.in_event = MPROT_A_CONFIG_NET,
	},
	[MPROT_KIND_PORT] = {
		&port, COMMANDS(PORT), .missing_ok = MPROT_A_PORT_MISSING_OK,
		.owner = MPROT_A_PORT_OWNER, .in_event = MPROT_A_CONFIG_PORT,
		.share = MPROT_A_PORT_SHARE,
	},
	[MPROT_KIND_TRIGGER] = {
		&trigger, COMMANDS(TRIGGER), .set = MPROT_CMD_TRIGGER_SET,
		.event = MPROT_CMD_TRIGGER_NTF, .missing_ok = MPROT_A_TRIGGER_MISSING_OK,
		.owner = MPROT_A_TRIGGER_OWNER, .in_event = MPROT_A_CONFIG_TRIGGER,
		.share = MPROT_A_TRIGGER_SHARE,
	},
	[MPROT_KIND_PATH] = {
		&path, COMMANDS(PATH), .event = MPROT_CMD_PATH_NTF,
		.missing_ok = MPROT_A_PATH_MISSING_OK,
		.owner = MPROT_A_PATH_OWNER, .in_event = MPROT_A_CONFIG_PATH,
	},
	[MPROT_KIND_GROUP] = {
		&group, COMMANDS(GROUP), .set = MPROT_CMD_GROUP_SET, .event = MPROT_CMD_GROUP_NTF,
		.owner = MPROT_A_GROUP_OWNER, .in_event = MPROT_A_CONFIG_GROUP,
	},
	[MPROT_KIND_LSP] = {
		&lsp, COMMANDS(LSP), .missing_ok = MPROT_A_BINDING_MISSING_OK,
		.owner = MPROT_A_BINDING_OWNER, .in_event = MPROT_A_CONFIG_BINDING,
	},
	[MPROT_KIND_NOTIFY] = {
		&notify, COMMANDS(NOTIFY), .event = MPROT_CMD_NOTIFY_NTF,
		.missing_ok = MPROT_A_NOTIFY_MISSING_OK,
		.owner = MPROT_A_NOTIFY_OWNER, .in_event = MPROT_A_CONFIG_NOTIFY,
	},
	[MPROT_KIND_INGRESS] = {
		&ingress, COMMANDS(INGRESS), .missing_ok = MPROT_A_INGRESS_MISSING_OK,
		.owner = MPROT_A_INGRESS_OWNER, .in_event = MPROT_A_CONFIG_INGRESS,
	},
};
