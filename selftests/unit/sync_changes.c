// SPDX-License-Identifier: GPL-2.0-only
/*
 * mplsprot-sync works on changes. Here a random router changes in every way that it can, and after
 * each round a model of the module must hold what a new process would work out from nothing.
 */
#include <arpa/inet.h>

#include "binding.h"
#include "check.h"
#include "config/diff.h"
#include "follow.h"
#include "grammar/format.h"
#include "grammar/parse.h"
#include "sync_igp.h"

#define STORIES		24
#define CHANGES		150
#define DEVICES		3
#define LABELS		10
#define FIRST		(MP_PAGE_LABELS - LABELS / 2)
#define MAX_HOPS	2
#define MAX_ROUNDS	6
#define SECOND		1000000

struct label {
	uint32_t count;		/* of its route's next hops */
	struct route_hop hops[MAX_HOPS];
};

struct world {
	struct label labels[LABELS];
	struct layout layout;
	bool renamed[DEVICES], no_input[DEVICES], no_subnet[DEVICES];
	bool frr_answers, refusing;
	void (*in_mid_round)(struct world *w);	/* happens once, after the steps of a round */
	const char *file;
	uint64_t now;

	struct mp_config module;
	struct wanted daemon;
};

static struct {
	unsigned int partial_rounds, refusals, verdicts[DEFEATED + 1];
} seen;

static const char *const files[] = {
	"frr\nlinger 3s",
	"frr\ndetect bfd\nlinger 3s",
	"frr\nneighbour dev eth1 via 192.0.2.17 bypass dev eth2 via 192.0.2.33 push 9000\nwtr 1s",
	"neighbour dev eth1 via 192.0.2.17 bypass dev eth2 via 192.0.2.33 push 9000\n"
	"neighbour dev eth2 via 192.0.2.33 bypass dev eth3 via 192.0.2.49 detect bfd\nlinger 2s",
};

/* What the operator may add. Some of it is in the way. */
static const char *const operators[] = {
	"port eth1",
	"trigger mine bfd dev eth2 via 192.0.2.33 interval 50ms",
	"trigger sync:eth1:192.0.2.17 manual",
	"trigger sync:eth2:192.0.2.33/9000 manual",
	"path sync:eth2:192.0.2.33 local",
	"path sync:eth3:192.0.2.49 local",
	"lsp 1020 group own pop",
	"lsp 1025 group own pop",
};

static bool one_in(uint32_t n)
{
	return !check_random_below(n);
}

static const char *device_name(const struct world *w, int index)
{
	static const char *const names[][DEVICES] = { { "eth1", "eth2", "eth3" }, { "a", "b", "c" } };

	return names[w->renamed[index - 1]][index - 1];
}

/* Now and then the address is one of another link's subnet, as on an unnumbered link. */
static struct route_hop random_hop(uint32_t segment)
{
	struct route_hop hop = { .index = 1 + check_random_below(DEVICES) };
	int subnet = one_in(8) ? 1 + (int)check_random_below(DEVICES) : hop.index;

	hop.next.to.family = AF_INET;
	hop.next.to.v4.s_addr = htonl(0xc0000201 + 16 * subnet);
	if (!one_in(4))
		stack_add(&hop.next.labels, one_in(4) ? 16 + check_random_below(3) : label_at(hop.index, segment));
	return hop;
}

static struct mpls_route *route_now(const struct world *w, uint32_t i)
{
	const struct label *label = &w->labels[i];
	struct mpls_route *route;

	if (!label->count)
		return NULL;
	route = calloc(1, sizeof(*route) + sizeof(label->hops));
	route->label = FIRST + i;
	route->count = label->count;
	memcpy(route->hops, label->hops, sizeof(label->hops));
	return route;
}

static void tell_routes(const struct world *w, struct wanted *to)
{
	struct mpls_routes routes = { 0 };

	for (uint32_t i = 0; i < LABELS; i++)
		routes_swap(&routes, FIRST + i, route_now(w, i));
	follow_routes(to, &routes);
}

