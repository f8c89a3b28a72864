// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>

#include "model/names.h"
#include "model/trigger_list.h"
#include "mpls_protect.h"

const char *const mp_kind_names[] = {
	[MPROT_KIND_NET] = "net",
	[MPROT_KIND_PORT] = "port",
	[MPROT_KIND_TRIGGER] = "trigger",
	[MPROT_KIND_PATH] = "path",
	[MPROT_KIND_GROUP] = "group",
	[MPROT_KIND_LSP] = "lsp",
	[MPROT_KIND_NOTIFY] = "notify",
	[MPROT_KIND_INGRESS] = "ingress",
	NULL
};

const char *const mp_op_names[] = {
	[MPROT_OP_ADD] = "add",
	[MPROT_OP_REPLACE] = "replace",
	[MPROT_OP_DEL] = "del",
	NULL
};

const char *const mp_cause_names[] = {
	[MPROT_CAUSE_CONFIG] = "config",
	[MPROT_CAUSE_CARRIER_LOST] = "carrier-lost",
	[MPROT_CAUSE_CARRIER_BACK] = "carrier-back",
	[MPROT_CAUSE_ADMIN_DOWN] = "admin-down",
	[MPROT_CAUSE_DEVICE_GONE] = "device-gone",
	[MPROT_CAUSE_BFD_UP] = "bfd-up",
	[MPROT_CAUSE_BFD_TIMEOUT] = "bfd-timeout",
	[MPROT_CAUSE_BFD_PEER_DOWN] = "bfd-peer-down",
	[MPROT_CAUSE_BFD_PEER_ADMIN_DOWN] = "bfd-peer-admin-down",
	[MPROT_CAUSE_BFD_NEVER_UP] = "bfd-never-up",
	[MPROT_CAUSE_ALERT] = "alert",
	[MPROT_CAUSE_ALERT_CLEARED] = "alert-cleared",
	[MPROT_CAUSE_ALERT_TIMEOUT] = "alert-timeout",
	[MPROT_CAUSE_FIS] = "fis",
	[MPROT_CAUSE_FRS] = "frs",
	[MPROT_CAUSE_NO_FIS] = "no-fis",
	[MPROT_CAUSE_SET_FAIL] = "set-fail",
	[MPROT_CAUSE_SET_CLEAR] = "set-clear",
	[MPROT_CAUSE_FORCE] = "force",
	[MPROT_CAUSE_MANUAL] = "manual",
	[MPROT_CAUSE_LOCKOUT] = "lockout",
	[MPROT_CAUSE_CLEAR] = "clear",
	[MPROT_CAUSE_WTR_EXPIRED] = "wtr-expired",
	[MPROT_CAUSE_PREEMPTED] = "preempted",
	[MPROT_CAUSE_RELEASED] = "released",
	[MPROT_CAUSE_PSC] = "psc",
	[MPROT_CAUSE_MISCONNECTED] = "misconnected",
	[MPROT_CAUSE_AIS] = "ais",
	[MPROT_CAUSE_AIS_CLEARED] = "ais-cleared",
	[MPROT_CAUSE_AIS_TIMEOUT] = "ais-timeout",
	[MPROT_CAUSE_TRAFFIC_LOST] = "traffic-lost",
	[MPROT_CAUSE_TRAFFIC_BACK] = "traffic-back",
	[MPROT_CAUSE_UNRESOLVED] = "unresolved",
	[MPROT_CAUSE_RESOLVED] = "resolved",
	[MPROT_CAUSE_NO_LABELS] = "no-labels",
	[MPROT_CAUSE_REPAIR_LOOP] = "repair-loop",
	[MPROT_CAUSE_PROBE_BACK] = "probe-back",
	[MPROT_CAUSE_PROBE_LOST] = "probe-lost",
	[MPROT_CAUSE_PROBE_UNANSWERED] = "probe-unanswered",
	[MPROT_CAUSE_LOSS_HIGH] = "loss-high",
	[MPROT_CAUSE_LOSS_LOW] = "loss-low",
	[MPROT_CAUSE_LOSS_UNANSWERED] = "loss-unanswered",
	[MPROT_CAUSE_LOSS_PEER_DOWN] = "loss-peer-down",
	[MPROT_CAUSE_DAMPING_OVER] = "damping-over",
	[MPROT_CAUSE_KEY_REFUSED] = "key-refused",
	[MPROT_CAUSE_KEY_ACCEPTED] = "key-accepted",
	[MPROT_CAUSE_DRAINED] = "drained",
	[MPROT_CAUSE_UNDRAINED] = "undrained",
	[MPROT_CAUSE_BFD_CLASH] = "bfd-clash",
	[MPROT_CAUSE_BFD_OVERLOAD] = "bfd-overload",
	[MPROT_CAUSE_BFD_FULL_RATE] = "bfd-full-rate",
	NULL
};

