// SPDX-License-Identifier: GPL-2.0
/* The gateway as NMT master (1F80h to 1F83h): it boots, starts and guards its slaves. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "turck.h"

#define OBJ_ASSIGNMENT		0x1f81
#define OBJ_REQUEST_NMT		0x1f82
#define OBJ_REQUEST_GUARDING	0x1f83
#define SUB_ALL_SLAVES		0x80

/* 1F80h. */
#define STARTS_ALL_NODES	BIT(1)
#define STARTS_NO_SLAVE		BIT(3)
#define RESETS_ALL_NODES	BIT(4)

/* 1F81h. The two "again" apply after an error event, and after a boot-up that is not awaited. */
#define IS_SLAVE		BIT(0)
#define GUARDED_AGAIN		BIT(1)
#define BOOTED_AGAIN		BIT(2)
#define MANDATORY		BIT(3)
#define KEPT_ALIVE		BIT(4)
#define RETRY_FACTOR		GENMASK(15, 8)
#define GUARD_TIME		GENMASK(31, 16)

/* The values of 1F82h. Those of the three states are also the bytes that a slave sends. */
enum {
	STATE_UNKNOWN			= 0,
	STATE_MISSING			= 1,
	STATE_STOPPED			= 4,
	STATE_OPERATIONAL		= 5,
	REQUEST_RESET_NODE		= 6,
	REQUEST_RESET_COMMUNICATION	= 7,
	STATE_PRE_OPERATIONAL		= 127,
};

/* The values of 1F83h, which the manual has the other way round than CiA 302. */
enum { GUARDING_ON, GUARDING_OFF };

#define BOOT_UP			0x00
#define TOGGLE			BIT(7)
/* Longer than a station takes for a reset with a new module list. */
#define ANSWER_WAIT_MS		3000

enum boot {
	BOOT_DONE,
	BOOT_ASKED,		/* for its state, since it may be operational */
	BOOT_AWAITED,		/* it has been reset */
};

struct slave {
	struct master *master;
	u8 node_id;
	struct vco_entry *assignment, *request_nmt, *request_guarding;
	struct vco_rx_filter reports;
	struct vco_tx_slot command, guard_request;
	struct vco_dev_timer timer;	/* for an answer while it boots, and then for guarding */

	/* The rest is cleared when the gateway becomes the master, or ceases to be. */
	enum boot boot;
	u8 state, misses, last_reply;
	bool is_guarded, owes_reply, has_replied, is_lost;
};

struct master {
	struct vco_part part;
	struct vco_entry *startup, *highest_slave;
	struct vco_dev_timer power_on;
	struct vco_tx_slot broadcast;
	struct vco_error error;
	bool is_active;
	bool is_booting;		/* the network waits for a mandatory slave */
	struct slave slaves[VCO_NODE_ID_MAX];
};

#define MASTER_END(master)	(&(master)->slaves[VCO_NODE_ID_MAX])

/* 0 for a node that is no slave. */
static u32 master_assignment_of(const struct slave *slave)
{
	const struct master *master = slave->master;
	u32 assignment = slave->assignment->present.number;

	if (!master->is_active || slave->node_id == vco_node_id(master->part.dev) ||
	    slave->node_id > master->highest_slave->present.number)
		return 0;
	return assignment & IS_SLAVE ? assignment : 0;
}

static u16 master_guard_time_of(const struct slave *slave)
{
	return FIELD_GET(GUARD_TIME, master_assignment_of(slave));
}

static void master_show(struct slave *slave)
{
	vco_entry_overwrite(slave->request_nmt, slave->state);
	vco_entry_overwrite(slave->request_guarding,
			    slave->is_guarded || !slave->master->is_active ? GUARDING_ON :
									     GUARDING_OFF);
}

static void master_post_command(struct vco_tx_slot *tx_slot, u8 command, u8 node_id)
{
	const struct can_frame frame = {
		.can_id = VCO_ID_NMT, .len = VCO_NMT_LENGTH, .data = { command, node_id },
	};

	vco_tx_slot_post_frame(tx_slot, &frame);
}

/* No command is confirmed, so only the slave's next report tells its state. */
static void master_forget_state(struct slave *slave)
{
	if (slave->state != STATE_MISSING)
		slave->state = STATE_UNKNOWN;
	master_show(slave);
}

static void master_command(struct slave *slave, u8 command)
{
	master_post_command(&slave->command, command, slave->node_id);
	master_forget_state(slave);
}

