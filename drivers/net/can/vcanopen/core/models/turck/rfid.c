// SPDX-License-Identifier: GPL-2.0
/* The 2RFID-S module: two heads, and the tags that come before them. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "../../signals/byte_signal.h"
#include "turck.h"

#define OBJ_SHORT_INPUT		0x5700
#define OBJ_INPUT		0x5701
#define OBJ_SHORT_OUTPUT	0x5702
#define OBJ_OUTPUT		0x5703
#define OBJ_STATUS		0x5708
#define OBJ_BYPASS_TIME		0x5722

#define DATA_SIZE		8
#define TAG_SIZE		128
#define BLOCK_SIZE_OF_TAG	4
#define TAGS_KEPT		64
#define COMMAND_NS		(5 * NSEC_PER_MSEC)
#define BYPASS_UNIT_NS		(4 * NSEC_PER_MSEC)

struct input {
	u8 status;
	__be16 error;
	u8 reserved;
	u8 data[DATA_SIZE];
} __packed;

#define TAG_FULLY_READ		BIT(1)
#define TAG_PRESENT		BIT(2)
#define HEAD_ON			BIT(3)
#define HEAD_CONNECTED		BIT(4)
#define ERROR			BIT(5)
#define BUSY			BIT(6)
#define DONE			BIT(7)

enum {
	ERROR_TAG_LEFT	= 0x0102,
	ERROR_ADDRESS	= 0x0103,
	ERROR_NO_HEAD	= 0x0401,
	ERROR_COMMAND	= 0x0601,
};

struct output {
	u8 control;
	u8 length;		/* less one */
	__be16 address;
	u8 data[DATA_SIZE];
} __packed;

#define RESET			BIT(0)
#define HEAD_INFO		BIT(1)
#define TAG_INFO		BIT(2)
#define WRITE_DATA		BIT(3)
#define READ_DATA		BIT(4)
#define READ_ID			BIT(5)
#define NEXT_TAG		BIT(6)
#define SWITCH_ON		BIT(7)
#define COMMANDS		(HEAD_INFO | TAG_INFO | WRITE_DATA | READ_DATA | READ_ID)

const struct vco_row turck_rfid_objects[] = {
	VCO_PER_CHANNEL(OBJ_SHORT_INPUT, "RFID input data 8 bytes", U64, VCO_READABLE | VCO_TPDO,
			0),
	VCO_PER_CHANNEL(OBJ_INPUT, "RFID input data", DOMAIN, VCO_READABLE, 0,
			.room = sizeof(struct input)),
	VCO_PER_CHANNEL(OBJ_SHORT_OUTPUT, "RFID output data 8 bytes", U64, VCO_RW | VCO_RPDO, 0),
	VCO_PER_CHANNEL(OBJ_OUTPUT, "RFID output data", DOMAIN, VCO_RW, 0,
			.room = sizeof(struct output)),
	VCO_PER_CHANNEL(OBJ_STATUS, "RFID status", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OBJ_BYPASS_TIME, "RFID bypass time", U8, VCO_RW, 0),
	{}
};

/* A station's heads share them, so that a tag carries its data from one to the next. */
struct turck_tags {
	u64 uses;
	struct tag {
		u64 id, last_use;
		u8 memory[TAG_SIZE];
	} kept[TAGS_KEPT];
};

struct head {
	struct turck_unit unit;
	struct input *input;
	const struct output *output;
	const u8 *bypass_time;
	struct vco_signal tag, fault;
	struct vco_byte_signal memory;
	struct vco_error error;

	/* A reset clears the rest. */
	struct output command;	/* its control is 0 once it has ended */
	u8 last_control;
	u64 working_on, last_tag;	/* IDs, or 0 */
	ktime_t done_at, left_at;
	bool has_left;
};