static void tell_interfaces(const struct world *w, struct wanted *to)
{
	struct interfaces ifs = { 0 };

	for (int i = 1; i <= DEVICES; i++) {
		struct interface *interface = mp_append(&ifs.arena, &ifs.all);
		struct subnet subnet = { .index = i, .length = 28, .prefix.family = AF_INET };

		*interface = (struct interface){ .index = i, .mpls_input = !w->no_input[i - 1] };
		stpcpy(interface->name, device_name(w, i));
		subnet.prefix.v4.s_addr = htonl(0xc0000200 + 16 * i);
		subnet.own = subnet.prefix;
		subnet.own.v4.s_addr |= htonl(2);
		if (!w->no_subnet[i - 1])
			*mp_append(&ifs.arena, &ifs.subnets) = subnet;
	}
	follow_interfaces(to, &ifs);
}

/* FRR has not heard that a device was renamed. */
static void tell_frr(const struct world *w, struct wanted *to)
{
	static const char *const devices[] = { "eth1", "eth2", "eth3" };
	struct igp igp = { 0 };

	if (!w->frr_answers || !to->survey.settings.frr)
		return;
	make_igp(&igp, &w->layout, devices, FIRST);
	follow_igp(to, &igp);
}

static void tell_settings(const struct world *w, struct wanted *to)
{
	FILE *file = fmemopen((void *)w->file, strlen(w->file), "r");
	struct mp_report report = { .to = stdout, .name = "# file" };
	struct settings settings;

	CHECK(settings_read(&settings, file, &report));
	fclose(file);
	follow_settings(to, &settings);
	tell_frr(w, to);
}

static void start(const struct world *w, struct wanted *wanted)
{
	*wanted = (struct wanted){ .have = &w->module, .may_linger = true };
	tell_settings(w, wanted);
	tell_interfaces(w, wanted);
	tell_routes(w, wanted);
}

static void put(struct world *w, const struct mp_object *obj)
{
	struct mp_error err;
	const struct mp_entry *entry = mp_config_put(&w->module, obj, &err);

	CHECK_MSG(entry, "%s", err.text);
	follow_object(&w->daemon, entry);
}

static void delete(struct world *w, const struct mp_entry *entry)
{
	mp_config_remove(&w->module, entry);
	follow_object(&w->daemon, entry);
}

static void set_owners(struct mp_object *obj, bool operator, bool sync)
{
	static uint8_t both[] = { MPROT_OWNER_OPERATOR, MPROT_OWNER_SYNC };
	struct mp_bytes *several = obj->kind == MPROT_KIND_PORT ? &obj->port.owners :
								  &obj->trigger.owners;

	mp_field_clear(&mp_kinds[obj->kind].schema->fields[mp_kinds[obj->kind].owner], obj);
	if (!operator)
		mp_set_owner(obj, MPROT_OWNER_SYNC);
	*several = (struct mp_bytes){ both, operator && sync ? 2 : 0 };
}

/* As the module would carry it out, by the rules for several owners. */
static void take_step(struct world *w, const struct mp_step *step, struct mp_arena *arena)
{
	const struct mp_entry *present = mp_config_match(&w->module, step->to ?: step->from);
	bool shared = present && mp_entry_has_owner(present, MPROT_OWNER_OPERATOR);
	struct mp_object obj;

	CHECK_MSG(!shared || (present->obj && mp_is_shareable(present->obj)),
		  "a step changes an object of the operator's");
	if (shared) {
		obj = *present->obj;
		set_owners(&obj, true, step->to);
		return put(w, &obj);
	}
	if (!step->to)
		return delete(w, present);

	mp_entry_read(step->to, &obj, arena);
	if (obj.kind == MPROT_KIND_GROUP && present)
		obj.group.active = present->obj->group.active;
	put(w, &obj);
}

static void make_diff(const struct wanted *wanted, struct mp_diff *diff)
{
	struct mp_config have, want;
	struct mp_error err;

	*diff = (struct mp_diff){ .owner = MPROT_OWNER_SYNC };
	wanted_views(wanted, &have, &want);
	CHECK_MSG(mp_diff_make(diff, &have, &want, &err), "%s", err.text);
}

static void run_round(struct world *w)
{
	struct mp_diff diff;
	bool refused = false;

	wanted_start_round(&w->daemon, w->now);
	make_diff(&w->daemon, &diff);
	seen.partial_rounds += diff.steps.count && w->daemon.labels.count < LABELS / 2;
	mp_for_each(step, &diff.steps) {
		if (w->refusing && one_in(3))
			refused = true;
		else
			take_step(w, step, &diff.interim.arena);
	}
	seen.refusals += refused;
	mp_diff_free(&diff);
	if (w->in_mid_round)
		w->in_mid_round(w);
	w->in_mid_round = NULL;
	wanted_end_round(&w->daemon, refused);
	mp_config_compact(&w->module);
}

