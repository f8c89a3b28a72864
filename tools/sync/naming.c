// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "naming.h"

#define NAME_PREFIX	"sync:"
#define HASH_TEXT	sizeof("@0123456789abcdef")
#define LEG_TEXT	(IFNAMSIZ + INET6_ADDRSTRLEN + (MPROT_MAX_LABELS + 2) * sizeof("1048575"))
#define COMPUTED	"//"
#define HOLDS		":hold"

/* The text is cut short if need be. */
static struct name name_with_hash(const char *text, uint64_t hash, bool computed)
{
	struct name name = { 0 };

	snprintf(name.text, sizeof(name.text), "%.*s%s%016" PRIx64,
		 (int)(sizeof(name) - HASH_TEXT - computed), text, computed ? COMPUTED : "@", hash);
	return name;
}

static struct name name_of_text(const char *text, size_t length)
{
	struct name name = { 0 };

	if (length > MPROT_MAX_NAME)
		return name_with_hash(text, mp_hash(MP_HASH_SEED, text, length), false);
	memcpy(name.text, text, length);
	return name;
}

struct name name_of(const struct leg *legs, uint32_t primaries, uint32_t count)
{
	char text[sizeof(NAME_PREFIX) + MAX_LEGS * LEG_TEXT], *end = stpcpy(text, NAME_PREFIX);
	struct name name = { 0 };
	bool exact = true;

	for (uint32_t i = 0; i < count; i++) {
		const struct leg *leg = &legs[i];

		if (i)
			*end++ = i < primaries ? '+' : '@';
		for (const char *c = leg->to.dev; *c; c++) {
			bool plain = isalnum((unsigned char)*c) || strchr("_.-", *c);

			*end++ = plain ? *c : '_';
			exact &= plain;
		}
		*end++ = ':';
		end += strlen(inet_ntop(leg->to.family, &leg->to.v6, end, INET6_ADDRSTRLEN));
		for (uint32_t j = 0; j < leg->tunnel.count; j++)
			end += sprintf(end, "/%u", leg->tunnel.label[j]);
		if (leg->probe)
			end = stpcpy(end, COMPUTED);
		if (leg->probe && leg->probe != TUNNEL_ALONE)
			end += sprintf(end, "%u", leg->probe);
	}

	if (!exact || end - text > MPROT_MAX_NAME) {
		uint64_t hash = mp_hash(MP_HASH_SEED, &primaries, sizeof(primaries));

		for (uint32_t i = 0; i < count; i++)
			hash = mp_hash(hash, &legs[i], legs[i].probe ? offsetof(struct leg, labels) :
								       offsetof(struct leg, probe));
		return name_with_hash(text, hash, legs->probe);
	}
	memcpy(name.text, text, end - text);
	return name;
}

struct name name_of_neighbour(const struct neighbour *n)
{
	return name_of(&(struct leg){ .to = *n }, 1, 1);
}

struct name name_of_ingress(const struct neighbour *n, uint32_t label, bool holds)
{
	char text[sizeof(struct name) + sizeof(HOLDS)];
	struct leg leg = { .to = *n };
	struct name name;

	if (label)
		stack_add(&leg.tunnel, label);
	name = name_of(&leg, 1, 1);
	return holds ? name_of_text(text, sprintf(text, "%s" HOLDS, name.text)) : name;
}

static int compare_texts(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

struct name name_of_working(const struct mp_group *group)
{
	char text[MPROT_MAX_PATHS * sizeof(struct name)], *end = text;
	uint32_t count = mp_group_working(group);
	const char *paths[MPROT_MAX_PATHS];

	/* A route's next hops come in any order. */
	memcpy(paths, group->paths.items, count * sizeof(*paths));
	qsort(paths, count, sizeof(*paths), compare_texts);
	for (uint32_t i = 0; i < count; i++) {
		const char *path = paths[i];

		end += sprintf(end, "%s%s", i ? "+" : "",
			       i && is_our_name(path) ? path + strlen(NAME_PREFIX) : path);
	}
	return name_of_text(text, end - text);
}

bool is_computed_name(const char *path)
{
	return strstr(path, COMPUTED);
}

bool is_our_name(const char *name)
{
	return !strncmp(name, NAME_PREFIX, strlen(NAME_PREFIX));
}
