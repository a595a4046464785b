// SPDX-License-Identifier: GPL-2.0
/*
 * Names the bus that a bench file leaves without a name. Masters expect real
 * hardware at can0, so that name is taken only where there is none.
 */

#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

static bool file_names(const struct bench *bench, const char *name)
{
	size_t i;

	for (i = 0; i < bench->count; i++)
		if (!bench->buses[i].unnamed && !strcmp(bench->buses[i].name, name))
			return true;
	return false;
}

/* It stays when other interfaces come or go, so that "up" and "down" find it again. Or NULL. */
static const char *last_unnamed_bus(const struct bench *bench, const struct strings *ours)
{
	struct target target = { .handle = client_open() };
	const char *found = NULL;
	size_t i;

	for (i = 0; i < ours->count && !found; i++) {
		target.bus = ours->items[i];
		if (!file_names(bench, target.bus) && client_get_bus(&target).unnamed)
			found = target.bus;
	}
	client_close(target.handle);
	return found;
}

/* "check" has a simulator of its own, but is to show the name that "up" would give here. */
static struct strings simulated_buses(void)
{
	if (client_talks_to_socket())
		return list_buses(NULL);
	return strings_of(access(CLASS_DIR, F_OK) ? "" : read_file(CLASS_DIR "/buses", NULL));
}

static const char *choose_name(const struct bench *bench)
{
	struct strings ours = simulated_buses();
	bool can_ask = client_talks_to_kernel() || client_talks_to_socket();
	const char *name = ours.count && can_ask ? last_unnamed_bus(bench, &ours) : NULL;
	unsigned int number = 0;

	/* A server hides the machine's CAN interfaces. */
	if (name || client_is_inside_server() || !machine_has_can(&ours))
		return name ?: bench->buses->name;
	do
		name = text_of(VCANOPEN_STEM_BESIDE "%u", number++);
	while (file_names(bench, name) || (if_nametoindex(name) && !strings_have(&ours, name)));
	return name;
}

/* Only a file's first bus can lack a name. @wanted is what -i said, or NULL. */
void bench_name_bus(struct bench *bench, const char *wanted)
{
	struct bus_plan *bus = bench->buses;
	const char *name;

	if (!bench->count || !bus->unnamed)
		return;

	name = wanted ?: choose_name(bench);
	check_name("", name, IFNAMSIZ - 1);
	if (file_names(bench, name))
		die("the file has a bus %s, so its first nodes need a [bus NAME] above them", name);
	if (!wanted && strcmp(name, bus->name))
		say("the bus with no name is %s, which leaves %s to real CAN interfaces", name,
		    bus->name);
	/* Any other name from -i is for one file, and the next must not take that bus over. */
	bus->unnamed = !wanted || !strcmp(wanted, VCANOPEN_STEM_BESIDE "0");
	bus->name = name;
}
