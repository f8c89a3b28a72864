// SPDX-License-Identifier: GPL-2.0-only
/* Bindings that are read by a pattern, with the parser as the judge. */
#include "grammar/parse.h"
#include "tool.h"

#define OFTEN	20

static char **split(const char *text, struct mp_arena *arena)
{
	MP_LIST(char *) words = { 0 };
	char *rest = mp_copy_text(arena, text);

	*mp_append(arena, &words) = "lsp";
	*mp_append(arena, &words) = "add";
	while (rest && *rest)
		*mp_append(arena, &words) = strsep(&rest, " ");
	*mp_append(arena, &words) = NULL;
	return words.items + 2;
}

/* Returns whether a pattern took it. */
static bool check_line(struct mp_patterns *patterns, const char *text)
{
	struct mp_object obj = { .kind = MPROT_KIND_LSP };
	const struct mp_encoded_binding *got;
	const struct mp_entry *want;
	struct mp_config cfg = { 0 };
	struct mp_error err;
	struct mp_parser p = { .word = split(text, &cfg.arena), .arena = &cfg.arena, .err = &err };

	got = mp_patterns_match(patterns, p.word - 2);
	if (got) {
		CHECK_MSG(mp_parse_object(&p, &obj), "%s: %s", text, err.text);
		want = mp_config_add(&cfg, &obj, 1, &err);
		CHECK_EQ(got->label, want->id);
		CHECK_EQ(got->shape, mp_lsp_shape(&obj.lsp));
		CHECK_EQ(got->len, want->len);
		CHECK_MEM(got->attrs, want->attrs, want->len);
	}
	mp_config_free(&cfg);
	return got;
}

/* Makes each "?" a label. Neighbours are often equal; with @odd, some are no ordinary labels. */
static bool check_form(struct mp_patterns *patterns, const char *form, bool odd)
{
	static const char *const oddities[] = {
		"0", "2", "3", "15", "1048576", "4294967312", "00000000016", "016", "16x", "16/", "/16",
		"16/17", "x", "16 counters",
	};
	char text[4096], *out = text;

	for (; *form; form++) {
		if (*form != '?')
			*out++ = *form;
		else if (odd && one_in(6))
			out = stpcpy(out, oddities[check_random_below(ARRAY_SIZE(oddities))]);
		else
			out += sprintf(out, "%u", one_in(2) ? 16 : one_in(4) ? MP_LABEL_MAX :
					16 + check_random_below(MP_LABEL_MAX - 15));
	}
	*out = '\0';
	return check_line(patterns, text);
}

static const char *const forms[] = {
	"? group g as ?",
	"? group g2 as ?",
	"? GROUP g pop",
	"? group g as ? counters",
	"? group g as ?/?/0 inner swap ? on p pop inner push ? group h drop",
	"? group g as ? inner map 30:40,20:41 from g p split-horizon",
	"? route dev a via 192.0.2.1 as ? group g kernel on p as ?/? hold 2s linger 0",
	"? route dev a via 2001:db8::1 group g as ?/?/?/?/?/?/?/?/?/?/?/?/?/?/?/?",
};

static const char *const forms_for_the_parser[] = {
	"",
	"?",
	"dev head group g as ?",
	"? group ? as ?",
	"? group g as ? on ? pop",
	"? group g as ? route dev ? via 192.0.2.1",
	"? group g as ? route dev a via 192.0.2.1 hold ?",
	"? group g as ? counters counters",
	"? group g as ?/?/?/?/?/?/?/?/?/?/?/?/?/?/?/?/?",
};

TEST(a_form_that_comes_often_is_learnt)
{
	struct mp_patterns patterns = { 0 };

	for (int round = 0; round < 2 * OFTEN; round++)
		for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
			CHECK_MSG(check_form(&patterns, forms[i], false) || round < OFTEN, "%s", forms[i]);
	mp_patterns_free(&patterns);
}

TEST(a_number_that_is_no_label_is_not_left_open)
{
	struct mp_patterns patterns = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(forms_for_the_parser); i++)
		for (int round = 0; round < OFTEN; round++)
			CHECK_MSG(!check_form(&patterns, forms_for_the_parser[i], false), "%s",
				  forms_for_the_parser[i]);
	mp_patterns_free(&patterns);
}

TEST(a_pattern_takes_nothing_that_the_parser_reads_otherwise)
{
	struct mp_patterns patterns = { 0 };

	for (int i = 0; i < 5000; i++) {
		const char *form = forms[check_random_below(ARRAY_SIZE(forms))];

		for (int n = 0; n < 4; n++)
			check_form(&patterns, form, true);
	}
	mp_patterns_free(&patterns);
}

TEST(a_line_may_have_any_length)
{
	struct mp_patterns patterns = { 0 };
	char form[2048];

	for (int branches = 30; branches < 40; branches++) {
		for (int letters = 1; letters < 16; letters++) {
			char *out = form + sprintf(form, "? group %.*s pop", letters, "abcdefghijklmno");

			for (int i = 0; i < branches; i++)
				out = stpcpy(out, " group g as ?/?");
			for (int round = 0; round < OFTEN; round++)
				check_form(&patterns, form, false);
		}
	}
	mp_patterns_free(&patterns);
}

TEST(errors_name_the_same_lines)
{
	struct mp_config cfg = { 0 };
	char text[2048], *out = text;

	for (int i = 0; i < OFTEN; i++)
		out += sprintf(out, "lsp add %d group g as 16\n", 100 + i);
	CHECK_STR(load_bytes(&cfg, text, out - text), "f:1: group g is not defined\n");
	mp_config_free(&cfg);

	out += sprintf(out, "lsp add 119 group g as 17\nlsp add 200 group g as 1048576\n");
	CHECK_STR(load_bytes(&cfg, text, out - text),
		  "f:21: lsp 119 is already defined on line 20\n"
		  "f:22: \"1048576\" is out of range: the greatest label is 1048575\n");
	mp_config_free(&cfg);
}
