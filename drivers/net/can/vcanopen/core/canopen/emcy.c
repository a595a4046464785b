// SPDX-License-Identifier: GPL-2.0
/* Errors: the register (1001h), the history (1003h) and the EMCY producer. */

#include <linux/kfifo.h>
#include <linux/string.h>

#include "../base/compat.h"
#include "private.h"

/* Messages that can wait out the inhibit time. Beyond that the oldest is lost. */
#define BACKLOG		16

#define COB_RESERVED	BIT(30)

struct message {
	__le16 code;
	u8 error_register;
	u8 data[VCO_EMCY_DATA_SIZE];
};

struct vco_emcy {
	struct vco_part part;
	struct list_head errors;
	struct vco_entry *error_register, *cob_id, *inhibit;
	struct vco_entry *history_count, *history;
	unsigned int history_size;

	DECLARE_KFIFO(backlog, struct message, BACKLOG);
	struct vco_dev_timer next_message;
	struct vco_tx_slot tx_slot;
	ktime_t inhibited_until;
	bool owes_reset;		/* an announced error ended while it could not say so */
	u8 reset_data[VCO_EMCY_DATA_SIZE];	/* for the error that ended last */
	vco_reset_data_fn *fill_reset_data;
};

static u32 emcy_cob_id(const struct vco_emcy *emcy)
{
	return vco_entry_get(emcy->cob_id, VCO_COB_INVALID);
}

static void emcy_plan_next_message(struct vco_emcy *emcy)
{
	if (!kfifo_is_empty(&emcy->backlog) && list_empty(&emcy->tx_slot.in_queue))
		vco_dev_timer_at(&emcy->next_message, emcy->inhibited_until);
}

static void emcy_post_next_message(struct vco_timer *timer)
{
	struct vco_emcy *emcy = container_of(timer, struct vco_emcy, next_message.base);
	struct vcanopen_event event = { .kind = VCANOPEN_EVENT_EMCY };
	struct message message;

	if (!vco_communicates(emcy->part.dev))
		return;
	if (emcy_cob_id(emcy) & VCO_COB_INVALID)
		kfifo_reset(&emcy->backlog);
	if (!kfifo_get(&emcy->backlog, &message))
		return;

	memcpy(event.data, &message, sizeof(message));
	emcy->part.dev->ops->record(emcy->part.dev, &event);
	vco_tx_slot_post(&emcy->tx_slot, vco_cob_can_id(emcy_cob_id(emcy)), event.data,
			 sizeof(message));
}

static void emcy_message_taken(struct vco_tx_slot *tx_slot)
{
	struct vco_emcy *emcy = container_of(tx_slot, struct vco_emcy, tx_slot);

	emcy->inhibited_until = vco_now(tx_slot->dev) +
				(u16)vco_entry_get(emcy->inhibit, 0) * VCO_INHIBIT_UNIT_NS;
	emcy_plan_next_message(emcy);
}

void vco_emcy_send(struct vco_device *dev, u16 code, u8 error_register, const u8 *data)
{
	struct message message = { .code = cpu_to_le16(code), .error_register = error_register };
	struct vco_emcy *emcy = dev->emcy;

	if (!vco_communicates(dev))
		return;

	if (data)
		memcpy(message.data, data, sizeof(message.data));
	if (kfifo_is_full(&emcy->backlog))
		kfifo_skip(&emcy->backlog);
	kfifo_put(&emcy->backlog, message);
	emcy_plan_next_message(emcy);
}

/* Posts the next message if it is due, for a device that is about to stop. */
void vco_emcy_flush(struct vco_device *dev)
{
	struct vco_emcy *emcy = dev->emcy;

	if (vco_timer_is_set(&emcy->next_message.base) && emcy->inhibited_until <= vco_now(dev)) {
		vco_dev_timer_stop(&emcy->next_message);
		emcy_post_next_message(&emcy->next_message.base);
	}
}

static u8 emcy_update_register(struct vco_device *dev)
{
	struct vco_error *error;
	u8 bits = 0;

	list_for_each_entry(error, &dev->emcy->errors, in_device)
		if (error->active)
			bits |= (VCO_ERROR_GENERIC | error->register_bits) &
				(error->unmasked ? U8_MAX : dev->error_register_mask);

	vco_spend(dev->timer_queue, dev->part_count * VCO_PART_EFFORT);
	vco_firmware_show(dev, dev->emcy->error_register, bits);
	return bits;
}

static void emcy_record(struct vco_emcy *emcy, const struct vco_error *error)
{
	unsigned int i;

	if (!emcy->history_size)
		return;

	for (i = emcy->history_size - 1; i; i--)
		vco_entry_set(&emcy->history[i], emcy->history[i - 1].present.number);
	vco_entry_set(emcy->history, (u32)get_unaligned_le16(error->data) << 16 | error->code);
	if (emcy->history_count->present.number < emcy->history_size)
		vco_entry_set(emcy->history_count, emcy->history_count->present.number + 1);
}

u8 vco_error_bits_of(u16 code)
{
	switch (VCO_EMCY_CLASS(code)) {
	case VCO_EMCY_CLASS_CURRENT:
		return VCO_ERROR_CURRENT;
	case VCO_EMCY_CLASS_VOLTAGE:
		return VCO_ERROR_VOLTAGE;
	case VCO_EMCY_CLASS_TEMPERATURE:
		return VCO_ERROR_TEMPERATURE;
	default:
		return code >= VCO_EMCY_COMMUNICATION && code <= VCO_EMCY_PROTOCOL_LAST ?
		       VCO_ERROR_COMMUNICATION : 0;
	}
}

