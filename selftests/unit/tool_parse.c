// SPDX-License-Identifier: GPL-2.0-only
/* The grammar, and configuration files however they were saved. */
#include <ctype.h>

#include "grammar/format.h"
#include "text/lines.h"
#include "text/words.h"
#include "tool.h"

#define BASE	"path add p local\npath add q local\ngroup add g working p\n"
#define BFD	"trigger add t bfd dev a via 192.0.2.1"
#define TO	" to dev a via 192.0.2.1"

static void check_normal_form(const void *bytes, size_t len, const char *want)
{
	struct mp_config cfg = { 0 };
	char *text;

	CHECK_STR(load_bytes(&cfg, bytes, len), "");
	text = saved(&cfg);
	CHECK_STR(text, want);
	free(text);
	mp_config_free(&cfg);
}

static void check_bytes_refused(const void *bytes, size_t len, const char *cause)
{
	struct mp_config cfg = { 0 };
	const char *errors = load_bytes(&cfg, bytes, len);

	mp_config_free(&cfg);
	CHECK_MSG(strstr(errors, cause), "\"%.80s\" gave \"%s\", not \"%s\"", (char *)bytes, errors,
		  cause);
}

static void normal(const char *text, const char *want)
{
	check_normal_form(text, strlen(text), want);
}

static void refused(const char *text, const char *cause)
{
	check_bytes_refused(text, strlen(text), cause);
}

TEST(defaults_and_word_order_do_not_matter)
{
	normal("trigger add t bfd multiplier 3 via 2001:DB8:0::1 interval 0.01s dev a",
	       "trigger add t bfd dev a via 2001:db8::1\n");
	normal("group replace g wtr 300s backup q hold-off 0 working p priority 0\n"
	       "path add p local\npath add q local",
	       "path add p local\npath add q local\ngroup add g working p backup q\n");
	normal("net set fis-port 1021\nnet set fis-channel 32760", "");
	normal("net set fis-channel 0X7FF9\nnet set fis-port 9",
	       "net set fis-port 9 fis-channel 0x7ff9\n");
	normal(BASE "lsp add 017 counters group g drop\nlsp add 16 group g as 0/2 inner swap 16",
	       BASE "lsp add 16 group g as 0/2 inner swap 16\nlsp add 17 group g drop counters\n");
}

TEST(a_name_may_be_a_keyword)
{
	const char *text = "path add push local\npath add working local\n"
			   "group add on working push backup working\n"
			   "lsp add dev counters group on pop on working drop\n";

	normal(text, text);
}

static uint64_t time_of(const char *text)
{
	char *words[2] = { (char *)text };
	struct mp_error err;
	struct mp_parser p = { .word = words, .err = &err };
	uint64_t usec;

	CHECK_MSG(mp_take_time(&p, &usec), "%s", err.text);
	return usec;
}

TEST(times_are_exact)
{
	CHECK_EQ(time_of("0"), 0);
	CHECK_EQ(time_of("500us"), 500);
	CHECK_EQ(time_of("3.3ms"), 3300);
	CHECK_EQ(time_of("3.300000MS"), 3300);
	CHECK_EQ(time_of("1.000001s"), 1000001);
	CHECK_EQ(time_of("1.25min"), 75000000);
	CHECK_STR(mp_time_text(MP_BUF, 3300), "3.3ms");
	CHECK_STR(mp_time_text(MP_BUF, 90000000), "90s");
	CHECK_STR(mp_time_text(MP_BUF, 300000000), "5min");

	for (int i = 0; i < 10000; i++) {
		uint32_t usec = check_random() >> check_random_below(32);

		CHECK_EQ(time_of(mp_time_text(MP_BUF, usec)), usec);
	}
}

