// SPDX-License-Identifier: GPL-2.0
/* Has tools/guest/prepare put the kernel and the module into the cache. */

#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

/* From the folder of this program. */
#define PREPARE		"../tools/guest/prepare"

void prepare_guest(struct run *run)
{
	int output[2], status;
	char *script;
	pid_t pid;

	run->tool = realpath("/proc/self/exe", NULL);
	if (!run->tool)
		die("cannot find this program's own file: %m");
	script = text_of("%s/" PREPARE, dirname(text_of("%s", run->tool)));

	pid = pipe2(output, O_CLOEXEC) ? -1 : fork();
	if (pid < 0)
		die("cannot start %s: %m", script);
	if (!pid) {
		dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
		dup2(output[1], STDOUT_FILENO);
		execl(script, script, run->engine->name, run->kernel, NULL);
		die("cannot run %s: %m", script);
	}

	close(output[1]);
	run->guest = read_to_end(output[0], NULL);
	close(output[0]);
	if (waitpid(pid, &status, 0) < 0 || status || !run->guest)
		die("could not prepare the guest");
	*strchrnul(run->guest, '\n') = '\0';
}
