// SPDX-License-Identifier: GPL-2.0-only

#include <crypto/algapi.h>

#include "core/compat.h"
#include "proto/bfd_auth.h"
#include "proto/wire.h"

/* Section 4.4: offsets in the packet. */
#define AUTH_TYPE	24
#define AUTH_LEN	25
#define AUTH_KEY_ID	26
#define AUTH_RESERVED	27
#define AUTH_SEQUENCE	28
#define AUTH_HASH	32

#define SECTION_LEN	(MPROT_BFD_SIGNED_LEN - MPROT_BFD_LEN)

static u8 wire_type(const struct mprot_auth_conf *conf)
{
	return conf->type == MPROT_AUTH_METICULOUS_SHA1 ? 5 : 4;
}

/* The key, padded with zeros, stands in for the hash. */
static void hash_packet(const struct mprot_secret *key, const u8 *data, u8 *hash)
{
	u8 keyed[MPROT_BFD_SIGNED_LEN];

	memcpy(keyed, data, AUTH_HASH);
	memcpy(keyed + AUTH_HASH, key->bytes, MPROT_MAX_KEY);
	mprot_sha1_short(keyed, sizeof(keyed), hash);
	memzero_explicit(keyed, sizeof(keyed));
}

/* Keyed SHA-1 may repeat a number, but one that moves on leaves less to replay. */
void mprot_auth_sign(const struct mprot_auth_conf *conf, struct mprot_auth_state *state, u8 *data)
{
	data[AUTH_TYPE] = wire_type(conf);
	data[AUTH_LEN] = SECTION_LEN;
	data[AUTH_KEY_ID] = conf->secrets->id;
	data[AUTH_RESERVED] = 0;
	mprot_put32(data + AUTH_SEQUENCE, state->next_tx++);
	hash_packet(conf->secrets, data, data + AUTH_HASH);
}

enum mprot_auth_verdict mprot_auth_check(const struct mprot_auth_conf *conf,
					 struct mprot_auth_state *state,
					 const struct mprot_bfd_packet *packet, const u8 *data,
					 u64 now)
{
	u8 hash[SHA1_DIGEST_SIZE];
	u32 sequence, ahead;
	int key;

	if (!(packet->flags & MPROT_BFD_AUTH))
		return conf ? MPROT_AUTH_FORGED : MPROT_AUTH_GENUINE;
	if (!conf || packet->len != MPROT_BFD_SIGNED_LEN ||
	    data[AUTH_TYPE] != wire_type(conf) || data[AUTH_LEN] != SECTION_LEN)
		return MPROT_AUTH_FORGED;
	key = mprot_secret_find(conf, data[AUTH_KEY_ID]);
	if (key < 0)
		return MPROT_AUTH_FORGED;

	/* The RFC takes the number first, which would let a forger choose it. */
	hash_packet(&conf->secrets[key], data, hash);
	if (crypto_memneq(hash, data + AUTH_HASH, sizeof(hash)))
		return MPROT_AUTH_FORGED;

	sequence = mprot_get32(data + AUTH_SEQUENCE);
	ahead = sequence - state->last_rx;
	if (now < state->known_until && (ahead > 3U * packet->multiplier ||
					 (!ahead && conf->type == MPROT_AUTH_METICULOUS_SHA1)))
		return MPROT_AUTH_REPLAYED;

	state->last_rx = sequence;
	state->key_id = data[AUTH_KEY_ID];
	return MPROT_AUTH_GENUINE;
}
