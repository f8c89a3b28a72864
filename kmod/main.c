// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loading and unloading. A layer calls only those below it; where it needs one
 * above, it goes through a table of operations, and those are installed here.
 */

#include <linux/kmod.h>
#include <linux/module.h>

#include "core/reaper.h"
#include "core/state.h"
#include "datapath/carrier_delay.h"
#include "datapath/headend.h"
#include "datapath/loop.h"
#include "dev/outbox.h"
#include "model/group.h"
#include "model/trigger.h"
#include "namespace.h"
#include "netlink/family.h"
#include "oam/bfd.h"
#include "oam/notify.h"

static const struct mprot_state_ops state_ops = {
	.settle = {
		[MPROT_KIND_TRIGGER] = mprot_triggers_settle,
		[MPROT_KIND_PATH] = mprot_paths_settle,
		[MPROT_KIND_GROUP] = mprot_groups_settle,
		[MPROT_KIND_NOTIFY] = mprot_notifies_settle,
	},
	.flush = mprot_fis_flush,
	.send = mprot_outbox_send,
};

static int __init mprot_init(void)
{
	int ret;

	/* insmod knows nothing of soft dependencies. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO))
		request_module_nowait("mpls_gso");

	mprot_state_ops = &state_ops;
	mprot_event_sink = &mprot_nl_sink;

	ret = mprot_loops_init();
	if (ret)
		return ret;
	ret = mprot_pacers_init(mprot_bfd_wake);
	if (ret)
		goto exit_loops;
	ret = register_pernet_subsys(&mprot_net_ops);
	if (ret)
		goto exit_pacers;
	ret = register_netdevice_notifier(&mprot_device_notifier);
	if (ret)
		goto unregister_net;
	mprot_carrier_delay_register(&mprot_device_notifier);
	ret = mprot_headends_init();
	if (ret)
		goto unregister_notifier;
	ret = register_pernet_subsys(&mprot_net_flush_ops);
	if (ret)
		goto exit_headends;
	ret = netlink_register_notifier(&mprot_socket_notifier);
	if (ret)
		goto unregister_flush;
	ret = genl_register_family(&mprot_family);
	if (ret)
		goto unregister_sockets;
	return 0;

unregister_sockets:
	netlink_unregister_notifier(&mprot_socket_notifier);
unregister_flush:
	unregister_pernet_subsys(&mprot_net_flush_ops);
exit_headends:
	mprot_headends_exit();
unregister_notifier:
	unregister_netdevice_notifier(&mprot_device_notifier);
unregister_net:
	unregister_pernet_subsys(&mprot_net_ops);
exit_pacers:
	mprot_pacers_exit();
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
	netlink_unregister_notifier(&mprot_socket_notifier);
	unregister_pernet_subsys(&mprot_net_flush_ops);
	mprot_headends_exit();
	unregister_netdevice_notifier(&mprot_device_notifier);
	unregister_pernet_subsys(&mprot_net_ops);
	mprot_pacers_exit();
	mprot_reaper_drain();
	mprot_loops_exit();
}

module_init(mprot_init);
module_exit(mprot_exit);

MODULE_DESCRIPTION("MPLS protection switching");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(MPROT_FAMILY_NAME);
MODULE_SOFTDEP("pre: mpls_gso");
