// SPDX-License-Identifier: GPL-2.0-only
/*
 * A backup has to carry the largest packet that can arrive on a port and fits the
 * working path, under its own deeper stack.
 *
 * A link that backups use has its MTU raised for their labels. If that counted as room
 * for larger packets, two links that back each other up would each have to be wider
 * than the other. So such a link is taken to keep those bytes free, as far as it has
 * more than Ethernet's usual MTU.
 */
#include <net/ethernet.h>
#include <sys/param.h>

#include "host/mtu.h"
#include "text/values.h"

#define IPV6_MIN_MTU	1280	/* RFC 8200, section 5 */

/* For each path of a group, the most labels that any of its bindings leaves there. */
struct group_depth {
	bool has_bindings;
	bool carries[MPROT_MAX_PATHS];
	int8_t deepest[MPROT_MAX_PATHS];
	int8_t extra[MPROT_MAX_PATHS];	/* beyond those on the working path */
};

void mtus_free(struct mtus *m)
{
	mp_config_free(&m->fetched);
	mp_arena_free(&m->arena);
}

static struct group_depth *depth_of(struct mtus *m, const struct mp_entry *group)
{
	if (!m->depths)
		m->depths = mp_alloc(&m->arena,
				     m->live->named[MPROT_KIND_GROUP].count * sizeof(*m->depths));
	return &m->depths[group->id];
}

static const struct mp_hop *hop_with_mtu(const struct mp_config *live, const char *path)
{
	const struct mp_object *obj = mp_config_object(live, MPROT_KIND_PATH, path);

	return obj && obj->path.hop && obj->path.hop->mtu ? obj->path.hop : NULL;
}

static void note_narrow(struct mtus *m, const struct mp_error *text)
{
	*mp_append(&m->arena, &m->narrow_head_ends) =
		mp_copy_text(&m->arena, text->text);
}

/* A head-end's own MTU allows for its deepest stack, but goes no lower than IPv6 can. */
static void see_head_end(struct mtus *m, const struct mp_lsp *lsp, const struct mp_branch *branch,
			 const struct mp_group *group)
{
	mp_for_each(name, &group->paths) {
		const struct mp_object *path = mp_config_object(m->live, MPROT_KIND_PATH, *name);
		const struct mp_action *action = mp_action_on(branch, *name);
		const struct mp_hop *hop = hop_with_mtu(m->live, *name);
		struct mp_error text;
		uint32_t bytes;

		if (path && path->path.local && lsp->room) {
			mp_fail(&text, "lsp dev %s drops IPv6 packets of over %u bytes: raise the MTU of the narrowest link that \"mplsprot lsp get dev %s\" can lead to by %u",
				MP_SAFE(lsp->dev), lsp->room, MP_SAFE(lsp->dev), lsp->mtu - lsp->room);
			return note_narrow(m, &text);
		}
		if (!hop || !mp_action_sends(action))
			continue;
		bytes = (hop->push.count + mp_action_depth(action) + !!group->sequence) * MP_LABEL_BYTES;
		if (hop->mtu >= IPV6_MIN_MTU + bytes)
			continue;
		mp_fail(&text, "lsp dev %s: path %s would drop the largest IPv6 packets: raise the MTU of %s from %u to %u",
			MP_SAFE(lsp->dev), *name, MP_SAFE(hop->dev), hop->mtu, IPV6_MIN_MTU + bytes);
		note_narrow(m, &text);
	}
}

void mtu_check_head_ends(struct mtus *m)
{
	mp_for_each(text, &m->narrow_head_ends)
		m->warn(m->ctx, *text);
}

/* How many labels the stock route leaves is known only of a binding that is tied to it. */
static int working_depth(const struct mp_lsp *lsp, const struct mp_action *working, int otherwise)
{
	if (mp_action_sends(working))
		return mp_action_depth(working);
	if (working->type == MPROT_ACTION_TYPE_KERNEL && lsp->route.count)
		return lsp->route.items->push.count;
	return otherwise;
}

void mtu_see_branch(struct mtus *m, const struct mp_lsp *lsp, const struct mp_branch *branch)
{
	const struct mp_entry *entry = mp_config_find(m->live, MPROT_KIND_GROUP, branch->group);
	const struct mp_action *working;
	const struct mp_names *paths;
	struct group_depth *seen;

	if (!entry || !entry->obj->group.paths.count)
		return;
	seen = depth_of(m, entry);
	seen->has_bindings = true;
	if (lsp->dev)
		return see_head_end(m, lsp, branch, &entry->obj->group);

	paths = &entry->obj->group.paths;
	working = mp_action_on(branch, paths->items[0]);
	for (uint32_t i = 1; i < paths->count && i < MPROT_MAX_PATHS; i++) {
		const struct mp_action *backup = mp_action_on(branch, paths->items[i]);
		int depth = mp_action_depth(backup);
		int extra = depth - working_depth(lsp, working, depth);

		if (!mp_action_sends(backup))
			continue;
		seen->extra[i] = seen->carries[i] ? MAX(seen->extra[i], extra) : extra;
		seen->deepest[i] = MAX(seen->deepest[i], depth);
		seen->carries[i] = true;
	}
}

