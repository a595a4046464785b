// SPDX-License-Identifier: GPL-2.0
/* --events, --lint and --report: what a run keeps, and what looks at that afterwards. */

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/run_events.h"
#include "../client/client.h"
#include "../lint/rules.h"
#include "run.h"

static void review_check_output(const char *flag, const char *path)
{
	declare_output(flag, path);
	if (path && !can_write_file(path))
		die("cannot write %s: %m", path);
}

/* A mistake is to show before the command runs, and not an hour later. */
void run_check_review(const struct run *run)
{
	lint_parse_allowed(&run->allowed);
	declare_output("--log", run->log_path);
	review_check_output("--report", run->report_path);
	review_check_output("--events", run->events_path);
	/* Each "up" of the run opens it anew. */
	if (is_special_file(run->events_path))
		usage_error("--events needs a regular file");
	if (!run->lints && !run->report_path)
		return;
	if (is_special_file(run->log_path))
		usage_error("--lint and --report need a --log that is a file");
	if (is_special_file(run->bench))
		usage_error("--lint and --report need a --bench that is a file");
}

void run_prepare_review(struct run *run)
{
	if (run->lints || run->report_path) {
		run->log_path = run->log_path ?: scratch_path("frames.log");
		run->events_path = run->events_path ?: scratch_path("events.json");
	}

	unsetenv(ENV_EVENTS);
	if (!run->events_path)
		return;
	open_output(run->events_path);
	setenv(ENV_EVENTS, path_identity(run->events_path), true);
}

static void review_print_own_events(const void *data)
{
	const struct args args = { .json = true };

	client_use_own_host();
	events_main(&args);
}

/* For the native engine. Returns whether the file, if there is one, has taken them. */
bool run_save_own_events(void)
{
	bool is_saved = run_events_save(review_print_own_events, NULL);

	if (!is_saved)
		say("cannot write the events: %m");
	return is_saved;
}

/* As a program of its own, since this one's simulator may be in use. Returns its exit status. */
static int review_with(const struct run *run, const char *name, const char *output)
{
	struct strings argv = strings_of(text_of("vcanopen %s", name));
	sigset_t none;
	int status;
	size_t i;
	pid_t pid;

	strings_add(&argv, "--bench=%s", run->bench ?: scratch_default_bench());
	strings_add(&argv, "--events=%s", run->events_path);
	for (i = 0; i < run->allowed.count; i++)
		strings_add(&argv, "--allow=%s", run->allowed.items[i]);
	if (output)
		strings_add(&argv, "-o=%s", output);
	strings_add(&argv, "%s", path_identity(run->log_path));

	pid = fork();
	if (!pid) {
		sigemptyset(&none);
		sigprocmask(SIG_SETMASK, &none, NULL);
		if (!output)
			dup2(STDERR_FILENO, STDOUT_FILENO);
		execv("/proc/self/exe", argv.items);
		_exit(EXIT_RUN_FAILED);
	}
	if (pid < 0 || TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0)
		die("cannot start \"%s\": %m", name);
	return shell_status(status);
}

/* Returns the status of the run. That of a command which has failed stays. */
int run_review(const struct run *run, int status)
{
	struct stat log;
	int own = EXIT_DONE;
	bool has_frames = run->log_path && !stat(run->log_path, &log) && log.st_size;

	if (run->lints && has_frames && review_with(run, "lint", NULL))
		own = EXIT_FAILED;
	if (run->report_path && !has_frames)
		say("there is no report, since the run has had no frame");
	else if (run->report_path && review_with(run, "report", run->report_path))
		own = EXIT_RUN_FAILED;
	scratch_remove();
	return status ?: own;
}
