// SPDX-License-Identifier: GPL-2.0
/* with-host MICROSECONDS PROGRAM...: is the program's user host. Each request takes that time. */

#include <stdlib.h>

#include "../../tools/host/kernel/allocations.h"
#include "../../tools/lib/util.h"
#include "serve.h"

static int64_t request_ns;

static void pass_time(const struct vcanopen_request *request)
{
	host_advance(host_now() + request_ns);
}

int main(int argc, char **argv)
{
	int status;

	request_ns = argc > 2 ? atoll(argv[1]) * NSEC_PER_USEC : 0;
	if (request_ns <= 0)
		die("usage: with-host MICROSECONDS PROGRAM...");

	serve_init();
	status = serve_program(argv + 2, pass_time);
	host_remove_buses();
	if (kernel_live_allocations())
		die("%lu allocations have leaked", kernel_live_allocations());
	return status;
}
