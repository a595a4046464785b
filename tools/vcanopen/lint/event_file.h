/* SPDX-License-Identifier: GPL-2.0 */
/* The file of --events: what "events --json" prints, and a line for each bus of each "up". */
#ifndef VCO_VCANOPEN_LINT_EVENT_FILE_H
#define VCO_VCANOPEN_LINT_EVENT_FILE_H

#include "../text/text.h"

/* Those that frames do not show. */
#define UNSEEN_EVENTS	"fault signal step script can_state"

struct saved_event {
	int64_t time;
	const char *bus, *node, *kind, *item, *value;	/* the last two may be empty */
};

struct up_event {
	int64_t time;
	const char *bus;
	bool is_of_run;			/* its file is the bench of the run */
};

struct event_file {
	struct saved_event *events;
	size_t count;
	struct up_event *ups;
	size_t up_count;
	unsigned long lost;
};

struct event_file event_file_read(const char *path, const char *kinds);

#endif
