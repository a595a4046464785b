// SPDX-License-Identifier: GPL-2.0
/* The NMT state machine: power, resets, boot-up and the master's commands. */

#include "private.h"

/* How long a reboot waits for frames that cannot go out. */
#define REBOOT_WAIT_MS		100

/* What 1029h asks for after an error. From 80h up, the values are the vendor's. */
enum { ON_ERROR_PRE_OPERATIONAL, ON_ERROR_STAY, ON_ERROR_STOP, ON_ERROR_VENDOR = 0x80 };
#define COMMUNICATION_ERROR	1	/* the sub-index */

/* What a reset has yet to do. */
enum stage { LOAD, RESET_APPLICATION, RESTART, CONNECT, ENTER, START };

struct vco_nmt {
	struct vco_part part;
	struct vco_rx_filter commands;
	struct vco_dev_timer boot_delay, reboot;
	struct vco_tx_slot boot_up, second_boot_up;

	struct vco_job job;
	enum stage stage;
	struct vco_span entries;
	struct list_head *last_part;
	bool resets_application;
	bool was_on;			/* before a factory reset */
	ktime_t booted, reboot_not_before;
	u32 next_boot_ms;
};

const char *const vco_state_names[] = {
	[VCO_OFF] = "off",
	[VCO_UNCONFIGURED] = "unconfigured",
	[VCO_INITIALISING] = "initialising",
	[VCO_PRE_OPERATIONAL] = "pre-operational",
	[VCO_OPERATIONAL] = "operational",
	[VCO_STOPPED] = "stopped",
	NULL
};

u8 vco_state_byte(const struct vco_device *dev)
{
	static const u8 bytes[] = {
		[VCO_PRE_OPERATIONAL] = 0x7f, [VCO_OPERATIONAL] = 0x05, [VCO_STOPPED] = 0x04,
	};

	return bytes[dev->state];
}

void vco_nmt_enter(struct vco_device *dev, enum vco_state state)
{
	if (state == VCO_OPERATIONAL && dev->flash && dev->flash->program_is_halted)
		return;
	if (state == dev->state)
		return;
	dev->state = state;
	vco_delay_drop(dev, VCO_FAULT_PDO_DELAY);
	if (!vco_communicates(dev))
		vco_delay_drop(dev, VCO_FAULT_SDO_DELAY);
	dev->ops->state_changed(dev);
	vco_notify(dev, state_changed);
}

static bool nmt_starts_by_itself(const struct vco_device *dev)
{
	u32 startup = vco_od_get(&dev->od, VCO_OBJ_NMT_STARTUP, 0, VCO_STARTUP_WAIT);

	return !(startup & VCO_STARTUP_WAIT) && !(dev->quirks & VCO_QUIRK_STARTS_AS_MASTER);
}

static void nmt_load_entry(struct vco_device *dev, struct vco_entry *entry)
{
	vco_entry_load(entry, vco_node_id(dev));
}

/* Returns whether the boot has to wait for its timer. */
static bool nmt_delay_boot(struct vco_nmt *nmt)
{
	struct vco_device *dev = nmt->part.dev;
	const struct vco_rule *delay = vco_fault_hits(&dev->faults, VCO_FAULT_BOOT_DELAY);

	if (!delay && nmt->booted <= vco_now(dev))
		return false;
	vco_dev_timer_at(&nmt->boot_delay,
			 nmt->booted + (delay ? delay->keys.value[VCO_KEY_TIME] : 0));
	return true;
}

static bool nmt_reset_step(struct vco_job *job, u64 limit)
{
	struct vco_nmt *nmt = container_of(job, struct vco_nmt, job);
	struct vco_device *dev = nmt->part.dev;

	for (; !vco_step_is_over(dev->timer_queue, limit); nmt->stage++) {
		switch (nmt->stage) {
		case LOAD:
			if (!vco_visit_entries(dev, &nmt->entries, limit, nmt_load_entry))
				return false;
			break;
		case RESET_APPLICATION:
			if (nmt->resets_application &&
			    !vco_notify_in_steps(dev, reset_application, &nmt->last_part, limit))
				return false;
			if (nmt_delay_boot(nmt))
				return true;
			break;
		case RESTART:
			if (!vco_notify_in_steps(dev, restart, &nmt->last_part, limit))
				return false;
			break;
		case CONNECT:
			if (vco_node_id(dev) == VCO_NODE_ID_UNSET) {
				vco_nmt_enter(dev, VCO_UNCONFIGURED);
				return true;
			}
			if (!vco_notify_in_steps(dev, connect, &nmt->last_part, limit))
				return false;
			break;
		case ENTER:
			vco_nmt_enter(dev, VCO_PRE_OPERATIONAL);
			break;
		case START:
			if (nmt_starts_by_itself(dev))
				vco_nmt_enter(dev, VCO_OPERATIONAL);
			return true;
		}
	}
	return false;
}