static void settle(struct world *w)
{
	int rounds = 0;

	w->refusing = one_in(6);
	do {
		CHECK_MSG(rounds++ < MAX_ROUNDS, "it does not come to rest");
		run_round(w);
		w->refusing = false;
	} while (wanted_is_touched(&w->daemon));
}

static void fail_on_step(const struct mp_step *step)
{
	struct mp_arena arena = { 0 };
	struct mp_object obj;

	mp_entry_read(step->to ?: step->from, &obj, &arena);
	printf("# %s: ", step->to ? "missing" : "left over");
	mp_format_line(stdout, &obj);
	FAIL("a full computation would change the module");
}

static void compare_with_a_new_process(struct world *w)
{
	static struct wanted fresh;
	struct mp_diff diff;

	start(w, &fresh);
	/* A new process cannot know since when a neighbour has been gone, or an ingress left over. */
	mp_for_each(leftover, &w->daemon.leftovers.all)
		*mp_append(&fresh.leftovers.arena, &fresh.leftovers.all) = *leftover;
	mp_for_each(known, &w->daemon.neighbours.all)
		*mp_append(&fresh.neighbours.arena, &fresh.neighbours.all) = *known;
	wanted_start_round(&fresh, w->now);
	make_diff(&fresh, &diff);
	if (diff.steps.count)
		fail_on_step(diff.steps.items);
	mp_diff_free(&diff);

	for (uint32_t a = 0, b = 0;; a++, b++) {
		const struct outcome *kept = wanted_outcome_from(&w->daemon, &a);
		const struct outcome *new = wanted_outcome_from(&fresh, &b);

		CHECK_EQ(a, b);
		if (!kept)
			break;
		/* Nor can it know that a label without a route had a new one meanwhile. */
		CHECK(kept->verdict == new->verdict || (kept->verdict == HELD && new->verdict == LINGERING) ||
		      (kept->verdict == SETTLING && !route_of(&fresh.survey.routes, a)));
		fresh.exposed += kept->verdict == SETTLING && new->verdict == BRIDGED;
		seen.verdicts[kept->verdict]++;
		/* A new process cannot know since when. */
		if (kept->verdict == LINGERING)
			CHECK(w->now < w->daemon.deadline &&
			      w->daemon.deadline <= kept->since + fresh.survey.settings.linger);
	}
	CHECK_EQ(w->daemon.protected, fresh.protected);
	CHECK_EQ(w->daemon.exposed, fresh.exposed);
	wanted_free(&fresh);
}

static void change_frr(struct world *w)
{
	w->layout.neighbours = DEVICES;
	shuffle_link(&w->layout, check_random_below(DEVICES));
	tell_frr(w, &w->daemon);
}

static void change_route(struct world *w, uint32_t i)
{
	struct label *label = &w->labels[i];

	label->count = one_in(4) ? 0 : one_in(4) ? MAX_HOPS : 1;
	for (uint32_t j = 0; j < label->count; j++)
		label->hops[j] = random_hop(i);
	/* Or its event is lost. */
	if (one_in(10))
		tell_routes(w, &w->daemon);
	else
		follow_route(&w->daemon, FIRST + i, route_now(w, i));
	if (one_in(8))
		change_frr(w);
}

static void change_interface(struct world *w)
{
	bool *settings[] = { w->renamed, w->no_input, w->no_subnet };

	settings[check_random_below(ARRAY_SIZE(settings))][check_random_below(DEVICES)] = one_in(3);
	tell_interfaces(w, &w->daemon);
}

static const struct mp_entry *random_entry(const struct world *w, enum mprot_kind kind)
{
	const struct mp_entries *named = &w->module.named[kind];

	if (kind == MPROT_KIND_LSP)
		return mp_config_label(&w->module, FIRST + check_random_below(LABELS));
	return named->count ? named->items[check_random_below(named->count)] : NULL;
}

static void switch_group(struct world *w)
{
	const struct mp_entry *entry = random_entry(w, MPROT_KIND_GROUP);
	struct mp_object obj;
	struct mp_error err;

	if (!entry)
		return;
	obj = *entry->obj;
	obj.group.active = obj.group.paths.items[one_in(4) ? 0 : obj.group.paths.count - 1];
	follow_state(&w->daemon, mp_config_put(&w->module, &obj, &err));
}

