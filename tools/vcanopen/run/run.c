// SPDX-License-Identifier: GPL-2.0
/* "vcanopen run": the steps of a run. */

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../bench/bench.h"
#include "../native/native.h"
#include "run.h"

#define MEMORY_MIB		1024
#define DEBUG_MEMORY_MIB	2048

bool run_has_debug_kernel(const struct run *run)
{
	return !strcmp(run->kernel, "debug");
}

/* Most mistakes need no guest to show. The guest's "up" prints the warnings. */
static void check_bench(const char *path)
{
	if (is_special_file(path))
		die("%s: the guest can only read a bench from a regular file", path);
	bench_try_file(path);
}

static void open_ports(struct run *run)
{
	struct listeners *listeners = &run->listeners;

	for (; listeners->count < run->forwarded.count; listeners->count++) {
		const char *port = run->forwarded.items[listeners->count];

		listeners->fds[listeners->count] = forward_listen(port);
		if (listeners->fds[listeners->count] < 0)
			die("cannot listen on 127.0.0.1:%s: %m", port);
	}
}

int run_main(int argc, char **argv)
{
	struct guest guest = {};
	struct run run;

	failure_status = EXIT_RUN_FAILED;
	run_parse_options(&run, argc, argv, NULL);
	run_check_review(&run);
	if (!run.is_native && run.bench)
		check_bench(run.bench);
	run_prepare_review(&run);
	if (run.is_native)
		return native_run(&run);
	folders_choose(&run);
	run.memory = run.memory ?: run_has_debug_kernel(&run) ? DEBUG_MEMORY_MIB : MEMORY_MIB;
	run.terminals = terminal_streams();
	if (!qemu_path())
		die(QEMU " is not on the PATH; Debian has it in qemu-system-x86");
	open_ports(&run);
	run.instance = instance_claim(run.name);
	run.log = open_output(run.log_path);
	/* After the checks, so that a mistake does not empty an older log. */
	empty_outputs();

	prepare_guest(&run);
	run.initramfs = initramfs_make(&run);
	if (run.log >= 0)
		guest_log_make_ring(&run);
	if (run.timeout)
		timeout_start(&guest, &run);
	/* QEMU may end at any time, and writing to it must not end us. */
	signal(SIGPIPE, SIG_IGN);
	if (!snapshot_resume(&guest, &run))
		guest_start(&guest, &run, START_BOOT, -1);
	return run_review(&run, relay(&run, &guest));
}
