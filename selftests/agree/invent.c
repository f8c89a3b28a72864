// SPDX-License-Identifier: GPL-2.0-only
/*
 * The limits come from the UAPI header and the RFCs, and never from the tool's
 * schema, which is what is on trial. The schema only says which options there are.
 */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "invent.h"
#include "module/codec.h"
#include "triggers/trigger.h"

#define HEAD_END	"head"
#define PICK(array)	((array)[below(ARRAY_SIZE(array))])

static const struct inventory *file;
static struct mp_arena *memory;

static uint32_t below(uint32_t n)
{
	return n ? random() % n : 0;
}

static bool chance(uint32_t one_in)
{
	return !below(one_in);
}

/* True if it should be, but now and then the opposite. */
static bool mostly(bool should)
{
	return should != chance(25);
}

static uint32_t near(uint32_t limit)
{
	return limit - 1 + below(3);
}

/* Few as a rule; now and then as many as are allowed, or one more or less. */
static uint32_t how_many(uint32_t usual, uint32_t limit)
{
	return chance(8) ? near(limit) : usual;
}

static const char *numbered(enum mprot_kind kind, uint32_t number)
{
	char *name = mp_alloc(memory, 32);

	sprintf(name, "%s%u", mp_kind_names[kind], number);
	return name;
}

static const char *new_name(enum mprot_kind kind)
{
	static const char *const odd[] = { "-a", "a-", "_.:@/+", "a%", "a,", "a=", "a\xe9", "0" };

	if (chance(40))
		return memset(mp_alloc(memory, MPROT_MAX_NAME + 2), 'n', near(MPROT_MAX_NAME));
	return chance(30) ? PICK(odd) : numbered(kind, file->count[kind] - chance(40));
}

static const char *old_name(enum mprot_kind kind)
{
	return numbered(kind, chance(60) ? file->count[kind] : below(file->count[kind]));
}

/* From a random one on, so that they seldom repeat. */
static void old_names(struct mp_names *names, enum mprot_kind kind, uint32_t count)
{
	uint32_t first = below(file->count[kind]);

	for (uint32_t i = 0; i < count; i++)
		*mp_append(memory, names) = chance(60) || !file->count[kind] ? old_name(kind) :
					    numbered(kind, (first + i) % file->count[kind]);
}

/* Head-ends have names of their own, so that none takes that of a device in use. */
static const char *device(bool may_be_head_end)
{
	static const char *const usual[] = { "lo", "a", "b" };
	static const char *const odd[] = {
		"fifteen-letters", "sixteen--letters", "a%d", "%", ".", "..", "...", "a/b", "a:1",
		"a b", "a\xa0", "a\x85", "\xff#\\", "\x7f",
	};

	if (may_be_head_end && file->has_head_end && chance(10))
		return HEAD_END;
	return chance(12) ? PICK(odd) : PICK(usual);
}

static uint32_t label(void)
{
	static const uint32_t edges[] = { 0, 1, 2, 3, 4, 13, 15, MP_LABEL_MAX, MP_LABEL_MAX + 1 };

	return chance(8) ? PICK(edges) : MP_LABEL_MIN + below(6);
}

static void stack(struct mp_labels *labels)
{
	uint32_t count = chance(4) ? near(MPROT_MAX_LABELS / 2) : how_many(1, MPROT_MAX_LABELS);

	*mp_append(memory, labels) = label();
	while (labels->count < count)
		*mp_append(memory, labels) = MP_LABEL_MIN;
}

static struct mp_hop *hop(bool via, bool push, bool may_be_head_end)
{
	static const char *const usual[] = { "192.0.2.1", "192.0.2.2", "2001:db8::1", "fe80::1" };
	static const char *const odd[] = {
		"0.0.0.0", "0.0.0.1", "127.0.0.1", "223.255.255.255", "224.0.0.0", "239.255.255.255",
		"240.0.0.0", "255.255.255.254", "255.255.255.255", "::", "::1", "::192.0.2.1",
		"::ffff:192.0.2.1", "::ffff:0:0", "::fffe:0:1", "::1:ffff:0:1", "fc00::1", "fec0::1",
		"feff::1", "ff00::", "ff02::1",
	};
	const char *address = chance(6) ? PICK(odd) : PICK(usual);
	struct mp_hop *made = mp_alloc(memory, sizeof(*made));
	void *bytes = mp_alloc(memory, sizeof(struct in6_addr));

