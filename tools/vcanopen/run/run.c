// SPDX-License-Identifier: GPL-2.0
/* "vcanopen run": its options, and the steps of a run. */

#include <fcntl.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../bench/bench.h"
#include "run.h"

#define MEMORY_MIB		1024
#define DEBUG_MEMORY_MIB	2048

/* The first is the default. */
static const struct engine *const engines[] = { &qemu_engine, &uml_engine };

bool run_has_debug_kernel(const struct run *run)
{
	return !strcmp(run->kernel, "debug");
}

static const struct engine *parse_engine(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(engines); i++)
		if (!strcmp(name, engines[i]->name))
			return engines[i];
	usage_error("bad --engine \"%s\"; expected qemu or uml", name);
}

static bool parse_clock(const char *name)
{
	if (strcmp(name, "real") && strcmp(name, "virtual"))
		usage_error("bad --clock \"%s\"; expected real or virtual", name);
	return !strcmp(name, "virtual");
}

static void check_kernel(const struct run *run)
{
	const char *const *kernel;
	const char *known = "";

	for (kernel = run->engine->kernels; *kernel; kernel++) {
		if (!strcmp(*kernel, run->kernel))
			return;
		known = text_of("%s %s", known, *kernel);
	}
	usage_error("bad --kernel \"%s\"; with --engine %s, expected one of%s", run->kernel,
		    run->engine->name, known);
}

static __noreturn void refuse_option(const char *word, const struct option *option)
{
	struct strings names = {};

	for (; option->name; option++)
		strings_add(&names, "--%s", option->name);
	usage_error("unknown option \"%s\"%s", word, suggest(word, &names));
}

/* Most mistakes need no guest to show. The guest's "up" prints the warnings. */
static void check_bench(const char *path)
{
	struct stat status;
	struct ini ini;

	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		die("%s: the guest can only read a bench from a regular file", path);
	ini = ini_read(path);
	bench_load(&ini);
}

static void parse_options(struct run *run, int argc, char **argv)
{
	static const struct option options[] = {
		{ "bench", required_argument, NULL, 'b' },
		{ "engine", required_argument, NULL, 'e' },
		{ "kernel", required_argument, NULL, 'k' },
		{ "clock", required_argument, NULL, 'c' },
		{ "log", required_argument, NULL, 'l' },
		{ "timeout", required_argument, NULL, 't' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	const char *log = NULL;
	int option;

	while ((option = getopt_long(argc, argv, "+:h", options, NULL)) != -1) {
		switch (option) {
		case 'b':
			run->bench = optarg;
			break;
		case 'e':
			run->engine = parse_engine(optarg);
			break;
		case 'k':
			run->kernel = optarg;
			break;
		case 'c':
			run->virtual_clock = parse_clock(optarg);
			break;
		case 'l':
			log = optarg;
			break;
		case 't':
			run->timeout = parse_seconds("--timeout", optarg);
			break;
		case 'h':
			show_help();
		case ':':
			usage_error("%s needs a value", argv[optind - 1]);
		default:
			refuse_option(optopt ? text_of("-%c", optopt) : argv[optind - 1], options);
		}
	}
	check_kernel(run);
	run->command = argv + optind;
	if (run->bench)
		check_bench(run->bench);

	/* Last, so that wrong usage does not empty an older log. */
	run->log = log ? open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666) : -1;
	if (log && run->log < 0)
		die("cannot write the log %s: %m", log);
}

static void share_working_directory(struct run *run)
{
	static const char *const hidden[] = { "/proc/", "/sys/", "/dev/" };
	size_t i;

	run->cwd = getcwd(NULL, 0);
	if (!run->cwd)
		die("cannot find the working directory: %m");
	for (i = 0; i < ARRAY_SIZE(hidden); i++)
		if (starts_with(text_of("%s/", run->cwd), hidden[i]))
			die("the guest never sees the host's %s; start from another folder",
			    hidden[i]);

	/* These would give it the whole host, or hide its own /run. */
	if (strcmp(run->cwd, "/") && strcmp(run->cwd, "/run"))
		strings_add(&run->writable, "%s", run->cwd);
}

int run_main(int argc, char **argv)
{
	struct run run = { .engine = engines[0], .kernel = "6.12" };
	struct guest guest = {};

	failure_status = EXIT_GUEST_FAILED;
	parse_options(&run, argc, argv);
	share_working_directory(&run);
	run.memory = run_has_debug_kernel(&run) ? DEBUG_MEMORY_MIB : MEMORY_MIB;
	run.terminals = terminal_streams();

	run.engine->check();
	prepare_guest(&run);
	guest_start(&guest, &run);
	return relay(&run, &guest);
}
