// SPDX-License-Identifier: GPL-2.0-only
/* The store, against a module whose events are late, lost or broken. The linker puts it in. */
#include <errno.h>
#include <poll.h>

#include "config/store.h"
#include "tool.h"

#define FAMILY	100
#define GROUP	"path add a local\npath add b local\ngroup add g working a backup b\n"

/* What one read of the socket yields: a message, or else an error of libnl. */
struct reading {
	struct nl_msg *msg;
	int error;
};

static struct {
	struct mp_config objects;
	struct reading queue[8];
	unsigned int queued, read, dumps;
} module;

static struct mp_client client;
static struct mp_store store;
static unsigned int state_changes;

int __wrap_mp_listen(struct mp_listener *l, int buffer __always_unused)
{
	l->client.sock = nl_socket_alloc();
	l->client.family = FAMILY;
	return 0;
}

int __wrap_mp_dump_once(struct mp_client *c, enum mprot_kind kind, mp_visit_fn *visit, void *ctx)
{
	struct mp_object obj;

	module.dumps += kind == MPROT_KIND_LSP;
	mp_for_each_entry(entry, &module.objects, kind) {
		mp_entry_read(entry, &obj, &c->scratch);
		visit(&obj, ctx);
	}
	return 0;
}

int __wrap_mp_get(struct mp_client *c, const struct mp_object *key, mp_visit_fn *visit, void *ctx)
{
	CHECK_EQ(key->kind, MPROT_KIND_NET);
	return __wrap_mp_dump_once(c, key->kind, visit, ctx);
}

int __wrap_nl_recv(struct nl_sock *sock __always_unused, struct sockaddr_nl *from,
		   unsigned char **buf, struct ucred **creds __always_unused)
{
	struct reading next;
	int len;

	if (module.read == module.queued)
		return -NLE_AGAIN;
	next = module.queue[module.read++];
	if (!next.msg)
		return -next.error;

	len = nlmsg_hdr(next.msg)->nlmsg_len;
	*buf = memcpy(malloc(len), nlmsg_hdr(next.msg), len);
	from->nl_pid = 0;
	nlmsg_free(next.msg);
	return len;
}

int __wrap_poll(struct pollfd *fds __always_unused, nfds_t count __always_unused,
		int timeout __always_unused)
{
	return module.read < module.queued;
}

static void queue_error(int error)
{
	module.queue[module.queued++] = (struct reading){ .error = error };
}

/* Returns the event, which is queued. */
static struct nl_msg *queue_binding(uint32_t label, uint32_t left)
{
	const struct mp_entry *entry = mp_config_label(&module.objects, label);
	struct nl_msg *msg = nlmsg_alloc();

	genlmsg_put(msg, 0, 0, FAMILY, 0, 0, MPROT_CMD_OBJECTS_NTF, MPROT_FAMILY_VERSION);
	nla_put_u32(msg, MPROT_A_CONFIG_KIND, MPROT_KIND_LSP);
	nla_put_u32(msg, MPROT_A_CONFIG_OP, MPROT_OP_ADD);
	nla_put_u32(msg, MPROT_A_CONFIG_LEFT, left);
	nla_put(msg, MPROT_A_CONFIG_BINDING, entry->len, entry->attrs);
	module.queue[module.queued++].msg = msg;
	return msg;
}

static void count_state_change(void *ctx __always_unused, const struct mp_entry *entry)
{
	state_changes += entry->kind == MPROT_KIND_GROUP;
}

/* Leaves the store behind the module by two bindings. */
static void start(void)
{
	mp_store_close(&store);
	mp_config_free(&module.objects);
	memset(&module, 0, sizeof(module));
	store = (struct mp_store){ .client = &client, .state_changed = count_state_change };

	load(&module.objects, GROUP);
	CHECK(!mp_store_open(&store) && !mp_store_update(&store));
	mp_config_free(&module.objects);
	load(&module.objects, GROUP "lsp add 16 group g pop\nlsp add 17 group g pop");
	module.dumps = 0;
	state_changes = 0;
}

static void check_catches_up(unsigned int dumps)
{
	CHECK_EQ(mp_store_update(&store), 0);
	check_same_config(&store.objects, &module.objects);
	CHECK_EQ(module.dumps, dumps);
}

TEST(lost_events_may_have_been_of_state)
{
	start();
	queue_error(NLE_NOMEM);
	check_catches_up(1);
	CHECK_EQ(state_changes, 1);
}

TEST(malformed_event_is_made_good)
{
	start();
	nla_put_u8(queue_binding(16, 0), MPROT_A_CONFIG_GENERATION, 1);
	CHECK_EQ(mp_store_update(&store), -EPROTO);
	check_catches_up(1);
}

TEST(failed_read_is_made_good)
{
	start();
	queue_error(NLE_FAILURE);
	CHECK_EQ(mp_store_update(&store), -EIO);
	check_catches_up(1);
}

TEST(rest_of_a_request_is_awaited)
{
	start();
	queue_binding(16, 1);
	queue_error(NLE_AGAIN);
	queue_binding(17, 0);
	check_catches_up(0);
}

TEST(rest_that_never_comes_is_dumped)
{
	start();
	queue_binding(16, 1);
	check_catches_up(1);
}

/* The kernel reports an overrun ahead of the events that are still queued. */
TEST(rest_that_was_lost_is_not_awaited)
{
	start();
	queue_error(NLE_NOMEM);
	queue_binding(16, 1);
	check_catches_up(1);
}
