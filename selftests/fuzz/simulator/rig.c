// SPDX-License-Identifier: GPL-2.0
/* The life of the rig's bus, its time and its frames. */

#include "base/keys.h"
#include "rig.h"

/* An input ends after this much, so that busy nodes do not slow the search. */
#define WORK_MAX		1500

/* More wake-ups than this in so little model time mean that it has stopped, or all but. */
#define WINDOW_NS		(100 * NSEC_PER_USEC)
#define WINDOW_WAKEUPS_MAX	200

/* The kernel's clock cannot overflow either. */
#define UPTIME_MAX_NS		(4 * VCO_TIME_MAX)

struct rig rig;

static int rig_call(const char *node, struct vcanopen_request *request)
{
	request->version = VCANOPEN_VERSION;
	if (request->operation != VCANOPEN_STAGE)
		strscpy(request->bus, RIG_BUS, sizeof(request->bus));
	strscpy(request->node, node, sizeof(request->node));
	return host_request(rig.client, request);
}

int rig_request(const char *node, struct vcanopen_request request)
{
	int err = rig_call(node, &request);

	if (err)
		narrate("# refused: %s\n", request.error);
	return err;
}

/* Returns NULL for a refusal. The answer has a NUL after it, and lasts until the next. */
void *rig_get(const char *node, struct vcanopen_request request, size_t *size)
{
	static char answer[VCANOPEN_IMAGE_MAX + 1] __aligned(sizeof(u64));

	request.data = (uintptr_t)answer;
	request.data_size = VCANOPEN_IMAGE_MAX;
	if (rig_call(node, &request))
		return NULL;
	answer[request.data_size] = '\0';
	if (size)
		*size = request.data_size;
	return answer;
}

/* The lines are for free(). There are none if the node or the bus has gone. */
char *rig_list(const char *node, enum vcanopen_operation operation)
{
	return strdup(rig_get(node, (struct vcanopen_request){ .operation = operation }, NULL) ?:
		      "");
}

bool rig_import(const char *name, const void *image, size_t size, u8 node_id)
{
	char options[sizeof("id=255")];

	narrate("# %s is imported with ID %u\n", name, node_id);
	return !rig_request(name, (struct vcanopen_request){
		.operation = VCANOPEN_STAGE, .data = (uintptr_t)image, .data_size = size,
		.text = (uintptr_t)options, .text_size = sprintf(options, "id=%u", node_id),
	}) && !rig_request("", (struct vcanopen_request){ .operation = VCANOPEN_COMMIT });
}

static canid_t rig_wire_bits(const struct can_frame *frame)
{
	return frame->can_id & (CAN_EFF_FLAG | CAN_RTR_FLAG |
				(frame->can_id & CAN_EFF_FLAG ? CAN_EFF_MASK : CAN_SFF_MASK));
}

static void rig_log_frame(const char *way, const struct can_frame *frame)
{
	bool is_remote = frame->can_id & CAN_RTR_FLAG;
	unsigned int i;

	narrate("%s %0*X#%s", way, frame->can_id & CAN_EFF_FLAG ? EFF_DIGITS : SFF_DIGITS,
		rig_wire_bits(frame) & CAN_EFF_MASK, is_remote ? "R" : "");
	for (i = 0; i < frame->len && !is_remote; i++)
		narrate("%02X", frame->data[i]);
	narrate("\n");
}

static void rig_receive(struct host_listener *listener, const struct can_frame *frame, int64_t time,
			uint64_t tag)
{
	bool is_error_frame = (frame->can_id & ~CAN_SFF_MASK) == CAN_ERR_FLAG &&
			      frame->len == CAN_MAX_DLEN;

	if (tag || is_error_frame)
		return;
	if (frame->len > CAN_MAX_DLEN || frame->can_id != rig_wire_bits(frame))
		finding("no wire carries the identifier %#x with %u bytes", frame->can_id,
			frame->len);
	rig_log_frame("# <", frame);
	rig.last_heard = frame->can_id;
	rig.work++;
}

void rig_send(const struct can_frame *frame)
{
	struct vco_host *host = host_find(RIG_BUS);

	rig_log_frame(">", frame);
	if (!host || host_send(host, frame, 1))
		narrate("# the master's frame is lost\n");
	rig_run(ANSWER_NS);
}

void rig_start(void)
{
	static struct host_listener listener = { rig_receive };
	static const struct vcanopen_link link = {
		.bitrate = VCANOPEN_DEFAULT_BITRATE, .restart_ms = 1, .up = true,
	};
	const struct vcanopen_request new_bus = {
		.operation = VCANOPEN_NEW_BUS,
		.text = (uintptr_t)RIG_BUS, .text_size = strlen(RIG_BUS),
	}, set_link = {
		.operation = VCANOPEN_SET_LINK, .data = (uintptr_t)&link, .data_size = sizeof(link),
	};

	rig = (struct rig){
		.client = host_open(), .other_client = host_open(), .script_client = host_open(),
	};
	if (rig_request("", new_bus) || rig_request("", set_link))
		finding("there is no bus");
	host_listen(host_find(RIG_BUS), &listener);
}

/* An export must be fit to import. */
static void rig_check_export(const char *node)
{
	struct vco_errtext errtext = {};
	size_t size;
	void *image = rig_get(node, (struct vcanopen_request){
		.operation = VCANOPEN_GET_IMAGE, .argument = VCANOPEN_POWER_ON,
	}, &size);

	if (!image || vco_image_check(image, size, &errtext))
		finding("the image of %s is refused: %s", node, errtext.text);
}

void rig_finish(void)
{
	char *nodes = rig_list("", VCANOPEN_GET_NODES), *rest = nodes;
	const char *node;

	while ((node = next_name(&rest))) {
		rig_check_export(node);
		free(rig_list(node, VCANOPEN_GET_SIGNALS));
		rig_request(node, (struct vcanopen_request){ .operation = VCANOPEN_DEL_NODE });
	}
	free(nodes);
	/* A timer that a node has left behind is now in freed memory. */
	rig_run(ANSWER_NS);
	host_close(rig.script_client);
	host_close(rig.other_client);
	host_close(rig.client);
}

bool rig_is_spent(void)
{
	return rig.work > WORK_MAX;
}

static void rig_wake_up(ktime_t time)
{
	host_advance(time);
	rig.work++;

	if (time - rig.window_start >= WINDOW_NS) {
		rig.window_start = time;
		rig.wakeups_in_window = 0;
	} else if (++rig.wakeups_in_window > WINDOW_WAKEUPS_MAX) {
		finding("model time does not get past %lld ns", time);
	}
}

/* A spent rig stops early, but only once it has seen time move. */
void rig_run(ktime_t duration)
{
	ktime_t until = min_t(ktime_t, host_now() + duration, UPTIME_MAX_NS), next;

	while ((next = host_next_deadline()) <= until) {
		rig_wake_up(next);
		if (rig_is_spent() && !rig.wakeups_in_window)
			return;
	}
	host_advance(until);
}

void rig_wait(u64 microseconds)
{
	narrate("wait %llu\n", microseconds);
	rig_run(min_t(u64, microseconds, VCO_TIME_MAX / NSEC_PER_USEC) * NSEC_PER_USEC);
}
