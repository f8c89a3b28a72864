// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints a message of the module much as a request is written. The header's
 * comments give the types. Numbers are plain, whatever their size, and OWNERS is a list:
 *
 *	port_get dev=eth0 owner=2 owners=2/3 link=@up
 */

#include <arpa/inet.h>
#include <inttypes.h>
#include <string.h>

#include "rawnl.h"

static bool is(const char *type, const char *word)
{
	return !strncmp(type, word, strlen(word));
}

/* @type is the attribute's comment, from its type on. */
static void print_value(const struct nlattr *attr, const char *name, const char *type)
{
	const char *members = strstr(type, "enum mprot_");
	const uint8_t *bytes = nla_data(attr);
	int len = nla_len(attr);
	char text[64];

	if (members && sscanf(members, "enum mprot_%63[a-z_]", text) == 1) {
		printf("@%s", name_of("", text, nla_get_u32(attr)).text);
	} else if (is(type, "string")) {
		printf("%.*s", len, bytes);
	} else if (is(type, "be32") || is(type, "struct in6_addr")) {
		fputs(inet_ntop(len == 4 ? AF_INET : AF_INET6, bytes, text, sizeof(text)), stdout);
	} else if (!strcmp(name, "owners") || is(type, "u8")) {
		for (int i = 0; i < len; i++)
			printf("%s%u", i ? "/" : "", bytes[i]);
	} else if (is(type, "binary")) {
		fputs("hex:", stdout);
		for (int i = 0; i < len; i++)
			printf("%02x", bytes[i]);
	} else if (is(type, "u16")) {
		printf("%u", nla_get_u16(attr));
	} else if (is(type, "u64")) {
		printf("%" PRIu64, nla_get_u64(attr));
	} else {
		for (int i = 0; i < len / 4; i++)
			printf("%s%u", i ? "/" : "", ((const uint32_t *)bytes)[i]);
	}
}

/* Whether only a request changes it. */
static bool is_setting(const struct name *name)
{
	return !strcmp(name->text, "owners") ||
	       (!strstr(name->comment, "state,") && strcmp(name->text, "time"));
}

static void print_set(const char *set, struct nlattr *head, int len, bool settings_only)
{
	struct nlattr *attr;
	int left;

	nla_for_each_attr(attr, head, len, left) {
		struct name name = name_of("a_", set, nla_type(attr));
		const char *type = name.comment;

		if (!strcmp(name.text, "pad") || (settings_only && !is_setting(&name)))
			continue;

		type += is(type, "state, ") ? strlen("state, ") : 0;
		type += is(type, "multi ") ? strlen("multi ") : 0;
		printf(" %s", name.text);
		if (is(type, "nest")) {
			putchar('{');
			print_set(nested_set(name.text), nla_data(attr), nla_len(attr), settings_only);
			fputs(" }", stdout);
		} else if (!is(type, "flag")) {
			putchar('=');
			print_value(attr, name.text, type);
		}
	}
}

void print_message(struct nlmsghdr *header, bool settings_only)
{
	const char *command = name_of("", "cmd", genlmsg_hdr(header)->cmd).text;
	const char *set = strndupa(command, strcspn(command, "_"));

	fputs(command, stdout);
	print_set(strcmp(set, "objects") ? set : "config", nlmsg_attrdata(header, GENL_HDRLEN),
		  nlmsg_attrlen(header, GENL_HDRLEN), settings_only);
	fputs("; ", stdout);
}
