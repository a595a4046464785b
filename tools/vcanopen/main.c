// SPDX-License-Identifier: GPL-2.0
/* The vcanopen command: picks the subcommand, and reports errors. */

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tool.h"

enum exit_status failure_status = EXIT_FAILED;

static const char help[] =
	"usage: vcanopen run [OPTION...] [-- COMMAND...]\n"
	"\n"
	"Runs COMMAND, or a shell, in a small guest that has can0 up with the nodes\n"
	"\"temp\" (8412) and \"valves\" (8640). It needs no root and no CAN on the host.\n"
	"\n"
	"  --engine qemu|uml        what runs the guest (default qemu)\n"
	"  --kernel 6.1|6.12|debug  its kernel (default 6.12; 6.1 with qemu only)\n"
	"  --clock real|virtual     virtual skips idle time (default real)\n"
	"  --log FILE               write every frame, in candump's log format\n"
	"  --timeout TIME           give up after this much of the host's time, as in 90s\n"
	"\n"
	"Exit status: the command's; 2 wrong usage; 124 timed out; 125 the guest failed.\n";

static const struct {
	const char *name;
	int (*main)(int argc, char **argv);
} subcommands[] = {
	{ "run", run_main },
};

static __printf(1, 0) void say_list(const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		return;
	fprintf(stderr, "vcanopen: %s\n", text);
	free(text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	exit(failure_status);
}

void usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	say("see \"vcanopen --help\"");
	exit(EXIT_USAGE);
}

void show_help(void)
{
	fputs(help, stdout);
	exit(EXIT_DONE);
}

/* Or else a file that we open would take the place of a closed stream. */
static void fill_standard_streams(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR);
	while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

int main(int argc, char **argv)
{
	size_t i;

	fill_standard_streams();
	if (argc < 2)
		usage_error("no command");
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		show_help();

	for (i = 0; i < ARRAY_SIZE(subcommands); i++)
		if (!strcmp(argv[1], subcommands[i].name))
			return subcommands[i].main(argc - 1, argv + 1);
	usage_error("unknown command \"%s\"", argv[1]);
}
