// SPDX-License-Identifier: GPL-2.0-only
/*
 * The backups of tools/lib/repair, judged by brute force (repair/brute.h). TOPOLOGY in the
 * environment may name DOT files to try as well, by absolute paths with spaces between.
 */
#include <sys/param.h>

#include "check.h"
#include "repair/brute.h"
#include "repair/repair.h"

#define NETWORKS	1500	/* for each case */
#define MOST_LABELS	(2 * MPROT_MAX_LABELS)

#define EXPECT(cond)	CHECK_MSG(cond, "%s is false in network %d, at %d for %d over hop %d", #cond, \
				  now.network, now.self, now.dest, (int)(now.primary - m.hop))

static struct model m;
static struct igp igp;
static struct repairer repairer = { .igp = &igp };

/* What is being judged. */
static struct {
	int network, self, dest;
	const struct hop *primary;
	bool uniform;		/* every router and link has every label, and owners are equally good */
	bool exact;		/* the IGP tells which link each device is on */

	/* By whether the node fails too, whether only links with segments count, and node. */
	int round[2][2][MOST_NODES];
} now;

static struct {
	int protects[PROTECTS_NODE + 1], gaps[GAP_NO_LDP_LINK + 1], tunnels, deepest;
} seen;

static bool one_in(uint32_t n)
{
	return !check_random_below(n);
}

static void stand_at(int self)
{
	repairer_free(&repairer);
	igp_free(&igp);
	model_tell(&m, self, &igp);
	now.self = self;
}

static void start(bool ldp, int family, int nodes)
{
	model_start(&m, ldp, family);
	while (m.nodes < nodes)
		model_add_node(&m);
	now.uniform = true;
	now.exact = true;
}

static int random_metric(int most)
{
	return one_in(60) ? COSTED_OUT : 1 + (int)check_random_below(most);
}

static void add_random_medium(int a, int b, int most, bool symmetric)
{
	int nodes[4] = { a, b }, metrics[4], count = 2;
	bool lan = one_in(7);

	for (int tries = 0; lan && tries < 2; tries++) {
		nodes[count] = check_random_below(m.nodes);
		count += nodes[count] != a && nodes[count] != b && nodes[count] != nodes[count - 1];
	}
	for (int i = 0; i < count; i++)
		metrics[i] = i && symmetric ? metrics[0] : random_metric(most);
	model_add_medium(&m, lan, count, nodes, metrics);
}

static void vary_node(int i)
{
	struct node *node = &m.node[i];

	node->overloaded = one_in(12);
	m.dest[i].owner->ending = check_random_below(3);
	m.dest[i].owner->metric = check_random_below(3);
	if (!m.ldp)
		node->base += 7 * check_random_below(3);
	if (now.uniform)
		return;

	node->targeted = one_in(2);
	node->mute = one_in(12);
	m.dest[i].has_segment &= !one_in(6);
	if (!m.ldp && one_in(8))
		node->range = 1 + check_random_below(m.nodes);
	if (one_in(7)) {
		node->range = 0;
		m.dest[i].has_segment = false;
	}
}

/* Anycast, the subnet of a link, or a second address. */
static void add_random_dest(void)
{
	struct dest *dest = &m.dest[m.dests++];
	int first = check_random_below(m.nodes);

	*dest = (struct dest){ .owners = 1 + !one_in(3), .has_segment = !m.ldp, .subnet = one_in(2) };
	for (int i = 0; i < dest->owners; i++)
		dest->owner[i] = (struct owner){
			i ? (first + 1 + (int)check_random_below(m.nodes - 1)) % m.nodes : first,
			now.uniform || m.ldp ? 1 : check_random_below(8), check_random_below(3),
		};
}