const char *const mp_link_names[] = {
	[MPROT_LINK_STATE_UP] = "up",
	[MPROT_LINK_STATE_NO_CARRIER] = "no-carrier",
	[MPROT_LINK_STATE_DOWN] = "down",
	[MPROT_LINK_STATE_MISSING] = "missing",
	NULL
};

const char *const mp_trigger_type_names[] = {
	MP_TRIGGER_TYPES(MP_TRIGGER_NAME)
	NULL
};

const char *const mp_bfd_state_names[] = {
	[MPROT_BFD_STATE_ADMIN_DOWN] = "admin-down",
	[MPROT_BFD_STATE_DOWN] = "down",
	[MPROT_BFD_STATE_INIT] = "init",
	[MPROT_BFD_STATE_UP] = "up",
	NULL
};

const char *const mp_probe_state_names[] = {
	[MPROT_PROBE_STATE_UNVERIFIED] = "unverified",
	[MPROT_PROBE_STATE_VERIFIED] = "verified",
	[MPROT_PROBE_STATE_FAILED] = "failed",
	NULL
};

const char *const mp_auth_names[] = {
	[MPROT_AUTH_KEYED_SHA1] = "keyed-sha1",
	[MPROT_AUTH_METICULOUS_SHA1] = "meticulous-sha1",
	[MPROT_AUTH_HMAC_SHA256] = "hmac-sha256",
	NULL
};

const char *const mp_psc_state_names[] = {
	[MPROT_PSC_STATE_NORMAL] = "normal",
	[MPROT_PSC_STATE_LOCAL_LOCKOUT] = "local-lockout",
	[MPROT_PSC_STATE_LOCAL_BACKUP_FAILED] = "local-backup-failed",
	[MPROT_PSC_STATE_REMOTE_LOCKOUT] = "remote-lockout",
	[MPROT_PSC_STATE_REMOTE_BACKUP_FAILED] = "remote-backup-failed",
	[MPROT_PSC_STATE_LOCAL_WORKING_FAILED] = "local-working-failed",
	[MPROT_PSC_STATE_REMOTE_WORKING_FAILED] = "remote-working-failed",
	[MPROT_PSC_STATE_LOCAL_FORCE] = "local-force",
	[MPROT_PSC_STATE_LOCAL_MANUAL] = "local-manual",
	[MPROT_PSC_STATE_REMOTE_FORCE] = "remote-force",
	[MPROT_PSC_STATE_REMOTE_MANUAL] = "remote-manual",
	[MPROT_PSC_STATE_WAIT_TO_RESTORE] = "wait-to-restore",
	[MPROT_PSC_STATE_DO_NOT_REVERT] = "do-not-revert",
	[MPROT_PSC_STATE_LOCAL_WORKING_DEGRADED] = "local-working-degraded",
	[MPROT_PSC_STATE_REMOTE_WORKING_DEGRADED] = "remote-working-degraded",
	[MPROT_PSC_STATE_LOCAL_BACKUP_DEGRADED] = "local-backup-degraded",
	[MPROT_PSC_STATE_REMOTE_BACKUP_DEGRADED] = "remote-backup-degraded",
	NULL
};

const char *const mp_command_names[] = {
	[MPROT_COMMAND_CLEAR] = "clear",
	[MPROT_COMMAND_MANUAL] = "manual",
	[MPROT_COMMAND_FORCE] = "force",
	[MPROT_COMMAND_LOCKOUT] = "lockout",
	NULL
};

