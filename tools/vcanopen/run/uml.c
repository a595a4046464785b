// SPDX-License-Identifier: GPL-2.0
/* The User-Mode Linux engine: quick to boot, with an exact virtual clock. */

#include <signal.h>
#include <stdlib.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

#define KERNEL_MEMORY_MIB	1024

static void uml_check(void)
{
	pid_t child = fork();
	int status;

	if (!child)
		_exit(ptrace(PTRACE_TRACEME, 0, NULL, NULL) ? EXIT_FAILURE : EXIT_SUCCESS);
	if (child < 0 || waitpid(child, &status, 0) < 0 || status)
		die("User-Mode Linux needs ptrace, which this host forbids; use --engine qemu");
}

static void uml_command_line(const struct run *run, enum start start, struct strings *argv)
{
	strings_add(argv, "%s/kernel", run->guest);
	strings_add(argv, "mem=%uM", run->memory);
	strings_add(argv, "initrd=" DESCRIPTOR_PATH, ENGINE_FD_INITRAMFS);
	/* We start in the scratch folder, whose name may not suit a command line. */
	strings_add(argv, "uml_dir=.");
	strings_add(argv, "umid=guest");
	strings_add(argv, "con=null");
	strings_add(argv, "con0=null,fd:%d", STDOUT_FILENO);
	strings_add(argv, "con1=fd:%d,fd:%d", ENGINE_FD_IN, ENGINE_FD_OUT);
	if (run->virtual_clock)
		strings_add(argv, "time-travel=inf-cpu " VIRTUAL_CLOCK_ARGUMENTS);
	strings_add(argv, "console=tty0");
	strings_add(argv, KERNEL_ARGUMENTS);
}

/* KASAN reserves terabytes. The guest's own memory is capped by "mem" all the same. */
static unsigned int uml_data_limit(const struct run *run)
{
	return run_has_debug_kernel(run) ? 0 : run->memory + KERNEL_MEMORY_MIB;
}

const struct engine uml_engine = {
	.name = "uml",
	.kernels = "6.12 debug",
	.hostfs = true,
	.has_virtual_clock = true,
	.check = uml_check,
	.command_line = uml_command_line,
	.data_limit = uml_data_limit,
};
