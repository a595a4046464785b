// SPDX-License-Identifier: GPL-2.0
/*
 * The control socket, which is to the user host what /dev/vcanopen is to the kernel.
 *
 * A request is its struct, its text, and its data unless the member "data" is 0, which asks
 * for an answer. The reply is an int32_t errno, the struct, and that answer if the errno is 0.
 * Before any reply, or between two, CONTROL_NEWS says that the device would be readable.
 * Nothing here waits, so a client that is stopped half way delays no node.
 */

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "../../lib/local_socket.h"
#include "../../lib/util.h"
#include "control.h"

/* An "up" has one for each of its buses, and each script has one. */
#define CLIENTS_MAX	(4 * VCANOPEN_NODES_MAX)
#define REQUEST_MAX	(sizeof(struct vcanopen_request) + VCANOPEN_REQUEST_TEXT_MAX + \
			 VCANOPEN_IMAGE_MAX)

struct connection {
	LIST_ENTRY(connection) in_control;
	struct control *control;
	struct bufferevent *stream;
	struct vco_client *client;
	void *watcher;
};

struct control {
	struct event *arrival;
	LIST_HEAD(, connection) connections;
	unsigned int count;
	void (*before)(const struct vcanopen_request *request);
	control_check_fn check;		/* or NULL */
};

static void drop(struct connection *connection)
{
	LIST_REMOVE(connection, in_control);
	connection->control->count--;
	host_close(connection->client);
	free(connection->watcher);
	bufferevent_free(connection->stream);
	free(connection);
}

static size_t body_size(const struct vcanopen_request *request)
{
	return request->text_size + (request->data ? request->data_size : 0);
}

/* Returns false if there is no memory. */
static bool answer(struct connection *connection, struct vcanopen_request *request)
{
	char *text = calloc(1, request->text_size + request->data_size + 1);
	control_check_fn check = connection->control->check;
	struct bufferevent *stream = connection->stream;
	bool wants_answer = !request->data, is_done;
	int32_t error;

	if (!text)
		return false;
	evbuffer_drain(bufferevent_get_input(stream), sizeof(*request));
	bufferevent_read(stream, text, body_size(request));
	connection->control->before(request);

	request->text = (uintptr_t)text;
	request->data = request->text + request->text_size;
	error = check ? -check(connection->client, request) : 0;
	error = error ?: -host_request(connection->client, request);
	is_done = !bufferevent_write(stream, &error, sizeof(error)) &&
		  !bufferevent_write(stream, request, sizeof(*request)) &&
		  !bufferevent_write(stream, (void *)(uintptr_t)request->data,
				     wants_answer && !error ? request->data_size : 0);
	free(text);
	return is_done;
}

/* The next request waits until the last reply has gone. */
static void serve(struct bufferevent *stream, void *connection)
{
	struct evbuffer *input = bufferevent_get_input(stream);
	struct vcanopen_request request;

	if (evbuffer_get_length(bufferevent_get_output(stream)) ||
	    evbuffer_copyout(input, &request, sizeof(request)) < (ssize_t)sizeof(request))
		return;
	if (request.text_size > VCANOPEN_REQUEST_TEXT_MAX ||
	    request.data_size > VCANOPEN_IMAGE_MAX ||
	    (evbuffer_get_length(input) >= sizeof(request) + body_size(&request) &&
	     !answer(connection, &request)))
		drop(connection);
}

static void end(struct bufferevent *stream, short what, void *connection)
{
	drop(connection);
}

static void send_news(void *connection)
{
	const int32_t news = CONTROL_NEWS;

	bufferevent_write(((struct connection *)connection)->stream, &news, sizeof(news));
}

static void admit(int listener, short what, void *data)
{
	struct control *control = data;
	int fd = local_accept(listener);
	struct connection *connection;

	if (fd < 0)
		return;
	if (control->count == CLIENTS_MAX || evutil_make_socket_nonblocking(fd)) {
		close(fd);
		return;
	}

	connection = must_have(calloc(1, sizeof(*connection)));
	connection->control = control;
	connection->client = must_have(host_open());
	connection->watcher = must_have(host_watch(connection->client, send_news, connection));
	connection->stream = must_have(bufferevent_socket_new(event_get_base(control->arrival), fd,
							      BEV_OPT_CLOSE_ON_FREE));
	bufferevent_setcb(connection->stream, serve, serve, end, connection);
	bufferevent_setwatermark(connection->stream, EV_READ, 0, REQUEST_MAX);
	bufferevent_enable(connection->stream, EV_READ);
	LIST_INSERT_HEAD(&control->connections, connection, in_control);
	control->count++;
}

struct control *control_start(struct event_base *events, int listener,
			      void (*before)(const struct vcanopen_request *request))
{
	struct control *control = must_have(calloc(1, sizeof(*control)));
	sigset_t broken_pipe;

	/* A client may go at any time. */
	sigemptyset(&broken_pipe);
	sigaddset(&broken_pipe, SIGPIPE);
	sigprocmask(SIG_BLOCK, &broken_pipe, NULL);

	control->before = before;
	control->arrival = must_have(event_new(events, listener, EV_READ | EV_PERSIST, admit,
					       control));
	event_add(control->arrival, NULL);
	return control;
}

void control_set_check(struct control *control, control_check_fn check)
{
	control->check = check;
}

void control_stop(struct control *control)
{
	while (!LIST_EMPTY(&control->connections))
		drop(LIST_FIRST(&control->connections));
	event_free(control->arrival);
	free(control);
}
