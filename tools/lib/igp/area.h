/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One link-state database: an area of OSPF, or a level and topology of IS-IS. Every router in it
 * computes its routes from the same, so it tells what each will do with a packet.
 *
 * A reader adds what the routers advertise, in any order, and then finishes the area. That joins
 * the *halves* into the links of a network (graph/network.h). A link needs both of its halves, as
 * a router that has died leaves its own behind. A LAN becomes a link between each two of its
 * routers. A *FEC* (forwarding equivalence class) is a prefix, with the routers that own it.
 */
#ifndef IGP_AREA_H
#define IGP_AREA_H

#include "graph/network.h"
#include "host/prefix.h"

#define NO_INDEX	UINT32_MAX
#define NO_LABEL	UINT32_MAX

/* For what there is one of for IPv4, and one for IPv6. */
#define FAMILIES	2
#define BY_FAMILY(family)	((family) == AF_INET6)

struct igp_router {
	struct router *vertex;		/* its name is for people */
	uint64_t id;
	const char *hostname;		/* or NULL */
	struct neighbour router_id;	/* without a family if it is not known */
	uint32_t base, range;		/* of its labels for prefix segments; 0 without */
	bool overloaded;

	/* Once the area is finished: the host prefixes that it alone owns. */
	MP_LIST(const struct igp_fec *) hosts;
};

/* An adjacency segment: the label on which a router pops, and sends over one link. */
struct igp_segment {
	uint64_t to;			/* on a LAN, the router that it leads to; else 0 */
	uint32_t label;
	int family;
};

/* One router's advertisement of a link. A LAN advertises its routers likewise. */
struct igp_half {
	uint64_t from, to;
	uint32_t metric;
	uint32_t address;		/* of @from on it, in host order; or 0 */
	bool from_lan, to_lan;

	MP_LIST(struct igp_segment) segments;
};

struct igp_owner {
	const struct igp_router *router;
	uint32_t metric;
	bool has_label;			/* it is known to have a route for its own segment */
	bool relays;			/* the prefix lies beyond it, in another area */
};

struct igp_fec {
	struct prefix prefix;
	uint32_t index;			/* of its segment, or NO_INDEX */

	MP_LIST(struct igp_owner) owners;
};

/* A neighbour of this router, on one device. */
struct igp_adjacency {
	uint64_t id;
	struct neighbour at[FAMILIES];	/* either may lack its address */
	uint32_t segment;		/* a label of this router's for it, or 0 */

	/* Once the area is finished. */
	const struct arc *arc;
	bool guessed;			/* it may be on another of the links to that neighbour */
};

/* Zeroed but for @self and @costed_out, it is empty. */
struct igp_area {
	uint64_t self_id;
	uint32_t costed_out;		/* a link of that metric is to carry no repair */
	struct network net;		/* all else is in its arena */
	const struct igp_router *self;	/* NULL unless it is there, and finished */
	struct map routers, by_prefix, by_index;
	uint64_t digest;		/* of all that was added, in whatever order */

	MP_LIST(struct igp_half *) halves;
	MP_LIST(struct igp_fec *) fecs;
	MP_LIST(struct igp_adjacency) adjacencies;	/* afterwards, only those that have a link */
};

/* Adds it if it is not there. */
struct igp_router *area_router(struct igp_area *area, uint64_t id);
struct igp_half *area_add_half(struct igp_area *area, struct igp_half half);
void area_add_segment(struct igp_area *area, struct igp_half *half, struct igp_segment segment);
/* The owner is that of @router, and stays in place until the next is added. */
struct igp_owner *area_add_prefix(struct igp_area *area, const struct igp_router *router,
				  struct prefix prefix, uint32_t metric);
void area_set_index(struct igp_area *area, struct prefix prefix, uint32_t index);
void area_finish(struct igp_area *area);
void area_free(struct igp_area *area);

uint64_t prefix_key(const struct prefix *prefix);

/* Each returns NULL if there is none. */
const struct igp_fec *area_fec(const struct igp_area *area, const struct prefix *prefix);
const struct igp_fec *area_segment_fec(const struct igp_area *area, const struct igp_router *at,
				       uint32_t label);
const struct igp_adjacency *area_adjacency(const struct igp_area *area, const struct neighbour *n);
const struct igp_owner *fec_owner(const struct igp_fec *fec, const struct igp_router *router);

/* These return NO_LABEL if there is none. @family may be AF_UNSPEC for either. */
uint32_t segment_label(const struct igp_router *at, const struct igp_fec *fec);
uint32_t adjacency_label(const struct arc *arc, int family);

/* OSPF then has the index of the interface in place of an address (RFC 2328, section 12.4.1.1). */
static inline bool is_unnumbered(const struct igp_half *half)
{
	return !(half->address >> 24);
}

/* The LAN that @arc crosses, or 0. */
static inline uint64_t lan_of(const struct arc *arc)
{
	return arc->igp->to_lan ? arc->igp->to : 0;
}

#endif /* IGP_AREA_H */
