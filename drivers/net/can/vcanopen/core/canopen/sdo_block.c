// SPDX-License-Identifier: GPL-2.0
/* SDO block transfers. */

#include <linux/bitfield.h>
#include <linux/crc-itu-t.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../base/compat.h"
#include "sdo.h"

#define BLOCK_SIZE_MAX		127

/* The first byte of a segment. */
#define SEGMENT_LAST		BIT(7)
#define SEGMENT_SEQUENCE	GENMASK(6, 0)

/* The first byte of any other frame. */
#define END_UNUSED		GENMASK(4, 2)
#define HAS_CRC			BIT(2)
#define SIZED			BIT(1)
#define DOWNLOAD_END		BIT(0)
#define UPLOAD_STEP		GENMASK(1, 0)

enum upload_step { UPLOAD_INITIATE, UPLOAD_END, UPLOAD_ACKNOWLEDGE, UPLOAD_START };

enum response {
	INITIATE_DOWNLOAD_RESPONSE	= 0xa0,
	END_DOWNLOAD_RESPONSE		= 0xa1,
	ACKNOWLEDGE_RESPONSE		= 0xa2,
	INITIATE_UPLOAD_RESPONSE	= 0xc0,
	END_UPLOAD_RESPONSE		= 0xc1,
};

/* In the value of an upload's first request. */
#define INITIATE_BLOCK_SIZE	GENMASK(7, 0)
#define INITIATE_THRESHOLD	GENMASK(15, 8)

/* The data bytes of an acknowledgment. */
enum { ACK_SEQUENCE, ACK_BLOCK_SIZE, ACK_BYTES };

/* The CRC grows with the transfer, so that no one frame has all of it to do. */
static void sdo_block_advance(struct vco_sdo *sdo, u32 length)
{
	sdo->crc = crc_itu_t(sdo->crc, vco_sdo_segment_room(sdo), length);
	vco_sdo_advance(sdo, length);
}

/* The one that the server sends, or expects. Needs has_crc. */
static u16 sdo_block_final_crc(struct vco_sdo *sdo)
{
	return vco_sdo_fault(sdo, VCO_FAULT_SDO_BLOCK_CRC) ? ~sdo->crc : sdo->crc;
}

bool vco_sdo_block_initiates(const union vco_sdo_frame *request, bool download)
{
	return !(request->command & (download ? DOWNLOAD_END : UPLOAD_STEP));
}

static void sdo_block_begin(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	sdo->has_crc = request->command & HAS_CRC;
	sdo->crc = 0;
	sdo->sequence = 0;
}

static u32 sdo_block_initiate_download(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 abort = vco_sdo_begin_download(sdo, request, request->command & SIZED);

	if (abort)
		return abort;
	sdo_block_begin(sdo, request);
	sdo->transfer = VCO_SDO_BLOCK_DOWNLOADING;
	vco_sdo_answer(sdo, INITIATE_DOWNLOAD_RESPONSE | HAS_CRC, BLOCK_SIZE_MAX, sizeof(u8));
	return 0;
}

/* A segment out of order is dropped, and the acknowledgment asks for it again. */
u32 vco_sdo_block_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	union vco_sdo_frame response = { .segment.command = ACKNOWLEDGE_RESPONSE };
	u8 sequence = FIELD_GET(SEGMENT_SEQUENCE, request->command);
	bool last = request->command & SEGMENT_LAST;

	if (vco_sdo_fault(sdo, VCO_FAULT_SDO_BLOCK_DROP))
		return 0;
	if (!sequence)
		return VCO_ABORT_SEQUENCE;

	if (sequence == sdo->sequence + 1) {
		if (!last && sdo->length - sdo->done < VCO_SDO_SEGMENT_SIZE)
			return VCO_ABORT_TOO_LONG;
		sdo->sequence = sequence;
		memcpy(vco_sdo_segment_room(sdo), request->segment.data, VCO_SDO_SEGMENT_SIZE);
		if (last)
			sdo->transfer = VCO_SDO_BLOCK_DOWNLOADED;
		else
			sdo_block_advance(sdo, VCO_SDO_SEGMENT_SIZE);
	}

	if (!last && sequence < BLOCK_SIZE_MAX) {
		vco_sdo_keep_waiting(sdo);
		return 0;
	}
	response.segment.data[ACK_SEQUENCE] = sdo->sequence;
	response.segment.data[ACK_BLOCK_SIZE] = BLOCK_SIZE_MAX;
	sdo->sequence = 0;
	vco_sdo_respond(sdo, &response, VCO_SDO_COMMAND_SIZE + ACK_BYTES);
	return 0;
}