/* A tree, which is mostly a chain, and then any links at all. Small metrics make many ties. */
static void make_random(bool ldp, bool uniform)
{
	static const int spreads[] = { 1, 2, 4, 30 };
	int most = spreads[check_random_below(ARRAY_SIZE(spreads))];
	bool symmetric = one_in(2);

	start(ldp, one_in(4) ? AF_INET6 : AF_INET, 3 + check_random_below(10));
	now.uniform = uniform;
	m.anonymous = !uniform && one_in(4);
	for (int i = 0; i < m.nodes; i++)
		vary_node(i);
	for (int i = 1; i < m.nodes; i++)
		add_random_medium(i, one_in(4) ? (int)check_random_below(i) : i - 1, most, symmetric);
	for (int more = 1 + check_random_below(m.nodes); more--;) {
		int a = check_random_below(m.nodes);

		add_random_medium(a, (a + 1 + check_random_below(m.nodes - 1)) % m.nodes, most, symmetric);
	}
	for (int more = 3; more--;)
		add_random_dest();
	for (int i = 0; i < m.hops && !uniform; i++) {
		m.hop[i].no_hello = one_in(8);
		if (one_in(10))
			m.hop[i].label = NONE;
	}
	converge(&m);
}

static struct outage cut_of(bool node)
{
	return (struct outage){ now.self, now.primary->medium, node ? now.primary->to : NONE };
}

static const struct hop *hop_to(const struct neighbour *n)
{
	for_each_hop(hop, &m, now.self) {
		struct neighbour own = neighbour_over(&m, hop);

		if (!memcmp(&own, n, sizeof(own)))
			return hop;
	}
	return NULL;
}

static struct outcome send_backup(const struct repair *r, struct outage cut, int dest)
{
	int labels[MOST_LABELS], count = 0;

	EXPECT(hop_to(&r->to) && !r->tunnel.unusable && !r->labels.unusable);
	for (uint32_t i = 0; i < r->tunnel.count; i++)
		labels[count++] = r->tunnel.label[i];
	for (uint32_t i = 0; i < r->labels.count; i++)
		labels[count++] = r->labels.label[i];
	return send_over(&m, cut, hop_to(&r->to), labels, count, dest);
}

static bool arrives(struct outcome outcome)
{
	return !outcome.lost && !outcome.astray;
}

static int cost_round(int dest, bool node, bool by_segments)
{
	const struct dest *d = &m.dest[dest];
	int best = FAR;

	for (int i = 0; i < d->owners; i++)
		best = MIN(best, now.round[node][by_segments][d->owner[i].node] + d->owner[i].metric);
	return best;
}

static bool shuns_transit(int node)
{
	bool stub = true;

	for_each_hop(hop, &m, node)
		stub &= hop->metric >= COSTED_OUT;
	return stub || m.node[node].overloaded;
}

/* If sessions and Hellos were no object. */
static bool is_alternate(const struct hop *first, int release, int dest, bool node)
{
	int labels[] = { model_label(&m, first->to, release), model_label(&m, release, dest) };
	bool local = release == first->to;

	if (!may_start(&m, cut_of(node), first) || (!local && m.node[first->to].overloaded) ||
	    (shuns_transit(release) && !owner_at(&m, dest, release)))
		return false;
	return arrives(send_over(&m, cut_of(node), first, labels + local, 2 - local, dest));
}

struct alternates {
	bool local, remote;
	enum gap gap;
};

/* A tunnel to the neighbour itself needs no label from it. */
static struct alternates try_all_alternates(int dest, bool node, bool to_neighbour)
{
	struct alternates all = { .gap = cost_round(dest, node, false) < FAR ? GAP_NO_ALTERNATE : GAP_NO_WAY_ROUND };

	for_each_hop(first, &m, now.self) {
		for (int release = 0; release < m.nodes; release++) {
			if (!is_alternate(first, release, dest, node))
				continue;
			if (first->no_hello)
				all.gap = GAP_NO_LDP_LINK;
			else if (!has_session(&m, now.self, release) && !(to_neighbour && release == dest))
				all.gap = MAX(all.gap, GAP_NO_SESSION);
			else if (release == first->to)
				all.local = true;
			else
				all.remote |= has_session(&m, now.self, first->to);
		}
	}
	return all;
}

static bool could_release(int release, int dest, bool node)
{
	for_each_hop(first, &m, now.self)
		if (is_alternate(first, release, dest, node))
			return true;
	return false;
}

