// SPDX-License-Identifier: GPL-2.0
/*
 * "up" and "down": a whole bench file, or nothing of it.
 *
 * All that can fail is done while the old nodes still run. Only then are they replaced.
 */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <net/if.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "bench.h"

#define START_LEAD_US	2000

struct change {
	const struct bus_plan *plan;
	struct target target;		/* its handle holds the staged nodes */
	bool existed, made, relinked;
	struct vcanopen_link before;
};

static struct change *changes;
static size_t change_count;

/* Runs at exit, and so after any error. The simulator takes back what it has prepared. */
static void undo_changes(void)
{
	while (change_count) {
		const struct change *change = &changes[--change_count];

		if (change->made)
			client_do(&change->target, VCANOPEN_DEL_BUS, 0, NULL, NULL, 0);
		else if (change->relinked)
			client_set_link(&change->target, &change->before);
	}
}

static uint32_t parse_user(const char *name)
{
	const struct passwd *user = getpwnam(name);
	unsigned long long id;

	if (user)
		return user->pw_uid;
	if (!parse_whole(name, UINT32_MAX - 1, &id))
		die("there is no user " QUOTED, name);
	return id;
}

/* Root may change any bus, but must not end another user's test by mistake. */
static void check_owner(const struct target *target, uint32_t expected, bool force)
{
	uint32_t owner = client_get_bus(target).owner;
	const struct passwd *user = getpwuid(owner);

	if (owner == client_user())
		return;
	if (client_user())
		die("%s is not yours; root can give it to you with \"up --owner\"", target->bus);
	if (owner != expected && !force)
		die("%s belongs to %s; add --force to go on all the same", target->bus,
		    user ? user->pw_name : text_of("user %u", owner));
}

static void stage_bus(const struct bus_plan *plan, const struct strings *buses, uint32_t owner,
		      bool force)
{
	struct change *change = APPEND(changes, change_count);

	change->plan = plan;
	change->target = (struct target){ .handle = client_open(), .bus = plan->name };
	change->existed = strings_have(buses, plan->name);
	if (!change->existed && client_talks_to_kernel() && if_nametoindex(plan->name))
		die("the interface %s exists and is not simulated; give the bus another name",
		    plan->name);
	if (change->existed)
		check_owner(&change->target, owner, force);
	else if (client_user())
		die("only root can make the bus %s, and give it to you with \"up --owner\"",
		    plan->name);

	bus_plan_stage(plan, change->target.handle);
}

static void prepare_bus(struct change *change, const uint32_t *owner)
{
	const struct bus_plan *plan = change->plan;
	const struct vcanopen_replacement replacement = {
		.seed = plan->seed,
		.owner = owner ? *owner : 0,
		.flags = (owner ? VCANOPEN_REPLACE_OWNER : 0) |
			 (change->existed ? 0 : VCANOPEN_REPLACE_CLAIM) |
			 (plan->unnamed ? VCANOPEN_REPLACE_UNNAMED : 0) |
			 (plan->instant ? VCANOPEN_REPLACE_INSTANT : 0),
	};
	const char *cause = change->existed ? NULL :
			    client_do(&change->target, VCANOPEN_NEW_BUS, 0, plan->name, NULL, 0);

	if (cause)
		die("%scannot make the bus %s: %s", plan->place, plan->name, cause);
	change->made = !change->existed;
	must(client_do(&change->target, VCANOPEN_PREPARE, 0, NULL, &replacement,
		       sizeof(replacement)));
}

static void set_link(struct change *change)
{
	const struct bus_plan *plan = change->plan;
	struct vcanopen_link wanted = client_get_bus(&change->target).link;

	change->before = wanted;
	wanted.up = !plan->down;
	if (plan->bitrate >= 0)
		wanted.bitrate = plan->bitrate;
	if (plan->restart_ms >= 0)
		wanted.restart_ms = plan->restart_ms;
	if (plan->txqueuelen >= 0)
		wanted.txqueuelen = plan->txqueuelen;
	if (client_user() && wanted.up != change->before.up)
		die("only root can set %s %s", plan->name, wanted.up ? "up" : "down");

	change->relinked = true;
	must(client_set_link(&change->target, &wanted));
}

