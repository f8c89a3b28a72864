// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "model.h"

#define NAME_SIZE	64

enum address_kind { OF_PORT = 10, OF_DEST = 100 };

void model_start(struct model *m, bool ldp, int family)
{
	m->nodes = 0;
	m->media = 0;
	m->ports = 0;
	m->hops = 0;
	m->dests = 0;
	m->family = family;
	m->ldp = ldp;
	m->anonymous = false;
}

int model_add_node(struct model *m)
{
	m->node[m->nodes] = (struct node){
		.base = m->ldp ? 0 : 16000, .range = m->ldp ? 0 : 8000, .first_hop = NONE, .targeted = true,
	};
	m->dest[m->dests++] = (struct dest){ .owner[0].node = m->nodes, .owners = 1, .has_segment = !m->ldp };
	return m->nodes++;
}

static void add_hop(struct model *m, int port, int far_port)
{
	const struct port *near = &m->port[port];
	struct node *node = &m->node[near->node];

	m->hop[m->hops] = (struct hop){
		near->node, m->port[far_port].node, port, far_port, near->medium, near->metric, node->first_hop,
		.label = node->range ? FIRST_ADJACENCY + node->adjacencies++ : NONE,
	};
	node->first_hop = m->hops++;
}

void model_add_medium(struct model *m, bool lan, int count, const int *nodes, const int *metrics)
{
	int first = m->ports;

	m->medium[m->media] = (struct medium){ first, count, .lan = lan };
	for (int i = 0; i < count; i++)
		m->port[m->ports++] = (struct port){ nodes[i], m->media, metrics[i] };
	m->media++;
	for (int a = first; a < m->ports; a++)
		for (int b = first; b < m->ports; b++)
			if (a != b)
				add_hop(m, a, b);
}

void model_add_link(struct model *m, int a, int b, int there, int back)
{
	model_add_medium(m, false, 2, (int[]){ a, b }, (int[]){ there, back });
}

void model_add_ring(struct model *m, int nodes, int most_metric)
{
	unsigned short seed[3] = { 1 };

	while (m->nodes < nodes)
		model_add_node(m);
	for (int i = 0; i < nodes + nodes / 4; i++) {
		int metric = 1 + nrand48(seed) % most_metric;
		int from = i < nodes ? i : 4 * (i - nodes);

		model_add_link(m, from, (from + (i < nodes ? 1 : 3 + nrand48(seed) % (nodes / 6))) % nodes,
			       metric, metric);
	}
}

static int node_named(struct model *m, char (*names)[NAME_SIZE], const char *name)
{
	for (int i = 0; i < m->nodes; i++)
		if (!strcmp(names[i], name))
			return i;
	snprintf(names[m->nodes], NAME_SIZE, "%s", name);
	return model_add_node(m);
}

bool model_read_dot(struct model *m, const char *path)
{
	static char names[MOST_NODES][NAME_SIZE];
	char line[256], a[NAME_SIZE], b[NAME_SIZE];
	FILE *file = fopen(path, "r");
	bool fits = true;

	if (!file)
		return false;
	while (fits && fgets(line, sizeof(line), file)) {
		int from;

		if (sscanf(line, " \"%63[^\"]\" -- \"%63[^\"]\"", a, b) != 2 || !strcmp(a, b))
			continue;
		fits = m->nodes + 2 <= MOST_NODES && m->media < MOST_MEDIA;
		if (!fits)
			break;
		from = node_named(m, names, a);
		model_add_link(m, from, node_named(m, names, b), 1, 1);
	}
	fclose(file);
	return fits && m->media;
}

const struct owner *owner_at(const struct model *m, int dest, int node)
{
	for (int i = 0; i < m->dest[dest].owners; i++)
		if (m->dest[dest].owner[i].node == node)
			return &m->dest[dest].owner[i];
	return NULL;
}

/* LDP's labels start at 16 on every router, so the same number means many things. */
int model_label(const struct model *m, int node, int dest)
{
	const struct owner *owner = owner_at(m, dest, node);

	if (!m->ldp)
		return m->dest[dest].has_segment && dest < m->node[node].range ? m->node[node].base + dest : NONE;
	if (!owner)
		return MP_LABEL_MIN + (dest + node / 2) % m->dests;
	if (owner->ending != EXPLICIT_NULL)
		return MP_LABEL_IMPLICIT_NULL;
	return m->family == AF_INET ? MP_LABEL_IPV4_NULL : MP_LABEL_IPV6_NULL;
}

int model_dest(const struct model *m, int node, int label)
{
	int dest = m->ldp ? (label - MP_LABEL_MIN + m->dests - node / 2) % m->dests : label - m->node[node].base;

	return dest >= 0 && dest < m->dests && model_label(m, node, dest) == label ? dest : NONE;
}

