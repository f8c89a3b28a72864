// SPDX-License-Identifier: GPL-2.0-only

#include "netlink/auth.h"

static const struct nlattr *attr_of(const struct mprot_req *req, u16 type)
{
	return type ? req->info->attrs[type] : NULL;
}

static int parse(struct mprot_req *req, const struct mprot_nl_auth *attrs, bool bfd,
		 struct mprot_auth_conf *conf)
{
	const struct nlattr *type = attr_of(req, attrs->type);
	int i;

	if (!type || !attr_of(req, attrs->key[0]))
		return mprot_refuse(&req->err, -EINVAL, "authentication needs a type and a key");
	if (!attr_of(req, attrs->key[1]) != !attr_of(req, attrs->id[1]))
		return mprot_refuse(&req->err, -EINVAL, "a second key and its number go together");

	conf->type = nla_get_u32(type);
	if (conf->type != MPROT_AUTH_HMAC_SHA256 && !bfd)
		return mprot_req_refuse(req, type, -EINVAL, "only BFD can use SHA-1");

	for (i = 0; i < MPROT_SECRETS && attr_of(req, attrs->key[i]); i++) {
		const struct nlattr *key = attr_of(req, attrs->key[i]);
		struct mprot_secret *secret = &conf->secrets[i];

		secret->id = mprot_nl_u8(attr_of(req, attrs->id[i]), 0);
		secret->len = nla_memcpy(secret->bytes, key, sizeof(secret->bytes));
		if (conf->type != MPROT_AUTH_HMAC_SHA256 && secret->len > MPROT_MAX_KEY)
			return mprot_req_refuse(req, key, -ERANGE, "a key for SHA-1 has %u bytes at most",
						MPROT_MAX_KEY);
		if (mprot_secret_find(conf, secret->id) != i)
			return mprot_req_refuse(req, key, -EINVAL, "the two keys need different numbers");
	}
	return 0;
}

int mprot_nl_keys(struct mprot_req *req, const struct mprot_nl_auth *attrs, bool bfd,
		  struct mprot_keys **keys)
{
	bool any = attr_of(req, attrs->type);
	struct mprot_auth_conf conf;
	int i, ret;

	for (i = 0; i < MPROT_SECRETS; i++)
		any |= attr_of(req, attrs->id[i]) || attr_of(req, attrs->key[i]);
	if (!any)
		return 0;

	memset(&conf, 0, sizeof(conf));
	ret = parse(req, attrs, bfd, &conf);
	if (!ret) {
		*keys = mprot_keys_get(req->mn, &conf);
		ret = *keys ? 0 : -ENOMEM;
	}
	memzero_explicit(&conf, sizeof(conf));
	return ret;
}

int mprot_put_keys(struct sk_buff *skb, const struct mprot_nl_auth *attrs,
		   const struct mprot_keys *keys, bool privileged)
{
	int i;

	if (!keys)
		return 0;

	for (i = 0; i < MPROT_SECRETS && keys->conf.secrets[i].len; i++) {
		const struct mprot_secret *secret = &keys->conf.secrets[i];

		if (nla_put_u8(skb, attrs->id[i], secret->id) ||
		    (privileged && nla_put(skb, attrs->key[i], secret->len, secret->bytes)))
			return -EMSGSIZE;
	}
	return nla_put_u32(skb, attrs->type, keys->conf.type);
}

int mprot_put_signer(struct sk_buff *skb, int type, const struct mprot_net *mn,
		     const struct mprot_signer *signer)
{
	const struct mprot_replay_guard *guard = &signer->guard;
	u64 skew = div_u64(guard->skew < 0 ? -(u64)guard->skew : guard->skew, NSEC_PER_USEC);
	bool overdue = mprot_signer_is_overdue(signer, mn->now);
	struct nlattr *nest = nla_nest_start(skb, type);

	if (!nest ||
	    (signer->accepted_at && nla_put_u8(skb, MPROT_A_SIGNER_KEY_ID, signer->key_id)) ||
	    ((guard->has_sender || skew) &&
	     nla_put_u32(skb, MPROT_A_SIGNER_CLOCK_SKEW, min_t(u64, skew, MPROT_MAX_TIME))) ||
	    (signer->refusal != MPROT_NO_DROP && overdue &&
	     nla_put_u32(skb, MPROT_A_SIGNER_REFUSAL, signer->refusal)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}
