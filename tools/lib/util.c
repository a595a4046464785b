// SPDX-License-Identifier: GPL-2.0
/* Small helpers of the command and of the guest's init. */

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util.h"

#define FIRST_READ_SIZE		4096
#define EXIT_NOT_EXECUTABLE	126
#define EXIT_NOT_FOUND		127
#define KILLED_BY_SIGNAL	128

/* For what an allocation returns. */
void *must_have(void *memory)
{
	if (!memory)
		die("out of memory");
	return memory;
}

void *must_realloc(void *memory, size_t size)
{
	return must_have(realloc(memory, size));
}

void *must_zalloc(size_t size)
{
	return memset(must_realloc(NULL, size), 0, size);
}

char *text_of_list(const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		die("out of memory");
	return text;
}

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_of_list(format, args);
	va_end(args);
	return text;
}

void strings_add(struct strings *list, const char *format, ...)
{
	va_list args;

	list->items = must_realloc(list->items, (list->count + 2) * sizeof(*list->items));
	va_start(args, format);
	list->items[list->count++] = text_of_list(format, args);
	va_end(args);
	list->items[list->count] = NULL;
}

/* Cuts at white space. */
struct strings strings_of(const char *words)
{
	char *rest = text_of("%s", words);
	struct strings list = {};
	const char *word;

	while ((word = strsep(&rest, " \t\n")))
		if (*word)
			strings_add(&list, "%s", word);
	return list;
}

/* With a space between them. */
char *joined(char *const *words, size_t count)
{
	char *text = text_of("%s", count ? *words : "");
	size_t i;

	for (i = 1; i < count; i++)
		text = text_of("%s %s", text, words[i]);
	return text;
}

bool strings_have(const struct strings *list, const char *word)
{
	size_t i;

	for (i = 0; i < list->count; i++)
		if (!strcmp(list->items[i], word))
			return true;
	return false;
}

bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

/* Also for a descriptor that someone else has made non-blocking. */
bool write_all(int fd, const void *data, size_t length)
{
	struct pollfd writable = { .fd = fd, .events = POLLOUT };
	const char *next = data;

	while (length) {
		ssize_t done = write(fd, next, length);

		if (done >= 0) {
			next += done;
			length -= done;
		} else if (errno == EAGAIN) {
			poll(&writable, 1, -1);
		} else if (errno != EINTR) {
			return false;
		}
	}
	return true;
}

bool write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool done = fd >= 0 && write_all(fd, text, strlen(text));
	int cause = errno;

	if (fd >= 0)
		close(fd);
	errno = cause;
	return done;
}

/* The result ends with a NUL that *@length, if wanted, does not count. */
char *read_to_end(int fd, size_t *length)
{
	size_t used = 0, room = 0;
	char *data = NULL;
	ssize_t got;

	do {
		if (used == room) {
			room = room ? 2 * room : FIRST_READ_SIZE;
			data = must_realloc(data, room + 1);
		}
		got = TEMP_FAILURE_RETRY(read(fd, data + used, room - used));
		if (got < 0) {
			free(data);
			return NULL;
		}
		used += got;
	} while (got);

	data[used] = '\0';
	if (length)
		*length = used;
	return data;
}

char *read_file(const char *path, size_t *length)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char *data = fd < 0 ? NULL : read_to_end(fd, length);

	if (!data)
		die("cannot read %s: %m", path);
	close(fd);
	return data;
}

/* glibc has closefrom() only since 2.34. */
void close_from(int first)
{
	DIR *open_files = opendir("/proc/self/fd");
	const struct dirent *file;

	if (!open_files)
		die("cannot list this program's open files: %m");
	while ((file = readdir(open_files)))
		if (atoi(file->d_name) >= first && atoi(file->d_name) != dirfd(open_files))
			close(atoi(file->d_name));
	closedir(open_files);
}

bool is_runner(pid_t pid)
{
	char *path = text_of("/proc/%d/comm", pid), name[sizeof(RUNNER_NAME "\n")] = "";
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd >= 0) {
		if (read(fd, name, sizeof(name) - 1) < 0)
			*name = '\0';
		close(fd);
	}
	free(path);
	return !strcmp(name, RUNNER_NAME "\n");
}

/* The number that a shell would put in $?. */
int shell_status(int wait_status)
{
	return WIFSIGNALED(wait_status) ? KILLED_BY_SIGNAL + WTERMSIG(wait_status) :
					  WEXITSTATUS(wait_status);
}

/* The user's shell, if @command is empty. */
char **command_or_shell(char **command)
{
	struct strings shell = {};

	if (*command)
		return command;
	strings_add(&shell, "%s", getenv("SHELL") ?: "/bin/sh");
	return shell.items;
}

/* If that fails, it exits as a shell would. */
void exec_command(char **command)
{
	int cause;

	execvp(*command, command);
	cause = errno;
	fprintf(stderr, "vcanopen: cannot run %s: %s\n", *command, strerror(cause));
	_exit(cause == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE);
}

/* The room doubles whenever the count reaches a power of two. */
void *grow_array(void *array, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		array = must_realloc(array, (count ? 2 * count : 1) * size);
	memset((char *)array + count * size, 0, size);
	return array;
}

void *open_gap(void *array, size_t count, size_t size, size_t place)
{
	char *grown = grow_array(array, count, size), *gap = grown + place * size;

	memmove(gap + size, gap, (count - place) * size);
	memset(gap, 0, size);
	return grown;
}

/* Calls @run in a child, and returns what that wrote to standard output and error. */
char *output_of(void (*run)(const void *data), const void *data, size_t *length, bool *succeeded)
{
	int ends[2], status;
	pid_t child = pipe(ends) ? -1 : fork();
	char *text;

	if (child < 0)
		die("cannot start a process: %m");
	if (!child) {
		dup2(ends[1], STDOUT_FILENO);
		dup2(ends[1], STDERR_FILENO);
		run(data);
		exit(EXIT_SUCCESS);
	}

	close(ends[1]);
	text = read_to_end(ends[0], length);
	close(ends[0]);
	*succeeded = waitpid(child, &status, 0) == child && !status;
	return text;
}