TEST(bad_values_are_named)
{
	refused(BFD " interval 10", "f:1: time \"10\" needs a unit");
	refused(BFD " interval 3,3ms", "not \"3,3ms\"");
	refused(BFD " interval 3.3", "expected a time");
	refused(BFD " interval 249us", "interval 249us is out of range: use 250us to 1min");
	refused("trigger add t probe dev e via 192.0.2.2 from 192.0.2.1 interval 3.2ms",
		"interval 3.2ms is out of range: use 3.3ms to 1min for a probe");
	refused(BFD " interval 3300.5us", "finer than a microsecond");
	refused(BFD " interval 4294977296us", "out of range");
	refused(BFD " interval 18446744073709561616us", "out of range");
	refused(BFD " multiplier 259", "use 1 to 255");
	refused(BFD " multiplier -1", "expected a number");
	refused(BFD " multiplier 0x", "expected a number");
	refused("trigger add t bfd dev a via 192.0.2", "expected an IPv4 or IPv6 address");
	refused("trigger add -t manual", "bad name");
	refused("trigger add t\"t manual", "bad name");
	refused("port add sixteen-letters!", "longer than 15");
	refused("port add a/b", "cannot be the name of a device");
	refused("port add a\\x00b", "cannot be the name of a device");
	refused("net set fis-channel 7", "use 0x7ff8 to 0x7fff");
	refused("lsp add 15 group g pop", "label 15 is reserved");
	refused("lsp add 1048576 group g pop", "the greatest label is 1048575");
	refused("lsp add 4294967396 group g pop", "the greatest label is 1048575");
	refused("lsp add 16 group g as 3", "say \"pop\"");
	refused("lsp add 16 group g as 16/13", "label 13 is reserved");
	refused("lsp add 16 group g as 16/", "expected labels");
	refused("lsp add 16 group g as 0/0/0/0/0/0/0/0/0/0/0/0/0/0/0/0/0", "more than 16 labels");
	refused("trigger add t alert in 3", "label 3 is reserved");
}

TEST(bad_grammar_is_named)
{
	refused("trig add t manual", "expected net, port, trigger, path, group, lsp, notify or ingress");
	refused("mplsprot port add a", "leave out \"mplsprot\"");
	refused("port del a", "expected add, not \"del\"");
	refused("group set g force", "changes state");
	refused("port add", "expected a device after \"add\"");
	refused("port add a b", "unexpected \"b\" after \"a\"");
	refused("trigger add t",
		"expected manual, carrier, bfd, alert, fis, ais, claim, traffic, probe or degrade");
	refused("trigger add t manual interval 1s", "\"interval\" applies only to a bfd or probe trigger");
	refused("trigger add t bfd dev a", "\"via ADDR\" is missing");
	refused("trigger add t fis in 16 dev a", "give either");
	refused("trigger add t fis dev a from 192.0.2.1", "\"label LABEL\" is missing");
	refused(BFD " int 1s", "unexpected \"int\"");
	refused(BFD " via ::1", "\"via\" is given twice");
	refused(BFD " idle-diag 9", "applies only to a bfd trigger with \"in\"");
	refused(BFD " push 16", "\"in LABEL\" is missing");
	refused(BFD " udp push 16 in 16", "\"udp\" cannot go with");
	refused("path add p local push 16", "\"local\" cannot go with");
	refused("path add p local trigger t trigger t", "trigger t is named twice");
	refused("group add g backup p", "\"working PATH\" is missing");
	refused("group add g working p backup p", "path p is named twice");
	refused("group add g working p wtr 1s non-revertive", "\"wtr\" applies only without");
	refused("lsp add 16", "\"group NAME ACTION\" is missing");
	refused("lsp add 16 group g", "expected as, pop, drop or kernel");
	refused("net set fis-port 3784", "BFD's");
	refused("lsp add 16 group g pop inner swap 0", "16 to 1048575");
	refused("lsp add 16 group g pop inner push 2", "16 to 1048575");
	refused("lsp add 16 group g pop inner map 16:0", "16 to 1048575");
	refused("lsp add 16 group g drop inner swap 16", "unexpected \"inner\"");
	refused("lsp add 16 group g pop on p pop on p drop", "\"on p\" is given twice");
	refused("lsp add dev h group g kernel", "a head-end has no stock route");
	refused("notify add n path p", "\"to dev DEV via ADDR\" is missing");
	refused("notify add n path p" TO, "either \"label LABEL\" or \"push LABELS\"");
	refused("notify add n path p" TO " label 16 push 16", "either");
}

