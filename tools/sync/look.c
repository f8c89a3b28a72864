// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "config/fetch.h"
#include "follow.h"
#include "frr.h"
#include "look.h"
#include "plane.h"
#include "state.h"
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

bool look_at_frr(struct wanted *w, struct mp_error *err)
{
	struct frr_reading reading;

	frr_read(&reading, &w->survey.settings);
	if (*reading.trouble.text)
		return mp_fail(err, "%s", reading.trouble.text);
	follow_igp(w, &reading.igp);
	return true;
}

bool look_at_drains(struct wanted *w)
{
	char *path = state_path(DRAINS_SUFFIX);
	FILE *file = fopen(path, "re");
	struct drains drains = { 0 };

	if (file) {
		drains_read(&drains, file, &(struct mp_report){ .to = stderr, .name = path });
		fclose(file);
	}
	free(path);
	return follow_drains(w, &drains);
}

bool look_once(struct wanted *w, struct mp_client *c, struct mp_config *have)
{
	if (!look_at_routes(w, &c->err) || !look_at_interfaces(w, &c->err) ||
	    (watch_needs_bfd(&w->survey.settings) &&
	     !interfaces_read_link_addresses(&w->survey.interfaces, &c->err)) ||
	    mp_fetch_all(c, have))
		return false;

	look_at_drains(w);
	plane_look(&w->survey);
	w->have = have;
	wanted_touch_all(w);
	wanted_start_round(w, 0);
	return true;
}