bool has_session(const struct model *m, int self, int node)
{
	bool hello = m->node[node].targeted;

	for_each_hop(hop, m, self)
		hello |= hop->to == node && !hop->no_hello;
	return hello && node != self && !m->node[node].mute;
}

static struct neighbour address_of(const struct model *m, enum address_kind kind, int number)
{
	uint8_t bytes[16] = { kind, number >> 8, number, kind == OF_PORT };

	return address_from(m->family, bytes);
}

static struct prefix prefix_of(const struct model *m, int dest)
{
	return (struct prefix){ address_of(m, OF_DEST, dest), 8 * address_size(m->family) - m->dest[dest].subnet };
}

struct neighbour neighbour_over(const struct model *m, const struct hop *hop)
{
	struct neighbour n = address_of(m, OF_PORT, hop->far_port);

	snprintf(n.dev, sizeof(n.dev), "eth%d", hop->port);
	return n;
}

static uint64_t id_of(int node)
{
	return node + 1;
}

int node_of(const struct igp_router *router)
{
	return router->id - 1;
}

/* As in OSPF, a LAN may have the same ID as a router. */
static void tell_port(const struct model *m, struct igp_area *area, int number)
{
	const struct port *port = &m->port[number];
	const struct medium *medium = &m->medium[port->medium];
	struct neighbour address = address_of(m, OF_PORT, number);
	struct igp_half *half = area_add_half(area, (struct igp_half){
		id_of(port->node), id_of(port->medium), port->metric,
		m->anonymous || m->family != AF_INET ? 0 : ntohl(address.v4.s_addr), .to_lan = medium->lan,
	});

	if (medium->lan)
		area_add_half(area, (struct igp_half){ half->to, half->from, .from_lan = true });
	for_each_hop(hop, m, port->node) {
		if (hop->port != number)
			continue;
		if (!medium->lan)
			half->to = id_of(hop->to);
		if (hop->label != NONE)
			area_add_segment(area, half, (struct igp_segment){
				medium->lan ? id_of(hop->to) : 0, hop->label, m->family,
			});
	}
}

static void tell_dest(const struct model *m, struct igp_area *area, int number)
{
	const struct dest *dest = &m->dest[number];

	for (const struct owner *owner = dest->owner; owner < dest->owner + dest->owners; owner++)
		area_add_prefix(area, area_router(area, id_of(owner->node)), prefix_of(m, number),
				owner->metric)->has_label = !m->ldp && owner->ending == KEEP;
	if (dest->has_segment)
		area_set_index(area, prefix_of(m, number), number);
}

static struct igp_area *tell_area(const struct model *m, int self, struct igp *igp)
{
	struct igp_area *area = igp_add_area(igp, id_of(self), COSTED_OUT);

	for (int i = 0; i < m->nodes; i++) {
		struct igp_router *router = area_router(area, id_of(i));

		router->base = m->node[i].base;
		router->range = m->node[i].range;
		router->overloaded = m->node[i].overloaded;
	}
	for (int i = 0; i < m->ports; i++)
		if (!m->medium[m->port[i].medium].down)
			tell_port(m, area, i);
	for (int i = 0; i < m->dests; i++)
		tell_dest(m, area, i);
	for_each_hop(hop, m, self) {
		struct igp_adjacency *adjacency = mp_append(&area->net.arena, &area->adjacencies);

		adjacency->id = id_of(hop->to);
		adjacency->segment = hop->label == NONE ? 0 : hop->label;
		adjacency->at[BY_FAMILY(m->family)] = neighbour_over(m, hop);
		neighbour_set_dev(&adjacency->at[!BY_FAMILY(m->family)], adjacency->at[BY_FAMILY(m->family)].dev);
	}
	return area;
}

static void tell_peer(const struct model *m, int self, int node, struct ldp *ldp)
{
	struct neighbour transport = prefix_of(m, node).address;

	for_each_hop(hop, m, self) {
		struct neighbour link = neighbour_over(m, hop);

		if (hop->to == node && !hop->no_hello)
			ldp_add_peer(ldp, id_of(node), &transport, &link);
	}
	if (node != self && m->node[node].targeted)
		ldp_add_peer(ldp, id_of(node), &transport, NULL);
	if (node != self && !has_session(m, self, node))
		return;

	for (int dest = 0; dest < m->dests; dest++) {
		struct prefix prefix = prefix_of(m, dest);

		ldp_add_label(ldp, node == self ? LDP_SELF : id_of(node), &prefix, model_label(m, node, dest));
	}
}

void model_tell(const struct model *m, int self, struct igp *igp)
{
	area_finish(tell_area(m, self, igp));
	for (int node = 0; m->ldp && node < m->nodes; node++)
		tell_peer(m, self, node, &igp->ldp);
}
