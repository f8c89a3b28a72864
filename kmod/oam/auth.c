// SPDX-License-Identifier: GPL-2.0-only

#include <crypto/algapi.h>

#include "oam/auth.h"

/* Keys for one message. A wrong one must not deafen the other triggers, nor a forgery cost much. */
#define MAX_TRIES	8

static bool read_trailer(struct mprot_message *msg)
{
	u8 header[MPROT_TRAILER_HLEN];

	return msg->len <= MPROT_MAX_SIGNED && msg->len + MPROT_TRAILER_LEN <= msg->room &&
	       !skb_copy_bits(msg->skb, msg->offset + msg->len, header, sizeof(header)) &&
	       mprot_trailer_parse(header, &msg->trailer);
}

static noinline_for_stack bool has_mac(const struct mprot_message *msg,
				       const struct hmac_sha256_key *key)
{
	u8 data[sizeof(u32) + MPROT_MAX_SIGNED + MPROT_TRAILER_LEN], mac[MPROT_MAC_LEN];
	unsigned int covered = sizeof(u32) + msg->len + MPROT_TRAILER_HLEN;

	mprot_put32(data, msg->context);
	if (skb_copy_bits(msg->skb, msg->offset, data + sizeof(u32), msg->len + MPROT_TRAILER_LEN))
		return false;

	hmac_sha256(key, data, covered, mac);
	return !crypto_memneq(mac, data + covered, sizeof(mac));
}

static bool is_genuine(struct mprot_message *msg, const struct mprot_keys *keys)
{
	const struct mprot_secret *secret;
	int i;

	if (!msg->tried && !read_trailer(msg))
		return false;
	i = mprot_secret_find(&keys->conf, msg->trailer.key_id);
	if (i < 0)
		return false;

	secret = &keys->conf.secrets[i];
	if (msg->tried && (msg->tried == secret || !crypto_memneq(msg->tried, secret, sizeof(*secret))))
		return msg->genuine;
	if (msg->genuine || msg->tries == MAX_TRIES)
		return false;

	msg->tries++;
	msg->tried = secret;
	msg->genuine = has_mac(msg, &keys->hmac[i]);
	return msg->genuine;
}

int mprot_auth_judge(struct mprot_net *mn, struct mprot_message *msg, const struct mprot_keys *keys,
		     struct mprot_replay_guard *guard, u64 now)
{
	if (!is_genuine(msg, keys))
		return MPROT_DROP_AUTH;
	/* Both ends of a session have one key, so our own message could be sent back to us. */
	if (msg->trailer.sender == mn->signer)
		return MPROT_DROP_REPLAY;

	switch (mprot_replay_check(guard, &msg->trailer, now, ktime_mono_to_real(now))) {
	case MPROT_REPLAYED:
		return MPROT_DROP_REPLAY;
	case MPROT_SKEWED:
		return MPROT_DROP_CLOCK_SKEW;
	case MPROT_FRESH:
		break;
	}
	return MPROT_NO_DROP;
}

int mprot_auth_admit(struct mprot_obj *obj, struct mprot_message *msg,
		     const struct mprot_keys *keys, struct mprot_signer *signer)
{
	struct mprot_net *mn = obj->mn;
	int drop;

	lockdep_assert_held(&mn->lock);

	if (!mprot_keys_use_trailer(keys))
		return MPROT_NO_DROP;

	drop = mprot_auth_judge(mn, msg, keys, &signer->guard, mn->now);
	return mprot_signer_note(signer, obj, drop, msg->trailer.key_id);
}
