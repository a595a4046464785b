// SPDX-License-Identifier: GPL-2.0
/* Shows how far "explore" has come: on one line of a terminal, or else now and then. */

#include <unistd.h>

#include "explore.h"

#define CLEAR_LINE	"\r\033[K"
#define LINES_A_PHASE	10

void progress_clear(void)
{
	if (isatty(STDERR_FILENO))
		fputs(CLEAR_LINE, stderr);
}

static void progress_show(const struct explorer *explorer)
{
	progress_clear();
	fprintf(stderr, "vcanopen: %s", explorer->phase);
	if (explorer->done)
		fprintf(stderr, ", run %lu", explorer->done);
	if (explorer->done && explorer->total)
		fprintf(stderr, " of %lu", explorer->total);
	if (!isatty(STDERR_FILENO))
		fputc('\n', stderr);
}

/* @total is 0 if it is not known, or not worth showing. */
void progress_begin(struct explorer *explorer, const char *phase, unsigned long total)
{
	explorer->phase = phase;
	explorer->done = 0;
	explorer->total = total;
	if (explorer->caller < 0)
		progress_show(explorer);
}

void progress_advance(struct explorer *explorer)
{
	unsigned long step = explorer->total / LINES_A_PHASE;

	explorer->done++;
	if (explorer->caller < 0 && (isatty(STDERR_FILENO) || (step && !(explorer->done % step))))
		progress_show(explorer);
}
