// SPDX-License-Identifier: GPL-2.0
/* The command line of "explore", and the report that it leaves. */

#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../lint/rules.h"
#include "../run/run.h"
#include "explore.h"

#define USUAL_RUNS	100
#define RUNS_MAX	100000
#define JOBS_MAX	256
#define USUAL_FOLDER	"vcanopen-explore"
/* Each run has its own of these. */
#define NOT_PASSED_ON	"engine bench log events report timeout help"

static const struct option options[] = {
	{ "runs", required_argument, NULL, 'N' },
	{ "faults", required_argument, NULL, 'F' },
	{ "jobs", required_argument, NULL, 'J' },
	{ "output", required_argument, NULL, 'o' },
	/* For the pytest plugin, which makes the runs itself; see trials.c. */
	{ "caller", required_argument, NULL, 'C' },
	{}
};

static unsigned long long parse_count(const struct option *option, unsigned long long max)
{
	unsigned long long count;

	if (!parse_whole(optarg, max, &count) || !count)
		usage_error("bad --%s " QUOTED "; expected 1 to %llu", option->name, optarg, max);
	return count;
}

static bool take_option(const struct option *option, void *data)
{
	struct explorer *explorer = data;

	switch (option->val) {
	case 'N':
		explorer->runs = parse_count(option, RUNS_MAX);
		return true;
	case 'F':
		explorer->faults = aims_parse_names(optarg);
		return true;
	case 'J':
		explorer->jobs = parse_count(option, JOBS_MAX);
		return true;
	case 'o':
		explorer->folder = optarg;
		return true;
	case 'C':
		explorer->caller = parse_count(option, INT_MAX);
		return true;
	}
	if (is_in_list(NOT_PASSED_ON, option->name, strlen(option->name)))
		return false;
	strings_add(&explorer->flags, "--%s", option->name);
	if (option->has_arg)
		strings_add(&explorer->flags, "%s", optarg);
	return false;
}

static void choose_jobs(struct explorer *explorer, const struct run *run)
{
	cpu_set_t cpus;

	if (run->name || run->forwarded.count || explorer->caller >= 0) {
		if (explorer->jobs > 1)
			usage_error("runs cannot share --name or --forward, so --jobs must be 1");
		explorer->jobs = 1;
	}
	if (!explorer->jobs)
		explorer->jobs = sched_getaffinity(0, sizeof(cpus), &cpus) ? 1 : CPU_COUNT(&cpus);
}

/* The flags of "run" that name a file say where that of the failure goes. */
static void choose_results(struct explorer *explorer, struct run *run)
{
	const char *folder = explorer->folder, **results = explorer->results;
	size_t i;

	if (!*folder)
		usage_error("-o needs the name of a folder");
	if (access(text_of("%s/.", folder), W_OK) &&
	    (!access(folder, F_OK) || !can_write_file(folder)))
		die("cannot write to the folder %s", folder);
	run->log_path = run->log_path ?: text_of("%s/failing.log", folder);
	run->events_path = run->events_path ?: text_of("%s/failing.json", folder);
	run->report_path = run->report_path ?: text_of("%s/failing.html", folder);
	results[FILE_BENCH] = text_of("%s/failing.ini", folder);
	results[FILE_LOG] = run->log_path;
	results[FILE_EVENTS] = run->events_path;
	results[FILE_OUTPUT] = text_of("%s/failing.txt", folder);

	for (i = 0; i <= TRIAL_FILES; i++) {
		const char *path = i < TRIAL_FILES ? results[i] : run->report_path;

		declare_output("a result", path);
		if (!starts_with(path, text_of("%s/", folder)) && !can_write_file(path))
			die("cannot write %s: %m", path);
	}
}

static void load_bench(struct explorer *explorer, const struct run *run)
{
	struct ini ini;

	explorer->bench_path = run->bench ?: scratch_default_bench();
	if (is_special_file(explorer->bench_path))
		die("%s: each run reads the bench again, so it must be a file", run->bench);
	ini = ini_read(explorer->bench_path);
	/* Its file goes with the run, so none can include it. */
	explorer->has_default_bench = !strcmp(read_file(ini.path, NULL), VCANOPEN_DEFAULT_BENCH);
	explorer->bench = bench_load(&ini);
	bench_try_in_child(&explorer->bench);
	/* Outside a run, a bus with no name may have to leave can0 to real hardware. */
	explorer->spares_buses = explorer->caller >= 0 && explorer->bench.buses->unnamed &&
				 !getenv(ENV_INSTANCE);
}

int explore_main(int argc, char **argv)
{
	struct explorer explorer = { .runs = USUAL_RUNS, .folder = USUAL_FOLDER, .caller = -1 };
	const struct more_options more = { options, take_option, &explorer };
	struct run run;
	int status;

	failure_status = EXIT_RUN_FAILED;
	run_parse_options(&run, argc, argv, &more);
	lint_parse_allowed(&run.allowed);
	strings_add(&explorer.flags, "--engine");
	strings_add(&explorer.flags, run.is_native ? "native" : ENGINE);
	explorer.command = run.command;
	explorer.repeats_exactly = run.virtual_clock;
	explorer.timeout = run.timeout;
	explorer.has_own_timeout = run.timeout;
	explorer.seed = run.seed ? strtoull(run.seed, NULL, 10) : 0;
	choose_jobs(&explorer, &run);
	choose_results(&explorer, &run);
	load_bench(&explorer, &run);
	/* So that its time does not count as the command's. */
	if (!run.is_native && explorer.caller < 0)
		prepare_guest(&run);

	status = explore(&explorer);
	fflush(stdout);
	run.bench = explorer.results[FILE_BENCH];
	run.lints = false;
	if (status == EXIT_FAILED && !run_review(&run, EXIT_DONE))
		printf("The report of that run is %s.\n", run.report_path);
	return status;
}
