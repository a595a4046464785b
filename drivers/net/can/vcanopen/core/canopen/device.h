/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A CANopen device: a dictionary, and the parts that give it behaviour.
 *
 * Services, profiles and a model's quirks are all parts. They meet the world
 * through timers, receive filters and transmit slots, which the device stops, closes and
 * empties at every reset and at power-off. Nothing here locks, sleeps or
 * allocates once the device is built; the owner makes one call at a time.
 */
#ifndef VCO_CANOPEN_DEVICE_H
#define VCO_CANOPEN_DEVICE_H

#include <uapi/linux/vcanopen_event.h>

#include "address.h"
#include "faults.h"
#include "od.h"
#include "router.h"

enum vco_state {
	VCO_OFF,
	VCO_UNCONFIGURED,
	VCO_INITIALISING,
	VCO_PRE_OPERATIONAL,
	VCO_OPERATIONAL,
	VCO_STOPPED,
};

/* The dummy entries that every edition of CiA 301 has, but for BOOLEAN. */
#define VCO_BYTE_DUMMIES	GENMASK(VCO_U32, VCO_I8)

/* Where a device's manual departs from what CiA asks today. */
/*
 * A valid PDO can be changed, its mapping only when pre-operational. COB-ID 0 is its default,
 * and an object that does not exist counts as one that cannot be mapped.
 */
#define VCO_QUIRK_LIVE_PDOS		BIT(0)
/* 1011h holds for one reset, and what was stored stays. */
#define VCO_QUIRK_RESTORE_ONCE		BIT(1)
/* The application's parameters include the manufacturer's. */
#define VCO_QUIRK_WIDE_APPLICATION	BIT(2)
/* 1F80h takes the master's bit, and the others count only with it. */
#define VCO_QUIRK_STARTS_AS_MASTER	BIT(3)
/* Analogue inputs wait for 6423h even on entering operational. */
#define VCO_QUIRK_QUIET_ANALOG		BIT(4)
/* LSS gives no ID but 1 to 127, and that applies as configuration ends. */
#define VCO_QUIRK_LSS_AT_ONCE		BIT(5)
/* A scan of multiplexed PDOs is also due whenever a plain TPDO would be. */
#define VCO_QUIRK_SCANS_UNCHANGED	BIT(6)

/* The owner's side: the CAN controller, and whoever watches the state. */
struct vco_device_ops {
	/* Whether the frame being delivered reached this device. */
	bool (*hears)(struct vco_device *dev);
	/* vco_device_take_frame() may have something. */
	void (*frame_ready)(struct vco_device *dev);
	/* Drop the frame that was taken last, unless it has gone out. */
	void (*abort_frame)(struct vco_device *dev);
	u32 (*bus_bitrate)(struct vco_device *dev);
	/* The active rate has changed, and not by a reset. */
	void (*bitrate_changed)(struct vco_device *dev);
	void (*state_changed)(struct vco_device *dev);
	/* The owner adds the node and the time. */
	void (*record)(struct vco_device *dev, const struct vcanopen_event *event);
};

struct vco_part;

/* All are optional. Services are called first, then the rest in the order added. */
struct vco_part_ops {
	/* A master has sent reset node, and nothing is reset yet. */
	void (*reset_requested)(struct vco_part *part);
	/* Power-on or reset node: all objects have been loaded. */
	void (*reset_application)(struct vco_part *part);
	/* Any reset, also of a device with no node ID. No error is active. */
	void (*restart)(struct vco_part *part);
	/* After restart(), if there is a node ID: time to open receive filters. */
	void (*connect)(struct vco_part *part);
	void (*state_changed)(struct vco_part *part);
	/* A SYNC has come, and no PDO has acted on it yet. */
	void (*before_sync)(struct vco_part *part);
	void (*sync)(struct vco_part *part);
	void (*sync_window_closed)(struct vco_part *part);
	void (*time_received)(struct vco_part *part);
	void (*heartbeat_changed)(struct vco_part *part);
	/* Guarding or a heartbeat timed out, or it went bus-off; and the end of that. */
	void (*master_lost)(struct vco_part *part);
	void (*master_back)(struct vco_part *part);
	/* An error counter has reached the warning level, or all are below it again. */
	void (*bus_warning_changed)(struct vco_part *part);
};

struct vco_part {
	struct vco_device *dev;
	const struct vco_part_ops *ops;
	struct list_head in_device;
};

struct vco_dev_timer {
	struct vco_timer base;
	struct vco_device *dev;
	struct list_head in_device;
};

/* Room for one frame. Posting again before it is taken replaces the frame. */
struct vco_tx_slot {
	struct vco_device *dev;
	struct can_frame frame;
	struct list_head in_queue;
	void (*taken)(struct vco_tx_slot *tx_slot);
};

#define VCO_COPY_STEP	(128U << 10)

/* One of the CAN controller's error counters. */
struct vco_error_counter {
	u8 now, peak;
};

/* A copy that is too long for one step; see vco_device_copy(). */
struct vco_copy {
	struct vco_job job;
	u8 *to;
	const u8 *from;
	u32 left;
	void (*done)(struct vco_device *dev, void *context);
	void *context;
};

struct vco_device {
	const struct vco_device_ops *ops;
	struct vco_timer_queue *timer_queue;
	struct vco_router *router;

	struct vco_od od;
	/* These three are as in struct vcanopen_image. */
	u32 features;
	u32 dummies;
	u8 granularity;
	u8 error_register_mask;		/* the bits of 1001h that the device uses */
	u8 quirks;
	struct vco_addressing address;

