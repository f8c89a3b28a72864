// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads what isisd prints as text, since FRR 8.4 has no usable JSON for its database:
 *
 *	show isis hostname		the system IDs behind the names in the others
 *	show isis neighbor detail	this router's adjacencies
 *	show isis database detail	everyone's link-state packets (LSPs), for each level
 *
 * A router's ID here is its system ID and then a byte, which is 0 unless it stands for a LAN.
 * Names need not be unique, and the database cuts them short. But it is in the order of the IDs.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "echo/fec.h"
#include "igp/frr_lines.h"
#include "igp/igp.h"

#define NAME_LENGTH	14		/* of a host, in an LSP's ID */
#define LSP_SUFFIX	".00-00"
#define TLV_INDENT	2		/* what is indented further belongs to the line before */
#define COSTED_OUT	0xfffffe	/* RFC 5443, section 2 */

/* RFC 5120. With "topology ipv6-unicast", IPv6 has links of its own. */
enum topology { STANDARD, IPV6_UNICAST, TOPOLOGIES, OTHER_TOPOLOGY = TOPOLOGIES };

struct host {
	uint64_t id;
	const char *name;
	bool mentioned;			/* some link of this level leads to it */
	bool present;			/* it has an LSP in this level */
};

/* The hosts that have one whole name. */
struct namesakes {
	uint32_t hosts, mentioned, lsps;
};

struct named_adjacency {
	const char *name;
	struct igp_adjacency is;
	uint32_t segments[FAMILIES];
	unsigned int levels;		/* 1, 2, or 3 for both */
	bool up, has_globals;
};

struct reader {
	struct igp *igp;
	struct mp_arena arena;
	uint64_t self;
	char *rest;				/* the lines to come */

	/* What the lines so far have been about. */
	struct igp_area *areas[TOPOLOGIES];	/* of this level, once it has begun */
	unsigned int level;
	const char *neighbour;			/* the latest line that could be one's name */
	uint64_t lsp;				/* with its fragment, as the last byte */
	bool lsp_counts;
	enum topology topology;
	struct igp_half *half;
	struct igp_owner *owner;
	struct prefix prefix;

	MP_LIST(struct igp_half *) narrow;	/* of this LSP; NULL once its wide twin has come */
	MP_LIST(struct host) hosts;
	MP_LIST(struct named_adjacency) adjacencies;
};

static uint32_t number_after(const char *line, const char *start)
{
	return strtoul(after(line, start) ?: "", NULL, 10);
}

static char *word_at(struct reader *r, const char *text)
{
	size_t len = strcspn(text += strspn(text, " "), " ,");

	return memcpy(mp_alloc(&r->arena, len + 1), text, len);
}

/* "0000.0000.0002", perhaps with ".05" after it. Returns 0 for anything else. */
static uint64_t parse_id(const char *text)
{
	uint8_t bytes[ECHO_NODE_SIZE];
	uint64_t id = 0;

	if (!echo_system_id_parse(text, bytes))
		return 0;
	for (size_t i = 0; i < sizeof(bytes); i++)
		id = id << 8 | bytes[i];
	text += ECHO_SYSTEM_ID_LENGTH;
	return id << 8 | (*text == '.' ? (uint8_t)strtoul(text + 1, NULL, 16) : 0);
}

static bool is_lan(uint64_t id)
{
	return id & UINT8_MAX;
}

/* "2  0000.0000.0002 name", with "*" in place of the level for this router. */
static void see_host(struct reader *r, const char *line)
{
	const char *text = line + 1 + strspn(line + 1, " ");
	uint64_t id = parse_id(text);

	if (!id)
		return;
	if (*line == '*')
		r->self = id;
	mp_for_each(host, &r->hosts)
		if (host->id == id)
			return;
	*mp_append(&r->arena, &r->hosts) = (struct host){
		.id = id, .name = word_at(r, text + ECHO_SYSTEM_ID_LENGTH),
	};
}

