// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "drains.h"

const char *const drain_kinds[] = { "dev", "neighbour", NULL };

bool drain_parse(struct mp_parser *p, struct drain *drain)
{
	uint32_t kind = DRAIN_NEIGHBOUR;
	struct neighbour address;
	const char *name;

	/* FRR's spelling. */
	if (!mp_accept(p, "neighbor") && !mp_take_choice(p, drain_kinds, &kind))
		return false;
	if (!(kind == DRAIN_DEV ? mp_take_device : mp_take_name)(p, &name))
		return false;

	*drain = (struct drain){ .kind = kind };
	snprintf(drain->name, sizeof(drain->name), "%s",
		 kind == DRAIN_NEIGHBOUR && address_parse(name, &address) ? ADDRESS_TEXT(&address) : name);
	return mp_take_end(p);
}

static struct drain *find(const struct drains *drains, const struct drain *drain)
{
	mp_for_each(other, &drains->all)
		if (other->kind == drain->kind && !strcmp(other->name, drain->name))
			return other;
	return NULL;
}

bool drains_add(struct drains *drains, const struct drain *drain)
{
	if (find(drains, drain))
		return false;
	*mp_append(&drains->arena, &drains->all) = *drain;
	return true;
}

bool drains_remove(struct drains *drains, const struct drain *drain)
{
	struct drain *found = find(drains, drain);

	if (found)
		*found = drains->all.items[--drains->all.count];
	return found;
}

static bool read_line(struct mp_parser *p, uint32_t line __always_unused, void *drains)
{
	struct drain drain;

	if (!drain_parse(p, &drain))
		return false;
	drains_add(drains, &drain);
	return true;
}

void drains_read(struct drains *drains, FILE *file, struct mp_report *report)
{
	mp_file_each_line(file, report, read_line, drains);
}

void drains_print(const struct drains *drains, FILE *to)
{
	mp_for_each(drain, &drains->all)
		fprintf(to, "%s %s\n", drain_kinds[drain->kind], drain->name);
}

void drains_free(struct drains *drains)
{
	mp_arena_free(&drains->arena);
	*drains = (struct drains){ 0 };
}

static bool is_called(const struct igp_adjacency *adjacency, const char *name)
{
	const struct igp_router *router = adjacency->arc->to->igp;
	struct neighbour address;

	if (!address_parse(name, &address))
		return router->hostname && !strcmp(router->hostname, name);
	return neighbour_same_address(&router->router_id, &address) ||
	       neighbour_same_address(&adjacency->at[BY_FAMILY(address.family)], &address);
}

bool drain_covers(const struct drain *drain, const struct interfaces *ifs, const struct igp *igp,
		  const struct neighbour *n)
{
	if (drain->kind == DRAIN_DEV) {
		const struct interface *interface = interface_named(ifs, drain->name);

		return !strcmp(interface ? interface->name : drain->name, n->dev);
	}

	for_each(area, &igp->areas) {
		const struct igp_adjacency *own = area_adjacency(area, n);

		mp_for_each(other, &area->adjacencies)
			if (own && other->id == own->id && is_called(other, drain->name))
				return true;
	}
	return !strcmp(ADDRESS_TEXT(n), drain->name);
}
