// SPDX-License-Identifier: GPL-2.0
/* The guest's initramfs: its init, its modules and its job, as a cpio archive. */

#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "run.h"

#define CPIO_ALIGNMENT	4

static void pad(FILE *archive)
{
	while (ftell(archive) % CPIO_ALIGNMENT)
		fputc(0, archive);
}

/* See Documentation/driver-api/early-userspace/buffer-format.rst in the kernel. */
static void add(FILE *archive, const char *name, mode_t mode, const void *data, size_t size)
{
	fprintf(archive, "070701%08X%08X%016X%08X%08X%08zX%032X%08zX%08X%s%c",
		0, mode, 0, 1, 0, size, 0, strlen(name) + 1, 0, name, 0);
	pad(archive);
	fwrite(data, 1, size, archive);
	pad(archive);
}

static void add_file(FILE *archive, const char *name, const char *path)
{
	size_t size;
	char *data = read_file(path, &size);

	add(archive, name, S_IFREG | 0755, data, size);
	free(data);
}

static void add_module(FILE *archive, const struct run *run, const char *name)
{
	add_file(archive, text_of(GUEST_MODULES "/%s", name), text_of("%s/%s", run->guest, name));
}

static bool loads_clock(const struct run *run)
{
	return run->virtual_clock && !run->engine->has_virtual_clock;
}

static void add_modules(FILE *archive, const struct run *run, struct strings *job)
{
	struct strings names = strings_of(read_file(text_of("%s/modules", run->guest), NULL));
	size_t i;

	add(archive, GUEST_MODULES, S_IFDIR | 0755, "", 0);
	for (i = 0; i < names.count; i++) {
		add_module(archive, run, names.items[i]);
		strings_add(job, "module=%s", names.items[i]);
	}
	add_module(archive, run, "vcanopen.ko");
	if (loads_clock(run))
		add_module(archive, run, GUEST_CLOCK_MODULE);
	if (run_has_debug_kernel(run))
		add_module(archive, run, "vcanopen-kunit.ko");
}

static void describe_caller(struct strings *job)
{
	int count = getgroups(0, NULL), i;
	gid_t groups[count + 1];

	strings_add(job, "user=%u", getuid());
	strings_add(job, "group=%u", getgid());
	count = getgroups(count, groups);
	for (i = 0; i < count; i++)
		strings_add(job, "group=%u", groups[i]);
}

/* A file or /dev/null, as opposed to a pipe or a person, is worth stopping the clock for. */
static bool input_is_at_hand(void)
{
	struct stat status;

	return !fstat(STDIN_FILENO, &status) &&
	       (S_ISREG(status.st_mode) ||
		(S_ISCHR(status.st_mode) && major(status.st_rdev) == MEM_MAJOR));
}

static void describe_job(const struct run *run, struct strings *job)
{
	struct winsize window = {};
	mode_t mask = umask(0);
	char **word;
	size_t i;

	umask(mask);
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);

	for (word = run->command; *word; word++)
		strings_add(job, "arg=%s", *word);
	if (!*run->command)
		strings_add(job, "arg=%s", getenv("SHELL") ?: "/bin/sh");
	for (word = environ; *word; word++)
		strings_add(job, "env=%s", *word);
	for (i = 0; i < run->writable.count; i++)
		strings_add(job, "writable=%s", run->writable.items[i]);
	if (run->bench)
		strings_add(job, "bench=%s", run->bench);
	if (run->seed)
		strings_add(job, "seed=%s", run->seed);
	if (run->as_caller)
		describe_caller(job);
	strings_add(job, "virtual_clock=%d", run->virtual_clock);
	strings_add(job, "loads_clock=%d", loads_clock(run));
	strings_add(job, "input_at_hand=%d", input_is_at_hand());
	strings_add(job, "cwd=%s", run->cwd);
	strings_add(job, "tool=%s", run->tool);
	strings_add(job, "python=%s/python", run->parts);
	strings_add(job, "hostfs=%d", run->engine->hostfs);
	strings_add(job, "log=%d", run->log >= 0);
	strings_add(job, "check_leaks=%d", run_has_debug_kernel(run));
	strings_add(job, "terminals=%u", run->terminals);
	strings_add(job, "rows=%u", window.ws_row);
	strings_add(job, "columns=%u", window.ws_col);
	strings_add(job, "umask=%u", mask);
}

static void add_job(FILE *archive, const struct strings *job)
{
	size_t i, size = 0;
	char *data, *end;

	for (i = 0; i < job->count; i++)
		size += strlen(job->items[i]) + 1;
	data = must_realloc(NULL, size);
	for (i = 0, end = data; i < job->count; i++)
		end = stpcpy(end, job->items[i]) + 1;
	add(archive, GUEST_JOB, S_IFREG | 0600, data, size);
	free(data);
}

static void add_entropy(FILE *archive)
{
	char entropy[GUEST_ENTROPY_SIZE];

	if (getentropy(entropy, sizeof(entropy)))
		die("cannot get random bytes for the guest: %m");
	add(archive, GUEST_ENTROPY, S_IFREG | 0600, entropy, sizeof(entropy));
}

/* In memory, since the environment may hold secrets. Returns its descriptor. */
int initramfs_make(const struct run *run)
{
	int fd = memfd_create("initramfs", MFD_CLOEXEC);
	FILE *archive = fd < 0 ? NULL : fdopen(dup(fd), "w");
	struct strings job = {};

	if (!archive)
		die("cannot make the guest's initramfs: %m");

	add_file(archive, "/init", text_of("%s/" GUEST_INIT, run->parts));
	add_modules(archive, run, &job);
	describe_job(run, &job);
	add_job(archive, &job);
	add_entropy(archive);
	add(archive, "TRAILER!!!", 0, "", 0);
	if (ferror(archive) || fclose(archive))
		die("cannot write the guest's initramfs: %m");
	return fd;
}
