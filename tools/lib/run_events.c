// SPDX-License-Identifier: GPL-2.0
/* Adds the events of all buses to the file of "run --events". */

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "environment.h"
#include "run_events.h"
#include "util.h"

struct printer {
	void (*print)(const void *data);
	const void *data;
};

/* The command may have removed the buses. Then there are no events, and that is no error. */
static void run_events_print(const void *data)
{
	const struct printer *printer = data;

	dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
	printer->print(printer->data);
}

bool run_events_save(void (*print)(const void *data), const void *data)
{
	const char *path = getenv(ENV_EVENTS), *text;
	size_t length;
	bool succeeded;
	int fd;

	if (!path)
		return true;
	text = output_of(run_events_print, &(struct printer){ print, data }, &length, &succeeded);
	fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
	return text && fd >= 0 && write_all(fd, text, length) && !close(fd);
}
