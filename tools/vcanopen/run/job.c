// SPDX-License-Identifier: GPL-2.0
/* Tells a guest what to do. None of this may reach a disk, since it can hold secrets. */

#include <linux/major.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "run.h"

/* Stands for a process ID, which would make the environment differ from run to run. */
#define REPEATABLE_NAME	"guest"

static void describe_caller(struct strings *job)
{
	int count = getgroups(0, NULL), i;
	gid_t groups[count + 1];

	strings_add(job, "user=%u", getuid());
	strings_add(job, "group=%u", getgid());
	count = getgroups(count, groups);
	for (i = 0; i < count; i++)
		strings_add(job, "group=%u", groups[i]);
}

/* Or else programs would take root's names on the host, such as /tmp/pytest-of-root. */
static void name_caller(struct strings *job)
{
	const struct passwd *user;

	if (!geteuid() || getenv("LOGNAME") || getenv("USER"))
		return;
	user = getpwuid(geteuid());
	strings_add(job, "env=LOGNAME=%s", user ? user->pw_name : text_of("%u", geteuid()));
}

/* A file or /dev/null, as opposed to a pipe or a person, is worth stopping the clock for. */
static bool input_is_at_hand(void)
{
	struct stat status;

	return !fstat(STDIN_FILENO, &status) &&
	       (S_ISREG(status.st_mode) ||
		(S_ISCHR(status.st_mode) && major(status.st_rdev) == MEM_MAJOR));
}

static void describe_command(char **command, const char *cwd, unsigned int terminals,
			     struct strings *job)
{
	struct winsize window = {};
	mode_t mask = umask(0);
	char **word;

	umask(mask);
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);

	for (word = command; *word; word++)
		strings_add(job, "arg=%s", *word);
	/* The guest has its own simulator. */
	unsetenv(ENV_SOCKET);
	unsetenv(ENV_INSTANCE);
	for (word = environ; *word; word++)
		strings_add(job, "env=%s", *word);
	strings_add(job, "cwd=%s", cwd);
	strings_add(job, "terminals=%u", terminals);
	strings_add(job, "rows=%u", window.ws_row);
	strings_add(job, "columns=%u", window.ws_col);
	strings_add(job, "umask=%u", mask);
}

static void describe_run(const struct run *run, struct strings *job)
{
	struct utsname names;
	size_t i;

	strings_add(job, "env=" ENV_INSTANCE "=%s",
		    run->virtual_clock && !run->name ? REPEATABLE_NAME : run->instance.name);
	for (i = 0; i < run->writable.count; i++)
		strings_add(job, "writable=%s", run->writable.items[i]);
	for (i = 0; i < run->forwarded.count; i++)
		strings_add(job, "forwarded=%s", run->forwarded.items[i]);
	for (i = 0; i < run->reached.count; i++)
		strings_add(job, "reached=%s", run->reached.items[i]);
	if (!uname(&names))
		strings_add(job, "host_name=%s", names.nodename);
	if (run->bench)
		strings_add(job, "bench=%s", run->bench);
	if (run->seed)
		strings_add(job, "seed=%s", run->seed);
	if (run->as_caller)
		describe_caller(job);
	else
		name_caller(job);
	/* With no sandbox, files keep their owner, whom git trusts if this names them. */
	if (!run->as_caller && geteuid() && !getenv("SUDO_UID"))
		strings_add(job, "env=SUDO_UID=%u", geteuid());
	if (geteuid())
		strings_add(job, "env=" ENV_CALLER "=%u", geteuid());
	strings_add(job, "input_at_hand=%d", input_is_at_hand());
	strings_add(job, "tool=%s", run->tool);
	strings_add(job, "python=%s/python", run->parts);
	strings_add(job, "log=%d", run->log >= 0);
	strings_add(job, "check_leaks=%d", run_has_debug_kernel(run));
}

/* One after the other, each with its NUL. */
char *job_pack(const struct strings *entries, size_t *size)
{
	char *data, *end;
	size_t i;

	for (i = 0, *size = 0; i < entries->count; i++)
		*size += strlen(entries->items[i]) + 1;
	data = must_realloc(NULL, *size);
	for (i = 0, end = data; i < entries->count; i++)
		end = stpcpy(end, entries->items[i]) + 1;
	return data;
}

static bool send_job(const struct strings *job, const struct channel *channel)
{
	struct fresh_start fresh;
	struct timespec now;
	size_t size, sent;
	char *data;

	data = job_pack(job, &size);
	for (sent = 0; sent < size; sent += RECORD_DATA_MAX)
		channel_send(channel, RECORD_JOB, data + sent, MIN(size - sent, RECORD_DATA_MAX));
	free(data);

	if (getentropy(fresh.entropy, sizeof(fresh.entropy)))
		die("cannot get random bytes for the guest: %m");
	clock_gettime(CLOCK_REALTIME, &now);
	fresh.seconds = now.tv_sec;
	fresh.nanoseconds = now.tv_nsec;
	return channel_send(channel, RECORD_GO, &fresh, sizeof(fresh));
}

bool job_send(const struct run *run, const struct channel *channel)
{
	struct strings job = {};

	describe_command(run->command, run->cwd, run->terminals, &job);
	describe_run(run, &job);
	return send_job(&job, channel);
}

/* The guest takes the rest from the job of its run. */
bool job_send_attached(char **command, unsigned int terminals, const struct channel *channel)
{
	struct strings job = {};

	describe_command(command, working_folder(), terminals, &job);
	name_caller(&job);
	return send_job(&job, channel);
}
