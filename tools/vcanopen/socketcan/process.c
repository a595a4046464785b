// SPDX-License-Identifier: GPL-2.0
/* What /proc tells of other processes. Any of them may have ended by the time that we ask. */

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "call.h"

#define PATH_SIZE	64

static char *path_of(char path[PATH_SIZE], pid_t process, const char *file)
{
	snprintf(path, PATH_SIZE, "/proc/%d/%s", process, file);
	return path;
}

int process_open(pid_t process, const char *file, int flags)
{
	char path[PATH_SIZE];

	return open(path_of(path, process, file), flags | O_CLOEXEC);
}

/* Or NULL. */
static char *read_text(pid_t process, const char *file)
{
	int fd = process_open(process, file, O_RDONLY);
	char *text = fd < 0 ? NULL : read_to_end(fd, NULL);

	if (fd >= 0)
		close(fd);
	return text;
}

void processes_add_children(struct processes *list, pid_t parent)
{
	char path[PATH_SIZE], file[PATH_SIZE / 2], *text, *rest;
	DIR *threads = opendir(path_of(path, parent, "task"));
	const struct dirent *thread;
	pid_t child;

	while (threads && (thread = readdir(threads))) {
		snprintf(file, sizeof(file), "task/%d/children", atoi(thread->d_name));
		text = read_text(parent, file);
		for (rest = text; rest && (child = strtol(rest, &rest, 10)); )
			*APPEND(list->ids, list->count) = child;
		free(text);
	}
	if (threads)
		closedir(threads);
}

/* Those of all that are in the list. */
void processes_add_descendants(struct processes *list)
{
	size_t i;

	for (i = 0; i < list->count; i++)
		processes_add_children(list, list->ids[i]);
}

/* Each call asks this, so the last folder stays open. It is empty once its thread has gone. */
static int stat_fd(pid_t process, int fd, struct stat *status)
{
	static pid_t last_process;
	static int folder = -1;
	char name[PATH_SIZE];

	snprintf(name, sizeof(name), "%d", fd);
	if (process == last_process && !fstatat(folder, name, status, 0))
		return 0;
	if (folder >= 0)
		close(folder);
	last_process = process;
	folder = process_open(process, "fd", O_PATH);
	return folder < 0 ? -1 : fstatat(folder, name, status, 0);
}

/* Its inode, or 0 if the descriptor is no socket or is closed to us. */
ino_t process_socket_at(pid_t process, int fd)
{
	struct stat status;

	return !stat_fd(process, fd, &status) && S_ISSOCK(status.st_mode) ? status.st_ino : 0;
}

bool process_socket_is_inet(pid_t process, int fd)
{
	char path[PATH_SIZE], protocol[PATH_SIZE] = "";

	snprintf(path, sizeof(path), "/proc/%d/fd/%d", process, fd);
	getxattr(path, "system.sockprotoname", protocol, sizeof(protocol) - 1);
	return !strcmp(protocol, "UDP") || !strcmp(protocol, "TCP") || !strcmp(protocol, "RAW");
}

/* Once its first thread has ended, a process shows its descriptors only under the others. */
pid_t process_live_thread(pid_t process)
{
	char path[PATH_SIZE];
	const struct dirent *entry;
	pid_t thread = process;
	struct stat status;
	DIR *threads;

	if (!stat(path_of(path, process, "root"), &status))
		return process;
	threads = opendir(path_of(path, process, "task"));
	while (threads && thread == process && (entry = readdir(threads)))
		thread = atoi(entry->d_name) ?: process;
	if (threads)
		closedir(threads);
	return thread;
}

/*
 * Returns a reserved number or a negative errno. It takes the highest, since another thread
 * that opens a file meanwhile gets the lowest.
 */
int process_free_fd(pid_t process, int lowest)
{
	struct rlimit limit;
	struct stat status;
	int fd;

	if (prlimit(process, RLIMIT_NOFILE, NULL, &limit))
		limit.rlim_cur = RESERVED_FD_END;
	for (fd = MIN(limit.rlim_cur, RESERVED_FD_END); fd-- > MAX(lowest, RESERVED_FD_FIRST); )
		if (stat_fd(process, fd, &status))
			return errno == ENOENT ? fd : -errno;
	return -EMFILE;
}

/* A number of /proc/PID/status, or @otherwise. */
static unsigned long long status_number(pid_t process, const char *label, int base,
					unsigned long long otherwise)
{
	char *text = read_text(process, "status"), *line = text ? strstr(text, label) : NULL;
	unsigned long long number = line ? strtoull(line + strlen(label), NULL, base) : otherwise;

	free(text);
	return number;
}

pid_t process_of_thread(pid_t thread)
{
	return status_number(thread, "\nTgid:", 10, thread);
}

/* One that is closed to us counts as sharing it. */
static bool shares_namespace(pid_t process, const char *file)
{
	struct stat theirs, ours;
	char path[PATH_SIZE];

	return stat(path_of(path, process, file), &theirs) ||
	       stat(path_of(path, getpid(), file), &ours) || theirs.st_ino == ours.st_ino;
}

bool process_shares_network(pid_t process)
{
	return shares_namespace(process, "ns/net");
}

/* What we do on its behalf must not give it back rights that it has dropped. */
bool process_has_our_rights(pid_t process)
{
	return shares_namespace(process, "ns/user") &&
	       !(status_number(getpid(), "\nCapEff:", 16, ULLONG_MAX) &
		 ~status_number(process, "\nCapEff:", 16, 0));
}
