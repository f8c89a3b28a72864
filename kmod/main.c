// SPDX-License-Identifier: GPL-2.0-only

#include <linux/kmod.h>
#include <linux/module.h>

#include "headend.h"
#include "link.h"
#include "net.h"
#include "netlink.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static int __init mprot_init(void)
{
	int ret;

	/* insmod knows nothing of soft dependencies. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO))
		request_module_nowait("mpls_gso");

	ret = register_pernet_subsys(&mprot_net_ops);
	if (ret)
		return ret;
	ret = register_netdevice_notifier(&mprot_link_notifier);
	if (ret)
		goto unregister_net;
	ret = rtnl_link_register(&mprot_headend_ops);
	if (ret)
		goto unregister_notifier;
	ret = register_pernet_subsys(&mprot_net_flush_ops);
	if (ret)
		goto unregister_headend;
	ret = genl_register_family(&mprot_family);
	if (ret)
		goto unregister_flush;
	return 0;

unregister_flush:
	unregister_pernet_subsys(&mprot_net_flush_ops);
unregister_headend:
	rtnl_link_unregister(&mprot_headend_ops);
unregister_notifier:
	unregister_netdevice_notifier(&mprot_link_notifier);
unregister_net:
	unregister_pernet_subsys(&mprot_net_ops);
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
	unregister_pernet_subsys(&mprot_net_flush_ops);
	rtnl_link_unregister(&mprot_headend_ops);
	unregister_netdevice_notifier(&mprot_link_notifier);
	unregister_pernet_subsys(&mprot_net_ops);
	rcu_barrier();
}

module_init(mprot_init);
module_exit(mprot_exit);

MODULE_DESCRIPTION("MPLS protection switching");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(MPROT_FAMILY_NAME);
MODULE_SOFTDEP("pre: mpls_gso");
