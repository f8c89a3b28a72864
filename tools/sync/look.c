// SPDX-License-Identifier: GPL-2.0-only
#include "config/fetch.h"
#include "follow.h"
#include "look.h"
#include "watch.h"

bool look_at_routes(struct wanted *w, struct mp_error *err)
{
	struct mpls_routes routes = { 0 };
	bool ok = routes_read(&routes, err);

	if (ok)
		follow_routes(w, &routes);
	routes_free(&routes);
	return ok;
}

bool look_at_interfaces(struct wanted *w, struct mp_error *err)
{
	struct interfaces interfaces = { 0 };
	bool ok = interfaces_read(&interfaces, err);

	if (ok)
		follow_interfaces(w, &interfaces);
	interfaces_free(&interfaces);
	return ok;
}

bool look_at_frr(struct wanted *w, const char *text, struct mp_error *err)
{
	struct frr_table table = { 0 };
	struct mp_error why;

	if (text && frr_parse(&table, text, err)) {
		follow_frr(w, &table);
		return true;
	}
	why = *err;
	return mp_fail(err, "cannot read FRR's table with vtysh: %.400s", why.text);
}

bool look_once(struct wanted *w, struct mp_client *c, struct mp_config *have)
{
	if (!look_at_routes(w, &c->err) || !look_at_interfaces(w, &c->err) ||
	    (watch_needs_bfd(&w->survey.settings) &&
	     !interfaces_read_link_addresses(&w->survey.interfaces, &c->err)) ||
	    mp_fetch_all(c, have))
		return false;

	w->have = have;
	wanted_touch_all(w);
	wanted_start_round(w, 0);
	return true;
}
