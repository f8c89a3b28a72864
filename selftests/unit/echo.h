/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tests of LSP ping share: FECs, addresses and bytes from text. */
#ifndef ECHO_TEST_H
#define ECHO_TEST_H

#include "check.h"
#include "echo/mapping.h"
#include "echo/message.h"

/* Never freed, and so reachable to the end. */
static struct mp_arena arena;
static struct mp_error error;

static inline struct mp_parser parser_of(const char *text)
{
	char *rest = mp_copy_text(&arena, text), **words = mp_alloc(&arena, 32 * sizeof(*words));

	words[0] = "fec";
	for (int i = 1; rest && *rest; i++)
		words[i] = strsep(&rest, " ");
	return (struct mp_parser){ .word = words + 1, .arena = &arena, .err = &error };
}

static inline struct echo_fec fec_of(const char *text)
{
	struct mp_parser p = parser_of(text);
	struct echo_fec fec;

	CHECK_MSG(echo_fec_take(&p, &fec) && mp_take_end(&p), "%s: %s", text, error.text);
	return fec;
}

static inline void map(struct echo_mappings *table, const char *text)
{
	struct mp_parser p = parser_of(text);

	CHECK_MSG(echo_mapping_take(&p, table), "%s: %s", text, error.text);
}

static inline struct neighbour address_of(const char *text)
{
	struct neighbour address;

	CHECK_MSG(address_parse(text, &address), "%s is no address", text);
	return address;
}

static inline void add_interface(struct interfaces *ifs, int index, const char *name)
{
	struct interface *dev = mp_append(&arena, &ifs->all);

	dev->index = index;
	dev->local = index == 1;
	snprintf(dev->name, sizeof(dev->name), "%s", name);
}

static inline void add_address(struct interfaces *ifs, int index, const char *text)
{
	struct prefix prefix;

	CHECK(prefix_parse(text, &prefix));
	*mp_append(&arena, &ifs->subnets) =
		(struct subnet){ index, prefix.address, prefix.address, prefix.length };
}

/* Spaces are passed over. */
static inline struct echo_bytes hex(const char *text)
{
	struct mp_bytes bytes = { 0 };

	for (; *text; text += *text == ' ' ? 1 : 2)
		if (*text != ' ')
			*mp_append(&arena, &bytes) = strtoul((char [3]) { text[0], text[1] }, NULL, 16);
	return (struct echo_bytes){ bytes.items, bytes.count };
}

static inline struct echo_bytes built(const struct echo_message *m)
{
	static uint8_t bytes[ECHO_MAX_SIZE];
	struct echo_writer w = { .data = bytes, .room = sizeof(bytes) };

	echo_build(&w, m);
	CHECK(!w.overrun);
	return (struct echo_bytes){ mp_copy(&arena, bytes, w.size), w.size };
}

/* @m as the other end reads it. */
static inline struct echo_message over_the_wire(const struct echo_message *m)
{
	struct echo_message read;

	CHECK_EQ(echo_parse(built(m), &read, &arena), ECHO_WELL_FORMED);
	return read;
}

#endif /* ECHO_TEST_H */
