// SPDX-License-Identifier: GPL-2.0
/* The kernel as the simulator's host: interfaces in namespaces, and callers with credentials. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/if_arp.h>
#include <linux/nsproxy.h>
#include <linux/rtnetlink.h>
#include <linux/uaccess.h>

#include "host.h"
#include "sysfs/sysfs.h"

static_assert(VCANOPEN_BUS_NAME_SIZE == IFNAMSIZ);

static struct net *host_callers_net(void)
{
	return current->nsproxy->net_ns;
}

static int host_publish(struct vco_host *host, void *net, const char *name)
{
	int err = vco_netdev_register(host, net ?: host_callers_net(), name);

	if (err)
		return err;
	err = vco_bus_dir_add(host);
	if (err)
		unregister_candev(host->netdev);
	return err;
}

static void host_withdraw(struct vco_host *host)
{
	vco_bus_dir_remove(host);
	unregister_candev(host->netdev);
}

static struct vco_host *host_find(const char *name)
{
	struct vco_host *host = NULL;
	struct net_device *netdev;

	rcu_read_lock();
	netdev = dev_get_by_name_rcu(host_callers_net(), name);
	if (netdev && vco_netdev_is_ours(netdev))
		host = netdev_priv(netdev);
	rcu_read_unlock();
	return host;
}

static const char *host_name(struct vco_host *host)
{
	return netdev_name(host->netdev);
}

static bool host_name_for_caller(struct vco_host *host, char name[IFNAMSIZ])
{
	bool is_seen;

	rtnl_lock();
	is_seen = net_eq(dev_net(host->netdev), host_callers_net());
	strscpy(name, host->netdev->name, IFNAMSIZ);
	rtnl_unlock();
	return is_seen;
}

static bool host_share_scope(struct vco_host *host, struct vco_host *other)
{
	return net_eq(dev_net(host->netdev), dev_net(other->netdev));
}

static void host_warn(struct vco_host *host, const char *text)
{
	pr_warn_ratelimited("%s/%s\n", netdev_name(host->netdev), text);
}

static u32 host_caller_user(void)
{
	return __kuid_val(current_fsuid());
}

/* Those who could write root's files in sysfs. */
static bool host_caller_is_root(void)
{
	return uid_eq(current_fsuid(), GLOBAL_ROOT_UID) || capable(CAP_DAC_OVERRIDE);
}

static bool host_caller_is_net_admin(void)
{
	return ns_capable(host_callers_net()->user_ns, CAP_NET_ADMIN);
}

static u32 host_user_from_caller(u32 id)
{
	kuid_t user = make_kuid(current_user_ns(), id);

	return uid_valid(user) ? __kuid_val(user) : VCO_NO_USER;
}

static u32 host_user_for_caller(u32 user)
{
	return from_kuid_munged(current_user_ns(), KUIDT_INIT(user));
}

static int host_copy_in(void *to, u64 from, size_t size)
{
	return copy_from_user(to, u64_to_user_ptr(from), size) ? -EFAULT : 0;
}

static int host_copy_out(u64 to, const void *from, size_t size)
{
	return copy_to_user(u64_to_user_ptr(to), from, size) ? -EFAULT : 0;
}

static const struct vco_host_ops host_ops = {
	.clock = &vco_netdev_clock_ops,
	.interface = &vco_netdev_interface_ops,
	.view = &vco_sysfs_view_ops,
	.trace = &vco_netdev_trace_ops,

	.alloc = vco_netdev_alloc,
	.publish = host_publish,
	.withdraw = host_withdraw,
	.free = vco_netdev_free,
	.find = host_find,
	.name = host_name,
	.name_for_caller = host_name_for_caller,
	.share_scope = host_share_scope,
	.warn = host_warn,

	.caller_user = host_caller_user,
	.caller_is_root = host_caller_is_root,
	.caller_is_net_admin = host_caller_is_net_admin,
	.user_from_caller = host_user_from_caller,
	.user_for_caller = host_user_for_caller,
	.copy_in = host_copy_in,
	.copy_out = host_copy_out,
};

/* Whether @net has a CAN interface that is not ours. */
bool vco_has_foreign_can(struct net *net)
{
	struct net_device *netdev;
	bool found = false;

	rtnl_lock();
	for_each_netdev(net, netdev)
		found |= netdev->type == ARPHRD_CAN && !vco_netdev_is_ours(netdev);
	rtnl_unlock();
	return found;
}

static bool host_is_in_net(struct vco_host *host, void *net)
{
	bool is_in;

	/* RTNL holds off a move meanwhile. */
	rtnl_lock();
	is_in = net_eq(dev_net(host->netdev), net);
	rtnl_unlock();
	return is_in;
}

/* Left alone, a CAN interface would move to the initial namespace. */
static void host_net_exit(struct net *net)
{
	vco_remove_buses(host_is_in_net, net);
}

static struct pernet_operations host_pernet_ops = {
	.exit = host_net_exit,
};

int vco_host_init(void)
{
	int err;

	vco_simulator_init(&host_ops);
	vco_sysfs_init();
	err = vco_clocks_init();
	if (err)
		return err;
	err = register_pernet_device(&host_pernet_ops);
	if (err)
		vco_clocks_exit();
	return err;
}

void vco_host_exit(void)
{
	/* Not namespace by namespace: a bus could move to one that is done. */
	vco_remove_buses(NULL, NULL);
	/* This waits for a namespace that is destroying its own meanwhile. */
	unregister_pernet_device(&host_pernet_ops);
	vco_clocks_exit();
}
