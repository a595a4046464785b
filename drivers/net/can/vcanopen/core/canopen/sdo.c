// SPDX-License-Identifier: GPL-2.0
/* SDO servers: their channels, their time-out and the choice of protocol. */

#include <linux/bitfield.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <uapi/linux/vcanopen.h>

#include "sdo.h"

/* Each server can hold the largest value. This bounds their sum. */
#define BUFFERS_MAX	(4 * VCANOPEN_VALUES_MAX)

#define SPECIFIER	GENMASK(7, 5)
#define ABORT		0x80

enum request {
	DOWNLOAD_SEGMENT,
	INITIATE_DOWNLOAD,
	INITIATE_UPLOAD,
	UPLOAD_SEGMENT,
	ABORT_TRANSFER,
	BLOCK_UPLOAD,
	BLOCK_DOWNLOAD,
};

void vco_sdo_end(struct vco_sdo *sdo)
{
	if (sdo->transfer == VCO_SDO_BLOCK_UPLOADING)
		vco_tx_slot_cancel(&sdo->response);
	else if (sdo->transfer == VCO_SDO_PENDING)
		vco_sdo_cancel_access(sdo, false);
	sdo->transfer = VCO_SDO_IDLE;
	vco_dev_timer_stop(&sdo->timeout);
	vco_dev_timer_stop(&sdo->next_segment);
}

void vco_sdo_keep_waiting(struct vco_sdo *sdo)
{
	vco_dev_timer_after_ms(&sdo->timeout, VCO_SDO_TIMEOUT_MS);
}

/* @used is the number of bytes before the padding. */
void vco_sdo_pad(struct vco_sdo *sdo, union vco_sdo_frame *frame, u8 used)
{
	const struct vco_rule *junk = used < sizeof(*frame) ?
				      vco_sdo_fault(sdo, VCO_FAULT_SDO_PADDING) : NULL;

	if (junk)
		memset((u8 *)frame + used, junk->keys.value[VCO_KEY_VALUE], sizeof(*frame) - used);
}

void vco_sdo_respond(struct vco_sdo *sdo, const union vco_sdo_frame *frame, u8 used)
{
	const struct vco_rule *delay = NULL;

	if (!vco_sdo_fault(sdo, VCO_FAULT_SDO_DROP)) {
		bool unpadded = used < sizeof(*frame) && vco_sdo_fault(sdo, VCO_FAULT_SDO_SHORT);
		union vco_sdo_frame sent = *frame;

		if (!unpadded)
			vco_sdo_pad(sdo, &sent, used);
		delay = vco_sdo_fault(sdo, VCO_FAULT_SDO_DELAY);
		vco_tx_slot_post_late(&sdo->response, delay, sdo->response_id, (const u8 *)&sent,
				      unpadded ? used : sizeof(*frame));
	}
	/* The client is not to blame for the delay. */
	if (sdo->transfer != VCO_SDO_IDLE)
		vco_dev_timer_at(&sdo->timeout,
				 ktime_add_ms(vco_now(sdo->part.dev), VCO_SDO_TIMEOUT_MS) +
				 (delay ? delay->keys.value[VCO_KEY_TIME] : 0));
}

/* A response that names the object. */
void vco_sdo_answer(struct vco_sdo *sdo, u8 command, u32 value, u8 value_size)
{
	bool wrong = vco_sdo_fault(sdo, VCO_FAULT_SDO_WRONG_OBJECT);
	const union vco_sdo_frame frame = {
		.command = command,
		.index = cpu_to_le16(sdo->index + wrong),
		.sub = sdo->sub,
		.value = cpu_to_le32(value),
	};

	vco_sdo_respond(sdo, &frame, VCO_SDO_HEADER_SIZE + value_size);
}

static void sdo_record_abort(struct vco_sdo *sdo, const char *by, u16 index, u8 sub, u32 code)
{
	struct vcanopen_event event = {
		.kind = VCANOPEN_EVENT_SDO_ABORT, .index = index, .sub = sub, .code = code,
	};

	strscpy_pad(event.value, by, sizeof(event.value));
	sdo->part.dev->ops->record(sdo->part.dev, &event);
}

void vco_sdo_abort(struct vco_sdo *sdo, u32 code)
{
	vco_sdo_end(sdo);
	sdo_record_abort(sdo, "node", sdo->index, sdo->sub, code);
	vco_sdo_answer(sdo, ABORT, code, sizeof(code));
}

static void sdo_timed_out(struct vco_timer *timer)
{
	struct vco_sdo *sdo = container_of(timer, struct vco_sdo, timeout.base);
	bool hook_is_late = sdo->transfer == VCO_SDO_PENDING;

	if (hook_is_late)
		vco_sdo_cancel_access(sdo, true);
	vco_sdo_abort(sdo, hook_is_late ? VCO_ABORT_GENERAL : VCO_ABORT_TIMEOUT);
}

