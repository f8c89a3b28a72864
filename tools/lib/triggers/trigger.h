/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The types of trigger.
 *
 * A trigger watches for one fault, and its type says how: by carrier, by BFD, by a message from
 * another router. All that the tools know of a type is in its struct mp_trigger_type, so that
 * parsing, "save", help and the checks name none of them.
 *
 * A new type is a file here with an MP_TRIGGER_TYPE(), and a row in model/trigger_list.h. The
 * build fails if the API has a type without a row, if a row has no definition, or if a
 * definition leaves a member out.
 */
#ifndef MP_TRIGGER_H
#define MP_TRIGGER_H

#include "model/trigger_list.h"
#include "text/phrases.h"
#include "text/values.h"

/* For a type that takes messages from another router. */
#define MP_AUTH_OPTIONS	(MP_BIT(MPROT_A_TRIGGER_AUTH) | MP_BIT(MPROT_A_TRIGGER_KEY_ID) | \
			 MP_BIT(MPROT_A_TRIGGER_ACCEPT_KEY_ID))

/* What a trigger costs the module, towards its parameter max_rate. */
struct mp_trigger_load {
	uint32_t period;	/* in microseconds, or 0 */
	uint32_t events;	/* packets or wake-ups in each period */
	bool resolves_hop;	/* it keeps its next hop's link-layer address known */
};

struct mp_trigger_type {
	const char *syntax;	/* for help: a line for each form */
	uint64_t options;	/* MP_BIT() of each of the schema's options that it takes */

	/* Takes all the words that follow the type's keyword. */
	bool (*parse)(struct mp_parser *p, struct mp_object *obj);
	/* Writes them, except the options and any secret. */
	void (*format)(FILE *to, const struct mp_trigger *trigger);
	/* Whether the settings, with their defaults, can go together. */
	bool (*valid)(const struct mp_trigger *trigger, struct mp_error *err);
	struct mp_trigger_load (*load)(const struct mp_trigger *trigger);
	/* Whether it listens on the G-ACh, and so hears nothing without a port. */
	bool (*needs_port)(const struct mp_trigger *trigger);
	/* Whether the fault that it watches for cuts @hop too. */
	bool (*watches)(const struct mp_trigger *trigger, const struct mp_hop *hop);
};

/* Takes every member as ".NAME = VALUE". As none may come twice, none can be missing. */
#define MP_TRIGGER_TYPE(keyword, a, b, c, d, e, f, g, h)	\
	_Pragma("GCC diagnostic error \"-Woverride-init\"")	\
	const struct mp_trigger_type mp_trigger_##keyword = { a, b, c, d, e, f, g, h }

MP_TRIGGER_TYPES(MP_TRIGGER_DECLARATION)

/* Never NULL: a type that a newer module has added can still be printed. */
const struct mp_trigger_type *mp_trigger_type(const struct mp_trigger *trigger);

/* The syntax of all types together. */
const char *mp_trigger_syntax(void);

/* Members that several types have in common. */
void mp_trigger_format_plain(FILE *to, const struct mp_trigger *trigger);
bool mp_trigger_always_valid(const struct mp_trigger *trigger, struct mp_error *err);
struct mp_trigger_load mp_trigger_no_load(const struct mp_trigger *trigger);
bool mp_trigger_has_in(const struct mp_trigger *trigger);
bool mp_trigger_watches_no_hop(const struct mp_trigger *trigger, const struct mp_hop *hop);
bool mp_trigger_watches_neighbour(const struct mp_trigger *trigger, const struct mp_hop *hop);

/* Whether routers would forward a probe to or from this address: it is no loopback or link-local one. */
bool mp_probe_can_use(const struct mp_hop *address);
bool mp_probe_check_interval(uint32_t interval, struct mp_error *err);

/* These take the label after "in", and the address after "src". */
bool mp_trigger_take_in(struct mp_parser *p, struct mp_trigger *trigger, enum mp_label_use use);
bool mp_trigger_take_source(struct mp_parser *p, struct mp_trigger *trigger);
/* When the words are used up: one that runs on an LSP needs "push" and "in". */
bool mp_trigger_has_both_labels_or_none(struct mp_parser *p, const struct mp_trigger *trigger);

#endif /* MP_TRIGGER_H */
