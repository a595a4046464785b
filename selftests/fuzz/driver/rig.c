// SPDX-License-Identifier: GPL-2.0
/* The life of the rig's bus, and its time. */

#include "rig.h"
#include "sim/image.h"
#include "sysfs/sysfs.h"

/* An input ends after this much, so that busy nodes do not slow the search. */
#define WORK_MAX		1500

/* More wake-ups than this in so little model time mean that it has stopped, or all but. */
#define WINDOW_NS		(100 * NSEC_PER_USEC)
#define WINDOW_WAKEUPS_MAX	200

/* The kernel's clock cannot overflow either. */
#define UPTIME_MAX_NS		(4 * VCO_TIME_MAX)

ktime_t fuzz_clock;
struct rig rig;

void rig_start(void)
{
	struct vco_bus *bus;

	fuzz_clock = 0;
	rig = (struct rig){ .bench = vco_bench_alloc(VCANOPEN_DEFAULT_BITRATE) };
	bus = &rig.bench->bus;
	vco_fault_files_init();
	if (vco_bench_go_live(rig.bench) || vco_bus_dir_add(rig.bench))
		finding("there is no bus");

	vco_bus_lock(bus);
	bus->ops->link_up(bus);
	vco_bus_unlock(bus);
}

/* An export must be fit to import. */
static void check_export(struct vco_node *node)
{
	struct vco_call call = { .request.argument = VCANOPEN_POWER_ON };

	if (vco_call_get_image(&call, rig.bench, node) ||
	    vco_image_check(call.data, call.size, &call.why))
		finding("the image of %s is refused: %s", node->name, call.why.text);
	kvfree(call.data);
}

static void list_signals(struct vco_node *node)
{
	struct vco_call call = {};

	vco_call_get_signals(&call, rig.bench, node);
	kvfree(call.data);
}

void rig_finish(void)
{
	struct vco_node *node;

	list_for_each_entry(node, &rig.bench->nodes, in_bench) {
		check_export(node);
		list_signals(node);
	}
	vco_bus_dir_close(rig.bench);
	vco_remove_nodes(rig.bench);
	/* An alarm that a node has left behind is now in freed memory. */
	rig_run(ANSWER_NS);
	vco_bus_dir_remove(rig.bench);
	vco_bench_free(rig.bench);
	expect_all_freed();
}

bool rig_is_spent(void)
{
	return rig.work > WORK_MAX;
}

static void fire_timer(struct vco_bus *bus)
{
	fuzz_clock = max(fuzz_clock, bus->timer.due);
	hrtimer_cancel(&bus->timer);
	bus->timer.function(&bus->timer);
	if (bus->turn.pending) {
		cancel_work_sync(&bus->turn);
		bus->turn.function(&bus->turn);
	}
	rig.work++;

	if (bus->agenda.now - rig.window_start >= WINDOW_NS) {
		rig.window_start = bus->agenda.now;
		rig.wakeups_in_window = 0;
	} else if (++rig.wakeups_in_window > WINDOW_WAKEUPS_MAX) {
		finding("model time does not get past %lld ns", bus->agenda.now);
	}
}

/* A spent rig stops early, but only once it has seen time move. */
void rig_run(ktime_t duration)
{
	ktime_t until = min(fuzz_clock + duration, UPTIME_MAX_NS);
	struct vco_bus *bus = &rig.bench->bus;

	while (bus->timer.due <= until || bus->overloaded) {
		fire_timer(bus);
		if (rig_is_spent() && !rig.wakeups_in_window)
			return;
	}
	fuzz_clock = max(fuzz_clock, until);
}

void rig_wait(u64 microseconds)
{
	narrate("wait %llu\n", microseconds);
	rig_run(min_t(u64, microseconds, VCO_TIME_MAX / NSEC_PER_USEC) * NSEC_PER_USEC);
}

/* Returns NULL if the driver refuses the image. */
struct vco_node *rig_import(const char *name, const void *image, size_t size, u8 node_id)
{
	/* As in a request, it is aligned, ends where it says, and is gone afterwards. */
	void *copy = memcpy(kmalloc(size, GFP_KERNEL), image, size);
	struct vco_options options;
	struct vco_why why = {};
	int err;

	vco_options_init(&options, &vco_imported_model);
	options.variant = copy;
	options.value[VCO_OPTION_ID] = node_id;
	err = vco_image_check(copy, size, &why) ?: vco_add_node(rig.bench, name, &options, &why);
	kfree(copy);
	narrate("# %s is imported with ID %u: %s\n", name, node_id, err ? why.text : "done");
	return err ? NULL : list_last_entry(&rig.bench->nodes, struct vco_node, in_bench);
}
