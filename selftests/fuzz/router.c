// SPDX-License-Identifier: GPL-2.0-only
#include "datapath/lookahead.h"
#include "datapath/loop.h"
#include "datapath/punt.h"
#include "datapath/sequence.h"
#include "fuzz.h"
#include "router.h"

enum kind { HEADEND, PLAIN, COUNTED, MERGED, SELECTED, BRANCHED, SPLIT, KINDS };
enum path { NEXT_HOP, BYPASS, LOCAL, TUNNEL, UNRESOLVED, NO_CARRIER, PATHS };
/* The first groups have one path each. */
enum group { PREEMPTED = PATHS, DUPLICATE, NUMBERED, MERGE, SHARING, GROUPS };

#define LABEL(kind, group, action)	((kind) << 8 | (group) << 4 | (action))
#define LABELS(...)	.labels = (u32[]){ __VA_ARGS__ }, \
			.n_labels = sizeof((u32[]){ __VA_ARGS__ }) / sizeof(u32)
#define FIRST_ROUTE	20
#define POP		.type = MPROT_ACTION_TYPE_POP

static struct mprot_action actions[] = {
	{ LABELS(5000) },
	{ POP, .ttl_propagate = MPROT_TTL_BY_SYSCTL },
	{ LABELS(5000, 5001, 0) },
	{ LABELS(5000), .inner = MPROT_INNER_SWAP, .inner_label = 5002 },
	{ LABELS(5000), .inner = MPROT_INNER_PUSH, .inner_label = 5002 },
	{ POP, .inner = MPROT_INNER_SWAP, .inner_label = LABEL(PLAIN, LOCAL, 1) },
	{ POP, .inner = MPROT_INNER_PUSH, .inner_label = 2 },
	{ POP, .inner = MPROT_INNER_MAP, .labels = (u32[]){ 16, 17, 18, 0, 256, 20 }, .n_pairs = 3 },
	/* On the local path these two are loops. */
	{ LABELS(LABEL(PLAIN, LOCAL, 8)) },
	{ LABELS(LABEL(BRANCHED, LOCAL, 9)) },
	{ .type = MPROT_ACTION_TYPE_DROP },
	{ POP, .ttl_propagate = MPROT_TTL_PROPAGATE_DISABLED },
	{ .type = MPROT_ACTION_TYPE_KERNEL },
};

static const struct header_ops ethernet_ops = { .create = eth_header };

struct net_device ethernet = { "eth0", &ethernet_ops, 300, ARPHRD_ETHER, { 2 }, true };
struct net_device tunnel = { "gre0", NULL, 100, ARPHRD_IPGRE, { 0 }, true };
static struct net_device unplugged = { "eth1", &ethernet_ops, 300, ARPHRD_ETHER, { 2 }, false };

static struct net_device loopback = { "lo", NULL, 65536, ARPHRD_LOOPBACK, { 0 }, true, IFF_LOOPBACK };

static struct net net = { .mpls = { .default_ttl = 255, .ctl = &net }, .loopback_dev = &loopback };
static struct mprot_drops drops;
struct mprot_net router = { .net = &net, .drops = &drops, .fis_channel = MPROT_DEFAULT_FIS_CHANNEL };

static struct mprot_stats stats;
static struct mprot_path paths[PATHS];
static struct mprot_group groups[GROUPS];
static struct mprot_lsp *headends[GROUPS][ARRAY_SIZE(actions)];
static struct mprot_merge merge;
static struct mprot_route *routes[4];
static struct mprot_punter punter;
/* The branches that watch for loops, and so remember packets. */
static struct mprot_branch *watching[2 * KINDS * GROUPS * ARRAY_SIZE(actions)];
static size_t n_watching;

#define NEW(type, ...)	({ type _value = { __VA_ARGS__ }; \
			   memcpy(malloc(sizeof(_value)), &_value, sizeof(_value)); })

static void add_path(enum path i, struct net_device *dev, struct mprot_stack push)
{
	struct mprot_path_setup *setup = NEW(struct mprot_path_setup, .conf.hop.push = push);

	paths[i] = (struct mprot_path){ .setup = setup, .stats = &stats };
	if (!dev)
		return;

	setup->link = NEW(struct mprot_link, .dev = dev, .lower = dev, .sole = dev);
	setup->plain_link = setup->link;
	setup->neigh = NEW(struct mprot_neigh, .link = setup->link);
	if (i != UNRESOLVED)
		setup->neigh->entry = NEW(struct neighbour, .dev = dev, .ha = { 2, i },
					  .nud_state = NUD_VALID);
}

static void add_group(int i, struct mprot_group_conf conf)
{
	groups[i] = (struct mprot_group){
		.obj.mn = &router,
		.setup = NEW(struct mprot_group_setup, .conf = conf, .merge = conf.merge ? &merge : NULL),
		.active = i == PREEMPTED ? NULL : conf.paths[0],
		.duplicate = conf.duplicate,
		.shares = conf.n_shared,
		.repairing = i == BYPASS,
	};
	if (!conf.duplicate && !conf.n_shared && i != BYPASS)
		groups[i].plain_path = groups[i].active;
}

