// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps QEMU from hurting its host.
 *
 * It gets a session of its own, no capabilities and a memory cap. Where the
 * host allows namespaces, it also sees no other process and no device, and all
 * folders are read-only: the guest writes through the file server. This guards
 * against accidents; it is no prison for hostile code.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/securebits.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "run.h"

/* What QEMU may allocate beyond the guest's memory. */
#define EMULATOR_MEMORY_MIB	3072
#define NULL_DEVICE		"/dev/null"

static void restrict_files(void)
{
	struct mount_attr all = {
		.attr_set = MOUNT_ATTR_RDONLY | MOUNT_ATTR_NODEV, .propagation = MS_PRIVATE,
	};
	struct mount_attr device = { .attr_clr = MOUNT_ATTR_NODEV };

	/* An older or a confined host may allow the namespace and not this. */
	if (mount_setattr(AT_FDCWD, "/", AT_RECURSIVE, &all, sizeof(all)))
		return;

	if (mount(NULL_DEVICE, NULL_DEVICE, NULL, MS_BIND, NULL))
		die("cannot mount " NULL_DEVICE " for QEMU: %m");
	mount_setattr(AT_FDCWD, NULL_DEVICE, 0, &device, sizeof(device));
}

static bool map_self(uid_t uid, gid_t gid)
{
	return write_file("/proc/self/setgroups", "deny") &&
	       write_file("/proc/self/uid_map", text_of("%u %u 1", uid, uid)) &&
	       write_file("/proc/self/gid_map", text_of("%u %u 1", gid, gid));
}

/* All but those of the first 32 that are in @kept. */
static void drop_capabilities(uint32_t kept)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};

	syscall(SYS_capget, &header, sets);
	kept &= sets->effective;
	memset(sets, 0, sizeof(sets));
	sets->effective = kept;
	sets->permitted = kept;
	/* With no new privileges, not even root gets them back by exec(). */
	if (syscall(SYS_capset, &header, sets) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		die("cannot drop capabilities: %m");
}

/* For the file server, through which root's command writes as it would with no guest. */
void sandbox_keep_file_rights(void)
{
	drop_capabilities(CAP_TO_MASK(CAP_CHOWN) | CAP_TO_MASK(CAP_DAC_OVERRIDE) |
			  CAP_TO_MASK(CAP_FOWNER) | CAP_TO_MASK(CAP_FSETID));
}

static void lower_limit(int resource, rlim_t value)
{
	const struct rlimit limit = { value, value };

	/* It fails only if the limit is lower already. */
	setrlimit(resource, &limit);
}

static pid_t fork_into(unsigned long namespaces)
{
	return syscall(SYS_clone, namespaces | CLONE_NEWNS | CLONE_NEWPID | SIGCHLD, 0, 0, 0, 0);
}

/* As fork(). Killing the child and its process group ends all that it starts. */
pid_t sandbox_fork(const struct run *run)
{
	bool own_users = false, own_namespaces = true;
	uid_t uid = geteuid();
	gid_t gid = getegid();
	pid_t pid;

	pid = fork_into(0);
	if (pid < 0) {
		own_users = true;
		pid = fork_into(CLONE_NEWUSER);
	}
	if (pid < 0) {
		own_namespaces = false;
		pid = fork();
	}
	if (pid)
		return pid;

	if (own_namespaces && (!own_users || map_self(uid, gid)))
		restrict_files();

	setsid();
	drop_capabilities(0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	lower_limit(RLIMIT_CORE, 0);
	lower_limit(RLIMIT_DATA, (rlim_t)(run->memory + EMULATOR_MEMORY_MIB) << MIB_SHIFT);
	return 0;
}
