// SPDX-License-Identifier: GPL-2.0-only
/*
 * A request is a line of words, the header's names in lower case:
 *
 *	path_new +replace name=east hop{ dev=eth0 via4=192.0.2.1 ^push=100/ }
 *
 * An attribute is a name or a number; alone it is a flag, and "^" marks it. The
 * form of a value gives its type, so that it can be the wrong one:
 *
 *	7  u8:7  u16:7  @ENUMERATOR  100/200  192.0.2.1  2001:db8::1  hex:00ff  text
 *
 * A last word "+damage=SEED" damages the attributes before it.
 */

#include <arpa/inet.h>
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/damage.h"
#include "mpls_protect.h"
#include "rawnl.h"

#define MAX_REQUEST	(256 * 1024)
#define MAX_VALUE	32768

static size_t encode(const char *set, const char *attr, char *text, void *data)
{
	uint32_t *u32 = data;
	uint8_t *u8 = data;
	size_t n = 0;

	if (strlen(text) >= MAX_VALUE / 2)
		errx(1, "the value of %s is too long", attr);

	if (!strncmp(text, "u8:", 3)) {
		*u8 = strtoul(text + 3, NULL, 0);
		return 1;
	}
	if (!strncmp(text, "u16:", 4)) {
		*(uint16_t *)data = strtoul(text + 4, NULL, 0);
		return 2;
	}
	if (!strncmp(text, "hex:", 4)) {
		while (sscanf(text + 4 + 2 * n, "%2hhx", &u8[n]) == 1)
			n++;
		return n;
	}
	if (*text == '@') {
		*u32 = name_value(set, attr, text + 1);
		return 4;
	}
	if (inet_pton(AF_INET, text, data) == 1)
		return 4;
	if (inet_pton(AF_INET6, text, data) == 1)
		return 16;
	if (isdigit(*text)) {
		while (text && *text)
			u32[n++] = strtoul(strsep(&text, "/"), NULL, 0);
		return 4 * n;
	}
	return stpcpy(data, text) + 1 - (char *)data;
}

static int attribute_type(const char *set, const char *word)
{
	return isdigit(*word) ? atoi(word) : name_value("a", set, word);
}

static void put_plain(struct nl_msg *msg, const char *set, char *word)
{
	static uint32_t data[MAX_VALUE / 4];
	const char *attr = strsep(&word, "=");
	size_t len = word ? encode(set, attr, word, data) : 0;

	if (nla_put(msg, attribute_type(set, attr), len, data))
		errx(1, "the request is too long");
}

/* The headers stay whole, so that the request still comes to the module. */
static void damage_attributes(struct nlmsghdr *header, uint64_t seed)
{
	size_t len = nlmsg_attrlen(header, GENL_HDRLEN);

	if (header->nlmsg_len + DAMAGE_GROWTH > MAX_REQUEST)
		errx(1, "the request is too long");
	len = damage((uint8_t *)nlmsg_attrdata(header, GENL_HDRLEN), len, seed);
	header->nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN + len);
}

static void put_attributes(struct request *req, const char *set, char **rest)
{
	struct nlmsghdr *header = nlmsg_hdr(req->msg);
	struct nlattr *nest;
	char *word;

	while ((word = strtok_r(NULL, " \t\n", rest)) && strcmp(word, "}")) {
		if (*word == '^') {
			req->marked = header->nlmsg_len;
			word++;
		}

		if (!strcmp(word, "+replace")) {
			header->nlmsg_flags |= NLM_F_REPLACE;
		} else if (!strcmp(word, "+excl")) {
			header->nlmsg_flags |= NLM_F_EXCL;
		} else if (!strcmp(word, "+dump")) {
			header->nlmsg_flags |= NLM_F_DUMP;
		} else if (!strncmp(word, "+damage=", 8)) {
			damage_attributes(header, strtoull(word + 8, NULL, 0));
		} else if (strchr(word, '{')) {
			/* nla_nest_end() would drop an empty nest. */
			word = strsep(&word, "{");
			nest = nla_reserve(req->msg, attribute_type(set, word) | NLA_F_NESTED, 0);
			if (!nest)
				errx(1, "the request is too long");
			put_attributes(req, nested_set(word), rest);
			nest->nla_len = (char *)nlmsg_tail(header) - (char *)nest;
		} else {
			put_plain(req->msg, set, word);
		}
	}
}

struct request request_build(int family, char *line)
{
	struct request req = { .msg = nlmsg_alloc_size(MAX_REQUEST) };
	char *rest, *command = strtok_r(line, " \t\n", &rest);

	if (!command || !req.msg)
		errx(1, "no request");

	genlmsg_put(req.msg, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, NLM_F_ACK,
		    name_value("", "cmd", command), MPROT_FAMILY_VERSION);
	put_attributes(&req, strsep(&command, "_"), &rest);
	return req;
}
