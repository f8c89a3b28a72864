// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "text/phrases.h"
#include "text/values.h"

bool mp_once(struct mp_parser *p, bool seen)
{
	return !seen || mp_fail(p->err, "\"%s\" is given twice", p->word[-1]);
}

bool mp_room(struct mp_parser *p, uint32_t count, uint32_t limit)
{
	return count < limit || mp_fail(p->err, "\"%s\" is given more than %u times",
					p->word[-1], limit);
}

bool mp_given(struct mp_parser *p, bool there, const char *what)
{
	return there || mp_fail(p->err, "\"%s\" is missing", what);
}

bool mp_label_once(struct mp_parser *p, enum mp_label_use use, uint32_t *label,
		   uint64_t *has, int attr)
{
	bool seen = *has & MP_BIT(attr);

	*has |= MP_BIT(attr);
	return mp_once(p, seen) && mp_take_label(p, use, label);
}

bool mp_new_name(struct mp_parser *p, struct mp_names *names, const char *kind)
{
	const char *name;

	if (!mp_take_name(p, &name))
		return false;
	if (mp_names_have(names, name))
		return mp_fail(p->err, "%s %s is named twice", kind, name);
	*mp_append(p->arena, names) = name;
	return true;
}

static bool take_option_value(struct mp_parser *p, const struct mp_field *field, void *obj)
{
	const struct mp_option *option = field->option;
	uint64_t value;

	if (field->type == MP_FLAG) {
		MP_MEMBER(bool, field, obj) = true;
		return true;
	}
	if (field->type == MP_STRING)
		return mp_take_name(p, &MP_MEMBER(const char *, field, obj));
	if (field->type == MP_IPV4)
		return mp_take_ipv4(p, &MP_MEMBER(struct in_addr *, field, obj));
	if (field->type == MP_ENUM) {
		uint32_t index;

		if (!mp_take_choice(p, field->names, &index))
			return false;
		mp_field_set(field, obj, index);
		return true;
	}

	if (!(field->type == MP_TIME ? mp_take_time :
	      field->type == MP_PERCENT ? mp_take_percent : mp_take_number)(p, &value))
		return false;
	if (value < option->min || value > option->max)
		return mp_fail(p->err, "%s %s is out of range: use %s to %s", field->name,
			       MP_SAFE(p->word[-1]), MP_VALUE(field, option->min),
			       MP_VALUE(field, option->max));
	mp_field_set(field, obj, value);
	return true;
}

/* "NAME TEXT" or "NAME-hex HEX". Returns whether it met one, and in @ok whether that was well formed. */
static bool try_secret(struct mp_parser *p, const struct mp_field *field, void *obj, bool *ok)
{
	char keyword[MP_TEXT_SIZE];
	bool hex;

	snprintf(keyword, sizeof(keyword), "%s-hex", field->name);
	hex = mp_accept(p, keyword);
	if (!hex && !mp_accept(p, field->name))
		return false;
	*ok = mp_once(p, mp_field_present(field, obj)) &&
	      mp_take_key(p, hex, &MP_MEMBER(struct mp_bytes, field, obj));
	return true;
}

bool mp_take_option(struct mp_parser *p, struct mp_object *obj)
{
	bool ok, near_key = mp_auth_of(obj);

	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		if (field->option && mp_accept(p, field->name))
			return mp_once(p, mp_field_present(field, obj)) &&
			       take_option_value(p, field, obj);
		if (field->type == MP_SECRET && try_secret(p, field, obj, &ok))
			return ok;
		near_key |= field->type == MP_SECRET && mp_field_present(field, obj);
	}
	if (obj->kind == MPROT_KIND_NOTIFY && *p->word &&
	    !strncmp(*p->word, "accept-key", strlen("accept-key")))
		return mp_fail(p->err, "a notify only sends, so it has no \"accept-key\"");
	/* A word that is out of place near "auth" is likely to be the key, or a part of it. */
	if (near_key && *p->word)
		return mp_fail(p->err, "unexpected word after \"%s\" (not shown, since it may be a key)",
			       MP_SAFE(p->word[-1]));
	return mp_take_end(p);
}

bool mp_take_options(struct mp_parser *p, struct mp_object *obj)
{
	while (*p->word)
		if (!mp_take_option(p, obj))
			return false;
	return true;
}

bool mp_try_hop(struct mp_parser *p, struct mp_hop *hop, const char *via, bool push, bool *ok)
{
	if (mp_accept(p, "dev"))
		*ok = mp_once(p, hop->dev) && mp_take_device(p, &hop->dev);
	else if (via && mp_accept(p, via))
		*ok = mp_once(p, mp_has_address(hop)) && mp_take_address(p, "a next hop", hop);
	else if (push && mp_accept(p, "push"))
		*ok = mp_once(p, hop->push.count) && mp_take_labels(p, &hop->push);
	else
		return false;
	return true;
}

bool mp_need_peer(struct mp_parser *p, const struct mp_hop *hop, const char *via)
{
	return mp_given(p, hop->dev, "dev DEV") && mp_given(p, mp_has_address(hop), via);
}
