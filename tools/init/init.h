/* SPDX-License-Identifier: GPL-2.0 */
/* Process 1 of the guest that "vcanopen run" boots. */
#ifndef VCO_INIT_INIT_H
#define VCO_INIT_INIT_H

#include <sys/ioctl.h>
#include <sys/types.h>

#include "../lib/forward.h"

/* Where programs in the guest find the module and the command. */
#define RUN_DIR		"/run/vcanopen"
#define SCRIPT_OUTPUT	RUN_DIR "/script-output"
#define DEFAULT_BENCH	RUN_DIR "/default.ini"

/* Real-time priorities. */
enum { PRIORITY_COMMAND = 1, PRIORITY_INIT };

struct job {
	struct strings argv, env, writable, modules, groups;
	struct strings forwarded, reached;	/* the services, as forward.h has them */
	struct listeners listeners;		/* for the second of those */
	const char *cwd, *tool, *host_name;
	const char *python;	/* the folder with the pytest plugin */
	const char *bench;	/* or NULL for the default nodes */
	const char *seed, *user;	/* or NULL */
	int script_output;	/* our end of SCRIPT_OUTPUT, or -1 */
	bool virtual_clock;
	bool input_at_hand;	/* standard input never keeps the host waiting */
	bool log;
	bool check_leaks;
	unsigned int terminals;	/* a bit for each standard stream that is one */
	struct winsize window;
	mode_t umask;
	struct fresh_start fresh;
};

/* The running command. A descriptor is -1 once it is closed. */
struct command {
	const struct job *job;
	pid_t pid;
	int streams[3];
	int terminal;
	bool stopped;	/* by the host, which will not wait long */
	struct record input;	/* what it has not read yet, from @input_taken on */
	size_t input_taken;
	bool input_is_coming;
};

/* In the child that serves an "attach", it leads to that and not to "run". */
extern struct channel host;
extern pid_t attachment;	/* that child in itself and in its children, or else 0 */

void job_read_setup(struct job *job);
void job_await(struct job *job);

void mount_early(void);
void mount_host(const struct job *job);
bool mount_file(const char *file, const char *path);

void modules_load(const struct job *job);
void modules_load_clock(void);
void modules_load_log(void);
void modules_stop_log(void);
void modules_load_ours(const struct job *job);
void modules_check_leaks(void);

void clock_set_date(const struct fresh_start *fresh);
void clock_stop_deadline_servers(void);
void clock_start(void);
void clock_connect(void);
void clock_await_record(void);
void set_priority(pid_t pid, int policy, int priority);

void network_up(struct job *job);

int follows_watch(void);
bool follows_report(int log);

void environment_set(const struct job *job);
void command_start(struct command *command, const struct job *job);
void command_signal(const struct command *command, int signal);
int relay_until_exit(struct command *command);

void attachment_start(const struct job *run, int connection);
void attachment_kill_descendants(void);
__noreturn void attachment_hang_up(const struct command *command);

#endif
