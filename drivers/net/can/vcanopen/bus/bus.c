// SPDX-License-Identifier: GPL-2.0
/* A bus's life, its lock, and the one timer that runs its agenda. */

#include "../compat.h"
#include "../trace.h"
#include "bus.h"

/* Alarms in one go, and the pause that lets the CPU do other work after them. */
#define ALARM_BUDGET		512
#define PAUSE_MIN_NS		(200 * NSEC_PER_USEC)
/* Delivering the frames of a run takes about as long again, and falls into the pause. */
#define PAUSE_PER_RUN		2

/* With a large dictionary one alarm can be slow, so the clock is read after each few. */
#define ALARM_SLICE		8
#define RUN_NS			(50 * NSEC_PER_MSEC)

/*
 * Lateness up to this is made up for. Anything longer is cut out of model
 * time, so that missed periods neither burst nor look like lost heartbeats.
 */
#define STALL_NS		(500 * NSEC_PER_MSEC)

/* Overloaded buses take turns, or one's run would fill another's pause. */
static ktime_t next_turn(ktime_t now, ktime_t run)
{
	static DEFINE_SPINLOCK(lock);
	static ktime_t last_turn;
	ktime_t turn;

	spin_lock(&lock);
	turn = max(now, last_turn + run) + run * PAUSE_PER_RUN;
	last_turn = turn;
	spin_unlock(&lock);
	return max_t(ktime_t, turn, now + PAUSE_MIN_NS);
}

static void run_agenda(struct vco_bus *bus, ktime_t until)
{
	unsigned int rung = 0;
	ktime_t start = 0;

	/* Most runs end within the first slice, and so read no clock. */
	while (!bus->overloaded && !vco_agenda_run(&bus->agenda, until, ALARM_SLICE)) {
		ktime_t now = ktime_get();

		start = start ?: now;
		rung += ALARM_SLICE;
		bus->overloaded = rung >= ALARM_BUDGET || now - start > RUN_NS;
		if (bus->overloaded)
			bus->resume_at = next_turn(now, now - start);
	}
}

/* Returns the model time that is due. An overloaded bus keeps a backlog, and so its pauses. */
static ktime_t cut_lateness(struct vco_bus *bus, ktime_t now)
{
	ktime_t next = vco_agenda_next(&bus->agenda);

	if (next < now - bus->epoch - STALL_NS)
		bus->epoch = now - next - (bus->overloaded ? STALL_NS / 2 : 0);
	return now - bus->epoch;
}

static void catch_up(struct vco_bus *bus, ktime_t present)
{
	if (vco_agenda_next(&bus->agenda) <= present || bus->overloaded)
		run_agenda(bus, present);
	else
		bus->agenda.now = max(bus->agenda.now, present);
}

static void arm_timer(struct vco_bus *bus)
{
	ktime_t due = vco_agenda_next(&bus->agenda);

	if (due == KTIME_MAX && !bus->overloaded)
		return;

	due = bus->overloaded ? bus->resume_at : bus->epoch + due;
	/* Waking early is harmless, and cheaper than reprogramming each time. */
	if (due < bus->timer_due) {
		bus->timer_due = due;
		hrtimer_start(&bus->timer, due, HRTIMER_MODE_ABS_SOFT);
	}
}

static enum hrtimer_restart timer_fired(struct hrtimer *timer)
{
	struct vco_bus *bus = container_of(timer, struct vco_bus, timer);
	ktime_t now, present;

	spin_lock(&bus->lock);
	now = ktime_get();
	present = cut_lateness(bus, now);
	bus->timer_due = KTIME_MAX;
	bus->overloaded = bus->overloaded && now < bus->resume_at;
	catch_up(bus, present);
	arm_timer(bus);
	spin_unlock(&bus->lock);
	return HRTIMER_NORESTART;
}

/* Locks the bus and brings model time up to the present. */
void vco_bus_lock(struct vco_bus *bus) __acquires(&bus->lock)
{
	spin_lock_bh(&bus->lock);
	catch_up(bus, cut_lateness(bus, ktime_get()));
}