	made->dev = device(may_be_head_end);
	/* Only the documentation's addresses go on a device that exists. */
	if (!strcmp(made->dev, "lo"))
		address = PICK(usual);
	if (via && inet_pton(AF_INET, address, bytes) == 1)
		made->via4 = bytes;
	else if (via && inet_pton(AF_INET6, address, bytes) == 1)
		made->via6 = bytes;
	if (push)
		stack(&made->push);
	return made;
}

static uint32_t option_value(const struct mp_field *field)
{
	static const uint32_t times[] = {
		1, MPROT_MIN_CARRIER_POLL, MPROT_MIN_NOTIFY_INTERVAL, MPROT_MIN_PSC_RAPID,
		MPROT_MIN_BFD_INTERVAL, MPROT_MIN_PROBE_INTERVAL, MPROT_MIN_TIMEOUT, MPROT_MIN_RESYNC,
		MPROT_MAX_PSC_RAPID, MPROT_MIN_PSC_REFRESH, 1000000, 20000000, 21000000,
		MPROT_MAX_BFD_INTERVAL, MPROT_MAX_TIME, MPROT_MIN_LOSS_WINDOW, 500000,
	};
	static const uint32_t losses[] = { MPROT_MIN_LOSS, 1000, 10000, 50000, MPROT_MAX_LOSS };
	static const uint32_t bytes[] = { 1, 3, 9, 16, 28, 31, UINT8_MAX };
	static const uint32_t shorts[] = { 1, 3784, 0x7ff8, 0x7fff, UINT16_MAX };
	static const uint32_t words[] = { 1, MPROT_MIN_WINDOW, MPROT_MAX_WINDOW, UINT32_MAX };
	uint32_t names = 0;

	if (field->type == MP_ENUM) {
		while (field->names[names])
			names++;
		return below(names);
	}
	if (field->type == MP_PERCENT)
		return near(PICK(losses));
	return near(field->type == MP_TIME ? PICK(times) : field->size == 1 ? PICK(bytes) :
		    field->size == 2 ? PICK(shorts) : PICK(words));
}

static bool is_out_of_place(const struct mp_field *field, const struct mp_object *obj)
{
	if (obj->kind == MPROT_KIND_TRIGGER &&
	    !(mp_trigger_type(&obj->trigger)->options & MP_BIT(field->attr)))
		return true;
	return field->option->only && !field->option->only->holds(obj);
}

/* A key's number is the attribute before it. */
static void add_keys(struct mp_object *obj)
{
	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		struct mp_bytes *key = &MP_MEMBER(struct mp_bytes, field, obj);

		if (field->type != MP_SECRET ||
		    !mostly(strcmp(field->name, "key") ? mp_field_present(field - 1, obj) :
							 !!mp_auth_of(obj)))
			continue;
		key->count = chance(2) ? 1 : near(chance(2) ? MPROT_MAX_KEY : MPROT_MAX_HMAC_KEY);
		key->items = memset(mp_alloc(memory, key->count), below(256), key->count);
	}
}

/* To the module these times are absent if they are 0. A file has to leave them out. */
static void leave_out_zeros(struct mp_object *obj)
{
	if (obj->kind == MPROT_KIND_INGRESS && !obj->ingress.carrier_delay)
		obj->ingress.has &= ~MP_BIT(MPROT_A_INGRESS_CARRIER_DELAY);
	if (obj->kind == MPROT_KIND_LSP && !obj->lsp.hold)
		obj->lsp.has &= ~MP_BIT(MPROT_A_BINDING_HOLD);
	if (obj->kind == MPROT_KIND_LSP && !obj->lsp.bridge)
		obj->lsp.has &= ~MP_BIT(MPROT_A_BINDING_BRIDGE);
	if (obj->kind == MPROT_KIND_LSP && !obj->lsp.settle)
		obj->lsp.has &= ~MP_BIT(MPROT_A_BINDING_SETTLE);
}

/* Those that the tool thinks out of place come too, but seldom. */
static void add_options(struct mp_object *obj)
{
	mp_for_each_field(field, mp_kinds[obj->kind].schema) {
		const struct mp_option *option = field->option;

		if (!option || !chance(is_out_of_place(field, obj) ? 60 :
				       mp_field_is_number(field) ? 3 : 10))
			continue;
		if (field->type == MP_FLAG)
			MP_MEMBER(bool, field, obj) = true;
		else if (field->type == MP_STRING)
			MP_MEMBER(const char *, field, obj) = old_name(MPROT_KIND_TRIGGER);
		else if (field->type == MP_IPV4)
			MP_MEMBER(void *, field, obj) = mp_copy(memory, &(uint32_t){ below(2) }, 4);
		else
			mp_field_set(field, obj, option_value(field));
	}
	leave_out_zeros(obj);
	add_keys(obj);
}

