// SPDX-License-Identifier: GPL-2.0-only

#include <linux/rtnetlink.h>

#include "core/event.h"
#include "core/net.h"

const struct mprot_event_sink *mprot_event_sink __ro_after_init;

void mprot_event_edit(struct mprot_net *mn, const struct mprot_edit *edit)
{
	unsigned int owner;

	ASSERT_RTNL();

	/* To a dump, generation 0 means that there is nothing to check. */
	mn->generation = mn->generation + 1 ?: 1;
	for_each_set_bit(owner, edit->owners.bits, MPROT_OWNERS)
		mn->owner_generation[owner] = mn->generation;
	mprot_event_sink->report_edit(mn, edit);
}
