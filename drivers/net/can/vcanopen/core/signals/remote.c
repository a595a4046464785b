// SPDX-License-Identifier: GPL-2.0
/*
 * Remotes, which bring a source the changes of a signal on another bus.
 *
 * Each bus has a lock and a model time of its own, and none may take another's lock. So a remote
 * has an input in the far plant, which leaves each change with its time stamp, and wakes the near
 * bus. That takes the change at the same moment of its own time, unless it is past that already.
 */

#include <linux/atomic.h>
#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/string.h>

#include "plant.h"

/* With more on their way, the newest change takes the place of the one before it. */
#define CHANGES_MAX	16

struct change {
	ktime_t time;
	s64 value, missed;
	bool is_found;
};

struct vco_remote {
	/* The far network's lock guards the first, and the near one's the second. */
	struct vco_input far;
	struct vco_timer timer;

	struct vco_input *near;		/* NULL once its source has stopped */
	struct vco_plant *far_plant;	/* NULL while there is no such bus */
	struct list_head in_requests;	/* of the far plant, or in waiting */
	struct list_head in_arrivals;	/* of the near plant */
	/* The first @timed have the near bus's model time, and the others the real time. */
	struct change changes[CHANGES_MAX];
	unsigned int count, timed;
};

/* It goes inside a network's lock, and guards the remotes and these lists. */
static DEFINE_SPINLOCK(remotes_lock);
static LIST_HEAD(plants);
static LIST_HEAD(waiting);
static unsigned int running;
/* Their limit bounds each walk of those lists. */
static atomic_t allocated;

bool vco_networks_are_coupled(void)
{
	return READ_ONCE(running);
}

static void remote_announce(struct vco_plant *plant)
{
	if (plant->has_news)
		return;
	WRITE_ONCE(plant->has_news, true);
	plant->ops->wake(plant);
}

static void remote_request(struct vco_remote *remote)
{
	list_move_tail(&remote->in_requests, &remote->far_plant->requests);
	remote_announce(remote->far_plant);
}

static void remote_try_plant(struct vco_remote *remote, struct vco_plant *plant)
{
	const struct vco_input *near = remote->near;

	if (remote->far_plant || !plant->ops->is_called(plant, near->plant, near->bus))
		return;
	remote->far_plant = plant;
	remote_request(remote);
}

void vco_remote_send(struct vco_input *far, bool is_found, s64 value, s64 missed)
{
	struct vco_remote *remote = container_of(far, struct vco_remote, far);
	struct change change = { far->plant->ops->real_time(far->plant), value, missed, is_found };

	spin_lock(&remotes_lock);
	if (remote->near) {
		if (remote->count == CHANGES_MAX)
			remote->count--;
		remote->timed = min(remote->timed, remote->count);
		remote->changes[remote->count++] = change;
		list_move_tail(&remote->in_arrivals, &remote->near->plant->arrivals);
		remote_announce(remote->near->plant);
	}
	spin_unlock(&remotes_lock);
}

static void remote_plan(struct vco_remote *remote)
{
	if (remote->timed && !vco_timer_is_set(&remote->timer))
		vco_timer_set(remote->near->plant->timer_queue, &remote->timer,
			      remote->changes->time);
}

static void remote_deliver(struct vco_timer *timer)
{
	struct vco_remote *remote = container_of(timer, struct vco_remote, timer);
	struct change change;

	spin_lock(&remotes_lock);
	change = remote->changes[0];
	memmove(remote->changes, remote->changes + 1, --remote->count * sizeof(change));
	remote->timed--;
	remote_plan(remote);
	spin_unlock(&remotes_lock);
	vco_input_update(remote->near, change.is_found, change.value, change.missed);
}

/* One at a time, since the search for a signal may be long. */
static void remote_serve(struct vco_timer *timer)
{
	struct vco_plant *plant = container_of(timer, struct vco_plant, request_timer);
	struct vco_remote *remote;
	bool is_wanted = false;

	spin_lock(&remotes_lock);
	remote = list_first_entry_or_null(&plant->requests, struct vco_remote, in_requests);
	if (remote) {
		list_del_init(&remote->in_requests);
		is_wanted = remote->near;
	}
	spin_unlock(&remotes_lock);
	if (!remote)
		return;

	vco_timer_set(plant->timer_queue, timer, 0);
	if (is_wanted) {
		vco_input_start(&remote->far, plant);
		return;
	}
	if (remote->far.plant)
		vco_input_stop(&remote->far);
	vco_remote_free(remote);
}