static void master_command_all(struct master *master, u8 command)
{
	struct slave *slave;

	master_post_command(&master->broadcast, command, VCO_NMT_ALL_NODES);
	for (slave = master->slaves; slave < MASTER_END(master); slave++)
		master_forget_state(slave);
}

static void master_ask_state(struct slave *slave)
{
	const struct can_frame frame = {
		.can_id = CAN_RTR_FLAG | (VCO_ID_ERROR_CONTROL + slave->node_id), .len = 1,
	};

	vco_tx_slot_post_frame(&slave->guard_request, &frame);
}

/* The first request follows after one guard time. */
static void master_set_guarding(struct slave *slave, bool on)
{
	slave->is_guarded = on && master_guard_time_of(slave);
	slave->owes_reply = false;
	slave->has_replied = false;
	slave->misses = 0;
	vco_dev_timer_after_ms(&slave->timer, slave->is_guarded ? master_guard_time_of(slave) : 0);
	master_show(slave);
}

static void master_await(struct slave *slave, enum boot boot)
{
	master_set_guarding(slave, false);
	slave->boot = boot;
	vco_dev_timer_after_ms(&slave->timer, ANSWER_WAIT_MS);
}

static void master_reset_slave(struct slave *slave)
{
	master_command(slave, VCO_NMT_RESET_COMMUNICATION);
	master_await(slave, BOOT_AWAITED);
}

static void master_start_slave(struct slave *slave)
{
	if (!(slave->master->startup->present.number & STARTS_NO_SLAVE) &&
	    slave->state != STATE_OPERATIONAL)
		master_command(slave, VCO_NMT_START);
}

/* Does nothing while a mandatory slave is awaited. */
static void master_start_network(struct master *master)
{
	u32 startup = master->startup->present.number;
	struct slave *slave;

	for (slave = master->slaves; slave < MASTER_END(master); slave++)
		if ((master_assignment_of(slave) & MANDATORY) && slave->boot != BOOT_DONE)
			return;

	master->is_booting = false;
	if ((startup & (STARTS_ALL_NODES | STARTS_NO_SLAVE)) == STARTS_ALL_NODES)
		master_command_all(master, VCO_NMT_START);
	else
		for (slave = master->slaves; slave < MASTER_END(master); slave++)
			if (master_assignment_of(slave) && slave->boot == BOOT_DONE)
				master_start_slave(slave);
	if (!(startup & VCO_STARTUP_WAIT))
		vco_nmt_enter(master->part.dev, VCO_OPERATIONAL);
}

static void master_finish_boot(struct slave *slave)
{
	slave->boot = BOOT_DONE;
	master_set_guarding(slave, true);
	if (slave->master->is_booting)
		master_start_network(slave->master);
	else
		master_start_slave(slave);
}

/* One error stands for all the slaves that are lost, and is sent for each. */
static void master_set_lost(struct slave *slave, bool lost)
{
	struct master *master = slave->master;
	struct vco_device *dev = master->part.dev;
	bool any = false;

	if (lost == slave->is_lost)
		return;
	slave->is_lost = lost;
	for (slave = master->slaves; slave < MASTER_END(master); slave++)
		any |= slave->is_lost;
	if (lost && master->error.active)
		vco_error_announce(dev, &master->error);
	vco_error_set(dev, &master->error, any);
}

static void master_reset_network(struct master *master)
{
	struct slave *slave;

	master_command_all(master, VCO_NMT_RESET_NODE);
	master->is_booting = true;
	for (slave = master->slaves; slave < MASTER_END(master); slave++)
		if (master_assignment_of(slave))
			master_await(slave, BOOT_AWAITED);
}

static void master_handle_error_event(struct slave *slave)
{
	u32 assignment = master_assignment_of(slave);
	struct master *master = slave->master;

	slave->state = STATE_MISSING;
	master_set_lost(slave, true);
	if ((assignment & MANDATORY) && (master->startup->present.number & RESETS_ALL_NODES))
		master_reset_network(master);
	else if (assignment & BOOTED_AGAIN)
		master_reset_slave(slave);
	else
		master_set_guarding(slave, assignment & GUARDED_AGAIN);
}

static void master_guard(struct slave *slave)
{
	if (!master_guard_time_of(slave)) {
		master_set_guarding(slave, false);
	} else if (slave->owes_reply &&
		   ++slave->misses >= FIELD_GET(RETRY_FACTOR, master_assignment_of(slave))) {
		master_handle_error_event(slave);
	} else {
		slave->owes_reply = true;
		master_ask_state(slave);
		vco_dev_timer_after_ms(&slave->timer, master_guard_time_of(slave));
	}
}

