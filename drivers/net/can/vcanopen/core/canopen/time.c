// SPDX-License-Identifier: GPL-2.0
/* TIME: the consumer and the producer (1012h), and the device's clock. */

#include <linux/math64.h>

#include "private.h"

#define COB_CONSUMER	BIT(31)
#define COB_IN_USE	(COB_CONSUMER | VCO_COB_PRODUCER)

#define PERIOD_MS	1000
#define MS_PER_DAY	(24 * 60 * 60 * 1000)
#define MS_MASK		GENMASK(27, 0)

struct time_of_day {
	__le32 ms;
	__le16 days;		/* since 1984-01-01 */
} __packed;

struct clock {
	struct vco_part part;
	struct vco_entry *cob_id;
	struct vco_rx_filter rx_filter;
	struct vco_tx_slot tx_slot;
	struct vco_dev_timer producer;
	ktime_t set_at;		/* when the clock read dev->time_stamp */
};

static struct clock *time_of(struct vco_part *part)
{
	return container_of(part, struct clock, part);
}

static void time_set(struct clock *clock, u64 time_stamp)
{
	clock->part.dev->time_stamp = time_stamp;
	clock->set_at = vco_now(clock->part.dev);
	vco_notify(clock->part.dev, time_received);
}

static void time_receive(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	const struct time_of_day *time = (const void *)frame->data;

	if (frame->len == sizeof(*time) && vco_communicates(rx_filter->dev))
		time_set(container_of(rx_filter, struct clock, rx_filter),
			 (u64)le16_to_cpu(time->days) * MS_PER_DAY +
			 (le32_to_cpu(time->ms) & MS_MASK));
}

static void time_produce(struct vco_timer *timer)
{
	struct clock *clock = container_of(timer, struct clock, producer.base);
	struct vco_device *dev = clock->part.dev;
	struct time_of_day time;
	u32 ms;

	time.days = cpu_to_le16(div_u64_rem(dev->time_stamp +
					    ktime_ms_delta(vco_now(dev), clock->set_at),
					    MS_PER_DAY, &ms));
	time.ms = cpu_to_le32(ms);
	if (vco_communicates(dev))
		vco_tx_slot_post(&clock->tx_slot, vco_cob_can_id(clock->cob_id->present.number),
				 (u8 *)&time, sizeof(time));
	vco_dev_timer_after_ms(&clock->producer, PERIOD_MS);
}

/* Not from the host's clock: a trace must be the same on every run. */
static void time_reset(struct vco_part *part)
{
	time_set(time_of(part), 0);
}

static void time_connect(struct vco_part *part)
{
	struct clock *clock = time_of(part);
	u32 cob_id = clock->cob_id->present.number;

	if (cob_id & COB_CONSUMER)
		vco_rx_filter_open(&clock->rx_filter, vco_cob_can_id(cob_id));
	else
		vco_rx_filter_close(&clock->rx_filter);
	vco_dev_timer_after_ms(&clock->producer, cob_id & VCO_COB_PRODUCER ? PERIOD_MS : 0);
}

static u32 time_cob_id_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct clock *clock = owner;
	u32 old = entry->present.number;

	/* No bit here marks the identifier as unused. A file's own value must download. */
	if (value != entry->power_on.number && vco_cob_is_restricted(value))
		return VCO_ABORT_VALUE;
	return vco_cob_check(clock->part.dev, old, old & COB_IN_USE, value, value & COB_IN_USE);
}

static void time_cob_id_written(void *owner, struct vco_entry *entry)
{
	time_connect(&((struct clock *)owner)->part);
}

int vco_time_add(struct vco_device *dev)
{
	static const struct vco_hook hook = { .check = time_cob_id_check,
					      .written = time_cob_id_written };
	static const struct vco_part_ops ops = {
		.reset_application = time_reset, .connect = time_connect,
	};
	struct vco_entry *cob_id = vco_od_number(&dev->od, VCO_OBJ_TIME_COB_ID, 0);
	struct clock *clock;

	if (!cob_id)
		return 0;

	clock = vco_part_new(dev, struct clock, &ops);
	if (!clock)
		return -ENOMEM;
	clock->cob_id = cob_id;
	vco_entry_hook(cob_id, &hook, clock);
	vco_rx_filter_init(dev, &clock->rx_filter, time_receive);
	vco_tx_slot_init(dev, &clock->tx_slot, NULL);
	vco_dev_timer_init(dev, &clock->producer, time_produce);
	return 0;
}
