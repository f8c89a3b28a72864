// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "grammar/rules.h"
#include "triggers/trigger.h"

#define USEC_PER_SEC		1000000
#define MAX_AIS_REFRESH		20	/* seconds, RFC 6427 */
#define BFD_PORT		3784

static bool type_takes(const struct mp_trigger *trigger, const struct mp_field *option)
{
	return mp_trigger_type(trigger)->options & MP_BIT(option->attr);
}

static inline bool applies(const struct mp_field *field, const struct mp_object *obj)
{
	if (field->option->only && !field->option->only->holds(obj))
		return false;
	return obj->kind != MPROT_KIND_TRIGGER || type_takes(&obj->trigger, field);
}

static bool explain_misplaced(const struct mp_field *field, const struct mp_object *obj,
			      struct mp_error *err)
{
	const struct mp_condition *only = field->option->only;
	char types[MP_TEXT_SIZE] = "";
	size_t len = 0;

	if (only && !only->holds(obj))
		return mp_fail(err, "\"%s\" applies only %s", field->name, only->text);
	for (struct mp_trigger each = { 0 }; mp_trigger_type_names[each.type]; each.type++)
		if (type_takes(&each, field) && len < sizeof(types))
			len += snprintf(types + len, sizeof(types) - len, "%s%s", len ? " or " : "",
					mp_trigger_type_names[each.type]);
	return mp_fail(err, "\"%s\" applies only to a %s trigger", field->name, types);
}

bool mp_options_apply(const struct mp_object *obj, struct mp_error *err)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	uint64_t given = schema->given(obj);

	mp_for_each_field_in(field, schema, given)
		if (field->option && !applies(field, obj))
			return explain_misplaced(field, obj, err);
	return true;
}

void mp_give_defaults(struct mp_object *obj)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	uint64_t unset = schema->unset(obj);

	mp_for_each_field_in(field, schema, unset)
		if (applies(field, obj))
			mp_field_set(field, obj, mp_preset(field, obj));
}

void mp_normalise(struct mp_object *obj)
{
	const struct mp_schema *schema = mp_kinds[obj->kind].schema;
	uint64_t given = schema->given(obj);

	mp_for_each_field_in(field, schema, given)
		if (field->option && !applies(field, obj))
			mp_field_clear(field, obj);
	mp_give_defaults(obj);
}

static bool net_valid(const struct mp_net *net, struct mp_error *err)
{
	if (net->fis_port == BFD_PORT)
		return mp_fail(err, "port %d is BFD's", BFD_PORT);
	if (net->carrier_poll && net->carrier_poll < MPROT_MIN_CARRIER_POLL)
		return mp_refuse(err, "carrier is polled every %d us at most: raise carrier-poll, or make it 0",
				 MPROT_MIN_CARRIER_POLL);
	return true;
}

static bool group_valid(const struct mp_group *group, struct mp_error *err)
{
	bool numbered = MP_HAS(group, MPROT_A_GROUP_SEQUENCE);

	if (group->merge && group->duplicate)
		return mp_fail(err, "\"merge\" cannot go with \"duplicate\"");
	if (group->shared && (group->duplicate || group->merge || group->announce || group->psc_in))
		return mp_fail(err, "several working paths cannot go with \"duplicate\", \"merge\", \"announce\" or \"psc\"");
	if (group->merge && !numbered)
		return mp_fail(err, "\"sequence 16|28\" is missing");
	if (numbered && group->sequence != 16 && group->sequence != 28)
		return mp_fail(err, "a sequence number has 16 or 28 bits");
	if (group->psc_in && numbered)
		return mp_fail(err, "\"psc\" cannot go with \"sequence\"");
	if (group->psc_in && group->paths.count != 2)
		return mp_fail(err, "\"psc\" needs exactly one backup");
	return true;
}

/* Linux keeps these two names for the settings of all devices. */
static bool lsp_valid(const struct mp_lsp *lsp, struct mp_error *err)
{
	if (lsp->dev && (!strcmp(lsp->dev, "all") || !strcmp(lsp->dev, "default")))
		return mp_refuse(err, "no device can be called \"%s\"", lsp->dev);
	return true;
}

static bool same_target(const struct mp_target *a, const struct mp_target *b)
{
	const struct mp_labels *x = &a->hop->push, *y = &b->hop->push;

	return a->label == b->label && !mp_neighbour_cmp(a->hop, b->hop) && x->count == y->count &&
	       (!x->count || !memcmp(x->items, y->items, x->count * sizeof(*x->items)));
}

