// SPDX-License-Identifier: GPL-2.0-only
/*
 * The segments that isisd knows. FRR 8.4 has no usable JSON for them, so this reads three texts:
 *
 *	show isis hostname		the system IDs behind the names in the others
 *	show isis neighbor detail	the addresses at the far end of this router's adjacencies
 *	show isis database detail	everyone's segments; this router's own records have a "*"
 *
 * A first pass collects, since the router's block of labels may come after the prefixes.
 */
#include <stdlib.h>
#include <string.h>

#include "igp/frr_lines.h"
#include "mappings/frr.h"

#define NAME_LENGTH	14	/* of a host, as the database prints it */

struct host {
	const char *name;
	uint8_t id[ECHO_NODE_SIZE];
};

struct prefix_segment {
	struct prefix prefix;
	uint32_t index;
	bool own, no_php, explicit_null;
};

/* As the database has it. */
struct link_segment {
	const char *advertiser;		/* its name; NULL for this router */
	uint8_t receiver[ECHO_NODE_SIZE];
	uint32_t label;
	int family;
};

/* One of this router's, as its neighbour's entry has it. */
struct own_link {
	struct neighbour to;
	uint32_t label;
};

struct isis {
	struct mp_arena arena;
	uint8_t self[ECHO_NODE_SIZE];
	uint32_t base, range;		/* of this router's global block */

	/* What the lines so far have been about. */
	bool in_database, in_own_record, in_global_addresses;
	const char *record;
	struct neighbour v4, v6;
	struct prefix prefix;
	uint8_t reached[ECHO_NODE_SIZE];

	MP_LIST(struct host) hosts;
	MP_LIST(struct prefix_segment) prefixes;
	MP_LIST(struct link_segment) links;
	MP_LIST(struct own_link) own_links;
};

/* 0 unless there is one, and it could be a label. */
static uint32_t number_after(const char *line, const char *start)
{
	unsigned long number = strtoul(after(line, start) ?: "", NULL, 10);

	return number <= MP_LABEL_MAX ? number : 0;
}

static char *word_at(struct isis *s, const char *text)
{
	size_t len = strcspn(text += strspn(text, " "), " ,");

	return memcpy(mp_alloc(&s->arena, len + 1), text, len);
}

/* "2  0000.0000.0002 name", with "*" in place of the level for this router. */
static void see_host(struct isis *s, const char *line)
{
	const char *id = line + 1 + strspn(line + 1, " ");
	struct host host;

	if (!echo_system_id_parse(id, host.id))
		return;
	host.name = word_at(s, id + ECHO_SYSTEM_ID_LENGTH);
	if (*line == '*')
		memcpy(s->self, host.id, sizeof(s->self));
	else
		*mp_append(&s->arena, &s->hosts) = host;
}

static void see_address(struct isis *s, const struct neighbour *address)
{
	struct neighbour *first = address->family == AF_INET ? &s->v4 : &s->v6;

	if (!first->family && !s->in_global_addresses)
		neighbour_set_address(first, address->family, &address->v6,
				      address_size(address->family));
}

static void see_neighbour(struct isis *s, const char *line)
{
	const char *dev = starts(line, "Interface: ");
	struct neighbour address;

	if (dev) {
		s->v4 = (struct neighbour){ .v6 = IN6ADDR_ANY_INIT };
		neighbour_set_dev(&s->v4, word_at(s, dev));
		s->v6 = s->v4;
		s->in_global_addresses = false;
	} else if (starts(line, "Global IPv6")) {
		s->in_global_addresses = true;
	} else if (address_parse(word_at(s, line), &address)) {
		see_address(s, &address);
	} else if (after(line, "Adjacency-SID: ")) {
		*mp_append(&s->arena, &s->own_links) = (struct own_link){
			starts(line, "IPv4") ? s->v4 : s->v6, number_after(line, "Adjacency-SID: ")
		};
	}
}

/* "name.00-00  *  201 ...", at the margin. */
static void see_record(struct isis *s, const char *line)
{
	char *id = word_at(s, line), *dot = strrchr(id, '.');

	if (!dot || strlen(dot) != strlen(".00-00") || dot[3] != '-')
		return;
	line += strlen(id);
	s->in_own_record = line[strspn(line, " ")] == '*';
	*dot = '\0';
	s->record = id;
}

static void see_prefix_segment(struct isis *s, const char *line)
{
	/* Another algorithm's segment is not that of the prefix's own route. */
	if (!s->prefix.address.family || number_after(line, "Algorithm: "))
		return;
	*mp_append(&s->arena, &s->prefixes) = (struct prefix_segment){
		.prefix = s->prefix, .index = number_after(line, "Index: "),
		.own = s->in_own_record && !strstr(line, "READVERTISED"),
		.no_php = strstr(line, "NO-PHP"), .explicit_null = strstr(line, "EXPLICIT-NULL"),
	};
}

