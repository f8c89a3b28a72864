// SPDX-License-Identifier: GPL-2.0-only
/* What labels stand for. frr/ has what FRR 8.4 printed on a row of three routers. */
#include "echo.h"
#include "mappings/daemons.h"
#include "mappings/frr.h"

static struct echo_mappings table;
static struct interfaces ifs;

static char *printed(const char *name)
{
	char *text = mp_alloc(&arena, 16384);
	FILE *file = fopen(name, "r");

	CHECK_MSG(file && fread(text, 1, 16383, file), "cannot read %s", name);
	fclose(file);
	return text;
}

static const char *listed(void)
{
	static char text[4096];
	FILE *to = fmemopen(text, sizeof(text), "w");

	*text = '\0';
	mp_for_each(mapping, &table.all) {
		echo_mapping_put(to, mapping);
		fputc('\n', to);
	}
	mp_for_each(scope, &table.scopes)
		fprintf(to, "type %u on %s\n", scope->type, scope->dev);
	fclose(to);
	return text;
}

/* As the router in the middle. */
static const char *read_with(frr_mappings_fn *parse, const char *text)
{
	ifs = (struct interfaces){ 0 };
	add_interface(&ifs, 2, "b-a");
	add_interface(&ifs, 3, "b-c");
	add_address(&ifs, 2, "198.51.100.2/30");
	add_address(&ifs, 2, "fe80::1:2/64");
	add_address(&ifs, 3, "198.51.100.5/30");
	add_address(&ifs, 3, "fe80::2:1/64");
	echo_mappings_free(&table);
	return parse(text, &ifs, &table, &error) ? listed() : error.text;
}

#define CHECK_HAS(text, part)	CHECK_MSG(strstr(text, part), "no %s in:\n%s", part, text)

TEST(ldp)
{
	char *text = printed("frr/8.4-ldp-bindings.txt");
	const char *got = read_with(ldp_mappings, text);

	CHECK_HAS(got, "ldp 192.0.2.1/32 label 0 egress\nldp 192.0.2.2/32 label 17\n");
	CHECK_HAS(got, "ldp 2001:db8::1/128 egress\nldp 2001:db8::2/128 label 20\n");
	CHECK_HAS(got, "type 1 on a-b\ntype 2 on a-b\n");
	CHECK_EQ(table.all.count, 13);

	sprintf(strstr(text, "\"targetedHellos\""), "\"targetedHellos\":{\"192.0.2.3\":{}}}");
	read_with(ldp_mappings, text);
	CHECK(table.all.count == 13 && !table.scopes.count);
	CHECK_STR(read_with(ldp_mappings, ""), "");
	CHECK_HAS(read_with(ldp_mappings, "{\"bindings\":["), "its JSON is broken");
}

TEST(ospf)
{
	const char *got = read_with(ospf_mappings, printed("frr/8.4-ospf-segments.json"));

	CHECK_HAS(got, "sr ospf 192.0.2.13/32 label 17003\n");
	CHECK_HAS(got, "sr ospf 192.0.2.12/32 egress\n");
	CHECK_HAS(got, "adjacency 198.51.100.6 198.51.100.5 ospf 192.0.2.13 192.0.2.12 egress\n");
	CHECK_HAS(got, "adjacency 198.51.100.5 198.51.100.6 ospf 192.0.2.12 192.0.2.13 label 18002\n");
	CHECK_EQ(table.all.count, 3 + 8);
	CHECK_STR(read_with(ospf_mappings, "Segment Routing is disabled on this router\n"), "");
}

