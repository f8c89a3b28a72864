/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The module's objects, for every router. Each is made when first asked for, and
 * named after what it is. So LSPs share them, and a new LSP renames none.
 */
#ifndef TABLES_H
#define TABLES_H

#include "graph/network.h"
#include "ledger.h"

struct object {
	const char *name;
	uint64_t key;
	uint32_t id;	/* among all objects of the plan */
};

enum trigger_kind { LINK_BFD, BYPASS_BFD, ALERT, FIS, CLAIM, PROBE };

struct trigger {
	struct object obj;
	enum trigger_kind kind;
	const struct arc *arc;			/* towards its peer */
	const struct binding *in, *push;
	struct route route;			/* of BFD or a probe, or of an alert to here */
	const struct binding *back;		/* of a probe: the label that brings it home */
	const char *from;			/* and its address */
	bool slow;
	const struct group *announcer;		/* of an alert */
	const struct notify *sender;		/* of a FIS */
};

struct triggers {
	const struct trigger **items;
	uint32_t count;
};

struct path {
	struct object obj;
	const struct arc *arc;			/* NULL if it is local */
	const struct binding *push;
	struct track *track;			/* if it is a tunnel */
	struct triggers triggers;
	uint64_t exclusive;			/* the key of those that may claim it, or 0 */
};

struct paths {
	const struct path **items;
	uint32_t count;
};

struct groups {
	struct group **items;
	uint32_t count;
};

enum group_mode { SELECT, DUPLICATE, MERGE };

struct group {
	struct object obj;
	enum group_mode mode;
	struct paths paths;
	const struct trigger *announce;
	const struct groups *rivals;		/* all that have its exclusive backups */
	uint32_t priority;
	uint64_t owner;				/* a key, if no other LSP may use it */
};

/* What a branch does on one of its group's paths. */
struct action {
	const struct binding *as;		/* NULL pops */
	const char *inner;
};

struct branch {
	const struct group *group;
	struct action *actions;			/* in the order of the paths */
};

/* A label or a head-end. A label without branches is only listened to. */
struct binding {
	struct ticket label;
	const char *dev;
	const char *purpose;
	const struct group *merge;
	const struct path *merge_path;

	MP_LIST(struct branch) branches;
};

struct target {
	const struct arc *arc;
	const struct binding *tunnel, *label;
};

struct notify {
	struct object obj;
	struct triggers sources;
	const struct path *claims;		/* in place of those */

	MP_LIST(struct target) targets;
};

struct table {
	struct space labels;			/* the tickets are bindings */
	struct triggers triggers;
	struct paths paths;
	struct groups groups;

	MP_LIST(const struct binding *) head_ends;
	MP_LIST(const struct notify *) notifies;
};

struct tables {
	struct table *of;			/* by router */
	uint32_t objects;
	struct map by_key;
	struct mp_arena arena;
};

void tables_open(struct tables *t, const struct network *net);
void tables_close(struct tables *t);

/*
 * Each of these returns the object of @at that equals @like, and makes it if need be.
 * Its name tells its @role and the router that it is @about.
 */
struct trigger *tables_trigger(struct tables *t, const struct router *at, const char *role,
			       const struct router *about, struct trigger like);
struct path *tables_path(struct tables *t, const struct router *at, const char *role,
			 const struct router *about, struct path like);
struct group *tables_group(struct tables *t, const struct router *at, const char *role,
			   const struct router *about, struct group like);
struct notify *tables_notify(struct tables *t, const struct router *at, const char *role,
			     const struct router *about, uint64_t key);

/* What every link has at each end: a BFD session, a path, and a group with no backup. */
const struct trigger *link_trigger(const struct tables *t, const struct arc *arc);
const struct path *link_path(const struct tables *t, const struct arc *arc);
const struct group *link_group(const struct tables *t, const struct arc *arc);
const struct path *local_path(struct tables *t, const struct router *at, const char *name);

/* These make a new one. */
struct binding *add_label(struct tables *t, const struct router *at, uint64_t key,
			  const char *purpose);
struct binding *add_head_end(struct tables *t, const struct router *at, const char *dev,
			     const char *purpose);

void add_trigger(struct mp_arena *arena, struct triggers *list, const struct trigger *trigger);

/* It sends @as on every path, until the caller says otherwise. */
struct branch make_branch(struct tables *t, const struct group *group, const struct binding *as);
/* It ends the LSP at this router. */
struct branch local_branch(struct tables *t, const struct router *at);
/* Returns @binding. */
struct binding *bind_to(struct tables *t, struct binding *binding, struct branch branch);

#define PATHS(...)	((struct paths){ (const struct path *[]){ __VA_ARGS__ },	\
					 ARRAY_SIZE(((const struct path *[]){ __VA_ARGS__ })) })

#endif /* TABLES_H */
