// SPDX-License-Identifier: GPL-2.0-only
/* "mplsprot metrics": state and counters, for Prometheus. Names are only ever added. */
#include <string.h>

#include "cli.h"
#include "host/health.h"
#include "prometheus.h"
#include "text/values.h"
#include "verdicts.h"

/* Decimal places, for seconds. */
#define FROM_USEC	6
#define FROM_NSEC	9
/* And for a ratio. */
#define FROM_PPM	6

/* What the samples are about: @key="@name". */
struct subject {
	struct prom_page *page;
	const char *key, *name;
};

static void put_scaled(const struct subject *s, const char *metric, uint64_t value, int decimals,
		       const char *help)
{
	prom_add(s->page, metric, help, PROM_LABELS(s->key, s->name), value, decimals);
}

static void put(const struct subject *s, const char *metric, uint64_t value, const char *help)
{
	put_scaled(s, metric, value, 0, help);
}

/* A sample for each state, so that no series comes or goes with a change. */
static void put_state(const struct subject *s, const char *metric, const char *const *names,
		      uint32_t state, const char *help)
{
	for (uint32_t i = 0; names[i]; i++)
		prom_add(s->page, metric, help, PROM_LABELS(s->key, s->name, "state", names[i]),
			 i == state, 0);
}

static uint32_t count_of(const struct mp_change *change)
{
	return change ? change->count : 0;
}

static void put_net(struct prom_page *page, const struct mp_net *net)
{
	prom_add(page, "lsps", "Bindings of labels and head-end devices.", NULL, net->lsps, 0);
	prom_add(page, "denied_requests_total", "Changes asked for without privilege.", NULL,
		 net->denied, 0);

	mp_for_each(drop, &net->drops) {
		const char *reason = mp_enum_name(mp_drop_names, drop->reason);
		char number[MP_TEXT_SIZE];

		/* Two reasons that a newer module has added must not make one series. */
		snprintf(number, sizeof(number), "%u", drop->reason);
		prom_add(page, "dropped_packets_total", "Packets that the module dropped.",
			 PROM_LABELS("reason", strcmp(reason, "unknown") ? reason : number),
			 drop->packets, 0);
	}
}

static void put_port(struct prom_page *page, const struct mp_port *port)
{
	put(&(struct subject){ page, "dev", port->dev }, "port_up",
	    port->link == MPROT_LINK_STATE_UP, "Whether the port exists, is up and has carrier.");
}

static void put_bfd(const struct subject *s, const struct mp_trigger *trigger)
{
	const struct mp_bfd *bfd = trigger->bfd;

	put_state(s, "bfd_state", mp_bfd_state_names, bfd->state, "1 for the session's state.");
	put(s, "bfd_unmonitored", trigger->unmonitored,
	    "Whether the peer was shut down, so that a fault would go unseen.");
	put(s, "bfd_misconnected", trigger->misconnected,
	    "Whether the LSP leads to the wrong peer.");
	put(s, "bfd_clash", trigger->clash, "Whether a program on this router sends BFD to the same peer.");
	put_scaled(s, "bfd_transmit_interval_seconds", bfd->tx_interval, FROM_USEC,
		   "Time between packets, as negotiated.");
	put_scaled(s, "bfd_detection_time_seconds", bfd->detection_time, FROM_USEC,
		   "Silence that fails the session; 0 until a peer is heard.");
	put(s, "bfd_slowed", mp_trigger_is_slowed(trigger),
	    "Whether the session is slower than configured, as its CPU is overloaded.");
	put_scaled(s, "bfd_transmit_lateness_seconds", bfd->tx_lateness, FROM_USEC,
		   "The most that a packet has left after it was due.");
	put_scaled(s, "bfd_receive_lateness_seconds", bfd->rx_lateness, FROM_USEC,
		   "The most that a silence of the peer has outlasted its interval.");
	put(s, "bfd_received_packets_total", bfd->rx_packets, "BFD packets taken from the peer.");
	put(s, "bfd_sent_packets_total", bfd->tx_packets, "BFD packets sent.");
}

static void put_probe(const struct subject *s, const struct mp_probe *probe)
{
	put_state(s, "probe_state", mp_probe_state_names, probe->state,
		  "1 for what the trigger's probes have shown.");
	put(s, "probe_received_packets_total", probe->rx_packets, "Probes that came back.");
	put(s, "probe_sent_packets_total", probe->tx_packets, "Probes sent.");
}

static void put_loss(const struct subject *s, const char *direction, const uint32_t *loss,
		     uint64_t packets, uint64_t lost)
{
	const char *const *labels = PROM_LABELS(s->key, s->name, "direction", direction);

	if (loss)
		prom_add(s->page, "degrade_loss_ratio", "Share of messages lost in the latest window.",
			 labels, *loss, FROM_PPM);
	prom_add(s->page, "degrade_packets_total", "Messages accounted for, lost or not.", labels,
		 packets, 0);
	prom_add(s->page, "degrade_lost_packets_total", "Messages lost.", labels, lost, 0);
}

