// SPDX-License-Identifier: GPL-2.0
/* SDO transfers that are expedited or segmented. */

#include <linux/bitfield.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../base/compat.h"
#include "sdo.h"

/* The first byte of a frame. */
#define TOGGLE			BIT(4)
#define INITIATE_UNUSED		GENMASK(3, 2)
#define INITIATE_EXPEDITED	BIT(1)
#define INITIATE_SIZED		BIT(0)
#define SEGMENT_UNUSED		GENMASK(3, 1)
#define SEGMENT_LAST		BIT(0)

enum response {
	UPLOAD_SEGMENT_RESPONSE		= 0x00,
	DOWNLOAD_SEGMENT_RESPONSE	= 0x20,
	INITIATE_UPLOAD_RESPONSE	= 0x40,
	INITIATE_DOWNLOAD_RESPONSE	= 0x60,
};

static u32 sdo_plain_expedited_length(const struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 width = min(sdo->entry->size, VCO_SDO_EXPEDITED_SIZE);

	if (request->command & INITIATE_SIZED)
		return VCO_SDO_EXPEDITED_SIZE - FIELD_GET(INITIATE_UNUSED, request->command);
	if (sdo->entry->type == VCO_STRING)
		return strnlen((const char *)&request->value, width);
	return width;
}

static u32 sdo_plain_select_writable(struct vco_sdo *sdo)
{
	u32 abort = vco_sdo_select(sdo);

	if (abort)
		return abort;
	if (unlikely(sdo->entry->write_abort) && !(sdo->entry->flags & VCO_LIMITED))
		return sdo->entry->write_abort;
	return sdo->entry->flags & VCO_WRITABLE ? 0 : VCO_ABORT_READ_ONLY;
}

static bool sdo_plain_is_for_flash(const struct vco_sdo *sdo)
{
	return sdo->part.dev->flash && sdo->part.dev->flash->entry == sdo->entry;
}

static u32 sdo_plain_begin_flash(struct vco_sdo *sdo, u32 length)
{
	sdo->flash = sdo->part.dev->flash;
	sdo->flash_crc = U32_MAX;
	sdo->length = length;
	return length > sdo->flash->size ? VCO_ABORT_TOO_LONG : sdo->flash->begin(sdo->flash);
}

static u32 sdo_plain_write_expedited(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 length = sdo_plain_expedited_length(sdo, request), abort;

	if (!sdo_plain_is_for_flash(sdo))
		return vco_sdo_write(sdo, (const u8 *)&request->value, length);

	abort = sdo_plain_begin_flash(sdo, length);
	if (abort)
		return abort;
	memcpy(sdo->buffer, &request->value, length);
	vco_sdo_advance(sdo, length);
	return vco_sdo_write_flash(sdo);
}

/* Of a download in segments or blocks. */
u32 vco_sdo_begin_download(struct vco_sdo *sdo, const union vco_sdo_frame *request, bool sized)
{
	u32 abort = sdo_plain_select_writable(sdo);

	if (abort)
		return abort;
	sdo->sized = sized;
	if (sdo_plain_is_for_flash(sdo))
		return sdo_plain_begin_flash(sdo, sized ? le32_to_cpu(request->value) :
							  sdo->part.dev->flash->size);
	sdo->length = sized ? le32_to_cpu(request->value) : sdo->entry->size;
	return vco_access_check_length(sdo->entry, sdo->length);
}

static void sdo_plain_confirm_initiate(struct vco_sdo *sdo)
{
	vco_sdo_answer(sdo, INITIATE_DOWNLOAD_RESPONSE, 0, 0);
}

u32 vco_sdo_initiate_download(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 abort;

	if (request->command & INITIATE_EXPEDITED) {
		sdo->confirm = sdo_plain_confirm_initiate;
		abort = sdo_plain_select_writable(sdo) ?: sdo_plain_write_expedited(sdo, request);
	} else {
		abort = vco_sdo_begin_download(sdo, request, request->command & INITIATE_SIZED);
		sdo->transfer = VCO_SDO_DOWNLOADING;
	}
	if (!abort)
		sdo_plain_confirm_initiate(sdo);
	return abort;
}