#define MEPS	" mep 1:192.0.2.1:2 peer-mep 1:192.0.2.2:3"
#define NOTIFY	"notify add n path p" TO " push 16"

TEST(one_plus_one_and_mpls_tp_read_back)
{
	const char *text = BFD MEPS " auth meticulous-sha1 key-id 7 key s3\\cret\n"
		"trigger add u bfd dev b via ::1 udp auth keyed-sha1 key-hex 612362\n"
		"trigger add v ais in 16\ntrigger add w claim in 16\n"
		"trigger add x traffic timeout 4ms\n"
		"trigger add y degrade dev e via 192.0.2.1 push 16 in 17 loss 0.0125% window 1min\n"
		"trigger add z probe dev e via 192.0.2.1 push 16 from 2001:db8::1 interval 10ms\n"
		"path add p local exclusive\npath add q dev a via ::1\n"
		"group add g working p backup q merge sequence 28 window 16 resync 1s\n"
		"group add h working q duplicate sequence 16\n"
		"group add i working p backup q psc in 16 push 17/18\n"
		"lsp add 16 from g q group h pop inner map 16:18,17:19 split-horizon\n"
		NOTIFY " refresh 20s ais node-id 192.0.2.1 if-num 0\n"
		"notify add o path p" TO " push 16 claim\n";

	normal(text, text);
	normal(BASE "lsp add 16 group g as 16 inner map 100:16,20:17",
	       BASE "lsp add 16 group g as 16 inner map 20:17,100:16\n");
}

