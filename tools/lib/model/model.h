/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The module's objects as plain structures, one for each attribute set of mpls_protect.h.
 *
 * A *binding* (struct mp_lsp; LSP is a label switched path) sends a label, or what is routed into
 * a *head-end* device, to one or more *groups*. A group chooses among *paths*, and a path fails
 * when one of its *triggers* does. A *notify* tells other routers of such a failure. The module
 * takes labelled packets only on *ports*; an *ingress* gives a group what IP routes send to a next
 * hop. The glossary in tools/README.md has the other terms.
 *
 * An absent member is NULL, empty or false; a number is there when its attribute's bit is set in
 * @has. A structure owns nothing: it points into an arena, and into the words or the message
 * that it was read from. schema.h describes each member, so that most code need name none.
 */
#ifndef MP_MODEL_H
#define MP_MODEL_H

#include <netinet/in.h>

#include "base/util.h"
#include "mpls_protect.h"

#define MP_KINDS		(MPROT_KIND_INGRESS + 1)

/* The first revision of the module in which an object can have several owners. */
#define MP_SHARING_REVISION	3
/* And the first that has probes. */
#define MP_PROBE_REVISION	4
/* And the first that has ingresses, shares load, holds repairs and drains. */
#define MP_INGRESS_REVISION	5

/* RFC 3032, section 2.1 */
#define MP_LABEL_IPV4_NULL	0
#define MP_LABEL_IPV6_NULL	2
#define MP_LABEL_IMPLICIT_NULL	3
#define MP_LABEL_MIN		16
#define MP_LABEL_MAX		1048575
#define MP_LABEL_BYTES		4

#define MP_BIT(attr)		(1ULL << (attr))
#define MP_HAS(obj, attr)	(!!((obj)->has & MP_BIT(attr)))

struct mp_labels {
	uint32_t *items;
	uint32_t count;
};

struct mp_names {
	const char **items;
	uint32_t count;
};

struct mp_bytes {
	uint8_t *items;
	uint32_t count;
};

struct mp_pair {
	uint32_t from, to;
};

struct mp_map {
	struct mp_pair *items;
	uint32_t count;
};

/* RFC 6428, section 3.5. On an LSP, @number holds the tunnel's and then the LSP's. */
struct mp_mep {
	uint32_t global;
	struct in_addr node;
	uint32_t number;	/* all in network order */
};

/* What a trigger, a group and a notify have for authentication. The last accepts no second key. */
struct mp_auth {
	struct mp_bytes key, accept_key;
	uint32_t type;
	uint8_t key_id, accept_key_id;
};

struct mp_signer {
	uint64_t has;
	uint32_t clock_skew, refusal;
	uint8_t key_id;
};

struct mp_stats {
	uint64_t has;
	uint64_t packets, bytes;
};

struct mp_change {
	uint64_t has;
	uint64_t time;
	const char *source;
	uint32_t cause, count, missed;
};

struct mp_hop {
	uint64_t has;
	const char *dev;
	struct in_addr *via4;
	struct in6_addr *via6;
	struct mp_labels push;
	uint32_t link, mtu;
	bool resolved, ip_only;
};

struct mp_drop {
	uint64_t has;
	uint64_t packets;
	uint32_t reason;
};

struct mp_daemon {
	uint64_t has;
	uint32_t silence;
	uint8_t owner;
	bool running;
};

struct mp_generation {
	uint64_t has;
	uint32_t generation;
	uint8_t id;
};

struct mp_net {
	uint64_t has;
	uint16_t fis_port, fis_channel;
	uint32_t carrier_poll;
	uint32_t generation, lsps, revision;
	uint8_t heartbeat;
	uint64_t denied;

	MP_LIST(struct mp_drop) drops;
	MP_LIST(struct mp_daemon) daemons;
	MP_LIST(struct mp_generation) owners;
};

struct mp_port {
	uint64_t has;
	uint8_t owner;
	struct mp_bytes owners;	/* if there are several; @owner is then the lowest */
	const char *dev;
	uint32_t link;
	bool diverted;
};