/* A new tag is blank, and takes the place of the one that has been away longest. */
static u8 *rfid_memory_of(struct head *head)
{
	struct turck_tags *tags = head->unit.slot->station->tags;
	struct tag *tag, *oldest = tags->kept;

	for (tag = tags->kept; tag < tags->kept + TAGS_KEPT && tag->id != head->tag.value; tag++)
		if (tag->last_use < oldest->last_use)
			oldest = tag;
	if (tag == tags->kept + TAGS_KEPT) {
		tag = oldest;
		*tag = (struct tag){ .id = head->tag.value };
	}
	tag->last_use = ++tags->uses;
	return tag->memory;
}

static void rfid_finish(struct head *head, u16 error)
{
	head->input->error = cpu_to_be16(error);
	head->command.control = 0;
	head->working_on = 0;
}

static u16 rfid_execute(struct head *head)
{
	const struct output *command = &head->command;
	unsigned int length = command->length % DATA_SIZE + 1;
	unsigned int address = be16_to_cpu(command->address);
	u8 *data = head->input->data;

	if ((command->control & (READ_DATA | WRITE_DATA)) && address + length > TAG_SIZE)
		return ERROR_ADDRESS;

	if (command->control & READ_DATA) {
		memcpy(data, rfid_memory_of(head) + address, length);
	} else if (command->control & WRITE_DATA) {
		memcpy(rfid_memory_of(head) + address, command->data, length);
	} else if (command->control & READ_ID) {
		put_unaligned_be64(head->tag.value, data);
	} else {
		data[0] = TAG_SIZE / BLOCK_SIZE_OF_TAG - 1;
		data[1] = BLOCK_SIZE_OF_TAG - 1;
	}
	head->last_tag = head->tag.value;
	return 0;
}

static void rfid_accept(struct head *head)
{
	u8 commands = head->output->control & COMMANDS;

	head->command = *head->output;
	head->input->error = 0;
	memset(head->input->data, 0, DATA_SIZE);
	if (hweight8(commands) > 1 || !(head->output->control & SWITCH_ON))
		rfid_finish(head, ERROR_COMMAND);
	else if (commands == HEAD_INFO)
		rfid_finish(head, head->fault.value ? ERROR_NO_HEAD : 0);
}

/* A command waits for a tag. One that leaves too soon has the bypass time to come back. */
static void rfid_work(struct head *head)
{
	ktime_t now = turck_now(&head->unit), due;
	u64 tag = head->tag.value;

	if (!head->working_on) {
		if (!tag || ((head->command.control & NEXT_TAG) && tag == head->last_tag))
			return;
		head->working_on = tag;
		head->done_at = now + COMMAND_NS;
		head->has_left = false;
	}
	if (tag != head->working_on && !head->has_left)
		head->left_at = now;
	head->has_left = tag != head->working_on;

	due = head->has_left ? head->left_at + *head->bypass_time * BYPASS_UNIT_NS : head->done_at;
	if (now < due)
		turck_update_at(head->unit.slot, due);
	else
		rfid_finish(head, head->has_left ? ERROR_TAG_LEFT : rfid_execute(head));
}

static void rfid_head_reset(struct turck_unit *unit)
{
	struct head *head = container_of(unit, struct head, unit);

	memset_startat(head, 0, command);
	memset(head->input, 0, sizeof(*head->input));
}

static void rfid_show_memory(struct head *head)
{
	vco_bytes_set(&head->memory, head->tag.value ? rfid_memory_of(head) : head->memory.data,
		      head->tag.value ? TAG_SIZE : 0);
}