static void sdo_block_confirm_download(struct vco_sdo *sdo)
{
	static const union vco_sdo_frame response = { .command = END_DOWNLOAD_RESPONSE };

	vco_sdo_respond(sdo, &response, VCO_SDO_COMMAND_SIZE);
}

static u32 sdo_block_end_download(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 length = VCO_SDO_SEGMENT_SIZE - FIELD_GET(END_UNUSED, request->command);
	u32 abort = vco_sdo_expect(sdo, VCO_SDO_BLOCK_DOWNLOADED);

	if (abort)
		return abort;
	if (length > sdo->length - sdo->done)
		return VCO_ABORT_TOO_LONG;

	sdo_block_advance(sdo, length);
	if (sdo->has_crc && sdo_block_final_crc(sdo) != get_unaligned_le16(request->segment.data))
		return VCO_ABORT_CRC;
	sdo->confirm = sdo_block_confirm_download;
	abort = vco_sdo_finish_download(sdo);
	if (!abort)
		sdo_block_confirm_download(sdo);
	return abort;
}

u32 vco_sdo_block_download(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	return request->command & DOWNLOAD_END ? sdo_block_end_download(sdo, request) :
						 sdo_block_initiate_download(sdo, request);
}

static u32 sdo_block_set_block_size(struct vco_sdo *sdo, u8 size)
{
	sdo->block_size = size;
	return size && size <= BLOCK_SIZE_MAX ? 0 : VCO_ABORT_BLOCK_SIZE;
}

static void sdo_block_offer_upload(struct vco_sdo *sdo)
{
	if (sdo->threshold && sdo->length <= sdo->threshold) {
		vco_sdo_offer_upload(sdo);
		return;
	}

	sdo->transfer = VCO_SDO_BLOCK_OFFERED;
	if (vco_sdo_fault(sdo, VCO_FAULT_SDO_NO_SIZE))
		vco_sdo_answer(sdo, INITIATE_UPLOAD_RESPONSE | HAS_CRC, 0, 0);
	else
		vco_sdo_answer(sdo, INITIATE_UPLOAD_RESPONSE | HAS_CRC | SIZED, sdo->length,
			       sizeof(sdo->length));
}

static u32 sdo_block_initiate_upload(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 value = le32_to_cpu(request->value), abort;

	sdo_block_begin(sdo, request);
	sdo->threshold = FIELD_GET(INITIATE_THRESHOLD, value);
	sdo->confirm = sdo_block_offer_upload;
	abort = vco_sdo_select(sdo) ?:
		sdo_block_set_block_size(sdo, FIELD_GET(INITIATE_BLOCK_SIZE, value)) ?:
		vco_sdo_read(sdo);
	if (!abort)
		sdo_block_offer_upload(sdo);
	return abort;
}

/* Whether the first @segments of this block reach the end. Even no data takes one. */
static bool sdo_block_completes(const struct vco_sdo *sdo, u8 segments)
{
	return segments && segments * VCO_SDO_SEGMENT_SIZE >= sdo->length - sdo->done;
}

/* The controller sets the pace of a block. */
static void sdo_block_response_taken(struct vco_tx_slot *tx_slot)
{
	struct vco_sdo *sdo = container_of(tx_slot, struct vco_sdo, response);

	if (sdo->transfer == VCO_SDO_BLOCK_UPLOADING && sdo->sequence < sdo->block_size &&
	    !sdo_block_completes(sdo, sdo->sequence))
		vco_dev_timer_at(&sdo->next_segment, vco_now(tx_slot->dev));
}

