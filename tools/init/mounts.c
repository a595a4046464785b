// SPDX-License-Identifier: GPL-2.0
/* The guest's view of files. Any mount that fails stops the guest. */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "init.h"

#define NEW_ROOT	"/host"
#define NINE_P		"trans=%s,version=9p2000.L,msize=262144,cache=%s"

static void make_folders(const char *path)
{
	char *copy = text_of("%s/", path), *slash = copy;

	/* A failure shows when the folder is mounted on. */
	while ((slash = strchr(slash + 1, '/'))) {
		*slash = '\0';
		mkdir(copy, 0755);
		*slash = '/';
	}
	free(copy);
}

static void must_mount(const char *source, const char *target, const char *type,
		       unsigned long flags, const char *options)
{
	make_folders(target);
	if (mount(source, target, type, flags, options))
		die("cannot mount %s on %s in the guest: %m", source, target);
}

static void must_link(const char *target, const char *path)
{
	if (symlink(target, path))
		die("cannot make %s in the guest: %m", path);
}

void mount_early(void)
{
	must_mount("devtmpfs", "/dev", "devtmpfs", 0, NULL);
}

/* Comes first: through these, the host's files lead to the host's kernel. */
static void cover_kernel_files(void)
{
	must_mount("proc", NEW_ROOT "/proc", "proc", 0, NULL);
	must_mount("sysfs", NEW_ROOT "/sys", "sysfs", 0, NULL);
	must_mount("devtmpfs", NEW_ROOT "/dev", "devtmpfs", 0, NULL);
}

static void furnish_dev(void)
{
	must_mount("devpts", "/dev/pts", "devpts", 0, NULL);
	must_mount("tmpfs", "/dev/shm", "tmpfs", 0, NULL);
	must_mount("debugfs", "/sys/kernel/debug", "debugfs", 0, NULL);
	must_link("/proc/self/fd", "/dev/fd");
	must_link("fd/0", "/dev/stdin");
	must_link("fd/1", "/dev/stdout");
	must_link("fd/2", "/dev/stderr");
}

/* The host's /tmp stays readable, and what the guest writes there is its own. */
static void overlay_tmp(void)
{
	must_mount("tmpfs", "/scratch", "tmpfs", 0, NULL);
	make_folders("/scratch/upper");
	make_folders("/scratch/work");
	chmod("/scratch/upper", S_ISVTX | 0777);
	must_mount("overlay", NEW_ROOT "/tmp", "overlay", 0,
		   "lowerdir=" NEW_ROOT "/tmp,upperdir=/scratch/upper,workdir=/scratch/work");
}

static void enter_new_root(void)
{
	if (chdir(NEW_ROOT) || mount(".", "/", NULL, MS_MOVE, NULL) || chroot(".") || chdir("/"))
		die("cannot enter the host's files in the guest: %m");
}

/* Shows the host's folder @path at @target. 9p knows it by @tag. */
static void share(const struct job *job, const char *tag, const char *path, const char *target,
		  bool writable)
{
	unsigned long flags = MS_NODEV | (writable ? 0 : MS_RDONLY);

	if (job->hostfs)
		must_mount(tag, target, "hostfs", flags, path);
	else
		must_mount(tag, target, "9p", flags,
			   text_of(NINE_P, job->loads_clock ? "at-once" : "virtio",
				   writable ? "mmap" : "loose"));
}

void mount_host(const struct job *job)
{
	size_t i;

	share(job, SHARE_ROOT, "/", NEW_ROOT, false);
	cover_kernel_files();
	overlay_tmp();
	must_mount("tmpfs", NEW_ROOT "/run", "tmpfs", 0, job->user ? "mode=1777" : "mode=755");
	must_mount(GUEST_MODULES, NEW_ROOT RUN_DIR, NULL, MS_BIND, NULL);
	enter_new_root();

	furnish_dev();
	make_folders(RUN_DIR "/bin");
	must_link(job->tool, RUN_DIR "/bin/vcanopen");
	for (i = 0; i < job->writable.count; i++)
		share(job, text_of(SHARE_WRITABLE, i), job->writable.items[i],
		      job->writable.items[i], true);
}
