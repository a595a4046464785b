// SPDX-License-Identifier: GPL-2.0
/* Which of the host's folders the guest may write to. */

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run.h"

/* Or is that folder itself. */
static bool is_inside(const char *path, const char *folder)
{
	return starts_with(text_of("%s/", path), text_of("%s/", folder));
}

/* The one of the host's that the guest never sees and @path is in, or NULL. */
const char *hidden_folder_of(const char *path)
{
	static const char *const hidden[] = { "/proc", "/sys", "/dev" };
	size_t i;

	/* It holds plain files, and is a common TMPDIR. */
	if (is_inside(path, "/dev/shm"))
		return NULL;
	for (i = 0; i < ARRAY_SIZE(hidden); i++)
		if (is_inside(path, hidden[i]))
			return hidden[i];
	return NULL;
}

/* The last two would give the guest the whole host, or hide its own /run. */
bool can_be_writable(const char *path)
{
	return !hidden_folder_of(path) && strcmp(path, "/") && strcmp(path, "/run");
}

/* If there is no such folder, writing to it fails in the guest as it does here. */
static void add_if_possible(struct strings *folders, const char *name)
{
	char *path = name ? realpath(name, NULL) : NULL;
	struct stat status;

	if (path && !stat(path, &status) && S_ISDIR(status.st_mode) && can_be_writable(path) &&
	    !strings_have(folders, path))
		strings_add(folders, "%s", path);
}

static bool is_inside_another(const char *path, const struct strings *folders)
{
	size_t i;

	for (i = 0; i < folders->count; i++)
		if (folders->items[i] != path && is_inside(path, folders->items[i]))
			return true;
	return false;
}

/* Ours, where a command in the guest is to start too. */
char *working_folder(void)
{
	char *path = getcwd(NULL, 0);

	if (!path)
		die("cannot find the working directory: %m");
	if (hidden_folder_of(path))
		die("the guest never sees the host's %s; start from another folder",
		    hidden_folder_of(path));
	return path;
}

/* Adds to those of --rw. */
void folders_choose(struct run *run)
{
	struct strings all = run->writable;
	size_t i;

	run->cwd = working_folder();
	if (!can_be_writable(run->cwd) && !access(run->cwd, W_OK))
		say("warning: the guest cannot write to %s; start from another folder", run->cwd);
	add_if_possible(&all, run->cwd);
	add_if_possible(&all, "/tmp");
	add_if_possible(&all, getenv("TMPDIR"));
	add_if_possible(&all, getenv("HOME"));

	/* A mount of its own would keep files from being renamed into it. */
	run->writable = (struct strings){};
	for (i = 0; i < all.count; i++)
		if (!is_inside_another(all.items[i], &all))
			strings_add(&run->writable, "%s", all.items[i]);
}
