// SPDX-License-Identifier: GPL-2.0-only
/* Multicast events. Those of state come from a work item, after the traffic has moved. */

#include "core/event.h"
#include "core/state.h"
#include "netlink/attr.h"

static bool stopped;

/* The family's group numbers are about to become another's. */
void mprot_events_stop(void)
{
	WRITE_ONCE(stopped, true);
	synchronize_rcu();
}

bool mprot_nl_has_listeners(const struct mprot_net *mn, unsigned int group)
{
	return !READ_ONCE(stopped) && genl_has_listeners(&mprot_family, mn->net, group);
}

void mprot_nl_publish(struct mprot_net *mn, unsigned int group, struct sk_buff *skb)
{
	rcu_read_lock();
	if (READ_ONCE(stopped))
		nlmsg_free(skb);
	else if (skb)
		genlmsg_multicast_netns(&mprot_family, mn->net, skb, 0, group, GFP_ATOMIC);
	else
		genl_set_err(&mprot_family, mn->net, 0, group, -ENOBUFS);
	rcu_read_unlock();
}

static int put_state(struct sk_buff *skb, struct mprot_obj *obj)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[obj->name.kind];
	struct mprot_audience to = { .missed = obj->change.count - obj->reported - 1 };
	void *header = genlmsg_put(skb, 0, 0, &mprot_family, 0, kind->event_cmd);

	if (!header || mprot_put_obj(skb, obj, &to))
		return -EMSGSIZE;

	genlmsg_end(skb, header);
	return 0;
}

/*
 * Take the first object off the list, and describe it in @skb if there is one.
 * With @may_retry, one that does not fit stays on it.
 */
static int take_event(struct mprot_net *mn, struct sk_buff *skb, bool may_retry)
{
	struct mprot_obj *obj;
	int ret = -ENOENT;

	mprot_state_lock(mn);
	obj = list_first_entry_or_null(&mn->events, struct mprot_obj, event);
	if (obj) {
		ret = skb ? put_state(skb, obj) : -ENOMEM;
		if (ret != -EMSGSIZE || !may_retry) {
			list_del_init(&obj->event);
			obj->reported = obj->change.count;
		}
	}
	mprot_state_unlock(mn);
	return ret;
}

static bool state_is_heard(const struct mprot_net *mn)
{
	return mprot_nl_has_listeners(mn, MPROT_GROUP_ID_STATE);
}

static int report_next(struct mprot_net *mn, size_t size)
{
	bool heard = state_is_heard(mn);
	struct sk_buff *skb = heard ? genlmsg_new(size, GFP_KERNEL) : NULL;
	int ret = take_event(mn, skb, size < MPROT_NL_LARGE);

	if (ret)
		nlmsg_free(skb);
	if (!ret || (heard && ret == -ENOMEM))
		mprot_nl_publish(mn, MPROT_GROUP_ID_STATE, ret ? NULL : skb);
	return ret;
}

void mprot_event_work(struct work_struct *work)
{
	struct mprot_net *mn = container_of(work, struct mprot_net, event_work);
	int ret;

	do {
		ret = report_next(mn, MPROT_NL_SMALL);
		if (ret == -EMSGSIZE)
			ret = report_next(mn, MPROT_NL_LARGE);
		cond_resched();
	} while (ret != -ENOENT);
}

static int punt(struct mprot_net *mn, u32 portid, const struct mprot_punt_packet *packet)
{
	struct sk_buff *skb = READ_ONCE(stopped) ? NULL : mprot_nl_punt_message(packet);

	return skb ? genlmsg_unicast(mn->net, skb, portid) : -ENOBUFS;
}

const struct mprot_event_sink mprot_nl_sink = {
	.is_heard = state_is_heard,
	.report_edit = mprot_nl_report_edit,
	.punt = punt,
};
