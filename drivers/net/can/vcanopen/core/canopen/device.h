/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A CANopen device: a dictionary, and the parts that give it behaviour.
 *
 * Services, profiles and a model's quirks are all parts. They meet the world
 * through timers, receive filters and transmit slots, which the device stops,
 * closes and empties at every reset and at power-off. Nothing here locks, sleeps
 * or allocates once the device is built; the owner makes one call at a time.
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
/* 1F80h takes the master's bit, and the model decides when the device starts by itself. */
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

/* A domain that takes a program. The SDO servers keep only the size and the CRC-32 of that. */
struct vco_flash {
	struct vco_entry *entry;
	u32 size;
	/* These return 0 or an abort code. A download that breaks off never ends. */
	u32 (*begin)(struct vco_flash *flash);
	u32 (*end)(struct vco_flash *flash, u32 length, u32 crc);
	bool program_is_halted;		/* so the device does not become operational */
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
	bool has_axes;
	bool records_reads;
	bool has_lax_pdos;		/* a master need not invalidate one to change it */
	bool emcy_long_rpdo, emcy_bootup;	/* where CiA 301 leaves an EMCY to the device */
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
	struct vco_flash *flash;	/* NULL without program download */
	struct vco_span stamp;		/* see verify.c */
	u64 tpdo_round;			/* see vco_tpdo_trigger() */
};

/**
 * vco_now() - read model time
 * @dev: The device.
 *
 * Return: Nanoseconds.
 */
static inline ktime_t vco_now(const struct vco_device *dev)
{
	return dev->timer_queue->now;
}

/**
 * vco_node_id() - give the active node ID
 * @dev: The device.
 *
 * Return: The ID, or %VCO_NODE_ID_UNSET.
 */
static inline u8 vco_node_id(const struct vco_device *dev)
{
	return dev->address.active.node_id;
}

/**
 * vco_communicates() - tell whether the NMT state lets SDO, SYNC and EMCY work
 * @dev: The device.
 *
 * Return: True if so.
 */
static inline bool vco_communicates(const struct vco_device *dev)
{
	return dev->state == VCO_PRE_OPERATIONAL || dev->state == VCO_OPERATIONAL;
}

/**
 * vco_is_connected() - tell whether a device has booted and has a node ID
 * @dev: The device.
 *
 * Return: True if so.
 */
static inline bool vco_is_connected(const struct vco_device *dev)
{
	return vco_communicates(dev) || dev->state == VCO_STOPPED;
}

/**
 * vco_device_init() - begin to build a device
 * @dev: The device.
 * @ops: The owner's side.
 * @timer_queue: That of the bus. The owner may set it later.
 * @router: Likewise.
 *
 * Next come the dictionary, vco_device_add_services(), and then profiles and quirks.
 */
void vco_device_init(struct vco_device *dev, const struct vco_device_ops *ops,
		     struct vco_timer_queue *timer_queue, struct vco_router *router);

/**
 * vco_device_add_services() - seal the dictionary, and add the services that it asks for
 * @dev: The device.
 *
 * Return: 0 or a negative errno; -EFBIG if the SDO servers would need too much memory.
 */
int vco_device_add_services(struct vco_device *dev);

/**
 * vco_device_free() - free all that a device holds
 * @dev: The device, which is off. It may be half built.
 */
void vco_device_free(struct vco_device *dev);

/**
 * vco_device_zalloc() - get memory that lasts as long as the device
 * @dev: The device.
 * @size: In bytes.
 *
 * Return: Zeroed memory, or NULL.
 */
void *vco_device_zalloc(struct vco_device *dev, size_t size);

/**
 * vco_part_add() - add a part behind the others
 * @dev: The device.
 * @size: Of a structure that begins with a struct vco_part.
 * @ops: Its operations.
 *
 * Return: The zeroed structure, or NULL.
 */
void *vco_part_add(struct vco_device *dev, size_t size, const struct vco_part_ops *ops);

/**
 * vco_part_attach() - add a part of the caller's behind the others, also while the device runs
 * @dev: The device.
 * @part: The part.
 * @ops: Its operations.
 */
void vco_part_attach(struct vco_device *dev, struct vco_part *part, const struct vco_part_ops *ops);

/**
 * vco_part_detach() - undo vco_part_attach()
 * @part: The part.
 */
void vco_part_detach(struct vco_part *part);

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

/**
 * vco_device_take_frame() - hand the oldest waiting frame to the controller
 * @dev: The device.
 * @frame: Gets it.
 *
 * Return: Whether there was one.
 */
bool vco_device_take_frame(struct vco_device *dev, struct can_frame *frame);