static void judge_ldp_gap(const struct repair *r, bool node, enum gap gap)
{
	int culprit = r->culprit ? node_of(r->culprit) : NONE;

	EXPECT(r->gap == gap);
	EXPECT((culprit != NONE) == (r->gap >= GAP_NO_SESSION));
	if (r->gap == GAP_NO_SESSION)
		EXPECT(!has_session(&m, now.self, culprit) &&
		       (could_release(culprit, now.dest, node) || could_release(culprit, now.primary->to, node)));
	if (r->gap == GAP_NO_LDP_LINK && !r->protects)
		EXPECT(hop_to(&r->to)->no_hello && hop_to(&r->to)->to == culprit);
}

static void judge_ldp(const struct repair *r, bool to_neighbour)
{
	struct alternates link = try_all_alternates(now.dest, false, to_neighbour);
	struct alternates node = try_all_alternates(now.dest, true, to_neighbour);
	enum gap gap;

	EXPECT((r->protects == PROTECTS_NODE) == (node.local || node.remote));
	EXPECT(r->protects || !(link.local || link.remote));
	if (!to_neighbour && (r->protects == PROTECTS_NODE ? node.local : link.local))
		EXPECT(!r->tunnel.count);

	if (r->protects == PROTECTS_LINK && !to_neighbour && (link.local || link.remote))
		judge_ldp_gap(r, true, node.gap);
	if (!r->protects) {
		gap = try_all_alternates(now.primary->to, false, true).gap;
		judge_ldp_gap(r, false, MAX(link.gap, gap));
	}
}

static bool lacks_a_label(int node)
{
	bool lacks = !m.node[node].range;

	for_each_hop(hop, &m, node)
		lacks |= hop->label == NONE;
	return lacks;
}

static void judge_segments_gap(const struct repair *r, bool node)
{
	bool way_round = cost_round(now.dest, node, false) < FAR ||
			 (!node && cost_round(now.primary->to, false, false) < FAR);

	EXPECT(r->gap == (way_round ? GAP_NO_SEGMENTS : GAP_NO_WAY_ROUND));
	EXPECT(way_round ? lacks_a_label(node_of(r->culprit)) : !r->culprit);
}

static void judge_segments(const struct repair *r, bool to_neighbour)
{
	bool node = r->protects == PROTECTS_NODE;
	struct outcome outcome;
	int best;

	EXPECT(node || cost_round(now.dest, true, true) >= FAR);
	EXPECT(r->protects || cost_round(now.dest, false, true) >= FAR);
	if (!r->protects || (!node && !to_neighbour && cost_round(now.dest, false, true) < FAR))
		judge_segments_gap(r, r->protects);
	if (!r->protects || !now.uniform)
		return;

	/* Every branch is a shortest route of the network that is left. */
	outcome = send_backup(r, cut_of(node), now.dest);
	best = cost_round(now.dest, node, false) - m.dest[now.dest].owner->metric;
	EXPECT(outcome.least == best && outcome.most == best);
}

/* It is for the destination, or for an address of one of its owners. */
static void judge_probe(const struct repair *r)
{
	struct outage cut = cut_of(r->protects == PROTECTS_NODE);
	struct repair probe = *r;

	probe.labels = (struct stack){ .count = 1, .label = { r->probe_label } };
	EXPECT(arrives(send_backup(&probe, cut, now.dest)));
}

static void judge(const struct repair *r, bool to_neighbour)
{
	if (r->protects) {
		EXPECT(arrives(send_backup(r, cut_of(r->protects == PROTECTS_NODE), now.dest)));
		EXPECT(!now.exact || may_start(&m, cut_of(false), hop_to(&r->to)));
		EXPECT(!m.ldp || !hop_to(&r->to)->no_hello);
		EXPECT(repair_still_leads(&repairer, &r->to, &r->tunnel, &r->labels));
	}
	if (r->probe_label)
		judge_probe(r);
	if (now.exact)
		(m.ldp ? judge_ldp : judge_segments)(r, to_neighbour);

	seen.protects[r->protects]++;
	seen.gaps[r->gap] += !r->protects;
	seen.tunnels += r->protects && r->tunnel.count;
	seen.deepest = MAX(seen.deepest, r->protects ? (int)(r->tunnel.count + r->labels.count) : 0);
}