void vco_plant_take_news(struct vco_plant *plant, ktime_t until)
{
	ktime_t epoch = plant->ops->real_time(plant) - plant->timer_queue->now;
	struct vco_remote *remote, *next;

	spin_lock(&remotes_lock);
	WRITE_ONCE(plant->has_news, false);
	if (!list_empty(&plant->requests))
		vco_timer_set(plant->timer_queue, &plant->request_timer, until);
	list_for_each_entry_safe(remote, next, &plant->arrivals, in_arrivals) {
		list_del_init(&remote->in_arrivals);
		/* After a pause or a step of the date, a stamp may lie far ahead. */
		for (; remote->timed < remote->count; remote->timed++)
			remote->changes[remote->timed].time =
				min(remote->changes[remote->timed].time - epoch, until);
		remote_plan(remote);
	}
	spin_unlock(&remotes_lock);
}

void vco_remote_free(struct vco_remote *remote)
{
	if (remote)
		atomic_dec(&allocated);
	kfree(remote);
}

/* Returns an ERR_PTR() if it fails, with -ENOSPC at the limit. */
struct vco_remote *vco_remote_alloc(const struct vco_input *near)
{
	struct vco_remote *remote = kzalloc(sizeof(*remote), GFP_KERNEL_ACCOUNT);

	if (!remote)
		return ERR_PTR(-ENOMEM);
	if (atomic_inc_return(&allocated) > VCANOPEN_REMOTES_MAX) {
		vco_remote_free(remote);
		return ERR_PTR(-ENOSPC);
	}
	strscpy(remote->far.node, near->node, sizeof(remote->far.node));
	strscpy(remote->far.name, near->name, sizeof(remote->far.name));
	vco_timer_init(&remote->timer, remote_deliver);
	INIT_LIST_HEAD(&remote->in_arrivals);
	return remote;
}

void vco_remote_start(struct vco_input *near)
{
	struct vco_remote *remote = near->remote;
	struct vco_plant *plant;

	spin_lock(&remotes_lock);
	WRITE_ONCE(running, running + 1);
	remote->near = near;
	list_add_tail(&remote->in_requests, &waiting);
	list_for_each_entry(plant, &plants, in_plants)
		remote_try_plant(remote, plant);
	spin_unlock(&remotes_lock);
}

/* Only the far bus can take its input off the signal, so the remote passes to that. */
void vco_remote_stop(struct vco_input *near)
{
	struct vco_remote *remote = near->remote;

	vco_timer_cancel(near->plant->timer_queue, &remote->timer);
	near->remote = NULL;

	spin_lock(&remotes_lock);
	WRITE_ONCE(running, running - 1);
	remote->near = NULL;
	list_del(&remote->in_arrivals);
	if (remote->far_plant) {
		remote_request(remote);
	} else {
		list_del(&remote->in_requests);
		vco_remote_free(remote);
	}
	spin_unlock(&remotes_lock);
}

void vco_plant_publish(struct vco_plant *plant)
{
	struct vco_remote *remote, *next;

	vco_timer_init(&plant->request_timer, remote_serve);
	spin_lock(&remotes_lock);
	list_add_tail(&plant->in_plants, &plants);
	list_for_each_entry_safe(remote, next, &waiting, in_requests)
		remote_try_plant(remote, plant);
	spin_unlock(&remotes_lock);
}

void vco_plant_withdraw(struct vco_plant *plant)
{
	struct vco_input *input, *next_input;
	struct vco_remote *remote, *next;

	vco_timer_cancel(plant->timer_queue, &plant->request_timer);
	spin_lock(&remotes_lock);
	list_del(&plant->in_plants);
	/* With no node left, all inputs are those of remotes. */
	list_for_each_entry_safe(input, next_input, &plant->inputs, in_plant) {
		vco_input_stop(input);
		remote = container_of(input, struct vco_remote, far);
		list_move_tail(&remote->in_requests, &plant->requests);
	}
	list_for_each_entry_safe(remote, next, &plant->requests, in_requests) {
		remote->far_plant = NULL;
		list_del(&remote->in_requests);
		if (remote->near)
			list_add_tail(&remote->in_requests, &waiting);
		else
			vco_remote_free(remote);
	}
	spin_unlock(&remotes_lock);
}