/* The module refuses a second session with a neighbour. */
static bool clashes(const struct world *w, const struct mp_object *obj)
{
	if (obj->kind != MPROT_KIND_TRIGGER || !mp_is_shareable(obj))
		return false;
	mp_for_each_entry(entry, &w->module, MPROT_KIND_TRIGGER)
		if (mp_is_shareable(entry->obj) && strcmp(mp_name(entry->obj), mp_name(obj)) &&
		    !mp_bfd_key_cmp(&entry->obj->trigger, &obj->trigger))
			return true;
	return false;
}

/* Adds one of the operator's objects or, if the operator has it, deletes it. */
static void toggle(struct world *w, const char *text)
{
	char *line = strdupa(text);
	struct mp_arena arena = { 0 };
	char *words[16], **word = words;
	const struct mp_entry *present;
	struct mp_object obj = { 0 };
	struct mp_error err;
	struct mp_parser p = { .word = words, .arena = &arena, .err = &err };

	while ((*word++ = strsep(&line, " ")))
		;
	CHECK(mp_take_choice(&p, mp_kind_names, &obj.kind) && mp_parse_object(&p, &obj));
	present = mp_name(&obj) ? mp_config_find(&w->module, obj.kind, mp_name(&obj)) :
				  mp_config_label(&w->module, obj.lsp.label);
	if (mp_is_shareable(&obj) && present && mp_entry_has_owner(present, MPROT_OWNER_SYNC))
		set_owners(&obj, present->owner == MPROT_OWNER_SYNC, true);
	if (present && !mp_entry_has_other_owner(present, MPROT_OWNER_OPERATOR))
		delete(w, present);
	else if (!clashes(w, &obj))
		put(w, &obj);
	mp_arena_free(&arena);
}

static void operate(struct world *w)
{
	toggle(w, operators[check_random_below(ARRAY_SIZE(operators))]);
}

static void delete_by_hand(struct world *w)
{
	const struct mp_entry *entry = random_entry(w, one_in(3) ? MPROT_KIND_PORT : MPROT_KIND_LSP);

	if (entry)
		delete(w, entry);
}

/* Only the module's events are read within a round. */
static void change_module(struct world *w)
{
	static void (*const changes[])(struct world *w) = { operate, delete_by_hand, switch_group };

	do
		changes[check_random_below(ARRAY_SIZE(changes))](w);
	while (one_in(2));
}

static void change_something(struct world *w)
{
	uint32_t i = check_random_below(LABELS), dice = check_random_below(100);

	if (dice < 40) {
		change_route(w, i);
	} else if (dice < 50) {
		change_frr(w);
	} else if (dice < 70) {
		switch_group(w);
	} else if (dice < 80) {
		w->now += check_random_below(3 * SECOND);
	} else if (dice < 87) {
		operate(w);
	} else if (dice < 91) {
		delete_by_hand(w);
	} else if (dice < 95) {
		change_interface(w);
	} else if (dice < 98) {
		w->frr_answers = !one_in(3);
		wanted_free(&w->daemon);
		start(w, &w->daemon);
	} else {
		w->file = files[check_random_below(ARRAY_SIZE(files))];
		tell_settings(w, &w->daemon);
	}
}

TEST(changes_come_to_what_a_full_computation_gives)
{
	static const enum verdict wanted_verdicts[] = {
		PROTECTED, OPERATORS, NO_BYPASS, FRR_UNREAD, NOT_IN_FRR, NO_BACKUP, NO_INTERFACE,
		NAME_TAKEN, LINGERING, HELD, SETTLING, BRIDGED,
	};
	static struct world w;

	for (int story = 0; story < STORIES; story++) {
		memset(&w, 0, sizeof(w));
		w.file = files[story % ARRAY_SIZE(files)];
		w.frr_answers = true;
		w.layout = (struct layout){ DEVICES, { 1, 1, 1 }, { { 1, 2, 1 }, { 2, 1, 1 }, { 2, 2, 2 } } };
		start(&w, &w.daemon);
		for (int change = 0; change < CHANGES; change++) {
			do
				change_something(&w);
			while (one_in(3));
			w.in_mid_round = one_in(3) ? change_module : NULL;
			settle(&w);
			compare_with_a_new_process(&w);
		}
		wanted_free(&w.daemon);
		mp_config_free(&w.module);
	}

	CHECK(seen.partial_rounds > STORIES * CHANGES / 10 && seen.refusals > STORIES);
	for (size_t i = 0; i < ARRAY_SIZE(wanted_verdicts); i++)
		CHECK_MSG(seen.verdicts[wanted_verdicts[i]], "no label had verdict %d", wanted_verdicts[i]);
}

