// SPDX-License-Identifier: GPL-2.0
/* Brings the guest's interfaces up. */

#include <net/if.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "init.h"

/* Long enough for the default nodes' boot-up frames to cross the wire. */
#define BOOT_UP_US	2000

static void link_up(const char *name)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = {};

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	if (fd < 0 || ioctl(fd, SIOCGIFFLAGS, &request))
		die("cannot find %s in the guest: %m", name);
	request.ifr_flags |= IFF_UP;
	if (ioctl(fd, SIOCSIFFLAGS, &request))
		die("cannot bring %s up in the guest: %m", name);
	close(fd);
}

void network_up(void)
{
	link_up("lo");
	link_up("can0");
	usleep(BOOT_UP_US);
}
