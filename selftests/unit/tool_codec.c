// SPDX-License-Identifier: GPL-2.0-only
/* Netlink attributes, with libnl as the judge of their layout. */
#include <ctype.h>

#include "tool.h"

static struct nl_msg *encoded(const struct mp_schema *schema, const void *obj, unsigned int roles)
{
	struct nl_msg *msg = nlmsg_alloc_size(1 << 17);

	CHECK(mp_encode(msg, schema, obj, roles));
	return msg;
}

static void *attrs_of(struct nl_msg *msg)
{
	return nlmsg_data(nlmsg_hdr(msg));
}

static int len_of(struct nl_msg *msg)
{
	return nlmsg_datalen(nlmsg_hdr(msg));
}

static void check_same_msg(struct nl_msg *got, struct nl_msg *want)
{
	CHECK_EQ(len_of(got), len_of(want));
	CHECK_MEM(attrs_of(got), attrs_of(want), len_of(want));
	nlmsg_free(got);
	nlmsg_free(want);
}

TEST(a_binding_is_as_the_header_says)
{
	struct nl_msg *want = nlmsg_alloc();
	struct nlattr *branch, *action;
	struct mp_arena arena = { 0 };
	struct mp_config cfg = { 0 };
	uint32_t labels[] = { 200, 300 };
	struct mp_object obj;

	nla_put_u32(want, MPROT_A_BINDING_LABEL, 100);
	branch = nla_nest_start(want, MPROT_A_BINDING_BRANCH | NLA_F_NESTED);
	nla_put_string(want, MPROT_A_BRANCH_GROUP, "east");
	action = nla_nest_start(want, MPROT_A_BRANCH_ACTION | NLA_F_NESTED);
	nla_put_u32(want, MPROT_A_ACTION_TYPE, MPROT_ACTION_TYPE_AS);
	nla_put(want, MPROT_A_ACTION_LABELS, sizeof(labels), labels);
	nla_put_u32(want, MPROT_A_ACTION_INNER_SWAP, 16);
	nla_nest_end(want, action);
	action = nla_nest_start(want, MPROT_A_BRANCH_ACTION | NLA_F_NESTED);
	nla_put_u32(want, MPROT_A_ACTION_TYPE, MPROT_ACTION_TYPE_POP);
	nla_put_string(want, MPROT_A_ACTION_ON, "p");
	nla_nest_end(want, action);
	nla_nest_end(want, branch);
	nla_put_flag(want, MPROT_A_BINDING_COUNTERS);

	load(&cfg, "path add p local\ngroup add east working p\n"
		   "lsp add 100 group east as 200/300 inner swap 16 on p pop counters");
	mp_entry_read(mp_config_next(&cfg, MPROT_KIND_LSP, NULL), &obj, &arena);
	check_same_msg(encoded(mp_kinds[MPROT_KIND_LSP].schema, &obj, MP_CONFIG), want);
	mp_arena_free(&arena);
	mp_config_free(&cfg);
}

#define PEER	" peer-mep 16909060:192.0.2.3:258:772 auth keyed-sha1 key-hex 00fF"

TEST(a_mep_id_is_in_network_order)
{
	struct mp_config cfg = { 0 };
	const struct mp_object *obj;

	load(&cfg, "trigger add link bfd dev a via ::1 mep 1:192.0.2.3:260 peer-mep 0:0.0.0.1:0\n"
		   "trigger add lsp bfd dev a via ::1 push 16 in 16 mep 0:0.0.0.1:0:0" PEER);
	obj = mp_config_object(&cfg, MPROT_KIND_TRIGGER, "link");
	CHECK_MEM(obj->trigger.mep, "\0\0\0\1\300\0\2\3\0\0\1\4", MPROT_MEP_LEN);
	obj = mp_config_object(&cfg, MPROT_KIND_TRIGGER, "lsp");
	CHECK_MEM(obj->trigger.peer_mep, "\1\2\3\4\300\0\2\3\1\2\3\4", MPROT_MEP_LEN);
	CHECK_EQ(obj->trigger.idle_diag, MPROT_DEFAULT_CCCV_IDLE_DIAG);
	CHECK_EQ(obj->trigger.auth.key.count, 2);
	CHECK_MEM(obj->trigger.auth.key.items, "\0\377", 2);
	mp_config_free(&cfg);
}