/**
 * vco_dev_timer_init() - make a timer that each reset stops
 * @dev: The device.
 * @timer: The timer.
 * @expire: Called at its deadline.
 */
void vco_dev_timer_init(struct vco_device *dev, struct vco_dev_timer *timer,
			void (*expire)(struct vco_timer *timer));

/**
 * vco_dev_timer_at() - set a timer
 * @timer: The timer.
 * @due: In model time. The past means now.
 */
void vco_dev_timer_at(struct vco_dev_timer *timer, ktime_t due);

/**
 * vco_dev_timer_after_ms() - set a timer from now
 * @timer: The timer.
 * @ms: As everywhere in CANopen, 0 turns the timer off.
 */
void vco_dev_timer_after_ms(struct vco_dev_timer *timer, u32 ms);

/**
 * vco_dev_timer_stop() - stop a timer, if it is set
 * @timer: The timer.
 */
static inline void vco_dev_timer_stop(struct vco_dev_timer *timer)
{
	vco_timer_cancel(timer->dev->timer_queue, &timer->base);
}

/**
 * vco_tx_slot_init() - make a transmit slot that each reset empties
 * @dev: The device.
 * @tx_slot: The transmit slot.
 * @taken: Optional. Called when the controller takes the frame. It must not post, but may set a
 *	timer that does.
 */
void vco_tx_slot_init(struct vco_device *dev, struct vco_tx_slot *tx_slot,
		      void (*taken)(struct vco_tx_slot *tx_slot));

/**
 * vco_tx_slot_post() - put a data frame into a slot
 * @tx_slot: The transmit slot.
 * @can_id: The identifier. That of NMT is not sent.
 * @data: The bytes, as on the wire.
 * @length: Their number.
 */
void vco_tx_slot_post(struct vco_tx_slot *tx_slot, canid_t can_id, const u8 *data, u8 length);

/**
 * vco_tx_slot_post_frame() - put any frame into a slot
 * @tx_slot: The transmit slot.
 * @frame: The frame.
 */
void vco_tx_slot_post_frame(struct vco_tx_slot *tx_slot, const struct can_frame *frame);

/**
 * vco_tx_slot_cancel() - drop a slot's frame, unless the controller has taken it
 * @tx_slot: The transmit slot.
 */
void vco_tx_slot_cancel(struct vco_tx_slot *tx_slot);

/**
 * vco_delay_alloc() - get room for the frames that faults hold back
 *
 * Return: Memory for vco_delay_add() or kvfree(), or NULL.
 */
struct vco_delay *vco_delay_alloc(void);

/**
 * vco_delay_add() - give a device that room, before the first rule that needs it
 * @dev: The device, which has none yet.
 * @delay: The room, which goes with the device.
 */
void vco_delay_add(struct vco_device *dev, struct vco_delay *delay);

extern const char *const vco_state_names[];

/**
 * vco_set_bus_off() - tell a device that its controller is bus-off
 * @dev: The device.
 * @off: False once that has ended.
 *
 * CiA 301 counts bus-off among the communication errors.
 */
void vco_set_bus_off(struct vco_device *dev, bool off);

/**
 * vco_set_bus_warning() - tell a device that TEC or REC has reached the warning level
 * @dev: The device.
 * @warning: False once both are below it.
 */
void vco_set_bus_warning(struct vco_device *dev, bool warning);

/**
 * vco_power_on() - boot a device, unless it is on
 * @dev: The device.
 *
 * As with any reset, a large device finishes this in a job.
 */
void vco_power_on(struct vco_device *dev);

/**
 * vco_power_off() - end all that a device does
 * @dev: The device.
 */
void vco_power_off(struct vco_device *dev);

/**
 * vco_delay_next_boot() - make the next reset, and that alone, take time
 * @dev: The device.
 * @ms: How long.
 */
void vco_delay_next_boot(struct vco_device *dev, u32 ms);

/**
 * vco_resets_application() - tell a power-on or a reset node from a reset of communication
 * @dev: The device.
 *
 * Return: True if the device is initialising after one of the first two.
 */
bool vco_resets_application(const struct vco_device *dev);

/**
 * vco_reboot() - reset the node, once its answer to the present request has gone out
 * @dev: The device.
 */
void vco_reboot(struct vco_device *dev);

/**
 * vco_device_all_sent() - tell a device that its controller has sent its last frame
 * @dev: The device.
 */
void vco_device_all_sent(struct vco_device *dev);

/**
 * vco_factory_reset() - forget all that was stored
 * @dev: The device.
 *
 * A device that is on boots again.
 */
void vco_factory_reset(struct vco_device *dev);

#endif
