/* SPDX-License-Identifier: GPL-2.0-only */
/* A made-up network, and what FRR would tell one of its routers about it. */
#ifndef REPAIR_MODEL_H
#define REPAIR_MODEL_H

#include "igp/igp.h"

#define MOST_NODES	1000
#define MOST_MEDIA	2500
#define MOST_PORTS	(2 * MOST_MEDIA)
#define MOST_HOPS	MOST_PORTS
#define MOST_DESTS	(MOST_NODES + MOST_MEDIA)
#define COSTED_OUT	1000
#define FIRST_ADJACENCY	10000	/* label */
#define NONE		(-1)

/* What an owner has its neighbours do with its label. */
enum ending { POP, KEEP, EXPLICIT_NULL };

struct node {
	int base, range;	/* 0 without segments */
	int first_hop;		/* those that leave it are in a list, by @next */
	int adjacencies;
	bool overloaded;
	bool targeted;		/* says targeted Hellos to the router under test */
	bool mute;		/* gives no labels, though it may say Hello */
};

/* A link or a LAN. */
struct medium {
	int first_port, ports;
	bool lan, down;
};

struct port {
	int node, medium, metric;
};

/* From one port to another of its medium. */
struct hop {
	int from, to, port, far_port, medium, metric, next;
	int label;		/* of its adjacency segment, or NONE */
	bool no_hello;
};

struct owner {
	int node, metric;
	enum ending ending;
};

/* A prefix. Its number is the index of its segment, if it has one. Node N's own address is N. */
struct dest {
	struct owner owner[2];
	int owners;
	bool has_segment, subnet;
};

struct model {
	int nodes, media, ports, hops, dests;
	int family;
	bool ldp;
	bool anonymous;		/* the IGP does not give the addresses of links */
	struct node node[MOST_NODES];
	struct medium medium[MOST_MEDIA];
	struct port port[MOST_PORTS];
	struct hop hop[MOST_HOPS];
	struct dest dest[MOST_DESTS];
};

#define for_each_hop(h, m, at)								\
	for (const struct hop *h = hop_numbered(m, (m)->node[at].first_hop); h;		\
	     h = hop_numbered(m, h->next))

/* Skips those that are down. */
static inline const struct hop *hop_numbered(const struct model *m, int i)
{
	while (i != NONE && m->medium[m->hop[i].medium].down)
		i = m->hop[i].next;
	return i == NONE ? NULL : &m->hop[i];
}

void model_start(struct model *m, bool ldp, int family);
/* With an address of its own, and unless the model is of LDP, the usual block of labels. */
int model_add_node(struct model *m);
void model_add_medium(struct model *m, bool lan, int count, const int *nodes, const int *metrics);
void model_add_link(struct model *m, int a, int b, int there, int back);
/* A ring of links that cost 1 to @most_metric, with a chord for every fourth node. */
void model_add_ring(struct model *m, int nodes, int most_metric);
/* Takes only lines of the form "a" -- "b", each as a link that costs 1. */
bool model_read_dot(struct model *m, const char *path);

const struct owner *owner_at(const struct model *m, int dest, int node);
/* What the node would advertise, which may be a null label; or NONE. */
int model_label(const struct model *m, int node, int dest);
/* The reverse, for an ordinary label. */
int model_dest(const struct model *m, int node, int label);
bool has_session(const struct model *m, int self, int node);

struct neighbour neighbour_over(const struct model *m, const struct hop *hop);
int node_of(const struct igp_router *router);

/* Adds one area to @igp, and what LDP has learnt. */
void model_tell(const struct model *m, int self, struct igp *igp);

#endif /* REPAIR_MODEL_H */