TEST(one_plus_one_and_mpls_tp_have_rules)
{
	refused(BFD " mep 1:192.0.2.1:2", "go together");
	refused(BFD " mep 1:192.0.2:2", "expected GLOBAL:");
	refused(BFD " mep 1:192.0.2.1:65536:1", "expected GLOBAL:");
	refused(BFD MEPS " push 16 in 16", "TUNNEL:LSP on an LSP");
	refused(BFD " mep 1:0.0.0.0:2 peer-mep 1:192.0.2.2:3", "cannot be 0.0.0.0");
	refused(BFD " mep 1:192.0.2.2:3 peer-mep 1:192.0.2.2:3", "must differ");
	refused(NOTIFY " ais node-id 0.0.0.0 if-num 1", "cannot be 0.0.0.0");
	refused(BFD MEPS " udp", "\"udp\" cannot go with \"mep\"");
	refused(BFD MEPS " multiplier 4", "the multiplier is 3");
	refused(BFD " push 16 in 16 mep 1:0.0.0.1:1:1 peer-mep 1:0.0.0.2:1:1 idle-diag 9",
		"cannot be 9");
	refused(BFD " auth keyed-sha1", "go together");
	refused(BFD " auth keyed-sha1 key a accept-key b", "\"accept-key-id\" and \"accept-key\" or");
	refused(BFD " auth keyed-sha1 key a accept-key-id 0 accept-key b", "must differ");
	refused(BFD " auth keyed-sha1 key twenty-one-characters", "1 to 20 bytes");
	refused("trigger add t fis in 16 auth keyed-sha1 key a", "only BFD can use SHA-1");
	refused("trigger add t manual auth hmac-sha256 key a", "applies only to a bfd or alert or");
	refused("trigger add t manual key a", "go together");
	refused("group add g working w auth hmac-sha256 key a", "applies only with \"psc\"");
	refused(BFD " key-id 1", "applies only with \"auth\"");
	refused("trigger add t traffic timeout 3ms", "use 4ms to");
	refused("trigger add t degrade dev e via 192.0.2.1 loss 1", "a percentage such as 1%");
	refused("trigger add t degrade dev e via 192.0.2.1 loss 21%", "use 0.001% to 20%");
	refused("trigger add t degrade dev e via 192.0.2.1 loss 1.00001%", "finer than 0.0001%");
	refused("trigger add t degrade dev e via 192.0.2.1 loss 0.01%", "a window of at least 50s");
	refused("trigger add t degrade dev e via 192.0.2.1 push 16 in 3", "label 3 is reserved");
	refused("trigger add t degrade dev e via 192.0.2.1 push 16", "\"in LABEL\" is missing");
	refused("path add p local damping-max 1s", "applies only with \"damping\"");
	refused("path add p local damping 2s damping-max 1s", "cannot be shorter");
	refused("group add g working p merge", "\"sequence 16|28\" is missing");
	refused("group add g working p sequence 16", "applies only with \"duplicate\" or");
	refused("group add g working p duplicate sequence 20", "16 or 28 bits");
	refused("group add g working p duplicate merge sequence 16", "cannot go with");
	refused("group add g working p psc in 16", "exactly one backup");
	refused("group add g working p backup q psc push 16", "\"in LABEL\" is missing");
	refused(BASE "group add h working p backup q psc in 16", "psc cannot run on path q");
	refused(BASE "path add r dev a via ::1\ngroup add h working p backup r psc in 16\n"
		"group add i working q backup r psc in 16", "f:6: group h on line 5 has the same");
	refused(BASE "lsp add 16 group g pop\nlsp add 17 from g q group g pop",
		"f:5: path q is not in group g");
	refused("lsp add dev h from g p group g pop", "only to the binding of a label");
	refused("lsp add dev h group g pop split-horizon", "only to the binding of a label");
	refused("lsp add 16 group g pop inner map 17:18,16:19,17:20", "label 17 is mapped twice");
	refused("lsp add 16 group g pop inner map 17:18,", "expected pairs");
	refused("notify add n path p" TO " label 16 ais", "needs \"push\"");
	refused(NOTIFY " ais interval 1s", "applies only without \"ais\"");
	refused(NOTIFY " ais refresh 1.5s", "1 to 20 whole seconds");
	refused(NOTIFY " ais if-num 1", "go together");
	refused(NOTIFY " claim wtr 1s", "applies only without \"claim\"");
	refused(NOTIFY " claim path q", "watches one path");
	refused(NOTIFY " auth hmac-sha256 key a accept-key-id 1 accept-key b", "a notify only sends");
}

#define INGRESS	"ingress add i dev a via 192.0.2.1"
#define TIED	"lsp add 16 group g pop route dev a via 192.0.2.1"

TEST(ingresses_sharing_holds_and_multihop_read_back)
{
	const char *text = BFD " udp multihop min-ttl 250\n"
		"path add p local drained\npath add q local\npath add r local\n"
		"group add g working q working p backup r\n" TIED " hold 2s reprove\n"
		INGRESS " label 16 group g as 17 on r pop carrier-delay 1s\n"
		"ingress add j dev a via 192.0.2.1 group g pop\n"
		"ingress add k dev a via 192.0.2.1 label 16 hold-with 18 group g pop\n";

	normal(text, text);
	normal("trigger add t bfd multihop udp via ::1", "trigger add t bfd dev lo via ::1 udp multihop\n");
	normal(BASE "path add r local\ngroup add h working q backup r working p",
	       "path add p local\npath add q local\npath add r local\ngroup add g working p\n"
	       "group add h working q working p backup r\n");
}

