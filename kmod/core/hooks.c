// SPDX-License-Identifier: GPL-2.0-only

#include "core/hooks.h"

bool mprot_pass_later_hooks(nf_hookfn own, const struct nf_hook_state *state, struct sk_buff *skb)
{
	const struct nf_hook_entries *hooks;
	struct nf_hook_state rest = *state;
	unsigned int i;

	if (state->pf == NFPROTO_IPV4)
		hooks = rcu_dereference(state->net->nf.hooks_ipv4[state->hook]);
	else
		hooks = rcu_dereference(state->net->nf.hooks_ipv6[state->hook]);

	for (i = 0; hooks && i < hooks->num_hook_entries; i++)
		if (hooks->hooks[i].hook == own)
			return nf_hook_slow(skb, &rest, hooks, i + 1) == 1;
	return true;
}
