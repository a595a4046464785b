// SPDX-License-Identifier: GPL-2.0
/* The options of "vcanopen run". */

#include <getopt.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "../attach/instance.h"
#include "../text/text.h"
#include "run.h"

#define MEMORY_MIN_MIB	256
#define MEMORY_MAX_MIB	(1 << 20)
#define MIB_PER_GIB	1024
#define ENV_ENGINE	"VCANOPEN_ENGINE"
#define KERNELS		"5.10 6.1 6.12 newest debug"

/* Returns whether it is the native one. */
static bool parse_engine(const char *source, const char *name)
{
	if (strcmp(name, ENGINE) && strcmp(name, "native"))
		usage_error("bad %s \"%s\"; expected " ENGINE " or native", source, name);
	return strcmp(name, ENGINE);
}

static void settle_engine(struct run *run, const char *name)
{
	const char *usual = getenv(ENV_ENGINE);

	run->is_native = name ? parse_engine("--engine", name) :
			 usual && *usual && parse_engine(ENV_ENGINE, usual);
	if (run->is_native && (run->kernel || run->virtual_clock))
		usage_error("%s needs a guest, but the engine is native; add --engine " ENGINE,
			    run->kernel ? "--kernel" : "--clock virtual");
	run->kernel = run->kernel ?: "6.12";
}

static const char *parse_kernel(const char *name)
{
	struct strings kernels = strings_of(KERNELS);

	if (!strings_have(&kernels, name))
		usage_error("bad --kernel \"%s\"; expected one of " KERNELS, name);
	return name;
}

static bool parse_clock(const char *name)
{
	if (strcmp(name, "real") && strcmp(name, "virtual"))
		usage_error("bad --clock \"%s\"; expected real or virtual", name);
	return !strcmp(name, "virtual");
}

static unsigned int parse_memory(const char *text)
{
	struct strings mebi = strings_of("m mb mib"), gibi = strings_of("g gb gib");
	char *end;
	double size = strtod(text, &end);

	if (strings_have(&gibi, lower_case(end)))
		size *= MIB_PER_GIB;
	else if (!strings_have(&mebi, lower_case(end)))
		size = 0;
	if (!(size >= MEMORY_MIN_MIB && size <= MEMORY_MAX_MIB))
		usage_error("bad --memory \"%s\"; expected %uM to %uG, such as 512M or 2G", text,
			    MEMORY_MIN_MIB, MEMORY_MAX_MIB / MIB_PER_GIB);
	return size;
}

static const char *parse_port(const char *flag, const char *text, const char *other_form)
{
	unsigned long long port;

	if (!parse_whole(text, UINT16_MAX, &port) || !port)
		usage_error("bad %s \"%s\"; expected a TCP port from 1 to %u%s", flag, text,
			    UINT16_MAX, other_form);
	return text_of("%llu", port);
}

static const char *parse_reach(const char *text)
{
	struct sockaddr_un address;
	struct stat status;
	const char *path;

	if (!text[strspn(text, DIGITS)] || (!strchr(text, '/') && access(text, F_OK)))
		return parse_port("--reach", text, ", or the path of a Unix socket");
	path = realpath(text, NULL);
	if (!path || stat(path, &status))
		usage_error("bad --reach \"%s\": %m", text);
	if (!S_ISSOCK(status.st_mode))
		usage_error("bad --reach \"%s\"; it is not a Unix socket", text);
	if (strlen(path) >= sizeof(address.sun_path))
		usage_error("bad --reach \"%s\"; its full path is longer than %zu bytes", text,
			    sizeof(address.sun_path) - 1);
	return path;
}

static void add_service(struct strings *services, const char *flag, const char *service)
{
	if (strings_have(services, service))
		return;
	if (services->count == LISTENERS_MAX)
		usage_error("%s can be given %u times at most", flag, LISTENERS_MAX);
	strings_add(services, "%s", service);
}

/* Each connection would lead to the next. */
static void refuse_circles(const struct run *run)
{
	size_t i;

	for (i = 0; i < run->reached.count; i++)
		if (strings_have(&run->forwarded, run->reached.items[i]))
			usage_error("port %s is given to both --forward and --reach",
				    run->reached.items[i]);
}