/* False unless this router's route for @dest has that next hop. */
static bool route_over(const struct hop *hop, int dest, struct nexthop *next)
{
	int label = label_over(&m, hop, dest);

	*next = (struct nexthop){ .to = neighbour_over(&m, hop) };
	if (label == NO_ROUTE || (m.ldp && (hop->no_hello || !has_session(&m, now.self, hop->to))))
		return false;
	stack_add(&next->labels, label);
	return arrives(send_over(&m, (struct outage){ now.self, NONE, NONE }, hop, &label, 1, dest));
}

static void judge_siblings(uint32_t label, const struct neighbour *failed)
{
	struct outage cut = { now.self, NONE, now.primary->to };
	struct nexthop other;

	for_each_hop(hop, &m, now.self) {
		int out = label_over(&m, hop, now.dest);
		bool said, does;

		if (hop == now.primary || !route_over(hop, now.dest, &other))
			continue;
		said = repair_sibling_avoids(&repairer, label, failed, &other);
		does = arrives(send_over(&m, cut, hop, &out, 1, now.dest));
		EXPECT(now.uniform ? said == does : does || !said);
	}
}

static void judge_hop(void)
{
	struct neighbour n = neighbour_over(&m, now.primary);
	struct nexthop primary = { .to = n };
	struct repair r, adjacency;

	for (int i = 0; i < 4; i++)
		costs_round(&m, cut_of(i / 2), i % 2, now.round[i / 2][i % 2]);

	now.dest = now.primary->to;
	r = repair_neighbour(&repairer, &n);
	if (m.ldp ? igp.ldp.peers.count : !!m.node[now.self].range)
		judge(&r, true);
	else
		EXPECT(!r.protects && r.gap == GAP_NO_LABELS);
	if (now.primary->label != NONE) {
		adjacency = repair_label(&repairer, now.primary->label, &primary);
		EXPECT(adjacency.protects == r.protects && adjacency.ends_at_neighbour);
		judge(&adjacency, true);
	}

	for (now.dest = 0; now.dest < m.dests; now.dest++) {
		if (!route_over(now.primary, now.dest, &primary))
			continue;
		r = repair_label(&repairer, model_label(&m, now.self, now.dest), &primary);
		judge(&r, false);
		if (now.exact && r.protects)
			EXPECT(r.ends_at_neighbour == (cost_round(now.dest, true, false) >= FAR));
		judge_siblings(model_label(&m, now.self, now.dest), &n);
	}
}

static void judge_router(int self)
{
	stand_at(self);
	now.exact = true;
	for_each_hop(a, &m, self)
		for_each_hop(b, &m, self)
			if (a != b && a->to == b->to && (m.anonymous || m.family != AF_INET))
				now.exact &= now.uniform && !m.ldp && a->metric == m.port[a->far_port].metric &&
					     a->metric < COSTED_OUT;
	for_each_hop(hop, &m, self) {
		now.primary = hop;
		judge_hop();
	}
}

static void report(const char *what)
{
	printf("# %s: %d for the node, %d for the link, %d with a tunnel, at most %d labels; none for %d, of which %d have no way round\n",
	       what, seen.protects[PROTECTS_NODE], seen.protects[PROTECTS_LINK], seen.tunnels, seen.deepest,
	       seen.protects[PROTECTS_NOTHING], seen.gaps[GAP_NO_WAY_ROUND]);
}

static void judge_random(bool ldp, bool uniform)
{
	memset(&seen, 0, sizeof(seen));
	for (now.network = 0; now.network < NETWORKS; now.network++) {
		make_random(ldp, uniform);
		judge_router(check_random_below(m.nodes));
	}
	report("backups");
	CHECK(seen.protects[PROTECTS_NODE] && seen.protects[PROTECTS_LINK] && seen.tunnels);
}

static struct repair backup_for(int dest)
{
	struct nexthop primary;

	now.dest = dest;
	for_each_hop(hop, &m, now.self) {
		now.primary = hop;
		if (route_over(hop, dest, &primary))
			return repair_label(&repairer, model_label(&m, now.self, dest), &primary);
	}
	return (struct repair){ 0 };
}

