// SPDX-License-Identifier: GPL-2.0
/* The files that a command writes. None may be one that it reads, or another of them. */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text.h"

static struct output_file {
	const char *flag, *path;
} *outputs;
static size_t output_count;

static struct open_output {
	const char *path;
	int fd;
} *opened;
static size_t opened_count;

/* A file that does not exist yet is known by its folder. */
static const char *path_to_be(const char *path)
{
	return text_of("%s/%s", path_identity(dirname(text_of("%s", path))),
		       basename(text_of("%s", path)));
}

static bool is_same_file(const char *path, const char *other_path)
{
	struct stat file, other;

	if (stat(path, &file) || stat(other_path, &other))
		return !strcmp(path_to_be(path), path_to_be(other_path));
	return file.st_dev == other.st_dev && file.st_ino == other.st_ino;
}

/* For each file that is read. */
void refuse_overwriting(const char *path)
{
	size_t i;

	for (i = 0; i < output_count; i++)
		if (is_same_file(outputs[i].path, path))
			usage_error("%s would overwrite %s", outputs[i].flag, path);
}

/* Before anything is read. @path may be NULL. A terminal or a pipe has nothing to lose. */
void declare_output(const char *flag, const char *path)
{
	if (!path || is_special_file(path))
		return;
	refuse_overwriting(path);
	*APPEND(outputs, output_count) = (struct output_file){ flag, path };
}

/* The file keeps what it has until empty_outputs(). Returns -1 if there is no @path. */
int open_output(const char *path)
{
	int fd;

	if (!path)
		return -1;
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE);
	if (fd < 0)
		die("cannot write %s: %m", path);
	if (!is_special_file(path))
		*APPEND(opened, opened_count) = (struct open_output){ path, fd };
	return fd;
}

/* Once all is read, since only reading a bench shows which files it has. */
void empty_outputs(void)
{
	size_t i;

	for (i = 0; i < opened_count; i++)
		if (ftruncate(opened[i].fd, 0))
			die("cannot write %s: %m", opened[i].path);
}

/* It sets errno if not. */
bool can_write_file(const char *path)
{
	if (!access(text_of("%s/.", path), F_OK)) {
		errno = EISDIR;
		return false;
	}
	return !access(path, W_OK) ||
	       (errno == ENOENT && !access(dirname(text_of("%s", path)), W_OK | X_OK));
}

void save_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");

	if (!file || fputs(text, file) < 0 || fclose(file))
		die("cannot write %s: %m", path);
}
