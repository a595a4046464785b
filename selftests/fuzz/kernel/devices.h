/* SPDX-License-Identifier: GPL-2.0 */
/* The clock, timers and network device that a bus is built on. */
#ifndef VCO_FUZZ_DEVICES_H
#define VCO_FUZZ_DEVICES_H

#include <linux/can/netlink.h>
#include <time.h>

#include "memory.h"
#include "sysfs.h"

typedef s64 ktime_t;

#define KTIME_MAX	S64_MAX
#define MSEC_PER_SEC	1000L
#define USEC_PER_MSEC	1000L
#define USEC_PER_SEC	1000000L
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

/* It moves only when the rig moves it. */
extern ktime_t fuzz_clock;

#define ktime_get()			fuzz_clock
#define ktime_mono_to_real(time)	(time)
#define ktime_add_us(time, us)		((ktime_t)((time) + (u64)(us) * NSEC_PER_USEC))
#define ktime_add_ms(time, ms)		((ktime_t)((time) + (u64)(ms) * NSEC_PER_MSEC))
#define ktime_ms_delta(later, earlier)	(((later) - (earlier)) / NSEC_PER_MSEC)

enum hrtimer_restart { HRTIMER_NORESTART };
enum hrtimer_mode { HRTIMER_MODE_ABS_SOFT };

struct hrtimer {
	enum hrtimer_restart (*function)(struct hrtimer *timer);
	ktime_t due;
};

#define hrtimer_setup(timer, ring, clock, mode)	(*(timer) = (struct hrtimer){ ring, KTIME_MAX })
#define hrtimer_start(timer, time, mode)	((timer)->due = (time))
#define hrtimer_cancel(timer)			((timer)->due = KTIME_MAX)

/* The rig runs work that is pending. */
struct work_struct {
	void (*function)(struct work_struct *work);
	bool pending;
};

#define alloc_ordered_workqueue(name, flags)	NULL
#define destroy_workqueue(queue)	((void)(queue))
#define INIT_WORK(work, run)		(*(work) = (struct work_struct){ run })
#define queue_work(queue, work)		((work)->pending = true)
#define cancel_work_sync(work)		((work)->pending = false)

#define CAN_SYNC_SEG	1
#define IFNAMSIZ	16

struct can_priv {
	struct can_bittiming bittiming;
	const struct can_bittiming_const *bittiming_const;
	struct can_clock clock;
	u32 bitrate_max;
	enum can_state state;
};

struct net;

struct net_device {
	char name[IFNAMSIZ];
	struct {
		struct kobject kobj;
	} dev;
	u64 priv[];
};

/* The rig's host takes the place of the code that uses these. */
struct sk_buff;
struct ptr_ring {};
struct napi_struct {};

#define alloc_candev(size, echoes)	kzalloc(sizeof(struct net_device) + (size), GFP_KERNEL)
#define free_candev			kfree
#define netdev_priv(netdev)		((void *)(netdev)->priv)
#define netdev_name(netdev)		((netdev)->name)
#define register_candev(netdev)		(-ENODEV)
#define unregister_candev(netdev)	((void)(netdev))
#define dev_name(dev)			"fuzz"
#define dev_net_set(netdev, net)	((void)(net))
#define napi_schedule(napi)		((void)(napi))

#define TRACE_DEFINE_ENUM(value)	struct trace_##value
#define TP_PROTO(...)			(__VA_ARGS__)
#define TRACE_EVENT(name, proto, ...)	static inline void trace_##name proto {}

#endif