static void put_measured(const struct subject *s, const struct mp_measured *m)
{
	bool known = MP_HAS(m, MPROT_A_MEASURED_TX_LOSS);

	put_loss(s, "out", known ? &m->tx_loss : NULL, m->tx_packets, m->tx_lost);
	put_loss(s, "in", known ? &m->rx_loss : NULL, m->rx_packets, m->rx_lost);
	if (MP_HAS(m, MPROT_A_MEASURED_DELAY))
		put_scaled(s, "degrade_delay_seconds", m->delay, FROM_USEC,
			   "Mean delay to the peer and back.");
}

static void put_trigger(struct prom_page *page, const struct mp_trigger *trigger)
{
	const char *type = mp_enum_name(mp_trigger_type_names, trigger->type);
	const struct subject s = { page, "trigger", trigger->name };

	prom_add(page, "trigger_info", "The trigger's type. Always 1.",
		 PROM_LABELS(s.key, s.name, "type", type), 1, 0);
	put(&s, "trigger_failed", trigger->failed, "Whether the trigger has failed.");
	put(&s, "trigger_changes_total", count_of(trigger->change),
	    "Changes of the trigger's state.");
	if (trigger->bfd)
		put_bfd(&s, trigger);
	if (trigger->probe)
		put_probe(&s, trigger->probe);
	if (trigger->measured)
		put_measured(&s, trigger->measured);
}

static void put_path(struct prom_page *page, const struct mp_path *path)
{
	const struct subject s = { page, "path", path->name };

	put(&s, "path_failed", path->failed, "Whether the path has failed.");
	put(&s, "path_degraded", path->degraded, "Whether the path loses too many packets.");
	put(&s, "path_drained", path->drained, "Whether the path is used only as a last resort.");
	if (MP_HAS(path, MPROT_A_PATH_DAMPING))
		put(&s, "path_damped", MP_HAS(path, MPROT_A_PATH_DAMPED),
		    "Whether the path is repaired, but not trusted yet.");
	if (path->hop)
		put(&s, "path_resolved", path->hop->resolved,
		    "Whether the next hop's link-layer address is known.");
	if (MP_HAS(path, MPROT_A_PATH_PROBE))
		put_state(&s, "path_probe_state", mp_probe_state_names, path->probe,
			  "1 for the worst that the path's probes have shown.");
	put(&s, "path_changes_total", count_of(path->change), "Changes of the path's state.");
	if (!path->stats)
		return;
	put(&s, "path_packets_total", path->stats->packets, "Packets sent on the path.");
	put(&s, "path_bytes_total", path->stats->bytes,
	    "Bytes sent on the path, with labels and without link-layer headers.");
}

static void put_psc(const struct subject *s, const struct mp_psc *psc)
{
	put(s, "psc_silent", psc->silent, "Whether the far end is not heard.");
	put(s, "psc_mismatch", psc->mismatch, "Whether the ends differ in type or revertive mode.");
}

static void put_merge(const struct subject *s, const struct mp_merged *merged)
{
	put(s, "merge_delivered_packets_total", merged->delivered, "First copies passed on.");
	put(s, "merge_lost_packets_total", merged->lost, "Packets that no path brought.");
	put(s, "merge_resyncs_total", merged->resyncs, "Times that the numbering started afresh.");
	mp_for_each(missed, &merged->missed)
		prom_add(s->page, "merge_missed_packets_total",
			 "Packets that the path has not brought.",
			 PROM_LABELS(s->key, s->name, "path", missed->path ?: ""),
			 missed->packets, 0);
}

static void put_group(struct prom_page *page, const struct mp_group *group, bool protected,
		      const struct mp_path *spare)
{
	const char **backups = group->paths.items + mp_group_working(group);
	const struct subject s = { page, "group", group->name };

	put_state(&s, "group_state", mp_group_state_names, group->state,
		  "1 for the group's state.");
	mp_for_each(path, &group->paths)
		prom_add(page, "group_path_active", "1 for the path that the group has selected.",
			 PROM_LABELS(s.key, s.name, "path", *path,
				     "role", path < backups ? "working" : "backup"),
			 mp_group_uses(group, *path), 0);
	put(&s, "group_protected", protected,
	    "Whether the group would survive the failure of its active path.");
	if (spare)
		put_state(&s, "group_spare_state", mp_probe_state_names, spare->probe,
			  "1 for what probes have shown of the path that is next in line.");
	put(&s, "group_alarm", group->alarm, "Whether the group has no usable path.");
	put(&s, "group_lsps", group->lsps, "Bindings that use the group.");
	put(&s, "group_switches_total", count_of(group->last_switch),
	    "Changes of the active path.");
	put(&s, "group_looped_packets_total", group->looped,
	    "Packets left to the working path because the backup brought their like back.");
	if (group->last_switch)
		put_scaled(&s, "group_last_switch_timestamp_seconds", group->last_switch->time,
			   FROM_NSEC, "When the active path last changed, since 1970.");
	if (group->psc)
		put_psc(&s, group->psc);
	if (group->merged)
		put_merge(&s, group->merged);
}

