// SPDX-License-Identifier: GPL-2.0
/* Receive PDOs. */

#include "../base/compat.h"
#include "pdo.h"

struct rpdo {
	struct vco_pdo pdo;
	struct vco_rx_filter rx_filter;
	struct vco_error too_short, too_long, late, no_destination;
	struct vco_dev_timer deadline;
	bool waits_for_sync;
	u64 data;
};

static struct rpdo *rpdo_of(struct vco_part *part)
{
	return container_of(part, struct rpdo, pdo.part);
}

static void rpdo_apply(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct rpdo *rpdo = container_of(rx_filter, struct rpdo, rx_filter);
	u64 data = get_unaligned_le64(frame->data);
	struct vco_device *dev = rx_filter->dev;
	struct vco_pdo *pdo = &rpdo->pdo;

	/* It may have been invalidated while a fault held the frame back. */
	if (!vco_pdo_runs(pdo))
		return;

	vco_error_set(dev, &rpdo->too_short, frame->len < pdo->length);
	if (rpdo->too_short.active)
		return;

	vco_error_set(dev, &rpdo->too_long, dev->emcy_long_rpdo && frame->len > pdo->length);
	vco_error_set(dev, &rpdo->late, false);
	vco_dev_timer_after_ms(&rpdo->deadline, pdo->event_time);

	if (pdo->multiplexing) {
		vco_error_set(dev, &rpdo->no_destination, !vco_mpdo_receive(pdo, data));
	} else if (pdo->type > VCO_PDO_CYCLIC_MAX) {
		vco_pdo_unpack(pdo, data);
	} else if (!dev->sync_window_closed) {
		rpdo->data = data;
		rpdo->waits_for_sync = true;
	}
}

static void rpdo_receive(struct vco_rx_filter *rx_filter, const struct can_frame *received)
{
	struct vco_pdo *pdo = &container_of(rx_filter, struct rpdo, rx_filter)->pdo;
	struct can_frame frame = *received;

	if (vco_pdo_inject(pdo, &frame))
		vco_rx_filter_receive_late(rx_filter, vco_pdo_fault(pdo, VCO_FAULT_PDO_DELAY),
					   &frame, rpdo_apply);
}

static void rpdo_deadline_missed(struct vco_timer *timer)
{
	struct rpdo *rpdo = container_of(timer, struct rpdo, deadline.base);

	vco_error_set(rpdo->pdo.part.dev, &rpdo->late, true);
}

static void rpdo_sync(struct vco_part *part)
{
	struct rpdo *rpdo = rpdo_of(part);

	if (!rpdo->waits_for_sync)
		return;
	rpdo->waits_for_sync = false;
	vco_pdo_unpack(&rpdo->pdo, rpdo->data);
}

static void rpdo_start_or_stop(struct vco_part *part)
{
	struct rpdo *rpdo = rpdo_of(part);

	rpdo->waits_for_sync = false;
	/* The next PDO starts it again. */
	vco_dev_timer_stop(&rpdo->deadline);
	if (vco_pdo_runs(&rpdo->pdo))
		vco_rx_filter_open(&rpdo->rx_filter, vco_cob_can_id(rpdo->pdo.cob_id));
	else
		vco_rx_filter_close(&rpdo->rx_filter);
}

static void rpdo_parameter_changed(struct vco_pdo *pdo, u8 sub)
{
	struct rpdo *rpdo = rpdo_of(&pdo->part);

	rpdo_start_or_stop(&pdo->part);
	if (!pdo->event_time || (pdo->cob_id & VCO_COB_INVALID))
		vco_error_set(pdo->part.dev, &rpdo->late, false);
	if (pdo->cob_id & VCO_COB_INVALID) {
		vco_error_set(pdo->part.dev, &rpdo->too_short, false);
		vco_error_set(pdo->part.dev, &rpdo->too_long, false);
		vco_error_set(pdo->part.dev, &rpdo->no_destination, false);
	}
}

static void rpdo_connect(struct vco_part *part)
{
	vco_pdo_load(&rpdo_of(part)->pdo);
}

static int rpdo_add_one(struct vco_device *dev, u16 index)
{
	static const struct vco_part_ops ops = {
		.connect = rpdo_connect, .state_changed = rpdo_start_or_stop, .sync = rpdo_sync,
	};
	struct rpdo *rpdo = vco_part_add(dev, sizeof(*rpdo), &ops);

	if (!rpdo)
		return -ENOMEM;
	vco_rx_filter_init(dev, &rpdo->rx_filter, rpdo_receive);
	vco_error_init(dev, &rpdo->too_short, VCO_EMCY_PDO_SHORT, VCO_ERROR_COMMUNICATION);
	vco_error_init(dev, &rpdo->too_long, VCO_EMCY_PDO_LONG, VCO_ERROR_COMMUNICATION);
	vco_error_init(dev, &rpdo->late, VCO_EMCY_RPDO_LATE, VCO_ERROR_COMMUNICATION);
	vco_error_init(dev, &rpdo->no_destination, VCO_EMCY_MPDO_DESTINATION,
		       VCO_ERROR_COMMUNICATION);
	vco_dev_timer_init(dev, &rpdo->deadline, rpdo_deadline_missed);
	return vco_pdo_init(&rpdo->pdo, index, VCO_RPDO, rpdo_parameter_changed);
}

int vco_rpdo_add(struct vco_device *dev)
{
	return vco_pdo_add_each(dev, VCO_OBJ_RPDO_COMMUNICATION, rpdo_add_one);
}
