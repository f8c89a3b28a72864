/* SPDX-License-Identifier: GPL-2.0-only */
/* The generic netlink family, and what its files share. */
#ifndef _MPROT_NETLINK_H
#define _MPROT_NETLINK_H

#include <net/genetlink.h>

#include "core/event.h"
#include "dev/neigh.h"

struct mprot_branch;
struct mprot_group;
struct mprot_group_conf;
struct mprot_lsp;

enum {
	MPROT_GROUP_ID_STATE,
	MPROT_GROUP_ID_CONFIG,
	MPROT_GROUP_ID_OBJECTS,
};

/* A request. Handlers run under RTNL, unless their command is unlocked. */
struct mprot_req {
	struct mprot_net *mn;
	struct genl_info *info;
	const struct mprot_nl_kind *kind;
	const struct nlattr *culprit;
	struct mprot_err err;
	bool privileged;
	bool must_match;	/* the object has other owners, who rely on it as it is */
};

#define mprot_req_refuse(req, attr, errno, ...) \
	((req)->culprit = (attr), mprot_refuse(&(req)->err, errno, __VA_ARGS__))

#define MPROT_ANY_OWNER	(-1)

/* One round of a dump, under RTNL. cb->args[0] keeps its place. */
struct mprot_dump {
	struct mprot_net *mn;
	struct netlink_callback *cb;
	const struct mprot_nl_kind *kind;	/* NULL for bindings */
	int owner;
	u8 cmd;
	bool privileged;
};

/* Who a description is for. */
struct mprot_audience {
	bool privileged;
	u32 missed;
};

/* The name is attribute 1 of every kind that has one. */
#define MPROT_A_NAME	1

struct mprot_nl_kind {
	enum mprot_kind kind;
	u8 event_cmd;
	u16 edit_attr;		/* its nest in OBJECTS_NTF */
	u16 owner_attr;
	u16 share_attr;		/* these two are 0 unless it can have several owners */
	u16 owners_attr;
	/* Returns MPROT_CHANGED, 0 or an error. */
	int (*apply)(struct mprot_req *req, const char *name);
	int (*check_unused)(struct mprot_obj *obj, struct mprot_err *err);
	void (*destroy)(struct mprot_obj *obj);
	/* All but the name and the owner. Under the state lock. */
	int (*put)(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to);
	/* Optional: what is too slow to add up under it. */
	int (*put_counters)(struct sk_buff *skb, struct mprot_obj *obj);
};

/* Room for most objects, and for any. */
#define MPROT_NL_SMALL	1600
#define MPROT_NL_LARGE	(MPROT_MAX_BINDING_SIZE + 1000)

extern struct genl_family mprot_family;
extern const struct mprot_nl_kind *const mprot_nl_kinds[MPROT_KINDS];
extern const struct mprot_nl_kind mprot_nl_port, mprot_nl_trigger, mprot_nl_path, mprot_nl_group,
				  mprot_nl_notify, mprot_nl_ingress;

/* family.c */
struct sk_buff *mprot_reply_begin(struct mprot_req *req, size_t size, void **header);
/* Sends @skb, or frees it if @ret is an error. */
int mprot_reply_end(struct mprot_req *req, struct sk_buff *skb, void *header, int ret);
/* The start of a message in a dump, marked if the configuration has moved. */
void *mprot_dump_put(struct sk_buff *skb, const struct mprot_dump *dump);

/* object.c */
/*
 * Whether a NEW may replace what exists: 0, -EEXIST or -EACCES. @attr is the owner that
 * it gives, or NULL, and @owned tells whether that one has the object.
 */
int mprot_req_clash(const struct mprot_req *req, const struct nlattr *attr, bool owned);
int mprot_nl_obj_new(struct mprot_req *req);
int mprot_nl_obj_del(struct mprot_req *req);
int mprot_nl_obj_get(struct mprot_req *req);
int mprot_nl_obj_dump(struct sk_buff *skb, const struct mprot_dump *dump);
/* The name, the owners and all the rest. Under the state lock. */
int mprot_put_obj(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to);