/* Runs what the holder set off for this instant, and unlocks. */
void vco_bus_unlock(struct vco_bus *bus) __releases(&bus->lock)
{
	run_agenda(bus, bus->agenda.now);
	arm_timer(bus);
	spin_unlock_bh(&bus->lock);
}

/* The wall clock at the present model time. */
ktime_t vco_bus_real_time(const struct vco_bus *bus)
{
	return ktime_mono_to_real(bus->epoch + bus->agenda.now);
}

/* In tenths of a percent. */
unsigned int vco_bus_load(struct vco_bus *bus)
{
	vco_wire_count_parked_time(&bus->wire);
	return vco_load_per_mille(&bus->load, bus->agenda.now);
}

void vco_bus_set_instant(struct vco_bus *bus, bool instant)
{
	bus->wire.instant = instant;
	bus->host.loose_end.instant = instant;
}

static struct vco_bus *to_bus(struct vco_wire *wire)
{
	return container_of(wire, struct vco_bus, wire);
}

static bool wire_corrupts(struct vco_wire *wire, const struct can_frame *frame)
{
	const struct vco_subject subject = { .can_id = frame->can_id };

	return vco_fault_hits_on(&to_bus(wire)->faults, VCO_FAULT_CORRUPT, subject);
}

static void wire_attempted(struct vco_wire *wire, const struct can_frame *frame,
			   enum vco_outcome outcome)
{
	trace_vcanopen_frame(to_bus(wire)->netdev, wire->agenda->now, frame, outcome);
}

static void wire_carried(struct vco_wire *wire, const struct can_frame *frame)
{
	struct vco_bus *bus = to_bus(wire);

	if (vco_wire_reaches(wire, &bus->host.station))
		vco_host_receive(bus, frame);
	bus->ops->receive(bus, frame);
}

static void wire_was_busy(struct vco_wire *wire, ktime_t from, ktime_t to)
{
	vco_load_add(&to_bus(wire)->load, from, to);
}

static const struct vco_wire_ops wire_ops = {
	.corrupts = wire_corrupts,
	.attempted = wire_attempted,
	.carried = wire_carried,
	.was_busy = wire_was_busy,
};

/* @size is that of the caller's structure, which begins with the bus. */
struct vco_bus *vco_bus_alloc(size_t size, const struct vco_bus_ops *ops, u32 bitrate)
{
	struct net_device *netdev = alloc_candev(size, VCO_HOST_TX_BUFFERS);
	struct vco_bus *bus;

	if (!netdev)
		return NULL;

	bus = netdev_priv(netdev);
	bus->netdev = netdev;
	bus->ops = ops;
	spin_lock_init(&bus->lock);
	vco_agenda_init(&bus->agenda);
	vco_bittiming_init(&bus->can, bitrate);
	vco_wire_init(&bus->wire, &bus->agenda, bus->can.bittiming.bitrate, &wire_ops);
	vco_host_init(bus);
	vco_bus_faults_init(bus);
	bus->seed = VCANOPEN_DEFAULT_SEED;
	vco_hrtimer_setup(&bus->timer, timer_fired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	bus->timer_due = KTIME_MAX;
	bus->epoch = ktime_get();
	return bus;
}

int vco_bus_register(struct vco_bus *bus, struct net *net, const char *name)
{
	strscpy(bus->netdev->name, name, sizeof(bus->netdev->name));
	dev_net_set(bus->netdev, net);
	return register_candev(bus->netdev);
}

void vco_bus_unregister(struct vco_bus *bus)
{
	unregister_candev(bus->netdev);
}

/* Everything else must have left the wire. */
void vco_bus_free(struct vco_bus *bus)
{
	hrtimer_cancel(&bus->timer);
	vco_faults_free(&bus->faults);
	netif_napi_del(&bus->host.napi);
	free_candev(bus->netdev);
}
