// SPDX-License-Identifier: GPL-2.0-only
/* What mplsprot-sync's file says of probes, and which probe each bypass gets. */
#include <arpa/inet.h>

#include "check.h"
#include "grammar/format.h"
#include "probes.h"

#define NEIGHBOUR	"neighbour dev eth1 via 192.0.2.2 bypass dev eth2 via 198.51.100.2"
#define BYPASS		NEIGHBOUR " push 9000"
#define SAME_BYPASS	"neighbour dev eth3 via 192.0.2.6 bypass dev eth2 via 198.51.100.2 push 9000"
#define NAME		"sync:eth2:198.51.100.2/9000"

#define CHECK_HAS(text, part)							\
	do {									\
		const char *got = text;						\
										\
		CHECK_MSG(strstr(got, part), "no \"%s\" in: %s", part, got);	\
	} while (0)

static const char *const devices[] = { "lo", "eth1", "eth2", "eth3", "vrf" };
static struct mp_config module;
static char result[4096];

static FILE *open_result(void)
{
	*result = '\0';
	return fmemopen(result, sizeof(result), "w");
}

static bool read_file(struct settings *s, const char *text, FILE *errors)
{
	FILE *in = fmemopen((void *)text, strlen(text), "r");
	bool ok = settings_read(s, in, &(struct mp_report){ .to = errors, .name = "f" });

	fclose(in);
	return ok;
}

/* Returns what "check" would print, or the errors. */
static const char *checked(const char *text)
{
	FILE *to = open_result();
	struct settings s;

	if (read_file(&s, text, to))
		settings_print(&s, to);
	settings_free(&s);
	fclose(to);
	return result;
}

/* @addresses is like "lo=192.0.2.9 eth1=2001:db8::1". */
static void make_interfaces(struct interfaces *ifs, const char *addresses)
{
	char *rest = strdupa(addresses), *word;

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		struct interface *interface = mp_append(&ifs->arena, &ifs->all);

		*interface = (struct interface){ .index = i + 1, .local = *devices[i] != 'e' };
		stpcpy(interface->name, devices[i]);
	}
	while ((word = strsep(&rest, " ")) && *word) {
		struct subnet *subnet = mp_append(&ifs->arena, &ifs->subnets);

		*subnet = (struct subnet){ .index = interface_named(ifs, strsep(&word, "="))->index };
		subnet->own.family = strchr(word, ':') ? AF_INET6 : AF_INET;
		CHECK_EQ(inet_pton(subnet->own.family, word, &subnet->own.v6), 1);
	}
}

/* Returns the triggers, which the module then has, and the warnings. */
static const char *probes_of(const char *file, const char *addresses)
{
	struct claims c = { .have = &module };
	struct survey s = { 0 };
	FILE *to = open_result();
	struct mp_error err;

	CHECK(read_file(&s.settings, file, stdout));
	make_interfaces(&s.interfaces, addresses);
	probes_add(&c, &s);
	mp_for_each_entry(entry, &c.objects, MPROT_KIND_TRIGGER) {
		mp_format_line(to, entry->obj);
		CHECK(mp_config_put(&module, entry->obj, &err));
	}
	mp_for_each(text, &c.unprobed)
		fprintf(to, "%s\n", *text);

	fclose(to);
	mp_config_free(&c.objects);
	interfaces_free(&s.interfaces);
	settings_free(&s.settings);
	return result;
}

static const char *first_probes_of(const char *file, const char *addresses)
{
	probes_of(file, addresses);
	mp_config_free(&module);
	return result;
}

TEST(file_reads_back)
{
	const char *canonical =
		"detect carrier\nhold-off 0\nwtr 10s\nlinger 10s\n"
		"probe interval 200ms multiplier 3 from 192.0.2.9 src 192.0.2.10\n"
		"hold 3s\nsettle 0\ningress off\ncarrier-delay 0\n"
		BYPASS " probe interval 1s multiplier 5 src 2001:db8::7 detect bfd udp interval 20ms multiplier 3\n"
		"neighbour dev eth3 via 192.0.2.6 bypass dev eth2 via 198.51.100.2 push 16 probe off\n";

	CHECK_STR(checked("Probe SRC 192.0.2.10 Interval 0.2s from 192.0.2.9\n"
			  BYPASS " detect bfd udp interval 20ms probe multiplier 5 src 2001:DB8::7\n"
			  "neighbour dev eth3 via 192.0.2.6 probe OFF bypass dev eth2 via 198.51.100.2 push 16"),
		  canonical);
	CHECK_STR(checked(canonical), canonical);
	CHECK_HAS(checked("frr\nprobe off"), "\nprobe off\n");
	CHECK_HAS(checked("detect bfd udp auth keyed-sha1 key probe src 2001:db8::7"), "udp src 2001:db8::7");
}

