// SPDX-License-Identifier: GPL-2.0
/* Reads what the guest is to do. */

#include <stdlib.h>
#include <string.h>

#include "init.h"

static void take(struct job *job, const char *key, const char *value)
{
	if (!strcmp(key, "arg"))
		strings_add(&job->argv, "%s", value);
	else if (!strcmp(key, "env"))
		strings_add(&job->env, "%s", value);
	else if (!strcmp(key, "writable"))
		strings_add(&job->writable, "%s", value);
	else if (!strcmp(key, "module"))
		strings_add(&job->modules, "%s", value);
	else if (!strcmp(key, "group"))
		strings_add(&job->groups, "%s", value);
	else if (!strcmp(key, "user"))
		job->user = value;
	else if (!strcmp(key, "seed"))
		job->seed = value;
	else if (!strcmp(key, "virtual_clock"))
		job->virtual_clock = atoi(value);
	else if (!strcmp(key, "loads_clock"))
		job->loads_clock = atoi(value);
	else if (!strcmp(key, "input_at_hand"))
		job->input_at_hand = atoi(value);
	else if (!strcmp(key, "cwd"))
		job->cwd = value;
	else if (!strcmp(key, "bench"))
		job->bench = value;
	else if (!strcmp(key, "tool"))
		job->tool = value;
	else if (!strcmp(key, "python"))
		job->python = value;
	else if (!strcmp(key, "hostfs"))
		job->hostfs = atoi(value);
	else if (!strcmp(key, "log"))
		job->log = atoi(value);
	else if (!strcmp(key, "check_leaks"))
		job->check_leaks = atoi(value);
	else if (!strcmp(key, "terminals"))
		job->terminals = atoi(value);
	else if (!strcmp(key, "rows"))
		job->window.ws_row = atoi(value);
	else if (!strcmp(key, "columns"))
		job->window.ws_col = atoi(value);
	else if (!strcmp(key, "umask"))
		job->umask = atoi(value);
	else
		die("the guest's init does not know \"%s\"; run make again", key);
}

void job_read(struct job *job)
{
	size_t length;
	char *next = read_file(GUEST_JOB, &length);
	const char *end = next + length;

	while (next < end) {
		char *value = next;
		const char *key;

		next += strlen(next) + 1;
		key = strsep(&value, "=");
		take(job, key, value);
	}
}
