// SPDX-License-Identifier: GPL-2.0
/* The CAN interfaces that the machine has. */

#include <net/if.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "client.h"

bool machine_interface_is_can(const char *name)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = {};
	bool is_can;

	/* With no way to tell, it is safer to take it for hardware. */
	if (fd < 0)
		return true;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	is_can = !ioctl(fd, SIOCGIFHWADDR, &request) && request.ifr_hwaddr.sa_family == ARPHRD_CAN;
	close(fd);
	return is_can;
}

/* Other than those in @ours. */
bool machine_has_can(const struct strings *ours)
{
	struct if_nameindex *all = if_nameindex(), *each;
	bool found = false;

	if (!all)
		die("cannot list the network interfaces: %m");
	for (each = all; each->if_name && !found; each++)
		found = !strings_have(ours, each->if_name) &&
			machine_interface_is_can(each->if_name);
	if_freenameindex(all);
	return found;
}
