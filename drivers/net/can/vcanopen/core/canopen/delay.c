// SPDX-License-Identifier: GPL-2.0
/* Frames that a fault holds back, on their way out or in. */

#include <linux/slab.h>
#include <linux/string.h>

#include "private.h"

#define LATE_FRAMES	256

struct vco_late_frame {
	struct list_head in_delay;
	enum vco_fault_id fault;
	ktime_t due;
	struct can_frame frame;
	struct vco_rx_filter *rx_filter;	/* NULL for one on its way out */
	vco_receive_fn *receive;
};

struct vco_delay {
	struct list_head waiting, unused;
	struct vco_dev_timer timer;
	struct vco_tx_slot tx_slot;
	struct vco_late_frame room[LATE_FRAMES];
};

static struct vco_late_frame *delay_first_waiting(struct vco_delay *delay)
{
	return list_first_entry_or_null(&delay->waiting, struct vco_late_frame, in_delay);
}

static void delay_plan_release(struct vco_delay *delay)
{
	if (delay_first_waiting(delay) && list_empty(&delay->tx_slot.in_queue))
		vco_dev_timer_at(&delay->timer, delay_first_waiting(delay)->due);
}

static void delay_release(struct vco_timer *timer)
{
	struct vco_delay *delay = container_of(timer, struct vco_delay, timer.base);
	struct vco_late_frame late = *delay_first_waiting(delay);

	list_move(&delay_first_waiting(delay)->in_delay, &delay->unused);
	if (late.rx_filter)
		late.receive(late.rx_filter, &late.frame);
	else
		vco_tx_slot_post(&delay->tx_slot, late.frame.can_id, late.frame.data,
				 late.frame.len);
	delay_plan_release(delay);
}

static void delay_frame_taken(struct vco_tx_slot *tx_slot)
{
	delay_plan_release(container_of(tx_slot, struct vco_delay, tx_slot));
}

/* With no room left, the frame is lost. */
static void delay_hold_back(struct vco_device *dev, const struct vco_rule *rule,
			    struct vco_late_frame late)
{
	struct vco_delay *delay = dev->delay;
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
	delay_plan_release(delay);
}

void vco_delay_post(struct vco_device *dev, const struct vco_rule *rule, canid_t can_id,
		    const u8 *data, u8 length)
{
	struct vco_late_frame late = { .frame = { .can_id = can_id, .len = length } };

	memcpy(late.frame.data, data, length);
	delay_hold_back(dev, rule, late);
}

/* Hands a frame to @receive after the time of @rule, or at once if that is NULL. */
void vco_rx_filter_receive_late(struct vco_rx_filter *rx_filter, const struct vco_rule *rule,
				const struct can_frame *frame, vco_receive_fn *receive)
{
	if (rule)
		delay_hold_back(rx_filter->dev, rule, (struct vco_late_frame){
			.frame = *frame, .rx_filter = rx_filter, .receive = receive,
		});
	else
		receive(rx_filter, frame);
}

/* For when the service that they belong to stops. */
void vco_delay_drop(struct vco_device *dev, enum vco_fault_id fault)
{
	struct vco_delay *delay = dev->delay;
	struct vco_late_frame *late, *next;

	if (!delay)
		return;
	list_for_each_entry_safe(late, next, &delay->waiting, in_delay)
		if (late->fault == fault)
			list_move(&late->in_delay, &delay->unused);
	vco_dev_timer_stop(&delay->timer);
	delay_plan_release(delay);
}

void vco_delay_quiesce(struct vco_device *dev)
{
	if (dev->delay)
		list_splice_init(&dev->delay->waiting, &dev->delay->unused);
}

struct vco_delay *vco_delay_alloc(void)
{
	return kvzalloc(sizeof(struct vco_delay), GFP_KERNEL_ACCOUNT);
}

void vco_delay_add(struct vco_device *dev, struct vco_delay *delay)
{
	unsigned int i;

	INIT_LIST_HEAD(&delay->waiting);
	INIT_LIST_HEAD(&delay->unused);
	for (i = 0; i < LATE_FRAMES; i++)
		list_add(&delay->room[i].in_delay, &delay->unused);
	vco_dev_timer_init(dev, &delay->timer, delay_release);
	vco_tx_slot_init(dev, &delay->tx_slot, delay_frame_taken);
	WRITE_ONCE(dev->delay, delay);
}
