// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/family.h>

#include "module/presence.h"

static int failure(struct mp_error *err, int nl_err)
{
	mp_fail(err, "cannot ask the kernel whether the module is loaded: %s", nl_geterror(nl_err));
	return -EIO;
}

int mp_presence_open(struct mp_presence *p, struct mp_error *err)
{
	int ret;

	p->news = mp_need(nl_socket_alloc());
	p->requests = mp_need(nl_socket_alloc());
	ret = genl_connect(p->news) ?: genl_connect(p->requests) ?:
	      genl_ctrl_resolve_grp(p->requests, "nlctrl", "notify");
	if (ret >= 0)
		ret = nl_socket_add_membership(p->news, ret);
	return ret ? failure(err, ret) : 0;
}

void mp_presence_close(struct mp_presence *p)
{
	nl_socket_free(p->news);
	nl_socket_free(p->requests);
}

int mp_presence_fd(const struct mp_presence *p)
{
	return nl_socket_get_fd(p->news);
}

int mp_presence_check(struct mp_presence *p, struct mp_error *err)
{
	struct genl_family *family;
	struct nl_cache *all;
	int ret;

	while (recv(mp_presence_fd(p), NULL, 0, MSG_DONTWAIT) >= 0 || errno == ENOBUFS)
		;

	ret = genl_ctrl_alloc_cache(p->requests, &all);
	if (ret)
		return failure(err, ret);
	family = genl_ctrl_search_by_name(all, MPROT_FAMILY_NAME);
	p->family = family ? genl_family_get_id(family) : 0;
	genl_family_put(family);
	nl_cache_free(all);
	return p->family ? 0 : -ENOENT;
}