static struct mp_mep *mep(void)
{
	return mp_copy(memory, &(struct mp_mep){ .node.s_addr = below(8) }, sizeof(struct mp_mep));
}

static void invent_trigger(struct mp_object *obj)
{
	uint32_t type = chance(3) ? MPROT_TRIGGER_TYPE_BFD : below(MPROT_TRIGGER_TYPE_DEGRADE + 1);
	bool bfd = type == MPROT_TRIGGER_TYPE_BFD, fis = type == MPROT_TRIGGER_TYPE_FIS;
	bool carrier = type == MPROT_TRIGGER_TYPE_CARRIER, probe = type == MPROT_TRIGGER_TYPE_PROBE;
	bool session = bfd || type == MPROT_TRIGGER_TYPE_DEGRADE;
	bool in = session || fis ? chance(2) : !carrier && !probe && type != MPROT_TRIGGER_TYPE_MANUAL &&
					       type != MPROT_TRIGGER_TYPE_TRAFFIC;
	struct mp_trigger *t = &obj->trigger;

	t->name = new_name(obj->kind);
	t->type = type;
	t->has = MP_BIT(MPROT_A_TRIGGER_TYPE) | mostly(in) * MP_BIT(MPROT_A_TRIGGER_IN) |
		 mostly(fis && !in) * MP_BIT(MPROT_A_TRIGGER_LABEL);
	t->in = MP_HAS(t, MPROT_A_TRIGGER_IN) ? label() : 0;
	t->label = label();
	t->udp = mostly(bfd && !in && chance(2));
	t->multihop = t->udp && chance(2);
	if (mostly(session || probe || carrier || (fis && !in)))
		t->hop = hop(mostly(!carrier), probe ? chance(2) : mostly(session && in), false);
	if (mostly(probe)) {
		const struct mp_hop *from = hop(true, false, false);

		t->from4 = from->via4;
		t->from6 = from->via6;
	}
	if ((bfd || probe) && chance(t->udp || probe ? 3 : 40)) {
		const struct mp_hop *source = hop(true, false, false);

		t->src4 = source->via4;
		t->src6 = source->via6;
	}
	if (bfd && chance(4)) {
		t->mep = mep();
		t->peer_mep = mostly(true) ? mep() : NULL;
	}
	add_options(obj);
}

static void invent_path(struct mp_object *obj)
{
	struct mp_path *path = &obj->path;

	path->name = new_name(obj->kind);
	path->local = chance(5);
	if (mostly(!path->local))
		path->hop = hop(mostly(true), chance(2), true);
	old_names(&path->triggers, MPROT_KIND_TRIGGER, how_many(below(2), MPROT_MAX_TRIGGERS));
	add_options(obj);
}

static void invent_group(struct mp_object *obj)
{
	struct mp_group *group = &obj->group;
	bool psc = chance(3);

	group->name = new_name(obj->kind);
	old_names(&group->paths, MPROT_KIND_PATH,
		  how_many(mostly(psc) ? 2 : 1 + below(3), MPROT_MAX_PATHS));
	group->merge = chance(psc ? 20 : 4);
	if (group->paths.count > 1 && chance(5)) {
		group->has |= MP_BIT(MPROT_A_GROUP_SHARED);
		group->shared = 2 + below(group->paths.count - 1);
	}
	if (mostly(group->merge)) {
		group->has |= MP_BIT(MPROT_A_GROUP_SEQUENCE);
		group->sequence = chance(2) ? 16 : 28;
	}
	if (psc) {
		group->has |= MP_BIT(MPROT_A_GROUP_PSC_IN);
		group->psc_in = label() ?: 1;
		if (!chance(3))
			stack(&group->psc_push);
		/* They share their limit with the backup's labels, which are one as a rule. */
		for (uint32_t most = chance(2) * near(MPROT_MAX_LABELS); group->psc_push.count < most;)
			*mp_append(memory, &group->psc_push) = MP_LABEL_MIN;
	}
	add_options(obj);
}

static void fill_map(struct mp_map *map, uint32_t count)
{
	while (map->count < count) {
		struct mp_pair pair = { 100 + map->count, MP_LABEL_MIN };

		*mp_append(memory, map) = pair;
	}
}

static struct mp_action *add_action(struct mp_branch *branch, uint32_t type)
{
	struct mp_action *action = mp_append(memory, &branch->actions);

