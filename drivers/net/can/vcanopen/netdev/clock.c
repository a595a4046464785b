// SPDX-License-Identifier: GPL-2.0
/* Runs a network's timers in step with the clock: its lock, its hrtimer, and overload. */

#include "../compat.h"
#include "netdev.h"
#include "trace.h"

/*
 * The lock keeps bottom halves off, and so delays the machine's real interfaces. Its holder
 * runs timers for this long, and reads the clock after each few. A workqueue does the rest.
 */
#define HOLD_NS			(500 * NSEC_PER_USEC)
#define TIMER_SLICE		4

/* After so many timers, or so long, the CPU is left to other work for the same time. */
#define TIMER_BUDGET		512
#define RUN_NS			(50 * NSEC_PER_MSEC)
#define REST_MIN_NS		(200 * NSEC_PER_USEC)
/* While the master is behind with its frames, the network waits this long and looks again. */
#define DRAIN_NS		NSEC_PER_MSEC

/*
 * Lateness up to this is made up for. Anything longer is cut out of model
 * time, so that missed periods neither burst nor look like lost heartbeats.
 */
#define STALL_NS		(500 * NSEC_PER_MSEC)

/* Overloaded networks go on here, one at a time, with a program's share of a CPU. */
static struct workqueue_struct *workqueue;

static void clock_rest_until(struct vco_host *host, ktime_t time)
{
	host->overloaded = true;
	host->resume_at = time;
}

static void clock_rest(struct vco_host *host, ktime_t start, ktime_t now)
{
	clock_rest_until(host, now + max_t(ktime_t, now - start, REST_MIN_NS));
}

/* The model time that is due. */
static inline ktime_t clock_present(const struct vco_host *host)
{
	return min(host->locked_at - host->epoch, host->paused_at);
}

/* Returns whether all has run. @count grows by the timers of a run that is cut short. */
static noinline bool clock_run_on(struct vco_host *host, unsigned int *count)
{
	do {
		*count += TIMER_SLICE;
		if (*count >= TIMER_BUDGET || ktime_get() - host->locked_at > HOLD_NS)
			return false;
		host->next_deadline = vco_network_run(host->network, clock_present(host),
						      TIMER_SLICE);
	} while (host->next_deadline <= clock_present(host));
	return true;
}

/* Most runs end within the first slice, and so read no clock. */
static inline bool clock_run(struct vco_host *host, unsigned int *count)
{
	ktime_t present = clock_present(host);

	host->next_deadline = vco_network_run(host->network, present, TIMER_SLICE);
	return host->next_deadline > present || clock_run_on(host, count);
}

static inline void clock_run_or_defer(struct vco_host *host)
{
	unsigned int count = 0;

	if (host->overloaded || clock_run(host, &count))
		return;
	if (count >= TIMER_BUDGET)
		clock_rest(host, host->locked_at, ktime_get());
	else
		clock_rest_until(host, host->locked_at);
}

/* An overloaded network keeps a backlog, so that it stays in the workqueue until it catches up. */
static inline void clock_note_lock(struct vco_host *host)
{
	host->locked_at = ktime_get();
	if (host->next_deadline < clock_present(host) - STALL_NS && !vco_is_paused(host))
		host->epoch += clock_present(host) - host->next_deadline -
			       (host->overloaded ? STALL_NS / 2 : 0);
}

static inline void clock_arm_timer(struct vco_host *host)
{
	ktime_t due = host->resume_at;

	if (host->stopped)
		return;
	if (!host->overloaded) {
		if (host->next_deadline == KTIME_MAX || vco_is_paused(host))
			return;
		due = host->epoch + host->next_deadline;
	}

	/* Waking early is harmless, and cheaper than reprogramming each time. */
	if (due < host->timer_due) {
		host->timer_due = due;
		hrtimer_start(&host->timer, due, HRTIMER_MODE_ABS_SOFT);
	}
}

static inline void clock_end_run(struct vco_host *host)
{
	vco_rx_announce(host);
	if (!host->overloaded && vco_rx_is_behind(host))
		clock_rest_until(host, ktime_get() + DRAIN_NS);
	clock_arm_timer(host);
	if (trace_vcanopen_unlock_enabled())
		trace_vcanopen_unlock(host->netdev, ktime_get() - host->locked_at);
}

static void clock_ask_for_work(struct vco_host *host)
{
	if (vco_rx_is_behind(host)) {
		clock_rest_until(host, host->locked_at + DRAIN_NS);
		return;
	}
	clock_rest_until(host, KTIME_MAX);
	queue_work(workqueue, &host->catch_up);
}

static enum hrtimer_restart clock_timer_fired(struct hrtimer *timer)
{
	struct vco_host *host = container_of(timer, struct vco_host, timer);

	spin_lock(&host->lock);
	clock_note_lock(host);
	host->timer_due = KTIME_MAX;
	if (host->overloaded && host->locked_at >= host->resume_at)
		clock_ask_for_work(host);
	clock_run_or_defer(host);
	clock_end_run(host);
	spin_unlock(&host->lock);
	return HRTIMER_NORESTART;
}

