// SPDX-License-Identifier: GPL-2.0-only

#include <linux/jhash.h>
#include <linux/random.h>
#include <linux/rtnetlink.h>

#include "core/keys.h"

void mprot_keys_init(struct mprot_net *mn)
{
	hash_init(mn->keys);
	mn->signer = get_random_u32();
}

struct mprot_keys *mprot_keys_get(struct mprot_net *mn, const struct mprot_auth_conf *conf)
{
	u32 hash = jhash(conf, sizeof(*conf), 0);
	struct mprot_keys *keys;
	int i;

	hash_for_each_possible(mn->keys, keys, node, hash)
		if (!memcmp(&keys->conf, conf, sizeof(*conf)))
			return mprot_keys_hold(keys);

	keys = kzalloc(sizeof(*keys), GFP_KERNEL_ACCOUNT);
	if (!keys)
		return NULL;

	memcpy(&keys->conf, conf, sizeof(*conf));
	for (i = 0; i < MPROT_SECRETS; i++)
		hmac_sha256_preparekey(&keys->hmac[i], conf->secrets[i].bytes, conf->secrets[i].len);
	hash_add(mn->keys, &keys->node, hash);
	return mprot_keys_hold(keys);
}

struct mprot_keys *mprot_keys_hold(struct mprot_keys *keys)
{
	ASSERT_RTNL();

	if (keys)
		keys->holders++;
	return keys;
}

void mprot_keys_put(struct mprot_keys *keys)
{
	ASSERT_RTNL();

	if (!keys || --keys->holders)
		return;

	hash_del(&keys->node);
	kfree_sensitive(keys);
}

void mprot_keys_sign(struct mprot_net *mn, const struct mprot_keys *keys, u32 context,
		     struct sk_buff *skb)
{
	struct mprot_trailer trailer;
	unsigned int len;

	if (!mprot_keys_use_trailer(keys))
		return;

	trailer.key_id = keys->conf.secrets->id;
	trailer.sender = mn->signer;
	trailer.counter = atomic64_inc_return(&mn->n_signed);
	trailer.time = ktime_get_real_ns();
	mprot_trailer_build(skb_put(skb, MPROT_TRAILER_HLEN), &trailer);

	mprot_put32(skb_push(skb, sizeof(context)), context);
	len = skb->len;
	hmac_sha256(keys->hmac, skb->data, len, skb_put(skb, MPROT_MAC_LEN));
	skb_pull(skb, sizeof(context));
}
