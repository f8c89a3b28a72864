// SPDX-License-Identifier: GPL-2.0-only

#include <linux/moduleparam.h>
#include <linux/rtnetlink.h>

#include "core/quota.h"

static unsigned int max_rate = 1000000;
module_param(max_rate, uint, 0644);
MODULE_PARM_DESC(max_rate, "Control packets a second that one network namespace may configure");

static unsigned int max_userns_rate = 20000;
module_param(max_userns_rate, uint, 0644);
MODULE_PARM_DESC(max_userns_rate, "The same, for all that belong to user namespaces together");

/* A quarter of the default gc_thresh3, at which the host could resolve no more neighbours. */
static unsigned int max_userns_hops = 256;
module_param(max_userns_hops, uint, 0644);
MODULE_PARM_DESC(max_userns_hops, "Next hops that all user namespaces together may keep resolved");

/* Shared, because whoever can make one such namespace can make thousands. */
static u64 userns_rate;
static unsigned int userns_hops;

static bool is_in_userns(const struct mprot_net *mn)
{
	return mn->net->user_ns != &init_user_ns;
}

int mprot_quota_check(struct mprot_net *mn, const struct mprot_obj *obj, u32 rate,
		      struct mprot_err *err)
{
	unsigned int own = READ_ONCE(max_rate), shared = READ_ONCE(max_userns_rate);
	u32 old = obj ? obj->rate : 0;

	ASSERT_RTNL();

	if (rate <= old)
		return 0;
	if (mn->rate + rate - old > own)
		return mprot_refuse(err, -EDQUOT, "the namespace would send more than %u control packets a second (module parameter max_rate)",
				    own);
	if (is_in_userns(mn) && userns_rate + rate - old > shared)
		return mprot_refuse(err, -EDQUOT, "user namespaces together would send more than %u control packets a second (module parameter max_userns_rate)",
				    shared);
	return 0;
}

void mprot_quota_charge(struct mprot_net *mn, u32 *charged, u32 rate)
{
	s64 delta = (s64)rate - *charged;

	ASSERT_RTNL();

	mn->rate += delta;
	if (is_in_userns(mn))
		userns_rate += delta;
	*charged = rate;
}

int mprot_quota_check_hop(struct mprot_net *mn, u32 rate, struct mprot_err *err)
{
	unsigned int most = READ_ONCE(max_userns_hops);

	if (is_in_userns(mn) && userns_hops >= most)
		return mprot_refuse(err, -EDQUOT, "user namespaces together would have more than %u next hops (module parameter max_userns_hops)",
				    most);
	return mprot_quota_check(mn, NULL, rate, err);
}

void mprot_quota_count_hops(struct mprot_net *mn, int delta)
{
	ASSERT_RTNL();

	if (is_in_userns(mn))
		userns_hops += delta;
}