static bool sdo_is_download(const union vco_sdo_frame *request)
{
	enum request specifier = FIELD_GET(SPECIFIER, request->command);

	return specifier == INITIATE_DOWNLOAD || specifier == BLOCK_DOWNLOAD;
}

/* A new request replaces whatever transfer was under way. */
static void sdo_begin_transfer(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	vco_sdo_end(sdo);
	sdo->index = le16_to_cpu(request->index);
	sdo->sub = request->sub;
	sdo->is_write = sdo_is_download(request);
	sdo->toggle = 0;
	sdo->done = 0;
	sdo->flash = NULL;
}

/* Finds the entry of a transfer that has just begun. */
u32 vco_sdo_select(struct vco_sdo *sdo)
{
	return vco_od_lookup(&sdo->part.dev->od, sdo->index, sdo->sub, &sdo->entry);
}

/* For a frame that carries a transfer on. */
u32 vco_sdo_expect(struct vco_sdo *sdo, enum vco_sdo_transfer transfer)
{
	if (sdo->transfer == VCO_SDO_IDLE) {
		sdo->index = 0;
		sdo->sub = 0;
	}
	return sdo->transfer == transfer ? 0 : VCO_ABORT_COMMAND;
}

static u32 sdo_serve(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	bool has_blocks = sdo->part.dev->features & VCO_HAS_BLOCK_TRANSFER;

	switch (FIELD_GET(SPECIFIER, request->command)) {
	case INITIATE_DOWNLOAD:
		return vco_sdo_initiate_download(sdo, request);
	case DOWNLOAD_SEGMENT:
		return vco_sdo_download_segment(sdo, request);
	case INITIATE_UPLOAD:
		return vco_sdo_initiate_upload(sdo);
	case UPLOAD_SEGMENT:
		return vco_sdo_upload_segment(sdo, request);
	case ABORT_TRANSFER:
		sdo_record_abort(sdo, "master", le16_to_cpu(request->index), request->sub,
				 le32_to_cpu(request->value));
		vco_sdo_end(sdo);
		return 0;
	case BLOCK_UPLOAD:
		if (has_blocks)
			return vco_sdo_block_upload(sdo, request);
		break;
	case BLOCK_DOWNLOAD:
		if (has_blocks)
			return vco_sdo_block_download(sdo, request);
		break;
	}
	sdo_begin_transfer(sdo, request);
	return VCO_ABORT_COMMAND;
}

static bool sdo_initiates(const union vco_sdo_frame *request)
{
	enum request specifier = FIELD_GET(SPECIFIER, request->command);

	if (specifier == BLOCK_UPLOAD || specifier == BLOCK_DOWNLOAD)
		return vco_sdo_block_initiates(request, specifier == BLOCK_DOWNLOAD);
	return specifier == INITIATE_DOWNLOAD || specifier == INITIATE_UPLOAD;
}

/* A request that is lost must leave the transfer under way as it is. */
static u32 sdo_serve_despite_faults(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	bool new = sdo_initiates(request);
	const struct vco_subject subject = {
		.index = new ? le16_to_cpu(request->index) : sdo->index,
		.sub = new ? request->sub : sdo->sub,
		.is_write = new ? sdo_is_download(request) : sdo->is_write,
	};
	const struct vco_rule *abort;

	if (vco_fault_hits_on(&sdo->part.dev->faults, VCO_FAULT_SDO_DROP, subject))
		return 0;
	if (new)
		sdo_begin_transfer(sdo, request);

	abort = FIELD_GET(SPECIFIER, request->command) == ABORT_TRANSFER ? NULL :
		vco_sdo_fault(sdo, VCO_FAULT_SDO_ABORT);
	if (!abort)
		return sdo_serve(sdo, request);
	/* Not by the result, since a rule's code may equal VCO_PENDING. */
	vco_sdo_abort(sdo, abort->keys.value[VCO_KEY_ABORT_CODE]);
	return 0;
}

static void sdo_receive_request(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct vco_sdo *sdo = container_of(rx_filter, struct vco_sdo, requests);
	const union vco_sdo_frame *request = (const union vco_sdo_frame *)frame->data;
	u32 abort;

	if (frame->len != sizeof(union vco_sdo_frame) || !vco_communicates(rx_filter->dev))
		return;

	if (sdo->transfer == VCO_SDO_BLOCK_DOWNLOADING && request->command != ABORT)
		abort = vco_sdo_block_segment(sdo, request);
	else
		abort = sdo_serve_despite_faults(sdo, request);
	if (abort && abort != VCO_PENDING)
		vco_sdo_abort(sdo, abort);
}