void vco_error_init(struct vco_device *dev, struct vco_error *error, u16 code, u8 register_bits)
{
	error->code = code;
	error->register_bits = register_bits;
	list_add_tail(&error->in_device, &dev->emcy->errors);
}

void vco_error_remove(struct vco_device *dev, struct vco_error *error)
{
	vco_error_set(dev, error, false);
	list_del(&error->in_device);
}

void vco_error_announce(struct vco_device *dev, struct vco_error *error)
{
	error->announced = vco_communicates(dev);
	vco_emcy_send(dev, error->code, emcy_update_register(dev), error->data);
}

void vco_error_drop(struct vco_device *dev, struct vco_error *error)
{
	error->active = false;
	emcy_update_register(dev);
}

void vco_emcy_describe_resets(struct vco_device *dev, vco_reset_data_fn *fill)
{
	dev->emcy->fill_reset_data = fill;
}

static void emcy_report_end(struct vco_emcy *emcy, const struct vco_error *error)
{
	struct vco_device *dev = emcy->part.dev;
	u8 error_register = emcy_update_register(dev);

	if (!vco_communicates(dev) && !error->announced)
		return;
	if (emcy->fill_reset_data)
		emcy->fill_reset_data(error, emcy->reset_data);
	emcy->owes_reset |= !vco_communicates(dev);
	vco_emcy_send(dev, VCO_EMCY_RESET, error_register, emcy->reset_data);
}

void vco_error_set(struct vco_device *dev, struct vco_error *error, bool active)
{
	if (active == error->active)
		return;

	error->active = active;
	if (active) {
		emcy_record(dev->emcy, error);
		vco_error_announce(dev, error);
	} else {
		emcy_report_end(dev->emcy, error);
	}
}

unsigned int vco_emcy_list(struct vco_device *dev, u16 *codes, unsigned int room)
{
	struct vco_error *error;
	unsigned int count = 0;

	list_for_each_entry(error, &dev->emcy->errors, in_device)
		if (error->active && dev->state != VCO_OFF && count < room)
			codes[count++] = error->code;
	return count;
}

static void emcy_state_changed(struct vco_part *part)
{
	struct vco_emcy *emcy = container_of(part, struct vco_emcy, part);
	struct vco_error *error;

	if (part->dev->state == VCO_INITIALISING) {
		list_for_each_entry(error, &emcy->errors, in_device)
			error->active = false;
		kfifo_reset(&emcy->backlog);
		emcy->inhibited_until = 0;
		emcy->owes_reset = false;
	} else if (vco_communicates(part->dev)) {
		if (emcy->owes_reset)
			vco_emcy_send(part->dev, VCO_EMCY_RESET, emcy_update_register(part->dev),
				      emcy->reset_data);
		emcy->owes_reset = false;
		list_for_each_entry(error, &emcy->errors, in_device)
			if (error->active && !error->announced)
				vco_error_announce(part->dev, error);
		emcy_plan_next_message(emcy);
	}
}

static u32 emcy_count_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value ? VCO_ABORT_VALUE : 0;
}

static u32 emcy_history_read(void *owner, struct vco_entry *entry)
{
	struct vco_emcy *emcy = owner;

	return entry->sub > emcy->history_count->present.number ? VCO_ABORT_NO_DATA : 0;
}

static u32 emcy_cob_id_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_emcy *emcy = owner;

	if (value & COB_RESERVED)
		return VCO_ABORT_VALUE;
	/* Even while it is off. Masters switch it off with an identifier of 0, though. */
	if (value != entry->power_on.number && value != VCO_COB_INVALID &&
	    vco_cob_is_restricted(value))
		return VCO_ABORT_VALUE;
	return vco_cob_check_valid(emcy->part.dev, entry, value);
}

static void emcy_bind_history(struct vco_emcy *emcy, struct vco_od *od)
{
	static const struct vco_hook history_hook = { .read = emcy_history_read };
	static const struct vco_hook count_hook = { .check = emcy_count_check };
	unsigned int i;

	emcy->history_count = vco_od_number(od, VCO_OBJ_ERROR_HISTORY, 0);
	if (!emcy->history_count)
		return;

	emcy->history_count->flags = (emcy->history_count->flags | VCO_VOLATILE) & ~VCO_PLUS_ID;
	emcy->history_count->power_on.number = 0;
	vco_entry_hook(emcy->history_count, &count_hook, emcy);
	emcy->history_size = vco_od_array(od, VCO_OBJ_ERROR_HISTORY, &emcy->history);
	for (i = 0; i < emcy->history_size; i++)
		vco_entry_hook(&emcy->history[i], &history_hook, emcy);
}

/* Every device keeps track of its errors; one with 1014h also reports them. */
int vco_emcy_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .state_changed = emcy_state_changed };
	static const struct vco_hook cob_id_hook = { .check = emcy_cob_id_check };
	struct vco_emcy *emcy = vco_part_new(dev, struct vco_emcy, &ops);

	if (!emcy)
		return -ENOMEM;

	dev->emcy = emcy;
	INIT_LIST_HEAD(&emcy->errors);
	INIT_KFIFO(emcy->backlog);
	emcy->error_register = vco_od_number(&dev->od, VCO_OBJ_ERROR_REGISTER, 0);
	emcy->cob_id = vco_od_number(&dev->od, VCO_OBJ_EMCY_COB_ID, 0);
	emcy->inhibit = vco_od_number(&dev->od, VCO_OBJ_EMCY_INHIBIT, 0);
	vco_entry_hook(emcy->cob_id, &cob_id_hook, emcy);
	emcy_bind_history(emcy, &dev->od);
	vco_dev_timer_init(dev, &emcy->next_message, emcy_post_next_message);
	vco_tx_slot_init(dev, &emcy->tx_slot, emcy_message_taken);
	return 0;
}