/* c has two routes to a, one through b. FRR 8.4 offers c's own segment, for which c has no route. */
TEST(triangle_with_a_tie)
{
	enum { A, B, C };
	struct repair r;

	start(false, AF_INET, 3);
	model_add_link(&m, A, B, 10, 10);
	model_add_link(&m, B, C, 10, 10);
	model_add_link(&m, A, C, 20, 20);
	converge(&m);
	judge_router(B);

	r = backup_for(A);
	CHECK_EQ(r.protects, PROTECTS_LINK);
	CHECK_EQ(hop_to(&r.to)->to, C);
	CHECK_EQ(r.tunnel.count, 1);
	CHECK_EQ(r.tunnel.label[0], FIRST_ADJACENCY + 1);
	CHECK_EQ(r.labels.count, 0);
	CHECK(send_over(&m, cut_of(false), hop_to(&r.to), (int[]){ 16000 + C, FIRST_ADJACENCY + 1 }, 2, A).lost);
}

TEST(segments_everywhere)
{
	judge_random(false, true);
	CHECK_EQ(seen.protects[PROTECTS_NOTHING], seen.gaps[GAP_NO_WAY_ROUND]);
}

TEST(segments_in_places)
{
	judge_random(false, false);
	CHECK(seen.gaps[GAP_NO_SEGMENTS]);
}

TEST(ldp_with_all_sessions)
{
	judge_random(true, true);
	CHECK(seen.gaps[GAP_NO_ALTERNATE]);
}

TEST(ldp_with_some_sessions)
{
	judge_random(true, false);
	CHECK(seen.gaps[GAP_NO_SESSION] && seen.gaps[GAP_NO_LDP_LINK]);
}

TEST(old_backups_after_another_link_has_gone)
{
	int dead = 0;

	for (now.network = 0; now.network < NETWORKS; now.network++) {
		struct repair old[16];

		make_random(one_in(2), true);
		stand_at(check_random_below(m.nodes));
		for (int dest = 0; dest < m.dests; dest++)
			old[dest] = backup_for(dest);
		m.medium[check_random_below(m.media)].down = true;
		converge(&m);
		stand_at(now.self);

		for (now.dest = 0; now.dest < m.dests; now.dest++) {
			const struct repair *r = &old[now.dest];
			bool leads;

			if (!r->protects)
				continue;
			leads = !hop_to(&r->to) || !send_backup(r, (struct outage){ now.self, NONE, NONE }, now.dest).lost;
			EXPECT(repair_still_leads(&repairer, &r->to, &r->tunnel, &r->labels) == leads);
			dead += !leads;
		}
	}
	CHECK(dead);
}

static void see_successor(const struct successor *successor, bool *is_successor)
{
	const struct hop *hop = hop_to(&successor->to);
	int sent = successor->label;

	EXPECT(hop && sent == model_label(&m, hop->to, now.dest));
	EXPECT(!arrives(send_over(&m, cut_of(true), hop, &sent, 1, now.dest)));
	is_successor[hop - m.hop] = true;
}

/* Marks the next hops that the route gets, and whose own old routes run into the failure. */
static void find_successors(bool node, bool *found)
{
	struct node *neighbour = &m.node[now.primary->to];
	bool overloaded = neighbour->overloaded;
	int labels[MOST_HOPS];

	/* An overloaded router is as good as dead to the routes that do not end there. */
	m.medium[now.primary->medium].down = true;
	neighbour->overloaded |= node;
	converge(&m);
	for_each_hop(hop, &m, now.self)
		labels[hop - m.hop] = label_over(&m, hop, now.dest);
	m.medium[now.primary->medium].down = false;
	neighbour->overloaded = overloaded;
	converge(&m);

	for_each_hop(hop, &m, now.self)
		if (hop->medium != now.primary->medium && labels[hop - m.hop] >= MP_LABEL_MIN &&
		    !owner_at(&m, now.dest, hop->to))
			found[hop - m.hop] |= !arrives(send_over(&m, cut_of(node), hop, &labels[hop - m.hop], 1, now.dest));
}

static int judge_successors(const struct nexthop *primary)
{
	bool is_successor[MOST_HOPS] = { 0 }, expected[MOST_HOPS] = { 0 };
	uint32_t label = model_label(&m, now.self, now.dest);
	struct successors successors = repair_successors(&repairer, label, primary);
	int count = 0;

	EXPECT(repair_successors(&repairer, label, primary).items == successors.items);
	mp_for_each(successor, &successors)
		see_successor(successor, is_successor);
	find_successors(false, expected);
	if (!owner_at(&m, now.dest, now.primary->to))
		find_successors(true, expected);
	for_each_hop(hop, &m, now.self) {
		EXPECT(is_successor[hop - m.hop] == expected[hop - m.hop]);
		count += expected[hop - m.hop];
	}
	return count;
}