static u32 sdo_cob_id(const struct vco_sdo *sdo, u8 sub)
{
	struct vco_device *dev = sdo->part.dev;

	/* The first server is where the standard puts it, whatever a file claims. */
	if (sdo->parameter == VCO_OBJ_SDO_SERVER)
		return vco_node_id(dev) +
		       (sub == VCO_SDO_REQUESTS ? VCO_ID_SDO_REQUEST : VCO_ID_SDO_RESPONSE);
	return vco_od_get(&dev->od, sdo->parameter, sub, VCO_COB_INVALID);
}

/* A server that is switched off through itself still confirms that write. */
static void sdo_connect(struct vco_part *part)
{
	struct vco_sdo *sdo = container_of(part, struct vco_sdo, part);

	if ((sdo_cob_id(sdo, VCO_SDO_REQUESTS) | sdo_cob_id(sdo, VCO_SDO_RESPONSES)) &
	    VCO_COB_INVALID) {
		vco_rx_filter_close(&sdo->requests);
		vco_sdo_end(sdo);
		return;
	}
	vco_rx_filter_open(&sdo->requests, vco_cob_can_id(sdo_cob_id(sdo, VCO_SDO_REQUESTS)));
	sdo->response_id = vco_cob_can_id(sdo_cob_id(sdo, VCO_SDO_RESPONSES));
}

static void sdo_state_changed(struct vco_part *part)
{
	if (!vco_communicates(part->dev))
		vco_sdo_end(container_of(part, struct vco_sdo, part));
}

/* For an entry of a server's or a client's parameter. */
u32 vco_sdo_check_parameter(struct vco_device *dev, const struct vco_entry *entry, u64 value)
{
	if (value == entry->present.number)
		return 0;
	if (entry->sub == VCO_SDO_PARTNER)
		return value && value <= VCO_NODE_ID_MAX ? 0 : VCO_ABORT_VALUE;
	if (entry->sub != VCO_SDO_REQUESTS && entry->sub != VCO_SDO_RESPONSES)
		return 0;
	if (entry->index == VCO_OBJ_SDO_SERVER)
		return VCO_ABORT_VALUE;
	return vco_cob_check_valid(dev, entry, value);
}

static u32 sdo_parameter_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return vco_sdo_check_parameter(((struct vco_sdo *)owner)->part.dev, entry, value);
}

static void sdo_parameter_written(void *owner, struct vco_entry *entry)
{
	sdo_connect(&((struct vco_sdo *)owner)->part);
}

static int sdo_add_server(struct vco_device *dev, u16 parameter, u32 buffer_size)
{
	static const struct vco_part_ops ops = {
		.connect = sdo_connect, .state_changed = sdo_state_changed,
	};
	static const struct vco_hook hook = {
		.check = sdo_parameter_check, .written = sdo_parameter_written,
	};
	struct vco_sdo *sdo = vco_part_new(dev, struct vco_sdo, &ops);
	unsigned int sub;

	if (!sdo)
		return -ENOMEM;

	sdo->parameter = parameter;
	for (sub = VCO_SDO_REQUESTS; sub <= VCO_SDO_PARTNER; sub++)
		vco_entry_hook(vco_od_number(&dev->od, parameter, sub), &hook, sdo);
	vco_rx_filter_init(dev, &sdo->requests, sdo_receive_request);
	vco_dev_timer_init(dev, &sdo->timeout, sdo_timed_out);
	vco_sdo_block_init(sdo);

	/* The last segment of a block download is whole until the end frame says otherwise. */
	sdo->buffer = vco_device_zalloc(dev, buffer_size + VCO_SDO_SEGMENT_SIZE);
	return sdo->buffer ? 0 : -ENOMEM;
}

/* Returns -EFBIG if the servers would need too much memory. */
int vco_sdo_add(struct vco_device *dev)
{
	u32 largest = sizeof(u64), total = 0, index;
	struct vco_entry *entry;
	int err = 0;

	vco_od_for_each(entry, &dev->od, 0, VCO_AREA_END)
		largest = max(largest, entry->size);

	for (index = VCO_OBJ_SDO_SERVER; index < VCO_OBJ_SDO_CLIENT && !err; index++) {
		if (index != VCO_OBJ_SDO_SERVER &&
		    !vco_od_number(&dev->od, index, VCO_SDO_REQUESTS))
			continue;
		total += largest;
		err = total > BUFFERS_MAX ? -EFBIG : sdo_add_server(dev, index, largest);
	}
	return err;
}
