// SPDX-License-Identifier: GPL-2.0
/* Makes the runs, side by side: each is a "vcanopen run", or else the caller's to make. */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../lint/event_file.h"
#include "../run/run.h"
#include "explore.h"

static sigset_t awaited, original_mask;

/* From here on, a signal only ends the runs, so that what has been found is kept. */
void trials_prepare(void)
{
	sigemptyset(&awaited);
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGINT);
	sigaddset(&awaited, SIGTERM);
	if (signal(SIGHUP, SIG_IGN) != SIG_IGN) {
		signal(SIGHUP, SIG_DFL);
		sigaddset(&awaited, SIGHUP);
	}
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &awaited, &original_mask);
}

const char *trial_path(const struct trial *trial, enum trial_file file)
{
	static const char *const extensions[] = { "ini", "log", "json", "txt" };

	if (file == FILE_BENCH && trial->bench)
		return trial->bench;
	return scratch_path(text_of("%lu.%s", trial->number, extensions[file]));
}

void trial_discard(const struct trial *trial)
{
	enum trial_file file;

	for (file = trial->bench ? FILE_LOG : FILE_BENCH; file < TRIAL_FILES; file++)
		unlink(trial_path(trial, file));
}

/* In a session of its own, so that Ctrl-C does not make the command fail. */
static __noreturn void trial_become_run(const struct explorer *explorer, const struct trial *trial)
{
	int output = open(trial_path(trial, FILE_OUTPUT), O_WRONLY | O_APPEND | O_CLOEXEC);
	struct strings argv = strings_of("vcanopen run");
	char **word;

	for (word = explorer->flags.items; *word; word++)
		strings_add(&argv, "%s", *word);
	strings_add(&argv, "--bench=%s", trial_path(trial, FILE_BENCH));
	strings_add(&argv, "--log=%s", trial_path(trial, FILE_LOG));
	strings_add(&argv, "--events=%s", trial_path(trial, FILE_EVENTS));
	if (explorer->timeout)
		strings_add(&argv, "--timeout=%.3fs", explorer->timeout);
	strings_add(&argv, "--");
	for (word = explorer->command; *word; word++)
		strings_add(&argv, "%s", *word);

	setsid();
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	sigprocmask(SIG_SETMASK, &original_mask, NULL);
	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	execv("/proc/self/exe", argv.items);
	_exit(EXIT_RUN_FAILED);
}

/* We send a line of JSON, and get the exit status back as one byte. */
static void trial_ask_caller(struct explorer *explorer, struct trial *trial)
{
	uint8_t status;
	char *line;

	json_open(NULL, '{');
	json_text("bench", trial_path(trial, FILE_BENCH));
	json_text("log", trial_path(trial, FILE_LOG));
	json_text("events", trial_path(trial, FILE_EVENTS));
	json_text("output", trial_path(trial, FILE_OUTPUT));
	json_raw("timeout", "%.3f", explorer->timeout);
	line = json_take_line();
	if (send(explorer->caller, line, strlen(line), MSG_NOSIGNAL) < 0 ||
	    read(explorer->caller, &status, sizeof(status)) <= 0)
		explorer->interruption = SIGINT;
	else
		trial->status = status;
	free(line);
}

static void trial_start(struct explorer *explorer, struct trial *trial)
{
	enum trial_file file;

	trial->number = ++explorer->started;
	trial->start = seconds_now();
	if (!trial->bench)
		trial_write_bench(explorer, trial, trial_path(trial, FILE_BENCH));
	for (file = FILE_LOG; file < TRIAL_FILES; file++)
		save_text(trial_path(trial, file), "");
	if (explorer->caller >= 0) {
		trial_ask_caller(explorer, trial);
		return;
	}
	trial->pid = fork();
	if (trial->pid < 0)
		die("cannot start a process: %m");
	if (!trial->pid)
		trial_become_run(explorer, trial);
}

/* Where events are lost, it gets the benefit of the doubt. */
static bool trial_has_struck(const struct trial *trial)
{
	struct event_file file = event_file_read(trial_path(trial, FILE_EVENTS), "fault");
	const struct saved_event *event;
	const struct rule *rule;

	for (rule = trial->rules; rule < trial->rules + trial->rule_count; rule++)
		for (event = file.events; event < file.events + file.count; event++)
			if (!strcmp(event->item, rule->fault) &&
			    (rule->owner.bus->unnamed ||
			     !strcmp(event->bus, rule->owner.bus->name)) &&
			    !strcmp(event->node, rule->owner.node ? rule->owner.node->name : "bus"))
				return true;
	return file.lost;
}

static void trial_end(struct explorer *explorer, struct trial *trial)
{
	trial->pid = 0;
	/* The command may have that status of its own. */
	trial->has_hung = trial->status == EXIT_TIMED_OUT && explorer->timeout &&
			  seconds_now() - trial->start >= explorer->timeout;
	trial->has_struck = trial->rule_count && !trial->status && trial_has_struck(trial);
	progress_advance(explorer);
}

/* Its group has all that the command has started, unless that has made a session of its own. */
static void trial_cancel(struct trial *trial)
{
	if (!trial->pid)
		return;
	kill(trial->pid, SIGKILL);
	kill(-trial->pid, SIGKILL);
	waitpid(trial->pid, NULL, 0);
	trial->pid = 0;
	trial_discard(trial);
}

/* Returns how many have ended. */
static size_t trials_await(struct explorer *explorer, struct trial *trials, size_t count)
{
	int signal = sigwaitinfo(&awaited, NULL), status;
	size_t ended = 0, i;

	if (signal > 0 && signal != SIGCHLD)
		explorer->interruption = signal;
	for (i = 0; i < count; i++) {
		if (!trials[i].pid || waitpid(trials[i].pid, &status, WNOHANG) <= 0)
			continue;
		trials[i].status = shell_status(status);
		trial_end(explorer, &trials[i]);
		ended++;
	}
	return ended;
}

/* With @stops, it ends at the first in their order that fails, so that luck has no say. */
static struct trial *trials_make(struct explorer *explorer, struct trial *trials, size_t count,
				 bool stops)
{
	size_t next, running = 0, settled = 0, i;

	for (i = 0; i < count; i++)
		trials[i].status = NOT_RUN;
	for (next = 0; settled < count && !explorer->interruption;) {
		if (trials[settled].status > 0 && stops)
			break;
		if (trials[settled].status != NOT_RUN) {
			if (stops)
				trial_discard(&trials[settled]);
			settled++;
		} else if (next < count && running < explorer->jobs) {
			trial_start(explorer, &trials[next]);
			if (trials[next].status != NOT_RUN)
				trial_end(explorer, &trials[next]);
			running += !!trials[next++].pid;
		} else {
			running -= trials_await(explorer, trials + settled, next - settled);
			for (i = settled; stops && i < next; i++)
				if (trials[i].status > 0)
					count = MIN(count, i + 1);
		}
	}

	for (i = settled; i < next; i++)
		trial_cancel(&trials[i]);
	for (i = settled; stops && i < next; i++)
		if (trials[i].status > 0)
			return &trials[i];
	return NULL;
}

/* Their files stay. */
void trials_run(struct explorer *explorer, struct trial *trials, size_t count)
{
	trials_make(explorer, trials, count, false);
}

/* NULL if all pass. Only the files of the result are sure to stay. */
struct trial *trials_find_failure(struct explorer *explorer, struct trial *trials, size_t count)
{
	return trials_make(explorer, trials, count, true);
}
