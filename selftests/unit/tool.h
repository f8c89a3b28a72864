/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tests of mplsprot share: configurations from text, to text, and at random. */
#ifndef TOOL_H
#define TOOL_H

#include "check.h"
#include "config/file.h"

/* Returns what was reported. The text lasts until the next call. */
static inline const char *load_bytes(struct mp_config *cfg, const void *bytes, size_t len)
{
	static char errors[8192];
	struct mp_report report = { .to = fmemopen(errors, sizeof(errors), "w"), .name = "f" };
	FILE *file = len ? fmemopen((void *)bytes, len, "r") : fopen("/dev/null", "r");
	bool ok;

	errors[0] = '\0';
	ok = mp_file_read(cfg, file, &report);
	fclose(file);
	fclose(report.to);
	CHECK_EQ(ok, !errors[0]);
	return errors;
}

static inline void load(struct mp_config *cfg, const char *text)
{
	const char *errors = load_bytes(cfg, text, strlen(text));

	CHECK_MSG(!*errors, "%s in:\n%s", errors, text);
}

/* The caller frees it. */
static inline char *saved(const struct mp_config *cfg)
{
	char *text;
	size_t len;
	FILE *file = open_memstream(&text, &len);

	mp_file_write(cfg, file);
	fclose(file);
	return text;
}

static inline void check_same_config(const struct mp_config *a, const struct mp_config *b)
{
	CHECK_EQ(a->labels, b->labels);
	for (int kind = 0; kind < MP_KINDS; kind++) {
		CHECK_EQ(a->named[kind].count, b->named[kind].count);
		mp_for_each_entry(entry, a, kind)
			CHECK_MSG(mp_entry_same(entry, mp_config_match(b, entry)),
				  "the %s of line %u differs", mp_kind_names[kind], entry->line);
	}
}

static inline bool one_in(uint32_t n)
{
	return !check_random_below(n);
}

/* There are few names, so that two random configurations have many in common. */
#define NAMES	4

struct random_config {
	FILE *to;
	bool trigger[NAMES], announces[NAMES], path[NAMES], exclusive[NAMES];
	bool group[NAMES], member[NAMES][NAMES], suits_psc[NAMES], psc_label[2];
};

static inline void random_trigger(struct random_config *r, int i, int key)
{
	static const char *const sessions[] = {
		"dev a via 192.0.2.1", "dev a via 192.0.2.1 udp",
		"dev a via fe80::1 mep 1:0.0.0.2:3 peer-mep 4:0.0.0.5:6 auth keyed-sha1 key k",
		"dev b via 192.0.2.1 push 16/0 in 17", "dev b via 192.0.2.1 push 16 in 3",
	};
	static const char *const others[] = {
		"manual", "carrier dev \\x23\\xff", "alert in 1048575", "fis in 16",
		"fis dev a from 2001:db8::1 label 16", "ais in 16", "traffic",
	};

	fprintf(r->to, "trigger add t%d ", i);
	if (one_in(3)) {
		fprintf(r->to, "%s\n", others[check_random_below(ARRAY_SIZE(others))]);
		return;
	}
	key %= ARRAY_SIZE(sessions);
	r->announces[i] = strstr(sessions[key], " in ");
	fprintf(r->to, "bfd %s", sessions[key]);
	if (one_in(3))
		fprintf(r->to, " interval %uus", 3300 + check_random_below(59996701));
	if (one_in(3) && !strstr(sessions[key], "mep"))
		fprintf(r->to, " multiplier %u", 1 + check_random_below(255));
	fputs(r->announces[i] && one_in(3) ? " idle-diag 31\n" : "\n", r->to);
}

static inline void random_path(struct random_config *r, int i)
{
	r->exclusive[i] = one_in(4);
	r->suits_psc[i] = !r->exclusive[i] && !one_in(8);
	fprintf(r->to, "path add p%d %s", i,
		r->exclusive[i] ? "dev b via 2001:db8::2 push 2/9000 exclusive" :
		r->suits_psc[i] ? "dev a via 192.0.2.1" : "local");
	for (int j = 0; j < NAMES; j++)
		if (r->trigger[j] && one_in(4))
			fprintf(r->to, " trigger t%d", j);
	fputc('\n', r->to);
}

