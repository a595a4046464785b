// SPDX-License-Identifier: GPL-2.0
/* The trace player's bus in the user host, on the stepped clock. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../tools/host/kernel/allocations.h"
#include "backend.h"
#include "serve.h"

#define FAULTS		"faults/"
#define ANSWER_SIZE	(64 << 10)
/* What each request of a shell command takes. The command waits for a boot-up by asking. */
#define REQUEST_NS	(20 * NSEC_PER_USEC)

static struct vco_host *bus;
static struct vco_client *client;
static unsigned long allocations_before;
static char answer[ANSWER_SIZE];

static struct seen_frame *frames;
static size_t frame_count, frames_taken;

static void keep_frame(struct host_listener *listener, const struct can_frame *frame, int64_t time,
		       uint64_t tag)
{
	*APPEND(frames, frame_count) = (struct seen_frame){ *frame, time / NSEC_PER_USEC, tag };
}

static struct host_listener listener = { keep_frame };

static bool succeeds(int result)
{
	errno = -result;
	return !result;
}

/* With no @text, it fills in @answer. */
static bool ask(enum vcanopen_operation operation, const char *node, const char *item,
		const char *text)
{
	struct vcanopen_request request = {
		.version = VCANOPEN_VERSION, .operation = operation, .bus = INTERFACE,
		.text = (uintptr_t)text, .text_size = text ? strlen(text) : 0,
		.data = (uintptr_t)answer, .data_size = text ? 0 : sizeof(answer) - 1,
	};

	snprintf(request.node, sizeof(request.node), "%s", strcmp(node, "bus") ? node : "");
	snprintf(request.item, sizeof(request.item), "%s", item);
	if (!succeeds(host_request(client, &request)))
		return false;
	answer[request.data_size] = '\0';
	return true;
}

void backend_init(void)
{
	setenv(SCRATCH_VARIABLE, serve_init(), true);
}

void backend_add_bus(void)
{
	allocations_before = kernel_live_allocations();
	client = host_open();
	if (!client || !ask(VCANOPEN_NEW_BUS, "bus", "", INTERFACE))
		die("cannot make a bus: %m");
	bus = host_find(INTERFACE);
	host_listen(bus, &listener);
	frame_count = 0;
	frames_taken = 0;
}

const char *backend_remove_bus(void)
{
	long leaked;

	host_close(client);
	host_remove_buses();
	leaked = kernel_live_allocations() - allocations_before;
	return leaked ? text_of("%ld allocations have leaked", leaked) : NULL;
}

int64_t backend_now_us(void)
{
	return host_now() / NSEC_PER_USEC;
}

bool backend_send(const struct can_frame *frame)
{
	return succeeds(host_send(bus, frame, 1));
}

bool backend_receive(struct seen_frame *seen, int64_t deadline_us)
{
	int64_t deadline = deadline_us * NSEC_PER_USEC, next;

	while (frames_taken == frame_count) {
		if (host_now() >= deadline)
			return false;
		next = host_next_deadline();
		host_advance(next < deadline ? next : deadline);
	}
	*seen = frames[frames_taken++];
	return true;
}

static bool write_one(const char *node, const char *item, const char *text)
{
	if (starts_with(item, FAULTS))
		return ask(VCANOPEN_SET_FAULT, node, "",
			   text_of("%s %s", item + strlen(FAULTS), text));
	return ask(VCANOPEN_SET_ITEM, node, item, text);
}

bool backend_write(const char *node, const char *item, char *const *texts, int64_t *time_us)
{
	while (*texts && write_one(node, item, *texts))
		texts++;
	if (time_us)
		*time_us = backend_now_us();
	return !*texts;
}

static const char *read_fault(const char *node, const char *fault)
{
	char *rest = answer, *line;

	if (!ask(VCANOPEN_GET_FAULTS, node, "", NULL))
		return NULL;
	while ((line = strsep(&rest, "\n")))
		if (!strcmp(strsep(&line, " "), fault))
			return text_of("%s\n", line);
	errno = ENOENT;
	return NULL;
}