/* No backup starts on a link that is costed out, and a device's link is not always known. */
static bool has_plain_links(int self)
{
	for_each_hop(a, &m, self) {
		if (MAX(a->metric, m.port[a->far_port].metric) >= COSTED_OUT)
			return false;
		for_each_hop(b, &m, self)
			if (a != b && a->to == b->to && m.family != AF_INET)
				return false;
	}
	return true;
}

TEST(successors_are_the_new_next_hops_that_may_loop)
{
	int one = 0, several = 0;
	struct nexthop primary;

	for (now.network = 0; now.network < NETWORKS; now.network++) {
		make_random(one_in(2), true);
		stand_at(check_random_below(m.nodes));
		if (!has_plain_links(now.self))
			continue;
		for (now.dest = 0; now.dest < m.dests; now.dest++) {
			for_each_hop(hop, &m, now.self) {
				int count;

				now.primary = hop;
				if (!route_over(hop, now.dest, &primary) ||
				    (m.dest[now.dest].owners > 1 && owner_at(&m, now.dest, hop->to)))
					continue;
				count = judge_successors(&primary);
				one += count == 1;
				several += count > 1;
			}
		}
	}
	CHECK(one && several);
}

static void make_ring(bool ldp, int nodes)
{
	start(ldp, AF_INET, nodes);
	for (int i = 0; i < nodes; i++)
		model_add_link(&m, i, (i + 1) % nodes, 1, 1);
}

TEST(labels_beneath_anycast_are_believed)
{
	struct stack labels = { .count = 2, .label = { 16000 + 5, 99 } };
	struct neighbour to;

	make_ring(false, 5);
	model_add_link(&m, 1, 3, 1, 1);
	m.dest[m.dests++] = (struct dest){ { { .node = 2 }, { .node = 3 } }, 2, .has_segment = true };
	stand_at(0);
	to = neighbour_over(&m, m.hop);
	CHECK(repair_still_leads(&repairer, &to, &(struct stack){ 0 }, &labels));
	CHECK(!repair_still_leads(&repairer, &to, &labels, &(struct stack){ 0 }));
}

/* 1 would go on to 2 for the prefix, but nobody else routes through 1. */
TEST(route_to_an_overloaded_owner)
{
	make_ring(false, 4);
	m.node[1].overloaded = true;
	m.dest[m.dests++] = (struct dest){ { { 1, 3, KEEP }, { 2, 1, KEEP } }, 2, .has_segment = true };
	m.hop[m.hops - 1].metric = 9;
	m.port[m.ports - 1].metric = 9;
	converge(&m);
	stand_at(0);
	CHECK_EQ(backup_for(4).protects, PROTECTS_NODE);
}

/* Of 1's two next hops for 3, 2 has no segments. */
TEST(branch_without_segments_spoils_no_old_backup)
{
	struct stack labels = { .count = 1, .label = { 16000 + 3 } };
	struct neighbour to;

	start(false, AF_INET, 5);
	m.node[2].range = 0;
	for (int i = 0; i < 5; i++)
		model_add_link(&m, i, i < 4 ? i + 1 : 1, 1, 1);
	stand_at(0);
	to = neighbour_over(&m, m.hop);
	CHECK(repair_still_leads(&repairer, &to, &(struct stack){ 0 }, &labels));
	m.medium[4].down = true;
	stand_at(0);
	CHECK(!repair_still_leads(&repairer, &to, &(struct stack){ 0 }, &labels));
}

/* Only 3 could be a remote alternate for the link from 0 to 1. */
TEST(stub_router_is_no_remote_alternate)
{
	for (int stub = 0; stub < 2; stub++) {
		start(true, AF_INET, 4);
		model_add_link(&m, 0, 1, 1, 1);
		model_add_link(&m, 0, 2, 1, 1);
		model_add_link(&m, 3, 1, COSTED_OUT - !stub, 9);
		model_add_link(&m, 3, 2, COSTED_OUT - !stub, 1);
		converge(&m);
		judge_router(0);
		CHECK_EQ(backup_for(1).protects, stub ? PROTECTS_NOTHING : PROTECTS_LINK);
	}
}

