// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "echo/mapping.h"

struct echo_mapping *echo_mapping_add(struct echo_mappings *table, struct echo_fec fec, uint32_t label)
{
	struct echo_mapping *mapping = mp_append(&table->arena, &table->all);

	mapping->fec = fec;
	mapping->label = label;
	mapping->egress = label < MP_LABEL_MIN;
	return mapping;
}

void echo_scope_add(struct echo_mappings *table, uint16_t type, const char *dev)
{
	struct echo_scope *scope = mp_append(&table->arena, &table->scopes);

	scope->type = type;
	snprintf(scope->dev, sizeof(scope->dev), "%s", dev);
}

void echo_mappings_free(struct echo_mappings *table)
{
	mp_arena_free(&table->arena);
	*table = (struct echo_mappings){ .next = table->next };
}

bool echo_mapping_take(struct mp_parser *p, struct echo_mappings *table)
{
	uint32_t label = MP_LABEL_IMPLICIT_NULL;
	struct echo_mapping *mapping;
	const char *dev = NULL;
	struct echo_fec fec;
	bool egress = false;

	if (!echo_fec_take(p, &fec))
		return false;
	if (fec.type == ECHO_FEC_NIL)
		return mp_fail(p->err, "the nil FEC stands for no label in particular");
	if (mp_accept(p, "dev")) {
		if (!mp_take_device(p, &dev))
			return false;
	} else if (mp_accept(p, "label")) {
		if (!mp_take_label(p, MP_LABEL_OUT, &label))
			return false;
		egress = mp_accept(p, "egress");
	} else if (!mp_accept(p, "egress")) {
		return mp_unexpected(p, "label, egress or dev");
	}
	if (!mp_take_end(p))
		return false;

	mapping = echo_mapping_add(table, fec, label);
	mapping->egress = !dev && (mapping->egress || egress);
	snprintf(mapping->dev, sizeof(mapping->dev), "%s", dev ?: "");
	return true;
}

void echo_mapping_put(FILE *to, const struct echo_mapping *mapping)
{
	fputs(ECHO_FEC_TEXT(&mapping->fec), to);
	if (*mapping->dev)
		fprintf(to, " dev %s", MP_SAFE(mapping->dev));
	else if (mapping->label != MP_LABEL_IMPLICIT_NULL)
		fprintf(to, " label %u", mapping->label);
	if (mapping->egress)
		fputs(" egress", to);
}

const struct echo_mapping *echo_mapping_of_label(const struct echo_mappings *chain, uint32_t label)
{
	echo_for_each_mapping(mapping, chain)
		if (mapping->label == label && label >= MP_LABEL_MIN)
			return mapping;
	return NULL;
}

const struct echo_mapping *echo_mapping_of_head_end(const struct echo_mappings *chain,
						    const char *dev)
{
	echo_for_each_mapping(mapping, chain)
		if (!strcmp(mapping->dev, dev))
			return mapping;
	return NULL;
}

bool echo_mappings_have_type(const struct echo_mappings *chain, uint16_t type)
{
	echo_for_each_mapping(mapping, chain)
		if (mapping->fec.type == type)
			return true;
	return false;
}

bool echo_scopes_exclude(const struct echo_mappings *chain, uint16_t type, const char *dev)
{
	bool limited = false;

	for (; chain; chain = chain->next) {
		mp_for_each(scope, &chain->scopes) {
			if (scope->type == type && !strcmp(scope->dev, dev))
				return false;
			limited |= scope->type == type;
		}
	}
	return limited;
}
