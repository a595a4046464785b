// SPDX-License-Identifier: GPL-2.0
/* The guest's view of files. Any mount that fails stops the guest. */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../guest/share/protocol.h"
#include "init.h"

#define NEW_ROOT	"/host"
#define SHARES		"/shares"
#define NINE_P		"trans=%s%s,version=9p2000.L,%s"
#define ROOT_OPTIONS	"msize=262144,cache=loose"
/*
 * With any less of a cache, a file cannot be mapped for writing. All users share
 * the fids, and Linux 6.1 takes the first "access" as whose those are.
 */
#define SHARE_OPTIONS	"msize=%u,cache=mmap,access=0,access=any"
#define ADOPT_MOUNT	"/sys/module/vcanopen_share/parameters/mount"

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

static void enter_new_root(void)
{
	if (chdir(NEW_ROOT) || mount(".", "/", NULL, MS_MOVE, NULL) || chroot(".") || chdir("/"))
		die("cannot enter the host's files in the guest: %m");
}

static const char *nine_p(const struct job *job, const char *transport, const char *options)
{
	return text_of(NINE_P, transport, job->virtual_clock ? "-at-once" : "", options);
}

static void mount_root(const struct job *job)
{
	must_mount(SHARE_ROOT, NEW_ROOT, "9p", MS_NODEV | MS_RDONLY,
		   nine_p(job, "virtio", ROOT_OPTIONS));
}

/* Returns a folder that the command will not see, with the writable ones by their numbers. */
static int mount_shares(const struct job *job)
{
	must_mount("host", SHARES, "9p", MS_NODEV,
		   nine_p(job, SHARE_TRANSPORT, text_of(SHARE_OPTIONS, SHARE_MESSAGE_MAX)));
	if (!write_file(NEW_ROOT ADOPT_MOUNT, SHARES))
		die("cannot set up the writable folders in the guest: %m");
	return open(SHARES, O_PATH | O_CLOEXEC);
}

static void show_shares(const struct job *job, int shares)
{
	size_t i;

	for (i = 0; i < job->writable.count; i++) {
		const char *path = job->writable.items[i];

		make_folders(path);
		/* If the way there is closed, a command that tries it gets that error too. */
		if (mount(text_of("/proc/self/fd/%d/%zu", shares, i), path, NULL, MS_BIND, NULL) &&
		    errno != EACCES)
			die("cannot mount %s in the guest: %m", path);
	}
	close(shares);
	/* It is the guest that follows the links which other users leave in /tmp. */
	if (!write_file("/proc/sys/fs/protected_symlinks", "1"))
		die("cannot protect the guest's symbolic links: %m");
}

void mount_host(const struct job *job)
{
	int shares;

	mount_root(job);
	cover_kernel_files();
	shares = mount_shares(job);
	must_mount("tmpfs", NEW_ROOT "/run", "tmpfs", 0, job->user ? "mode=1777" : "mode=755");
	must_mount(GUEST_MODULES, NEW_ROOT RUN_DIR, NULL, MS_BIND, NULL);
	enter_new_root();

	furnish_dev();
	make_folders(RUN_DIR "/bin");
	must_link(job->tool, RUN_DIR "/bin/vcanopen");
	show_shares(job, shares);
}

/* Puts a file of the guest's in the place of @path, and leaves the host's file as it is. */
bool mount_file(const char *file, const char *path)
{
	/* One in the guest's own /run is not there yet. */
	if (access(path, F_OK)) {
		make_folders(dirname(text_of("%s", path)));
		mknod(path, S_IFREG, 0);
	}
	return !mount(file, path, NULL, MS_BIND, NULL);
}