static void protect_every_label(struct world *w)
{
	struct route_hop hop = { .index = 1, .next.to.family = AF_INET };

	hop.next.to.v4.s_addr = htonl(0xc0000211);
	for (uint32_t i = 0; i < LABELS; i++)
		w->labels[i] = (struct label){ .count = 1, .hops = { hop } };
	w->file = files[ARRAY_SIZE(files) - 1];
	start(w, &w->daemon);
	settle(w);
	CHECK_EQ(w->module.labels, LABELS);
}

static void delete_first_binding(struct world *w)
{
	delete(w, mp_config_label(&w->module, FIRST));
}

TEST(label_that_is_freed_in_mid_round_gets_its_binding)
{
	struct mp_arena arena = { 0 };
	static struct world w;
	struct mp_object obj;

	protect_every_label(&w);
	mp_entry_read(mp_config_label(&w.module, FIRST), &obj, &arena);
	mp_set_owner(&obj, MPROT_OWNER_OPERATOR);
	put(&w, &obj);
	w.in_mid_round = delete_first_binding;
	run_round(&w);
	run_round(&w);
	CHECK_EQ(w.module.labels, LABELS);
	mp_arena_free(&arena);
	wanted_free(&w.daemon);
	mp_config_free(&w.module);
}

static int count_holding_ingresses(const struct world *w)
{
	int count = 0;

	mp_for_each_entry(entry, &w->module, MPROT_KIND_INGRESS)
		count += !!entry->obj->ingress.hold_with;
	return count;
}

/* Both prefixes of the first far router. They are behind neighbour 1, and 2 reaches them through us. */
static const uint32_t looping_segments[] = { DEVICES, DEVICES + FAR_ROUTERS };

static void hold_two_labels(struct world *w)
{
	w->layout = (struct layout){ DEVICES, { 1, 1 }, { { 1 }, { 4 } } };
	w->frr_answers = true;
	w->file = *files;
	for (int i = 0; i < 2; i++) {
		struct route_hop hop = { .index = 1, .next.to = neighbour_at(1, "") };

		stack_add(&hop.next.labels, label_at(1, looping_segments[i]));
		w->labels[looping_segments[i]] = (struct label){ .count = 1, .hops = { hop } };
	}
	start(w, &w->daemon);
	settle(w);
	CHECK_EQ(count_holding_ingresses(w), 2);
}

TEST(no_hold_overrides_the_operators_ingress)
{
	static struct world w;

	hold_two_labels(&w);
	toggle(&w, "ingress mine dev eth2 via 192.0.2.33 label 4003 group own pop");
	settle(&w);
	CHECK_EQ(count_holding_ingresses(&w), 1);
	wanted_free(&w.daemon);
	mp_config_free(&w.module);
}

TEST(holding_ingress_goes_with_its_binding_though_the_group_stays)
{
	static struct world w;

	hold_two_labels(&w);
	for (int i = 0; i < 2; i++) {
		w.labels[looping_segments[i]].count = 0;
		tell_routes(&w, &w.daemon);
		settle(&w);
		w.now += ZEBRA_BRIDGE / 2;
	}
	settle(&w);
	CHECK_EQ(w.module.labels, 1);
	CHECK_EQ(count_holding_ingresses(&w), 1);
	wanted_free(&w.daemon);
	mp_config_free(&w.module);
}

TEST(one_changed_route_is_a_round_of_one_label)
{
	static struct world w;

	protect_every_label(&w);
	stack_add(&w.labels[3].hops->next.labels, 500);
	tell_routes(&w, &w.daemon);
	wanted_start_round(&w.daemon, w.now);
	CHECK_EQ(w.daemon.labels.count, 1);
	CHECK(!w.daemon.shared_in_round && !wanted_is_installed(&w.daemon, FIRST + 3));
	wanted_free(&w.daemon);
	mp_config_free(&w.module);
}