static void see_link_segment(struct isis *s, const char *line)
{
	struct link_segment *link = mp_append(&s->arena, &s->links);

	link->advertiser = s->in_own_record ? NULL : s->record;
	link->label = number_after(line, "Adjacency-SID: ");
	link->family = strstr(line, "F:1") ? AF_INET6 : AF_INET;
	memcpy(link->receiver, s->reached, sizeof(link->receiver));
}

static void see_database(struct isis *s, const char *line)
{
	const char *reached = after(line, "Reachability: "), *on_lan = starts(line, "Neighbor-ID: ");

	if (reached) {
		if (!echo_system_id_parse(reached, s->reached) &&
		    !prefix_parse(word_at(s, reached), &s->prefix))
			s->prefix.address.family = AF_UNSPEC;
	} else if (s->in_own_record && after(line, "Global Block Base: ")) {
		s->base = number_after(line, "Global Block Base: ");
		s->range = number_after(line, "Range: ");
	} else if (starts(line, "SR Prefix-SID Index: ")) {
		see_prefix_segment(s, line);
	} else if (after(line, "Adjacency-SID: ") && s->record) {
		see_link_segment(s, line);
	} else if (on_lan && s->links.count) {
		echo_system_id_parse(on_lan, s->links.items[s->links.count - 1].receiver);
	}
}

static void see_line(struct isis *s, const char *whole)
{
	const char *line = whole + strspn(whole, " ");

	if (strstr(line, "link-state database"))
		s->in_database = true;
	else if (s->in_database && line == whole)
		see_record(s, line);
	else if (s->in_database)
		see_database(s, line);
	else if (*line && strchr("12*", *line) && line[1] == ' ')
		see_host(s, line);
	else
		see_neighbour(s, line);
}

static void add_prefix(const struct isis *s, const struct prefix_segment *segment,
		       struct echo_mappings *table)
{
	uint32_t label = s->base + segment->index;

	if (segment->own && segment->explicit_null)
		label = segment->prefix.address.family == AF_INET ? MP_LABEL_IPV4_NULL :
								    MP_LABEL_IPV6_NULL;
	else if (segment->own && !segment->no_php)
		label = MP_LABEL_IMPLICIT_NULL;
	else if (segment->index >= s->range || label < MP_LABEL_MIN || label > MP_LABEL_MAX)
		return;
	echo_mapping_add(table, echo_prefix_fec(ECHO_FEC_SR, &segment->prefix, ECHO_IGP_ISIS),
			 label)->egress = segment->own;
}

static bool is_called(const struct isis *s, const uint8_t *id, const char *name)
{
	uint8_t spelt[ECHO_NODE_SIZE];

	if (echo_system_id_parse(name, spelt))
		return !memcmp(spelt, id, sizeof(spelt));
	mp_for_each(host, &s->hosts)
		if (!memcmp(host->id, id, sizeof(host->id)) && !strncmp(host->name, name, NAME_LENGTH))
			return true;
	return false;
}

static bool advertises_way_back(const struct isis *s, const struct link_segment *out)
{
	mp_for_each(link, &s->links)
		if (link->advertiser && link->family == out->family &&
		    !memcmp(link->receiver, s->self, sizeof(s->self)) &&
		    is_called(s, out->receiver, link->advertiser))
			return true;
	return false;
}

/* The database has no addresses, so the way back is known only beside an own adjacency. */
static void add_link(const struct isis *s, const struct link_segment *link, const struct neighbour *to,
		     const struct interfaces *ifs, struct echo_mappings *table)
{
	const struct interface *dev = interface_named(ifs, to->dev);
	const struct neighbour *own = dev ? own_address_towards(ifs, dev->index, to) : NULL;
	struct echo_adjacency out = { .igp = ECHO_IGP_ISIS, .remote = *to }, in = out;

	if (!own || link->label < MP_LABEL_MIN)
		return;
	out.local = *own;
	memcpy(out.advertiser, s->self, ECHO_NODE_SIZE);
	memcpy(out.receiver, link->receiver, ECHO_NODE_SIZE);
	echo_mapping_add(table, echo_adjacency_fec(&out), link->label);
	if (!advertises_way_back(s, link))
		return;

	in.local = *to;
	in.remote = *own;
	memcpy(in.advertiser, link->receiver, ECHO_NODE_SIZE);
	memcpy(in.receiver, s->self, ECHO_NODE_SIZE);
	echo_mapping_add(table, echo_adjacency_fec(&in), MP_LABEL_IMPLICIT_NULL);
}

bool isis_mappings(const char *text, const struct interfaces *ifs, struct echo_mappings *table,
		   struct mp_error *err __always_unused)
{
	struct isis s = { 0 };
	char *rest = mp_copy_text(&s.arena, text);

	while (rest)
		see_line(&s, strsep(&rest, "\n"));

	mp_for_each(segment, &s.prefixes)
		add_prefix(&s, segment, table);
	mp_for_each(own, &s.own_links)
		mp_for_each(link, &s.links)
			if (!link->advertiser && link->label == own->label)
				add_link(&s, link, &own->to, ifs, table);
	mp_arena_free(&s.arena);
	return true;
}