static void see_neighbour(struct reader *r, const char *line, int indent)
{
	struct named_adjacency *last = r->adjacencies.count ? r->adjacencies.items + r->adjacencies.count - 1 : NULL;
	const char *dev = starts(line, "Interface: ");
	struct neighbour address;

	if (indent == 1) {
		r->neighbour = word_at(r, line);
	} else if (dev && r->neighbour) {
		last = mp_append(&r->arena, &r->adjacencies);
		last->name = r->neighbour;
		last->levels = number_after(line, "Level: ");
		last->up = strstr(line, "State: Up");
		for (int i = 0; i < FAMILIES; i++)
			neighbour_set_dev(&last->is.at[i], word_at(r, dev));
	} else if (last && starts(line, "Global IPv6")) {
		last->has_globals = true;
	} else if (last && after(line, "Adjacency-SID: ")) {
		last->segments[!!starts(line, "IPv6")] = number_after(line, "Adjacency-SID: ");
	} else if (last && !last->has_globals && address_parse(word_at(r, line), &address)) {
		struct neighbour *at = &last->is.at[BY_FAMILY(address.family)];

		if (!at->family)
			neighbour_set_address(at, address.family, &address.v6, address_size(address.family));
	}
}

static bool is_level_heading(const char *line)
{
	return starts(line, "IS-IS Level-") && strstr(line, "link-state database");
}

/* Of an LSP's heading: a purged one has its time in brackets. */
static bool is_purged(const char *line)
{
	return strchr(line + strcspn(line, " "), '(');
}

static struct namesakes *namesakes_of(struct reader *r, struct map *names, const char *name)
{
	uint64_t key = key_of_text(name);

	if (!map_get(names, key))
		map_put(names, key, mp_alloc(&r->arena, sizeof(struct namesakes)));
	return map_get(names, key);
}

/*
 * The table of names is for both levels, and outlasts the LSPs. If a name has more hosts than this
 * level has LSPs, those are meant to which its links lead. If that does not add up either, none is.
 */
static void find_present_hosts(struct reader *r)
{
	char *rest = mp_copy_text(&r->arena, r->rest ?: ""), *line;
	struct map names = { 0 }, mentioned = { 0 };
	bool purged = false;

	while ((line = strsep(&rest, "\n")) && !is_level_heading(line)) {
		if (*line && *line != ' ')
			purged = is_purged(line);
		else if (!purged && starts(line, "  Hostname: "))
			namesakes_of(r, &names, word_at(r, after(line, ": ")))->lsps++;
		else if (!purged && after(line, "Reachability: "))
			map_put(&mentioned, key_mix(0, parse_id(after(line, "Reachability: "))), r);
	}
	mp_for_each(host, &r->hosts) {
		host->mentioned = host->id == r->self || map_get(&mentioned, key_mix(0, host->id));
		namesakes_of(r, &names, host->name)->hosts++;
		namesakes_of(r, &names, host->name)->mentioned += host->mentioned;
	}
	mp_for_each(host, &r->hosts) {
		const struct namesakes *all = namesakes_of(r, &names, host->name);

		/* isisd goes on using a name that a router has ceased to advertise. */
		host->present = all->hosts == all->lsps ||
				(host->mentioned && (all->mentioned == all->lsps || all->hosts == 1));
	}
	map_free(&names);
	map_free(&mentioned);
}

/* The lowest LSP of that name that comes after the one before it; or 0. */
static uint64_t next_lsp(const struct reader *r, const char *name, uint16_t suffix, bool own)
{
	uint64_t best = 0;

	if (own || parse_id(name))
		return (own ? r->self : parse_id(name)) << 8 | suffix;
	mp_for_each(host, &r->hosts) {
		uint64_t lsp = host->id << 8 | suffix;

		if (host->present && host->id != r->self && lsp > r->lsp && (!best || lsp < best) &&
		    !strncmp(host->name, name, NAME_LENGTH))
			best = lsp;
	}
	return best;
}

/* "name.00-00  *  201  0x00000004  0x846b  1172  0/0/0" */
static void see_lsp(struct reader *r, const char *line)
{
	char *name = word_at(r, line), *dot = strrchr(name, '.');
	const char *rest = line + strlen(name), *bits = strrchr(line, '/');
	uint16_t suffix;
	uint64_t lsp;

	r->lsp_counts = false;
	r->half = NULL;
	r->owner = NULL;
	if (!dot || strlen(dot) != strlen(LSP_SUFFIX) || dot[3] != '-' || is_purged(line))
		return;
	*dot = '\0';
	suffix = strtoul(dot + 1, NULL, 16) << 8 | strtoul(dot + 4, NULL, 16);
	lsp = next_lsp(r, name, suffix, rest[strspn(rest, " ")] == '*');

	/* Without one router the routes of the others cannot be told, so the level is of no use. */
	for (int i = 0; !lsp && !suffix && i < TOPOLOGIES; i++)
		r->areas[i]->self_id = 0;

	/* As in isisd, the other fragments count only with the first. */
	if (!lsp || ((uint8_t)lsp && lsp >> 8 != r->lsp >> 8))
		return;
	if (!(uint8_t)lsp)
		r->narrow.count = 0;
	r->lsp = lsp;
	r->lsp_counts = true;
	if (!suffix && bits && bits[1] == '1')
		area_router(r->areas[STANDARD], lsp >> 8)->overloaded = true;
}