struct mp_bfd {
	uint64_t has;
	uint32_t state, remote_state;
	uint8_t diag, remote_diag, remote_multiplier;
	uint32_t discr, remote_discr, tx_interval, remote_min_tx, remote_min_rx;
	uint32_t tx_lateness, rx_lateness, cpu, slowed_to;
	uint64_t detection_time, rx_packets, tx_packets;
};

struct mp_probe {
	uint64_t has;
	uint32_t state;
	uint64_t rx_packets, tx_packets;
};

struct mp_measured {
	uint64_t has;
	uint32_t tx_loss, rx_loss, delay;
	uint64_t tx_packets, tx_lost, rx_packets, rx_lost;
};

struct mp_trigger {
	uint64_t has;
	uint8_t owner;
	struct mp_bytes owners;	/* as of a port */
	const char *name;
	struct mp_hop *hop;
	struct in_addr *src4, *from4;
	struct in6_addr *src6, *from6;
	struct mp_mep *mep, *peer_mep;
	struct mp_auth auth;
	uint32_t type, in, label, interval, timeout, loss, window;
	uint8_t multiplier, idle_diag, min_ttl, failed;
	bool udp, multihop, unmonitored, unsure, misconnected, clash;
	struct mp_change *change;
	struct mp_bfd *bfd;
	struct mp_probe *probe;
	struct mp_measured *measured;
	struct mp_signer *signer;
};

struct mp_path {
	uint64_t has;
	uint8_t owner;
	const char *name;
	struct mp_hop *hop;
	struct mp_names triggers;
	const char *holder;
	uint32_t probe, damping, damping_max, damped;
	bool local, exclusive, drained, failed, degraded;
	struct mp_change *change;
	struct mp_stats *stats;
};

struct mp_missed {
	uint64_t has;
	uint64_t packets;
	const char *path;
};

struct mp_merged {
	uint64_t has;
	uint64_t delivered, lost, resyncs;

	MP_LIST(struct mp_missed) missed;
};

struct mp_psc {
	uint64_t has;
	uint32_t state;
	uint8_t request, remote_request;
	bool mismatch, silent;
};

struct mp_group {
	uint64_t has;
	uint8_t owner;
	const char *name;
	struct mp_names paths, carrying;
	const char *announce, *active;
	struct mp_labels psc_push;
	uint32_t psc_rapid, psc_refresh;
	uint32_t hold_off, wtr, window, resync, psc_in, command, state, remaining, lsps, looped;
	uint8_t priority, sequence, shared;
	bool non_revertive, duplicate, merge, alarm, unprotected;
	struct mp_change *change, *last_switch;
	struct mp_merged *merged;
	struct mp_psc *psc;
	struct mp_auth auth;
	struct mp_signer *signer;
};

struct mp_action {
	uint64_t has;
	const char *on;
	struct mp_labels labels;
	struct mp_map inner_map;
	uint32_t type, inner_swap, inner_push;
};

struct mp_branch {
	uint64_t has;
	const char *group;

	MP_LIST(struct mp_action) actions;
};

struct mp_lsp {
	uint64_t has;
	uint8_t owner;
	const char *dev, *from_group, *from_path;
	uint32_t label, mtu, room, linger, hold, bridge, settle, ttl_propagate;
	bool counters, split_horizon, reprove, stale, held;
	struct mp_stats *stats;

	MP_LIST(struct mp_branch) branches;
	MP_LIST(struct mp_hop) route;	/* the next hops of the stock route that it is tied to */
};

struct mp_ingress {
	uint64_t has;
	uint8_t owner;
	const char *name;
	struct mp_hop *hop;
	struct mp_branch *branch;
	uint32_t label, hold_with, carrier_delay;
	bool delaying, holding;
};

struct mp_source {
	uint64_t has;
	const char *name;
	uint32_t kind;
};

struct mp_target {
	uint64_t has;
	struct mp_hop *hop;
	uint32_t label;
};