const char *const mp_group_state_names[] = {
	[MPROT_GROUP_STATE_NORMAL] = "normal",
	[MPROT_GROUP_STATE_HOLD_OFF] = "hold-off",
	[MPROT_GROUP_STATE_PROTECTING] = "protecting",
	[MPROT_GROUP_STATE_WAIT_TO_RESTORE] = "wait-to-restore",
	[MPROT_GROUP_STATE_DO_NOT_REVERT] = "do-not-revert",
	[MPROT_GROUP_STATE_FAILED] = "failed",
	[MPROT_GROUP_STATE_MANUAL] = "manual",
	[MPROT_GROUP_STATE_FORCED] = "forced",
	[MPROT_GROUP_STATE_LOCKOUT] = "lockout",
	NULL
};

const char *const mp_action_names[] = {
	[MPROT_ACTION_TYPE_AS] = "as",
	[MPROT_ACTION_TYPE_POP] = "pop",
	[MPROT_ACTION_TYPE_DROP] = "drop",
	[MPROT_ACTION_TYPE_KERNEL] = "kernel",
	NULL
};

const char *const mp_ttl_propagate_names[] = {
	[MPROT_TTL_PROPAGATE_DISABLED] = "disabled",
	[MPROT_TTL_PROPAGATE_ENABLED] = "enabled",
	NULL
};

const char *const mp_drop_names[] = {
	[MPROT_DROP_ACTION] = "action",
	[MPROT_DROP_TTL] = "ttl",
	[MPROT_DROP_MTU] = "mtu",
	[MPROT_DROP_NO_CARRIER] = "no-carrier",
	[MPROT_DROP_TRUNCATED] = "truncated",
	[MPROT_DROP_PAYLOAD] = "payload",
	[MPROT_DROP_LOOP] = "loop",
	[MPROT_DROP_LRO] = "lro",
	[MPROT_DROP_NO_MEMORY] = "no-memory",
	[MPROT_DROP_TRANSMIT] = "transmit",
	[MPROT_DROP_NO_ADDRESS] = "no-address",
	[MPROT_DROP_GACH_MALFORMED] = "gach-malformed",
	[MPROT_DROP_GACH_CHANNEL] = "gach-channel",
	[MPROT_DROP_UDP_MALFORMED] = "udp-malformed",
	[MPROT_DROP_UDP_TTL] = "udp-ttl",
	[MPROT_DROP_BFD_MALFORMED] = "bfd-malformed",
	[MPROT_DROP_BFD_NO_SESSION] = "bfd-no-session",
	[MPROT_DROP_BFD_AUTH] = "bfd-auth",
	[MPROT_DROP_FIS_MALFORMED] = "fis-malformed",
	[MPROT_DROP_FIS_NO_TRIGGER] = "fis-no-trigger",
	[MPROT_DROP_PREEMPTED] = "preempted",
	[MPROT_DROP_NO_INNER] = "no-inner",
	[MPROT_DROP_UNKNOWN_INNER] = "unknown-inner",
	[MPROT_DROP_STANDBY] = "standby",
	[MPROT_DROP_DUPLICATE] = "duplicate",
	[MPROT_DROP_STALE] = "stale",
	[MPROT_DROP_CONTROL_WORD] = "control-word",
	[MPROT_DROP_MISCONNECTED] = "misconnected",
	[MPROT_DROP_AIS_MALFORMED] = "ais-malformed",
	[MPROT_DROP_PSC_MALFORMED] = "psc-malformed",
	[MPROT_DROP_NO_LABELS] = "no-labels",
	[MPROT_DROP_LM_MALFORMED] = "lm-malformed",
	[MPROT_DROP_LM_RATE] = "lm-rate",
	[MPROT_DROP_AUTH] = "auth",
	[MPROT_DROP_REPLAY] = "replay",
	[MPROT_DROP_CLOCK_SKEW] = "clock-skew",
	[MPROT_DROP_BFD_CLASH] = "bfd-clash",
	NULL
};

const char *mp_enum_name(const char *const *names, uint64_t value)
{
	while (*names && value--)
		names++;
	return *names ?: "unknown";
}

const char *mp_owner_name(uint8_t owner)
{
	static const char *const names[UINT8_MAX + 1] = {
		[MPROT_OWNER_OPERATOR] = "operator",
		[MPROT_OWNER_SYNC] = "sync",
	};

	return names[owner];
}
