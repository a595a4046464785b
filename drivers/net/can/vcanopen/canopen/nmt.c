// SPDX-License-Identifier: GPL-2.0
/* The NMT state machine: power, resets, boot-up and the master's commands. */

#include "services.h"

enum nmt_command {
	NMT_START			= 0x01,
	NMT_STOP			= 0x02,
	NMT_ENTER_PRE_OPERATIONAL	= 0x80,
	NMT_RESET_NODE			= 0x81,
	NMT_RESET_COMMUNICATION		= 0x82,
};

#define NMT_LENGTH		2
#define NMT_ALL_NODES		0

/* What 1029h asks for after an error. From 80h up, the values are the vendor's. */
enum { ON_ERROR_PRE_OPERATIONAL, ON_ERROR_STAY, ON_ERROR_STOP, ON_ERROR_VENDOR = 0x80 };
#define COMMUNICATION_ERROR	1	/* the sub-index */

struct nmt {
	struct vco_part part;
	struct vco_inbox commands;
	struct vco_outbox boot_up;
};

/* The state as a boot-up, heartbeat or guarding reply shows it. */
u8 vco_state_byte(const struct vco_device *dev)
{
	static const u8 bytes[] = {
		[VCO_PRE_OPERATIONAL] = 0x7f, [VCO_OPERATIONAL] = 0x05, [VCO_STOPPED] = 0x04,
	};

	return bytes[dev->state];
}

static void enter(struct vco_device *dev, enum vco_state state)
{
	if (state == dev->state)
		return;
	dev->state = state;
	vco_notify(dev, state_changed);
	dev->ops->state_changed(dev);
}

static void reset(struct vco_device *dev, bool application)
{
	enter(dev, VCO_INITIALISING);
	vco_device_quiesce(dev);
	if (application)
		vco_address_reset_node(dev);
	vco_address_reset_communication(dev);
	vco_od_load(&dev->od, VCO_AREA_COMMUNICATION,
		    application ? VCO_AREA_END : VCO_AREA_MANUFACTURER, vco_node_id(dev));

	if (application)
		vco_notify(dev, reset_application);
	vco_notify(dev, restart);
	if (vco_node_id(dev) == VCO_NODE_ID_UNSET) {
		enter(dev, VCO_UNCONFIGURED);
		return;
	}

	vco_notify(dev, connect);
	enter(dev, VCO_PRE_OPERATIONAL);
	if (!(vco_od_get(&dev->od, VCO_OBJ_NMT_STARTUP, 0, VCO_STARTUP_WAIT) & VCO_STARTUP_WAIT))
		enter(dev, VCO_OPERATIONAL);
}

void vco_reset_communication(struct vco_device *dev)
{
	reset(dev, false);
}

void vco_power_on(struct vco_device *dev)
{
	if (dev->state != VCO_OFF)
		return;
	vco_address_power_on(dev);
	reset(dev, true);
}

void vco_power_off(struct vco_device *dev)
{
	enter(dev, VCO_OFF);
	vco_device_quiesce(dev);
}

/* Forgets all that was stored. A device that is on boots again. */
void vco_factory_reset(struct vco_device *dev)
{
	bool on = dev->state != VCO_OFF;

	vco_power_off(dev);
	vco_od_forget(&dev->od, 0, VCO_AREA_END);
	vco_address_create(dev, dev->address.created);
	if (on)
		vco_power_on(dev);
}

static void react_to_error(struct vco_device *dev)
{
	u8 reaction = vco_od_get(&dev->od, VCO_OBJ_ERROR_BEHAVIOUR, COMMUNICATION_ERROR,
				 ON_ERROR_PRE_OPERATIONAL);

	if (reaction == ON_ERROR_STOP) {
		vco_emcy_flush(dev);
		enter(dev, VCO_STOPPED);
	} else if (reaction == ON_ERROR_PRE_OPERATIONAL && dev->state == VCO_OPERATIONAL) {
		enter(dev, VCO_PRE_OPERATIONAL);
	}
}

/* A life guarding or heartbeat event, or its end. @error is the monitor's own. */
void vco_set_master_lost(struct vco_device *dev, struct vco_error *error, bool lost)
{
	if (lost == error->active)
		return;

	vco_error_set(dev, error, lost);
	if (!lost) {
		dev->lost_masters--;
		vco_notify(dev, master_back);
		return;
	}

	dev->lost_masters++;
	vco_notify(dev, master_lost);
	react_to_error(dev);
}

static void receive_command(struct vco_inbox *inbox, const struct can_frame *frame)
{
	struct vco_device *dev = inbox->dev;

	if (frame->len != NMT_LENGTH)
		return;
	if (frame->data[1] != NMT_ALL_NODES && frame->data[1] != vco_node_id(dev))
		return;

	switch (frame->data[0]) {
	case NMT_START:
		enter(dev, VCO_OPERATIONAL);
		break;
	case NMT_STOP:
		enter(dev, VCO_STOPPED);
		break;
	case NMT_ENTER_PRE_OPERATIONAL:
		enter(dev, VCO_PRE_OPERATIONAL);
		break;
	case NMT_RESET_NODE:
		reset(dev, true);
		break;
	case NMT_RESET_COMMUNICATION:
		reset(dev, false);
		break;
	}
}

static void nmt_connect(struct vco_part *part)
{
	struct nmt *nmt = container_of(part, struct nmt, part);
	u8 state = vco_state_byte(part->dev);

	vco_inbox_open(&nmt->commands, VCO_ID_NMT);
	vco_outbox_post(&nmt->boot_up, VCO_ID_ERROR_CONTROL + vco_node_id(part->dev), &state, 1);
}

static u32 reaction_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value > ON_ERROR_STOP && value < ON_ERROR_VENDOR ? VCO_ABORT_VALUE : 0;
}

static u32 startup_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value & ~entry->power_on.number & VCO_STARTUP_MASTER ? VCO_ABORT_VALUE : 0;
}

int vco_nmt_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .connect = nmt_connect };
	static const struct vco_hook reaction_hook = { .check = reaction_check };
	static const struct vco_hook startup_hook = { .check = startup_check };
	struct nmt *nmt = vco_part_new(dev, struct nmt, &ops);

	if (!nmt)
		return -ENOMEM;
	vco_entry_hook(vco_od_number(&dev->od, VCO_OBJ_ERROR_BEHAVIOUR, COMMUNICATION_ERROR),
		       &reaction_hook, nmt);
	vco_entry_hook(vco_od_number(&dev->od, VCO_OBJ_NMT_STARTUP, 0), &startup_hook, nmt);
	vco_inbox_init(dev, &nmt->commands, receive_command);
	vco_outbox_init(dev, &nmt->boot_up, NULL);
	return 0;
}
