// SPDX-License-Identifier: GPL-2.0
/* "vcanopen attach": finds the instance, and leaves the rest to its kind. */

#include <errno.h>
#include <linux/vcanopen_ioctl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "../../lib/environment.h"
#include "../../lib/local_socket.h"
#include "instance.h"

#define PATIENCE_MS	10000

static const char *only_instance(void)
{
	struct strings names = instance_names();

	if (!names.count)
		die("you have no \"vcanopen run\" or \"vcanopen serve\" running");
	if (names.count > 1)
		usage_error("several are running, so name one of these: %s",
			    joined(names.items, names.count));
	return names.items[0];
}

static int connect_to(const char *name, struct greeting *greeting)
{
	int connection = local_connect(instance_address(name), SOCK_SEQPACKET);
	struct strings names;

	if (connection < 0 && errno == ECONNREFUSED) {
		names = instance_names();
		die("you have no \"run\" or \"serve\" named \"%s\"%s", name, suggest(name, &names));
	}
	if (connection < 0)
		die("cannot reach %s: %m", name);
	if (!poll(&(struct pollfd){ connection, POLLIN }, 1, PATIENCE_MS))
		say("waiting for %s, which is starting or has been stopped", name);
	if (recv(connection, greeting, sizeof(*greeting), 0) != sizeof(*greeting))
		die("%s has ended", name);
	if (greeting->version != VCANOPEN_VERSION)
		die("%s is of another version of vcanopen", name);
	return connection;
}

/* Whether this program runs inside that instance already, or with no @name inside any. */
static bool is_inside(const char *name)
{
	return getenv(ENV_INSTANCE) && (!name || !strcmp(name, getenv(ENV_INSTANCE)));
}

int attach_main(int argc, char **argv)
{
	const char *name = argv[1] && *argv[1] != '-' ? argv[1] : NULL;
	char **command = argv + (name ? 2 : 1);
	struct greeting greeting;
	int connection;

	failure_status = EXIT_RUN_FAILED;
	if (*command && (!strcmp(*command, "--help") || !strcmp(*command, "-h")))
		show_help();
	if (*command && strcmp(*command++, "--"))
		usage_error("unexpected \"%s\"; put -- before the command", command[-1]);
	if (name)
		instance_check_name(name);

	if (is_inside(name))
		exec_command(command_or_shell(command));
	connection = connect_to(name ?: only_instance(), &greeting);
	if (greeting.kind == INSTANCE_GUEST)
		return attach_to_guest(connection, command_or_shell(command));
	return attach_to_server(connection, command_or_shell(command));
}
