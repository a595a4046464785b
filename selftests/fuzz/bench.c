// SPDX-License-Identifier: GPL-2.0
/* The target for bench files, as "vcanopen check" reads and builds them. */

#include "../../tools/vcanopen/tool.h"
#include "command/harness.h"

static struct args args = { .words = (char *[]){ INPUT_PATH, NULL }, .count = 1 };

static void check(void)
{
	check_main(&args);
}

void try_input(const uint8_t *data, size_t size)
{
	args.json = size % 2;
	run_parser(check, data, size);
}