TEST(file_errors_name_their_cause)
{
	static const char *const cases[][2] = {
		{ "probe", "f:1: there is nothing to do" },
		{ "frr\nprobe\nprobe off", "f:3: \"probe\" is already given on line 2" },
		{ "frr\nprobe off interval 1s", "\"interval\"" },
		{ "frr\nprobe interval 1s off", "\"off\" alone" },
		{ "frr\nprobe timeout 1s", "interval, multiplier, from or src" },
		{ "frr\nprobe interval 1ms", "interval 1ms is out of range" },
		{ "frr\nprobe multiplier 0", "multiplier 0 is out of range" },
		{ "frr\nprobe from 192.0.2.9 from 192.0.2.9", "twice" },
		{ "frr\nprobe from 127.0.0.1", "no router would forward" },
		{ "frr\nprobe src fe80::1", "no router would forward" },
		{ "frr\nprobe from 224.0.0.1", "224.0.0.1" },
		{ "frr\nprobe from 192.0.2.9 src 2001:db8::1", "must both be IPv4" },
		{ NEIGHBOUR " probe", "needs a bypass that pushes labels" },
		{ BYPASS " probe off probe", "twice" },
		{ BYPASS "/0 probe from 2001:db8::1", "need an IPv4 address" },
		{ BYPASS "/2 probe src 192.0.2.9", "need an IPv6 address" },
		{ BYPASS " probe\n" SAME_BYPASS " probe off", "f:2: line 1 has the same bypass" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK_HAS(checked(cases[i][0]), cases[i][1]);
}

TEST(address_is_the_best_that_the_bypass_can_carry)
{
	static const char *const cases[][3] = {
		{ BYPASS, "eth1=192.0.2.1 lo=127.0.0.1 lo=192.0.2.9 lo=192.0.2.8", "from 192.0.2.9" },
		{ BYPASS, "lo=2001:db8::9 lo=192.0.2.9", "from 192.0.2.9" },
		{ BYPASS, "eth1=192.0.2.1 lo=2001:db8::9", "from 2001:db8::9" },
		{ BYPASS, "lo=::1 vrf=192.0.2.9 eth2=198.51.100.1 eth1=192.0.2.1", "from 192.0.2.1" },
		{ BYPASS "/0", "lo=2001:db8::9 eth1=192.0.2.1", "from 192.0.2.1" },
		{ BYPASS "/2", "lo=192.0.2.9 eth1=fe80::1 eth1=2001:db8::1", "from 2001:db8::1" },
		{ NEIGHBOUR " push 2/9000", "lo=192.0.2.9", "from 192.0.2.9" },
		{ BYPASS "\nprobe src 2001:db8::7", "lo=192.0.2.9 lo=2001:db8::9",
		  "from 2001:db8::9 src 2001:db8::7" },
		{ BYPASS "\nprobe from 198.51.100.1", "lo=192.0.2.9 eth2=198.51.100.1", "from 198.51.100.1" },
		{ BYPASS "/2\nprobe from 192.0.2.9 src 192.0.2.7 multiplier 9", "lo=192.0.2.9 lo=2001:db8::9",
		  "from 2001:db8::9 multiplier 9" },
		{ BYPASS " probe interval 5s\nprobe off", "lo=192.0.2.9", "from 192.0.2.9 interval 5s" },
		{ BYPASS, "lo=127.0.0.1 eth1=169.254.0.1 eth1=fe80::1",
		  NAME " is not probed, as neither the loopback nor eth1 has a routable address" },
		{ BYPASS "/2", "lo=192.0.2.9", "has a routable IPv6 address" },
		{ BYPASS " probe from 192.0.2.8", "lo=192.0.2.9", "192.0.2.8 is not this router's" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK_HAS(first_probes_of(cases[i][0], cases[i][1]), cases[i][2]);
}

TEST(some_bypasses_get_neither_probe_nor_warning)
{
	CHECK_STR(first_probes_of(NEIGHBOUR, "lo=192.0.2.9"), "");
	CHECK_STR(first_probes_of(BYPASS "\nprobe off", "lo=192.0.2.9"), "");
	CHECK_STR(first_probes_of(BYPASS " probe off", ""), "");
	CHECK_STR(first_probes_of(BYPASS "\n" SAME_BYPASS " probe off", "lo=192.0.2.9"), "");
}

TEST(shared_bypass_has_one_probe)
{
	CHECK_HAS(first_probes_of(BYPASS "\n" SAME_BYPASS, "eth3=192.0.2.5"), "from 192.0.2.5");
	CHECK_STR(strchr(result, '\n'), "\n");
}

static void set_failed(void)
{
	struct mp_object obj = *mp_config_object(&module, MPROT_KIND_TRIGGER, NAME);
	struct mp_error err;

	obj.trigger.failed = true;
	obj.trigger.has |= MP_BIT(MPROT_A_TRIGGER_FAILED);
	CHECK(mp_config_put(&module, &obj, &err));
}

TEST(address_changes_only_for_a_better_and_hides_no_failure)
{
	CHECK_HAS(probes_of(BYPASS, "eth1=192.0.2.1"), "from 192.0.2.1");
	set_failed();
	CHECK_HAS(probes_of(BYPASS, "lo=192.0.2.9 eth1=192.0.2.1"), "from 192.0.2.1");
	/* That has put it back without its failure. */
	CHECK_HAS(probes_of(BYPASS, "lo=192.0.2.9 eth1=192.0.2.1"), "from 192.0.2.9");
	CHECK_HAS(probes_of(BYPASS, "lo=192.0.2.8 lo=192.0.2.9"), "from 192.0.2.9");
	set_failed();
	CHECK_HAS(probes_of(BYPASS, "lo=192.0.2.8"), "from 192.0.2.8");
	mp_config_free(&module);
}

TEST(older_module_gets_none)
{
	struct mp_object obj = {
		.kind = MPROT_KIND_NET,
		.net = { .has = MP_BIT(MPROT_A_NET_REVISION), .revision = MP_PROBE_REVISION - 1 },
	};
	struct mp_error err;

	CHECK(mp_config_put(&module, &obj, &err));
	CHECK_STR(first_probes_of(BYPASS, "lo=192.0.2.9"),
		  "bypass " NAME " is not probed, as the module that is loaded is too old: reload it, or reboot\n");
}
