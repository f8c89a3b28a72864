// SPDX-License-Identifier: GPL-2.0-only
/* What the files of the packet path refer to, but no packet in router.c's router gets to. */
#include "core/reaper.h"
#include "model/evacuate.h"
#include "model/lsp.h"
#include "oam/alert.h"
#include "oam/traffic.h"

void mprot_alert_receive(struct mprot_net *mn, u32 label, const struct mprot_bfd_packet *packet,
			 struct mprot_message *msg)
{
	abort();
}

struct mprot_path *mprot_group_way_out(struct mprot_group *group)
{
	abort();
}

u32 mprot_group_survivors(struct mprot_group *group, const struct mprot_group_setup *setup)
{
	abort();
}

void mprot_group_end_wait(struct mprot_group *group)
{
	abort();
}

int mprot_group_index(const struct mprot_group_conf *conf, const struct mprot_path *path)
{
	abort();
}

bool mprot_tie_outlasts_route(const struct mprot_lsp *lsp)
{
	abort();
}

bool mprot_tie_outlasts_route_for(const struct mprot_lsp *lsp, const struct net_device *dev)
{
	abort();
}

void mprot_reap(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	abort();
}

void mprot_traffic_wake(struct mprot_trigger *trigger)
{
	abort();
}