	action->has = MP_BIT(MPROT_A_ACTION_TYPE);
	action->type = type;
	return action;
}

static void invent_action(struct mp_branch *branch, const char *on)
{
	struct mp_action *action = add_action(branch, below(MPROT_ACTION_TYPE_KERNEL + 1));
	uint32_t inner = mostly(action->type <= MPROT_ACTION_TYPE_POP) ? below(6) : 0;

	action->on = on;
	if (action->type == MPROT_ACTION_TYPE_AS)
		stack(&action->labels);
	action->inner_swap = label();
	action->inner_push = label();
	if (inner == 1)
		action->has |= MP_BIT(MPROT_A_ACTION_INNER_SWAP);
	if (inner == 2)
		action->has |= MP_BIT(MPROT_A_ACTION_INNER_PUSH);
	if (inner == 3)
		*mp_append(memory, &action->inner_map) = (struct mp_pair){ label(), label() };
}

static struct mp_branch *add_branch(struct mp_lsp *lsp)
{
	struct mp_branch *branch = mp_append(memory, &lsp->branches);

	branch->group = lsp->branches.items->group ?: old_name(MPROT_KIND_GROUP);
	return branch;
}

static uint32_t size_of(const struct mp_object *obj)
{
	struct nl_msg *msg = mp_need(nlmsg_alloc_size(2 * MPROT_MAX_BINDING_SIZE));
	uint32_t size;

	mp_encode(msg, mp_kinds[obj->kind].schema, obj, MP_CONFIG);
	size = nlmsg_datalen(nlmsg_hdr(msg));
	nlmsg_free(msg);
	return size;
}

/* Pads a binding to as many branches, pairs or bytes as it may have, or one step more or less. */
static void make_large(struct mp_object *obj)
{
	uint32_t size = 4 * near(MPROT_MAX_BINDING_SIZE / 4), way = below(3);
	struct mp_lsp *lsp = &obj->lsp;
	struct mp_action *last;

	if (!way) {
		for (uint32_t count = near(MPROT_MAX_BRANCHES); lsp->branches.count < count;)
			add_action(add_branch(lsp), MPROT_ACTION_TYPE_POP);
		return;
	}
	fill_map(&add_action(add_branch(lsp), MPROT_ACTION_TYPE_POP)->inner_map,
		 way == 1 ? near(MPROT_MAX_MAP) : MPROT_MAX_MAP);
	if (way == 1)
		return;

	last = add_action(add_branch(lsp), MPROT_ACTION_TYPE_AS);
	*mp_append(memory, &last->labels) = MP_LABEL_MIN;
	fill_map(&last->inner_map, 1);
	fill_map(&last->inner_map, 1 + (size - size_of(obj)) / sizeof(struct mp_pair));
	if (size_of(obj) < size)
		*mp_append(memory, &last->labels) = MP_LABEL_MIN;
}

static bool invent_lsp(struct mp_object *obj)
{
	static const char *const odd[] = {
		"all", "default", "h%d", "..", "h:1", "fifteen-in-head", "sixteen-in--head",
	};
	struct mp_lsp *lsp = &obj->lsp;
	struct mp_branch *branch = add_branch(lsp);

	if (chance(4)) {
		lsp->dev = chance(3) ? PICK(odd) : HEAD_END;
	} else {
		lsp->has = MP_BIT(MPROT_A_BINDING_LABEL);
		lsp->label = label();
	}
	if (chance(6)) {
		lsp->from_group = old_name(MPROT_KIND_GROUP);
		lsp->from_path = old_name(MPROT_KIND_PATH);
	}
	invent_action(branch, NULL);
	while (chance(4))
		invent_action(branch, old_name(MPROT_KIND_PATH));
	for (uint32_t n = chance(4) * how_many(1, MPROT_MAX_ROUTE_HOPS); n; n--)
		*mp_append(memory, &lsp->route) = n > 1 ? (struct mp_hop){
			.dev = "a", .via4 = mp_copy(memory, "\xc0\x00\x02\x01", 4),
		} : *hop(mostly(true), chance(2), true);
	/* A file's binding gets the default, which counts towards its size. */
	lsp->has |= lsp->route.count ? MP_BIT(MPROT_A_BINDING_LINGER) : 0;
	add_options(obj);
	if (!chance(12))
		return false;
	make_large(obj);
	return true;
}

