// SPDX-License-Identifier: GPL-2.0
/* Frames that a fault holds back, on their way out or in. */

#include <linux/string.h>

#include "device.h"

static struct vco_late_frame *first_waiting(struct vco_delay *delay)
{
	return list_first_entry_or_null(&delay->waiting, struct vco_late_frame, in_delay);
}

static void plan_release(struct vco_delay *delay)
{
	if (first_waiting(delay) && list_empty(&delay->outbox.in_queue))
		vco_timer_at(&delay->timer, first_waiting(delay)->due);
}

static void release(struct vco_alarm *alarm)
{
	struct vco_delay *delay = container_of(alarm, struct vco_delay, timer.alarm);
	struct vco_late_frame late = *first_waiting(delay);

	list_move(&first_waiting(delay)->in_delay, &delay->unused);
	if (late.inbox)
		late.receive(late.inbox, &late.frame);
	else
		vco_outbox_post(&delay->outbox, late.frame.can_id, late.frame.data, late.frame.len);
	plan_release(delay);
}

static void frame_taken(struct vco_outbox *outbox)
{
	plan_release(container_of(outbox, struct vco_delay, outbox));
}

/* With no room left, the frame is lost. */
static void hold_back(struct vco_device *dev, const struct vco_rule *rule,
		      struct vco_late_frame late)
{
	struct vco_delay *delay = &dev->delay;
	struct vco_late_frame *slot, *earlier;

	slot = list_first_entry_or_null(&delay->unused, struct vco_late_frame, in_delay);
	if (!slot)
		return;

	list_del(&slot->in_delay);
	*slot = late;
	slot->fault = rule->id;
	slot->due = vco_now(dev) + rule->keys.value[VCO_KEY_TIME];
	list_for_each_entry_reverse(earlier, &delay->waiting, in_delay)
		if (earlier->due <= slot->due)
			break;
	list_add(&slot->in_delay, &earlier->in_delay);
	plan_release(delay);
}

void vco_delay_post(struct vco_device *dev, const struct vco_rule *rule, canid_t can_id,
		    const u8 *data, u8 length)
{
	struct vco_late_frame late = { .frame = { .can_id = can_id, .len = length } };

	memcpy(late.frame.data, data, length);
	hold_back(dev, rule, late);
}

/* Hands a frame to @receive after the time of @rule, or at once if that is NULL. */
void vco_inbox_receive_late(struct vco_inbox *inbox, const struct vco_rule *rule,
			    const struct can_frame *frame, vco_receive_fn *receive)
{
	if (rule)
		hold_back(inbox->dev, rule, (struct vco_late_frame){
			.frame = *frame, .inbox = inbox, .receive = receive,
		});
	else
		receive(inbox, frame);
}

/* For when the service that they belong to stops. */
void vco_delay_drop(struct vco_device *dev, enum vco_fault_id fault)
{
	struct vco_delay *delay = &dev->delay;
	struct vco_late_frame *late, *next;

	list_for_each_entry_safe(late, next, &delay->waiting, in_delay)
		if (late->fault == fault)
			list_move(&late->in_delay, &delay->unused);
	vco_timer_stop(&delay->timer);
	plan_release(delay);
}

/* The room comes with the first rule that needs it, and goes with the device. */
void vco_delay_give_room(struct vco_device *dev, struct vco_late_frame room[VCO_LATE_FRAMES])
{
	unsigned int i;

	WRITE_ONCE(dev->delay.room, room);
	for (i = 0; i < VCO_LATE_FRAMES; i++)
		list_add(&room[i].in_delay, &dev->delay.unused);
}

void vco_delay_init(struct vco_device *dev)
{
	INIT_LIST_HEAD(&dev->delay.waiting);
	INIT_LIST_HEAD(&dev->delay.unused);
	vco_timer_init(dev, &dev->delay.timer, release);
	vco_outbox_init(dev, &dev->delay.outbox, frame_taken);
}
