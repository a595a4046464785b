// SPDX-License-Identifier: GPL-2.0
/*
 * The names of running instances.
 *
 * Each is an abstract socket. So it goes with its instance however that ends, and needs no
 * folder that two terminals would have to agree on.
 */

#include <errno.h>
#include <linux/vcanopen_ioctl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../lib/local_socket.h"
#include "instance.h"

#define SOCKETS		"/proc/net/unix"
#define NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS "_-."
#define NAME_LENGTH_MAX	63

static bool is_name(const char *name)
{
	return *name && *name != '-' && strlen(name) <= NAME_LENGTH_MAX &&
	       !name[strspn(name, NAME_CHARACTERS)];
}

void instance_check_name(const char *name)
{
	if (!is_name(name))
		usage_error("bad name \"%s\"; expected up to %u letters, digits and \"_-.\"", name,
			    NAME_LENGTH_MAX);
}

char *instance_address(const char *name)
{
	return text_of("@vcanopen/%u/%s", geteuid(), name);
}

/* With no @name it is the process ID, or the next free number: containers can share a network. */
struct instance instance_claim(const char *name)
{
	unsigned int number = getpid();
	struct instance instance;

	do {
		instance.name = name ?: text_of("%u", number++);
		instance.address = instance_address(instance.name);
		instance.listener = local_listen(instance.address, SOCK_SEQPACKET);
	} while (instance.listener < 0 && errno == EADDRINUSE && !name);

	if (instance.listener < 0 && errno == EADDRINUSE)
		die("the name \"%s\" is taken by another \"run\" or \"serve\"", name);
	if (instance.listener < 0)
		die("cannot listen at %s: %m", instance.address);
	return instance;
}

bool instance_greet(int connection, enum instance_kind kind)
{
	const struct greeting greeting = { VCANOPEN_VERSION, kind };

	return local_send(connection, &greeting, sizeof(greeting), -1);
}

/* Those of this user, and any that another user has made to look so. */
struct strings instance_names(void)
{
	char *rest = read_file(SOCKETS, NULL), *prefix = text_of(" %s", instance_address(""));
	struct strings names = {};
	const char *name;

	while (rest) {
		name = strstr(strsep(&rest, "\n"), prefix);
		name = name ? name + strlen(prefix) : "";
		if (is_name(name) && !strings_have(&names, name))
			strings_add(&names, "%s", name);
	}
	return names;
}