TEST(a_set_carries_only_the_key_and_the_command)
{
	struct mp_group group = {
		.has = MP_BIT(MPROT_A_GROUP_COMMAND) | MP_BIT(MPROT_A_GROUP_WTR),
		.name = "g", .command = MPROT_COMMAND_FORCE, .alarm = true,
	};
	struct nl_msg *want = nlmsg_alloc();

	nla_put_string(want, MPROT_A_GROUP_NAME, "g");
	nla_put_u32(want, MPROT_A_GROUP_COMMAND, MPROT_COMMAND_FORCE);
	check_same_msg(encoded(mp_kinds[MPROT_KIND_GROUP].schema, &group, MP_KEY | MP_SET), want);
}

static void put_random_fields(struct nl_msg *msg, const struct mp_schema *schema);

static void put_random_field(struct nl_msg *msg, const struct mp_field *field)
{
	static const size_t sizes[MP_NUMBER] = {
		[MP_IPV4] = 4, [MP_IPV6] = 16, [MP_LABELS] = 12, [MP_MAP] = 16, [MP_MEP] = 12,
		[MP_SECRET] = 5, [MP_OWNERS] = 3,
	};
	uint32_t bytes[] = { check_random(), check_random(), check_random(), check_random() };
	struct nlattr *nest;

	switch (field->type) {
	case MP_STRING:
	case MP_DEVICE:
	case MP_NAMES:
		nla_put_string(msg, field->attr, &"abcdefgh"[check_random_below(8)]);
		break;
	case MP_NEST:
	case MP_NESTS:
		nest = nla_nest_start(msg, field->attr | NLA_F_NESTED);
		put_random_fields(msg, field->nest);
		nla_nest_end(msg, nest);
		break;
	default:
		nla_put(msg, field->attr,
			mp_field_is_number(field) ? field->size : sizes[field->type], bytes);
	}
}

/* Never none: libnl takes an empty nest out again. */
static void put_random_fields(struct nl_msg *msg, const struct mp_schema *schema)
{
	mp_for_each_field(field, schema) {
		bool last = field->attr == schema->count - 1;
		bool repeats = field->type == MP_NAMES || field->type == MP_NESTS;

		if (field->type == MP_UNUSED || (!field->required && !last && one_in(3)))
			continue;
		for (int n = repeats ? check_random_below(5) : 0; n >= 0; n--)
			put_random_field(msg, field);
	}
}

TEST(every_attribute_survives_a_round_trip)
{
	struct mp_arena arena = { 0 };

	for (int i = 0; i < 2000; i++) {
		const struct mp_schema *schema = mp_kinds[i % MP_KINDS].schema;
		struct nl_msg *msg = nlmsg_alloc_size(1 << 16);
		struct mp_object obj;

		put_random_fields(msg, schema);
		CHECK(mp_decode_object(i % MP_KINDS, &obj, attrs_of(msg), len_of(msg), &arena));
		check_same_msg(encoded(schema, &obj, MP_ALL), msg);
		mp_arena_reuse(&arena);
	}
	mp_arena_free(&arena);
}

static bool port_decodes(const char *dev, int dev_len, int attr, int len, int cut)
{
	struct nl_msg *msg = nlmsg_alloc();
	struct mp_object obj;
	bool ok;

	if (dev)
		nla_put(msg, MPROT_A_PORT_DEV, dev_len, dev);
	nla_put(msg, attr, len, "\0\0\0\0\0\0\0");
	ok = mp_decode_object(MPROT_KIND_PORT, &obj, attrs_of(msg), len_of(msg) - cut, NULL);
	nlmsg_free(msg);
	return ok;
}