static enum topology topology_in(const char *line)
{
	if (!starts(line, "MT "))
		return STANDARD;
	return strstr(line, "ipv6-unicast") ? IPV6_UNICAST : OTHER_TOPOLOGY;
}

/* "metric-style transition" advertises each link twice, and the narrow ones come first. */
static struct igp_half *add_half(struct reader *r, struct igp_half half, bool narrow)
{
	struct igp_half *added;

	mp_for_each(twin, &r->narrow) {
		if (narrow || r->topology != STANDARD || !*twin || (*twin)->to != half.to)
			continue;
		added = *twin;
		added->metric = MIN(added->metric, half.metric);
		*twin = NULL;
		return added;
	}

	added = area_add_half(r->areas[r->topology], half);
	if (narrow)
		*mp_append(&r->arena, &r->narrow) = added;
	/* A LAN has one LSP for all topologies. */
	if (half.from_lan)
		area_add_half(r->areas[IPV6_UNICAST], half);
	return added;
}

static void see_reachability(struct reader *r, const char *line, const char *what)
{
	uint32_t metric = number_after(line, "(Metric: ");
	uint64_t from = r->lsp >> 8, to = parse_id(what);
	struct igp_half half = { from, to, metric, .from_lan = is_lan(from), .to_lan = is_lan(to) };

	r->topology = topology_in(line);
	if (r->topology == OTHER_TOPOLOGY)
		return;

	/* RFC 5305, section 3, rules out a link of the highest metric, but isisd routes over it. */
	if (to) {
		r->half = add_half(r, half, starts(line, "IS "));
	} else if (!half.from_lan && prefix_parse(word_at(r, what), &r->prefix)) {
		struct igp_area *area = r->areas[r->topology];

		r->owner = area_add_prefix(area, area_router(area, from), r->prefix, metric);
		r->owner->relays = strstr(line, " Down") || strstr(line, " External");
	}
}

static void see_prefix_segment(struct reader *r, const char *line)
{
	/* Another algorithm's segment is not that of the prefix's own route. */
	if (!r->owner || number_after(line, "Algorithm: "))
		return;
	r->owner->relays |= !!strstr(line, "READVERTISED");
	r->owner->has_label = strstr(line, "NO-PHP") && !strstr(line, "EXPLICIT-NULL");
	area_set_index(r->areas[r->topology], r->prefix, number_after(line, "Index: "));
}

static void see_router(struct reader *r, struct igp_router *router, const char *line)
{
	if (starts(line, "Hostname: "))
		router->hostname = mp_copy_text(&r->igp->arena, after(line, ": "));
	if (starts(line, "TE Router ID: ") || starts(line, "Router Capability: "))
		address_parse(word_at(r, after(line, ": ")), &router->router_id);
	if (after(line, "Global Block Base: ")) {
		router->base = number_after(line, "Global Block Base: ");
		router->range = number_after(line, "Range: ");
	}
}

static void see_link_detail(struct reader *r, const char *line)
{
	const char *on_lan = starts(line, "Neighbor-ID: "), *own = starts(line, "Local Interface IP Address(es): ");
	struct igp_half *half = r->half;
	struct neighbour address;

	/* RFC 8667, section 2.2.1: V is for a label, and S for one that several links share. */
	if (after(line, "Adjacency-SID: ") && strstr(line, "V:1") && !strstr(line, "S:1"))
		area_add_segment(r->areas[r->topology], half, (struct igp_segment){
			.label = number_after(line, "Adjacency-SID: "),
			.family = strstr(line, "F:1") ? AF_INET6 : AF_INET,
		});
	if (on_lan && half->segments.count && !half->segments.items[half->segments.count - 1].to)
		half->segments.items[half->segments.count - 1].to = parse_id(on_lan);
	if (own && address_parse(word_at(r, own), &address) && address.family == AF_INET)
		half->address = ntohl(address.v4.s_addr);
}