TEST(ingresses_sharing_holds_and_multihop_have_rules)
{
	refused("group add g working p working p", "path p is named twice");
	refused("group add g working p working q duplicate", "several working paths cannot go with");
	refused(BASE "path add r local exclusive\ngroup add h working p working q backup r",
		"f:5: a group that shares load cannot have path r");
	refused("lsp add 16 group g pop hold 1s", "applies only with \"route\"");
	refused(TIED " reprove", "applies only with \"hold\"");
	refused(BFD " multihop", "applies only with \"udp\"");
	refused(BFD " udp multihop min-ttl 0", "use 1 to 255");
	refused(BFD " udp multihop\ntrigger add u bfd dev a via 192.0.2.1 udp multihop src 192.0.2.2",
		"f:2: trigger t on line 1");
	refused(INGRESS, "\"group NAME ACTION\" is missing");
	refused(INGRESS " group g pop group h pop", "\"group\" is given twice");
	refused(INGRESS " push 16 group g pop", "unexpected \"push\"");
	refused(INGRESS " label 3 group g pop", "label 3 is reserved");
	refused(INGRESS " hold-with 16 group g pop", "\"hold-with\" needs \"label\"");
	refused(INGRESS " group g pop on p kernel", "neither \"kernel\" nor \"inner\"");
	refused(BASE INGRESS " group g pop on q pop", "f:4: path q is not in group g");
	refused(BASE INGRESS " group g pop\ningress add j dev a via 192.0.2.1 group g drop",
		"f:5: ingress i on line 4 has the same next hop and label");
}

TEST(a_key_shows_only_in_a_file)
{
	static const char *const slips[] = {
		BFD " auth keyed-sha1 SECRET", BFD " auth keyed-sha1 key my SECRET",
		BFD " auth keyed-sha1 key SECRET interval", BFD " auth keyed-sha1 key-hex SECRET",
		BFD " auth keyed-sha1 key SECRET-of-twenty-one-", BFD " key a key SECRET",
		BFD " auth keyed-sha1 key SECRET#1", BFD " key SECRET",
	};
	struct mp_config cfg = { 0 };
	char shown[256];
	FILE *to;

	for (size_t i = 0; i < ARRAY_SIZE(slips); i++) {
		const char *errors = load_bytes(&cfg, slips[i], strlen(slips[i]));

		mp_config_free(&cfg);
		CHECK_MSG(*errors && !strstr(errors, "SECRET"), "%s gave %s", slips[i], errors);
	}

	load(&cfg, BFD " key SECRET auth keyed-sha1 # a comment");
	to = fmemopen(shown, sizeof(shown), "w");
	mp_format_settings(to, mp_config_object(&cfg, MPROT_KIND_TRIGGER, "t"), false);
	fclose(to);
	mp_config_free(&cfg);
	CHECK_STR(shown, " bfd dev a via 192.0.2.1 auth keyed-sha1");
}

static void refused_at(const char *start, const char *repeat, int count, const char *cause)
{
	char *text;
	size_t len;
	FILE *to = open_memstream(&text, &len);

	fputs(start, to);
	for (int i = 0; i < count; i++)
		fprintf(to, repeat, i);
	fclose(to);
	refused(text, cause);
	free(text);
}

TEST(limits_are_stated)
{
	refused_at("trigger add ", "n", MPROT_MAX_NAME + 1, "longer than 63");
	refused_at("path add p local", " trigger t%d", 16, "trigger t15 is not defined");
	refused_at("path add p local", " trigger t%d", 17, "more than 16 times");
	refused_at("group add g working w", " backup p%d", 15, "path p14 is not defined");
	refused_at("group add g working w", " backup p%d", 16, "more than 15 times");
	refused_at("group add g", " working p%d", 16, "path p15 is not defined");
	refused_at("group add g", " working p%d", 17, "more than 16 times");
	refused_at("group add g working v working w", " backup p%d", 15, "more than 14 times");
	refused_at("lsp add 16 group g pop", " on p%d pop", 32, "group g is not defined");
	refused_at("lsp add 16 group g pop", " on p%d pop", 33, "more than 32 times");
	refused_at("lsp add 16", " group g%d pop", 257, "more than 256 times");
	refused_at("lsp add 16", " group %060d as 16 on p pop on q pop", 256, "too large");
	refused_at("lsp add 16 group g pop inner map 16:16", ",1%05d:16", MPROT_MAX_MAP - 1,
		   "group g is not defined");
	refused_at("lsp add 16 group g pop inner map 16:16", ",1%05d:16", MPROT_MAX_MAP,
		   "more than 3072 pairs");
	refused_at("notify add n", " path p%d", 33, "more than 32");
	refused_at("notify add n", TO " label 1%02d", 65, "more than 64 times");
	refused_at("", "trigger add t%1$d bfd dev a%1$d via ::1\n", MPROT_MAX_SESSIONS + 1,
		   "f:16001: a namespace has 16000 BFD sessions at most");
	refused_at("\n", "a ", MP_MAX_LINE / 2 + 1, "f:2: the line is longer than 262144");
	refused_at("", "bad\n", 1000, "f: there are more errors");
}