	enum vco_state state;
	unsigned int lost_masters;
	struct vco_error_counter tx_errors, rx_errors;	/* the owner counts */
	bool bus_off, bus_warning;
	bool silent;			/* frames wait: the bit rate is changing */
	u8 sync_counter;		/* of the last SYNC; 0 if it had none */
	bool sync_window_closed;
	u64 time_stamp;			/* the last TIME, in milliseconds since 1984 */

	struct list_head parts, timers, rx_filters, queue, memory;
	unsigned int part_count;
	u32 part_ops;			/* a bit for each operation that some part has */
	struct vco_copy copy;
	struct vco_faults faults;

	/* The services that others call. Each keeps its state to itself. */
	struct vco_delay *delay;	/* NULL until a fault needs it */
	struct vco_nmt *nmt;
	struct vco_emcy *emcy;
	struct vco_scanner *scanner;	/* NULL without a scanner list */
	struct vco_span stamp;		/* see verify.c */
	u64 tpdo_round;			/* see vco_tpdo_trigger() */
};

/* Calls the member @op of each part's operations. */
#define vco_notify(dev, op)	vco_call_parts(dev, offsetof(struct vco_part_ops, op))
void vco_call_parts(struct vco_device *dev, size_t op_offset);

static inline ktime_t vco_now(const struct vco_device *dev)
{
	return dev->timer_queue->now;
}

static inline u8 vco_node_id(const struct vco_device *dev)
{
	return dev->address.active.node_id;
}

/* The states in which SDO, SYNC and EMCY work. */
static inline bool vco_communicates(const struct vco_device *dev)
{
	return dev->state == VCO_PRE_OPERATIONAL || dev->state == VCO_OPERATIONAL;
}

/* Whether it has power and a node ID. */
static inline bool vco_is_connected(const struct vco_device *dev)
{
	return vco_communicates(dev) || dev->state == VCO_STOPPED;
}

/* Building: init, fill the dictionary, add_services, then profiles and quirks. */
void vco_device_init(struct vco_device *dev, const struct vco_device_ops *ops,
		     struct vco_timer_queue *timer_queue, struct vco_router *router);
int vco_device_add_services(struct vco_device *dev);
void vco_device_free(struct vco_device *dev);
void *vco_device_zalloc(struct vco_device *dev, size_t size);
void *vco_part_add(struct vco_device *dev, size_t size, const struct vco_part_ops *ops);

/* Allocates a @type, which begins with a member "part", and adds it. */
#define vco_part_new(dev, type, ops) \
	((type *)vco_part_add(dev, sizeof(type) + BUILD_BUG_ON_ZERO(offsetof(type, part)), ops))

/**
 * vco_device_copy() - copy a value that may be too long for one step
 * @dev: The device.
 * @to: Where to.
 * @from: Where from. Both must last until the network is unlocked.
 * @length: The bytes.
 * @done: Optional. Called at the end of a copy that has taken further steps.
 * @context: For @done.
 *
 * Return: True if all has been copied. Otherwise the first %VCO_COPY_STEP bytes have.
 */
bool vco_device_copy(struct vco_device *dev, void *to, const void *from, u32 length,
		     void (*done)(struct vco_device *dev, void *context), void *context);

void vco_device_quiesce(struct vco_device *dev);
bool vco_device_take_frame(struct vco_device *dev, struct can_frame *frame);

void vco_dev_timer_init(struct vco_device *dev, struct vco_dev_timer *timer,
			void (*expire)(struct vco_timer *timer));
void vco_dev_timer_at(struct vco_dev_timer *timer, ktime_t due);
void vco_dev_timer_after_ms(struct vco_dev_timer *timer, u32 ms);

static inline void vco_dev_timer_stop(struct vco_dev_timer *timer)
{
	vco_timer_cancel(timer->dev->timer_queue, &timer->base);
}

void vco_tx_slot_init(struct vco_device *dev, struct vco_tx_slot *tx_slot,
		      void (*taken)(struct vco_tx_slot *tx_slot));
void vco_tx_slot_post(struct vco_tx_slot *tx_slot, canid_t can_id, const u8 *data, u8 length);
void vco_tx_slot_post_frame(struct vco_tx_slot *tx_slot, const struct can_frame *frame);
void vco_tx_slot_cancel(struct vco_tx_slot *tx_slot);

/* delay.c */
struct vco_delay *vco_delay_alloc(void);
void vco_delay_quiesce(struct vco_device *dev);
void vco_delay_drop(struct vco_device *dev, enum vco_fault_id fault);
void vco_delay_add(struct vco_device *dev, struct vco_delay *delay);
void vco_delay_post(struct vco_device *dev, const struct vco_rule *rule, canid_t can_id,
		    const u8 *data, u8 length);
void vco_rx_filter_receive_late(struct vco_rx_filter *rx_filter, const struct vco_rule *rule,
				const struct can_frame *frame, vco_receive_fn *receive);

/* Posts the frame after the time of @rule, or at once if that is NULL. */
static inline void vco_tx_slot_post_late(struct vco_tx_slot *tx_slot, const struct vco_rule *rule,
					 canid_t can_id, const u8 *data, u8 length)
{
	if (rule)
		vco_delay_post(tx_slot->dev, rule, can_id, data, length);
	else
		vco_tx_slot_post(tx_slot, can_id, data, length);
}

/* nmt.c */
extern const char *const vco_state_names[];
void vco_set_bus_off(struct vco_device *dev, bool off);
void vco_set_bus_warning(struct vco_device *dev, bool warning);
void vco_power_on(struct vco_device *dev);
void vco_power_off(struct vco_device *dev);
void vco_delay_next_boot(struct vco_device *dev, u32 ms);
void vco_factory_reset(struct vco_device *dev);

#endif
