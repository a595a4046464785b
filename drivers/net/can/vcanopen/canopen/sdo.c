// SPDX-License-Identifier: GPL-2.0
/* The SDO server: expedited and segmented transfers. */

#include <linux/bitfield.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../compat.h"
#include "services.h"

#define TIMEOUT_MS		1000

/* The first byte of a frame. */
#define SPECIFIER		GENMASK(7, 5)
#define TOGGLE			BIT(4)
#define INITIATE_UNUSED		GENMASK(3, 2)
#define INITIATE_EXPEDITED	BIT(1)
#define INITIATE_SIZED		BIT(0)
#define SEGMENT_UNUSED		GENMASK(3, 1)
#define SEGMENT_LAST		BIT(0)

enum request {
	DOWNLOAD_SEGMENT,
	INITIATE_DOWNLOAD,
	INITIATE_UPLOAD,
	UPLOAD_SEGMENT,
	ABORT_TRANSFER,
};

enum response {
	UPLOAD_SEGMENT_RESPONSE		= 0x00,
	DOWNLOAD_SEGMENT_RESPONSE	= 0x20,
	INITIATE_UPLOAD_RESPONSE	= 0x40,
	INITIATE_DOWNLOAD_RESPONSE	= 0x60,
	ABORT_RESPONSE			= 0x80,
};

#define EXPEDITED_SIZE		4U
#define SEGMENT_SIZE		7U

union sdo_frame {
	struct {
		u8 command;
		__le16 index;
		u8 sub;
		__le32 value;
	} __packed;
	struct {
		u8 command;
		u8 data[SEGMENT_SIZE];
	} segment;
};

enum transfer { IDLE, DOWNLOADING, UPLOADING };

struct sdo {
	struct vco_part part;
	struct vco_inbox requests;
	struct vco_outbox response;
	struct vco_timer timeout;

	enum transfer transfer;
	u16 index;
	u8 sub;
	struct vco_entry *entry;
	u8 toggle;
	bool sized;		/* the client said how much it would download */
	u32 length, done;
	/* The whole value, so that an upload is of one moment and a download all or nothing. */
	u8 *buffer;
};

static void end_transfer(struct sdo *sdo)
{
	sdo->transfer = IDLE;
	vco_timer_stop(&sdo->timeout);
}

static void respond(struct sdo *sdo, const union sdo_frame *frame)
{
	vco_outbox_post(&sdo->response, VCO_ID_SDO_RESPONSE + vco_node_id(sdo->part.dev),
			(const u8 *)frame, sizeof(*frame));
	if (sdo->transfer != IDLE)
		vco_timer_after_ms(&sdo->timeout, TIMEOUT_MS);
}

static void respond_for_object(struct sdo *sdo, u8 command, u32 value)
{
	const union sdo_frame frame = {
		.command = command,
		.index = cpu_to_le16(sdo->index),
		.sub = sdo->sub,
		.value = cpu_to_le32(value),
	};

	respond(sdo, &frame);
}

static void abort_transfer(struct sdo *sdo, u32 code)
{
	end_transfer(sdo);
	respond_for_object(sdo, ABORT_RESPONSE, code);
}

static void timed_out(struct vco_alarm *alarm)
{
	abort_transfer(container_of(alarm, struct sdo, timeout.alarm), VCO_ABORT_TIMEOUT);
}

/* A new request replaces whatever transfer was under way. */
static u32 select_object(struct sdo *sdo, const union sdo_frame *request)
{
	end_transfer(sdo);
	sdo->index = le16_to_cpu(request->index);
	sdo->sub = request->sub;
	sdo->toggle = 0;
	sdo->done = 0;
	return vco_od_lookup(&sdo->part.dev->od, sdo->index, sdo->sub, &sdo->entry);
}

static u32 expedited_length(const struct sdo *sdo, const union sdo_frame *request)
{
	u32 width = min(sdo->entry->size, EXPEDITED_SIZE);

	if (request->command & INITIATE_SIZED)
		return EXPEDITED_SIZE - FIELD_GET(INITIATE_UNUSED, request->command);
	if (sdo->entry->type == VCO_STRING)
		return strnlen((const char *)&request->value, width);
	return width;
}

static u32 initiate_download(struct sdo *sdo, const union sdo_frame *request)
{
	u32 abort = select_object(sdo, request);

	if (abort)
		return abort;
	if (!(sdo->entry->flags & VCO_WO))
		return VCO_ABORT_READ_ONLY;

	if (request->command & INITIATE_EXPEDITED) {
		abort = vco_access_write(sdo->part.dev, sdo->entry, (const u8 *)&request->value,
					 expedited_length(sdo, request));
	} else {
		sdo->transfer = DOWNLOADING;
		sdo->sized = request->command & INITIATE_SIZED;
		sdo->length = sdo->sized ? le32_to_cpu(request->value) : sdo->entry->size;
		abort = vco_access_check_length(sdo->entry, sdo->length);
	}
	if (!abort)
		respond_for_object(sdo, INITIATE_DOWNLOAD_RESPONSE, 0);
	return abort;
}

