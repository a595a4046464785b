// SPDX-License-Identifier: GPL-2.0
/* The control socket, which is to the user host what /dev/vcanopen is to the kernel. */

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "host.h"

/* An "up" has one for each of its buses, and a few more. */
#define CLIENTS_MAX	(4 * VCANOPEN_BUSES_MAX)

enum { STOP, LISTENER, FIRST_CLIENT };

struct server {
	struct pollfd files[FIRST_CLIENT + CLIENTS_MAX];
	struct vco_client *clients[FIRST_CLIENT + CLIENTS_MAX];
	unsigned int count;
	void (*before)(const struct vcanopen_request *request);
};

static bool control_read(int fd, void *data, size_t size)
{
	return !size || recv(fd, data, size, MSG_WAITALL) == (ssize_t)size;
}

static bool control_write(int fd, const void *data, size_t size)
{
	return !size || send(fd, data, size, MSG_NOSIGNAL) == (ssize_t)size;
}

/* @buffer has room for the text and the data. */
static bool control_exchange(int fd, struct vco_client *client, struct vcanopen_request *request,
			     char *buffer)
{
	char *data = buffer + request->text_size;
	bool wants_answer = !request->data;
	int32_t error;

	if (!control_read(fd, buffer, request->text_size + (wants_answer ? 0 : request->data_size)))
		return false;

	request->text = (uintptr_t)buffer;
	request->data = (uintptr_t)data;
	error = -host_request(client, request);
	return control_write(fd, &error, sizeof(error)) &&
	       control_write(fd, request, sizeof(*request)) &&
	       control_write(fd, data, wants_answer && !error ? request->data_size : 0);
}

/* Returns false if the client has gone, or does not speak the protocol. */
static bool control_answer(struct server *server, unsigned int place)
{
	int fd = server->files[place].fd;
	struct vcanopen_request request;
	char *buffer;
	bool is_done;

	if (!control_read(fd, &request, sizeof(request)) ||
	    request.text_size > VCANOPEN_REQUEST_TEXT_MAX || request.data_size > VCANOPEN_IMAGE_MAX)
		return false;

	server->before(&request);
	buffer = calloc(1, request.text_size + request.data_size + 1);
	is_done = buffer && control_exchange(fd, server->clients[place], &request, buffer);
	free(buffer);
	return is_done;
}

static void control_accept(struct server *server)
{
	int fd = accept4(server->files[LISTENER].fd, NULL, NULL, SOCK_CLOEXEC);
	struct vco_client *client;

	if (fd < 0)
		return;
	client = server->count < FIRST_CLIENT + CLIENTS_MAX ? host_open() : NULL;
	if (!client) {
		close(fd);
		return;
	}
	server->files[server->count] = (struct pollfd){ .fd = fd, .events = POLLIN };
	server->clients[server->count++] = client;
}

static void control_drop(struct server *server, unsigned int place)
{
	close(server->files[place].fd);
	host_close(server->clients[place]);
	server->count--;
	server->files[place] = server->files[server->count];
	server->clients[place] = server->clients[server->count];
}

int host_control_serve(int listener, int stop,
		       void (*before)(const struct vcanopen_request *request))
{
	struct server server = {
		.files = { [STOP] = { stop, POLLIN }, [LISTENER] = { listener, POLLIN } },
		.count = FIRST_CLIENT,
		.before = before,
	};
	unsigned int i;
	int err = 0;

	while (!err && !server.files[STOP].revents) {
		if (poll(server.files, server.count, -1) < 0) {
			err = errno == EINTR ? 0 : -errno;
			continue;
		}
		for (i = server.count; i-- > FIRST_CLIENT; )
			if (server.files[i].revents && !control_answer(&server, i))
				control_drop(&server, i);
		if (server.files[LISTENER].revents)
			control_accept(&server);
	}

	while (server.count > FIRST_CLIENT)
		control_drop(&server, FIRST_CLIENT);
	return err;
}

int host_control_listen(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd, err;

	if (strlen(path) >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, strlen(path));

	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd >= 0 && !bind(fd, (struct sockaddr *)&address, sizeof(address)) &&
	    !listen(fd, CLIENTS_MAX))
		return fd;
	err = -errno;
	close(fd);
	return err;
}