TEST(too_many_adjacency_segments)
{
	struct repair r;

	make_ring(false, 2 * MPROT_MAX_LABELS + 8);
	for (int i = 2; i < m.nodes; i++)
		m.dest[i].has_segment = false;
	converge(&m);
	stand_at(0);
	r = backup_for(1);
	CHECK(!r.protects && r.gap == GAP_TOO_DEEP && !m.dest[node_of(r.culprit)].has_segment);
}

TEST(unknown_routes_are_repaired_to_the_neighbour)
{
	struct nexthop primary = { .labels = { .count = 2, .label = { 500, 501 } } };
	struct repair r;

	make_ring(false, 6);
	converge(&m);
	stand_at(0);
	now.primary = m.hop;
	primary.to = neighbour_over(&m, m.hop);
	for (int i = 0; i < 2; i++) {
		r = repair_label(&repairer, i ? 16000 + 2 : 400, &primary);
		CHECK(r.protects == PROTECTS_LINK && !r.ends_at_neighbour);
		CHECK_MEM(&r.labels, &primary.labels, sizeof(r.labels));
		r.labels.count = 0;
		CHECK(arrives(send_backup(&r, cut_of(false), 1)));
	}
	neighbour_set_dev(&primary.to, "other");
	r = repair_label(&repairer, 400, &primary);
	CHECK(!r.protects && r.gap == GAP_NOT_IN_IGP);
}

/* Level 1 has only 3 - 0 - 1, so 3 sends for 1 through 0 although 3 - 2 - 1 is cheaper. */
TEST(level_1_routes_are_not_taken_for_those_of_level_2)
{
	struct neighbour n;
	struct repair r;

	start(false, AF_INET, 4);
	for (int i = 0; i < 4; i++)
		model_add_link(&m, i, (i + 1) % 4, i % 3 ? 1 : 5, i % 3 ? 1 : 5);
	m.medium[1].down = true;
	m.medium[2].down = true;
	stand_at(0);
	m.medium[1].down = false;
	m.medium[2].down = false;
	model_tell(&m, 0, &igp);

	n = neighbour_over(&m, m.hop);
	r = repair_neighbour(&repairer, &n);
	CHECK_EQ(r.protects, PROTECTS_LINK);
	CHECK(r.tunnel.label[0] != 16000 + 1);
}

TEST(prefixes_of_one_router_share_a_probe)
{
	struct repair own, other;

	for (int ldp = 0; ldp < 2; ldp++) {
		make_ring(ldp, 8);
		m.dest[m.dests++] = (struct dest){ { { .node = 2 } }, 1, !ldp, .subnet = true };
		converge(&m);
		stand_at(0);
		own = backup_for(2);
		other = backup_for(8);
		CHECK(own.probe_label && own.labels.label[0] != other.labels.label[0]);
		CHECK_EQ(other.probe_label, own.probe_label);
	}
}

/* Brute force takes too long to try LDP at every router of a large network. */
static void judge_drawing(const char *path, bool ldp)
{
	start(ldp, AF_INET, 0);
	if (path)
		CHECK_MSG(model_read_dot(&m, path), "cannot read %s", path);
	else
		model_add_ring(&m, 36, 3);
	converge(&m);
	memset(&seen, 0, sizeof(seen));
	for (int self = 0; self < m.nodes; self += ldp ? 1 + m.nodes / 8 : 1)
		judge_router(self);
	printf("# %s, %s\n", path ? basename(path) : "a ring with chords", ldp ? "LDP" : "segments");
	report("backups");
	CHECK(ldp || seen.protects[PROTECTS_NOTHING] == seen.gaps[GAP_NO_WAY_ROUND]);
}

TEST(whole_topologies)
{
	char *paths = strdupa(getenv("TOPOLOGY") ?: ""), *rest;
	const char *path = strtok_r(paths, "\n ", &rest);

	do {
		judge_drawing(path, false);
		judge_drawing(path, true);
		path = strtok_r(NULL, "\n ", &rest);
	} while (path);
}
