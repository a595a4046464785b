// SPDX-License-Identifier: GPL-2.0
/* "up" and "down": a whole bench file, or nothing of it. */

#include <limits.h>
#include <net/if.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../lib/channel.h"
#include "bench.h"

struct change {
	const struct bus_plan *plan;
	struct target target;		/* its open file holds the staged nodes */
	bool existed, touched;
	struct link before, wanted;
};

static struct change *changes;
static size_t change_count;

/* Runs at exit, and so after any error. */
static void undo_changes(void)
{
	while (change_count) {
		const struct change *change = &changes[--change_count];

		if (change->touched && change->existed)
			link_set(&change->target, &change->before);
		else if (change->touched)
			module_do(&change->target, VCANOPEN_DEL_BUS, 0, NULL, NULL, 0);
	}
}

static uint32_t parse_user(const char *name)
{
	const struct passwd *user = getpwnam(name);
	unsigned long id;

	if (user)
		return user->pw_uid;
	if (!parse_whole(name, UINT32_MAX - 1, &id))
		die("there is no user " QUOTED, name);
	return id;
}

static void stage_faults(const struct bus_plan *plan, int fd)
{
	const struct target stage = { .fd = fd };
	const struct setting *fault;

	for (fault = plan->faults; fault < plan->faults + plan->fault_count; fault++) {
		const char *cause = module_set_fault(&stage, fault->name, fault->value);

		if (cause)
			die("%s%s", fault->place, cause);
	}
}

static void stage_bus(const struct bus_plan *plan, const struct strings *buses)
{
	struct change *change = APPEND(changes, change_count);
	size_t i;

	change->plan = plan;
	change->target = (struct target){ .fd = module_open(), .bus = plan->name };
	change->existed = strings_have(buses, plan->name);
	if (!change->existed && if_nametoindex(plan->name))
		die("the interface %s exists and is not simulated; give the bus another name",
		    plan->name);
	if (geteuid() && (!change->existed || module_get_bus(&change->target).owner != geteuid()))
		die("%s is not yours; root can give it to you with \"up --owner\"", plan->name);

	stage_faults(plan, change->target.fd);
	for (i = 0; i < plan->count; i++)
		node_plan_stage(&plan->nodes[i], change->target.fd);
}

/* Does all that can still fail. A link that is down stays so, or the old nodes would boot. */
static void prepare_link(struct change *change)
{
	const struct bus_plan *plan = change->plan;
	struct link *wanted = &change->wanted, meanwhile;

	if (!change->existed && !write_file(CLASS_DIR "/new_bus", plan->name))
		die("cannot make the bus %s: %m", plan->name);
	change->touched = !change->existed;

	change->before = link_get(&change->target);
	*wanted = change->before;
	wanted->up = !plan->down;
	if (plan->bitrate >= 0)
		wanted->bitrate = plan->bitrate;
	if (plan->restart_ms >= 0)
		wanted->restart_ms = plan->restart_ms;
	if (plan->txqueuelen >= 0)
		wanted->txqueuelen = plan->txqueuelen;
	if (geteuid() && wanted->up != change->before.up)
		die("only root can set %s %s", plan->name, wanted->up ? "up" : "down");

	if (geteuid() && wanted->up)
		must(link_restart(&change->target));

	meanwhile = *wanted;
	meanwhile.up &= change->before.up;
	change->touched = true;
	must(link_set(&change->target, &meanwhile));
}

/* The link comes up between the old nodes and the new, so that only the new are heard. */
static void commit_bus(const struct change *change, const uint32_t *owner)
{
	const struct target empty = { .fd = module_open(), .bus = change->target.bus };
	const struct bus_plan *plan = change->plan;
	uint32_t flags = VCANOPEN_COMMIT_REPLACE | (change->existed ? 0 : VCANOPEN_COMMIT_CLAIM);

	must(module_do(&empty, VCANOPEN_COMMIT, flags, NULL, owner, owner ? sizeof(*owner) : 0));
	close(empty.fd);
	if (!write_file(bus_file(empty.bus, "timing"), plan->instant ? "instant" : "wire") ||
	    !write_file(bus_file(empty.bus, "seed"), text_of("%lu", plan->seed)))
		die("cannot set the timing and the seed of %s: %m", empty.bus);
	must(link_set(&change->target, &change->wanted) ?: link_restart(&change->target));
	must(module_do(&change->target, VCANOPEN_COMMIT, VCANOPEN_COMMIT_REPLACE, NULL, NULL, 0));
}

static void warn_of_missing_leaders(const struct bus_plan *bus)
{
	const struct node_plan *node;
	size_t i;

	for (node = bus->nodes; node < bus->nodes + bus->count; node++)
		for (i = 0; i < node->count; i++)
			if (node->settings[i].source)
				warn_of_missing_leader(node->settings[i].place, bus->name,
						       node->settings[i].source);
}

/* "run --seed" outranks the file, for each "up" in its guest. */
static void override_seeds(struct bench *bench)
{
	const char *seed = getenv(ENV_SEED);
	size_t i;

	for (i = 0; i < bench->count && seed; i++)
		if (!parse_whole(seed, ULONG_MAX, &bench->buses[i].seed))
			die("bad " ENV_SEED " " QUOTED "; expected 0 to %lu", seed, ULONG_MAX);
}

int up_main(const struct args *args)
{
	uint32_t owner = args->owner ? parse_user(args->owner) : 0;
	struct ini ini = ini_read(args->words[0]);
	struct bench bench = bench_load(&ini);
	struct strings buses = list_buses(NULL);
	size_t i;

	warnings_show();
	override_seeds(&bench);
	atexit(undo_changes);
	for (i = 0; i < bench.count; i++)
		stage_bus(&bench.buses[i], &buses);
	for (i = 0; i < bench.count; i++)
		prepare_link(&changes[i]);
	for (i = 0; i < bench.count; i++)
		commit_bus(&changes[i], args->owner ? &owner : NULL);

	change_count = 0;
	for (i = 0; i < bench.count; i++) {
		warn_of_missing_leaders(&bench.buses[i]);
		module_await_boot(&changes[i].target);
	}
	for (i = 0; i < bench.count; i++)
		must(module_do(&changes[i].target, VCANOPEN_START_CLOCKS, 0, NULL, NULL, 0));
	return EXIT_DONE;
}

static bool goes_down(const struct target *target, const struct bench *bench)
{
	struct vcanopen_bus bus = module_get_bus(target);
	size_t i;

	for (i = 0; i < bench->count; i++)
		if (!strcmp(bench->buses[i].name, target->bus))
			return true;
	return !bench->count && bus.claimed && bus.owner == geteuid();
}

int down_main(const struct args *args)
{
	struct target target = { .fd = module_open() };
	struct strings buses = list_buses(NULL);
	struct bench bench = {};
	struct ini ini;
	size_t i;

	if (args->count) {
		ini = ini_read(args->words[0]);
		bench = bench_parse(&ini);
	}
	for (i = 0; i < buses.count; i++) {
		target.bus = buses.items[i];
		if (goes_down(&target, &bench))
			must(module_do(&target, VCANOPEN_DEL_BUS, 0, NULL, NULL, 0));
	}
	return EXIT_DONE;
}
