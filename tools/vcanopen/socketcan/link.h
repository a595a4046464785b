/* SPDX-License-Identifier: GPL-2.0 */
/* Our buses as network interfaces, in place of the machine's CAN interfaces. */
#ifndef VCO_VCANOPEN_SOCKETCAN_LINK_H
#define VCO_VCANOPEN_SOCKETCAN_LINK_H

#include <libmnl/libmnl.h>

#include "socket.h"

#include <linux/if.h>
#include <linux/rtnetlink.h>

#define LINK_DRIVER		"vcanopen"
#define LINK_KIND		"can"
#define LINK_MESSAGE_SIZE	1024

/* bittiming.c */
#define BITTIMING_CLOCK_HZ	80000000
#define BITTIMING_RATE_MAX	1000000

extern const struct can_bittiming_const bittiming_limits;
int bittiming_complete(struct can_bittiming *timing);

/* link_message.c */
unsigned int link_flags(const struct interface *interface);
struct nlmsghdr *link_describe(const struct interface *interface, char buffer[LINK_MESSAGE_SIZE]);
void link_parse(const struct nlattr **table, size_t count, const void *payload, size_t size);

/* link_change.c. Those with a number return 0 or a negative errno. */
bool link_is_other_kind(const struct nlattr *nest);
int link_set_flags(const struct interface *interface, unsigned int flags, unsigned int mask);
int link_set_queue_length(const struct interface *interface, uint32_t length);
int link_set_mtu(const struct interface *interface, uint32_t mtu);
int link_change(struct interface *interface, const struct nlmsghdr *request,
		const struct nlattr *const *attributes);

/* link_ioctl.c */
long link_ioctl(const struct call *call);

#endif
