// SPDX-License-Identifier: GPL-2.0
/* The paths by which one file names another. */

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

/* Such as a pipe, which cannot be read twice. A path that is NULL or leads nowhere is none. */
bool is_special_file(const char *path)
{
	struct stat status;

	return path && !stat(path, &status) && !S_ISREG(status.st_mode);
}
