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
	else if (!strcmp(key, "forwarded"))
		strings_add(&job->forwarded, "%s", value);
	else if (!strcmp(key, "reached"))
		strings_add(&job->reached, "%s", value);
	else if (!strcmp(key, "host_name"))
		job->host_name = value;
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

static void take_all(struct job *job, char *next, size_t length)
{
	const char *end = next + length;

	while (next < end) {
		char *value = next;
		const char *key;

		next += strlen(next) + 1;
		key = strsep(&value, "=");
		take(job, key, value);
	}
}

/* The part that it takes to get as far as the channel. */
void job_read_setup(struct job *job)
{
	size_t length;
	char *setup = read_file(GUEST_SETUP, &length);

	take_all(job, setup, length);
}

static const struct record *next_record(void)
{
	const struct record *record;

	while (!(record = channel_receive(&host)))
		if (host.ended)
			die("the host sent no job");
	return record;
}

/* A snapshot is of a guest that waits here. */
void job_await(struct job *job)
{
	const struct record *record;
	size_t length = 0;
	char *text = NULL;

	channel_send(&host, RECORD_READY, NULL, 0);
	while ((record = next_record())->kind != RECORD_GO) {
		if (record->kind == RECORD_STOP)
			die("the host sent no job");
		if (record->kind == RECORD_WAKE) {
			channel_send(&host, RECORD_READY, NULL, 0);
			continue;
		}
		text = must_realloc(text, length + record->length);
		memcpy(text + length, record->data, record->length);
		length += record->length;
	}
	memcpy(&job->fresh, record->data, sizeof(job->fresh));
	take_all(job, text, length);
}