TEST(a_file_is_checked_whole)
{
	refused("port add a\n\nport add a", "f:3: port a is already defined on line 1");
	refused(BASE "lsp add 16 group g pop\nlsp add 16 group g pop", "f:5: lsp 16 is already");
	refused("net set fis-port 1\nnet set fis-port 2", "f:2: \"fis-port\" is given twice");
	refused(BASE "lsp add 16 group G pop", "f:4: group G is not defined");
	refused(BASE "lsp add 16 group g pop on q drop", "f:4: path q is not in group g");
	refused(BASE "lsp add 16 group g pop on p drop\nlsp add 17 group g pop on p drop\n"
		"lsp add 18 group g pop on q drop", "f:6: path q is not in group g");
	refused(BASE "notify add n group p" TO " label 16", "f:4: group p is not defined");
	refused(BASE "group add h working p announce t\n" BFD, "f:4: trigger t cannot announce");
	refused("path add p local exclusive\ngroup add g working p duplicate",
		"f:2: cannot duplicate onto path p");
	refused(BASE "port add h\nlsp add dev h group g pop", "f:4: a port or path cannot be on");
	refused(BFD "\ntrigger add u bfd dev a via 192.0.2.1 interval 1s",
		"f:2: trigger t on line 1 is a BFD session with the same neighbour");
	refused(BFD " push 16 in 17\ntrigger add u bfd dev b via ::1 push 18 in 17",
		"the same \"in\" label");
	refused("port\nport add a\npath", "f:1: expected add after \"port\"\nf:3: expected add");
}

#define PORTS	"port add a\nport add B\n"

TEST(files_as_people_save_them)
{
	static const char little[] = "\xff\xfep\0o\0r\0t\0\xa0\0a\0d\0d\0 \0a\0\r\0\n\0";
	static const char big[] = "\0p\0o\0r\0t\0 \0a\0d\0d\0 \0a\0#\xd8\x3d\xde\x00";

	normal("\xef\xbb\xbfport add a\r\nport add B\r\n", PORTS);
	normal("port add a\rport add B", PORTS);
	normal("\tPORT  Add\ta \t\n\n port\302\240add\342\200\257B#x\n\032", PORTS);
	normal("port add a # caf\351\nport add B # \342\200\n", PORTS);
	normal("#\351\nport add a\n\xef\xbb\xbfport add B", PORTS);
	check_normal_form(little, sizeof(little) - 1, "port add a\n");
	check_normal_form(little + 2, sizeof(little) - 3, "port add a\n");
	check_normal_form(big, sizeof(big) - 1, "port add a\n");

	refused("\r\n\r\n\n\rport", "f:5: ");
	refused("port add a\342\200\223b", "f:1: character U+2013 in column 11");
	refused("port\240add a", "byte 0xa0 in column 5 is not text");
	refused("port add a\033", "U+001B");
	check_bytes_refused(little, sizeof(little) - 2, "is not text");
	check_bytes_refused("port\xe0\x82\xa0port", 11, "byte 0xe0 in column 5 is not text");
	check_bytes_refused("\xff\xfe\0\0p\0\0\0", 8, "UTF-32");
	check_bytes_refused("port add a # \0\n", 15, "byte 0x00");
}