TEST(unknown_attributes_pass_and_malformed_ones_do_not)
{
	CHECK(port_decodes("a", 2, MPROT_A_PORT_LINK, 4, 0));
	CHECK(port_decodes("a", 2, MPROT_A_PORT_MAX + 1, 8, 0));
	CHECK(!port_decodes("a", 1, MPROT_A_PORT_LINK, 4, 0));
	CHECK(!port_decodes("a", 2, MPROT_A_PORT_LINK, 8, 0));
	CHECK(!port_decodes("a", 2, MPROT_A_PORT_LINK, 4, 1));
	CHECK(!port_decodes(NULL, 0, MPROT_A_PORT_LINK, 4, 0));
}

static void check_covered(enum mprot_kind kind, unsigned int max, unsigned int pad)
{
	const struct mp_schema *schema = mp_kinds[kind].schema;

	for (unsigned int attr = 1; attr <= max; attr++)
		CHECK_MSG(attr == pad || attr == mp_kinds[kind].missing_ok ||
			  attr == mp_kinds[kind].share ||
			  (attr < schema->count && schema->fields[attr].attr == attr),
			  "attribute %u of %s has no field", attr, mp_kind_names[kind]);
}

TEST(the_schema_has_every_attribute_of_an_object)
{
	check_covered(MPROT_KIND_NET, MPROT_A_NET_MAX, MPROT_A_NET_PAD);
	check_covered(MPROT_KIND_PORT, MPROT_A_PORT_MAX, 0);
	check_covered(MPROT_KIND_TRIGGER, MPROT_A_TRIGGER_MAX, 0);
	check_covered(MPROT_KIND_PATH, MPROT_A_PATH_MAX, 0);
	check_covered(MPROT_KIND_GROUP, MPROT_A_GROUP_MAX, 0);
	check_covered(MPROT_KIND_LSP, MPROT_A_BINDING_MAX, 0);
	check_covered(MPROT_KIND_NOTIFY, MPROT_A_NOTIFY_MAX, 0);
	check_covered(MPROT_KIND_INGRESS, MPROT_A_INGRESS_MAX, 0);
}

static void check_names(const char *prefix, const char *const *names)
{
	FILE *header = fopen(UAPI_HEADER, "r");
	char line[256], *word;
	unsigned int value = 0;

	CHECK(header);
	while (fgets(line, sizeof(line), header)) {
		if (line[0] != '\t' || strncmp(line + 1, prefix, strlen(prefix)))
			continue;
		word = strtok(line + 1 + strlen(prefix), ",");
		for (char *c = word; *c; c++)
			*c = *c == '_' ? '-' : tolower(*c);
		CHECK_STR(mp_enum_name(names, value++), word);
	}
	fclose(header);
	CHECK(value && !names[value]);
}

TEST(every_value_has_the_headers_name)
{
	check_names("MPROT_KIND_", mp_kind_names);
	check_names("MPROT_OP_", mp_op_names);
	check_names("MPROT_CAUSE_", mp_cause_names);
	check_names("MPROT_LINK_STATE_", mp_link_names);
	check_names("MPROT_TRIGGER_TYPE_", mp_trigger_type_names);
	check_names("MPROT_BFD_STATE_", mp_bfd_state_names);
	check_names("MPROT_PROBE_STATE_", mp_probe_state_names);
	check_names("MPROT_AUTH_", mp_auth_names);
	check_names("MPROT_PSC_STATE_", mp_psc_state_names);
	check_names("MPROT_COMMAND_", mp_command_names);
	check_names("MPROT_GROUP_STATE_", mp_group_state_names);
	check_names("MPROT_ACTION_TYPE_", mp_action_names);
	check_names("MPROT_DROP_", mp_drop_names);
}