static void master_timer_expired(struct vco_timer *timer)
{
	struct slave *slave = container_of(timer, struct slave, timer.base);

	if (slave->boot == BOOT_DONE) {
		master_guard(slave);
	} else if (!master_assignment_of(slave)) {
		slave->boot = BOOT_DONE;
		if (slave->master->is_booting)
			master_start_network(slave->master);
	} else {
		/* It may only have lost its cable, and then sends no boot-up by itself. */
		slave->state = STATE_MISSING;
		master_reset_slave(slave);
	}
}

static void master_receive_boot_up(struct slave *slave)
{
	u32 assignment = master_assignment_of(slave);

	slave->state = STATE_PRE_OPERATIONAL;
	master_set_lost(slave, false);
	if (slave->boot != BOOT_DONE || (assignment & BOOTED_AGAIN))
		master_finish_boot(slave);
	else
		master_set_guarding(slave, slave->is_guarded || (assignment & GUARDED_AGAIN));
}

/* A guarding reply or a heartbeat. */
static void master_receive_state(struct slave *slave, u8 reply)
{
	if (slave->owes_reply) {
		/* A wrong toggle bit counts as no reply. */
		if (slave->has_replied && !((reply ^ slave->last_reply) & TOGGLE))
			return;
		slave->last_reply = reply;
		slave->has_replied = true;
		slave->owes_reply = false;
		slave->misses = 0;
	}
	slave->state = reply & ~TOGGLE;
	master_set_lost(slave, false);
	master_show(slave);

	if (slave->boot == BOOT_ASKED && slave->state == STATE_OPERATIONAL)
		master_finish_boot(slave);
	else if (slave->boot == BOOT_ASKED)
		master_reset_slave(slave);
}

static bool master_is_state(u8 value)
{
	return value == STATE_STOPPED || value == STATE_OPERATIONAL ||
	       value == STATE_PRE_OPERATIONAL;
}

static void master_receive_report(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct slave *slave = container_of(rx_filter, struct slave, reports);

	/* What a slave says before a command reaches it is out of date. */
	if (frame->len != 1 || !master_assignment_of(slave) ||
	    !list_empty(&slave->command.in_queue))
		return;
	if (frame->data[0] == BOOT_UP)
		master_receive_boot_up(slave);
	else if (master_is_state(frame->data[0] & ~TOGGLE))
		master_receive_state(slave, frame->data[0]);
}

static void master_activate(struct master *master, bool active)
{
	struct slave *slave;

	master->is_active = active;
	master->is_booting = false;
	vco_error_set(master->part.dev, &master->error, false);
	for (slave = master->slaves; slave < MASTER_END(master); slave++) {
		memset_startat(slave, 0, boot);
		master_set_guarding(slave, false);
		if (active)
			vco_rx_filter_open(&slave->reports, VCO_ID_ERROR_CONTROL + slave->node_id);
		else
			vco_rx_filter_close(&slave->reports);
	}
}

static void master_boot_network(struct vco_timer *timer)
{
	struct master *master = container_of(timer, struct master, power_on.base);
	struct slave *slave;

	master_activate(master, true);
	master->is_booting = true;
	for (slave = master->slaves; slave < MASTER_END(master); slave++) {
		if (master_assignment_of(slave) & KEPT_ALIVE) {
			master_ask_state(slave);
			master_await(slave, BOOT_ASKED);
		} else if (master_assignment_of(slave)) {
			master_reset_slave(slave);
		}
	}
	master_start_network(master);
}

/* The timer lets the gateway finish its own boot first. */
static void master_connect(struct vco_part *part)
{
	struct master *master = container_of(part, struct master, part);

	if (master->startup->present.number & VCO_STARTUP_MASTER)
		vco_dev_timer_at(&master->power_on, vco_now(part->dev));
}

static void master_state_changed(struct vco_part *part)
{
	if (!vco_is_connected(part->dev))
		container_of(part, struct master, part)->is_active = false;
}

static void master_startup_written(void *owner, struct vco_entry *entry)
{
	bool active = entry->present.number & VCO_STARTUP_MASTER;
	struct master *master = owner;

	if (vco_is_connected(master->part.dev) && active != master->is_active)
		master_activate(master, active);
}

/* 0 for a value that 1F82h does not take. */
static u8 master_command_of(u8 request)
{
	switch (request) {
	case STATE_STOPPED:
		return VCO_NMT_STOP;
	case STATE_OPERATIONAL:
		return VCO_NMT_START;
	case REQUEST_RESET_NODE:
		return VCO_NMT_RESET_NODE;
	case REQUEST_RESET_COMMUNICATION:
		return VCO_NMT_RESET_COMMUNICATION;
	case STATE_PRE_OPERATIONAL:
		return VCO_NMT_ENTER_PRE_OPERATIONAL;
	default:
		return 0;
	}
}

