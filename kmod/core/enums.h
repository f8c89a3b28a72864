/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the module needs to know of each value of the API's enumerations. Every list here
 * is also expanded into a switch with no default, so a value that it lacks fails the build.
 */
#ifndef _MPROT_ENUMS_H
#define _MPROT_ENUMS_H

#include "mpls_protect.h"

#define MPROT_KIND_LIST(X)	\
	X(NET, "net")		\
	X(PORT, "port")		\
	X(TRIGGER, "trigger")	\
	X(PATH, "path")		\
	X(GROUP, "group")	\
	X(LSP, "lsp")		\
	X(NOTIFY, "notify")	\
	X(INGRESS, "ingress")

#define MPROT_CAUSE_LIST(X)					\
	X(CONFIG, "config")					\
	X(CARRIER_LOST, "carrier-lost")				\
	X(CARRIER_BACK, "carrier-back")				\
	X(ADMIN_DOWN, "admin-down")				\
	X(DEVICE_GONE, "device-gone")				\
	X(BFD_UP, "bfd-up")					\
	X(BFD_TIMEOUT, "bfd-timeout")				\
	X(BFD_PEER_DOWN, "bfd-peer-down")			\
	X(BFD_PEER_ADMIN_DOWN, "bfd-peer-admin-down")		\
	X(BFD_NEVER_UP, "bfd-never-up")				\
	X(ALERT, "alert")					\
	X(ALERT_CLEARED, "alert-cleared")			\
	X(ALERT_TIMEOUT, "alert-timeout")			\
	X(FIS, "fis")						\
	X(FRS, "frs")						\
	X(NO_FIS, "no-fis")					\
	X(SET_FAIL, "set-fail")					\
	X(SET_CLEAR, "set-clear")				\
	X(FORCE, "force")					\
	X(MANUAL, "manual")					\
	X(LOCKOUT, "lockout")					\
	X(CLEAR, "clear")					\
	X(WTR_EXPIRED, "wtr-expired")				\
	X(PREEMPTED, "preempted")				\
	X(RELEASED, "released")					\
	X(PSC, "psc")						\
	X(MISCONNECTED, "misconnected")				\
	X(AIS, "ais")						\
	X(AIS_CLEARED, "ais-cleared")				\
	X(AIS_TIMEOUT, "ais-timeout")				\
	X(TRAFFIC_LOST, "traffic-lost")				\
	X(TRAFFIC_BACK, "traffic-back")				\
	X(UNRESOLVED, "unresolved")				\
	X(RESOLVED, "resolved")					\
	X(NO_LABELS, "no-labels")				\
	X(REPAIR_LOOP, "repair-loop")				\
	X(PROBE_BACK, "probe-back")				\
	X(PROBE_LOST, "probe-lost")				\
	X(PROBE_UNANSWERED, "probe-unanswered")			\
	X(LOSS_HIGH, "loss-high")				\
	X(LOSS_LOW, "loss-low")					\
	X(LOSS_UNANSWERED, "loss-unanswered")			\
	X(LOSS_PEER_DOWN, "loss-peer-down")			\
	X(DAMPING_OVER, "damping-over")				\
	X(KEY_REFUSED, "key-refused")				\
	X(KEY_ACCEPTED, "key-accepted")			\
	X(DRAINED, "drained")				\
	X(UNDRAINED, "undrained")			\
	X(BFD_CLASH, "bfd-clash")				\
	X(BFD_OVERLOAD, "bfd-overload")				\
	X(BFD_FULL_RATE, "bfd-full-rate")

/* A module outside the kernel's tree cannot add a drop reason, so each names the nearest. */
#define MPROT_DROP_LIST(X)					\
	X(ACTION, "action", NETFILTER_DROP)			\
	X(TTL, "ttl", IP_INHDR)					\
	X(MTU, "mtu", PKT_TOO_BIG)				\
	X(NO_CARRIER, "no-carrier", DEV_READY)			\
	X(TRUNCATED, "truncated", PKT_TOO_SMALL)		\
	X(PAYLOAD, "payload", UNHANDLED_PROTO)			\
	X(LOOP, "loop", IP_OUTNOROUTES)				\
	X(LRO, "lro", SKB_GSO_SEG)				\
	X(NO_MEMORY, "no-memory", NOMEM)			\
	X(TRANSMIT, "transmit", DEV_READY)			\
	X(NO_ADDRESS, "no-address", IP_OUTNOROUTES)		\
	X(GACH_MALFORMED, "gach-malformed", INVALID_PROTO)	\
	X(GACH_CHANNEL, "gach-channel", UNHANDLED_PROTO)	\
	X(UDP_MALFORMED, "udp-malformed", INVALID_PROTO)	\
	X(UDP_TTL, "udp-ttl", IP_INHDR)				\
	X(BFD_MALFORMED, "bfd-malformed", INVALID_PROTO)	\
	X(BFD_NO_SESSION, "bfd-no-session", NO_SOCKET)		\
	X(BFD_AUTH, "bfd-auth", SOCKET_FILTER)			\
	X(FIS_MALFORMED, "fis-malformed", INVALID_PROTO)	\
	X(FIS_NO_TRIGGER, "fis-no-trigger", NO_SOCKET)		\
	X(PREEMPTED, "preempted", IP_OUTNOROUTES)		\
	X(NO_INNER, "no-inner", IP_INNOROUTES)			\
	X(UNKNOWN_INNER, "unknown-inner", IP_INNOROUTES)	\
	X(STANDBY, "standby", NETFILTER_DROP)			\
	X(DUPLICATE, "duplicate", NETFILTER_DROP)		\
	X(STALE, "stale", NETFILTER_DROP)			\
	X(CONTROL_WORD, "control-word", INVALID_PROTO)		\
	X(MISCONNECTED, "misconnected", NETFILTER_DROP)		\
	X(AIS_MALFORMED, "ais-malformed", INVALID_PROTO)	\
	X(PSC_MALFORMED, "psc-malformed", INVALID_PROTO)	\
	X(NO_LABELS, "no-labels", UNHANDLED_PROTO)		\
	X(LM_MALFORMED, "lm-malformed", INVALID_PROTO)		\
	X(LM_RATE, "lm-rate", SOCKET_RCVBUFF)			\
	X(AUTH, "auth", SOCKET_FILTER)				\
	X(REPLAY, "replay", SOCKET_FILTER)			\
	X(CLOCK_SKEW, "clock-skew", SOCKET_FILTER)		\
	X(BFD_CLASH, "bfd-clash", NETFILTER_DROP)

/* The values count from 0 without gaps, so a whole list is as long as their number. */
#define MPROT_ONE_BYTE(...)	0,
#define MPROT_COUNT(list)	((int)sizeof((const char[]){ list(MPROT_ONE_BYTE) }))

enum {
	MPROT_KINDS = MPROT_COUNT(MPROT_KIND_LIST),
	MPROT_DROPS = MPROT_COUNT(MPROT_DROP_LIST),
};

#endif /* _MPROT_ENUMS_H */
