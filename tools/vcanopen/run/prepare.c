// SPDX-License-Identifier: GPL-2.0
/* Finds the guest: a ready one, or one that tools/guest/prepare puts into the cache. */

#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

#define PREPARE		"tools/guest/prepare"

static void fill_cache(struct run *run, const char *script)
{
	int output[2], status;
	pid_t pid;

	if (access(script, F_OK))
		die("this copy of vcanopen came with no guest; use the native engine, %s",
		    "or put the vcanopen of the archive or the packages first on the PATH");
	pid = pipe2(output, O_CLOEXEC) ? -1 : fork();
	if (pid < 0)
		die("cannot start %s: %m", script);
	if (!pid) {
		dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
		dup2(output[1], STDOUT_FILENO);
		execl(script, script, ENGINE, run->kernel, NULL);
		die("cannot run %s: %m", script);
	}

	close(output[1]);
	run->guest = read_to_end(output[0], NULL);
	close(output[0]);
	if (waitpid(pid, &status, 0) < 0 || status || !run->guest)
		die("could not prepare the guest");
	*strchrnul(run->guest, '\n') = '\0';
}

static char *own_file(void)
{
	char *path = realpath("/proc/self/exe", NULL);

	if (!path)
		die("cannot find this program's own file: %m");
	return path;
}

/* The command is in build/ of the source, or in bin/ beside lib/vcanopen/. */
char *parts_folder(void)
{
	char *folder = dirname(own_file());

	return access(text_of("%s/" GUEST_INIT, folder), F_OK) ?
	       text_of("%s/lib/vcanopen", dirname(folder)) : folder;
}

void prepare_guest(struct run *run)
{
	char *home;

	run->tool = own_file();
	run->parts = parts_folder();
	home = strcmp(run->parts, dirname(own_file())) ? run->parts : text_of("%s/..", run->parts);
	run->guest = text_of("%s/guests/" ENGINE "-%s", home, run->kernel);
	if (access(run->guest, F_OK))
		fill_cache(run, text_of("%s/" PREPARE, home));
}