const char *backend_read(const char *node, const char *item)
{
	const char *value;

	if (starts_with(item, FAULTS))
		value = read_fault(node, item + strlen(FAULTS));
	else
		value = ask(VCANOPEN_GET_ITEM, node, item, NULL) ? text_of("%s", answer) : NULL;
	if (!value && errno != ENOENT)
		die("cannot read %s/%s: %m", node, item);
	return value;
}

static struct vcanopen_link get_link(void)
{
	struct vcanopen_bus info;

	if (!ask(VCANOPEN_GET_BUS, "bus", "", NULL))
		die("cannot ask for the link: %m");
	memcpy(&info, answer, sizeof(info));
	return info.link;
}

static bool put_link(const struct vcanopen_link *link)
{
	struct vcanopen_request request = {
		.version = VCANOPEN_VERSION, .operation = VCANOPEN_SET_LINK, .bus = INTERFACE,
		.data = (uintptr_t)link, .data_size = sizeof(*link),
	};

	return succeeds(host_request(client, &request));
}

bool backend_set_link(bool up)
{
	struct vcanopen_link link = get_link();

	link.up = up;
	return put_link(&link);
}

static uint32_t mode_named(const char *name)
{
	static const struct {
		const char *name;
		uint32_t bit;
	} modes[] = {
		{ "listen-only", CAN_CTRLMODE_LISTENONLY }, { "loopback", CAN_CTRLMODE_LOOPBACK },
		{ "one-shot", CAN_CTRLMODE_ONE_SHOT }, { "presume-ack", CAN_CTRLMODE_PRESUME_ACK },
		{ "berr-reporting", CAN_CTRLMODE_BERR_REPORTING },
		{ "triple-sampling", CAN_CTRLMODE_3_SAMPLES },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(modes); i++)
		if (!strcmp(modes[i].name, name))
			return modes[i].bit;
	die("there is no mode %s", name);
}

bool backend_configure(const char *settings)
{
	struct strings words = strings_of(settings);
	struct vcanopen_link link = get_link();
	size_t i;

	if (!strcmp(settings, "restart"))
		return succeeds(host_restart(bus));

	for (i = 0; i < words.count; i += 2) {
		const char *name = words.items[i], *value = words.items[i + 1] ?: "";

		if (!strcmp(name, "bitrate"))
			link.bitrate = atoi(value);
		else if (!strcmp(name, "restart-ms"))
			link.restart_ms = atoi(value);
		else if (!strcmp(value, "on"))
			link.modes |= mode_named(name);
		else if (!strcmp(value, "off"))
			link.modes &= ~mode_named(name);
		else
			return false;
	}
	return put_link(&link);
}

const char *backend_statistics(void)
{
	static const char *const states[] = {
		[CAN_STATE_ERROR_ACTIVE] = "ERROR-ACTIVE",
		[CAN_STATE_ERROR_WARNING] = "ERROR-WARNING",
		[CAN_STATE_ERROR_PASSIVE] = "ERROR-PASSIVE",
		[CAN_STATE_BUS_OFF] = "BUS-OFF",
		[CAN_STATE_STOPPED] = "STOPPED",
	};
	struct host_statistics all;

	host_get_statistics(bus, &all);
	return text_of(",state:%s,tx:%u,rx:%u,restarts:%u,bus_error:%u,arbitration_lost:%u%s",
		       states[all.state], all.errors.txerr, all.errors.rxerr, all.can.restarts,
		       all.can.bus_error, all.can.arbitration_lost,
		       text_of(",error_warning:%u,error_passive:%u,bus_off:%u%s",
			       all.can.error_warning, all.can.error_passive, all.can.bus_off,
			       text_of(",over_errors:%llu,aborted_errors:%llu,",
				       all.link.rx_over_errors, all.link.tx_aborted_errors)));
}

static void pass_time(const struct vcanopen_request *request)
{
	host_advance(host_now() + REQUEST_NS);
}

bool backend_shell(const char *command)
{
	char *const words[] = { "sh", "-c", (char *)command, NULL };
	int status = serve_program(words, pass_time);

	if (host_find(INTERFACE) != bus)
		die("the command has removed the bus");
	return !status;
}