/* A signal waits until all is done or undone. */
static void apply_changes(const uint32_t *owner)
{
	size_t count = change_count, i;
	sigset_t all, before;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	for (i = 0; i < count; i++)
		prepare_bus(&changes[i], owner);
	for (i = 0; i < count; i++)
		set_link(&changes[i]);

	change_count = 0;
	for (i = 0; i < count; i++) {
		changes[i].target.insists = true;
		must(client_do(&changes[i].target, VCANOPEN_REPLACE, 0, NULL, NULL, 0));
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
}

static void warn_of_nodes(const struct change *change)
{
	long bitrate = client_get_bus(&change->target).link.bitrate;
	const struct bus_plan *bus = change->plan;
	const struct setting *setting;
	const struct node_plan *node;

	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		warn_of_other_bitrate(node, bus->name, bitrate);
		for (setting = node->settings; setting < node->settings + node->count; setting++)
			if (setting->value.source)
				warn_of_missing_input(setting->value.path, setting->value.line,
						      &change->target, setting->value.source);
	}
}

/* A step may follow a bus that the bench lacks, but that is more often a slip. */
static void warn_of_steps(const struct bench *bench)
{
	const struct step *step;

	for (step = bench->steps; step < bench->steps + bench->step_count; step++)
		if (step->value.source)
			warn_of_missing_input(step->value.path, step->value.line,
					      &changes[step->bus - bench->buses].target,
					      step->value.source);
}

static void stage_buses(const struct bench *bench, uint32_t owner, bool force)
{
	struct strings buses = list_buses(NULL);
	size_t i;

	for (i = 0; i < bench->count; i++)
		stage_bus(&bench->buses[i], &buses, owner, force);
}

static void stage_timelines(const struct bench *bench)
{
	size_t i;

	for (i = 0; i < bench->count; i++)
		timeline_stage(bench, &bench->buses[i], changes[i].target.handle);
}

/* Several buses get one instant, which lies ahead until the last has heard of it. */
static void start_clocks(const struct bench *bench)
{
	unsigned int lead_us = bench->count > 1 ? bench->count * START_LEAD_US : 0;
	struct vcanopen_request request = { .operation = VCANOPEN_START_CLOCKS };
	size_t i;

	if (lead_us)
		request.since = client_get_bus(&changes->target).time + lead_us * NSEC_PER_USEC;
	for (i = 0; i < bench->count; i++)
		must(client_send(&changes[i].target, &request, false));
	if (lead_us)
		client_sleep(lead_us);
}

/* Returns NULL, or why a node of the bench has not booted. */
static const char *start_buses(const struct bench *bench, const uint32_t *owner, bool runs_scripts)
{
	const char *cause = NULL;
	size_t i;

	apply_changes(owner);
	for (i = 0; i < bench->count && runs_scripts; i++)
		scripts_go_live(bench->buses[i].nodes, bench->buses[i].count);
	for (i = 0; i < bench->count; i++) {
		warn_of_nodes(&changes[i]);
		cause = cause ?: await_boot(&changes[i].target);
	}
	start_clocks(bench);
	return cause;
}

/* As they all wait at once in a real bus's timeline, they can be past a limit together. */
static void try_staging_steps(const struct bench *bench)
{
	size_t i;

	stage_timelines(bench);
	for (i = 0; i < bench->count; i++)
		must(client_set_item(&(struct target){ changes[i].target.handle }, "steps", "0"));
}

/* Does what "up" and the timeline do, in the command's own simulator. It dies of any mistake. */
void bench_try(const struct bench *bench)
{
	client_use_own_host();
	change_count = 0;
	stage_buses(bench, 0, false);
	try_staging_steps(bench);
	must(start_buses(bench, NULL, false));
	timeline_rehearse(bench);
	warn_of_steps(bench);
}

/* Does what "up" does, in the command's own simulator, but runs no script. */
void bench_start_alone(const struct bench *bench)
{
	client_use_own_host();
	stage_buses(bench, 0, false);
	stage_timelines(bench);
	must(start_buses(bench, NULL, false));
}

/*
 * A program has one simulator, so a bench is tried in a child, for which this returns true. If the
 * child fails, it has said what is wrong.
 */
static bool fork_to_try(void)
{
	pid_t child = fork();
	int status;

	if (!child)
		return true;
	if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
		die("cannot try the bench: %m");
	if (WIFSIGNALED(status))
		die("cannot try the bench: %s", strsignal(WTERMSIG(status)));
	if (status)
		exit(WEXITSTATUS(status));
	return false;
}

void bench_try_file(const char *path)
{
	struct bench bench;
	struct ini ini;

	if (!fork_to_try())
		return;
	ini = ini_read(path);
	bench = bench_load(&ini);
	bench_try(&bench);
	_exit(EXIT_DONE);
}

