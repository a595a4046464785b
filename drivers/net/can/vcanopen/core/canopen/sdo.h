/* SPDX-License-Identifier: GPL-2.0 */
/* An SDO server: what its channel, plain transfers and block transfers share. */
#ifndef VCO_CANOPEN_SDO_H
#define VCO_CANOPEN_SDO_H

#include <linux/crc32.h>

#include "private.h"

#define VCO_SDO_TIMEOUT_MS	1000
#define VCO_SDO_EXPEDITED_SIZE	4U
#define VCO_SDO_SEGMENT_SIZE	7U
/* The command, and that with the object's address. */
#define VCO_SDO_COMMAND_SIZE	1U
#define VCO_SDO_HEADER_SIZE	4U

union vco_sdo_frame {
	struct {
		u8 command;
		__le16 index;
		u8 sub;
		__le32 value;
	} __packed;
	struct {
		u8 command;
		u8 data[VCO_SDO_SEGMENT_SIZE];
	} segment;
};

enum vco_sdo_transfer {
	VCO_SDO_IDLE,
	VCO_SDO_PENDING,		/* a hook has yet to answer */
	VCO_SDO_DOWNLOADING,
	VCO_SDO_UPLOADING,
	VCO_SDO_BLOCK_DOWNLOADING,
	VCO_SDO_BLOCK_DOWNLOADED,	/* the end frame is still to come */
	VCO_SDO_BLOCK_OFFERED,		/* the client has yet to start the upload */
	VCO_SDO_BLOCK_UPLOADING,
	VCO_SDO_BLOCK_UPLOADED,
};

struct vco_sdo {
	struct vco_part part;
	u16 parameter;			/* its index */
	struct vco_rx_filter requests;
	struct vco_tx_slot response;
	canid_t response_id;
	struct vco_dev_timer timeout;

	enum vco_sdo_transfer transfer;
	u16 index;
	u8 sub;
	bool is_write;
	struct vco_entry *entry;
	u8 toggle;
	bool sized;			/* the client said how much it would download */
	u32 length, done;
	/* The whole value, so that an upload is of one moment and a download all or nothing. */
	u8 *buffer;
	struct vco_flash *flash;	/* that takes this download, which then needs no buffer */
	u32 flash_crc;

	/* Sends the response to a read or write that has had to wait. */
	void (*confirm)(struct vco_sdo *sdo);
	struct vco_added_hook *hook;	/* that it waits for */
	struct list_head in_hook;
	u64 ticket;

	struct vco_dev_timer next_segment;
	u8 block_size, sequence, threshold;
	bool has_crc;
	u16 crc;			/* of the bytes that are done */
};

/* For what the server does in the transfer at hand. */
static inline const struct vco_rule *vco_sdo_fault(struct vco_sdo *sdo, enum vco_fault_id id)
{
	const struct vco_subject subject = {
		.index = sdo->index, .sub = sdo->sub, .is_write = sdo->is_write,
		.is_response = true,
	};

	return vco_fault_hits_on(&sdo->part.dev->faults, id, subject);
}

/* Where the next segment of a download goes. */
static inline u8 *vco_sdo_segment_room(const struct vco_sdo *sdo)
{
	return sdo->flash ? sdo->buffer : sdo->buffer + sdo->done;
}

/* The first bytes there are part of the value. */
static inline void vco_sdo_advance(struct vco_sdo *sdo, u32 length)
{
	if (sdo->flash)
		sdo->flash_crc = crc32_le(sdo->flash_crc, sdo->buffer, length);
	sdo->done += length;
}

/* sdo.c. u32 is 0 or an abort code. */
void vco_sdo_end(struct vco_sdo *sdo);
void vco_sdo_pad(struct vco_sdo *sdo, union vco_sdo_frame *frame, u8 used);
void vco_sdo_respond(struct vco_sdo *sdo, const union vco_sdo_frame *frame, u8 used);
void vco_sdo_answer(struct vco_sdo *sdo, u8 command, u32 value, u8 value_size);
void vco_sdo_abort(struct vco_sdo *sdo, u32 code);
void vco_sdo_keep_waiting(struct vco_sdo *sdo);
u32 vco_sdo_select(struct vco_sdo *sdo);
u32 vco_sdo_expect(struct vco_sdo *sdo, enum vco_sdo_transfer transfer);
u32 vco_sdo_check_parameter(struct vco_device *dev, const struct vco_entry *entry, u64 value);

/* sdo_access.c. After VCO_PENDING, it calls @confirm or aborts the transfer itself. */
u32 vco_sdo_write(struct vco_sdo *sdo, const u8 *data, u32 length);
u32 vco_sdo_write_flash(struct vco_sdo *sdo);
u32 vco_sdo_read(struct vco_sdo *sdo);
void vco_sdo_cancel_access(struct vco_sdo *sdo, bool timed_out);

/* sdo_plain.c */
u32 vco_sdo_begin_download(struct vco_sdo *sdo, const union vco_sdo_frame *request, bool sized);
u32 vco_sdo_finish_download(struct vco_sdo *sdo);
void vco_sdo_offer_upload(struct vco_sdo *sdo);
u32 vco_sdo_initiate_download(struct vco_sdo *sdo, const union vco_sdo_frame *request);
u32 vco_sdo_download_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request);
u32 vco_sdo_initiate_upload(struct vco_sdo *sdo);
u32 vco_sdo_upload_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request);

/* sdo_block.c */
void vco_sdo_block_init(struct vco_sdo *sdo);
bool vco_sdo_block_initiates(const union vco_sdo_frame *request, bool download);
u32 vco_sdo_block_download(struct vco_sdo *sdo, const union vco_sdo_frame *request);
u32 vco_sdo_block_segment(struct vco_sdo *sdo, const union vco_sdo_frame *request);
u32 vco_sdo_block_upload(struct vco_sdo *sdo, const union vco_sdo_frame *request);

#endif