static void add_binding(enum kind kind, int group, int action)
{
	static struct mprot_gate merged = { &groups[MERGE], &paths[NEXT_HOP] };
	static struct mprot_gate selected[] = {
		{ &groups[DUPLICATE], &paths[NEXT_HOP] }, { &groups[DUPLICATE], &paths[BYPASS] },
	};
	struct mprot_lsp *lsp = calloc(1, sizeof(*lsp) + 3 * sizeof(*lsp->branches));

	lsp->branches[0] = (struct mprot_branch){ &groups[group], &actions[action], 0 };
	lsp->branches[1] = (struct mprot_branch){ &groups[LOCAL], &actions[1], 0 };
	lsp->branches[2] = (struct mprot_branch){ &groups[BYPASS], &actions[0], 0 };
	lsp->n_branches = kind == BRANCHED ? 3 : 1;
	lsp->plain = kind == PLAIN || kind == HEADEND;
	lsp->split_horizon = kind == SPLIT;
	lsp->stats = kind == COUNTED ? &stats : NULL;
	lsp->gate = kind == MERGED ? &merged : kind == SELECTED ? &selected[group % 2] : NULL;
	for (int i = 0; i < lsp->n_branches; i++)
		if (lsp->branches[i].group == &groups[BYPASS])
			watching[n_watching++] = &lsp->branches[i];

	if (kind == HEADEND) {
		headends[group][action] = lsp;
		return;
	}
	lsp->label = LABEL(kind, group, action);
	REQUIRE(!mprot_label_reserve(&router.labels, lsp->label));
	mprot_label_store(&router.labels, lsp->label, lsp);
}

struct net_device *dev_get_by_index_rcu(struct net *in, int ifindex)
{
	struct net_device *const devices[] = { &loopback, &tunnel, &ethernet, &unplugged };

	return devices[ifindex];
}

const struct mprot_route *mprot_route_find(struct mprot_net *mn, u32 label)
{
	return label >= FIRST_ROUTE && label - FIRST_ROUTE < ARRAY_SIZE(routes) ?
	       routes[label - FIRST_ROUTE] : NULL;
}

/* Each has one next hop more than the one before, but for the first, which pops to the loopback. */
static void add_routes(void)
{
	router.punter = &punter;
	mprot_rooms_review(&router);
	for (size_t i = 0; i < ARRAY_SIZE(routes); i++) {
		routes[i] = calloc(1, sizeof(*routes[i]) + (i + 1) * sizeof(*routes[i]->hops));
		routes[i]->n_hops = i ?: 1;
		for (size_t hop = 0; hop < i; hop++) {
			routes[i]->hops[hop].ifindex = 3 - hop;
			routes[i]->hops[hop].n_labels = hop;
		}
		mprot_room_review(&router, FIRST_ROUTE + i);
	}
}

static void configure(void)
{
	struct mprot_group_conf conf = { .n_paths = 1 };
	const struct mprot_stack none = {};

	mprot_label_table_init(&router.labels);
	add_path(NEXT_HOP, &ethernet, none);
	add_path(BYPASS, &ethernet, (struct mprot_stack){ 2, { 9000, 9001 } });
	add_path(LOCAL, NULL, none);
	add_path(TUNNEL, &tunnel, none);
	add_path(UNRESOLVED, &ethernet, none);
	add_path(NO_CARRIER, &unplugged, none);

	for (int i = 0; i <= PREEMPTED; i++) {
		conf.paths[0] = &paths[i % PATHS];
		add_group(i, conf);
	}
	conf = (struct mprot_group_conf){
		.n_paths = 3,
		.paths = { &paths[NEXT_HOP], &paths[BYPASS], &paths[LOCAL] },
		.duplicate = true,
	};
	add_group(DUPLICATE, conf);
	conf.sequence = 16;
	add_group(NUMBERED, conf);
	conf.duplicate = false;
	conf.merge = true;
	add_group(MERGE, conf);
	merge.sources[0] = &paths[NEXT_HOP];

	/* The flows of its last member go to the other two. */
	conf.merge = false;
	conf.sequence = 0;
	conf.n_shared = conf.n_paths;
	add_group(SHARING, conf);
	groups[SHARING].setup->carrying = 3;

	for (int kind = 0; kind < KINDS; kind++)
		for (int group = 0; group < GROUPS; group++)
			for (size_t action = 0; action < ARRAY_SIZE(actions); action++)
				add_binding(kind, group, action);
	add_routes();
}

void router_reset(bool listener)
{
	static u16 ring[MPROT_MIN_WINDOW];

	if (!router.labels.root)
		configure();
	router.punter = listener ? &punter : NULL;
	mprot_loops_exit();
	REQUIRE(!mprot_loops_init());
	for (size_t i = 0; i < n_watching; i++)
		watching[i]->watch = 0;

	drops = (struct mprot_drops){};
	groups[NUMBERED].next_number = MPROT_FIRST_NUMBER;

	/* With one number seen, others can be duplicates or stale. */
	mprot_window_init(&merge.window, 16);
	mprot_window_resize(&merge.window, ring, ARRAY_SIZE(ring));
	mprot_window_sight(&merge.window, 100, 0, true);
}

/* A head-end cannot have the last action. */
const struct mprot_lsp *router_headend(u8 which)
{
	return headends[(which >> 4) % GROUPS][(which & 0xf) % (ARRAY_SIZE(actions) - 1)];
}