static inline void random_group(struct random_config *r, int i)
{
	int first = check_random_below(NAMES), label = one_in(2), count = 0, last = 0;
	bool duplicate = one_in(2), shares = one_in(4);

	for (int n = 0; n < NAMES; n++) {
		int j = (first + n) % NAMES;

		if (!r->path[j] || one_in(3) || (shares && r->exclusive[j]))
			continue;
		if (!r->group[i])
			fprintf(r->to, "group add g%d", i);
		fprintf(r->to, " %s p%d", count > shares ? "backup" : "working", j);
		r->group[i] = true;
		r->member[i][j] = true;
		duplicate &= !r->exclusive[j];
		count++;
		last = j;
	}
	if (!r->group[i])
		return;
	if (shares) {
		fputc('\n', r->to);
		return;
	}
	if (r->announces[first] && !one_in(4))
		fprintf(r->to, " announce t%d", first);
	if (duplicate)
		fputs(" duplicate", r->to);
	if (!duplicate && one_in(3)) {
		fputs(" merge sequence 28", r->to);
	} else if (count == 2 && r->suits_psc[last] && !r->psc_label[label]) {
		fprintf(r->to, " psc in %d push 16", 16 + label);
		r->psc_label[label] = true;
	}
	if (one_in(4))
		fprintf(r->to, " hold-off %uus", check_random_below(MPROT_MAX_TIME));
	fputs(one_in(4) ? " non-revertive\n" : one_in(4) ? " wtr 0 priority 7\n" : "\n", r->to);
}

/* Never "drop": the planner's test takes that for a fence. */
static inline void random_action(struct random_config *r, bool head_end)
{
	static const char *const tails[] = {
		"", "", "/17", " inner swap 16", " inner push 18", " inner map 16:17,18:19",
	};

	if (one_in(5))
		fputs(head_end || one_in(2) ? " pop" : " kernel", r->to);
	else
		fprintf(r->to, " as %u%s", 200 + check_random_below(3),
			tails[check_random_below(ARRAY_SIZE(tails))]);
}

static inline void random_lsp(struct random_config *r, const char *key)
{
	int from = check_random_below(NAMES);
	bool started = false;

	for (int i = 0; i < NAMES; i++) {
		if (!r->group[i] || one_in(2))
			continue;
		if (!started)
			fprintf(r->to, "lsp add %s", key);
		started = true;
		fprintf(r->to, " group g%d", i);
		random_action(r, *key == 'd');
		for (int j = 0; j < NAMES; j++) {
			if (!r->member[i][j] || !one_in(3))
				continue;
			fprintf(r->to, " on p%d", j);
			random_action(r, *key == 'd');
		}
	}
	if (started && *key != 'd' && r->member[0][from] && one_in(2))
		fprintf(r->to, " from g0 p%d", from);
	if (started)
		fputs(one_in(4) ? " counters\n" : "\n", r->to);
}

static inline void random_ingress(struct random_config *r, int i, int label)
{
	int group = check_random_below(NAMES), path = check_random_below(NAMES);

	if (!r->group[group])
		return;
	fprintf(r->to, "ingress add i%d dev a via 192.0.2.1 label %d group g%d pop", i, label, group);
	if (r->member[group][path])
		fprintf(r->to, " on p%d as 300", path);
	fputs(one_in(2) ? " carrier-delay 1s\n" : "\n", r->to);
}

/* The caller frees it. */
static inline char *random_config(void)
{
	static const char *const keys[] = { "16", "1023", "1024", "1048575", "dev h0", "dev h1" };
	struct random_config r = { 0 };
	int shift = check_random_below(5);
	char *text;
	size_t len;

	r.to = open_memstream(&text, &len);
	fputs(one_in(4) ? "net set fis-port 7 fis-channel 0x7fff\n" : "\n", r.to);
	fputs(one_in(2) ? "port add a\n" : "port add b\n", r.to);
	for (int i = 0; i < NAMES; i++) {
		r.trigger[i] = !one_in(4);
		if (r.trigger[i])
			random_trigger(&r, i, i + shift);
	}
	for (int i = 0; i < NAMES; i++) {
		r.path[i] = !one_in(5);
		if (r.path[i])
			random_path(&r, i);
	}
	for (int i = 0; i < NAMES - 1; i++)
		if (!one_in(5))
			random_group(&r, i);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		random_lsp(&r, keys[i]);
	for (int i = 0; i < 2; i++)
		random_ingress(&r, i, 16 + (i + shift) % 2);
	if (r.group[0] && r.path[1] && r.trigger[2])
		fprintf(r.to, "notify add n group g0 path p1 trigger t2 %s %s refresh %us\n",
			"to dev a via 192.0.2.1 label 16", "to dev b via fe80::1 push 17/18",
			1 + check_random_below(2));
	fclose(r.to);
	return text;
}

#endif /* TOOL_H */
