// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "model/model.h"

const char *mp_name(const struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_NET:
		break;
	case MPROT_KIND_PORT:
		return obj->port.dev;
	case MPROT_KIND_TRIGGER:
		return obj->trigger.name;
	case MPROT_KIND_PATH:
		return obj->path.name;
	case MPROT_KIND_GROUP:
		return obj->group.name;
	case MPROT_KIND_LSP:
		return obj->lsp.dev;
	case MPROT_KIND_NOTIFY:
		return obj->notify.name;
	case MPROT_KIND_INGRESS:
		return obj->ingress.name;
	}
	return "";
}

bool mp_is_shareable(const struct mp_object *obj)
{
	return obj->kind == MPROT_KIND_PORT ||
	       (obj->kind == MPROT_KIND_TRIGGER && obj->trigger.type == MPROT_TRIGGER_TYPE_BFD);
}

struct mp_bytes mp_several_owners(const struct mp_object *obj)
{
	if (obj->kind == MPROT_KIND_PORT)
		return obj->port.owners;
	return obj->kind == MPROT_KIND_TRIGGER ? obj->trigger.owners : (struct mp_bytes){ 0 };
}

const struct mp_auth *mp_auth_of(const struct mp_object *obj)
{
	switch (obj->kind) {
	case MPROT_KIND_TRIGGER:
		return MP_HAS(&obj->trigger, MPROT_A_TRIGGER_AUTH) ? &obj->trigger.auth : NULL;
	case MPROT_KIND_GROUP:
		return MP_HAS(&obj->group, MPROT_A_GROUP_AUTH) ? &obj->group.auth : NULL;
	case MPROT_KIND_NOTIFY:
		return MP_HAS(&obj->notify, MPROT_A_NOTIFY_AUTH) ? &obj->notify.auth : NULL;
	default:
		return NULL;
	}
}

bool mp_names_have(const struct mp_names *names, const char *name)
{
	mp_for_each(item, names)
		if (!strcmp(*item, name))
			return true;
	return false;
}

bool mp_port_lacks_device(const struct mp_port *port)
{
	return MP_HAS(port, MPROT_A_PORT_LINK) && port->link == MPROT_LINK_STATE_MISSING;
}

bool mp_path_suits_psc(const struct mp_path *path)
{
	return !path->local && !path->exclusive;
}

bool mp_psc_labels_fit(const struct mp_group *group, const struct mp_path *backup)
{
	return backup->hop->push.count + group->psc_push.count <= MPROT_MAX_LABELS;
}

uint32_t mp_group_working(const struct mp_group *group)
{
	return group->shared ?: 1;
}

bool mp_group_uses(const struct mp_group *group, const char *path)
{
	return !strcmp(group->active ?: "", path) || mp_names_have(&group->carrying, path);
}

bool mp_group_is_home(const struct mp_group *group)
{
	if (group->shared)
		return group->carrying.count == group->shared;
	return mp_group_uses(group, *group->paths.items);
}

int mp_ingress_key_cmp(const struct mp_ingress *a, const struct mp_ingress *b)
{
	return mp_neighbour_cmp(a->hop, b->hop) ?: (int)a->label - (int)b->label ?:
	       !!a->hold_with - !!b->hold_with;
}

bool mp_trigger_is_lsp_bfd(const struct mp_trigger *trigger)
{
	return trigger->type == MPROT_TRIGGER_TYPE_BFD && MP_HAS(trigger, MPROT_A_TRIGGER_IN);
}

struct mp_hop mp_probe_address(const struct mp_trigger *trigger)
{
	return (struct mp_hop){ .via4 = trigger->from4, .via6 = trigger->from6 };
}

bool mp_path_is(const struct mp_path *path, enum mprot_probe_state state)
{
	return MP_HAS(path, MPROT_A_PATH_PROBE) && path->probe == state;
}

bool mp_has_address(const struct mp_hop *hop)
{
	return hop->via4 || hop->via6;
}

