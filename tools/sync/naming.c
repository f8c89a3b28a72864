// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "naming.h"

#define NAME_PREFIX	"sync:"
#define HASH_TEXT	sizeof("@0123456789abcdef")
#define LEG_TEXT	(IFNAMSIZ + INET6_ADDRSTRLEN + MPROT_MAX_LABELS * sizeof("1048575") + 1)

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
	}

	if (!exact || end - text > MPROT_MAX_NAME) {
		uint64_t hash = mp_hash(MP_HASH_SEED, &primaries, sizeof(primaries));

		for (uint32_t i = 0; i < count; i++)
			hash = mp_hash(hash, &legs[i], offsetof(struct leg, labels));
		if (end > text + sizeof(name) - HASH_TEXT)
			end = text + sizeof(name) - HASH_TEXT;
		end += sprintf(end, "@%016" PRIx64, hash);
	}
	memcpy(name.text, text, end - text);
	return name;
}

struct name name_of_neighbour(const struct neighbour *n)
{
	return name_of(&(struct leg){ .to = *n }, 1, 1);
}

bool is_our_name(const char *name)
{
	return !strncmp(name, NAME_PREFIX, strlen(NAME_PREFIX));
}
