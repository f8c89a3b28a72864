/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Unit tests that print TAP. A test is one file that includes this header,
 * which supplies main():
 *
 *	TEST(sum_wraps)
 *	{
 *		CHECK_EQ(sum(255, 1), 0);
 *	}
 *
 * Cases run in the order of the file; arguments choose some by name. A failed
 * check ends its case, from however deep a call. SEED in the environment
 * changes what check_random() yields.
 */
#ifndef CHECK_H
#define CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct check_case {
	const char *name;
	void (*run)(void);
	struct check_case *next;
};

static struct check_case *check_cases;
static jmp_buf check_abort;
static uint64_t check_state;

static inline void check_register(struct check_case *new)
{
	struct check_case **tail = &check_cases;

	while (*tail)
		tail = &(*tail)->next;
	*tail = new;
}

#define TEST(id)							\
	static void test_##id(void);					\
	static void __attribute__((constructor)) register_##id(void)	\
	{								\
		static struct check_case this = { #id, test_##id, NULL }; \
									\
		check_register(&this);					\
	}								\
	static void test_##id(void)

static inline void __attribute__((noreturn, format(printf, 3, 4)))
check_fail(const char *file, int line, const char *fmt, ...)
{
	va_list args;

	printf("# %s:%d: ", file, line);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	putchar('\n');
	longjmp(check_abort, 1);
}

static inline void check_eq(const char *file, int line, const char *what,
			    long long got, long long want)
{
	if (got != want)
		check_fail(file, line, "%s is %lld, not %lld", what, got, want);
}

static inline void check_str(const char *file, int line, const char *what,
			     const char *got, const char *want)
{
	if (!got)
		check_fail(file, line, "%s is NULL, not \"%s\"", what, want);
	if (strcmp(got, want))
		check_fail(file, line, "%s is \"%s\", not \"%s\"", what, got, want);
}

static inline void check_mem(const char *file, int line, const char *what,
			     const void *got, const void *want, size_t len)
{
	const unsigned char *g = got, *w = want;

	for (size_t i = 0; i < len; i++)
		if (g[i] != w[i])
			check_fail(file, line, "byte %zu of %s is 0x%02x, not 0x%02x",
				   i, what, g[i], w[i]);
}

#define FAIL(...)		check_fail(__FILE__, __LINE__, __VA_ARGS__)
#define CHECK_MSG(cond, ...)	((cond) ? (void)0 : FAIL(__VA_ARGS__))
#define CHECK(cond)		CHECK_MSG(cond, "%s is false", #cond)
#define CHECK_EQ(got, want)	check_eq(__FILE__, __LINE__, #got, got, want)
#define CHECK_STR(got, want)	check_str(__FILE__, __LINE__, #got, got, want)
#define CHECK_MEM(got, want, len) check_mem(__FILE__, __LINE__, #got, got, want, len)

/* The top half of a 64-bit linear congruential generator; restarts with each case. */
static inline uint32_t check_random(void)
{
	check_state = check_state * 6364136223846793005ULL + 1442695040888963407ULL;
	return check_state >> 32;
}

static inline uint32_t check_random_below(uint32_t limit)
{
	return (uint64_t)check_random() * limit >> 32;
}

static bool check_passes(const struct check_case *c, uint64_t seed)
{
	check_state = seed;
	if (setjmp(check_abort))
		return false;
	c->run();
	return true;
}

static bool check_chosen(const struct check_case *c, char **names)
{
	if (!*names)
		return true;
	while (*names && strcmp(*names, c->name))
		names++;
	return *names;
}

int main(int argc, char **argv)
{
	const char *env = getenv("SEED");
	unsigned long long seed = env ? strtoull(env, NULL, 0) : 1;
	int planned = 0, done = 0, failed = 0;
	const struct check_case *c;

	/* A sanitizer's abort must not take the results so far with it. */
	setvbuf(stdout, NULL, _IOLBF, 0);

	for (c = check_cases; c; c = c->next)
		planned += check_chosen(c, argv + 1);
	if (!planned || planned < argc - 1) {
		printf("Bail out! No such case\n");
		return 1;
	}

	printf("TAP version 13\n1..%d\n# SEED=%llu\n", planned, seed);
	for (c = check_cases; c; c = c->next) {
		bool ok;

		if (!check_chosen(c, argv + 1))
			continue;
		ok = check_passes(c, seed);
		failed += !ok;
		printf("%s %d %s\n", ok ? "ok" : "not ok", ++done, c->name);
	}
	return !!failed;
}

#endif /* CHECK_H */
