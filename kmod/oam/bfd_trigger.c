// SPDX-License-Identifier: GPL-2.0-only
/* BFD as a kind of trigger: which sessions may exist, and what one needs. */

#include <linux/random.h>

#include "core/quota.h"
#include "oam/bfd.h"
#include "oam/bfd_rx.h"
#include "oam/multihop.h"
#include "oam/udp_rx.h"

/* RFC 5881, section 4, less 49152: tcpdump takes that for another protocol. */
#define FIRST_PORT		49153

static void bfd_unlabelled_key(const struct mprot_trigger_conf *conf, struct mprot_key *key)
{
	if (conf->multihop) {
		*key = (struct mprot_key){ .type = MPROT_LISTEN_BFD_MULTIHOP, .addr = conf->hop.via };
	} else if (conf->udp) {
		key->type = MPROT_LISTEN_BFD_UDP;
		key->addr = conf->hop.via;
	} else {
		key->type = conf->in ? MPROT_LISTEN_BFD_POPPED : MPROT_LISTEN_BFD_LINK;
	}
}

static bool is_on_lsp(const struct mprot_trigger_conf *conf)
{
	return conf->in;
}

/* An LSP may be rerouted under a running session; any other change of peer is a new one. */
static bool bfd_continues(const struct mprot_trigger_conf *old, const struct mprot_trigger_conf *new)
{
	if (old->multihop && (strcmp(old->hop.dev, new->hop.dev) ||
			      memcmp(&old->src, &new->src, sizeof(old->src))))
		return false;
	return old->cccv == new->cccv &&
	       (mprot_triggers_hear_alike(old, new) || (is_on_lsp(old) && is_on_lsp(new)));
}

/* Two sessions could not tell their first packets apart. */
static int bfd_check(struct mprot_net *mn, const struct mprot_trigger *self,
		     const struct mprot_trigger_conf *conf, struct mprot_err *err)
{
	bool has_session = self && self->conf.ops == conf->ops;
	int ret = conf->multihop ? mprot_multihop_check(mn, self, conf, err) :
				   mprot_trigger_check_rival(mn, self, conf, "runs BFD", err);

	if (!ret && !has_session && mn->n_sessions >= MPROT_MAX_SESSIONS)
		return mprot_refuse(err, -ENOSPC, "a namespace has %u BFD sessions at most",
				    MPROT_MAX_SESSIONS);
	return ret;
}

static u32 bfd_rate(const struct mprot_trigger_conf *conf)
{
	return mprot_per_second(conf->interval);
}

static u32 unused_discr(struct mprot_net *mn)
{
	u32 discr;

	rcu_read_lock();
	do {
		discr = get_random_u32();
	} while (!discr || mprot_bfd_has_discr(mn, discr));
	rcu_read_unlock();
	return discr;
}

static int bfd_init_state(struct mprot_net *mn, void *state)
{
	struct mprot_key key = { .type = MPROT_LISTEN_BFD_DISCR, .id = unused_discr(mn) };
	struct mprot_bfd *bfd = state;

	bfd->by_discr = mprot_listener_add(mn, &key);
	if (!bfd->by_discr)
		return -ENOMEM;

	/* Ports are taken in turn, so that they differ for as long as there are enough. */
	bfd->port = FIRST_PORT + mn->bfd_serial++ % (U16_MAX + 1 - FIRST_PORT);
	mn->n_sessions++;
	bfd->auth.next_tx = get_random_u32();
	return 0;
}

static void bfd_exit_state(struct mprot_net *mn, void *state)
{
	struct mprot_bfd *bfd = state;

	mn->n_sessions--;
	mprot_listener_del(mn, bfd->by_discr);
}

static void never_came_up(struct mprot_trigger *trigger)
{
	mprot_trigger_report(trigger, MPROT_FAULT_LINK, MPROT_CAUSE_BFD_NEVER_UP);
}

const struct mprot_trigger_ops mprot_bfd_trigger = {
	.state_size = sizeof(struct mprot_bfd),
	.listen = MPROT_LISTEN_BFD_LABEL,
	.sends = true,
	.proves_path = true,
	.unlabelled_key = bfd_unlabelled_key,
	.continues = bfd_continues,
	.check = bfd_check,
	.rate = bfd_rate,
	.get = mprot_udp_get,
	.put = mprot_udp_put,
	.init_state = bfd_init_state,
	.exit_state = bfd_exit_state,
	.can_announce = is_on_lsp,
	.start = mprot_bfd_start,
	.reconfigure = mprot_bfd_reconfigure,
	.stop = mprot_bfd_stop,
	.expire = never_came_up,
	.settle = mprot_bfd_settle,
	.count_groups = mprot_bfd_count_groups,
};