enum habit {
	MARK = 1, CRLF = 2, UTF16 = 4, BIG = 8, TABS = 16, TRAILING = 32, NO_LAST_NEWLINE = 64,
	UPPER_CASE = 128, ANY_ORDER = 256, HABITS = 512,
};

/* In a random configuration, a value has a digit or is one letter. But "keyed-sha1" is no value. */
static void raise_keywords(char *line)
{
	const char *before = "";

	for (char *word = line; *word; word += strspn(word, " ")) {
		size_t len = strcspn(word, " ");
		bool name = len == 1 || strcspn(word, "0123456789") < len;

		if (!name || !strncasecmp(before, "auth ", 5))
			for (size_t i = 0; i < len; i++)
				word[i] = toupper(word[i]);
		before = word;
		word += len;
	}
}

static void put_text(FILE *to, const char *text, unsigned int habits)
{
	for (; *text; text++) {
		if (habits & UTF16 && habits & BIG)
			fputc(0, to);
		fputc(*text == ' ' && habits & TABS ? '\t' : *text, to);
		if (habits & UTF16 && !(habits & BIG))
			fputc(0, to);
	}
}

/* Takes @text apart. The caller frees the result. */
static char *save_with(char *text, unsigned int habits, size_t *len)
{
	char *lines[64], *bytes;
	FILE *to = open_memstream(&bytes, len);
	size_t count = 0;

	for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
		size_t place = habits & ANY_ORDER ? check_random_below(count + 1) : count;

		lines[count] = line;
		lines[count++] = lines[place];
		lines[place] = line;
	}

	if (habits & MARK)
		fputs(!(habits & UTF16) ? "\xef\xbb\xbf" : habits & BIG ? "\xfe\xff" : "\xff\xfe", to);
	for (size_t i = 0; i < count; i++) {
		if (habits & UPPER_CASE)
			raise_keywords(lines[i]);
		put_text(to, lines[i], habits);
		if (habits & TRAILING)
			put_text(to, "  ", habits);
		if (i + 1 < count || !(habits & NO_LAST_NEWLINE))
			put_text(to, habits & CRLF ? "\r\n" : "\n", habits);
	}
	fclose(to);
	return bytes;
}

TEST(every_mix_of_habits_gives_the_same_configuration)
{
	for (unsigned int habits = 0; habits < HABITS; habits++) {
		struct mp_config plain = { 0 }, mixed = { 0 };
		char *text = random_config(), *bytes;
		const char *errors;
		size_t len;

		load(&plain, text);
		bytes = save_with(text, habits, &len);
		errors = load_bytes(&mixed, bytes, len);
		CHECK_MSG(!*errors, "with habits %#x: %s", habits, errors);
		check_same_config(&plain, &mixed);
		free(text);
		free(bytes);
		mp_config_free(&plain);
		mp_config_free(&mixed);
	}
}

TEST(what_is_saved_reads_back_the_same)
{
	for (int i = 0; i < 300; i++) {
		struct mp_config first = { 0 }, second = { 0 };
		char *text = random_config(), *again;

		load(&first, text);
		again = saved(&first);
		load(&second, again);
		check_same_config(&first, &second);
		free(text);
		free(again);
		mp_config_free(&first);
		mp_config_free(&second);
	}
}

/* The sanitizers judge the rest. */
TEST(a_damaged_file_is_refused_or_reads_back)
{
	int accepted = 0;

	for (int i = 0; i < 1000; i++) {
		struct mp_config cfg = { 0 };
		char *text = random_config();
		size_t len = strlen(text);

		text[check_random_below(len)] = one_in(2) ? (char)check_random() :
							    text[check_random_below(len)];
		if (!*load_bytes(&cfg, text, len)) {
			char *again = saved(&cfg);

			normal(again, again);
			free(again);
			accepted++;
		}
		free(text);
		mp_config_free(&cfg);
	}
	CHECK(accepted > 10 && accepted < 500);
}