static bool targets_differ(const struct mp_notify *notify, struct mp_error *err)
{
	mp_for_each(target, &notify->targets)
		for (const struct mp_target *other = notify->targets.items; other < target; other++)
			if (same_target(target, other))
				return mp_refuse(err, "a target on %s is named twice",
						 MP_SAFE(target->hop->dev));
	return true;
}

static bool notify_valid(const struct mp_notify *notify, struct mp_error *err)
{
	mp_for_each(target, &notify->targets)
		if ((notify->ais || notify->claim) && !target->hop->push.count)
			return mp_fail(err, "\"%s\" goes on the G-ACh: each \"to\" needs \"push\"",
				       notify->ais ? "ais" : "claim");
	if (!!notify->node_id != MP_HAS(notify, MPROT_A_NOTIFY_IF_NUM))
		return mp_fail(err, "\"node-id\" and \"if-num\" go together");
	if (notify->ais &&
	    (notify->refresh % USEC_PER_SEC || notify->refresh / USEC_PER_SEC > MAX_AIS_REFRESH))
		return mp_fail(err, "with \"ais\" refresh is 1 to %d whole seconds",
			       MAX_AIS_REFRESH);
	if (notify->node_id && !notify->node_id->s_addr)
		return mp_fail(err, "\"node-id\" cannot be 0.0.0.0");
	if (notify->claim &&
	    (notify->sources.count != 1 || notify->sources.items->kind != MPROT_KIND_PATH))
		return mp_fail(err, "\"claim\" watches one path, and nothing else");
	if (notify->claim && (notify->hold_off || notify->wtr))
		return mp_fail(err, "\"%s\" applies only without \"claim\"",
			       notify->wtr ? "wtr" : "hold-off");
	return targets_differ(notify, err);
}

static bool auth_valid(const struct mp_object *obj, const struct mp_auth *auth, bool has_second_id,
		       struct mp_error *err)
{
	bool bfd = obj->kind == MPROT_KIND_TRIGGER && obj->trigger.type == MPROT_TRIGGER_TYPE_BFD;

	if (!mp_auth_of(obj) != !auth->key.count)
		return mp_fail(err, "\"auth\" and \"key\" or \"key-hex\" go together");
	if (has_second_id != !!auth->accept_key.count)
		return mp_fail(err, "\"accept-key-id\" and \"accept-key\" or \"accept-key-hex\" go together");
	if (has_second_id && auth->accept_key_id == auth->key_id)
		return mp_fail(err, "\"accept-key-id\" and \"key-id\" must differ");
	if (!auth->key.count || auth->type == MPROT_AUTH_HMAC_SHA256)
		return true;
	if (!bfd)
		return mp_fail(err, "only BFD can use SHA-1: say \"auth hmac-sha256\"");
	if (auth->key.count > MPROT_MAX_KEY || auth->accept_key.count > MPROT_MAX_KEY)
		return mp_fail(err, "a key has 1 to %d bytes with SHA-1", MPROT_MAX_KEY);
	return true;
}

bool mp_object_valid(const struct mp_object *obj, struct mp_error *err)
{
	switch (obj->kind) {
	case MPROT_KIND_NET:
		return net_valid(&obj->net, err);
	case MPROT_KIND_TRIGGER:
		return auth_valid(obj, &obj->trigger.auth,
				  MP_HAS(&obj->trigger, MPROT_A_TRIGGER_ACCEPT_KEY_ID), err) &&
		       mp_trigger_type(&obj->trigger)->valid(&obj->trigger, err);
	case MPROT_KIND_PATH:
		return obj->path.damping_max >= obj->path.damping ||
		       mp_fail(err, "\"damping-max\" cannot be shorter than \"damping\"");
	case MPROT_KIND_GROUP:
		return auth_valid(obj, &obj->group.auth,
				  MP_HAS(&obj->group, MPROT_A_GROUP_ACCEPT_KEY_ID), err) &&
		       group_valid(&obj->group, err);
	case MPROT_KIND_LSP:
		return lsp_valid(&obj->lsp, err);
	case MPROT_KIND_NOTIFY:
		return auth_valid(obj, &obj->notify.auth, false, err) && notify_valid(&obj->notify, err);
	default:
		return true;
	}
}