static void rfid_head_update(struct turck_unit *unit)
{
	struct head *head = container_of(unit, struct head, unit);
	u8 control = unit->slot->is_live ? head->output->control : 0;
	bool is_connected = !head->fault.value, is_on;

	if (control & ~head->last_control & RESET)
		rfid_head_reset(unit);
	else if ((control & COMMANDS) && !(head->last_control & COMMANDS) && !head->command.control)
		rfid_accept(head);
	head->last_control = control;
	if (head->command.control && !is_connected)
		rfid_finish(head, ERROR_NO_HEAD);
	if (head->command.control)
		rfid_work(head);

	is_on = is_connected && ((control & SWITCH_ON) || head->command.control);
	head->input->status = turck_flag(is_connected, HEAD_CONNECTED) |
			      turck_flag(is_on, HEAD_ON) |
			      turck_flag(is_on && head->tag.value, TAG_PRESENT | TAG_FULLY_READ) |
			      turck_flag(head->input->error, ERROR) |
			      turck_flag(head->command.control, BUSY) |
			      turck_flag(!head->command.control && !(control & COMMANDS), DONE);
	unit->slot->images[TURCK_DIAGNOSIS][unit->channel] = head->fault.value == TURCK_WIRE_SHORT;
	turck_unit_report(unit, &head->error,
			  turck_flag(head->fault.value == TURCK_WIRE_SHORT, TURCK_EMCY_DIAGNOSIS),
			  unit->channel + 1, 0);
	rfid_show_memory(head);
}

static int rfid_fill_memory(struct vco_byte_signal *memory, const u8 *data, unsigned int length,
			    struct vco_errtext *errtext)
{
	struct head *head = container_of(memory, struct head, memory);

	if (!head->tag.value)
		return vco_errtext_set(errtext, -ENODATA, "there is no tag; set %s first",
				       head->tag.name);
	if (length > TAG_SIZE)
		return vco_errtext_set(errtext, -E2BIG, "a tag holds %u bytes", TAG_SIZE);
	memcpy_and_pad(rfid_memory_of(head), TAG_SIZE, data, length, 0);
	rfid_show_memory(head);
	return 0;
}

static void rfid_add_head(struct head *head, struct vco_build *build)
{
	static const struct vco_signal_type id = { .kind = VCO_SIGNAL_MASK, .max = U64_MAX };
	struct turck_unit *unit = &head->unit;
	struct turck_slot *slot = unit->slot;
	u8 *input = turck_show(unit, TURCK_INPUT, TURCK_RFID, OBJ_INPUT);
	u8 *output = turck_show(unit, TURCK_OUTPUT, TURCK_RFID, OBJ_OUTPUT);

	head->input = (struct input *)input;
	head->output = (struct output *)output;
	head->bypass_time = turck_show(unit, TURCK_PARAMETERS, TURCK_RFID, OBJ_BYPASS_TIME);
	turck_reserve(slot, TURCK_DIAGNOSIS, sizeof(u8));
	turck_show_again(slot, TURCK_INPUT, input, sizeof(u64),
			 turck_entry(unit, TURCK_RFID, OBJ_SHORT_INPUT));
	turck_show_again(slot, TURCK_INPUT, input, sizeof(u8),
			 turck_entry(unit, TURCK_RFID, OBJ_STATUS));
	turck_show_again(slot, TURCK_OUTPUT, output, sizeof(u64),
			 turck_entry(unit, TURCK_RFID, OBJ_SHORT_OUTPUT));

	head->memory.take = rfid_fill_memory;
	turck_signal_add(build, slot, &head->tag, &id, true, "tag", unit->channel + 1);
	turck_signal_add(build, slot, &head->memory.signal, &vco_bytes_type, true, "memory",
			 unit->channel + 1);
	turck_signal_add(build, slot, &head->fault, &turck_wire_fault, true, "fault",
			 unit->channel + 1);
	vco_error_init(build->dev, &head->error, 0, 0);
}

int turck_rfid_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct turck_unit_ops ops = { .update = rfid_head_update,
						   .reset = rfid_head_reset };
	struct turck_station *station = slot->station;
	unsigned int i;

	station->tags = station->tags ?: vco_device_zalloc(build->dev, sizeof(*station->tags));
	for (i = 0; i < slot->product->channels[TURCK_RFID]; i++) {
		struct head *head = turck_unit_new(slot, struct head, &ops, i);

		if (!head || !station->tags)
			return -ENOMEM;
		rfid_add_head(head, build);
	}
	return 0;
}
