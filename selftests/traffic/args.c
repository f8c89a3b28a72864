// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <ctype.h>

#include "traffic.h"

/* Take the next argument if it is @word. */
bool arg_is(char ***args, const char *word)
{
	if (!**args || strcmp(**args, word))
		return false;
	++*args;
	return true;
}

char *arg_text(char ***args)
{
	if (!**args)
		errx(1, "something must follow \"%s\"", (*args)[-1]);
	return *(*args)++;
}

long long arg_number(char ***args, long long max)
{
	return parse_number(arg_text(args), max);
}

long long parse_number(const char *text, long long max)
{
	char *end;
	long long value = strtoll(text, &end, 0);

	if (end == text || *end || value < 0 || value > max)
		errx(1, "\"%s\" is not a number from 0 to %lld", text, max);
	return value;
}

union address parse_address(const char *text, uint16_t port)
{
	union address addr = { .v6.sin6_port = htons(port) };

	if (inet_pton(AF_INET, text, &addr.v4.sin_addr) == 1)
		addr.any.sa_family = AF_INET;
	else if (inet_pton(AF_INET6, text, &addr.v6.sin6_addr) == 1)
		addr.any.sa_family = AF_INET6;
	else
		errx(1, "\"%s\" is not an IP address", text);
	return addr;
}

/* Spaces and colons may stand between bytes. */
size_t parse_hex(const char *text, uint8_t *out, size_t room)
{
	size_t len = 0;

	for (const char *at = text; *at; at++) {
		char digits[3] = { at[0], at[1] };

		if (isspace(*at) || *at == ':')
			continue;
		if (!isxdigit(at[0]) || !isxdigit(at[1]) || len == room)
			errx(1, "\"%s\" is not up to %zu bytes in hex", text, room);
		out[len++] = strtoul(digits, NULL, 16);
		at++;
	}
	return len;
}
