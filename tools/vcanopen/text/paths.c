// SPDX-License-Identifier: GPL-2.0
/* The paths by which one file names another, and those that a command writes to. */

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text.h"

/* @name as the file @beside means it, or as the command line does if that is NULL. */
const char *path_beside(const char *beside, const char *name)
{
	if (!beside || *name == '/')
		return name;
	return text_of("%s/%s", dirname(text_of("%s", beside)), name);
}

/* The same for all paths of one file, so that it is read once. */
const char *path_identity(const char *path)
{
	char real[PATH_MAX];

	return text_of("%s", realpath(path, real) ?: path);
}

/* The end of a message about a file that is not there. */
const char *path_hint(const char *path)
{
	return strchr(path, '\\') ? "; the path has backslashes, so write / in their place" : "";
}

/* A file that does not exist yet is known by its folder. */
static const char *path_to_be(const char *path)
{
	if (!access(path, F_OK))
		return path_identity(path);
	return text_of("%s/%s", path_identity(dirname(text_of("%s", path))),
		       basename(text_of("%s", path)));
}

/* Either path may be NULL. */
void refuse_overwriting(const char *flag, const char *output, const char *other)
{
	if (output && other && !strcmp(path_to_be(output), path_to_be(other)))
		usage_error("%s would overwrite %s", flag, other);
}

/* Such as a pipe, which cannot be read twice. A path that is NULL or leads nowhere is none. */
bool is_special_file(const char *path)
{
	struct stat status;

	return path && !stat(path, &status) && !S_ISREG(status.st_mode);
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