/* event.c */
extern const struct mprot_event_sink mprot_nl_sink;
void mprot_events_stop(void);
/* Reports the objects on mn->events. */
void mprot_event_work(struct work_struct *work);
bool mprot_nl_has_listeners(const struct mprot_net *mn, unsigned int group);
/* Consumes @skb. If that is NULL, listeners get ENOBUFS: they have missed something. */
void mprot_nl_publish(struct mprot_net *mn, unsigned int group, struct sk_buff *skb);

/* edit.c */
void mprot_nl_report_edit(struct mprot_net *mn, const struct mprot_edit *edit);

/* net.c */
extern const struct nla_policy mprot_net_policy[MPROT_A_NET_HEARTBEAT + 1];
int mprot_nl_net_get(struct mprot_req *req);
int mprot_nl_net_set(struct mprot_req *req);
int mprot_put_net_options(struct sk_buff *skb, const struct mprot_net *mn);

/* port.c */
extern const struct nla_policy mprot_port_policy[MPROT_A_PORT_MAX + 1];

/* trigger.c */
extern const struct nla_policy mprot_trigger_policy[MPROT_A_TRIGGER_MAX + 1];
extern const struct nla_policy mprot_trigger_set_policy[MPROT_A_TRIGGER_FAILED + 1];
int mprot_nl_trigger_set(struct mprot_req *req);

/* path.c */
extern const struct nla_policy mprot_path_policy[MPROT_A_PATH_MAX + 1];

/* group.c */
extern const struct nla_policy mprot_group_policy[MPROT_A_GROUP_MAX + 1];
extern const struct nla_policy mprot_group_set_policy[MPROT_A_GROUP_SWITCH + 1];
int mprot_nl_group_set(struct mprot_req *req);

/* psc.c */
/* Even if it fails, the caller gives up any keys in @group. */
int mprot_nl_psc(struct mprot_req *req, struct mprot_group_conf *group);
int mprot_put_psc(struct sk_buff *skb, const struct mprot_group *group, bool privileged);

/* punt.c */
extern const struct nla_policy mprot_punt_listen_policy[MPROT_A_PUNT_SOURCE_RATE + 1];
extern const struct nla_policy mprot_punt_inject_policy[MPROT_A_PUNT_PACKET + 1];
int mprot_nl_punt_listen(struct mprot_req *req);
int mprot_nl_punt_get(struct mprot_req *req);
int mprot_nl_punt_inject(struct mprot_req *req);
/* NULL for want of memory. */
struct sk_buff *mprot_nl_punt_message(const struct mprot_punt_packet *packet);

/* binding.c */
extern const struct nla_policy mprot_lsp_policy[MPROT_A_LSP_MAX + 1];
extern const struct nla_policy mprot_branch_policy[MPROT_A_BRANCH_MAX + 1];
/*
 * Builds a binding, but for a head-end's device. @tb indexes @nest. @previous is the one before it
 * in the request, or NULL.
 */
struct mprot_lsp *mprot_nl_binding(struct mprot_req *req, const struct nlattr *nest,
				   struct nlattr **tb, const struct mprot_lsp *previous);
/* One that has just the branch in @nest, and has yet to be checked. */
struct mprot_lsp *mprot_nl_lone_branch(struct mprot_req *req, const struct nlattr *nest);
int mprot_put_branch(struct sk_buff *skb, int type, const struct mprot_branch *branch);
int mprot_put_binding(struct sk_buff *skb, int type, const struct mprot_lsp *lsp);
/* Only its label or device. */
int mprot_put_binding_key(struct sk_buff *skb, int type, const struct mprot_lsp *lsp);

/* lsp.c */
extern const struct nla_policy mprot_lsp_get_policy[MPROT_A_LSP_MAX + 1];
extern const struct nla_policy mprot_lsp_del_policy[MPROT_A_LSP_MAX + 1];
int mprot_nl_lsp_new(struct mprot_req *req);
int mprot_nl_lsp_del(struct mprot_req *req);
int mprot_nl_lsp_get(struct mprot_req *req);
int mprot_nl_lsp_dump(struct sk_buff *skb, const struct mprot_dump *dump);

/* ingress.c */
extern const struct nla_policy mprot_ingress_policy[MPROT_A_INGRESS_MAX + 1];

/* notify.c */
extern const struct nla_policy mprot_notify_policy[MPROT_A_NOTIFY_MAX + 1];

#endif /* _MPROT_NETLINK_H */