/* NULL if there is no such device. */
static struct link_use *use_of(struct mtus *m, const char *name)
{
	const struct interface *dev = interface_named(&m->stock->interfaces, name);
	struct link_use *use;

	mp_for_each(known, &m->links)
		if (known->dev == dev)
			return known;
	if (!dev)
		return NULL;

	use = mp_append(&m->arena, &m->links);
	use->dev = dev;
	return use;
}

/* A failure to read any of this leaves the working path's MTU as the only bound. */
static void find_links(struct mtus *m)
{
	const struct mp_config *all = m->live;
	struct link_use *use;

	m->links_known = true;
	if (!stock_read_interfaces(m->stock))
		return;
	if (m->fetch_rest) {
		all = &m->fetched;
		m->fetch_rest(&m->fetched);
	}

	mp_for_each_entry(entry, all, MPROT_KIND_PORT) {
		use = use_of(m, entry->obj->port.dev);
		if (use)
			use->port = true;
	}
	mp_for_each_entry(entry, all, MPROT_KIND_GROUP) {
		const struct mp_names *paths = &entry->obj->group.paths;

		for (uint32_t i = 1; i < paths->count; i++) {
			const struct mp_hop *hop = hop_with_mtu(all, paths->items[i]);

			use = hop ? use_of(m, hop->dev) : NULL;
			if (use)
				use->backup = true;
		}
	}
}

static long usual_largest(const struct link_use *use, long growth)
{
	long mtu = use->dev->mtu;

	return use->backup ? MIN(mtu, MAX(ETHERMTU, mtu - growth)) : mtu;
}

/* The largest packet from any port but a loopback and the working path's own link. */
static long largest_arrival(struct mtus *m, const struct link_use *working, long growth)
{
	long largest = 0;

	mp_for_each(use, &m->links)
		if (use->port && use != working && !use->dev->local)
			largest = MAX(largest, usual_largest(use, growth));
	return largest ?: usual_largest(working, growth);
}

/* Returns the MTU that the backup should have, or 0 if it has enough. */
static long wanted_mtu(struct mtus *m, const struct mp_hop *working, const struct mp_hop *backup,
		       int deepest, int extra)
{
	long deeper = (long)backup->push.count - (long)working->push.count + extra;
	long growth = ((long)backup->push.count + deepest - 1) * MP_LABEL_BYTES;
	long by_working = working->mtu + deeper * MP_LABEL_BYTES, by_arrival;
	const struct link_use *use;

	if (by_working <= backup->mtu)
		return 0;
	if (!m->links_known)
		find_links(m);
	use = use_of(m, working->dev);
	if (!use)
		return by_working;

	by_arrival = largest_arrival(m, use, growth) + growth;
	if (by_arrival <= backup->mtu)
		return 0;
	/* If the working link is a backup too, its MTU will also be raised, and so is no bound. */
	return use->backup ? by_arrival : MIN(by_arrival, by_working);
}

void mtu_check_group(struct mtus *m, const struct mp_entry *entry)
{
	const struct group_depth *seen = depth_of(m, entry);
	const struct mp_group *group = &entry->obj->group;

	for (uint32_t i = 1; i < group->paths.count && i < MPROT_MAX_PATHS; i++) {
		const struct mp_hop *working = hop_with_mtu(m->live, group->paths.items[0]);
		const struct mp_hop *backup = hop_with_mtu(m->live, group->paths.items[i]);
		struct mp_error text;
		long wanted;

		if (!working || !backup || (backup->ip_only && backup->push.count) ||
		    (seen->has_bindings && !seen->carries[i]))
			continue;
		/* Without bindings, the guess is a swap. */
		wanted = wanted_mtu(m, working, backup, seen->has_bindings ? seen->deepest[i] : 1,
				    seen->extra[i]);
		if (!wanted)
			continue;
		mp_fail(&text, "group %s: %s %s would drop the largest packets of %s: raise the MTU of %s from %u to %ld",
			group->name, i < mp_group_working(group) ? "path" : "backup",
			group->paths.items[i], group->paths.items[0],
			MP_SAFE(backup->dev), backup->mtu, wanted);
		m->warn(m->ctx, text.text);
	}
}
