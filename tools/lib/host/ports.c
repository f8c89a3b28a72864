// SPDX-License-Identifier: GPL-2.0-only
#include "host/ports.h"

bool is_port(const struct mp_config *live, struct stock *stock, const char *name)
{
	const struct interface *dev;

	if (mp_config_find(live, MPROT_KIND_PORT, name))
		return true;
	dev = stock_read_interfaces(stock) ? interface_named(&stock->interfaces, name) : NULL;
	if (!dev)
		return false;

	mp_for_each(other, &stock->interfaces.alternative_names)
		if (other->index == dev->index && mp_config_find(live, MPROT_KIND_PORT, other->name))
			return true;
	return mp_config_find(live, MPROT_KIND_PORT, dev->name);
}

static bool members_are_ports(const struct mp_config *live, struct stock *stock,
			      const struct interface *master)
{
	bool any = false;

	mp_for_each(dev, &stock->interfaces.all) {
		if (dev->master != master->index)
			continue;
		if (!is_port(live, stock, dev->name))
			return false;
		any = true;
	}
	return any;
}

bool takes_unseen_labels(const struct mp_config *live, struct stock *stock,
			 const struct interface *dev)
{
	return dev->mpls_input && !dev->local && !dev->master && !dev->head_end &&
	       !is_port(live, stock, dev->name) && !members_are_ports(live, stock, dev);
}