static void sdo_block_send_segment(struct vco_sdo *sdo)
{
	u32 offset = sdo->done + sdo->sequence * VCO_SDO_SEGMENT_SIZE;
	u32 length = min(sdo->length - offset, VCO_SDO_SEGMENT_SIZE);
	union vco_sdo_frame frame = { .segment.command = ++sdo->sequence };

	if (sdo_block_completes(sdo, sdo->sequence))
		frame.segment.command |= SEGMENT_LAST;
	memcpy(frame.segment.data, sdo->buffer + offset, length);
	vco_sdo_pad(sdo, &frame, VCO_SDO_COMMAND_SIZE + length);
	if (vco_sdo_fault(sdo, VCO_FAULT_SDO_BLOCK_DROP))
		sdo_block_response_taken(&sdo->response);
	else
		vco_tx_slot_post(&sdo->response, sdo->response_id, (u8 *)&frame, sizeof(frame));
	vco_sdo_keep_waiting(sdo);
}

static void sdo_block_segment_due(struct vco_timer *timer)
{
	sdo_block_send_segment(container_of(timer, struct vco_sdo, next_segment.base));
}

static void sdo_block_send(struct vco_sdo *sdo)
{
	sdo->transfer = VCO_SDO_BLOCK_UPLOADING;
	sdo->sequence = 0;
	sdo_block_send_segment(sdo);
}

static u32 sdo_block_acknowledge(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	union vco_sdo_frame end = { .segment.command = END_UPLOAD_RESPONSE };
	u8 received = request->segment.data[ACK_SEQUENCE];
	u32 rest = sdo->length - sdo->done, abort;

	if (received > sdo->sequence)
		return VCO_ABORT_SEQUENCE;
	vco_dev_timer_stop(&sdo->next_segment);

	if (!sdo_block_completes(sdo, received)) {
		sdo_block_advance(sdo, received * VCO_SDO_SEGMENT_SIZE);
		abort = sdo_block_set_block_size(sdo, request->segment.data[ACK_BLOCK_SIZE]);
		if (!abort)
			sdo_block_send(sdo);
		return abort;
	}

	sdo_block_advance(sdo, rest);
	end.segment.command |= FIELD_PREP(END_UNUSED, received * VCO_SDO_SEGMENT_SIZE - rest);
	put_unaligned_le16(sdo->has_crc ? sdo_block_final_crc(sdo) : 0, end.segment.data);
	sdo->transfer = VCO_SDO_BLOCK_UPLOADED;
	vco_sdo_respond(sdo, &end, VCO_SDO_COMMAND_SIZE + sizeof(sdo->crc));
	return 0;
}

u32 vco_sdo_block_upload(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 abort;

	switch (FIELD_GET(UPLOAD_STEP, request->command)) {
	case UPLOAD_INITIATE:
		return sdo_block_initiate_upload(sdo, request);
	case UPLOAD_START:
		abort = vco_sdo_expect(sdo, VCO_SDO_BLOCK_OFFERED);
		if (!abort)
			sdo_block_send(sdo);
		return abort;
	case UPLOAD_ACKNOWLEDGE:
		return vco_sdo_expect(sdo, VCO_SDO_BLOCK_UPLOADING) ?:
		       sdo_block_acknowledge(sdo, request);
	default:
		abort = vco_sdo_expect(sdo, VCO_SDO_BLOCK_UPLOADED);
		vco_sdo_end(sdo);
		return abort;
	}
}

void vco_sdo_block_init(struct vco_sdo *sdo)
{
	vco_tx_slot_init(sdo->part.dev, &sdo->response, sdo_block_response_taken);
	vco_dev_timer_init(sdo->part.dev, &sdo->next_segment, sdo_block_segment_due);
}
