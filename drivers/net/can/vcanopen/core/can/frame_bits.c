// SPDX-License-Identifier: GPL-2.0
/* A classic CAN frame as bits on the wire (ISO 11898-1). */

#include <linux/bits.h>
#include <linux/string.h>

#include "wire.h"

#define CRC_POLYNOMIAL		0x4599
#define CRC_BITS		15
#define DLC_BITS		4
#define STUFF_AFTER		5

/* CRC delimiter, ACK slot, ACK delimiter and end of frame: never stuffed. */
#define TRAILER_BITS		10

struct bit_stream {
	unsigned int length;
	unsigned int run;
	bool level;
	u16 crc;
};

static void frame_bits_put(struct bit_stream *stream, u32 value, unsigned int count)
{
	while (count--) {
		bool bit = value & BIT(count);
		bool feedback = bit != !!(stream->crc & BIT(CRC_BITS - 1));

		stream->crc = (stream->crc << 1 ^ (feedback ? CRC_POLYNOMIAL : 0)) &
			      GENMASK(CRC_BITS - 1, 0);
		stream->run = bit == stream->level ? stream->run + 1 : 1;
		stream->level = bit;
		stream->length++;
		if (stream->run == STUFF_AFTER) {
			stream->level = !bit;
			stream->run = 1;
			stream->length++;
		}
	}
}

/* From start of frame to end of frame, with stuff bits and no intermission. */
unsigned int vco_frame_bits(const struct can_frame *frame)
{
	u32 arbitration = vco_frame_priority(frame);
	struct bit_stream stream = {};
	unsigned int i;

	frame_bits_put(&stream, 0, 1);		/* start of frame */
	if (frame->can_id & CAN_EFF_FLAG) {
		frame_bits_put(&stream, arbitration, VCO_FULL_FIELD_BITS);
		frame_bits_put(&stream, 0, 1);	/* r1 */
	} else {
		frame_bits_put(&stream, arbitration >> VCO_EXTENDED_ONLY_BITS, VCO_BASE_FIELD_BITS);
	}
	frame_bits_put(&stream, 0, 1);		/* r0 */
	frame_bits_put(&stream, frame->len, DLC_BITS);
	if (!(frame->can_id & CAN_RTR_FLAG))
		for (i = 0; i < frame->len; i++)
			frame_bits_put(&stream, frame->data[i], BITS_PER_BYTE);
	frame_bits_put(&stream, stream.crc, CRC_BITS);

	return stream.length + TRAILER_BITS;
}

unsigned int vco_frame_wire_bits(const struct can_frame *frame)
{
	return vco_frame_bits(frame) + VCO_INTERMISSION_BITS;
}