static void add_writable(struct run *run, const char *flag, const char *name)
{
	char *path = realpath(name, NULL);
	struct stat status;

	if (!path || stat(path, &status))
		usage_error("bad %s \"%s\": %m", flag, name);
	if (!S_ISDIR(status.st_mode))
		usage_error("bad %s \"%s\"; expected a folder", flag, name);
	if (!can_be_writable(path))
		usage_error("bad %s \"%s\"; expected a folder outside /proc, /sys and /dev, %s",
			    flag, name, "and neither / nor /run");
	if (!strings_have(&run->writable, path))
		strings_add(&run->writable, "%s", path);
}

static void take_option(struct run *run, int option)
{
	switch (option) {
	case 'b':
		run->bench = optarg;
		break;
	case 'n':
		instance_check_name(optarg);
		run->name = optarg;
		break;
	case 'k':
		run->kernel = parse_kernel(optarg);
		break;
	case 'c':
		run->virtual_clock = parse_clock(optarg);
		break;
	case 's':
		run->seed = parse_seed(optarg);
		break;
	case 'l':
		run->log_path = optarg;
		break;
	case 't':
		run->timeout = parse_seconds("--timeout", optarg);
		break;
	case 'w':
		add_writable(run, "--rw", optarg);
		break;
	case 'm':
		run->memory = parse_memory(optarg);
		break;
	case 'u':
		run->as_caller = true;
		break;
	case 'f':
		add_service(&run->forwarded, "--forward", parse_port("--forward", optarg, ""));
		break;
	case 'r':
		add_service(&run->reached, "--reach", parse_reach(optarg));
		break;
	case 'E':
		run->events_path = optarg;
		break;
	case 'L':
		run->lints = true;
		break;
	case 'A':
		strings_add(&run->allowed, "%s", optarg);
		break;
	case 'R':
		run->report_path = optarg;
		break;
	case 'h':
		show_help();
	}
}

static const struct option own_options[] = {
	{ "bench", required_argument, NULL, 'b' },
	{ "engine", required_argument, NULL, 'e' },
	{ "name", required_argument, NULL, 'n' },
	{ "kernel", required_argument, NULL, 'k' },
	{ "clock", required_argument, NULL, 'c' },
	{ "seed", required_argument, NULL, 's' },
	{ "log", required_argument, NULL, 'l' },
	{ "events", required_argument, NULL, 'E' },
	{ "lint", no_argument, NULL, 'L' },
	{ "allow", required_argument, NULL, 'A' },
	{ "report", required_argument, NULL, 'R' },
	{ "timeout", required_argument, NULL, 't' },
	{ "rw", required_argument, NULL, 'w' },
	{ "memory", required_argument, NULL, 'm' },
	{ "user", no_argument, NULL, 'u' },
	{ "forward", required_argument, NULL, 'f' },
	{ "reach", required_argument, NULL, 'r' },
	{ "help", no_argument, NULL, 'h' },
	{}
};

/* @more may be NULL. Of its options, "output" also has the short form -o. */
void run_parse_options(struct run *run, int argc, char **argv, const struct more_options *more)
{
	struct option *options = NULL;
	const struct option *each;
	const char *engine = NULL;
	size_t count = 0;
	int option;

	for (each = own_options; each->name; each++)
		*APPEND(options, count) = *each;
	for (each = more ? more->options : each; each->name; each++)
		*APPEND(options, count) = *each;
	APPEND(options, count);

	*run = (struct run){};
	while ((option = getopt_long(argc, argv, more ? "+:ho:" : "+:h", options, NULL)) != -1) {
		if (option == ':')
			usage_error("%s needs a value", argv[optind - 1]);
		if (option == '?')
			refuse_option(argv, options);
		for (each = options; each->val != option; each++)
			;
		if (more && more->take(each, more->data))
			continue;
		if (option == 'e')
			engine = optarg;
		take_option(run, option);
	}
	settle_engine(run, engine);
	refuse_circles(run);
	if (run->events_path && !run->is_native)
		add_writable(run, "--events", dirname(text_of("%s", run->events_path)));
	if (more && !argv[optind])
		usage_error("the command is missing; it comes last, after --");
	run->command = command_or_shell(argv + optind);
}