static void add_source(struct mp_notify *notify, enum mprot_kind kind, const char *name)
{
	*mp_append(memory, &notify->sources) =
		(struct mp_source){ .has = MP_BIT(MPROT_A_SOURCE_KIND), .kind = kind, .name = name };
}

static bool invent_notify(struct mp_object *obj)
{
	uint32_t targets = how_many(1 + below(2), MPROT_MAX_TARGETS);
	uint32_t sources = how_many(1 + chance(4), MPROT_MAX_SOURCES);
	struct mp_notify *notify = &obj->notify;
	struct mp_target first = { 0 };

	notify->name = new_name(obj->kind);
	notify->ais = chance(4);
	notify->claim = !notify->ais && chance(3);
	for (uint32_t i = 0; i < sources; i++) {
		enum mprot_kind kind = i % 2 ? MPROT_KIND_TRIGGER : MPROT_KIND_PATH;

		if (sources == 1 && chance(3))
			kind = MPROT_KIND_GROUP;
		add_source(notify, kind, sources > 2 ? numbered(kind, i / 2) : old_name(kind));
	}

	if (mostly(!notify->ais && !notify->claim && chance(2)))
		first.has = MP_BIT(MPROT_A_TARGET_LABEL);
	first.label = label();
	first.hop = hop(mostly(true), mostly(!first.has), true);
	*mp_append(memory, &notify->targets) = first;
	while (notify->targets.count < targets) {
		struct mp_target next = { MP_BIT(MPROT_A_TARGET_LABEL), first.hop,
					  100 + notify->targets.count };

		*mp_append(memory, &notify->targets) = targets == 2 && chance(2) ? first : next;
	}
	add_options(obj);
	return targets > 2;
}

static void invent_ingress(struct mp_object *obj)
{
	struct mp_ingress *ingress = &obj->ingress;
	struct mp_lsp holder = { 0 };

	ingress->name = new_name(obj->kind);
	ingress->hop = hop(mostly(true), mostly(false), true);
	if (chance(2)) {
		ingress->has |= MP_BIT(MPROT_A_INGRESS_LABEL);
		ingress->label = label() ?: 1;
	}
	if (chance(3) && mostly(ingress->label)) {
		ingress->has |= MP_BIT(MPROT_A_INGRESS_HOLD_WITH);
		ingress->hold_with = label() ?: 1;
	}
	ingress->branch = add_branch(&holder);
	invent_action(ingress->branch, NULL);
	if (chance(3))
		invent_action(ingress->branch, old_name(MPROT_KIND_PATH));
	add_options(obj);
}

/* Mostly what the others need, until there is enough of it to reach their limits. */
static enum mprot_kind next_kind(void)
{
	if (!file->count[MPROT_KIND_NET] && chance(8))
		return MPROT_KIND_NET;
	if (!file->count[MPROT_KIND_TRIGGER])
		return MPROT_KIND_TRIGGER;
	if (file->count[MPROT_KIND_PATH] < 2)
		return MPROT_KIND_PATH;
	if (!file->count[MPROT_KIND_GROUP])
		return MPROT_KIND_GROUP;
	return chance(20) ? MPROT_KIND_PORT : MPROT_KIND_TRIGGER + below(MP_KINDS - MPROT_KIND_TRIGGER);
}

bool invent(struct mp_object *obj, const struct inventory *has, struct mp_arena *arena)
{
	file = has;
	memory = arena;
	memset(obj, 0, sizeof(*obj));
	obj->kind = next_kind();

	switch (obj->kind) {
	case MPROT_KIND_NET:
		while (!obj->net.has)
			add_options(obj);
		break;
	case MPROT_KIND_PORT:
		obj->port.dev = device(true);
		break;
	case MPROT_KIND_TRIGGER:
		invent_trigger(obj);
		break;
	case MPROT_KIND_PATH:
		invent_path(obj);
		break;
	case MPROT_KIND_GROUP:
		invent_group(obj);
		break;
	case MPROT_KIND_LSP:
		return invent_lsp(obj);
	case MPROT_KIND_NOTIFY:
		return invent_notify(obj);
	case MPROT_KIND_INGRESS:
		invent_ingress(obj);
		break;
	}
	return false;
}

void inventory_add(struct inventory *has, const struct mp_object *obj)
{
	const char *name = mp_name(obj);

	if (obj->kind == MPROT_KIND_LSP)
		has->has_head_end |= name && !strcmp(name, HEAD_END);
	else if (obj->kind == MPROT_KIND_NET || !strcmp(name, numbered(obj->kind, has->count[obj->kind])))
		has->count[obj->kind]++;
}
