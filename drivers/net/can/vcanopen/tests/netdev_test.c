// SPDX-License-Identifier: GPL-2.0
/* A restart by hand, in the order of calls that can_restart() had before Linux 6.7. */

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/rtnetlink.h>

#include "../netdev/netdev.h"

#define NAME	"kunit0"

static bool is_the_host(struct vco_host *host, void *wanted)
{
	return host == wanted;
}

static void nothing_is_sent_before_the_carrier_is_on(struct kunit *test)
{
	struct vco_errtext errtext;
	struct net_device *netdev;
	struct vco_host *host;

	KUNIT_ASSERT_EQ(test, vco_add_bus(&init_net, NAME, VCANOPEN_DEFAULT_BITRATE, "", &errtext),
			0);
	rtnl_lock();
	netdev = __dev_get_by_name(&init_net, NAME);
	host = netdev_priv(netdev);
	KUNIT_EXPECT_EQ(test, dev_open(netdev, NULL), 0);

	vco_state_bus_off(host);
	KUNIT_EXPECT_EQ(test, host->can.do_set_mode(netdev, CAN_MODE_START), 0);
	fsleep(USEC_PER_MSEC);
	KUNIT_EXPECT_TRUE(test, netif_queue_stopped(netdev));
	netif_carrier_on(netdev);
	rtnl_unlock();

	flush_work(&host->wake_queue);
	KUNIT_EXPECT_FALSE(test, netif_queue_stopped(netdev));
	vco_remove_buses(is_the_host, host);
}

static struct kunit_case netdev_cases[] = {
	KUNIT_CASE(nothing_is_sent_before_the_carrier_is_on),
	{}
};

static struct kunit_suite netdev_suite = { .name = "vcanopen-netdev", .test_cases = netdev_cases };
kunit_test_suite(netdev_suite);
