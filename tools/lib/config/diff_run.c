// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "config/diff.h"

static const struct mp_entry *subject(const struct mp_step *step)
{
	return step->to ?: step->from;
}

/* MISSING_OK counts towards a binding's size, so the very largest must do without. */
static bool has_room_for_flag(const struct mp_entry *entry)
{
	return entry->len + NLA_HDRLEN <= MPROT_MAX_BINDING_SIZE;
}

/* What a binding of a label takes up in a request. */
static size_t binding_size(const struct mp_step *step)
{
	if (!step->to)
		return 3 * NLA_HDRLEN + 2 * sizeof(uint32_t);
	return NLA_HDRLEN + step->to->len + (has_room_for_flag(step->to) ? NLA_HDRLEN : 0);
}

/* How many steps can share a request with the first. */
static uint32_t batch_length(const struct mp_step *steps, uint32_t count)
{
	size_t size = NLMSG_HDRLEN + GENL_HDRLEN;
	uint32_t n;

	for (n = 0; n < count && n < MPROT_MAX_BULK; n++) {
		size += binding_size(&steps[n]);
		if (subject(&steps[n])->obj || !steps[n].to != !steps->to || size > MP_REQUEST_SIZE)
			break;
	}
	return n ?: 1;
}

/* Whether the step is to leave the object any other owners that it has. */
static bool shares(const struct mp_diff *diff, struct mp_client *c, const struct mp_step *step)
{
	if (!step->to || !step->to->obj || !mp_is_shareable(step->to->obj))
		return false;
	if (step->from && (step->to->owner != diff->owner || !mp_is_shareable(step->from->obj)))
		return false;
	return mp_can_share(c);
}

/* A program replaces only what is its own, but it may give that away. */
static enum mp_verb verb_of(const struct mp_diff *diff, const struct mp_step *step)
{
	if (!step->to)
		return MP_VERB_DEL;
	return diff->owner && step->to->owner == diff->owner ? MP_VERB_REPLACE_OWN : MP_VERB_REPLACE;
}

static void put_label_deletion(struct mp_room *room, const struct mp_entry *entry)
{
	struct nlattr *nest = (void *)room->next;

	mp_attr_put(room, MPROT_A_LSP_BINDING | NLA_F_NESTED, NULL, 0);
	mp_attr_put(room, MPROT_A_BINDING_LABEL, &entry->id, sizeof(entry->id));
	mp_attr_put(room, MPROT_A_BINDING_OWNER, &entry->owner, sizeof(entry->owner));
	nest->nla_len = room->next - (char *)nest;
}

static void put_label_binding(struct mp_room *room, const struct mp_entry *entry)
{
	struct nlattr *nest = (void *)room->next;

	mp_attr_put(room, MPROT_A_LSP_BINDING | NLA_F_NESTED, entry->attrs, entry->len);
	if (has_room_for_flag(entry))
		mp_attr_put(room, MPROT_A_BINDING_MISSING_OK, NULL, 0);
	nest->nla_len = room->next - (char *)nest;
}

/* Not by libnl, since there may be a million. batch_length() has seen to it that they fit. */
static void put_labels(struct mp_client *c, const struct mp_step *steps, uint32_t count)
{
	struct mp_room room = mp_room_in(c->request);

	for (const struct mp_step *step = steps; step < steps + count; step++) {
		if (step->to)
			put_label_binding(&room, step->to);
		else
			put_label_deletion(&room, step->from);
	}
	mp_room_commit(c->request, &room);
}

/*
 * A deletion names the owner. So it fails if the object has changed hands meanwhile, and one
 * that has other owners too stays for them.
 */
static void put_named(struct mp_client *c, const struct mp_step *step, uint8_t owner)
{
	const struct mp_entry *entry = subject(step);
	const struct mp_kind *kind = &mp_kinds[entry->kind];
	struct nlattr *nest = NULL;

	if (entry->kind == MPROT_KIND_LSP)
		nest = nla_nest_start(c->request, MPROT_A_LSP_BINDING | NLA_F_NESTED);
	if (step->to) {
		nlmsg_append(c->request, (void *)entry->attrs, entry->len, NLA_ALIGNTO);
		if (kind->missing_ok && has_room_for_flag(entry))
			nla_put_flag(c->request, kind->missing_ok);
	} else {
		mp_encode(c->request, kind->schema, entry->obj, MP_KEY);
		nla_put_u8(c->request, kind->owner,
			   mp_entry_has_owner(entry, owner) ? owner : entry->owner);
	}
	if (nest)
		nla_nest_end(c->request, nest);
}

static const struct mp_step *step_at(const struct mp_step *steps, uint32_t count, size_t offset)
{
	size_t end = NLMSG_HDRLEN + GENL_HDRLEN;

	for (uint32_t i = 0; i < count; i++) {
		end += binding_size(&steps[i]);
		if (offset < end)
			return &steps[i];
	}
	return steps;
}

int mp_diff_run(struct mp_diff *diff, struct mp_client *c, const sig_atomic_t *stop,
		const struct mp_step **refused)
{
	*refused = NULL;
	while (diff->done < diff->steps.count) {
		const struct mp_step *steps = &diff->steps.items[diff->done];
		uint32_t count = batch_length(steps, diff->steps.count - diff->done);
		bool share = shares(diff, c, steps);
		int ret;

		if (stop && __atomic_load_n(stop, __ATOMIC_RELAXED)) {
			mp_fail(&c->err, "interrupted");
			return -EINTR;
		}

		mp_request_start(c, subject(steps)->kind, verb_of(diff, steps));
		if (subject(steps)->obj)
			put_named(c, steps, diff->owner);
		else
			put_labels(c, steps, count);
		if (share)
			nla_put_flag(c->request, mp_kinds[steps->to->kind].share);
		diff->shared |= share;
		ret = mp_request_send(c);
		if (ret) {
			*refused = step_at(steps, count, c->bad_offset);
			return ret;
		}
		diff->done += count;
	}
	return 0;
}