static u32 initiate_upload(struct sdo *sdo, const union sdo_frame *request)
{
	u32 abort = select_object(sdo, request) ?:
		    vco_access_read(sdo->entry, sdo->buffer, &sdo->length);
	u8 command = INITIATE_UPLOAD_RESPONSE | INITIATE_SIZED;
	__le32 value = 0;

	if (abort)
		return abort;

	/* An expedited response cannot say "no bytes". */
	if (!sdo->length || sdo->length > EXPEDITED_SIZE) {
		sdo->transfer = UPLOADING;
		respond_for_object(sdo, command, sdo->length);
		return 0;
	}

	memcpy(&value, sdo->buffer, sdo->length);
	command |= INITIATE_EXPEDITED | FIELD_PREP(INITIATE_UNUSED, EXPEDITED_SIZE - sdo->length);
	respond_for_object(sdo, command, le32_to_cpu(value));
	return 0;
}

static u32 accept_segment(struct sdo *sdo, const union sdo_frame *request, enum transfer transfer)
{
	if (sdo->transfer == IDLE) {
		sdo->index = 0;
		sdo->sub = 0;
	}
	if (sdo->transfer != transfer)
		return VCO_ABORT_COMMAND;
	if ((request->command & TOGGLE) != sdo->toggle)
		return VCO_ABORT_TOGGLE;
	sdo->toggle ^= TOGGLE;
	return 0;
}

static u32 finish_download(struct sdo *sdo)
{
	end_transfer(sdo);
	if (sdo->sized && sdo->done < sdo->length)
		return VCO_ABORT_TOO_SHORT;
	return vco_access_write(sdo->part.dev, sdo->entry, sdo->buffer, sdo->done);
}

static u32 download_segment(struct sdo *sdo, const union sdo_frame *request)
{
	union sdo_frame response = { .segment.command = DOWNLOAD_SEGMENT_RESPONSE | sdo->toggle };
	u32 length = SEGMENT_SIZE - FIELD_GET(SEGMENT_UNUSED, request->command);
	u32 abort = accept_segment(sdo, request, DOWNLOADING);

	if (abort)
		return abort;
	if (length > sdo->length - sdo->done)
		return VCO_ABORT_TOO_LONG;

	memcpy(sdo->buffer + sdo->done, request->segment.data, length);
	sdo->done += length;
	if (request->command & SEGMENT_LAST)
		abort = finish_download(sdo);
	if (!abort)
		respond(sdo, &response);
	return abort;
}

static u32 upload_segment(struct sdo *sdo, const union sdo_frame *request)
{
	union sdo_frame response = { .segment.command = UPLOAD_SEGMENT_RESPONSE | sdo->toggle };
	u32 abort = accept_segment(sdo, request, UPLOADING);
	u32 length;

	if (abort)
		return abort;

	length = min(sdo->length - sdo->done, SEGMENT_SIZE);
	memcpy(response.segment.data, sdo->buffer + sdo->done, length);
	sdo->done += length;
	response.command |= FIELD_PREP(SEGMENT_UNUSED, SEGMENT_SIZE - length);
	if (sdo->done == sdo->length) {
		response.command |= SEGMENT_LAST;
		end_transfer(sdo);
	}
	respond(sdo, &response);
	return 0;
}

static u32 serve(struct sdo *sdo, const union sdo_frame *request)
{
	switch (FIELD_GET(SPECIFIER, request->command)) {
	case INITIATE_DOWNLOAD:
		return initiate_download(sdo, request);
	case DOWNLOAD_SEGMENT:
		return download_segment(sdo, request);
	case INITIATE_UPLOAD:
		return initiate_upload(sdo, request);
	case UPLOAD_SEGMENT:
		return upload_segment(sdo, request);
	case ABORT_TRANSFER:
		end_transfer(sdo);
		return 0;
	default:
		select_object(sdo, request);
		return VCO_ABORT_COMMAND;
	}
}

static void receive_request(struct vco_inbox *inbox, const struct can_frame *frame)
{
	struct sdo *sdo = container_of(inbox, struct sdo, requests);
	u32 abort;

	if (frame->len != sizeof(union sdo_frame) || !vco_communicates(inbox->dev))
		return;

	abort = serve(sdo, (const union sdo_frame *)frame->data);
	if (abort)
		abort_transfer(sdo, abort);
}

static void sdo_connect(struct vco_part *part)
{
	struct sdo *sdo = container_of(part, struct sdo, part);

	vco_inbox_open(&sdo->requests, VCO_ID_SDO_REQUEST + vco_node_id(part->dev));
}

static void sdo_state_changed(struct vco_part *part)
{
	if (!vco_communicates(part->dev))
		end_transfer(container_of(part, struct sdo, part));
}

int vco_sdo_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = {
		.connect = sdo_connect, .state_changed = sdo_state_changed,
	};
	struct sdo *sdo = vco_part_new(dev, struct sdo, &ops);
	u32 largest = sizeof(u64);
	struct vco_entry *entry;

	if (!sdo)
		return -ENOMEM;

	vco_inbox_init(dev, &sdo->requests, receive_request);
	vco_outbox_init(dev, &sdo->response, NULL);
	vco_timer_init(dev, &sdo->timeout, timed_out);

	vco_od_for_each(entry, &dev->od, 0, VCO_AREA_END)
		largest = max(largest, entry->size);
	sdo->buffer = vco_device_zalloc(dev, largest);
	return sdo->buffer ? 0 : -ENOMEM;
}