static void nmt_reset_from(struct vco_nmt *nmt, enum stage stage)
{
	nmt->stage = stage;
	nmt->job.step = nmt_reset_step;
	vco_job_start(nmt->part.dev->timer_queue, &nmt->job);
}

static void nmt_boot_delay_ended(struct vco_timer *timer)
{
	nmt_reset_from(container_of(timer, struct vco_nmt, boot_delay.base), RESTART);
}

static void nmt_reset(struct vco_device *dev, bool application)
{
	struct vco_nmt *nmt = dev->nmt;

	vco_jobs_finish(dev->timer_queue);
	nmt->booted = ktime_add_ms(vco_now(dev), nmt->next_boot_ms);
	nmt->next_boot_ms = 0;
	nmt->resets_application = application;
	vco_nmt_enter(dev, VCO_INITIALISING);
	vco_device_quiesce(dev);
	if (application)
		vco_address_reset_node(dev);
	vco_address_reset_communication(dev);
	nmt->entries = vco_od_span(&dev->od, VCO_AREA_COMMUNICATION,
				   application ? VCO_AREA_END : VCO_AREA_MANUFACTURER);
	nmt_reset_from(nmt, LOAD);
}

bool vco_resets_application(const struct vco_device *dev)
{
	return dev->state == VCO_INITIALISING && dev->nmt->resets_application;
}

void vco_delay_next_boot(struct vco_device *dev, u32 ms)
{
	dev->nmt->next_boot_ms = ms;
}

void vco_reset_communication(struct vco_device *dev)
{
	nmt_reset(dev, false);
}

void vco_reset_node(struct vco_device *dev)
{
	nmt_reset(dev, true);
}

static void nmt_reboot_due(struct vco_timer *timer)
{
	nmt_reset(container_of(timer, struct vco_dev_timer, base)->dev, true);
}

void vco_reboot(struct vco_device *dev)
{
	struct vco_nmt *nmt = dev->nmt;

	/* A slow node sends its answer first too. */
	nmt->reboot_not_before = vco_now(dev);
	if (vco_fault_in_force(&dev->faults, VCO_FAULT_SDO_DELAY))
		nmt->reboot_not_before +=
			dev->faults.rules[VCO_FAULT_SDO_DELAY]->keys.value[VCO_KEY_TIME];
	vco_dev_timer_at(&nmt->reboot, ktime_add_ms(nmt->reboot_not_before, REBOOT_WAIT_MS));
}

void vco_device_all_sent(struct vco_device *dev)
{
	if (vco_timer_is_set(&dev->nmt->reboot.base) && vco_now(dev) >= dev->nmt->reboot_not_before)
		vco_dev_timer_at(&dev->nmt->reboot, vco_now(dev));
}

void vco_power_on(struct vco_device *dev)
{
	if (dev->state != VCO_OFF)
		return;
	vco_address_power_on(dev);
	nmt_reset(dev, true);
}

void vco_power_off(struct vco_device *dev)
{
	vco_jobs_finish(dev->timer_queue);
	vco_nmt_enter(dev, VCO_OFF);
	vco_device_quiesce(dev);
}

static bool nmt_factory_reset_step(struct vco_job *job, u64 limit)
{
	struct vco_nmt *nmt = container_of(job, struct vco_nmt, job);
	struct vco_device *dev = nmt->part.dev;

	if (!vco_visit_entries(dev, &nmt->entries, limit, vco_store_forget))
		return false;
	vco_address_create(dev, dev->address.created);
	if (nmt->was_on)
		vco_power_on(dev);
	return true;
}

void vco_factory_reset(struct vco_device *dev)
{
	struct vco_nmt *nmt = dev->nmt;
	bool on = dev->state != VCO_OFF;

	vco_power_off(dev);
	nmt->was_on = on;
	nmt->entries = vco_od_span(&dev->od, 0, VCO_AREA_END);
	nmt->job.step = nmt_factory_reset_step;
	vco_job_start(dev->timer_queue, &nmt->job);
}