int mp_neighbour_cmp(const struct mp_hop *x, const struct mp_hop *y)
{
	if (strcmp(x->dev, y->dev))
		return strcmp(x->dev, y->dev);
	if (x->via4 && y->via4)
		return memcmp(x->via4, y->via4, sizeof(*x->via4));
	if (x->via6 && y->via6)
		return memcmp(x->via6, y->via6, sizeof(*x->via6));
	return !x->via4 - !y->via4;
}

bool mp_trigger_is_session(const struct mp_trigger *trigger)
{
	return trigger->type == MPROT_TRIGGER_TYPE_BFD || trigger->type == MPROT_TRIGGER_TYPE_DEGRADE;
}

static int source_cmp(const struct mp_trigger *a, const struct mp_trigger *b)
{
	struct mp_hop x = mp_trigger_source(a), y = mp_trigger_source(b);

	x.dev = "";
	y.dev = "";
	return mp_has_address(&x) - mp_has_address(&y) ?: mp_neighbour_cmp(&x, &y);
}

int mp_bfd_key_cmp(const struct mp_trigger *a, const struct mp_trigger *b)
{
	if (a->type != b->type)
		return a->type < b->type ? -1 : 1;
	if (a->udp != b->udp)
		return a->udp - b->udp;
	if (a->multihop != b->multihop)
		return a->multihop - b->multihop;
	if (a->in != b->in)
		return a->in < b->in ? -1 : 1;
	if (a->multihop)
		return mp_neighbour_cmp(a->hop, b->hop) ?: source_cmp(a, b);
	return a->in >= MP_LABEL_MIN ? 0 : mp_neighbour_cmp(a->hop, b->hop);
}

struct mp_hop mp_trigger_source(const struct mp_trigger *trigger)
{
	return (struct mp_hop){ .via4 = trigger->src4, .via6 = trigger->src6 };
}

/* A step of mp_hash(), for a whole number at once. */
static uint64_t mix(uint64_t hash, uint32_t value)
{
	return (hash ^ value) * MP_HASH_PRIME;
}

static uint64_t mix_name(uint64_t hash, const char *name)
{
	while (*name)
		hash = mix(hash, (uint8_t)*name++);
	return mix(hash, 0);
}

uint64_t mp_lsp_shape(const struct mp_lsp *lsp)
{
	uint64_t hash = mix(MP_HASH_SEED, !lsp->dev);

	mp_for_each(hop, &lsp->route)
		hash = mix(hash, hop->push.count);
	if (lsp->from_group)
		hash = mix_name(mix_name(hash, lsp->from_group), lsp->from_path ?: "");
	mp_for_each(branch, &lsp->branches) {
		hash = mix(mix_name(hash, branch->group), branch->actions.count);
		mp_for_each(action, &branch->actions) {
			hash = mix(mix_name(hash, action->on ?: ""), action->has);
			hash = mix(mix(hash, action->type), action->labels.count);
		}
	}
	return hash;
}

const struct mp_branch *mp_branch_of(const struct mp_lsp *lsp, const char *group, uint32_t nth)
{
	mp_for_each(branch, &lsp->branches)
		if (!strcmp(branch->group, group) && !nth--)
			return branch;
	return NULL;
}

bool mp_action_sends(const struct mp_action *action)
{
	return action->type == MPROT_ACTION_TYPE_AS || action->type == MPROT_ACTION_TYPE_POP;
}

int mp_action_depth(const struct mp_action *action)
{
	return action->labels.count + MP_HAS(action, MPROT_A_ACTION_INNER_PUSH);
}

const struct mp_action *mp_action_on(const struct mp_branch *branch, const char *path)
{
	mp_for_each(action, &branch->actions)
		if (action->on && !strcmp(action->on, path))
			return action;
	return branch->actions.items;
}

bool mp_bfd_are_rivals(const struct mp_trigger *a, const struct mp_trigger *b)
{
	bool any_source = !(a->src4 || a->src6) || !(b->src4 || b->src6);

	if (a->multihop && b->multihop && any_source)
		return !mp_neighbour_cmp(a->hop, b->hop);
	return !mp_bfd_key_cmp(a, b);
}