static u32 master_request_check(void *owner, const struct vco_entry *entry, u64 value)
{
	bool is_nmt = entry->index == OBJ_REQUEST_NMT;
	struct master *master = owner;
	struct slave *slave;

	if (!master->is_active)
		return 0;
	if (is_nmt ? !master_command_of(value) : value > GUARDING_OFF)
		return VCO_ABORT_VALUE;
	if (entry->sub == SUB_ALL_SLAVES)
		return 0;

	slave = &master->slaves[entry->sub - 1];
	if (!master_assignment_of(slave) ||
	    (!is_nmt && value == GUARDING_ON && !master_guard_time_of(slave)))
		return VCO_ABORT_STATE;
	return 0;
}

static void master_nmt_requested(void *owner, struct vco_entry *entry)
{
	u8 command = master_command_of(entry->present.number);
	struct master *master = owner;

	if (!master->is_active || !command)
		return;
	if (entry->sub == SUB_ALL_SLAVES)
		master_command_all(master, command);
	else
		master_command(&master->slaves[entry->sub - 1], command);
}

static void master_guarding_requested(void *owner, struct vco_entry *entry)
{
	bool on = entry->present.number == GUARDING_ON;
	struct master *master = owner;
	struct slave *slave;

	if (!master->is_active)
		return;
	for (slave = master->slaves; slave < MASTER_END(master); slave++) {
		if (entry->sub != SUB_ALL_SLAVES && entry->sub != slave->node_id)
			continue;
		/* A slave that still boots is guarded once it has. */
		if (slave->boot == BOOT_DONE && on != slave->is_guarded)
			master_set_guarding(slave, on);
		if (!on)
			master_set_lost(slave, false);
		master_show(slave);
	}
}

static void master_init_slave(struct master *master, u8 node_id)
{
	struct slave *slave = &master->slaves[node_id - 1];
	struct vco_device *dev = master->part.dev;

	slave->master = master;
	slave->node_id = node_id;
	slave->assignment = vco_od_number(&dev->od, OBJ_ASSIGNMENT, node_id);
	slave->request_nmt = vco_od_number(&dev->od, OBJ_REQUEST_NMT, node_id);
	slave->request_guarding = vco_od_number(&dev->od, OBJ_REQUEST_GUARDING, node_id);
	vco_rx_filter_init(dev, &slave->reports, master_receive_report);
	vco_tx_slot_init(dev, &slave->command, NULL);
	vco_tx_slot_init(dev, &slave->guard_request, NULL);
	vco_dev_timer_init(dev, &slave->timer, master_timer_expired);
}

int turck_master_attach(struct vco_device *dev)
{
	static const struct vco_part_ops ops = {
		.connect = master_connect, .state_changed = master_state_changed,
	};
	static const struct vco_hook startup_hook = { .written = master_startup_written };
	static const struct vco_hook nmt_hook = {
		.check = master_request_check, .written = master_nmt_requested,
	};
	static const struct vco_hook guarding_hook = {
		.check = master_request_check, .written = master_guarding_requested,
	};
	struct master *master = vco_part_new(dev, struct master, &ops);
	struct vco_entry *entry;
	unsigned int sub;

	if (!master)
		return -ENOMEM;
	master->startup = vco_od_number(&dev->od, VCO_OBJ_NMT_STARTUP, 0);
	master->highest_slave = vco_od_number(&dev->od, OBJ_ASSIGNMENT, 0);
	vco_dev_timer_init(dev, &master->power_on, master_boot_network);
	vco_tx_slot_init(dev, &master->broadcast, NULL);
	vco_error_init(dev, &master->error, VCO_EMCY_MASTER_LOST, VCO_ERROR_COMMUNICATION);
	for (sub = 1; sub <= VCO_NODE_ID_MAX; sub++)
		master_init_slave(master, sub);

	vco_entry_hook(master->startup, &startup_hook, master);
	vco_od_for_each(entry, &dev->od, OBJ_REQUEST_NMT, OBJ_REQUEST_GUARDING + 1) {
		if (!entry->sub)
			continue;
		vco_entry_hook(entry, entry->index == OBJ_REQUEST_NMT ? &nmt_hook : &guarding_hook,
			       master);
		entry->flags |= VCO_NO_DOWNLOAD;
	}
	return 0;
}
