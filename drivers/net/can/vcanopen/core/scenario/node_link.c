// SPDX-License-Identifier: GPL-2.0
/* Joins a node's device to its CAN controller, and to the journal. */

#include <linux/minmax.h>

#include "history.h"

static_assert(VCO_BITRATE_AUTO == VCO_BITRATE_FOLLOW);

static struct vco_node *node_link_of(struct vco_device *dev)
{
	return container_of(dev, struct vco_node, dev);
}

static bool node_link_hears(struct vco_device *dev)
{
	return vco_wire_reaches(node_link_of(dev)->wire, &node_link_of(dev)->controller);
}

static void node_link_frame_ready(struct vco_device *dev)
{
	struct vco_node *node = node_link_of(dev);
	struct can_frame frame;

	while (vco_controller_can_send(&node->controller) && vco_device_take_frame(dev, &frame)) {
		if (vco_fault_hits(&dev->faults, VCO_FAULT_MUTE))
			node->booting = false;
		else
			vco_wire_send(&node->controller, &frame);
	}
}

static void node_link_abort_frame(struct vco_device *dev)
{
	vco_wire_withdraw(&node_link_of(dev)->controller);
}

static u32 node_link_bus_bitrate(struct vco_device *dev)
{
	return node_link_of(dev)->wire->bitrate;
}

static void node_link_bitrate_changed(struct vco_device *dev)
{
	vco_controller_set_bitrate(&node_link_of(dev)->controller, dev->address.active.bitrate);
	vco_histories_sample_numbers(node_link_of(dev));
}

static void node_link_record_can_state(struct vco_node *node)
{
	vco_journal_add_can_state(node->journal, node->name, &node->recorded_state,
				  node->controller.state);
}

/* Every reset also resets the controller, which is off the wire meanwhile. */
static void node_link_state_changed(struct vco_device *dev)
{
	struct vco_node *node = node_link_of(dev);

	vco_journal_add_state(node->journal, node->name, VCANOPEN_EVENT_NMT,
			      vco_state_names[dev->state]);
	vco_watcher_notify(node->state_watcher);
	if (!vco_is_connected(dev))
		node->booting = dev->state == VCO_INITIALISING;

	if (dev->state == VCO_OFF || dev->state == VCO_INITIALISING) {
		vco_controller_stop(&node->controller);
	} else if (!vco_controller_is_on(&node->controller)) {
		vco_controller_start(&node->controller, dev->address.active.bitrate);
		node_link_record_can_state(node);
		node_link_frame_ready(dev);
	}
	vco_histories_sample(node);
}

static void node_link_record(struct vco_device *dev, const struct vcanopen_event *event)
{
	vco_journal_add(node_link_of(dev)->journal, node_link_of(dev)->name, event);
	/* An SDO write is recorded before its effects, so this sees what the last one stored. */
	if (event->kind == VCANOPEN_EVENT_EMCY)
		vco_histories_sample_numbers(node_link_of(dev));
	else
		vco_histories_sample(node_link_of(dev));
}

static void node_link_controller_done(struct vco_controller *controller, bool sent)
{
	struct vco_node *node = container_of(controller, struct vco_node, controller);

	node->booting = false;
	if (!list_empty(&node->dev.queue))
		node_link_frame_ready(&node->dev);
	else if (sent)
		vco_device_all_sent(&node->dev);
}

static void node_link_controller_state_changed(struct vco_controller *controller)
{
	struct vco_node *node = container_of(controller, struct vco_node, controller);

	node_link_record_can_state(node);
	vco_set_bus_warning(&node->dev, controller->state != CAN_STATE_ERROR_ACTIVE &&
			    vco_controller_is_on(controller));
	vco_set_bus_off(&node->dev, controller->state == CAN_STATE_BUS_OFF);
	node_link_frame_ready(&node->dev);
}

static void node_link_show_count(struct vco_error_counter *counter, u16 errors)
{
	counter->now = min_t(u16, errors, U8_MAX);
	counter->peak = max(counter->peak, counter->now);
}

static void node_link_controller_counted(struct vco_controller *controller)
{
	struct vco_node *node = container_of(controller, struct vco_node, controller);

	node_link_show_count(&node->dev.tx_errors, controller->tx_errors);
	node_link_show_count(&node->dev.rx_errors, controller->rx_errors);
	vco_histories_sample_numbers(node);
}

static void node_link_signal_driven(struct vco_signal_log *log, const struct vco_signal *signal)
{
	struct vco_node *node = container_of(log, struct vco_node, signal_log);
	char text[VCO_NUMBER_SIZE];

	vco_journal_add_value(node->journal, node->name, VCANOPEN_EVENT_SIGNAL, signal->name,
			      vco_signal_format(signal->type, signal->value, text));
}

void vco_node_link_init(struct vco_node *node)
{
	static const struct vco_device_ops device_ops = {
		.hears = node_link_hears,
		.frame_ready = node_link_frame_ready,
		.abort_frame = node_link_abort_frame,
		.bus_bitrate = node_link_bus_bitrate,
		.bitrate_changed = node_link_bitrate_changed,
		.state_changed = node_link_state_changed,
		.record = node_link_record,
	};
	static const struct vco_controller_ops controller_ops = {
		.done = node_link_controller_done,
		.state_changed = node_link_controller_state_changed,
		.counted = node_link_controller_counted,
	};

	vco_controller_init(&node->controller, &controller_ops, VCO_MODE_RECOVERS);
	vco_device_init(&node->dev, &device_ops, NULL, NULL);
	node->signal_log.driven = node_link_signal_driven;
}

bool vco_node_owes_boot_up(const struct vco_node *node)
{
	return node->booting && vco_controller_is_on(&node->controller) &&
	       !vco_fault_in_force(&node->dev.faults, VCO_FAULT_UNPLUG);
}

bool vco_node_is_booting(const struct vco_node *node)
{
	return node->booting && vco_controller_is_on(&node->controller) &&
	       vco_state_of_counter(node->controller.tx_errors) < CAN_STATE_ERROR_PASSIVE;
}
