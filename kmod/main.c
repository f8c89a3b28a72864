// SPDX-License-Identifier: GPL-2.0-only

#include <linux/kmod.h>
#include <linux/module.h>

#include "core/daemon.h"
#include "core/net.h"
#include "datapath/headend.h"
#include "datapath/loop.h"
#include "dev/link.h"
#include "netlink/family.h"

#define CREATE_TRACE_POINTS
#include "core/trace.h"

static int __init mprot_init(void)
{
	int ret;

	/* insmod knows nothing of soft dependencies. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO))
		request_module_nowait("mpls_gso");

	mprot_event_sink = &mprot_nl_sink;

	ret = mprot_loops_init();
	if (ret)
		return ret;
	ret = register_pernet_subsys(&mprot_net_ops);
	if (ret)
		goto exit_loops;
	ret = register_netdevice_notifier(&mprot_link_notifier);
	if (ret)
		goto unregister_net;
	ret = mprot_headends_init();
	if (ret)
		goto unregister_notifier;
	ret = register_pernet_subsys(&mprot_net_flush_ops);
	if (ret)
		goto exit_headends;
	ret = netlink_register_notifier(&mprot_daemon_notifier);
	if (ret)
		goto unregister_flush;
	ret = genl_register_family(&mprot_family);
	if (ret)
		goto unregister_daemons;
	return 0;

unregister_daemons:
	netlink_unregister_notifier(&mprot_daemon_notifier);
unregister_flush:
	unregister_pernet_subsys(&mprot_net_flush_ops);
exit_headends:
	mprot_headends_exit();
unregister_notifier:
	unregister_netdevice_notifier(&mprot_link_notifier);
unregister_net:
	unregister_pernet_subsys(&mprot_net_ops);
exit_loops:
	mprot_loops_exit();
	return ret;
}

/*
 * The namespaces are emptied while the notifier still follows their devices.
 * Unregistering it replays a shutdown of each, which must fail no path.
 */
static void __exit mprot_exit(void)
{
	mprot_events_stop();
	genl_unregister_family(&mprot_family);
	netlink_unregister_notifier(&mprot_daemon_notifier);
	unregister_pernet_subsys(&mprot_net_flush_ops);
	mprot_headends_exit();
	unregister_netdevice_notifier(&mprot_link_notifier);
	unregister_pernet_subsys(&mprot_net_ops);
	rcu_barrier();
	mprot_loops_exit();
}

module_init(mprot_init);
module_exit(mprot_exit);

MODULE_DESCRIPTION("MPLS protection switching");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(MPROT_FAMILY_NAME);
MODULE_SOFTDEP("pre: mpls_gso");
