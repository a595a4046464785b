// SPDX-License-Identifier: GPL-2.0
/* A master's LSS requests (CiA 305), with the identity that the node has. */

#include "input.h"

#define ID_REQUEST		0x7e5
#define SWITCH_GLOBAL		0x04
#define CONFIGURE_NODE_ID	0x11
#define CONFIGURE_BIT_TIMING	0x13
#define ACTIVATE_BIT_TIMING	0x15
#define STORE_CONFIGURATION	0x17
#define SELECT_VENDOR		0x40
#define IDENTIFY_VENDOR		0x46
#define FASTSCAN		0x51
#define INQUIRE_VENDOR		0x5a
#define INQUIRE_NODE_ID		0x5e

/* Where fastscan has the part that it asks about, and the next. */
#define PART_SHIFT		40
#define NEXT_PART_SHIFT		48
#define REQUESTS_MAX		4

static void request(u8 command, u64 data)
{
	struct can_frame frame = { .can_id = ID_REQUEST, .len = CAN_MAX_DLEN };

	put_unaligned_le64(command | data << BITS_PER_BYTE, frame.data);
	rig_send(&frame);
}

static u32 identity(struct node *node, enum vco_identity part)
{
	return present_value(node, VCO_OBJ_IDENTITY, part + 1);
}

static void address(struct input *input, struct node *node)
{
	enum { GLOBALLY, BY_SELECTION, BY_FASTSCAN, BY_RANGES, WAYS };
	static const u8 ranges[] = {
		VCO_VENDOR, VCO_PRODUCT, VCO_REVISION, VCO_REVISION, VCO_SERIAL, VCO_SERIAL,
	};
	u64 i;

	switch (take_below(input, WAYS)) {
	case GLOBALLY:
		request(SWITCH_GLOBAL, true);
		break;
	case BY_SELECTION:
		for (i = 0; i < VCO_IDENTITY_PARTS; i++)
			request(SELECT_VENDOR + i, identity(node, i));
		break;
	case BY_FASTSCAN:
		for (i = 0; i < VCO_IDENTITY_PARTS; i++)
			request(FASTSCAN, identity(node, i) | i << PART_SHIFT |
					  (i + 1) % VCO_IDENTITY_PARTS << NEXT_PART_SHIFT);
		break;
	default:
		for (i = 0; i < ARRAY_SIZE(ranges); i++)
			request(IDENTIFY_VENDOR + i, identity(node, ranges[i]));
	}
}

void lss_move(struct input *input, struct node *node)
{
	static const u8 commands[] = {
		SWITCH_GLOBAL, CONFIGURE_NODE_ID, CONFIGURE_BIT_TIMING, ACTIVATE_BIT_TIMING,
		STORE_CONFIGURATION, INQUIRE_VENDOR, INQUIRE_NODE_ID,
	};
	unsigned int count = take_below(input, REQUESTS_MAX);

	address(input, node);
	while (count--) {
		u8 command = take_one_of(input, commands);
		u64 value = take_number(input, sizeof(u8));

		/* A bit rate's code follows the number of its table, which is 0. */
		request(command, command == CONFIGURE_BIT_TIMING ? value << BITS_PER_BYTE : value);
	}
}
