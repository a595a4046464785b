// SPDX-License-Identifier: GPL-2.0
/*
 * Starts a runner, which is "vcanopen script", for the script of each staged node.
 *
 * The runners set their scripts up in turn, through our own handle of the stage. So a script's
 * mistake changes no bus, and no frame finds a node without its handlers. Once the nodes are on
 * their bus, each runner goes on by itself. A byte on its socket starts and ends each of the two.
 */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../../lib/environment.h"
#include "bench.h"

#define GROUP_WRITES	0020
#define OTHERS_WRITE	0002

bool script_is_python(const char *path)
{
	return !strcasecmp(strrchr(path, '.') ?: "", ".py");
}

/* The kernel would look for an interpreter whose name ends with the carriage return. */
static bool has_windows_shebang(const char *path)
{
	char line[PATH_MAX] = "";
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool has = fd >= 0 && read(fd, line, sizeof(line) - 1) > 0 && starts_with(line, "#!") &&
		   line[strcspn(line, "\r\n")] == '\r';

	if (fd >= 0)
		close(fd);
	return has;
}

/* Returns NULL, or why it cannot be run. */
const char *script_check_file(const char *path)
{
	struct stat status;

	if (access(path, R_OK) && (errno != EACCES || script_is_python(path)))
		return text_of("cannot read the script %s: %m%s", path, path_hint(path));
	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return text_of("the script %s is no file", path);
	if (!script_is_python(path) && access(path, X_OK))
		return text_of("the script %s is neither a .py file nor executable", path);
	if (!script_is_python(path) && has_windows_shebang(path))
		return text_of("the #! line of the script %s ends with a carriage return; %s", path,
			       "save the file with Unix line ends");
	return NULL;
}

/* The owner of "/" is root, as a user namespace shows it. */
static bool is_roots_alone(const struct stat *status)
{
	const char *caller = getenv(ENV_CALLER);
	mode_t strangers = caller ? OTHERS_WRITE : GROUP_WRITES | OTHERS_WRITE;
	struct stat top;

	if (status->st_uid && !(caller && status->st_uid == strtoul(caller, NULL, 10)) &&
	    (stat("/", &top) || status->st_uid != top.st_uid))
		return false;
	return S_ISLNK(status->st_mode) || !(status->st_mode & strangers) ||
	       (S_ISDIR(status->st_mode) && (status->st_mode & S_ISVTX));
}

/* The first step of an absolute path that another user can change, or NULL. It has no loop. */
static const char *find_open_step(const char *path)
{
	char *step = text_of("%s/", path), *slash;
	const char *beyond;
	struct stat status;

	for (slash = step; (slash = strchr(slash + 1, '/')); *slash = '/') {
		char target[PATH_MAX] = "";

		*slash = '\0';
		if (lstat(step, &status) || !is_roots_alone(&status))
			return step;
		if (readlink(step, target, sizeof(target) - 1) < 0)
			continue;
		beyond = find_open_step(path_beside(step, text_of("%s", target)));
		if (beyond)
			return beyond;
	}
	return NULL;
}

/* For a file that says what root is to run. Returns NULL, or why it must not. */
const char *script_check_trust(const char *path)
{
	char real[PATH_MAX];
	const char *step;

	/* A bench that comes through a pipe is the caller's own. */
	if (!realpath(path, real))
		return NULL;
	step = find_open_step(*path == '/' ? path : text_of("%s/%s", get_current_dir_name(), path));
	return !step ? NULL :
	       text_of("root runs no script that another user can change: one can write %s; %s",
		       step, client_talks_to_kernel() ?
		       "leave that to root alone, or give the bus to a user with \"up --owner\"" :
		       "leave that to root alone, or work as an ordinary user");
}

/* A user host has no owner but the user who runs it. */
uint32_t script_user_for(uint32_t owner)
{
	return client_talks_to_kernel() && !geteuid() ? owner : geteuid();
}

static __noreturn void become_runner(const struct node_plan *node, const struct target *bus,
				     int parent, uint32_t user)
{
	int stage = fcntl(bus->handle, F_DUPFD, RUNNER_FDS), null = open("/dev/null", O_RDWR);
	sigset_t none;

	parent = fcntl(parent, F_DUPFD, RUNNER_FDS);
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	dup2(stage, RUNNER_STAGE_FD);
	dup2(parent, RUNNER_PARENT_FD);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	setsid();
	setenv(ENV_SCRIPT_USER, text_of("%u", user), true);
	execl("/proc/self/exe", "vcanopen", "-i", bus->bus, "script", "--", node->name,
	      node->script, NULL);
	say("cannot start the script of %s: %m", node->name);
	_exit(EXIT_FAILED);
}

static void launch(struct node_plan *node, const struct target *bus, uint32_t user)
{
	const struct setting *setting = node_plan_option(node, "script");
	const char *cause = user ? NULL : script_check_trust(node->script);
	int ends[2];
	pid_t pid;

	/* Whoever can write the bench file could name any program. */
	if (!user && setting->value.path)
		cause = cause ?: script_check_trust(setting->value.path);
	if (cause)
		die("%s%s", setting->place, cause);

	pid = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) ? -1 : fork();
	if (pid < 0)
		die("cannot start the script of %s: %m", node->name);
	if (!pid)
		become_runner(node, bus, ends[1], user);
	close(ends[1]);
	node->runner = ends[0];
}

/* The handle of @bus holds the staged nodes. The interpreters all start at once. */
void scripts_launch(struct node_plan *nodes, size_t count, const struct target *bus,
		    uint32_t owner)
{
	for (; count; count--, nodes++)
		if (nodes->script)
			launch(nodes, bus, script_user_for(owner));
}

static bool take_turn(const struct node_plan *node)
{
	char byte = 0;

	return send(node->runner, &byte, 1, MSG_NOSIGNAL) > 0 &&
	       TEMP_FAILURE_RETRY(recv(node->runner, &byte, 1, 0)) > 0;
}

/* A runner that fails has said why. */
void scripts_set_up(const struct node_plan *nodes, size_t count)
{
	for (; count; count--, nodes++)
		if (nodes->script && !take_turn(nodes))
			die("%sthe script of %s could not be set up",
			    node_plan_option(nodes, "script")->place, nodes->name);
}

void scripts_go_live(const struct node_plan *nodes, size_t count)
{
	for (; count; count--, nodes++)
		if (nodes->script && !take_turn(nodes))
			warn_at(NULL, 0, "the script of %s has ended already", nodes->name);
}
