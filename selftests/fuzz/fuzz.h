/* SPDX-License-Identifier: GPL-2.0-only */
/* What the targets share: taking an input apart, and giving up on it. */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void __attribute__((noreturn)) violated(const char *file, int line, const char *what)
{
	fprintf(stderr, "%s:%d: %s is false\n", file, line, what);
	abort();
}

#define REQUIRE(cond)	((cond) ? (void)0 : violated(__FILE__, __LINE__, #cond))

struct input {
	const uint8_t *data;
	size_t size;
};

/* 0 once the input is used up. */
static inline uint8_t take_byte(struct input *in)
{
	if (!in->size)
		return 0;
	in->size--;
	return *in->data++;
}

/* A length and so many bytes, in memory of their own so that an overrun shows. Free it. */
static inline uint8_t *take_message(struct input *in, size_t *len)
{
	uint8_t *message;

	*len = take_byte(in);
	if (*len > in->size)
		*len = in->size;
	message = memcpy(malloc(*len), in->data, *len);
	in->data += *len;
	in->size -= *len;
	return message;
}

#endif /* FUZZ_H */
