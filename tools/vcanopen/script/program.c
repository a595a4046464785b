// SPDX-License-Identifier: GPL-2.0
/* A script's process: its start as the bus's owner, its errors, and its end. */

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "../native/native.h"
#include "../run/run.h"
#include "script.h"

#define NO_GROUP	65534
/* For a script to end by itself, once its input has. */
#define GRACE_SECONDS	0.5
#define GRACE_POLL_MS	2

/* Our folder takes the place of the working directory, before anything is imported. */
#define LAUNCHER \
	"import sys; sys.path[0] = sys.argv.pop(1); from vcanopen.main import main; main()"

void become_user(uint32_t user)
{
	const struct passwd *entry = user == geteuid() ? NULL : getpwuid(user);
	gid_t group = entry ? entry->pw_gid : NO_GROUP;

	if (user == geteuid())
		return;
	if ((entry ? initgroups(entry->pw_name, group) : setgroups(0, NULL)) || setgid(group) ||
	    setuid(user))
		die("cannot become user %u: %m", user);
	setenv("HOME", entry ? entry->pw_dir : "/", true);
	setenv("USER", entry ? entry->pw_name : text_of("%u", user), true);
	setenv("LOGNAME", getenv("USER"), true);
}

static __noreturn void become_script(const char *path, const int streams[3], uint32_t user)
{
	struct strings command = strings_of(script_is_python(path) ? "python3 -B -c" : "");
	int fd;

	if (command.count) {
		strings_add(&command, LAUNCHER);
		strings_add(&command, "%s/python", parts_folder());
	}
	strings_add(&command, "%s%s", strchr(path, '/') ? "" : "./", path);
	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(streams[fd], fd);
	close_from(STDERR_FILENO + 1);
	setpgid(0, 0);
	signal(SIGPIPE, SIG_DFL);
	extend_paths();
	become_user(user);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	exec_command(command.items);
}

static pid_t script_group;

/* The script's own process would end with us, but not what it has started. */
static void end_with_script(int number)
{
	if (script_group)
		kill(-script_group, SIGKILL);
	signal(number, SIG_DFL);
	raise(number);
}

static void catch_unless_ignored(int number)
{
	if (signal(number, end_with_script) == SIG_IGN)
		signal(number, SIG_IGN);
}

void program_start(struct program *program, const char *path, uint32_t user)
{
	int input[2], output[2], errors[2];
	pid_t pid = pipe(input) || pipe(output) || pipe(errors) ? -1 : fork();

	if (pid < 0)
		die("cannot start %s: %m", path);
	if (!pid)
		become_script(path, (int[]){ input[0], output[1], errors[1] }, user);

	*program = (struct program){ path, pid, input[1], output[0], errors[0] };
	script_group = pid;
	catch_unless_ignored(SIGHUP);
	catch_unless_ignored(SIGINT);
	catch_unless_ignored(SIGTERM);
	close(input[0]);
	close(output[1]);
	close(errors[1]);
	fcntl(program->input, F_SETFL, O_NONBLOCK);
	fcntl(program->errors, F_SETFL, O_NONBLOCK);
}

static void note_last_line(struct program *program, const char *text, size_t length)
{
	size_t used = strlen(program->last_line);

	for (; length; length--, text++) {
		bool ends = *text == '\n' || *text == '\r' || !*text;

		if (!ends && program->line_has_ended)
			used = 0;
		if (!ends && used + 1 < sizeof(program->last_line))
			program->last_line[used++] = *text;
		program->line_has_ended = ends;
	}
	program->last_line[used] = '\0';
}

/* As much as a pipe holds, so that a script that prints without end is still heard. */
void program_relay_errors(struct program *program)
{
	static char text[1 << 16];
	ssize_t length = program->errors < 0 ? -1 : read(program->errors, text, sizeof(text));

	if (length > 0) {
		note_last_line(program, text, length);
		write_all(STDERR_FILENO, text, length);
	} else if (!length) {
		close(program->errors);
		program->errors = -1;
	}
}

/* Our Python module raises an exception in the handler, which shows where it hangs. */
void program_interrupt(const struct program *program)
{
	if (program->pid && script_is_python(program->path))
		kill(program->pid, SIGALRM);
}

static bool has_exited(pid_t pid)
{
	siginfo_t info = {};

	return waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

/* With all that it has started. Returns how it has ended. */
char *program_end(struct program *program)
{
	double deadline = seconds_now() + GRACE_SECONDS;
	const char *joint;
	int status = 0;

	if (!program->pid)
		return text_of("the script has closed its output");
	close(program->input);
	while (!has_exited(program->pid) && seconds_now() < deadline) {
		program_relay_errors(program);
		poll(NULL, 0, GRACE_POLL_MS);
	}
	kill(-program->pid, SIGKILL);
	kill(program->pid, SIGKILL);
	script_group = 0;
	waitpid(program->pid, &status, 0);
	program->pid = 0;
	program_relay_errors(program);

	joint = *program->last_line ? ": " : "";
	if (WIFSIGNALED(status))
		return text_of("the script was killed by signal %d (%s)%s%s", WTERMSIG(status),
			       strsignal(WTERMSIG(status)), joint, program->last_line);
	return text_of("the script has ended with status %d%s%s", WEXITSTATUS(status), joint,
		       program->last_line);
}

/* Whoever reads the errors of "up" from a pipe waits for its end, which we would put off. */
void leave_pipe(void)
{
	const char *path = getenv(ENV_SCRIPT_OUTPUT) ?: "/dev/null";
	struct stat ours, wanted;
	int fd;

	if (fstat(STDERR_FILENO, &ours) || !(S_ISFIFO(ours.st_mode) || S_ISSOCK(ours.st_mode)) ||
	    (!stat(path, &wanted) && wanted.st_dev == ours.st_dev && wanted.st_ino == ours.st_ino))
		return;
	fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_NONBLOCK | O_NOCTTY, DEFFILEMODE);
	if (fd < 0)
		fd = open("/dev/null", O_WRONLY);
	dup2(fd, STDERR_FILENO);
	close(fd);
}