static void put_ingress(struct prom_page *page, const struct mp_ingress *ingress)
{
	put(&(struct subject){ page, "ingress", ingress->name }, "ingress_delaying", ingress->delaying,
	    "Whether routes are being kept although their device has lost its carrier.");
}

static void put_notify(struct prom_page *page, const struct mp_notify *notify)
{
	const struct subject s = { page, "notify", notify->name };

	put(&s, "notify_failed", notify->failed, "Whether other routers are told of a failure.");
	put(&s, "notify_changes_total", count_of(notify->change), "Changes of the notify's state.");
}

static void put_daemons(struct prom_page *page, const struct mp_config *live)
{
	const struct mp_field *field = &mp_kinds[MPROT_KIND_PORT].schema->fields[MPROT_A_PORT_OWNER];
	bool owners[UINT8_MAX + 1];
	struct mp_error why;

	owners_with_daemons(live, owners);
	for (size_t owner = 0; owner < ARRAY_SIZE(owners); owner++)
		if (owners[owner])
			put(&(struct subject){ page, "owner", MP_VALUE(field, owner) }, "daemon_up",
			    daemon_is_at_work(live, owner, &why),
			    "Whether the program that keeps this owner's objects is at work.");
}

struct gathering {
	struct prom_page page;
	struct mp_config live;
	struct stock stock;
	struct verdicts verdicts;
};

static void see_binding(struct mp_object *obj, void *ctx)
{
	struct gathering *g = ctx;
	const struct mp_lsp *lsp = &obj->lsp;
	struct subject s = { &g->page, "dev", lsp->dev };
	char label[MP_TEXT_SIZE];

	verdicts_see_binding(&g->verdicts, lsp);
	if (!lsp->stats)
		return;
	if (!lsp->dev)
		s = (struct subject){ &g->page, "label", mp_key_text(label, obj) };
	put(&s, "lsp_packets_total", lsp->stats->packets, "Packets that entered the binding.");
	put(&s, "lsp_bytes_total", lsp->stats->bytes,
	    "Bytes that entered the binding, without link-layer headers.");
}

static int fill(struct gathering *g)
{
	const struct mp_config *live = &g->live;
	struct prom_page *page = &g->page;
	int ret = cli_fetch_named(&g->live);

	if (ret)
		return ret;

	/* Bindings may come and go during a long dump. Each counter stands by itself. */
	verdicts_start(&g->verdicts, live, &g->stock);
	ret = mp_dump_once(cli_client(), MPROT_KIND_LSP, see_binding, g);
	if (ret)
		return ret;
	verdicts_finish(&g->verdicts);

	put_daemons(page, live);
	mp_for_each_entry(entry, live, MPROT_KIND_NET)
		put_net(page, &entry->obj->net);
	mp_for_each_entry(entry, live, MPROT_KIND_PORT)
		put_port(page, &entry->obj->port);
	mp_for_each_entry(entry, live, MPROT_KIND_TRIGGER)
		put_trigger(page, &entry->obj->trigger);
	mp_for_each_entry(entry, live, MPROT_KIND_PATH)
		put_path(page, &entry->obj->path);
	mp_for_each_entry(entry, live, MPROT_KIND_GROUP)
		put_group(page, &entry->obj->group, !g->verdicts.reasons[entry->id],
			  probed_spare(live, &entry->obj->group));
	mp_for_each_entry(entry, live, MPROT_KIND_NOTIFY)
		put_notify(page, &entry->obj->notify);
	mp_for_each_entry(entry, live, MPROT_KIND_INGRESS)
		put_ingress(page, &entry->obj->ingress);
	return 0;
}

enum mp_status run_metrics(const struct command *cmd, struct mp_parser *p)
{
	struct gathering g = { 0 };
	int ret;

	if (!mp_take_end(p))
		return cli_syntax_error(cmd, p);
	ret = fill(&g);
	prom_finish(&g.page, ret ? NULL : stdout);
	verdicts_free(&g.verdicts);
	stock_free(&g.stock);
	mp_config_free(&g.live);
	return ret ? cli_refused(cli_client()) : MP_STATUS_OK;
}
