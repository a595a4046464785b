// SPDX-License-Identifier: GPL-2.0
/* The SYNC consumer (1005h). */

#include "services.h"

#define COB_PRODUCER	BIT(30)

/* A SYNC may carry a counter, which these devices have no use for. */
#define SYNC_LENGTH_MAX	1

struct sync {
	struct vco_part part;
	struct vco_entry *cob_id;
	struct vco_inbox inbox;
};

static void receive_sync(struct vco_inbox *inbox, const struct can_frame *frame)
{
	if (frame->len <= SYNC_LENGTH_MAX && vco_communicates(inbox->dev))
		vco_notify(inbox->dev, sync);
}

static void sync_connect(struct vco_part *part)
{
	struct sync *sync = container_of(part, struct sync, part);

	vco_inbox_open(&sync->inbox, vco_cob_can_id(sync->cob_id->present.number));
}

static u32 cob_id_check(void *owner, const struct vco_entry *entry, u64 value)
{
	if (value & COB_PRODUCER)
		return VCO_ABORT_VALUE;
	return vco_cob_check(entry->present.number, false, value, true);
}

static void cob_id_written(void *owner, struct vco_entry *entry)
{
	sync_connect(&((struct sync *)owner)->part);
}

int vco_sync_add(struct vco_device *dev)
{
	static const struct vco_hook hook = { .check = cob_id_check, .written = cob_id_written };
	static const struct vco_part_ops ops = { .connect = sync_connect };
	struct vco_entry *cob_id = vco_od_number(&dev->od, VCO_OBJ_SYNC_COB_ID, 0);
	struct sync *sync;

	if (!cob_id)
		return 0;

	sync = vco_part_new(dev, struct sync, &ops);
	if (!sync)
		return -ENOMEM;
	sync->cob_id = cob_id;
	vco_entry_hook(cob_id, &hook, sync);
	vco_inbox_init(dev, &sync->inbox, receive_sync);
	return 0;
}