/*
 * As bench_try(), but this program's simulator stays as it is. That reads the files of the
 * timeline too, so it also refuses an output that is one of them.
 */
void bench_try_in_child(const struct bench *bench)
{
	if (!fork_to_try())
		return;
	bench_try(bench);
	_exit(EXIT_DONE);
}

static void set_scripts_up(const struct bench *bench, const uint32_t *owner)
{
	size_t i;

	for (i = 0; i < bench->count; i++)
		scripts_launch(bench->buses[i].nodes, bench->buses[i].count, &changes[i].target,
			       owner ? *owner :
			       changes[i].existed ? client_get_bus(&changes[i].target).owner : 0);
	for (i = 0; i < bench->count; i++)
		scripts_set_up(bench->buses[i].nodes, bench->buses[i].count);
}

/* It dies if nothing was changed. Returns NULL, or why a node of the bench has not booted. */
static const char *bench_up(const struct bench *bench, const uint32_t *owner, bool force)
{
	const char *cause;

	atexit(undo_changes);
	stage_buses(bench, owner ? *owner : 0, force);
	if (bench->step_count)
		bench_try_in_child(bench);
	stage_timelines(bench);
	set_scripts_up(bench, owner);
	empty_outputs();
	cause = start_buses(bench, owner, true);
	warn_of_steps(bench);
	return cause;
}

/* "run --seed" outranks the file, for each "up" in its guest. */
static void override_seeds(struct bench *bench)
{
	const char *seed = getenv(ENV_SEED);
	size_t i;

	for (i = 0; i < bench->count && seed; i++)
		if (!parse_whole(seed, ULLONG_MAX, &bench->buses[i].seed))
			die("bad " ENV_SEED " " QUOTED "; expected 0 to %llu", seed, ULLONG_MAX);
}

/* So that "lint" can tell the boot-ups of new nodes from reboots. */
static void note_in_event_file(const struct bench *bench, const char *path)
{
	const char *events = getenv(ENV_EVENTS);
	int fd = events ? open(events, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
	char time[TIME_TEXT_SIZE], *line;
	size_t i;

	for (i = 0; i < bench->count && events; i++) {
		json_open(NULL, '{');
		json_text("bus", bench->buses[i].name);
		json_raw("up", "%s", format_time(time, client_get_bus(&changes[i].target).up_time));
		json_flag("own_bench", !strcmp(path_identity(path),
					       path_identity(getenv(ENV_BENCH) ?: "")));
		line = json_take_line();
		if (fd < 0 || !write_all(fd, line, strlen(line)))
			warn_at(events, 0, "cannot add to the events of the run: %m");
	}
}

int up_main(const struct args *args)
{
	uint32_t owner = args->owner ? parse_user(args->owner) : 0;
	struct ini ini = ini_read(args->words[0]);
	struct bench bench = bench_load(&ini);
	const char *cause;

	warnings_show();
	bench_name_bus(&bench, args->bus);
	override_seeds(&bench);
	cause = bench_up(&bench, args->owner ? &owner : NULL, args->force);
	note_in_event_file(&bench, args->words[0]);
	warnings_show();
	if (cause)
		die("%s; the file's nodes are in place all the same", cause);
	return EXIT_DONE;
}

static bool goes_down(const struct target *target, const struct bench *bench, bool force)
{
	struct vcanopen_bus bus = client_get_bus(target);
	size_t i;

	if (!bench->count)
		return bus.claimed && (bus.owner == client_user() || (force && !client_user()));
	for (i = 0; i < bench->count; i++)
		if (!strcmp(bench->buses[i].name, target->bus))
			return true;
	return false;
}

int down_main(const struct args *args)
{
	struct strings buses = list_buses(args->count ? NULL : args->bus), going = {};
	struct target target = { .handle = client_open() };
	struct bench bench = {};
	struct ini ini;
	size_t i;

	if (args->count) {
		ini = ini_read(args->words[0]);
		bench = bench_parse(&ini);
		bench_name_bus(&bench, args->bus);
	}
	for (i = 0; i < buses.count; i++) {
		target.bus = buses.items[i];
		if (!goes_down(&target, &bench, args->force))
			continue;
		check_owner(&target, client_user(), args->force);
		strings_add(&going, "%s", target.bus);
	}
	for (i = 0; i < going.count; i++) {
		target.bus = going.items[i];
		must(client_do(&target, VCANOPEN_DEL_BUS, 0, NULL, NULL, 0));
	}
	return EXIT_DONE;
}