struct mp_notify {
	uint64_t has;
	uint8_t owner;
	const char *name;
	struct in_addr *node_id;
	uint32_t interval, duration, refresh, hold_off, wtr, if_num;
	bool ais, claim, failed;
	struct mp_auth auth;
	struct mp_change *change;

	MP_LIST(struct mp_source) sources;
	MP_LIST(struct mp_target) targets;
};

struct mp_config_event {
	uint64_t has;
	uint64_t time;
	const char *name, *old_name;
	struct mp_bytes owners;
	uint32_t kind, op, label, count, generation, left;
};

/* The union comes first, so that a schema's offsets hold for the whole. */
struct mp_object {
	union {
		struct mp_net net;
		struct mp_port port;
		struct mp_trigger trigger;
		struct mp_path path;
		struct mp_group group;
		struct mp_lsp lsp;
		struct mp_notify notify;
		struct mp_ingress ingress;
	};
	enum mprot_kind kind;
};

/* "" for the namespace, and NULL for the binding of a label. */
const char *mp_name(const struct mp_object *obj);

/* Whether it can have several owners, and those that it has if there are several. */
bool mp_is_shareable(const struct mp_object *obj);
struct mp_bytes mp_several_owners(const struct mp_object *obj);

/* NULL unless it has "auth". Its keys are missing if they were not for us to read. */
const struct mp_auth *mp_auth_of(const struct mp_object *obj);

bool mp_names_have(const struct mp_names *names, const char *name);
bool mp_port_lacks_device(const struct mp_port *port);
bool mp_path_suits_psc(const struct mp_path *path);
bool mp_psc_labels_fit(const struct mp_group *group, const struct mp_path *backup);
/* How many of its first paths are working paths, and whether one of its paths has traffic. */
uint32_t mp_group_working(const struct mp_group *group);
bool mp_group_uses(const struct mp_group *group, const char *path);
/* Whether traffic is on its working path, or on all of them. */
bool mp_group_is_home(const struct mp_group *group);
/* Orders ingresses by the routes that they have, and when; no two may be equal. */
int mp_ingress_key_cmp(const struct mp_ingress *a, const struct mp_ingress *b);
bool mp_trigger_is_lsp_bfd(const struct mp_trigger *trigger);
/* The address that it sends from, as a hop without a device. */
struct mp_hop mp_trigger_source(const struct mp_trigger *trigger);
/* Likewise the one that its probes come back to. */
struct mp_hop mp_probe_address(const struct mp_trigger *trigger);
/* False also for one that has no probe. */
bool mp_path_is(const struct mp_path *path, enum mprot_probe_state state);

bool mp_has_address(const struct mp_hop *hop);

/* Orders hops by device and address. */
int mp_neighbour_cmp(const struct mp_hop *x, const struct mp_hop *y);

/* Whether it is a BFD session or a measurement of loss, which has its packets to itself. */
bool mp_trigger_is_session(const struct mp_trigger *trigger);

/* Whether its BFD is slower than configured, because its CPU is overloaded. */
static inline bool mp_trigger_is_slowed(const struct mp_trigger *trigger)
{
	return trigger->bfd && trigger->bfd->slowed_to;
}

/* Orders those by what tells their packets apart; no two may be equal. */
int mp_bfd_key_cmp(const struct mp_trigger *a, const struct mp_trigger *b);
/* They are equal, or multihop sessions with one peer of which one has any source. */
bool mp_bfd_are_rivals(const struct mp_trigger *a, const struct mp_trigger *b);

/* A hash of a binding's groups and actions that leaves out the values of their labels. */
uint64_t mp_lsp_shape(const struct mp_lsp *lsp);

/* Whether it sends the packet itself, and how many labels it then leaves in place of one. */
bool mp_action_sends(const struct mp_action *action);
int mp_action_depth(const struct mp_action *action);

/* A binding may have several branches into one group; @nth counts them from 0. */
const struct mp_branch *mp_branch_of(const struct mp_lsp *lsp, const char *group, uint32_t nth);
const struct mp_action *mp_action_on(const struct mp_branch *branch, const char *path);

#endif /* MP_MODEL_H */
