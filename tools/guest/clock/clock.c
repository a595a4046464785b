// SPDX-License-Identifier: GPL-2.0
/*
 * A clock that stands while the guest computes, and jumps to the next timer
 * when it is idle. Nothing that the host does can then show in the guest's time.
 *
 * QEMU's own instruction counting will not do: it races ahead while the guest
 * waits for a file, by an amount that differs from run to run.
 */

#include <linux/clockchips.h>
#include <linux/clocksource.h>
#include <linux/cpuidle.h>
#include <linux/irq_work.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/timekeeping.h>

#include <asm/irq_regs.h>

#include "clock.h"

#define BEST_RATING	499
#define NEVER		U64_MAX

static bool guest;
module_param(guest, bool, 0);
MODULE_PARM_DESC(guest, "Confirms that this machine is a guest of \"vcanopen run\"");

static u64 now, due = NEVER;
static struct clock_event_device timer;

static u64 read_clock(struct clocksource *source)
{
	return READ_ONCE(now);
}

static struct clocksource source = {
	.name = KBUILD_MODNAME,
	.rating = BEST_RATING,
	.read = read_clock,
	.mask = CLOCKSOURCE_MASK(64),
	.flags = CLOCK_SOURCE_IS_CONTINUOUS,
};

/*
 * The boot has lost some ticks to the host, and the timer wheel rounds by their
 * number. So at one tick, that is tied to the time.
 */
static void make_up_for_lost_ticks(void)
{
	static bool done;
	u64 uptime = ktime_get_ns();

	if (done || uptime % TICK_NSEC)
		return;
	jiffies_64 = max(jiffies_64, INITIAL_JIFFIES + uptime / TICK_NSEC + HZ);
	done = true;
}

static void interrupt(struct irq_work *work)
{
	/* A tick that has no registers to look at leaves the timer wheel alone. */
	struct pt_regs interrupted = VCO_KERNEL_REGISTERS;
	struct pt_regs *outer = set_irq_regs(&interrupted);

	timer.event_handler(&timer);
	set_irq_regs(outer);
	make_up_for_lost_ticks();
}

static struct irq_work line;

void vco_clock_advance(u64 nanoseconds)
{
	WRITE_ONCE(now, min(now + nanoseconds, due));
	if (now == due) {
		due = NEVER;
		irq_work_queue(&line);
	}
}

/* @cycles is a microsecond at least, which would tie one timer to those before it. */
static int set_timer(unsigned long cycles, struct clock_event_device *device)
{
	due = now + clamp_t(s64, device->next_event - ktime_get(), 0, cycles);
	vco_clock_advance(0);
	return 0;
}

static int stop_timer(struct clock_event_device *device)
{
	due = NEVER;
	return 0;
}

static struct clock_event_device timer = {
	.name = KBUILD_MODNAME,
	.rating = BEST_RATING,
	.features = CLOCK_EVT_FEAT_ONESHOT,
	.set_next_event = set_timer,
	.set_state_shutdown = stop_timer,
	.set_state_oneshot_stopped = stop_timer,
};

static int idle(struct cpuidle_device *device, struct cpuidle_driver *driver, int state)
{
	vco_clock_spin_ended();
	if (due == NEVER) {
		safe_halt();
		local_irq_disable();
	} else {
		vco_clock_advance(due - now);
	}
	return state;
}

static struct cpuidle_driver idle_driver = {
	.name = KBUILD_MODNAME,
	.owner = THIS_MODULE,
	.states = { { .name = "skip", .enter = idle, .flags = CPUIDLE_FLAG_RCU_IDLE } },
	.state_count = 1,
};

/* There is no way back, and so no exit. Whoever loads it ends the guest if it fails. */
static int __init vco_clock_init(void)
{
	int err;

	if (!guest || num_possible_cpus() != 1 || !VCO_MAY_BE_A_GUEST)
		return -ENODEV;

	init_irq_work(&line, interrupt);
	err = vco_clock_host_init() ?: vco_clock_spin_init() ?:
	      cpuidle_register(&idle_driver, NULL) ?:
	      clocksource_register_hz(&source, NSEC_PER_SEC);
	if (err)
		return err;

	timer.cpumask = cpumask_of(0);
	clockevents_config_and_register(&timer, NSEC_PER_SEC, 1, LONG_MAX);
	return 0;
}
module_init(vco_clock_init);

MODULE_DESCRIPTION("Virtual clock for the guest of \"vcanopen run\"");
MODULE_LICENSE("GPL");