static void nmt_react_to_error(struct vco_device *dev)
{
	u8 reaction = vco_od_get(&dev->od, VCO_OBJ_ERROR_BEHAVIOUR, COMMUNICATION_ERROR,
				 ON_ERROR_PRE_OPERATIONAL);

	if (reaction == ON_ERROR_STOP) {
		vco_emcy_flush(dev);
		vco_nmt_enter(dev, VCO_STOPPED);
	} else if (reaction == ON_ERROR_PRE_OPERATIONAL && dev->state == VCO_OPERATIONAL) {
		vco_nmt_enter(dev, VCO_PRE_OPERATIONAL);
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
	nmt_react_to_error(dev);
}

void vco_set_bus_off(struct vco_device *dev, bool off)
{
	if (off == dev->bus_off)
		return;

	dev->bus_off = off;
	if (!off) {
		vco_notify(dev, master_back);
		return;
	}

	vco_notify(dev, master_lost);
	if (vco_is_connected(dev))
		nmt_react_to_error(dev);
}

void vco_set_bus_warning(struct vco_device *dev, bool warning)
{
	if (warning == dev->bus_warning)
		return;
	dev->bus_warning = warning;
	vco_notify(dev, bus_warning_changed);
}

static void nmt_receive_command(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct vco_device *dev = rx_filter->dev;

	if (frame->len != VCO_NMT_LENGTH)
		return;
	if (frame->data[1] != VCO_NMT_ALL_NODES && frame->data[1] != vco_node_id(dev))
		return;
	if (vco_fault_hits(&dev->faults, VCO_FAULT_NMT_IGNORE))
		return;

	switch (frame->data[0]) {
	case VCO_NMT_START:
		vco_nmt_enter(dev, VCO_OPERATIONAL);
		break;
	case VCO_NMT_STOP:
		vco_nmt_enter(dev, VCO_STOPPED);
		break;
	case VCO_NMT_ENTER_PRE_OPERATIONAL:
		vco_nmt_enter(dev, VCO_PRE_OPERATIONAL);
		break;
	case VCO_NMT_RESET_NODE:
		vco_notify(dev, reset_requested);
		nmt_reset(dev, true);
		break;
	case VCO_NMT_RESET_COMMUNICATION:
		nmt_reset(dev, false);
		break;
	}
}

static void nmt_connect(struct vco_part *part)
{
	struct vco_device *dev = part->dev;
	canid_t can_id = VCO_ID_ERROR_CONTROL + vco_node_id(dev);
	u8 state = vco_state_byte(dev);

	vco_rx_filter_open(&dev->nmt->commands, VCO_ID_NMT);
	vco_tx_slot_post(&dev->nmt->boot_up, can_id, &state, 1);
	if (vco_fault_hits(&dev->faults, VCO_FAULT_BOOTUP_TWICE))
		vco_tx_slot_post(&dev->nmt->second_boot_up, can_id, &state, 1);
}

static u32 nmt_reaction_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value > ON_ERROR_STOP && value < ON_ERROR_VENDOR ? VCO_ABORT_VALUE : 0;
}

static u32 nmt_startup_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value & ~entry->power_on.number & VCO_STARTUP_MASTER ? VCO_ABORT_VALUE : 0;
}

int vco_nmt_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .connect = nmt_connect };
	static const struct vco_hook reaction_hook = { .check = nmt_reaction_check };
	static const struct vco_hook startup_hook = { .check = nmt_startup_check };
	struct vco_nmt *nmt = vco_part_new(dev, struct vco_nmt, &ops);

	if (!nmt)
		return -ENOMEM;
	dev->nmt = nmt;
	vco_entry_hook(vco_od_number(&dev->od, VCO_OBJ_ERROR_BEHAVIOUR, COMMUNICATION_ERROR),
		       &reaction_hook, nmt);
	if (!(dev->quirks & VCO_QUIRK_STARTS_AS_MASTER))
		vco_entry_hook(vco_od_number(&dev->od, VCO_OBJ_NMT_STARTUP, 0), &startup_hook, nmt);
	vco_rx_filter_init(dev, &nmt->commands, nmt_receive_command);
	vco_dev_timer_init(dev, &nmt->boot_delay, nmt_boot_delay_ended);
	vco_dev_timer_init(dev, &nmt->reboot, nmt_reboot_due);
	vco_tx_slot_init(dev, &nmt->boot_up, NULL);
	vco_tx_slot_init(dev, &nmt->second_boot_up, NULL);
	return 0;
}
