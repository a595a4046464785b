// SPDX-License-Identifier: GPL-2.0
/* The guest's initramfs: its init, its modules and its setup, as a cpio archive. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run.h"

#define CPIO_ALIGNMENT	4
#define INITRAMFS_KIB	"65536"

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

static void add_file(FILE *archive, const char *name, mode_t mode, const char *path)
{
	size_t size;
	char *data = read_file(path, &size);

	add(archive, name, mode, data, size);
	free(data);
}

static void add_module(FILE *archive, const struct run *run, const char *name)
{
	add_file(archive, text_of(GUEST_MODULES "/%s", name), S_IFREG | 0755,
		 text_of("%s/%s", run->guest, name));
}

static void add_modules(FILE *archive, const struct run *run, struct strings *setup)
{
	struct strings names = strings_of(read_file(text_of("%s/modules", run->guest), NULL));
	size_t i;

	add(archive, GUEST_MODULES, S_IFDIR | 0755, "", 0);
	for (i = 0; i < names.count; i++) {
		add_module(archive, run, names.items[i]);
		strings_add(setup, "module=%s", names.items[i]);
	}
	add_module(archive, run, "vcanopen.ko");
	add_module(archive, run, GUEST_LOG_MODULE);
	if (run->virtual_clock)
		add_module(archive, run, GUEST_CLOCK_MODULE);
	if (run_has_debug_kernel(run))
		add_module(archive, run, "vcanopen-kunit.ko");
}

static void add_setup(FILE *archive, const struct strings *setup)
{
	size_t size;
	char *data = job_pack(setup, &size);

	add(archive, GUEST_SETUP, S_IFREG | 0600, data, size);
	free(data);
}

/* Returns the descriptor of a file in memory. */
int initramfs_make(const struct run *run)
{
	int fd = memfd_create("initramfs", MFD_CLOEXEC);
	FILE *archive = fd < 0 ? NULL : fdopen(dup(fd), "w");
	struct strings setup = {};

	if (!archive)
		die("cannot make the guest's initramfs: %m");

	/* "ulimit -f" holds for a file in memory too, and its signal would end us with no word. */
	signal(SIGXFSZ, SIG_IGN);
	add_file(archive, "/init", S_IFREG | 0755, text_of("%s/" GUEST_INIT, run->parts));
	add_modules(archive, run, &setup);
	strings_add(&setup, "virtual_clock=%d", run->virtual_clock);
	add_setup(archive, &setup);
	add(archive, "TRAILER!!!", 0, "", 0);
	if (ferror(archive) || fclose(archive))
		die("cannot write the guest's initramfs: %m%s", errno != EFBIG ? "" :
		    "; raise \"ulimit -f\" to " INITRAMFS_KIB " at least");
	return fd;
}
