// SPDX-License-Identifier: GPL-2.0
/* The files that a parser sees. A bench can name any path, and must reach only our own. */

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness.h"

static const char *const folders[] = {
	"selftests/devices", "selftests/fuzz/inputs/csv", "selftests/fuzz/inputs/bench", NULL
};

static const void *input;
static size_t input_size;
/* The parsers have one open at a time. */
static int open_fd = -1;

void files_set_input(const void *data, size_t size)
{
	input = data;
	input_size = size;
}

static int open_input(void)
{
	int fd = memfd_create(INPUT_PATH, MFD_CLOEXEC);

	if (fd < 0 || pwrite(fd, input, input_size, 0) != input_size)
		finding("cannot make a file of the input: %m");
	return fd;
}

/* Only the last part of @path counts. */
static int open_by_name(const char *path)
{
	const char *name = basename(path), *const *folder;
	char ours[PATH_MAX];
	int fd = -1;

	/* So that no file passes for a folder. */
	if (!strcmp(name, "."))
		return -1;
	if (!strcmp(name, INPUT_PATH))
		return open_input();
	for (folder = folders; *folder && fd < 0; folder++) {
		snprintf(ours, sizeof(ours), "%s/%s", *folder, name);
		fd = open(ours, O_RDONLY | O_CLOEXEC);
	}
	return fd;
}

int files_open(const char *path, int flags, ...)
{
	if (open_fd >= 0)
		finding("%s is opened while another file is", path);
	open_fd = open_by_name(path);
	return open_fd;
}

int files_close(int fd)
{
	open_fd = -1;
	return close(fd);
}

int files_access(const char *path, int mode)
{
	int fd = open_by_name(path);

	return fd < 0 ? fd : close(fd);
}

void files_close_all(void)
{
	if (open_fd >= 0)
		files_close(open_fd);
}
