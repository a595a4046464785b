/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The runner of one script. It turns the simulator's messages into the JSON lines of
 * Documentation/script-protocol.rst, and the script's calls into requests.
 *
 * Unlike the rest of the command it runs for days, so it frees what it allocates.
 */
#ifndef VCO_VCANOPEN_SCRIPT_SCRIPT_H
#define VCO_VCANOPEN_SCRIPT_SCRIPT_H

#include <json-c/json.h>
#include <sys/types.h>

#include "../bench/bench.h"

/* The script's side. With no FILE, it has no process, and the streams are our own. */
struct program {
	const char *path;
	pid_t pid;
	int input, output, errors;		/* as it sees them; -1 once closed */
	char last_line[VCANOPEN_CAUSE_SIZE];	/* of its errors */
	bool line_has_ended;
};

struct runner {
	struct target target;		/* with no bus while the node is staged */
	struct program program;
	uint64_t key;			/* of its script, until the node is on its bus */
	double setup_deadline;
	bool is_set_up, has_started;
	bool awaits_done, is_overdue;
	bool should_look;		/* for a message */
	struct vcanopen_message message;	/* that awaits its "done" */
};

/* runner.c */
const char *runner_check(struct runner *runner, const char *cause);
void runner_send(struct runner *runner, char *line);

/* program.c */
void become_user(uint32_t user);
void program_start(struct program *program, const char *path, uint32_t user);
void program_relay_errors(struct program *program);
void program_interrupt(const struct program *program);
char *program_end(struct program *program);
void leave_pipe(void);

/* protocol.c */
void protocol_send_setup(struct runner *runner, const char *bus);
void protocol_send_message(struct runner *runner, const struct vcanopen_message *message,
			   size_t length);
char *protocol_take_line(struct runner *runner, const char *line);

/* values.c */
const char *member_text(struct json_object *object, const char *key);
void put_entry_value(uint8_t type, const struct value *value);
char *take_entry_value(struct json_object *object, uint8_t type, uint32_t size,
		       struct value *wire);

/* calls.c */
char *call_run(struct runner *runner, const char *name, struct json_object *call);

#endif