/* One hold of the lock, in a run that began at @start. Returns whether another is to follow. */
static bool clock_work_once(struct vco_host *host, ktime_t start, unsigned int *count)
{
	bool goes_on = false;

	spin_lock_bh(&host->lock);
	clock_note_lock(host);
	if (host->waiters)
		clock_rest(host, start, host->locked_at);
	else if (clock_run(host, count))
		host->overloaded = false;
	else if (*count >= TIMER_BUDGET || ktime_get() - start > RUN_NS || vco_rx_is_behind(host))
		clock_rest(host, start, ktime_get());
	else
		goes_on = true;
	clock_end_run(host);
	spin_unlock_bh(&host->lock);
	return goes_on;
}

static void clock_catch_up(struct work_struct *work)
{
	struct vco_host *host = container_of(work, struct vco_host, catch_up);
	ktime_t start = ktime_get();
	unsigned int count = 0;

	while (clock_work_once(host, start, &count))
		cond_resched();
}

/* Locks the network and brings model time up to the present. */
void vco_host_lock(struct vco_host *host) __acquires(&host->lock)
{
	spin_lock_bh(&host->lock);
	clock_note_lock(host);
	clock_run_or_defer(host);
}

/* Runs what the holder has set off for this instant, and unlocks. */
void vco_host_unlock(struct vco_host *host) __releases(&host->lock)
{
	clock_run_or_defer(host);
	clock_end_run(host);
	spin_unlock_bh(&host->lock);
}

/*
 * A request must not see a job half done. During a pause, all that is due must have run as well,
 * or the order of what happens at that instant would depend on the machine's speed.
 */
static bool clock_is_settled(struct vco_host *host)
{
	if (vco_network_is_busy(host->network))
		return false;
	return !vco_is_paused(host) ||
	       vco_network_run(host->network, host->paused_at, 0) > host->paused_at;
}

/*
 * The request's caller runs what is missing, a step at a time. The network is overloaded by now,
 * and the workqueue waits for the last such caller, so nothing else starts more.
 */
static void clock_settle(struct vco_host *host)
{
	struct vco_network *network = host->network;

	while (!clock_is_settled(host)) {
		host->waiters++;
		clock_end_run(host);
		spin_unlock_bh(&host->lock);
		cond_resched();
		spin_lock_bh(&host->lock);
		host->waiters--;
		clock_note_lock(host);
		if (!clock_is_settled(host))
			host->next_deadline = vco_network_run(network, vco_network_now(network), 1);
	}
}

static void clock_lock_for_request(struct vco_host *host) __acquires(&host->lock)
{
	might_sleep();
	vco_host_lock(host);
	clock_settle(host);
}

static void clock_unlock_for_request(struct vco_host *host) __releases(&host->lock)
{
	clock_run_or_defer(host);
	clock_settle(host);
	clock_end_run(host);
	spin_unlock_bh(&host->lock);
}

static void clock_pause(struct vco_host *host, bool paused)
{
	if (!paused)
		host->epoch = host->locked_at - host->paused_at;
	host->paused_at = paused ? vco_network_now(host->network) : KTIME_MAX;
}

static ktime_t clock_real_time(struct vco_host *host, ktime_t time)
{
	return vco_real_time(host, time);
}

static void clock_woken(struct work_struct *work)
{
	struct vco_host *host = container_of(work, struct vco_host, wake);

	vco_host_lock(host);
	vco_host_unlock(host);
}

/* Not on our own workqueue, where it would wait for an overloaded network. */
static void clock_wake(struct vco_host *host)
{
	queue_work(system_highpri_wq, &host->wake);
}

const struct vco_clock_ops vco_netdev_clock_ops = {
	.lock = clock_lock_for_request,
	.unlock = clock_unlock_for_request,
	.pause = clock_pause,
	.real_time = clock_real_time,
	.wake = clock_wake,
};

void vco_clock_start(struct vco_host *host)
{
	spin_lock_init(&host->lock);
	vco_hrtimer_setup(&host->timer, clock_timer_fired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	INIT_WORK(&host->catch_up, clock_catch_up);
	INIT_WORK(&host->wake, clock_woken);
	host->timer_due = KTIME_MAX;
	host->paused_at = KTIME_MAX;
	host->next_deadline = KTIME_MAX;
	host->epoch = ktime_get();
}

void vco_clock_stop(struct vco_host *host)
{
	/* Or the timer and the work could start each other again. */
	spin_lock_bh(&host->lock);
	host->stopped = true;
	spin_unlock_bh(&host->lock);
	cancel_work_sync(&host->wake);
	hrtimer_cancel(&host->timer);
	cancel_work_sync(&host->catch_up);
}

int vco_clocks_init(void)
{
	workqueue = alloc_ordered_workqueue(KBUILD_MODNAME, 0);
	return workqueue ? 0 : -ENOMEM;
}

void vco_clocks_exit(void)
{
	destroy_workqueue(workqueue);
}
