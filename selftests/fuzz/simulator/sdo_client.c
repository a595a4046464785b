// SPDX-License-Identifier: GPL-2.0
/* A master's SDO transfers, to entries that the node has. */

#include "canopen/sdo.h"
#include "input.h"

#define SDO_DOWNLOAD		0x20
#define SDO_EXPEDITED		0x22
#define SDO_UPLOAD		0x40
#define SDO_TOGGLE		0x10
#define SDO_UNUSED_SHIFT	1
#define SDO_LAST		0x01

#define BLOCK_DOWNLOAD		0xc0
#define BLOCK_DOWNLOAD_END	0xc1
#define BLOCK_UPLOAD		0xa0
#define BLOCK_UPLOAD_END	0xa1
#define BLOCK_UPLOAD_ACK	0xa2
#define BLOCK_UPLOAD_START	0xa3
#define BLOCK_CRC		0x04
#define BLOCK_SIZED		0x02
#define BLOCK_LAST		0x80
#define BLOCK_UNUSED_SHIFT	2
#define BLOCK_SEGMENTS		127

/* A little more than one block holds. */
#define BLOCK_BYTES_MAX		1000
#define BLOCKS_MAX		4
#define REPEATS_MAX		64

static void send_sdo(struct node *node, const union vco_sdo_frame *request)
{
	struct can_frame frame = {
		.can_id = VCO_ID_SDO_REQUEST + node->id, .len = CAN_MAX_DLEN,
	};

	memcpy(frame.data, request, sizeof(*request));
	rig_send(&frame);
}

static void initiate(struct node *node, u8 command, u16 index, u8 sub, u32 value)
{
	send_sdo(node, &(union vco_sdo_frame){
		.command = command, .index = cpu_to_le16(index), .sub = sub,
		.value = cpu_to_le32(value),
	});
}

void sdo_write(struct node *node, u16 index, u8 sub, u32 value)
{
	initiate(node, SDO_EXPEDITED, index, sub, value);
}

static void download(struct node *node, const struct vcanopen_entry *entry, u64 value)
{
	size_t length = min_t(size_t, entry->size, sizeof(value)), done, part;
	u8 bytes[sizeof(value)], toggle = 0;
	union vco_sdo_frame request = {};

	if (length <= sizeof(u32)) {
		sdo_write(node, entry->index, entry->sub, value);
		return;
	}

	put_unaligned_le64(value, bytes);
	initiate(node, SDO_DOWNLOAD, entry->index, entry->sub, 0);
	for (done = 0; done < length; done += part, toggle ^= SDO_TOGGLE) {
		part = min_t(size_t, length - done, VCO_SDO_SEGMENT_SIZE);
		request.command = toggle | (VCO_SDO_SEGMENT_SIZE - part) << SDO_UNUSED_SHIFT |
				  (done + part == length ? SDO_LAST : 0);
		memcpy(request.segment.data, bytes + done, part);
		send_sdo(node, &request);
	}
}

static void write_entry(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);

	while (entry + 1 < node->end && !(entry->flags & VCO_WRITABLE))
		entry++;
	download(node, entry, take_value(input, node, entry));
}

static void read_entry(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);

	initiate(node, SDO_UPLOAD, entry->index, entry->sub, 0);
}

/* Long transfers need a string or a domain, of which there are few. */
static const struct vcanopen_entry *take_long_entry(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);

	if (take_below(input, 2))
		while (entry + 1 < node->end && vco_type_size(entry->type))
			entry++;
	return entry;
}

static void begin_any_transfer(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_long_entry(input, node);
	u8 command = take_number(input, sizeof(command));

	initiate(node, command, entry->index, entry->sub, take_any_size(input));
}

static void send_step(struct node *node, u8 command, u8 first, u8 second)
{
	send_sdo(node, &(union vco_sdo_frame){ .segment = { command, { first, second } } });
}

/* The data is all zeros, and so is its CRC. */
static void download_block(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_long_entry(input, node);
	u8 flags = take_number(input, sizeof(flags)) & (BLOCK_CRC | BLOCK_SIZED);
	u32 length = take_below(input, 2) ? take_below(input, BLOCK_BYTES_MAX) : entry->size;
	u32 segments = DIV_ROUND_UP(min(length, BLOCK_BYTES_MAX), VCO_SDO_SEGMENT_SIZE) ?: 1, i;
	u8 unused = (segments * VCO_SDO_SEGMENT_SIZE - length) % CAN_MAX_DLEN;

	initiate(node, BLOCK_DOWNLOAD | flags, entry->index, entry->sub, length);
	for (i = 0; i < segments; i++)
		send_step(node, (i % BLOCK_SEGMENTS + 1) | (i + 1 == segments ? BLOCK_LAST : 0),
			  0, 0);
	send_step(node, BLOCK_DOWNLOAD_END | unused << BLOCK_UNUSED_SHIFT, 0, 0);
}

static void upload_block(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_long_entry(input, node);
	u8 block_size = take_number(input, sizeof(u8)), blocks = take_below(input, BLOCKS_MAX);

	initiate(node, BLOCK_UPLOAD | BLOCK_CRC, entry->index, entry->sub, block_size);
	send_step(node, BLOCK_UPLOAD_START, 0, 0);
	while (blocks--) {
		rig_wait(take_number(input, sizeof(u8)) * USEC_PER_MSEC);
		send_step(node, BLOCK_UPLOAD_ACK, take_number(input, sizeof(u8)), block_size);
	}
	if (take_below(input, 2))
		send_step(node, BLOCK_UPLOAD_END, 0, 0);
}

/* From one frame to the next, the command toggles or counts up as in a transfer. */
static void send_segments(struct input *input, struct node *node)
{
	unsigned int repeats = take_below(input, REPEATS_MAX);
	bool toggles = take_below(input, 2);
	union vco_sdo_frame request;

	take_bytes(input, &request, sizeof(request));
	do {
		send_sdo(node, &request);
		request.command = toggles ? request.command ^ SDO_TOGGLE : request.command + 1;
	} while (repeats--);
}

void sdo_move(struct input *input, struct node *node)
{
	static void (*const moves[])(struct input *input, struct node *node) = {
		write_entry, write_entry, write_entry, write_entry, write_entry, write_entry,
		read_entry, begin_any_transfer, send_segments, download_block, upload_block,
	};

	take_one_of(input, moves)(input, node);
}
