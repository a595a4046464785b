// SPDX-License-Identifier: GPL-2.0
/* The stepped clock, which stands still unless the program moves it. */

#include <linux/limits.h>
#include <linux/minmax.h>

#include "bus.h"

static ktime_t clock_now;
/* A bus has left something for another. */
static bool is_woken;

/* Needs the lock. */
static ktime_t stepped_next_deadline(struct vco_host *host)
{
	return vco_network_run(host->network, 0, 0);
}

static void stepped_run(struct vco_host *host)
{
	ktime_t present = min(clock_now - host->epoch, host->paused_at);

	/* A transmit buffer that comes free is filled at that very time. */
	for (;;) {
		host_interface_fill_buffers(host);
		if (!host->queued || stepped_next_deadline(host) > present)
			break;
		vco_network_run(host->network, stepped_next_deadline(host), 1);
	}
	while (vco_network_run(host->network, present, UINT_MAX) <= present)
		;
}

void host_lock(struct vco_host *host)
{
	spin_lock_bh(&host->lock);
}

void host_unlock(struct vco_host *host)
{
	stepped_run(host);
	spin_unlock_bh(&host->lock);
}

bool host_is_paused(const struct vco_host *host)
{
	return host->paused_at != KTIME_MAX;
}

static void stepped_pause(struct vco_host *host, bool paused)
{
	if (!paused)
		host->epoch = clock_now - host->paused_at;
	host->paused_at = paused ? vco_network_now(host->network) : KTIME_MAX;
}

static ktime_t stepped_real_time(struct vco_host *host, ktime_t time)
{
	return host->epoch + time;
}

static void stepped_wake(struct vco_host *host)
{
	is_woken = true;
}

const struct vco_clock_ops host_clock_ops = {
	.lock = host_lock,
	.unlock = host_unlock,
	.pause = stepped_pause,
	.real_time = stepped_real_time,
	.wake = stepped_wake,
};

static void stepped_run_all(void)
{
	struct vco_host *host;

	do {
		is_woken = false;
		list_for_each_entry(host, &hosts, in_hosts) {
			host_lock(host);
			host_unlock(host);
		}
	} while (is_woken);
}

void host_run_woken(void)
{
	if (is_woken)
		stepped_run_all();
}

int64_t host_now(void)
{
	return clock_now;
}

int64_t host_next_deadline(void)
{
	ktime_t first = KTIME_MAX, next;
	struct vco_host *host;

	host_run_woken();
	list_for_each_entry(host, &hosts, in_hosts) {
		host_lock(host);
		next = stepped_next_deadline(host);
		host_unlock(host);
		if (next != KTIME_MAX && !host_is_paused(host))
			first = min(first, host->epoch + next);
	}
	return first;
}

void host_advance(int64_t until)
{
	ktime_t next;

	/* No bus may run ahead of one that it follows. */
	while (vco_networks_are_coupled() && (next = host_next_deadline()) < until) {
		clock_now = max(clock_now, next);
		stepped_run_all();
	}
	clock_now = max_t(ktime_t, clock_now, until);
	stepped_run_all();
}

void host_skip(int64_t duration)
{
	struct vco_host *host;

	clock_now += duration;
	list_for_each_entry(host, &hosts, in_hosts)
		host->epoch += duration;
}