/* Answers for the value that is in the buffer. */
void vco_sdo_offer_upload(struct vco_sdo *sdo)
{
	bool sized = !vco_sdo_fault(sdo, VCO_FAULT_SDO_NO_SIZE);
	u8 command = INITIATE_UPLOAD_RESPONSE | (sized ? INITIATE_SIZED : 0);
	u32 length = sdo->length;
	u32 value;

	/* An expedited response cannot say "no bytes". */
	if (!length || length > VCO_SDO_EXPEDITED_SIZE) {
		sdo->transfer = VCO_SDO_UPLOADING;
		vco_sdo_answer(sdo, command, sized ? length : 0, sized ? sizeof(length) : 0);
		return;
	}

	/* A mask is quicker than a copy of unknown size. */
	value = get_unaligned_le32(sdo->buffer) & GENMASK(length * BITS_PER_BYTE - 1, 0);
	if (sized && length < VCO_SDO_EXPEDITED_SIZE && vco_sdo_fault(sdo, VCO_FAULT_SDO_WIDE))
		length = VCO_SDO_EXPEDITED_SIZE;
	if (sized)
		command |= FIELD_PREP(INITIATE_UNUSED, VCO_SDO_EXPEDITED_SIZE - length);
	vco_sdo_answer(sdo, command | INITIATE_EXPEDITED, value, length);
}

u32 vco_sdo_initiate_upload(struct vco_sdo *sdo)
{
	u32 abort;

	sdo->confirm = vco_sdo_offer_upload;
	abort = vco_sdo_select(sdo) ?: vco_sdo_read(sdo);
	if (!abort)
		vco_sdo_offer_upload(sdo);
	return abort;
}

static u32 sdo_plain_accept_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request,
				    enum vco_sdo_transfer transfer)
{
	u32 abort = vco_sdo_expect(sdo, transfer);

	if (abort)
		return abort;
	if ((request->command & TOGGLE) != sdo->toggle)
		return VCO_ABORT_TOGGLE;
	sdo->toggle ^= TOGGLE;
	return 0;
}

static void sdo_plain_answer_segment(struct vco_sdo *sdo, union vco_sdo_frame *response, u8 length)
{
	if (vco_sdo_fault(sdo, VCO_FAULT_SDO_TOGGLE))
		response->command ^= TOGGLE;
	vco_sdo_respond(sdo, response, VCO_SDO_COMMAND_SIZE + length);
}

u32 vco_sdo_finish_download(struct vco_sdo *sdo)
{
	vco_sdo_end(sdo);
	if (sdo->sized && sdo->done < sdo->length)
		return VCO_ABORT_TOO_SHORT;
	return sdo->flash ? vco_sdo_write_flash(sdo) : vco_sdo_write(sdo, sdo->buffer, sdo->done);
}

/* The toggle bit has already moved on. */
static void sdo_plain_confirm_segment(struct vco_sdo *sdo)
{
	union vco_sdo_frame response = {
		.command = DOWNLOAD_SEGMENT_RESPONSE | (sdo->toggle ^ TOGGLE),
	};

	sdo_plain_answer_segment(sdo, &response, 0);
}

u32 vco_sdo_download_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	u32 length = VCO_SDO_SEGMENT_SIZE - FIELD_GET(SEGMENT_UNUSED, request->command);
	u32 abort = sdo_plain_accept_segment(sdo, request, VCO_SDO_DOWNLOADING);

	if (abort)
		return abort;
	if (length > sdo->length - sdo->done)
		return VCO_ABORT_TOO_LONG;

	memcpy(vco_sdo_segment_room(sdo), request->segment.data, length);
	vco_sdo_advance(sdo, length);
	sdo->confirm = sdo_plain_confirm_segment;
	if (request->command & SEGMENT_LAST)
		abort = vco_sdo_finish_download(sdo);
	if (!abort)
		sdo_plain_confirm_segment(sdo);
	return abort;
}

u32 vco_sdo_upload_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request)
{
	union vco_sdo_frame response = { .command = UPLOAD_SEGMENT_RESPONSE | sdo->toggle };
	u32 abort = sdo_plain_accept_segment(sdo, request, VCO_SDO_UPLOADING);
	u32 length;

	if (abort)
		return abort;

	length = min(sdo->length - sdo->done, VCO_SDO_SEGMENT_SIZE);
	memcpy(response.segment.data, sdo->buffer + sdo->done, length);
	sdo->done += length;
	response.command |= FIELD_PREP(SEGMENT_UNUSED, VCO_SDO_SEGMENT_SIZE - length);
	if (sdo->done == sdo->length) {
		response.command |= SEGMENT_LAST;
		vco_sdo_end(sdo);
	}
	sdo_plain_answer_segment(sdo, &response, length);
	return 0;
}