TEST(isis)
{
	char *text = printed("frr/8.4-isis-segments.txt"), *own;

	CHECK_STR(read_with(isis_mappings, text),
		  "sr isis 192.0.2.1/32 label 16001\n"
		  "sr isis 2001:db8::1/128 label 16101\n"
		  "sr isis 192.0.2.2/32 egress\n"
		  "sr isis 2001:db8::2/128 egress\n"
		  "sr isis 192.0.2.3/32 label 16003\n"
		  "sr isis 2001:db8::3/128 label 16103\n"
		  "adjacency 198.51.100.2 198.51.100.1 isis 0000.0000.0002 0000.0000.0001 label 15000\n"
		  "adjacency 198.51.100.1 198.51.100.2 isis 0000.0000.0001 0000.0000.0002 egress\n"
		  "adjacency fe80::1:2 fe80::1:1 isis 0000.0000.0002 0000.0000.0001 label 15001\n"
		  "adjacency fe80::1:1 fe80::1:2 isis 0000.0000.0001 0000.0000.0002 egress\n"
		  "adjacency 198.51.100.5 198.51.100.6 isis 0000.0000.0002 0000.0000.0003 label 15002\n"
		  "adjacency 198.51.100.6 198.51.100.5 isis 0000.0000.0003 0000.0000.0002 egress\n"
		  "adjacency fe80::2:1 fe80::2:2 isis 0000.0000.0002 0000.0000.0003 label 15003\n"
		  "adjacency fe80::2:2 fe80::2:1 isis 0000.0000.0003 0000.0000.0002 egress\n");

	/* If every record were this router's, their flags would give its labels. */
	for (own = text; (own = strstr(own, ".00-00  ")); own++)
		own[7] = '*';
	CHECK_HAS(read_with(isis_mappings, text), "2001:db8::1/128 label 16101 egress\n");
	CHECK_HAS(listed(), "2001:db8::3/128 label 2 egress\n");
}

TEST(damaged_output_does_no_harm)
{
	static const struct {
		frr_mappings_fn *parse;
		const char *name;
	} rows[] = {
		{ ldp_mappings, "frr/8.4-ldp-bindings.txt" },
		{ ospf_mappings, "frr/8.4-ospf-segments.json" },
		{ isis_mappings, "frr/8.4-isis-segments.txt" },
	};

	for (int round = 0; round < 3000; round++) {
		char *text;
		size_t len;

		mp_arena_reuse(&arena);
		text = printed(rows[round % 3].name);
		len = strlen(text);
		for (int n = 1 + check_random_below(8); n; n--)
			text[check_random_below(len)] = "0123456789\n .:*/,x"[check_random_below(19)];
		read_with(rows[round % 3].parse, text);
		mp_for_each(mapping, &table.all)
			CHECK(mapping->label <= MP_LABEL_MAX && echo_fec_tidy(&mapping->fec));
	}
}

static const char *from_daemon(const char *json)
{
	json_object *answer = json_tokener_parse(json);
	bool ok;

	echo_mappings_free(&table);
	ok = daemons_parse(answer, &table, &error);
	json_object_put(answer);
	return ok ? listed() : error.text;
}

TEST(a_daemons_answer_reads_back)
{
	char json[1024], *before;
	FILE *to = fmemopen(json, sizeof(json), "w");

	echo_mappings_free(&table);
	map(&table, "type 19 0001aa label 900001");
	map(&table, "type 19 0001bb label 900002 egress");
	map(&table, "type 19 0001cc egress");
	map(&table, "type 19 0001dd dev tree");
	echo_scope_add(&table, 19, "eth0");
	before = mp_copy_text(&arena, listed());
	daemons_answer(&table, to);
	fclose(to);
	CHECK_STR(from_daemon(json), before);
}

TEST(a_bad_answer_is_refused)
{
	CHECK_HAS(from_daemon("{}"), "no list");
	CHECK_HAS(from_daemon("{'fecs':[7]}"), "expected a FEC");
	CHECK_HAS(from_daemon("{'fecs':[{'fec':'ldp 192.0.2.1 x','label':16}]}"), "unexpected \"x\"");
	CHECK_HAS(from_daemon("{'fecs':[{'fec':'ldp 192.0.2.1','label':1048576}]}"), "neither a good");
	CHECK_HAS(from_daemon("{'fecs':[{'fec':'ldp 192.0.2.1'}]}"), "neither a good");
}
