// SPDX-License-Identifier: GPL-2.0
/* The ways to a simulator: /dev/vcanopen, the socket of a user host, or the command's own. */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../../host/host.h"
#include "../../lib/environment.h"
#include "../../lib/local_socket.h"
#include "client.h"

#define DEVICE		"/dev/vcanopen"

static bool uses_own_host, has_passed_news;
/* A handle is a place in this list, or else a file descriptor. */
static struct vco_client **own_clients;
static size_t own_count;

/* From here on, no request leaves the program. */
void client_use_own_host(void)
{
	uses_own_host = true;
}

/* Whether a server has the buses that this program sees, whichever host it asks. */
bool client_is_inside_server(void)
{
	return *(getenv(ENV_SOCKET) ?: "");
}

/* Or NULL. */
static const char *transport_socket_path(void)
{
	return client_is_inside_server() && !uses_own_host ? getenv(ENV_SOCKET) : NULL;
}

bool client_talks_to_kernel(void)
{
	return !uses_own_host && !transport_socket_path();
}

bool client_talks_to_socket(void)
{
	return transport_socket_path();
}

static int transport_open_device(void)
{
	int fd = open(DEVICE, O_RDWR | O_CLOEXEC);

	if (fd < 0 && access(CLASS_DIR, F_OK))
		die("the module is not loaded; use \"make load\", or work inside %s",
		    "\"vcanopen run\" or \"vcanopen attach\"");
	if (fd < 0)
		die("cannot open " DEVICE ": %m");
	return fd;
}

static int transport_open_socket(const char *path)
{
	int fd = local_connect(path, SOCK_STREAM);

	if (fd < 0)
		die("cannot reach the simulator at " ENV_SOCKET "=%s: %m", path);
	return fd;
}

static int transport_open_own(void)
{
	struct vco_client *client = host_open();

	if (!client)
		die("out of memory");
	*APPEND(own_clients, own_count) = client;
	return own_count - 1;
}

int client_open(void)
{
	const char *path = transport_socket_path();

	if (uses_own_host)
		return transport_open_own();
	return path ? transport_open_socket(path) : transport_open_device();
}

void client_close(int handle)
{
	if (uses_own_host)
		host_close(own_clients[handle]);
	else
		close(handle);
}

static bool transport_write(int fd, uint64_t address, size_t size)
{
	return !size || send(fd, (void *)(uintptr_t)address, size, MSG_NOSIGNAL) == (ssize_t)size;
}

static bool transport_read(int fd, uint64_t address, size_t size)
{
	return !size || recv(fd, (void *)(uintptr_t)address, size, MSG_WAITALL) == (ssize_t)size;
}

static bool transport_read_error(int fd, int32_t *error)
{
	while (transport_read(fd, (uintptr_t)error, sizeof(*error))) {
		if (*error != CONTROL_NEWS)
			return true;
		has_passed_news = true;
	}
	return false;
}

/* Whether a request since the last call has taken in what would have made its handle readable. */
bool client_has_passed_news(void)
{
	bool has = has_passed_news;

	has_passed_news = false;
	return has;
}

/* The protocol is in server/control.c. Returns 0 or a negative errno. */
static int transport_call_socket(int fd, struct vcanopen_request *request, bool wants_answer)
{
	struct vcanopen_request sent = *request;
	int32_t error;

	sent.data = !wants_answer;
	if (!transport_write(fd, (uintptr_t)&sent, sizeof(sent)) ||
	    !transport_write(fd, request->text, request->text_size) ||
	    !transport_write(fd, request->data, wants_answer ? 0 : request->data_size) ||
	    !transport_read_error(fd, &error) ||
	    !transport_read(fd, (uintptr_t)&sent, sizeof(sent)))
		return -ECONNRESET;
	if (wants_answer && !error && (sent.data_size > request->data_size ||
				       !transport_read(fd, request->data, sent.data_size)))
		return -ECONNRESET;

	request->data_size = sent.data_size;
	snprintf(request->error, sizeof(request->error), "%.*s", VCANOPEN_ERROR_SIZE - 1,
		 sent.error);
	return -error;
}

/* Returns 0 or an errno. */
int client_call(int handle, struct vcanopen_request *request, bool wants_answer)
{
	if (uses_own_host)
		return -host_request(own_clients[handle], request);
	if (client_talks_to_socket())
		return -transport_call_socket(handle, request, wants_answer);
	return ioctl(handle, VCANOPEN_REQUEST, request) ? errno : 0;
}

/* A user host takes whoever reaches it for root. */
unsigned int client_user(void)
{
	return client_talks_to_kernel() ? geteuid() : 0;
}

/* These two are for waiting on the simulator, whose time may be the command's to move. */
double client_now(void)
{
	return uses_own_host ? host_now() / 1e9 : seconds_now();
}

void client_sleep(unsigned int microseconds)
{
	if (uses_own_host)
		host_advance(host_now() + microseconds * NSEC_PER_USEC);
	else
		usleep(microseconds);
}
