// SPDX-License-Identifier: GPL-2.0-only
/*
 * What each command accepts: "policies" asks the kernel, and "spec" tells what the
 * YAML spec said when this program was built. Both print a line for each command
 * and for each of its attributes, with the range of its values or of its length:
 *
 *	path_new do
 *	path_new do hop nest
 *	path_new do hop.push binary 4..64
 */

#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "rawnl.h"

#define MAX_ENTRIES	1024

/* The kernel sends a message for each command, and one for each attribute of each policy. */
static struct entry {
	int policy;		/* -1 for a command */
	int number;		/* of the command or attribute */
	struct nlattr *nest;
} entries[MAX_ENTRIES], *end = entries;

static struct nlattr *find(struct nlattr *nest, int type)
{
	return nla_find(nla_data(nest), nla_len(nest), type);
}

static int keep(struct nl_msg *msg, void *unused __attribute__((unused)))
{
	struct nlattr *policy = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, CTRL_ATTR_POLICY);
	struct nlattr *op = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, CTRL_ATTR_OP_POLICY);

	if (end == entries + MAX_ENTRIES || (!policy && !op))
		errx(1, "cannot follow the dump of policies");

	nlmsg_get(msg);
	end->policy = policy ? nla_type(nla_data(policy)) : -1;
	end->nest = nla_data(policy ? nla_data(policy) : op);
	end->number = nla_type(end->nest);
	end++;
	return NL_OK;
}

static void print_type(struct nlattr *nest)
{
	static const char *const types[] = {
		[NL_ATTR_TYPE_FLAG] = "flag",
		[NL_ATTR_TYPE_U8] = "u8",
		[NL_ATTR_TYPE_U16] = "u16",
		[NL_ATTR_TYPE_U32] = "u32",
		[NL_ATTR_TYPE_U64] = "u64",
		[NL_ATTR_TYPE_BINARY] = "binary",
		[NL_ATTR_TYPE_NUL_STRING] = "string",
		[NL_ATTR_TYPE_NESTED] = "nest",
	};
	uint32_t type = nla_get_u32(find(nest, NL_POLICY_TYPE_ATTR_TYPE));
	struct nlattr *least = find(nest, NL_POLICY_TYPE_ATTR_MIN_VALUE_U);
	struct nlattr *most = find(nest, NL_POLICY_TYPE_ATTR_MAX_VALUE_U);

	if (type < sizeof(types) / sizeof(*types) && types[type])
		fputs(types[type], stdout);
	else
		printf("type-%u", type);

	if (least && most)
		printf(" %" PRIu64 "..%" PRIu64, nla_get_u64(least), nla_get_u64(most));
	if (type == NL_ATTR_TYPE_BINARY || type == NL_ATTR_TYPE_NUL_STRING) {
		least = find(nest, NL_POLICY_TYPE_ATTR_MIN_LENGTH);
		most = find(nest, NL_POLICY_TYPE_ATTR_MAX_LENGTH);
		printf(" %u..", least ? nla_get_u32(least) : 0);
		if (most)
			printf("%u", nla_get_u32(most));
	}
	putchar('\n');
}

static void print_policy(const char *prefix, const char *set, int policy)
{
	for (const struct entry *entry = entries; entry < end; entry++) {
		struct nlattr *inner;
		const char *name;
		char longer[256];

		if (entry->policy != policy)
			continue;

		name = name_of("a_", set, entry->number).text;
		printf("%s%s ", prefix, name);
		print_type(entry->nest);

		inner = find(entry->nest, NL_POLICY_TYPE_ATTR_POLICY_IDX);
		if (inner) {
			snprintf(longer, sizeof(longer), "%s%s.", prefix, name);
			print_policy(longer, nested_set(name), nla_get_u32(inner));
		}
	}
}

static void print_command(const struct entry *entry, int type, const char *mode)
{
	const char *command = name_of("", "cmd", entry->number).text;
	struct nlattr *policy = find(entry->nest, type);
	char prefix[64];

	if (!policy)
		return;

	printf("%s %s\n", command, mode);
	snprintf(prefix, sizeof(prefix), "%s %s ", command, mode);
	print_policy(prefix, strndupa(command, strcspn(command, "_")), nla_get_u32(policy));
}

void print_module_policies(struct nl_sock *sock, int family)
{
	struct nl_msg *msg = nlmsg_alloc();
	int ret;

	if (!msg || !genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, GENL_ID_CTRL, 0, NLM_F_DUMP,
				 CTRL_CMD_GETPOLICY, 1) ||
	    nla_put_u16(msg, CTRL_ATTR_FAMILY_ID, family))
		errx(1, "cannot build the request");

	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, keep, NULL);
	ret = nl_send_auto(sock, msg);
	if (ret >= 0)
		ret = nl_recvmsgs_default(sock);
	if (ret < 0)
		errx(1, "cannot dump the policies: %s", nl_geterror(ret));
	nlmsg_free(msg);

	for (const struct entry *entry = entries; entry < end; entry++) {
		if (entry->policy < 0) {
			print_command(entry, CTRL_ATTR_POLICY_DO, "do");
			print_command(entry, CTRL_ATTR_POLICY_DUMP, "dump");
		}
	}
}

void print_spec_policies(void)
{
	static const char *const lines[] = {
#include "rawnl_spec.h"
		NULL
	};

	for (const char *const *line = lines; *line; line++)
		puts(*line);
}