static void see_contents(struct reader *r, const char *line, int indent)
{
	const char *reached = after(line, "Reachability: ");

	if (indent <= TLV_INDENT) {
		r->half = NULL;
		r->owner = NULL;
	}

	if (reached) {
		see_reachability(r, line, reached);
	} else if (starts(line, "SR Prefix-SID Index: ")) {
		see_prefix_segment(r, line);
	} else if (r->half) {
		see_link_detail(r, line);
	} else if (starts(line, "MT Router Info: ipv6-unicast")) {
		area_router(r->areas[IPV6_UNICAST], r->lsp >> 8)->overloaded = strstr(line, "Overload");
	} else if (!is_lan(r->lsp >> 8)) {
		for (int i = 0; i < TOPOLOGIES; i++)
			see_router(r, area_router(r->areas[i], r->lsp >> 8), line);
	}
}

/* Whether the router advertises a prefix that has the neighbour's address. */
static bool is_on_link(const struct igp_area *area, uint64_t id, const struct igp_adjacency *adjacency)
{
	for_each(fec, &area->fecs)
		mp_for_each(owner, &fec->owners)
			if (owner->router->id == id && adjacency->at[0].family &&
			    fec->prefix.length && prefix_has(&fec->prefix, &adjacency->at[0]))
				return true;
	return false;
}

static bool leads_to(const struct igp_half *half, uint32_t segment, uint64_t id)
{
	mp_for_each(own, &half->segments)
		if (own->label == segment)
			return (half->to_lan ? own->to : half->to) == id;
	return false;
}

static bool has_segment_to(const struct igp_area *area, uint32_t segment, uint64_t id)
{
	for_each(half, &area->halves)
		if (half->from == area->self_id && leads_to(half, segment, id))
			return true;
	return false;
}

/* Among routers of one name, the segment tells, or else the link's prefix. 0 if it stays open. */
static uint64_t identify(const struct reader *r, const struct igp_area *area,
			 const struct named_adjacency *adjacency)
{
	uint64_t named = 0, proved = 0;
	int namesakes = 0, proofs = 0;

	mp_for_each(host, &r->hosts) {
		if (host->id == r->self || host->id == named || strcmp(host->name, adjacency->name))
			continue;
		named = host->id;
		namesakes++;
	}
	if (namesakes < 2)
		return named ?: parse_id(adjacency->name);

	mp_for_each(host, &r->hosts) {
		if (host->id == r->self || host->id == proved || strcmp(host->name, adjacency->name))
			continue;
		if (adjacency->is.segment ? has_segment_to(area, adjacency->is.segment, host->id) :
					    is_on_link(area, host->id, &adjacency->is)) {
			proved = host->id;
			proofs++;
		}
	}
	return proofs == 1 ? proved : 0;
}

static void finish_level(struct reader *r)
{
	for (int i = 0; i < TOPOLOGIES && r->areas[i]; i++) {
		struct igp_area *area = r->areas[i];

		mp_for_each(adjacency, &r->adjacencies) {
			struct igp_adjacency *is = &adjacency->is;

			if (!adjacency->up || !(adjacency->levels & r->level))
				continue;
			/* With two topologies, each has only the segment of its own family. */
			is->segment = adjacency->segments[i == IPV6_UNICAST] ?: adjacency->segments[i != IPV6_UNICAST];
			is->id = identify(r, area, adjacency);
			if (is->id && !area_adjacency(area, &is->at[!is->at[0].family]))
				*mp_append(&area->net.arena, &area->adjacencies) = *is;
		}
		area_finish(area);
	}
}

static void begin_level(struct reader *r, const char *line)
{
	finish_level(r);
	r->level = number_after(line, "Level-");
	for (int i = 0; i < TOPOLOGIES; i++)
		r->areas[i] = igp_add_area(r->igp, r->self, COSTED_OUT);
	r->lsp = 0;
	r->lsp_counts = false;
	find_present_hosts(r);
}

static void see_line(struct reader *r, const char *whole)
{
	int indent = strspn(whole, " ");
	const char *line = whole + indent;

	if (is_level_heading(whole))
		begin_level(r, line);
	else if (r->areas[0] && !indent && *line)
		see_lsp(r, line);
	else if (r->areas[0] && r->lsp_counts)
		see_contents(r, line, indent);
	else if (!r->areas[0] && *line && strchr("12*", *line) && line[1] == ' ')
		see_host(r, line);
	else if (!r->areas[0])
		see_neighbour(r, line, indent);
}

void isis_read(struct igp *igp, const char *text)
{
	struct reader r = { .igp = igp };

	r.rest = mp_copy_text(&r.arena, text);
	while (r.rest)
		see_line(&r, strsep(&r.rest, "\n"));
	finish_level(&r);
	mp_arena_free(&r.arena);
}
