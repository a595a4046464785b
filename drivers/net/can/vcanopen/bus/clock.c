// SPDX-License-Identifier: GPL-2.0
/* Runs a bus's agenda in step with the clock: its lock, its timer, and its turns under overload. */

#include "../compat.h"
#include "bus.h"

/* Alarms in one go, and the least pause that lets the CPU do other work after them. */
#define ALARM_BUDGET		512
#define PAUSE_MIN_NS		(200 * NSEC_PER_USEC)

/* While the host is behind with its frames, the bus waits this long and looks again. */
#define DRAIN_NS		NSEC_PER_MSEC

/* With a large dictionary one alarm can be slow, so the clock is read after each few. */
#define ALARM_SLICE		8
#define RUN_NS			(50 * NSEC_PER_MSEC)

/*
 * Lateness up to this is made up for. Anything longer is cut out of model
 * time, so that missed periods neither burst nor look like lost heartbeats.
 */
#define STALL_NS		(500 * NSEC_PER_MSEC)

/* Overloaded buses go on here, one at a time, with a program's share of a CPU. */
static struct workqueue_struct *turns;

static void pause_until(struct vco_bus *bus, ktime_t time)
{
	bus->overloaded = true;
	bus->resume_at = time;
}

static inline void run_agenda(struct vco_bus *bus, ktime_t until)
{
	unsigned int rung = 0;
	ktime_t start = 0;

	/* Most runs end within the first slice, and so read no clock. */
	while (!bus->overloaded && !vco_agenda_run(&bus->agenda, until, ALARM_SLICE)) {
		ktime_t now = ktime_get();

		start = start ?: now;
		rung += ALARM_SLICE;
		if (rung >= ALARM_BUDGET || now - start > RUN_NS)
			pause_until(bus, now + max_t(ktime_t, now - start, PAUSE_MIN_NS));
	}
}

/* An overloaded bus keeps a backlog, so that it stays in the workqueue until it has caught up. */
static void cut_lateness(struct vco_bus *bus, ktime_t now)
{
	ktime_t next = vco_agenda_next(&bus->agenda);

	if (next < now - bus->epoch - STALL_NS)
		bus->epoch = now - next - (bus->overloaded ? STALL_NS / 2 : 0);
}

static inline void catch_up(struct vco_bus *bus, ktime_t now)
{
	if (vco_agenda_next(&bus->agenda) <= now - bus->epoch || bus->overloaded) {
		cut_lateness(bus, now);
		run_agenda(bus, now - bus->epoch);
	} else {
		bus->agenda.now = max(bus->agenda.now, now - bus->epoch);
	}
}

static inline void arm_timer(struct vco_bus *bus)
{
	ktime_t due = vco_agenda_next(&bus->agenda);

	if (bus->stopped || (due == KTIME_MAX && !bus->overloaded))
		return;

	due = bus->overloaded ? bus->resume_at : bus->epoch + due;
	/* Waking early is harmless, and cheaper than reprogramming each time. */
	if (due < bus->timer_due) {
		bus->timer_due = due;
		hrtimer_start(&bus->timer, due, HRTIMER_MODE_ABS_SOFT);
	}
}

static inline void end_run(struct vco_bus *bus)
{
	vco_host_announce(&bus->host);
	if (!bus->overloaded && vco_host_is_behind(&bus->host))
		pause_until(bus, ktime_get() + DRAIN_NS);
	arm_timer(bus);
}

static void ask_for_turn(struct vco_bus *bus, ktime_t now)
{
	if (vco_host_is_behind(&bus->host)) {
		pause_until(bus, now + DRAIN_NS);
		return;
	}
	pause_until(bus, KTIME_MAX);
	queue_work(turns, &bus->turn);
}

static enum hrtimer_restart timer_fired(struct hrtimer *timer)
{
	struct vco_bus *bus = container_of(timer, struct vco_bus, timer);
	ktime_t now;

	spin_lock(&bus->lock);
	now = ktime_get();
	bus->timer_due = KTIME_MAX;
	if (!bus->overloaded)
		catch_up(bus, now);
	else if (now >= bus->resume_at)
		ask_for_turn(bus, now);
	end_run(bus);
	spin_unlock(&bus->lock);
	return HRTIMER_NORESTART;
}

static void take_turn(struct work_struct *work)
{
	struct vco_bus *bus = container_of(work, struct vco_bus, turn);
	ktime_t now;

	spin_lock_bh(&bus->lock);
	now = ktime_get();
	cut_lateness(bus, now);
	bus->overloaded = false;
	catch_up(bus, now);
	end_run(bus);
	spin_unlock_bh(&bus->lock);
}

/* Locks the bus and brings model time up to the present. */
void vco_bus_lock(struct vco_bus *bus) __acquires(&bus->lock)
{
	spin_lock_bh(&bus->lock);
	catch_up(bus, ktime_get());
}

/* Runs what the holder set off for this instant, and unlocks. */
void vco_bus_unlock(struct vco_bus *bus) __releases(&bus->lock)
{
	run_agenda(bus, bus->agenda.now);
	end_run(bus);
	spin_unlock_bh(&bus->lock);
}

void vco_clock_start(struct vco_bus *bus)
{
	spin_lock_init(&bus->lock);
	vco_agenda_init(&bus->agenda);
	vco_hrtimer_setup(&bus->timer, timer_fired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	INIT_WORK(&bus->turn, take_turn);
	bus->timer_due = KTIME_MAX;
	bus->epoch = ktime_get();
}

void vco_clock_stop(struct vco_bus *bus)
{
	/* Or the timer and the turn could start each other again. */
	spin_lock_bh(&bus->lock);
	bus->stopped = true;
	spin_unlock_bh(&bus->lock);

	hrtimer_cancel(&bus->timer);
	cancel_work_sync(&bus->turn);
}

int vco_clocks_init(void)
{
	turns = alloc_ordered_workqueue(KBUILD_MODNAME, 0);
	return turns ? 0 : -ENOMEM;
}

void vco_clocks_exit(void)
{
	destroy_workqueue(turns);
}
