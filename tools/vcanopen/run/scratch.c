// SPDX-License-Identifier: GPL-2.0
/* A temporary folder that goes with the program. A guest can write there too. */

#include <ftw.h>
#include <linux/vcanopen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../text/text.h"
#include "run.h"

static const char *folder;
static pid_t owner;

static int scratch_remove_one(const char *path, const struct stat *status, int kind,
			      struct FTW *place)
{
	return remove(path);
}

/* For an end that is not through exit(). */
void scratch_remove(void)
{
	if (getpid() == owner)
		nftw(folder, scratch_remove_one, 1, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
	const char *parent = *(getenv("TMPDIR") ?: "") ? getenv("TMPDIR") : "/tmp";

	if (!folder) {
		folder = mkdtemp(text_of("%s/vcanopen.XXXXXX", path_identity(parent)));
		if (!folder)
			die("cannot make a folder in %s: %m", parent);
		owner = getpid();
		atexit(scratch_remove);
	}
	return text_of("%s/%s", folder, name);
}

/* What a run has with no --bench. */
const char *scratch_default_bench(void)
{
	const char *path = scratch_path("default.ini");

	save_text(path, VCANOPEN_DEFAULT_BENCH);
	return path;
}
