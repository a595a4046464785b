// SPDX-License-Identifier: GPL-2.0
/* The trace player's bus in the module, reached as a user would: a socket, sysfs and "ip". */

#include <fcntl.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "backend.h"

#define CLASS	"/sys/class/vcanopen/"
#define BUS	"/sys/class/net/" INTERFACE "/vcanopen/"

static int bus = -1;

/* A guest's /run ends with it. */
void backend_init(void)
{
	setenv(SCRATCH_VARIABLE, "/run", true);
}

void backend_add_bus(void)
{
	if (!write_file(CLASS "new_bus", INTERFACE))
		die("cannot make a bus: %m");
	bus = bus_open(INTERFACE);
}

const char *backend_remove_bus(void)
{
	close(bus);
	if (!write_file(CLASS "del_bus", INTERFACE))
		die("cannot remove the bus: %m");
	return NULL;
}

int64_t backend_now_us(void)
{
	return now_us();
}

bool backend_send(const struct can_frame *frame)
{
	return write(bus, frame, sizeof(*frame)) >= 0;
}

bool backend_receive(struct seen_frame *seen, int64_t deadline_us)
{
	return bus_receive(bus, seen, deadline_us);
}

static char *path_of(const char *node, const char *item)
{
	char *path = text_of(BUS "nodes/%s/%s", node, item);

	if (!strcmp(node, "bus"))
		return text_of(BUS "%s", item);
	return access(path, F_OK) ? text_of(BUS "nodes/%s/signals/%s", node, item) : path;
}

/* Through one open file, since opening and closing take a debug kernel milliseconds. */
bool backend_write(const char *node, const char *item, char *const *texts, int64_t *time_us)
{
	int fd = open(path_of(node, item), O_WRONLY);

	if (fd < 0)
		return false;
	while (*texts && write_all(fd, *texts, strlen(*texts)))
		texts++;
	if (time_us)
		*time_us = now_us();
	close(fd);
	return !*texts;
}

const char *backend_read(const char *node, const char *item)
{
	const char *path = path_of(node, item);

	return access(path, F_OK) ? NULL : read_file(path, NULL);
}

/* A link that is or was down leaves an error on the socket. Reading clears it. */
static void clear_socket_error(void)
{
	socklen_t size = sizeof(int);
	int error;

	getsockopt(bus, SOL_SOCKET, SO_ERROR, &error, &size);
}

bool backend_set_link(bool up)
{
	struct ifreq request = {
		.ifr_name = INTERFACE, .ifr_flags = IFF_NOARP | (up ? IFF_UP : 0),
	};

	if (ioctl(bus, SIOCSIFFLAGS, &request))
		return false;
	clear_socket_error();
	return true;
}

bool backend_shell(const char *command)
{
	bool failed = system(command);

	clear_socket_error();
	return !failed;
}

bool backend_configure(const char *settings)
{
	return backend_shell(text_of("ip link set " INTERFACE " type can %s", settings));
}

static void show_statistics(const void *unused)
{
	execlp("ip", "ip", "-json", "-details", "-statistics", "-statistics", "link", "show",
	       INTERFACE, NULL);
	die("cannot run ip: %m");
}

const char *backend_statistics(void)
{
	bool succeeded;
	char *shown = output_of(show_statistics, NULL, NULL, &succeeded), *out = shown, *c;

	if (!succeeded)
		die("ip has failed: %s", shown);
	for (c = shown; *c; c++)
		if (*c != '"')
			*out++ = strchr("{}", *c) ? ',' : *c;
	*out = '\0';
	return shown;
}
