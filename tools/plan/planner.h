/* SPDX-License-Identifier: GPL-2.0-only */
/* From demands to tables. An LSP's routes depend on no other LSP. */
#ifndef PLANNER_H
#define PLANNER_H

#include "demands.h"
#include "graph/routing.h"
#include "tables.h"

struct settings {
	uint32_t interval, wtr;		/* in microseconds */
	uint32_t probe_interval;	/* likewise; 0 for no probes */
	uint32_t first_label, last_label;
	bool alerts;
};

extern const struct settings default_settings;

/* Why a backup has no probe, in a plan that has them. */
enum probe_gap { GAP_NONE, GAP_NO_LABEL, GAP_NO_ADDRESS, GAP_TOO_LONG, PROBE_GAPS };

/* The keywords are JSON's, and stay. */
extern const struct probe_gap_name {
	const char *keyword, *text;
} probe_gap_names[PROBE_GAPS];

/*
 * A tunnel from some router on. Tunnels that end alike share that part, and so
 * its labels and its reverse notification tree.
 */
struct track {
	const struct router *router, *end;
	const struct arc *arc;		/* NULL at the end */
	struct track *next;
	uint64_t key;
	const char *purpose;		/* NULL unless it is a tunnel of its own */
	struct binding *label;
	const struct trigger *probe;	/* these two only where a backup starts */
	enum probe_gap probe_gap;
};

enum backup_kind { BYPASS, SHORTCUT, SEGMENT, EGRESS };

struct backup {
	enum backup_kind kind;
	const struct track *track;
};

struct lsp {
	const struct demand *demand;
	const struct binding *head_end;
	struct ticket slot;		/* which of N working paths it has, from 1 */
	struct route working;		/* for a tree, its arcs in any order */

	MP_LIST(struct backup) backups;
};

/* A segment of an LSP whose backup is to be shared. */
struct sharer {
	const struct lsp *lsp;
	struct route working, backup;
	struct path *path;
	struct ticket turn;		/* to choose a pool */
};

struct pool {
	MP_LIST(const struct sharer *) members;	/* in the order of their turns */
};

struct plan {
	const struct network *net;
	struct settings settings;
	struct tables tables;
	struct search search;
	struct ledger *ledger;
	struct mp_names warnings;
	uint32_t probes;
	struct map known;		/* tracks, bypasses and the like, by key */
	struct mp_arena arena;
	struct mp_arena scratch;	/* lasts for one LSP */

	MP_LIST(struct lsp) lsps;	/* in the order of the demands */
	MP_LIST(struct sharer) sharers;
	MP_LIST(struct pool) pools;
};

/* @plan is zeroed but for its network, settings and ledger. Free it, whatever the result. */
bool plan_make(struct plan *plan, const struct demands *demands, struct mp_error *err);
void plan_free(struct plan *plan);

/* Ends the program if the plan is sure to pass a limit of budget.h. */
void plan_forecast(struct plan *plan, const struct demands *demands);

/* A router's file for "mplsprot apply". */
void emit_router(const struct plan *plan, const struct router *router, FILE *file);

/* Writes those and the ledger: all of them, or none. */
bool store_plan(const struct plan *plan, const char *dir, struct mp_error *err);

/* tunnel.c */

/*
 * A tunnel's last hop pops its label, unless it has a @purpose. That gives it
 * labels of its own from end to end, as BFD and alerts need.
 */
struct track *track_along(struct plan *plan, struct route route, uint64_t key, const char *purpose);
const struct binding *track_label(struct plan *plan, struct track *track);

struct route route_reversed(struct plan *plan, struct route route);

/* For the head of a tunnel: its path, with triggers that fail when any link of it does. */
struct path watched_path(struct plan *plan, struct track *track);

/* bypass.c */

struct bypass {
	struct route route;
	struct track *track;
	const struct trigger *session;
	const struct path *path;
	const struct group *group;	/* the link, backed by this */
	bool risky;			/* it may fail with the link */
};

/* Around the link to its far end, or around that router to another. NULL if there is none. */
const struct bypass *bypass_of(struct plan *plan, const struct arc *arc, const struct router *to);

/* The cheapest way from the start of @arc that does without it. Empty if there is none. */
struct route route_around(struct plan *plan, const struct arc *arc, const struct router *to);

/* The schemes. */

static inline void note_backup(struct plan *plan, struct lsp *lsp, enum backup_kind kind,
			       const struct track *track)
{
	*mp_append(&plan->arena, &lsp->backups) = (struct backup){ kind, track };
}

void plan_facility(struct plan *plan, struct lsp *lsp);
void plan_segments(struct plan *plan, struct lsp *lsp);
void plan_tree(struct plan *plan, struct lsp *lsp);
bool plan_sharing(struct plan *plan, struct mp_error *err);

/* probes.c */

bool plan_probes(struct plan *plan, struct mp_error *err);

#endif /* PLANNER_H */
